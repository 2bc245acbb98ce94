"""How tables are read with no option, over many layouts and sizes."""

import random

import flexis
import pytest
import scoreboard
from reading import read_noting_warnings


@pytest.mark.parametrize(
    ("every", "sizes"),
    [
        (1, scoreboard.SIZES[:-1]),
        (5, scoreboard.SIZES[-1:]),
        pytest.param(1, scoreboard.SIZES[-1:], marks=pytest.mark.slow),
    ],
)
def test_the_scoreboard(every, sizes):
    scores = scoreboard.score(0, scoreboard.LAYOUTS[::every], sizes)
    totals = scoreboard.totals(scores)
    assert {one: own for one, own in scores.items() if not all("right" in x for x in own)} == {}
    assert totals["right, with a warning"] <= 0.4 * totals.total()


@pytest.mark.parametrize("layout", scoreboard.AMBIGUOUS)
def test_a_layout_that_may_be_misread_has_a_warning(tmp_path, layout):
    for rows in scoreboard.SIZES[:2]:
        assert scoreboard.outcome(tmp_path / "t.txt", layout, rows, seed=0).endswith("a warning")


@pytest.mark.parametrize("header", ["", "who,verb,whom\n"])
def test_ends_are_compared_over_all_rows(write, header):
    """The first rows of a large table have no value at both ends."""
    order = random.Random(0).sample(range(30_000), 30_000)
    rows = "".join(
        f"v{u},r{u % 7000},v{order[(at + 15_000) % 30_000]}\n" for at, u in enumerate(order)
    )
    graph, said = read_noting_warnings(write("g.csv", header + rows))
    assert (graph.num_vertices, graph.num_edges, said) == (30_000, 30_000, "")


def test_stated_edges_get_no_labels_from_their_ids():
    ids = [f"{'user' if n % 2 else 'shop'}:{n}" for n in range(30)]
    graph = flexis.Graph.from_edges([(ids[n], ids[(n + 1) % 30]) for n in range(30)])
    assert flexis.count(graph, "(a)-->(b)") == 15
    assert set(graph.labels().values()) == {None}


def test_citations_under_two_names(write, real):
    rows = "".join(f"{u},{v}\n" for u, v, _ in real("cora").edges())
    with pytest.warns(UserWarning, match="same vertex in 'paper_id' and 'cited_id'"):
        graph = flexis.read(write("g.csv", "paper_id,cited_id\n" + rows))
    assert (graph.num_vertices, graph.num_edges) == (2708, 5429)
