"""`flexis.features`, and the table that it gives."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

from .. import _core
from .._model.errors import FlexisError, check_pickle, import_extra, one_of, option, whole_number
from .._model.files import Path
from .._model.plain import counted
from .._model.settings import check_threads
from .._model.syntax import vertex_name
from .pattern import Pattern, new_pattern
from .query import as_shapes
from .read import as_graph


class Features:
    """A table of integers. `values` has a row for each of `rows`, and a column for each of
    `columns`."""

    __module__ = "flexis"

    #: The ids of the vertices, or of the graphs.
    rows: list[Hashable]
    #: For vertices, a pattern and a place in it for each orbit; for graphs, the patterns.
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
        # An array's own pickle does not open under an older numpy.
        return 1, self._per, self.rows, self.columns, self.values.dtype.str, self.values.tobytes()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        import numpy as np

        self._per, self.rows, self.columns, kind, cells = check_pickle(state, 1)
        self.values = np.frombuffer(cells, kind).reshape(len(self.rows), len(self.columns)).copy()

    def _header(self) -> list[str]:
        if self._per == "graph":
            return [self._per, *map(str, self.columns)]
        return [self._per, *(f"{vertex_name(place)} in {own}" for own, place in self.columns)]


def features(
    graph: Any,
    patterns: Iterable[Pattern | str] | None = None,
    *,
    size: int | None = None,
    per: str = "vertex",
    induced: bool | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    progress: bool | None = None,
) -> Features:
    """A table for a model: counts for each vertex, or for each graph of a collection.

    For vertices there is a column for each orbit of each pattern, with the number of matching
    subgraphs that have the vertex there. For graphs it says whether they contain the pattern.

    Args:
        graph: A `Graph`, or anything that `flexis.read` takes.
        patterns: A result, or patterns or their text forms. They may be of another graph.
        size: In their place, every pattern of 2 to this many vertices that occurs. An undirected
            graph without labels has all 15 or 73 graphlet degrees for 4 or 5.
        per: "vertex" or "graph".
        induced: Count only occurrences with no further edge between their vertices. That is the
            default with `size`, which then gives graphlet degrees.
        threads: How many threads to use; one for each core by default.
        time_limit: Seconds after which a `FlexisError` is raised that is a `TimeoutError` too.
        memory_limit: The most memory of the process: bytes, or text such as "2GB".
        progress: Whether to show progress; by default on a terminal or in a notebook.
    """
    from .._run.features import per_graph, per_vertex
    from .._run.limits import Limits

    run = Limits(time_limit, memory_limit), check_threads(threads), progress
    if (patterns is None) == (size is None):
        raise FlexisError(f"give either {option('patterns')} or {option('size')}")
    if one_of("per", per, ("vertex", "graph")) == "graph" and size is not None:
        raise FlexisError(f"a table of graphs needs {option('patterns')}, as mine or contrast give")
    induced = size is not None if induced is None else bool(induced)
    graph, table = as_graph(graph), object.__new__(Features)
    named, shapes = graph._named, [] if patterns is None else as_shapes(graph, patterns)
    if per == "graph":
        table.values = per_graph(named, shapes, induced, *run)
        table.rows, table.columns = list(named.graph_ids), list(map(new_pattern, shapes))
    else:
        wanted = shapes if size is None else whole_number("size", size, 2, _core.MAX_SIZE)
        columns, table.values = per_vertex(named, wanted, induced, *run)
        table.rows, table.columns = list(named.ids), [(new_pattern(s), at) for s, at in columns]
    table._per = per
    return table
