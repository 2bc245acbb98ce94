"""A TU dataset: `NAME_A.txt` has the edges, and the files beside it have one label a line."""

from __future__ import annotations

from ..._model.errors import FlexisError
from ..guess.detect import tu_file
from ..options import Options
from ..tables import Parsed, Table, text_cells, values
from ..text import Text, decoded, unpacked


def read_tu(text: Text, options: Options) -> Parsed:
    """The disjoint union of the graphs. It is undirected if each edge is listed both ways."""

    def column(part: str, rows: int | None) -> list[str] | None:
        if (name := tu_file(text.origin, part)) is None:
            return None
        found = [f[0] for _, _, f in decoded(*unpacked(name), options.encoding, []).rows(",")]
        if rows not in (None, len(found)):
            raise FlexisError(f"{name} has {len(found):,} lines, but {rows:,} are needed")
        return found

    (sources, targets), lines = text.table(",", (2, 2), [0, 1])
    count = len(column("graph_indicator", None) or column("node_labels", None) or ())
    edges = Table(text.origin, [sources, targets], {}, lines)
    vertices = Table(text.origin, [text_cells(map(str, range(1, count + 1)))])
    for table, part, rows in ((vertices, "node_labels", count), (edges, "edge_labels", len(lines))):
        if labels := column(part, rows):
            table.columns["label"], table.label = text_cells(labels), "label"
    arcs = set(zip(values(sources), values(targets), strict=True))
    is_directed = any((v, u) not in arcs for u, v in arcs)
    return Parsed("TU dataset", edges, vertices if count else None, is_directed)
