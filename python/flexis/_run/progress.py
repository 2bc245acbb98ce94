"""Progress on standard error: one bar for each task, or off a terminal a line now and then."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

DELAY = 1.0
#: The seconds before the first plain line. They double with each line, up to the longest pause.
PAUSE, LONGEST_PAUSE = 10.0, 300.0
_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {n:,}/{total:,} [{elapsed}, {remaining} left{postfix}]"


class Progress:
    """Shows how far the present task has come, and how long it may yet take."""

    def __init__(self, wanted: bool | None) -> None:
        self._from = time.monotonic() + (0 if wanted else DELAY)
        self._wanted = _is_watched() if wanted is None else wanted
        self._task = ""
        self._is_plain, self._is_silent = wanted is None and not self._wanted, wanted is False
        self._topics = set[str]()
        self._started, self._pause = time.monotonic(), PAUSE
        self._due = self._started + PAUSE
        self._bar: Any = None

    def show(self, task: str, finished: int, units: int, patterns: int) -> None:
        """Takes note of the units finished in a task, and of the patterns found in all."""
        if self._is_plain and (now := time.monotonic()) >= self._due:
            self._pause = min(2 * self._pause, LONGEST_PAUSE)
            self._due = now + self._pause
            state = f", {finished:,} of {units:,} done" * bool(units)
            state += f", {patterns:,} patterns" * bool(patterns)
            _say(f"after {now - self._started:,.0f} s: {task}{state}")
        if not self._wanted or not units or time.monotonic() < self._from:
            return
        if self._task != task:
            from tqdm.auto import tqdm

            self.close()
            self._task = task
            self._bar = tqdm(
                desc=task,
                total=units,
                initial=finished,
                bar_format=_FORMAT,
                smoothing=0.05,
                miniters=0,
                leave=False,
                file=sys.stderr,
            )
        self._bar.total = units
        self._bar.set_postfix_str(f"{patterns:,} patterns" * bool(patterns), refresh=False)
        self._bar.update(finished - self._bar.n)

    def warn(self, topic: str, message: str) -> None:
        """Says the first message of a run on this topic."""
        if not self._is_silent and topic not in self._topics:
            self.close()
            self._task = ""
            self._topics.add(topic)
            _say(message)

    def close(self) -> None:
        """Takes the bar away."""
        if self._bar is not None:
            self._bar.close()


@contextmanager
def waiting(task: str) -> Iterator[None]:
    """Says now and then that a task without units is still under way."""
    from threading import Event, Thread

    is_over, started = Event(), time.monotonic()

    def remind() -> None:
        pause = min(3 * DELAY, PAUSE) if _is_watched() else PAUSE
        while not is_over.wait(pause):
            _say(f"after {time.monotonic() - started:,.0f} s: {task}")
            pause = min(2 * pause, LONGEST_PAUSE)

    reminder = Thread(target=remind, daemon=True)
    reminder.start()
    try:
        yield
    finally:
        is_over.set()
        reminder.join()


def _say(message: str) -> None:
    with suppress(OSError, ValueError, AttributeError):  # A closed stream must not cost the run.
        sys.stderr.write(f"flexis: {message}\n")
        sys.stderr.flush()


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
