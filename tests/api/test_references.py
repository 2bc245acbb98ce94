"""Real graphs, against results that independent programs have confirmed."""

import json

import flexis
import pytest
from oracle import rows

#: How many of the truly frequent patterns the greedy count must find. The authors' finds fewer.
EXACT = {
    "exact-citeseer-30": 73,
    "exact-cora-30": 90,
    "exact-gnutella-35": 1186,
    "exact-gnutella-55": 127,
    "exact-wikivote-230": 75,
    "exact-yeast-u-30": 111,
}
OTHERS = """fractional-citeseer-u-100 fractional-cora-u-150 fractional-gnutella-u-60
mni-citeseer-120 mni-citeseer-u-100 mni-cora-130 mni-cora-u-200 mni-epinions-u-1300
mni-gnutella-u-60 mni-wordnet-u-3000 mni-yeast-u-150""".split()


def test_no_reference_is_left_out(shared):
    assert {path.stem for path in (shared / "reference").iterdir()} == {*EXACT, *OTHERS}


@pytest.mark.parametrize("name", [*EXACT, *OTHERS])
def test_each_reference_is_reproduced(reference, name):
    graph, options, expected = reference(name)
    for early_stop in (True, False)[: 1 if name in EXACT else 2]:
        result = flexis.mine(graph, metric=name.split("-")[0], early_stop=early_stop, **options)
        assert (set(result), len(result), result.complete) == (expected, len(expected), True)
    assert result.verify()


@pytest.mark.slow
@pytest.mark.parametrize("name", EXACT)
def test_exact_references_with_full_counts(reference, name):
    graph, options, expected = reference(name)
    result = flexis.mine(graph, metric="exact", **options)
    assert set(result) == expected
    assert result.verify()


@pytest.mark.parametrize("name", EXACT)
def test_the_slider_against_the_exact_references(reference, name):
    graph, options, expected = reference(name)
    strict = flexis.mine(graph, slider=1, **options)
    assert set(strict) <= expected
    assert len(strict) >= EXACT[name]
    assert strict.verify()
    assert all(flexis.count(graph, pattern) == pattern.support for pattern in strict[::7])
    assert set(flexis.mine(graph, slider=0, early_stop=True, **options)) >= expected


def test_threads_and_dedup_on_a_real_graph(real):
    graph = real("cora")
    expected = rows(flexis.mine(graph, 30, threads=1))
    assert rows(flexis.mine(graph, 30, threads=2)) == expected
    assert rows(flexis.mine(graph, 30, dedup="rustworkx")) == expected


@pytest.mark.parametrize(
    ("name", "top", "last"),
    [
        ("citeseer-u", 17, 260),
        ("citeseer-u", 60, 251),
        ("cora-u", 30, 386),
        ("human-u", 20, 589),
        ("wordnet-u", 10, 30_667),
        ("gnutella-u", 509, 90),
        ("wikivote-u", 200, 395),
        ("epinions-u", 100, 1367),
    ],
)
def test_the_kth_support(real, name, top, last):
    result = flexis.mine(real(name), top=top, metric="mni")
    assert (len(result), min(pattern.support for pattern in result)) == (top, last)


def test_molecules_reach_twelve_vertices(shared):
    graph = flexis.read(shared / "data/formats/Chemical_340", directed=False)
    assert flexis.mine(graph, 40)[-1].size == 12


def test_the_command_line_on_gnutella(shared, reference, cli, tmp_path):
    done = cli("mine", shared / "data/graphs/gnutella.lg.gz", "--support", 55, "-o", "out.json")
    assert done.stdout.startswith("127 patterns: 125 of 2 vertices, 2 of 3 vertices")
    saved = json.loads((tmp_path / "out.json").read_text())["patterns"]
    assert {flexis.Pattern(p["labels"], p["edges"]) for p in saved} == reference(
        "exact-gnutella-55"
    )[2]


@pytest.mark.parametrize(
    ("name", "table", "vertices", "edges", "directed", "vertex_labels", "edge_labels"),
    [
        ("p2p-Gnutella08.txt.gz", None, 6301, 20_777, True, 0, 0),
        ("p2p-Gnutella08.lg", None, 6301, 20_777, True, 5, 5),
        ("citeseer.lg", None, 3312, 4591, True, 6, 0),
        ("HPRD.graph", None, 9460, 34_998, True, 307, 0),
        ("yeast.graph", None, 3112, 12_519, True, 71, 1),
        ("Chemical_340", None, 9189, 9317, False, 66, 4),
        ("email-Eu-core.txt", "email-Eu-core-department-labels.txt", 1005, 24_929, True, 42, 0),
        ("political-books-edges.csv", "political-books-nodes.csv", 105, 441, True, 3, 0),
        ("polbooks.gml", None, 105, 441, False, 3, 0),
        ("quakers-network.graphml", None, 96, 162, False, 0, 0),
        ("galFiltered.sif", None, 330, 359, True, 0, 2),
        ("umls-train.txt", None, 135, 5216, True, 0, 46),
        ("WN18RR-train.txt.gz", None, 40_559, 86_828, True, 0, 11),
        ("dolphins.net", None, 62, 159, False, 0, 0),
        ("chesapeake.mtx", None, 39, 170, False, 0, 0),
        ("out.moreno_seventh_seventh", None, 29, 376, True, 0, 0),
    ],
)
def test_published_files(
    shared, name, table, vertices, edges, directed, vertex_labels, edge_labels
):
    folder = shared / "data/formats"
    graph = flexis.read(folder / name, vertices=table and folder / table)
    assert (graph.num_vertices, graph.num_edges, graph.directed) == (vertices, edges, directed)
    assert len(set(graph._named.vertex_labels) - {None}) == vertex_labels
    assert len(set(graph._named.edge_labels) - {None}) == edge_labels
    result = flexis.mine(graph, top=5, max_size=3)
    assert len(result) >= 3
    assert result.verify()


def test_political_books_from_gml_and_from_csv(shared):
    folder = shared / "data/formats"
    tables = flexis.read(
        folder / "political-books-edges.csv",
        vertices=folder / "political-books-nodes.csv",
        directed=False,
    )
    # One file spells the classes out and the other has their initials.
    initials = {
        flexis.Pattern([label[0] for label in p.labels], p.edges, directed=False): p.support
        for p in flexis.mine(tables, 4, max_size=5)
    }
    assert len(initials) > 50
    assert initials == {p: p.support for p in flexis.mine(folder / "polbooks.gml", 4, max_size=5)}
