"""`flexis.read`: from a file or an object to a graph.

A reader turns its format into sheets (`sheets`). `assemble` then picks the labels (`labels`),
numbers the ids and builds the graph, in the same way for every format.
"""

from __future__ import annotations

import os
from typing import Any

from .._errors import FlexisError, one_of
from .._graph import Graph
from .assemble import assemble
from .formats import FORMATS, read_file, read_vertex_file
from .sheets import Options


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
    for name, value in (("directed", directed), ("header", header)):
        if value not in (None, True, False):
            raise FlexisError(f"{name} must be True, False or None, not {value!r}")
    if format is not None:
        one_of("format", format, FORMATS)
    delimiter = {"\\t": "\t", "tab": "\t"}.get(delimiter or "", delimiter)
    if delimiter is not None and (
        len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\n'
    ):
        raise FlexisError(f"delimiter must be one ASCII character, not {delimiter!r}")
    options = Options(
        directed, vertex_label, edge_label, source, target, format, delimiter, header, encoding
    )
    if isinstance(path, str | os.PathLike):
        parsed = read_file(path, options)
    else:
        from .objects import read_object

        parsed = read_object(path, options)
    if isinstance(vertices, str | os.PathLike):
        parsed.vertices = read_vertex_file(vertices, options, parsed)
    elif vertices is not None:
        from .objects import vertex_sheet

        parsed.vertices = vertex_sheet(vertices, options)
    return assemble(parsed, options)


def as_graph(graph: Any) -> Graph:
    """`graph` itself, or what `read` makes of it."""
    return graph if isinstance(graph, Graph) else read(graph)
