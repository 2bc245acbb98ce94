"""Several files of edges, or of vertices, as one."""

from __future__ import annotations

import os
from collections.abc import Sequence

from .. import _core
from .._model.errors import FlexisError, option
from . import names
from .labels import choose
from .sheets import Cells, Choice, Options, Parsed, Sheet, joined, spread, text_cells


def join_edges(parts: Sequence[Parsed], options: Options) -> Parsed:
    """The edges of all `parts`. An id is the same vertex in each."""
    if len(parts) == 1:
        return parts[0]
    stated = {part.directed for part in parts} - {None}
    if len(stated) > 1 and options.directed is None:
        raise FlexisError(f"only some of the files are directed: set {option('directed')}")
    whole = Parsed(", and ".join(dict.fromkeys(part.format for part in parts)), parts[0].edges)
    whole.directed = next(iter(stated), None)
    whole.notes = list(dict.fromkeys(note for part in parts for note in part.notes))
    whole.doubts = list(dict.fromkeys(doubt for part in parts for doubt in part.doubts))
    whole.unsure_spaces = next(filter(None, (part.unsure_spaces for part in parts)), None)
    sheets = [part.edges for part in parts]
    if any(sheet.spaces for sheet in sheets) and (bare := [s for s in sheets if not s.spaces]):
        if options.id_spaces is not False:
            raise FlexisError(
                f"{bare[0].origin} does not say of what kind its ends are, as the other files do: "
                f"name its columns likewise, or set {option('id_spaces', False)}"
            )
        for sheet in sheets:
            sheet.spaces = []
    whole.edges = join_sheets(sheets, options.edge_label, "edge", whole)
    if tables := [part.vertices for part in parts if part.vertices]:
        whole.vertices = join_sheets(tables, options.vertex_label, "vertex", whole)
        whole.allows_strays = True
    return whole


def join_sheets(sheets: Sequence[Sheet], choice: Choice, kind: str, parsed: Parsed) -> Sheet:
    """The rows of all `sheets`. Where their columns differ, each has its own column of labels."""
    if len(sheets) == 1:
        return sheets[0]
    first, rows = sheets[0], [len(sheet.ids[0]) for sheet in sheets]
    ids = [joined([sheet.ids[at] for sheet in sheets]) for at in range(len(first.ids))]
    parts = list(zip(sheets, rows, strict=True))
    whole = Sheet(" + ".join(sheet.origin for sheet in sheets), ids, parts=parts)
    if all(sheet.spaces for sheet in sheets):
        whole.spaces = [
            joined([spread(s.spaces[at], n) for s, n in parts]) for at in range(len(ids))
        ]
    loaded = [[name for name, c in s.columns.items() if not isinstance(c, str)] for s in sheets]
    if kind == "edge" and all(columns == loaded[0] for columns in loaded):
        whole.columns, whole.label = dict(first.columns), first.label
        for name in loaded[0]:
            whole.columns[name] = joined([spread(s.columns[name], n) for s, n in parts])
    elif choice is not False:
        labels = [_labels(sheet, count, choice, kind, parsed) for sheet, count in parts]
        name = str(choice) if names.is_named(choice) else "label"
        whole.columns[name], whole.label = joined(labels), name
    return whole


def file_kind(sheet: Sheet) -> str:
    """What a file of vertices holds, by its name."""
    return os.path.basename(sheet.origin).partition(".")[0]


def _labels(sheet: Sheet, rows: int, choice: Choice, kind: str, parsed: Parsed) -> Cells:
    labels = choose(sheet, choice, kind, parsed)
    if labels:
        distinct = [None if value is None else str(value) for value in labels.values]
        return text_cells(map(distinct.__getitem__, labels.codes.numbers()))
    if kind == "edge":
        return _core.Column.filled("", rows)
    space = next((space for space in sheet.spaces if isinstance(space, str)), "")
    name = (
        space
        if space and space != "name" and not names.is_unnamed(space.replace("_", " "))
        else file_kind(sheet)
    )
    parsed.notes.append(f"The vertices of {sheet.origin} have the label {name!r}.")
    return _core.Column.filled(name, rows)
