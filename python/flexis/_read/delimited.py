"""Text tables: edge lists (SNAP and KONECT too), CSV, TSV, triples, and tables of vertices."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .. import _core
from .._model.errors import FlexisError, at_line, option
from . import names
from .dialect import Dialect, sniff
from .ends import choose_ends, describe, overlap
from .labels import FEW_ROWS, is_number, measurement
from .sheets import Cells, Choice, Options, Parsed, Sheet, settle_direction, text_cells, values
from .text import Text

_SPOKEN = {"\t": "tabs", ";": "semicolons", ",": "commas", None: "white space"}
_KONECT = r"\s*%\s*(sym|asym|bip)\s+\w+"


def read_edges(text: Text, options: Options) -> Parsed:
    """Reads a table with an edge in each row."""
    asked = [c for c in (options.source, options.target, options.edge_label) if _is_word(c)]

    def knows(fields: list[str]) -> bool:
        has_asked = bool(asked) and all(names.lookup(name, fields) is not None for name in asked)
        return has_asked or names.find_ends(fields) is not None

    dialect = sniff(text, options.delimiter, options.header, knows, 2)
    notes, doubts = _title_notes(dialect), list[str]()
    if dialect.header is None and options.header is None and dialect.rows:
        _weigh_first_row(dialect, doubts)
    if dialect.has_attribute_sets():
        notes.append("The attributes in braces are ignored.")
    width = 2 if dialect.has_attribute_sets() else max(dialect.width(), 2)
    columns = _column_names(dialect, width)
    konect = re.match(_KONECT, dialect.preamble)
    label = _label_column(dialect, columns, options, is_konect=bool(konect))
    samples = [dialect.column(at) for at in range(len(columns))]
    ends, unsure = choose_ends(columns, samples, options, label, text.origin)
    sheet = _sheet(dialect, columns, ends, label, options.edge_label)
    if not len(sheet.lines or ()):
        raise FlexisError(f"{text.origin} has no edges")
    kind = "triples" if dialect.header is None and ends == [0, 2] else "edge table"
    separator = _SPOKEN.get(dialect.delimiter, repr(dialect.delimiter))
    notes.append(describe(columns, ends))
    parsed = Parsed(f"{kind}, separated by {separator}", sheet, None, None, notes, doubts + unsure)
    if konect:
        _apply_konect(parsed, konect[1])
    elif said := re.search(r"(?im)^[#%]\s*(un)?directed\b", dialect.preamble):
        parsed.directed = not said[1]
    take_direction_column(parsed, dict(zip(columns, samples, strict=True)), options)
    return parsed


def read_vertices(text: Text, options: Options, parsed: Parsed) -> Sheet:
    """Reads a table with a vertex in each row."""

    def knows(fields: list[str]) -> bool:
        if (
            _is_word(options.vertex_label)
            and names.lookup(options.vertex_label, fields) is not None
        ):
            return True
        return not is_number(fields[0]) and (
            names.find_id(fields) == 0
            or any(names.squeezed(name) in ("id", "label", "type", "class") for name in fields)
        )

    dialect = sniff(text, None, None, knows, 1)
    if dialect.header is None and dialect.rows:
        first = dialect.rows[0][2]
        unique = all(dialect.column(at).count(name) <= 1 for at, name in enumerate(first))
        if dialect.first_row_stands_out() or (
            unique and len(first) > 1 and not is_number(first[0]) and not _has_end(parsed, first[0])
        ):
            dialect.take_header()
            parsed.notes.append(f"The first row of {text.origin} was taken as its header.")
    parsed.notes += _title_notes(dialect)
    columns = _column_names(dialect, max(dialect.width(), 1))
    ids = vertex_id_column(columns) if dialect.header else 0
    label = names.chosen_column("vertex_label", options.vertex_label, columns, text.origin)
    return _sheet(dialect, columns, [ids], label, options.vertex_label)


def vertex_id_column(columns: Sequence[str]) -> int:
    """The column of a vertex table that holds the ids: the one so named, or the first."""
    found = names.find_id(columns)
    return next((at for at, name in enumerate(columns) if name), 0) if found is None else found


def take_direction_column(parsed: Parsed, samples: dict[str, list[str]], options: Options) -> None:
    """Gephi's `Type` column says Directed or Undirected. It is no label."""
    for name, sample in samples.items():
        cells = parsed.edges.columns.get(name, "")
        words = {str(value).lower() for value in sample}
        if not isinstance(cells, str) and words and words <= {"directed", "undirected"}:
            if name != parsed.edges.label:
                del parsed.edges.columns[name]
            settle_direction(
                parsed, [str(v).lower() != "undirected" for v in values(cells)], options
            )
            return


def _is_word(choice: Choice) -> bool:
    return isinstance(choice, str) and not re.fullmatch(r"(column )?\d+", choice)


def _has_end(parsed: Parsed, name: str) -> bool:
    return any(name in values(column) for column in parsed.edges.ids)


def _title_notes(dialect: Dialect) -> list[str]:
    lines = ", ".join(map(str, dialect.titles))
    return [f"Skipped as a title in {dialect.body.origin}: line {lines}."] if lines else []


def _column_names(dialect: Dialect, width: int) -> list[str]:
    header = names.distinct(dialect.header or [])
    return [*header, *(f"column {at + 1}" for at in range(len(header), width))]


def _is_counting_header(dialect: Dialect) -> bool:
    """Whether the first row is 0, 1, 2, as pandas heads unnamed columns, and is no edge."""
    first = dialect.rows[0][2]
    has_index = not first[0]
    numbers = first[1:] if has_index else first
    if len(first) < 2 or numbers != list(map(str, range(len(numbers)))):
        return False
    below = dialect.column(0)[1:2]
    return has_index or (bool(below) and not is_number(below[0]))


def _weigh_first_row(dialect: Dialect, doubts: list[str]) -> None:
    """Decides whether a first row of unknown words is a header, and says so where that is open."""
    line, _, first = dialect.rows[0]
    if _is_counting_header(dialect):
        dialect.take_header()
        return
    if len(first) < 2 or any(map(is_number, first[:2])):
        return
    rest = dialect.body.part(dialect.rows[1][1]) if len(dialect.rows) > 1 else None

    def recurs(value: str) -> bool:
        field = rb"(?<![\w.-])" + re.escape(value.encode()) + rb"(?![\w.-])"
        return bool(
            rest
            and value.encode() in rest.data[rest.start :]
            and re.compile(field).search(rest.data, rest.start)
        )

    telling = any(names.means_label(n) or (len(n) > 1 and names.rules_out(n)) for n in first[2:])
    if dialect.first_row_stands_out():
        dialect.take_header()
    elif any(map(recurs, first)):
        return
    elif telling or all(map(names.is_heading, first[:2])):
        dialect.take_header()
    elif len(dialect.rows) >= FEW_ROWS or (names.find_numbered_ends(first) and len(first[0]) > 1):
        counts = [value for _, _, fields in dialect.rows[1:] for value in fields]
        is_header = len(set(counts)) < 0.7 * len(counts)
        doubts.append(
            f"Nothing on line {line} occurs again. It was read as "
            f"{'the header' if is_header else 'an edge'}; "
            f"if it is not, set {option('header', not is_header)}."
        )
        if is_header:
            dialect.take_header()


def _label_column(
    dialect: Dialect, columns: list[str], options: Options, is_konect: bool
) -> int | None:
    """The column of the label, if the options or the order of three columns settle it."""
    origin = dialect.body.origin
    label = names.chosen_column("edge_label", options.edge_label, columns, origin)
    if options.format == "triples" and label is None:
        label = names.resolve("edge_label", 2, columns, origin)
    is_open = label is None and options.format is None and options.source is options.target is None
    unmarked = not dialect.header or not (
        names.find_numbered_ends(columns)
        or any(names.means_label(n) or names.rules_out(n) for n in columns)
    )
    if is_open and unmarked and len(columns) == 3 and not is_konect and _is_triples(dialect):
        label = 1
    return label


def _is_triples(dialect: Dialect) -> bool:
    """Whether three bare columns are subject, relation, object, not source, target, label."""
    first, middle, last = (set(dialect.column(at)) for at in range(3))
    numeric = [all(map(is_number, column)) for column in (first, middle, last)]
    if not last or len(dialect.column(2)) < len(dialect.column(1)) or measurement(list(last)):
        return False
    if dialect.header and overlap(middle, last) > overlap(first, middle | last):
        return False  # The first column is something else, and the ends follow it.
    if numeric[0] and numeric[1] != numeric[2]:
        return numeric[2]
    # Vertices turn up at both ends; labels are few, and keep to their column.
    shares = [overlap(first, column) for column in (middle, last)]
    if all(numeric):
        return 4 * len(middle) <= min(len(first), len(last)) and shares[1] > 2 * shares[0]
    if max(shares) > 2 * min(shares):
        return shares[1] > shares[0]
    if numeric[2] or max(len(middle), len(last)) >= 2 * min(len(middle), len(last)):
        return not numeric[2] and len(middle) < len(last)
    raise at_line(
        dialect.body.origin,
        dialect.rows[0][0],
        "these three columns may be source, target, label or subject, relation, object; "
        f"set {option('format', 'edges')} or {option('format', 'triples')}",
    )


def _sheet(
    dialect: Dialect, columns: list[str], ids: list[int], label: int | None, choice: Choice
) -> Sheet:
    """Loads the ids and each column that may be the label."""
    skipped = {}
    for at, name in enumerate(columns):
        why = None if names.means_label(name) else measurement(dialect.column(at)[:200])
        why = names.rules_out(name) or why
        # A column of this name may give the direction, so it is read even if labels are not wanted.
        if choice is False and name.lower() != "type":
            why = "not wanted"
        if at not in ids and at != label and why:
            skipped[at] = why
    others = [
        at for at in range(len(columns)) if (at not in ids or at == label) and at not in skipped
    ]
    marks = not all(map(str.isdigit, dialect.column(0)))
    width = (max(ids) + 1, _core.MAX_LINE if dialect.has_attribute_sets() else len(columns))
    loaded, lines = dialect.body.table(dialect.delimiter, width, [*ids, *others], marks)
    cells: dict[int, Cells | str] = {
        **skipped,
        **dict(zip(others, loaded[len(ids) :], strict=True)),
    }
    named = {columns[at]: cells[at] for at in sorted(cells)}
    label_name = None if label is None else columns[label]
    return Sheet(dialect.body.origin, list(loaded[: len(ids)]), named, lines, label_name)


def _apply_konect(parsed: Parsed, kind: str) -> None:
    parsed.format, parsed.directed = "KONECT edge list", kind == "asym"
    edges = parsed.edges
    for name, what in (("column 3", "a weight"), ("column 4", "a time")):
        if name in edges.columns and name != edges.label:
            edges.columns[name] = what
    if kind == "bip":
        sides = zip(("left", "right"), edges.ids, strict=True)
        edges.ids = [text_cells(f"{side}:{v}" for v in values(ends)) for side, ends in sides]
        parsed.notes.append("The two sides are numbered apart, so ids are 'left:1' and 'right:1'.")
