"""Each format gives back all that it claims to hold, for seeded results of every kind."""

import csv
import json
import pickle
import random
import uuid
from itertools import combinations

import flexis
import pygraphviz
import pytest
from flexis._api.result import new_result
from flexis._model.columns import Columns
from oracle import METRICS

LABELS = ["A", "7", 7, None, "New York", 'a"b\\', "東京", "=1+1", "*", "x\ny", -3]


@pytest.fixture(params=range(12))
def case(request):
    draw = random.Random(request.param)
    name = draw.choice([int, "v{}".format, lambda v: (v, "x"), lambda v: uuid.UUID(int=v)])
    kinds, relations = draw.sample(LABELS, 2), draw.sample(LABELS, 2)
    edges = [(*map(name, draw.sample(range(20), 2)), draw.choice(relations)) for _ in range(50)]
    labels = {name(v): draw.choice(kinds) for v in range(20)}
    graph = flexis.Graph.from_edges(edges, labels, directed=draw.random() < 0.5)
    most = draw.choice([None, 5])
    if request.param % 6 == 4:
        return graph, flexis.census(graph, 3, randoms=4, max_patterns=most)
    metric = METRICS[request.param % 6 % 4]
    result = flexis.mine(
        graph, 2, metric=metric, max_size=3, max_patterns=most, early_stop=draw.random() < 0.3
    )
    return graph, flexis.motifs(
        graph, patterns=result, randoms=4
    ) if request.param % 6 == 5 else result


def measured(result):
    return [
        (p, p.support, p.is_lower_bound, p.upper_bound, p.expected, p.sd, p.z, p.p) for p in result
    ]


@pytest.fixture(scope="module")
def shapes():
    """A graph whose motifs have wildcards, and explain others."""
    draw = random.Random(0)
    teams = [draw.sample(range(300), 4) for _ in range(80)]
    edges = [(*pair, draw.choice("x*")) for team in teams for pair in combinations(team, 2)]
    graph = flexis.Graph.from_edges(edges, [draw.choice("ab*") for _ in range(300)])
    return graph, flexis.motifs(graph, randoms=8)


def folded(result):
    return [(p, p.evidence, p.p, p.occurrences(), folded(p.explains)) for p in result]


def test_shapes_keep_their_evidence_and_what_they_explain(shapes, tmp_path):
    graph, result = shapes
    assert ... in result[0].labels
    assert result[0].explains
    for kind in ("json", "lg", "csv", "dot", "html"):
        result.save(tmp_path / f"r.{kind}")
    loaded = [flexis.load(tmp_path / "r.json", graph=given) for given in (None, graph)]
    for again in (*loaded, pickle.loads(pickle.dumps(result))):
        assert (folded(again), str(again)) == (folded(result), str(result))
    assert measured(flexis.load(tmp_path / "r.lg")) == measured(result)
    row = next(csv.DictReader((tmp_path / "r.csv").read_text().splitlines()))
    assert tuple(map(flexis.Pattern.parse, row["explains"].split("; "))) == result[0].explains
    assert row["evidence"] == result[0].evidence.kind
    assert {node.attr["label"] for node in pygraphviz.AGraph(tmp_path / "r.dot")} == {"*"}
    assert "Ellipsis" not in (tmp_path / "r.html").read_text() + result._repr_html_()


def test_json_and_pickles_hold_everything(case, tmp_path):
    graph, result = case
    result.save(tmp_path / "r.json")
    for again in (
        flexis.load(tmp_path / "r.json", graph=graph),
        pickle.loads(pickle.dumps(result)),
    ):
        assert measured(again) == measured(result)
        assert (str(again), again.levels, again.settings) == (
            str(result),
            result.levels,
            result.settings,
        )
        assert [p.occurrences() for p in again] == [p.occurrences() for p in result]


def written(result, folder):
    """All that is written of a result, but for its times."""
    result = new_result(result._findings.but(levels=()), result._graph)
    for kind in (kinds := ("txt", "csv", "tsv", "json")):
        result.save(folder / f"r.{kind}")
    frame = result.to_frame()
    return (
        [(folder / f"r.{kind}").read_bytes() for kind in kinds],
        frame.to_csv(),
        list(frame.dtypes),
    )


def test_the_core_writes_and_selects_as_python_does(case, tmp_path, monkeypatch):
    graph, result = case
    monkeypatch.setattr("flexis._model.columns.STEP", 3)
    for module in ("_model.plain", "_write.summary"):
        monkeypatch.setattr(f"flexis.{module}.HEAD", 2)
    monkeypatch.setattr("flexis._write.summary.READABLE", 0)
    result.save(tmp_path / "saved.json")
    for own in (result, result[::2], flexis.load(tmp_path / "saved.json", graph=graph)):
        listed = own._findings.patterns
        assert isinstance(listed, Columns) or not own or own[0].evidence
        listed = new_result(own._findings.but(patterns=list(listed)), graph)
        assert written(own, tmp_path) == written(listed, tmp_path)
        assert measured(own.maximal()) == measured(listed.maximal())
        assert any(p.is_lower_bound for p in own) or measured(own.closed()) == measured(
            listed.closed()
        )


def test_the_core_spells_a_pattern_of_many_vertices(tmp_path):
    graph = flexis.Graph.from_edges([(v, v + 1, v % 3) for v in range(39)], [0, 1] * 20)
    result = flexis.census(graph, 39)
    assert list(result.to_frame()["text"]) == [str(pattern) for pattern in result]
    assert "(m1:" in str(result[0])


def test_lg_holds_the_patterns_and_whether_they_are_all(case, tmp_path):
    _, result = case
    result.save(tmp_path / "r.lg")
    again = flexis.load(tmp_path / "r.lg")
    assert (measured(again), again.reason) == (measured(result), result.reason)


@pytest.mark.parametrize(("kind", "delimiter"), [("csv", ","), ("tsv", "\t")])
def test_tables_hold_patterns_and_supports(case, tmp_path, kind, delimiter):
    _, result = case
    result.save(tmp_path / f"r.{kind}")
    with open(tmp_path / f"r.{kind}", encoding="utf-8-sig", newline="") as file:
        table = list(csv.DictReader(file, delimiter=delimiter))
    assert [(flexis.Pattern.parse(row["text"]), float(row["support"])) for row in table] == [
        (p, p.support) for p in result
    ]


def test_dot_holds_every_vertex(case, tmp_path):
    _, result = case
    result.save(tmp_path / "r.dot")
    assert len(pygraphviz.AGraph(tmp_path / "r.dot")) == sum(p.size for p in result)


def test_json_in_another_layout_opens_the_same(case, tmp_path):
    graph, result = case
    result.save(tmp_path / "a.json")
    text = (tmp_path / "a.json").read_text()
    for other in (json.dumps(json.loads(text), indent=1), text.replace("\n", "\r\n")):
        (tmp_path / "b.json").write_bytes(other.encode())
        own, theirs = (flexis.load(tmp_path / name, graph=graph) for name in ("a.json", "b.json"))
        assert measured(own) == measured(theirs)
        assert [p.occurrences() for p in own] == [p.occurrences() for p in theirs]
