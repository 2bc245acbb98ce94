"""What watches the level loop: the ledger of effort, the limits and the progress bar."""

from __future__ import annotations

import time

from .. import _core
from .._model.settings import HUGE, Settings
from .levels import Stage, Watcher
from .limits import Limits
from .progress import Progress

#: For each size: candidates, candidates searched and seconds.
Spent = dict[int, list[float]]


class Ledger(Watcher):
    """What the finished stages took."""

    def __init__(self, miner: _core.Miner) -> None:
        self.spent: Spent = {}
        self._miner, self._since, self._effort = miner, time.perf_counter(), (0, 0)

    def counted(self, stage: Stage) -> None:
        self._effort = self._miner.tally[2:]

    def closed(self, stage: Stage) -> None:
        since, self._since = self._since, time.perf_counter()
        before = self.spent.get(stage.size, [0] * 3)
        more = (*self._effort, self._since - since)
        self.spent[stage.size] = [a + b for a, b in zip(before, more, strict=True)]


class Resources(Watcher):
    """Shows progress, and ends the run when time or memory is up."""

    def __init__(self, miner: _core.Miner, limits: Limits, progress: Progress) -> None:
        self._miner, self._limits, self._progress, self._units = miner, limits, progress, 0

    def opened(self, stage: Stage) -> None:
        self._units = self._miner.units
        self.working(stage)

    def working(self, stage: Stage) -> None:
        finished, found, _, _ = self._miner.tally
        kept = found + sum(patterns for _, _, patterns in self._miner.shelves())
        self._progress.show(f"size {stage.size}, {stage.edges} edges", finished, self._units, kept)
        self._limits.check(kept, stage.size)


class PatternLimit(Watcher):
    """Ends the run at `max_patterns`, at a place that does not depend on the threads."""

    def __init__(self, miner: _core.Miner, limits: Limits, settings: Settings) -> None:
        self._miner, self._limits, self._settings = miner, limits, settings

    def working(self, stage: Stage) -> None:
        # Under `exact`, which patterns are frequent is known only once the solver is done.
        if self._settings.metric != "exact":
            self.counted(stage)

    opened = working

    def counted(self, stage: Stage) -> None:
        miner, most, least_size = self._miner, self._limits.max_patterns, self._settings.min_size
        if most is None or stage.size < least_size or (self._settings.top or HUGE) <= most:
            return
        room = most - sum(found for size, _, found in miner.shelves() if size >= least_size)
        if miner.tally[1] > room and miner.count_leading() > room:
            raise self._limits.too_many_patterns(max(room, 0))
