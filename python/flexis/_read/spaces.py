"""Id spaces: user 1 and film 1 are two vertices, and `user` and `film` are their labels."""

from __future__ import annotations

import os
from collections.abc import Sequence

from .._model.errors import FlexisError, option
from .guess import names
from .options import Options, is_named
from .tables import Cells, Parsed, Table, encode, joined, native, spread


def separate(parsed: Parsed, tables: list[Table], options: Options) -> None:
    """Gives ids a prefix if two spaces share one, and makes the spaces labels if none are given.

    `tables` list the vertices. If they leave out a space, it gets a table of its own.
    """
    edges = parsed.edges
    if not edges.spaces and options.id_spaces is None:
        _heed_vertex_tables(parsed, tables)
    if not edges.spaces or (options.id_spaces is False and isinstance(edges.spaces[0], str)):
        return
    rows = len(edges.ids[0])
    spaces = [native(spread(space, rows)) for space in edges.spaces]
    known = [str(name) for name in encode([joined(spaces)])[1] if name is not None]
    matched = [_space_of(table, known) for table in tables]
    if tables and not any(matched) and not options.id_spaces:
        return  # The table lists each vertex once, under the id that the edges use.
    apart: list[Cells] = [native(i).within(s) for i, s in zip(edges.ids, spaces, strict=True)]
    own = [(t, native(t.ids[0]), s) for t, s in zip(tables, matched, strict=True) if s is not None]
    listed: list[Cells] = [ids.within(native(spread(space, len(ids)))) for _, ids, space in own]
    collide = _count(apart + listed) > _count([*edges.ids, *(ids for _, ids, _ in own)])
    if collide and options.id_spaces is not False:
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
        if parsed.split_warning and len(tables) < 2 and not options.id_spaces:
            parsed.warnings.append(parsed.split_warning)
    for ids, space in zip(edges.ids, edges.spaces, strict=True) if tables else ():
        if isinstance(space, str) and space not in matched and all(map(_is_name, matched)):
            label = {"type": spread(space, rows)}
            tables.append(Table(edges.origin, [joined([ids])], label, edges.lines, "type"))
    is_spoilt = collide and options.id_spaces is False
    if not tables and not is_named(options.vertex_label) and not is_spoilt:
        label = {"type": joined(spaces)}
        parsed.vertices = Table(edges.origin, [joined(edges.ids)], label, None, "type")
        parsed.vertices.parts = [(edges, rows)] * 2


def _heed_vertex_tables(parsed: Parsed, tables: list[Table]) -> None:
    """A table for each kind declares the spaces, and one table for all of them declares one."""
    parts = parsed.edges.parts or [(parsed.edges, 0)]
    kinds = list(dict.fromkeys(kind for part, _ in parts for kind in part.kinds))
    matched = [_named_space(table, kinds) for table in tables]
    if kinds[1:] and {*kinds} <= {*matched} and all(part.kinds for part, _ in parts):
        parsed.edges.spaces = [
            joined([spread(part.kinds[end], len(part.ids[0])) for part, _ in parts])
            for end in (0, 1)
        ]
    elif parsed.join_warning and (not tables or any(matched)):
        parsed.warnings.append(parsed.join_warning)


def file_kind(table: Table) -> str:
    """What a file holds, by its name."""
    return os.path.basename(table.origin).partition(".")[0]


def _is_name(space: Cells | str | None) -> bool:
    return isinstance(space, str)


def _count(columns: Sequence[Cells]) -> int:
    return len(encode([joined(list(map(native, columns)))])[1])


def _named_space(table: Table, known: list[str]) -> str | None:
    """The space that the name of a table's id column gives, or else that of its file."""
    said = (*table.kinds, file_kind(table).removesuffix("s"))
    spelt = {"".join(names.words(name)): name for name in known if name}
    return next(filter(None, (spelt.get("".join(names.words(one))) for one in said)), None)


def _space_of(table: Table, known: list[str]) -> Cells | str | None:
    """The space of a table's ids: one by name, or a column of types."""
    if named := _named_space(table, known):
        return named
    for column, cells in table.columns.items():
        if names.label_rank(column) < 3:
            kinds = set(map(str, encode([joined([cells])])[1]))
            if kinds >= set(known) or kinds <= set(known):
                return cells
    return None
