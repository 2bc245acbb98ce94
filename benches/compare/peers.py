"""Runs the peers' built programs, each as a whole process on its own input format."""

import re
from pathlib import Path
from typing import Any

from .running import Bench, Process

PROGRAMS = {
    "baseline": "the Python of an environment with an earlier flexis",
    "cpp": "the authors' C++ miner",
    "cpp-convert": "the authors' converter from .lg to its input",
    "tfsm": "T-FSM's parallel MNI program",
    "tfsm-fraction": "T-FSM's fraction-score program",
    "minting": "Minting",
    "gtrie": "gtrieScanner",
    "fanmod": "FANMOD+",
    "peregrine": "Peregrine's count program",
    "peregrine-convert": "Peregrine's converter to its input",
    "orca": "ORCA",
    "escape": "ESCAPE's counter, which takes a file and a size",
    "gaston": "Gaston",
    "gbolt": "gBolt",
}
#: A peer's process, and the number of patterns that it reports.
Outcome = tuple[Process, int]


def given(bench: Bench, *names: str) -> bool:
    """Whether all these programs are there. It says which are not."""
    absent = [name for name in names if name not in bench.programs]
    for name in absent:
        print(f"Skipped, as --{name} names no program: {PROGRAMS[name]}.\n")
    return not absent


def _total(expression: str, process: Process) -> int:
    return sum(map(int, re.findall(expression, process.output)))


def cpp(bench: Bench, graph: Path, options: dict[str, Any]) -> Outcome:
    """The conversion is not timed."""
    converted = graph.with_suffix(".vf3.bin")
    if not converted.exists():
        bench.run(
            bench.programs["cpp-convert"],
            "-i",
            graph,
            "-o",
            graph.with_suffix(""),
            "--format",
            "lg",
        )
    flags = (
        "--support",
        options["support"],
        "--slider",
        options["slider"],
        "-k",
        options["max_size"],
    )
    process = bench.typical(bench.programs["cpp"], "--input", converted, *flags, "--print-output")
    return process, _total(r"to (\d+) frequent patterns", process)


def tfsm(bench: Bench, graph: Path, options: dict[str, Any]) -> Outcome:
    """On two threads."""
    program = bench.programs["tfsm" if options["metric"] == "mni" else "tfsm-fraction"]
    size = ("-maxNodes", options["max_size"]) if options["max_size"] else ()
    process = bench.typical(
        program, "-file", graph, "-freq", options["support"], "-thread", 2, *size
    )
    return process, _total(r"# Frequent Patterns: (\d+)", process)


def minting(bench: Bench, graph: Path, options: dict[str, Any]) -> Outcome:
    """Its input counts and lists the labels of the vertices, and then the edges."""
    converted = graph.with_suffix(".gfu")
    with converted.open("w") as out:
        out.write("#0\n")
        for kind, skipped in (("v", 2), ("e", 1)):
            with graph.open() as lines:
                out.write(f"{sum(line.startswith(kind) for line in lines)}\n")
                lines.seek(0)
                out.writelines(
                    line.split(" ", skipped)[-1] for line in lines if line.startswith(kind)
                )
    process = bench.typical(bench.programs["minting"], "-d", converted, "-k", options["top"])
    return process, _total(r"Size of answer set (\d+)", process)
