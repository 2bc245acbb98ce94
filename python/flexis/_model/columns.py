"""Patterns that stay in the core, in columns, until they are asked for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from .. import _core
from . import syntax
from .labels import Label
from .record import Record
from .shapes import Chance, Occurrence, Shape

#: The rows that are written between two looks at signals. It changes only speed.
STEP = 8192


class Figures(NamedTuple):
    """What the rows of one class have in common. The last four fields are those of `Shape`."""

    size: int
    edges: int
    support: float | None
    is_lower_bound: bool
    chance: Chance | None = None
    upper_bound: int | None = None


class Columns(Record, Sequence[Shape]):
    """A table of the core, and the value behind each of its numbers."""

    native: _core.Table
    vertex_labels: Sequence[Label]
    edge_labels: Sequence[Label]
    directed: bool
    classes: Sequence[Figures]

    def __len__(self) -> int:
        return len(self.native)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return self.of(self.native.take(range(len(self))[at]))
        if not -len(self) <= at < len(self):
            raise IndexError(f"the result has no pattern {at}: it has {len(self)}")
        return self._shape(at % len(self))

    def __iter__(self) -> Iterator[Shape]:
        return map(self._shape, range(len(self)))

    def _shape(self, row: int) -> Shape:
        (labels, edges), number = self.native.row(row)
        own = tuple([(u, v, self.edge_labels[label]) for u, v, label in edges])
        named = tuple(map(self.vertex_labels.__getitem__, labels))
        return Shape(named, own, self.directed, *self.classes[number][2:])

    def of(self, native: _core.Table) -> Columns:
        """Some of its rows."""
        return self.but(native=native)

    def counted(self) -> Iterator[tuple[Figures, int]]:
        """Each class that has rows, with how many."""
        counts = self.native.class_counts(len(self.classes))
        return ((own, count) for own, count in zip(self.classes, counts, strict=True) if count)

    @cached_property
    def sizes(self) -> dict[int, int]:
        """How many patterns there are of each size."""
        sizes = Counter[int]()
        for own, count in self.counted():
            sizes[own.size] += count
        return dict(sorted(sizes.items()))

    def writer(self, spell: Callable[[Figures], str]) -> _core.Writer:
        """The writer of the text form, which spells each class in this way."""
        vertices = list(map(syntax.write_colon, self.vertex_labels))
        edges = list(map(syntax.write_line, self.edge_labels))
        return _core.Writer(self.native, vertices, edges, list(map(spell, self.classes)))

    def steps(self) -> Iterator[tuple[int, int]]:
        """The rows, some at a time."""
        return ((at, min(at + STEP, len(self))) for at in range(0, len(self), STEP))


class SavedOccurrences(Mapping[Any, list[Occurrence]]):
    """The occurrences that a file holds of each pattern, by its labels and edges."""

    def __init__(
        self, native: _core.Saved, patterns: Columns, parse: Callable[[str], list[Occurrence]]
    ) -> None:
        self._native, self._patterns, self._parse = native, patterns, parse
        self._numbers = {label: at for at, label in enumerate(patterns.vertex_labels)}

    def __getitem__(self, key: Any) -> list[Occurrence]:
        shape = Shape(key[0], key[1], self._patterns.directed)
        if (text := self._native.of(*shape.code(self._numbers, self._numbers))) is None:
            raise KeyError(key)
        return self._parse(text)

    def __iter__(self) -> Iterator[Any]:
        return (shape[:2] for shape in self._patterns)

    def __len__(self) -> int:
        return len(self._patterns)
