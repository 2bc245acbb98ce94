"""Files as people really save them, and files that must be refused."""

import bz2
import gzip
import io
import lzma
import random
import warnings
import zipfile
from contextlib import nullcontext

import flexis
import pytest
from oracle import contents, rows

pytestmark = pytest.mark.filterwarnings("error")

LABELS = {"Zoë": "café", "Ann Lee": "shop", "Bo": "café", "Cy": "shop"}
EDGES = {
    ("Zoë", "Ann Lee", "pays"),
    ("Ann Lee", "Bo", "pays"),
    ("Bo", "Cy", "owes"),
    ("Cy", "Zoë", "pays"),
}
PATH = {("a", "b", None), ("b", "c", None)}
NUMBER = {name: at for at, name in enumerate(LABELS, 1)}


def lines(template, items):
    return "".join(template.format(*item) + "\n" for item in items)


def each(vertex, edge, numbered=False):
    name = NUMBER.get if numbered else str
    vertices = lines(vertex, ((name(v), label, v) for v, label in LABELS.items()))
    return vertices, lines(edge, ((name(u), name(v), x) for u, v, x in sorted(EDGES)))


#: For each format: its text, and whether that holds the vertex labels, edge labels and names.
TEXTS = {
    "lg": ("t # 0\n{}{}".format(*each('v "{}" {}', 'e "{}" "{}" {}')), True, True, True),
    "csv": ("source,target,type\n" + each("", "{},{},{}")[1], False, True, True),
    "tsv": ("source\ttarget\ttype\n" + each("", "{}\t{}\t{}")[1], False, True, True),
    "txt": ("# Zoë's\n" + each("", "{} {} {}", numbered=True)[1], False, True, False),
    "triples": (each("", "{0}\t{2}\t{1}")[1], False, True, True),
    "sif": (each("", "{0}\t{2}\t{1}")[1], False, True, True),
    "konect": (
        "% asym posweighted\n% Zoë\n" + each("", "{} {} 2", numbered=True)[1],
        False,
        False,
        False,
    ),
    "mtx": (
        "%%MatrixMarket matrix coordinate real general\n% Zoë\n4 4 4\n"
        + each("", "{} {} .5", numbered=True)[1],
        False,
        False,
        False,
    ),
    "net": (
        "*Vertices 4\n{}*Arcs\n{}".format(*each('{0} "{2}"', "{} {} 1.5", numbered=True)),
        False,
        False,
        False,
    ),
    "gml": (
        "graph [\ndirected 1\n{}{}]\n".format(
            *each('node [ id "{}" kind "{}" ]', 'edge [ source "{}" target "{}" type "{}" ]')
        ),
        True,
        True,
        True,
    ),
    "graphml": (
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml>'
        '<key id="d" for="all" attr.name="type"/>\n'
        '<graph edgedefault="directed">\n{}{}</graph></graphml>\n'.format(
            *each(
                '<node id="{}"><data key="d">{}</data></node>',
                '<edge source="{}" target="{}"><data key="d">{}</data></edge>',
            )
        ),
        True,
        True,
        True,
    ),
    "gexf": (
        '<gexf><graph defaultedgetype="directed">\n'
        '<attributes class="node"><attribute id="0" title="class"/></attributes>\n'
        "<nodes>{}</nodes><edges>{}</edges></graph></gexf>\n".format(
            *each(
                '<node id="{0}" label="{2}">'
                '<attvalues><attvalue for="0" value="{1}"/></attvalues></node>',
                '<edge source="{}" target="{}" label="{}" weight="2.5"/>',
            )
        ),
        True,
        True,
        True,
    ),
}
TEXTS |= {
    "json": (
        '{{"directed": true, "nodes": [\n{}{{"id": "Bo", "type": "{}"}}],'
        '\n"links": [\n{}{}]}}\n'.format(
            each('{{"id": "{}", "type": "{}"}},', "")[0],
            LABELS["Bo"],
            each("", '{{"source": "{}", "target": "{}", "kind": "{}"}},')[1],
            '{"source": "Bo", "target": "Cy", "kind": "owes"}',
        ),
        True,
        True,
        True,
    ),
    "dot": (
        "// Zoë\ndigraph {{\n{}{}}}\n".format(
            *each('"{}" [type="{}"]', '"{}" -> "{}" [label={}, color=red]')
        ),
        True,
        True,
        True,
    ),
    "ttl": (
        "# Zoë\n@prefix e: <http://e.org/> .\n{}{}".format(
            *each("<{}> a e:{} .", "<{0}> e:{2} <{1}> .", numbered=True)
        ),
        True,
        True,
        False,
    ),
    "adjlist": (each("", "{}\t{}")[1], False, False, True),
    "apoc": (
        "_id,_labels,_start,_end,_type\n{}{}".format(*each("{},:{},,,", ",,{},{},{}")),
        True,
        True,
        True,
    ),
    "matrix": (
        ",".join(["", *LABELS])
        + "\n"
        + "".join(
            ",".join([u, *(str(int(any(e[:2] == (u, v) for e in EDGES))) for v in LABELS)]) + "\n"
            for u in LABELS
        ),
        False,
        False,
        True,
    ),
}


def zipped(data):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("inner", data)
    return buffer.getvalue()


SAVES = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "zip": lambda text: zipped(text.encode()),
}


def expected(has_labels, has_edge_labels, has_names):
    name = str if has_names else NUMBER.get
    labels = {name(v): label if has_labels else None for v, label in LABELS.items()}
    return labels, {(name(u), name(v), x if has_edge_labels else None) for u, v, x in EDGES}


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("kind", TEXTS)
def test_every_format_however_it_is_saved_and_named(write, kind, save):
    text, *holds = TEXTS[kind]
    for name in (f"graph.{kind}", "graph"):
        with pytest.warns(match="Windows-1252") if save == "windows" else nullcontext():
            assert contents(flexis.read(write(name, SAVES[save](text)))) == expected(*holds)


def cellwise(change):
    return lambda text: lines(
        "{}", ([",".join(map(change, row.split(",")))] for row in text.splitlines())
    )


def in_header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


TABLE_SAVES = {
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "bars": lambda text: text.replace(",", "|"),
    "quoted": cellwise('"{}"'.format),
    "quoted and spaced": lambda text: cellwise('"{}"'.format)(text).replace(",", " "),
    "padded": cellwise(" {} ".format),
    "capitals": in_header(str.upper),
    "title case": in_header(str.title),
    "commented header": in_header("# {}".format),
    "title": "Payments of May\n\n{}".format,
    "padded title": "Payments, as of May,,\n,,\n{}".format,
    "excel's hint": lambda text: "sep=;\n" + text.replace(",", ";"),
    "empty rows": lambda text: text.replace("\n", "\n,,\n"),
    "empty column": lambda text: text.replace("\n", ",\n"),
    "index column": lambda text: lines(
        "{},{}", zip(["", *range(9)], text.splitlines(), strict=False)
    ),
    "reversed columns": lambda text: lines(
        "{}", ([",".join(r.split(",")[::-1])] for r in text.splitlines())
    ),
    "no header": lambda text: text.partition("\n")[2],
}


@pytest.mark.parametrize("save", TABLE_SAVES)
def test_tables_however_they_are_laid_out(write, save):
    edges = write("edges.csv", TABLE_SAVES[save](TEXTS["csv"][0]))
    vertices = write("vertices.csv", TABLE_SAVES[save]("id,type\n" + each("{},{}", "")[0]))
    assert contents(flexis.read(edges, vertices=vertices)) == (LABELS, EDGES)


@pytest.mark.parametrize("save", ["byte-order mark", "utf-16", "crlf", "gzip"])
def test_a_vertex_table_is_decoded_too(write, save):
    vertices = write("vertices", SAVES[save]("id,type\n" + each("{},{}", "")[0]))
    assert contents(flexis.read(write("e.csv", TEXTS["csv"][0]), vertices=vertices)) == (
        LABELS,
        EDGES,
    )


def test_a_guessed_code_page_is_reported_and_can_be_named(write):
    path = write("g.csv", "from,to\nЯн,Ия\n".encode("cp1251"))
    with pytest.warns(UserWarning, match="Line 2 is not UTF-8.*--encoding"):
        flexis.read(path)
    assert contents(flexis.read(path, encoding="cp1251"))[1] == {("Ян", "Ия", None)}


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("007 7\n7 1e5\n", {}, {("007", "7", None), ("7", "1e5", None)}),
        (
            "from,to,type\nNA,ZA,NA\nDE,2,007\nFR,4,1e5\n",
            {},
            {("NA", "ZA", "NA"), ("DE", "2", "007"), ("FR", "4", "1e5")},
        ),
        (",a,b\na,0,1\nb,1,0\n", {}, {("a", "b", None)}),
        ("Trade,,\n\n,a,b\na,0,1\nb,0,0\n", {}, {("a", "b", None)}),
        (
            "0 1 0 0\n1 0 1 0\n0 0 0 0\n0 1 0 0\n",
            {},
            {(0, 1, None), (1, 0, None), (1, 2, None), (3, 1, None)},
        ),
        ("userId,movieId\n1,2\n2,3\n", {"id_spaces": False}, {(1, 2, None), (2, 3, None)}),
        ("Ref,Buyer,Seller,Sum\nT1,a,x,1\nT2,b,y,2\n", {}, {("a", "x", None), ("b", "y", None)}),
        ("1000000000000000000 -5\n", {}, {(10**18, -5, None)}),
        ("1 2 0.5\n2 3 1\n", {}, {(1, 2, None), (2, 3, None)}),
        ("1;2;0,5\n2;3;1,5\n", {}, {(1, 2, None), (2, 3, None)}),
        ("1 2 0.5\n", {"edge_label": 3}, {(1, 2, "0.5")}),
        ("1 2 1700000000\n2 3 1700000000\n", {}, {(1, 2, None), (2, 3, None)}),
        ("a,b,2024-01-02\nb,c,2024-01-02\n", {}, {("a", "b", None), ("b", "c", None)}),
        ("1 2 {'weight': 3}\n2 3 {'weight': 3}\n", {}, {(1, 2, None), (2, 3, None)}),
        ("a b {'weight': 1, 'n': 2}\nb c {}\n", {}, PATH),
        ("Ref,Giver,Taker,Sum\nT1,a,b,1.5\nT2,b,c,2.5\n", {}, PATH),
        ("Ref,Giver,Taker\nT1,a,b\nT2,b,c\n", {"header": True}, PATH),
        ("Datum,Von,Nach,Betrag\n03-Jan-24,a,b,$1\n03-Jan-24,b,c,$1\n", {"header": True}, PATH),
        ("2024-01-01,a,b,1.5\n2024-01-02,b,c,2.5\n", {}, PATH),
        ("#ID\tInteractor A\tInteractor B\n1\ta\tb\n2\tb\tc\n", {}, PATH),
        ("#ID\tInteractor A\tInteractor B\n1\ta\tb\n2\tb\tc\n", {"header": True}, PATH),
        ("user,tag\na,b\nb,c\n", {}, PATH),
        ("0,1\na,b\nb,c\n", {}, PATH),
        (",0,1\n0,a,b\n1,b,c\n", {}, PATH),
        ("relation,x_id,x_type,y_id,y_type\nr,1,g,2,g\n", {}, {(1, 2, "r")}),
        ("1 2 7\n2 3\n", {}, {(1, 2, 7), (2, 3, None)}),
        ("1 2 7\n", {"edge_label": False}, {(1, 2, None)}),
        ("1\t2\n2   3\n 3 \t4\n", {}, {(1, 2, None), (2, 3, None), (3, 4, None)}),
        ("1 likes 2\n", {}, {(1, 2, "likes")}),
        ("a b c\n", {"format": "triples"}, {("a", "c", "b")}),
        ("a b c\n", {"format": "edges"}, {("a", "b", "c")}),
        ("a:b\n", {"delimiter": ":"}, {("a", "b", None)}),
        ("from,to\n", {"header": False}, {("from", "to", None)}),
        ("p,q\nx,y\n", {"header": True}, {("x", "y", None)}),
        ("buyer,seller\n1,2\n", {}, {(1, 2, None)}),
        ("when,p,q\nnow,x,y\n", {"source": "Q", "target": "p"}, {("y", "x", None)}),
        ("head,relation,tail\nx,r,y\n", {}, {("x", "y", "r")}),
        ("src,dst,weight,year,kind\n1,2,3,2020,k\n2,3,3,2021,k\n", {}, {(1, 2, "k"), (2, 3, "k")}),
        ('from,to\n"a, ""b""\nc",d\n', {}, {('a, "b"\nc', "d", None)}),
        ("from,to\n#x,#y\n# a comment\n%z,w\n", {}, {("#x", "#y", None), ("%z", "w", None)}),
        ("1 2\n#3 4\n", {}, {(1, 2, None)}),
        ("Source,Target,Type\n2,1,Undirected\n1,2,Undirected\n", {}, {(1, 2, None)}),
        (
            "Source,Target,Type\n1,2,Directed\n2,3,Undirected\n",
            {},
            {(1, 2, None), (2, 3, None), (3, 2, None)},
        ),
        ("# Undirected graph\n2 1\n", {}, {(1, 2, None)}),
        ("% bip unweighted\n1 1\n", {}, {("left:1", "right:1", None)}),
        (
            "t # 0\nv 0 A\nv 1 A\ne 0 1 x\nt # 1\nv 0 A\nv 1 B\ne 1 0 y\nt # -1\n",
            {"directed": True},
            {("0:0", "0:1", "x"), ("1:1", "1:0", "y")},
        ),
        ("a\tpp\tb\tc\nd\n", {"format": "sif"}, {("a", "b", "pp"), ("a", "c", "pp")}),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n", {}, {(1, 2, None)}),
        (
            "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n",
            {"directed": True},
            {(1, 2, None), (2, 1, None)},
        ),
        (
            '*Vertices 3\n*Arcs :1 "r"\n1 2\n*Edgeslist\n2 3\n',
            {},
            {(1, 2, "r"), (2, 3, None), (3, 2, None)},
        ),
        ("*Vertices 2\n*Matrix\n0 0\n1 0\n", {}, {(2, 1, None)}),
        ("*Vertices 1000000000\n*Arcs\n1 999999999\n", {}, {(1, 999999999, None)}),
        (
            "%%MatrixMarket matrix coordinate pattern general\n1000000000 1000000000 1\n1 2\n",
            {},
            {(1, 2, None)},
        ),
    ],
)
def test_nothing_is_misread(write, text, options, edges):
    assert contents(flexis.read(write("graph", text), **options))[1] == edges


def test_the_summary_counts_what_was_dropped_assumed_or_missing(write):
    graph = flexis.read(
        write("e.txt", "1 2\n1 2\n1 2\n3 3\n2 3\n"),
        vertices=write("v.csv", "id,type\n1,A\n2,\n3\n"),
    )
    assert contents(graph)[0] == {1: "A", 2: None, 3: None}
    for said in ("1 self-loop and 2 repeated edges", "Assumed directed", "2 with no label"):
        assert said in str(graph)


def test_a_display_name_is_not_a_label(write):
    edges = write("e.txt", lines("{} {}", ((v, v + 1) for v in range(29))))
    named = write("named.csv", "Id,Label\n" + lines("{0},Person {0}", zip(range(30))))
    with pytest.warns(UserWarning, match="'Label' is nearly all distinct"):
        assert set(contents(flexis.read(edges, vertices=named))[0].values()) == {None}
    both = write(
        "both.csv",
        "Id,Label,party\n" + lines("{0},Person {0},{1}", ((v, "ab"[v % 2]) for v in range(30))),
    )
    assert set(contents(flexis.read(edges, vertices=both))[0].values()) == {"a", "b"}
    with pytest.warns(UserWarning, match="nearly all distinct.*look like classes: 'party'"):
        assert contents(flexis.read(edges, vertices=both, vertex_label="label"))[0][3] == "Person 3"
    assert set(contents(flexis.read(edges, vertices=both, vertex_label=False))[0].values()) == {
        None
    }


def test_a_header_of_unknown_words_is_reported(write):
    text = "mentor,pupil\n" + lines("p{},p{}", ((v, (v + 1) % 30) for v in range(30)))
    with pytest.warns(UserWarning, match="line 1.*read as the header.*--no-header"):
        assert flexis.read(write("g.csv", text)).num_edges == 30


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "is empty"),
        ("0 5 7\n0 0 9\n4 0 0\n", {}, "line 1: this may be edges or a matrix.*--format matrix"),
        ("from,to,amount\na,b,1\nb,c,2\nTotal,,3\n", {}, "line 4: this row of totals"),
        (",a,b,c\na,0,0,1\nb,0,0,0\nc,1,0,0\nTotal,1,0,1\n", {}, "line 5: 'Total' names a row"),
        (",a,b,c\na,0,0,yes\nb,0,0,0\nc,1,0,0\n", {}, "looks like a matrix, but"),
        ("from;to\na;b\nb;c\nGrand total\n", {}, "line 4: this row of totals"),
        ("alpha_id,beta_id\n1,2\n2,3\n", {}, "--no-id-spaces.*--id-spaces"),
        ("shop_id,user_id,item_id\n1,2,3\n1,2,4\n", {}, "--source shop_id.*; or.*--target item_id"),
        ("from_town,to_town,from_line,to_line\na,b,x,y\na,c,y,z\nd,b,z,x\n", {}, "several pairs"),
        ("[" * 999, {}, "line 1: this nests deeper than the limit of 100"),
        ("digraph {\n" + "{" * 999, {}, "line 2: this nests deeper"),
        ("@prefix e: <e:> .\n" + "<<" * 999, {}, "line 2: this nests deeper"),
        ("digraph {\na -> b\nb ->", {}, "line 3: this is not valid DOT"),
        ("@prefix e: <e:> .\ne:a e:b e:c .\ne:a e:b", {}, "line 3: this is not valid Turtle"),
        ('{"nodes": [1, 2],\n"links": [{"source": 1, ', {}, "line 2: this is not valid JSON"),
        ("4 3\n2\n1 3\n", {"format": "metis"}, "line 1: 4 vertices and 3 edges are claimed"),
        (",a,b,c\na,0,1,0\nb,1,0,0\n", {}, "line 3: the matrix has 3 columns, but 2 rows"),
        ("source,target\n", {}, "has no edges"),
        ("1 2\n\n3\n", {}, "line 3: expected at least 2 fields"),
        ("3\n1 2\n2 3\n", {}, "line 1: expected at least 2 fields"),
        ("from,to\na,b\nc,d,e\n", {}, "line 3: expected at most 2 fields"),
        ("from,to\na,b\n,d\n", {}, "line 3: the source is missing"),
        ('from,to\na,b\n"c,d\ne,f\n', {}, "line 3: a quote opens here"),
        ('"a,b\nc,d\ne,f\n', {}, "line 1: a quote opens here"),
        ("a b c\nd e f\n", {}, "line 1: these three columns may be.*--format triples"),
        ("from,to\na,b\n", {"edge_label": "kind"}, "no column.*'kind'.*it has 'from', 'to'"),
        ("1 2\n", {"vertex_label": "kind"}, "--vertices"),
        ("1 2\n", {"format": "xls"}, "unknown format"),
        ("1 2\n", {"encoding": "klingon"}, "unknown encoding"),
        ("1 2\n" + "x" * 2**21 + " y\n", {}, "line 2: the line is longer than"),
        (b"1 2\n\x00\x01\x02 3 4 5 6 7 8 9 10 11\n", {}, "line 2: this is not text"),
        (gzip.compress(b"1 2\n" * 999)[:-9], {}, "damaged or cut-off gzip"),
        ('{"nodes": []}', {}, "JSON, but has no list of edges"),
        ("v 0 A\nv 1 B\ne 0 2 x\n", {}, "line 3: the vertex 2 is missing from the vertex list"),
        ("v 0 A\nv 1 B\nv 0 C\n", {}, "line 3: the vertex 0 is labelled 'C', but 'A' on line 1"),
        ("v 0 A\nv 1 B\ne 0\n", {}, "line 3: expected `e FROM TO LABEL`"),
        ("v 0 A\nv 1 New York\n", {}, "line 2: expected `v ID LABEL`"),
        ("v 0 A\nv 1 B\nx 0 1\n", {}, "line 3: expected a line that starts with t, v or e"),
        ("t 99999999999 5\nv 0 A\n", {}, "line 1: the graph is past the limits"),
        ("*Vertices 99999999999\n", {}, "line 1: .* past the limit"),
        ("*Vertices 2\n*Edges\n1 3\n", {}, "line 3: the vertex 3 is missing"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 0\n", {}, "line 2: .*square"),
        (
            "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n",
            {},
            "2 entries are claimed",
        ),
        (
            "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]",
            {},
            "line 3: the vertex 2 is missing",
        ),
        ("graph [\nnode [ id 1\n]", {}, "line 1: a list opens here"),
        (
            '<graphml><graph>\n<node id="a"/>\n<edge source="a" target="b"/></graph></graphml>',
            {},
            "line 3: the vertex 'b' is missing",
        ),
        ("<graphml>\n<graph></graphml>", {}, "line 2: this is not well-formed XML"),
        (
            '<!DOCTYPE g [\n<!ENTITY e "text">]><graphml><graph><node id="&e;"/></graph></graphml>',
            {},
            "line 2: the entity 'e' is not expanded",
        ),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_files_are_refused_with_their_line(write, text, options, message):
    with pytest.raises(flexis.FlexisError, match=message):
        flexis.read(write("graph", text), **options)


def test_a_vertex_table_is_held_against_the_edges(write, tmp_path):
    edges = write("edges.csv", "from,to\n1,2\n\n2,3\n")
    with pytest.raises(
        flexis.FlexisError, match=r"edges.csv, line 2: the vertex 1 is missing from .*v.csv"
    ):
        flexis.read(edges, vertices=write("v.csv", "id,type\n7,A\n8,A\n"))
    with pytest.warns(UserWarning, match=r"Missing from .*v.csv.*1 vertex, such as 3"):
        graph = flexis.read(edges, vertices=write("v.csv", "id,type\n1,A\n2,A\n"))
    assert graph.labels() == {1: "A", 2: "A", 3: None}
    with pytest.raises(flexis.FlexisError, match=r"v.csv, line 5: the vertex 2 is labelled 'B'"):
        flexis.read(edges, vertices=write("v.csv", "id,type\n1,A\n2,A\n3,A\n2,B\n"))
    with pytest.raises(FileNotFoundError, match="no such file"):
        flexis.read(tmp_path / "absent")


def test_a_fault_deep_in_a_large_file_has_its_line(write):
    text = lines("{} {}", ((v, v + 1) for v in range(90_000)))
    with pytest.raises(flexis.FlexisError, match="line 90002: "):
        flexis.read(write("g", f"# c\n{text}oops\n{text}"))


def test_a_file_and_the_same_edges_in_memory_mine_alike(write):
    draw = random.Random(1)
    for name in (int, "é{}".format):
        edges = [(name(draw.randrange(-30, 30)), name(draw.randrange(30))) for _ in range(150)]
        mined = [flexis.mine(g, 5, max_size=4) for g in (write("g", lines("{} {}", edges)), edges)]
        assert rows(mined[0]) == rows(mined[1])
        assert mined[0][-1].occurrences() == mined[1][-1].occurrences()


PIECES = [
    *'"\n\r\t ,;#%*[]<>&-.\\\0é',
    "9" * 30,
    "9" * 5000,
    "1e999",
    "²",
    "t ",
    "v ",
    "e ",
    "*Matrix\n",
    "\n*Vertices 3\n",
]


def mutated(draw, data):
    data = bytearray(data)
    for _ in range(draw.randint(1, 4)):
        at, length = draw.randrange(len(data) + 1), draw.choice([0, 0, 1, 1, 3, 20, 999])
        start = draw.randrange(len(data) + 1)
        data[at : at + length] = draw.choice(
            [b"", draw.choice(PIECES).encode(), draw.randbytes(1), data[start : start + 15]]
        )
    return bytes(data)


@pytest.mark.parametrize("kind", TEXTS)
def test_fuzzed_files_end_in_a_graph_or_a_flexis_error(write, kind):
    draw, outcomes = random.Random(kind), set()
    edges = write("edges", TEXTS["csv"][0])
    for round_ in range(250):
        path = write(draw.choice(["g", f"g.{kind}"]), mutated(draw, TEXTS[kind][0].encode()))
        options = draw.choice(
            [{}] * 6
            + [{"directed": True}, {"edge_label": 3}, {"header": True}, {"vertex_label": 1}]
        )
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)
                graph = (
                    flexis.read(path, **options)
                    if round_ % 8
                    else flexis.read(edges, vertices=path)
                )
            outcomes.add(bool(str(graph)) and flexis.mine(graph, 1, max_size=2, threads=1).verify())
        except flexis.FlexisError as error:
            outcomes.add("refused" if str(path.parent) in str(error) else str(error))
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("1,2.0\n2,3.0\n", "look alike"),
        ("from,to\nZo\xeb,a\nZoe\u0308,a\n", "look alike"),
        ("from,to,type\n1,2,pays\n2,3,PAYS\n", "look alike"),
        ("alpha_id,beta_id\n1,1\n2,3\n", "seem to count different things"),
        ("from,to,type\n1,2,pays\n2,3,pays.\n", "look alike"),
        ("from,to\n1,2\n2,3\n3,1.2E+11\n", "rounded numbers: '1.2E.11'"),
        ("from,to\nann,bo\nbo,#N/A\n", "missing values.*'#N/A'"),
        ("Ref,Giver,Taker,Sum\nT1,a,x,1\nT2,b,y,2\n", "share no value.*--source"),
        (lines("{} {} {}", ((v, v + 1, v % 12) for v in range(30))), "'column 3' .12 values"),
    ],
    ids=lambda value: value[:12],
)
def test_a_doubtful_reading_gives_a_warning(write, text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        flexis.read(write("g", text))


def test_a_stray_byte_does_not_turn_utf_8_into_a_code_page(write):
    with pytest.raises(flexis.FlexisError, match="line 2: this is not UTF-8"):
        flexis.read(write("g", "Zoë Åsa\n".encode() + b"Bo \xe9\n"))


@pytest.mark.parametrize("save", ["utf-16", "byte-order mark", "crlf", "gzip"])
def test_metis_however_it_is_saved(write, save):
    text = "% Zoë\n4 2 011\n7 2 9\n7 1 9 4 5\n7\n7 2 5\n"
    graph = flexis.read(write("g.graph", SAVES[save](text)))
    assert contents(graph) == (dict.fromkeys(range(1, 5)), {(1, 2, None), (2, 4, None)})


def test_fuzzed_metis_ends_in_a_graph_or_a_flexis_error(write):
    draw, outcomes = random.Random(1), set()
    for _ in range(300):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)
                path = write("g.metis", mutated(draw, b"% c\n4 2 001\n2 9\n1 9 4 5\n\n2 5\n"))
                outcomes.add(bool(str(flexis.read(path))))
        except flexis.FlexisError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
