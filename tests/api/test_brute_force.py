"""Mining, counting and finding against the definitions, on seeded small graphs."""

import random
from fractions import Fraction
from itertools import combinations, product

import flexis
import pytest
from flexis import _core
from oracle import METRICS, form_of, random_edges, rows, small

SEEDS = range(36)
seeds = pytest.mark.parametrize("seed", SEEDS)
metrics = pytest.mark.parametrize("metric", METRICS)


def supports(result):
    found = {form_of(pattern): pattern.support for pattern in result}
    assert len(found) == len(result)
    return found


def close_to(expected):
    return pytest.approx({shape: float(support) for shape, support in expected.items()}, abs=1e-8)


@seeds
@metrics
def test_each_frequent_pattern_comes_once_with_its_support(seed, metric):
    case = small(seed)
    for support in (1, 2, 3):
        expected = case.frequent(metric, lambda _, support=support: support)
        result = flexis.mine(case.graph, support, metric=metric, max_size=4)
        assert supports(result) == close_to(expected)
        assert not any(pattern.is_lower_bound for pattern in result)
        order = [(pattern.size, -pattern.support) for pattern in result]
        assert order == sorted(order)
        early = flexis.mine(case.graph, support, metric=metric, max_size=4, early_stop=True)
        assert supports(early) == dict.fromkeys(expected, support)
    assert result.verify()
    assert early.verify()


@pytest.mark.parametrize("off", _core.engines([]))
def test_no_engine_changes_an_answer(off):
    before = _core.engines([off])
    try:
        for seed, metric in product(SEEDS[:8], ("independent", "mni")):
            case = small(seed)
            result = flexis.mine(case.graph, 2, metric=metric, max_size=4)
            assert supports(result) == close_to(case.frequent(metric, lambda _: 2))
    finally:
        after = _core.engines([])
    assert after[off] == before[off]
    assert after != before


@pytest.mark.parametrize(
    "call",
    [
        lambda graph: flexis.find(graph, "(a)--(b)--(c)--(a)"),
        lambda graph: flexis.count(graph, "(a)--(b)--(c)--(a)", metric="mni"),
        lambda graph: flexis.motifs(graph, patterns=["(a)--(b)--(c)--(a)"], randoms=2),
    ],
    ids=["find", "mni", "motifs"],
)
def test_every_caller_gets_the_bitsets(call):
    rng = random.Random(0)
    edges = [pair for pair in combinations(range(40), 2) if rng.random() < 0.2]
    graph = flexis.Graph.from_edges(edges, directed=False)
    before = _core.engines([])["bitsets"]
    call(graph)
    assert _core.engines([])["bitsets"] > before


@seeds
def test_the_measures_bound_each_other(seed):
    case = small(seed)
    for shape in sorted(case.subgraphs)[::3]:
        counts = {m: flexis.count(case.graph, case.pattern(shape), metric=m) for m in METRICS}
        assert counts == close_to({metric: case.support(shape, metric) for metric in METRICS})
        assert counts["independent"] <= counts["exact"] <= len(shape[0]) * counts["independent"]
        assert counts["exact"] <= counts["mni"]


@seeds
def test_counted_occurrences_are_valid_disjoint_and_maximal(seed):
    case = small(seed)
    for pattern in flexis.mine(case.graph, 1, max_size=4)[::3]:
        found, every = pattern.occurrences(), case.occurrences(pattern.labels, pattern.edges)
        used = [vertex for occurrence in found for vertex in occurrence]
        assert len(found) == pattern.support
        assert set(found) <= set(every)
        assert len(used) == len(set(used))
        assert all(set(occurrence) & set(used) for occurrence in every)
        assert flexis.find(case.graph, pattern) == found
        assert flexis.find(case.graph, pattern, limit=1) == found[:1]
        listed = flexis.find(case.graph, pattern, disjoint=False)
        assert set(listed) <= set(every)
        assert sorted(tuple(sorted(o)) for o in listed) == sorted(case.subgraphs[form_of(pattern)])


@seeds
def test_the_slider_keeps_its_promises(seed):
    case = small(seed)
    for support in (2, 3, 4):
        truly = case.frequent("exact", lambda _, support=support: support).keys()
        found = {}
        for slider in ("0", "0.4", "1"):

            def threshold(n, support=support, slider=slider):
                return max(1, (support * (n - 1) * Fraction(slider) + support) // n)

            found[slider] = supports(
                flexis.mine(case.graph, support, slider=float(slider), max_size=4)
            )
            assert found[slider] == case.frequent("independent", threshold)
        assert found["1"].keys() <= truly <= found["0"].keys()


@seeds
@metrics
def test_top_gives_the_best(seed, metric):
    case = small(seed)

    def rank(shape):
        return min(case.support(part, metric) for part in {shape, *case.inside(shape)})

    for min_size in (2, 4):
        ranks = sorted((rank(s) for s in case.subgraphs if len(s[0]) >= min_size), reverse=True)
        before = {}
        for top in (1, 4, 25):
            found = supports(
                flexis.mine(case.graph, top=top, metric=metric, min_size=min_size, max_size=4)
            )
            assert sorted(map(rank, found), reverse=True) == ranks[:top]
            assert found == close_to({shape: case.support(shape, metric) for shape in found})
            assert before.keys() <= found.keys()
            before = found


@seeds
@pytest.mark.parametrize("metric", ["independent", "mni"])
def test_maximal_and_closed(seed, metric):
    case = small(seed)
    whole = flexis.mine(case.graph, 2, metric=metric, max_size=4)
    for result in (whole, whole[::2], whole.filter(lambda pattern: pattern.size != 3)):
        found = supports(result)
        above = {s: [found[t] for t in found if s in case.inside(t)] for s in found}
        assert supports(result.maximal()).keys() == {s for s in found if not above[s]}
        assert supports(result.closed()).keys() == {
            s for s in found if max(above[s], default=0) < found[s]
        }


@pytest.mark.parametrize("seed", [6, 15, 18, 27])
@pytest.mark.parametrize(
    ("constraint", "allows"),
    [
        ({"include_labels": [0]}, lambda p: set(p.labels) == {0}),
        ({"exclude_labels": "0"}, lambda p: 0 not in p.labels),
        ({"include_edge_labels": [1]}, lambda p: all(e[2] == 1 for e in p.edges)),
        ({"exclude_edge_labels": [1]}, lambda p: all(e[2] != 1 for e in p.edges)),
        ({"max_label_repeats": 1}, lambda p: len(set(p.labels)) == p.size),
        ({"max_label_repeats": 2}, lambda p: max(map(p.labels.count, p.labels)) <= 2),
        ({"min_size": 3}, lambda p: p.size >= 3),
    ],
)
def test_constraints_only_leave_patterns_out(seed, constraint, allows):
    graph = small(seed).graph
    expected = flexis.mine(graph, 1, max_size=4).filter(allows)
    assert rows(flexis.mine(graph, 1, max_size=4, **constraint)) == rows(expected)


@metrics
@pytest.mark.parametrize("directed", [True, False])
def test_threads_row_order_repeats_and_dedup_change_nothing(metric, directed):
    edges, labels = random_edges(3, 70, 150, 2, 2)
    mixed = random.Random(1).sample(edges * 2, 2 * len(edges))
    graph = flexis.Graph.from_edges(edges, labels, directed=directed)
    shuffled = flexis.Graph.from_edges(mixed, dict(reversed(labels.items())), directed=directed)
    for goal in ({"support": 4}, {"top": 40}):
        options = {"metric": metric, "max_size": 4, **goal}
        expected = flexis.mine(graph, threads=1, **options)
        assert len(expected) >= 40
        for other in (
            flexis.mine(graph, threads=2, **options),
            flexis.mine(graph, threads=7, dedup="rustworkx", **options),
            flexis.mine(shuffled, **options),
        ):
            assert rows(other) == rows(expected)
            assert other[-1].occurrences() == expected[-1].occurrences()


@pytest.mark.parametrize("metric", METRICS[1:])
def test_renaming_vertices_changes_nothing(metric):
    edges, labels = random_edges(5, 60, 110, 2)
    name = dict(enumerate(f"v{n}" for n in random.Random(2).sample(range(60), 60)))
    renamed = flexis.Graph.from_edges(
        [(name[u], name[v], x) for u, v, x in edges], {name[v]: x for v, x in labels.items()}
    )
    expected = flexis.mine(flexis.Graph.from_edges(edges, labels), 4, metric=metric, max_size=4)
    assert len(expected) > 50
    assert rows(flexis.mine(renamed, 4, metric=metric, max_size=4)) == rows(expected)
