"""Draws the ratios in the tables of `docs/performance.md`, as `docs/ratios.svg`."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

from .running import shown

DOCS = Path(__file__).parents[2] / "docs"
#: What each peer is asked, and on how many threads.
PEERS = {
    "Authors' C++": "mIS, 1 thread",
    "T-FSM": "MNI, 2 threads",
    "Minting": "top-k, 1 thread",
    "gtrieScanner": "census with shuffles, 1 thread",
    "FANMOD+": "the same with labels, 1 thread",
    "Peregrine": "census, 2 threads",
    "ESCAPE": "census, 1 thread",
    "ORCA": "orbits, 1 thread",
    "gBolt": "collections, 2 threads",
    "Gaston": "collections, 1 thread",
}
#: In pixels: where a ratio of 1 lies, the width of a factor of 10, and the height of a line.
ONE, DECADE, LINE = 380, 95, 26


def ratios(page: str) -> dict[str, list[tuple[float, bool]]]:
    """The cells such as `6.87 (29×)`, by the name of their column, and which are lower bounds."""
    found: dict[str, list[tuple[float, bool]]] = {peer: [] for peer in PEERS}
    for table in re.findall(r"(?m)(?:^\|.*\n)+", page):
        names, *rows = (line.split("|") for line in table.splitlines())
        for name, cell in (pair for cells in rows for pair in zip(names, cells, strict=True)):
            if ratio := re.search(r"\((>?)([\d,.]+)×\)", cell):
                found[name.strip()].append((float(ratio[2].replace(",", "")), bool(ratio[1])))
    return found


def chart(page: str) -> Iterator[str]:
    """The lines of the picture."""

    def x(ratio: float) -> int:
        return round(ONE + DECADE * math.log10(ratio))

    width, bottom = 900, 44 + LINE * len(PEERS)
    yield f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {bottom + 26}" '
    yield 'font-family="sans-serif" font-size="13"><rect width="100%" height="100%" fill="#fff"/>'
    yield '<text x="10" y="22" font-weight="bold">Time over that of flexis on 2 threads. '
    yield "Dot: a row. Ring: a lower bound. Bar: the geometric mean.</text>"
    for tick in (0.1, 1, 10, 100, 1000):
        yield f'<path d="M{x(tick)} 38V{bottom}" stroke="{"#333" if tick == 1 else "#ddd"}"/>'
        yield f'<text x="{x(tick)}" y="{bottom + 16}" text-anchor="middle">{tick:,}×</text>'
    for at, (peer, dots) in enumerate(ratios(page).items()):
        some, over = [ratio for ratio, _ in dots], "over " * any(is_cut for _, is_cut in dots)
        y, mean = 54 + LINE * at, geometric_mean(some)
        yield f'<text x="10" y="{y + 4}">{peer} <tspan fill="#666">{PEERS[peer]}</tspan></text>'
        for ratio, is_cut in dots:
            colour = "#0072b2" if ratio >= 1 else "#d55e00"
            paint = f'fill="{"none" if is_cut else colour}" stroke="{colour}" opacity=".7"'
            yield f'<circle cx="{x(ratio)}" cy="{y}" r="4" {paint}/>'
        yield f'<path d="M{x(mean)} {y - 9}v18" stroke="#000" stroke-width="2.5"/>'
        spread = f"{over}{shown(mean, 2)}× ({shown(min(some), 2)} to {shown(max(some), 2)})"
        yield f'<text x="{width - 10}" y="{y + 4}" text-anchor="end">{spread}</text>'
    yield "</svg>"


if __name__ == "__main__":
    lines = chart((DOCS / "performance.md").read_text(encoding="utf-8"))
    (DOCS / "ratios.svg").write_text("\n".join(lines) + "\n", encoding="utf-8")
