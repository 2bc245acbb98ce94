"""Runs stages on a Dask cluster.

Each worker gets the graph once, through a plugin that the scheduler also hands to workers that
join later, and keeps a miner of its own. Finished shelves are Dask data. A task names the shelves
that it needs and a batch of units, so any worker can run it, and Dask can retry it anywhere.
"""

from __future__ import annotations

import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

from .. import _core
from .._model.errors import FlexisError, import_extra
from .._model.settings import Search
from .levels import Stage
from .limits import LimitReached
from .local import TICK, new_miner

distributed = import_extra("distributed", "dask", "mining on a cluster")

#: Batches in flight for each worker: one at work, and enough waiting to hide the round trip.
IN_FLIGHT = 3
#: How many seconds a batch should take, and how many units the first ones have.
BATCH_SECONDS = 0.4
FIRST_BATCH = 8
#: Inherited domains go to every worker, so fewer of them pay their way than on one machine.
DOMAIN_BUDGET = 16 * 2**20

#: A stage's size, edges and threshold.
Opening = tuple[int, int, float]

# This is sent as source, because a worker with another flexis, or none, cannot import it.
_VERSION_CHECK = (
    "__import__('importlib.util').util.find_spec('flexis') and __import__('flexis').__version__"
)


class Replica(distributed.WorkerPlugin):  # type: ignore[misc,name-defined]
    """A worker's copy of one run."""

    def __init__(self, name: str, graph: bytes, search: Search, dedup: str) -> None:
        self.name, self.graph, self.search, self.dedup = name, graph, search, dedup
        self.version = _core.VERSION

    def setup(self, worker: Any) -> None:
        self.threads = worker.state.nthreads
        self.lock = threading.Lock()
        self.miner: _core.Miner | None = None
        self.job: _core.Job | None = None
        self.shelves: set[int] = set()
        self.stage: Opening | None = None

    def teardown(self, worker: Any) -> None:
        if self.job is not None:
            self.job.stop()

    def run(
        self, stage: Opening, shelves: dict[int, bytes], units: list[int]
    ) -> tuple[bytes, float]:
        """The work of `units` and the seconds it took. One batch at a time has all threads."""
        _check_version("a worker", _core.VERSION, self.version)
        with self.lock:
            if self.miner is None:
                graph, self.graph = _core.Graph.from_bytes(self.graph), b""
                self.miner = new_miner(graph, self.search, self.threads, self.dedup)
            if stage[:2] != (self.stage or ())[:2]:
                for number in sorted(shelves.keys() - self.shelves):
                    self.miner.load_shelf(shelves[number], True)
                    self.shelves.add(number)
                self.miner.open(*stage)
                self.stage = stage
            started = time.perf_counter()
            self.job = self.miner.start(units)
            return self.job.result(), time.perf_counter() - started


def _run_batch(run: str, stage: Opening, units: bytes, first: int, *shelves: bytes) -> Any:
    """The units come pickled, or Dask would look through them one by one for its own keys."""
    replica = distributed.get_worker().plugins[run]
    return replica.run(stage, dict(enumerate(shelves, first)), pickle.loads(units))


def _check_version(worker: str, theirs: str | None, ours: str) -> None:
    if theirs != ours:
        has = f"flexis {theirs}" if theirs else "no flexis"
        raise FlexisError(f"{worker} has {has}, but this is {ours}: install the same everywhere")


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`."""
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise FlexisError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client


class Cluster:
    """The workers of a `distributed.Client`."""

    def __init__(self, client: Any, graph: _core.Graph, search: Search, dedup: str) -> None:
        if not isinstance(client, distributed.Client):
            raise FlexisError(f"client must be a distributed.Client, not {client!r}")
        self._client, self._name = client, f"flexis-{uuid.uuid4().hex}"
        self._shelves: dict[int, Any] = {}
        for address, version in client.run(eval, _VERSION_CHECK, {}).items():
            _check_version(f"the worker at {address}", version, _core.VERSION)
        search = replace(search, domain_budget=min(search.domain_budget, DOMAIN_BUDGET))
        client.register_plugin(Replica(self._name, graph.to_bytes(), search, dedup))

    def work(self, miner: _core.Miner, stage: Stage) -> Generator[None, None, None]:
        pending, opening = miner.pending(), (*stage, miner.threshold)
        shelves = self._share_shelves(miner, stage.size) if pending else []
        arrivals: SimpleQueue[Any] = SimpleQueue()
        flying: dict[Any, int] = {}
        sent, length, workers, counted = 0, FIRST_BATCH, 1, 0.0
        try:
            while flying or sent < len(pending):
                if time.monotonic() > counted + 1:
                    workers, counted = max(1, len(self._client.nthreads())), time.monotonic()
                while sent < len(pending) and len(flying) < IN_FLIGHT * workers:
                    # Batches shrink towards the end, so that the workers finish together.
                    share = (len(pending) - sent) // (IN_FLIGHT * workers)
                    units = pending[sent : sent + min(length, max(share, FIRST_BATCH))]
                    future = self._submit(
                        _run_batch, self._name, opening, pickle.dumps(units), *shelves
                    )
                    future.add_done_callback(arrivals.put)
                    flying[future], sent = len(units), sent + len(units)
                with suppress(Empty):
                    future = arrivals.get(timeout=TICK)
                    # A result that is lost with its worker is computed again, and comes again.
                    if (outcome := _outcome(future)) is None:
                        future.add_done_callback(arrivals.put)
                    else:
                        miner.absorb(outcome[0])
                        pace = flying.pop(future) / max(outcome[1], 1e-6)
                        length = max(1, min(4 * length, int(pace * BATCH_SECONDS)))
                yield
        finally:
            if flying:
                with suppress(Exception):
                    self._client.cancel(list(flying))
        if miner.pending():
            raise LimitReached("a worker that gave up a batch")

    def close(self) -> None:
        self._shelves.clear()
        # The scheduler may be gone, and then there is nothing left to free.
        with suppress(Exception):
            self._client.unregister_worker_plugin(self._name)

    def _share_shelves(self, miner: _core.Miner, size: int) -> list[Any]:
        """The number of the first shelf that a stage of `size` needs, and all from there on."""
        needed = [at for at, shelf in enumerate(miner.shelves()) if shelf[0] >= size - 1]
        self._shelves = {
            at: self._shelves.get(at) or self._submit(bytes, miner.dump_shelf(at, True))
            for at in needed
        }
        return [min(needed, default=0), *self._shelves.values()]

    def _submit(self, function: Any, *arguments: Any) -> Any:
        # Shelves travel inside tasks on purpose: the scheduler can then restore any that is lost.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(function, *arguments, pure=False)


def _outcome(future: Any) -> tuple[bytes, float] | None:
    try:
        return future.result(timeout=1)  # type: ignore[no-any-return]
    except distributed.TimeoutError:
        return None
    except FlexisError:
        raise
    except Exception as error:
        raise LimitReached(f"a failure of the cluster ({type(error).__name__}: {error})") from error
