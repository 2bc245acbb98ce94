"""Progress on standard error: one bar for each task, once a run has lasted a second."""

from __future__ import annotations

import sys
import time
from typing import Any

DELAY = 1.0
_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {n:,}/{total:,} [{elapsed}, {remaining} left{postfix}]"


class Progress:
    """Shows how far the present task has come, and how long it may yet take."""

    def __init__(self, wanted: bool | None) -> None:
        self._from = time.monotonic() + (0 if wanted else DELAY)
        self._wanted = _is_watched() if wanted is None else wanted
        self._task = ""
        self._bar: Any = None

    def show(self, task: str, finished: int, units: int, patterns: int) -> None:
        """Takes note of the units finished in a task, and of the patterns found in all."""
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

    def close(self) -> None:
        """Takes the bar away."""
        if self._bar is not None:
            self._bar.close()


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
