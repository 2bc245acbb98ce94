"""One pattern under the exact measure: the core's bounds, then HiGHS on what they leave open."""

from __future__ import annotations

import math
from collections.abc import Generator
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

    #: The core's work is four times as much at each level.
    level: int = UTMOST
    #: The solver's limits for each open part.
    seconds: float = math.inf
    nodes: int = 2**31 - 1
    columns: float = math.inf


#: Growing efforts. What the solver gets grows as the core's work does.
ROUNDS = [*(Effort(n, 4.0 ** (n - 3), columns=250 * 4**n) for n in range(1, 10)), Effort()]


class Goal(NamedTuple):
    """A support below `need` is of no interest, and neither is one above `enough`."""

    need: int
    enough: float


def pack(
    graph: NamedGraph,
    code: Code,
    enough: float = math.inf,
    induced: bool = False,
    watch: Watch | None = None,
) -> _core.Packing:
    """Disjoint occurrences of one pattern: `enough` of them, or else as many as there can be."""
    with closing(Solvers(1)) as solvers:

        def work(goal: Goal) -> _core.Packing:
            # A number that a run has reached is soonest reached again by the same rounds.
            for effort in ROUNDS if goal.need else ROUNDS[-1:]:
                packing = close_gap(solvers, graph, code, goal, effort, induced)
                if packing.least >= min(enough, packing.most):
                    break
            return packing

        outcomes = solvers.each(work, [Goal(int(enough) if enough < math.inf else 0, enough)])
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
    induced: bool = False,
) -> _core.Packing:
    """Narrows a pattern's bounds until the goal is met, or the effort is spent."""
    packing = _core.Queries(graph.native, induced, 1, solvers.check).pack(code, *goal, effort.level)
    limits = {"time_limit": effort.seconds, "mip_max_nodes": effort.nodes}
    for part, (held, lowest, most) in enumerate(packing.parts()):
        if packing.most < goal.need or packing.least >= min(goal.enough, packing.most):
            break
        program = _, _, _, column_starts, _, _ = packing.program(part)
        if len(column_starts) <= effort.columns:
            highest = max(lowest, int(min(most, held + goal.enough - packing.least)))
            packing.offer(part, *solvers.solve(program, lowest, highest, most, limits))
    return packing
