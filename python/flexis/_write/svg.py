"""A pattern as an SVG picture. `report.js` paints the same figures in the browser."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache
from html import escape
from typing import NamedTuple

from .. import _core
from .._model.labels import Label
from .._model.plain import printable
from .._model.shapes import Shape
from .._model.syntax import vertex_name
from .summary import legend

#: The longest label that is shown whole, and the measures of a 12-pixel monospace font.
LONGEST, CHARACTER, LINE = 26, 7.4, 14
INK = "#46505c"

Extent = tuple[int, int]


class Figure(NamedTuple):
    """What a pattern's geometry depends on."""

    boxes: tuple[Extent, ...]
    #: Parallel edges of one direction are one arrow, with their labels stacked.
    arrows: tuple[tuple[int, int, Extent], ...]


@lru_cache(maxsize=2**16, typed=True)
def caption(label: Label) -> str:
    """A label as a picture shows it."""
    text = "(none)" if label is None else printable(label)
    return text if len(text) <= LONGEST else text[: LONGEST - 1] + "…"


@lru_cache(maxsize=2**16)
def _width(text: str) -> int:
    return round(CHARACTER * sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text))


def _vertex_caption(at: int, label: Label) -> str:
    return vertex_name(at) + ("" if label is None else ":" + caption(label))


def _stacks(pattern: Shape) -> dict[tuple[int, int], list[str]]:
    """The lines of each arrow's label."""
    links: dict[tuple[int, int], list[Label]] = {}
    for u, v, label in pattern.edges:
        links.setdefault((u, v) if pattern.directed or u < v else (v, u), []).append(label)
    return {
        ends: [] if labels == [None] else list(map(caption, labels))
        for ends, labels in links.items()
    }


def figure(pattern: Shape) -> Figure:
    """The extents of a pattern's boxes and labels."""
    boxes = ((_width(_vertex_caption(*vertex)) + 14, 22) for vertex in enumerate(pattern.labels))
    arrows = (
        (u, v, (max(map(_width, lines)) + 4 if lines else 0, LINE * len(lines)))
        for (u, v), lines in _stacks(pattern).items()
    )
    return Figure(tuple(boxes), tuple(arrows))


def draw(pattern: Shape, fill: Callable[[Label], str]) -> str:
    """The picture of `pattern`."""
    shape = figure(pattern)
    (numbers,) = _core.draw([shape])
    (width, height), *points = zip(numbers[::2], numbers[1::2], strict=True)
    lines, labels = [], []
    for at, (stack, (_, _, extent)) in enumerate(
        zip(_stacks(pattern).values(), shape.arrows, strict=True)
    ):
        start, control, end, centre = points[pattern.size + 4 * at :][:4]
        tip = ' marker-end="url(#flexis-tip)"' * pattern.directed
        path = "M{},{} Q{},{} {},{}".format(*start, *control, *end)
        lines.append(f'<path d="{path}" fill="none" stroke="{INK}" stroke-width="1.3"{tip}/>')
        labels.append(_box(centre, extent, stack, 'fill="#fff"') if stack else "")
    for at, (label, extent) in enumerate(zip(pattern.labels, shape.boxes, strict=True)):
        paint = f'fill="{fill(label)}" stroke="{INK}" rx="11"'
        labels.append(_box(points[at], extent, [_vertex_caption(at, label)], paint))
    if pattern.chance:
        notes = legend(pattern).split(", ", 1)
        width, height = max(width, _width(notes[1]) + 4), height + 2 * LINE + 4
        labels.append(_box((width // 2, height - LINE), (0, 0), notes, ""))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" role="img" '
        f'viewBox="0 0 {width} {height}" font-family="monospace" font-size="12" '
        f'text-anchor="middle" style="background:#fff"><title>{escape(str(pattern))}</title>'
        f"{TIP}{''.join(lines + labels)}</svg>"
    )


TIP = (
    '<marker id="flexis-tip" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="7" '
    f'markerHeight="7" orient="auto"><path d="M0,1 L10,5 L0,9 z" fill="{INK}"/></marker>'
)


def _box(centre: Extent, extent: Extent, lines: Sequence[str], paint: str) -> str:
    (x, y), (width, height) = centre, extent
    top = y + 4 - LINE * (len(lines) - 1) / 2
    texts = (
        f'<text x="{x}" y="{top + LINE * at}" fill="#111">{escape(line)}</text>'
        for at, line in enumerate(lines)
    )
    place = f'x="{x - width / 2}" y="{y - height / 2}" width="{width}" height="{height}"'
    return f"<rect {place} {paint}/>{''.join(texts)}"
