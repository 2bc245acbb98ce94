"""Questions to a graph about given patterns: their support and their occurrences."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .. import _core
from .._model import memory
from .._model.errors import FlexisError, option
from .._model.graph import NamedGraph
from .._model.settings import DISJOINT, HUGE
from .._model.shapes import Occurrence, Shape

#: How many times more memory occurrences take as Python tuples than in the core.
_TUPLE_COST = 16


def support(graph: NamedGraph, pattern: Shape, metric: str) -> float:
    """The support of `pattern`, as mining would count it."""
    code = graph.code(pattern)
    if code is None:
        return 0.0 if metric == "fractional" else 0
    if metric != "exact":
        support = graph.native.support(code, metric)
        return support if metric == "fractional" else int(support)
    from .exact import pack

    packing = pack(graph, code)
    if packing.least < packing.most:
        raise FlexisError(
            "this pattern has too many occurrences for the exact solver; "
            f"its support lies from {packing.least:,} to {packing.most:,}"
        )
    return packing.least


class GraphFinder:
    """Finds the occurrences of mined patterns again, in their graph."""

    limit = None

    def __init__(
        self, graph: NamedGraph, metric: str | None, solved: dict[str, list[int]] | None = None
    ) -> None:
        self.graph, self.metric = graph, metric
        #: The occurrences that a solver has found, which would be slow to find again.
        self.solved = solved or {}

    def find(self, patterns: Sequence[Shape], limit: int | None) -> list[list[Occurrence]]:
        """At most `limit` of the disjoint occurrences of each pattern."""
        counted = [int(p.support or 0) if self.metric in DISJOINT else HUGE for p in patterns]
        limits = [most if limit is None else min(most, limit) for most in counted]
        greedy = search(self.graph, list(zip(patterns, limits, strict=True)), True)
        if self.metric != "exact":
            return greedy
        return [
            found if len(found) == most else self._packed(pattern, most)
            for pattern, found, most in zip(patterns, greedy, limits, strict=True)
        ]

    def _packed(self, pattern: Shape, wanted: int) -> list[Occurrence]:
        """More disjoint occurrences than the greedy set has."""
        from .exact import pack

        code = self.graph.code(pattern)
        flat = code and (self.solved.get(str(code)) or pack(self.graph, code, wanted).occurrences())
        return self.graph.occurrences(flat or [], pattern.size)[:wanted]


def search(
    graph: NamedGraph, wanted: list[tuple[Shape, int]], disjoint: bool
) -> list[list[Occurrence]]:
    """At most so many occurrences of each pattern."""
    codes = [(graph.code(pattern), min(limit, HUGE)) for pattern, limit in wanted]
    before = _core.memory_in_use()[0]
    room = math.inf if disjoint else min(memory.allowance(), memory.address_space()) - before

    def watch() -> None:
        if not disjoint and (_core.memory_in_use()[0] - before) * _TUPLE_COST > room:
            raise FlexisError(f"the occurrences would not fit in memory: set {option('limit')}")

    found = iter(graph.native.find([(c, n) for c, n in codes if c], disjoint, watch))
    return [
        graph.occurrences(next(found), pattern.size) if code else []
        for (pattern, _), (code, _) in zip(wanted, codes, strict=True)
    ]
