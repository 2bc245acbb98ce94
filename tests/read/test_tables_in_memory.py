"""Tables and matrices in memory, whose ids are not where a file would have them."""

import flexis
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse


def size(graph):
    return graph.num_vertices, graph.num_edges


def vertex_labels(graph):
    return {label for pattern in flexis.mine(graph, 1, max_size=2) for label in pattern.labels}


def test_vertex_table_has_its_ids_in_an_integer_index():
    edges = pd.DataFrame({"source": [10, 20, 30, 40], "target": [20, 30, 40, 10]})
    columns = {"age": [31, 45, 27, 52], "type": ["buyer", "seller", "buyer", "seller"]}
    graph = flexis.read(edges, vertices=pd.DataFrame(columns, index=[10, 20, 30, 40]))
    assert size(graph) == (4, 4)
    assert vertex_labels(graph) == {"buyer", "seller"}


def test_edge_table_has_both_ends_in_its_index():
    table = pd.DataFrame(
        {
            "source": ["ann", "bo", "cy", "di", "ann"],
            "target": ["bo", "cy", "di", "ann", "cy"],
            "amount": [12, 40, 7, 19, 88],
            "count": [1, 2, 1, 3, 2],
        }
    )
    assert size(flexis.read(table.set_index(["source", "target"]))) == (4, 5)


def test_edge_table_has_its_sources_in_its_index():
    table = pd.DataFrame(
        {"source": [1, 2, 3, 4, 1], "target": [2, 3, 4, 1, 3], "amount": [12, 40, 7, 19, 88]}
    )
    assert size(flexis.read(table.set_index("source"))) == (4, 5)


def test_adjacency_frame_has_its_ids_in_its_index():
    names = ["oak", "elm", "fir"]
    frame = pd.DataFrame([[0, 1, 1], [0, 0, 1], [1, 0, 0]], index=names, columns=names)
    assert size(flexis.read(frame)) == (3, 4)


def test_nan_in_a_matrix_is_no_edge():
    matrix = np.full((4, 4), np.nan)
    matrix[0, 1], matrix[1, 2], matrix[2, 3] = 1.5, 0.5, 2.5
    assert size(flexis.read(matrix)) == (4, 3)


def test_three_by_three_fractions_are_a_matrix():
    matrix = np.array([[0, 0.5, 1.5], [0, 0, 2.5], [0.25, 0, 0]])
    assert size(flexis.read(matrix)) == (3, 4)


def test_three_by_three_whole_weights_are_a_matrix_or_refused():
    try:
        outcome = size(flexis.read(np.array([[0, 5, 7], [0, 0, 9], [4, 0, 0]])))
    except flexis.FlexisError as error:
        outcome = "ambiguous" if "matrix" in str(error) else error
    assert outcome in ((3, 4), "ambiguous")


def test_polars_ids_of_128_bits():
    ids = [2**100 + step for step in range(4)]
    table = pl.DataFrame(
        {"source": ids[:-1], "target": ids[1:]}, schema={"source": pl.Int128, "target": pl.Int128}
    )
    assert size(flexis.read(table)) == (4, 3)


def test_a_filtered_vertex_table_keeps_its_column_of_ids():
    table = pd.DataFrame({"account": [7, 8, 9], "type": ["a", "b", "a"]}, index=[0, 4, 5])
    assert flexis.read([(7, 8), (8, 9)], vertices=table).labels() == {7: "a", 8: "b", 9: "a"}


def test_the_ends_of_a_grouped_or_stacked_table():
    table = pd.DataFrame({"payer": ["a", "a", "b"], "payee": ["b", "b", "c"], "amount": [1, 2, 3]})
    summed = table.groupby(["payer", "payee"]).sum()
    for frame in (summed, summed.rename_axis([None, None]), table.set_index("payee")):
        assert sorted(flexis.read(frame).edges()) == [("a", "b", None), ("b", "c", None)]


def test_a_matrix_with_its_names_in_another_order_or_a_column():
    cells = {"elm": [1.0, np.nan], "oak": [0.0, 0.0]}
    assert flexis.read(pd.DataFrame(cells, index=["oak", "elm"])).edges() == [("oak", "elm", None)]
    table = pl.DataFrame({"name": ["elm", "oak"], "elm": [0, 1], "oak": [0, 0]})
    assert flexis.read(table).edges() == [("oak", "elm", None)]


def test_nan_in_a_sparse_matrix_is_no_edge():
    assert size(flexis.read(scipy.sparse.coo_array(([np.nan, 2], ([0, 1], [1, 2])), (4, 4)))) == (
        4,
        1,
    )


def test_two_by_two_arrays():
    assert flexis.read(np.array([[0, 0.5], [0, 0]])).edges() == [(0, 1, None)]
    with pytest.raises(flexis.FlexisError, match="list of edges or an adjacency matrix"):
        flexis.read(np.array([[0, 5], [7, 0]]))


def test_ids_past_64_bits_in_pandas():
    assert flexis.read(pd.DataFrame({"from": [2**70], "to": [1]})).edges() == [(2**70, 1, None)]
