"""Tells what a file is, by its content first and its name second, and calls its reader."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from importlib import import_module
from typing import Any

from .._model.errors import FlexisError, one_of
from .._model.files import Path
from .._model.graph import NamedGraph
from .assemble import assemble
from .sheets import Options, Parsed, Sheet
from .text import Text, decoded, unpacked

#: The module and function behind each format of text. They are imported when they are needed.
_READERS = {
    "lg": "lg.read_lg",
    "edges": "delimited.read_edges",
    "triples": "delimited.read_edges",
    "sif": "sif.read_sif",
    "graphml": "markup.read_graphml",
    "gexf": "markup.read_gexf",
    "gml": "gml.read_gml",
    "pajek": "pajek.read_pajek",
    "mtx": "matrix_market.read_matrix_market",
}
FORMATS = (*_READERS, "parquet")

_COMMENTS = rb"(?:[ \t\r]*(?:[#%][^\n]*)?\n)*[ \t]*"
_SIGNATURES = {
    "mtx": rb"(?i)\s*%%?MatrixMarket",
    "graphml": rb"(?s)\s*(?=<).*?<(\w+:)?graphml[\s>]",
    "gexf": rb"(?s)\s*(?=<).*?<(\w+:)?gexf[\s>]",
    "pajek": rb"(?i)" + _COMMENTS + rb"\*(vertices|network)\b",
    "gml": _COMMENTS + rb'(\w+[ \t]+("[^"]*"|[\d.]+)\s+){0,8}graph\s*\[',
}
_EXTENSIONS = {"lg": "lg", "sif": "sif", "gml": "gml", "graphml": "graphml", "gexf": "gexf"}
_OTHER_THINGS = {
    rb"\s*[\[{]\s*[\"{\[]": "JSON; flexis.load opens a saved result",
    rb"\s*<[?!a-zA-Z][^>:]*[>:]\s*[<\n]|\s*<\?xml": "XML or HTML, but neither GraphML nor GEXF",
    rb"\s*(strict\s+)?(di)?graph\b[^\n\[]*\{": "a Graphviz drawing",
}


def read_graph(path: Any, vertices: Any, options: Options) -> NamedGraph:
    """The graph in a file or an object, with the labels of `vertices`."""
    options = _checked(options)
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


def _checked(options: Options) -> Options:
    for name, value in (("directed", options.directed), ("header", options.header)):
        if value not in (None, True, False):
            raise FlexisError(f"{name} must be True, False or None, not {value!r}")
    if options.format is not None:
        one_of("format", options.format, FORMATS)
    delimiter = {"\\t": "\t", "tab": "\t"}.get(options.delimiter or "", options.delimiter)
    if delimiter is not None and (
        len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\n'
    ):
        raise FlexisError(f"delimiter must be one ASCII character, not {delimiter!r}")
    return replace(options, delimiter=delimiter)


def read_file(path: Path, options: Options) -> Parsed:
    """The graph in a file."""
    name, data = unpacked(path)
    if options.format == "parquet" or _is_parquet(data):
        from .frames import edge_frame, parquet_table

        return edge_frame(parquet_table(name, data), name, "Parquet", options)
    doubts: list[str] = []
    text = decoded(name, data, options.encoding, doubts)
    module, function = _READERS[options.format or _detect(text, options)].split(".")
    parsed: Parsed = getattr(import_module(f".{module}", __package__), function)(text, options)
    parsed.doubts += doubts
    return parsed


def read_vertex_file(path: Path, options: Options, parsed: Parsed) -> Sheet:
    """The table of vertices in a file, which goes with the edges of `parsed`."""
    name, data = unpacked(path)
    if _is_parquet(data):
        from .frames import parquet_table, vertex_frame

        return vertex_frame(parquet_table(name, data), name, options)
    from .delimited import read_vertices

    return read_vertices(decoded(name, data, options.encoding, parsed.doubts), options, parsed)


def _is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:200])


def _detect(text: Text, options: Options) -> str:
    head = text.data[: 2**16]
    if not re.search(rb"\S", text.data):
        raise FlexisError(f"{text.origin} is empty")
    for name, signature in _SIGNATURES.items():
        if re.match(signature, head):
            return name
    if options.delimiter is None and _looks_like_lg(head):
        return "lg"
    stem = re.sub(r"\.(gz|bz2|xz|zip|zst)$", "", text.origin.lower())
    extension = os.path.splitext(stem)[1][1:]
    # A file named .lg may well be a plain list of edges.
    if extension in _EXTENSIONS and (extension != "lg" or re.search(rb"(?m)^[tve]\s", head)):
        return _EXTENSIONS[extension]
    for signature, what in _OTHER_THINGS.items():
        if re.match(signature, head):
            raise FlexisError(f"{text.origin} looks like {what}. Formats: {', '.join(FORMATS)}")
    return "edges"


def _looks_like_lg(head: bytes) -> bool:
    """Whether the text opens with a graph's `t` line, or with vertices that have labels."""
    lines = [line.split() for line in head.splitlines()[:200]]
    rows = [row for row in lines if row and row[0][:1] not in b"#%"][:20]
    known = [row for row in rows if row[0] in (b"t", b"v", b"e")]
    declares = any(row[0] == b"v" and len(row) > 2 for row in rows[:3]) or (
        rows[:1] and rows[0][:2] == [b"t", b"#"]
    )
    return bool(declares) and 2 * len(known) > len(rows)
