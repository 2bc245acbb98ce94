"""One pass of the level loop: it attaches the watchers, and gathers what was found."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial
from itertools import starmap
from typing import TYPE_CHECKING, NamedTuple

from .. import _core
from .._model.columns import Figures
from .._model.errors import option
from .._model.files import Path
from .._model.graph import NamedGraph
from .._model.labels import Code
from .._model.plain import counted
from .._model.records import Findings, Level
from .._model.settings import HUGE, UTMOST, Search, Settings
from .._model.shapes import Shape
from .levels import Stage, Watcher, mine_levels, next_stage, tell
from .limits import LimitReached, Limits, to_the_end
from .local import Runner, Threads, new_miner
from .progress import Progress
from .query import GraphFinder
from .watchers import Growth, Ledger, PatternLimit, Resources

if TYPE_CHECKING:
    from .cluster_stages import Cluster


class Run(NamedTuple):
    """What a pass is asked to do."""

    graph: NamedGraph
    settings: Settings
    limits: Limits
    threads: int | None = None
    dedup: str = "canonical"
    cluster: Cluster | None = None
    progress: bool | None = None
    checkpoint_path: Path | None = None
    #: With top: a threshold that enough patterns are known to reach, and the width of a probe.
    floor: float = 0
    beam: int | None = None

    def threshold(self, size: int) -> float:
        return max(self.settings.threshold(size), self.floor)


class Pass:
    """A pass under way."""

    def __init__(self, run: Run, effort: int = UTMOST) -> None:
        self.run, self.settings = run, run.settings
        self.finder = GraphFinder(run.graph, run.settings.as_dict())
        self.start(effort, b"")
        self.lowest_rank = 1.0
        self.checkpoint, self.is_saved = None, run.checkpoint_path is not None
        if run.checkpoint_path is not None:
            from .checkpoint import Checkpoint

            self.checkpoint = Checkpoint(
                run.checkpoint_path, run.graph, run.settings, self.miner, self.ledger
            )

    def start(self, effort: int, verdicts: bytes) -> None:
        """Sets up an empty miner."""
        run = self.run
        self.search = self.search_for(effort, verdicts)
        self.miner = new_miner(
            run.graph.native, self.search, run.threads, run.dedup, self.finder.packings
        )
        self.ledger = Ledger(self.miner)

    def search_for(self, effort: int, verdicts: bytes) -> Search:
        """What the core is asked."""
        run = self.run
        search = run.settings.search(run.graph, run.limits.domain_budget, run.beam)
        return search._replace(effort=effort, verdicts=verdicts)

    def mine(self) -> Findings:
        """Mines until the patterns or a limit run out. An interrupt carries its `findings`."""
        with closing(Progress(self.run.progress)) as progress:
            return to_the_end(partial(self._work, progress), self._finish)

    def _work(self, progress: Progress) -> None:
        self.loop(progress, *filter(None, [self.checkpoint]))

    def loop(self, progress: Progress, *savers: Watcher) -> None:
        """Runs the level loop."""
        run, miner = self.run, self.miner
        watchers = [
            self.ledger,
            *savers,
            Resources(miner, run.limits, progress),
            Growth(miner, self.ledger, progress),
            PatternLimit(miner, run.limits, run.settings),
        ]
        with closing(self._runner()) as runner:
            mine_levels(
                miner,
                lambda size: min(run.threshold(size), HUGE),
                partial(self._match, runner),
                partial(tell, watchers),
            )

    def _runner(self) -> Runner:
        cluster = self.run.cluster
        return cluster.runner(self.search, self.run.dedup) if cluster else Threads()

    def _match(
        self, runner: Runner, miner: _core.Miner, stage: Stage
    ) -> Generator[None, None, None]:
        yield from runner.work(miner, stage)
        if self.settings.top and miner.unsettled():
            from .exact import settle_stage
            from .solvers import Solvers

            with closing(Solvers(self.run.threads)) as solvers:
                yield from settle_stage(solvers, self.run.graph, miner, self.finder.solved)

    def wind_up(self, limit: LimitReached | None) -> int:
        """Keeps all that was found, and gives the first size that was not searched in full."""
        unfinished = next_stage(self.miner)
        if limit and unfinished:
            if self.checkpoint:
                self.checkpoint.save()
            self.ledger.counted(unfinished)
            self.miner.close(limit.room)
            self.ledger.closed(unfinished)
        return unfinished.size if unfinished else HUGE

    def explain(self, limit: LimitReached | None, first_open: int, undecided: int) -> str | None:
        """Why the result is partial, if it is."""
        if first_open == HUGE:
            return None
        reason = (limit or LimitReached.undecided(undecided)).explain(first_open)
        resumes = " With the same support and sizes, the run resumes from its checkpoint."
        return reason + resumes * bool(limit and self.is_saved)

    def _finish(self, limit: LimitReached | None) -> Findings:
        first_open, most = self.wind_up(limit), self.run.limits.max_patterns
        # A checkpoint, or an exact run's verdicts, can hold more than the limit.
        is_limited = most and (self.settings.top or HUGE) > most
        if (
            most
            and is_limited
            and (size := self.miner.cut(min(most, HUGE), self.settings.min_size))
        ):
            first_open, limit = min(first_open, size), self.run.limits.too_many_patterns(0)
        report = self.report = self.miner.finish(self.settings.min_size)
        ranked = [report.row(at) for at in range(len(report) if self.settings.top else 0)]
        self.lowest_rank = min((rank for _, _, _, rank in ranked), default=1)
        # A size is complete only if all smaller ones are.
        undecided = report.undecided()
        open_sizes = [len(code[0]) for code, _, _ in undecided]
        # A ranking is in doubt wherever a support is.
        open_sizes += [len(code[0]) for code, least, most, _ in ranked if least < most]
        first_open = min([*open_sizes, first_open])
        if self.run.beam and first_open != HUGE:
            first_open = 2
        levels = [self._level(n, report, n < first_open) for n in sorted(self.ledger.spent)]
        while len(levels) > 1 and levels[-1].complete and not levels[-1].candidates:
            levels.pop()
        graph, settings = self.run.graph, self.settings

        def figures(size: int, edges: int, least: float, most: float) -> Figures:
            support = least if settings.metric == "fractional" else int(least)
            bound = int(most) if settings.metric == "exact" and least < most < HUGE else None
            return Figures(size, edges, support, most > least, None, bound)

        def shape(code: Code, least: float, most: float) -> Shape:
            own = figures(0, 0, least, most)
            return graph.shape(code, own.support, most > least)._replace(
                upper_bound=own.upper_bound
            )

        table, classes = report.table(graph.directed)
        return Findings(
            graph.columns(table, list(starmap(figures, classes))),
            settings.as_dict(),
            tuple(levels),
            self.explain(limit, first_open, len(open_sizes)),
            tuple(shape(*bounds) for bounds in undecided),
            graph.about(),
            graph=graph,
            finder=self.finder,
            coverage=tuple(self._hints()),
        )

    def _hints(self) -> Iterator[str]:
        near, settings, graphs = self.ledger.near, self.settings, len(self.run.graph.graph_ids)
        if near and settings.metric == "independent" and settings.slider:
            yield (
                f"At least {counted(near, 'candidate')} fell short by a quarter or less, and a "
                f"greedy count can be too low. {option('metric', 'exact')} decides each, and a "
                f"lower {option('slider')} lets more in."
            )
        if graphs > 1 and settings.metric != "graphs":
            yield (
                f"These supports count occurrences in all {graphs:,} graphs together. "
                f"{option('metric', 'graphs')} counts the graphs that contain a pattern."
            )

    def _level(self, size: int, report: _core.Report, complete: bool) -> Level:
        candidates, searched, seconds = self.ledger.spent[size]
        threshold = self.run.threshold(size)
        frequent = sum(patterns for at, _, patterns in self.miner.frequent_sets() if at == size)
        # Verdicts from a checkpoint may be of candidates that this run has not reached.
        candidates, searched = max(candidates, frequent), max(searched, frequent)
        if self.settings.top:
            threshold = self.lowest_rank if self.lowest_rank % 1 else int(self.lowest_rank)
            if size >= self.settings.min_size:
                frequent = dict(report.sizes()).get(size, 0)
        return Level(size, threshold, int(candidates), int(searched), frequent, seconds, complete)
