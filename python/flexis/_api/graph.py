"""The graph to be mined."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from .. import _core
from .._model.errors import check_pickle
from .._model.graph import NamedGraph
from .._model.labels import Label
from .._model.settings import check_null, check_seed


class Graph:
    """A labelled graph. It never changes, so threads may share it.

    Make one with `flexis.read` or `Graph.from_edges`. Printing it shows what was read and what
    was assumed.
    """

    __module__ = "flexis"

    _named: NamedGraph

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
        from .._read.memory.edges import from_edges

        return new_graph(from_edges(edges, labels, directed))

    @staticmethod
    def from_graphs(graphs: Iterable[Any], classes: Any = None) -> Graph:
        """The collection of NetworkX, rustworkx or igraph graphs, or of RDKit molecules or SMILES.

        Each graph's id is its position. `classes` has one class for each.
        """
        from .._read.graphs import from_graphs

        return new_graph(from_graphs(graphs, classes))

    @property
    def num_graphs(self) -> int:
        """The number of graphs in a collection; 1 for an ordinary graph."""
        return len(self._named.graph_ids) or 1

    @property
    def num_vertices(self) -> int:
        """The number of vertices."""
        return self._named.native.num_vertices

    @property
    def num_edges(self) -> int:
        """The number of edges, without loops and repeats."""
        return self._named.native.num_edges

    @property
    def directed(self) -> bool:
        """Whether edges have a direction."""
        return self._named.native.directed

    def edges(self) -> list[tuple[Hashable, Hashable, Label]]:
        """Each edge once, as `(from, to, label)` in your ids. A missing label is None."""
        return self._named.edges()

    def labels(self) -> dict[Hashable, Label]:
        """The label of every vertex, by its id. A missing label is None."""
        return self._named.labels()

    def shuffled(self, seed: int = 0, *, null: str = "degrees") -> Graph:
        """A random graph in which each vertex keeps its label and its number of links of each type.

        A link is all the edges between two vertices. Under `null="labels"` all edges stay, and the
        vertex labels are permuted. In a collection, each graph is shuffled by itself.
        """
        native = self._named.native.shuffled(check_null(null), check_seed(seed))
        note = f"{'Labels permuted' if null == 'labels' else 'Shuffled'} with seed {seed}."
        return new_graph(self._named.but(native=native, notes=[*self._named.notes, note]))

    def __repr__(self) -> str:
        return f"<flexis.Graph: {self._named.headline()}>"

    def __str__(self) -> str:
        return str(self._named)

    def __getstate__(self) -> tuple[Any, ...]:
        own = self._named
        names = (list(own.ids), list(own.vertex_labels), list(own.edge_labels))
        state = (own.native.to_bytes(True), *names, own.origin, own.notes)
        return (2, *state, list(own.graph_ids), own.classes) if own.graph_ids else (1, *state)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        native, *rest = check_pickle(state, 2)
        self._named = NamedGraph(_core.Graph.from_bytes(native), *rest)


def new_graph(named: NamedGraph) -> Graph:
    """The public face of a graph."""
    graph = object.__new__(Graph)
    graph._named = named
    return graph
