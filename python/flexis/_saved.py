"""Saved results: the versioned JSON format.

`docs/results.md` describes the JSON format. `tests/samples/` holds a file of each version.
"""

from __future__ import annotations

import json
import numbers
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from . import _core
from ._errors import FlexisError, at_line
from ._files import Path
from ._graph import Graph
from ._pattern import Occurrence, Pattern, mined
from ._query import GraphFinder
from ._read import as_graph
from ._read.text import decoded, unpacked
from ._result import Level, Record, Result, new_result
from ._saved_lg import load_lg
from ._settings import DISJOINT

FORMAT, VERSION = "flexis-result", 1
#: The most vertex ids in one file. Past it, each pattern keeps an equal number of occurrences.
MOST_IDS = 5_000_000


def dump(result: Result) -> Iterator[str]:
    """The pieces of the JSON text, with one pattern a line."""
    record = result._record
    limit = _occurrence_limit(result)
    head = {
        "format": FORMAT,
        "version": VERSION,
        "flexis": _core.VERSION,
        "graph": record.about_graph,
        "settings": record.settings,
        "complete": result.complete,
        "reason": record.reason,
        "selection": record.is_selection,
        "levels": [asdict(level) for level in record.levels],
        "undecided": [_fields(pattern) for pattern in record.undecided],
        "occurrence_limit": limit,
    }
    yield "{\n" + "".join(
        f"{json.dumps(key)}: {json.dumps(value)},\n" for key, value in head.items()
    )
    yield '"patterns": ['
    for at, (pattern, found) in enumerate(result._found(limit)):
        entry = json.dumps({**_fields(pattern), "occurrences": found}, default=_plain_id)
        yield f"{',' if at else ''}\n{entry}"
    yield "\n]}\n"


def _fields(p: Pattern) -> dict[str, Any]:
    return {
        "labels": p.labels,
        "edges": p.edges,
        "support": p.support,
        "is_lower_bound": p.is_lower_bound,
    }


def _plain_id(vertex: Any) -> Any:
    return int(vertex) if isinstance(vertex, numbers.Integral) else str(vertex)


def _occurrence_limit(result: Result) -> int | None:
    """How many occurrences of each pattern the file can hold; None for all."""
    finder = result._record.finder
    if not isinstance(finder, GraphFinder):
        return finder.limit if isinstance(finder, _Stored) else 0
    share = MOST_IDS // max(1, sum(size * count for size, count in result._sizes().items()))
    if share >= finder.graph.num_vertices // 2:
        return None
    # No support is below the number of disjoint occurrences, unless its count was cut short.
    is_bounded = finder.metric in DISJOINT or not result.settings.get("early_stop", True)
    if share and is_bounded and sum(p.size * (p.support or 0) for p in result) <= MOST_IDS:
        return None
    return share


class _Stored:
    """The occurrences that a file holds."""

    def __init__(self, found: dict[Any, list[Occurrence]], limit: int | None) -> None:
        self.found, self.limit = found, limit

    def find(self, patterns: Sequence[Pattern], limit: int | None) -> list[list[Occurrence]]:
        stored = [self.found[pattern.labels, pattern.edges] for pattern in patterns]
        wants_more = self.limit is not None and (limit is None or limit > self.limit)
        if wants_more and any(len(found) == self.limit for found in stored):
            raise FlexisError(
                f"the file keeps only {self.limit} occurrences of each pattern: "
                "for more, use flexis.load(path, graph=graph)"
            )
        return [found[:limit] for found in stored]


def load_saved(path: Path, graph: Any, directed: bool | None) -> Result:
    """`flexis.load`."""
    text = decoded(*unpacked(path), None, [])
    graph = None if graph is None else as_graph(graph)
    if not text.data.strip():
        raise FlexisError(f"{text.origin} is empty")
    if not text.data.lstrip().startswith((b"{", b"[")):
        return load_lg(text, graph, directed)
    try:
        return _load_json(json.loads(text.data), graph)
    except json.JSONDecodeError as error:
        raise at_line(text.origin, error.lineno, f"this is not valid JSON: {error.msg}") from None
    except FlexisError as error:
        raise FlexisError(f"{text.origin}: {error}") from None
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError) as error:
        raise FlexisError(f"{text.origin} is a damaged result: {error!r}") from None


def _load_json(saved: Any, graph: Graph | None) -> Result:
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise FlexisError("this is not a flexis result")
    if saved["version"] > VERSION:
        raise FlexisError(
            f"format {saved['version']} needs a newer flexis; this one reads {VERSION}"
        )
    about, settings = dict(saved["graph"]), dict(saved["settings"])
    stored = _Stored({}, saved["occurrence_limit"])
    if graph is not None:
        found = {
            "directed": graph.directed,
            "vertices": graph.num_vertices,
            "edges": graph.num_edges,
        }
        if any(about.get(name, value) != value for name, value in found.items()):
            raise FlexisError(f"the result is of another graph: {about}")
    # Where the file holds all occurrences they are the ones to show, and to verify.
    is_whole = stored.limit is None
    finder = stored if is_whole or graph is None else GraphFinder(graph, settings.get("metric"))

    def pattern(entry: dict[str, Any]) -> Pattern:
        shape = Pattern(entry["labels"], entry["edges"], directed=about["directed"])
        if not isinstance(entry["support"], int | float | None):
            raise FlexisError(f"a support is a number, not {entry['support']!r}")
        stored.found[shape.labels, shape.edges] = list(map(_tupled, entry.get("occurrences", ())))
        return mined(
            shape.labels,
            shape.edges,
            shape.directed,
            entry["support"],
            bool(entry["is_lower_bound"]),
            finder,
        )

    record = Record(
        settings=settings,
        levels=tuple(Level(**level) for level in saved["levels"]),
        reason=saved["reason"],
        undecided=tuple(map(pattern, saved["undecided"])),
        about_graph=about,
        is_selection=saved["selection"],
        graph=graph,
        finder=finder,
    )
    return new_result(list(map(pattern, saved["patterns"])), record)


def _tupled(value: Any) -> Any:
    return tuple(map(_tupled, value)) if isinstance(value, list) else value
