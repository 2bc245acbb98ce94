"""Text tables: edge lists (SNAP and KONECT too), CSV, TSV, triples, and tables of vertices."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ... import _core
from ..._model.errors import FlexisError, at_line, option
from ..columns import Columns
from ..guess import header, layouts, names
from ..guess.dialect import Dialect, sniff
from ..options import Options, are_among, distinct
from ..tables import Cells, Lines, Parsed, Table, values
from ..text import Text
from . import adjacency
from .attribute_sets import attribute_sets
from .neo4j import is_apoc, read_apoc

_SPOKEN = {"\t": "tabs", ";": "semicolons", ",": "commas", None: "white space"}
_KONECT = r"\s*%\s*(sym|asym|bip)\s+\w+"


def read_edges(text: Text, options: Options) -> Parsed:
    """Reads a table with an edge in each row."""

    def is_header(fields: list[str]) -> bool:
        asked = (options.source, options.target, options.edge_label, options.graph_id)
        return are_among(asked, fields) or names.name_ends(fields) or is_apoc(fields)

    dialect = sniff(text, options.delimiter, options.header, is_header, 2)
    if options.format is options.source is options.target is options.graph_id is None and (
        other := _other_layout(text, dialect, options)
    ):
        return other
    warnings = list[str]()
    if dialect.header is None and options.header is None and dialect.rows:
        header.weigh_edge_header(dialect, warnings)
    parsed = _edges(dialect, options)
    if dialect.header is None and options.header is None and _counts_the_rest(dialect, parsed):
        line, _, first = dialect.rows[0]
        # A first edge can hold these numbers by chance, but then its ends are likely to recur.
        is_edge = all(any(int(n) in values(ids)[1:] for ids in parsed.edges.ids) for n in first[:2])
        warnings.append(
            f"The numbers on line {line} fit the counts of vertices and edges. They were read as "
            f"{'an edge' if is_edge else 'such'}; if not, set {option('header', is_edge)}."
        )
        if not is_edge:
            dialect.take_header()
            dialect.header = None
            parsed = _edges(dialect, options)
    _report_titles(dialect, parsed, 2)
    parsed.warnings += warnings
    return parsed


def _other_layout(text: Text, dialect: Dialect, options: Options) -> Parsed | None:
    """The graph, if the table is an export of Neo4j, a matrix or lists of neighbours."""
    if dialect.header:
        return read_apoc(dialect) if is_apoc(dialect.header) else None
    layout = layouts.layout_of(text, dialect)
    if layout is layouts.Layout.MATRIX:
        return adjacency.read_matrix(text, options, dialect.delimiter)
    if layout is layouts.Layout.METIS:
        return adjacency.read_metis(text, options)
    if layout is layouts.Layout.EDGES:
        return None
    parsed = adjacency.read_lists(text, options, dialect.delimiter)
    if layout is layouts.Layout.RAGGED:
        parsed.warnings.append(
            "The rows differ in length, so each was read as a vertex and its neighbours; "
            f"{option('format', 'adjlist')} says so, and {option('format', 'edges')} otherwise."
        )
    return parsed


def _edges(dialect: Dialect, options: Options) -> Parsed:
    if not dialect.rows:
        dialect.body.rows(dialect.delimiter, 1)
        raise FlexisError(f"{dialect.body.origin} has no edges")
    konect, in_braces = re.match(_KONECT, dialect.preamble), dialect.has_attribute_sets()
    given = options._replace(edge_label=None) if in_braces else options
    if konect and options.format is None:
        given = given._replace(source=given.source or 1, target=given.target or 2)
        given = given if options.source is options.target is None else options
    _refuse_totals(dialect)
    separator = _SPOKEN.get(dialect.delimiter, repr(dialect.delimiter))
    columns = _columns(dialect, 2, 2 if in_braces else dialect.width())
    parsed = columns.edges(given, f"edge table, separated by {separator}")
    if in_braces and options.edge_label is not False:
        attribute_sets(dialect, parsed.edges, options)
    if konect:
        _apply_konect(parsed, konect[1])
    elif parsed.directed is None:
        said = re.search(r"(?im)^[#%]\s*(un)?directed\b", dialect.preamble)
        parsed.directed = not said[1] if said else names.neo4j_ends(columns.names) and True
    return parsed


def _counts_the_rest(dialect: Dialect, parsed: Parsed) -> bool:
    """Whether the first row could be the numbers of vertices and edges."""
    first, ids = dialect.rows[0][2], [*dialect.column(0)[1:], *dialect.column(1)[1:]]
    if not all(re.fullmatch("[0-9]{1,18}", value) for value in (*first, *ids)) or not ids[4:]:
        return False
    return int(first[1]) == len(parsed.edges.lines or ()) - 1 and max(map(int, ids)) <= int(
        first[0]
    )


def _refuse_totals(dialect: Dialect) -> None:
    """A closing row of totals has fewer fields than any other."""
    body = dialect.body
    last = body.data[-_core.MAX_LINE :].rstrip(b" \t\r\n,;").rpartition(b"\n")[2]
    if not re.match(rb"""(?i)[\s,;|"]*(grand |sub)?(totals?|sum)\b""", last):
        return
    start = max(body.data.rfind(last), body.start)
    for line, _, fields in body.part(start).rows(dialect.delimiter, 1, strict=False):
        if not all([*fields, ""][:2]):
            raise at_line(body.origin, line, "this row of totals is no edge: delete it")


def read_vertices(text: Text, options: Options, parsed: Parsed) -> Table:
    """Reads a table with a vertex in each row."""

    def is_end(name: str) -> bool:
        return any(name in values(column) for column in parsed.edges.ids)

    dialect = sniff(text, None, None, lambda fields: header.heads_vertices(fields, options), 1)
    if dialect.header is None and dialect.rows and header.is_vertex_header(dialect, is_end):
        dialect.take_header()
        parsed.notes.append(f"The first row of {text.origin} was taken as its header.")
    _report_titles(dialect, parsed, 1)
    return _columns(dialect, 1, dialect.width()).vertices(options)


def _report_titles(dialect: Dialect, parsed: Parsed, least: int) -> None:
    """With no header below it, a title of `least` fields or more may have been a row."""
    if dialect.titles:
        lines = ", ".join(str(line) for line, _, _ in dialect.titles)
        may_be_row = not dialect.header and any(len(row[2]) >= least for row in dialect.titles)
        (parsed.warnings if may_be_row else parsed.notes).append(
            f"Skipped as a title in {dialect.body.origin}: line {lines}."
        )


def _columns(dialect: Dialect, least: int, width: int) -> Columns:
    """The first `width` columns of a table whose rows have `least` fields or more."""
    heads = distinct(dialect.header or [])
    heads += [f"column {at + 1}" for at in range(len(heads), max(least, width))]
    marks = not all(map(str.isdigit, dialect.column(0)))
    most = _core.MAX_LINE if dialect.has_attribute_sets() else len(heads)

    def read(places: list[int]) -> tuple[Sequence[Cells], Lines]:
        return dialect.body.table(dialect.delimiter, (least, most), places, marks)

    return Columns(dialect.body.origin, heads, map(dialect.column, range(len(heads))), read)


def _apply_konect(parsed: Parsed, kind: str) -> None:
    parsed.format, parsed.directed = "KONECT edge list", kind == "asym"
    edges = parsed.edges
    for name, what in (("column 3", "a weight"), ("column 4", "a time")):
        if name != edges.label and edges.columns.pop(name, None) is not None:
            edges.ignored[name] = what
    if kind == "bip":
        edges.spaces = ["left", "right"]
