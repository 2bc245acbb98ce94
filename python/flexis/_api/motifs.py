"""`flexis.motifs`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .. import _core
from .._model.errors import whole_number
from .._model.settings import HUGE, check_null, check_seed, check_threads
from .pattern import Pattern
from .query import as_shapes
from .read import as_graph
from .result import Result, deliver


def motifs(
    graph: Any,
    *,
    top: int = 20,
    max_size: int = 6,
    support: int = 5,
    patterns: Iterable[Pattern | str] | None = None,
    null: str = "degrees",
    randoms: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    max_patterns: int | None = None,
    client: Any = None,
    progress: bool | None = None,
) -> Result:
    """The patterns of `graph` that are not there by chance, the best first.

    A shape that is in excess whatever its labels has `...` for them. Each motif has `expected`,
    `sd`, `z`, `p`, its `evidence` and what it `explains`. Its `occurrences()` start with the least
    likely.

    Args:
        graph: A `Graph`, or anything that `flexis.read` takes.
        top: The most motifs to give.
        max_size: The most vertices in a motif.
        support: The fewest disjoint occurrences of a motif.
        patterns: A result, or patterns or their text forms. There is then no search: each is
            judged and returned, ranked, whatever its `z`.
        null: What chance is. Under "degrees", links swap ends and each vertex keeps its number of
            each type. Under "labels", all edges stay and the vertex labels are permuted.
        randoms: How many shuffles stand for chance; by default 8 to 200, by the graph's size.
        seed: Which shuffles those are.
        threads: How many threads to use; one for each core by default.
        time_limit: Seconds after which the shuffles so far give a partial result.
        memory_limit: The same for the memory of the process: bytes, or text such as "2GB".
        max_patterns: The same for the number of patterns.
        client: A `distributed.Client`, whose workers then do the shuffles.
        progress: Whether to show progress; by default on a terminal or in a notebook.

    Raises:
        FlexisError: An argument or the input is bad.
        KeyboardInterrupt: On Ctrl-C. Its `result` attribute holds what was found.
    """
    from .._run.limits import Limits
    from .._run.motifs import MotifRun

    limits, threads = Limits(time_limit, memory_limit, max_patterns), check_threads(threads)
    options = {
        "top": whole_number("top", top, 1),
        "max_size": whole_number("max_size", max_size, 3, _core.MAX_SIZE),
        "support": whole_number("support", support, 1),
    }
    null, seed = check_null(null), check_seed(seed)
    randoms = None if randoms is None else whole_number("randoms", randoms, 2, HUGE)
    graph = as_graph(graph)
    given = None if patterns is None else as_shapes(graph, patterns)
    settings = {"search": "motifs", "metric": "independent", **(options if given is None else {})}
    most = randoms or graph._named.native.default_shuffles
    settings |= {"null": null, "randoms": most, "seed": seed}
    run = MotifRun(graph._named, settings, given, randoms, limits, threads, client, progress)
    return deliver(run.findings, graph)
