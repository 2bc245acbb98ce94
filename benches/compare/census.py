"""Tables G and J: the census beside the motif tools. No conversion of their input is timed."""

import sys
from collections.abc import Iterator
from functools import partial
from itertools import permutations, product
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import flexis

from .peers import PROGRAMS
from .running import Bench, Process, header, row

#: Graph, size, random graphs and peers. Only FANMOD+ has the vertex labels.
G = [
    ("ecoli", 4, 1000, ["gtrie"]),
    ("yeast-tf", 5, 100, ["gtrie"]),
    ("celegans", 4, 100, ["gtrie"]),
    ("wikivote", 3, 100, ["gtrie"]),
    ("tissue-u", 4, 100, ["fanmod"]),
    ("celegans", 3, 100, ["fanmod"]),
    ("facebook-u", 4, 0, ["peregrine", "orca"]),
    ("hprd-u", 5, 0, ["peregrine", "orca"]),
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
    """Whole commands, on plain lists of edges. ORCA and `flexis features` write their tables."""
    ours = ("census s", "1 thread s", "In Python, 1 thread s")
    header("Graph", "Size", *ours, "ESCAPE s", "features s", "In Python s", "ORCA s")
    for name, size, with_orca in J:
        graph = flexis.read(bench.graph(name), directed=False, vertex_label=False, edge_label=False)
        edges = _edge_list(bench, graph, 0, "{} {}")
        given = (edges, "--undirected", "--size", size)
        command = partial(bench.run, sys.executable, "-m", "flexis")
        cells: list[float | None] = [
            min(command("census", *given, f"--threads={n}").seconds for _ in range(2))
            for n in (2, 1)
        ]
        cells.append(bench.probe("census", edges, False, False, size, 1, 0)["seconds"])
        table = command("features", *given, "-o", "orbits.csv").seconds
        in_python = bench.probe("features", edges, size)["seconds"]
        escape, orca = (
            run(bench, graph, size, 0).seconds if peer in bench.programs and wanted else None
            for peer, run, wanted in (("escape", _escape, True), ("orca", _orca, with_orca))
        )
        row(name, size, *cells, escape, table, in_python, orca)


def table(bench: Bench) -> None:
    absent = {peer for *_, peers in G for peer in peers} - bench.programs.keys()
    for peer in sorted(absent):
        print(f"Skipped, as --{peer} names no program: {PROGRAMS[peer]}.\n")
    ours = ("Patterns", "Subgraphs", "flexis s", "1 thread s", "MB")
    header("Graph", "Size", "Random graphs", *ours, "Peer", "Peer s", "Ratio")
    ratios: dict[str, list[float]] = {}
    # A child's peak memory starts at its parent's, so all are measured before this process grows.
    measured: list[tuple[Any, ...]] = []
    for name, size, randoms, peers in G:
        given = (bench.graph(name), not name.endswith("-u"), "fanmod" in peers, size)
        measured.append((given, *(bench.probe("census", *given, n, randoms) for n in (2, 1))))
    for (name, size, randoms, peers), (given, two, one) in zip(G, measured, strict=True):
        if two["counts"] != one["counts"]:
            raise SystemExit(f"{name}: the counts depend on the threads")
        counts = (len(two["counts"]), sum(two["counts"]))
        own = (
            name,
            size,
            randoms,
            *counts,
            two["seconds"],
            one["seconds"],
            round(two["megabytes"]),
        )
        for peer in peers:
            seconds = ratio = None
            if peer not in absent:
                graph = flexis.read(given[0], directed=given[1], edge_label=False)
                seconds = _RUN[peer](bench, graph, size, randoms).seconds
                ratios.setdefault(peer, []).append(ratio := seconds / two["seconds"])
            row(*own, PROGRAMS[peer].partition("'")[0], seconds, ratio)
    for peer, some in ratios.items():
        spread = f"{min(some):.1f} to {max(some):.1f}"
        print(f"\n{PROGRAMS[peer]}: geometric mean {geometric_mean(some):.1f}, from {spread}.")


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
    return bench.run(program, "-s", size, "-d", "-m", "gtrie", trie, "-g", edges, "-r", randoms)


def _fanmod(bench: Bench, graph: flexis.Graph, size: int, randoms: int) -> Process:
    edges = _edge_list(bench, graph, 0, "{} {} {} {}")
    flags = ("-s", size, "-r", randoms, "-V", *["-d"] * graph.directed)
    return bench.run(bench.programs["fanmod"], "-i", edges, "-o", "found.csv", *flags)


def _peregrine(bench: Bench, graph: flexis.Graph, size: int, _: int) -> Process:
    """On two threads."""
    folder = bench.scratch / f"peregrine-{size}"
    folder.mkdir()
    bench.run(bench.programs["peregrine-convert"], _edge_list(bench, graph, 1, "{} {}"), folder)
    return bench.run(bench.programs["peregrine"], folder, f"{size}-motifs", 2)


def _orca(bench: Bench, graph: flexis.Graph, size: int, _: int) -> Process:
    edges = _edge_list(bench, graph, 0, "{} {}", f"{graph.num_vertices} {graph.num_edges}\n")
    return bench.run(bench.programs["orca"], "node", size, edges, "orbits.txt")


def _escape(bench: Bench, graph: flexis.Graph, size: int, _: int) -> Process:
    edges = _edge_list(bench, graph, 0, "{} {}", f"{graph.num_vertices} {graph.num_edges}\n")
    return bench.run(bench.programs["escape"], edges, size)


_RUN = {"gtrie": _gtrie, "fanmod": _fanmod, "peregrine": _peregrine, "orca": _orca}
