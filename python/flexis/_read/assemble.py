"""From tables to a graph."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any
from warnings import warn

from .. import _core
from .._model.errors import FlexisError, option
from .._model.graph import NamedGraph
from .._model.plain import counted
from .bins import cut_into_bins
from .classes import classes_of
from .collection import PairedIds, graph_of_each, paired
from .damage import look_alikes, report_odd_ids
from .guess.labels import choose, prefix_labels
from .options import Options, is_named
from .tables import Labels, Parsed, Table, encode


class ReadWarning(UserWarning):
    """An assumption about a file that its user should check."""


def assemble(parsed: Parsed, options: Options) -> NamedGraph:
    """Picks the labels, numbers the ids and builds the graph."""
    edges, vertices = parsed.edges, parsed.vertices
    if vertices is None and is_named(options.vertex_label):
        raise FlexisError(f"{edges.origin} has no vertex attributes: give {option('vertices')} too")
    cut_into_bins(edges, options.edge_label, options.edge_bins, "edge")
    cut_into_bins(vertices, options.vertex_label, options.vertex_bins, "vertex")
    edge_labels = choose(edges, options.edge_label, "edge", parsed)
    vertex_labels = choose(vertices, options.vertex_label, "vertex", parsed) if vertices else None
    codes, ids = encode([*edges.ids, *(vertices.ids if vertices else ())])
    _check_ids(parsed, codes, ids)
    split, own_ids = parsed.split, ids
    if split and split.are_apart and split.vertices is not None and vertices:
        codes, ids = paired(split, codes, ids)
    if vertices and parsed.allows_strays:
        vertex_labels = _admit_strays(codes, ids, vertex_labels, parsed)
    elif (
        not vertices
        and options.vertex_label is None
        and (vertex_labels := prefix_labels(ids, parsed))
    ):
        codes.append(_core.Codes(range(len(ids))))
    alike = [
        look_alikes("vertex labels", vertex_labels.values if vertex_labels else ()),
        look_alikes("edge labels", edge_labels.values if edge_labels else ()),
        look_alikes("ids", own_ids),
    ]
    parsed.warnings += filter(None, alike)
    report_odd_ids(own_ids, parsed)
    directed, how = _direction(parsed.directed, options.directed)

    def build(
        labels: _core.Codes | None, graphs: _core.Codes | None
    ) -> tuple[_core.Graph, int, int]:
        try:
            return _core.Graph.build(
                directed,
                len(ids),
                (codes[0], codes[1], edge_labels.codes if edge_labels else None),
                (codes[2], labels) if codes[2:] else None,
                None if graphs is None or split is None else (len(split.ids), graphs),
            )
        except _core.ScanError as error:
            row, kind = error.args
            if vertices and vertex_labels and kind == "relabelled":
                raise _relabelled(vertices, row, codes[2], ids, vertex_labels) from None
            raise _undeclared(parsed, row, codes, ids, alike[2]) from None

    labels, graphs = vertex_labels.codes if vertex_labels else None, None
    if split and split.are_apart and not isinstance(ids, PairedIds):
        # The vertex table, if there is one, gives each id the same label in all graphs.
        by_id = build(labels, None)[0].labels() if codes[2:] else None
        codes, ids = paired(split, codes[:2], ids)
        if by_id is not None:
            codes.append(_core.Codes(range(len(ids))))
            labels = _core.Codes([by_id[own] for own in ids.within.numbers()])
    if split:
        graphs = ids.graphs if isinstance(ids, PairedIds) else graph_of_each(split, codes, ids)
    native, loops, repeats = build(labels, graphs)
    if split and not native.is_collection:
        split = None
        parsed.notes.append("An edge joins two of its graphs, so they are read as one.")
    elif isinstance(ids, PairedIds) and len(ids):
        parsed.notes.append(f"An id names the graph and the vertex, as in {ids[0]!r}.")
    classes = classes_of(split, options, edges.origin)
    notes = [f"Format: {parsed.format}.", how, *parsed.notes, *parsed.warnings]
    if loops or repeats:
        notes.append(
            f"Dropped {counted(loops, 'self-loop')} and {counted(repeats, 'repeated edge')}."
        )
    for warning in parsed.warnings:
        warn(f"{edges.origin}: {warning}", ReadWarning, stacklevel=4)
    label_names = (labels.values if labels else [None] for labels in (vertex_labels, edge_labels))
    named = NamedGraph(native, ids, next(label_names), next(label_names), edges.origin, notes)
    return named.but(graph_ids=split.ids, classes=classes) if split else named


def _undeclared(
    parsed: Parsed, row: int, codes: list[_core.Codes], ids: Sequence[Any], hint: str | None
) -> FlexisError:
    edges, vertices = parsed.edges, parsed.vertices
    stray = next(v for end in codes[:2] if codes[2].find(v := end.at(row)) is None)
    table = vertices.origin if vertices and vertices.origin != edges.origin else "the vertex list"
    cause = f"the vertex {ids[stray]!r} is missing from {table}"
    return edges.fault(row, ". ".join(filter(None, [cause, hint])))


def _admit_strays(
    codes: list[_core.Codes], ids: Sequence[Any], labels: Labels | None, parsed: Parsed
) -> Labels | None:
    """Adds the vertices that only edges name, without a label. A table must fit some edge."""
    listed = codes[2].numbers()
    strays = sorted(set(range(len(ids))).difference(listed))
    some = listed[:: len(listed) // 50 + 1]
    fits = any(end.find(v) is not None for v in some for end in codes[:2])
    is_own = parsed.vertices is not None and parsed.vertices.origin == parsed.edges.origin
    if not strays or not (fits or is_own):
        return labels
    table = parsed.vertices.origin if parsed.vertices and not is_own else "the vertex list"
    parsed.warnings.append(
        f"Missing from {table}, and so without a label: "
        f"{counted(len(strays), 'vertex', 'vertices')}, such as {ids[strays[0]]!r}."
    )
    codes[2] = _core.Codes(listed + strays)
    if labels is None:
        return None
    distinct = list(labels.values)
    return Labels.of(
        labels.name, [distinct[code] for code in labels.codes.numbers()] + [None] * len(strays)
    )


def _direction(stated: bool | None, asked: bool | None) -> tuple[bool, str]:
    if asked is not None:
        return bool(asked), f"{'Directed' if asked else 'Undirected'}, as asked."
    if stated is not None:
        return stated, f"{'Directed' if stated else 'Undirected'}, as the input says."
    return (
        True,
        "Assumed directed: the input does not say. If not, use directed=False (--undirected).",
    )


def _check_ids(parsed: Parsed, codes: list[_core.Codes], ids: Sequence[Any]) -> None:
    for what, found, most in (
        ("vertices", len(ids), _core.MAX_VERTICES),
        ("edges", len(codes[0]), _core.MAX_EDGES),
    ):
        if found > most:
            raise FlexisError(f"{parsed.edges.origin} has more than {most:,} {what}")
    if len(ids) and ids[0] is None:
        row, at = min((row, at) for at, end in enumerate(codes) if (row := end.find(0)) is not None)
        table = parsed.vertices if at == 2 and parsed.vertices else parsed.edges
        raise table.fault(row, f"the {('source', 'target', 'vertex id')[at]} is missing")


def _relabelled(
    vertices: Table, row: int, codes: _core.Codes, ids: Sequence[Any], labels: Labels
) -> FlexisError:
    vertex = codes.at(row)
    first = codes.find(vertex) or 0
    then, now = (labels.values[labels.codes.at(at)] for at in (first, row))
    where = f"row {first + 1}" if vertices.lines is None else f"line {vertices.lines[first]}"
    where = str(vertices.fault(first, "")).rstrip(": ") if vertices.parts else where
    return vertices.fault(
        row, f"the vertex {ids[vertex]!r} is labelled {now!r}, but {then!r} on {where}"
    )
