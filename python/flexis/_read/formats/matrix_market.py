"""Matrix Market: each entry of a sparse square matrix is an edge."""

from __future__ import annotations

import re

from ..._model.errors import FlexisError, at_line
from ..options import Options
from ..tables import Parsed, Table, add_weights, mirror
from ..text import Text
from .numbered import declare, integers

_BANNER = rb"(?i)\s*%%?MatrixMarket\s+matrix\s+coordinate[ \t]+(\w+)(?:[ \t]+([\w-]+))?"


def read_matrix_market(text: Text, options: Options) -> Parsed:
    """A symmetric matrix is an undirected graph. Values are weights."""
    banner = re.match(_BANNER, text.data)
    if not banner:
        raise at_line(text.origin, 1, "expected `%%MatrixMarket matrix coordinate ...`")
    found = re.search(rb"(?m)^[ \t]*[^%\s].*", text.data)
    if not found:
        raise FlexisError(f"{text.origin} has no line with the size of the matrix")
    line = text.part(found.start()).line
    rows, columns, entries = integers(
        text, line, found[0].decode().split(), 3, "rows, columns and entries"
    )
    if rows != columns:
        raise at_line(text.origin, line, f"a graph needs a square matrix, not {rows} by {columns}")
    loaded, lines = text.part(found.end()).table(
        None, (2, 4), [0, 1] + [2] * bool(options.edge_label)
    )
    if len(lines) != entries:
        raise at_line(
            text.origin, line, f"{entries:,} entries are claimed, but {len(lines):,} follow"
        )
    edges = Table(text.origin, [loaded[0], loaded[1]], {}, lines)
    if banner[1].lower() != b"pattern":
        add_weights(edges, lambda: loaded[2], options)
    symmetric = (banner[2] or b"general").lower() != b"general"
    if symmetric and options.directed:
        mirror(edges, [True] * entries)
    parsed = Parsed("Matrix Market", edges, None, not symmetric)
    parsed.vertices = declare(text, line, rows, parsed)
    return parsed
