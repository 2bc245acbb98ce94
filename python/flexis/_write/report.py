"""A result as one self-contained page, and as a cell of a notebook.

The page holds the patterns as data and draws only the cards on show, so it stays quick however
many there are. Users' text enters it escaped, or through `textContent`.
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from html import escape
from importlib.resources import files
from itertools import chain, islice
from string import Template
from typing import Any

from .. import _core
from .._model.labels import Label, ranks
from .._model.plain import estimate, figure, printable
from .._model.records import Findings
from .._model.shapes import Chance, Evidence, Shape
from . import svg
from .colours import colours
from .summary import (
    best_of_each_size,
    chance_cells,
    evidence_text,
    headline,
    p_text,
    remarks,
    support_text,
)

#: The most patterns in a page, and in a notebook cell; and the occurrences shown for each.
MOST_IN_PAGE, MOST_IN_NOTEBOOK, SAMPLES = 3_000, 12, 3
MOTIF_SAMPLES = 8
#: How many of a pattern's graphs a page names.
GRAPHS = 200
_TITLES = {
    "mine": "Frequent patterns",
    "census": "Census of patterns",
    "motifs": "Motifs",
    "contrast": "What tells the classes apart",
}
_GUIDE = (
    "<p>Each plot sets a pattern's count in your graph (<b class=real>red</b>) against its counts "
    "in shuffled graphs (<b class=chance>grey</b>), in which {}.</p>"
)
_KEPT = {
    False: "every vertex keeps its number of links of each type",
    True: "all edges stay and the vertex labels are permuted",
}


def page(result: Findings) -> Iterator[str]:
    """The pieces of the report. The patterns stream, so the page is never in memory whole."""
    about, said = result.about_graph, remarks(result)
    if len(result.patterns) > MOST_IN_PAGE:
        said.append(
            f"This page shows about {MOST_IN_PAGE:,} of {len(result.patterns):,} patterns: the "
            "best of each size. A csv or json file holds them all."
        )
    assets, shown = files(__package__), {**about, **result.settings}
    head, tail = map(Template, (assets / "report.html").read_text("utf-8").split("$data"))
    yield head.substitute(
        title=_text(f"{_TITLES.get(result.kind, 'Patterns')} in {about.get('name', 'a graph')}"),
        headline=_text(headline(result)),
        remarks="".join(f'<p class="remark">{_text(remark)}</p>' for remark in said),
        guide=_GUIDE.format(_KEPT[result.settings.get("null") == "labels"]) * result.is_judged,
        coverage="".join(f"<p>{_text(line)}</p>" for line in result.coverage),
        settings=_rows((name.replace("_", " "), value) for name, value in shown.items()),
        funnel=_funnel(result),
        has_funnel="" if result.levels else "hidden",
        tip=svg.TIP,
        style=(assets / "report.css").read_text("utf-8"),
    )
    yield from (piece.replace("<", "\\u003c") for piece in _data(result))
    yield tail.substitute(script=(assets / "report.js").read_text("utf-8"))


def notebook(result: Findings) -> str:
    """The headline and the best patterns of each size, without scripts."""
    places = list(chain.from_iterable(best_of_each_size(result, MOST_IN_NOTEBOOK)))
    fill = colours((x for at in places for x in result.patterns[at].labels), result.finder)
    cards = [
        '<figure style="margin:0;padding:8px;border:1px solid #ccc;background:#fff;color:#111">'
        f"<figcaption>#{at}, support {_text(support_text(result.patterns[at]))}</figcaption>"
        f"{svg.draw(result.patterns[at], fill)}</figure>"
        for at in places
    ]
    said = [headline(result), *remarks(result), *result.coverage]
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


def _chance(pattern: Shape, chance: Chance) -> dict[str, Any]:
    """The figures of the count that is plotted, which for a motif is its evidence."""
    own = chance.evidence or Evidence("", int(pattern.support or 0), chance.expected, chance.sd)
    return {
        **own._asdict(),
        "z": chance.z,
        "counts": chance.evidence_counts or chance.counts,
        "plotted": (f"{own.observed:,}", estimate(own.expected)),
        "shown": chance_cells(pattern),
        "evidence": evidence_text(pattern),
        "explains": [(printable(p), evidence_text(p), chance_cells(p)[3]) for p in chance.explains],
    }


def _spreads(result: Findings) -> Iterator[dict[str, Any] | None]:
    """Under support by graph: each pattern's share of each class, and its first graphs."""
    finder, graph = result.finder, result.graph
    if not result.is_by_graph or finder is None:
        yield from [None] * len(result.patterns)
        return
    class_of = dict(zip(graph.graph_ids, graph.classes or (), strict=False)) if graph else {}
    sizes = Counter(own for own in class_of.values() if own is not None)
    for start in range(0, len(result.patterns), 64):
        some = result.patterns[start : start + 64]
        for pattern, ids in zip(some, finder.graphs(some, finder.limit), strict=True):
            found = Counter(map(class_of.get, ids) if finder.limit is None else ())
            counts = [(name, found[name], sizes[name]) for name in ranks(sizes) if found]
            own = pattern.contrast
            yield {
                "classes": [
                    (printable(name), *rest) for name, *rest in (own.counts if own else counts)
                ],
                "verdict": own and f"speaks for class {printable(own.favoured)}; p {p_text(own.p)}",
                "graphs": list(map(printable, ids[:GRAPHS])),
            }


def _data(result: Findings) -> Iterator[str]:
    """The pieces of one JSON object."""
    dump = json.JSONEncoder(separators=(",", ":")).encode
    vertex_labels: dict[Label, int] = {}
    edge_labels: dict[Label, int] = {}
    figures: dict[svg.Figure, int] = {}
    stored = result.finder.limit if result.finder else None
    samples = MOTIF_SAMPLES if result.kind == "motifs" else SAMPLES
    samples = samples if stored is None else min(samples, stored)
    places = chain.from_iterable(best_of_each_size(result, MOST_IN_PAGE))
    yield '{"patterns":['
    comma = ""
    while some := list(islice(places, 1024)):
        chosen = result.select([result.patterns[at] for at in some])
        shown = zip(some, chosen.with_occurrences(samples), _spreads(chosen), strict=True)
        for at, (pattern, found), spread in shown:
            fields = [
                at,
                pattern.support or 0,
                support_text(pattern),
                printable(pattern),
                [vertex_labels.setdefault(label, len(vertex_labels)) for label in pattern.labels],
                [[u, v, edge_labels.setdefault(x, len(edge_labels))] for u, v, x in pattern.edges],
                figures.setdefault(svg.figure(pattern), len(figures)),
                [list(map(printable, occurrence)) for occurrence in found],
                pattern.chance and _chance(pattern, pattern.chance),
                spread,
            ]
            yield comma + dump(fields)
            comma = ","
    yield '],"figures":['
    remaining, comma = iter(figures), ""
    while shapes := list(islice(remaining, 1024)):
        drawn = zip(shapes, _core.draw(shapes), strict=True)
        yield comma + dump([[*shape, points] for shape, points in drawn])[1:-1]
        comma = ","
    fill = colours(vertex_labels, result.finder)

    def named(label: Label) -> dict[str, Any]:
        return {"text": None if label is None else printable(label), "caption": svg.caption(label)}

    rest = {
        "kind": result.kind,
        "directed": bool(result.about_graph.get("directed")),
        "vertexLabels": [{**named(label), "colour": fill(label)} for label in vertex_labels],
        "edgeLabels": list(map(named, edge_labels)),
    }
    yield "]," + dump(rest)[1:]
