"""A sweep of the slider, as in the paper's evaluation."""

from __future__ import annotations

import time
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .._model.errors import FlexisError
from .._model.files import Path
from .._model.plain import table
from .._model.settings import check_slider
from .mine import mine
from .read import as_graph

if TYPE_CHECKING:
    from .._model.released import Point

#: From strict to lax, so that the quick runs come first.
SLIDERS = (1.0, 0.8, 0.6, 0.4, 0.2, 0.0)


class Sweep(list["Point"]):
    """One point for each slider value. It prints as a table, and draws itself in a notebook."""

    __module__ = "flexis._sweep"

    def __repr__(self) -> str:
        rows = (
            (f"{p.slider:g}", p.patterns, f"{p.seconds:.3f}", "yes" if p.complete else "no")
            for p in self
        )
        return "\n".join(table(("slider", "patterns", "seconds", "complete"), rows))

    def _repr_svg_(self) -> str:
        from .._write.plot import plot

        return plot(self)

    def save(self, path: Path) -> None:
        """Writes the plot to an svg file, or the table to a csv file."""
        from .._write.formats import save_sweep

        save_sweep(self, path)


def sweep(graph: Any, support: int, *, sliders: Iterable[float] = SLIDERS, **options: Any) -> Sweep:
    """Mines once for each slider value, and gives the patterns and time of each run.

    `options` go to `mine`, and each run has the limits to itself. On Ctrl-C, the `result` of the
    `KeyboardInterrupt` holds the finished points.
    """
    from .._model.released import Point

    if strays := options.keys() & {"slider", "checkpoint"}:
        raise FlexisError(f"a sweep is several runs, so it takes no {min(strays)}")
    values = [float(check_slider(slider)) for slider in sliders]
    graph, points = as_graph(graph), Sweep()
    try:
        for slider in values:
            started = time.perf_counter()
            result = mine(graph, support, slider=slider, **{"early_stop": True, **options})
            points.append(
                Point(slider, len(result), time.perf_counter() - started, result.complete)
            )
    except KeyboardInterrupt as interrupt:
        interrupt.result = points  # type: ignore[attr-defined]
        raise
    return points
