"""The exact measure's rounds: partial results are honest, and whole ones do not depend on them."""

import shutil
from itertools import count

import flexis
import pytest
from conftest import SAMPLES
from flexis._run import limits, progress, rounds, watchers
from flexis._run.exact import Effort
from oracle import random_graph, rows

OPTIONS = {"metric": "exact", "max_size": 4}


@pytest.mark.parametrize("seed", range(3))
def test_each_partial_result_has_true_bounds_and_resumes(seed, tmp_path, monkeypatch):
    graph = random_graph(seed, 36, 80, 2)
    whole = flexis.mine(graph, 5, threads=1, **OPTIONS)
    optimum, seen = {pattern: pattern.support for pattern in whole}, set()
    assert not any(pattern.is_lower_bound for pattern in whole)
    for allowed in count(1, 7):
        looks = iter(range(allowed))

        def check(*_, looks=looks):
            if next(looks, None) is None:
                raise limits.LimitReached("the test")

        with monkeypatch.context() as patch:
            patch.setattr(limits.Limits, "check", check)
            result = flexis.mine(graph, 5, checkpoint=tmp_path / "c", threads=2, **OPTIONS)
        assert result.verify()
        for pattern in (*result, *result.undecided):
            if pattern not in optimum:
                optimum[pattern] = flexis.count(graph, pattern, metric="exact")
            assert pattern.support <= optimum[pattern] <= (pattern.upper_bound or optimum[pattern])
        assert all(p.support < 5 <= p.upper_bound for p in result.undecided)
        assert seen <= set(result) <= set(whole)
        seen = set(result)
        if result.complete:
            break
    assert allowed > 1
    assert rows(result) == rows(whole)


def test_the_greedy_patterns_come_before_any_doubtful_one(monkeypatch):
    graph, passes = random_graph(1, 60, 150, 2), rounds.Rounds._pass

    def only_the_first(self, effort, shown):
        passes(self, effort, shown)
        raise limits.LimitReached("the test")

    monkeypatch.setattr(rounds.Rounds, "_pass", only_the_first)
    result = flexis.mine(graph, 7, **OPTIONS)
    assert set(result) == set(flexis.mine(graph, 7, max_size=4))
    assert f"Undecided, with support {result.undecided[0].support}.." in str(result)


def test_an_unproven_support_is_a_range_in_each_file(tmp_path, monkeypatch):
    monkeypatch.setattr(rounds, "POLISH", Effort(0))
    result = flexis.mine(random_graph(1, 60, 150, 2), 7, **OPTIONS)
    ranged = next(pattern for pattern in result if pattern.upper_bound)
    assert f"{ranged.support}..{ranged.upper_bound}" in str(result)
    for name in ("r.json", "r.lg"):
        result.save(tmp_path / name)
        assert [p.upper_bound for p in flexis.load(tmp_path / name)] == [
            p.upper_bound for p in result
        ]


def test_closed_leaves_out_only_what_the_ranges_prove(monkeypatch):
    graph = random_graph(1, 60, 150, 2)
    closed = set(flexis.mine(graph, 7, **OPTIONS).closed())
    monkeypatch.setattr(rounds, "POLISH", Effort(0))
    ranged = flexis.mine(graph, 7, **OPTIONS)
    assert any(pattern.upper_bound for pattern in ranged)
    assert closed <= set(ranged.closed()) == set(ranged.filter(bool).closed())


def test_a_support_above_what_the_solver_found_still_has_its_occurrences():
    result = flexis.mine(random_graph(1, 60, 150, 2), 7, **OPTIONS)
    finder = result._findings.finder
    for pattern in result:
        finder.solved[str(finder.graph.code(pattern._shape))] = list(range(pattern.size))
    assert result.verify()


@pytest.mark.parametrize("time_limit", [None, 600])
def test_a_run_says_when_only_stubborn_candidates_are_left(monkeypatch, capsys, time_limit):
    monkeypatch.setattr(rounds, "STUBBORN", 0)
    for level in ("QUICK", "THOROUGH", "CHEAP"):
        monkeypatch.setattr(rounds, level, 0)
    monkeypatch.setattr(rounds, "ROUNDS", [Effort(0), Effort(4), Effort()])
    flexis.mine(random_graph(1, 60, 150, 2), 7, early_stop=True, time_limit=time_limit, **OPTIONS)
    said = capsys.readouterr().err
    assert said.count("stubborn") == said.count("Ctrl-C keeps the rest") == (time_limit is None)


def test_a_checkpoint_of_format_2_resumes(tmp_path):
    graph, saved = (
        flexis.read(SAMPLES / "graph.lg"),
        shutil.copy(SAMPLES / "checkpoint-2", tmp_path),
    )
    assert rows(flexis.mine(graph, 3, checkpoint=saved, **OPTIONS)) == rows(
        flexis.mine(graph, 3, **OPTIONS)
    )


def test_the_greedy_count_says_when_it_fell_just_short():
    edges = [(v, v + 1) for v in range(16) if v % 4 < 3] + [(v, v + 4) for v in range(12)]
    graph = flexis.Graph.from_edges(edges, directed=False)
    greedy, exact = flexis.mine(graph, 4), flexis.mine(graph, 4, metric="exact")
    assert len(greedy) < len(exact)
    assert all(word in str(greedy) for word in ("fell short", "--metric exact", "--slider"))
    assert "fell short" not in str(exact)


def test_off_a_terminal_a_run_reports_and_sees_that_it_will_not_end(monkeypatch, capsys):
    monkeypatch.setattr(progress, "PAUSE", 0)
    monkeypatch.setattr(watchers.Growth, "LEAST_SECONDS", 0)
    monkeypatch.setattr(watchers.Growth, "PATIENCE", 0)
    graph = random_graph(1, 200, 800, 2)
    for wanted in (None, False):
        flexis.mine(graph, 8, max_size=5, progress=wanted)
        said = capsys.readouterr().err
        assert ("s: size 3, 2 edges" in said, said.count("--max-size 4")) == (
            wanted is None,
            wanted is None,
        )


def test_the_optima_that_0_1_proved_on_citeseer_are_proven(real):
    result = flexis.mine(real("citeseer"), 100, metric="exact", max_size=3)
    fork = result[result.index(flexis.Pattern.parse("(a:1)<-[0]-(b:1)-[0]->(c:1)"))]
    assert (fork.support, fork.is_lower_bound, len(result.closed())) == (107, False, 9)
