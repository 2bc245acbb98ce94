"""The private paths that pickles of flexis 0.1.0 name, and what stands behind each now."""

from __future__ import annotations

import sys
from dataclasses import astuple
from types import ModuleType
from typing import Any, TypeVar

from .._model.errors import MissingExtraError, MissingFileError, TimeLimitError
from .._model.records import Level, Point
from .compare import Comparison, Overlap
from .graph import Graph
from .pattern import Pattern
from .result import Result
from .sweep import Sweep

T = TypeVar("T", Graph, Pattern, Result)


class _Fields:
    """Takes the attributes of an object whose class is gone."""


def _restored(kind: type[T], *state: Any) -> T:
    """Format 1 has the fields of 0.1.0, in their order."""
    thing = object.__new__(kind)
    thing.__setstate__((1, *state))
    return thing


def _result(patterns: list[Pattern], record: Any) -> Result:
    finder = record.finder
    return _restored(
        Result,
        *([pattern._shape.plain() for pattern in some] for some in (patterns, record.undecided)),
        list(map(astuple, record.levels)),
        *(record.settings, record.reason, record.about_graph, record.is_selection, record.graph),
        getattr(finder, "solved", None),
        (finder.found, finder.limit) if hasattr(finder, "found") else None,
    )


_GONE: dict[str, dict[str, Any]] = {
    "_graph": {"_unpickle": lambda *state: _restored(Graph, *state)},
    "_pattern": {"mined": lambda *state: _restored(Pattern, *state)},
    "_result": {"_unpickle": _result, "Record": _Fields},
    "_query": {"GraphFinder": _Fields},
    "_saved": {"_Stored": _Fields},
}
#: These have no public name, so they keep the path that was released rather than promise another.
_KEPT: dict[str, list[type]] = {
    "_result": [Level],
    "_sweep": [Point, Sweep],
    "_isomorphism": [Comparison, Overlap],
    "_errors": [MissingExtraError, MissingFileError, TimeLimitError],
}


def register() -> None:
    """Makes the paths importable."""
    for name in _GONE.keys() | _KEPT.keys():
        module = sys.modules[f"flexis.{name}"] = ModuleType(f"flexis.{name}")
        vars(module).update(_GONE.get(name, {}))
        for kind in _KEPT.get(name, ()):
            kind.__module__ = module.__name__
            setattr(module, kind.__name__, kind)
