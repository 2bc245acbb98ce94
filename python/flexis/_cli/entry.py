"""Runs one command, and turns its errors into a message and an exit status."""

from __future__ import annotations

import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from .._model.errors import FlexisError, TimeLimitError
from .._model.plain import printable
from . import commands
from .arguments import parser
from .output import BAD_INPUT, INTERRUPTED, PARTIAL, say


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs one command and gives its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        # A pipe or a file gets the bytes that -o would write.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    if arguments is None:
        gc.freeze()  # The collector then skips all that was imported, now and at exit.
    words = sys.argv[1:] if arguments is None else arguments
    given = parser(words).parse_args(words)
    if given.command is None:
        parser().print_help(sys.stderr)
        return BAD_INPUT
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            status: int = getattr(commands, given.command)(given)
        sys.stdout.flush()
    except KeyboardInterrupt:
        say("flexis: interrupted")
        status = INTERRUPTED
    except BrokenPipeError:
        # The reader has seen enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 0
    except (FlexisError, OSError, MemoryError) as error:
        say(f"flexis: error: {printable(error) or 'out of memory'}")
        status = PARTIAL if isinstance(error, TimeLimitError) else BAD_INPUT
    finally:
        signal.signal(signal.SIGTERM, previous)
    return status


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"flexis: warning: {printable(message)}")
