"""Tells the text tables that do not have an edge in each row."""

from __future__ import annotations

from .._model.errors import at_line, option
from . import adjacency
from .dialect import Dialect
from .labels import is_number
from .neo4j import is_apoc, read_apoc
from .sheets import Options, Parsed
from .text import Text


def other_layout(text: Text, dialect: Dialect, options: Options) -> Parsed | None:
    """The graph, if the table is an export of Neo4j, a matrix or lists of neighbours."""
    if (options.format, options.source, options.target) != (None, None, None):
        return None
    if dialect.header:
        return read_apoc(dialect) if is_apoc(dialect.header) else None
    rows = [
        row
        for row in text.rows(dialect.delimiter, 300, strict=False)
        if not adjacency.is_comment(row)
    ]
    table = [fields for _, _, fields in rows]
    cells = [fields for _, _, fields in adjacency.below_titles(rows)]
    if _is_matrix(cells):
        if len(cells) == len(cells[0]) == 3 and is_number(cells[0][0]):
            ways = f"{option('format', 'edges')} or {option('format', 'matrix')}"
            raise at_line(text.origin, rows[0][0], f"this may be edges or a matrix; set {ways}")
        return adjacency.read_matrix(text, options, dialect.delimiter)
    if _is_mostly_zeros(cells[1:]):
        raise at_line(
            text.origin,
            rows[0][0],
            "this looks like a matrix, but is not square or holds more than numbers; "
            f"mend it, or set {option('format', 'edges')}",
        )
    widths = {len(fields) for fields in table[1:]}
    if len(widths) < 2 or dialect.has_attribute_sets():
        return None
    if adjacency.fits_metis(text):
        return adjacency.read_metis(text, options)
    heads = [fields[0] for fields in table]
    tails = [value for fields in table for value in fields[1:] if value]
    are_ids = all(map(str.isdigit, heads + tails)) or 2 * len({*tails} & {*heads}) > len({*tails})
    has_colons = all(head.endswith(":") for head in heads)
    if len({*heads}) < len(heads) or not (has_colons or (len(widths) > 2 and are_ids)):
        return None
    parsed = adjacency.read_lists(text, options, dialect.delimiter)
    parsed.doubts += [
        "The rows differ in length, so each was read as a vertex and its neighbours; "
        f"{option('format', 'adjlist')} says so, and {option('format', 'edges')} otherwise."
    ] * (not has_colons)
    return parsed


def _is_mostly_zeros(table: list[list[str]]) -> bool:
    """Whether even the second column, which would be an end, is as empty as a matrix is."""
    rows = [row for row in table if len(row) > 3]
    zeros = [sum(row[at] in ("0", "0.0") for row in rows) for at in range(1, 4)]
    return len(rows) > max(2, len(table) / 2) and min(zeros) >= len(rows) / 3


def _is_matrix(table: list[list[str]]) -> bool:
    if len(table) < 3:
        return False
    head, width = table[0], max(map(len, table))
    names = [fields[0] for fields in table[1:]]
    cells = [cell for fields in table[1:] for cell in fields[1:]]
    if not all(adjacency.is_cell(cell) for cell in cells):
        return False
    empty = sum(not adjacency.is_edge(cell) for cell in cells)
    is_named = names in (head[1 : len(names) + 1], head[: len(names)])
    is_square = len(table) == min(width, 300)
    if is_named and (width > 3 or not is_number(names[0])) and len(head) >= len(names):
        return True
    if is_square and all(map(adjacency.is_cell, head + names)):
        is_hollow = all(
            not adjacency.is_edge("".join(row[at : at + 1])) for at, row in enumerate(table)
        )
        return is_hollow or (width > 3 and 4 * empty >= len(cells))
    # Rows and columns of different things: the corner is empty, and the cells are mostly so.
    are_words = not any(map(is_number, names + head))
    return not head[0] and width > 3 and are_words and 4 * empty >= len(cells)
