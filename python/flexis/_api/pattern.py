"""A pattern: a small connected graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence, Sized
from typing import TYPE_CHECKING, Any
from warnings import warn

from .._model import syntax
from .._model.errors import FlexisError, check_pickle, import_extra, whole_number
from .._model.isomorphism import Classes
from .._model.labels import Edge, Label
from .._model.records import PICKLE_VERSION, Finder
from .._model.shapes import Evidence, Occurrence, Shape, checked_shape

if TYPE_CHECKING:
    import rustworkx


class Pattern:
    """A connected graph of 2 to 64 vertices. Two patterns are equal when they are isomorphic.

    `labels` has one label a vertex, or None. `edges` holds `(from, to)` or `(from, to, label)`,
    where the ends are places in `labels`. The label `...` matches any.
    """

    __module__ = "flexis"
    __slots__ = ("_finder", "_key", "_shape")

    def __init__(
        self, labels: Iterable[Any], edges: Iterable[Sequence[Any]], *, directed: bool = True
    ) -> None:
        edges = list(edges) if isinstance(edges, Iterator) else edges
        self._shape = checked_shape(labels, edges, directed)
        if isinstance(edges, Sized) and len(edges) > len(self._shape.edges):
            warn(
                f"An edge is written twice and counts once, so the pattern is {self._shape}. "
                "Parallel edges must differ in their labels, and only one can be *.",
                stacklevel=2,
            )
        self._finder: Finder | None = None
        self._key: Hashable = None

    @staticmethod
    def parse(text: str) -> Pattern:
        """The pattern that prints as `text`, such as `(a:Account)-[pays]->(b:Shop)`."""
        labels, edges, directed = syntax.parse(text)
        return Pattern(labels.values(), edges, directed=directed)

    @property
    def labels(self) -> tuple[Label, ...]:
        """One label a vertex; None where it has none."""
        return self._shape.labels

    @property
    def edges(self) -> tuple[Edge, ...]:
        """`(from, to, label)` for each edge, where the ends are places in `labels`."""
        return self._shape.edges

    @property
    def directed(self) -> bool:
        """Whether edges have a direction."""
        return self._shape.directed

    @property
    def size(self) -> int:
        """The number of vertices."""
        return len(self._shape.labels)

    @property
    def support(self) -> float | None:
        """The support that was counted: an integer, but for the fraction score."""
        return self._shape.support

    @property
    def is_lower_bound(self) -> bool:
        """Whether the true support may be higher than `support`."""
        return self._shape.is_lower_bound

    @property
    def upper_bound(self) -> int | None:
        """Where an `exact` support is unproven, the most that it can be; else None."""
        return self._shape.upper_bound

    @property
    def expected(self) -> float | None:
        """The mean support in shuffled graphs; None if the pattern was not held against any."""
        return self._shape.chance.expected if self._shape.chance else None

    @property
    def sd(self) -> float | None:
        """The standard deviation of the support in those graphs."""
        return self._shape.chance.sd if self._shape.chance else None

    @property
    def z(self) -> float | None:
        """`(support - expected) / max(sd, 1)`."""
        return self._shape.chance.z if self._shape.chance else None

    @property
    def p(self) -> float | None:
        """How likely chance is to give so high a support. For a motif, corrected for the search.

        From `contrast`, it is the chance of so uneven a spread over the classes, likewise.
        """
        own = self._shape.chance or self._shape.contrast
        return own.p if own else None

    @property
    def class_counts(self) -> dict[Label, int] | None:
        """From `contrast`: for each class, how many of its graphs contain the pattern."""
        own = self._shape.contrast
        return {name: count for name, count, _ in own.counts} if own else None

    @property
    def evidence(self) -> Evidence | None:
        """For a motif, the count behind its `p`: `kind` in words, `observed`, `expected`, `sd`."""
        return self._shape.chance.evidence if self._shape.chance else None

    @property
    def explains(self) -> tuple[Pattern, ...]:
        """The significant patterns that are folded under this motif."""
        folded = self._shape.chance.explains if self._shape.chance else ()
        return tuple(new_pattern(shape, self._finder) for shape in folded)

    def occurrences(self, *, limit: int | None = None) -> list[Occurrence]:
        """Disjoint occurrences, as tuples of vertex ids aligned with `labels`.

        Under `independent` and `exact` they are the set that was counted, and under `graphs` there
        is one in each graph.
        """
        most = None if limit is None else whole_number("limit", limit, 0)
        return self._own_finder().find([self._shape], most)[0]

    def graphs(self) -> list[Hashable]:
        """In a collection, the ids of the graphs that contain the pattern."""
        return self._own_finder().graphs([self._shape], None)[0]

    def to_smarts(self) -> str:
        """For a pattern of molecules, SMARTS that RDKit matches in the same ones."""
        from .._model.chemistry import to_smarts

        return to_smarts(self._shape)

    def to_networkx(self) -> Any:
        """A NetworkX graph with `label` attributes; a multigraph only if it has to be."""
        networkx = import_extra("networkx", "networkx", "to_networkx")
        pairs = {
            (u, v) if self._shape.directed else frozenset((u, v)) for u, v, _ in self._shape.edges
        }
        kind = (
            "Multi" * (len(pairs) < len(self._shape.edges)) + "Di" * self._shape.directed + "Graph"
        )
        graph = getattr(networkx, kind)()
        graph.add_nodes_from((at, {"label": label}) for at, label in enumerate(self._shape.labels))
        graph.add_edges_from((u, v, {"label": label}) for u, v, label in self._shape.edges)
        return graph

    def to_rustworkx(self) -> rustworkx.PyGraph[Label, Label] | rustworkx.PyDiGraph[Label, Label]:
        """A rustworkx graph whose payloads are the labels."""
        import rustworkx

        graph: Any = rustworkx.PyDiGraph() if self._shape.directed else rustworkx.PyGraph()
        graph.add_nodes_from(self._shape.labels)
        graph.add_edges_from(self._shape.edges)
        return graph  # type: ignore[no-any-return]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Pattern):
            return NotImplemented
        return self._canonical() == other._canonical()

    def __hash__(self) -> int:
        return hash(self._canonical())

    def __str__(self) -> str:
        return str(self._shape)

    def __repr__(self) -> str:
        sign = ">=" if self._shape.is_lower_bound else "="
        support = "" if self._shape.support is None else f" support{sign}{self._shape.support}"
        if self.upper_bound is not None:
            support = f" support={self.support}..{self.upper_bound}"
        chance = "" if self.z is None else f" expected={self.expected:.4g} z={self.z:.1f}"
        return f"<flexis.Pattern {self}{support}{chance}>"

    def __getstate__(self) -> tuple[Any, ...]:
        return PICKLE_VERSION, *self._shape.plain()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._shape = Shape.from_plain(check_pickle(state, PICKLE_VERSION))
        self._finder, self._key = None, None

    def _repr_svg_(self) -> str:
        from .._write.colours import colours
        from .._write.svg import draw

        return draw(self._shape, colours(self.labels, self._finder))

    def _own_finder(self) -> Finder:
        if self._finder is None:
            raise FlexisError("this pattern belongs to no graph: use flexis.find(graph, pattern)")
        return self._finder

    def _canonical(self) -> Hashable:
        if self._key is None:
            self._key = self._shape.canonical()
        return self._key


def new_pattern(shape: Shape, finder: Finder | None = None) -> Pattern:
    """The public face of a shape that is known to be valid."""
    pattern = object.__new__(Pattern)
    pattern._shape, pattern._finder, pattern._key = shape, finder, None
    return pattern


def shape_of(pattern: object) -> Shape:
    """The plain value behind a pattern that a user has passed."""
    if not isinstance(pattern, Pattern):
        raise FlexisError(f"expected a flexis.Pattern, not {pattern!r}")
    return pattern._shape


def deduplicate(patterns: Iterable[Pattern]) -> list[Pattern]:
    """The first pattern of each isomorphism class, in the order given."""
    classes = Classes()
    return [pattern for pattern in patterns if classes.is_new(shape_of(pattern))]
