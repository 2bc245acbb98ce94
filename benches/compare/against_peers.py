"""Tables A to C: flexis beside a peer."""

from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from . import peers
from .running import Bench, header, row

Peer = Callable[[Bench, Path, dict[str, Any]], peers.Outcome]

#: Graph, support, slider and largest size.
A = [
    ("gnutella", 55, 1.0, 6),
    ("gnutella", 35, 1.0, 6),
    ("gnutella", 57, 0.4, 6),
    ("wikivote", 300, 0.4, 6),
    ("epinions", 1600, 0.4, 6),
    ("epinions", 1200, 0.4, 6),
    ("slashdot", 2600, 0.4, 6),
    ("slashdot", 2200, 0.4, 6),
    ("citeseer", 20, 1.0, 8),
    ("cora", 30, 1.0, 10),
]
#: Graph, support and largest size.
B = [
    ("citeseer-u", 260, None),
    ("citeseer-u", 200, 10),
    ("cora-u", 200, 8),
    ("yeast-u", 250, 10),
    ("human-u", 400, 6),
    ("wordnet-u", 3000, 6),
    ("gnutella-u", 60, 6),
    ("wikivote-u", 380, 5),
    ("epinions-u", 1300, 4),
    ("slashdot-u", 1900, 4),
]
#: Graph and k.
C = [
    ("citeseer-u", 17),
    ("citeseer-u", 60),
    ("cora-u", 30),
    ("human-u", 20),
    ("wordnet-u", 10),
    ("gnutella-u", 509),
    ("wikivote-u", 200),
    ("epinions-u", 100),
]


def independent(bench: Bench) -> None:
    runs = [(g, {"support": s, "slider": x, "max_size": n}) for g, s, x, n in A]
    _table(bench, runs, peers.cpp, ["cpp", "cpp-convert"])


def mni(bench: Bench) -> None:
    runs = [(g, {"support": s, "max_size": n, "metric": "mni"}) for g, s, n in B]
    _table(bench, runs, peers.tfsm, ["tfsm"])
    print("\nThe fraction score:\n")
    fraction = [("gnutella-u", {"support": 60, "max_size": 6, "metric": "fractional"})]
    _table(bench, fraction, peers.tfsm, ["tfsm-fraction"])


def top(bench: Bench) -> None:
    _table(bench, [(g, {"top": k, "metric": "mni"}) for g, k in C], peers.minting, ["minting"])


def _table(bench: Bench, runs: list[Any], peer: Peer, programs: list[str]) -> None:
    absent = [name for name in programs if name not in bench.programs]
    for name in absent:
        print(f"Skipped, as --{name} names no program: {peers.PROGRAMS[name]}.\n")
    settings = [name for name in runs[0][1] if name != "metric"]
    theirs = ("Peer s", "Its patterns", "Its MB")
    ours = ("flexis s", "Patterns", "Ratio", "1 thread s", "Full s", "Command s", "MB")
    header("Graph", *(name.replace("_", " ").capitalize() for name in settings), *theirs, *ours)
    ratios = []
    for name, options in runs:
        path, directed = bench.graph(name), not name.endswith("-u")
        two, one, full = (
            bench.probe("mine", path, directed, threads=threads, early_stop=early_stop, **options)
            for threads, early_stop in ((2, True), (1, True), (2, False))
        )
        command = bench.command(path, directed, threads=2, **options)
        peer_cells: tuple[object, ...] = (None,) * 3
        if not absent:
            process, patterns = peer(bench, path, options)
            peer_cells = (process.seconds, patterns, round(process.megabytes))
            ratios.append(process.seconds / two["seconds"])
        row(
            name,
            *(options[setting] for setting in settings),
            *peer_cells,
            two["seconds"],
            two["patterns"],
            None if absent else ratios[-1],
            one["seconds"],
            full["seconds"],
            command.seconds,
            round(command.megabytes),
        )
    if len(ratios) > 1:
        print(f"\nRatios: geometric mean {geometric_mean(ratios):.0f}, lowest {min(ratios):.1f}.")
