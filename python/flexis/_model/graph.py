"""A graph with the user's names for its numbers."""

from __future__ import annotations

import os
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

from .. import _core
from .columns import Columns, Figures
from .labels import Code, Label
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

    @property
    def directed(self) -> bool:
        return self.native.directed

    def __str__(self) -> str:
        vertex_counts, edge_counts = self.native.label_counts()
        lines = [
            f"{self.origin}: {self.headline()}",
            _label_line("vertex", self.vertex_labels, vertex_counts),
            _label_line("edge", self.edge_labels, edge_counts),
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

    def headline(self) -> str:
        kind = "directed" if self.directed else "undirected"
        vertices = counted(self.native.num_vertices, "vertex", "vertices")
        return f"{vertices}, {counted(self.native.num_edges, kind + ' edge')}"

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

    @cached_property
    def fingerprint(self) -> str:
        """The same for two graphs only if mining them gives the same patterns and supports."""
        import hashlib
        import json

        digest = hashlib.sha256(self.native.to_bytes())
        digest.update(json.dumps([list(self.vertex_labels), list(self.edge_labels)]).encode())
        return digest.hexdigest()


def _label_line(kind: str, labels: Sequence[Label], counts: list[int]) -> str:
    used = {label: count for label, count in zip(labels, counts, strict=False) if count}
    missing = used.pop(None, 0)
    if not used:
        return f"No {kind} labels."
    commonest = sorted(used, key=lambda label: -used[label])[:6]
    shown = ", ".join(f"{label} ({used[label]:,})" for label in commonest)
    line = f"{counted(len(used), kind + ' label')}: {shown}{' and more' if len(used) > 6 else ''}"
    return f"{line}; {missing:,} with no label." if missing else f"{line}."
