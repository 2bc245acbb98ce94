"""A result as one self-contained page, and as a cell of a notebook.

The page holds the patterns as data and draws only the cards on show, so it stays quick however
many there are. Users' text enters it escaped, or through `textContent`.
"""

from __future__ import annotations

import json
from collections.abc import Iterable
from html import escape
from importlib.resources import files
from itertools import chain
from string import Template
from typing import Any

from .. import _core
from .._model.labels import Label
from .._model.plain import figure, printable
from .._model.records import Findings
from . import svg
from .colours import colours
from .summary import best_of_each_size, headline, remarks, support_text

#: The most patterns in a page, and in a notebook cell; and the occurrences shown for each.
MOST_IN_PAGE, MOST_IN_NOTEBOOK, SAMPLES = 100_000, 12, 3


def page(result: Findings) -> str:
    """The report."""
    about = result.about_graph
    said = remarks(result)
    if len(result.patterns) > MOST_IN_PAGE:
        said.append(f"This page shows about {MOST_IN_PAGE:,} patterns: the best of each size.")
    assets = files(__package__)
    return Template((assets / "report.html").read_text("utf-8")).substitute(
        title=_text(about.get("name", "patterns")),
        headline=_text(headline(result)),
        remarks="".join(f'<p class="remark">{_text(remark)}</p>' for remark in said),
        settings=_rows(
            (name.replace("_", " "), value) for name, value in {**about, **result.settings}.items()
        ),
        funnel=_funnel(result),
        tip=svg.TIP,
        style=(assets / "report.css").read_text("utf-8"),
        script=(assets / "report.js").read_text("utf-8"),
        data=json.dumps(_data(result), separators=(",", ":")).replace("<", "\\u003c"),
    )


def notebook(result: Findings) -> str:
    """The headline and the best patterns of each size, without scripts."""
    fill = colours(result.patterns, result.finder)
    cards = [
        '<figure style="margin:0;padding:8px;border:1px solid #ccc;background:#fff;color:#111">'
        f"<figcaption>#{at}, support {_text(support_text(result.patterns[at]))}</figcaption>"
        f"{svg.draw(result.patterns[at], fill)}</figure>"
        for at in chain.from_iterable(best_of_each_size(result, MOST_IN_NOTEBOOK))
    ]
    said = [headline(result), *remarks(result)]
    if len(cards) < len(result.patterns):
        said.append("These are the best of each size. Slice the result to see others.")
    text = "".join(f"<p>{_text(line)}</p>" for line in said)
    return f'{text}<div style="display:flex;flex-wrap:wrap;gap:8px">{"".join(cards)}</div>'


def _text(value: object) -> str:
    return escape(f"{value:,}" if type(value) is int else printable(value))


def _rows(pairs: Iterable[tuple[str, object]]) -> str:
    return "".join(
        f"<tr><th>{_text(name)}</th><td>{_text(value)}</td></tr>" for name, value in pairs
    )


def _funnel(result: Findings) -> str:
    rows = []
    for level in result.levels:
        counts = (level.candidates, level.searched, level.frequent)
        cells = (level.size, figure(level.threshold), *counts, f"{level.seconds:.3f}")
        bars = "".join(f'<i style="width:{100 * n / max(*counts, 1):.1f}%"></i>' for n in counts)
        end = f'<td class="bars">{bars}</td><td>{"" if level.complete else "incomplete"}</td>'
        rows.append(f"<tr>{''.join(f'<td>{_text(cell)}</td>' for cell in cells)}{end}</tr>")
    return "".join(rows)


def _data(result: Findings) -> dict[str, Any]:
    places = list(chain.from_iterable(best_of_each_size(result, MOST_IN_PAGE)))
    shown = result.select([result.patterns[at] for at in places])
    vertex_labels: dict[Label, int] = {}
    edge_labels: dict[Label, int] = {}
    figures: dict[svg.Figure, int] = {}
    stored = result.finder.limit if result.finder else None
    samples = SAMPLES if stored is None else min(SAMPLES, stored)
    patterns = [
        [
            at,
            pattern.support or 0,
            support_text(pattern),
            printable(pattern),
            [vertex_labels.setdefault(label, len(vertex_labels)) for label in pattern.labels],
            [[u, v, edge_labels.setdefault(x, len(edge_labels))] for u, v, x in pattern.edges],
            figures.setdefault(svg.figure(pattern), len(figures)),
            [list(map(printable, occurrence)) for occurrence in found],
        ]
        for at, (pattern, found) in zip(places, shown.with_occurrences(samples), strict=True)
    ]
    fill = colours(result.patterns, result.finder)

    def named(label: Label) -> dict[str, Any]:
        return {"text": None if label is None else printable(label), "caption": svg.caption(label)}

    return {
        "directed": bool(result.about_graph.get("directed")),
        "vertexLabels": [{**named(label), "colour": fill(label)} for label in vertex_labels],
        "edgeLabels": list(map(named, edge_labels)),
        "figures": [
            [*shape, points]
            for shape, points in zip(figures, _core.draw(list(figures)), strict=True)
        ],
        "patterns": patterns,
    }
