"""Reads a result that was saved as JSON. `docs/results.md` describes the format."""

from __future__ import annotations

import json
import math
from collections.abc import Hashable, Iterable
from types import EllipsisType
from typing import Any

from ... import _core
from ..._model.columns import Columns, Figures, SavedOccurrences
from ..._model.errors import FlexisError, at_line
from ..._model.graph import NamedGraph
from ..._model.records import (
    JSON_FORMAT,
    JSON_VERSION,
    JSON_WILDCARD,
    Findings,
    Level,
    Stored,
    json_id,
)
from ..._model.shapes import VERDICT, Chance, Contrast, Evidence, Occurrence, Shape, checked_shape
from ..text import Text

_NUMBER, _LABEL = int | float, int | str | EllipsisType | None
_LEVEL = dict.fromkeys(("size", "candidates", "searched", "frequent"), int) | {
    "threshold": _NUMBER,
    "seconds": _NUMBER,
    "complete": bool,
}
_EVIDENCE = {"kind": str, "observed": int, "expected": _NUMBER, "sd": _NUMBER}
_COUNT = {"class": int | str, "count": int, "size": int}
_FIGURES = {"support", "is_lower_bound", "upper_bound", "shuffles", *VERDICT}
_SETTINGS = {"search": str, "metric": str, "min_size": int, "size": int, "randoms": int}


def load_json(text: Text, graph: NamedGraph | None) -> Findings:
    """The result in `text`, which must be of `graph` if that is given."""
    try:
        return _load_columns(text.data, graph) or _load_json(_parse(text.data), graph)
    except json.JSONDecodeError as error:
        raise at_line(text.origin, error.lineno, f"this is not valid JSON: {error.msg}") from None
    except FlexisError as error:
        raise FlexisError(f"{text.origin}: {error}") from None
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError) as error:
        raise FlexisError(f"{text.origin} is a damaged result: {error!r}") from None


def _parse(text: str | bytes) -> Any:
    return json.loads(text, object_hook=lambda x: ... if x == JSON_WILDCARD else x)


def _load_columns(data: bytes, graph: NamedGraph | None) -> Findings | None:
    """The result with its patterns left in the core, unless the core declines them."""
    if (loaded := _core.load_columns(data)) is None:
        return None
    head, table, saved, classes, label_texts = loaded
    try:
        rest = _load_json(_parse(head), graph)
        labels = _items({"labels": list(map(_parse, label_texts))}, "labels", _LABEL)
        entries = [json.loads(f"{{{text}}}") for _, _, text in classes]
    except json.JSONDecodeError:
        return None
    # One label may have been spelt in two ways, and the engine knows no wildcard here.
    if len(set(labels)) < len(labels) or ... in labels or rest.undecided:
        return None
    if not all(entry and entry.keys() <= _FIGURES for entry in entries):
        return None
    figures = [Figures(n, m, *_figures(x)) for (n, m, _), x in zip(classes, entries, strict=True)]
    columns = Columns(table, labels, labels, rest.about_graph["directed"], figures)
    ids, stored = _odd_ids(graph), rest.finder
    found = SavedOccurrences(saved, columns, lambda text: _occurrences(json.loads(text), ids))
    return rest.but(
        patterns=columns, finder=stored and Stored(found, stored.limit, stored.members())
    )


def _figures(entry: Any) -> tuple[float | None, bool, Chance | None, int | None]:
    """The last four fields of a `Shape`, without a motif's evidence."""
    chance = None
    if entry.get("z") is not None:
        verdict = [_field(entry, name, _NUMBER) for name in VERDICT]
        chance = Chance(*verdict)._replace(counts=_items(entry, "shuffles", int, []))
    support, is_low = (
        _field(entry, "support", _NUMBER | None),
        _field(entry, "is_lower_bound", bool),
    )
    return support, is_low, chance, _field(entry, "upper_bound", int | None, None)


def _contrast(entry: Any) -> Contrast | None:
    if (own := _field(entry, "contrast", dict | None, None)) is None:
        return None
    counts = (dict(zip(_COUNT, row, strict=True)) for row in _items(own, "counts", list))
    checked = [[_field(count, name, kind) for name, kind in _COUNT.items()] for count in counts]
    rows = tuple((name, count, max(size, 1)) for name, count, size in checked)
    return Contrast(_field(own, "favoured", int | str), _field(own, "p", _NUMBER), rows)


def _occurrences(lists: Iterable[Any], ids: dict[Any, Hashable]) -> list[Occurrence]:
    found = list(map(_tupled, lists))
    return [tuple(ids.get(v, v) for v in occurrence) for occurrence in found] if ids else found


def _odd_ids(graph: NamedGraph | None) -> dict[Any, Hashable]:
    """Ids that JSON cannot hold were saved as text. With the graph at hand they come back."""
    return {json_id(v): v for v in (graph.ids if graph else ()) if type(v) not in (int, str)}


def _field(entry: Any, name: str, kind: Any, default: Any = ...) -> Any:
    """The value of `name`, which is of `kind`. Only a later version's field has a `default`."""
    value = entry[name] if default is ... else entry.get(name, default)
    is_odd = isinstance(value, float) and not math.isfinite(value)
    if is_odd or not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
        raise FlexisError(
            f"the result is damaged: {name} cannot be {json.dumps(value, default=str)[:60]}"
        )
    return value


def _items(entry: Any, name: str, kind: Any, default: Any = ...) -> tuple[Any, ...]:
    return tuple(_field({name: item}, name, kind) for item in _field(entry, name, list, default))


def _load_json(saved: Any, graph: NamedGraph | None) -> Findings:
    if not isinstance(saved, dict) or saved.get("format") != JSON_FORMAT:
        raise FlexisError("this is not a flexis result")
    if _field(saved, "version", int) > JSON_VERSION:
        raise FlexisError(
            f"format {saved['version']} needs a newer flexis; this one reads {JSON_VERSION}"
        )
    about, settings = _field(saved, "graph", dict), _field(saved, "settings", dict)
    for name in settings.keys() & _SETTINGS.keys():
        _field(settings, name, _SETTINGS[name])
    actual = graph.about() if graph else {}
    if any(about.get(name, value) != value for name, value in actual.items() if name != "name"):
        raise FlexisError(f"the result is of another graph: {about}")
    occurrences: dict[Any, list[Occurrence]] = {}
    directed, ids = about["directed"], _odd_ids(graph)
    listed = _items(saved, "graphs", list, [])
    members = [(_tupled(name), _occurrences([own], ids)[0]) for name, own in listed]
    stored = Stored(occurrences, _field(saved, "occurrence_limit", int | None), members)

    def pattern(entry: Any) -> Shape:
        shape = checked_shape(_items(entry, "labels", _LABEL), entry["edges"], directed)
        found = _occurrences(_items(entry, "occurrences", list, []), ids)
        if any(len(occurrence) != shape.size for occurrence in found):
            raise FlexisError(f"the result is damaged: an occurrence of {shape} has another size")
        occurrences[shape.labels, shape.edges] = found
        support, is_low, chance, most = _figures(entry)
        if chance and (own := _field(entry, "evidence", dict | None, None)):
            chance = chance._replace(
                evidence=Evidence(*(_field(own, name, kind) for name, kind in _EVIDENCE.items())),
                evidence_counts=_items(own, "shuffles", int),
                explains=tuple(map(pattern, _items(entry, "explains", dict, []))),
            )
        return Shape(*shape[:3], support, is_low, chance, most, _contrast(entry))

    def level(entry: Any) -> Level:
        return Level(**{name: _field(entry, name, kind) for name, kind in _LEVEL.items()})

    return Findings(
        list(map(pattern, _items(saved, "patterns", dict))),
        settings,
        tuple(map(level, _items(saved, "levels", dict))),
        _field(saved, "reason", str | None),
        tuple(map(pattern, _items(saved, "undecided", dict))),
        about,
        _field(saved, "selection", bool),
        graph,
        stored,
        _items(saved, "coverage", str, []),
    )


def _tupled(value: Any) -> Any:
    if isinstance(value, dict | EllipsisType):
        raise FlexisError("the result is damaged: an id cannot be an object")
    return tuple(map(_tupled, value)) if isinstance(value, list) else value
