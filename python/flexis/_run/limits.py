"""Limits on time, memory and the number of patterns."""

from __future__ import annotations

import copy
import math
import numbers
import re
import signal
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any

from .. import _core
from .._model import memory
from .._model.errors import FlexisError, option, whole_number
from .._model.plain import counted
from .._model.records import Findings
from .._model.settings import HUGE
from .progress import Progress

#: Takes the tasks that are finished, all tasks, and the patterns held. It may raise.
Watch = Callable[[int, int, int], None]

#: The share of a memory limit at which mining stops. The rest is for growth between two looks.
HEADROOM = 0.9
#: The most memory spent on inherited domains, which only save time.
DOMAIN_BUDGET = 256 * 2**20
_UNITS = {"": 1, "k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}
#: The bytes for each pattern, and for each of its vertices, that a table that doubles or the first
#: step of grouping cores takes at a stroke. They change when a memory limit ends a run.
_RESERVE_EACH, _RESERVE_PER_VERTEX = 100, 50


class LimitReached(Exception):
    """Ends a run with a partial result."""

    def __init__(self, cause: str, limit: str | None = None, room: int | None = None) -> None:
        self.cause, self.limit = cause, limit
        #: How many patterns of the open stage may be kept.
        self.room = room

    @staticmethod
    def undecided(patterns: int) -> LimitReached:
        """For patterns whose occurrences are too many for the solver."""
        return LimitReached(f"{counted(patterns, 'pattern')} too large for the exact solver")

    def explain(self, first_open_size: int) -> str:
        """What stopped the run, which sizes are complete, and what to change."""
        last = first_open_size - 1
        complete = {1: "No size is", 2: "Size 2 is"}.get(last, f"Sizes 2 to {last} are")
        ways = ["raise the support"]
        if last > 1:
            ways.append(f"set {option('max_size', last)}")
        return self.sentences(f"{complete} complete.", *ways)

    def sentences(self, state: str, *ways: str) -> str:
        """What stopped the run, the `state` in which that left it, and the ways to finish."""
        ways += (f"raise {option(self.limit)}",) if self.limit else ()
        return (
            f"Stopped by {self.cause}. {state} To finish, {', or '.join(ways or ['run it again'])}."
        )


class Limits:
    """The limits of one run. Its clock starts when they are made."""

    def __init__(self, time_limit: Any = None, memory_limit: Any = None, max_patterns: Any = None):
        is_time = isinstance(time_limit, numbers.Real) and not isinstance(time_limit, bool)
        if time_limit is not None and not (is_time and time_limit > 0):
            raise FlexisError(f"time_limit must be more than 0 seconds, not {time_limit!r}")
        self._seconds = math.inf if time_limit is None else float(min(time_limit, HUGE))
        self._deadline = time.monotonic() + self._seconds
        self.has_deadline = time_limit is not None
        self._memory = memory.allowance() if memory_limit is None else _bytes(memory_limit)
        self._address_space = memory.address_space()
        self.domain_budget = int(min(DOMAIN_BUDGET, self._memory / 8, self._address_space / 8))
        self.max_patterns = None
        if max_patterns is not None:
            self.max_patterns = whole_number("max_patterns", max_patterns, 1)

    def without_patterns(self) -> Limits:
        """The same clock and memory, with any number of patterns."""
        limits = copy.copy(self)
        limits.max_patterns = None
        return limits

    def check(self, patterns: int, size: int) -> None:
        """Raises `LimitReached` if time or memory is up, given `patterns` of up to `size`."""
        if time.monotonic() >= self._deadline:
            raise LimitReached(f"the time limit of {self._seconds:g} s", "time_limit")
        reserve = patterns * (_RESERVE_EACH + _RESERVE_PER_VERTEX * size)
        resident, virtual = _core.memory_in_use()
        if resident + reserve > HEADROOM * self._memory:
            raise LimitReached(f"the memory limit of {memory.show(self._memory)}", "memory_limit")
        if virtual + reserve > HEADROOM * self._address_space:
            raise LimitReached(f"the {memory.show(self._address_space)} cap on address space")

    def check_table(self, rows: int, columns: int, cell: int, remedy: str) -> None:
        """Refuses a table of `cell` bytes an entry that would not fit."""
        resident, virtual = _core.memory_in_use()
        room = HEADROOM * min(self._memory - resident, self._address_space - virtual)
        if (needed := rows * columns * cell) > room:
            raise FlexisError(
                f"a table of {rows:,} rows and {columns:,} columns needs {memory.show(needed)}, "
                f"and there is room for {memory.show(max(room, 0))}: {remedy}, or raise "
                f"{option('memory_limit')}"
            )

    def watch(self, progress: Progress, task: str, size: int) -> Watch:
        """What the core calls every tick of a task on patterns of up to `size` vertices."""

        def watch(finished: int, tasks: int, patterns: int) -> None:
            progress.show(task, finished, tasks, patterns)
            self.check(patterns, size)

        return watch

    def too_many_patterns(self, room: int) -> LimitReached:
        """The limit on patterns, with `room` left for the open stage."""
        cause = f"the limit of {counted(self.max_patterns or 0, 'pattern')}"
        return LimitReached(cause, "max_patterns", room)


def _bytes(limit: Any) -> float:
    found = re.fullmatch(r"(\d+\.?\d*) ?([kmgt]?)(?:i?b)?", str(limit).strip().lower())
    size = float(found[1]) * _UNITS[found[2]] if found else 0
    if size < 2**20:
        raise FlexisError(f'memory_limit must be 1 MB or more, such as "2GB", not {limit!r}')
    return size


def to_the_end(
    work: Callable[[], None], finish: Callable[[LimitReached | None], Findings]
) -> Findings:
    """What `finish` makes of `work`, however that ends. An interrupt carries it as `findings`."""
    try:
        work()
    except LimitReached as limit:
        return _undisturbed(finish, limit)
    except KeyboardInterrupt as interrupt:
        vars(interrupt)["findings"] = finish(LimitReached("an interrupt"))
        raise
    return _undisturbed(finish, None)


def _undisturbed(
    finish: Callable[[LimitReached | None], Findings], limit: LimitReached | None
) -> Findings:
    """Holds a first Ctrl-C back until the findings are gathered, so that it can carry them."""
    presses = list[int]()

    def hold(number: int, _: object) -> None:
        presses.append(number)
        if len(presses) > 1:
            raise KeyboardInterrupt

    with ExitStack() as stack:
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) is signal.default_int_handler:
                with suppress(ValueError):  # Only the main thread has signals.
                    stack.callback(signal.signal, number, signal.signal(number, hold))
        findings = finish(limit)
    if presses:
        interrupt = KeyboardInterrupt()
        vars(interrupt)["findings"] = findings
        raise interrupt
    return findings
