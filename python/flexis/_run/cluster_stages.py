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
from .limits import LimitReached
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
    recipe: Recipe, opening: Opening, units: bytes, first: int, *frequent_sets: bytes
) -> tuple[bytes, float]:
    """The units come packed, or Dask would look through them one by one for its own keys."""
    worker = recipe.worker()
    with worker.lock:
        if worker.state is None:
            graph, search, dedup = recipe.parts
            miner = new_miner(_core.Graph.from_bytes(graph), search, own_threads(), dedup)
            worker.state = Replica(miner)
        worker.state.open(opening, dict(enumerate(frequent_sets, first)))
        started = time.perf_counter()
        return worker.state.run(array("I", units).tolist()), time.perf_counter() - started


class Cluster:
    """A runner whose stages go to the workers of a `distributed.Client`."""

    def __init__(self, client: Any, graph: _core.Graph, search: Search, dedup: str) -> None:
        self._workers, self._frequent_sets = Workers(client), dict[int, Any]()
        search = search._replace(domain_budget=min(search.domain_budget, DOMAIN_BUDGET))
        self._stay = ExitStack()
        recipe = self._workers.recipe(graph.to_bytes(True), search, dedup)
        self._recipe = self._stay.enter_context(recipe)

    def work(self, miner: _core.Miner, stage: Stage) -> Generator[None, None, None]:
        pending, opening = array("I", miner.pending()), (*stage, miner.threshold)
        frequent_sets = self._share_frequent_sets(miner, stage.size) if pending else []

        def submit(start: int, end: int) -> Any:
            units = pending[start:end].tobytes()
            return self._workers.submit(_mine_batch, self._recipe, opening, units, *frequent_sets)

        with closing(self._workers.batches(len(pending), FIRST_BATCH, submit)) as outcomes:
            for outcome in outcomes:
                if outcome is not None:
                    miner.absorb(outcome)
                yield
        if miner.pending():
            raise LimitReached("a worker that gave up a batch")

    def close(self) -> None:
        self._frequent_sets.clear()
        self._recipe = None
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
