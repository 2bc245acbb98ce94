"""Totals, induced matches, wildcards and the census, against brute force and published counts."""

import json
import math
import random
import warnings
from collections import Counter
from itertools import combinations, permutations, product

import flexis
import networkx
import pytest
from oracle import (
    METRICS,
    form,
    form_of,
    most_disjoint,
    random_edges,
    random_graph,
    rows,
    small,
    spans,
)

seeds = pytest.mark.parametrize("seed", range(36))


def inner(case, vertices):
    return [edge for edge in case.edges if edge[0] in vertices and edge[1] in vertices]


def matches(case, pattern, induced):
    """Each match, as its images and the edges that it takes."""
    between = {}
    for edge in case.edges:
        for ends in (edge[:2], edge[1::-1])[: 1 if case.directed else 2]:
            between.setdefault(ends, []).append(edge)

    def fitting(images, u, v, label):
        return [e for e in between.get((images[u], images[v]), ()) if label in (..., e[2])]

    for images in permutations(case.labels, pattern.size):
        if all((images[u], images[v]) in between for u, v, _ in pattern.edges) and all(
            x in (..., case.labels[v]) for x, v in zip(pattern.labels, images, strict=True)
        ):
            for edges in product(*(fitting(images, *edge) for edge in pattern.edges)):
                is_whole = not induced or len(edges) == len(inner(case, images))
                if len(set(edges)) == len(edges) and is_whole:
                    yield images, frozenset(edges)


def some_patterns(case, seed):
    """Connected parts of the graph, so that they occur, with some labels made wildcards."""
    draw = random.Random(seed)
    for round_ in range(12):
        vertices, edges = set(), []
        size, share = draw.choice([2, 3, 3, 4, 4, 5]), (0, 0.3, 0.7, 1)[round_ % 4]
        for edge in draw.choices(sorted(case.edges), k=2 * len(case.edges)):
            if (not edges or vertices & {*edge[:2]}) and len(vertices | {*edge[:2]}) <= size:
                vertices |= {*edge[:2]}
                edges.append(edge)
        order = draw.sample(sorted(vertices), len(vertices))
        labels = [... if draw.random() < share else case.labels[v] for v in order]
        edges = [
            (order.index(u), order.index(v), ... if draw.random() < share else x)
            for u, v, x in dict.fromkeys(edges)
        ]
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "An edge is written twice")
            pattern = flexis.Pattern(labels, edges, directed=case.directed)
        yield pattern


@seeds
@pytest.mark.parametrize("induced", [False, True])
def test_every_metric_and_find_with_wildcards(seed, induced):
    case = small(seed)
    for pattern in some_patterns(case, seed):
        found = list(matches(case, pattern, induced))
        subgraphs = {edges: frozenset(images) for images, edges in found}
        every = {images for images, _ in found}
        assert found or induced

        def count(metric, pattern=pattern):
            return flexis.count(case.graph, pattern, metric=metric, induced=induced)

        assert count("total") == len(subgraphs), pattern
        listed = flexis.find(case.graph, pattern, disjoint=False, induced=induced)
        assert set(listed) <= every
        assert Counter(map(frozenset, listed)) == Counter(subgraphs.values())
        assert (
            flexis.find(case.graph, pattern, disjoint=False, induced=induced, limit=2) == listed[:2]
        )
        images = [set(column) for column in zip(*every, strict=True)] or [set()]
        assert count("mni") == min(map(len, images))
        assert count("exact") == most_disjoint(frozenset(subgraphs.values()))
        greedy = flexis.find(case.graph, pattern, induced=induced)
        used = [vertex for occurrence in greedy for vertex in occurrence]
        assert (len(greedy), len(used)) == (count("independent"), len(set(used)))
        assert set(greedy) <= every
        assert all(set(occurrence) & set(used) for occurrence in every)
        if ... not in pattern.labels:
            labels, edges = pattern.labels, pattern.edges
            score = min(
                sum(
                    min(case.share(v, labels[a + b - at]) for a, b, _ in edges if at in (a, b))
                    for v in column
                )
                for at, column in enumerate(images)
            )
            assert count("fractional") == pytest.approx(float(score), abs=1e-8)


def totals(result):
    assert result.complete
    return {form_of(pattern): pattern.support for pattern in result}


@seeds
def test_the_census_against_brute_force(seed):
    case = small(seed)
    name = dict(enumerate(random.Random(seed).sample(range(99), len(case.labels))))
    renamed = flexis.Graph.from_edges(
        [(name[u], name[v], x) for u, v, x in case.edges],
        {name[v]: x for v, x in case.labels.items()},
        directed=case.directed,
    )
    for size in range(2, 7 if seed % 5 == 0 else 6):
        sets = [s for s in combinations(case.labels, size) if spans(s, inner(case, s))]
        expected = Counter(form(case.labels, inner(case, s), case.directed) for s in sets)
        result = flexis.census(case.graph, size, threads=1 + seed % 3)
        assert totals(result) == expected
        assert rows(flexis.census(renamed, size)) == rows(result)
        assert result.verify()
        if size <= 4:
            plain = {s: len(found) for s, found in case.subgraphs.items() if len(s[0]) == size}
            assert totals(flexis.census(case.graph, size, induced=False)) == plain


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("induced", [False, True])
def test_the_census_and_the_total_agree_among_hubs_and_leaves(seed, induced):
    edges, labels = random_edges(seed, 70, 40, 1 + seed % 3, 1 + seed // 4)
    edges += [(hub, v, 0) for hub in range(2) for v in range(2 + 14 * hub, 50)]
    graph = flexis.Graph.from_edges(edges, labels, directed=seed % 2)
    for size in (4, 5, 6)[: 3 if seed % 3 == 0 else 2]:
        result = flexis.census(graph, size, induced=induced, threads=3)
        assert rows(flexis.census(graph, size, induced=induced, threads=1)) == rows(result)
        for pattern in result[:: len(result) // 25 + 1]:
            assert flexis.count(graph, pattern, metric="total", induced=induced) == pattern.support


def test_a_total_past_two_to_the_128_is_exact(tmp_path):
    graph = flexis.Graph.from_edges([(0, leaf) for leaf in range(1, 10_001)], directed=False)
    star = flexis.Pattern([None] * 13, [(0, leaf) for leaf in range(1, 13)], directed=False)
    wild = flexis.Pattern([..., None, *[...] * 11], star.edges, directed=False)
    expected = math.comb(10_000, 12)
    for pattern, induced in product((star, wild), (False, True)):
        assert flexis.count(graph, pattern, metric="total", induced=induced) == expected
    result = flexis.census(graph, 13)
    assert [(pattern, pattern.support) for pattern in result] == [(star, expected)]
    assert f"{expected:,}" in str(result)
    for name in ("r.json", "r.lg"):
        result.save(tmp_path / name)
        assert flexis.load(tmp_path / name)[0].support == expected


def test_a_quoted_star_is_a_label():
    graph = flexis.Graph.from_edges([(1, 2, "*"), (2, 3, "x")], {1: "*"})
    texts = ("(a:*)-[*]->(b:*)", '(a:"*")-[*]->(b)', '(a:*)-["*"]->(b:*)', "(a:*)-[x]->(b)")
    assert [flexis.count(graph, text, metric="total") for text in texts] == [2, 1, 1, 1]
    assert [str(flexis.Pattern.parse(text)) for text in texts] == list(texts)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: flexis.mine(g, 2, metric="total"), "use flexis.census"),
        *(
            (lambda g, size=size: flexis.census(g, size), "from 2 to 64.*try 3 or 4")
            for size in (1, 0, 2.5, "3", 65, None)
        ),
        (lambda g: flexis.census(g, 3, randoms=-1), "randoms must be"),
        (lambda g: g.shuffled(seed=-1), "seed must be"),
        *(
            (lambda g, text=text: flexis.count(g, text), r"only for a whole label, as in \(a:\*\)")
            for text in ("(*)-->(b)", "(a:Sh*)-->(b)", "(a)-*->(b)", "(a)-[*1..3]->(b)")
        ),
        (lambda g: flexis.count(g, "(a:*)-->(b), (a:0)-->(c)"), r"already has the label \*"),
        (lambda g: flexis.count(g, "(a:*)-->(b)", metric="fractional"), "name the label"),
        (lambda g: flexis.mine(g, 2, include_labels="*"), "takes no wildcard"),
    ],
)
def test_errors_say_what_to_do(call, message):
    with pytest.raises(flexis.FlexisError, match=message):
        call(small(1).graph)


def test_a_census_is_an_ordinary_result(tmp_path):
    graph = random_graph(1, 60, 150, 2)
    result = flexis.census(graph, 3, randoms=9)
    assert [p.support for p in result] == sorted((p.support for p in result), reverse=True)
    assert result[0].occurrences() == flexis.find(graph, result[0], induced=True) != []
    assert str(result).splitlines()[2].split()[2:] == "support expected sd z p pattern".split()
    for kind in ("json", "lg", "dot", "csv", "txt", "html"):
        result.save(tmp_path / f"r.{kind}")
        assert "expected" in (tmp_path / f"r.{kind}").read_text(encoding="utf-8")
    for kind in ("json", "lg"):
        loaded = flexis.load(tmp_path / f"r.{kind}", graph=graph)
        assert (rows(loaded), loaded.verify()) == (rows(result), True)
        assert loaded.to_frame().equals(result.to_frame())
    assert "No 9 vertices are connected" in str(flexis.census([(1, 2)], 9))
    assert flexis.census(graph, 3)[0].z is None


@pytest.mark.parametrize("metric", [*METRICS, "total"])
def test_a_count_that_runs_out_of_time_raises(metric):
    """To rule out a large clique in a dense random graph takes every measure very long."""
    graph, clique = networkx.gnp_random_graph(400, 0.7, seed=0), networkx.complete_graph(30)
    graph = flexis.read(graph)
    with pytest.raises(TimeoutError, match=r"time limit of 0\.1 s.*--time-limit") as caught:
        flexis.count(graph, clique, metric=metric, time_limit=0.1)
    assert isinstance(caught.value, flexis.FlexisError)


@pytest.mark.parametrize("disjoint", [True, False])
def test_a_search_that_runs_out_of_time_raises(hard, disjoint):
    with pytest.raises(TimeoutError):
        flexis.find(*hard, disjoint=disjoint, time_limit=0.1)


def test_a_partial_census_has_lower_bounds():
    graph = flexis.Graph.from_edges(combinations(range(90), 2), directed=False)
    result = flexis.census(graph, 9, time_limit=0.2)
    assert (result.complete, "counts are lower bounds" in result.reason) == (False, True)
    assert result[0].is_lower_bound
    assert 0 < result[0].support < math.comb(90, 9)
    graph = random_graph(1, 300, 1500, 4, 2)
    cut = flexis.census(graph, 3, max_patterns=5)
    assert (len(cut), cut.complete) == (5, False)
    judged = flexis.census(graph, 3, randoms=10**9, time_limit=0.5)
    assert ("chance rests on" in judged.reason, judged[0].is_lower_bound) == (True, False)


@pytest.mark.parametrize("name", ["celegans-4", "ecoli-3", "ecoli-4", "facebook-u-4", "hprd-u-5"])
def test_published_counts(shared, name):
    saved = json.loads((shared / "census" / f"{name}.json").read_text())
    options = {"directed": saved["directed"], "vertex_label": False, "edge_label": False}
    graph = flexis.read(shared / "data/graphs" / saved["graph"], **options)
    expected = {
        flexis.Pattern([None] * saved["size"], p["edges"], directed=saved["directed"]): p
        for p in saved["patterns"]
    }
    randoms = 1000 * any("mean" in p for p in saved["patterns"])
    result = flexis.census(graph, saved["size"], randoms=randoms)
    assert {p: p.support for p in result} == {p: row["count"] for p, row in expected.items()}
    for pattern in result if randoms else ():
        mean, sd = expected[pattern]["mean"], expected[pattern]["sd"]
        # Both means are of 1,000 graphs, so they differ by 0.045 sd or so. The published shuffles
        # may also make two-way links, which moves the commonest patterns by up to 0.25 sd.
        assert pattern.expected == pytest.approx(mean, abs=0.4 * sd + 0.02)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(a)-[x]->(b), (a)-[x]->(b)", "twice"),
        ("(a)-[*]->(b), (a)-[*]->(b)", "twice"),
        ("(a)-->(b)", "edge without a label"),
    ],
)
def test_a_pattern_that_cannot_mean_what_it_seems_to_gives_a_warning(text, message):
    with pytest.warns(UserWarning, match=message):
        flexis.count(flexis.Graph.from_edges([(1, 2, "x")]), text)


def test_a_networkx_graph_serves_as_a_pattern():
    assert flexis.count(networkx.wheel_graph(7), networkx.cycle_graph(3), metric="total") == 6


def test_the_cases_of_wildcards_follow_the_graph_and_not_its_labels():
    edges = [(n, n // 8 * 8 + (n + 1) % 8, f"r{n % 8}") for n in range(80)]
    graph = flexis.Graph.from_edges(edges, list("ABACABAD" * 10))
    ring = flexis.Pattern(["A", *[...] * 6, "D"], [(n, (n + 1) % 8, ...) for n in range(8)])
    assert flexis.count(graph, ring, metric="total", time_limit=60) == 10


def test_max_patterns_ends_a_census_that_is_not_induced():
    graph = flexis.Graph.from_edges([(0, 1, f"r{n}") for n in range(28)])
    result = flexis.census(graph, 2, induced=False, max_patterns=100, time_limit=60)
    assert "limit of 100 patterns" in result.reason


@pytest.mark.parametrize(("size", "supports"), [(36, [1]), (37, [])])
def test_the_census_skips_sets_that_cannot_reach_its_size(size, supports):
    result = flexis.census(networkx.complete_graph(36), size, time_limit=60)
    assert (result.complete, [pattern.support for pattern in result]) == (True, supports)


def test_a_common_induced_total_is_taken_from_the_census():
    """The search would try 10^11 sets of leaves, which the census takes in bulk."""
    star = flexis.Graph.from_edges([(0, leaf, leaf % 5) for leaf in range(1, 3001)])
    pattern = flexis.Pattern([None] * 6, [(0, leaf + 1, leaf) for leaf in range(5)])
    assert flexis.count(star, pattern, metric="total", induced=True, time_limit=60) == 600**5
