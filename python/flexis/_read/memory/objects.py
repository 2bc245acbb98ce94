"""Other libraries' graphs and matrices. They are told by their module, so none is imported."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from ... import _core
from ..._model.errors import FlexisError, option
from ..options import Options
from ..tables import Parsed, Split, Table, add_weights, attribute_columns, joined
from .edges import cells_of, edge_table
from .frames import edge_frame, vertex_frame

_FRAMES = {"pandas": "pandas table", "polars": "polars table", "pyarrow": "Arrow table"}
_GRAPHS = {"networkx", "rustworkx", "igraph", "flexis", "rdkit"}
#: A list is one of graphs if any of its first items is one. RDKit gives None for what it refuses.
_GLANCE = 100


def _libraries(thing: Any) -> set[str]:
    return {kind.__module__.partition(".")[0] for kind in type(thing).__mro__}


def _frame_kind(thing: Any) -> str | None:
    is_table = type(thing).__name__ != "LazyFrame" and hasattr(thing, "columns")
    return next((_FRAMES[name] for name in _libraries(thing) & _FRAMES.keys() if is_table), None)


def read_object(thing: Any, options: Options) -> Parsed:
    """The graph that an object in memory holds."""
    libraries = _libraries(thing)
    if isinstance(thing, list | tuple) and any(map(_is_graph, islice(thing, _GLANCE))):
        return read_graphs(thing, options)
    if kind := _frame_kind(thing):
        if options.source is options.target is None and (matrix := _matrix_frame(thing, options)):
            return matrix
        return edge_frame(thing, "the table", kind, options)
    if "networkx" in libraries and hasattr(thing, "is_directed"):
        return _attributed(
            "NetworkX", thing.nodes(data=True), thing.edges(data=True), thing.is_directed()
        )
    if "rustworkx" in libraries and hasattr(thing, "node_indices"):
        nodes = ((at, _payload(thing[at])) for at in thing.node_indices())
        edges = ((u, v, _payload(payload)) for u, v, payload in thing.weighted_edge_list())
        return _attributed("rustworkx", nodes, edges, hasattr(thing, "in_degree"))
    if "igraph" in libraries and hasattr(thing, "vs"):
        return _igraph(thing)
    if "scipy" in libraries and hasattr(thing, "tocoo"):
        entries = thing.tocoo()
        _check_square(entries.shape)
        filled = _is_edge(entries.data)
        return _matrix(
            entries.shape[0],
            entries.row[filled],
            entries.col[filled],
            entries.data[filled],
            options,
        )
    if "numpy" in libraries and _is_matrix(thing, options):
        _check_square(thing.shape)
        rows, columns = _is_edge(thing.__array__()).nonzero()
        return _matrix(len(thing), rows, columns, thing.__array__()[rows, columns], options)
    if (
        isinstance(thing, Iterable)
        and not isinstance(thing, bytes | Mapping)
        and not hasattr(thing, "read")
    ):
        return Parsed("edges in memory", edge_table(thing))
    raise FlexisError(
        f"cannot make a graph of a {type(thing).__name__}: give a path, a flexis, NetworkX, "
        "rustworkx or igraph graph, a matrix, or a table of edges"
    )


def _is_graph(thing: Any) -> bool:
    return bool(_libraries(thing) & _GRAPHS)


def read_graphs(things: Iterable[Any], options: Options) -> Parsed:
    """The collection of some graph objects, or of molecules. Their ids are their positions."""
    things = list(things)
    if not things:
        raise FlexisError("a collection needs one graph or more")
    if all(one is None or isinstance(one, str) or "rdkit" in _libraries(one) for one in things):
        from .molecules import read_molecules

        return read_molecules(things, "the molecules")
    parts = [_member(at, one, options) for at, one in enumerate(things)]
    if len({part.directed for part in parts}) > 1 and options.directed is None:
        raise FlexisError("only some of the graphs are directed: make all of them so, or none")
    edges, edge_rows = _stacked([part.edges for part in parts])
    vertices, vertex_rows = _stacked([part.vertices for part in parts if part.vertices])
    parsed = Parsed(parts[0].format, edges, vertices, parts[0].directed)
    parsed.split = Split(range(len(parts)), edge_rows, vertex_rows, has_tuples=True)
    return parsed


def _member(at: int, thing: Any, options: Options) -> Parsed:
    if "flexis" in _libraries(thing) and hasattr(thing, "num_graphs"):
        nodes = ((v, {"label": label}) for v, label in thing.labels().items())
        edges = ((u, v, {"label": label}) for u, v, label in thing.edges())
        return _attributed("flexis", nodes, edges, thing.directed)
    if not _libraries(thing) & (_GRAPHS - {"rdkit"}):
        raise FlexisError(
            f"graph {at} is a {type(thing).__name__}: a collection takes NetworkX, rustworkx, "
            "igraph or flexis graphs, or else only molecules"
        )
    return read_object(thing, options)


def _stacked(tables: Sequence[Table]) -> tuple[Table, _core.Codes]:
    """The rows of all `tables`, and the table of each. A column that one lacks is empty there."""
    rows = [len(table.ids[0]) for table in tables]
    ids = [joined(columns) for columns in zip(*(table.ids for table in tables), strict=True)]
    whole = Table("the graphs", ids)
    for name in dict.fromkeys(name for table in tables for name in table.columns):
        parts = zip(tables, rows, strict=True)
        whole.columns[name] = joined([own.columns.get(name, [None] * n) for own, n in parts])
    return whole, _core.Codes.runs(rows)


def vertex_object(thing: Any, options: Options, edges: Table) -> Table:
    """The vertices in a table, or in a mapping from id to label."""
    if _frame_kind(thing):
        return vertex_frame(thing, "the vertex table", options, edges)
    if not hasattr(thing, "items"):
        raise FlexisError(
            f"vertices must be a path, a table or a mapping, not a {type(thing).__name__}"
        )
    ids, labels = [v for v, _ in thing.items()], [label for _, label in thing.items()]
    return Table("the vertex table", [cells_of(ids)], {"label": labels}, None, "label")


def _is_edge(entries: Any) -> Any:
    """Which entries of a matrix are neither zero nor NaN."""
    return (entries != 0) & (entries == entries)


def _matrix_frame(frame: Any, options: Options) -> Parsed | None:
    """The graph of a table whose rows have the names of its columns, as its index or first."""
    heads = list(getattr(frame, "column_names", frame.columns))
    is_indexed = (
        hasattr(frame, "iloc") and len(heads) == len(frame) and set(heads) == set(frame.index)
    )
    if len(frame) < 2 or len(heads) != len(frame) + (not is_indexed):
        return None
    import numpy as np

    table = [np.asarray(frame[head]) for head in heads]
    sources = list(frame.index) if is_indexed else table.pop(0).tolist()
    targets = heads[not is_indexed :]
    if (not is_indexed and sources != targets) or any(c.dtype.kind not in "biuf" for c in table):
        return None
    matrix = np.stack(table, axis=1)
    if is_indexed and targets == list(range(len(targets))) and not _is_matrix(matrix, options):
        return None
    rows, columns = _is_edge(matrix).nonzero()
    parsed = _matrix(len(sources), rows, columns, matrix[rows, columns], options)
    parsed.edges.ids = [[sources[at] for at in rows], [targets[at] for at in columns]]
    parsed.vertices = Table("the matrix", [sources])
    return parsed


def _payload(payload: Any) -> Mapping[Any, Any]:
    if isinstance(payload, Mapping):
        return payload
    return {} if payload is None else {"weight" if isinstance(payload, float) else "label": payload}


def _attributed(
    library: str, nodes: Iterable[Sequence[Any]], edges: Iterable[Sequence[Any]], directed: bool
) -> Parsed:
    def table(rows: list[Sequence[Any]], ids: int) -> Table:
        columns = attribute_columns([row[-1] for row in rows], list)
        return Table(
            f"the {library} graph", [[row[at] for row in rows] for at in range(ids)], columns
        )

    return Parsed(library, table(list(edges), 2), table(list(nodes), 1), directed)


def _igraph(graph: Any) -> Parsed:
    named = "name" in graph.vs.attributes() and len({*graph.vs["name"], None}) > graph.vcount()
    ids = graph.vs["name"] if named else range(graph.vcount())
    nodes = ((ids[vertex.index], vertex.attributes()) for vertex in graph.vs)
    edges = ((ids[edge.source], ids[edge.target], edge.attributes()) for edge in graph.es)
    return _attributed("igraph", nodes, edges, graph.is_directed())


def _is_matrix(array: Any, options: Options) -> bool:
    """Whether an array is an adjacency matrix. With two or three columns it may be edges."""
    if array.ndim != 2 or options.format is not None:
        return options.format in ("mtx", "matrix")
    if array.shape[1] not in (2, 3):
        return True
    if array.shape[0] != array.shape[1] or array.dtype.kind not in "biuf":
        return False
    if array.dtype.kind == "b" or (array[:, :2] % 1 != 0).any():
        return True  # Ids are whole numbers.
    if ((array == 0) | (array == 1)).all() or not array.diagonal().any():
        raise FlexisError(
            "this array may be a list of edges or an adjacency matrix; "
            f"set {option('format', 'edges')} or {option('format', 'mtx')}"
        )
    return False


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise FlexisError(f"a graph needs a square matrix, or 2 or 3 columns of edges, not {shape}")


def _matrix(size: int, rows: Any, columns: Any, entries: Any, options: Options) -> Parsed:
    import numpy as np

    edges = Table("the matrix", [cells_of(rows), cells_of(columns)])
    add_weights(edges, lambda: cells_of(entries), options)
    # A huge, almost empty matrix allocates nothing for the vertices that it merely claims.
    is_modest = size <= max(10**7, 10 * len(rows))
    vertices = Table("the matrix", [cells_of(np.arange(size))]) if is_modest else None
    return Parsed("adjacency matrix", edges, vertices)
