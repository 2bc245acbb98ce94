"""A TU dataset: `NAME_A.txt` has the edges, and the files beside it have one label a line."""

from __future__ import annotations

import os
import re

from .._model.errors import FlexisError
from .sheets import Options, Parsed, Sheet, text_cells, values
from .text import Text, decoded, unpacked


def beside(origin: str, part: str) -> str | None:
    """The dataset's file for `part`, if `origin` is its file of edges and there is one."""
    found = re.fullmatch(r"(.*)_A(\.txt(\.\w+)?)", origin)
    names = (f"{found[1]}_{part}{end}" for end in (found[2], ".txt")) if found else ()
    return next(filter(os.path.isfile, names), None)


def read_tu(text: Text, options: Options) -> Parsed:
    """The disjoint union of the graphs. It is undirected if each edge is listed both ways."""

    def column(part: str, rows: int | None) -> list[str] | None:
        if (name := beside(text.origin, part)) is None:
            return None
        found = [f[0] for _, _, f in decoded(*unpacked(name), options.encoding, []).rows(",")]
        if rows not in (None, len(found)):
            raise FlexisError(f"{name} has {len(found):,} lines, but {rows:,} are needed")
        return found

    (sources, targets), lines = text.table(",", (2, 2), [0, 1])
    count = len(column("graph_indicator", None) or column("node_labels", None) or ())
    edges = Sheet(text.origin, [sources, targets], {}, lines)
    vertices = Sheet(text.origin, [text_cells(map(str, range(1, count + 1)))])
    for sheet, part, rows in ((vertices, "node_labels", count), (edges, "edge_labels", len(lines))):
        if labels := column(part, rows):
            sheet.columns["label"], sheet.label = text_cells(labels), "label"
    arcs = set(zip(values(sources), values(targets), strict=True))
    is_directed = any((v, u) not in arcs for u, v in arcs)
    return Parsed("TU dataset", edges, vertices if count else None, is_directed)
