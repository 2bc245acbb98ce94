"""Counts patterns in shuffles on a Dask cluster. A shuffle depends on its seed and number alone."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from .. import _core
from .cluster import Recipe, Workers, is_cancelled, own_threads
from .limits import Watch


def _watch(*_: int) -> None:
    if is_cancelled():
        raise InterruptedError("the task was cancelled")


def _shuffle_batch(recipe: Recipe, probes: bytes, start: int, end: int) -> tuple[Any, float]:
    worker = recipe.worker()
    with worker.lock:
        if worker.state is None:
            graph = _core.Graph.from_bytes(recipe.parts[0])
            worker.state = _core.Motifs(graph, recipe.parts[1], own_threads(), _watch)
        started = time.perf_counter()
        worker.state.take()
        worker.state.count(probes, (start, end), _watch)
        return worker.state.take(), time.perf_counter() - started


@contextmanager
def spread(
    workers: Workers, graph: _core.Graph, chance: tuple[str, int, int | None], motifs: _core.Motifs
) -> Iterator[Any]:
    """A stand-in for `motifs.count`, with which the workers do the counting."""

    def count(probes: bytes, numbers: tuple[int, int], watch: Watch) -> None:
        first, length = numbers[0], numbers[1] - numbers[0]

        def submit(start: int, end: int) -> Any:
            return workers.submit(_shuffle_batch, recipe, probes, first + start, first + end)

        with closing(workers.batches(length, 1, submit)) as outcomes:
            for shuffles in outcomes:
                watch(motifs.absorb(shuffles or []), length, 0)

    with workers.recipe(graph.to_bytes(True), chance) as recipe:
        yield count
