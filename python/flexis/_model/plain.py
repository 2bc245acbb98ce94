"""Plain text for terminals: tables, counts, and users' text made safe to print."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice


def printable(text: object) -> str:
    """`text` with control characters spelt out, so that none reaches a terminal or a picture."""
    shown = "*" if text is ... else str(text)
    if shown.isprintable():
        return shown
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in shown)


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """Such as `1 edge` or `1,200 edges`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def figure(support: float) -> str:
    """A support, whole or with two decimals."""
    return f"{int(support):,}" if support % 1 == 0 else f"{support:,.2f}"


def estimate(value: float) -> str:
    """A mean or a score, to about three figures or to the unit."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.1f}"


#: A table's widths come from this many rows, so that a long one streams.
HEAD = 1000


def widths_of(rows: Iterable[Sequence[str]]) -> list[int]:
    """The width of each column."""
    return [max(map(len, column)) for column in zip(*rows, strict=True)]


def table(header: Sequence[str], rows: Iterable[Sequence[object]], text: int = 0) -> Iterator[str]:
    """The lines of a table. Its last `text` columns are set left, and the others right."""
    cells = ([f"{cell:,}" if type(cell) is int else str(cell) for cell in row] for row in rows)
    head = [list(header), *islice(cells, HEAD)]
    widths = widths_of(head)
    numeric = len(header) - text
    for row in chain(head, cells):
        padded = (
            cell.rjust(width) if at < numeric else cell.ljust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(padded).rstrip()
