"""Vertices that a header declares by their number alone, as Pajek and Matrix Market do."""

from __future__ import annotations

from ... import _core
from ..._model.errors import at_line
from ..tables import Parsed, Table, text_cells, values
from ..text import Text

#: A claim up to this, or up to the size of the file, is cheap to honour.
_ALWAYS = 100_000


def declare(
    text: Text, line: int, claimed: int, parsed: Parsed, listed: list[str] | None = None
) -> Table:
    """The vertices 1 to `claimed`, after those already `listed`.

    A claim that is out of all proportion to the file allocates nothing: the vertices without an
    edge are then left out, which changes no pattern.
    """
    if claimed > _core.MAX_VERTICES:
        raise at_line(
            text.origin, line, f"{claimed:,} vertices are past the limit of {_core.MAX_VERTICES:,}"
        )
    listed = listed or []
    if claimed <= max(_ALWAYS, len(text.data)):
        numbers = map(str, range(1, claimed + 1))
    else:
        ends = {str(vertex) for column in parsed.edges.ids for vertex in values(column)}
        valid = (v for v in ends if v.isascii() and v.isdigit() and len(v) < 12)
        numbers = map(str, sorted(number for v in valid if 1 <= (number := int(v)) <= claimed))
        parsed.notes.append(
            f"Of the {claimed:,} vertices claimed, those without an edge are left out."
        )
    known = set(listed)
    ids = [*listed, *(number for number in numbers if number not in known)]
    return Table(text.origin, [text_cells(ids)], {}, [line] * len(ids))


def integers(text: Text, line: int, fields: list[str], count: int, what: str) -> list[int]:
    """The first `count` fields, which must be whole numbers."""
    head = fields[:count]
    if len(head) < count or not all(f.isascii() and f.isdigit() and len(f) < 40 for f in head):
        raise at_line(text.origin, line, f"expected {what}, found {' '.join(fields)[:60]!r}")
    return list(map(int, head))
