"""Motifs: what is planted is found, and what chance explains is not."""

import random

import flexis
import pytest
from flexis._run import limits
from planting import planted_graph

LOOP = flexis.Pattern.parse("(a)-->(b)-->(c), (a)-->(c)")
BI_FAN = flexis.Pattern.parse("(a)-->(c)<--(b)-->(d)<--(a)")


def verdicts(result):
    return [(str(p), p.support, p.expected, p.sd, p.z, p.p) for p in result]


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


def test_a_planted_path_is_found():
    graph, planted = planted_graph(vertices=10_000, shapes=0, path=5)
    assert list(flexis.motifs(graph)) == list(planted)


@pytest.mark.parametrize("seed", range(4))
def test_chance_alone_gives_nothing_and_says_so(small, seed):
    result = flexis.motifs(small[0].shuffled(seed), randoms=20)
    assert (len(result), result.complete) == (0, True)
    assert "chance explains all" in str(result)


def test_the_answer_depends_on_the_graph_and_the_seed_alone(small):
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


def test_the_motifs_of_e_coli(shared):
    path = shared / "data/graphs/ecoli.lg.gz"
    assert {LOOP, BI_FAN} <= set(
        flexis.motifs(flexis.read(path, vertex_label=False, edge_label=False))
    )


def test_the_first_occurrences_in_amlsim_are_fraud(shared):
    folder = shared / "data/formats"
    edges, accounts = folder / "amlsim-transactions.csv.gz", folder / "amlsim-nodes.csv.gz"
    is_fraud = flexis.read(edges, vertices=accounts, vertex_label="isFraud").labels()
    result = flexis.motifs(flexis.read(edges))
    marks = [is_fraud[v] for p in result[:5] for some in p.occurrences(limit=10) for v in some]
    assert sum(marks) >= len(marks) / 2 > 10
