"""What mining found."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any, overload

from . import _core, _isomorphism
from ._errors import FlexisError
from ._files import Path
from ._graph import Graph
from ._labels import Code, ranks
from ._pattern import Finder, Occurrence, Pattern, mined
from ._query import GraphFinder
from ._settings import DISJOINT, Settings


@dataclass(frozen=True)
class Level:
    """What happened at one pattern size."""

    size: int
    threshold: float
    #: Distinct patterns whose connected parts are all frequent.
    candidates: int
    #: The candidates that no bound ruled out.
    searched: int
    frequent: int
    seconds: float
    complete: bool


@dataclass(frozen=True)
class Record:
    """All that a result knows beside its patterns."""

    settings: dict[str, Any] = field(default_factory=dict)
    levels: tuple[Level, ...] = ()
    reason: str | None = None
    undecided: tuple[Pattern, ...] = ()
    #: The name, direction and size of the graph.
    about_graph: dict[str, Any] = field(default_factory=dict)
    #: Whether the patterns are only some of those that the run found.
    is_selection: bool = False
    graph: Graph | None = None
    finder: Finder | None = None


class Result(Sequence[Pattern]):
    """The patterns that `flexis.mine` found, by size and then falling support."""

    __module__ = "flexis"

    _patterns: Sequence[Pattern]
    _record: Record

    def __init__(self) -> None:
        raise TypeError("a result comes from flexis.mine(...) or flexis.load(...)")

    @property
    def complete(self) -> bool:
        """Whether the search ran to its end. If not, `reason` says why."""
        return self._record.reason is None

    @property
    def reason(self) -> str | None:
        """What cut the search short, which sizes are complete, and what to change."""
        return self._record.reason

    @property
    def levels(self) -> tuple[Level, ...]:
        """For each size: its threshold, candidates, searched, frequent, seconds and complete."""
        return self._record.levels

    @property
    def undecided(self) -> tuple[Pattern, ...]:
        """The patterns whose exact support a limit left on both sides of the threshold."""
        return self._record.undecided

    @property
    def settings(self) -> Mapping[str, Any]:
        """The arguments of `mine` that decided which patterns were found."""
        return MappingProxyType(self._record.settings)

    def __len__(self) -> int:
        return len(self._patterns)

    @overload
    def __getitem__(self, at: int) -> Pattern: ...
    @overload
    def __getitem__(self, at: slice) -> Result: ...
    def __getitem__(self, at: int | slice) -> Pattern | Result:
        return self._select(self._patterns[at]) if isinstance(at, slice) else self._patterns[at]

    def __iter__(self) -> Iterator[Pattern]:
        return iter(self._patterns)

    def filter(self, keep: Callable[[Pattern], object]) -> Result:
        """The patterns for which `keep` is true."""
        return self._select([pattern for pattern in self if keep(pattern)])

    def maximal(self) -> Result:
        """The patterns that lie inside no other pattern of this result."""
        return self._select([pattern for pattern, best in self._best_above() if best < 0])

    def closed(self) -> Result:
        """The patterns that lie inside no other of this result with as much support."""
        if any(pattern.is_lower_bound or pattern.support is None for pattern in self):
            raise FlexisError("closed patterns need exact supports: mine without early_stop")
        return self._select([p for p, best in self._best_above() if best < (p.support or 0)])

    def verify(self) -> bool:
        """Checks each pattern's disjoint occurrences against the graph.

        Returns True, or raises `FlexisError` at the first that is wrong or missing.
        """
        from ._verify import verify

        if self._record.graph is None:
            raise FlexisError("verifying needs the graph: use flexis.load(path, graph=graph)")
        counts = self._record.settings.get("metric") in DISJOINT
        claims = ((p, found, (p.support or 0) if counts else 1) for p, found in self._found(None))
        verify(self._record.graph, claims)
        return True

    def compare(self, other: Iterable[Pattern] | Path) -> _isomorphism.Comparison:
        """For each size, the patterns in `common`, `only_here` and `only_there`.

        `other` is a result, some patterns, or a file that `flexis.load` reads.
        """
        if isinstance(other, str | os.PathLike):
            other = load(other, directed=self._record.about_graph.get("directed", True))
        return _isomorphism.compare(self, list(other))

    def save(self, path: Path, *, occurrences: bool = False) -> None:
        """Writes the format that the extension names: json, html, csv, tsv, lg, dot or txt.

        With `occurrences`, a csv or tsv file gets the table of occurrences, not of patterns.
        """
        from ._write import save

        save(self, path, occurrences)

    def to_frame(self, *, occurrences: bool = False) -> Any:
        """The table of patterns, or of their occurrences, as a pandas data frame."""
        from ._write.tables import to_frame

        return to_frame(self, occurrences)

    def __repr__(self) -> str:
        from ._write.summary import summary

        return "\n".join(summary(self))

    def _repr_html_(self) -> str:
        from ._write.report import notebook

        return notebook(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (list(self), self._record)

    def _select(self, patterns: Sequence[Pattern]) -> Result:
        return new_result(patterns, replace(self._record, is_selection=True))

    def _sizes(self) -> dict[int, int]:
        """How many patterns there are of each size."""
        if isinstance(self._patterns, _Mined):
            return dict(self._patterns.report.sizes())
        sizes = [pattern.size for pattern in self]
        return {size: sizes.count(size) for size in sorted(set(sizes))}

    def _found(self, limit: int | None) -> Iterator[tuple[Pattern, list[Occurrence]]]:
        """Each pattern with at most `limit` occurrences, found many patterns at a time."""
        finder, step = self._record.finder, 256
        if finder is None and limit is None and len(self):
            raise FlexisError("occurrences need the graph: use flexis.load(path, graph=graph)")
        for start in range(0, len(self), step):
            some = self._patterns[start : start + step]
            found = finder.find(some, limit) if finder and limit != 0 else [[] for _ in some]
            yield from zip(some, found, strict=True)

    def _best_above(self) -> Iterator[tuple[Pattern, float]]:
        patterns = list(self)
        numbers = ranks(x for p in patterns for x in (*p.labels, *(e[2] for e in p.edges)))
        codes = [(pattern._code(numbers, numbers), pattern.support or 0) for pattern in patterns]
        directed = any(pattern.directed for pattern in patterns[:1])
        return zip(patterns, _core.best_above(codes, directed), strict=True)


def new_result(patterns: Sequence[Pattern], record: Record) -> Result:
    """A result of `patterns`."""
    result = object.__new__(Result)
    result._patterns, result._record = patterns, record
    return result


def _unpickle(patterns: list[Pattern], record: Record) -> Result:
    for pattern in patterns:
        pattern._finder = record.finder
    return new_result(patterns, record)


class _Mined(Sequence[Pattern]):
    """The patterns of a run. They stay in the core until they are asked for."""

    def __init__(self, report: _core.Report, finder: GraphFinder) -> None:
        self.report, self.finder = report, finder

    def __len__(self) -> int:
        return len(self.report)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [self[number] for number in range(len(self))[at]]
        if not -len(self) <= at < len(self):
            raise IndexError(f"the result has no pattern {at}: it has {len(self)}")
        code, least, most, _ = self.report.row(at % len(self))
        return self.pattern(code, least, most > least)

    def pattern(self, code: Code, support: float, is_lower_bound: bool) -> Pattern:
        graph = self.finder.graph
        labels = tuple(map(graph._vertex_labels.__getitem__, code[0]))
        edges = tuple((u, v, graph._edge_labels[label]) for u, v, label in code[1])
        shown = support if self.finder.metric == "fractional" else int(support)
        return mined(labels, edges, graph.directed, shown, is_lower_bound, self.finder)


def from_report(
    report: _core.Report,
    finder: GraphFinder,
    settings: Settings,
    levels: list[Level],
    reason: str | None,
) -> Result:
    """The result of a run that has ended."""
    graph, patterns = finder.graph, _Mined(report, finder)
    record = Record(
        settings=settings.as_dict(),
        levels=tuple(levels),
        reason=reason,
        undecided=tuple(patterns.pattern(code, least, True) for code, least in report.undecided()),
        about_graph={
            "name": os.path.basename(graph._origin),
            "directed": graph.directed,
            "vertices": graph.num_vertices,
            "edges": graph.num_edges,
        },
        graph=graph,
        finder=finder,
    )
    return new_result(patterns, record)


def load(path: Path, *, graph: Any = None, directed: bool | None = None) -> Result:
    """Opens a result that was saved as JSON, or patterns in `.lg` form, such as GraMi writes.

    With `graph`, the result can be verified and can find all its occurrences again. `directed` is
    for `.lg` files that do not say; they are directed by default.
    """
    from ._saved import load_saved

    return load_saved(path, graph, directed)
