"""Collections in each format: their graphs, their ids and their classes."""

import shutil

import flexis
import igraph
import networkx
import pandas
import pytest
import rustworkx
from conftest import SAMPLES
from oracle import rows

GSPAN = "".join(
    f"t # {n}\nv 0 {a}\nv 1 {b}\ne 0 1 s\n"
    for n, a, b in ((7, "C", "C"), (1, "C", "O"), (40, "N", "O"))
)
TABLE = "case,from,to,result\nk9,a,b,good\nk9,b,c,\nk2,a,b,bad\nk5,b,a,good\n"


def holders(graph):
    """Each pattern of two vertices with its graphs, and the classes."""
    result = flexis.mine(graph, 1, metric="graphs", max_size=2)
    return {str(p): p.graphs() for p in result}, graph._named.classes


def test_gspan_graphs_keep_their_numbers(write):
    graph = flexis.read(write("g", GSPAN + "t # 41\nt # -1\n"), classes=write("c", "x\ny\n\nx\n\n"))
    assert flexis.find(graph, "(a:N)-[s]-(b:O)") == [("40:0", "40:1")]
    assert holders(graph)[0]["(a:N)-[s]-(b:O)"] == [40]
    assert (graph.num_graphs, holders(graph)[1]) == (4, ["x", "y", None, "x"])
    repeated = flexis.read(write("g", GSPAN.replace("# 40", "# 7")))
    assert holders(repeated)[0]["(a:N)-[s]-(b:O)"] == [2]
    assert flexis.read(SAMPLES / "graph.lg").num_graphs == 1


def test_gspan_vertices_are_numbered_as_checkpoints_of_0_2_have_them(write):
    path = "".join(f"v {v} 0\n" for v in range(12)) + "".join(
        f"e {v} {v + 1} 0\n" for v in range(11)
    )
    graph = flexis.read(write("g", "".join(f"t # {n + 1}\n{path}" for n in range(13))))
    edges = [(f"{n}:{v}", f"{n}:{v + 1}", 0) for n in range(13) for v in range(11)]
    union = flexis.Graph.from_edges(edges, {v: 0 for e in edges for v in e[:2]}, directed=False)
    assert graph._named.fingerprint(False) == union._named.fingerprint(False)


def test_a_table_of_labels_still_names_gspan_vertices_by_position(write):
    labels = {f"{n}:{v}": "xy"[v] for n in range(3) for v in range(2)}
    assert flexis.read(write("g", GSPAN), vertices=labels).labels() == labels


@pytest.mark.parametrize("classes", [["x", "y"], "file"])
def test_classes_of_another_number_are_refused_with_both(write, classes):
    with pytest.raises(flexis.FlexisError, match="has 3 graphs, but there are 2 classes"):
        flexis.read(
            write("g", GSPAN), classes=write("c", "0\n1\n") if classes == "file" else classes
        )


@pytest.mark.parametrize("as_frame", [False, True])
def test_a_column_says_which_graph_an_edge_is_in(write, as_frame):
    path = write("t.csv", TABLE)
    graph = flexis.read(
        pandas.read_csv(path) if as_frame else path, graph_id="case", classes="result"
    )
    assert holders(graph) == ({"(a)-->(b)": ["k9", "k2", "k5"]}, ["good", "bad", "good"])
    assert flexis.find(graph, "(a)-->(b)-->(c)") == [("k9:a", "k9:b", "k9:c")]
    graph = flexis.read(path, graph_id=1, source=3, target=2, edge_label=False, classes={"k2": 1})
    assert (("k2:b", "k2:a", None) in graph.edges(), holders(graph)[1]) == (True, [None, 1, None])


def test_a_vertex_table_is_for_all_graphs_or_says_which(write):
    path, options = write("t.csv", TABLE), {"graph_id": "case", "edge_label": False}
    graph = flexis.read(path, vertices=write("v.csv", "id,type\na,X\nb,Y\nc,Y\n"), **options)
    assert holders(graph)[0]["(a:X)-->(b:Y)"] == ["k9", "k2"]
    own = "case,id,type\nk9,a,X\nk9,b,X\nk9,c,X\nk2,a,Y\nk2,b,X\nk5,a,Y\nk5,b,Y\nk0,a,Y\n"
    graph = flexis.read(path, vertices=write("v.csv", own), **options)
    assert (graph.num_graphs, graph.labels()["k2:a"], graph.labels()["k9:a"]) == (4, "Y", "X")
    both = flexis.read([path, write("u.csv", TABLE.replace("k2", "k3"))], **options)
    assert both.num_graphs == 4


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TABLE + ",a,b,bad\n", {"graph_id": "case"}, "line 6: the graph is missing"),
        (
            TABLE + "k2,b,c,good\n",
            {"graph_id": "case", "classes": "result"},
            "line 6: .* 'bad' and",
        ),
        (TABLE, {"graph_id": "case", "classes": "reslt"}, "nor a file: .*'result'"),
        (TABLE, {"graph_id": "cse"}, "no column or attribute for graph_id"),
        (TABLE, {"classes": "result"}, "is one graph"),
        (GSPAN, {"graph_id": "t"}, "names a column of a table"),
        (GSPAN + "e 0 5 s\n", {}, "line 13: the vertex '40:5' is missing"),
        ("smiles\nxx\n", {}, "no molecule"),
    ],
)
def test_bad_collections_are_refused(write, text, options, message):
    with pytest.raises(flexis.FlexisError, match=message):
        flexis.read(write("t.txt", text), **options)


def test_a_tu_dataset_brings_its_classes(shared, tmp_path):
    folder = shutil.copytree(shared / "data/collections/MUTAG-tu", tmp_path / "tu")
    graph = flexis.read(folder / "MUTAG_A.txt")
    same = flexis.read(shared / "data/collections/MUTAG.gspan.gz")
    assert rows(flexis.mine(graph, 0.9, metric="graphs")) == rows(
        flexis.mine(same, 0.9, metric="graphs")
    )
    assert (graph._named.graph_ids[0], graph._named.classes.count(1)) == (1, 125)
    relabelled = flexis.read(folder / "MUTAG_A.txt", vertices=dict.fromkeys(graph.labels(), "x"))
    assert relabelled._named.members() == graph._named.members()
    (folder / "MUTAG_graph_labels.txt").chmod(0o644)
    (folder / "MUTAG_graph_labels.txt").write_text("1\n")
    with pytest.warns(UserWarning, match="1 lines for 188 graphs"):
        assert flexis.read(folder / "MUTAG_A.txt")._named.classes is None


def test_an_ogb_dataset_is_a_collection(write):
    for name, text in (
        ("num-node-list", "2\n1\n3\n"),
        ("num-edge-list", "1\n0\n2\n"),
        ("graph-label", "1\n0\n1\n"),
    ):
        write(f"{name}.csv", text)
    graph = flexis.read(write("edge.csv", "0,1\n0,1\n1,2\n"))
    assert holders(graph) == ({"(a)-->(b)": [0, 2]}, [1, 0, 1])


@pytest.mark.parametrize(("second", "vertex"), [("ab", "h:a"), ("cd", "c")])
def test_several_graphml_graphs_are_a_collection(write, second, vertex):
    one = '<graph id="{}"><node id="{}"/><node id="{}"/><edge source="{}" target="{}"/></graph>'
    graphs = one.format("g", *"abab") + one.format("h", *second * 2)
    graph = flexis.read(write("g.graphml", f"<graphml>{graphs}</graphml>"))
    assert (holders(graph)[0], vertex in graph.labels()) == ({"(a)-->(b)": ["g", "h"]}, True)
    joined = one.format("g", *"abab") + one.format("h", *"cdca")
    assert flexis.read(write("g.graphml", f"<graphml>{joined}</graphml>")).num_graphs == 1


def test_graph_objects_keep_their_own_ids():
    first = networkx.Graph([("x", (1, 2))])
    networkx.set_node_attributes(first, "A", "label")
    graphs = [
        first,
        igraph.Graph(2, [(0, 1)]),
        rustworkx.generators.path_graph(3),
        networkx.Graph(),
    ]
    for graph in (
        flexis.Graph.from_graphs(graphs, list("abab")),
        flexis.read(graphs, classes=list("abab")),
    ):
        assert holders(graph) == ({"(a)--(b)": [1, 2], "(a:A)--(b:A)": [0]}, list("abab"))
        assert set(flexis.find(graph, "(a:A)--(b:A)")[0]) == {(0, "x"), (0, (1, 2))}
    for bad, message in (
        ([first, networkx.DiGraph()], "only some"),
        ([first, 5], "graph 1 is a int"),
        ([], "one graph or more"),
    ):
        with pytest.raises(flexis.FlexisError, match=message):
            flexis.Graph.from_graphs(bad)


@pytest.mark.parametrize("kind", ["csv", "frame", "smi", "list"])
def test_a_row_that_rdkit_refuses_shifts_no_class(write, kind):
    smiles, classes = ["CO", "C1CC", "C=O", "N"], [1, 2, 3, 4]
    path = write(
        "m.csv",
        "y,SMILES,name\n"
        + "".join(f"{y},{s},m{y}\n" for y, s in zip(classes, smiles, strict=True)),
    )
    named = "# molecules\n" + "".join(f"{s}\tm{at + 1}\n" for at, s in enumerate(smiles))
    read = {
        "csv": lambda: flexis.read(path, classes="y", graph_id="name"),
        "frame": lambda: flexis.read(pandas.read_csv(path), classes="y"),
        "smi": lambda: flexis.read(write("m.smi", named), classes=classes),
        "list": lambda: flexis.Graph.from_graphs(smiles, classes),
    }
    with pytest.warns(UserWarning, match=r"1 row in which RDKit .* (line 3|row 2)"):
        found, kept = holders(read[kind]())
    first, third = ("m1", "m3") if kind in ("csv", "smi") else (0, 2)
    assert found == {"(a:C)-[single]-(b:O)": [first], "(a:C)-[double]-(b:O)": [third]}
    assert kept == [1, 3, 4]


def test_a_table_of_edges_with_a_column_of_smiles_stays_one(write):
    assert flexis.read(write("e.csv", "source,target,smiles\na,b,CO\n")).num_graphs == 1


def test_molecules_that_recur_are_ends_of_edges_as_in_0_2(write):
    rows = "".join(f"{drug},P{n}\n" for drug in ("CO", "CCO", "CN") for n in range(3))
    path = write("e.csv", "smiles,protein\n" + rows)
    assert (flexis.read(path).num_graphs, flexis.read(path).num_edges) == (1, 9)
    assert flexis.read(path, format="smiles").num_graphs == 9


@pytest.mark.parametrize("title", ["", "sep=,\n", "SMILES of the assay\n\nExported,today\n"])
@pytest.mark.parametrize("mark", ["", "NA", "n/a", "NaN", "#DIV/0!"])
def test_molecules_below_a_title_and_with_a_missing_class(write, title, mark):
    path = write("m.csv", f"{title}smiles,active\nCO,1\nCCO,{mark}\nCN,0\n")
    assert flexis.read(path, classes="active")._named.classes == [1, None, 0]


def test_na_among_words_is_a_class(write):
    path = write("m.csv", "smiles,region\nCO,EU\nCCO,NA\n")
    assert flexis.read(path, classes="region")._named.classes == ["EU", "NA"]
