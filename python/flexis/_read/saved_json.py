"""Reads a result that was saved as JSON. `docs/results.md` describes the format."""

from __future__ import annotations

import json
from typing import Any

from .._model.errors import FlexisError, at_line
from .._model.graph import NamedGraph
from .._model.records import JSON_FORMAT, JSON_VERSION, Findings, Level, Stored
from .._model.shapes import Shape, checked_shape
from .text import Text


def load_json(text: Text, graph: NamedGraph | None) -> Findings:
    """The result in `text`, which must be of `graph` if that is given."""
    try:
        return _load_json(json.loads(text.data), graph)
    except json.JSONDecodeError as error:
        raise at_line(text.origin, error.lineno, f"this is not valid JSON: {error.msg}") from None
    except FlexisError as error:
        raise FlexisError(f"{text.origin}: {error}") from None
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError) as error:
        raise FlexisError(f"{text.origin} is a damaged result: {error!r}") from None


def _load_json(saved: Any, graph: NamedGraph | None) -> Findings:
    if not isinstance(saved, dict) or saved.get("format") != JSON_FORMAT:
        raise FlexisError("this is not a flexis result")
    if saved["version"] > JSON_VERSION:
        raise FlexisError(
            f"format {saved['version']} needs a newer flexis; this one reads {JSON_VERSION}"
        )
    about, settings = dict(saved["graph"]), dict(saved["settings"])
    stored = Stored({}, saved["occurrence_limit"])
    actual = graph.about() if graph else {}
    if any(about.get(name, value) != value for name, value in actual.items() if name != "name"):
        raise FlexisError(f"the result is of another graph: {about}")

    def pattern(entry: dict[str, Any]) -> Shape:
        shape = checked_shape(entry["labels"], entry["edges"], about["directed"])
        if not isinstance(entry["support"], int | float | None):
            raise FlexisError(f"a support is a number, not {entry['support']!r}")
        stored.found[shape.labels, shape.edges] = list(map(_tupled, entry.get("occurrences", ())))
        return shape._replace(
            support=entry["support"], is_lower_bound=bool(entry["is_lower_bound"])
        )

    return Findings(
        settings=settings,
        levels=tuple(Level(**level) for level in saved["levels"]),
        reason=saved["reason"],
        undecided=tuple(map(pattern, saved["undecided"])),
        about_graph=about,
        is_selection=saved["selection"],
        graph=graph,
        finder=stored,
        patterns=list(map(pattern, saved["patterns"])),
    )


def _tupled(value: Any) -> Any:
    return tuple(map(_tupled, value)) if isinstance(value, list) else value
