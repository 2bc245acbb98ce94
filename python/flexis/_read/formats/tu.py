"""A TU dataset: `NAME_A.txt` has the edges, and the files beside it have one label a line."""

from __future__ import annotations

from ..._model.errors import FlexisError
from ..classes import adopt_classes
from ..guess.detect import tu_file
from ..options import Options
from ..tables import Parsed, Split, Table, encode, text_cells, values
from ..text import Text, decoded, unpacked


def read_tu(text: Text, options: Options) -> Parsed:
    """The graphs. They are undirected if each edge is listed both ways."""

    def column(part: str, rows: int | None) -> list[str] | None:
        if (name := tu_file(text.origin, part)) is None:
            return None
        found = [f[0] for _, _, f in decoded(*unpacked(name), options.encoding, []).rows(",")]
        if rows not in (None, len(found)):
            raise FlexisError(f"{name} has {len(found):,} lines, but {rows:,} are needed")
        return found

    (sources, targets), lines = text.table(",", (2, 2), [0, 1])
    graphs = column("graph_indicator", None) or []
    count = len(graphs or column("node_labels", None) or ())
    edges = Table(text.origin, [sources, targets], {}, lines)
    vertices = Table(text.origin, [text_cells(map(str, range(1, count + 1)))])
    for table, part, rows in ((vertices, "node_labels", count), (edges, "edge_labels", len(lines))):
        if labels := column(part, rows):
            table.columns["label"], table.label = text_cells(labels), "label"
    arcs = set(zip(values(sources), values(targets), strict=True))
    is_directed = any((v, u) not in arcs for u, v in arcs)
    parsed = Parsed("TU dataset", edges, vertices if count else None, is_directed)
    (codes,), ids = encode([text_cells(graphs)])
    if len(ids) > 1:
        parsed.split = Split(list(ids), None, codes, are_apart=False)
        adopt_classes(parsed.split, tu_file(text.origin, "graph_labels"), options, parsed.warnings)
    return parsed
