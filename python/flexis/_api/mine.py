"""`flexis.mine`."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import ExitStack, closing
from typing import Any

from .._model import memory
from .._model.errors import one_of
from .._model.settings import Settings, check_threads
from .read import as_graph
from .result import Result, deliver


def mine(
    graph: Any,
    support: float | None = None,
    *,
    top: int | None = None,
    slider: float | None = None,
    metric: str = "independent",
    min_size: int = 2,
    max_size: int | None = None,
    early_stop: bool = False,
    include_labels: Iterable[Any] | None = None,
    exclude_labels: Iterable[Any] | None = None,
    include_edge_labels: Iterable[Any] | None = None,
    exclude_edge_labels: Iterable[Any] | None = None,
    max_label_repeats: int | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    max_patterns: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
    progress: bool | None = None,
    dedup: str = "canonical",
) -> Result:
    """The connected patterns of `graph` that reach `support`, or the `top` best-supported ones.

    Args:
        graph: A `Graph`, or anything that `flexis.read` takes.
        support: How often a pattern must occur. Under "graphs", one below 1 is a share of them.
        top: How many patterns to give, in place of a support.
        slider: From 0 (no false negatives) to 1 (no false positives, the default).
        metric: "independent", "exact", "mni", "fractional", or in a collection "graphs".
        min_size: The fewest vertices in a reported pattern.
        max_size: The most vertices in a pattern, up to 64.
        early_stop: Stop counting at the threshold; supports are then lower bounds.
        include_labels: The only vertex labels that patterns may have.
        exclude_labels: Vertex labels that patterns may not have.
        include_edge_labels: The only edge labels that patterns may have.
        exclude_edge_labels: Edge labels that patterns may not have.
        max_label_repeats: The most vertices of one label in a pattern.
        threads: How many threads to use; one for each core by default.
        time_limit: Seconds after which a partial result is returned.
        memory_limit: The same for the memory of the process: bytes, or text such as "2GB".
        max_patterns: The same for the number of patterns.
        checkpoint: A file in which the run is saved as it goes. The same call resumes it.
        client: A `distributed.Client`, whose workers then do the mining.
        progress: Whether to show progress; by default a bar, or off a terminal a line at times.
        dedup: What removes duplicate candidates: "canonical" or "rustworkx".

    Raises:
        FlexisError: An argument or the input is bad.
        KeyboardInterrupt: On Ctrl-C. Its `result` attribute holds what was found.
    """
    from .._run.limits import Limits
    from .._run.run import Pass, Run
    from .._run.top import mine_top

    limits = Limits(time_limit, memory_limit, max_patterns)
    one_of("dedup", dedup, ("canonical", "rustworkx"))
    threads = check_threads(threads)
    graph = as_graph(graph)
    settings = Settings.checked(
        graph._named,
        metric=metric,
        support=support,
        top=top,
        slider=slider,
        min_size=min_size,
        max_size=max_size,
        early_stop=early_stop,
        include_labels=include_labels,
        exclude_labels=exclude_labels,
        include_edge_labels=include_edge_labels,
        exclude_edge_labels=exclude_edge_labels,
        max_label_repeats=max_label_repeats,
    )
    result = None
    try:
        with ExitStack() as stack:
            cluster = None
            if client is not None:
                from .._run.cluster_stages import Cluster

                cluster = stack.enter_context(closing(Cluster(client, graph._named.native, limits)))
            run = Run(graph._named, settings, limits, threads, dedup, cluster, progress, checkpoint)
            if top := settings.top:
                result = deliver(lambda: mine_top(run, top), graph)
            elif settings.metric == "exact":
                from .._run.rounds import Rounds

                result = deliver(Rounds(run).mine, graph)
            else:
                result = deliver(Pass(run).mine, graph)
        memory.give_back(len(result))
    except KeyboardInterrupt as interrupt:
        # Freeing the memory of a large run takes long enough for Ctrl-C to fall into it.
        if result is not None:
            vars(interrupt)["result"] = result
        raise
    return result
