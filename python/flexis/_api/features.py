"""`flexis.features`, and the table that it gives."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

from .._model.errors import check_pickle, import_extra, one_of
from .._model.files import Path
from .._model.plain import counted
from .._model.settings import check_threads
from .pattern import Pattern, new_pattern
from .query import as_shapes
from .read import as_graph


class Features:
    """A table of integers. `values` has a row for each of `rows`, and a column for each of
    `columns`."""

    __module__ = "flexis"

    #: The ids of the graphs.
    rows: list[Hashable]
    #: The patterns.
    columns: list[Any]
    #: A numpy array.
    values: Any
    _per: str

    def __init__(self) -> None:
        raise TypeError("a table comes from flexis.features(...)")

    def to_frame(self) -> Any:
        """A pandas data frame, indexed by `rows`, whose columns are named by their patterns."""
        pandas = import_extra("pandas", "pandas", "to_frame")
        index = pandas.Index(self.rows, name=self._per, tupleize_cols=False)
        return pandas.DataFrame(self.values, index, self._header()[1:])

    def save(self, path: Path) -> None:
        """Writes a csv or tsv file, whose first column has the ids."""
        from .._write.formats import save_features

        save_features(self._header(), self.rows, self.values, path)

    def __repr__(self) -> str:
        rows = counted(len(self.rows), self._per, {"vertex": "vertices"}.get(self._per))
        return f"<flexis.Features: {rows}, {counted(len(self.columns), 'column')}>"

    def __getstate__(self) -> tuple[Any, ...]:
        return 1, self._per, self.rows, self.columns, self.values

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._per, self.rows, self.columns, self.values = check_pickle(state, 1)

    def _header(self) -> list[str]:
        return [self._per, *map(str, self.columns)]


def features(
    graph: Any,
    patterns: Iterable[Pattern | str] | None = None,
    *,
    per: str = "graph",
    induced: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    progress: bool | None = None,
) -> Features:
    """A table for a model: whether each graph of a collection contains each pattern.

    Args:
        graph: A `Graph`, or anything that `flexis.read` takes.
        patterns: A result, or patterns or their text forms. They may be of another graph.
        per: "graph".
        induced: Count only occurrences with no further edge between their vertices.
        threads: How many threads to use; one for each core by default.
        time_limit: Seconds after which a `FlexisError` is raised that is a `TimeoutError` too.
        memory_limit: The most memory of the process: bytes, or text such as "2GB".
        progress: Whether to show progress; by default on a terminal or in a notebook.
    """
    from .._run.features import per_graph
    from .._run.limits import Limits

    limits, threads = Limits(time_limit, memory_limit), check_threads(threads)
    one_of("per", per, ("graph",))
    graph, table = as_graph(graph), object.__new__(Features)
    shapes = as_shapes(graph, patterns)
    table.values = per_graph(graph._named, shapes, bool(induced), limits, threads, progress)
    table._per, table.rows = per, list(graph._named.graph_ids)
    table.columns = list(map(new_pattern, shapes))
    return table
