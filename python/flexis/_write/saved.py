"""A result in the versioned JSON format, which `docs/results.md` describes."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from itertools import starmap
from typing import Any

from .. import _core
from .._model.columns import Columns, Figures
from .._model.records import JSON_FORMAT, JSON_VERSION, JSON_WILDCARD, Findings, RowFinder, json_id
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
        "levels": [level._asdict() for level in result.levels],
        "undecided": [_fields(pattern) for pattern in result.undecided],
        "coverage": result.coverage,
        "occurrence_limit": limit,
    }
    if result.is_by_graph and result.finder:
        head["graphs"] = [json_id((graph, tuple(own))) for graph, own in result.finder.members()]
    yield "{\n" + "".join(
        f"{json.dumps(key)}: {json.dumps(value)},\n" for key, value in head.items()
    )
    yield '"patterns": ['
    patterns, finder = result.patterns, result.finder
    find = finder and isinstance(patterns, Columns) and finder.in_bulk(patterns, limit)
    if find and isinstance(patterns, Columns) and result.graph:
        yield from _entries_in_bulk(patterns, find, result.graph.ids)
    else:
        yield from _entries(result, limit)
    yield "\n]}\n"


def _entries_in_bulk(patterns: Columns, find: RowFinder, ids: Sequence[Hashable]) -> Iterator[str]:
    """The core joins the pieces, each of which is spelt once."""
    labels = (list(map(json.dumps, own)) for own in (patterns.vertex_labels, patterns.edge_labels))
    classes = [json.dumps(_figures(own))[1:-1] for own in patterns.classes]
    writer = _core.Writer(patterns.native, next(labels), next(labels), classes)
    names = cache(lambda v: json.dumps(json_id(ids[v])))
    for rows in patterns.steps():
        found = find(rows)
        yield writer.json(rows[0], found, {vertex: names(vertex) for vertex in found.vertices()})


def _entries(result: Findings, limit: int | None) -> Iterator[str]:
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


def _fields(pattern: Shape) -> dict[str, Any]:
    fields = {"labels": pattern.labels, "edges": pattern.edges, **_figures(pattern)}
    return fields | {"contrast": pattern.contrast._asdict()} if pattern.contrast else fields


def _figures(pattern: Shape | Figures) -> dict[str, Any]:
    fields: dict[str, Any] = {"support": pattern.support, "is_lower_bound": pattern.is_lower_bound}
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
    patterns = result.patterns
    counts = patterns.counted() if isinstance(patterns, Columns) else ((p, 1) for p in patterns)
    if share and is_bounded and sum(n * p.size * (p.support or 0) for p, n in counts) <= MOST_IDS:
        return None
    return share
