"""Each format gives back all that it claims to hold, for seeded results of every kind."""

import csv
import pickle
import random
import uuid

import flexis
import pygraphviz
import pytest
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
