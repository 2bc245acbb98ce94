"""Runs benchmark tables, beside the peers that are given, and prints them as Markdown."""

import argparse
import tempfile
from pathlib import Path

from . import against_peers, alone, census, collections, real_labels, same_core
from .peers import PROGRAMS
from .running import Bench

TABLES = {
    "A": against_peers.independent,
    "B": against_peers.mni,
    "C": against_peers.top,
    "D": against_peers.shapes,
    "baseline": same_core.table,
    "E": real_labels.mining,
    "engines": same_core.engines,
    "F": real_labels.exact,
    "G": census.table,
    "H": real_labels.waiting,
    "I": collections.table,
    "J": census.formulas,
    "motifs": real_labels.motifs,
    "limits": alone.limits,
    "scale": alone.scale,
    "reading": alone.reading,
    "formats": alone.formats,
    "exact": alone.exact,
    "measures": alone.measures,
    "cluster": alone.cluster,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m compare", description=__doc__)
    parser.add_argument("tables", nargs="+", choices=[*TABLES, "all"])
    parser.add_argument(
        "--data", type=Path, required=True, help="holds graphs/, collections/ and formats/"
    )
    for name, what in PROGRAMS.items():
        parser.add_argument(f"--{name}", type=Path, metavar="PATH", help=what)
    given = parser.parse_args()
    paths = {name: getattr(given, name.replace("-", "_")) for name in PROGRAMS}
    programs = {name: path.absolute() for name, path in paths.items() if path and path.is_file()}
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(given.data.resolve(), Path(scratch), programs)
        for name in TABLES if "all" in given.tables else given.tables:
            print(f"\n## {name}\n", flush=True)
            TABLES[name](bench)


main()
