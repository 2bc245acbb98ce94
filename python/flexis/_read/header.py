"""Whether the first row of an edge table is a header, where its words do not say."""

from __future__ import annotations

import re

from .._model.errors import option
from . import names
from .dialect import Dialect
from .labels import FEW_ROWS, is_number

#: Ways in which ids are spelt alike: with a digit, a capital first, all in capitals, and so on.
_HABITS = (r"\d", r"^[A-Z]", r"^[^a-z]*$", r"[@/:]", r" ")


def _is_spelt_otherwise(column: list[str]) -> bool:
    """Whether the first value breaks a habit that all the others keep."""
    kept = ([bool(re.search(habit, value)) for value in column] for habit in _HABITS)
    return len(column) > 4 and any(marks.count(marks[0]) == 1 for marks in kept)


def _is_counting_header(dialect: Dialect) -> bool:
    """Whether the first row is 0, 1, 2, as pandas heads unnamed columns, and is no edge."""
    first = dialect.rows[0][2]
    has_index = not first[0]
    numbers = first[1:] if has_index else first
    if len(first) < 2 or numbers != list(map(str, range(len(numbers)))):
        return False
    below = dialect.column(0)[1:2]
    return has_index or (bool(below) and not is_number(below[0]))


def weigh_first_row(dialect: Dialect, doubts: list[str]) -> None:
    """Decides whether a first row of unknown words is a header, and says so where that is open."""
    line, _, first = dialect.rows[0]
    if _is_counting_header(dialect):
        dialect.take_header()
        return
    if len(first) < 2 or any(map(is_number, first[:2])):
        return
    rest = dialect.body.part(dialect.rows[1][1]) if len(dialect.rows) > 1 else None

    def recurs(value: str) -> bool:
        field = rb"(?<![\w.-])" + re.escape(value.encode()) + rb"(?![\w.-])"
        return bool(
            rest
            and value.encode() in rest.data[rest.start :]
            and re.compile(field).search(rest.data, rest.start)
        )

    telling = any(names.means_label(n) or (len(n) > 1 and names.rules_out(n)) for n in first[2:])
    if dialect.first_row_stands_out():
        dialect.take_header()
    elif any(map(recurs, first)):
        return
    elif telling or all(map(names.is_heading, first[:2])):
        dialect.take_header()
    elif all(_is_spelt_otherwise(dialect.column(at)) for at in (0, 1)):
        doubts.append(
            f"The words on line {line} are spelt unlike the ids, so it was read as the header; "
            f"if it is not, set {option('header', False)}."
        )
        dialect.take_header()
    elif len(dialect.rows) >= FEW_ROWS or (names.find_numbered_ends(first) and len(first[0]) > 1):
        counts = [value for _, _, fields in dialect.rows[1:] for value in fields]
        is_header = len(set(counts)) < 0.7 * len(counts)
        doubts.append(
            f"Nothing on line {line} occurs again. It was read as "
            f"{'the header' if is_header else 'an edge'}; "
            f"if it is not, set {option('header', not is_header)}."
        )
        if is_header:
            dialect.take_header()
