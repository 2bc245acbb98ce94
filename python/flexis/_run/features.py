"""Tables of features: a row for each graph or for each vertex."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from .. import _core
from .._model.errors import FlexisError, option
from .._model.graph import NamedGraph
from .._model.settings import HUGE
from .._model.shapes import Shape, label_ranks
from .limits import Limits, Watch
from .query import containment, watched

#: A pattern, and a place in it that stands for its orbit.
Column = tuple[Shape, int]


def per_graph(
    graph: NamedGraph,
    patterns: Sequence[Shape],
    induced: bool,
    limits: Limits,
    threads: int | None,
    progress: bool | None,
) -> Any:
    """Whether each graph contains each pattern."""
    graph.need_collection('per="graph"')
    limits.check_table(len(graph.graph_ids), len(patterns), 5, "give fewer patterns")
    with watched(limits, progress) as watch:
        return containment(graph, patterns, induced, threads, watch).T.astype("int32", order="C")


def per_vertex(
    graph: NamedGraph,
    wanted: Sequence[Shape] | int,
    induced: bool,
    limits: Limits,
    threads: int | None,
    progress: bool | None,
) -> tuple[list[Column], Any]:
    """The columns and the counts, of some patterns or of all that occur up to a size."""
    import numpy as np

    rows, remedy = graph.native.num_vertices, "give fewer patterns"
    with watched(limits, progress) as watch:
        queries = _core.Queries(graph.native, induced, threads, watch)
        if isinstance(wanted, int):
            remedy = f"lower {option('size')}, read the graph with fewer labels"
            if induced and (orbits := queries.graphlets(wanted)):
                limits.check_table(rows, len(orbits), 16, remedy)
                values = _fitting(queries.graphlet_degrees(wanted)).reshape(rows, len(orbits))
                return [(graph.shape(code, None, False), at) for code, at in orbits], values
            shapes = list(_occurring(graph, wanted, induced, threads, watch, limits, remedy))
        else:
            shapes = list(wanted)
        columns = [(shape, place) for shape in shapes for place in _orbits(shape)]
        codes = [(graph.code(shape), place) for shape, place in columns]
        known = [(code, place) for code, place in codes if code]
        limits.check_table(rows, len(columns), 8 if len(known) == len(codes) else 16, remedy)
        values = _fitting(queries.by_vertex(known, induced and isinstance(wanted, int)))
    values = values.reshape(len(known), rows)
    if len(known) < len(codes):
        values, counted = np.zeros((len(codes), rows), "int64"), values
        values[[code is not None for code, _ in codes]] = counted
    return columns, values.T


def _occurring(
    graph: NamedGraph,
    largest: int,
    induced: bool,
    threads: int | None,
    watch: Watch,
    limits: Limits,
    remedy: str,
) -> Iterator[Shape]:
    """The patterns of each size in turn, the commonest first."""
    before = 0

    def watch_table(finished: int, tasks: int, patterns: int) -> None:
        watch(finished, tasks, patterns)
        limits.check_table(graph.native.num_vertices, before + patterns, 8, remedy)

    for size in range(2, largest + 1):
        census = _core.Census(graph.native, threads)
        census.count(size, induced, watch_table)
        table, _, count = census.finish(HUGE)
        watch_table(0, 0, count)
        before += count
        yield from (graph.shape(table.row(at)[0], None, False) for at in range(count))


def _orbits(shape: Shape) -> list[int]:
    numbers = label_ranks([shape])
    return _core.orbits(shape.code(numbers, numbers), shape.directed)


def _fitting(values: Any) -> Any:
    if values is None:
        raise FlexisError(
            "a count is past 2**63, the most that the table's integers hold: use smaller "
            f"patterns, or flexis.count with {option('at')}, which has no limit"
        )
    return values
