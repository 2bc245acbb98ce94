"""The exact measure's last resort: HiGHS, on the packings that the core's bounds leave open."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any

from .. import _core
from .._model.errors import import_extra
from .._model.graph import NamedGraph
from .._model.labels import Code
from .._model.settings import Settings
from .limits import Watch
from .local import TICK

#: A pattern that is known to be frequent gets only this much effort towards its optimum. The
#: limits count work, not time, so that supports do not depend on the machine.
POLISH_NODES = 100
POLISH_COLUMNS = 20_000


class _Cancelled(Exception):
    """Nobody waits for the answer any more."""


def pack(
    graph: NamedGraph,
    code: Code,
    enough: float = math.inf,
    induced: bool = False,
    watch: Watch | None = None,
) -> _core.Packing:
    """Disjoint occurrences of one pattern: `enough` of them, or else as many as there can be."""
    cancel, pool = threading.Event(), ThreadPoolExecutor(1)
    try:
        future = pool.submit(_close_gap, graph, code, 0, enough, False, cancel, induced)
        while not wait([future], TICK).done:
            if watch:
                watch(0, 0, 0)
        return future.result()
    finally:
        cancel.set()
        pool.shutdown(wait=False)


def settle(
    graph: NamedGraph,
    miner: _core.Miner,
    unsettled: list[tuple[int, Code]],
    settings: Settings,
    threads: int | None,
    solved: dict[str, list[int]],
) -> Generator[None, None, None]:
    """Closes the bounds of the open stage's `unsettled` patterns, and yields about every tick.

    The occurrences that the solver finds go into `solved`, under the pattern's code as text.
    """
    need = math.ceil(miner.threshold)
    enough = need if settings.early_stop else math.inf
    # A ranking needs every optimum; a verdict does not.
    goal = (need, enough, settings.top is None)
    lanes = threads or os.cpu_count() or 1
    cancel, pool = threading.Event(), ThreadPoolExecutor(lanes)
    running: dict[Future[_core.Packing], tuple[int, Code]] = {}
    try:
        while unsettled or running:
            while unsettled and len(running) < 2 * lanes:
                number, code = unsettled.pop()
                running[pool.submit(_close_gap, graph, code, *goal, cancel)] = number, code
            for future in wait(running, TICK, FIRST_COMPLETED).done:
                packing, (number, code) = future.result(), running.pop(future)
                solved[str(code)] = packing.occurrences()
                most = packing.most if packing.least < enough else math.inf
                miner.settle(number, min(packing.least, enough), most)
            yield
    finally:
        cancel.set()
        pool.shutdown(wait=False, cancel_futures=True)


def _close_gap(
    graph: NamedGraph,
    code: Code,
    need: int,
    enough: float,
    polish: bool,
    cancel: threading.Event,
    induced: bool = False,
) -> _core.Packing:
    """Decides whether the pattern reaches `need`, and then pushes on towards `enough`."""

    def watch(*_: int) -> None:
        if cancel.is_set():
            raise _Cancelled

    packing = _core.Asker(graph.native, induced, 1, watch).pack(code, need, enough)
    program = packing.program()
    if program is None:
        return packing
    if packing.least < need <= packing.most:
        _solve(packing, program, need, need, None, cancel)
    goal = min(enough, packing.most)
    if need <= packing.least < goal and not (polish and len(program[3]) > POLISH_COLUMNS):
        _solve(packing, program, packing.least + 1, goal, POLISH_NODES if polish else None, cancel)
    return packing


def _solve(
    packing: _core.Packing,
    program: tuple[Any, ...],
    lowest: int,
    highest: float,
    nodes: int | None,
    cancel: threading.Event,
) -> None:
    """Looks for the most occurrences from `lowest` to `highest`, and updates `packing`."""
    import numpy as np

    highspy = import_extra("highspy", "exact", 'metric="exact"')
    bodies, capacities, height, starts, rows, values = program
    columns = len(starts) - 1
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = columns, height
    model.sense_ = highspy.ObjSense.kMaximize
    model.col_cost_ = (np.arange(columns) < bodies).astype(float)
    model.col_lower_, model.col_upper_ = np.zeros(columns), np.ones(columns)
    model.row_lower_ = np.where(np.arange(height) < capacities, -np.inf, 0)
    model.row_upper_ = (np.arange(height) < capacities).astype(float)
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = starts, rows, values
    model.integrality_ = [highspy.HighsVarType.kInteger] * columns

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("objective_target", highest - 0.5)
    if nodes is not None:
        solver.setOptionValue("mip_max_nodes", nodes)
    solver.passModel(model)
    solver.addRow(lowest, np.inf, bodies, np.arange(bodies, dtype=np.int32), np.ones(bodies))
    for moment in (solver.cbMipInterrupt, solver.cbSimplexInterrupt):
        moment.subscribe(lambda event: event.interrupt(cancel.is_set()))
    solver.run()
    if cancel.is_set():
        raise _Cancelled

    if solver.getSolution().value_valid:
        packing.offer(np.asarray(solver.getSolution().col_value) > 0.5)
    status = solver.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        packing.most = lowest - 1
    elif status == highspy.HighsModelStatus.kOptimal:
        packing.most = min(packing.most, round(solver.getInfo().objective_function_value))
