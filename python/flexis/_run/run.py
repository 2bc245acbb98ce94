"""One pass of the level loop: it attaches the watchers, and gathers what was found."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any

from .. import _core
from .._model.files import Path
from .._model.graph import NamedGraph
from .._model.records import Findings, Level, Reported
from .._model.settings import HUGE, Settings
from .._model.shapes import Shape
from .levels import Stage, Watcher, mine_levels, next_stage, tell
from .limits import LimitReached, Limits, to_the_end
from .local import Runner, Threads, new_miner
from .progress import Progress
from .query import GraphFinder
from .watchers import Ledger, PatternLimit, Resources


@dataclass(frozen=True)
class Run:
    """What a pass is asked to do."""

    graph: NamedGraph
    settings: Settings
    limits: Limits
    threads: int | None = None
    dedup: str = "canonical"
    client: Any = None
    progress: bool | None = None
    checkpoint_path: Path | None = None
    #: With top: a threshold that enough patterns are known to reach, and the width of a probe.
    floor: float = 0
    beam: int | None = None

    def threshold(self, size: int) -> float:
        return max(self.settings.threshold(size), self.floor)


class Pass:
    """A pass under way."""

    def __init__(self, run: Run) -> None:
        self.run, self.settings = run, run.settings
        self.search = run.settings.search(run.graph, run.limits.domain_budget, run.beam)
        self.miner = new_miner(run.graph.native, self.search, run.threads, run.dedup)
        self.finder = GraphFinder(run.graph, run.settings.as_dict())
        self.ledger = Ledger(self.miner)
        self.lowest_rank = 1.0
        self.checkpoint = None
        if run.checkpoint_path is not None:
            from .checkpoint import Checkpoint

            self.checkpoint = Checkpoint(
                run.checkpoint_path, run.graph, run.settings, self.miner, self.ledger
            )

    def mine(self) -> Findings:
        """Mines until the patterns or a limit run out. An interrupt carries its `findings`."""
        return to_the_end(self._work, self._finish)

    def _work(self) -> None:
        run, miner = self.run, self.miner
        with closing(Progress(run.progress)) as progress, closing(self._runner()) as runner:
            watchers: list[Watcher] = [
                self.ledger,
                *filter(None, [self.checkpoint]),
                Resources(miner, run.limits, progress),
                PatternLimit(miner, run.limits, run.settings),
            ]
            mine_levels(
                miner,
                lambda size: min(run.threshold(size), HUGE),
                partial(self._match, runner),
                partial(tell, watchers),
            )

    def _runner(self) -> Runner:
        if self.run.client is None:
            return Threads()
        from .cluster_stages import Cluster

        return Cluster(self.run.client, self.run.graph.native, self.search, self.run.dedup)

    def _match(
        self, runner: Runner, miner: _core.Miner, stage: Stage
    ) -> Generator[None, None, None]:
        yield from runner.work(miner, stage)
        if unsettled := miner.unsettled():
            from .exact import settle

            run, solved = self.run, self.finder.solved
            yield from settle(run.graph, miner, unsettled, run.settings, run.threads, solved)

    def _finish(self, limit: LimitReached | None) -> Findings:
        unfinished = next_stage(self.miner)
        if limit and unfinished:
            if self.checkpoint:
                self.checkpoint.save()
            self.ledger.counted(unfinished)
            self.miner.close(limit.room)
            self.ledger.closed(unfinished)
        report = self.miner.finish(self.settings.min_size)
        ranked = [report.row(at) for at in range(len(report) if self.settings.top else 0)]
        self.lowest_rank = min((rank for _, _, _, rank in ranked), default=1)
        # A size is complete only if all smaller ones are.
        open_sizes = [len(code[0]) for code, _ in report.undecided()]
        # A ranking is in doubt wherever a support is.
        open_sizes += [len(code[0]) for code, least, most, _ in ranked if least < most]
        first_open = min(open_sizes + ([unfinished.size] if unfinished else []), default=HUGE)
        if self.run.beam and first_open != HUGE:
            first_open = 2
        reason = None
        if first_open != HUGE:
            reason = (limit or LimitReached.undecided(len(open_sizes))).explain(first_open)
            if limit and self.checkpoint:
                reason += " With the same support and sizes, the run resumes from its checkpoint."
        levels = [self._level(n, report, n < first_open) for n in sorted(self.ledger.spent)]
        while len(levels) > 1 and levels[-1].complete and not levels[-1].candidates:
            levels.pop()
        graph = self.run.graph
        is_whole = self.settings.metric != "fractional"

        def shape_at(at: int) -> Shape:
            code, least, most, _ = report.row(at)
            return graph.shape(code, int(least) if is_whole else least, most > least)

        return Findings(
            Reported(dict(report.sizes()), shape_at),
            self.settings.as_dict(),
            tuple(levels),
            reason,
            tuple(graph.shape(code, int(least), True) for code, least in report.undecided()),
            graph.about(),
            graph=graph,
            finder=self.finder,
        )

    def _level(self, size: int, report: _core.Report, complete: bool) -> Level:
        candidates, searched, seconds = self.ledger.spent[size]
        threshold = self.run.threshold(size)
        frequent = sum(patterns for at, _, patterns in self.miner.shelves() if at == size)
        if self.settings.top:
            threshold = self.lowest_rank if self.lowest_rank % 1 else int(self.lowest_rank)
            if size >= self.settings.min_size:
                frequent = dict(report.sizes()).get(size, 0)
        return Level(size, threshold, int(candidates), int(searched), frequent, seconds, complete)
