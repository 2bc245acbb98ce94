"""Tables A to E against an earlier flexis, and table E without each engine of the matcher.

The runs of a row go at once on one core, so that a machine whose speed varies treats them alike.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from flexis import _core

from .against_peers import A, B, C
from .real_labels import E
from .running import Bench, header, row, settings

ROWS: list[tuple[str, dict[str, Any]]] = [
    *((name, {"support": s, "slider": slider, "max_size": size}) for name, s, slider, size in A),
    *((name, {"support": s, "max_size": size, "metric": "mni"}) for name, s, size in B),
    ("gnutella-u", {"support": 60, "max_size": 6, "metric": "fractional"}),
    *((name, {"top": top, "metric": "mni"}) for name, top in C),
    ("wikivote", {"support": 270, "slider": 0.4, "max_size": 6}),
]
#: A run without an engine is ended once it has had this many times the usual processor time.
SLOWEST = 2


@contextmanager
def in_step(
    path: Path, directed: bool, sides: Sequence[tuple[str | Path, dict[str, Any]]]
) -> Iterator[list[subprocess.Popen[bytes]]]:
    """Starts one run for each Python and options, all at once. They are ended on leaving."""
    given = [str(path), directed, min(os.sched_getaffinity(0))]
    with ExitStack() as stack:
        runs = []
        for python, options in sides:
            call = json.dumps(["mine_in_step", given, options])
            run = subprocess.Popen(
                [str(python), "-m", "compare.probes", call],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                cwd=Path(__file__).parents[1],
            )
            stack.enter_context(run)
            stack.callback(run.kill)
            assert run.stdout
            run.stdout.readline()
            runs.append(run)
        for run in runs:
            assert run.stdin
            run.stdin.close()
        yield runs


def seconds_of(run: subprocess.Popen[bytes]) -> float:
    """Waits for a run, and gives its processor time."""
    assert run.stdout
    return float(json.loads(run.stdout.read())["seconds"])


def engines(bench: Bench) -> None:
    """What each engine earns: the time without it over the time with it."""
    names = list(_core.engines([]))
    header("Graph", "Settings", "flexis s", *names)
    for name, options in E:
        sides = [
            (sys.executable, {**options, "early_stop": True, "off": off}) for off in (None, *names)
        ]
        with in_step(bench.graph(name), not name.endswith("-u"), sides) as (first, *others):
            usual = seconds_of(first)
            # Each run has now had `usual`. Those that go on share the core equally.
            each = usual
            while each < SLOWEST * usual and (left := sum(r.poll() is None for r in others)):
                time.sleep(0.1)
                each += 0.1 / left
            ratios = [
                f"> {SLOWEST}" if run.poll() is None else f"{seconds_of(run) / usual:.2f}"
                for run in others
            ]
        row(name, settings(options), usual, *ratios)


def table(bench: Bench) -> None:
    """One thread each, on a graph that is already read."""
    if (baseline := bench.programs.get("baseline")) is None:
        print("Skipped: it needs --baseline.")
        return
    header("Graph", "Settings", "flexis s", "Baseline s", "Ratio")
    rows = [(name, bench.graph(name), not name.endswith("-u"), own) for name, own in ROWS + E]
    rows.append(("Chemical_340", bench.data / "formats" / "Chemical_340", False, {"support": 40}))
    for name, support in (("stars", 10), ("grid", 80)):
        bench.probe("generate", f"write_{name}", bench.scratch / name)
        rows.append((name, bench.scratch / name, False, {"support": support}))
    ratios = []
    for name, path, directed, options in rows:
        with in_step(path, directed, [(sys.executable, options), (baseline, options)]) as runs:
            new, old = map(seconds_of, runs)
        ratios.append(old / new)
        row(name, settings(options), new, old, old / new)
    spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
    print(f"\nRatios: geometric mean {geometric_mean(ratios):.2f}, from {spread}.")
