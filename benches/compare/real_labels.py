"""Graphs with real labels: mining beside an earlier flexis, `exact`, and `motifs`."""

import sys
from functools import partial
from statistics import geometric_mean
from typing import Any

from .running import Bench, header, row

E: list[tuple[str, dict[str, Any]]] = [
    ("air-routes", {"support": 20, "max_size": 6}),
    ("amlsim", {"support": 300, "max_size": 6}),
    ("b18", {"support": 800, "max_size": 12}),
    ("fb15k-237", {"support": 250, "max_size": 5}),
    ("larva", {"support": 30, "max_size": 4}),
    ("codex-m", {"support": 20, "max_size": 5}),
    ("github-u", {"support": 500, "max_size": 6}),
    ("facebook-u", {"support": 150, "max_size": 6}),
    ("tissue-u", {"support": 15, "max_size": 8}),
    ("facebook-u", {"support": 2500, "max_size": 7, "metric": "mni"}),
    ("facebook-u", {"top": 20, "metric": "mni"}),
]
#: Graph, support and the most vertices.
F = [
    ("tissue-u", 25, 6),
    ("codex-m", 100, 5),
    ("b18", 2000, 7),
    ("larva", 60, 4),
    ("facebook-u", 800, 5),
    ("air-routes", 40, 6),
]


def mining(bench: Bench) -> None:
    """Table E. Both sides must give the same patterns in the same order."""
    header("Graph", "Settings", "Patterns", "flexis s", "1 thread s", "Baseline s", "Ratio")
    baseline, ratios = bench.programs.get("baseline"), []
    for name, options in E:
        given = ("mine_once", bench.graph(name), not name.endswith("-u"))
        sides = [(sys.executable, 2), (sys.executable, 1), *([(baseline, 2)] if baseline else [])]
        two, one, *old = (
            bench.probe(*given, python=python, threads=threads, **options)
            for python, threads in sides
        )
        if any(other["digest"] != two["digest"] for other in (one, *old)):
            raise SystemExit(f"{name}: the results differ")
        ratios += [other["seconds"] / two["seconds"] for other in old]
        against = (old[0]["seconds"], ratios[-1]) if old else (None, None)
        settings = ", ".join(f"{key} {value}" for key, value in options.items())
        row(name, settings, two["patterns"], two["seconds"], one["seconds"], *against)
    if ratios:
        spread = f"{min(ratios):.1f} to {max(ratios):.1f}"
        print(f"\nRatios: geometric mean {geometric_mean(ratios):.1f}, from {spread}.")


def exact(bench: Bench) -> None:
    """Table F: the patterns that `exact` has after some times, here and in the baseline."""
    baseline = bench.programs.get("baseline")
    greedy, later = ("Greedy s", "Its patterns"), ("In 10 times that", "In 4 s", "In 20 s")
    ends = ("Ends after s", "Undecided", "Candidates", *["Baseline in 20 s"] * bool(baseline))
    header("Graph", "Support", "Max size", *greedy, *later, *ends)
    for name, support, size in F:
        path, directed = bench.graph(name), not name.endswith("-u")
        probe = partial(bench.probe, "mine_once", path, directed, support=support, max_size=size)
        plain = probe()
        runs = [probe(metric="exact", time_limit=s) for s in (10 * plain["seconds"], 4, 20)]
        old = [probe(metric="exact", time_limit=20, python=baseline)] if baseline else []
        counts = [own["patterns"] for own in (plain, *runs)]
        end = [runs[-1][key] for key in ("seconds", "undecided", "candidates")]
        row(name, support, size, plain["seconds"], *counts, *end, *(x["patterns"] for x in old))


def waiting(bench: Bench) -> None:
    """Table H: what the user waits for beside the search, here and in the baseline."""
    path, columns = bench.graph("larva"), []
    endings = [[], *(["-o", f"h.{kind}"] for kind in ("csv", "json", "html")), ["--maximal"]]
    for python in filter(None, [sys.executable, bench.programs.get("baseline")]):
        command = (python, "-m", "flexis", "mine", path, "--directed", "-s", 30, "--max-size", 4)
        seconds = {" ".join(["flexis mine", *x]): bench.run(*command, *x).seconds for x in endings}
        seconds |= bench.probe("handling", path, "h.json", python=python, support=30, max_size=4)
        columns.append(seconds)
    header("What", "Seconds", "Over `flexis.mine`", *["Baseline s"] * (len(columns) - 1))
    for name in filter(lambda name: name != "megabytes", own := columns[0]):
        row(f"`{name}`", own[name], own[name] / own["flexis.mine"], *(x[name] for x in columns[1:]))


def motifs(bench: Bench) -> None:
    """`motifs` with no option, on each graph."""
    header("Graph", "Motifs", "Seconds", "MB")
    for path in sorted((bench.data / "graphs").glob("*.lg.gz")):
        name = path.name.removesuffix(".lg.gz")
        found = bench.probe("motifs", path, not name.endswith("-u"))
        row(name, found["patterns"], found["seconds"], round(found["megabytes"]))
