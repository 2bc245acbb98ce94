"""Tables G and J: the census beside the motif tools. No conversion of their input is timed."""

from collections.abc import Iterator
from itertools import permutations, product
from pathlib import Path

import flexis

from . import peers
from .running import Bench, Process, beside, flags, header, patterns_of, row

#: Graph, size, random graphs and peer. Only FANMOD+ has the vertex labels.
G = [
    ("ecoli", 4, 1000, "gtrie"),
    ("yeast-tf", 5, 100, "gtrie"),
    ("celegans", 4, 100, "gtrie"),
    ("wikivote", 3, 100, "gtrie"),
    ("tissue-u", 4, 100, "fanmod"),
    ("celegans", 3, 100, "fanmod"),
    ("facebook-u", 4, 0, "peregrine"),
    ("hprd-u", 5, 0, "peregrine"),
]
#: Graph, size, and whether ORCA ends within a minute.
J = [
    ("wikivote-u", 4, True),
    ("facebook-u", 4, True),
    ("github-u", 4, True),
    ("epinions-u", 4, True),
    ("yeast-u", 5, True),
    ("hprd-u", 5, True),
    ("facebook-u", 5, False),
]


def formulas(bench: Bench) -> None:
    """On plain lists of edges. ORCA and `flexis features` write their tables, which must agree."""
    with_escape, with_orca = (peers.given(bench, name) for name in ("escape", "orca"))
    header("Graph", "Size", "`census`", "1 thread", "ESCAPE", "`features`", "1 thread", "ORCA")
    for name, size, orca_ends in J:
        graph = flexis.read(bench.graph(name), directed=False, vertex_label=False, edge_label=False)
        given = (_edge_list(bench, graph, 0, "{} {}"), "--undirected", "--size", size)
        two, one = bench.flexis("census", *given)
        table, slow_table = bench.flexis("features", *given, "-o", "orbits.csv")
        escape = _escape(bench, graph, size, 0) if with_escape else None
        orca = _orca(bench, graph, size, 0) if with_orca and orca_ends else None
        if orca:
            theirs = (bench.scratch / "orbits.txt").read_text().splitlines()
            for line in (bench.scratch / "orbits.csv").read_text().splitlines()[1:]:
                vertex, *counts = line.split(",")
                if counts != theirs[int(vertex)].split():
                    raise SystemExit(f"{name}: the orbits of vertex {vertex} are not ORCA's")
        census = (two.seconds, one.seconds, beside(escape, two))
        row(name, size, *census, table.seconds, slow_table.seconds, beside(orca, table))


def table(bench: Bench) -> None:
    there = {peer: peers.given(bench, peer) for peer in _RUN}
    names = (peers.PROGRAMS[peer].partition("'")[0] for peer in _RUN)
    header("Graph", "Size", "Shuffles", "Patterns", "flexis", "1 thread", *names)
    for name, size, randoms, peer in G:
        path, unlabelled = bench.graph(name), ["--no-vertex-label"] * (peer != "fanmod")
        options = flags(name, {"size": size, "randoms": randoms})
        two, one = bench.flexis("census", path, *options, "--no-edge-label", *unlabelled)
        graph = flexis.read(path, directed=not name.endswith("-u"), edge_label=False)
        theirs = _RUN[peer](bench, graph, size, randoms) if there[peer] else None
        cells = (beside(theirs if own == peer else None, two) for own in _RUN)
        row(name, size, randoms, patterns_of(two), two.seconds, one.seconds, *cells)


def _edge_list(bench: Bench, graph: flexis.Graph, first: int, line: str, head: str = "") -> Path:
    """Each edge as `line`, of its ends and their labels, with both numbered from `first`."""
    labels, path = graph.labels(), bench.scratch / "edges.txt"
    number = {vertex: at for at, vertex in enumerate(labels, first)}
    colour = {label: at for at, label in enumerate(dict.fromkeys(labels.values()), first)}
    rows = (
        (number[u], number[v], colour[labels[u]], colour[labels[v]]) for u, v, _ in graph.edges()
    )
    path.write_text(head + "".join(line.format(*fields) + "\n" for fields in rows))
    return path


def _matrices(size: int) -> Iterator[str]:
    """The adjacency matrix of each connected directed graph, on one line."""
    complete = flexis.Graph.from_edges(permutations(range(size), 2))
    for pattern in flexis.census(complete, size, induced=False):
        arcs = {edge[:2] for edge in pattern.edges}
        yield "".join(str(int(cell in arcs)) for cell in product(range(size), repeat=2)) + "\n"


def _gtrie(bench: Bench, graph: flexis.Graph, size: int, randoms: int) -> Process:
    """With a g-trie of all graphs of that size, made beforehand."""
    program, shapes, trie = bench.programs["gtrie"], bench.scratch / "all.str", f"{size}.gt"
    shapes.write_text("".join(_matrices(size)))
    bench.run(program, "-s", size, "-d", "-c", shapes, "-o", trie)
    edges = _edge_list(bench, graph, 1, "{} {} 1")
    return bench.typical(program, "-s", size, "-d", "-m", "gtrie", trie, "-g", edges, "-r", randoms)


def _fanmod(bench: Bench, graph: flexis.Graph, size: int, randoms: int) -> Process:
    edges = _edge_list(bench, graph, 0, "{} {} {} {}")
    flags = ("-s", size, "-r", randoms, "-V", *["-d"] * graph.directed)
    return bench.typical(bench.programs["fanmod"], "-i", edges, "-o", "found.csv", *flags)


def _peregrine(bench: Bench, graph: flexis.Graph, size: int, _: int) -> Process:
    """On two threads."""
    folder = bench.scratch / f"peregrine-{size}"
    folder.mkdir()
    bench.run(bench.programs["peregrine-convert"], _edge_list(bench, graph, 1, "{} {}"), folder)
    return bench.typical(bench.programs["peregrine"], folder, f"{size}-motifs", 2)


def _orca(bench: Bench, graph: flexis.Graph, size: int, _: int) -> Process:
    edges = _edge_list(bench, graph, 0, "{} {}", f"{graph.num_vertices} {graph.num_edges}\n")
    return bench.typical(bench.programs["orca"], "node", size, edges, "orbits.txt")


def _escape(bench: Bench, graph: flexis.Graph, size: int, _: int) -> Process:
    edges = _edge_list(bench, graph, 0, "{} {}", f"{graph.num_vertices} {graph.num_edges}\n")
    return bench.typical(bench.programs["escape"], edges, size)


_RUN = {"gtrie": _gtrie, "fanmod": _fanmod, "peregrine": _peregrine}
