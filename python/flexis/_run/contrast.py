"""The patterns that tell a collection's classes apart: a top-k search, and a pick among those."""

from __future__ import annotations

import math
from collections import Counter

from .._model.errors import FlexisError, option
from .._model.graph import NamedGraph
from .._model.labels import ranks
from .._model.plain import counted
from .._model.records import Findings
from .._model.settings import HUGE, Search, Settings
from .._model.shapes import Contrast
from .limits import LimitReached, Limits
from .run import Pass, Run

#: How many of the most frequent patterns are tested. It changes answers.
TESTED = 10_000
#: The highest corrected p, as in `src/chance/contrast.rs`.
LEVEL = 0.05


class ContrastRun(Pass):
    """Mines without a look at the classes, so that the tests are of patterns fixed beforehand."""

    def __init__(
        self,
        graph: NamedGraph,
        sizes: tuple[int, int],
        limits: Limits,
        threads: int | None,
        progress: bool | None,
    ) -> None:
        graph.need_collection("contrast")
        self._sizes = Counter(one for one in graph.classes or () if one is not None)
        if len(self._sizes) < 2:
            raise FlexisError(
                f"contrast needs graphs of two classes or more, and {graph.origin} has "
                f"{len(self._sizes) or 'none'}: give {option('classes')}"
            )
        self._top, max_size = sizes
        settings = Settings("graphs", top=TESTED, max_size=max_size)
        super().__init__(
            Run(graph, settings, limits, threads, progress=progress, floor=self._floor())
        )

    def _floor(self) -> int:
        """The fewest graphs that chance could be too unlikely to put all in one class."""
        least, everyone = min(self._sizes.values()), self._sizes.total()
        passes = (
            k for k in range(1, least) if math.comb(least, k) <= LEVEL * math.comb(everyone, k)
        )
        return next(passes, least)

    def search_for(self, effort: int, verdicts: bytes) -> Search:
        return super().search_for(effort, verdicts)._replace(keeps_graphs=True)

    def _finish(self, limit: LimitReached | None) -> Findings:
        mined, graph, numbers = super()._finish(limit), self.run.graph, ranks(self._sizes)
        classes = [None if one is None else numbers[one] for one in graph.classes or ()]
        names, sizes = list(numbers), [self._sizes[one] for one in numbers]
        picks = self.report.contrast(classes, min(self._top, HUGE), self.run.threads)
        patterns = [
            mined.patterns[at]._replace(
                contrast=Contrast(names[own], p, tuple(zip(names, counts, sizes, strict=True)))
            )
            for at, own, p, counts in picks
        ]
        size = self.settings.max_size
        covered = (
            f"Tested the {counted(len(mined.patterns), 'most frequent pattern')} of up to {size} "
            f"vertices, each in {counted(int(self.lowest_rank), 'graph')} or more. A p is from the "
            "graphs without any earlier pattern of its class, and is corrected for all tests."
        )
        ways = (f"lower {option('max_size')}",)
        return mined.but(
            patterns=patterns,
            settings={"search": "contrast", "metric": "graphs", "top": self._top, "max_size": size},
            levels=(),
            reason=limit
            and mined.reason
            and limit.sentences("Only some patterns were tested.", *ways),
            coverage=(covered,),
        )
