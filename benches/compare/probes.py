"""The measurements of flexis. Each runs in a new interpreter, and prints its answer as JSON."""

import json
import os
import statistics
import sys
import time
import zlib
from collections.abc import Callable
from typing import Any, TypeVar

import flexis
from flexis import _core

T = TypeVar("T")
Answer = dict[str, Any]


def timed(work: Callable[[], T], runs: int) -> tuple[float, T]:
    """The median time of `runs` runs, and the last outcome."""
    times = []
    for run in range(runs):
        started = time.perf_counter()
        outcome = work()
        times.append(time.perf_counter() - started)
        if run + 1 < runs:
            del outcome
    return statistics.median(times), outcome


def mine(path: str, directed: bool, runs: int = 3, **options: Any) -> Answer:
    """From the file to the result, in a warm interpreter."""
    if "threads" in options:
        os.environ["RAYON_NUM_THREADS"] = str(options["threads"])  # Reading takes no argument.
    flexis.mine([(1, 2)], 1)
    seconds, result = timed(
        lambda: flexis.mine(flexis.read(path, directed=directed), **options), runs
    )
    return {
        "seconds": seconds,
        "patterns": len(result),
        "candidates": sum(level.candidates for level in result.levels),
        "searched": sum(level.searched for level in result.levels),
        "reason": result.reason,
    }


def mine_once(path: str, directed: bool, **options: Any) -> Answer:
    """One run, by default with early stopping, on a graph that is already read."""
    graph = flexis.read(path, directed=directed)
    options = {"early_stop": True, "progress": False, **options}
    seconds, result = timed(lambda: flexis.mine(graph, **options), 1)
    return {
        "seconds": seconds,
        "patterns": len(result),
        "undecided": len(result.undecided),
        "candidates": sum(level.candidates for level in result.levels),
        "digest": hash(tuple((p.support, zlib.crc32(str(p).encode())) for p in result)),
    }


def mine_in_step(
    path: str, directed: bool, core: int, off: str | None = None, **options: Any
) -> Answer:
    """Once its input ends, runs on `core` for two seconds or more, and gives the mean time.

    `off` names an engine of the matcher to do without.
    """
    os.sched_setaffinity(0, {core})
    if off:
        _core.engines([off])
    graph = flexis.read(path, directed=directed)
    flexis.mine([(1, 2)], 1)
    print(flush=True)
    sys.stdin.read()
    runs, until, before = 0, time.monotonic() + 2, time.process_time()
    while time.monotonic() < until:
        flexis.mine(graph, threads=1, progress=False, **options)
        runs += 1
    return {"seconds": (time.process_time() - before) / runs}


def motifs(path: str, directed: bool) -> Answer:
    """One run with no option, on a graph that is already read."""
    graph = flexis.read(path, directed=directed)
    seconds, result = timed(lambda: flexis.motifs(graph, progress=False), 1)
    return {"seconds": seconds, "patterns": len(result)}


def handling(path: str, saved: str, **options: Any) -> Answer:
    """The seconds of one mining run, and of what is then done with its result."""
    import pandas  # noqa: F401

    graph = flexis.read(path, directed=True)
    seconds, result = timed(lambda: flexis.mine(graph, progress=False, **options), 3)
    return {
        "`mine`": seconds,
        "`to_frame`": timed(result.to_frame, 1)[0],
        "`closed`": timed(result.closed, 1)[0],
        "`load`": timed(lambda: flexis.load(saved), 1)[0],
    }


def at_rest(path: str) -> Answer:
    """The resident memory that a graph adds, and that of the interpreter before."""
    flexis.mine([(1, 2)], 1)
    before = _core.memory_in_use()[0]
    graph = flexis.read(path)
    return {"before": before, "added": _core.memory_in_use()[0] - before, "edges": graph.num_edges}


def read(path: str) -> Answer:
    """Reading an edge list, beside pandas; and reading it and mining its single edges."""
    import pandas

    return {
        "pandas": timed(lambda: pandas.read_csv(path, sep=" ", header=None), 3)[0],
        "flexis": timed(lambda: flexis.read(path), 3)[0],
        "mined": timed(lambda: flexis.mine(path, 1, max_size=2), 3)[0],
    }


def read_once(path: str) -> Answer:
    """Reading any file."""
    return {"seconds": timed(lambda: flexis.read(path), 1)[0]}


def generate(name: str, *arguments: Any) -> Answer:
    """Writes one of the synthetic graphs."""
    from . import synthetic

    getattr(synthetic, name)(*arguments)
    return {}


def _time_replicated_work() -> None:
    """Makes a worker add up what every worker does at each stage: load patterns and group cores."""
    from flexis._run.cluster_stages import Replica

    replica_class: Any = Replica
    open_stage, replica_class.replicated = replica_class.open, 0.0

    def open_and_time(replica: Any, opening: Any, frequent_sets: Any) -> None:
        if replica.stage != opening[:2]:
            replica_class.replicated += timed(
                lambda: open_stage(replica, opening, frequent_sets), 1
            )[0]
            replica_class.replicated += timed(lambda: replica.run([]), 1)[0]

    replica_class.open = open_and_time


def cluster(path: str, **options: Any) -> Answer:
    """Two one-thread workers beside two local threads, and the work that more would not share."""
    from distributed import Client, LocalCluster

    graph = flexis.read(path)
    local, expected = timed(lambda: len(flexis.mine(graph, threads=2, **options)), 1)
    shape = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**shape) as workers, Client(workers) as client:
        client.run(_time_replicated_work)
        before = time.process_time()
        time.sleep(5)
        idle, before = (time.process_time() - before) / 5, time.process_time()
        seconds, found = timed(lambda: len(flexis.mine(graph, client=client, **options)), 1)
        coordinator = time.process_time() - before
        replicated = client.run(
            eval, "__import__('flexis')._run.cluster_stages.Replica.replicated", {}
        )
    return {
        "local": local,
        "cluster": seconds,
        "patterns": [expected, found],
        "coordinator": coordinator,
        "idle": idle * seconds,
        "replicated": max(replicated.values()),
    }


if __name__ == "__main__":
    name, arguments, options = json.loads(sys.argv[1])
    print(json.dumps(globals()[name](*arguments, **options)))
