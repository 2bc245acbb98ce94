"""Checks mined patterns against their graph, in plain code that shares nothing with the matcher."""

from __future__ import annotations

from collections.abc import Iterable

from .._model.errors import FlexisError
from .._model.graph import NamedGraph
from .._model.shapes import Occurrence, Shape


def verify(graph: NamedGraph, claims: Iterable[tuple[Shape, list[Occurrence], float]]) -> None:
    """Fails unless each pattern has at least so many occurrences, all valid and disjoint."""
    label_numbers, flat = graph.native.arrays()
    number = {vertex: at for at, vertex in enumerate(graph.ids)}
    labels = [graph.vertex_labels[label] for label in label_numbers.tolist()]
    edge_labels = list(graph.edge_labels)
    numbers = iter(flat.tolist())
    edges = {(u, v, edge_labels[x]) for u, v, x in zip(numbers, numbers, numbers, strict=True)}

    for pattern, occurrences, claimed in claims:
        if len(occurrences) < claimed:
            raise _failure(pattern, f"it has {len(occurrences)} occurrences, not {claimed}")
        taken: set[int] = set()
        for occurrence in occurrences:
            if len(occurrence) != pattern.size or any(v not in number for v in occurrence):
                raise _failure(pattern, f"{occurrence} is not {pattern.size} vertices of the graph")
            images = [number[vertex] for vertex in occurrence]
            if len(set(images)) < pattern.size or not taken.isdisjoint(images):
                raise _failure(pattern, f"{occurrence} takes a vertex that is already taken")
            taken.update(images)
            if tuple(labels[image] for image in images) != pattern.labels:
                raise _failure(pattern, f"{occurrence} has other labels")
            for u, v, label in pattern.edges:
                reverse = not graph.directed and (images[v], images[u], label) in edges
                if (images[u], images[v], label) not in edges and not reverse:
                    raise _failure(pattern, f"{occurrence} lacks the edge from {occurrence[u]!r}")


def _failure(pattern: Shape, cause: str) -> FlexisError:
    return FlexisError(f"the pattern {pattern} fails verification: {cause}")
