"""Shuffled graphs keep what they should, and are otherwise uniform."""

from collections import Counter, defaultdict
from itertools import permutations, product

import flexis
import pytest
from oracle import contents, random_edges
from scipy.stats import chisquare


def link_types(edges, labels, directed):
    """How many links of each type each vertex has, as that vertex sees them."""
    links = defaultdict(set)
    for u, v, label in edges:
        assert u != v
        links[u, v].add((label, True))
        links[v, u].add((label, not directed))
    return Counter((u, labels[v], frozenset(strands)) for (u, v), strands in links.items())


@pytest.mark.parametrize("seed", range(12))
def test_a_shuffle_keeps_each_vertex_its_links_of_each_type(seed):
    edges, labels = random_edges(seed, 60, 500, 1 + seed % 3, 1 + seed % 4 // 2)
    graph = flexis.Graph.from_edges(edges, labels, directed=seed % 2)
    shuffled = graph.shuffled(seed)
    assert (shuffled.labels(), shuffled.directed) == (labels, graph.directed)
    assert link_types(shuffled.edges(), labels, seed % 2) == link_types(
        graph.edges(), labels, seed % 2
    )
    assert len(contents(shuffled)[1] & contents(graph)[1]) < 0.6 * graph.num_edges
    again = flexis.Graph.from_edges(edges[::-1], labels, directed=seed % 2)
    assert again.shuffled(seed).edges() == shuffled.edges() != graph.shuffled(seed + 1).edges()


@pytest.mark.parametrize(
    ("edges", "directed"),
    [
        ("01 12 20", True),
        ("01 23", False),
        ("01 12 23 34 40 02", True),
        ("01 12 23 30 04 45", False),
        ("01 10 23 32 04 42 15", True),
    ],
)
def test_each_shuffle_of_a_tiny_graph_comes_about_equally_often(edges, directed):
    edges = [(int(u), int(v), None) for u, v in edges.split()]
    graph = flexis.Graph.from_edges(edges, directed=directed)
    labels = graph.labels()
    wanted, possible = link_types(edges, labels, directed), set()
    ends = [end for edge in edges for end in edge[:2]]
    # Undirected edges may turn round; every graph with these degrees pairs up their ends somehow.
    for turns in product((0, 1), repeat=len(edges)) if not directed else [[0] * len(edges)]:
        sources, targets = (
            [ends[2 * at + (t ^ side)] for at, t in enumerate(turns)] for side in (0, 1)
        )
        for order in set(permutations(targets)):
            pairs = zip(sources, order, strict=True)
            other = {(*(pair if directed else sorted(pair)), None) for pair in pairs}
            if all(u != v for u, v, _ in other) and link_types(other, labels, directed) == wanted:
                possible.add(frozenset(other))
    seen = Counter(frozenset(contents(graph.shuffled(s))[1]) for s in range(40 * len(possible)))
    assert (seen.keys(), len(possible) > 1) == (possible, True)
    assert chisquare(list(seen.values())).pvalue > 0.001


def test_permuted_labels_keep_all_edges_and_are_uniform():
    graph = flexis.Graph.from_edges([(0, 1, "x"), (1, 2, "y")], list("abc"))
    shuffles = [graph.shuffled(seed, null="labels") for seed in range(300)]
    assert all(sorted(other.edges()) == sorted(graph.edges()) for other in shuffles)
    seen = Counter("".join(other.labels().values()) for other in shuffles)
    assert (len(seen), chisquare(list(seen.values())).pvalue > 0.001) == (6, True)


def test_a_census_can_be_held_against_permuted_labels():
    edges = [(v, v + 1) for v in range(0, 40, 2)]
    graph = flexis.Graph.from_edges(edges, ["a"] * 20 + ["b"] * 20, directed=False)
    for pattern in flexis.census(graph, 2, null="labels", randoms=400):
        assert pattern.expected == pytest.approx(20 * 20 / 40 * 19 / 39, abs=0.3)
        assert pattern.p < 0.01
