"""What mining found."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, overload

from .._model.errors import FlexisError, check_pickle
from .._model.files import Path
from .._model.records import PICKLE_VERSION, Findings, Level, Stored
from .._model.settings import DISJOINT
from .._model.shapes import Shape
from .._run.query import GraphFinder
from .graph import Graph
from .pattern import Pattern, new_pattern
from .read import as_graph

if TYPE_CHECKING:
    from .._model import released
    from .compare import Comparison


class Result(Sequence[Pattern]):
    """A sequence of patterns: by size and then falling support, or for motifs the best first."""

    __module__ = "flexis"

    _findings: Findings
    _graph: Graph | None

    def __init__(self) -> None:
        raise TypeError("a result comes from flexis.mine(...) or flexis.load(...)")

    @property
    def complete(self) -> bool:
        """Whether the search ran to its end. If not, `reason` says why."""
        return self._findings.complete

    @property
    def reason(self) -> str | None:
        """What cut the search short, which sizes are complete, and what to change."""
        return self._findings.reason

    @property
    def levels(self) -> tuple[released.Level, ...]:
        """For each size: its threshold, candidates, searched, frequent, seconds and complete."""
        from .._model import released

        return tuple(released.Level(*level) for level in self._findings.levels)

    @property
    def undecided(self) -> tuple[Pattern, ...]:
        """The patterns whose exact support a limit left on both sides of the threshold."""
        return tuple(new_pattern(p, self._findings.finder) for p in self._findings.undecided)

    @property
    def settings(self) -> Mapping[str, Any]:
        """The arguments that decided which patterns were found."""
        return MappingProxyType(self._findings.settings)

    def __len__(self) -> int:
        return len(self._findings.patterns)

    @overload
    def __getitem__(self, at: int) -> Pattern: ...
    @overload
    def __getitem__(self, at: slice) -> Result: ...
    def __getitem__(self, at: int | slice) -> Pattern | Result:
        if isinstance(at, slice):
            return self._select(self._findings.patterns[at])
        return new_pattern(self._findings.patterns[at], self._findings.finder)

    def __iter__(self) -> Iterator[Pattern]:
        return (new_pattern(shape, self._findings.finder) for shape in self._findings.patterns)

    def filter(self, keep: Callable[[Pattern], object]) -> Result:
        """The patterns for which `keep` is true."""
        return self._select([pattern._shape for pattern in self if keep(pattern)])

    def maximal(self) -> Result:
        """The patterns that lie inside no other pattern of this result."""
        return self._fewer(closed=False)

    def closed(self) -> Result:
        """The patterns that lie inside no other of this result with as much support."""
        return self._fewer(closed=True)

    def verify(self) -> bool:
        """Checks each pattern's disjoint occurrences against the graph; under `graphs`, that
        no two are in one graph.

        Returns True, or raises `FlexisError` at the first that is wrong or missing.
        """
        from .._run.verify import verify

        if self._graph is None:
            raise FlexisError("verifying needs the graph: use flexis.load(path, graph=graph)")
        counts = self.settings.get("metric") in DISJOINT
        found = self._findings.unfolded().with_occurrences(None)
        claims = ((p, own, (p.support or 0) if counts else 1) for p, own in found)
        induced = bool(self.settings.get("induced"))
        verify(self._graph._named, claims, induced, self._findings.is_by_graph)
        return True

    def compare(self, other: Iterable[Pattern] | Path) -> Comparison:
        """For each size, the patterns in `common`, `only_here` and `only_there`.

        `other` is a result, some patterns, or a file that `flexis.load` reads.
        """
        from .compare import compare

        if isinstance(other, str | os.PathLike):
            other = load(other, directed=self._findings.about_graph.get("directed", True))
        return compare(self, list(other))

    def save(self, path: Path, *, occurrences: bool = False) -> None:
        """Writes the format that the extension names: json, html, csv, tsv, lg, dot or txt.

        With `occurrences`, a csv or tsv file gets the table of occurrences, not of patterns.
        """
        from .._write.formats import save

        save(self._explained(), path, occurrences)

    def to_frame(self, *, occurrences: bool = False) -> Any:
        """The table of patterns, or of their occurrences, as a pandas data frame."""
        from .._write.tables import to_frame

        return to_frame(self._findings, occurrences)

    def __repr__(self) -> str:
        from .._write.summary import summary

        return "\n".join(summary(self._explained()))

    def _repr_html_(self) -> str:
        from .._write.report import notebook

        return notebook(self._explained())

    def __getstate__(self) -> tuple[Any, ...]:
        own, finder = self._findings, self._findings.finder
        shapes = (list(map(Shape.plain, some)) for some in (own.patterns, own.undecided))
        rest = (own.settings, own.reason, own.about_graph, own.is_selection)
        solved = finder.solved if isinstance(finder, GraphFinder) else None
        stored = None
        if isinstance(finder, Stored):
            stored = (dict(finder.found), finder.limit, finder.members())
        return (
            PICKLE_VERSION,
            *shapes,
            list(map(tuple, own.levels)),
            *rest,
            self._graph,
            solved,
            stored,
            *own.coverage,
        )

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        patterns, undecided, levels, settings, reason, *rest = check_pickle(state, PICKLE_VERSION)
        about_graph, is_selection, self._graph, solved, stored, *coverage = rest
        named = self._graph and self._graph._named
        self._findings = Findings(
            list(map(Shape.from_plain, patterns)),
            settings,
            tuple(Level(*fields) for fields in levels),
            reason,
            tuple(map(Shape.from_plain, undecided)),
            about_graph,
            is_selection,
            named,
            GraphFinder(named, settings, solved)
            if named and solved is not None
            else stored and Stored(*stored),
            tuple(coverage),
        )

    def _select(self, patterns: Sequence[Shape]) -> Result:
        return new_result(self._findings.select(patterns), self._graph)

    def _explained(self) -> Findings:
        """The findings for people, who are told the best edge if nothing is frequent."""
        own = self._findings
        if own.patterns or own.is_selection or not (own.graph and own.levels and own.complete):
            return own
        from .._run.top import best_edges

        constraints = {name: value for name, value in own.settings.items() if "label" in name}
        best = best_edges(own.graph, own.settings["metric"], 1, **constraints)
        return own.but(best_edge=best)

    def _fewer(self, closed: bool, seconds: float | None = None) -> Result:
        from .._run.closed_maximal import closed_or_maximal

        return self._select(closed_or_maximal(self._findings.patterns, closed, seconds))


def new_result(findings: Findings, graph: Graph | None) -> Result:
    """The public face of `findings`."""
    result = object.__new__(Result)
    result._findings, result._graph = findings, graph
    return result


def deliver(run: Callable[[], Findings], graph: Graph) -> Result:
    """The result of `run`. An interrupt carries the part that was found."""
    findings = None
    try:
        findings = run()
        return new_result(findings, graph)
    except KeyboardInterrupt as interrupt:
        if findings := vars(interrupt).pop("findings", findings):
            interrupt.result = new_result(findings, graph)  # type: ignore[attr-defined]
        raise


def load(path: Path, *, graph: Any = None, directed: bool | None = None) -> Result:
    """Opens a result that was saved as JSON, or patterns in `.lg` form, such as GraMi writes.

    With `graph`, the result can be verified and can find all its occurrences again. `directed` is
    for `.lg` files that do not say; they are directed by default.
    """
    from .._read.saved.load import load_saved

    graph = None if graph is None else as_graph(graph)
    findings = load_saved(path, graph and graph._named, directed)
    # Where the file holds all occurrences they are the ones to show, and to verify.
    if graph and (findings.finder is None or findings.finder.limit is not None):
        finder = GraphFinder(graph._named, findings.settings)
        findings = findings.but(finder=finder)
    return new_result(findings, graph)
