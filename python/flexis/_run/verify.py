"""Checks mined patterns against their graph, in plain code that shares nothing with the matcher."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from functools import cache

from .._model.errors import FlexisError
from .._model.graph import NamedGraph
from .._model.shapes import Occurrence, Shape


def verify(
    graph: NamedGraph,
    claims: Iterable[tuple[Shape, list[Occurrence], float]],
    induced: bool,
    by_graph: bool,
) -> None:
    """Fails unless each pattern has the occurrences that it claims, all valid and disjoint."""
    if by_graph:
        graph.need_collection("verifying this result")
    labels, edges = graph.labels(), set(graph.edges())
    graph_of = {v: at for at, own in enumerate(graph.members() if by_graph else ()) for v in own}
    # Only wildcards and induced patterns need this count.
    pairs = cache(lambda: Counter(edge[:2] for edge in edges))

    def has(u: Hashable, v: Hashable, label: object) -> bool:
        return (u, v) in pairs() if label is ... else (u, v, label) in edges

    for pattern, occurrences, claimed in claims:
        if len(occurrences) < claimed:
            raise _failure(pattern, f"it has {len(occurrences)} occurrences, not {claimed}")
        taken: set[Hashable] = set()
        for images in occurrences:
            if len(images) != pattern.size or any(v not in labels for v in images):
                raise _failure(pattern, f"{images} is not {pattern.size} vertices of the graph")
            if len(set(images)) < pattern.size or not taken.isdisjoint(images):
                raise _failure(pattern, f"{images} takes a vertex that is already taken")
            taken.update(images)
            if any(x not in (labels[v], ...) for v, x in zip(images, pattern.labels, strict=True)):
                raise _failure(pattern, f"{images} has other labels")
            for u, v, label in pattern.edges:
                reverse = not graph.directed and has(images[v], images[u], label)
                if not has(images[u], images[v], label) and not reverse:
                    raise _failure(pattern, f"{images} lacks the edge from {images[u]!r}")
            if induced and sum(pairs()[u, v] for u in images for v in images) > len(pattern.edges):
                raise _failure(pattern, f"{images} has further edges, so it is not induced")
        if by_graph and len({graph_of[images[0]] for images in occurrences}) < len(occurrences):
            raise _failure(pattern, "two of its occurrences are in one graph")


def _failure(pattern: Shape, cause: str) -> FlexisError:
    return FlexisError(f"the pattern {pattern} fails verification: {cause}")
