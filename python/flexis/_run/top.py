"""Top-k: passes of the level loop that first find a threshold, and then the best above it."""

from __future__ import annotations

from typing import Any

from .._model.graph import NamedGraph
from .._model.records import Findings
from .._model.settings import Settings
from .limits import Limits
from .run import Pass, Run

#: How many seconds may go into finding the best edges of a graph.
_PATIENCE = 5


def mine_top(run: Run, top: int) -> Findings:
    """The `top` best patterns.

    Those below min_size take no place, so nothing would raise the threshold among them. A probe
    that follows only the best of them finds a threshold that is safe to start from.
    """
    if run.settings.min_size == 2:
        return Pass(run).mine()
    probe = run._replace(checkpoint_path=None, limits=run.limits.without_patterns(), beam=top)
    while True:
        probing = Pass(probe)
        found = probing.mine()
        is_full = len(found.patterns) == top
        was_cut = any(patterns == probe.beam for _, _, patterns in probing.miner.frequent_sets())
        if is_full or not (was_cut and found.complete):
            break
        probe = probe._replace(beam=4 * (probe.beam or top))
    result = Pass(run._replace(floor=probing.lowest_rank if is_full else 0)).mine()
    if len(result.patterns) < len(found.patterns) <= (run.limits.max_patterns or top):
        # A limit fell before the full search had caught up with the probe.
        return result.but(patterns=found.patterns, finder=found.finder)
    return result


def best_edges(graph: NamedGraph, metric: str, count: int, **constraints: Any) -> Findings:
    """The best-supported patterns of two vertices."""
    settings = Settings(metric, top=count, max_size=2, **constraints)
    return Pass(Run(graph, settings, Limits(_PATIENCE), progress=False)).mine()
