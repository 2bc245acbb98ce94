"""A result in the versioned JSON format, which `docs/results.md` describes."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import asdict
from itertools import starmap
from typing import Any

from .. import _core
from .._model.records import JSON_FORMAT, JSON_VERSION, JSON_WILDCARD, Findings, json_id
from .._model.settings import DISJOINT
from .._model.shapes import VERDICT, Occurrence, Shape

#: The most vertex ids in one file. Past it, each pattern keeps an equal number of occurrences.
MOST_IDS = 5_000_000


def dump(result: Findings) -> Iterator[str]:
    """The pieces of the JSON text, with one pattern a line."""
    limit = _occurrence_limit(result.unfolded())
    head = {
        "format": JSON_FORMAT,
        "version": JSON_VERSION,
        "flexis": _core.VERSION,
        "graph": result.about_graph,
        "settings": result.settings,
        "complete": result.complete,
        "reason": result.reason,
        "selection": result.is_selection,
        "levels": [asdict(level) for level in result.levels],
        "undecided": [_fields(pattern) for pattern in result.undecided],
        "coverage": result.coverage,
        "occurrence_limit": limit,
    }
    yield "{\n" + "".join(
        f"{json.dumps(key)}: {json.dumps(value)},\n" for key, value in head.items()
    )
    yield '"patterns": ['
    is_plain = not result.graph or set(map(type, result.graph.ids)) <= {int, str}

    def entry(pattern: Shape, found: list[Occurrence]) -> dict[str, Any]:
        fields = {
            **_fields(pattern),
            "occurrences": found if is_plain else list(map(json_id, found)),
        }
        if pattern.chance and pattern.chance.explains:
            folded = result.select(pattern.chance.explains).with_occurrences(limit)
            fields["explains"] = list(starmap(entry, folded))
        return fields

    encode = json.JSONEncoder(default=lambda _: JSON_WILDCARD).encode
    for at, found in enumerate(result.with_occurrences(limit)):
        yield f"{',' if at else ''}\n{encode(entry(*found))}"
    yield "\n]}\n"


def _fields(pattern: Shape) -> dict[str, Any]:
    fields = {n: getattr(pattern, n) for n in ("labels", "edges", "support", "is_lower_bound")}
    if pattern.upper_bound is not None:
        fields["upper_bound"] = pattern.upper_bound
    if pattern.chance:
        fields |= dict(zip((*VERDICT, "shuffles"), pattern.chance[:5], strict=True))
        if evidence := pattern.chance.evidence:
            fields["evidence"] = {**evidence._asdict(), "shuffles": pattern.chance.evidence_counts}
    return fields


def _occurrence_limit(result: Findings) -> int | None:
    """How many occurrences of each pattern the file can hold; None for all."""
    finder = result.finder
    if finder is None or finder.graph is None:
        return finder.limit if finder else 0
    share = MOST_IDS // max(1, sum(size * count for size, count in result.sizes().items()))
    if share >= finder.graph.native.num_vertices // 2:
        return None
    # No support is below the number of disjoint occurrences, unless its count was cut short.
    is_bounded = result.settings.get("metric") in DISJOINT or not result.settings.get(
        "early_stop", True
    )
    if share and is_bounded and sum(p.size * (p.support or 0) for p in result.patterns) <= MOST_IDS:
        return None
    return share
