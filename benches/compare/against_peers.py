"""Tables A to D: `flexis mine` beside a peer, and on shapes that stall miners."""

import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

from . import peers
from .running import Bench, beside, flags, header, patterns_of, row, settings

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


#: The column of each peer.
PEERS: dict[str, Peer] = {"Authors' C++": peers.cpp, "T-FSM": peers.tfsm, "Minting": peers.minting}


def independent(bench: Bench) -> None:
    runs = [(g, {"support": s, "slider": x, "max_size": n}) for g, s, x, n in A]
    _table(bench, runs, peers.given(bench, "cpp", "cpp-convert") and peers.cpp)


def mni(bench: Bench) -> None:
    runs = [(g, {"support": s, "max_size": n, "metric": "mni"}) for g, s, n in B]
    runs.append(("gnutella-u", {"support": 60, "max_size": 6, "metric": "fractional"}))
    _table(bench, runs, peers.given(bench, "tfsm", "tfsm-fraction") and peers.tfsm)


def top(bench: Bench) -> None:
    runs = [(g, {"top": k, "metric": "mni"}) for g, k in C]
    _table(bench, runs, peers.given(bench, "minting") and peers.minting)


def shapes(bench: Bench) -> None:
    for name in ("stars", "grid"):
        bench.probe("generate", f"write_{name}", bench.scratch / f"{name}-u.lg")
    shutil.copy(bench.data / "formats" / "Chemical_340", bench.scratch / "Chemical_340-u.lg")
    supports = {"stars-u": 10, "grid-u": 80, "Chemical_340-u": 40}
    wide = ("wikivote", {"support": 270, "slider": 0.4, "max_size": 6})
    _table(bench, [*((name, {"support": s}) for name, s in supports.items()), wide], False)


def _table(bench: Bench, runs: list[Any], peer: Peer | Literal[False]) -> None:
    """The last columns, of memory and the peer's patterns, are summed up in the manual."""
    more = ("MB", "Its MB", "Its patterns")
    header("Graph", "Settings", "Patterns", "flexis", "1 thread", *PEERS, *more)
    for name, options in runs:
        two, one = bench.flexis("mine", bench.graph(name), *flags(name, options))
        theirs, patterns = peer(bench, bench.graph(name), options) if peer else (None, None)
        cells = [beside(theirs if own is peer else None, two) for own in PEERS.values()]
        memory = [each and round(each.megabytes) for each in (two, theirs)]
        times = (two.seconds, one.seconds)
        row(name, settings(options), patterns_of(two), *times, *cells, *memory, patterns)
