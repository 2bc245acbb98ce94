"""Tables of features: a column for each pattern, and a row for each graph."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._model.graph import NamedGraph
from .._model.shapes import Shape
from .limits import Limits
from .query import containment, watched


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
