"""Opens what the user gave, and calls its reader."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from .._model.errors import FlexisError, one_of
from .._model.files import Path
from .._model.graph import NamedGraph
from .assemble import assemble
from .collection import as_one_graph, split_by_column
from .formats.readers import reader
from .guess.detect import detect
from .options import Options
from .several import join_edges, join_tables
from .spaces import separate
from .tables import Parsed, Table
from .text import decoded, is_workbook, unpacked

FORMATS = (
    *("lg", "edges", "triples", "sif", "graphml", "gexf", "gml", "gdf", "tgf", "pajek", "mtx"),
    *("matrix", "adjlist", "metis", "tu", "ogb", "json", "rdf", "dot", "parquet", "workbook"),
    "smiles",
)


def read_graph(path: Any, vertices: Any, options: Options) -> NamedGraph:
    """The graph in some files or an object, with the labels of `vertices`."""
    options = _checked(options)
    if paths := _paths(path):
        parsed = join_edges([read_file(one, options) for one in paths], options)
    else:
        from .memory.objects import read_object

        parsed = read_object(path, options)
    tables = [parsed.vertices] if parsed.vertices else []
    if vertices is not None:
        if parsed.split and parsed.split.are_apart:
            as_one_graph(parsed)
        elif parsed.split and parsed.vertices:
            parsed.split.listed = parsed.vertices.ids[0]
        given = vertices if isinstance(vertices, list | tuple) and vertices else [vertices]
        tables, parsed.allows_strays = [_vertex_table(one, options, parsed) for one in given], True
    separate(parsed, tables, options)
    if tables:
        parsed.vertices = join_tables(tables, options.vertex_label, "vertex", parsed)
    split_by_column(parsed, options)
    return assemble(parsed, options)


def from_graphs(graphs: Any, classes: Any) -> NamedGraph:
    """`Graph.from_graphs`."""
    from .memory.objects import read_graphs

    if not isinstance(graphs, Iterable) or isinstance(graphs, str | bytes | Mapping):
        raise FlexisError(f"expected a list of graphs or molecules, not a {type(graphs).__name__}")
    options = Options(classes=classes)
    return assemble(read_graphs(graphs, options), options)


def _paths(given: Any) -> list[Path]:
    some = given if isinstance(given, list | tuple) else [given]
    return list(some) if all(isinstance(one, str | os.PathLike) for one in some) else []


def _checked(options: Options) -> Options:
    for name, value in (
        (name, getattr(options, name)) for name in ("directed", "header", "id_spaces")
    ):
        if value not in (None, True, False):
            raise FlexisError(f"{name} must be True, False or None, not {value!r}")
    if options.format is not None:
        one_of("format", options.format, FORMATS)
    delimiter = {"\\t": "\t", "tab": "\t"}.get(options.delimiter or "", options.delimiter)
    if delimiter is not None and (
        len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\n'
    ):
        raise FlexisError(f"delimiter must be one ASCII character, not {delimiter!r}")
    return options._replace(delimiter=delimiter)


def read_file(path: Path, options: Options) -> Parsed:
    """The graph in a file."""
    name, data = unpacked(path)
    if options.format == "parquet" or _is_parquet(data):
        from .memory.frames import edge_frame, parquet_table

        return edge_frame(parquet_table(name, data), name, "Parquet", options)
    if options.format == "workbook" or is_workbook(data):
        from .formats.workbook import read_workbook

        return read_workbook(name, data, options)
    warnings: list[str] = []
    text = decoded(name, data, options.encoding, warnings)
    parsed = reader(options.format or detect(text, options, FORMATS))(text, options)
    parsed.warnings += warnings
    return parsed


def _vertex_table(path: Any, options: Options, parsed: Parsed) -> Table:
    """The table of vertices in a file or an object, which goes with the edges of `parsed`."""
    if not isinstance(path, str | os.PathLike):
        from .memory.objects import vertex_object

        return vertex_object(path, options, parsed.edges)
    name, data = unpacked(path)
    if is_workbook(data):
        from .formats.workbook import read_vertex_workbook

        return read_vertex_workbook(name, data, options, parsed)
    if _is_parquet(data):
        from .memory.frames import parquet_table, vertex_frame

        return vertex_frame(parquet_table(name, data), name, options, parsed.edges)
    from .formats.delimited import read_vertices

    return read_vertices(decoded(name, data, options.encoding, parsed.warnings), options, parsed)


def _is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:200])
