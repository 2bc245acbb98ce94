"""`flexis.count` and `flexis.find`, and the occurrences of mined patterns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from . import _core, _memory
from ._errors import FlexisError, option, whole_number
from ._graph import Graph
from ._labels import Code
from ._pattern import Occurrence, Pattern
from ._read import as_graph
from ._settings import DISJOINT, HUGE, as_in_graph, check_metric

#: How many times more memory occurrences take as Python tuples than in the core.
_TUPLE_COST = 16


def count(graph: Any, pattern: Pattern | str, *, metric: str = "independent") -> float:
    """The support of `pattern` in `graph`, as `mine` would count it.

    It is an integer, but for the fraction score. `pattern` may be in the text form.
    """
    check_metric(metric)
    graph = as_graph(graph)
    code = _code(graph, as_pattern(graph, pattern))
    if code is None:
        return 0.0 if metric == "fractional" else 0
    if metric != "exact":
        support = graph._native.support(code, metric)
        return support if metric == "fractional" else int(support)
    from ._exact import pack

    packing = pack(graph, code)
    if packing.least < packing.most:
        raise FlexisError(
            "this pattern has too many occurrences for the exact solver; "
            f"its support lies from {packing.least:,} to {packing.most:,}"
        )
    return packing.least


def find(
    graph: Any, pattern: Pattern | str, *, disjoint: bool = True, limit: int | None = None
) -> list[Occurrence]:
    """Occurrences of `pattern`, as tuples of vertex ids aligned with its labels.

    They are the disjoint set that `independent` counts, or with `disjoint=False` each matching
    subgraph once. `pattern` may be in the text form.
    """
    most = HUGE if limit is None else whole_number("limit", limit, 0)
    graph = as_graph(graph)
    return _search(graph, [(as_pattern(graph, pattern), most)], bool(disjoint))[0]


class GraphFinder:
    """Finds the occurrences of mined patterns again, in their graph."""

    def __init__(self, graph: Graph, metric: str | None) -> None:
        self.graph, self.metric = graph, metric
        #: The occurrences that a solver has found, which would be slow to find again.
        self.solved: dict[str, list[int]] = {}

    def find(self, patterns: Sequence[Pattern], limit: int | None) -> list[list[Occurrence]]:
        """At most `limit` of the disjoint occurrences of each pattern."""
        counted = [int(p.support or 0) if self.metric in DISJOINT else HUGE for p in patterns]
        limits = [most if limit is None else min(most, limit) for most in counted]
        greedy = _search(self.graph, list(zip(patterns, limits, strict=True)), True)
        if self.metric != "exact":
            return greedy
        return [
            found if len(found) == most else self._packed(pattern, most)
            for pattern, found, most in zip(patterns, greedy, limits, strict=True)
        ]

    def _packed(self, pattern: Pattern, wanted: int) -> list[Occurrence]:
        """More disjoint occurrences than the greedy set has."""
        from ._exact import pack

        code = _code(self.graph, pattern)
        flat = code and (self.solved.get(str(code)) or pack(self.graph, code, wanted).occurrences())
        return _named(self.graph, flat or [], pattern.size)[:wanted]


def as_pattern(graph: Graph, pattern: Pattern | str) -> Pattern:
    """`pattern`, parsed if it is text, and of the same kind as `graph`."""
    if isinstance(pattern, str):
        typed = Pattern.parse(pattern)
        labels = [as_in_graph(label, graph._vertex_label_numbers) for label in typed.labels]
        edges = [(u, v, as_in_graph(x, graph._edge_label_numbers)) for u, v, x in typed.edges]
        pattern = Pattern(labels, edges, directed=typed.directed)
    if not isinstance(pattern, Pattern):
        raise FlexisError(f"expected a flexis.Pattern or its text form, not {pattern!r}")
    if pattern.directed and not graph.directed:
        raise FlexisError(
            "the graph is undirected but the pattern is directed: "
            "make it with directed=False, or write its edges as -- or -[label]-"
        )
    if graph.directed and not pattern.directed:
        raise FlexisError(
            "the graph is directed but the pattern is undirected: give its edges arrows, "
            "or read the graph with directed=False (--undirected)"
        )
    return pattern


def _code(graph: Graph, pattern: Pattern) -> Code | None:
    """The pattern in the graph's numbers; None if the graph lacks one of its labels."""
    try:
        return pattern._code(graph._vertex_label_numbers, graph._edge_label_numbers)
    except KeyError:
        return None


def _search(
    graph: Graph, wanted: list[tuple[Pattern, int]], disjoint: bool
) -> list[list[Occurrence]]:
    codes = [(_code(graph, pattern), min(limit, HUGE)) for pattern, limit in wanted]
    before = _core.memory_in_use()[0]
    room = math.inf if disjoint else min(_memory.allowance(), _memory.address_space()) - before

    def watch() -> None:
        if not disjoint and (_core.memory_in_use()[0] - before) * _TUPLE_COST > room:
            raise FlexisError(f"the occurrences would not fit in memory: set {option('limit')}")

    found = iter(graph._native.find([(c, n) for c, n in codes if c], disjoint, watch))
    return [
        _named(graph, next(found), pattern.size) if code else []
        for (pattern, _), (code, _) in zip(wanted, codes, strict=True)
    ]


def _named(graph: Graph, flat: list[int], size: int) -> list[Occurrence]:
    return list(zip(*[map(graph._ids.__getitem__, flat)] * size, strict=True))
