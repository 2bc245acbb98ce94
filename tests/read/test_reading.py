"""Files as people really save them."""

import random
from contextlib import nullcontext

import flexis
import pytest
from flexis._model import files
from oracle import contents, rows
from samples_of_formats import EDGES, LABELS, NUMBER, PATH, SAVES, TEXTS, each, lines

pytestmark = pytest.mark.filterwarnings("error")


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
        ("user,person\na,b\nb,c\n", {}, PATH),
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
    text = "mentor,pupil\n" + lines("{},{}", (("x" * v, "x" * (v % 30 + 1)) for v in range(1, 31)))
    with pytest.warns(UserWarning, match="line 1.*read as the header.*--no-header"):
        assert flexis.read(write("g.csv", text)).num_edges == 30


def test_a_file_and_the_same_edges_in_memory_mine_alike(write):
    draw = random.Random(1)
    for name in (int, "é{}".format):
        edges = [(name(draw.randrange(-30, 30)), name(draw.randrange(30))) for _ in range(150)]
        mined = [flexis.mine(g, 5, max_size=4) for g in (write("g", lines("{} {}", edges)), edges)]
        assert rows(mined[0]) == rows(mined[1])
        assert mined[0][-1].occurrences() == mined[1][-1].occurrences()


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("1,2.0\n2,3.0\n", "look alike"),
        ("from,to\nZo\xeb,a\nZoe\u0308,a\n", "look alike"),
        ("from,to,type\n1,2,pays\n2,3,PAYS\n", "look alike"),
        ("alpha_id,beta_id\n1,1\n2,3\n", "taken as the same vertex.*--id-spaces"),
        ("from,to,type\n1,2,pays\n2,3,pays.\n", "look alike"),
        ("from,to\n1,2\n2,3\n3,1.2E+11\n", "rounded numbers: '1.2E.11'"),
        ("from,to\nann,bo\nbo,#N/A\n", "missing values.*'#N/A'"),
        ("Deal,Giver,Taker,Sum\nT1,a,x,1\nT2,b,y,2\n", "--source Deal.*--target Taker"),
        ("a b c\nd e f\n", "taken as the ends.*--target .column 3"),
        ("from_town,to_town,from_line,to_line\na,b,x,y\nb,c,y,z\n", "--source from_line"),
        ("drug,target,source\na,x,db\nb,y,db\n", "--source drug.*--target target"),
        ("child,parent\na,b\nb,c\n", "--source child.*--target parent"),
        ("from,to,host,guest\n2019,2020,a,b\n2018,2021,b,c\n", "--source host.*--target guest"),
        ("user_id,item_id\n1,2\n2,3\n", "count different things.*--no-id-spaces"),
        ("user,tag\na,b\nb,c\n", "taken as the same vertex.*--id-spaces"),
        ("a b night boat\nb c day\nc a day\n", "Skipped as a title.*line 1"),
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


@pytest.mark.parametrize("save", ["utf-16", "byte-order mark", "crlf", "gzip"])
def test_a_tu_dataset_however_it_is_saved(write, save):
    write("g_node_labels.txt", SAVES[save]("0\n1\n"))
    graph = flexis.read(write("g_A.txt", SAVES[save]("1, 2\n2, 1\n")))
    assert contents(graph) == ({1: 0, 2: 1}, {(1, 2, None)})


def test_a_file_read_in_pieces_is_the_same(write, monkeypatch):
    path = write("g", lines("{} {}", ((v, v * v % 1009 + 5000) for v in range(5000))))
    whole = list(flexis.read(path).edges())
    monkeypatch.setattr(files, "_PIECE", 1000)
    with open(path, "rb") as file:
        assert files._read_together(file.fileno()) == file.read()
    assert list(flexis.read(path).edges()) == whole


@pytest.mark.parametrize("filling", ["A", " ", "/**/"])
def test_a_very_long_field_is_read(write, filling):
    """A pattern that backtracks over it would take hours."""
    long = f"graph{filling * 200_000}x"
    graph = flexis.read(write("g", f"{long},b\nb,c\n"), header=False)
    assert set(graph.labels()) == {long, "b", "c"}
