"""`flexis.count` and `flexis.find`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .._model.errors import FlexisError, whole_number
from .._model.settings import COUNTS, HUGE, as_in_graph, check_metric
from .._model.shapes import Occurrence, Shape
from .._run import query
from .._run.limits import Limits
from .graph import Graph
from .pattern import Pattern
from .read import as_graph


def count(
    graph: Any,
    pattern: Pattern | str,
    *,
    metric: str = "independent",
    induced: bool = False,
    time_limit: float | None = None,
) -> float:
    """The support of `pattern` in `graph`: an integer, but for the fraction score.

    Args:
        graph: A `Graph`, or anything that `flexis.read` takes.
        pattern: A `Pattern` or its text form, in which a bare `*` matches any label.
        metric: One of `mine`'s, or "total" for the number of matching subgraphs.
        induced: Count only occurrences with no further edge between their vertices.
        time_limit: Seconds after which a `FlexisError` is raised that is a `TimeoutError` too.
    """
    check_metric(metric, COUNTS)
    with query.watched(Limits(time_limit)) as watch:
        graph = as_graph(graph)
        return query.support(graph._named, as_shape(graph, pattern), metric, bool(induced), watch)


def find(
    graph: Any,
    pattern: Pattern | str,
    *,
    disjoint: bool = True,
    limit: int | None = None,
    induced: bool = False,
    time_limit: float | None = None,
) -> list[Occurrence]:
    """At most `limit` occurrences of `pattern`, as tuples of vertex ids aligned with its labels.

    They are the disjoint set that `independent` counts, or with `disjoint=False` each matching
    subgraph once. The other arguments are those of `count`.
    """
    most = HUGE if limit is None else whole_number("limit", limit, 0)
    with query.watched(Limits(time_limit)) as watch:
        graph = as_graph(graph)
        wanted = [(as_shape(graph, pattern), most)]
        which = "disjoint" if disjoint else "all"
        return query.search(graph._named, wanted, which, bool(induced), watch)[0]


def as_shape(graph: Graph, pattern: Pattern | str) -> Shape:
    """`pattern`, parsed if it is text, and of the same kind as `graph`."""
    if isinstance(pattern, str):
        typed = Pattern.parse(pattern)
        labels = [as_in_graph(label, graph._named.vertex_label_numbers) for label in typed.labels]
        edges = [(u, v, as_in_graph(x, graph._named.edge_label_numbers)) for u, v, x in typed.edges]
        pattern = Pattern(labels, edges, directed=typed.directed)
    if not isinstance(pattern, Pattern):
        raise FlexisError(f"expected a flexis.Pattern or its text form, not {pattern!r}")
    if pattern.directed and not graph.directed:
        raise FlexisError(
            "the graph is undirected but the pattern is directed: "
            "make it with directed=False, or write its edges as -- or -[label]-"
        )
    if graph.directed and not pattern.directed:
        raise FlexisError(
            "the graph is directed but the pattern is undirected: give its edges arrows, "
            "or read the graph with directed=False (--undirected)"
        )
    return pattern._shape


def as_shapes(graph: Graph, patterns: Any) -> list[Shape]:
    """The same for a result, a list of patterns, or one."""
    if isinstance(patterns, Pattern | str):
        patterns = [patterns]
    if not isinstance(patterns, Iterable):
        raise FlexisError(f"patterns must be a result or a list of patterns, not {patterns!r}")
    return [as_shape(graph, pattern) for pattern in patterns]
