"""One colour for each vertex label, the same in every picture of a graph."""

from __future__ import annotations

import colorsys
from collections.abc import Callable, Iterable

from .._model.labels import Label, ranks
from .._model.records import Finder

#: Light enough to write on in black.
_PALETTE = "#8ecae6 #ffc071 #9fdba4 #f4a6b7 #cdb8f0 #f3e779 #86dcd2 #d9b99b #f0b6ec #c3d47c".split()
_UNLABELLED = "#dfe3e8"


def colours(labels: Iterable[Label], finder: Finder | None) -> Callable[[Label], str]:
    """The colour of each label: by its rank in the finder's graph, or else among `labels`."""
    numbers = finder.graph.vertex_label_numbers if finder and finder.graph else ranks(labels)
    return lambda label: _UNLABELLED if label in (None, ...) else _colour(numbers.get(label, 0))


def _colour(number: int) -> str:
    if number < len(_PALETTE):
        return _PALETTE[number]
    # Steps of the golden ratio keep neighbouring hues far apart.
    channels = colorsys.hls_to_rgb(number * 0.618034 % 1, 0.72 + number % 3 * 0.06, 0.6)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)
