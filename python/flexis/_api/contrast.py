"""`flexis.contrast`."""

from __future__ import annotations

from typing import Any

from .. import _core
from .._model.errors import whole_number
from .._model.settings import check_threads
from .read import as_graph
from .result import Result, deliver


def contrast(
    graph: Any,
    *,
    top: int = 20,
    max_size: int = 8,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    progress: bool | None = None,
) -> Result:
    """The few patterns that tell the classes of a collection apart, the strongest first.

    Each has `class_counts` and `p`, and tells apart graphs that those before it do not. Where the
    classes are random, there is none.

    Args:
        graph: A collection with classes, or anything of which `flexis.read` makes one.
        top: The most patterns to give.
        max_size: The most vertices in a pattern.
        threads: How many threads to use; one for each core by default.
        time_limit: Seconds after which the patterns so far give a partial result.
        memory_limit: The same for the memory of the process: bytes, or text such as "2GB".
        progress: Whether to show progress; by default on a terminal or in a notebook.

    Raises:
        FlexisError: An argument or the input is bad.
        KeyboardInterrupt: On Ctrl-C. Its `result` attribute holds what was found.
    """
    from .._run.contrast import ContrastRun
    from .._run.limits import Limits

    limits, threads = Limits(time_limit, memory_limit), check_threads(threads)
    sizes = whole_number("top", top, 1), whole_number("max_size", max_size, 2, _core.MAX_SIZE)
    graph = as_graph(graph)
    return deliver(ContrastRun(graph._named, sizes, limits, threads, progress).mine, graph)
