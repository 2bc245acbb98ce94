"""From the columns of any table, in a file or in memory, to its edges or vertices."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from .. import _core
from .guess import names, roles
from .guess.profiles import Profile
from .options import Choice, Options, lookup, resolve
from .tables import Cells, Lines, Parsed, Table, joined, native, settle_direction, spread, values

#: Gives the whole columns at some places, in one pass over the table, and the line of each row.
Read = Callable[[list[int]], tuple[Sequence[Cells], Lines]]
#: The options that choose a column of each kind of table.
_EDGE_OPTIONS = ("source", "target", "source_type", "target_type", "edge_label")
_VERTEX_OPTIONS = ("vertex_id", "vertex_label")


class Columns:
    """The columns of a table. They are loaded only as they are needed, and then together."""

    def __init__(
        self, origin: str, heads: Sequence[str], samples: Iterable[Iterable[Any]], read: Read
    ) -> None:
        self.origin, self.names, self._read = origin, heads, read
        self._cells: dict[int, Cells] = {}
        self.lines: Lines = None
        self.profiles = [
            Profile(name, sample, at, partial(self._whole, at))
            for at, (name, sample) in enumerate(zip(heads, samples, strict=True))
        ]

    def edges(self, options: Options, kind: str, ends: tuple[int, int] | None = None) -> Parsed:
        """The edges of a table in the format `kind`. The input may have declared its `ends`."""
        if options.graph_id is not None:
            rest, named, graphs, classes = self._apart(options, _EDGE_OPTIONS, options.class_column)
            parsed = rest.edges(named, kind, ends if rest.names[:2] == self.names[:2] else None)
            parsed.edges.graphs, parsed.edges.classes = graphs, classes
            return parsed
        label = roles.edge_label(self.names, options, self.origin)
        labels = self._may_be_labels(label, options.edge_label)

        def load(needed: Iterable[Profile]) -> None:
            self._load([*(column.at for column in needed), *labels])

        found = roles.of_edges(self.profiles, options, self.origin, ends, load)
        if found.relation and found.relation.at in labels:
            label = found.relation.at if label is None else label
        used = [column for column in (*found.types, found.direction) if column]
        load([*found.ends, *used])
        table = self._table(found.ends, label, labels, used)
        table.kinds, table.spaces = found.kinds, [*found.spaces]
        parsed = Parsed(kind, table, None, None, found.notes, found.warnings)
        parsed.split_warning, parsed.join_warning = found.split_warning, found.join_warning
        if any(found.types):
            types = (
                self._whole(column.at) if column else spread(space, len(table.ids[0]))
                for column, space in zip(found.types, found.spaces, strict=True)
            )
            table.spaces = [*_core.complete_types([*map(native, table.ids)], [*map(native, types)])]
        if found.direction:
            said = values(self._whole(found.direction.at))
            settle_direction(parsed, [str(v).lower() != "undirected" for v in said], options)
        self._cells.clear()
        return parsed

    def vertices(self, options: Options) -> Table:
        """The table as one of vertices."""
        if (
            isinstance(options.graph_id, str)
            and not options.graph_id.isdigit()
            and lookup(options.graph_id, self.names) is not None
        ):
            rest, named, graphs, _ = self._apart(options, _VERTEX_OPTIONS, lambda _: None)
            return rest.vertices(named).but(graphs=graphs)
        ids = self.profiles[roles.vertex_id(self.names, options, self.origin)]
        label = options.column("vertex_label", self.names, self.origin)
        table = self._table([ids], label, self._may_be_labels(label, options.vertex_label), [])
        table.kinds = [names.kind_in(ids.name)]
        self._cells.clear()
        return table

    def copy(self, at: int) -> Cells:
        """One whole column."""
        return joined([self._whole(at)])

    def _apart(
        self,
        options: Options,
        choices: Sequence[str],
        find_classes: Callable[[Sequence[str]], int | None],
    ) -> tuple[Columns, Options, Cells, Cells | None]:
        """The table without its graphs and classes, the options for that, and those two columns."""
        names, origin = self.names, self.origin
        graphs, classes = resolve("graph_id", options.graph_id, names, origin), find_classes(names)
        kept = [column for column in self.profiles if column.at not in (graphs, classes)]
        chosen = {name: options.column(name, names, origin) for name in choices}
        by_name: dict[str, Any] = {name: names[at] for name, at in chosen.items() if at is not None}

        def read(places: list[int]) -> tuple[Sequence[Cells], Lines]:
            return self._read([kept[at].at for at in places])

        rest = Columns(origin, [c.name for c in kept], (c.sample for c in kept), read)
        named = options._replace(graph_id=None, **by_name)
        return rest, named, self.copy(graphs), None if classes is None else self.copy(classes)

    def _load(self, places: Iterable[int]) -> None:
        if missing := [at for at in dict.fromkeys(places) if at not in self._cells]:
            loaded, self.lines = self._read(missing)
            self._cells.update(zip(missing, loaded, strict=True))

    def _whole(self, at: int) -> Cells:
        self._load([at])
        return self._cells[at]

    def _may_be_labels(self, label: int | None, choice: Choice) -> list[int]:
        may_be = (c.at for c in self.profiles if c.at == label or not c.why_no_label())
        return [] if choice is False else list(may_be)

    def _table(
        self, ids: Sequence[Profile], label: int | None, labels: list[int], used: list[Profile]
    ) -> Table:
        """The table of `ids`, with those of the possible `labels` that are not `used` otherwise."""
        self._load([*(column.at for column in ids), *labels])
        table = Table(self.origin, [self._cells[column.at] for column in ids], lines=self.lines)
        for column in self.profiles:
            has_role = column in ids or column in used
            if column.at in labels and (column.at == label or not has_role):
                # Numbering uses a column up, so one with two roles is copied.
                cells = self._cells[column.at]
                table.columns[column.name] = joined([cells]) if has_role else cells
            elif not has_role and (why := column.why_no_label()):
                table.ignored[column.name] = why
        table.label = None if label is None else self.names[label]
        return table
