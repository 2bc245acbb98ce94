"""Motifs: what is planted is found, what chance explains is not, and shapes come before labels."""

import itertools
import json
import math
import random
import subprocess
import sys

import flexis
import pytest
from flexis._run import limits
from planting import planted_graph
from scipy import stats
from scipy.spatial import Delaunay

LOOP = flexis.Pattern.parse("(a)-->(b)-->(c), (a)-->(c)")
BI_FAN = flexis.Pattern.parse("(a)-->(c)<--(b)-->(d)<--(a)")


def verdicts(result):
    return [(str(p), p.support, p.expected, p.sd, p.z, p.p) for p in result]


def shape(pattern):
    edges = [(u, v, None if label is None else ...) for u, v, label in pattern.edges]
    return flexis.Pattern([...] * pattern.size, edges, directed=pattern.directed)


def tissue(seed, cells=700, types=8):
    """The edges, labels and triangles of a triangulation of random points."""
    draw = random.Random(seed)
    triangles = Delaunay([(draw.random(), draw.random()) for _ in range(cells)]).simplices.tolist()
    edges = [pair for corners in triangles for pair in itertools.combinations(corners, 2)]
    return edges, [draw.randrange(types) for _ in range(cells)], triangles


def varied(count):
    draw = random.Random(7)
    for seed in range(count):
        yield {
            "seed": seed,
            "vertices": draw.choice([5000, 10_000, 20_000]),
            "degree": draw.choice([2, 3, 4]),
            "tail": draw.choice([2.1, 2.3, 2.6, 3.0]),
            "labels": draw.choice([2, 3, 4, 6]),
            "copies": draw.randint(20, 40),
        }


@pytest.fixture(scope="module")
def small():
    return planted_graph(vertices=4000, copies=20, shapes=3)


@pytest.mark.parametrize("graphs", [4, pytest.param(20, marks=pytest.mark.slow)])
def test_planted_shapes_come_first_and_whole(graphs):
    found = wanted = 0
    for options in varied(graphs):
        graph, planted = planted_graph(**options)
        result = flexis.motifs(graph)
        assert result.complete
        assert len(result) <= 10
        found, wanted = found + len(planted.keys() & set(result)), wanted + len(planted)
    assert found >= 0.95 * wanted


@pytest.mark.parametrize("hard", [{"degree": 8, "labels": 3}, {"labels": 1}])
def test_most_shapes_are_found_in_a_dense_or_unlabelled_graph(hard):
    graph, planted = planted_graph(vertices=5000, edge_labels=1, **hard)
    assert len(planted.keys() & set(flexis.motifs(graph))) >= 4


def test_a_planted_path_is_found():
    graph, planted = planted_graph(vertices=10_000, shapes=0, path=5)
    assert list(flexis.motifs(graph)) == list(planted)


@pytest.mark.parametrize("seed", range(4))
def test_chance_alone_gives_nothing_and_says_so(small, seed):
    result = flexis.motifs(small[0].shuffled(seed), randoms=20)
    assert (len(result), result.complete) == (0, True)
    assert "chance explains all" in str(result)


def test_the_answer_does_not_depend_on_threads_or_the_order_of_edges(small):
    graph, planted = small
    expected = flexis.motifs(graph, randoms=12, threads=1)
    again = flexis.Graph.from_edges(graph.edges()[::-1], graph.labels())
    assert verdicts(flexis.motifs(again, randoms=12, threads=3)) == verdicts(expected)
    assert verdicts(flexis.motifs(graph, randoms=12, seed=1)) != verdicts(expected)
    assert expected.verify()
    for pattern in expected:
        assert pattern.support == flexis.count(graph, pattern)
        assert set(pattern.occurrences(limit=1)[0]) in map(set, planted[pattern])


def test_given_patterns_are_all_judged_and_ranked(small):
    graph, planted = small
    given = [flexis.Pattern([0, 0], [(0, 1, 0)]), flexis.Pattern(["absent", 0], [(0, 1)]), *planted]
    result = flexis.motifs(graph, patterns=given, randoms=8)
    assert set(result) == set(given)
    assert [p.z for p in result] == sorted((p.z for p in result), reverse=True)
    assert [p.p < 0.05 for p in result] == [True] * 3 + [False] * 2


@pytest.mark.parametrize("null", ["degrees", "labels"])
@pytest.mark.parametrize("edges", [[], [(0, 1)], [(0, 1), (1, 0), (1, 2), (2, 0)]])
def test_a_tiny_graph_has_no_motif_under_any_options(edges, null):
    graph = flexis.Graph.from_edges(edges, ["x", "y", "x"])
    for options in (
        {},
        {"max_size": 3, "support": 1, "randoms": 2},
        {"max_size": 64, "top": 10**30},
    ):
        result = flexis.motifs(graph, null=null, **options)
        assert (len(result), result.complete) == (0, True)
    given = ["(a:x)-->(b:*)", "(a:*)-[*]->(b:*)-[*]->(c:*)<-[*]-(a)", "(a:z)-->(b:x)"]
    judged = flexis.motifs(graph, null=null, patterns=given)
    assert [(p.support, p.p > 0.05) for p in judged] == [
        (flexis.count(graph, p), True) for p in judged
    ]
    assert (len(judged), len(flexis.motifs(graph, patterns=[]))) == (3, 0)


def test_a_limit_leaves_the_shuffles_so_far(small, monkeypatch):
    def watch(self, progress, task, size):
        def stop(finished, *_):
            if task == "shuffles" and finished > 20:
                raise limits.LimitReached("the test")

        return stop

    monkeypatch.setattr(limits.Limits, "watch", watch)
    result = flexis.motifs(small[0], randoms=3000)
    assert set(result) == set(small[1])
    assert "of 3,000 shuffles" in result.reason


@pytest.mark.parametrize("null", ["degrees", "labels"])
def test_a_motif_that_is_handed_back_has_the_same_evidence(small, null):
    result = flexis.motifs(small[0], null=null, randoms=12)
    again = {p: p for p in flexis.motifs(small[0], patterns=result, null=null, randoms=12)}
    assert len(result) >= 2
    for motif in result:
        assert (again[motif].evidence, again[motif].expected) == (motif.evidence, motif.expected)
        assert again[motif].p <= motif.p <= 0.05


def test_a_whole_explains_its_parts():
    graph, planted = planted_graph(vertices=4000, copies=20)
    result = flexis.motifs(graph)
    parts = [part for motif in result for part in motif.explains]
    assert set(result) == set(planted)
    assert len(set(parts) - set(result)) == len(parts) > 3
    assert all(part.p <= 0.05 and part.support == flexis.count(graph, part) for part in parts)


@pytest.mark.parametrize("seed", range(3))
def test_a_tissue_has_shapes_until_labels_are_planted(seed):
    edges, labels, triangles = tissue(seed)
    graph = flexis.Graph.from_edges(edges, labels, directed=False)
    result = flexis.motifs(graph)
    assert str(result[0]) == "(a:*)--(b:*)--(c:*)--(a)"
    assert [shape(motif) for motif in result] == list(result)
    assert [motif.support for motif in result] == [flexis.count(graph, motif) for motif in result]
    assert ("--null labels" in str(result), result.verify()) == (True, True)
    assert len(flexis.motifs(graph, null="labels")) == 0
    for corners in random.Random(seed).sample(triangles, 45):
        for label, cell in enumerate(corners):
            labels[cell] = label
    triple = flexis.Pattern([0, 1, 2], [(0, 1), (1, 2), (2, 0)], directed=False)
    graph = flexis.Graph.from_edges(edges, labels, directed=False)
    assert flexis.motifs(graph, null="labels")[0] == triple


def test_cycles_across_a_mesh_are_found():
    edges, labels, _ = tissue(1)
    cells = [[cell for cell, own in enumerate(labels) if own == label] for label in range(5)]
    ring = [(v, (v + 1) % 5) for v in range(5)]
    edges += [(cells[u][copy], cells[v][copy]) for copy in range(20) for u, v in ring]
    result = flexis.motifs(flexis.Graph.from_edges(edges, labels, directed=False))
    assert [p for p in result if ... not in p.labels] == [
        flexis.Pattern(range(5), ring, directed=False)
    ]


def test_like_labels_that_lie_together_are_an_edge_motif():
    draw = random.Random(0)
    edges = [(u, draw.randrange(u % 3, 600, 3)) for u in range(600)]
    graph = flexis.Graph.from_edges(edges, [v % 3 for v in range(600)], directed=False)
    pairs = {flexis.Pattern([x, x], [(0, 1)], directed=False) for x in range(3)}
    assert set(flexis.motifs(graph, null="labels")) == pairs
    assert len(flexis.motifs(graph)) == 0
    with pytest.raises(flexis.FlexisError, match="choose from degrees, labels"):
        flexis.motifs(graph, null="edges")


def scipys_p(kind, observed, counts):
    """The test of `docs/motifs.md`, from scipy's distributions."""
    shuffles, mean, variance = len(counts), stats.tmean(counts), stats.tvar(counts)
    cells = [observed - 0.5, sum(counts) + 0.5]
    due = [sum(cells) * share / (shuffles + 1) for share in (1, shuffles)]
    deviance = stats.power_divergence(cells, due, lambda_="log-likelihood").statistic
    if "total" in kind:
        return stats.t.sf(math.sqrt(deviance / max(variance / mean, 1)), shuffles - 1)
    upper = max(variance, 1) * (shuffles - 1) / stats.chi2.ppf(0.01, shuffles - 1)
    return stats.norm.sf(math.sqrt(deviance * mean / max(min(upper, mean), variance)))


def test_p_is_that_of_scipy(tmp_path):
    draw, kinds = random.Random(3), set()
    labelled = flexis.Pattern([0, 0, 0], LOOP.edges)
    for copies, width, pattern in itertools.product((4, 8), (1, 3), (shape(LOOP), labelled)):
        edges = [draw.sample(range(150), 2) for _ in range(220)]
        for u, v, *rest in (draw.sample(range(150), 2 + width) for _ in range(copies)):
            edges += [(u, v), *((end, w) for end in (u, v) for w in rest)]
        graph = flexis.Graph.from_edges(edges, [0] * 149 + [1])
        flexis.motifs(graph, patterns=pattern, randoms=40).save(tmp_path / "r.json")
        [saved] = json.loads((tmp_path / "r.json").read_text())["patterns"]
        own = saved["evidence"]
        # Five statistics share the level.
        expected = min(1, 5 * scipys_p(own["kind"], own["observed"], own["shuffles"]))
        assert math.log(saved["p"]) == pytest.approx(math.log(expected), rel=0.03, abs=0.01)
        assert own["sd"] == pytest.approx(stats.tstd(own["shuffles"]))
        kinds.add("total" in own["kind"])
    assert kinds == {True, False}


def test_memory_does_not_grow_with_the_labels():
    script = """
import flexis, numpy, resource
draw, n, m = numpy.random.default_rng(1), 20_000, 100_000
edges = numpy.stack([draw.integers(k, size=m) for k in (n, n, 32)], 1)
graph = flexis.Graph.from_edges(edges, draw.integers(32, size=n).tolist())
print(flexis.motifs(graph, memory_limit="250MB", threads=2, progress=False).complete)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True\n"


@pytest.mark.parametrize("edge_label", [False, None])
def test_the_motifs_of_e_coli(shared, edge_label):
    graph = flexis.read(
        shared / "data/graphs/ecoli.lg.gz", vertex_label=False, edge_label=edge_label
    )
    result, blank = flexis.motifs(graph), None if edge_label is False else ...
    loop, bi_fan = (
        flexis.Pattern(p.labels, [(*e[:2], blank) for e in p.edges]) for p in (LOOP, BI_FAN)
    )
    assert set(result) == {loop, bi_fan}
    for motif in result:
        total = flexis.count(graph, shape(motif), metric="total", induced=True)
        assert motif.evidence.kind == "induced total"
        assert motif.evidence.observed == total
        assert f"induced total: {motif.evidence.observed} here" in str(result)


def test_the_first_occurrences_in_amlsim_are_fraud(shared):
    folder = shared / "data/formats"
    edges, accounts = folder / "amlsim-transactions.csv.gz", folder / "amlsim-nodes.csv.gz"
    is_fraud = flexis.read(edges, vertices=accounts, vertex_label="isFraud").labels()
    result = flexis.motifs(flexis.read(edges))
    marks = [is_fraud[v] for p in result[:5] for some in p.occurrences(limit=10) for v in some]
    assert sum(marks) >= len(marks) / 2 > 10
