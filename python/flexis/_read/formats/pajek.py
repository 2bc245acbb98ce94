"""Pajek networks: numbered vertices, then sections of arcs and edges."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from ..._model.errors import FlexisError, at_line
from ..guess.profiles import is_number
from ..options import Options
from ..tables import Cells, Parsed, Rows, Table, settle_direction, spread, text_cells, values
from ..text import Row, Text
from .numbered import declare, integers

_MOST_FIELDS = 200
_BY_LINE = re.compile(rb"(?m)^[ \t]*\d+:")
#: The sections of a project that have sections of their own.
_OWNERS = ("network", "partition", "vector", "permutation", "cluster", "hierarchy")


def read_pajek(text: Text, options: Options) -> Parsed:
    """Ids are the vertices' numbers. A relation, as in `*Arcs :1 "likes"`, is an edge label."""
    claim, listed, first_mode = None, list[Row](), 0
    parts: list[tuple[Table, bool, str]] = []
    partitions: dict[str, list[str]] = {}
    owner, title, relations = "network", "", dict[str, str]()
    for kind, fields, line, body in _sections(text):
        if kind in _OWNERS:
            if kind == "network" and claim is not None:
                raise at_line(
                    text.origin, line, "a second network starts here; a file may hold one"
                )
            owner, title = kind, " ".join(fields)
        elif owner != "network":
            if owner == "partition" and kind == "vertices":
                name = title if partitions else "class"
                partitions[name] = [fields[0] for _, _, fields in _rows(body)]
        elif kind == "vertices" and claim is None:
            sizes = integers(
                text, line, fields, 1 + "".join(fields[1:2]).isdigit(), "the number of vertices"
            )
            claim, listed, first_mode = (line, sizes[0]), _rows(body), sum(sizes[1:])
        elif kind in ("arcs", "edges", "arcslist", "edgeslist", "matrix"):
            relation = fields[-1].lstrip(":") if fields and fields[0].startswith(":") else ""
            if relation:
                relations[fields[0].lstrip(":")] = relation
            table = _links(kind, body, bool(options.edge_label), first_mode, relations)
            one_way = not kind.startswith("edges") and not (kind == "matrix" and first_mode)
            if len(table.lines or ()):
                parts.append((table, one_way, relation))
        else:
            raise at_line(text.origin, line, f"the section *{kind[:30]} cannot be read here")
    if claim is None:
        raise FlexisError(f"{text.origin} has no *Vertices line, so it is not a Pajek network")
    parsed = Parsed("Pajek", _joined(text, parts))
    mixed = len({one_way for _, one_way, _ in parts}) > 1
    counts = [(one_way, len(table.lines or ()) if mixed else 1) for table, one_way, _ in parts]
    settle_direction(parsed, [one_way for one_way, rows in counts for _ in range(rows)], options)
    numbers = [
        integers(text, line, fields, 1, "a vertex's number")[0] for line, _, fields in listed
    ]
    parsed.vertices = vertices = declare(text, *claim, parsed, list(map(str, numbers)))
    unlisted = len(vertices.lines or ()) - len(listed)
    vertices.lines = [line for line, _, _ in listed] + [claim[0]] * unlisted
    if any(len(fields) > 1 for _, _, fields in listed):
        vertices.columns["name"] = text_cells(
            ["".join(f[1:2]) for _, _, f in listed] + [""] * unlisted
        )
    for name, classes in partitions.items():
        by_number = dict(enumerate(classes, 1))
        vertices.columns[name] = text_cells(map(by_number.get, values(vertices.ids[0])))
    if first_mode and not partitions:
        modes = ("1" if vertex <= first_mode else "2" for vertex in values(vertices.ids[0]))
        vertices.columns["class"] = text_cells(modes)
    return parsed


def _sections(text: Text) -> Iterator[tuple[str, list[str], int, Text]]:
    """Each section's kind, the other fields of its first line, that line, and its body."""
    heads = list(re.finditer(rb"(?m)^[ \t]*\*(\w+)(.*)", text.data))
    rest = text
    for head, end in zip(heads, [*(h.start() for h in heads[1:]), len(text.data)], strict=False):
        rest = rest.part(head.start(2))
        fields = [field for row in rest.part(rest.start, head.end()).rows(None) for field in row[2]]
        yield head[1].decode().lower(), fields, rest.line, rest.part(head.end(), end)


def _rows(body: Text) -> list[Row]:
    return [row for row in body.rows(None) if not row[2][0].startswith("%")]


def _links(
    kind: str, body: Text, with_weights: bool, first_mode: int, relations: dict[str, str]
) -> Table:
    """The edges of one section. In a two-mode matrix, the columns follow `first_mode` vertices."""
    if kind in ("arcs", "edges") and _BY_LINE.search(body.data, body.start, body.end):
        return _links_by_relation(body, relations)
    if kind in ("arcs", "edges"):
        loaded, lines = body.table(None, (2, _MOST_FIELDS), [0, 1] + [2] * with_weights)
        table = Table(
            body.origin, [*loaded[:2]], {"weight": loaded[2]} if with_weights else {}, lines
        )
        if re.compile(rb"[ \t][lL][ \t]").search(body.data, body.start, body.end):
            rows = {line: fields[2:] for line, _, fields in body.rows(None)}
            own = (rows[lines[row]] for row in range(len(lines)))
            labels = (next((v for k, v in pairwise(f) if k in ("l", "L")), "") for f in own)
            table.columns["relation"] = text_cells(labels)
        return table
    edges = []
    for number, (line, _, fields) in enumerate(_rows(body), 1):
        if kind != "matrix":
            edges += [(line, fields[0], target.lstrip("-")) for target in fields[1:]]
        elif all(map(is_number, fields)):
            filled = (
                at
                for at, value in enumerate(fields, first_mode + 1)
                if float(value.replace(",", "."))
            )
            edges += [(line, str(number), str(at)) for at in filled]
        else:
            raise at_line(body.origin, line, "a row of the matrix holds more than numbers")
    ids: list[Cells] = [text_cells(e[1] for e in edges), text_cells(e[2] for e in edges)]
    return Table(body.origin, ids, {}, [line for line, _, _ in edges])


def _links_by_relation(body: Text, relations: dict[str, str]) -> Table:
    """A section whose lines start with a relation's number, as in `2: 7 8`."""
    edges = Rows()
    for line, _, fields in _rows(body):
        number, _, rest = " ".join(fields[:3]).rpartition(":")
        if len(ends := rest.split()[:2]) < 2:
            raise at_line(body.origin, line, "expected a relation's number and two vertices")
        edges.add(tuple(ends), {"relation": relations.get(number, number)}, line)
    return edges.table(body.origin, 2)


def _joined(text: Text, parts: list[tuple[Table, bool, str]]) -> Table:
    if len(parts) == 1 and not parts[0][2]:
        return parts[0][0]
    columns: dict[str, list[str]] = {"source": [], "target": [], "weight": [], "relation": []}
    lines: list[int] = []
    for table, _, relation in parts:
        rows = len(table.lines or ())
        cells = [
            *table.ids,
            table.columns.get("weight", [None] * rows),
            spread(table.columns.get("relation", relation), rows),
        ]
        for column, more in zip(columns.values(), cells, strict=True):
            column += ["" if value is None else str(value) for value in values(more)]
        lines += [(table.lines or [])[row] for row in range(rows)]
    ids: list[Cells] = [text_cells(columns.pop("source")), text_cells(columns.pop("target"))]
    return Table(text.origin, ids, {n: text_cells(c) for n, c in columns.items() if any(c)}, lines)
