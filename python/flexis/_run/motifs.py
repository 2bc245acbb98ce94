"""Motifs: the core generates patterns, counts them in shuffles, and concludes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from .. import _core
from .._model.errors import option
from .._model.graph import NamedGraph
from .._model.plain import counted
from .._model.records import Findings
from .._model.settings import HUGE
from .._model.shapes import Chance, Shape
from .limits import LimitReached, Limits, Watch, to_the_end
from .progress import Progress
from .query import GraphFinder


@dataclass
class MotifRun:
    """One call of `motifs`."""

    graph: NamedGraph
    settings: dict[str, Any]
    #: The patterns to judge; None for a search.
    given: Sequence[Shape] | None
    limits: Limits
    threads: int | None
    client: Any
    progress: bool | None

    def findings(self) -> Findings:
        """The motifs, or the given patterns ranked. An interrupt carries its `findings`."""
        codes = [self.graph.code(shape) for shape in self.given or ()]
        self._codes = [(code, False) for code in codes if code]
        self._shapes = [s for s, code in zip(self.given or (), codes, strict=True) if code]
        self._absent = [s for s, code in zip(self.given or (), codes, strict=True) if not code]
        self._core = _core.Motifs(self.graph.native, self._codes, self.threads)
        self._coverage: list[str] = []
        return to_the_end(self._work, self._finish)

    def _work(self) -> None:
        randoms, seed, is_search = (
            self.settings["randoms"],
            self.settings["seed"],
            self.given is None,
        )
        workers = None
        if self.client is not None:
            from .cluster import Workers

            workers = Workers(self.client)
        with closing(Progress(self.progress)) as bar:
            if is_search:
                self._generate(self.limits.watch(bar, "rings and paths", 0))
            else:
                self._core.count(self.limits.watch(bar, "counting", 0))
            watch = self.limits.watch(bar, "shuffles", 0)
            if self._codes and workers:
                from .cluster_shuffles import spread

                question = (self._codes, seed, is_search)
                spread(workers, self.graph.native, question, randoms, self._core, watch)
            elif self._codes:
                self._core.shuffle(seed, (0, randoms), is_search, watch)

    def _generate(self, watch: Watch) -> None:
        names = ("top", "max_size", "support", "randoms")
        top, max_size, support, randoms = (min(self.settings[name], HUGE) for name in names)
        options = (top, max_size, support, randoms, self.settings["seed"])
        self._codes, covered = self._core.generate(options, watch)
        self._shapes = [self.graph.shape(code, None, False) for code, _ in self._codes]
        self._coverage = list(_coverage(self.graph.native.num_vertices, *covered))

    def _finish(self, limit: LimitReached | None) -> Findings:
        done, top = self._core.randoms, min(self.settings.get("top", len(self.given or ())), HUGE)
        # One shuffle says nothing of how counts vary.
        rows = self._core.conclude(top) if done > 1 else []
        found = [
            Shape(*self._shapes[at][:3], count, False, Chance.of(count, mean, sd, p, counts))
            for at, count, mean, sd, p, counts in rows
        ]
        found += [Shape(*s[:3], 0, False, Chance(0, 0, 0, 1, (0,) * done)) for s in self._absent]
        found.sort(key=lambda shape: -shape.chance.z if shape.chance else 0)
        if len(found) > (most := self.limits.max_patterns or HUGE):
            found, limit = found[:most], limit or self.limits.too_many_patterns(most)
        reason = None
        if limit:
            state = f"Chance rests on {done:,} of {counted(self.settings['randoms'], 'shuffle')}."
            smaller = [f"lower {option('max_size')}"] * (self.given is None and limit.room is None)
            reason = limit.sentences(state if done > 1 else "No pattern was judged.", *smaller)
        if done > 1:
            tried = counted(len(self._shapes), "candidate" if self.given is None else "pattern")
            self._coverage.append(f"Held {tried} against {counted(done, 'shuffle')}.")
        return Findings(
            found,
            self.settings,
            reason=reason,
            about_graph=self.graph.about(),
            graph=self.graph,
            finder=GraphFinder(self.graph, self.settings),
            coverage=tuple(self._coverage),
        )


def _coverage(
    vertices: int, cycles: list[tuple[int, int]], is_sampled: bool, paths: int, too_costly: int
) -> Iterator[str]:
    """What the search covered, in sentences."""
    lengths: dict[str, list[str]] = {}
    for length, (covered, degree) in enumerate(cycles, 3):
        share = f"the {100 * covered // max(vertices, 1)}% of vertices with up to {degree:,} links"
        where = "in the whole graph" if covered == vertices else f"among {share}"
        lengths.setdefault(where, []).append(str(length))
    listed = "; ".join(f"of {', '.join(some)} vertices {where}" for where, some in lengths.items())
    yield f"Covered: rings {listed}{'; and a sample of the others' * is_sampled}."
    sampled = f"Also a sample of the paths of up to {paths} vertices. " * (paths > 3)
    yield f"{sampled}Each that recurs was grown to its whole shape."
    if too_costly:
        yield f"Left out {counted(too_costly, 'candidate')} that would take too long to count."
