"""GDF and TGF: a section of vertices, and then one of edges."""

from __future__ import annotations

import re

from ... import _core
from ..._model.errors import FlexisError, at_line
from ..options import Options, distinct
from ..tables import Parsed, Rows, Table, settle_direction, values
from ..text import Text


def read_gdf(text: Text, options: Options) -> Parsed:
    """Each section opens with its columns and their types, the ids first."""
    data = _double_quoted(text.data)
    text = Text(text.origin, data)
    nodes, edges = (re.search(rb"(?im)^\s*%sdef>" % kind, data) for kind in (b"node", b"edge"))
    if not nodes or not edges or edges.start() < nodes.end():
        raise FlexisError(f"{text.origin} needs a nodedef> line, and an edgedef> line below it")
    vertices = _section(text.part(nodes.end(), edges.start()), 1)
    parsed = Parsed("GDF", _section(text.part(edges.end()), 2), vertices, allows_strays=True)
    if (arrows := parsed.edges.columns.pop("directed", None)) is not None:
        settle_direction(parsed, [str(v).lower() == "true" for v in values(arrows)], options)
    return parsed


def _double_quoted(data: bytes) -> bytes:
    """GDF may quote a field with apostrophes."""
    field = rb"(?m)(?<![^,\n]) *'([^\n]*?)' *(?=,|\r?$)"
    return re.sub(field, lambda found: b'"%s"' % found[1].replace(b'"', b'""'), data)


def _section(text: Text, ids: int) -> Table:
    rows = text.rows(",", 2)
    if not rows or len(rows[0][2]) < ids:
        raise at_line(text.origin, text.line, "this line does not name the columns of the ids")
    heads = distinct([name.partition(" ")[0] for name in rows[0][2]])
    body = text.part(rows[1][1] if rows[1:] else min(text.end, len(text.data)))
    cells, lines = body.table(",", (ids, _core.MAX_LINE), list(range(len(heads))), True)
    return Table(
        text.origin, [*cells[:ids]], dict(zip(heads[ids:], cells[ids:], strict=True)), lines
    )


def read_tgf(text: Text, options: Options) -> Parsed:
    """A line is one id, or below the `#` two, and the rest of it is the label."""
    sections, ids = (Rows(), Rows()), 1
    for line, row in enumerate(text.data.decode().split("\n"), 1):
        fields = row.strip().split(None, ids)
        if fields == ["#"]:
            ids = 2
        elif len(fields) >= ids:
            label = {"label": fields[ids]} if fields[ids:] else {}
            sections[ids - 1].add(tuple(fields[:ids]), label, line)
        elif fields:
            raise at_line(text.origin, line, "expected the two ends of an edge")
    if ids == 1:
        raise FlexisError(f"{text.origin} has no line with a # between its vertices and edges")
    vertices, edges = (rows.table(text.origin, n) for n, rows in enumerate(sections, 1))
    return Parsed("TGF", edges, vertices, allows_strays=True)
