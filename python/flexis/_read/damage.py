"""Ids and labels that look damaged. They stay as typed, and the user is warned."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from .tables import Parsed

#: Looking for look-alikes among more values than this would slow the reading down.
MOST_COMPARED = 100_000
#: How many ids show whether they are mostly numbers.
_SAMPLE = 200
_ROUNDED = r"-?\d([.,]\d+)?[eE][-+]\d+"
#: What programs write for a missing value.
MISSING = r"(?i)nan|null|#?n/a|<na>|#(ref|value|name|div/0)[!?]|\\N"


def report_odd_ids(ids: Sequence[Any], parsed: Parsed) -> None:
    """Warns of ids that a spreadsheet has rounded, or that stand for a missing value."""
    if not len(ids) or not isinstance(ids[len(ids) - 1], str):
        return
    sample = [str(ids[at]) for at in range(0, len(ids), len(ids) // _SAMPLE + 1)]
    are_numbers = 2 * sum(map(str.isdigit, sample)) > len(sample)
    if len(ids) > MOST_COMPARED and not are_numbers:
        return
    odd = f"{MISSING}|{_ROUNDED}" + r"|na|none|-+|\?|\d+[.,]\d+|(grand )?total" * are_numbers
    found = [v for v in ids if isinstance(v, str) and not v.isdigit() and re.fullmatch(odd, v)]
    if found:
        parsed.warnings.append(
            f"Read as vertices, though they look like missing values or rounded numbers: "
            f"{', '.join(map(repr, found[:5]))}{' and more' * (len(found) > 5)}."
        )


def look_alikes(what: str, distinct: Sequence[Any]) -> str | None:
    """Values stay as typed. Two that a reader would take for one are worth this warning, though."""
    if not 0 < len(distinct) <= MOST_COMPARED or not isinstance(distinct[len(distinct) - 1], str):
        return None
    seen: dict[str, str] = {}
    for value in (value for value in distinct if isinstance(value, str)):
        look = unicodedata.normalize("NFKC", value).casefold().strip()
        look = look.rstrip(".,;") or look
        first = seen.setdefault(look.removesuffix(".0") if look[:-2].isdigit() else look, value)
        if first != value:
            return f"The {what} {first!a} and {value!a} look alike, but are kept apart."
    return None
