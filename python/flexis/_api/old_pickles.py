"""The private paths that pickles of flexis 0.1.0 name, and what stands behind each now."""

from __future__ import annotations

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

from .._model.errors import MissingExtraError, MissingFileError, TimeLimitError
from .graph import Graph
from .pattern import Pattern
from .result import Result

T = TypeVar("T", Graph, Pattern, Result)


class _Fields:
    """Takes the attributes of an object whose class is gone."""


def _restored(kind: type[T], *state: Any) -> T:
    """Format 1 has the fields of 0.1.0, in their order."""
    thing = object.__new__(kind)
    thing.__setstate__((1, *state))
    return thing


def _result(patterns: list[Pattern], record: Any) -> Result:
    from dataclasses import astuple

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
#: Each is given with its module of today, which is imported when a pickle needs it.
_KEPT = {
    "_result": {"Level": "_model.released"},
    "_sweep": {"Point": "_model.released", "Sweep": "_api.sweep"},
    "_isomorphism": {"Comparison": "_api.compare", "Overlap": "_api.compare"},
}
_ERRORS = (MissingExtraError, MissingFileError, TimeLimitError)


def _kept(homes: dict[str, str], name: str) -> Any:
    if name not in homes:
        raise AttributeError(name)
    return getattr(import_module(f"flexis.{homes[name]}"), name)


def register() -> None:
    """Makes the paths importable."""
    known = _GONE | {"_errors": {kind.__name__: kind for kind in _ERRORS}}
    for name in known.keys() | _KEPT.keys():
        module = sys.modules[f"flexis.{name}"] = ModuleType(f"flexis.{name}")
        vars(module).update(known.get(name, {}), __getattr__=partial(_kept, _KEPT.get(name, {})))
    for kind in _ERRORS:
        kind.__module__ = "flexis._errors"
