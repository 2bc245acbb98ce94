"""Tells what a file is, by its content first and its name second."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from itertools import islice

from ..._model.errors import FlexisError
from ..options import Options
from ..text import Text
from .layouts import fits_metis, is_comment
from .names import smiles_column
from .profiles import is_number

_COMMENTS = rb"(?:[ \t\r]*(?:[#%][^\n]*)?\n)*[ \t]*"
_DOT_GAP = rb"(?:\s|//[^\n]*\n|#[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/)*"
_SIGNATURES = {
    "mtx": rb"(?i)\s*%%?MatrixMarket",
    "graphml": rb"(?s)\s*(?=<).*?<(\w+:)?graphml[\s>]",
    "gexf": rb"(?s)\s*(?=<).*?<(\w+:)?gexf[\s>]",
    "pajek": rb"(?i)" + _COMMENTS + rb"\*(vertices|network|partition|vector|cluster|permutation)\b",
    "gml": _COMMENTS + rb'(\w+[ \t]+("[^"]*"|[\d.]+)\s+){0,8}graph\s*\[',
    "rdf": _COMMENTS
    + rb"(@(prefix|base)\s|(?i:prefix)\s+[\w.-]*:\s*<|(?i:base)\s+<\w+:"
    + rb"|(?i:graph\s*)?(<[^<>\s]*>|_:[^<\s]+)(\s*\{|(\s+(<[^<>\s]*>|a\s)|<\w+:[^<>\s]*>)\s*"
    + rb"[<\"_\[(][^\n]*[.;,][ \t\r]*(#[^\n]*)?(\n|\Z)))"
    + rb"""|\s*<(?s:.*?)(rdf:RDF\s|22-rdf-syntax-ns#["'][^>]*\s\w+:(about|ID|nodeID)=)"""
    + rb"""|\s*(\[\s*)?\{\s*"@(context|graph|id)\x22""",
    "dot": rb"(?i)"
    + _DOT_GAP
    + rb"(strict\s+)?(di)?graph\b"
    + _DOT_GAP
    + rb'(("(?:[^"\\]|\\.)*"|[^\s\[{"/#]([^\n\[{"]*[^\s\[{"])?)\s*)?\{',
    "gdf": rb"(?i)\s*nodedef>",
    "json": rb"\s*(\{\s*[\"}]|\[\s*[\[{])",
}
_EXTENSIONS = {
    **{name: name for name in ("lg", "sif", "gml", "graphml", "gexf", "adjlist", "metis", "dot")},
    **dict.fromkeys(("nt", "nq", "ttl", "trig", "rdf", "owl", "jsonld"), "rdf"),
    **{"gv": "dot", "adj": "adjlist", "tgf": "tgf", "smi": "smiles", "smiles": "smiles"},
}
#: The most lines above the header of a table of molecules.
_TITLES = 10
#: Its rows have at least this share of distinct molecules. Published sets repeat a few.
_DISTINCT = 0.8
#: Ids may stand in angle brackets too, but then no tag is ever closed.
_MARKUP = rb"\s*<[?!]|\s*<[\w:.-]+(\s+[\w:.-]+=[\"']|/>|>(?s:.*)</\w)"


def detect(text: Text, options: Options, formats: Sequence[str]) -> str:
    """The format of `text`, among `formats`."""
    head = text.data[: 2**16]
    if not re.search(rb"\S", text.data):
        raise FlexisError(f"{text.origin} is empty")
    for name, signature in _SIGNATURES.items():
        if re.match(signature, head):
            return "rdf" if name == "json" and _looks_like_json_ld(text.data) else name
    if options.delimiter is None and _looks_like_lg(head):
        return "lg"
    stem = re.sub(r"\.(gz|bz2|xz|zip|zst)$", "", text.origin.lower())
    extension = os.path.splitext(stem)[1][1:]
    # A file named .lg may well be a plain list of edges.
    if extension in _EXTENSIONS and (extension != "lg" or re.search(rb"(?m)^[tve]\s", head)):
        return _EXTENSIONS[extension]
    if extension == "graph" and _looks_like_metis(text):
        return "metis"
    if tu_file(text.origin, "graph_indicator") or tu_file(text.origin, "node_labels"):
        return "tu"
    if ogb_file(text.origin, "num-node-list") and ogb_file(text.origin, "num-edge-list"):
        return "ogb"
    if options.source is options.target is None and _lists_molecules(text, options):
        return "smiles"
    if _looks_like_tgf(text.data):
        return "tgf"
    if re.match(_MARKUP, head):
        what = "XML or HTML, but neither GraphML, GEXF nor RDF"
        raise FlexisError(f"{text.origin} looks like {what}. Formats: {', '.join(formats)}")
    return "edges"


def smiles_header(text: Text, options: Options) -> tuple[str | None, list[str], Text] | None:
    """The delimiter, the names and the rows of a table whose header names a column of SMILES.

    Where the options leave no doubt that it is one, titles may stand above the header.
    """
    titles = _TITLES * _asks_for_molecules(options)
    for line in reversed([*islice(re.finditer(rb"\S.*", text.data[: 2**16]), 1 + titles)]):
        if b"smiles" in line[0].lower():
            present = (one for one in "\t,;" if one.encode() in line[0])
            delimiter = (options.delimiter or next(present, " ")).strip(" ") or None
            start = text.data.rfind(b"\n", 0, line.start()) + 1
            rows = text.part(max(start, text.start)).rows(delimiter, 2, strict=False)
            if len(rows) == 2 and smiles_column(rows[0][2]) is not None:
                return delimiter, rows[0][2], text.part(rows[1][1])
    return None


def _asks_for_molecules(options: Options) -> bool:
    return options.format == "smiles" or (options.classes is not None and options.graph_id is None)


def _lists_molecules(text: Text, options: Options) -> bool:
    """Whether a table has a molecule in each row. If they recur, they are ends of edges, as in a
    table of drugs and their targets."""
    if not (header := smiles_header(text, options)):
        return False
    delimiter, names, body = header
    at = smiles_column(names) or 0
    some = [row[2][at] for row in body.rows(delimiter, 1000, strict=False) if any(row[2][at:][:1])]
    return _asks_for_molecules(options) or len(set(some)) >= _DISTINCT * len(some)


def tu_file(origin: str, part: str) -> str | None:
    """A TU dataset's file for `part`, if `origin` is its file of edges and there is one."""
    found = re.fullmatch(r"(.*)_A(\.txt(\.\w+)?)", origin)
    names = (f"{found[1]}_{part}{end}" for end in (found[2], ".txt")) if found else ()
    return next(filter(os.path.isfile, names), None)


def ogb_file(origin: str, part: str) -> str | None:
    """The same for an OGB dataset."""
    folder, name = os.path.split(origin)
    names = (os.path.join(folder, f"{part}.csv{end}") for end in (".gz", ""))
    return next(filter(os.path.isfile, names), None) if name.startswith("edge.csv") else None


def _looks_like_tgf(data: bytes) -> bool:
    """Whether a line with a lone `#` follows rows that start with each id of the next row, once."""
    at = data.find(b"#")
    parting = at > 0 and re.compile(rb"(?<=\n)#\s*\n(\S+)[ \t]+(\S+)").match(data, at)
    ids = re.findall(rb"(?m)^\S+", data[:at]) if parting else []
    return bool(parting and len({*ids}) == len(ids) and {*parting.groups()} <= {*ids})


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
    rows = [row[2] for row in text.rows(None, 200, strict=False) if not is_comment(row)]
    are_numbers = all(is_number(field) for row in rows for field in row)
    return are_numbers and (len(set(map(len, rows[1:]))) > 1 or fits_metis(text))


def _looks_like_json_ld(data: bytes) -> bool:
    """Whether JSON has the keywords of linked data, in any order, and no keys of edges."""
    has_keywords = b'"@' in data and re.search(rb'"@(context|graph|id)"\s*:', data)
    return bool(has_keywords) and not re.search(rb'"(links|edges|target)"\s*:', data)
