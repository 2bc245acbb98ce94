"""The census: it counts, judges against shuffles, and keeps what it has when it is stopped."""

from __future__ import annotations

from contextlib import closing
from itertools import starmap
from typing import Any

from .. import _core
from .._model.columns import Figures
from .._model.errors import option
from .._model.graph import NamedGraph
from .._model.plain import counted
from .._model.records import Findings
from .._model.settings import HUGE
from .._model.shapes import Chance
from .limits import LimitReached, Limits, to_the_end
from .progress import Progress
from .query import GraphFinder


def take_census(
    graph: NamedGraph,
    settings: dict[str, Any],
    limits: Limits,
    threads: int | None,
    progress: bool | None,
) -> Findings:
    """The patterns of `settings["size"]` vertices. An interrupt carries its `findings`."""
    size, randoms = settings["size"], settings.get("randoms", 0)
    census, most = _core.Census(graph.native, threads), min(limits.max_patterns or HUGE, HUGE)
    is_counted = False

    def work() -> None:
        nonlocal is_counted
        with closing(Progress(progress)) as bar:
            watch = limits.watch(bar, f"census of size {size}", size)

            def watch_patterns(finished: int, tasks: int, patterns: int) -> None:
                watch(finished, tasks, patterns)
                if patterns > most:
                    raise limits.too_many_patterns(most)

            census.count(size, settings["induced"], watch_patterns)
            is_counted = True
            if randoms:
                chance = (settings.get("null", "degrees"), settings["seed"])
                census.judge(randoms, chance, limits.watch(bar, "shuffles", size))

    def figures(size: int, edges: int, total: int, spread: Any) -> Figures:
        chance = spread and Chance.of(
            total, spread[0], spread[1], (spread[2] + 1) / (census.randoms + 1)
        )
        return Figures(size, edges, total, not is_counted, chance)

    def finish(limit: LimitReached | None) -> Findings:
        table, classes, found = census.finish(most)
        if found > most:
            limit = limit or limits.too_many_patterns(most)
        reason = None
        if limit and not is_counted:
            smaller = [f"set {option('size', size - 1)}"] * (size > 2)
            reason = limit.sentences(
                "The counts are lower bounds, and patterns may be missing.", *smaller
            )
        elif limit and census.randoms < randoms:
            done = f"{census.randoms:,} of {counted(randoms, 'shuffle')}"
            reason = limit.sentences(f"The counts are exact, but chance rests on {done}.")
        elif limit:
            reason = limit.sentences("The counts are exact, but the rarer patterns are left out.")
        patterns = graph.columns(table, list(starmap(figures, classes)))
        finder, about = GraphFinder(graph, settings), graph.about()
        return Findings(
            patterns, settings, reason=reason, about_graph=about, graph=graph, finder=finder
        )

    return to_the_end(work, finish)
