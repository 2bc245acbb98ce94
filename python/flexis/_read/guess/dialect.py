"""Works out a text table's delimiter, header and first row from its opening lines."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

from ..._model.errors import FlexisError
from ..._model.record import Record
from ..text import Row, Text
from .profiles import is_number

#: In order of preference. None is any white space.
DELIMITERS = ("\t", ";", ",", "|", None)
#: How many rows are looked at, and how many of them may stand above the header.
SAMPLE, TITLES = 1000, 12
_GLANCE = 60

Knows = Callable[[list[str]], bool]


class Dialect(Record):
    """How a table is laid out."""

    delimiter: str | None
    #: The text from the first row on. That row may yet prove to be a header.
    body: Text
    rows: list[Row]
    #: The names of the columns, if they are known.
    header: list[str] | None
    #: The comments and titles above the table.
    preamble: str
    titles: list[Row]

    def take_header(self) -> None:
        """Makes the first row the header."""
        self.header = self.rows.pop(0)[2]
        self.body = self.body.part(self.rows[0][1] if self.rows else len(self.body.data))

    def column(self, at: int) -> list[str]:
        """The sampled values of one column."""
        return [fields[at] for _, _, fields in self.rows if at < len(fields) and fields[at]]

    def width(self) -> int:
        """The most fields that a row may have."""
        if self.header is not None:
            return len(self.header)
        widths = [len(fields) for _, _, fields in self.rows]
        return max([*widths[:1], _usual(widths), min(3, max(widths, default=0))])

    def has_attribute_sets(self) -> bool:
        """Whether each edge is followed by its attributes in braces, as NetworkX writes them."""
        return self.delimiter is None and _has_braces(
            [fields for _, _, fields in self.rows[:_GLANCE]]
        )


def sniff(
    text: Text, delimiter: str | None, header: bool | None, knows: Knows, least: int
) -> Dialect:
    """The layout of a table of `least` columns or more. `knows` recognises its header."""
    text.rows("\0", 1)  # Refuses an endless first line before it is split five times.
    chosen = _delimiter(text, knows) if delimiter is None else delimiter.strip(" ") or None
    found = text.rows(chosen, SAMPLE, strict=False)
    rows = _data_rows(text, found, least)
    named = (at for at, row in enumerate(rows[:TITLES]) if header is not False and knows(row[2]))
    known = next((at for at in named if not _has_data(rows[:at], len(rows[at][2]))), None)
    first = _titles(rows, least) if known is None else known
    start = rows[first][1] if first < len(rows) else len(text.data)
    if not found:
        text.rows(chosen, 1)
        raise FlexisError(f"{text.origin} has no rows")
    # A line that could not be split is no title: the table starts above it, and reports it.
    if known is None and first == 0 and not _is_all_comment(text.data[:start]):
        text.part(0, start).rows(chosen)
    preamble = text.data[:start].decode(errors="replace")
    dialect = Dialect(chosen, text.part(start), rows[first:], None, preamble, rows[:first])
    if header is not False and known is None:
        dialect.header = _commented_header(dialect, knows)
    if dialect.rows and dialect.header is None and (header or known is not None):
        dialect.take_header()
    return dialect


def _is_all_comment(data: bytes) -> bool:
    return all(line.lstrip()[:1] in b"#%" for line in data.splitlines())


def _has_braces(rows: list[list[str]]) -> bool:
    return bool(rows) and all(
        len(row) > 2 and row[2][:1] == "{" and row[-1][-1:] == "}" for row in rows
    )


def _usual(widths: list[int]) -> int:
    counts = Counter(widths)
    return max(counts, key=lambda width: (counts[width], width), default=0)


def _is_marked(text: Text, row: Row) -> bool:
    return text.data[row[1] : row[1] + 1] in b"#%"


def _data_rows(text: Text, rows: list[Row], least: int) -> list[Row]:
    """The rows that are not comments. Among names, `#tag` may be one of them."""
    plain = [fields for row in rows if not _is_marked(text, row) for fields in [row[2]]]
    numeric = bool(plain) and 2 * sum(fields[0].isdigit() for fields in plain) >= len(plain)

    def is_comment(row: Row) -> bool:
        tag = re.match(rb"[#%][^\s#%]", text.data[row[1] : row[1] + 2])
        return numeric or not tag or len(row[2]) < least

    return [row for row in rows if not (_is_marked(text, row) and is_comment(row))]


def _delimiter(text: Text, knows: Knows) -> str | None:
    samples = {}
    for delimiter in DELIMITERS:
        rows = _data_rows(text, text.rows(delimiter, SAMPLE // 4, strict=False), 0)[:_GLANCE]
        samples[delimiter] = [fields for _, _, fields in rows]

    def share(delimiter: str | None, fits: Knows) -> float:
        return sum(map(fits, samples[delimiter])) / max(1, len(samples[delimiter]))

    def two_integers(fields: list[str]) -> bool:
        return len(fields) > 1 and fields[0].isdigit() and fields[1].isdigit()

    fitting = [d for d in DELIMITERS if share(d, lambda fields: len(fields) > 1) >= 0.5]
    for delimiter in fitting or DELIMITERS[:-1]:
        # White space also splits prose, which may have the words of a header, so it comes last.
        headers = [fields for fields in samples[delimiter][:TITLES] if fields[1:] and knows(fields)]
        if headers and (delimiter or fitting[0] is None):
            return delimiter
    if _has_braces(samples[None]):
        return None
    # Numbers may be lined up with any mix of tabs and spaces.
    if share(None, two_integers) > max(0.5, share("\t", two_integers)):
        return None
    return next(iter(fitting), None)


def _has_data(rows: list[Row], width: int) -> bool:
    return sum(len(fields) == width for _, _, fields in rows) > 1


def _titles(rows: list[Row], least: int) -> int:
    """How many of the first rows are prose, not of the table's own shape."""
    usual = _usual([len(fields) for _, _, fields in rows])
    for at, (_, _, fields) in enumerate(rows[:TITLES]):
        fits = least <= len(fields) <= max(usual, 3) and (len(fields) > 1 or usual == 1)
        fits &= any(fields[:2])  # Headings of groups of columns may start further right.
        if fits or _has_braces([fields]) or is_number(fields[0]) or len(rows) == 1:
            return at
    return 0


def _commented_header(dialect: Dialect, knows: Knows) -> list[str] | None:
    """The names in a last comment such as `# source target weight`."""
    last = dialect.preamble.rstrip().rpartition("\n")[2]
    names = [name.strip() for name in last.lstrip("#% \t").split(dialect.delimiter)]
    widths = {dialect.width(), _usual([len(fields) for _, _, fields in dialect.rows])}
    # A mark with no space after it, as in `#ID`, is how many databases set off their header.
    is_glued = bool(re.match(r"#[^\W\d]", last)) and dialect.delimiter is not None
    fits = last[:1] in "#%" and len(names) in widths and (is_glued or knows(names))
    return names if fits else None
