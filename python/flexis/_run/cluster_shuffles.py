"""Counts patterns in shuffles on a Dask cluster. A shuffle depends on its seed and number alone."""

from __future__ import annotations

import pickle
import time
from contextlib import closing
from typing import Any

from .. import _core
from .._model.labels import Code
from .cluster import Recipe, Workers, is_cancelled, own_threads
from .limits import Watch

#: The patterns with whether their totals are taken, the seed, and whether a search found them.
Question = tuple[list[tuple[Code, bool]], int, bool]


def _watch(*_: int) -> None:
    if is_cancelled():
        raise InterruptedError("the task was cancelled")


def _shuffle_batch(recipe: Recipe, start: int, end: int) -> tuple[Any, float]:
    worker = recipe.worker()
    with worker.lock:
        codes, seed, is_search = pickle.loads(recipe.parts[1])
        if worker.state is None:
            graph = _core.Graph.from_bytes(recipe.parts[0])
            worker.state = _core.Motifs(graph, codes, own_threads())
        started = time.perf_counter()
        worker.state.take()
        worker.state.shuffle(seed, (start, end), is_search, _watch)
        return worker.state.take(), time.perf_counter() - started


def spread(
    workers: Workers,
    graph: _core.Graph,
    question: Question,
    randoms: int,
    motifs: _core.Motifs,
    watch: Watch,
) -> None:
    """Gives `motifs` the counts in `randoms` shuffles."""

    def submit(start: int, end: int) -> Any:
        return workers.submit(_shuffle_batch, recipe, start, end)

    with (
        # Pickled, or Dask would look through the patterns number by number for its own keys.
        workers.recipe(graph.to_bytes(), pickle.dumps(question)) as recipe,
        closing(workers.batches(randoms, 1, submit)) as outcomes,
    ):
        for shuffles in outcomes:
            motifs.absorb(shuffles or [])
            watch(motifs.randoms, randoms, 0)
