"""Hands a result over, to files and to standard output, whatever ended the run."""

from __future__ import annotations

import os
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress

from .._api.result import Result, new_result
from .._model.errors import FlexisError, TimeLimitError
from .._model.plain import printable
from .._write import formats as outputs
from .._write.summary import remarks, summary

BAD_INPUT, PARTIAL, INTERRUPTED = 2, 3, 130
#: The seconds past the time limit that --maximal and --closed may take.
GRACE = 0.5
#: How many patterns a file gets if its writing is interrupted.
RESCUED = 1000


def say(message: object) -> None:
    """Tells the user something that is no part of the result, unless standard error fails."""
    if sys.stderr is None:
        return
    try:
        print(message, file=sys.stderr, flush=True)
    except OSError:
        # Python would try again at exit, and change the exit status.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def deliver(run: Callable[[], Result], given: Namespace) -> int:
    """Hands over what `run` finds, even if it is interrupted, and gives the exit status."""
    started = time.monotonic()
    try:
        result = run()
        status = 0 if result.complete else PARTIAL
    except KeyboardInterrupt as interrupt:
        if not hasattr(interrupt, "result"):
            raise
        result, status = interrupt.result, INTERRUPTED
    if given.maximal or given.closed:
        left = 0 if status == INTERRUPTED else given.time_limit
        seconds = None if left is None else GRACE + max(0, started + left - time.monotonic())
        try:
            result = result._fewer(not given.maximal, seconds)
        except (KeyboardInterrupt, TimeLimitError) as error:
            say("flexis: warning: all patterns are kept: there was no time left to select")
            status = max(status, PARTIAL if isinstance(error, FlexisError) else INTERRUPTED)
        except FlexisError as error:
            say(f"flexis: warning: all patterns are kept: {error}")
    return _write(result, given) or status


def _write(result: Result, given: Namespace) -> int:
    """Writes the files and prints the result. A file that fails does not cost the rest."""
    status = 0
    files = [(path, False) for path in given.output]
    files += [(given.occurrences, True)] if given.occurrences else []
    for path, occurrences in files:
        try:
            try:
                result.save(path, occurrences=occurrences)
            except KeyboardInterrupt:
                result, status = _rescued(result), INTERRUPTED
                result.save(path, occurrences=occurrences)
            say(f"Wrote {printable(path)}")
        except FlexisError as error:
            say(f"flexis: error: {printable(error)}")
            status = BAD_INPUT
    shown = result._explained()
    is_brief = sys.stdout.isatty() or (files and status != BAD_INPUT)
    if given.print not in (None, "txt") or (not sys.stdout.isatty() and not result.complete):
        for remark in remarks(shown):
            say(remark)
    if given.print or not is_brief:
        sys.stdout.writelines(outputs.render(shown, given.print or "txt"))
    else:
        print("\n".join(summary(shown, more="--print txt shows all, and -o saves them")))
    return status


def _rescued(result: Result) -> Result:
    """As much of `result` as can be written at once."""
    kept = result[:RESCUED]._findings
    reason = (
        f"Writing was interrupted: these are {len(kept.patterns):,} of {len(result):,} patterns."
    )
    return new_result(kept.but(reason=reason), result._graph)


def check_outputs(given: Namespace, formats: tuple[str, ...]) -> None:
    """Fails before any work if a file could not be written, or would take an input's place."""
    wanted = [(path, formats) for path in given.output]
    if getattr(given, "occurrences", None):
        wanted.append((given.occurrences, outputs.TABLES))
    taken = [
        path
        for path in (
            given.file,
            *given.edges,
            *(given.vertices or ()),
            getattr(given, "checkpoint", None),
            given.classes,
        )
        if path
    ]
    for path, allowed in wanted:
        outputs.destination_format(path, allowed)
        if any(_is_same_file(path, other) for other in taken):
            raise FlexisError(f"cannot write {path}: this command already uses that file")
        taken.append(path)


def _is_same_file(a: str, b: str) -> bool:
    with suppress(OSError):
        return os.path.samefile(a, b)
    return os.path.realpath(a) == os.path.realpath(b)
