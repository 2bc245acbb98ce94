"""A pattern: a small connected graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from . import _core, _syntax
from ._errors import FlexisError, import_extra, whole_number
from ._labels import Code, Label, ranks, to_label

if TYPE_CHECKING:
    import rustworkx

Edge = tuple[int, int, Label]
Occurrence = tuple[Hashable, ...]


class Finder(Protocol):
    """Where a mined pattern gets its occurrences."""

    def find(self, patterns: Sequence[Pattern], limit: int | None) -> list[list[Occurrence]]:
        """At most `limit` disjoint occurrences of each pattern."""


class Pattern:
    """A connected graph of 2 to 64 vertices. Two patterns are equal when they are isomorphic.

    `labels` has one label a vertex, or None. `edges` holds `(from, to)` or `(from, to, label)`,
    where the ends are places in `labels`.
    """

    __module__ = "flexis"
    __slots__ = ("_bound", "_directed", "_edges", "_finder", "_key", "_labels", "_support")

    def __init__(
        self, labels: Iterable[Any], edges: Iterable[Sequence[Any]], *, directed: bool = True
    ) -> None:
        if isinstance(labels, Mapping) or not all(isinstance(x, Iterable) for x in (labels, edges)):
            raise FlexisError("a pattern takes a list of labels and a list of edges")
        self._labels = tuple(map(to_label, labels))
        self._directed = bool(directed)
        size = len(self._labels)
        if not 2 <= size <= _core.MAX_SIZE:
            raise FlexisError(f"a pattern has 2 to {_core.MAX_SIZE} vertices, not {size}")
        distinct: dict[Edge, Edge] = {}
        for u, v, label in (_checked_edge(edge, size) for edge in edges):
            distinct.setdefault(
                (u, v, label) if directed or u < v else (v, u, label), (u, v, label)
            )
        self._edges = tuple(distinct.values())
        _check_connected(size, self._edges)
        self._support: float | None = None
        self._bound = False
        self._finder: Finder | None = None
        self._key: Hashable = None

    @staticmethod
    def parse(text: str) -> Pattern:
        """The pattern that prints as `text`, such as `(a:Account)-[pays]->(b:Shop)`."""
        labels, edges, directed = _syntax.parse(text)
        return Pattern(labels, edges, directed=directed)

    @property
    def labels(self) -> tuple[Label, ...]:
        """One label a vertex; None where it has none."""
        return self._labels

    @property
    def edges(self) -> tuple[Edge, ...]:
        """`(from, to, label)` for each edge, where the ends are places in `labels`."""
        return self._edges

    @property
    def directed(self) -> bool:
        """Whether edges have a direction."""
        return self._directed

    @property
    def size(self) -> int:
        """The number of vertices."""
        return len(self._labels)

    @property
    def support(self) -> float | None:
        """The support that mining found: an integer, but for the fraction score."""
        return self._support

    @property
    def is_lower_bound(self) -> bool:
        """Whether the true support may be higher than `support`."""
        return self._bound

    def occurrences(self, *, limit: int | None = None) -> list[Occurrence]:
        """Disjoint occurrences, as tuples of vertex ids aligned with `labels`.

        Under `independent` and `exact` they are the set that was counted.
        """
        if self._finder is None:
            raise FlexisError("this pattern belongs to no graph: use flexis.find(graph, pattern)")
        return self._finder.find(
            [self], None if limit is None else whole_number("limit", limit, 0)
        )[0]

    def to_networkx(self) -> Any:
        """A NetworkX graph with `label` attributes; a multigraph only if it has to be."""
        networkx = import_extra("networkx", "networkx", "to_networkx")
        pairs = {(u, v) if self._directed else frozenset((u, v)) for u, v, _ in self._edges}
        kind = "Multi" * (len(pairs) < len(self._edges)) + "Di" * self._directed + "Graph"
        graph = getattr(networkx, kind)()
        graph.add_nodes_from((at, {"label": label}) for at, label in enumerate(self._labels))
        graph.add_edges_from((u, v, {"label": label}) for u, v, label in self._edges)
        return graph

    def to_rustworkx(self) -> rustworkx.PyGraph[Label, Label] | rustworkx.PyDiGraph[Label, Label]:
        """A rustworkx graph whose payloads are the labels."""
        import rustworkx

        graph: Any = rustworkx.PyDiGraph() if self._directed else rustworkx.PyGraph()
        graph.add_nodes_from(self._labels)
        graph.add_edges_from(self._edges)
        return graph  # type: ignore[no-any-return]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Pattern):
            return NotImplemented
        return self._canonical() == other._canonical()

    def __hash__(self) -> int:
        return hash(self._canonical())

    def __str__(self) -> str:
        return _syntax.write(self._labels, self._edges, self._directed)

    def __repr__(self) -> str:
        sign = ">=" if self._bound else "="
        support = "" if self._support is None else f" support{sign}{self._support}"
        return f"<flexis.Pattern {self}{support}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return mined, (self._labels, self._edges, self._directed, self._support, self._bound)

    def _repr_svg_(self) -> str:
        from ._write.svg import draw

        return draw(self)

    def _code(self, vertex_labels: Mapping[Label, int], edge_labels: Mapping[Label, int]) -> Code:
        edges = [(u, v, edge_labels[label]) for u, v, label in self._edges]
        return [vertex_labels[label] for label in self._labels], edges

    def _canonical(self) -> Hashable:
        if self._key is None:
            numbers = ranks([*self._labels, *(label for _, _, label in self._edges)])
            labels, edges = _core.canonical(self._code(numbers, numbers), self._directed)
            self._key = (self._directed, tuple(numbers), tuple(labels), tuple(edges))
        return self._key


def mined(
    labels: tuple[Label, ...],
    edges: tuple[Edge, ...],
    directed: bool,
    support: float | None,
    is_lower_bound: bool,
    finder: Finder | None = None,
) -> Pattern:
    """A pattern with its support, from parts that are known to be valid."""
    pattern = object.__new__(Pattern)
    pattern._labels, pattern._edges, pattern._directed = labels, edges, directed
    pattern._support, pattern._bound = support, is_lower_bound
    pattern._finder, pattern._key = finder, None
    return pattern


def _checked_edge(edge: Any, size: int) -> Edge:
    if isinstance(edge, str) or not hasattr(edge, "__len__") or len(edge) not in (2, 3):
        raise FlexisError(f"a pattern edge is (from, to) or (from, to, label), not {edge!r}")
    u, v = (whole_number(f"each end of the edge {edge!r}", end, 0, size - 1) for end in edge[:2])
    if u == v:
        raise FlexisError(f"a pattern has no loops, but vertex {u} is joined to itself")
    return u, v, to_label(edge[2]) if len(edge) == 3 else None


def _check_connected(size: int, edges: Sequence[Edge]) -> None:
    reached, before = {0}, 0
    while len(reached) > before:
        before = len(reached)
        reached.update(*((u, v) for u, v, _ in edges if u in reached or v in reached))
    if len(reached) < size:
        stray = min(set(range(size)) - reached)
        raise FlexisError(f"a pattern is connected, but nothing joins vertex {stray} to vertex 0")
