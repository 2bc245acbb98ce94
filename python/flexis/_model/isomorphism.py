"""Isomorphism by rustworkx, which shares nothing with the core's canonical form.

Its test can take the factorial of a pattern's size and cannot be interrupted, so large patterns go
by the canonical form.
"""

from __future__ import annotations

import operator
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from typing import Any

from .labels import Code
from .shapes import Shape

#: The most vertices in a pattern that rustworkx decides.
MOST_VERTICES = 8


class Classes:
    """Numbers patterns by isomorphism class: bucketed by an invariant, decided by rustworkx."""

    def __init__(self) -> None:
        self._buckets: dict[Hashable, list[tuple[int, Any]]] = defaultdict(list)
        self._count = 0

    def number(self, pattern: Shape) -> int:
        """The class of `pattern`. Classes are numbered from 0, as they appear."""
        import rustworkx

        is_small = pattern.size <= MOST_VERTICES
        graph: Any
        graph, invariant = _simple_graph(pattern) if is_small else (None, pattern.canonical())
        bucket = self._buckets[invariant]
        for number, other in bucket:
            if not is_small or rustworkx.is_isomorphic(
                graph, other, operator.eq, operator.eq, id_order=False
            ):
                return number
        bucket.append((self._count, graph))
        self._count += 1
        return self._count - 1

    def is_new(self, pattern: Shape) -> bool:
        """Whether `pattern` is the first of its class."""
        before = self._count
        return self.number(pattern) == before


def _simple_graph(pattern: Shape) -> tuple[Any, Hashable]:
    """The pattern with parallel edges joined into one that bears their labels, and an invariant."""
    import rustworkx

    links = defaultdict(set)
    around: list[list[Hashable]] = [[] for _ in pattern.labels]
    for u, v, label in pattern.edges:
        links[(u, v) if pattern.directed or u < v else (v, u)].add(label)
        around[u].append((label, pattern.labels[v], False))
        around[v].append((label, pattern.labels[u], pattern.directed))
    graph: Any = rustworkx.PyDiGraph() if pattern.directed else rustworkx.PyGraph()
    graph.add_nodes_from(pattern.labels)
    graph.add_edges_from([(u, v, labels) for (u, v), labels in links.items()])
    vertices = zip(pattern.labels, map(_multiset, around), strict=True)
    return graph, (pattern.directed, _multiset(vertices))


def _multiset(items: Iterable[Hashable]) -> Hashable:
    return frozenset(Counter(items).items())


def first_of_each(codes: list[Code], directed: bool) -> list[bool]:
    """For the core's candidates: whether each is the first of its class."""
    classes = Classes()
    patterns = (Shape(tuple(labels), tuple(edges), directed) for labels, edges in codes)
    return list(map(classes.is_new, patterns))
