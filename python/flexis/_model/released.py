"""The dataclasses that users get. They are imported on demand, for the reason in `record.py`."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Level:
    """What happened at one pattern size."""

    __module__ = "flexis._result"

    size: int
    threshold: float
    #: Distinct patterns whose connected parts are all frequent.
    candidates: int
    #: The candidates that no bound ruled out.
    searched: int
    frequent: int
    seconds: float
    complete: bool


@dataclass(frozen=True)
class Point:
    """One run of a sweep."""

    __module__ = "flexis._sweep"

    slider: float
    patterns: int
    seconds: float
    complete: bool
