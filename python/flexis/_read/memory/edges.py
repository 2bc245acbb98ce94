"""Edges in memory: tuples, or the rows of a numpy array."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ... import _core
from ..._model.errors import FlexisError
from ..._model.graph import NamedGraph
from ..._model.labels import is_missing
from ..assemble import assemble
from ..options import Options
from ..tables import Cells, Parsed, Table, values


def from_edges(edges: Any, labels: Any, directed: bool) -> NamedGraph:
    """`Graph.from_edges`."""
    table = edge_table(edges)
    table.label = next(iter(table.columns), None)
    weights = table.columns.get("column 3")
    if isinstance(weights, list):
        for row, label in enumerate(weights):
            if isinstance(label, dict) or (isinstance(label, float) and label % 1 > 0):
                raise table.fault(row, f"a label is text or an integer, not {label!r}")
    parsed = Parsed("edges in memory", table)
    if labels is not None:
        parsed.vertices = labelled_vertices(labels, table)
    # The caller's labels are the only ones: none is taken from the ids.
    stated = Options(directed=bool(directed), vertex_label=False if labels is None else None)
    return assemble(parsed, stated)


def cells_of(column: Any) -> Cells:
    """A numpy column, or a list, as cells. Whole floats become integers, and NaN is missing."""
    if not isinstance(column, list):
        if column.dtype.kind == "f" and (abs(column) < 2**53).all() and (column % 1 == 0).all():
            column = column.astype("int64")
        if column.dtype.kind == "i" or (column.dtype.kind == "u" and column.max(initial=0) < 2**63):
            return _core.Column.from_integers(column.astype("int64", copy=False))
        column = column.tolist()
    if set(map(type, column)) <= {int, str}:
        return list(column)
    return list(map(_plain, column))


def _plain(value: Any) -> Any:
    if type(value).__module__ == "numpy" and value.shape == ():
        value = value.item()
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return None if is_missing(value) else value


def edge_table(edges: Any) -> Table:
    """The table of `(u, v)` or `(u, v, label)` rows."""
    origin = "the edges"
    if hasattr(edges, "dtype") and getattr(edges, "ndim", 0) == 2:
        if edges.shape[1] not in (2, 3):
            raise FlexisError(f"an array of edges has 2 or 3 columns, not the shape {edges.shape}")
        columns = [cells_of(column) for column in edges.__array__().T]
    elif (
        isinstance(edges, Iterable)
        and not isinstance(edges, str | bytes)
        and not hasattr(edges, "columns")
    ):
        rows = list(edges)
        for at, row in enumerate(rows):
            if (
                isinstance(row, str | bytes | Mapping)
                or not hasattr(row, "__getitem__")
                or not hasattr(row, "__len__")
                or len(row) not in (2, 3)
            ):
                raise FlexisError(
                    f"{origin}, row {at + 1}: expected (u, v) or (u, v, label), not {row!r}"
                )
        width = max(map(len, rows), default=2)
        columns = [cells_of([r[at] if at < len(r) else None for r in rows]) for at in range(width)]
    else:
        kind = type(edges).__name__
        raise FlexisError(f"expected (u, v) or (u, v, label) rows, not a {kind}; see flexis.read")
    return Table(origin, columns[:2], {"column 3": columns[2]} if columns[2:] else {})


def labelled_vertices(labels: Any, edges: Table) -> Table:
    """The vertices of a mapping from id to label, or of a list of labels, and all other ends."""
    if hasattr(labels, "items"):
        pairs = list(labels.items())
    elif isinstance(labels, Iterable) and not isinstance(labels, str | bytes):
        pairs = list(enumerate(labels))
    else:
        raise FlexisError(f"labels must map each vertex to its label, not be {labels!r}")
    ids, given = values(cells_of([v for v, _ in pairs])), [label for _, label in pairs]
    try:
        named = {vertex for ends in edges.ids for vertex in values(ends)}
        others = named.difference(ids)
    except TypeError as error:
        raise FlexisError(f"a vertex id must be hashable: {error}") from None
    if ids and named and others == named:
        raise FlexisError(
            f"the labels are for ids such as {ids[0]!r}, "
            f"but the edges have {min(others, key=str)!r}"
        )
    everyone: Cells = [*ids, *others]
    if all(isinstance(ends, _core.Column) for ends in edges.ids) and set(
        map(type, values(everyone))
    ) == {int}:
        everyone = _core.Column.from_texts(list(map(str, values(everyone))))
    elif any(isinstance(ends, _core.Column) for ends in edges.ids):
        edges.ids = [values(ends) for ends in edges.ids]
    return Table("the labels", [everyone], {"label": given + [None] * len(others)}, None, "label")
