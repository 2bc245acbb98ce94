"""`flexis.census`."""

from __future__ import annotations

from typing import Any

from .. import _core
from .._model.errors import FlexisError, whole_number
from .._model.settings import HUGE, check_null, check_seed, check_threads
from .read import as_graph
from .result import Result, deliver


def census(
    graph: Any,
    size: int,
    *,
    induced: bool = True,
    null: str = "degrees",
    randoms: int = 0,
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    max_patterns: int | None = None,
    progress: bool | None = None,
) -> Result:
    """Every connected pattern of `size` vertices that occurs, with its total as its support.

    Args:
        graph: A `Graph`, or anything that `flexis.read` takes. To ignore its labels, read it with
            `vertex_label=False, edge_label=False`.
        size: The number of vertices in each pattern.
        induced: Count each set of vertices once, with all its edges. Otherwise every subgraph
            counts.
        null: What a shuffle keeps: "degrees", or under "labels" all edges.
        randoms: How many shuffles give each pattern its `expected`, `sd`, `z` and `p`.
        seed: Which shuffles those are.
        threads: How many threads to use; one for each core by default.
        time_limit: Seconds after which a partial result is returned, with lower bounds.
        memory_limit: The same for the memory of the process: bytes, or text such as "2GB".
        max_patterns: The same for the number of patterns.
        progress: Whether to show progress; by default on a terminal or in a notebook.

    Raises:
        FlexisError: An argument or the input is bad.
        KeyboardInterrupt: On Ctrl-C. Its `result` attribute holds what was found.
    """
    from .._run.census import take_census
    from .._run.limits import Limits

    limits, threads = Limits(time_limit, memory_limit, max_patterns), check_threads(threads)
    try:
        size = whole_number("size", size, 2, _core.MAX_SIZE)
    except FlexisError as error:
        raise FlexisError(f"{error}: it is the vertices in each pattern, so try 3 or 4") from None
    settings = {"search": "census", "metric": "total", "size": size, "induced": bool(induced)}
    chance = {"randoms": whole_number("randoms", randoms, 0, HUGE), "seed": check_seed(seed)}
    settings |= chance if randoms else {}
    settings |= {"null": null} if check_null(null) != "degrees" and randoms else {}
    graph = as_graph(graph)
    return deliver(lambda: take_census(graph._named, settings, limits, threads, progress), graph)
