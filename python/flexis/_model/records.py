"""What a run found, as plain records: made by `_run` or `_read`, and shown by `_write`."""

from __future__ import annotations

import math
import numbers
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from .. import _core
from .columns import Columns
from .errors import FlexisError
from .graph import NamedGraph
from .record import Record, fresh
from .shapes import Occurrence, Shape

#: The name and version of the JSON format. `tests/samples/` holds a file of each version.
JSON_FORMAT, JSON_VERSION = "flexis-result", 3
#: The version of pickled patterns and results, likewise.
PICKLE_VERSION = 2
#: The label `...` in JSON.
JSON_WILDCARD = {"wildcard": True}


def json_id(vertex: Any) -> Any:
    """A vertex id as JSON holds it: what is no number, text or tuple becomes text."""
    if type(vertex) in (int, str, bool):
        return vertex
    if isinstance(vertex, tuple):
        return tuple(map(json_id, vertex))
    if isinstance(vertex, numbers.Integral):
        return int(vertex)
    is_plain = vertex is None or (isinstance(vertex, float) and math.isfinite(vertex))
    return vertex if is_plain else str(vertex)


class Level(NamedTuple):
    """What happened at one pattern size. Users get it as `released.Level`."""

    size: int
    threshold: float
    candidates: int
    searched: int
    frequent: int
    seconds: float
    complete: bool


Members = Sequence[tuple[Hashable, Sequence[Hashable]]]
RowFinder = Callable[[tuple[int, int]], _core.Found]


class Finder(Protocol):
    """Where the patterns of a result get their occurrences."""

    @property
    def graph(self) -> NamedGraph | None:
        """The graph in which it searches, if it does."""

    @property
    def limit(self) -> int | None:
        """The most occurrences that it has of one pattern; None for all."""

    def find(self, patterns: Sequence[Shape], limit: int | None) -> list[list[Occurrence]]:
        """At most `limit` disjoint occurrences of each pattern."""

    def graphs(self, patterns: Sequence[Shape], limit: int | None) -> list[list[Hashable]]:
        """The ids of at most `limit` of the graphs that contain each pattern."""

    def members(self) -> Members:
        """Each graph of the collection, with the ids of its vertices."""

    def in_bulk(self, patterns: Columns, limit: int | None) -> RowFinder | None:
        """The same for ranges of rows, if the core can do that alone."""


class Stored:
    """The occurrences that a file holds."""

    graph = None

    def __init__(
        self, found: Mapping[Any, list[Occurrence]], limit: int | None, members: Members = ()
    ) -> None:
        self.found, self.limit, self._members = found, limit, members

    def members(self) -> Members:
        return self._members

    def graphs(self, patterns: Sequence[Shape], limit: int | None) -> list[list[Hashable]]:
        if not self._members:
            raise FlexisError(
                "a pattern's graphs need the graph: use flexis.load(path, graph=graph)"
            )
        return [[self._graph_of.get(o[0]) for o in found] for found in self.find(patterns, limit)]

    @cached_property
    def _graph_of(self) -> dict[Hashable, Hashable]:
        return {vertex: graph for graph, vertices in self._members for vertex in vertices}

    def in_bulk(self, patterns: Columns, limit: int | None) -> None:
        return None

    def find(self, patterns: Sequence[Shape], limit: int | None) -> list[list[Occurrence]]:
        stored = [self.found[pattern.labels, pattern.edges] for pattern in patterns]
        wants_more = self.limit is not None and (limit is None or limit > self.limit)
        if wants_more and any(len(found) == self.limit for found in stored):
            raise FlexisError(
                f"the file keeps only {self.limit} occurrences of each pattern: "
                "for more, use flexis.load(path, graph=graph)"
            )
        return [found[:limit] for found in stored]


class Findings(Record):
    """All that a result holds."""

    patterns: Sequence[Shape]
    settings: dict[str, Any] = fresh(factory=dict)
    levels: tuple[Level, ...] = ()
    reason: str | None = None
    undecided: tuple[Shape, ...] = ()
    #: The name, direction and size of the graph.
    about_graph: dict[str, Any] = fresh(factory=dict)
    #: Whether the patterns are only some of those that the run found.
    is_selection: bool = False
    graph: NamedGraph | None = None
    finder: Finder | None = None
    #: What the search covered, in sentences.
    coverage: tuple[str, ...] = ()
    #: The graph's best edge, where that explains why nothing was found.
    best_edge: Findings | None = None

    @property
    def complete(self) -> bool:
        return self.reason is None

    @property
    def kind(self) -> str:
        """The function that made it: "mine", "census", "motifs" or "contrast"."""
        return str(self.settings.get("search", "mine"))

    @property
    def is_judged(self) -> bool:
        """Whether the patterns were held against chance. All are, or none."""
        return bool(self.patterns) and self.patterns[0].chance is not None

    @property
    def is_by_graph(self) -> bool:
        """Whether supports are numbers of graphs, and each occurrence stands for one."""
        return self.settings.get("metric") == "graphs"

    def select(self, patterns: Sequence[Shape]) -> Findings:
        """The same run, with only these of its patterns."""
        return self.but(patterns=patterns, is_selection=True)

    def unfolded(self) -> Findings:
        """The same, with the patterns that the motifs explain after them."""
        if self.kind != "motifs":
            return self
        folded = (shape for p in self.patterns if p.chance for shape in p.chance.explains)
        return self.select([*self.patterns, *folded])

    def sizes(self) -> dict[int, int]:
        """How many patterns there are of each size."""
        if isinstance(self.patterns, Columns):
            return self.patterns.sizes
        return dict(sorted(Counter(pattern.size for pattern in self.patterns).items()))

    def with_occurrences(self, limit: int | None) -> Iterator[tuple[Shape, list[Occurrence]]]:
        """Each pattern with at most `limit` occurrences, found many patterns at a time."""
        finder, step = self.finder, 256
        if finder is None and limit is None and self.patterns:
            raise FlexisError("occurrences need the graph: use flexis.load(path, graph=graph)")
        for start in range(0, len(self.patterns), step):
            some = list(self.patterns[start : start + step])
            found = finder.find(some, limit) if finder and limit != 0 else [[] for _ in some]
            yield from zip(some, found, strict=True)
