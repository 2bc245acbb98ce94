"""Runs each measurement in a process of its own, so that its peak memory is its own too."""

import gzip
import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Process:
    """A process that has ended."""

    seconds: float
    megabytes: float
    output: str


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

    def run(self, *command: object, allowed: tuple[int, ...] = (0,)) -> Process:
        """Runs a command to its end."""
        log = self.scratch / "output"
        environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parent.parent)}
        with log.open("wb") as out:
            started = time.perf_counter()
            process = subprocess.Popen(
                list(map(str, command)), stdout=out, stderr=out, cwd=self.scratch, env=environment
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        with log.open("rb") as written:
            head = written.read(2**14)
            written.seek(max(len(head), log.stat().st_size - 2**14))
            output = (head + written.read()).decode(errors="replace")
        if process.returncode not in allowed:
            raise SystemExit(f"{command} ended with {process.returncode}:\n{output[-2000:]}")
        return Process(seconds, usage.ru_maxrss / 1024, output)

    def probe(
        self, name: str, *arguments: object, python: object = sys.executable, **options: object
    ) -> dict[str, Any]:
        """Calls a function of `probes` in a new interpreter, and adds its peak `megabytes`."""
        call = json.dumps([name, arguments, options], default=str)
        process = self.run(python, "-m", "compare.probes", call)
        answer = next(line for line in process.output.splitlines() if line.startswith("{"))
        return {**json.loads(answer), "megabytes": process.megabytes}

    def command(self, path: Path, directed: bool, **options: object) -> Process:
        """Runs `flexis mine` as a whole command."""
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items() if value]
        way = "--directed" if directed else "--undirected"
        return self.run(
            sys.executable,
            "-m",
            "flexis",
            "mine",
            path,
            way,
            "--early-stop",
            *flags,
            allowed=(0, 3),
        )


def row(*cells: object) -> None:
    """Prints a row of a Markdown table, with numbers to three figures."""

    def shown(cell: object) -> str:
        if isinstance(cell, float):
            return f"{cell:,.0f}" if cell >= 100 else f"{cell:.3g}"
        return f"{cell:,}" if type(cell) is int else "–" if cell is None else str(cell)

    print("| " + " | ".join(map(shown, cells)) + " |", flush=True)


def header(*names: str) -> None:
    """Prints the head of a Markdown table."""
    row(*names)
    print("|" + "---|" * len(names))
