"""Motifs: the core finds candidates, counts them in rounds of shuffles, and concludes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from typing import Any

from .. import _core
from .._model.errors import option
from .._model.graph import NamedGraph
from .._model.plain import counted
from .._model.records import Findings
from .._model.settings import HUGE
from .._model.shapes import Chance, Evidence, Shape
from .limits import LimitReached, Limits, Watch, to_the_end
from .progress import Progress
from .query import GraphFinder

#: The highest degree in a stratum, and whether it lacks meshes.
Stratum = tuple[int | None, bool]


@dataclass
class MotifRun:
    """One call of `motifs`."""

    graph: NamedGraph
    settings: dict[str, Any]
    #: The patterns to judge; None for a search.
    given: Sequence[Shape] | None
    #: The number of shuffles, if the caller has set it.
    randoms: int | None
    limits: Limits
    threads: int | None
    client: Any
    progress: bool | None

    def findings(self) -> Findings:
        """The motifs, or the given patterns ranked. An interrupt carries its `findings`."""
        self._known = [shape for shape in self.given or () if self.graph.code(shape)]
        self._core: _core.Motifs | None = None
        self._coverage: list[str] = []
        return to_the_end(self._work, self._finish)

    def _work(self) -> None:
        chance = (self.settings["null"], self.settings["seed"], self.randoms)
        with ExitStack() as stack:
            workers = None
            if self.client is not None:
                from .cluster import Workers

                workers = Workers(self.client, lambda: self.limits.check(0, 0))
            bar = stack.enter_context(closing(Progress(self.progress)))
            watch = self.limits.watch(
                bar, "cycles and paths" if self.given is None else "counting", 0
            )
            core = self._core = _core.Motifs(self.graph.native, chance, self.threads, watch)
            if self.given is None:
                top, size, least = (
                    min(self.settings[x], HUGE) for x in ("top", "max_size", "support")
                )
                self._coverage = list(_coverage(core.search((top, size, least), watch)))
            else:
                codes = [code for shape in self._known if (code := self.graph.code(shape))]
                core.give(codes, len(self.given), watch)
            count = core.count
            if workers:
                from .cluster_shuffles import spread

                count = stack.enter_context(spread(workers, self.graph.native, chance, core))
            watch = self.limits.watch(bar, "shuffles", 0)
            while probes := core.next_round(watch):
                count(*probes, partial(_offset, watch, probes[1][0]))

    def _finish(self, limit: LimitReached | None) -> Findings:
        lines, tried, too_costly = self._core.conclude() if self._core else ([], 0, 0)
        found = [self._shape(motif, tuple(map(self._shape, rest))) for motif, *rest in lines]
        randoms = self.settings["randoms"]
        done = min((len(line[0]["evidence"]["counts"]) for line in lines), default=0)
        if self.given is not None:
            absent = Chance(0, 0, 0, 1, (0,) * done, Evidence(_DISJOINT, 0, 0, 0), (0,) * done)
            found += [Shape(*s[:3], 0, False, absent) for s in self.given if not self.graph.code(s)]
            found.sort(key=lambda shape: -shape.chance.z if shape.chance else 0)
        if len(found) > (most := self.limits.max_patterns or HUGE):
            found, limit = found[:most], limit or self.limits.too_many_patterns(most)
        reason = None
        if limit:
            state = f"Chance rests on {done:,} of {counted(randoms, 'shuffle')}."
            smaller = [f"lower {option('max_size')}"] * (self.given is None and limit.room is None)
            reason = limit.sentences(state if done else "No pattern was judged.", *smaller)
        if too_costly:
            left_out = counted(too_costly, "weaker candidate")
            self._coverage.append(f"Left out {left_out} that would take too long to count.")
        if tried and not limit:
            patterns = counted(tried, "candidate" if self.given is None else "pattern")
            self._coverage.append(f"Held {patterns} against up to {counted(randoms, 'shuffle')}.")
        return Findings(
            found,
            self.settings,
            reason=reason,
            about_graph=self.graph.about(),
            graph=self.graph,
            finder=GraphFinder(self.graph, self.settings),
            coverage=tuple(self._coverage),
        )

    def _shape(self, judged: dict[str, Any], explains: tuple[Shape, ...] = ()) -> Shape:
        own, best = judged["support"], judged["evidence"]
        shape = (
            self._known[judged["place"]]
            if self._known
            else self.graph.shape(judged["code"], 0, False)
        )
        kind = f"{_DISJOINT} {_where(best['stratum'])}".strip()
        if (among := best["total_among"]) is not None:
            lowest = f" among the {among:,} vertices of lowest degree"
            kind = "induced total" if self.settings["null"] == "degrees" else "total"
            kind += lowest * (among < self.graph.native.num_vertices)
        chance = Chance.of(own["observed"], own["expected"], own["sd"], judged["p"], own["counts"])
        chance = chance._replace(
            evidence=Evidence(kind, best["observed"], best["expected"], best["sd"]),
            evidence_counts=tuple(best["counts"]),
            explains=explains,
        )
        return Shape(shape.labels, shape.edges, shape.directed, own["observed"], False, chance)


_DISJOINT = "disjoint count"


def _offset(watch: Watch, first: int, finished: int, tasks: int, patterns: int) -> None:
    """Shows a round's progress by the numbers of its shuffles."""
    watch(first + finished, first + tasks, patterns)


def _where(stratum: Stratum) -> str:
    degree, lacks_meshes = stratum
    among = f"among vertices of up to {counted(degree or 0, 'link')}"
    return ", ".join([among] * (degree is not None) + ["outside meshes"] * lacks_meshes)


def _coverage(cycles: list[Stratum | None]) -> Iterator[str]:
    """What the search covered, in sentences."""
    lengths: dict[str, list[str]] = {}
    for length, stratum in enumerate(cycles, 3):
        where = (_where(stratum) or "everywhere") if stratum else "among the lowest degrees"
        lengths.setdefault(where, []).append(str(length))
    listed = "; ".join(f"of {', '.join(some)} vertices {where}" for where, some in lengths.items())
    yield f"Covered: cycles {listed}; and a sample of the paths. Each that recurs was grown."
