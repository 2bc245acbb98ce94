"""Tells the text tables that do not have an edge in each row."""

from __future__ import annotations

import re
from enum import Enum, auto
from itertools import dropwhile

from ..._model.errors import at_line, option
from ..text import Row, Text
from .dialect import Dialect
from .profiles import is_number

_NOTHING = ("", "na", "n/a", "nan", "-", "false", "inf")
#: How many rows are looked at.
_ROWS = 300


class Layout(Enum):
    """What the rows of a table are."""

    EDGES = auto()
    MATRIX = auto()
    METIS = auto()
    #: A vertex, a colon and its neighbours.
    LISTS = auto()
    #: Probably a vertex and its neighbours, as the rows differ in length.
    RAGGED = auto()


def layout_of(text: Text, dialect: Dialect) -> Layout:
    """The layout of a table whose first row does not name ends."""
    rows = [row for row in text.rows(dialect.delimiter, _ROWS, strict=False) if not is_comment(row)]
    cells = [fields for _, _, fields in below_titles(rows)]
    if _is_matrix(cells):
        if len(cells) == len(cells[0]) == 3 and is_number(cells[0][0]):
            ways = f"{option('format', 'edges')} or {option('format', 'matrix')}"
            raise at_line(text.origin, rows[0][0], f"this may be edges or a matrix; set {ways}")
        return Layout.MATRIX
    table = [fields for _, _, fields in rows]
    widths = {len(fields) for fields in table[1:]}
    if len(widths) < 2 or dialect.has_attribute_sets():
        return Layout.EDGES
    if fits_metis(text):
        return Layout.METIS
    heads = {fields[0] for fields in table}
    tails = {value for fields in table for value in fields[1:] if value}
    if len(heads) == len(table) and all(head.endswith(":") for head in heads):
        return Layout.LISTS
    are_ids = all(map(str.isdigit, heads | tails)) or 2 * len(tails & heads) > len(tails)
    is_ragged = len(heads) == len(table) and len(widths) > 2 and are_ids
    return Layout.RAGGED if is_ragged else Layout.EDGES


def is_comment(row: Row) -> bool:
    """Whether a row starts with a mark."""
    return row[2][0][:1] in ("#", "%")


def is_cell(text: str) -> bool:
    """Whether a field could stand in a matrix."""
    return text.lower() in (*_NOTHING, "true") or is_number(text)


def is_edge(cell: str) -> bool:
    """Whether a cell of a matrix is neither zero nor missing."""
    is_zero = cell == "0" or re.fullmatch(r"[-+]?[0.,]+([eE].*)?", cell)
    return not is_zero and cell.lower() not in _NOTHING


def below_titles(rows: list[Row]) -> list[Row]:
    """The rows of a matrix: no comments, and nothing above it that has but one field."""
    plain = (row for row in rows if not is_comment(row))
    return list(dropwhile(lambda row: sum(map(bool, row[2])) < 2 or row[2][0] == "sep=", plain))


def fits_metis(text: Text) -> bool:
    """Whether the first row gives the number of the lines that follow, and of their entries."""
    head = re.match(
        rb"(?:\s*%.*\n)*\s*(\d{1,10})[ \t]+(\d{1,12})(?:[ \t]+([01]{1,3})(?:[ \t]+\d+)?)?\s*?\n",
        text.data,
    )
    if not head or int(head[1]) > text.data.count(b"\n", head.end()) + 1:
        return False
    body = re.sub(rb"(?m)^%.*\n?", b"", text.data[head.end() :]).rstrip()
    has_weights = bool(int(head[3] or 0))
    return body.count(b"\n") < int(head[1]) and (
        has_weights or len(body.split()) == 2 * int(head[2])
    )


def _is_matrix(table: list[list[str]]) -> bool:
    """Whether the rows have the names of the columns, or are as many and as empty as a matrix's."""
    if len(table) < 3:
        return False
    (head, *rows), width = table, max(map(len, table))
    names = [fields[0] for fields in rows]
    is_named = names[: width - 1] in (head[1 : len(names) + 1], head[: len(names)])
    if is_named and len(head) > 2 and (width > 3 or not is_number(names[0])):
        return True
    cells = [cell for fields in rows for cell in fields[1:]]
    if not all(map(is_cell, cells)):
        return False
    is_sparse = width > 3 and 4 * sum(not is_edge(cell) for cell in cells) >= len(cells)
    square = table if all(map(is_cell, head)) else rows
    if len(square) >= min(width, _ROWS - 1) and len(square) <= width and all(map(is_cell, names)):
        is_hollow = not any(is_edge("".join(row[at : at + 1])) for at, row in enumerate(square))
        return (is_hollow and width > 2) or is_sparse
    # Rows and columns of different things: the corner is empty, and the cells are mostly so.
    return is_sparse and not head[0] and not any(map(is_number, names + head))
