"""Isomorphism by rustworkx, which shares nothing with the core's canonical form."""

from __future__ import annotations

import operator
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ._errors import FlexisError
from ._labels import Code
from ._pattern import Pattern, mined
from ._plain import table


class Classes:
    """Numbers patterns by isomorphism class: bucketed by an invariant, decided by rustworkx."""

    def __init__(self) -> None:
        self._buckets: dict[Hashable, list[tuple[int, Any]]] = defaultdict(list)
        self._count = 0

    def number(self, pattern: Pattern) -> int:
        """The class of `pattern`. Classes are numbered from 0, as they appear."""
        import rustworkx

        if not isinstance(pattern, Pattern):
            raise FlexisError(f"expected a flexis.Pattern, not {pattern!r}")
        graph, invariant = _simple_graph(pattern)
        bucket = self._buckets[invariant]
        for number, other in bucket:
            if rustworkx.is_isomorphic(graph, other, operator.eq, operator.eq, id_order=False):
                return number
        bucket.append((self._count, graph))
        self._count += 1
        return self._count - 1

    def is_new(self, pattern: Pattern) -> bool:
        """Whether `pattern` is the first of its class."""
        before = self._count
        return self.number(pattern) == before


def _simple_graph(pattern: Pattern) -> tuple[Any, Hashable]:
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


def deduplicate(patterns: Iterable[Pattern]) -> list[Pattern]:
    """The first pattern of each isomorphism class, in the order given."""
    return list(filter(Classes().is_new, patterns))


def first_of_each(codes: list[Code], directed: bool) -> list[bool]:
    """For the core's candidates: whether each is the first of its class."""
    classes = Classes()
    patterns = (
        mined(tuple(labels), tuple(edges), directed, None, False) for labels, edges in codes
    )
    return list(map(classes.is_new, patterns))


@dataclass(frozen=True)
class Overlap:
    """How two results agree on the patterns of one size."""

    size: int
    common: list[Pattern]
    only_here: list[Pattern]
    only_there: list[Pattern]


class Comparison(list[Overlap]):
    """One overlap for each size. It prints as the paper's similarity table."""

    def __repr__(self) -> str:
        rows = ((o.size, len(o.common), len(o.only_here), len(o.only_there)) for o in self)
        return "\n".join(table(("size", "common", "only here", "only there"), rows))


def compare(here: Sequence[Pattern], there: Sequence[Pattern]) -> Comparison:
    """The common and the differing patterns of each size."""
    classes = Classes()
    ours, theirs = ({classes.number(p): p for p in patterns} for patterns in (here, there))
    if len({pattern.directed for pattern in (*ours.values(), *theirs.values())}) > 1:
        raise FlexisError("directed patterns cannot be compared with undirected ones")
    sizes = sorted({pattern.size for pattern in (*ours.values(), *theirs.values())})
    overlaps = {size: Overlap(size, [], [], []) for size in sizes}
    for number, pattern in ours.items():
        overlap = overlaps[pattern.size]
        (overlap.common if number in theirs else overlap.only_here).append(pattern)
    for number, pattern in theirs.items():
        if number not in ours:
            overlaps[pattern.size].only_there.append(pattern)
    return Comparison(overlaps.values())
