"""Counts for each vertex, and questions about one vertex, against brute force."""

import math
import pickle
import random
from collections import Counter
from itertools import combinations, permutations

import flexis
import networkx
import pytest
from oracle import small, spans
from test_counting import matches, some_patterns

seeds = pytest.mark.parametrize("seed", range(18))
TRIANGLE = "(a)--(b)--(c)--(a)"


def column(case, pattern, place, induced):
    """For each vertex, the subgraphs that have a match with it in `place`."""
    found = {(images[place], edges) for images, edges in matches(case, pattern, induced)}
    return Counter(vertex for vertex, _ in found)


def assert_by_definition(case, table, induced):
    for (pattern, place), values in zip(table.columns, table.values.T, strict=True):
        counts = Counter(dict(zip(table.rows, values.tolist(), strict=True)))
        assert counts == column(case, pattern, place, induced), (str(pattern), place)


@seeds
@pytest.mark.parametrize("induced", [False, True])
def test_given_patterns_with_wildcards(seed, induced):
    case = small(seed)
    patterns = [p for p in some_patterns(case, seed) if p.size < 5]
    table = flexis.features(case.graph, patterns, induced=induced)
    assert {pattern for pattern, _ in table.columns} == set(patterns)
    assert_by_definition(case, table, induced)


@seeds
@pytest.mark.parametrize("induced", [False, True])
def test_all_patterns_up_to_a_size(seed, induced):
    case, size = small(seed), 4 if induced else 3
    table = flexis.features(case.graph, size=size, induced=induced)
    assert_by_definition(case, table, induced)
    sums = Counter()
    for (pattern, _), values in zip(table.columns, table.values.T, strict=True):
        sums[pattern] += int(values.sum())
    every = [p for n in range(2, size + 1) for p in flexis.census(case.graph, n, induced=induced)]
    assert +sums == {p: p.support * p.size for p in every}


@pytest.mark.parametrize("seed", range(4))
def test_graphlet_degrees_and_their_census_by_formulas(seed):
    edges = random.Random(seed).sample(list(combinations(range(10), 2)), 14 + 7 * seed)
    graph = flexis.Graph.from_edges(edges, directed=False)
    table = flexis.features(graph, size=5)
    slots = {}
    for at, (pattern, place) in enumerate(table.columns):
        for order in permutations(range(pattern.size)):
            key = frozenset(tuple(sorted((order[u], order[v]))) for u, v, _ in pattern.edges)
            slots.setdefault(key, {})[order[place]] = at
    expected = {vertex: [0] * 73 for vertex in table.rows}
    for vertices in (c for n in range(2, 6) for c in combinations(sorted(table.rows), n)):
        inner = [(*map(vertices.index, e), None) for e in edges if set(e) <= set(vertices)]
        if spans(range(len(vertices)), inner):
            for place, at in slots[frozenset(edge[:2] for edge in inner)].items():
                expected[vertices[place]][at] += 1
    assert table.values.tolist() == list(expected.values())
    assert flexis.features(graph, size=4).values.tolist() == table.values[:, :15].tolist()
    totals = Counter()
    for (pattern, _), values in zip(table.columns, table.values.T, strict=True):
        totals[pattern] += int(values.sum())
    assert +totals == {p: p.support * n for n in range(2, 6) for p in flexis.census(graph, n)}


def test_the_first_orbits_have_their_usual_numbers():
    columns = flexis.features(networkx.path_graph(3), size=4).columns
    described = [(len(p.edges), sum(at in edge[:2] for edge in p.edges)) for p, at in columns]
    assert described[:9] == [(1, 1), (2, 1), (2, 2), (3, 2), (3, 1), (3, 2), (3, 1), (3, 3), (4, 2)]
    assert described[9:] == [(4, 1), (4, 2), (4, 3), (5, 2), (5, 3), (6, 3)]


def test_a_count_too_large_for_the_table_is_an_error():
    star = flexis.Graph.from_edges([(0, n) for n in range(1, 130_000)], directed=False)
    for wanted in ({"size": 5}, {"patterns": [networkx.star_graph(4)]}):
        with pytest.raises(flexis.FlexisError, match=r"past 2\*\*63"):
            flexis.features(star, **wanted)
    at_the_hub = flexis.count(star, networkx.star_graph(4), metric="total", at={0: 0})
    assert at_the_hub == math.comb(129_999, 4)


def test_features_keep_to_their_limits(hard):
    with pytest.raises(TimeoutError):
        flexis.features(hard[0], [hard[1]], time_limit=0.2)
    with pytest.raises(flexis.FlexisError, match=r"memory.limit"):
        flexis.features(hard[0], size=5, memory_limit="1MB")


def test_a_table_of_vertices_survives_pickling():
    table = flexis.features(small(1).graph, size=3)
    assert pickle.loads(pickle.dumps(table)).to_frame().equals(table.to_frame())


@seeds
@pytest.mark.parametrize("induced", [False, True])
def test_at_one_vertex(seed, induced):
    case, draw = small(seed), random.Random(seed)
    for pattern in some_patterns(case, seed):
        place, vertex = draw.randrange(pattern.size), draw.choice(sorted(case.edges))[0]
        asked = {"induced": induced, "at": {place: vertex}}
        there = [m for m in matches(case, pattern, induced) if m[0][place] == vertex]
        total = len({edges for _, edges in there})
        assert flexis.count(case.graph, pattern, metric="total", **asked) == total
        found = flexis.find(case.graph, pattern, disjoint=False, **asked)
        assert (len(found), set(found) <= {images for images, _ in there}) == (total, True)
        others = [v for o in flexis.find(case.graph, pattern, **asked) for v in o if v != vertex]
        assert len(others) == len(set(others))
        assert all(set(images) & set(others) for images, _ in there)


@pytest.mark.parametrize(
    ("at", "message"), [({"a": "nobody"}, "no vertex 'nobody'"), ({"z": 0}, "no place 'z'")]
)
def test_an_unknown_id_or_place_is_named(at, message):
    with pytest.raises(flexis.FlexisError, match=message):
        flexis.find(networkx.wheel_graph(5), TRIANGLE, at=at)


def test_bins_name_their_ranges_and_the_line_of_a_bad_number(write):
    path = write("e.csv", "source,target,rating\na,b,-3\nb,c,0\nc,d,9.5\nd,e,10\n")
    graph = flexis.read(path, edge_label="rating", edge_bins=[0, 10])
    assert [label for _, _, label in graph.edges()] == ["<0", "[0,10)", "[0,10)", ">=10"]
    ages = write("v.csv", "id,age\na,3\nb,30\nc,18\nd,17\ne,80\n")
    graph = flexis.read(path, vertices=ages, vertex_label="age", vertex_bins=[18])
    assert list(graph.labels().values()) == ["<18", ">=18", ">=18", "<18", ">=18"]
    with pytest.raises(flexis.FlexisError, match=r"line 3.*'high'"):
        flexis.read(
            write("f.csv", "source,target,x\na,b,1\nb,c,high\n"), edge_label="x", edge_bins=[0]
        )
    with pytest.raises(flexis.FlexisError, match="numbers that rise"):
        flexis.read(path, edge_label="rating", edge_bins=[1, 0])
