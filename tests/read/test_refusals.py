"""Files that must be refused, with the place and the cause."""

import gzip

import flexis
import pytest
from samples_of_formats import lines

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "is empty"),
        ("0 5 7\n0 0 9\n4 0 0\n", {}, "line 1: this may be edges or a matrix.*--format matrix"),
        ("from,to,amount\na,b,1\nb,c,2\nTotal,,3\n", {}, "line 4: this row of totals"),
        (",a,b,c\na,0,0,1\nb,0,0,0\nc,1,0,0\nTotal,1,0,1\n", {}, "line 5: 'Total' names a row"),
        (",a,b,c\na,0,0,yes\nb,0,0,0\nc,1,0,0\n", {}, "line 2: a cell of the matrix holds 'yes'"),
        ("from;to\na;b\nb;c\nGrand total\n", {}, "line 4: this row of totals"),
        ("from\na\n", {"header": True}, "expected at least 2 fields"),
        ("from,to\na,b\n", {"source": 1, "target": 1}, "needs two columns"),
        ("from,to\na,b\n", {"edge_label": 1}, "needs two columns"),
        ("from,to\na,b\n", {"edge_label": True}, "takes the name of a column"),
        ("nodedef>name\na\n", {}, "needs a nodedef> line, and an edgedef>"),
        ("a\nb\n#\na b\nb\n", {}, "line 5: expected the two ends"),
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
        ("<graphml>\n<graph></graphml>", {}, "line 2: this is not well-formed XML"),
        (
            '<!DOCTYPE g [\n<!ENTITY e "text">]><graphml><graph><node id="&e;"/></graph></graphml>',
            {},
            "line 2: the entity 'e' is not expanded",
        ),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else str(value)[:30],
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
