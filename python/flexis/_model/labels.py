"""What a label is, and the one order in which ids and labels are numbered."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable
from types import EllipsisType
from typing import Any, TypeVar

#: In a pattern that a user brings, `...` is the wildcard: it matches any label.
Label = int | str | EllipsisType | None
#: An edge of a pattern: the places of its ends, and its label.
Edge = tuple[int, int, Label]
#: A pattern as the core takes it: label numbers, and (from, to, label number) edges.
Code = tuple[list[int], list[tuple[int, int, int]]]

T = TypeVar("T", bound=Hashable)


def is_missing(value: Any) -> bool:
    """Whether a value in memory stands for nothing: None, NaN, or one of pandas's markers."""
    if isinstance(value, numbers.Real):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def to_label(value: Any) -> Label:
    """A value in memory as a label. A whole number is an integer, and anything else is text."""
    if type(value) in (int, str):
        return value  # type: ignore[no-any-return]
    if is_missing(value):
        return None
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and value % 1 == 0:
        return int(value)  # type: ignore[call-overload,no-any-return]
    return str(value)


def order(value: Any) -> tuple[int, Any]:
    """The key by which ids and labels are sorted."""
    if value is None:
        return 0, 0
    if isinstance(value, numbers.Real):
        return 1, value
    if isinstance(value, str):
        return 2, value
    if isinstance(value, tuple):
        return 3, tuple(map(order, value))
    return 4, repr(value)


def ranks(values: Iterable[T]) -> dict[T, int]:
    """Each distinct value with its rank: None, then numbers, then text, as the core sorts them."""
    distinct: list[Any] = list(dict.fromkeys(values))
    distinct.sort(key=None if set(map(type, distinct)) in ({int}, {str}) else order)
    return {value: rank for rank, value in enumerate(distinct)}
