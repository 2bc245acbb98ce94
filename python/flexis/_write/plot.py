"""A slider sweep as an SVG plot: patterns on the left, seconds on the right."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .._model.released import Point
from .svg import INK

WIDTH, HEIGHT, MARGIN = 360, 240, 44


def plot(points: Sequence[Point]) -> str:
    """Two panels of bars. A run that a limit cut short is hollow, and marked with a plus."""
    points = sorted(points, key=lambda point: point.slider)
    patterns = _panel("patterns", points, [(p.patterns, f"{p.patterns:,}") for p in points], 0)
    seconds = _panel("seconds", points, [(p.seconds, f"{p.seconds:.2g}") for p in points], WIDTH)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{2 * WIDTH}" height="{HEIGHT}" '
        f'font-family="sans-serif" font-size="11" text-anchor="middle" fill="{INK}" '
        f'style="background:#fff">{"".join([*patterns, *seconds])}</svg>'
    )


def _panel(
    title: str, points: Sequence[Point], bars: list[tuple[float, str]], left: int
) -> Iterator[str]:
    base, middle = HEIGHT - MARGIN, left + WIDTH / 2
    step = (WIDTH - MARGIN) / max(len(points), 1)
    highest = max((value for value, _ in bars), default=0) or 1
    yield f'<text x="{middle}" y="18" font-size="14">{title}</text>'
    yield f'<text x="{middle}" y="{HEIGHT - 10}">slider</text>'
    yield f'<path d="M{left + MARGIN / 2},{base} h{WIDTH - MARGIN}" stroke="{INK}"/>'
    for at, (point, (value, shown)) in enumerate(zip(points, bars, strict=True)):
        x, rise = left + MARGIN / 2 + step * (at + 0.5), (base - MARGIN) * value / highest
        paint = f'stroke="#2b7bba" fill="{"#2b7bba" if point.complete else "none"}"'
        outline = f"M{x - step / 3:.1f},{base} v{-rise:.1f} h{step / 1.5:.1f} v{rise:.1f}"
        caption = shown if point.complete else f"{shown}+"
        yield f'<path d="{outline}" {paint}/>'
        yield f'<text x="{x:.1f}" y="{base - rise - 5:.1f}">{caption}</text>'
        yield f'<text x="{x:.1f}" y="{base + 15}">{point.slider:g}</text>'
