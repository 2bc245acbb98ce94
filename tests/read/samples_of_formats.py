"""One small graph in each format, and the ways in which a file may be saved."""

import bz2
import gzip
import io
import lzma
import zipfile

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
    "rdf": (
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="e:">\n{}{}'
        "</rdf:RDF>\n".format(
            *each(
                '<e:{1} rdf:about="{0}"/>',
                '<rdf:Description rdf:about="{0}"><e:{2} rdf:resource="{1}"/></rdf:Description>',
                numbered=True,
            )
        ),
        True,
        True,
        False,
    ),
    "jsonld": (
        '[{}{}{{"@id": "1"}}]\n'.format(
            *each(
                '{{"@id": "{}", "@type": "e:{}"}},',
                '{{"@id": "{0}", "e:{2}": {{"@id": "{1}"}}}},',
                numbered=True,
            )
        ),
        True,
        True,
        False,
    ),
    "gdf": (
        "nodedef>name VARCHAR,type VARCHAR\n{}edgedef>node1,node2,kind VARCHAR\n{}".format(
            *each("'{}',{}", "'{}','{}',{}")
        ),
        True,
        True,
        True,
    ),
    "tgf": ("{}#\n{}".format(*each("{} {}", "{} {} {}", numbered=True)), True, True, False),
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
