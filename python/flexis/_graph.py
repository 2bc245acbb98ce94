"""The graph to be mined."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from . import _core
from ._labels import Label
from ._plain import counted, printable


class Graph:
    """A labelled graph. It never changes, so threads may share it.

    Make one with `flexis.read` or `Graph.from_edges`. Printing it shows what was read and what
    was assumed.
    """

    __module__ = "flexis"

    _native: _core.Graph
    #: The user's value behind each number in the native graph.
    _ids: Sequence[Hashable]
    _vertex_labels: Sequence[Label]
    _edge_labels: Sequence[Label]
    #: Where the graph came from, and what was assumed or dropped on the way.
    _origin: str
    _notes: list[str]

    def __init__(self) -> None:
        raise TypeError("make a graph with flexis.read(...) or flexis.Graph.from_edges(...)")

    @staticmethod
    def from_edges(
        edges: Iterable[Sequence[Any]],
        labels: Mapping[Any, Any] | Sequence[Any] | None = None,
        *,
        directed: bool = True,
    ) -> Graph:
        """The graph of `(u, v)` or `(u, v, label)` edges, which may be a numpy array.

        `labels` maps each vertex id to its label; a vertex that it leaves out has none.
        """
        from ._read.edges import from_edges

        return from_edges(edges, labels, directed)

    @property
    def num_vertices(self) -> int:
        """The number of vertices."""
        return self._native.num_vertices

    @property
    def num_edges(self) -> int:
        """The number of edges, without loops and repeats."""
        return self._native.num_edges

    @property
    def directed(self) -> bool:
        """Whether edges have a direction."""
        return self._native.directed

    def __repr__(self) -> str:
        return f"<flexis.Graph: {self._headline()}>"

    def __str__(self) -> str:
        vertex_counts, edge_counts = self._native.label_counts()
        lines = [
            f"{self._origin}: {self._headline()}",
            _label_line("vertex", self._vertex_labels, vertex_counts),
            _label_line("edge", self._edge_labels, edge_counts),
            *self._notes,
        ]
        return "\n  ".join(map(printable, lines))

    def __reduce__(self) -> tuple[Any, ...]:
        names = (list(self._ids), list(self._vertex_labels), list(self._edge_labels))
        return _unpickle, (self._native.to_bytes(), *names, self._origin, self._notes)

    def _headline(self) -> str:
        kind = "directed" if self.directed else "undirected"
        vertices = counted(self.num_vertices, "vertex", "vertices")
        return f"{vertices}, {counted(self.num_edges, kind + ' edge')}"

    @cached_property
    def _vertex_label_numbers(self) -> dict[Label, int]:
        return {label: number for number, label in enumerate(self._vertex_labels)}

    @cached_property
    def _edge_label_numbers(self) -> dict[Label, int]:
        return {label: number for number, label in enumerate(self._edge_labels)}

    @cached_property
    def _fingerprint(self) -> str:
        """The same for two graphs only if mining them gives the same patterns and supports."""
        import hashlib

        digest = hashlib.sha256(self._native.to_bytes())
        digest.update(json.dumps([list(self._vertex_labels), list(self._edge_labels)]).encode())
        return digest.hexdigest()


def new_graph(
    native: _core.Graph,
    ids: Sequence[Hashable],
    vertex_labels: Sequence[Label],
    edge_labels: Sequence[Label],
    origin: str,
    notes: list[str],
) -> Graph:
    """Wraps a native graph with the names behind its numbers."""
    graph = object.__new__(Graph)
    graph._native, graph._ids = native, ids
    graph._vertex_labels, graph._edge_labels = vertex_labels, edge_labels
    graph._origin, graph._notes = origin, notes
    return graph


def _unpickle(native: bytes, *rest: Any) -> Graph:
    return new_graph(_core.Graph.from_bytes(native), *rest)


def _label_line(kind: str, labels: Sequence[Label], counts: list[int]) -> str:
    used = {label: count for label, count in zip(labels, counts, strict=False) if count}
    missing = used.pop(None, 0)
    if not used:
        return f"No {kind} labels."
    commonest = sorted(used, key=lambda label: -used[label])[:6]
    shown = ", ".join(f"{label} ({used[label]:,})" for label in commonest)
    line = f"{counted(len(used), kind + ' label')}: {shown}{' and more' if len(used) > 6 else ''}"
    return f"{line}; {missing:,} with no label." if missing else f"{line}."
