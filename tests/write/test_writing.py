"""Saved results, tables and pictures. Users' text must stay text in all of them."""

import csv
import json
import random
from xml.etree import ElementTree

import flexis
import pytest
from conftest import SAMPLES
from flexis._write import saved as saving
from oracle import METRICS, random_edges, random_graph, rows

AWKWARD = ["<script>", 'a"b', "=1+1", "007", 7, "7", "", "é ü", "x\ny", "\\N", "&lt;", None]


def awkward_graph(seed):
    draw = random.Random(seed)
    edges, labels = random_edges(seed, 20, 30, 3, 2)
    names, relations = draw.sample(AWKWARD, 3), draw.sample(AWKWARD, 2)
    ids = [*AWKWARD[:-1], *((n, "t") for n in range(20))]
    edges = [(ids[u], ids[v], relations[x]) for u, v, x in edges]
    return flexis.Graph.from_edges(
        edges, {ids[v]: names[x] for v, x in labels.items()}, directed=seed % 2
    )


@pytest.mark.parametrize("seed", range(24))
def test_json_and_lg_round_trip(tmp_path, seed):
    graph = awkward_graph(seed)
    result = flexis.mine(
        graph,
        1,
        metric=METRICS[seed % 4],
        max_size=3,
        early_stop=seed % 3 == 0,
        max_patterns=40 + seed,
    )
    result.save(tmp_path / "a.json")
    loaded = flexis.load(tmp_path / "a.json")
    assert (rows(loaded), str(loaded)) == (rows(result), str(result))
    for name in ("levels", "settings", "complete", "reason", "undecided"):
        assert getattr(loaded, name) == getattr(result, name)
    assert [p.occurrences() for p in loaded] == [p.occurrences() for p in result]
    assert flexis.load(tmp_path / "a.json", graph=graph).verify()
    loaded.save(tmp_path / "b.json")
    assert (tmp_path / "b.json").read_text() == (tmp_path / "a.json").read_text()
    result.save(tmp_path / "a.lg")
    assert rows(flexis.load(tmp_path / "a.lg")) == rows(result)


def test_the_sample_of_format_1_opens_whole():
    graph = flexis.read(SAMPLES / "graph.lg")
    loaded = flexis.load(SAMPLES / "result-1.json", graph=graph)
    saved = json.loads((SAMPLES / "result-1.json").read_text())
    assert (saved["version"], len(loaded), loaded.complete) == (1, len(saved["patterns"]), True)
    assert rows(loaded) == rows(flexis.mine(graph, **loaded.settings))
    assert loaded.verify()


def test_a_file_too_large_for_all_occurrences_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "MOST_IDS", 200)
    graph = random_graph(1, 200, 400, 2)
    result = flexis.mine(graph, 20, max_size=3)
    result.save(tmp_path / "r.json")
    loaded = flexis.load(tmp_path / "r.json")
    assert loaded[0].occurrences(limit=1) == result[0].occurrences(limit=1)
    with pytest.raises(flexis.FlexisError, match=r"keeps only \d+ occurrences"):
        loaded[0].occurrences()
    loaded.save(tmp_path / "r.html")
    assert flexis.load(tmp_path / "r.json", graph=graph)[0].occurrences() == result[0].occurrences()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:300], "line .*not valid JSON"),
        (lambda text: text.replace('"version": 1', '"version": 99'), "needs a newer flexis"),
        (lambda text: text.replace('"edges": [[0', '"edges": [[99'), "not 99"),
        (lambda text: text.replace('"levels"', '"other"'), "damaged"),
        (lambda _: "", "is empty"),
        (lambda _: "[1]", "not a flexis result"),
        (lambda _: "t # 0\nv 0 A\ne 0 1\n", "line 3: this edge names a vertex"),
    ],
)
def test_bad_saved_files(write, change, message):
    with pytest.raises(flexis.FlexisError, match=message):
        flexis.load(write("saved", change((SAMPLES / "result-1.json").read_text())))


def test_a_result_refuses_another_graph():
    with pytest.raises(flexis.FlexisError, match="of another graph"):
        flexis.load(SAMPLES / "result-1.json", graph=[(1, 2)])


def test_compare_reads_the_output_of_grami(write):
    output = write("Output.txt", "0.21\n2\n0:\nv 0 1\nv 1 2\ne 0 1 5\n1:\nv 0 2\nv 1 2\ne 1 0 5\n")
    result = flexis.mine(flexis.Graph.from_edges([("x", "y", 5)], {"x": 1, "y": 2}), 1)
    (overlap,) = result.compare(output)
    assert (overlap.common, overlap.only_here) == ([result[0]], [])
    assert overlap.only_there == [flexis.Pattern([2, 2], [(0, 1, 5)])]


@pytest.fixture
def hostile():
    edges = [("=1+1", "@é", 'a"b\\'), ("-2", "+3", 'a"b\\')]
    return flexis.mine(
        flexis.Graph.from_edges(
            edges, {"=1+1": "<script>", "-2": "<script>", "@é": "&lt;\0", "+3": "&lt;\0"}
        ),
        2,
    )


def test_tables(tmp_path, hostile):
    def saved(name, **options):
        hostile.save(tmp_path / name, **options)
        with open(tmp_path / name, encoding="utf-8-sig", newline="") as file:
            return list(csv.reader(file, delimiter="\t" if name.endswith("tsv") else ","))

    header = ["pattern", "size", "edges", "support", "is_lower_bound", "text"]
    assert (
        saved("p.csv") == saved("p.tsv") == [header, ["0", "2", "1", "2", "False", str(hostile[0])]]
    )
    assert saved("o.csv", occurrences=True)[0] == ["pattern", "occurrence", "position", "vertex"]
    assert {row[3] for row in saved("o.csv", occurrences=True)[1:]} == {
        "'=1+1",
        "'@é",
        "'-2",
        "'+3",
    }
    assert (tmp_path / "o.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert list(hostile.to_frame().columns) == header
    frame = hostile.to_frame(occurrences=True)
    assert list(frame.groupby("occurrence")["vertex"].agg(tuple)) == hostile[0].occurrences()


def test_dot_and_svg_keep_text_as_text(tmp_path, hostile):
    hostile.save(tmp_path / "p.dot")
    dot = (tmp_path / "p.dot").read_text()
    for quoted in ('"<script>"', r'"a\"b\\"', r'"&amp;lt;\\x00"'):
        assert f"[label={quoted}" in dot
    picture = ElementTree.fromstring(hostile[0]._repr_svg_())
    texts = {text.text for text in picture.iter("{http://www.w3.org/2000/svg}text")}
    assert texts == {"a:<script>", "b:&lt;\\x00", 'a"b\\'}
    assert "<svg" in hostile._repr_html_()
    assert "<script" not in hostile._repr_html_()


def test_a_failed_write_leaves_the_old_file(tmp_path, hostile, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "r.json").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(flexis.FlexisError, match=r"r\.json: No space left"):
        hostile.save(tmp_path / "r.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("r.json", "old")]
