"""A pattern as a plain value."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from .. import _core
from . import syntax
from .errors import FlexisError, whole_number
from .labels import Code, Edge, Label, ranks, to_label

Occurrence = tuple[Hashable, ...]


class Evidence(NamedTuple):
    """The count that speaks most against chance."""

    #: What was counted, and where, in words.
    kind: str
    observed: int
    expected: float
    sd: float


class Chance(NamedTuple):
    """A pattern's support, held against that in shuffled graphs."""

    expected: float
    sd: float
    z: float
    p: float
    #: The support in each shuffle, where that is kept.
    counts: tuple[int, ...] = ()
    #: For a motif: its evidence, that count in each shuffle, and each `Shape` folded under it.
    evidence: Evidence | None = None
    evidence_counts: tuple[int, ...] = ()
    explains: tuple[Any, ...] = ()

    @staticmethod
    def of(support: float, mean: float, sd: float, p: float, counts: Iterable[int] = ()) -> Chance:
        """A count cannot differ by less than 1, so that is the least unit of `z`."""
        return Chance(mean, sd, (support - mean) / max(sd, 1), p, tuple(counts))


#: The fields of `Chance` that tables show.
VERDICT = Chance._fields[:4]


class Contrast(NamedTuple):
    """How a pattern tells the classes of a collection apart."""

    #: The class that it speaks for, and the corrected p of that.
    favoured: Label
    p: float
    #: Each class, how many of its graphs contain the pattern, and how many it has.
    counts: tuple[tuple[Label, int, int], ...]


class Shape(NamedTuple):
    """A connected pattern, and what was measured of it. Equality is literal."""

    labels: tuple[Label, ...]
    edges: tuple[Edge, ...]
    directed: bool
    support: float | None = None
    is_lower_bound: bool = False
    chance: Chance | None = None
    #: Where an exact support is unproven, the most that it can be.
    upper_bound: int | None = None
    contrast: Contrast | None = None

    @property
    def size(self) -> int:
        return len(self.labels)

    def plain(self) -> tuple[Any, ...]:
        """The fields as built-in values, for a pickle."""
        if (chance := self.chance) is None:
            return *self[:7], self.contrast and tuple(self.contrast)
        evidence, explains = chance.evidence and tuple(chance.evidence), chance.explains
        fields = (*chance[:5], evidence, chance.evidence_counts, tuple(map(Shape.plain, explains)))
        return *self[:5], fields, *self[6:]

    @staticmethod
    def from_plain(fields: Sequence[Any]) -> Shape:
        """The inverse of `plain`. An earlier format has fewer fields."""
        shape = Shape(*fields)
        if shape.chance is None:
            return shape._replace(contrast=shape.contrast and Contrast(*shape.contrast))
        chance = Chance(*shape.chance)
        evidence = chance.evidence and Evidence(*chance.evidence)
        explains = tuple(map(Shape.from_plain, chance.explains))
        return shape._replace(chance=chance._replace(evidence=evidence, explains=explains))

    def __str__(self) -> str:
        return syntax.write(self.labels, self.edges, self.directed)

    def code(self, vertex_labels: Mapping[Label, int], edge_labels: Mapping[Label, int]) -> Code:
        """The pattern with numbers for its labels."""
        edges = [(u, v, edge_labels[label]) for u, v, label in self.edges]
        return [vertex_labels[label] for label in self.labels], edges

    def canonical(self) -> Hashable:
        """A value that is equal for two shapes exactly when they are isomorphic."""
        numbers = label_ranks([self])
        labels, edges = _core.canonical(self.code(numbers, numbers), self.directed)
        return self.directed, tuple(numbers), tuple(labels), tuple(edges)


def label_ranks(shapes: Iterable[Shape]) -> dict[Label, int]:
    """One numbering for all labels of vertices and edges."""
    return ranks(x for shape in shapes for x in (*shape.labels, *(e[2] for e in shape.edges)))


def checked_shape(labels: Iterable[Any], edges: Iterable[Sequence[Any]], directed: bool) -> Shape:
    """The shape that a user or a file describes."""
    if isinstance(labels, Mapping) or not all(isinstance(x, Iterable) for x in (labels, edges)):
        raise FlexisError("a pattern takes a list of labels and a list of edges")
    own = tuple(map(_label, labels))
    if not 2 <= len(own) <= _core.MAX_SIZE:
        raise FlexisError(f"a pattern has 2 to {_core.MAX_SIZE} vertices, not {len(own)}")
    distinct: dict[Edge, Edge] = {}
    for u, v, label in (_checked_edge(edge, len(own)) for edge in edges):
        distinct.setdefault((u, v, label) if directed or u < v else (v, u, label), (u, v, label))
    shape = Shape(own, tuple(distinct.values()), bool(directed))
    _check_connected(shape.size, shape.edges)
    return shape


def _label(value: Any) -> Label:
    return ... if value is ... else to_label(value)


def _checked_edge(edge: Any, size: int) -> Edge:
    if isinstance(edge, str) or not hasattr(edge, "__len__") or len(edge) not in (2, 3):
        raise FlexisError(f"a pattern edge is (from, to) or (from, to, label), not {edge!r}")
    u, v = (whole_number(f"each end of the edge {edge!r}", end, 0, size - 1) for end in edge[:2])
    if u == v:
        raise FlexisError(f"a pattern has no loops, but vertex {u} is joined to itself")
    return u, v, _label(edge[2]) if len(edge) == 3 else None


def _check_connected(size: int, edges: Sequence[Edge]) -> None:
    reached, before = {0}, 0
    while len(reached) > before:
        before = len(reached)
        reached.update(*((u, v) for u, v, _ in edges if u in reached or v in reached))
    if len(reached) < size:
        stray = min(set(range(size)) - reached)
        raise FlexisError(f"a pattern is connected, but nothing joins vertex {stray} to vertex 0")
