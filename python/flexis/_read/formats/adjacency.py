"""A row for each vertex: adjacency lists, METIS, and dense matrices."""

from __future__ import annotations

import re
from itertools import takewhile

from ..._model.errors import FlexisError, at_line, option
from ..guess.layouts import below_titles, is_cell, is_comment, is_edge
from ..options import Options
from ..tables import Cells, Parsed, Table, add_weights, text_cells
from ..text import Text
from .numbered import integers

#: An edge: its line and its ends.
Link = tuple[int, str, str]


def _edges(text: Text, links: list[Link]) -> Table:
    ends: list[Cells] = [text_cells(u for _, u, _ in links), text_cells(v for _, _, v in links)]
    return Table(text.origin, ends, {}, [line for line, _, _ in links])


def _delimiter(text: Text, options: Options) -> str | None:
    if options.delimiter:
        return options.delimiter.strip(" ") or None
    plain = re.sub(rb"(?m)^[#%].*", b"", text.data[: 2**16])
    return next((mark for mark in "\t;," if mark.encode() in plain), None)


def read_lists(text: Text, options: Options, delimiter: str | None = "") -> Parsed:
    """Each row is a vertex, perhaps a colon, and its neighbours."""
    delimiter = _delimiter(text, options) if delimiter == "" else delimiter
    rows = [
        (row[0], row[1], list(takewhile("#".__ne__, row[2])))
        for row in text.rows(delimiter)
        if not is_comment(row)
    ]
    lists = [(line, [*f[0].replace(": ", "\n", 1).split("\n"), *f[1:]]) for line, _, f in rows]
    links = [(line, f[0].removesuffix(":"), v) for line, f in lists for v in f[1:] if v]
    ids = [f[0].removesuffix(":") for _, f in lists] + [v for _, _, v in links]
    lines = [line for line, _ in lists] + [line for line, _, _ in links]
    return Parsed(
        "adjacency list", _edges(text, links), Table(text.origin, [text_cells(ids)], {}, lines)
    )


def read_metis(text: Text, options: Options) -> Parsed:
    """After the header, line n lists the neighbours of vertex n. Weights are passed over."""
    lines = enumerate(text.data.decode().split("\n"), 1)
    rows = [(line, row.split()) for line, row in lines if not row.startswith("%")]
    start = next((at for at, (_, fields) in enumerate(rows) if fields), 0)
    if not rows:
        raise FlexisError(f"{text.origin} has no header, so it is not METIS")
    (first, head), rows = rows[start], rows[start + 1 :]
    count, edges, *rest = integers(text, first, head, max(len(head), 2), "vertices and edges")
    has_size, has_weight, on_edges = (digit != "0" for digit in f"{(rest or [0])[0] % 1000:03}")
    skipped = has_size + has_weight * (rest[1] if rest[1:] else 1)
    links = []
    for vertex, (line, fields) in enumerate(rows, 1):
        listed = fields[skipped :: 1 + on_edges]
        for other in integers(text, line, listed, len(listed), "the numbers of vertices"):
            if not 1 <= other <= count or vertex > count:
                raise at_line(text.origin, line, f"the header has only the vertices 1 to {count:,}")
            links.append((line, vertex, other))
    if len(links) != 2 * edges or count > len(rows) + 1:
        found = f"{len(rows):,} lines with {len(links):,} ends follow"
        raise at_line(
            text.origin, first, f"{count:,} vertices and {edges:,} edges are claimed, but {found}"
        )
    arcs = {(u, v) for _, u, v in links}
    for line, u, v in links:
        if (v, u) not in arcs:
            raise at_line(
                text.origin, line, f"vertex {u} lists {v}, but vertex {v} does not list {u}"
            )
    once = [(line, str(u), str(v)) for line, u, v in links if u < v or options.directed]
    vertices = Table(text.origin, [text_cells(map(str, range(1, count + 1)))])
    return Parsed("METIS", _edges(text, once), vertices, False)


def read_matrix(text: Text, options: Options, delimiter: str | None = "") -> Parsed:
    """A cell that is not zero is an edge from its row to its column. Bare ids count from 0."""
    delimiter = _delimiter(text, options) if delimiter == "" else delimiter
    rows = below_titles(text.rows(delimiter))
    if not rows:
        raise FlexisError(f"{text.origin} has no rows")
    head, width = rows[0][2], max(len(fields) for _, _, fields in rows)
    firsts = [fields[0] for _, _, fields in rows[1:]]
    is_bare = len(rows) == width == len(head) and head[0] != "" and all(map(is_cell, head + firsts))
    if is_bare or (all(map(is_cell, head)) and head[0] != "" and firsts != head[-len(firsts) :]):
        sources = targets = list(map(str, range(width)))
    elif len(head) == len(firsts) == width and all(map(is_cell, firsts)) and head[0]:
        sources = targets = head  # The names stand above the columns alone.
        rows = rows[1:]
    else:
        sources, targets, rows = firsts, head[len(head) == width :], rows[1:]
    skipped = sources is not targets
    if len(rows) != len(sources) or (skipped and {*sources} < {*targets}):
        raise at_line(
            text.origin,
            rows[-1][0] if rows else 1,
            f"the matrix has {len(targets):,} columns, but {len(rows):,} rows",
        )
    shared = {name.casefold() for name in sources} & {name.casefold() for name in targets}
    if {*sources} != {*targets} and 2 * len(shared) > min(len(sources), len(targets)):
        odd = min({*sources} ^ {*targets})
        line = rows[sources.index(odd)][0] if odd in sources else max(rows[0][0] - 1, 1)
        raise at_line(text.origin, line, f"{odd!r} names a row or a column of the matrix, not both")
    links, cells = [], []
    for source, (line, _, fields) in zip(sources, rows, strict=True):
        if len(fields) - skipped > len(targets) or (len(fields) < width and delimiter is None):
            raise at_line(
                text.origin, line, f"expected {len(targets):,} cells in a row of the matrix"
            )
        for target, cell in zip(targets, fields[skipped:], strict=False):
            if is_edge(cell):
                if not is_cell(cell):
                    raise at_line(text.origin, line, f"a cell of the matrix holds {cell[:30]!r}")
                links.append((line, source, target))
                cells.append(cell)
    edges = _edges(text, links)
    add_weights(edges, lambda: text_cells(cells), options)
    if {*sources} != {*targets}:
        edges.spaces = ["row", "column"]
        return Parsed("matrix of rows and columns", edges)
    parsed = Parsed("adjacency matrix", edges, Table(text.origin, [text_cells(sources)]))
    if options.directed is None and {(u, v) for _, u, v in links} == {(v, u) for _, u, v in links}:
        parsed.directed = False
        parsed.notes.append(f"The matrix is symmetric; {option('directed', True)} gives both ways.")
    return parsed
