"""Id spaces: user 1 and film 1 are two vertices, and `user` and `film` are their labels."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from .._model.errors import FlexisError, option
from . import names
from .labels import Labels
from .several import file_kind
from .sheets import Cells, Options, Parsed, Sheet, encode, joined, native, spread, text_cells

_PREFIXED = r"([A-Za-z][\w .-]{0,60}?)(::.+|:[^:/][^:]*)"


def separate(parsed: Parsed, tables: list[Sheet], options: Options) -> None:
    """Gives ids a prefix if two spaces share one, and makes the spaces labels if none are given.

    `tables` are the sheets of vertices. If they leave out a space, it gets a sheet of its own.
    """
    edges = parsed.edges
    if not edges.spaces or (options.id_spaces is False and isinstance(edges.spaces[0], str)):
        return
    rows = len(edges.ids[0])
    spaces = [native(spread(space, rows)) for space in edges.spaces]
    known = [str(name) for name in encode([joined(spaces)])[1] if name is not None]
    matched = [_space_of(table, known) for table in tables]
    if tables and not any(matched) and not options.id_spaces:
        return  # The table lists each vertex once, under the id that the edges use.
    if parsed.unsure_spaces and not tables:
        raise FlexisError(parsed.unsure_spaces)
    apart: list[Cells] = [
        native(ids).within(space) for ids, space in zip(edges.ids, spaces, strict=True)
    ]
    own = [(t, native(t.ids[0]), s) for t, s in zip(tables, matched, strict=True) if s is not None]
    listed: list[Cells] = [ids.within(native(spread(space, len(ids)))) for _, ids, space in own]
    before = _count([*edges.ids, *(ids for _, ids, _ in own)])
    if options.id_spaces is not False and _count(apart + listed) > before:
        if None in matched:
            raise FlexisError(
                f"{tables[matched.index(None)].origin} does not say which of "
                f"{', '.join(known[:8])} it lists: "
                f"name its id column so, or set {option('id_spaces', False)}"
            )
        edges.ids = apart
        for (table, _, _), ids in zip(own, listed, strict=True):
            table.ids = [ids]
        parsed.notes.append(
            f"The ids of {', '.join(known[:8])} are kept apart, as in '{known[0]}:1'; "
            f"{option('id_spaces', False)} joins them."
        )
    for ids, space in zip(edges.ids, edges.spaces, strict=True) if tables else ():
        is_unlisted = isinstance(space, str) and space not in matched
        if is_unlisted and all(isinstance(other, str) for other in matched):
            own_label = {"type": spread(space, rows)}
            tables.append(Sheet(edges.origin, [joined([ids])], {**own_label}, edges.lines, "type"))
    if not tables and not names.is_named(options.vertex_label):
        parsed.vertices = Sheet(
            edges.origin, [joined(edges.ids)], {"type": joined(spaces)}, None, "type"
        )
        parsed.vertices.parts = [(edges, rows)] * 2
        if options.id_spaces is False and _count(apart) > before:
            parsed.vertices = None


def _count(columns: Sequence[Cells]) -> int:
    return len(encode([joined(list(map(native, columns)))])[1])


def _space_of(table: Sheet, known: list[str]) -> Cells | str | None:
    """The space of a table's ids: by their column's name, the file's name, or a column of types."""
    for said in (*table.spaces, file_kind(table).removesuffix("s")):
        for name in known:
            if isinstance(said, str) and names.squeezed(said) == names.squeezed(name):
                return name
    for column, cells in table.columns.items():
        if names.label_rank(column) < 3 and not isinstance(cells, str):
            kinds = set(map(str, encode([joined([cells])])[1]))
            if kinds >= set(known) or (len(kinds) < len(known) and kinds <= set(known)):
                return cells
    return None


def prefix_labels(ids: Sequence[Any], parsed: Parsed) -> Labels | None:
    """The types of ids such as `Gene::101`, if all have one."""
    prefixes = []
    for at in range(len(ids)):
        found = re.fullmatch(_PREFIXED, ids[at]) if isinstance(ids[at], str) else None
        if not found:
            return None
        prefixes.append(found[1])
    if not 1 < len(set(prefixes)) <= len(prefixes) * 0.6:
        return None
    parsed.notes.append(
        f"The vertex label is the prefix of the id; {option('vertex_label', False)} ignores it."
    )
    return Labels.of("prefix", text_cells(prefixes))
