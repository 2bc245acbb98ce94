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
    """Fills the miner's frequent sets, the paper's freqPattList. The numbers are its lines."""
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
    """The stage after the finished ones, if it can have candidates."""
    found = miner.next_stage()
    return found and Stage(*found)


class Watcher:
    """Attaches to the loop. Each moment may end the run by raising."""

    def opened(self, stage: Stage) -> None:
        """The stage is open, and nothing is counted yet."""

    def working(self, stage: Stage) -> None:
        """More of its work has come in, or a tick has passed."""

    def counted(self, stage: Stage) -> None:
        """All of its work is in."""

    def closed(self, stage: Stage) -> None:
        """Its patterns are stored."""


def tell(watchers: Sequence[Watcher], moment: str, stage: Stage) -> None:
    """Passes a moment of the loop to each watcher in turn."""
    for watcher in watchers:
        getattr(watcher, moment)(stage)
