"""What watches the level loop: the ledger of effort, the limits and the progress bar."""

from __future__ import annotations

import time

from .. import _core
from .._model.errors import option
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
        self._miner, self._since, self._effort = miner, time.perf_counter(), (0, 0, 0)
        #: The candidates that fell just short.
        self.near = 0

    def counted(self, stage: Stage) -> None:
        self._effort = self._miner.counts()

    def closed(self, stage: Stage) -> None:
        since, self._since = self._since, time.perf_counter()
        before = self.spent.get(stage.size, [0] * 3)
        more = (*self._effort[:2], self._since - since)
        self.near += self._effort[2]
        self.spent[stage.size] = [a + b for a, b in zip(before, more, strict=True)]


class Resources(Watcher):
    """Shows progress, and ends the run when time or memory is up."""

    def __init__(self, miner: _core.Miner, limits: Limits, progress: Progress) -> None:
        self._miner, self._limits, self._progress = miner, limits, progress
        self._units = self._stored = 0

    def opened(self, stage: Stage) -> None:
        self._units = self._miner.units
        self._stored = sum(patterns for _, _, patterns in self._miner.frequent_sets())
        self.working(stage)

    def working(self, stage: Stage) -> None:
        finished, found = self._miner.progress
        kept = found + self._stored
        self._progress.show(f"size {stage.size}, {stage.edges} edges", finished, self._units, kept)
        self._limits.check(kept, stage.size)


class Growth(Watcher):
    """Says so, once, when the patterns multiply so fast that the run will not end."""

    #: A run is hopeless if this many further sizes would take longer than `PATIENCE` seconds.
    AHEAD, PATIENCE = 6, 3600
    #: A size that took less than this says little about the next.
    LEAST_SECONDS = 1

    def __init__(self, miner: _core.Miner, ledger: Ledger, progress: Progress) -> None:
        self._miner, self._ledger, self._progress = miner, ledger, progress

    def opened(self, stage: Stage) -> None:
        if stage.edges >= stage.size or stage.size < 5:
            return
        frequent_sets, last = self._miner.frequent_sets(), stage.size - 1
        a, b, c = (sum(n for at, _, n in frequent_sets if at == last - back) for back in (2, 1, 0))
        factor, seconds = min(b / max(a, 1), c / max(b, 1)), self._ledger.spent.get(last, [0])[-1]
        sizes = min(self.AHEAD, self._miner.max_size - last)
        if seconds >= self.LEAST_SECONDS and seconds * factor**sizes > self.PATIENCE:
            self._progress.warn(
                "growth",
                f"Patterns grow {c / b:.1f} times with each size, to {c:,} at {last} vertices. "
                "At that rate this run will not end: raise the support, or set "
                f"{option('max_size', last)} or {option('time_limit')}.",
            )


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
        room = most - sum(found for size, _, found in miner.frequent_sets() if size >= least_size)
        if miner.progress[1] > room and miner.count_leading() > room:
            raise self._limits.too_many_patterns(max(room, 0))
