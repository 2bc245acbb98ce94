"""The level loop: the paper's Algorithm 1, over batches that stay in the core."""

from __future__ import annotations

import os
import time
from collections.abc import Generator
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from typing import Any

from .. import _core
from .._graph import Graph
from .._query import GraphFinder
from .._result import Level, Result, from_report, new_result
from .._settings import HUGE, Settings
from .limits import LimitReached, Limits
from .local import Runner, Threads, new_miner
from .progress import Progress


@dataclass(frozen=True)
class Run:
    """One call of `mine`."""

    graph: Graph
    settings: Settings
    limits: Limits
    threads: int | None = None
    dedup: str = "canonical"
    client: Any = None
    progress: bool | None = None
    checkpoint_path: str | os.PathLike[str] | None = None
    #: With top: a threshold that enough patterns are known to reach, and the width of a probe.
    floor: float = 0
    beam: int | None = None

    def result(self) -> Result:
        """Mines until the patterns or a limit run out."""
        top = self.settings.top
        if top is None or self.settings.min_size == 2:
            return _Levels(self).mine()
        # Patterns below min_size take no place, so nothing would raise the threshold among them.
        # A probe that follows only the best of them finds a threshold that is safe to start from.
        probe = replace(self, checkpoint_path=None, limits=self.limits.without_patterns(), beam=top)
        while True:
            levels = _Levels(probe)
            found = levels.mine()
            was_cut = any(patterns == probe.beam for _, _, patterns in levels.miner.shelves())
            if len(found) == top or not (was_cut and found.complete):
                break
            probe = replace(probe, beam=4 * (probe.beam or top))
        result = _Levels(replace(self, floor=levels.lowest_rank if len(found) == top else 0)).mine()
        if len(result) < len(found) <= (self.limits.max_patterns or top):
            # A limit fell before the full search had caught up with the probe.
            return new_result(found._patterns, result._record)
        return result


class _Levels:
    """The state of a run under way."""

    def __init__(self, run: Run) -> None:
        self.run, self.settings = run, run.settings
        self.search = run.settings.search(run.graph, run.limits.domain_budget, run.beam)
        self.miner = new_miner(run.graph._native, self.search, run.threads, run.dedup)
        self.finder = GraphFinder(run.graph, run.settings.metric)
        self.progress = Progress(run.progress)
        #: For each size: candidates, candidates searched and seconds, in the finished stages.
        self.spent: dict[int, list[float]] = {}
        self.stage_started = time.perf_counter()
        self.lowest_rank = 1.0
        self.checkpoint = None
        if run.checkpoint_path is not None:
            from .checkpoint import Checkpoint

            self.checkpoint = Checkpoint(run.checkpoint_path, run.graph, run.settings)
            self.spent = self.checkpoint.restore(self.miner)

    def mine(self) -> Result:
        try:
            with ExitStack() as stack:
                stack.callback(self.progress.close)
                self._loop(stack.enter_context(closing(self._runner())))
        except LimitReached as limit:
            return self._finish(limit)
        except KeyboardInterrupt as interrupt:
            interrupt.result = self._finish(LimitReached("an interrupt"))  # type: ignore[attr-defined]
            raise
        return self._finish(None)

    def _loop(self, runner: Runner) -> None:
        while stage := self._next_stage():
            size, edges = stage
            units = self._open(size, edges)
            self._watch(size, edges, units)
            for work in (runner.work(self.miner, size, edges), self._solve()):
                with closing(work):
                    for _ in work:
                        self._watch(size, edges, units)
            self._watch_patterns(size)
            if self._close(size) == 0 and self.checkpoint:
                self.checkpoint.save(self.miner, self.spent)

    def _next_stage(self) -> tuple[int, int] | None:
        """Trees come first in a size. A pattern with more edges has a part with one edge fewer,
        so a size ends at its first empty stage, and the run ends at a size without trees."""
        shelves = self.miner.shelves()
        if not shelves:
            return 2, 1
        size, edges, patterns = shelves[-1]
        if patterns:
            return size, edges + 1
        return (size + 1, size) if size <= edges and size < self.search.max_size else None

    def _runner(self) -> Runner:
        if self.run.client is None:
            return Threads()
        from .cluster import Cluster

        return Cluster(self.run.client, self.run.graph._native, self.search, self.run.dedup)

    def _threshold(self, size: int) -> float:
        return max(self.settings.threshold(size), self.run.floor)

    def _open(self, size: int, edges: int) -> int:
        self.stage_started = time.perf_counter()
        units = self.miner.open(size, edges, min(self._threshold(size), HUGE))
        if self.checkpoint:
            self.checkpoint.restore_stage(self.miner)
        return units

    def _solve(self) -> Generator[None, None, None]:
        if unsettled := self.miner.unsettled():
            from .._exact import settle

            yield from settle(
                self.run.graph,
                self.miner,
                unsettled,
                self.settings,
                self.run.threads,
                self.finder.solved,
            )

    def _close(self, size: int, most: int | None = None) -> int:
        _, _, candidates, searched = self.miner.tally
        patterns = self.miner.close(most)
        spent = (candidates, searched, time.perf_counter() - self.stage_started)
        self.spent[size] = [
            a + b for a, b in zip(self.spent.get(size, [0] * 3), spent, strict=True)
        ]
        return patterns

    def _watch(self, size: int, edges: int, units: int) -> None:
        finished, found, _, _ = self.miner.tally
        kept = found + sum(patterns for _, _, patterns in self.miner.shelves())
        self.progress.show(size, edges, finished, units, kept)
        self.run.limits.check(kept, size)
        if self.settings.metric != "exact":
            self._watch_patterns(size)
        if self.checkpoint and self.checkpoint.is_due():
            self.checkpoint.save(self.miner, self.spent)

    def _watch_patterns(self, size: int) -> None:
        most, least_size = self.run.limits.max_patterns, self.settings.min_size
        if most is None or size < least_size or (self.settings.top or HUGE) <= most:
            return
        room = most - sum(found for at, _, found in self.miner.shelves() if at >= least_size)
        if self.miner.tally[1] > room and self.miner.count_leading() > room:
            raise self.run.limits.too_many_patterns(max(room, 0))

    def _finish(self, limit: LimitReached | None) -> Result:
        unfinished = self._next_stage()
        if limit and unfinished:
            if self.checkpoint:
                self.checkpoint.save(self.miner, self.spent)
            self._close(unfinished[0], limit.room)
        report = self.miner.finish(self.settings.min_size)
        ranked = [report.row(at) for at in range(len(report) if self.settings.top else 0)]
        self.lowest_rank = min((rank for _, _, _, rank in ranked), default=1)
        # A size is complete only if all smaller ones are.
        open_sizes = [len(code[0]) for code, _ in report.undecided()]
        # A ranking is in doubt wherever a support is.
        open_sizes += [len(code[0]) for code, least, most, _ in ranked if least < most]
        first_open = min(open_sizes + ([unfinished[0]] if unfinished else []), default=HUGE)
        if self.run.beam and first_open != HUGE:
            first_open = 2
        reason = None
        if first_open != HUGE:
            reason = (limit or LimitReached.undecided(len(open_sizes))).explain(first_open)
            if limit and self.checkpoint:
                reason += " With the same support and sizes, the run resumes from its checkpoint."
        levels = [self._level(size, report, size < first_open) for size in sorted(self.spent)]
        while len(levels) > 1 and levels[-1].complete and not levels[-1].candidates:
            levels.pop()
        return from_report(report, self.finder, self.settings, levels, reason)

    def _level(self, size: int, report: _core.Report, complete: bool) -> Level:
        candidates, searched, seconds = self.spent[size]
        threshold = self._threshold(size)
        frequent = sum(patterns for at, _, patterns in self.miner.shelves() if at == size)
        if self.settings.top:
            threshold = self.lowest_rank if self.lowest_rank % 1 else int(self.lowest_rank)
            if size >= self.settings.min_size:
                frequent = dict(report.sizes()).get(size, 0)
        return Level(size, threshold, int(candidates), int(searched), frequent, seconds, complete)
