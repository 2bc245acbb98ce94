"""What every reader produces: a table of edges, and perhaps one of vertices."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, cast

from .. import _core
from .._model.errors import FlexisError, at_line
from .._model.labels import Label, ranks, to_label
from .._model.record import Record, fresh
from .options import Options

#: A column: native where it came from text or integers, else the objects themselves.
Cells = _core.Column | list[Any]
#: The line of each row, if it came from text.
Lines = Sequence[int] | _core.Lines | None

#: A column with more values than this holds names, and is not normalised.
_MOST_NORMALISED = 100_000

HYPEREDGE = "a hyperedge joins more than two vertices, which flexis cannot mine"


class Table(Record):
    """Rows of edges or of vertices."""

    origin: str
    #: The columns of ids: two for edges, one for vertices.
    ids: list[Cells]
    #: The other columns, or those that may be the label.
    columns: dict[str, Cells] = fresh(factory=dict)
    lines: Lines = None
    #: The column that the format or the user has made the label.
    label: str | None = None
    #: The columns that cannot be the label and so were not loaded, each with the reason.
    ignored: dict[str, str] = fresh(factory=dict)
    #: For each column of ids, what its name says that it counts.
    kinds: list[str] = fresh(factory=list)
    #: The id space of each end, as a name or a column of names. Empty if all ids are of one space.
    spaces: list[Cells | str] = fresh(factory=list)
    #: The tables of which this one is made, each with its number of rows.
    parts: list[tuple[Table, int]] = fresh(factory=list)
    #: In a collection, the graph of each row, and that graph's class.
    graphs: Cells | None = None
    classes: Cells | None = None

    def fault(self, row: int, cause: str) -> FlexisError:
        """The error for one row."""
        for part, rows in self.parts:
            if row < rows:
                return part.fault(row, cause)
            row -= rows
        if self.lines is None:
            return FlexisError(f"{self.origin}, row {row + 1}: {cause}")
        return at_line(self.origin, self.lines[row], cause)


class Split(Record):
    """The graphs of a collection, and the number of the one that each row is in."""

    ids: Sequence[Hashable]
    edges: _core.Codes | None
    vertices: _core.Codes | None
    #: Whether an id stands for another vertex in each graph.
    are_apart: bool = True
    #: Where 0.2.0 read the format, it numbered the vertices as `prefix:id` in the order of text.
    #: Greedy counts and checkpoints depend on that numbering, so it stays.
    prefixes: Sequence[int] | None = None
    #: Whether a vertex is named `(graph, id)`, and not `graph:id`.
    has_tuples: bool = False
    #: The ids that `vertices` goes with, if a table of the user's has taken the place of theirs.
    listed: Cells | None = None
    #: For each row of the input, whether it gave a graph. None if all did.
    kept: Sequence[bool] | None = None
    #: The classes that the input has, one for each of those rows, and whether they were asked for.
    classes: Sequence[Label] | None = None
    are_asked: bool = False


class Parsed(Record):
    """A graph as its file gives it."""

    format: str
    edges: Table
    vertices: Table | None = None
    #: None where the file does not say.
    directed: bool | None = None
    notes: list[str] = fresh(factory=list)
    #: The notes that are also worth a warning.
    warnings: list[str] = fresh(factory=list)
    #: Whether an edge may name a vertex that `vertices` lacks.
    allows_strays: bool = False
    #: The warnings that are due if ids are split into spaces, or are not, on a guess.
    split_warning: str | None = None
    join_warning: str | None = None
    split: Split | None = None


class Labels:
    """A column, numbered."""

    @staticmethod
    def of(name: str, cells: Cells) -> Labels:
        (codes,), distinct = encode(
            [list(map(to_label, cells)) if isinstance(cells, list) else cells]
        )
        return Labels(name, *_in_one_form(codes, distinct, name.upper() == ":LABEL"))

    def __init__(self, name: str, codes: _core.Codes, values: Sequence[Label]) -> None:
        self.name, self.codes, self.values = name, codes, values
        has_missing = len(self.values) > 0 and self.values[0] is None
        self.classes = len(self.values) - has_missing
        self.are_integers = self.classes > 0 and isinstance(self.values[len(self.values) - 1], int)
        self.filled = len(self.codes) - (self.codes.count(0) if has_missing else 0)

    def sample(self) -> list[Label]:
        """Distinct values from all over the range, whatever the order of the rows."""
        return [self.values[at] for at in range(0, len(self.values), len(self.values) // 100 + 1)]


def _in_one_form(
    codes: _core.Codes, distinct: Sequence[Label], are_sets: bool
) -> tuple[_core.Codes, Sequence[Label]]:
    """A label that is written in two of Unicode's normal forms is one label. So is a set of
    Neo4j's labels in two orders."""
    if not 1 < len(distinct) <= _MOST_NORMALISED or not isinstance(
        distinct[len(distinct) - 1], str
    ):
        return codes, distinct
    forms = [unicodedata.normalize("NFC", v) if isinstance(v, str) else v for v in distinct]
    if are_sets:
        forms = [";".join(sorted(v.split(";"))) if isinstance(v, str) else v for v in forms]
    numbers = ranks(forms)
    if len(numbers) == len(distinct):
        return codes, distinct
    return _core.Codes([numbers[forms[code]] for code in codes.numbers()]), list(numbers)


def values(cells: Cells) -> list[Any]:
    """A column as a list, with None for what is missing."""
    return cells if isinstance(cells, list) else cells.values()


def encode(columns: Sequence[Cells]) -> tuple[list[_core.Codes], Sequence[Any]]:
    """The columns' values numbered together by rank, and the value behind each number."""
    native = [column for column in columns if isinstance(column, _core.Column)]
    if len(native) == len(columns):
        codes, names = _core.encode(native)
        return codes, cast(Sequence[Any], names)
    lists = [values(column) for column in columns]
    if native and any(isinstance(value, str) for column in lists for value in column):
        # Ids read from text are integers only if all ids are.
        lists = [
            column if column is cells else [v if v is None else str(v) for v in column]
            for column, cells in zip(lists, columns, strict=True)
        ]
    try:
        numbers = ranks(value for column in lists for value in column)
    except TypeError as error:
        raise FlexisError(f"a vertex id must be hashable: {error}") from None
    return [_core.Codes([numbers[value] for value in column]) for column in lists], list(numbers)


def text_cells(texts: Iterable[str | None]) -> _core.Column:
    """A column of fields that were read as text."""
    return _core.Column.from_texts([text or "" for text in texts])


def native(cells: Cells) -> _core.Column:
    """A column as if it had been read as text."""
    if isinstance(cells, _core.Column):
        return cells
    return text_cells(None if value is None else str(value) for value in cells)


def joined(columns: Sequence[Cells]) -> Cells:
    """A copy of the columns, one after another."""
    if all(isinstance(column, list) for column in columns):
        return [value for column in columns for value in values(column)]
    return _core.Column.joined(list(map(native, columns)))


def attribute_columns(
    records: Sequence[Mapping[Any, Any]], cells: Callable[[list[Any]], Cells]
) -> dict[str, Cells]:
    """One column for each key of `records`."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) > 1000 and len(keys) * len(records) > 50 * sum(map(len, records)):
        raise FlexisError(
            f"there are {len(keys):,} attribute names, too many to find a label among"
        )
    return {str(key): cells([record.get(key) for record in records]) for key in keys}


class Rows(Record):
    """Edges or vertices that a parser meets one at a time, as text."""

    ids: list[tuple[str, ...]] = fresh(factory=list)
    attributes: list[dict[str, str]] = fresh(factory=list)
    lines: list[int] = fresh(factory=list)

    def add(self, ids: tuple[str, ...], attributes: dict[str, str], line: int) -> None:
        """Takes one row."""
        self.ids.append(ids)
        self.attributes.append(attributes)
        self.lines.append(line)

    def table(self, origin: str, width: int) -> Table:
        """The rows as a table with `width` columns of ids."""
        ids: list[Cells] = [text_cells(row[at] for row in self.ids) for at in range(width)]
        return Table(origin, ids, attribute_columns(self.attributes, text_cells), self.lines)


def spread(space: Cells | str, rows: int) -> Cells:
    """A space as a column."""
    return _core.Column.filled(space, rows) if isinstance(space, str) else space


def add_weights(edges: Table, entries: Callable[[], Cells], options: Options) -> None:
    """The entries of a matrix are weights, and are loaded only if an option makes them labels."""
    if options.edge_label:
        edges.columns["value"] = entries()
    else:
        edges.ignored["value"] = "a weight"


def mirror(edges: Table, two_way: Sequence[bool]) -> None:
    """Adds the reverse of each edge that is `two_way`, as a directed graph needs."""
    ends = [values(column) for column in edges.ids]
    rows = [row for row, both in enumerate(two_way) if both and ends[0][row] != ends[1][row]]

    def extended(cells: Cells, tail: Cells) -> Cells:
        more = values(tail)
        whole = [*values(cells), *(more[row] for row in rows)]
        if isinstance(cells, list):
            return whole
        return text_cells(None if value is None else str(value) for value in whole)

    edges.ids = [extended(edges.ids[0], ends[1]), extended(edges.ids[1], ends[0])]
    for name, cells in edges.columns.items():
        edges.columns[name] = extended(cells, cells)
    spaces = zip(edges.spaces, edges.spaces[::-1], strict=True)
    edges.spaces = [extended(spread(a, len(two_way)), spread(b, len(two_way))) for a, b in spaces]
    if edges.lines is not None:
        edges.lines = [edges.lines[row] for row in (*range(len(two_way)), *rows)]


def settle_direction(parsed: Parsed, one_way: Sequence[bool], options: Options) -> None:
    """Sets the direction from that of each edge. Beside arcs, a plain edge runs both ways."""
    if one_way:
        parsed.directed = any(one_way)
    if any(one_way) and not all(one_way) and options.directed is not False:
        mirror(parsed.edges, [not directed for directed in one_way])
        parsed.notes.append("Some edges have no direction; each of them runs both ways.")
