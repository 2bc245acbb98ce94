"""Files in the layouts that people publish: a sibling of each case in `cases/reading`."""

import gzip

import flexis
import openpyxl
import pytest
from reading import read_files, spelt

YED = '<node id="{}"><data key="g"><y:N><y:NodeLabel>{}<y:LabelModel/></y:NodeLabel></y:N>'
YED += "</data></node>"
#: The text of the edges, in which `|` ends a line, and the graph. A dictionary names the files.
SIBLINGS = {
    "n-quads": ('<e:a> <e:p> _:b <e:g> .|<e:a> <e:name> "A" <e:g> .', "e:a>_:b=p"),
    "turtle with types": ("PREFIX : <e:>|:a a :T .|:a :p :b .", "e:a/T>e:b=p"),
    "turtle with a blank node": (
        "@base <e:/> .|<a> <p> [ <q> <b> ] .",
        "_:[0]>e:/b=q e:/a>_:[0]=p",
    ),
    "rdf/xml": (
        '<?xml version="1.0"?>|<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"|'
        'xmlns:e="e:"><e:T rdf:about="e:a"><e:p rdf:resource="e:b"/></e:T></rdf:RDF>',
        "e:a/T>e:b=p",
    ),
    "two-mode pajek": ("*Vertices 3 1|*Matrix|0 1", "1/1-3/2"),
    "a quantity between ids": (
        "Qty,InvoiceNo,StockCode|6,500,71|6,500,72",
        "500>71 500>72",
    ),
    "years as start and end": ("start,end,owner,tenant|2019,2020,a,b|2018,2021,b,c", "a>b b>c"),
    "dates as from and to": (
        "From,To,Guest,Host|2024-01-02,2024-01-05,a,b|2024-02-02,2024-02-05,b,c",
        "a>b b>c",
    ),
    "whole debits": ("Debit,Credit,Lender No,Borrower No|120,118,a,b|75,74,b,c", "a>b b>c"),
    "ports are no ends": ("src_port,dst_port,src_ip,dst_ip|80,443,a,b|81,22,b,c", "a>b b>c"),
    "a row id before two kinds": (
        "txn_id,customer_id,shop_id|1,7,7|2,7,8|3,7,7|4,7,8|5,7,7",
        "customer:7/customer>shop:7/shop customer:7/customer>shop:8/shop",
    ),
    "one kind in two parts": ("employee_id,manager_id|1,2|2,3", "1>2 2>3"),
    "neo4j with spaces": (
        {
            "e.csv": ":TYPE;who:END_ID(B);:START_ID(A)|R;1;1",
            "a": "n;k:ID(A)|x;1",
            "b": ":ID(B);:LABEL|1;Firm",
        },
        "A:1/A>B:1/Firm=R",
    ),
    "neo4j without spaces": (":START_ID,since:int,:END_ID,:TYPE|1,2020,2,R", "1>2=R"),
    "typed ids": ("head,head type,relation,tail,tail type|1,A,r,1,B", "A:1/A>B:1/B=r"),
    "lists with colons": ("a: b c|b: c|c:", "a>b a>c b>c"),
    "metis without its name": ("3 2|2|1 3|2", "1-2 2-3"),
    "a matrix without a corner": ("a\tb\tc|a\t0\t0.5\t0|b\t0\t0\t2|c\t0\t0\t0", "a>b b>c"),
    "a symmetric matrix": ("0 1 0 0|1 0 0 0|0 0 0 2|0 0 2 0", "0-1 2-3"),
    "a matrix of two kinds": (",x,y,z|a,1,0,0|b,0,0,1", "a/row>x/column b/row>z/column"),
    "gspan": ("t # 0|v 0 A|v 1 B|e 1 0 5|t # 1|v 0 A", "0:0/A-0:1/B=5"),
    "a header in capitals": ("Geber;Nehmer|ann;bo|bo;cy|cy;di|di;ed", "ann>bo bo>cy cy>di di>ed"),
    "triples with tabs and dots": ("a\tp\tb\t.|b\tp\tc\t.", "a>b=p b>c=p"),
    "triples with a date": ("a p b 2014-01-02|b p c 2014-01-03", "a>b=p b>c=p"),
    "edges after a row id": ("r1 a b|r2 b c|r3 c d|r4 d e|r5 e a", "a>b b>c c>d d>e e>a"),
    "types before their ends": ("fromKind,from,toKind,to|A,a,B,b", "a/A>b/B"),
    "prefixes with one colon": ("GO:1 HP:1|GO:2 HP:2", "GO:1/GO>HP:1/HP GO:2/GO>HP:2/HP"),
    "a class after a category": (
        {"e": "1 2|3 4", "v": "id,category,NodeClass|1,x,A|2,x,B|3,y,A|4,y,B"},
        "1/A>2/B 3/A>4/B",
    ),
    "a kind after a role": (
        {"e": "1 2|3 4", "v": "id,role,kind|1,x,A|2,x,B|3,y,A|4,y,B"},
        "1/A>2/B 3/A>4/B",
    ),
    "yed with a model in its label": (
        f"<graphml><graph>{YED.format('a', 'A')}{YED.format('b', 'A')}"
        '<edge source="a" target="b"/></graph></graphml>',
        "a/A>b/A",
    ),
    "dictionaries with weights": (
        "a b {'weight': 0.5, 'kind': 'x y'}|b c {'kind': 'x y'}",
        "a>b=x y b>c=x y",
    ),
    "display names": ({"e": "1 2", "v": "Id,Label|1,Ann|2,Bo|3,Cy|4,Di|5,Ed"}, "1>2"),
    "decimal labels": ("v 0 A|v 1 A|e 0 1 3.00|e 1 0 3.00", "0/A>1/A=3.00 1/A>0/A=3.00"),
    "vertex files named for their kind": (
        {"e": "userId,movieId|1,1", "users.csv": "id,age|1,30", "movies.csv": "movieId,title|1,Up"},
        "user:1/users>movie:1/movie",
    ),
    "a table for one kind only": (
        {"e": "userId,movieId|1,1", "v": "movieId,type|1,Drama"},
        "user:1/user>movie:1/Drama",
    ),
    "edge files with other columns": (
        {"e": "from,to,type|a,b,x", "e2": "kind,src,dst|y,b,c"},
        "a>b=x b>c=y",
    ),
    "apoc as json lines": (
        '{"type":"node","id":"0","labels":["A"]}|{"type":"node","id":"1","labels":["A"]}|'
        '{"type":"relationship","id":"0","label":"R","start":{"id":"0"},"end":{"id":"1"}}',
        "0/A>1/A=R",
    ),
    "an unlisted source": ({"e": "from,to|x,a", "v": "id,type|a,A"}, "x>a/A"),
    "a pajek permutation": ("*Network|*Vertices 2|*Arcs|2 1|*Permutation p|*Vertices 2|2|1", "2>1"),
    "a directed tu dataset": (
        {"e_A.txt": "1, 2|2, 3", "e_graph_indicator.txt": "1|1|1", "e_edge_labels.txt": "0|1"},
        "1>2=0 2>3=1",
    ),
    "d3 with places": (
        '{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":0}]}',
        "b>a",
    ),
    "json graph format": (
        '{"graph":{"directed":false,"nodes":{"a":{},"b":{}},"edges":[{"source":"b","target":"a"}]}}',
        "a-b",
    ),
    "cytoscape elements": (
        '[{"data":{"id":"a"}},{"data":{"id":"b"}},{"data":{"id":"e","source":"a","target":"b"}}]',
        "a>b",
    ),
    "dot with subgraphs": ("strict graph { node [type=T]; a -- {b c} }", "a/T-b/T a/T-c/T"),
    "dot with dir": ("digraph { a -> b [dir=back]; b:p -> c [dir=both] }", "b>a b>c c>b"),
    "a directed graph in an undirected one": (
        '<graphml><graph edgedefault="undirected"><node id="a"><graph edgedefault="directed">'
        '<node id="b"/><edge source="a" target="b"/></graph></node><node id="c"/>'
        '<edge source="a" target="c"/></graph></graphml>',
        "a>b a>c c>a",
    ),
    "data on a nested graph": (
        '<graphml><key id="k" attr.name="type"/><graph><node id="a"><data key="k">A</data><graph>'
        '<data key="k">G</data><node id="b"/></graph></node>'
        '<edge source="a" target="b"/></graph></graphml>',
        "a/A>b",
    ),
    "pajek labels on some edges": (
        "*Vertices 3|*Edges|1 2 1 l x|2 3|1 3 1 w 2 l x",
        "1-2=x 1-3=x 2-3",
    ),
    "a pajek vector first": (
        "*Vector v|*Vertices 2|0.5|1.5|*Network n|*Vertices 2|*Edges|1 2",
        "1-2",
    ),
    "a pajek cluster": (
        "*Cluster c|1|*Partition p|*Vertices 2|4|4|*Network|*Vertices 2|*Edges|1 2",
        "1/4-2/4",
    ),
    "one label in two normal forms": (
        "from,to,type|a,b,caf\xe9|b,c,cafe\u0301",
        "a>b=caf\xe9 b>c=caf\xe9",
    ),
}


@pytest.mark.parametrize("name", SIBLINGS)
def test_a_sibling_of_each_case(write, name):
    files, expected = SIBLINGS[name]
    assert spelt(read_files(write, files, "|")) == expected


def test_a_workbook_with_sheets_of_nodes_and_edges(tmp_path, write, cli):
    book, path = openpyxl.Workbook(), tmp_path / "g.xlsx"
    book.active.append(["About this file"])
    for title, rows in {
        "Nodes": [["id", "type"], [1, "A"], [2, "B"]],
        "2024": [["Transfers"], [], [None, "to", "from"], [None, 2.0, 1]],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    assert spelt(flexis.read(path)) == "1/A>2/B"
    assert spelt(flexis.read(write("g.gz", gzip.compress(path.read_bytes())))) == "1/A>2/B"
    book.copy_worksheet(book["2024"])
    book.save(path)
    with pytest.raises(flexis.FlexisError, match=r"--sheet 2024\) or"):
        flexis.read(path)
    assert "2 vertices" in cli("info", path, "--sheet", "2024").stdout
    with pytest.raises(flexis.FlexisError, match="cut-off"):
        flexis.read(write("cut.xlsx", path.read_bytes()[:-99]))
    book["2024"]["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(flexis.FlexisError, match="far from the others"):
        flexis.read(path)


def test_no_reader_opens_what_a_file_refers_to(write):
    other = write("other.json", '{"@context": {"p": {"@id": "e:p", "@type": "@id"}}}').as_uri()
    for text in (
        f'{{"@context": "{other}", "@id": "e:a", "p": "e:b"}}',
        f'<!DOCTYPE r [<!ENTITY x SYSTEM "{other}">]>\n<rdf:RDF xmlns:rdf="r:">&x;</rdf:RDF>',
    ):
        with pytest.raises(flexis.FlexisError, match=r"not valid JSON-LD|only entities"):
            flexis.read(write("g", text))


def test_flags_for_files_repeat(write, cli):
    texts = {"a": "1 2\n", "b": "2 3\n", "u": "id,type\n1,A\n", "v": "id,type\n2,B\n3,B\n"}
    a, b, u, v = (write(name, text) for name, text in texts.items())
    assert (
        "3 vertices, 2 directed"
        in cli("info", a, "--edges", b, "--vertices", u, "--vertices", v).stdout
    )
