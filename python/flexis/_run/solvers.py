"""The threads that close the exact measure's bounds, each with a process for HiGHS."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from typing import Any, TypeVar

from .limits import LimitReached
from .local import TICK

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class Cancelled(Exception):
    """Nobody waits for the answer any more."""


class Solvers:
    """One lane for each of `threads`, or for each core that the process may use."""

    def __init__(self, threads: int | None) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self._lanes = threads or cores or 1
        self._pool = ThreadPoolExecutor(self._lanes)
        self._lock, self._is_closed = threading.Lock(), False
        self._processes: dict[int, subprocess.Popen[bytes]] = {}

    def each(
        self, work: Callable[[Task], Outcome], tasks: Iterable[Task]
    ) -> Generator[list[tuple[Task, Outcome]], None, None]:
        """Yields the tasks that are done, with their outcomes, about every tick."""
        waiting, running = iter(tasks), dict[Future[Outcome], Task]()
        while True:
            for task in islice(waiting, 4 * self._lanes - len(running)):
                running[self._pool.submit(work, task)] = task
            if not running:
                return
            done = wait(running, TICK, FIRST_COMPLETED).done
            yield [(running.pop(future), future.result()) for future in done]

    def check(self, *_: int) -> None:
        """Raises once the lanes are closed."""
        if self._is_closed:
            raise Cancelled

    def solve(self, *request: Any) -> tuple[Any, int]:
        """What `highs.solve` gives, in this lane's process."""
        with self._lock:
            self.check()
            process = self._processes.get(threading.get_ident()) or self._start()
        assert process.stdin
        assert process.stdout
        try:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            answer: tuple[Any, int] = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.check()
            raise LimitReached(f"the end of the HiGHS process (status {process.wait()})") from None
        return answer

    def _start(self) -> subprocess.Popen[bytes]:
        command = [sys.executable, os.path.join(os.path.dirname(__file__), "highs.py"), *sys.path]
        process = self._processes[threading.get_ident()] = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the parent, which then ends it.
        )
        return process

    def close(self) -> None:
        """Ends all work at once."""
        with self._lock:
            self._is_closed = True
        for process in self._processes.values():
            process.kill()
        self._pool.shutdown(cancel_futures=True)
        for process in self._processes.values():
            with suppress(OSError, ValueError):
                process.communicate()
