"""Reads patterns in `.lg` form, as flexis, gSpan and GraMi write them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ..._model import syntax
from ..._model.errors import FlexisError, at_line
from ..._model.graph import NamedGraph
from ..._model.labels import Edge, Label
from ..._model.records import Findings
from ..._model.shapes import VERDICT, Chance, Shape, checked_shape
from ..text import Text

_ENTRY = rf"(?:v|e\s+(?P<source>\S+))\s+(?P<vertex>\S+){syntax.LABEL_OR_ANY}"
_NUMBER = r"\d{1,4000}(?:\.\d+)?(?:[eE][-+]?\d{1,3})?"
_CHANCE = "".join(rf" {name}=(?P<{name}>-?{_NUMBER})" for name in VERDICT)
_SUPPORT = rf"(?P<support>{_NUMBER})(\.\.(?P<most>\d{{1,20}}))?"
_START = rf"\d+:|t\b[^*]*(\*\s*(?P<bound>>=)?{_SUPPORT}({_CHANCE})?)?.*"
#: Comments, and the time and count at the top of GraMi's output.
_FILLER = r"#.*|[\d.]*"


@dataclass
class _Block:
    line: int
    support: float | None = None
    is_lower_bound: bool = False
    chance: Chance | None = None
    most: int | None = None
    places: dict[str, int] = field(default_factory=dict)
    labels: list[Label] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)

    def add(self, source: str | None, vertex: str, label: Label) -> None:
        if source is None:
            if self.places.setdefault(vertex, len(self.labels)) < len(self.labels):
                raise FlexisError(f"the vertex {vertex} has a second v line")
            self.labels.append(label)
        elif source in self.places and vertex in self.places:
            self.edges.append((self.places[source], self.places[vertex], label))
        else:
            raise FlexisError("this edge names a vertex that has no v line")


def load_lg(text: Text, graph: NamedGraph | None, directed: bool | None) -> Findings:
    """Blocks of `v` and `e` lines, each after a `t` line or, as GraMi has it, after `N:`."""
    if said := re.match(rb"#\s*(un)?directed", text.data):
        directed = not said[1]
    elif directed is None:
        directed = graph is None or graph.directed
    patterns = []
    for block in (block for block in _blocks(text) if block.labels):
        try:
            shape = checked_shape(block.labels, block.edges, directed)
        except FlexisError as error:
            raise at_line(text.origin, block.line, str(error)) from None
        patterns.append(
            Shape(*shape[:3], block.support, block.is_lower_bound, block.chance, block.most)
        )
    # Motifs come best first.
    patterns.sort(key=lambda pattern: 0 if pattern.chance else pattern.size)
    partial = re.search(rb"(?m)^# incomplete: (.*?)\r?$", text.data)
    reason = partial[1].decode() if partial else None
    return Findings(patterns, reason=reason, about_graph={"directed": directed}, graph=graph)


def _chance(expected: float, sd: float, z: float, p: float) -> Chance:
    return Chance(expected, sd, z, p)


def _blocks(text: Text) -> list[_Block]:
    blocks = [_Block(1)]
    for number, line in enumerate(map(str.strip, text.data.decode().split("\n")), 1):
        if start := re.fullmatch(_START, line):
            support = start["support"]
            value = (
                None if support is None else int(support) if support.isdigit() else float(support)
            )
            chance = _chance(*map(float, start.group(*VERDICT))) if start["p"] else None
            most = int(start["most"]) if start["most"] else None
            blocks.append(_Block(number, value, bool(start["bound"]), chance, most))
        elif entry := re.fullmatch(_ENTRY, line):
            if not entry["source"] and blocks[-1].edges:
                blocks.append(_Block(number))
            try:
                blocks[-1].add(entry["source"], entry["vertex"], syntax.read_label(entry, line))
            except FlexisError as error:
                raise at_line(text.origin, number, str(error)) from None
        elif not re.fullmatch(_FILLER, line):
            raise at_line(text.origin, number, f"expected a t, v or e line, found {line[:40]!r}")
    return blocks
