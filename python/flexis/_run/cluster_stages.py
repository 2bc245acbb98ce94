"""Runs stages on a Dask cluster.

Each worker gets the graph once, and keeps a miner of its own. A task names the finished sets
that it needs and a batch of units, so any worker can run it, and Dask can retry it anywhere.
"""

from __future__ import annotations

import time
from array import array
from collections.abc import Generator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from typing import Any

from .. import _core
from .._model.settings import Search
from .cluster import Recipe, Workers, is_cancelled, own_threads
from .levels import Stage
from .limits import LimitReached, Limits
from .local import TICK, new_miner

#: How many units the first batches of a stage have.
FIRST_BATCH = 8
#: Inherited domains go to every worker, so fewer of them pay their way than on one machine.
DOMAIN_BUDGET = 16 * 2**20

#: A stage's size, edges and threshold.
Opening = tuple[int, int, float]


@dataclass
class Replica:
    """A worker's copy of one run."""

    miner: _core.Miner
    frequent_sets: set[int] = field(default_factory=set)
    stage: Stage | None = None

    def open(self, opening: Opening, frequent_sets: dict[int, bytes]) -> None:
        """Catches up with the coordinator."""
        if self.stage != opening[:2]:
            for number in sorted(frequent_sets.keys() - self.frequent_sets):
                self.miner.load_frequent_set(frequent_sets[number], True)
                self.frequent_sets.add(number)
            self.miner.open(*opening)
            self.stage = Stage(*opening[:2])

    def run(self, units: list[int]) -> bytes:
        """The work of `units`, or as much as was done when the task was cancelled."""
        job = self.miner.start(units)
        while not job.wait(4 * TICK):
            if is_cancelled():
                job.stop()
        return job.result()


def _mine_batch(
    graph: bytes, recipe: Recipe, opening: Opening, units: bytes, first: int, *frequent_sets: bytes
) -> tuple[bytes, float]:
    """The units come packed, or Dask would look through them one by one for its own keys."""
    worker = recipe.worker()
    with worker.lock:
        if worker.state is None:
            search, dedup = recipe.parts
            miner = new_miner(_core.Graph.from_bytes(graph), search, own_threads(), dedup)
            worker.state = Replica(miner)
        worker.state.open(opening, dict(enumerate(frequent_sets, first)))
        started = time.perf_counter()
        return worker.state.run(array("I", units).tolist()), time.perf_counter() - started


class Cluster:
    """A `distributed.Client` for one run, whose passes all share the graph that it has sent."""

    def __init__(self, client: Any, graph: _core.Graph, limits: Limits) -> None:
        self._client, self._graph, self._limits = client, graph, limits
        self._joined: tuple[Workers, Any] | None = None

    def runner(self, search: Search, dedup: str) -> Stages:
        """Where the stages of one pass run."""
        if self._joined is None:
            workers = Workers(self._client, lambda: self._limits.check(0, 0))
            self._joined = workers, workers.submit(bytes, self._graph.to_bytes(True))
        return Stages(*self._joined, search, dedup)

    def close(self) -> None:
        """Lets the workers drop the graph."""
        self._joined = None


class Stages:
    """A runner whose stages go to the workers, given the future of the graph."""

    def __init__(self, workers: Workers, graph: Any, search: Search, dedup: str) -> None:
        self._workers, self._graph, self._frequent_sets = workers, graph, dict[int, Any]()
        search = search._replace(domain_budget=min(search.domain_budget, DOMAIN_BUDGET))
        self._stay = ExitStack()
        self._recipe = self._stay.enter_context(workers.recipe(search, dedup))

    def work(self, miner: _core.Miner, stage: Stage) -> Generator[None, None, None]:
        pending, opening = array("I", miner.pending()), (*stage, miner.threshold)
        frequent_sets = self._share_frequent_sets(miner, stage.size) if pending else []

        def submit(start: int, end: int) -> Any:
            units = pending[start:end].tobytes()
            given = self._graph, self._recipe, opening, units, *frequent_sets
            return self._workers.submit(_mine_batch, *given)

        with closing(self._workers.batches(len(pending), FIRST_BATCH, submit)) as outcomes:
            for outcome in outcomes:
                if outcome is not None:
                    miner.absorb(outcome)
                yield
        if miner.pending():
            raise LimitReached("a worker that gave up a batch")

    def close(self) -> None:
        self._frequent_sets.clear()
        self._graph = self._recipe = None
        self._stay.close()

    def _share_frequent_sets(self, miner: _core.Miner, size: int) -> list[Any]:
        """The number of the first set that a stage of `size` needs, and all from there on."""
        needed = [
            at
            for at, frequent_set in enumerate(miner.frequent_sets())
            if frequent_set[0] >= size - 1
        ]
        self._frequent_sets = {
            at: self._frequent_sets.get(at)
            or self._workers.submit(bytes, miner.dump_frequent_set(at, True))
            for at in needed
        }
        return [min(needed, default=0), *self._frequent_sets.values()]
