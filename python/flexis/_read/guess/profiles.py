"""What is known of each column of a table, from its name and its values."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from ..tables import Cells, native
from . import names

#: How many distinct values of a column are compared. Counts above it are right within about 2%.
_SKETCH = 4096
#: How many of a column's first values show how it is written.
_HEAD = 200

_NUMBER = r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?"
_MONEY = (
    r"-?[$€£¥] ?-?[\d.,]+|-?[\d., ]+[$€£%]|-?\d{1,3}((,\d{3})+(\.\d+)?|(\.\d{3})+,\d+)|" + _NUMBER
)
_DATE = (
    r"\d{4}[-/]\d\d[-/]\d\d.*|[0-3]?\d[./-][0-3]?\d[./-](19|20)?\d\d( .*)?"
    r"|\d\d?:\d\d(:\d\d)?([ .,].*)?|\d\d?[ -][A-Z][a-z]{2}[ -]\d{2,4}"
)
#: Seconds, or finer units, since 1970.
_EPOCH = r"1\d{9}(\d{3})*|[6-9]\d{8}"


def is_number(text: str) -> bool:
    """Whether a field is a number of any kind."""
    return bool(re.fullmatch(_NUMBER, text))


class Profile:
    """One column. `sample` is some of its values, and `load` gives them all."""

    def __init__(
        self, name: str, sample: Iterable[Any], at: int = 0, load: Callable[[], Cells] = list
    ) -> None:
        self.name, self.at, self._load = name, at, load
        self.sample = [str(value) for value in sample if value not in (None, "", "NA", "NaN")]

    def _all(self, pattern: str) -> bool:
        return bool(self.sample) and all(re.fullmatch(pattern, v) for v in self.sample[:_HEAD])

    @cached_property
    def is_numeric(self) -> bool:
        """Whether the values are numbers of any kind."""
        return self._all(_MONEY)

    @cached_property
    def is_date(self) -> bool:
        """Whether the values are dates or times that are written out."""
        return self._all(_DATE)

    @cached_property
    def looks_like(self) -> str | None:
        """Whether the values look like times or weights, and which."""
        if self.is_date or self._all(_EPOCH):
            return "a time"
        return "a weight" if self.is_numeric and not self._all(r"[-+]?\d+") else None

    @property
    def is_bare_number(self) -> bool:
        """Whether the values are numbers that the name does not call ids."""
        return self.is_numeric and not names.names_identity(self.name)

    @property
    def counts_rows(self) -> bool:
        """Whether the values count up from 0 or 1."""
        return any(all(v == str(n) for n, v in enumerate(self.sample, first)) for first in (0, 1))

    def why_no_label(self) -> str | None:
        """What the name or the values show the column to be, if that is not a label."""
        is_meant = names.label_rank(self.name) in (0, 1, 3)
        return names.rules_out(self.name) or (None if is_meant else self.looks_like)

    # What follows is of the whole column, so that the order and the number of rows do not matter.

    @cached_property
    def _sketch(self) -> tuple[int, list[int], int]:
        """The filled rows, the smallest hashes, and the hash up to which all are there."""
        filled, hashes = native(self._load()).sketch(_SKETCH)
        return filled, hashes, hashes[-1] if len(hashes) == _SKETCH else 2**64

    @property
    def distinct(self) -> float:
        """The number of distinct values."""
        _, hashes, limit = self._sketch
        return len(hashes) * 2**64 / limit

    @property
    def is_unique(self) -> bool:
        """Whether each row has a value of its own, within the error of `distinct`."""
        return self.distinct > 0.95 * self._sketch[0]

    def overlap(self, other: Profile) -> float:
        """The share of two columns' distinct values that both have: their Jaccard index."""
        limit = min(self._sketch[2], other._sketch[2])
        ours, theirs = ({h for h in one._sketch[1] if h <= limit} for one in (self, other))
        return len(ours & theirs) / max(1, len(ours | theirs))
