"""`flexis.count` and `flexis.find`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any
from warnings import warn

from .._model import syntax
from .._model.errors import FlexisError, option, whole_number
from .._model.settings import COUNTS, HUGE, as_in_graph, check_metric
from .._model.shapes import Occurrence, Shape
from .._run import query
from .._run.limits import Limits
from .graph import Graph
from .pattern import Pattern
from .read import as_graph


def count(
    graph: Any,
    pattern: Any,
    *,
    metric: str = "independent",
    induced: bool = False,
    at: Mapping[Any, Any] | None = None,
    time_limit: float | None = None,
) -> float:
    """The support of `pattern` in `graph`: an integer, but for the fraction score.

    Args:
        graph: A `Graph`, or anything that `flexis.read` takes.
        pattern: A `Pattern`, a NetworkX graph, or a text form, in which a bare `*` is any label.
        metric: One of `mine`'s, or "total" for the number of matching subgraphs.
        induced: Count only occurrences with no further edge between their vertices.
        at: Only occurrences with these ids in these places, which are names as in the text form or
            positions. Disjoint ones then share those vertices and no other.
        time_limit: Seconds after which a `FlexisError` is raised that is a `TimeoutError` too.
    """
    if check_metric(metric, COUNTS) not in ("independent", "total") and at:
        raise FlexisError(f'{option("at")} goes with the metric "total" or "independent"')
    with query.watched(Limits(time_limit)) as watch:
        graph = as_graph(graph)
        shape = _asked(graph, pattern)
        pins = _pins(graph, pattern, shape.size, at)
        return query.support(graph._named, shape, metric, bool(induced), watch, pins)


def find(
    graph: Any,
    pattern: Any,
    *,
    disjoint: bool = True,
    limit: int | None = None,
    induced: bool = False,
    at: Mapping[Any, Any] | None = None,
    time_limit: float | None = None,
) -> list[Occurrence]:
    """At most `limit` occurrences of `pattern`, as tuples of vertex ids aligned with its labels.

    They are the disjoint set that `independent` counts, or with `disjoint=False` each matching
    subgraph once. The other arguments are those of `count`.
    """
    most = HUGE if limit is None else whole_number("limit", limit, 0)
    with query.watched(Limits(time_limit)) as watch:
        graph = as_graph(graph)
        shape = _asked(graph, pattern)
        wanted, pins = [(shape, most)], _pins(graph, pattern, shape.size, at)
        which = "disjoint" if disjoint else "all"
        return query.search(graph._named, wanted, which, bool(induced), watch, pins)[0]


def _asked(graph: Graph, pattern: Any) -> Shape:
    """The same as `as_shape`, with a warning if a lack of labels leaves it no match."""
    shape, named = as_shape(graph, pattern), graph._named
    for kind, used, known in (
        ("vertex", shape.labels, named.vertex_label_numbers),
        ("edge", [label for _, _, label in shape.edges], named.edge_label_numbers),
    ):
        if None in used and None not in known and known:
            warn(
                f"a pattern {kind} without a label matches only those without one, and the graph "
                f"has none; label it, write * for any, or use {option(f'{kind}_label', False)}",
                stacklevel=3,
            )
    return shape


def _pins(graph: Graph, pattern: Any, size: int, at: Any) -> query.Pins:
    if not isinstance(at, Mapping | None):
        raise FlexisError(f'at maps places of the pattern to ids, as {{"a": 17}} does, not {at!r}')
    names: list[Any] = list(map(syntax.vertex_name, range(size)))
    if isinstance(pattern, str):
        names = list(syntax.parse(pattern)[0])
    elif not isinstance(pattern, Pattern):
        names = list(pattern.nodes)
    pins = dict[int, int]()
    for place, vertex in (at or {}).items():
        if place not in names and (isinstance(place, bool) or place not in range(size)):
            shown = ", ".join(repr(name) for name in names if not str(name).startswith(" "))
            raise FlexisError(
                f"the pattern has no place {place!r}: it has {shown}, or 0 to {size - 1}"
            )
        if (number := graph._named.number_of(vertex)) is None:
            raise FlexisError(f"the graph has no vertex {vertex!r}")
        if pins.setdefault(names.index(place) if place in names else int(place), number) != number:
            raise FlexisError(f"the place {place!r} is given two vertices")
    return list(pins.items())


def _from_networkx(given: Any) -> Pattern:
    """The pattern with these nodes in their order. Labels are in the attribute `label`."""
    places = {node: at for at, node in enumerate(given.nodes)}
    edges = [(places[u], places[v], label) for u, v, label in given.edges(data="label")]
    labels = [label for _, label in given.nodes(data="label")]
    return Pattern(labels, edges, directed=given.is_directed())


def as_shape(graph: Graph, pattern: Any) -> Shape:
    """`pattern`, parsed if it is text, and of the same kind as `graph`."""
    if isinstance(pattern, str):
        typed = Pattern.parse(pattern)
        labels = [as_in_graph(label, graph._named.vertex_label_numbers) for label in typed.labels]
        edges = [(u, v, as_in_graph(x, graph._named.edge_label_numbers)) for u, v, x in typed.edges]
        pattern = Pattern(labels, edges, directed=typed.directed)
    elif hasattr(pattern, "nodes") and hasattr(pattern, "is_directed"):
        pattern = _from_networkx(pattern)
    if not isinstance(pattern, Pattern):
        raise FlexisError(
            f"expected a flexis.Pattern, its text form or a NetworkX graph, not {pattern!r}"
        )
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
    if isinstance(patterns, Pattern | str) or hasattr(patterns, "is_directed"):
        patterns = [patterns]
    if not isinstance(patterns, Iterable):
        raise FlexisError(f"patterns must be a result or a list of patterns, not {patterns!r}")
    return [as_shape(graph, pattern) for pattern in patterns]
