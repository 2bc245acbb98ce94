"""Questions to a graph about given patterns: their support and their occurrences."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Any

from .. import _core
from .._model import memory
from .._model.columns import Columns, Figures
from .._model.errors import FlexisError, TimeLimitError, option
from .._model.graph import NamedGraph
from .._model.labels import Code
from .._model.records import Members, RowFinder
from .._model.settings import DISJOINT, HUGE
from .._model.shapes import Occurrence, Shape
from .limits import LimitReached, Limits, Watch
from .progress import Progress

#: How many times more memory occurrences take as Python tuples than in the core.
_TUPLE_COST = 16
#: The most vertices, and the most patterns, of a census that races with one count.
_RACED, _RACED_PATTERNS = 6, 10**6

#: Places in a pattern, each with the number of the vertex that must be there.
Pins = Sequence[tuple[int, int]]


@contextmanager
def watched(limits: Limits, wanted: bool | None = None) -> Iterator[Watch]:
    """The watch on one question. It has no partial answer, so a limit is an error."""
    try:
        with closing(Progress(wanted)) as progress:
            yield limits.watch(progress, "counting", 0)
    except LimitReached as limit:
        kind = TimeLimitError if limit.limit == "time_limit" else FlexisError
        remedy = f"raise {option('time_limit')}, or " * (kind is TimeLimitError)
        raise kind(f"no answer within {limit.cause}: {remedy}try a smaller pattern") from None


def support(
    graph: NamedGraph, pattern: Shape, metric: str, induced: bool, watch: Watch, at: Pins = ()
) -> float:
    """The support of `pattern`, as mining would count it, or its total."""
    if metric == "fractional" and ... in pattern.labels:
        raise FlexisError(
            "the fraction score weighs an image by its neighbours' labels, so no vertex can be *: "
            f"name the label, or use {option('metric', 'mni')}"
        )
    if metric == "graphs":
        graph.need_collection(option("metric", metric))
    code = graph.code(pattern)
    if code is None:
        return 0.0 if metric == "fractional" else 0
    if metric == "total" and induced and not at and _is_in_a_census(code):
        return _soonest_total(graph, code, watch)
    queries = _core.Queries(graph.native, induced, None, watch, at)
    if at and metric != "total":
        return len(queries.find([(code, HUGE)], "disjoint")[0]) // pattern.size
    if metric == "total":
        return queries.total(code)
    if metric != "exact":
        support = queries.support(code, metric)
        return support if metric == "fractional" else int(support)
    from .exact import optimum

    packing = optimum(graph, code, induced, watch)
    if packing.least < packing.most:
        raise FlexisError(
            "this pattern has too many occurrences for the exact solver; "
            f"its support lies from {packing.least:,} to {packing.most:,}"
        )
    return packing.least


def _is_in_a_census(code: Code) -> bool:
    return len(code[0]) <= _RACED and _core.ANY not in (*code[0], *(edge[2] for edge in code[1]))


class _Outrun(Exception):
    """The other way to count has ended first."""


def _soonest_total(graph: NamedGraph, code: Code, watch: Watch) -> int:
    """An induced total. A rare pattern is best sought, and a common one best taken from a census,
    which counts in bulk. So if the search is not over at once, the two race."""
    from threading import Thread

    totals, is_over = list[int](), False

    def watch_census(_finished: int, _tasks: int, patterns: int) -> None:
        if is_over or patterns > _RACED_PATTERNS:
            raise _Outrun

    def take_census() -> None:
        with suppress(_Outrun):
            totals.append(
                _core.Queries(graph.native, True, None, watch_census).total_by_census(code)
            )

    def watch_search(*meter: int) -> None:
        watch(*meter)
        if totals:
            raise _Outrun
        if rival.ident is None:
            rival.start()

    rival = Thread(target=take_census)
    try:
        return _core.Queries(graph.native, True, None, watch_search).total(code)
    except _Outrun:
        return totals[0]
    finally:
        is_over = True
        if rival.ident is not None:
            rival.join()


class GraphFinder:
    """Finds the occurrences of a result's patterns again, in their graph."""

    limit = None

    def __init__(
        self,
        graph: NamedGraph,
        settings: Mapping[str, Any],
        solved: dict[str, list[int]] | None = None,
    ) -> None:
        self.graph, self._settings = graph, settings
        #: The occurrences that a solver has found, which would be slow to find again.
        self.solved = solved or {}
        self.packings = _core.KnownPackings()

    def find(self, patterns: Sequence[Shape], limit: int | None) -> list[list[Occurrence]]:
        """At most `limit` of the disjoint occurrences of each pattern."""
        metric, induced = self._settings.get("metric"), bool(self._settings.get("induced"))
        limits = self._limits(patterns, limit)
        wanted = list(zip(patterns, limits, strict=True))
        greedy = search(self.graph, wanted, self._which(), induced)
        if metric != "exact":
            return greedy
        return [
            found if len(found) == most else self._packed(pattern, most)
            for pattern, found, most in zip(patterns, greedy, limits, strict=True)
        ]

    def graphs(self, patterns: Sequence[Shape], limit: int | None) -> list[list[Hashable]]:
        """The ids of at most `limit` of the graphs that contain each pattern."""
        self.graph.need_collection("a pattern's graphs()")
        ids, induced = self.graph.graph_ids, bool(self._settings.get("induced"))
        rows = containment(self.graph, patterns, induced, None, None)
        return [list(map(ids.__getitem__, row.nonzero()[0][:limit].tolist())) for row in rows]

    def members(self) -> Members:
        """Each graph of the collection, with the ids of its vertices."""
        return list(zip(self.graph.graph_ids, self.graph.members(), strict=True))

    def _which(self) -> str:
        if self._settings.get("metric") == "graphs":
            return "per graph"
        return "rarest" if self._settings.get("search") == "motifs" else "disjoint"

    def in_bulk(self, patterns: Columns, limit: int | None) -> RowFinder | None:
        """The same for ranges of rows, unless they are of another graph or need a solver."""
        metric, induced = self._settings.get("metric"), bool(self._settings.get("induced"))
        if metric == "exact" or patterns.vertex_labels is not self.graph.vertex_labels:
            return None
        limits = self._limits(patterns.classes, limit)
        queries = _core.Queries(self.graph.native, induced, None, None)
        return lambda rows: queries.find_rows(patterns.native, rows, limits, self._which())

    def _limits(self, patterns: Sequence[Shape | Figures], limit: int | None) -> list[int]:
        """How many occurrences of each are sought: no more than were counted."""
        is_counted = self._settings.get("metric") in DISJOINT
        counted = (int(p.support or 0) if is_counted else HUGE for p in patterns)
        return [most if limit is None else min(most, limit) for most in counted]

    def _packed(self, pattern: Shape, wanted: int) -> list[Occurrence]:
        """More disjoint occurrences than the greedy set has."""
        from .exact import reach

        if not (code := self.graph.code(pattern)):
            return []
        # A resumed run may know a higher support than its own solver has reached.
        if len(flat := self.solved.get(str(code), [])) < wanted * pattern.size:
            flat = reach(self.graph, code, wanted, self.packings).occurrences()
        return self.graph.occurrences(flat, pattern.size)[:wanted]


def containment(
    graph: NamedGraph,
    patterns: Sequence[Shape],
    induced: bool,
    threads: int | None,
    watch: Watch | None,
) -> Any:
    """An array with a row for each pattern: 1 for each graph of a collection that has it, or 0."""
    import numpy as np

    codes, graphs = list(map(graph.code, patterns)), len(graph.graph_ids)
    sets = _core.Queries(graph.native, induced, threads, watch).graphs(list(filter(None, codes)))
    rows = np.zeros((len(codes), -(-graphs // 64) * 8), np.uint8)
    rows[[code is not None for code in codes]] = np.frombuffer(sets, np.uint8).reshape(
        -1, rows.shape[1]
    )
    return np.unpackbits(rows, axis=1, count=graphs, bitorder="little")


def search(
    graph: NamedGraph,
    wanted: list[tuple[Shape, int]],
    which: str,
    induced: bool,
    watch: Watch | None = None,
    at: Pins = (),
) -> list[list[Occurrence]]:
    """The occurrences of each pattern, up to its limit: "all", "disjoint", "rarest" (the disjoint
    ones, the least likely first), or one "per graph"."""
    disjoint = which != "all"
    codes = [(graph.code(pattern), min(limit, HUGE)) for pattern, limit in wanted]
    before = _core.memory_in_use()[0]
    room = math.inf if disjoint else min(memory.allowance(), memory.address_space()) - before

    def watch_memory(*meter: int) -> None:
        if watch:
            watch(*meter)
        if not disjoint and (_core.memory_in_use()[0] - before) * _TUPLE_COST > room:
            raise FlexisError(f"the occurrences would not fit in memory: set {option('limit')}")

    queries = _core.Queries(graph.native, induced, 1 if len(codes) == 1 else None, watch_memory, at)
    known = [(code, most) for code, most in codes if code]
    found = iter(queries.find(known, which))
    named: list[list[Occurrence]] = [[] for _ in wanted]
    for (pattern, _), (code, _), own in zip(wanted, codes, named, strict=True):
        flat, step = next(found) if code else [], pattern.size << 16
        for start in range(0, len(flat), step):
            own += graph.occurrences(flat[start : start + step], pattern.size)
            if watch and start:
                watch(0, 0, 0)
    return named
