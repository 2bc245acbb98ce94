"""`flexis.read`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .graph import Graph, new_graph


def read(
    path: Any,
    *,
    directed: bool | None = None,
    vertices: Any = None,
    vertex_label: str | int | bool | None = None,
    edge_label: str | int | bool | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    source_type: str | int | bool | None = None,
    target_type: str | int | None = None,
    id_spaces: bool | None = None,
    vertex_id: str | int | None = None,
    sheet: str | int | None = None,
    graph_id: str | int | None = None,
    classes: Any = None,
    vertex_bins: Iterable[float] | None = None,
    edge_bins: Iterable[float] | None = None,
) -> Graph:
    """Reads a graph from a file, or takes it from another library. It prints what was assumed.

    Args:
        path: A file or a list of files; a NetworkX, rustworkx or igraph graph; a scipy sparse
            matrix; a numpy array; or a pandas, polars or Arrow table of edges; or a list of
            graphs or of RDKit molecules, for a collection.
        directed: Whether edges have a direction. By default as the file says, or else directed.
        vertices: A table of vertex ids and labels: a file, a data frame, a mapping, or a list.
        vertex_label: The column or attribute that holds vertex labels; False for none.
        edge_label: The same for edges. A column is named, or numbered from 1.
        source: The column of each edge's first vertex.
        target: The column of each edge's second vertex.
        format: What the file is, where its content leaves that open.
        delimiter: What separates fields; " " for any white space.
        header: Whether the first row of the edge table names its columns.
        encoding: The text encoding, where it is not UTF-8, UTF-16 or Windows-1252.
        source_type: The column of the edge table that holds the first end's label; False for none.
        target_type: The same for the second vertex.
        id_spaces: Whether an id is another vertex at each end, or under each type.
        vertex_id: The column of the vertex table that holds the ids.
        sheet: The sheet of a workbook that holds the edges.
        graph_id: The column that says which graph of a collection a row is in.
        classes: The class of each graph: a column, a file with one a line, a sequence or a mapping.
        vertex_bins: Where to cut numeric vertex labels into ranges: [0] gives `<0` and `>=0`.
        edge_bins: The same for edges.

    Raises:
        FlexisError: The input gives no graph. The message names the line and the remedy.
    """
    from .._read.graphs import read_graph
    from .._read.options import Options

    options = Options(
        directed,
        vertex_label,
        edge_label,
        source,
        target,
        format,
        delimiter,
        header,
        encoding,
        source_type,
        target_type,
        id_spaces,
        vertex_id,
        sheet,
        graph_id,
        classes,
        vertex_bins,
        edge_bins,
    )
    return new_graph(read_graph(path, vertices, options))


def as_graph(graph: Any) -> Graph:
    """`graph` itself, or what `read` makes of it."""
    return graph if isinstance(graph, Graph) else read(graph)
