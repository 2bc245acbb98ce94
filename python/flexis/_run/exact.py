"""One pattern under the exact measure: the core's bounds, then HiGHS on what they leave open."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from contextlib import closing
from typing import NamedTuple

from .. import _core
from .._model.graph import NamedGraph
from .._model.labels import Code
from .._model.settings import UTMOST
from .limits import Watch
from .solvers import Solvers


class Effort(NamedTuple):
    """What one pattern may take."""

    #: What the core may take, by `src/measures/exact/effort.rs`.
    level: int = UTMOST
    #: The solver's limits for each open part.
    seconds: float = math.inf
    nodes: int = 2**31 - 1
    columns: float = math.inf


#: The levels that need no solver: the greedy count, two for promising candidates, one for all.
GREEDY, QUICK, THOROUGH, CHEAP = range(4)
#: Growing efforts for what those leave. What the solver gets grows as the core's work does.
ROUNDS = [*(Effort(n, 4.0 ** (n - 5), columns=16 * 4**n) for n in range(4, 12)), Effort()]
#: What a frequent pattern gets towards its optimum. It counts work, not time, so that supports do
#: not depend on the machine.
POLISH = Effort(4, nodes=100, columns=20_000)


class Goal(NamedTuple):
    """A support below `need` is of no interest, and neither is one above `enough`."""

    need: int
    enough: float


def optimum(graph: NamedGraph, code: Code, induced: bool, watch: Watch) -> _core.Packing:
    """As many disjoint occurrences of one pattern as there can be."""

    def work(solvers: Solvers) -> _core.Packing:
        return close_gap(solvers, graph, code, Goal(0, math.inf), Effort(), induced=induced)

    return _in_a_lane(work, watch)


def reach(graph: NamedGraph, code: Code, wanted: int, known: _core.KnownPackings) -> _core.Packing:
    """The `wanted` disjoint occurrences of a pattern, which a run has shown to be there."""
    # The first attempt reuses nothing, so that what it finds does not depend on the run's threads.
    queries = _core.Queries(graph.native, False, 1, None)
    if (packing := queries.pack(code, wanted, wanted, CHEAP, None)).least >= wanted:
        return packing

    def work(solvers: Solvers) -> _core.Packing:
        for effort in ROUNDS:
            packing = close_gap(solvers, graph, code, Goal(wanted, wanted), effort, known)
            if packing.least >= min(wanted, packing.most):
                break
        return packing

    return _in_a_lane(work, None)


def _in_a_lane(work: Callable[[Solvers], _core.Packing], watch: Watch | None) -> _core.Packing:
    """Does `work` on a thread of its own, so that this one can answer signals and limits."""
    with closing(Solvers(1)) as solvers:
        outcomes = solvers.each(work, [solvers])
        while not (done := next(outcomes)):
            if watch:
                watch(0, 0, 0)
        return done[0][1]


def settle_stage(
    solvers: Solvers, graph: NamedGraph, miner: _core.Miner, solved: dict[str, list[int]]
) -> Generator[None, None, None]:
    """Finds the optimum of each pattern of the open stage, as a ranking needs, and yields often.

    The occurrences that it finds go into `solved`, under the pattern's code as text.
    """
    goal = Goal(math.ceil(miner.threshold), math.inf)

    def work(task: tuple[int, Code]) -> _core.Packing:
        return close_gap(solvers, graph, task[1], goal, Effort())

    for done in solvers.each(work, miner.unsettled()):
        for (number, code), packing in done:
            solved[str(code)] = packing.occurrences()
            miner.settle(number, packing.least, packing.most)
        yield


def close_gap(
    solvers: Solvers,
    graph: NamedGraph,
    code: Code,
    goal: Goal,
    effort: Effort,
    known: _core.KnownPackings | None = None,
    induced: bool = False,
) -> _core.Packing:
    """Narrows a pattern's bounds until the goal is met, or the effort is spent."""
    queries = _core.Queries(graph.native, induced, 1, solvers.check)
    packing = queries.pack(code, *goal, effort.level, known)
    limits = {"time_limit": effort.seconds, "mip_max_nodes": effort.nodes}
    for part, (held, lowest, most) in enumerate(packing.parts()):
        if packing.most < goal.need or packing.least >= min(goal.enough, packing.most):
            break
        program = _, _, _, column_starts, _, _ = packing.program(part)
        if len(column_starts) <= effort.columns:
            highest = max(lowest, int(min(most, held + goal.enough - packing.least)))
            packing.offer(part, *solvers.solve(program, lowest, highest, most, limits))
    return packing
