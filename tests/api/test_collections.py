"""Support by graph, contrast and features by graph: against brute force, and on real molecules."""

import json
import pickle
import random
import shutil
from collections import Counter
from itertools import combinations

import flexis
import networkx
import pytest
from conftest import SAMPLES
from flexis._run import limits
from oracle import form, form_of, random_collection, rows, spans
from rdkit import Chem
from scipy.stats import fisher_exact


def by_definition(graphs):
    """Each pattern of up to four vertices, with the graphs that contain it."""
    found = {}
    for number, graph in enumerate(graphs):
        labels, edges = graph.labels(), graph.edges()
        for vertices in (c for size in (2, 3, 4) for c in combinations(labels, size)):
            inner = [edge for edge in edges if edge[0] in vertices and edge[1] in vertices]
            for some in (c for n in range(1, len(inner) + 1) for c in combinations(inner, n)):
                if spans(vertices, some):
                    found.setdefault(form(labels, some, graph.directed), set()).add(number)
    return found


@pytest.mark.parametrize("seed", range(12))
def test_support_by_graph_is_that_of_brute_force(seed, monkeypatch):
    graphs = random_collection(seed)
    whole, true = flexis.Graph.from_graphs(graphs), by_definition(graphs)
    assert whole.num_graphs == len(graphs)
    expected = {shape: sorted(own) for shape, own in true.items() if len(own) >= 3}
    monkeypatch.setattr(limits, "DOMAIN_BUDGET", limits.DOMAIN_BUDGET * (seed % 4 > 0))
    result = flexis.mine(whole, 3, metric="graphs", max_size=4)
    assert {form_of(p): p.graphs() for p in result} == expected != {}
    assert all(p.support == len(p.graphs()) == len(p.occurrences()) for p in result)
    assert result.verify()
    assert set(flexis.mine(whole, 3, metric="graphs", max_size=4, early_stop=True)) == set(result)
    best = flexis.mine(whole, top=5, metric="graphs", max_size=4)
    assert sorted(p.support for p in best) == sorted(map(len, true.values()))[-5:]
    table = flexis.features(whole, result, per="graph")
    assert [column.nonzero()[0].tolist() for column in table.values.T] == [
        p.graphs() for p in result
    ]
    assert flexis.count(whole, result[-1], metric="graphs") == result[-1].support


def test_wildcards_and_induced_patterns_are_counted_by_graph():
    graphs = [networkx.path_graph(3), networkx.cycle_graph(3), networkx.empty_graph(2)]
    whole, path = flexis.Graph.from_graphs(graphs), "(a:*)-[*]-(b:*)-[*]-(c:*)"
    for induced, column in ((False, [1, 1, 0]), (True, [1, 0, 0])):
        table = flexis.features(whole, [path, "(a:X)--(b)"], per="graph", induced=induced)
        assert (table.rows, table.values.T.tolist()) == ([0, 1, 2], [column, [0, 0, 0]])


@pytest.mark.parametrize(
    "name", ["BBBP-306", "Chemical_340-34", "ENZYMES-60", "Galaxy-directed-4", "MUTAG-56"]
)
def test_the_references_are_reproduced(shared, name):
    saved = json.loads((shared / "collections" / f"{name}.json").read_text())
    graph = flexis.read(shared / "data/collections" / saved["graph"], directed=saved["directed"])
    result = flexis.mine(graph, saved["support"], metric="graphs", max_size=saved["max_size"])
    assert {p: p.support for p in result} == {
        flexis.Pattern(p["labels"], p["edges"], directed=saved["directed"]): p["support"]
        for p in saved["patterns"]
    }


def test_a_support_below_1_is_a_share_of_the_graphs():
    whole = flexis.Graph.from_graphs([networkx.path_graph(2 + (n < 7)) for n in range(100)])
    assert [len(flexis.mine(whole, s, metric="graphs")) for s in (0.07, 0.071)] == [2, 1]
    assert "--metric graphs" in str(flexis.mine(whole, 5))
    with pytest.raises(flexis.FlexisError, match="goes with metric='graphs'"):
        flexis.mine(whole, 0.5)
    with pytest.raises(flexis.FlexisError, match="needs a collection"):
        flexis.mine([(1, 2)], 1, metric="graphs")


def test_a_run_resumes_and_a_checkpoint_knows_its_graphs(tmp_path):
    graphs = random_collection(2)
    whole, options = flexis.Graph.from_graphs(graphs), {"metric": "graphs", "max_size": 5}
    assert not flexis.mine(whole, 2, max_patterns=7, checkpoint=tmp_path / "c", **options).complete
    resumed = flexis.mine(whole, 2, checkpoint=tmp_path / "c", **options)
    assert rows(resumed) == rows(flexis.mine(whole, 2, **options))
    longer = flexis.Graph.from_graphs([*graphs, flexis.Graph.from_edges([], directed=False)])
    with pytest.raises(flexis.FlexisError, match="another graph"):
        flexis.mine(longer, 2, checkpoint=tmp_path / "c", **options)


def marked(seed, count=240, classes=3):
    """Random trees. Most of class k > 0 have an edge with the label k, and most of class 0 none."""
    draw, graphs = random.Random(seed), []
    for number in range(count):
        edges = [(v, draw.randrange(v), 0) for v in range(1, 8)]
        mark = number % classes if draw.random() < 0.9 else draw.randrange(classes)
        labels = [draw.randrange(3) for _ in range(8)] + [0, 0]
        graphs.append(flexis.Graph.from_edges([*edges, (8, 9, mark)], labels, directed=False))
    return graphs, [f"c{number % classes}" for number in range(count)]


def test_contrast_finds_the_mark_of_each_class():
    graphs, classes = marked(0)
    result = flexis.contrast(flexis.Graph.from_graphs(graphs, classes), max_size=4)
    assert {str(p) for p in result[:2]} == {"(a:0)-[1]-(b:0)", "(a:0)-[2]-(b:0)"}
    for pattern in result:
        assert pattern.class_counts == {"c0": 0, "c1": 0, "c2": 0} | Counter(
            classes[at] for at in pattern.graphs()
        )
    inside, support = max(result[0].class_counts.values()), result[0].support
    table = [[inside, support - inside], [80 - inside, 160 - support + inside]]
    tests = result[0].p / fisher_exact(table, alternative="greater").pvalue
    assert tests == pytest.approx(round(tests))
    assert 10 < tests < 3000


def test_contrast_is_empty_where_the_classes_are_random():
    graphs, classes = marked(1, 90)
    whole, hits = flexis.Graph.from_graphs(graphs), 0
    for seed in range(100):
        whole._named.classes = random.Random(seed).sample(classes, len(classes))
        hits += len(result := flexis.contrast(whole, max_size=3, threads=1)) > 0
    assert hits <= 5
    assert "better than chance" in str(result)


def test_contrast_needs_classes_and_passes_over_graphs_without_one():
    graphs, classes = marked(2, 60, 2)
    for given in (None, ["a"] * 60):
        with pytest.raises(flexis.FlexisError, match="two classes or more"):
            flexis.contrast(flexis.Graph.from_graphs(graphs, given))
    first = flexis.contrast(flexis.Graph.from_graphs(graphs, [None] * 10 + classes[10:]))[0]
    assert sum(first.class_counts.values()) == sum(at >= 10 for at in first.graphs())


def test_contrast_finds_toxicophores_that_classify_other_molecules(shared):
    folder = shared / "data/collections"
    whole = flexis.read(folder / "Mutagenicity-noH.gspan.gz")
    classes = list(map(int, (folder / "Mutagenicity-noH.classes.txt").read_text().split()))
    whole._named.classes = [None if at % 5 == 0 else own for at, own in enumerate(classes)]
    found = flexis.contrast(whole)
    mutagenic = [p for p in found if p._shape.contrast.favoured == 0]
    nitroso, epoxide = "(a:1)-[1]-(b:4)", "(a:0)-[0]-(b:0)-[0]-(c:1)-[0]-(a)"
    assert {*map(flexis.Pattern.parse, (nitroso, epoxide))} <= {*mutagenic}
    alerts = flexis.features(whole, mutagenic, per="graph").values.any(axis=1)
    right = [alert == (own == 0) for alert, own in zip(alerts[::5], classes[::5], strict=True)]
    assert (len(found) <= 20, sum(right) / len(right) > 0.7) == (True, True)


def facts(result):
    return [(p, p.support, p.p, p.class_counts, p.graphs(), p.occurrences()) for p in result]


@pytest.mark.parametrize("search", ["mine", "contrast"])
def test_results_are_saved_and_pickled_whole(search, tmp_path):
    whole = flexis.Graph.from_graphs(*marked(3, 90))
    result = flexis.mine(whole, 0.4, metric="graphs")
    result = flexis.contrast(whole, max_size=3) if search == "contrast" else result
    for kind in ("json", "csv", "lg", "dot", "txt"):
        result.save(tmp_path / f"r.{kind}")
    loaded = [flexis.load(tmp_path / "r.json", graph=given) for given in (None, whole)]
    for other in (*loaded, *(pickle.loads(pickle.dumps(own)) for own in (result, *loaded))):
        assert facts(other) == facts(result) != []
        assert other.to_frame().equals(result.to_frame())
    assert loaded[1].verify()
    assert ("in class c2" in result.to_frame()) == (search == "contrast")


def test_verify_sees_two_occurrences_in_one_graph():
    whole = flexis.Graph.from_graphs([networkx.path_graph(4), networkx.path_graph(2)])
    result = flexis.mine(whole, 2, metric="graphs")
    result._findings.finder._which = lambda: "disjoint"
    with pytest.raises(flexis.FlexisError, match="in one graph"):
        result.verify()


def test_the_sample_checkpoint_of_a_collection_resumes(tmp_path):
    """It was saved halfway through a stage."""
    graph = pickle.loads((SAMPLES / "collection-2.pickle").read_bytes())["graph"]
    saved = shutil.copy(SAMPLES / "checkpoint-1-graphs", tmp_path)
    resumed = flexis.mine(graph, 5, metric="graphs", checkpoint=saved)
    assert facts(resumed) == facts(flexis.mine(graph, 5, metric="graphs")) != []


def test_the_samples_of_collections_open():
    loaded = flexis.load(SAMPLES / "contrast-3.json")
    saved = pickle.loads((SAMPLES / "collection-2.pickle").read_bytes())
    assert facts(loaded) == facts(saved["contrast"]) == facts(flexis.contrast(saved["graph"]))
    assert saved["features"].values.sum(axis=0).tolist() == [p.support for p in loaded] != []


@pytest.mark.parametrize("null", ["degrees", "labels"])
def test_each_graph_is_shuffled_by_itself(null):
    whole = flexis.Graph.from_graphs(marked(4, 30)[0])
    shuffled = whole.shuffled(1, null=null)
    assert (shuffled.edges(), shuffled.labels()) != (whole.edges(), whole.labels())
    assert all(u[0] == v[0] for u, v, _ in shuffled.edges())
    bags = [Counter((v[0], x) for v, x in own.labels().items()) for own in (whole, shuffled)]
    assert (bags[0] == bags[1], shuffled.num_graphs) == (True, 30)
    # A triangle by itself has no other wiring, so it is no surprise.
    graphs = [flexis.Graph.from_edges([(0, 1), (1, 2), (2, 0)], [n % 2] * 3) for n in range(60)]
    triangles = flexis.Graph.from_graphs(graphs)
    assert {p.expected for p in flexis.census(triangles, 3, randoms=5, null=null)} == {30}
    assert len(flexis.motifs(triangles, null=null)) == 0


def test_rdkit_matches_the_smarts_in_the_same_molecules(shared):
    smiles = (shared / "data/collections/BBBP.csv").read_text().split()[1:400:2]
    smiles = [line.split(",")[1] for line in smiles] + ["[NH3]->[Pt]<-[NH3]", "*C#N"] * 30
    molecules = list(map(Chem.MolFromSmiles, smiles))
    with pytest.warns(UserWarning, match="RDKit finds no molecule"):
        whole = flexis.Graph.from_graphs([*molecules, None])
    result = flexis.mine(whole, 30, metric="graphs")
    assert {"other", "aromatic", "triple"} <= {edge[2] for p in result for edge in p.edges}
    for pattern in result:
        query = Chem.MolFromSmarts(pattern.to_smarts())
        found = [at for at, own in enumerate(molecules) if own and own.HasSubstructMatch(query)]
        assert found == pattern.graphs(), pattern
    with pytest.raises(flexis.FlexisError, match="has the label 'Person'"):
        flexis.Pattern.parse("(a:Person)-[single]-(b:C)").to_smarts()
