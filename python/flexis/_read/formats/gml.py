"""GML: nested lists of keys and values. Values stay as they were typed."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator

from ..._model.errors import FlexisError, at_line
from ..options import Options
from ..tables import Parsed, Rows, settle_direction
from ..text import Text

_TOKEN = r'(?P<skip>\s+|#[^\n]*)|"(?P<quoted>[^"]*)"|(?P<bare>[\[\]]|[^\s\[\]"]+)|(?P<open>")'
_IDS = {"node": ("id",), "edge": ("source", "target")}


def read_gml(text: Text, options: Options) -> Parsed:
    """Reads the one graph of a GML file."""
    rows = {"node": Rows(), "edge": Rows()}
    graphs = []
    for path, line, fields in _lists(text):
        if path == ("graph",):
            graphs.append(fields)
            if len(graphs) > 1:
                raise at_line(text.origin, line, "a second graph starts here; a file may hold one")
        elif len(path) == 2 and path[0] == "graph" and path[1] in rows:
            for key in _IDS[path[1]]:
                if key not in fields:
                    raise at_line(text.origin, line, f"this {path[1]} has no {key}")
            rows[path[1]].add(tuple(map(fields.pop, _IDS[path[1]])), fields, line)
    if not graphs:
        raise FlexisError(f"{text.origin} has no `graph [ ... ]`, so it is not GML")
    # The format itself says that a graph without the key is undirected.
    default = graphs[0].get("directed", "0")
    one_way = [edge.pop("directed", default) != "0" for edge in rows["edge"].attributes]
    edges, nodes = rows["edge"].table(text.origin, 2), rows["node"].table(text.origin, 1)
    parsed = Parsed("GML", edges, nodes, default != "0")
    settle_direction(parsed, one_way, options)
    return parsed


def _lists(text: Text) -> Iterator[tuple[tuple[str, ...], int, dict[str, str]]]:
    """Each list of the first two depths as it closes: its keys from the top, line and values."""
    stack: list[tuple[str, int, dict[str, str]]] = [("", 1, {})]
    key, line = None, 1
    for token in re.finditer(_TOKEN, text.data.decode()):
        bare = token["bare"]
        if token["open"]:
            raise at_line(text.origin, line, "a quote opens here and is never closed")
        if token["skip"]:
            pass
        elif key is None and bare == "]" and len(stack) > 1:
            if len(stack) <= 3:
                yield tuple(name for name, _, _ in stack[1:]), stack[-1][1], stack[-1][2]
            stack.pop()
        elif key is None:
            if not bare or not (bare[0].isalpha() or bare[0] == "_"):
                raise at_line(text.origin, line, f"expected a key, found {token[0][:30]!r}")
            key = bare
        elif bare == "]":
            raise at_line(text.origin, line, f"the key {key[:30]!r} has no value")
        else:
            if bare == "[":
                stack.append((key.lower(), line, {}))
            else:
                stack[-1][2][key] = bare or _unescaped(token["quoted"])
            key = None
        line += token[0].count("\n")
    if len(stack) > 1:
        raise at_line(text.origin, stack[-1][1], "a list opens here and is never closed")


def _unescaped(value: str) -> str:
    """Only whole references count, so that `R&D` and `a&copy` stay as they are."""
    return re.sub(r"&(#\d{1,7}|#x[0-9a-fA-F]{1,6}|\w+);", lambda m: html.unescape(m[0]), value)
