"""Collections: which graph each vertex is in, and what it is called there."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from .. import _core
from .._model.errors import FlexisError, option
from .._model.labels import Label, to_label
from .options import Options
from .tables import Cells, Parsed, Split, encode, native, text_cells, values


def own_ids(names: Sequence[str]) -> Sequence[Hashable]:
    """The graphs' names if each has its own, as integers if all are; or else their positions."""
    if not all(names) or len(set(names)) < len(names):
        return range(len(names))
    return typed(names)


def typed(texts: Sequence[str]) -> list[Label]:
    """Fields of text, as integers if all that are filled are."""
    (codes,), distinct = encode([text_cells(texts)])
    return list(map(list(distinct).__getitem__, codes.numbers()))


def split_by_column(parsed: Parsed, options: Options) -> None:
    """Makes a collection of tables that say which graph each row is in. The graphs are in the
    order of their first rows."""
    if parsed.edges.graphs is None:
        if options.graph_id is not None and not (parsed.split and parsed.split.kept):
            raise FlexisError(
                f"{option('graph_id')} names a column of a table, and {parsed.edges.origin} is "
                f"read as {parsed.format}"
            )
        return
    tables = [t for t in (parsed.edges, parsed.vertices) if t and t.graphs is not None]
    codes, distinct = encode([table.graphs for table in tables if table.graphs is not None])
    rows = [own.numbers() for own in codes]
    if len(distinct) and distinct[0] is None:
        table, row = next((t, r.index(0)) for t, r in zip(tables, rows, strict=True) if 0 in r)
        raise table.fault(row, "the graph is missing")
    order = {code: at for at, code in enumerate(dict.fromkeys(c for own in rows for c in own))}
    rows = [list(map(order.__getitem__, own)) for own in rows]
    edges, *vertices = map(_core.Codes, rows)
    split = parsed.split = Split([distinct[code] for code in order], edges, (*vertices, None)[0])
    if parsed.edges.classes is not None:
        split.classes, split.are_asked = _classes_by_row(parsed, split, rows[0]), True


def _classes_by_row(parsed: Parsed, split: Split, graphs: list[int]) -> list[Label]:
    """The class of each graph, which any of its rows may give, but all alike."""
    classes: list[Label] = [None] * len(split.ids)
    cells = map(to_label, values(parsed.edges.classes or []))
    for row, (graph, given) in enumerate(zip(graphs, cells, strict=True)):
        if classes[graph] is None:
            classes[graph] = given
        elif given not in (None, classes[graph]):
            cause = f"the graph {split.ids[graph]!r} has the class {classes[graph]!r} and {given!r}"
            raise parsed.edges.fault(row, cause)
    return classes


def as_one_graph(parsed: Parsed) -> Parsed:
    """A file's disjoint union with `prefix:id` for ids, so that other files can name them."""
    split, parsed.split = parsed.split, None
    if split and split.prefixes is not None and split.are_apart:
        for table, graphs in ((parsed.edges, split.edges), (parsed.vertices, split.vertices)):
            if table and graphs is not None:
                prefixes = text_cells(str(split.prefixes[at]) for at in graphs.numbers())
                apart: list[Cells] = [native(ids).within(prefixes) for ids in table.ids]
                table.ids = apart
    elif split and split.are_apart:
        raise FlexisError(
            f"{parsed.edges.origin} is a collection with vertices of its own, so it is read alone"
        )
    return parsed


class PairedIds(Sequence[Hashable]):
    """The ids of a collection's vertices, each made of its graph's and its own when asked for."""

    def __init__(
        self, split: Split, ids: Sequence[Any], graphs: _core.Codes, within: _core.Codes
    ) -> None:
        self.graphs, self.within, self._graph_ids, self._ids = graphs, within, split.ids, ids
        self._name = (lambda *pair: pair) if split.has_tuples else "{}:{}".format

    def __len__(self) -> int:
        return len(self.graphs)

    def __getitem__(self, at: Any) -> Any:
        return self._name(self._graph_ids[self.graphs.at(at)], self._ids[self.within.at(at)])

    def __iter__(self) -> Iterator[Hashable]:
        graphs = map(self._graph_ids.__getitem__, self.graphs.numbers())
        return map(self._name, graphs, map(list(self._ids).__getitem__, self.within.numbers()))


def paired(
    split: Split, codes: Sequence[_core.Codes], ids: Sequence[Any]
) -> tuple[list[_core.Codes], PairedIds]:
    """The columns of both ends, and perhaps of vertices, numbered with each graph's ids apart."""
    graph_order, id_order = list(range(len(split.ids))), list(range(len(ids)))
    if (prefixes := split.prefixes) is not None:
        graph_order.sort(key=lambda at: f"{prefixes[at]}:")
        id_order.sort(key=lambda at: str(ids[at]))
    graphs = [own for own in (split.edges, split.edges, split.vertices) if own is not None]
    columns = list(zip(graphs, codes, strict=False))
    own, *pairs = _core.encode_pairs(columns, graph_order, id_order)
    return own, PairedIds(split, ids, *pairs)


def graph_of_each(split: Split, codes: Sequence[_core.Codes], ids: Sequence[Any]) -> _core.Codes:
    """The graph of each vertex, where an id is the same vertex in all graphs."""
    graph_of, columns = [0] * len(ids), [own.numbers() for own in codes]
    if split.listed is not None:
        numbers = {str(vertex): number for number, vertex in enumerate(ids)}
        columns[2] = [numbers.get(str(vertex), -1) for vertex in values(split.listed)]
    for graphs, column in zip((split.edges, split.edges, split.vertices), columns, strict=False):
        for graph, vertex in zip(graphs.numbers() if graphs else (), column, strict=False):
            if vertex >= 0:
                graph_of[vertex] = graph
    return _core.Codes(graph_of)
