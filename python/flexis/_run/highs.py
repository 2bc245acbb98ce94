"""HiGHS as a program: it solves the packings that come on standard input, one after another.

It runs in a process of its own because only a process can be stopped at any moment. It ends when
its input does, so it never outlives its parent. It imports nothing of flexis.
"""

from __future__ import annotations

import os
import pickle
import queue
import sys
import threading
from typing import Any


def solve(
    program: tuple[Any, ...], lowest: int, highest: int, most: int, limits: dict[str, float]
) -> tuple[Any, int]:
    """The columns of the most occurrences from `lowest` to `highest`, and a bound up to `most`."""
    import highspy
    import numpy as np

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
    # The core has reduced the problem already, and presolving it again costs more than it saves.
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "presolve": "off"}
    for name, value in {**options, "objective_target": highest - 0.5, **limits}.items():
        solver.setOptionValue(name, value)
    solver.passModel(model)
    solver.addRow(lowest, np.inf, bodies, np.arange(bodies, dtype=np.int32), np.ones(bodies))
    solver.run()

    solution, status = solver.getSolution(), solver.getModelStatus()
    chosen = np.asarray(solution.col_value if solution.value_valid else []) > 0.5
    if status == highspy.HighsModelStatus.kInfeasible:
        return chosen, lowest - 1
    if status == highspy.HighsModelStatus.kOptimal:
        return chosen, round(solver.getInfo().objective_function_value)
    return chosen, most


def _listen(requests: queue.SimpleQueue[Any]) -> None:
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve() -> None:
    sys.path[:] = sys.argv[1:]
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Nothing that HiGHS prints may pass for an answer.
    import numpy  # noqa: F401  (two threads must not import it at once)

    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[requests], daemon=True).start()
    while True:
        pickle.dump(solve(*requests.get()), answers)
        answers.flush()


if __name__ == "__main__":
    try:
        _serve()
    finally:
        os._exit(1)
