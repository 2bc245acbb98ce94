"""The small files of `cases/`, which are laid out as published ones are, and siblings of them."""

import gzip
import json
from pathlib import Path

import flexis
import openpyxl
import pandas as pd
import pytest
from reading import read_noting_warnings, spelt

CASES = [
    pytest.param(listing.parent, case, id=case["name"])
    for listing in sorted(Path(__file__).parent.glob("cases/*/cases.json"))
    for case in json.loads(listing.read_text("utf-8"))
]


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_each_case(folder, case):
    options = dict(case["options"])
    if names := options.get("vertices"):
        options["vertices"] = [folder / n for n in ([names] if isinstance(names, str) else names)]
    paths = [folder / name for name in case.get("edge_files", case["files"][:1])]
    graph, said = read_noting_warnings(paths, **options)
    if "warning" in case:
        assert case["warning"] in said
    edges, labels = graph.edges(), graph.labels()
    found = {
        "vertices": graph.num_vertices,
        "edges": graph.num_edges,
        "directed": graph.directed,
        "vertex_labels": len({labels[end] for edge in edges for end in edge[:2]} - {None}),
        "edge_labels": len({label for _, _, label in edges} - {None}),
    }
    assert found == {name: case.get(name, value) for name, value in found.items()}


PATH = "a>b b>c"
RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="e:"'
GRAPH = '<graph edgedefault="directed"><node id="a"/><node id="b"/><edge source="{}" target="{}"/>'
#: For each case of `cases/files`: files in which `|` ends a line, the graph, and any warning.
#: A file whose name starts with `v` lists vertices.
SIBLINGS = {
    "split-despite-vertex-table": (
        {"e": "user_id,item_id|1,2|2,3", "v": "id,type|1,A|2,A|3,B"},
        "1/A>2/A 2/A>3/B",
    ),
    "split-by-role-words": (
        "student_id,school_id|1,2|2,3|3,1",
        "1>2 2>3 3>1",
        "--id-spaces",
    ),
    "split-by-loops": ("home_team_id,away_team_id|1,1|1,2|2,3", "1>2 2>3"),
    "two-id-columns-refused": ("boss_id,hand_id|1,2|2,3", "1>2 2>3", "--id-spaces"),
    "columns-numbered-from-0": ("col0,col1,col2|1,2,0.5|2,3,0.5", "1>2 2>3"),
    "dotted-ids-as-amounts": (
        "n,src,dst,kind|1,1.10,1.20,x|2,1.20,1.30,x",
        "1.10>1.20=x 1.20>1.30=x",
    ),
    "numbers-as-times": ("row,sender,receiver,type|r1,1999,2004,x", "1999>2004=x"),
    "later-pair-of-names": ("coach,pupil,start_week,end_week|a,b,1,2|b,c,2,1", PATH),
    "later-id-columns": ("voter,proxy,poll_id,ward_id|a,b,7,1|b,c,8,1", PATH),
    "counts-share-values": ("host,guest,early,late|a,x,0,1|a,y,1,0|b,z,0,0", "a>x a>y b>z", "ends"),
    "blank-end-type": ("from,from_type,to,to_type|a,A,b,|b,B,c,C", "a/A>b/B b/B>c/C"),
    "types-of-the-row": ("src,dst,src_plug_type,dst_plug_type|a,b,p,p|b,c,q,q", PATH),
    "graphml-several-graphs": (
        f"<graphml>{GRAPH.format('a', 'b')}</graph>{GRAPH.format('b', 'a')}</graph></graphml>",
        "0:a>0:b 1:b>1:a",
    ),
    "gml-edge-direction": (
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ]|"
        "edge [ source 1 target 2 ] edge [ source 2 target 3 directed 1 ] ]",
        "1>2 2>1 2>3",
    ),
    "counts-on-first-line": ("4 3|0 1 5|1 2 5|0 2 5", "0>1=5 0>2=5 1>2=5", "line 1"),
    "two-section-formats": ("a A|b A|c|#|a b x|b c", "a/A>b/A=x b/A>c"),
    "json-weights": ('{"edges": [["a", "b", 0.5], ["b", "c", 0.5]]}', PATH),
    "count-as-vertex-label": (
        {"e": "a b|b c|c d", "v": "id,floor,wing|a,1,N|b,1,S|c,2,N|d,2,S"},
        "a/N>b/S b/S>c/N c/N>d/S",
        "'wing' was taken",
    ),
    "ends-named-like-labels": ("class,base_class,since|a,b,2020-01-02|b,c,2020-01-03", PATH),
    "angle-brackets": ("<a> <b>|<b> <c>", "<a>><b> <b>><c>"),
    "rdf-single-quoted-entity": (
        f"<!DOCTYPE r [<!ENTITY n 'e:'><!ENTITY m \"e:\">]>|<rdf:RDF {RDF}><rdf:Description "
        'rdf:about="&n;a"><e:p rdf:resource="&m;b"/></rdf:Description></rdf:RDF>',
        "e:a>e:b=p",
    ),
    "metis-decimal-weights": ("3 2 011|0.5 2 1e-3|1.5 1 1e-3 3 2.5|2 2 2.5", "1-2 2-3"),
    "undeclared-nodes": (
        '<gexf><graph defaultedgetype="directed"><edge source="a" target="b"/></graph></gexf>',
        "a>b",
        "Missing from the vertex list",
    ),
    "two-header-rows": (",,Style|Node A,Node B,Width|a,b,1|b,c,2", PATH),
    "header-word-is-an-id": (
        "word,rhyme,seen|word,bird,3|bird,herd,4",
        "bird>herd word>bird",
        "line 1",
    ),
    "sif-header": ({"e.sif": "from how to|a pp b c"}, "a>b=pp a>c=pp"),
    "pre-post-ids": ("bodyId_post,bodyId_pre|2,1|3,2", "1>2 2>3"),
    "coordinates-as-ends": ("x,y,z,axon,dendrite|1,2,1,a,b|2,1,2,b,c", PATH, "ends"),
    "prose-with-from-and-to": (
        "a\tb\tmoved from Oslo to Bern\t1|b\tc\tmoved from Oslo to Bern\t1",
        "a>b=moved from Oslo to Bern b>c=moved from Oslo to Bern",
    ),
    "types-with-glued-suffix": ("node1,node2,kind1,kind2|a,b,A,B", "a/A>b/B"),
    "ids-differ-in-case": ("from,to|Ann,bo|bo,ann", "Ann>bo bo>ann", "look alike"),
    "relation-in-file-name": (
        {
            "person_knows_person_0_0.csv": "Person.id;Person.id|1;2",
            "forum_hasMember_person_0_0.csv": "Forum.id;Person.id|1;2",
        },
        "forum:1/forum>person:2/person=hasMember person:1/person>person:2/person=knows",
    ),
    "first-row-as-title": (
        "a b {'kind': 'x y z'}|b c {'kind': 'x'}|c a {'kind': 'x'}",
        "a>b=x y z b>c=x c>a=x",
    ),
    "matrix-with-names-above": ("a b c|0 1 0|0 0 1|0 0 0", PATH),
    "few-decimal-labels": (
        "v 0 A|v 1 A|v 2 A|e 0 1 0.5|e 1 2 0.5",
        "0/A>1/A 1/A>2/A",
        "--edge-label label",
    ),
}
#: Layouts with no case of their own.
OTHERS = {
    "a table for each kind": (
        {"e": "voter_id,bill_id|1,1|1,2", "v": "voter_id,type|1,V", "v2": "bill_id,type|1,B|2,B"},
        "voter:1/V>bill:1/B voter:1/V>bill:2/B",
    ),
    "one id with two types": (
        "from,from_type,to,to_type|a,A,b,B|b,A,c,B",
        "A:a/A>B:b/B A:b/A>B:c/B",
        "--no-source-type",
    ),
    "files of one kind and of two": (
        {"e": "user_id,item_id|1,1", "e2": "user_id,other_user_id|1,2"},
        "user:1/user>item:1/item user:1/user>user:2/user",
    ),
    "numbered prefixes are no types": ("c1:5 c2:5|c1:6 c2:6", "c1:5>c2:5 c1:6>c2:6"),
    "gdf with directions": (
        "nodedef>name|a|b|edgedef>node1,node2,directed BOOLEAN|a,b,true|b,c,false",
        "a>b b>c c>b",
        "such as 'c'",
    ),
    "json with attributes third": ('[["a", "b", {"kind": "x"}]]', "a>b=x"),
    "a first edge that fits the counts": ("4 3|1 2|2 3|3 4", "1>2 2>3 3>4 4>3", "as an edge"),
    "a named pair that shares nothing": ("from_port,to_port,ship,n|a,x,p,0.5|b,y,q,1", "a>x b>y"),
    "two kinds that share nothing": (
        "user_id,item_id,via|a,x,p|b,y,q",
        "a/user>x/item b/user>y/item",
    ),
    "counts named as a pair": (
        "bait,prey,rep1,rep2|a,x,1,2|a,y,2,1|b,z,1,1",
        "a>x a>y b>z",
        "ends",
    ),
    "counts that share values": ("bait,prey,m,n|a,x,1,2|a,y,2,3|b,z,3,1", "a>x a>y b>z", "ends"),
    "a count after two words": ("a x 3|b x 1|c x 2", "a>x=3 b>x=1 c>x=2", "ends"),
    "counts in a plain list": (
        "1 2 5 6|1 2 6 7|1 2 7 8|1 2 8 9|1 2 9 5",
        "1>2=5 1>2=6 1>2=7 1>2=8 1>2=9",
        "ends",
    ),
    "triples of numbers": (
        "1 1 2|2 1 3|3 1 4|4 1 5|5 1 1",
        "1>2=1 2>3=1 3>4=1 4>5=1 5>1=1",
    ),
    "triples that share nothing": ("a p x|b p y", "a>x=p b>y=p", "ends"),
    "a named pair after two that are none": (
        "line,firm,from_city,to_city,km|p,f,a,x,0.5|p,g,b,y,1|q,f,a,y,1|q,g,b,x,1",
        "a>x=p a>y=q b>x=q b>y=p",
        "ends",
    ),
    "words beside plain names": ("source,target,n1,n2|a,b,x,y|b,c,y,z", PATH),
    "an empty first column": ("spare,giver,taker,when|,a,b,2020-01-02|,b,c,2020-01-03", PATH),
    "row ids with gaps": ("id,won,lost|3,1,2|1,2,3|7,1,3", "1>2 1>3 2>3", "ends"),
    "a tree that counts its rows": ("1 0 5|2 0 5|3 1 0", "1>0=5 2>0=5 3>1=0", "ends"),
    "types after the names of their ends": (
        "drug,drug_kind,prey,prey_kind,n|a,A,b,B,.5",
        "a/A>b/B",
    ),
    "a vertex table with unknown words": ({"e": "a b", "v": "who,what|a,A|b,A|c,B"}, "a/A>b/A"),
    "a vertex table without a header": ({"e": "a b", "v": "a,A|b,B"}, "a/A>b/B"),
    "a first vertex without an edge": ({"e": "2 3", "v": "1,C|2,A|3,B"}, "2/A>3/B"),
    "a label that is a word of headers": ({"e": "1 2", "v": "1,class|2,class"}, "1/class>2/class"),
    "the finest of two named pairs": (
        "day,from_bank,from_till,to_bank,to_till|2020-01-02,x,a,y,b|2020-01-02,y,b,x,c",
        "a>b b>c",
        "ends",
    ),
    "amounts that recur as ids": ("1.5 2.5 p x|2.5 3.5 p y", "1.5>2.5=p 2.5>3.5=p"),
    "a pair of identities names a header": ("Report,for May|from_node_id,to_node_id|1,2", "1>2"),
    "an id with a word for a time": ("day_id,slot_id,n|x,y,5|y,z,7", "x>y y>z"),
    "a name of a kind is no id": ("user_name,movie_title|a,x|b,y", "a>x b>y"),
    "a label with a word for a name": ("from,to,id_type|a,b,k", "a>b=k"),
    "a letter in a label's name": ("from,to,b_cell|a,b,k|b,c,k|c,d,l", "a>b=k b>c=k c>d=l"),
    "a first column of names": ({"e": "a b", "v": "name,wing|a,N|b,N|c,S"}, "a/N>b/N"),
    "a vertex header above numbers": ({"e": "a b", "v": "a,n|a,1|b,1|c,2"}, "a/1>b/1"),
    "an isolated first vertex": ({"e": "b c", "v": "a,A|b,A|c,B"}, "b/A>c/B"),
    "one type column is no pair": ("from,to,from_type|a,b,A", "a>b"),
    "neo4j's ends beside plain names": (":START_ID,:END_ID,from,to|a,b,1,2|b,c,2,3", PATH),
}


@pytest.mark.parametrize("name", SIBLINGS | OTHERS)
def test_a_sibling(write, name):
    files, expected, *warning = (SIBLINGS | OTHERS)[name]
    files = {"e": files} if isinstance(files, str) else files
    paths = [write(name, text.replace("|", "\n") + "\n") for name, text in files.items()]
    vertices = [path for path in paths if path.name[0] == "v"]
    edges = [path for path in paths if path not in vertices]
    graph, said = read_noting_warnings(edges, vertices=vertices or None)
    assert spelt(graph) == expected
    assert warning[0] in said if warning else not said


EDGES = "n,from,to,from_type,to_type,kind|1,a,b,A,B,k|2,b,c,B,C,k"
#: A table, options, the graph, and any warning.
WITH_OPTIONS = [
    (EDGES, {"source": "to"}, "b/B>a/A=k c/C>b/B=k"),
    (EDGES, {"target": "from"}, "b/B>a/A=k c/C>b/B=k"),
    (EDGES, {"source": "n", "source_type": False}, "1>b=k 2>c=k"),
    (EDGES, {"target": "n", "source_type": False}, "a>1=k b>2=k"),
    (EDGES, {"source_type": "kind", "edge_label": False, "id_spaces": False}, "a>b b>c"),
    (EDGES, {"format": "triples", "edge_label": "n"}, "a/A>b/B=1 b/B>c/C=2"),
    ("from,to|1,2|2,3", {"id_spaces": True}, "from:1/from>to:2/to from:2/from>to:3/to"),
    (
        "1 2|2 3",
        {"id_spaces": True},
        "source:1/source>target:2/target source:2/source>target:3/target",
    ),
    ("won,lost|1,2|2,3", {"id_spaces": False}, "1>2 2>3"),
    ("a,b,c|x,y,p|y,z,p", {"edge_label": "a", "source": "a"}, "x>y=x y>z=y"),
]


@pytest.mark.parametrize("case", WITH_OPTIONS, ids=lambda case: str(case[1]))
def test_an_option_comes_before_any_guess(write, case):
    text, options, expected, *warning = case
    graph, said = read_noting_warnings(write("e", text.replace("|", "\n")), **options)
    assert spelt(graph) == expected
    assert warning[0] in said if warning else not said


@pytest.mark.parametrize("levels", [["giver", "taker"], [None, None]])
def test_an_index_saved_in_parquet(tmp_path, levels):
    index = pd.MultiIndex.from_tuples([("a", "x"), ("b", "y")], names=levels)
    pd.DataFrame({"kind": ["p", "p"]}, index=index).to_parquet(tmp_path / "e")
    pd.DataFrame({"type": [*"AABB"]}, index=[*"abxy"]).to_parquet(tmp_path / "v")
    assert spelt(flexis.read(tmp_path / "e", vertices=tmp_path / "v")) == "a/A>x/B=p b/A>y/B=p"


def test_headings_above_a_workbooks_header(tmp_path):
    book = openpyxl.Workbook()
    for row in ([None, None, "Extra"], ["Vertex 1", "Vertex 2", "Weight"], [1, 2, 0.5]):
        book.active.append(row)
    book.save(tmp_path / "g.xlsx")
    assert spelt(flexis.read(tmp_path / "g.xlsx")) == "1>2"


def test_the_sizes_beside_an_ogb_file(write):
    edges = write("edge.csv", "0,1\n1,0\n")
    write("num-node-list.csv.gz", gzip.compress(b"2\n3\n"))
    write("num-edge-list.csv", "1\n1\n")
    graph = flexis.read(edges)
    assert (spelt(graph), graph.num_vertices) == ("0:0>0:1 1:1>1:0", 5)
    write("num-edge-list.csv", "1\n2\n")
    with pytest.raises(flexis.FlexisError, match="has 2 edges, but the lists beside it give 3"):
        flexis.read(edges)
