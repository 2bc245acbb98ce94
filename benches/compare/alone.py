"""The tables that need no peer."""

from pathlib import Path

from .running import Bench, header, row

METRICS = ("independent", "exact", "mni", "fractional")
#: Graph, support and largest size.
EXACT = [
    ("gnutella", 55, 3),
    ("gnutella", 35, 3),
    ("citeseer", 30, 4),
    ("cora", 30, 4),
    ("wikivote", 230, 3),
    ("yeast-u", 30, 3),
]


def _generated(bench: Bench, name: str, *arguments: object) -> Path:
    path = bench.scratch / f"{name}.txt"
    bench.probe("generate", name, path, *arguments)
    return path


def limits(bench: Bench) -> None:
    header("Measure", "Limit", "Seconds", "Patterns", "MB", "Stopped by")
    runs: list[tuple[str, str, object]] = [(metric, "time_limit", 5) for metric in METRICS]
    for metric, name, value in [*runs, ("independent", "memory_limit", "2GB")]:
        options = {"support": 50, "metric": metric, name: value}
        run = bench.probe("mine", bench.graph("wikivote"), True, 1, **options)
        cause = run["reason"].removeprefix("Stopped by ").split(". ")[0]
        row(
            metric,
            f"`{name}={value!r}`",
            run["seconds"],
            run["patterns"],
            round(run["megabytes"]),
            cause,
        )


def scale(bench: Bench) -> None:
    header(
        "Edges",
        "Labels",
        "Support",
        "Patterns",
        "flexis s",
        "1 thread s",
        "MB",
        "At rest",
        "At peak",
    )
    for edges, labels, support in (
        (10**6, (5, 3), 2000),
        (10**7, (5, 3), 20_000),
        (10**7, (1000, 200), 3),
    ):
        path = _generated(bench, "write_power_law", edges, *labels)
        options = {"support": support, "max_size": 3, "early_stop": True}
        two, one, once = (
            bench.probe("mine", path, True, runs, threads=threads, **options)
            for threads, runs in ((2, 3), (1, 3), (2, 1))
        )
        rest = bench.probe("at_rest", path)
        peak = once["megabytes"] * 2**20 - rest["before"]
        memory = (round(once["megabytes"]), rest["added"] / rest["edges"], peak / rest["edges"])
        row(
            edges,
            "{:,} / {}".format(*labels),
            support,
            two["patterns"],
            two["seconds"],
            one["seconds"],
            *memory,
        )


def reading(bench: Bench) -> None:
    header("Ids", "pandas.read_csv s", "flexis.read s", "Ratio", "Read and mine size 2 s")
    for name, stride in (("0 to 10^6", 1), ("0 to 10^18", 10**12)):
        run = bench.probe("read", _generated(bench, "write_edge_list", 10**7, stride))
        row(name, run["pandas"], run["flexis"], run["flexis"] / run["pandas"], run["mined"])


def formats(bench: Bench) -> None:
    """The time and the peak memory of reading, above those of a tiny file of the same format."""
    header("Format", "30,000 edges s", "MB", "300,000 edges s", "MB")
    for kind in ("json", "nt", "dot", "xlsx", "adjlist", "metis", "apoc.csv"):
        path, runs = bench.scratch / f"ring.{kind}", []
        for edges in (100, 30_000, 300_000):
            bench.probe("generate", "write_in_format", path, kind, edges)
            runs.append(bench.probe("read_once", path))
        keys = ("seconds", "megabytes")
        row(kind, *(run[key] - runs[0][key] for run in runs[1:] for key in keys))


def exact(bench: Bench) -> None:
    header(
        "Graph",
        "Support",
        "Max size",
        "independent s",
        "Patterns",
        "exact s",
        "Patterns",
        "Ratio",
        "exact, full s",
    )
    for name, support, size in EXACT:
        given = (bench.graph(name), not name.endswith("-u"))
        greedy, best, full = (
            bench.probe(
                "mine",
                *given,
                runs,
                support=support,
                max_size=size,
                metric=metric,
                early_stop=runs > 1,
            )
            for metric, runs in (("independent", 3), ("exact", 3), ("exact", 1))
        )
        cells = (run[field] for run in (greedy, best) for field in ("seconds", "patterns"))
        row(name, support, size, *cells, best["seconds"] / greedy["seconds"], full["seconds"])


def measures(bench: Bench) -> None:
    header("Support", "Measure", "Candidates", "Searched", "Patterns", "Seconds", "MB")
    for support in (57, 65):
        for metric in METRICS:
            slider = 0.5 if metric == "independent" else None
            options = {"support": support, "metric": metric, "slider": slider, "early_stop": True}
            run = bench.probe("mine", bench.graph("gnutella"), True, **options)
            cells = (run[field] for field in ("candidates", "searched", "patterns", "seconds"))
            row(support, metric + ", slider 0.5" * bool(slider), *cells, round(run["megabytes"]))


def cluster(bench: Bench) -> None:
    run = bench.probe("cluster", bench.graph("wikivote"), support=250, slider=0.4, max_size=6)
    times = ("Coordinator s", "Of which idle", "Replicated s")
    header("2 threads s", "2 workers s", "Ratio", "Patterns", *times)
    patterns = "{:,} and {:,}".format(*run["patterns"])
    row(
        run["local"],
        run["cluster"],
        run["cluster"] / run["local"],
        patterns,
        run["coordinator"],
        run["idle"],
        run["replicated"],
    )
    work, serial = 2 * run["local"], run["coordinator"] + run["replicated"]
    print(
        f"\nSerial share: {serial / work:.1%} of {work:.0f} s of work, "
        f"and {(serial - run['idle']) / work:.1%} without what Dask spends when idle."
    )
