"""Graphs with real labels: mining beside an earlier flexis, `exact`, and `motifs`."""

import sys
from functools import partial
from statistics import geometric_mean, median
from typing import Any

from .running import Bench, header, row, settings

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
    header("Graph", "Settings", "Patterns", "Full counts", "Baseline", "Early stop", "Baseline")
    baseline = bench.programs.get("baseline")
    ratios: dict[bool, list[float]] = {False: [], True: []}
    for name, options in E:
        cells: list[object] = []
        for early_stop, some in ratios.items():
            given = ("mine_once", bench.graph(name), not name.endswith("-u"))
            new, *old = (
                bench.probe(*given, python=python, early_stop=early_stop, **options)
                for python in filter(None, [sys.executable, baseline])
            )
            if old and old[0]["digest"] != new["digest"]:
                raise SystemExit(f"{name}: the results differ")
            some += [other["seconds"] / new["seconds"] for other in old]
            cells += [new["seconds"], old[0]["seconds"] if old else None]
        row(name, settings(options), new["patterns"], *cells)
    for early_stop, some in ratios.items() if baseline else ():
        spread = f"{geometric_mean(some):.2f}, from {min(some):.2f} to {max(some):.2f}"
        print(f"\nBaseline over flexis with {early_stop=}: geometric mean {spread}.")


def exact(bench: Bench) -> None:
    """Table F: the patterns that `exact` has after some times, here and in the baseline."""
    baseline = bench.programs.get("baseline")
    limits = ("In 10 times that", "In 4 s", "In 20 s", "Undecided")
    header("Graph", "Settings", "Greedy", *limits, *["Baseline in 20 s"] * bool(baseline))
    for name, support, size in F:
        path, directed = bench.graph(name), not name.endswith("-u")
        probe = partial(bench.probe, "mine_once", path, directed, support=support, max_size=size)
        plain = probe()
        runs = [probe(metric="exact", time_limit=s) for s in (10 * plain["seconds"], 4, 20)]
        old = [probe(metric="exact", time_limit=20, python=baseline)] if baseline else []
        greedy = f"{plain['patterns']:,} in {plain['seconds']:.2g} s"
        share = f"{runs[-1]['undecided'] / runs[-1]['candidates']:.1%}"
        end = share if runs[-1]["undecided"] else f"Ends in {runs[-1]['seconds']:.2g} s"
        counts = (*(run["patterns"] for run in runs), end, *(run["patterns"] for run in old))
        row(name, settings({"support": support, "max_size": size}), greedy, *counts)


def waiting(bench: Bench) -> None:
    """Table H: what the user waits for beside the search, here and in the baseline."""
    path, columns = bench.graph("larva"), []
    endings = {"Printing": [], "`--maximal`": ["--maximal"]}
    endings |= {kind.upper(): ["-o", f"h.{kind}"] for kind in ("csv", "json", "html")}
    for python in filter(None, [sys.executable, bench.programs.get("baseline")]):
        command = (python, "-m", "flexis", "mine", path, "--directed", "-s", 30, "--max-size", 4)
        runs = 3 if python == sys.executable else 1
        rounds = [
            {k: bench.run(*command, *x).seconds for k, x in endings.items()} for _ in range(runs)
        ]
        seconds = bench.probe("handling", path, "h.json", python=python, support=30, max_size=4)
        del seconds["megabytes"]
        columns.append(seconds | {key: median(own[key] for own in rounds) for key in endings})
    header("", *columns[0])
    row("flexis", *columns[0].values())
    row("Over `mine`", *(f"{x / columns[0]['`mine`']:.2f}" for x in columns[0].values()))
    for column in columns[1:]:
        row("Baseline", *column.values())


def motifs(bench: Bench) -> None:
    """`motifs` with no option, on each graph."""
    header("Graph", "Motifs", "Seconds", "MB")
    for path in sorted((bench.data / "graphs").glob("*.lg.gz")):
        name = path.name.removesuffix(".lg.gz")
        found = bench.probe("motifs", path, not name.endswith("-u"))
        row(name, found["patterns"], found["seconds"], round(found["megabytes"]))
