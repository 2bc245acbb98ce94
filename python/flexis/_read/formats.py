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
from .several import join_edges, join_sheets
from .sheets import Options, Parsed, Sheet
from .spaces import separate
from .text import Text, decoded, is_workbook, unpacked
from .tu import beside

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
    "matrix": "adjacency.read_matrix",
    "adjlist": "adjacency.read_lists",
    "metis": "adjacency.read_metis",
    "tu": "tu.read_tu",
    "json": "node_link.read_json",
    "rdf": "rdf.read_rdf",
    "dot": "dot.read_dot",
}
FORMATS = (*_READERS, "parquet", "workbook")

_COMMENTS = rb"(?:[ \t\r]*(?:[#%][^\n]*)?\n)*[ \t]*"
_SIGNATURES = {
    "mtx": rb"(?i)\s*%%?MatrixMarket",
    "graphml": rb"(?s)\s*(?=<).*?<(\w+:)?graphml[\s>]",
    "gexf": rb"(?s)\s*(?=<).*?<(\w+:)?gexf[\s>]",
    "pajek": rb"(?i)" + _COMMENTS + rb"\*(vertices|network|partition|vector|cluster|permutation)\b",
    "gml": _COMMENTS + rb'(\w+[ \t]+("[^"]*"|[\d.]+)\s+){0,8}graph\s*\[',
    "rdf": _COMMENTS
    + rb"(@(prefix|base)\s|(?i:prefix)\s+[\w.-]*:\s*<|(?i:base)\s+<\w+:"
    + rb"|(<[^<>\s]*>|_:\S+)\s+(<[^<>\s]*>|a)\s+[<\"_\[][^\n]*[.;,]\s*(\n|\Z))"
    + rb"""|\s*<(?s:.*?)<?rdf:RDF\s|\s*(\[\s*)?\{\s*"@(context|graph|id)\x22""",
    "dot": rb"(?i)(?:\s|//[^\n]*\n|#[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/)*"
    rb"(strict\s+)?(di)?graph\b[^\n\[{]*\s*\{",
    "json": rb"\s*(\{\s*[\"}]|\[\s*[\[{])",
}
_EXTENSIONS = {
    **{name: name for name in ("lg", "sif", "gml", "graphml", "gexf", "adjlist", "metis", "dot")},
    **dict.fromkeys(("nt", "nq", "ttl", "trig", "rdf", "owl", "jsonld"), "rdf"),
    **{"gv": "dot", "adj": "adjlist"},
}
_MARKUP = rb"\s*<[?!a-zA-Z][^>:]*[>:]\s*[<\n]|\s*<\?xml"


def read_graph(path: Any, vertices: Any, options: Options) -> NamedGraph:
    """The graph in some files or an object, with the labels of `vertices`."""
    options = _checked(options)
    if paths := _paths(path):
        parsed = join_edges([read_file(one, options) for one in paths], options)
    else:
        from .objects import read_object

        parsed = read_object(path, options)
    tables = [parsed.vertices] if parsed.vertices else []
    if vertices is not None:
        given = vertices if isinstance(vertices, list | tuple) and vertices else [vertices]
        tables, parsed.allows_strays = [_vertex_table(one, options, parsed) for one in given], True
    separate(parsed, tables, options)
    if tables:
        parsed.vertices = join_sheets(tables, options.vertex_label, "vertex", parsed)
    return assemble(parsed, options)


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
    return replace(options, delimiter=delimiter)


def read_file(path: Path, options: Options) -> Parsed:
    """The graph in a file."""
    name, data = unpacked(path)
    if options.format == "parquet" or _is_parquet(data):
        from .frames import edge_frame, parquet_table

        return edge_frame(parquet_table(name, data), name, "Parquet", options)
    if options.format == "workbook" or is_workbook(data):
        from .workbook import read_workbook

        return read_workbook(name, data, options)
    doubts: list[str] = []
    text = decoded(name, data, options.encoding, doubts)
    module, function = _READERS[options.format or _detect(text, options)].split(".")
    parsed: Parsed = getattr(import_module(f".{module}", __package__), function)(text, options)
    parsed.doubts += doubts
    return parsed


def _vertex_table(path: Any, options: Options, parsed: Parsed) -> Sheet:
    """The table of vertices in a file or an object, which goes with the edges of `parsed`."""
    if not isinstance(path, str | os.PathLike):
        from .objects import vertex_sheet

        return vertex_sheet(path, options, parsed.edges)
    name, data = unpacked(path)
    if is_workbook(data):
        from .workbook import read_vertex_workbook

        return read_vertex_workbook(name, data, options, parsed)
    if _is_parquet(data):
        from .frames import parquet_table, vertex_frame

        return vertex_frame(parquet_table(name, data), name, options, parsed.edges)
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
    if extension == "graph" and _looks_like_metis(text):
        return "metis"
    if beside(text.origin, "graph_indicator") or beside(text.origin, "node_labels"):
        return "tu"
    if re.match(_MARKUP, head):
        what = "XML or HTML, but neither GraphML, GEXF nor RDF"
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


def _looks_like_metis(text: Text) -> bool:
    """Whether a `.graph` file fits its first row, or has rows of numbers that differ in length."""
    from .adjacency import fits_metis, is_comment

    rows = [row[2] for row in text.rows(None, 200, strict=False) if not is_comment(row)]
    are_numbers = all(field.isdigit() for row in rows for field in row)
    return are_numbers and (len(set(map(len, rows[1:]))) > 1 or fits_metis(text))
