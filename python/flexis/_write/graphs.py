"""Patterns in other programs' graph formats: `.lg` and DOT."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from .._model.labels import Label
from .._model.plain import printable
from .._model.records import Findings
from .._model.shapes import VERDICT
from .._model.syntax import write_label
from .colours import colours
from .summary import legend


def lg(result: Findings) -> Iterator[str]:
    """One `t` block for each pattern, with its support after the star, as gSpan writes it."""

    @cache
    def field(label: Label) -> str:
        return "" if label is None else " " + write_label(label)

    yield "# directed\n" if result.about_graph.get("directed") else "# undirected\n"
    if result.reason:
        yield f"# incomplete: {printable(result.reason)}\n"
    for at, pattern in enumerate(result.patterns):
        support = f" * {'>=' * pattern.is_lower_bound}{pattern.support}"
        support += f"..{pattern.upper_bound}" * (pattern.upper_bound is not None)
        support += "".join(map(" {}={}".format, VERDICT, pattern.chance or ()))
        lines = [f"t # {at}{'' if pattern.support is None else support}\n"]
        lines += [f"v {vertex}{field(label)}\n" for vertex, label in enumerate(pattern.labels)]
        yield "".join(lines + [f"e {u} {v}{field(label)}\n" for u, v, label in pattern.edges])


def dot(result: Findings) -> Iterator[str]:
    """One graph, with a cluster for each pattern."""
    directed = result.about_graph.get("directed")
    fill = colours((label for p in result.patterns for label in p.labels), result.finder)
    yield f"{'digraph' if directed else 'graph'} patterns {{\n  node [style=filled];\n"
    joint, quoted = "->" if directed else "--", cache(_quoted)
    for at, pattern in enumerate(result.patterns):
        yield f"  subgraph cluster_{at} {{\n"
        yield f"    label={_quoted(f'#{at}, {legend(pattern)}')};\n"
        for vertex, label in enumerate(pattern.labels):
            yield f'    p{at}_{vertex} [label={quoted(label)}, fillcolor="{fill(label)}"];\n'
        for u, v, label in pattern.edges:
            yield f"    p{at}_{u} {joint} p{at}_{v} [label={quoted(label)}];\n"
        yield "  }\n"
    yield "}\n"


def _quoted(label: Label) -> str:
    """Graphviz would read both backslashes and HTML entities inside quotes."""
    text = "" if label is None else printable(label)
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
