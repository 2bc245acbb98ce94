"""Whether the first row of a table is its header, where no plain names say so.

It is, if it is unlike the rows below: words above numbers, or words that never come again.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from ..._model.errors import option
from ..options import Options, are_among
from . import names
from .dialect import Dialect
from .profiles import is_number

#: Ways in which ids are spelt alike: with a digit, a capital first, all in capitals, with signs.
_HABITS = (r"\d", r"^[A-Z]", r"^[^a-z]*$", r"[@/:]")
#: How many rows show a habit, or that ids come again.
_WITNESSES = 4


def weigh_edge_header(dialect: Dialect, warnings: list[str]) -> None:
    """Takes the first row of an edge table as its header, if it is one. A doubt is a warning."""
    (line, _, first), below = dialect.rows[0], [row[2] for row in dialect.rows[1 : _WITNESSES + 1]]
    if _numbers_the_columns(first, below):
        dialect.take_header()
        return
    if any(map(is_number, first[:2])):
        return
    odd = sum(_is_odd(dialect, at) for at in range(len(first)))
    recurs = _recurs(dialect, 0)
    if has_words_above_numbers(dialect):
        is_header, is_sure = True, not recurs
    elif recurs:
        is_header, is_sure = False, odd < 2
    elif odd > 1:
        is_header, is_sure = True, True
    elif re.search(r"\d", "".join(first)):
        return
    else:
        are_linked = 2 * sum(_recurs(dialect, 1 + row) for row in range(len(below))) > len(below)
        is_header = are_linked and len(below) == _WITNESSES
        is_sure = not are_linked and len(below) < _WITNESSES
    if not is_sure:
        warnings.append(
            f"The words on line {line} were read as {'the header' if is_header else 'an edge'}; "
            f"if they are not, set {option('header', not is_header)}."
        )
    if is_header:
        dialect.take_header()


def heads_vertices(fields: list[str], options: Options) -> bool:
    """Whether a row must be the header of a vertex table."""
    if are_among([options.vertex_label], fields) or are_among([options.vertex_id], fields):
        return True
    is_plain = any(name.lower() in ("label", "type", "class") for name in fields)
    return not is_number(fields[0]) and (is_plain or names.find_id(fields) is not None)


def is_vertex_header(dialect: Dialect, is_end: Callable[[str], bool]) -> bool:
    """Whether the first row of a vertex table is unlike the others, and no edge names it."""
    first = dialect.rows[0][2]
    if has_words_above_numbers(dialect):
        return True
    is_new = all(dialect.column(at).count(name) <= 1 for at, name in enumerate(first))
    return is_new and len(first) > 1 and not is_number(first[0]) and not is_end(first[0])


def has_words_above_numbers(dialect: Dialect) -> bool:
    """Whether the first row has a word in a column that has no other letters."""
    columns = (dialect.column(at) for at, name in enumerate(dialect.rows[0][2]) if name)
    return any(
        rest
        and re.search(r"[^\W\d]", name)
        and not is_number(name)
        and name not in ("NA", "NaN")
        and all(is_number(value) or re.fullmatch(r"\W*\d[\d\W]*", value) for value in rest)
        for name, *rest in columns
    )


def _numbers_the_columns(first: list[str], below: list[list[str]]) -> bool:
    """Whether the first row is 0, 1, 2, as pandas heads unnamed columns, and is no edge."""
    has_index = not first[0]
    numbers = first[1:] if has_index else first
    if not numbers or numbers != list(map(str, range(len(numbers)))):
        return False
    return has_index or (bool(below) and not is_number(below[0][0]))


def _is_odd(dialect: Dialect, at: int) -> bool:
    """Whether a column's first value is a name of columns, or breaks a habit of all the others."""
    column = dialect.column(at)
    if not dialect.rows[0][2][at]:
        return False
    if names.is_familiar(column[0]):
        return column[0] not in column[1:] and not any(map(names.is_familiar, column[1:2]))
    kept = ([bool(re.search(habit, value)) for value in column] for habit in _HABITS)
    return len(column) > _WITNESSES and any(marks.count(marks[0]) == 1 for marks in kept)


def _recurs(dialect: Dialect, row: int) -> bool:
    """Whether a field of a row is in another row too, anywhere in the file."""
    body, fields = dialect.body, [field for field in dialect.rows[row][2] if field]
    edge = re.escape(dialect.delimiter or " \t").encode() + b'"\r\n'
    if any({*fields} & {*other[2]} for at, other in enumerate(dialect.rows) if at != row):
        return True
    rest = body.data.find(b"\n", dialect.rows[-1][1])
    # One byte is sought far quicker than a word, and a table of numbers has no letter at all.
    spelt = (re.escape(one) for one in map(str.encode, fields) if body.data.find(one[:1], rest) > 0)
    # The field comes first in the pattern, so that the search can skip to it.
    patterns = (rb"%s(?<![^%s ]%s) *(?![^%s])" % (one, edge, one, edge) for one in spelt)
    return rest > 0 and any(re.compile(one).search(body.data, rest) for one in patterns)
