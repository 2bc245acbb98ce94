"""Runs each measurement in a process of its own, so that its peak memory is its own too."""

import gzip
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

#: A process is run this often, or until its runs have taken this many seconds.
REPEATS, PATIENCE = 5, 3.0
#: A process beside which flexis is timed is ended after this many seconds.
LONGEST = 180


@dataclass(frozen=True)
class Process:
    """A process that has ended."""

    seconds: float
    megabytes: float
    output: str
    #: Whether it ended by itself.
    is_whole: bool


@dataclass(frozen=True)
class Bench:
    """Where the graphs and the peers are."""

    data: Path
    scratch: Path
    programs: dict[str, Path]

    def graph(self, name: str) -> Path:
        """The uncompressed `.lg` file of a graph."""
        path = self.scratch / f"{name}.lg"
        if not path.exists():
            with (
                gzip.open(self.data / "graphs" / f"{name}.lg.gz") as packed,
                path.open("wb") as out,
            ):
                shutil.copyfileobj(packed, out)
        return path

    def run(self, *command: object, threads: int | None = None, limit: float = 86_400) -> Process:
        """Runs a command for at most `limit` seconds. flexis reads on `threads` threads."""
        log = self.scratch / "output"
        paths = [str(Path(__file__).parent.parent), os.environ.get("PYTHONPATH", "")]
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        if threads:
            environment["RAYON_NUM_THREADS"] = str(threads)
        with log.open("wb") as out:
            started = time.perf_counter()
            process = subprocess.Popen(
                list(map(str, command)), stdout=out, stderr=out, cwd=self.scratch, env=environment
            )
            timer = threading.Timer(limit, os.kill, (process.pid, signal.SIGKILL))
            timer.daemon = True
            timer.start()
            _, status, usage = os.wait4(process.pid, 0)
            timer.cancel()
            seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        with log.open("rb") as written:
            head = written.read(2**14)
            written.seek(max(len(head), log.stat().st_size - 2**14))
            output = (head + written.read()).decode(errors="replace")
        if process.returncode and seconds < limit:
            raise SystemExit(f"{command} ended with {process.returncode}:\n{output[-2000:]}")
        return Process(seconds, usage.ru_maxrss / 1024, output, seconds < limit)

    def probe(
        self, name: str, *arguments: object, python: object = sys.executable, **options: object
    ) -> dict[str, Any]:
        """Calls a function of `probes` in a new interpreter, and adds its peak `megabytes`."""
        call = json.dumps([name, arguments, options], default=str)
        process = self.run(python, "-m", "compare.probes", call)
        answer = next(line for line in process.output.splitlines() if line.startswith("{"))
        return {**json.loads(answer), "megabytes": process.megabytes}

    def typical(self, *command: object, threads: int | None = None) -> Process:
        """The median of a few runs."""
        runs: list[Process] = []
        while len(runs) < REPEATS and sum(each.seconds for each in runs) < PATIENCE:
            runs.append(self.run(*command, threads=threads, limit=LONGEST))
        return sorted(runs, key=lambda each: each.seconds)[(len(runs) - 1) // 2]

    def flexis(self, *arguments: object) -> tuple[Process, Process]:
        """A whole command as it is typed, and the same on one thread."""
        command = (sys.executable, "-m", "flexis", *arguments)
        return self.typical(*command), self.typical(*command, "--threads=1", threads=1)


def flags(name: str, options: dict[str, Any]) -> list[str]:
    """The flags for a graph, which is undirected if its name ends in `-u`, and for `options`."""
    way = "--undirected" if name.endswith("-u") else "--directed"
    return [way, *(f"--{key.replace('_', '-')}={x}" for key, x in options.items() if x)]


def settings(options: dict[str, Any]) -> str:
    """The options in short, as `docs/performance.md` explains them."""
    forms = {"support": "{:,}", "top": "top {}", "slider": "λ {:g}", "max_size": "≤{}"}
    shown = {key: x for key, x in options.items() if x and (key, x) != ("slider", 1)}
    return ", ".join(forms.get(key, "{}").format(x) for key, x in shown.items())


def patterns_of(process: Process) -> int:
    """How many patterns a command of flexis has printed."""
    found = re.search(r"(?m)^([\d,]+) patterns?\b", process.output)
    assert found, process.output
    return int(found[1].replace(",", ""))


def beside(peer: Process | None, own: Process) -> str:
    """The cell of a peer: its seconds, and how many times those of flexis they are."""
    if peer is None:
        return ""
    over = "" if peer.is_whole else ">"
    return f"{over}{shown(peer.seconds)} ({over}{shown(peer.seconds / own.seconds, 2)}×)"


def shown(cell: object, figures: int = 3) -> str:
    """A cell, with its number rounded to so many figures."""
    if isinstance(cell, float):
        return f"{cell:,.0f}" if cell >= 10**figures - 0.5 else f"{cell:.{figures}g}"
    return f"{cell:,}" if type(cell) is int else "–" if cell is None else str(cell)


def row(*cells: object) -> None:
    """Prints a row of a Markdown table."""
    print("| " + " | ".join(map(shown, cells)) + " |", flush=True)


def header(*names: str) -> None:
    """Prints the head of a Markdown table."""
    row(*names)
    print("|" + "---|" * len(names))
