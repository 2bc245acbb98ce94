"""Runs a stage on this machine's threads."""

from __future__ import annotations

from collections.abc import Generator
from functools import partial
from typing import Protocol

from .. import _core
from .._model.isomorphism import first_of_each
from .._model.settings import Search
from .levels import Stage

#: How many seconds pass between looks at signals and limits.
TICK = 0.05


class Runner(Protocol):
    """Somewhere to run stages."""

    def work(self, miner: _core.Miner, stage: Stage) -> Generator[None, None, None]:
        """Feeds the pending units' work to `miner`, and yields about every tick."""

    def close(self) -> None:
        """Frees what the run has taken."""


class Threads:
    """The miner's own threads."""

    def work(self, miner: _core.Miner, stage: Stage) -> Generator[None, None, None]:
        job = miner.start(None)
        try:
            while miner.collect(job, TICK):
                yield
        finally:
            job.stop()
            while miner.collect(job, TICK):
                pass
        if miner.pending():
            raise RuntimeError("removing duplicates with rustworkx failed")

    def close(self) -> None:
        pass


def new_miner(
    graph: _core.Graph,
    search: Search,
    threads: int | None,
    dedup: str,
    packings: _core.KnownPackings | None = None,
) -> _core.Miner:
    """A miner that removes duplicates as `dedup` says."""
    keep = None
    if dedup != "canonical":
        import rustworkx  # noqa: F401  (so that a broken install fails here, not on a thread)

        keep = partial(first_of_each, directed=graph.directed)
    return _core.Miner(graph, search, threads, keep, packings or _core.KnownPackings())
