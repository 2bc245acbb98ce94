"""Arguments, patterns and results, as a program meets them."""

import pickle
import subprocess
import sys

import flexis
import networkx as nx
import numpy as np
import pytest
import rustworkx as rx
from flexis import Pattern
from flexis._run.solvers import Solvers
from oracle import METRICS, random_graph, rows, small


@pytest.fixture(scope="module")
def graph():
    return random_graph(1, 60, 120, 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"support": 0}, "support must be a whole number of 1 or more, not 0"),
        ({"support": 2.5}, "support must be a whole number"),
        ({"support": "5"}, "support must be a whole number"),
        ({"support": True}, "support must be a whole number"),
        ({"support": float("nan"), "metric": "fractional"}, "support must be"),
        ({"support": float("inf")}, "support must be"),
        ({"support": None}, "either a support or top"),
        ({"top": 3}, "either a support or top"),
        ({"support": None, "top": 0}, "top must be"),
        ({"support": None, "top": 3, "slider": 0.5}, "does not go with top"),
        ({"slider": 1.01}, "slider must be a number from 0 to 1"),
        ({"slider": float("nan")}, "slider must be"),
        ({"slider": 1, "metric": "mni"}, "the slider goes with"),
        ({"metric": "mis"}, "unknown metric 'mis': choose from independent, exact"),
        ({"max_size": 65}, "max_size must be a whole number from 2 to 64"),
        ({"min_size": 4, "max_size": 3}, "max_size must be a whole number from 4"),
        ({"min_size": 1}, "min_size must be"),
        ({"threads": 0}, "threads must be"),
        ({"time_limit": 0}, "time_limit must be"),
        ({"memory_limit": "lots"}, "memory_limit must be"),
        ({"max_patterns": -1}, "max_patterns must be"),
        ({"dedup": "hash"}, "unknown dedup"),
        ({"include_labels": ["nobody"]}, "no vertex has the label 'nobody'; the graph has 0, 1"),
        ({"client": "tcp://somewhere"}, "client must be a distributed.Client"),
    ],
)
def test_bad_arguments(graph, arguments, message):
    with pytest.raises(flexis.FlexisError, match=message):
        flexis.mine(graph, **{"support": 5, **arguments})


@pytest.mark.parametrize("metric", METRICS)
def test_an_empty_result_says_why(graph, metric):
    best = flexis.mine(graph, 1, metric=metric, max_size=2)[0]
    text = str(flexis.mine(graph, 10**30, metric=metric))
    assert "No edge reaches the threshold" in text
    assert f"The highest support that any edge has is {round(best.support, 2):g}" in text


def test_other_reasons_for_an_empty_result(graph):
    assert "The graph has no edges" in str(flexis.mine(flexis.Graph.from_edges([]), 1))
    assert "No pattern of 9 vertices is frequent" in str(flexis.mine(graph, 9, min_size=9))
    assert "selection" in str(flexis.mine(graph, 9)[:0])


def test_a_result_is_a_sequence_that_prints(graph):
    result = flexis.mine(graph, 5, max_size=4)
    assert list(result[2:5]) == [result[2], result[3], result[4]]
    assert result[-1] == list(result)[-1]
    assert result[3] in result
    with pytest.raises(IndexError):
        result[len(result)]
    assert sum(level.frequent for level in result.levels) == len(result)
    assert all(x.candidates >= x.searched >= x.frequent and x.complete for x in result.levels)
    assert str(result[0]) in str(result)
    assert ">=5" in str(flexis.mine(graph, 5, max_size=3, early_stop=True))
    with pytest.raises(flexis.FlexisError, match="without early_stop"):
        flexis.mine(graph, 5, max_size=3, early_stop=True).closed()


def test_graphs_patterns_and_results_pickle(graph):
    result = flexis.mine(pickle.loads(pickle.dumps(graph)), 6, max_size=3)
    copy = pickle.loads(pickle.dumps(result))
    assert rows(copy) == rows(flexis.mine(graph, 6, max_size=3))
    assert copy[-1].occurrences() == result[-1].occurrences()
    assert rows([pickle.loads(pickle.dumps(result[0]))]) == rows(result[:1])


def test_patterns_convert_to_other_libraries():
    pattern = Pattern("AB", [(0, 1, "p"), (0, 1, "q"), (1, 0)])
    assert isinstance(pattern.to_networkx(), nx.MultiDiGraph)
    assert type(Pattern("AB", [(0, 1)], directed=False).to_networkx()) is nx.Graph
    assert isinstance(pattern.to_rustworkx(), rx.PyDiGraph)
    for converted in (pattern.to_networkx(), pattern.to_rustworkx()):
        assert flexis.mine(converted, 1).maximal()[0] == pattern


@pytest.mark.parametrize("metric", METRICS)
def test_a_pattern_that_the_graph_lacks(graph, metric):
    for pattern in (Pattern([0, "nobody"], [(0, 1, 0)]), Pattern([0, 1], [(0, 1, "nothing")])):
        assert flexis.count(graph, pattern, metric=metric) == 0
        assert flexis.find(graph, pattern) == flexis.find(graph, pattern, disjoint=False) == []
    with pytest.raises(
        flexis.FlexisError, match="the graph is directed but the pattern is undirected"
    ):
        flexis.count(graph, "(a:0)--(b:1)", metric=metric)


def test_compare(graph):
    greedy, mni = (flexis.mine(graph, 7, metric=m, max_size=3) for m in ("independent", "mni"))
    overlaps = greedy.compare(mni[1:])
    assert [overlap.size for overlap in overlaps] == [2, 3]
    for field, expected in {
        "common": set(greedy) & set(mni[1:]),
        "only_here": set(greedy) - set(mni[1:]),
        "only_there": set(mni[1:]) - set(greedy),
    }.items():
        assert expected
        assert {pattern for overlap in overlaps for pattern in getattr(overlap, field)} == expected
    assert str(overlaps).splitlines()[0].split("  ") == [
        "size",
        "common",
        "only here",
        "only there",
    ]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda found: found[1:], "occurrences, not"),
        (lambda found: [found[1], *found[1:]], "already taken"),
        (lambda found: [found[0][::-1], *found[1:]], "lacks the edge"),
        (lambda found: [("nobody", 0), *found[1:]], "is not 2 vertices of the graph"),
        (lambda found: [("other", found[0][1]), *found[1:]], "other labels"),
    ],
)
def test_verify_catches_a_wrong_result(monkeypatch, spoil, message):
    result = flexis.mine(flexis.Graph.from_edges([(0, 1), (2, 3)], {"other": "X", 0: None}), 2)
    found = result[0].occurrences()
    monkeypatch.setattr(result._findings.finder, "find", lambda *_: [spoil(found)])
    with pytest.raises(flexis.FlexisError, match=message):
        result.verify()


def test_the_solver_closes_what_the_bounds_leave_open(monkeypatch):
    # Five-cycles in a ring: the linear bound on disjoint edges is half the vertices, 12.5.
    solved, solve = [], Solvers.solve
    monkeypatch.setattr(Solvers, "solve", lambda *given: solved.append(1) or solve(*given))
    cycles = [((ring, v), (ring, (v + 1) % 5)) for ring in range(5) for v in range(5)]
    graph = flexis.Graph.from_edges(
        [*cycles, *(("hub", (ring, 0)) for ring in range(5))], directed=False
    )
    assert flexis.count(graph, "(a)--(b)", metric="exact") == 11
    assert len(flexis.mine(graph, 12, metric="exact")) == 0
    result = flexis.mine(graph, 11, metric="exact")
    assert (result[0].support, result[0].is_lower_bound, result.verify()) == (11, False, True)
    assert len(solved) == 3

    monkeypatch.setattr(Solvers, "solve", lambda *given: (np.zeros(0, bool), given[4]))
    unproven = flexis.mine(graph, 11, metric="exact")
    assert (unproven[0].support, unproven[0].is_lower_bound, unproven.complete) == (11, True, True)
    undecided = flexis.mine(graph, 12, metric="exact")
    assert (len(undecided), undecided.undecided, undecided.complete) == (0, (result[0],), False)
    assert not flexis.mine(graph, top=1, metric="exact").complete


def test_a_sweep_mines_at_each_slider_value(tmp_path):
    graph = small(4).graph
    points = flexis.sweep(graph, 4, sliders=[0, 0.5, 1], max_size=4)
    counts = [len(flexis.mine(graph, 4, slider=slider, max_size=4)) for slider in (0, 0.5, 1)]
    assert [point.patterns for point in points] == counts
    assert counts[0] > counts[2]
    points.save(tmp_path / "sweep.csv")
    points.save(tmp_path / "sweep.svg")
    assert (tmp_path / "sweep.csv").read_text().splitlines()[1].startswith(f"0.0,{counts[0]},")
    assert f">{counts[0]}</text>" in (tmp_path / "sweep.svg").read_text()


def test_importing_and_mining_a_file_load_nothing_heavy(write):
    heavy = {"numpy", "rustworkx", "tqdm", "pandas", "highspy", "distributed", "pyarrow"}
    heavy |= {"dataclasses", "fractions", "json"}
    code = f"import sys, flexis; flexis.mine(sys.argv[1], 1); print(sys.modules.keys() & {heavy})"
    printed = subprocess.check_output(
        [sys.executable, "-c", code, write("g.txt", "1 2\n")], text=True
    )
    assert printed.strip() == "set()"


@pytest.mark.parametrize(
    ("module", "extra", "use"),
    [
        ("highspy", "exact", lambda graph, _: flexis.mine(graph, 5, metric="exact")),
        ("pandas", "pandas", lambda graph, _: flexis.mine(graph, 9).to_frame()),
        ("networkx", "networkx", lambda graph, _: flexis.mine(graph, 9)[0].to_networkx()),
        ("pyarrow", "parquet", lambda _, write: flexis.read(write("g.parquet", b"PAR1\0PAR1"))),
        ("rdkit", "molecules", lambda _, write: flexis.read(write("m.smi", "CO\n"))),
        ("distributed", "dask", lambda graph, _: flexis.mine(graph, 9, client=object())),
    ],
)
def test_a_missing_extra_is_named(graph, write, monkeypatch, module, extra, use):
    monkeypatch.setitem(sys.modules, module, None)
    for name in ("cluster", "cluster_stages"):
        monkeypatch.delitem(sys.modules, f"flexis._run.{name}", raising=False)
    with pytest.raises(ImportError, match=rf"flexis\[{extra}\].*pip install {module}"):
        use(graph, write)
