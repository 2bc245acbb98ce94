"""Table I: collections, beside Gaston and gBolt, as whole processes. The peers write nothing."""

import gzip
import sys
from statistics import geometric_mean

from .peers import PROGRAMS
from .running import Bench, header, row

#: Collection, support and the most vertices.
ROWS = [
    ("Chemical_340", 7, None),
    ("Compound_422", 25, None),
    ("MUTAG", 10, None),
    ("PTC_MR", 4, None),
    ("NCI1", 1028, None),
    ("Mutagenicity-noH", 217, None),
    ("AIDS-HIV", 8224, None),
    ("ENZYMES", 60, 5),
]


def table(bench: Bench) -> None:
    for peer in sorted({"gaston", "gbolt"} - bench.programs.keys()):
        print(f"Skipped, as --{peer} names no program: {PROGRAMS[peer]}.\n")
    ours = ("Patterns", "flexis s", "1 thread s", "MB")
    header("Collection", "Support", *ours, "Gaston s", "Its MB", "gBolt s, 2 threads")
    ratios: dict[str, list[float]] = {"gaston": [], "gbolt": []}
    for name, support, size in ROWS:
        path, graphs = bench.scratch / f"{name}.gspan", 0
        with (
            gzip.open(bench.data / "collections" / f"{name}.gspan.gz") as lines,
            path.open("wb") as out,
        ):
            for line in (line for line in lines if not line.startswith(b"t # -1")):
                graphs += line.startswith(b"t")
                out.write(line)
        flags = ("--metric", "graphs", "-s", support, *(("--max-size", size) if size else ()))
        command = (sys.executable, "-m", "flexis", "mine", path, *flags, "--no-progress")
        two, one = (bench.run(*command, "--threads", threads) for threads in (2, 1))
        patterns = next(x for x in two.output.splitlines() if " patterns: " in x).split()[0]
        gaston = gbolt = None
        if program := bench.programs.get("gaston"):
            gaston = bench.run(program, *(("-m", size) if size else ()), support, path)
            ratios["gaston"].append(gaston.seconds / two.seconds)
        if (program := bench.programs.get("gbolt")) and not size:  # It has no limit on size.
            share = (support + 0.5) / graphs
            gbolt = bench.run(program, "-i", path, "-s", share)
            ratios["gbolt"].append(gbolt.seconds / two.seconds)
        theirs = (
            gaston and gaston.seconds,
            gaston and round(gaston.megabytes),
            gbolt and gbolt.seconds,
        )
        row(name, support, patterns, two.seconds, one.seconds, round(two.megabytes), *theirs)
    for peer, some in ((peer, some) for peer, some in ratios.items() if some):
        spread = f"{min(some):.2g} to {max(some):.2g}"
        print(f"\n{PROGRAMS[peer]}: geometric mean {geometric_mean(some):.1f}, from {spread}.")
