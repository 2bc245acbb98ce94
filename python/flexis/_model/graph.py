"""A graph with the user's names for its numbers."""

from __future__ import annotations

import os
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

from .. import _core
from .columns import Columns, Figures
from .errors import FlexisError, option
from .labels import Code, Label, order
from .plain import counted, printable
from .record import Record
from .shapes import Occurrence, Shape


class NamedGraph(Record):
    """The native graph, and the value behind each of its numbers."""

    native: _core.Graph
    ids: Sequence[Hashable]
    vertex_labels: Sequence[Label]
    edge_labels: Sequence[Label]
    #: Where the graph came from, and what was assumed or dropped on the way.
    origin: str
    notes: list[str]
    #: In a collection: the id of each graph, and perhaps its class, which may be None.
    graph_ids: Sequence[Hashable] = ()
    classes: Sequence[Label] | None = None

    @property
    def directed(self) -> bool:
        return self.native.directed

    def __str__(self) -> str:
        vertex_counts, edge_counts = self.native.label_counts()
        lines = [
            f"{self.origin}: {self.headline()}",
            _label_line("vertex label", self.vertex_labels, vertex_counts),
            _label_line("edge label", self.edge_labels, edge_counts),
            *([_label_line("class", *self._class_counts())] if self.classes else ()),
            *self.notes,
        ]
        return "\n  ".join(map(printable, lines))

    def about(self) -> dict[str, Any]:
        """What a result remembers of its graph."""
        return {
            "name": os.path.basename(self.origin),
            "directed": self.directed,
            "vertices": self.native.num_vertices,
            "edges": self.native.num_edges,
        }

    def edges(self) -> list[tuple[Hashable, Hashable, Label]]:
        """Each edge, in the user's ids and labels."""
        ids, labels = list(self.ids), list(self.edge_labels)
        numbers = iter(self.native.edges().tolist())
        return [(ids[u], ids[v], labels[x]) for u, v, x in zip(*[numbers] * 3, strict=True)]

    def labels(self) -> dict[Hashable, Label]:
        """The label of each id."""
        labels = map(list(self.vertex_labels).__getitem__, self.native.labels())
        return dict(zip(self.ids, labels, strict=True))

    def code(self, shape: Shape) -> Code | None:
        """The pattern in the graph's numbers; None if the graph lacks one of its labels."""
        try:
            return shape.code(*self._numbers_with_wildcard)
        except KeyError:
            return None

    def shape(self, code: Code, support: float | None, is_lower_bound: bool) -> Shape:
        """The pattern in the user's labels."""
        wild, of_vertex, of_edge = _core.ANY, self.vertex_labels, self.edge_labels
        labels = tuple([... if label == wild else of_vertex[label] for label in code[0]])
        edges = tuple([(u, v, ... if x == wild else of_edge[x]) for u, v, x in code[1]])
        return Shape(labels, edges, self.directed, support, is_lower_bound)

    def columns(self, table: _core.Table, classes: Sequence[Figures]) -> Columns:
        """The patterns of `table` in the user's labels."""
        return Columns(table, self.vertex_labels, self.edge_labels, self.directed, classes)

    def occurrences(self, flat: list[int], size: int) -> list[Occurrence]:
        """Occurrences in the user's ids, from their vertices end to end."""
        return list(zip(*[map(self.ids.__getitem__, flat)] * size, strict=True))

    def number_of(self, vertex: Any) -> int | None:
        """The place of an id among `ids`, or else of its twin: 7 for "7", or "7" for 7."""
        is_integer = isinstance(vertex, str) and re.fullmatch(r"-?[0-9]{1,18}", vertex)
        spellings = (vertex, int(vertex) if is_integer else str(vertex))
        # Most ids are sorted, which spares a table of all.
        one: Any
        for one in spellings if isinstance(self.ids, _core.Names) else ():
            at = bisect_left(self.ids, order(one), key=order)
            if at < len(self.ids) and self.ids[at] == one:
                return at
        if isinstance(self.ids, _core.Names) or not isinstance(vertex, Hashable):
            return None
        return next((self._numbers[one] for one in spellings if one in self._numbers), None)

    @cached_property
    def _numbers(self) -> dict[Hashable, int]:
        return {vertex: number for number, vertex in enumerate(self.ids)}

    def headline(self) -> str:
        kind = "directed" if self.directed else "undirected"
        vertices = counted(self.native.num_vertices, "vertex", "vertices")
        graphs = f"{counted(len(self.graph_ids), 'graph')}, " * self.native.is_collection
        return f"{graphs}{vertices}, {counted(self.native.num_edges, kind + ' edge')}"

    def need_collection(self, purpose: str) -> None:
        """Fails unless it is a collection."""
        if not self.native.is_collection:
            raise FlexisError(
                f"{purpose} needs a collection of graphs, and {self.origin} is one graph: name the "
                f"column of graphs with {option('graph_id')}, or use flexis.Graph.from_graphs"
            )

    def members(self) -> list[list[Hashable]]:
        """The ids of the vertices in each graph of a collection."""
        members: list[list[Hashable]] = [[] for _ in self.graph_ids]
        for vertex, number in zip(self.ids, self.native.graph_numbers() or (), strict=True):
            members[number].append(vertex)
        return members

    def _class_counts(self) -> tuple[list[Label], list[int]]:
        counts = Counter(self.classes)
        return list(counts), list(counts.values())

    @cached_property
    def vertex_label_numbers(self) -> dict[Label, int]:
        return {label: number for number, label in enumerate(self.vertex_labels)}

    @cached_property
    def edge_label_numbers(self) -> dict[Label, int]:
        return {label: number for number, label in enumerate(self.edge_labels)}

    @cached_property
    def _numbers_with_wildcard(self) -> tuple[dict[Label, int], dict[Label, int]]:
        wildcard: dict[Label, int] = {...: _core.ANY}
        return self.vertex_label_numbers | wildcard, self.edge_label_numbers | wildcard

    def fingerprint(self, with_graphs: bool) -> str:
        """The same for two graphs only if mining them gives the same patterns and supports."""
        import hashlib
        import json

        digest = hashlib.sha256(self.native.to_bytes(with_graphs))
        digest.update(json.dumps([list(self.vertex_labels), list(self.edge_labels)]).encode())
        return digest.hexdigest()


def _label_line(kind: str, labels: Sequence[Label], counts: list[int]) -> str:
    used = {label: count for label, count in zip(labels, counts, strict=False) if count}
    plural = kind + ("es" if kind == "class" else "s")
    missing = used.pop(None, 0)
    if not used:
        return f"No {plural}."
    commonest = sorted(used, key=lambda label: -used[label])[:6]
    shown = ", ".join(f"{label} ({used[label]:,})" for label in commonest)
    line = f"{counted(len(used), kind, plural)}: {shown}{' and more' if len(used) > 6 else ''}"
    return f"{line}; {missing:,} with no {kind.split()[-1]}." if missing else f"{line}."
