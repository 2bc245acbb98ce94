"""An exact run that can stop at any time, and then has all that is cheap to know.

The first pass of the level loop takes what the greedy count proves. The doubtful candidates are
then decided in rounds of growing effort, the likeliest first: by the core alone, and at last with a
solver. Each further pass grows those that proved frequent. Optima come last.
"""

from __future__ import annotations

import math
import time
from contextlib import closing

from .. import _core
from .._model.errors import option
from .._model.labels import Code
from .._model.plain import counted
from .._model.settings import HUGE, UTMOST
from .checkpoint import CheckpointFile
from .exact import CHEAP, GREEDY, POLISH, QUICK, ROUNDS, THOROUGH, Effort, Goal, close_gap
from .levels import Stage, Watcher, next_stage
from .limits import LimitReached
from .progress import Progress
from .run import Pass, Run
from .solvers import Solvers
from .watchers import Spent

#: After this many seconds with a solver, a run says that only stubborn candidates are left.
STUBBORN = 3.0
#: The candidates that are attempted between two looks at the checkpoint.
BATCH = 2048

Task = tuple[int, Code, int]


class Rounds(Pass, Watcher):
    """An exact run with a threshold."""

    def __init__(self, run: Run) -> None:
        super().__init__(run._replace(checkpoint_path=None), GREEDY)
        self._need = int(min(run.threshold(2), HUGE))
        self._verdicts = _core.Verdicts(self._need, b"")
        #: The least size at which a pattern may be missing, apart from the undecided ones.
        self._unexplored = 2
        self._spent: Spent = {}
        self._file, self._stubborn_since = None, math.inf
        if run.checkpoint_path is not None:
            self._file = CheckpointFile(run.checkpoint_path, run.graph, run.settings)
            self._restore(self._file)

    def _restore(self, file: CheckpointFile) -> None:
        with file.reading() as saved:
            if saved and saved.version == 2:
                self._verdicts = _core.Verdicts(self._need, *saved.blocks)
            elif saved:
                # Format 1 holds one pass. Its patterns become verdicts.
                *frequent_sets, progress = saved.blocks
                for frequent_set in frequent_sets:
                    self.miner.load_frequent_set(frequent_set, False)
                if progress and (stage := next_stage(self.miner)):
                    self.miner.open(*stage, self._need)
                    self.miner.load_progress(progress)
                self._verdicts.learn(self.miner, GREEDY)

    def _work(self, progress: Progress) -> None:
        self._pass(GREEDY, progress)
        for level, then in ((QUICK, QUICK), (THOROUGH, QUICK), (CHEAP, CHEAP)):
            if self.run.cluster is None:
                self._attempt(level, progress)
            elif self._verdicts.due(level)[0]:
                self._pass(level, progress)
            if self._unexplored < HUGE:
                self._pass(then, progress)
        with closing(Solvers(self.run.threads)) as solvers:
            while tasks := [task for task in self._verdicts.undecided() if task[2] < UTMOST]:
                least = min(spent for _, _, spent in tasks)
                effort = next(effort for effort in ROUNDS if effort.level > least)
                tasks = [task for task in tasks if task[2] < effort.level]
                self._round(solvers, tasks, Goal(self._need, self._need), effort, progress)
                if self._unexplored < HUGE:
                    self._pass(CHEAP, progress)
            if not self.settings.early_stop:
                since, run = time.perf_counter(), self.run
                watch = run.limits.watch(progress, "optima", 0)
                self._verdicts.prove_optima(
                    run.graph.native, min(CHEAP, POLISH.level), run.threads, watch
                )
                self._spent[max(self._spent)][2] += time.perf_counter() - since
                tasks = self._verdicts.unproven(UTMOST)
                self._round(solvers, tasks, Goal(0, math.inf), POLISH, progress)

    def _pass(self, effort: int, progress: Progress) -> None:
        """Runs the level loop, with `effort` for each candidate that has had less."""
        self.start(effort, self._verdicts.to_bytes())
        try:
            self.loop(progress, self)
        finally:
            self._verdicts.learn(self.miner, effort)
            stage = next_stage(self.miner)
            self._unexplored = stage.size if stage else HUGE
            if stage:
                self.ledger.counted(stage)
                self.ledger.closed(stage)
            for size, (*counts, seconds) in self.ledger.spent.items():
                *before, earlier = self._spent.get(size, [0] * 3)
                self._spent[size] = [*map(max, counts, before), seconds + earlier]

    def _attempt(self, level: int, progress: Progress) -> None:
        """Gives each candidate that is due for it a `level` of effort, on this machine."""
        run, (tasks, size) = self.run, self._verdicts.due(level)
        watch = run.limits.watch(progress, f"doubtful candidates, effort {level}", 0)
        for start in range(0, tasks, BATCH):
            before, since = self._unexplored, time.perf_counter()
            self._unexplored = min(before, size)  # A limit may fall after one has proved frequent.
            if not self._verdicts.attempt(
                (run.graph.native, self.finder.packings),
                (level, BATCH),
                run.threads,
                lambda finished, *_, start=start: watch(start + finished, tasks, 0),
            ):
                self._unexplored = before
            self._spent[max(self._spent)][2] += time.perf_counter() - since
            watch(min(start + BATCH, tasks), tasks, 0)
            if self._file and self._file.is_due():
                self._save()

    def working(self, stage: Stage) -> None:
        if self._file and self._file.is_due():
            self._verdicts.learn(self.miner, self.search.effort)
            self._save()

    def _round(
        self, solvers: Solvers, tasks: list[Task], goal: Goal, effort: Effort, progress: Progress
    ) -> None:
        def work(task: Task) -> _core.Packing:
            # An unproven optimum is part of the result, so it must not rest on what came before.
            known = self.finder.packings if goal.need else None
            return close_gap(solvers, self.run.graph, task[1], goal, effort, known)

        name = f"doubtful candidates, effort {effort.level}" if goal.need else "optima"
        watch, finished, since = self.run.limits.watch(progress, name, 0), 0, time.perf_counter()
        for done in solvers.each(work, tasks):
            for (number, code, _), packing in done:
                least, size = min(packing.least, goal.enough), len(code[0])
                # A pattern that has proved frequent has had no effort towards its optimum.
                level = (effort.level if least < goal.need else 0) if goal.need else UTMOST
                self._verdicts.settle(number, least, packing.most, level)
                if least >= self._need:
                    self.finder.solved[str(code)] = packing.occurrences()
                    self._unexplored = min(self._unexplored, size if goal.need else HUGE)
                since, before = time.perf_counter(), since
                self._spent.setdefault(size, [0] * 3)[2] += since - before
            watch(finished := finished + len(done), len(tasks), 0)
            if goal.need and effort is not ROUNDS[0]:
                self._tell_of_stubborn(progress)
            if self._file and self._file.is_due():
                self._save()

    def _tell_of_stubborn(self, progress: Progress) -> None:
        self._stubborn_since = min(self._stubborn_since, now := time.monotonic())
        if self.run.limits.has_deadline or now < self._stubborn_since + STUBBORN:
            return
        if left := self._verdicts.due(UTMOST)[0]:
            progress.warn(
                "stubborn",
                f"All is decided but {counted(left, 'stubborn candidate')}, which may take very "
                f"long. Ctrl-C keeps the rest, and so does {option('time_limit')}.",
            )

    def _save(self) -> None:
        if self._file:
            self._file.save(2, {}, [self._verdicts.to_bytes()])

    def wind_up(self, limit: LimitReached | None) -> int:
        self._save()
        self.is_saved, self.ledger.spent = self._file is not None, self._spent
        self._verdicts.store(self.miner)
        for size, _, _ in self.miner.frequent_sets():
            self._spent.setdefault(size, [0] * 3)
        return self._unexplored

    def explain(self, limit: LimitReached | None, first_open: int, undecided: int) -> str | None:
        if limit and first_open == HUGE and (unproven := self._verdicts.unproven(UTMOST)):
            some = counted(len(unproven), "pattern")
            state = f"All patterns are found, but not yet the optimum of {some}."
            return (
                limit.sentences(state, f"set {option('early_stop', True)}")
                if not self.settings.early_stop
                else None
            )
        return super().explain(limit, first_open, undecided)
