"""Several files of edges, or of vertices, as one."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .. import _core
from .._model.errors import FlexisError, option
from .collection import as_one_graph
from .guess import names
from .guess.labels import choose
from .options import Choice, Options, is_named
from .spaces import file_kind
from .tables import Cells, Parsed, Table, joined, spread, text_cells


def join_edges(parts: Sequence[Parsed], options: Options) -> Parsed:
    """The edges of all `parts`. An id is the same vertex in each."""
    if len(parts) == 1:
        return parts[0]
    parts = list(map(as_one_graph, parts))
    stated = {part.directed for part in parts} - {None}
    if len(stated) > 1 and options.directed is None:
        raise FlexisError(f"only some of the files are directed: set {option('directed')}")
    whole = Parsed(", and ".join(dict.fromkeys(part.format for part in parts)), parts[0].edges)
    whole.directed = next(iter(stated), None)
    whole.notes = list(dict.fromkeys(note for part in parts for note in part.notes))
    whole.warnings = list(dict.fromkeys(doubt for part in parts for doubt in part.warnings))
    whole.split_warning = next(filter(None, (part.split_warning for part in parts)), None)
    whole.join_warning = next(filter(None, (part.join_warning for part in parts)), None)
    tables = [part.edges for part in parts]
    _heed_file_names(tables, options, whole)
    if any(table.spaces for table in tables):
        # Beside a file with ids of several kinds, the names of the ends say which kind they are.
        for table in (table for table in tables if not table.spaces and all(table.kinds)):
            table.spaces = [*table.kinds] if "column" not in table.kinds else []
    if any(table.spaces for table in tables) and (bare := [t for t in tables if not t.spaces]):
        if options.id_spaces is not False:
            raise FlexisError(
                f"{bare[0].origin} does not say of what kind its ends are, as the other files do: "
                f"name its columns likewise, or set {option('id_spaces', False)}"
            )
        for table in tables:
            table.spaces = []
    whole.edges = join_tables(tables, options.edge_label, "edge", whole)
    if tables := [part.vertices for part in parts if part.vertices]:
        whole.vertices = join_tables(tables, options.vertex_label, "vertex", whole)
        whole.allows_strays = True
    return whole


def _heed_file_names(tables: list[Table], options: Options, whole: Parsed) -> None:
    """A name such as `Reader_borrows_Book.csv` gives the relation between the two kinds."""
    relations = [_relation(table) for table in tables]
    if not all(relations):
        return
    if options.id_spaces is None and len({kind for table in tables for kind in table.kinds}) > 1:
        for table in tables:
            table.spaces = table.spaces or [*table.kinds]
    has_labels = any(names.label_rank(name) < 4 for table in tables for name in table.columns)
    if len({*relations}) > 1 and options.edge_label is None and not has_labels:
        for table, relation in zip(tables, relations, strict=True):
            table.columns = {"relation": spread(relation, len(table.ids[0]))}
            table.label = "relation"
        whole.notes.append(
            f"The files' names are the edge labels; {option('edge_label', False)} ignores them."
        )


def _relation(edges: Table) -> str:
    source, target = (re.escape(kind) for kind in edges.kinds or ("", ""))
    found = re.fullmatch(rf"(?i){source}[_-]+(.+?)[_-]+{target}[\d_-]*", file_kind(edges))
    return found[1] if found else ""


def join_tables(tables: Sequence[Table], choice: Choice, kind: str, parsed: Parsed) -> Table:
    """The rows of all `tables`. Where their columns differ, each has its own column of labels."""
    if len(tables) == 1:
        return tables[0]
    first, rows = tables[0], [len(table.ids[0]) for table in tables]
    ids = [joined([table.ids[at] for table in tables]) for at in range(len(first.ids))]
    parts = list(zip(tables, rows, strict=True))
    whole = Table(" + ".join(table.origin for table in tables), ids, parts=parts)
    for name in ("graphs", "classes"):
        if None not in (cells := [getattr(table, name) for table in tables]):
            setattr(whole, name, joined(cells))
    if all(table.spaces for table in tables):
        whole.spaces = [
            joined([spread(s.spaces[at], n) for s, n in parts]) for at in range(len(ids))
        ]
    if kind == "edge" and all(list(table.columns) == list(first.columns) for table in tables):
        whole.ignored, whole.label = first.ignored, first.label
        for name in first.columns:
            whole.columns[name] = joined([table.columns[name] for table in tables])
    elif choice is not False:
        labels = [_labels(table, count, choice, kind, parsed) for table, count in parts]
        name = str(choice) if is_named(choice) else "label"
        whole.columns[name], whole.label = joined(labels), name
    return whole


def _labels(table: Table, rows: int, choice: Choice, kind: str, parsed: Parsed) -> Cells:
    labels = choose(table, choice, kind, parsed)
    if labels:
        distinct = [None if value is None else str(value) for value in labels.values]
        return text_cells(map(distinct.__getitem__, labels.codes.numbers()))
    if kind == "edge":
        return _core.Column.filled("", rows)
    space = next(iter(table.kinds), "")
    name = (
        space
        if space and space != "name" and not names.is_unnamed(space.replace("_", " "))
        else file_kind(table)
    )
    parsed.notes.append(f"The vertices of {table.origin} have the label {name!r}.")
    return _core.Column.filled(name, rows)
