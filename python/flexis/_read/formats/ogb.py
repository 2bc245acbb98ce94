"""A collection of the Open Graph Benchmark, whose ids restart in each graph."""

from __future__ import annotations

from ... import _core
from ..._model.errors import FlexisError
from ..guess.detect import ogb_file
from ..options import Options
from ..tables import Cells, Parsed, Table
from ..text import Text, decoded, unpacked
from .numbered import integers


def read_ogb(text: Text, options: Options) -> Parsed:
    """The disjoint union of the graphs in `edge.csv`. The files beside it have their sizes."""
    import numpy as np

    vertices, edges = (_sizes(text, part, options) for part in ("node", "edge"))
    ends, lines = text.table(",", (2, 2), [0, 1])
    if sum(edges) != len(lines) or len(edges) != len(vertices):
        raise FlexisError(
            f"{text.origin} has {len(lines):,} edges, but the lists beside it give {sum(edges):,} "
            f"in {len(edges):,} graphs, and the vertices of {len(vertices):,} graphs"
        )
    if len(edges) == 1:
        return Parsed("OGB dataset", Table(text.origin, [*ends], {}, lines))
    if sum(vertices) > max(len(text.data), 10**6):
        raise FlexisError(f"{ogb_file(text.origin, 'node')} claims {sum(vertices):,} vertices")

    def graphs(sizes: list[int]) -> _core.Column:
        return _core.Column.from_integers(np.repeat(np.arange(len(sizes), dtype="int64"), sizes))

    numbers = np.concatenate([np.arange(size, dtype="int64") for size in vertices])
    ids: list[Cells] = [end.within(graphs(edges)) for end in ends]
    listed = Table(text.origin, [_core.Column.from_integers(numbers).within(graphs(vertices))])
    parsed = Parsed("OGB dataset", Table(text.origin, ids, {}, lines), listed)
    parsed.notes.append(f"The file holds {len(edges):,} graphs; vertex 5 of the first is '0:5'.")
    return parsed


def _sizes(edges: Text, part: str, options: Options) -> list[int]:
    name = ogb_file(edges.origin, part)
    if name is None:
        raise FlexisError(f"{edges.origin} has no num-{part}-list.csv beside it")
    text = decoded(*unpacked(name), options.encoding, [])
    return [integers(text, line, fields, 1, "a number")[0] for line, _, fields in text.rows(",")]
