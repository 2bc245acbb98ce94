"""`flexis.read`."""

from __future__ import annotations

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
) -> Graph:
    """Reads a graph from a file, or takes it from another library. It prints what was assumed.

    Args:
        path: A file, plain or compressed; a NetworkX, rustworkx or igraph graph; a scipy sparse
            matrix; a numpy array; or a pandas, polars or Arrow table of edges.
        directed: Whether edges have a direction. By default as the file says, or else directed.
        vertices: A table of vertex ids and labels: a file, a data frame or a mapping.
        vertex_label: The column or attribute that holds vertex labels; False for none.
        edge_label: The same for edges. A column is named, or numbered from 1.
        source: The column of each edge's first vertex.
        target: The column of each edge's second vertex.
        format: What the file is, where its content leaves that open.
        delimiter: What separates fields; " " for any white space.
        header: Whether the first row of the edge table names its columns.
        encoding: The text encoding, where it is not UTF-8, UTF-16 or Windows-1252.

    Raises:
        FlexisError: The input is bad or ambiguous. The message names the line and the remedy.
    """
    from .._read.formats import read_graph
    from .._read.sheets import Options

    options = Options(
        directed, vertex_label, edge_label, source, target, format, delimiter, header, encoding
    )
    return new_graph(read_graph(path, vertices, options))


def as_graph(graph: Any) -> Graph:
    """`graph` itself, or what `read` makes of it."""
    return graph if isinstance(graph, Graph) else read(graph)
