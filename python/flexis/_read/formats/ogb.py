"""A collection of the Open Graph Benchmark, whose ids restart in each graph."""

from __future__ import annotations

from ... import _core
from ..._model.errors import FlexisError
from ..classes import adopt_classes
from ..guess.detect import ogb_file
from ..options import Options
from ..tables import Parsed, Split, Table
from ..text import Text, decoded, unpacked
from .numbered import integers


def read_ogb(text: Text, options: Options) -> Parsed:
    """The graphs in `edge.csv`. The files beside it have their sizes."""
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
        listing = ogb_file(text.origin, "num-node-list")
        raise FlexisError(f"{listing} claims {sum(vertices):,} vertices")
    numbers = np.concatenate([np.arange(size, dtype="int64") for size in vertices])
    listed = Table(text.origin, [_core.Column.from_integers(numbers)])
    parsed, ids = (
        Parsed("OGB dataset", Table(text.origin, [*ends], {}, lines), listed),
        range(len(edges)),
    )
    parsed.split = Split(ids, _core.Codes.runs(edges), _core.Codes.runs(vertices), prefixes=ids)
    adopt_classes(parsed.split, ogb_file(text.origin, "graph-label"), options, parsed.warnings)
    return parsed


def _sizes(edges: Text, part: str, options: Options) -> list[int]:
    name = ogb_file(edges.origin, f"num-{part}-list")
    if name is None:
        raise FlexisError(f"{edges.origin} has no num-{part}-list.csv beside it")
    text = decoded(*unpacked(name), options.encoding, [])
    return [integers(text, line, fields, 1, "a number")[0] for line, _, fields in text.rows(",")]
