"""Batches of work on a Dask cluster.

All that a run leaves on the workers is Dask data. So the scheduler restores it after a failure,
hands it to workers that join later, and drops it when the client is gone, however that went.
"""

from __future__ import annotations

import asyncio
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any
from uuid import uuid4
from weakref import WeakValueDictionary

from .. import _core
from .._model.errors import FlexisError, import_extra
from .limits import LimitReached

distributed = import_extra("distributed", "dask", "mining on a cluster")

#: The fewest and the most batches in flight for each worker, and the seconds of work in them. An
#: adaptive cluster grows only while its scheduler sees over 5 s of work for each worker.
FEWEST, MOST, BACKLOG = 3, 64, 15.0
#: How many seconds a batch should take at least and at most, and what share of the run so far. Each
#: costs the coordinator some 10 ms, and a limit loses those that are under way.
SHORTEST, LONGEST, SHARE = 0.5, 5.0, 0.1
#: How many seconds pass between looks at the limits.
TICK = 0.2
#: How many seconds pass between looks at the workers, and before their absence gives a warning.
ROLL_CALL = 1.0
#: The most seconds that a scheduler gets to take a connection.
PATIENCE = 10.0

# This is sent as source, because a worker with another flexis, or none, cannot import it.
_VERSION_CHECK = (
    "__import__('importlib.util').util.find_spec('flexis') and __import__('flexis').__version__"
)


@contextmanager
def connect(address: str, time_limit: float | None) -> Iterator[Any]:
    """A client of the scheduler at `address`. A silent one holds up neither start nor end."""
    seconds = min(PATIENCE, max(ROLL_CALL, time_limit or PATIENCE))
    try:
        client = distributed.Client(address, timeout=seconds)
    except (OSError, ValueError, asyncio.TimeoutError) as error:
        cause = str(error) or f"no answer in {seconds:g} s"
        raise FlexisError(f"cannot reach a Dask scheduler at {address}: {cause}") from None
    try:
        yield client
    finally:
        with suppress(OSError, asyncio.TimeoutError):
            client.close(timeout=ROLL_CALL)


class WorkerState:
    """A worker's own state for one run. It never travels."""

    def __init__(self) -> None:
        #: One batch at a time has all of the worker's threads.
        self.lock = threading.Lock()
        self.state: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        return WorkerState, ()


_STATES = WeakValueDictionary[tuple[str, str], WorkerState]()
_STATES_LOCK = threading.Lock()


def _state_of(run: str) -> WorkerState:
    with _STATES_LOCK:
        return _STATES.setdefault((run, distributed.get_worker().address), WorkerState())


class Recipe:
    """That from which each worker builds its state for one run."""

    def __init__(self, run: str, *recipe: Any) -> None:
        self._run, self.parts, self._states = run, recipe, set[WorkerState]()

    def worker(self) -> WorkerState:
        """On a worker: its state, which lives at least as long as this copy of the recipe."""
        self._states.add(worker := _state_of(self._run))
        return worker

    def __reduce__(self) -> tuple[Any, ...]:
        return Recipe, (self._run, *self.parts)


def own_threads() -> int:
    """On a worker: how many threads it has."""
    return int(distributed.get_worker().state.nthreads)


def is_cancelled() -> bool:
    """On a worker: whether nobody waits for the present task any more."""
    worker = distributed.get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled" or worker.status.name.startswith("clos")


class Workers:
    """The workers of a `distributed.Client`. Any failure of theirs ends a run as a limit does.

    Every question goes through the client's own loop, so a worker or a scheduler that does not
    answer keeps nobody from looking at the limits. `check` does that while the first answers come.
    """

    def __init__(self, client: Any, check: Callable[[], None] = lambda: None) -> None:
        if not isinstance(client, distributed.Client):
            raise FlexisError(f"client must be a distributed.Client, not {client!r}")
        self._client, self._known = client, set[str]()
        self._began = self._called = time.monotonic()
        self._is_awaited = False
        self._run, self._states = "", dict[str, Any]()
        self._versions = dict[str, Future[Any]]()
        with self._failures():
            self._roll: Future[Any] | None = self._ask(client.nthreads)
            while awaited := [*filter(None, [self._roll]), *self._versions.values()]:
                check()
                wait(awaited, TICK)
                if stranger := self._hear_answers():
                    raise FlexisError(f"{stranger}: install the same everywhere")

    @contextmanager
    def recipe(self, *recipe: Any) -> Iterator[Any]:
        """The future of a `Recipe`. The workers keep what they build from it until the end."""
        self._run = uuid4().hex
        try:
            yield self.submit(Recipe, self._run, *recipe)
        finally:
            self._run, self._states = "", {}

    def submit(self, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """The future of a task."""
        # Data travels inside tasks on purpose: the scheduler can then restore any that is lost.
        with self._failures(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(function, *arguments, pure=False, **options)

    def batches(
        self, units: int, first: int, submit: Callable[[int, int], Any]
    ) -> Generator[Any, None, None]:
        """Yields the outcome of each batch as it comes, and None about every tick between.

        `submit` starts the units from one number to before another, `first` of them to begin with.
        Its task gives an outcome and the seconds that it took.
        """
        arrivals: SimpleQueue[Any] = SimpleQueue()
        flying: dict[Any, tuple[Any, int]] = {}
        sent, length, least, depth = 0, first, first, FEWEST
        try:
            while flying or sent < units:
                with self._failures():
                    workers = self._count()
                    while sent < units and len(flying) < depth * workers:
                        # Batches shrink towards the end, so that the workers finish together.
                        share = max((units - sent) // (FEWEST * workers), least)
                        end = min(sent + min(length, share), units)
                        future = submit(sent, end)
                        fetch = self._ask(self._client.gather, future)
                        fetch.add_done_callback(arrivals.put)
                        flying[fetch], sent = (future, end - sent), end
                    outcome = None
                    with suppress(Empty):
                        fetch = arrivals.get(timeout=TICK)
                        outcome, seconds = fetch.result()
                        pace = flying.pop(fetch)[1] / max(seconds, 1e-6)
                        aim = min(max(SHORTEST, SHARE * (time.monotonic() - self._began)), LONGEST)
                        length = max(1, min(4 * length, int(pace * aim)))
                        least = max(first, int(pace * SHORTEST / 2))
                        if length > pace * aim / 2:
                            depth = min(max(FEWEST, int(BACKLOG * pace / length)), MOST)
                yield outcome
        finally:
            # A fetch ends with its future. It must not be cancelled itself: Dask joins fetches
            # into one request, and a cancelled request fails every later one of that client.
            # The scheduler may be gone, and then there is nothing left to cancel.
            if flying and self._client.status == "running":
                with suppress(Exception):
                    self._ask(self._client.cancel, [sent for sent, _ in flying.values()]).result(
                        TICK
                    )

    def _ask(self, call: Callable[..., Any], *arguments: Any, **options: Any) -> Future[Any]:
        """A call of the client, which its own loop makes, however long that takes."""

        async def answer() -> Any:
            return await call(*arguments, asynchronous=True, **options)

        return asyncio.run_coroutine_threadsafe(answer(), self._client.loop.asyncio_loop)

    def _count(self) -> int:
        """The number of workers, or 1 while there is none."""
        if self._client.status in ("closing", "closed"):
            raise LimitReached("the loss of the cluster's scheduler")
        if stranger := self._hear_answers():
            raise LimitReached(f"a change in the cluster: {stranger}")
        if self._roll is None and time.monotonic() > self._called + ROLL_CALL:
            if not self._known and not self._is_awaited:
                warnings.warn("the cluster has no worker; flexis waits for one", stacklevel=2)
            self._is_awaited = not self._known
            self._roll, self._called = self._ask(self._client.nthreads), time.monotonic()
        if self._run and self._states.keys() != self._known:
            # Between stages, Dask drops the spare copies of the recipe, but no worker's own result.
            self._states = {
                worker: self._states.get(worker)
                or self.submit(_state_of, self._run, workers=[worker])
                for worker in self._known
            }
        return max(1, len(self._known))

    def _hear_answers(self) -> str | None:
        """Notes who is there, and says if a newcomer has another flexis."""
        if self._roll and self._roll.done():
            present, self._roll = set(self._roll.result()), None
            for worker in sorted(present - self._known):
                self._versions[worker] = self._ask(self._version_at, worker)
            self._known = present
        for worker in [worker for worker, asked in self._versions.items() if asked.done()]:
            version = self._versions.pop(worker).result().get(worker, _core.VERSION)
            if version != _core.VERSION:
                has = f"flexis {version}" if version else "no flexis"
                return f"the worker at {worker} has {has}, but this is {_core.VERSION}"
        return None

    def _version_at(self, worker: str, **_: Any) -> Any:
        # `run` would hand the flag `asynchronous` to `eval`. In the client's loop it needs none.
        return self._client.run(eval, _VERSION_CHECK, {}, workers=[worker], on_error="ignore")

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except (FlexisError, LimitReached):
            raise
        except Exception as error:
            cause = f"a failure of the cluster or a worker ({type(error).__name__}: {error})"
            raise LimitReached(cause) from error
