"""`flexis.count` and `flexis.find`."""

from __future__ import annotations

from typing import Any

from .._model.errors import FlexisError, whole_number
from .._model.settings import HUGE, as_in_graph, check_metric
from .._model.shapes import Occurrence, Shape
from .._run import query
from .graph import Graph
from .pattern import Pattern
from .read import as_graph


def count(graph: Any, pattern: Pattern | str, *, metric: str = "independent") -> float:
    """The support of `pattern` in `graph`, as `mine` would count it.

    It is an integer, but for the fraction score. `pattern` may be in the text form.
    """
    check_metric(metric)
    graph = as_graph(graph)
    return query.support(graph._named, as_shape(graph, pattern), metric)


def find(
    graph: Any, pattern: Pattern | str, *, disjoint: bool = True, limit: int | None = None
) -> list[Occurrence]:
    """Occurrences of `pattern`, as tuples of vertex ids aligned with its labels.

    They are the disjoint set that `independent` counts, or with `disjoint=False` each matching
    subgraph once. `pattern` may be in the text form.
    """
    most = HUGE if limit is None else whole_number("limit", limit, 0)
    graph = as_graph(graph)
    return query.search(graph._named, [(as_shape(graph, pattern), most)], bool(disjoint))[0]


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
