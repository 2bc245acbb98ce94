"""The level loop: the paper's Algorithm 1. Limits, progress and checkpoints only watch it."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import NamedTuple

from .. import _core


class Stage(NamedTuple):
    """A level of the loop: the patterns of one size and one number of edges."""

    size: int
    edges: int


#: Counts the open stage's candidates, and yields now and then.
Matcher = Callable[[_core.Miner, Stage], Generator[None, None, None]]


def mine_levels(
    miner: _core.Miner,
    threshold: Callable[[int], float],
    matcher: Matcher,
    watch: Callable[[str, Stage], None],
) -> None:
    """Fills the miner's shelves, the paper's freqPattList. The numbers are its lines."""
    while stage := next_stage(miner):  # 4: while there are candidates
        tau = threshold(stage.size)  # 5: determine τ
        miner.open(stage.size, stage.edges, tau)  # 2, 8: the edges, or generateNewPatterns
        watch("opened", stage)
        with closing(matcher(miner, stage)) as work:  # 6: vf3Matcher
            for _ in work:
                watch("working", stage)
        watch("counted", stage)
        miner.close(None)  # 7: keep the frequent patterns
        watch("closed", stage)


def next_stage(miner: _core.Miner) -> Stage | None:
    """The stage after the finished ones, if it can have candidates.

    Trees come first in a size. A pattern with more edges has a part with one edge fewer, so a size
    ends at its first empty stage, and the run ends at a size without trees.
    """
    shelves = miner.shelves()
    if not shelves:
        return Stage(2, 1)
    size, edges, patterns = shelves[-1]
    if patterns:
        return Stage(size, edges + 1)
    return Stage(size + 1, size) if size <= edges and size < miner.max_size else None


class Watcher:
    """Attaches to the loop. Each moment may end the run by raising."""

    def opened(self, stage: Stage) -> None:
        """The stage is open, and nothing is counted yet."""

    def working(self, stage: Stage) -> None:
        """More of its work has come in, or a tick has passed."""

    def counted(self, stage: Stage) -> None:
        """All of its work is in."""

    def closed(self, stage: Stage) -> None:
        """Its patterns are shelved."""


def tell(watchers: Sequence[Watcher], moment: str, stage: Stage) -> None:
    """Passes a moment of the loop to each watcher in turn."""
    for watcher in watchers:
        getattr(watcher, moment)(stage)
