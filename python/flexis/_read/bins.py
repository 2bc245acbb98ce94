"""Numbers as labels, by the ranges that they fall in."""

from __future__ import annotations

import math
import numbers
from bisect import bisect_right
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from .._model.errors import FlexisError, option
from .._model.labels import is_missing
from .options import Choice, is_named, resolve
from .tables import Table, encode, text_cells


def cut_into_bins(table: Table | None, choice: Choice, bins: Any, kind: str) -> None:
    """Replaces the column of labels by `<a`, `[a,b)` and `>=b`, if there are `bins`."""
    if bins is None:
        return
    cuts = _checked(bins, f"{kind}_bins")
    if table and table.label is None and is_named(choice):
        columns = list(table.columns)
        table.label = columns[resolve(f"{kind}_label", choice, columns, table.origin)]
    elif table and table.label is None and len(table.columns) == 1:
        (table.label,) = table.columns
    if table is None or table.label is None or choice is False:
        bins, label = option(f"{kind}_bins"), option(f"{kind}_label")
        raise FlexisError(f"{bins} needs a column of numbers: name it with {label}")
    shown = [str(int(cut)) if cut % 1 == 0 else str(cut) for cut in cuts]
    names = [f"<{shown[0]}", *(f"[{a},{b})" for a, b in pairwise(shown)), f">={shown[-1]}"]
    (codes,), distinct = encode([table.columns[table.label]])
    ranges: list[str | None] = []
    for code, value in enumerate(distinct):
        try:
            number = (
                math.nan if is_missing(value) else value if type(value) is int else float(value)
            )
        except (TypeError, ValueError):
            cause = f"{option(f'{kind}_bins')} needs a number, not {value!r}"
            raise table.fault(codes.find(code) or 0, cause) from None
        ranges.append(None if is_missing(number) else names[bisect_right(cuts, number)])
    table.columns[table.label] = text_cells(map(ranges.__getitem__, codes.numbers()))


def _checked(bins: Any, name: str) -> list[Any]:
    cuts = list(bins) if isinstance(bins, Iterable) else [bins]
    are_numbers = all(
        isinstance(cut, numbers.Real) and -math.inf < float(cut) < math.inf for cut in cuts
    )
    if not cuts or not are_numbers or any(a >= b for a, b in pairwise(cuts)):
        raise FlexisError(f"{name} must be finite numbers that rise, such as [0, 10], not {bins!r}")
    return cuts
