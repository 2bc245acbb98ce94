"""Cytoscape's simple interaction format: a vertex, a relation and any number of targets."""

from __future__ import annotations

from ..._model.errors import at_line
from ..guess import names
from ..options import Options
from ..tables import Cells, Parsed, Table, text_cells
from ..text import Text


def read_sif(text: Text, options: Options) -> Parsed:
    """Fields are separated by tabs if the file has any, and else by spaces."""
    delimiter = (options.delimiter or ("\t" if b"\t" in text.data else " ")).strip(" ") or None
    rows = text.rows(delimiter, 1000)
    if options.header or (options.header is None and rows and names.name_ends(rows[0][2])):
        text, rows = text.part(rows[1][1] if rows[1:] else len(text.data)), rows[1:]
    if all(len(fields) == 3 for _, _, fields in rows):
        try:
            (sources, relations, targets), lines = text.table(delimiter, (3, 3), [0, 1, 2], True)
        except ValueError:
            pass  # A later line has no target, or several.
        else:
            table = Table(
                text.origin, [sources, targets], {"relation": relations}, lines, "relation"
            )
            return Parsed("SIF", table)
    rows = [row for row in text.rows(delimiter) if row[2][0].partition(" ")[0] != "#"]
    for line, _, fields in rows:
        if len(fields) == 2:
            raise at_line(text.origin, line, f"the relation {fields[1]!r} has no target")
    edges = [(line, f[0], target, f[1]) for line, _, f in rows for target in f[2:] if target]
    cells: list[Cells] = [text_cells(str(edge[at]) for edge in edges) for at in (1, 2, 3)]
    table = Table(text.origin, cells[:2], {"relation": cells[2]}, [e[0] for e in edges], "relation")
    named = [(line, name) for line, _, f in rows for name in (f[0], *f[2:]) if name]
    vertices = Table(
        text.origin, [text_cells(name for _, name in named)], {}, [n[0] for n in named]
    )
    return Parsed("SIF", table, vertices)
