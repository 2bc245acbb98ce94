"""Graphviz's DOT, parsed by Graphviz itself. Nothing is drawn, so no other file is opened."""

from __future__ import annotations

import os
import re
import tempfile
import threading
from typing import Any

from ..._model.errors import FlexisError, at_line, import_extra
from ..options import Options
from ..tables import Parsed, Table, attribute_columns, settle_direction, text_cells
from ..text import Text, check_nesting

#: Attributes that only say how something looks.
_LOOKS = (
    r"(fill|font|pen|bg)?color|font\w+|style|penwidth|arrow\w+|(head|tail)\w+|l?p(os)?|height|"
    r"width|len|minlen|constraint|dir|tooltip|URL|href|margin|fixedsize|peripheries|key|_\w+_"
)
#: The parser has one state for the whole process.
_PARSER = threading.Lock()


def read_dot(text: Text, options: Options) -> Parsed:
    """Subgraphs are flattened, and `dir` gives an edge's direction."""
    check_nesting(text, rb"\{", rb"\}")
    _refuse_a_second_graph(text)
    graph = _parse(text)

    def table(kind: str, things: list[Any], ids: list[list[str]]) -> Table:
        choice = str(getattr(options, f"{kind}_label"))
        defaults = dict(graph.node_attr if kind == "vertex" else graph.edge_attr)
        records = [defaults | dict(thing.attr) for thing in things]
        columns = attribute_columns(
            [{k: v for k, v in record.items() if v != "\\N"} for record in records], text_cells
        )
        looks = [key for key in columns if re.fullmatch(_LOOKS, key) and key != choice]
        kept = {key: cells for key, cells in columns.items() if key not in looks}
        ignored = dict.fromkeys(looks, "for drawing")
        return Table(text.origin, [text_cells(column) for column in ids], kept, ignored=ignored)

    try:
        nodes, edges = graph.nodes(), graph.edges()
        usual = "forward" if graph.is_directed() else "none"
        ways = [edge.attr["dir"] or usual for edge in edges]
        ends = [edge[:: -1 if way == "back" else 1] for edge, way in zip(edges, ways, strict=True)]
        links = table("edge", edges, [[str(pair[at]) for pair in ends] for at in (0, 1)])
        vertices = table("vertex", nodes, [list(map(str, nodes))])
    except (UnicodeError, LookupError, AttributeError, TypeError) as error:
        raise FlexisError(
            f"{text.origin} has a name that Graphviz cannot give back: {error}"
        ) from None
    parsed = Parsed("DOT", links, vertices, graph.is_directed())
    settle_direction(parsed, [way not in ("none", "both") for way in ways], options)
    return parsed


def _refuse_a_second_graph(text: Text) -> None:
    """Graphviz would pass over it in silence."""
    passed = rb'"[^"\\]*(?:\\.[^"\\]*)*"|//.*|(?m:^#.*)|/\*(?s:.*?)(?:\*/|\Z)'
    closed = False
    for token in re.finditer(rb"(?i)" + passed + rb"|(\})|\b((?:di)?graph)\b(?!\s*\[)", text.data):
        closed, end = closed or bool(token[1]), token.end()
        if closed and token[2] and re.match(rb"[^\[<>{}]*\{", text.data[end : end + 999]):
            line = text.part(token.start()).line
            raise at_line(text.origin, line, "a second graph starts here; a file may hold one")


def _parse(text: Text) -> Any:
    graphviz = import_extra("pygraphviz", "dot", "reading DOT")
    # The text is UTF-8 by now, whatever it says.
    source = re.sub(r"\bcharset(?=\s*=)", "was_charset", text.data.decode())
    # Graphviz names the line of a fault only on the standard error of the process.
    with _PARSER, tempfile.TemporaryFile() as said:
        saved = os.dup(2)
        os.dup2(said.fileno(), 2)
        try:
            return graphviz.AGraph(string=source)
        except (ValueError, UnicodeError):
            said.seek(0)
            found = re.search(r"(?m)^Error: .*line (\d+)(.*)", said.read().decode(errors="replace"))
        finally:
            os.dup2(saved, 2)
            os.close(saved)
    line, near = (int(found[1]), found[2][:80]) if found else (1, "")
    raise at_line(text.origin, line, f"this is not valid DOT{near}")
