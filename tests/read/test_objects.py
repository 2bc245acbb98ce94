"""Graphs that are already in memory, and Parquet."""

import flexis
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import rustworkx as rx
import scipy.sparse
from oracle import contents

pytestmark = pytest.mark.filterwarnings("error")

LABELS = {0: "A", 1: "B", 2: "A", 3: None}
EDGES = [(0, 1, "p"), (1, 2, "p"), (1, 2, "q"), (2, 3, None)]
COLUMNS = {
    "weight": [0.5, 1.5, 1.5, 2.0],
    **dict(zip(("source", "target", "kind"), map(list, zip(*EDGES, strict=True)), strict=True)),
}
TABLE = {"id": list(LABELS), "name": list("wxyz"), "group": list(LABELS.values())}


def test_networkx():
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((v, {"club": label} if label else {}) for v, label in LABELS.items())
    graph.add_edges_from((u, v, {"type": x, "weight": 2}) for u, v, x in EDGES)
    assert contents(flexis.read(graph)) == (LABELS, set(EDGES))
    assert set(contents(flexis.read(nx.karate_club_graph()))[0].values()) == {"Mr. Hi", "Officer"}
    assert flexis.find(nx.grid_2d_graph(1, 2), "(a)--(b)") == [((0, 0), (0, 1))]


def test_rustworkx_and_igraph():
    first = rx.PyDiGraph()
    first.add_nodes_from(list(LABELS.values()))
    first.add_edges_from(EDGES)
    second = igraph.Graph([edge[:2] for edge in EDGES], directed=True)
    second.vs["type"], second.es["type"] = list(LABELS.values()), COLUMNS["kind"]
    assert contents(flexis.read(first)) == contents(flexis.read(second)) == (LABELS, set(EDGES))
    assert not flexis.read(rx.generators.path_graph(3)).directed


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_tables(frame):
    assert contents(flexis.read(frame(COLUMNS), vertices=frame(TABLE))) == (LABELS, set(EDGES))
    assert contents(flexis.read(frame(COLUMNS), vertices=LABELS)) == (LABELS, set(EDGES))
    with pytest.raises(flexis.FlexisError, match="row 2: the target is missing"):
        flexis.read(frame({"from": [1, 2], "to": [2, None]}))


def test_parquet(tmp_path):
    pq.write_table(pa.table(COLUMNS), tmp_path / "edges")
    pq.write_table(pa.table(TABLE), tmp_path / "vertices")
    assert contents(flexis.read(tmp_path / "edges", vertices=tmp_path / "vertices")) == (
        LABELS,
        set(EDGES),
    )
    (tmp_path / "cut").write_bytes((tmp_path / "edges").read_bytes()[:-20])
    with pytest.raises(flexis.FlexisError, match="not a whole Parquet file"):
        flexis.read(tmp_path / "cut")


def test_matrices():
    dense = np.zeros((5, 5))
    dense[0, 1], dense[3, 1] = 0.5, 2
    for matrix in (dense, scipy.sparse.csr_array(dense), scipy.sparse.coo_matrix(dense)):
        assert contents(flexis.read(matrix)) == (
            dict.fromkeys(range(5)),
            {(0, 1, None), (3, 1, None)},
        )
    with pytest.raises(flexis.FlexisError, match="list of edges or an adjacency matrix"):
        flexis.read(np.eye(3))
    with pytest.raises(flexis.FlexisError, match="square"):
        flexis.read(np.ones((4, 5)))


@pytest.mark.parametrize("dtype", ["int8", "uint64", ">i4", "float64", "object"])
def test_arrays_of_edges(dtype):
    array = np.array([[0, 1, 5], [2, 1, 6]], dtype=dtype)
    for labels in (["A", "B", "A"], np.array(list("ABA")), {np.int64(0): "A", 1: "B", 2: "A"}):
        expected = ({0: "A", 1: "B", 2: "A"}, {(0, 1, 5), (2, 1, 6)})
        assert contents(flexis.Graph.from_edges(array, labels)) == expected
    assert contents(flexis.read(array[::-1, :2]))[1] == {(0, 1, None), (2, 1, None)}


def test_ids_of_any_kind_come_back_as_they_were():
    edges = [(1, "1"), ((2, "x"), 2**70), (frozenset({3}), 4.5)]
    assert set(flexis.mine(flexis.Graph.from_edges(iter(edges)), 3)[0].occurrences()) == set(edges)


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([(1, 2), (3,)], r"row 2: expected \(u, v\)"),
        (["ab"], r"row 1: expected \(u, v\)"),
        ([(1, None)], "row 1: the target is missing"),
        ([(1, 2, 0.5)], "a label is text or an integer"),
        ([([1], 2)], "must be hashable"),
        (np.ones((2, 4)), "2 or 3 columns"),
        (7, "not a int"),
    ],
)
def test_bad_edges(edges, message):
    with pytest.raises(flexis.FlexisError, match=message):
        flexis.Graph.from_edges(edges)


def test_labels_for_other_ids_are_refused():
    with pytest.raises(flexis.FlexisError, match="ids such as '1', but the edges have 1"):
        flexis.Graph.from_edges([(1, 2)], {"1": "A", "2": "B"})


def test_a_frame_is_judged_by_its_values_too():
    frame = pd.DataFrame(
        {"Tag": pd.date_range("2024", periods=2), "Von": ["a", "b"], "Nach": ["b", "c"]}
    )
    assert contents(flexis.read(frame))[1] == {("a", "b", None), ("b", "c", None)}
    families = nx.florentine_families_graph()
    assert contents(flexis.read(nx.to_pandas_adjacency(families), directed=False)) == contents(
        flexis.read(families)
    )
