"""Known answers: from the paper, from graph theory, and for shapes that stall miners."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations

import flexis
import pytest
from flexis._model.settings import check_slider, threshold
from oracle import METRICS


def both_ways(pairs):
    return [edge for u, v in pairs for edge in ((u, v), (v, u))]


def sizes(result):
    return list(Counter(pattern.size for pattern in result).values())


def test_the_papers_example():
    pairs = [(1, 2), (2, 3), (3, 4), (5, 6), (6, 7), (1, 5), (2, 5), (2, 6), (3, 6), (3, 7), (4, 7)]
    graph = flexis.Graph.from_edges(
        both_ways(pairs), {v: "red" if v < 5 else "blue" for v in range(1, 8)}
    )
    p1 = flexis.Pattern(["red", "blue", "red"], both_ways([(0, 1), (1, 2), (0, 2)]))
    subgraphs = flexis.find(graph, p1, disjoint=False)
    assert len(subgraphs) == 3
    six = {(1, 5, 2), (2, 5, 1), (2, 6, 3), (3, 6, 2), (3, 7, 4), (4, 7, 3)}
    assert {*subgraphs, *(found[::-1] for found in subgraphs)} == six
    assert flexis.count(graph, p1) in (1, 2)
    assert [flexis.count(graph, p1, metric=m) for m in METRICS[1:]] == [2, 3, 3]


def test_thresholds_are_exact():
    assert threshold(2, Fraction(1, 4), 3) == 1
    assert [threshold(100, Fraction(0), n) for n in (2, 3, 64)] == [50, 33, 1]
    assert threshold(3, Fraction(0), 5) == 1
    assert {threshold(57, Fraction(1), n) for n in range(2, 65)} == {57}
    # Floating point falls just short here.
    assert 350 * (1 - 1 / 7) * 0.57 + 350 / 7 < 221 == threshold(350, check_slider(0.57), 7)
    assert threshold(30, check_slider(0.7), 3) == 24


def test_levels_show_the_threshold_of_each_size():
    ring = flexis.Graph.from_edges([(v, (v + 1) % 60) for v in range(60)])
    result = flexis.mine(ring, 30, slider=0.4, max_size=4)
    assert [(x.size, x.threshold, x.frequent) for x in result.levels] == [
        (2, 21, 1),
        (3, 18, 1),
        (4, 16, 0),
    ]


def test_a_complete_graph_holds_every_connected_graph():
    graph = flexis.Graph.from_edges(combinations(range(7), 2), directed=False)
    assert sizes(flexis.mine(graph, 1)) == [1, 2, 6, 21, 112, 853]


def test_a_complete_digraph_holds_every_weakly_connected_digraph():
    assert sizes(flexis.mine(flexis.Graph.from_edges(permutations(range(5), 2)), 1)) == [
        2,
        13,
        199,
        9364,
    ]


@pytest.mark.parametrize("metric", METRICS)
def test_two_vertices_joined_to_one(metric):
    graph = flexis.Graph.from_edges([(1, 3), (2, 3)], {1: "A", 2: "A", 3: "B"}, directed=False)
    edge = flexis.Pattern("AB", [(0, 1)], directed=False)
    assert flexis.count(graph, edge, metric=metric) == 1
    assert [(p, p.support) for p in flexis.mine(graph, 1, metric=metric, max_size=2)] == [(edge, 1)]


@pytest.mark.parametrize("metric", METRICS)
def test_a_labelled_path_has_three_patterns(metric):
    graph = flexis.Graph.from_edges(
        [("x", "y", "p"), ("y", "z", "q")], {"x": "X", "y": "Y", "z": "Z"}
    )
    assert list(map(str, flexis.mine(graph, 1, metric=metric))) == [
        "(a:X)-[p]->(b:Y)",
        "(a:Y)-[q]->(b:Z)",
        "(a:X)-[p]->(b:Y)-[q]->(c:Z)",
    ]


@pytest.mark.parametrize("metric", METRICS)
def test_stars_with_twenty_leaves(metric):
    edges = [((star, 0), (star, leaf)) for star in range(10) for leaf in range(1, 21)]
    labels = {v: "leaf" if v[1] else "centre" for edge in edges for v in edge}
    result = flexis.mine(flexis.Graph.from_edges(edges, labels, directed=False), 10, metric=metric)
    assert [(p.size, p.support) for p in result] == [(size, 10) for size in range(2, 22)]


def test_a_grid_ends_by_itself():
    edges = [((x, y), (x + dx, y + 1 - dx)) for x in range(30) for y in range(30) for dx in (0, 1)]
    grid = flexis.Graph.from_edges([e for e in edges if 30 not in e[1]], directed=False)
    result = flexis.mine(grid, 80)
    assert result.complete
    assert 8 <= result[-1].size <= 11
    assert result.verify()


def test_patterns_reach_64_vertices_and_no_more():
    path = flexis.Graph.from_edges([(v, v + 1) for v in range(80)], directed=False)
    result = flexis.mine(path, 1, metric="mni")
    assert [p.size for p in result] == list(range(2, 65))
    assert (result[-1].support, result.complete) == (19, True)


@pytest.mark.parametrize("metric", METRICS)
def test_hubs_with_billions_of_occurrences(metric):
    # Three hubs share 3,000 neighbours: two hubs and five of those make 6 * 10**15 subgraphs.
    edges = [(hub, other) for hub in "xyz" for other in range(3000)]
    graph = flexis.Graph.from_edges(edges, dict.fromkeys("xyz", "hub"))
    star = flexis.Pattern(["hub", *[None] * 6], [(0, leaf) for leaf in range(1, 7)])
    book = flexis.Pattern(
        ["hub", "hub", *[None] * 5], [(h, v) for h in (0, 1) for v in range(2, 7)]
    )
    assert flexis.count(graph, star, metric=metric) == 3
    assert flexis.count(graph, book, metric=metric) == (1 if metric in METRICS[:2] else 3)
