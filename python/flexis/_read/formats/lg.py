"""The `.lg` family: GraMi, T-FSM, `.graph`, and gSpan collections."""

from __future__ import annotations

import re
from itertools import accumulate, pairwise

from ... import _core
from ..._model.errors import at_line, option
from ..collection import own_ids
from ..guess.labels import SURE_CLASSES
from ..guess.profiles import Profile
from ..options import Options
from ..tables import Parsed, Split, Table
from ..text import Text


def read_lg(text: Text, options: Options) -> Parsed:
    """Reads `t`, `v` and `e` lines. Several graphs become a collection."""
    with text.faults():
        (vertex, vertex_lines), (edge, edge_lines), graphs = _core.read_lg(text.data, text.span)
    edges = Table(text.origin, [edge[0], edge[1]], {"label": edge[2]}, edge_lines, "label")
    vertices = Table(text.origin, [vertex[0]], {"label": vertex[1]}, vertex_lines, "label")
    parsed = Parsed("lg", edges, vertices if len(vertex_lines) else None)
    for name in ("vertex_label", "edge_label"):
        options.column(name, ["label"], text.origin)
    if options.edge_label is None and (what := _edge_values(text)):
        are_few = len(edge[2].sketch(SURE_CLASSES + 1)[1]) <= min(SURE_CLASSES, len(edge_lines) / 2)
        edges.columns, edges.label = {}, None
        (parsed.warnings if are_few else parsed.notes).append(
            f"The last field of an edge was read as {what}, not a label; "
            f"{option('edge_label', 'label')} uses it."
        )
    if split := _split(graphs, len(vertex_lines), len(edge_lines)):
        parsed.directed, parsed.split = False, split  # As gSpan has it.
    elif claim := re.match(rb"\s*t[ \t]+([1-9]\d{0,30})[ \t]+(\d{1,30})\s", text.data):
        _check_claim(text, parsed, int(claim[1]), int(claim[2]), len(vertex_lines), len(edge_lines))
    if said := re.search(rb"(?im)^#\s*(un)?directed\s*$", text.data[:200]):
        parsed.directed = not said[1]
    return parsed


def _split(starts: list[tuple[int, int, str]], vertices: int, edges: int) -> Split | None:
    """The graphs of a file, if two or more have rows. gSpan ends its files with `t # -1`."""
    spans = pairwise([(0, 0, "-1"), *starts, (vertices, edges, "")])
    sizes = [(b[0] - a[0], b[1] - a[1], a[2]) for a, b in spans if a[2] != "-1" or a[:2] != b[:2]]
    filled = list(accumulate((bool(v or e) for v, e, _ in sizes), initial=0))
    if filled[-1] < 2:
        return None
    vertex_rows, edge_rows, names = zip(*sizes, strict=True)
    runs = _core.Codes.runs
    return Split(own_ids(names), runs(edge_rows), runs(vertex_rows), prefixes=filled)


def _edge_values(text: Text) -> str | None:
    """What the last fields of the edges are, if they are not labels."""
    start = text.data.find(b"\ne")
    rows = text.part(max(start, 0)).rows(None, 200, strict=False)
    last = [fields[3] for _, _, fields in rows if fields[0] == "e" and len(fields) > 3]
    # GraMi writes its labels as decimals.
    are_whole = all(re.fullmatch(r"\d+\.0+", field) for field in last)
    return None if are_whole and 2 * len(set(last)) <= len(last) else Profile("", last).looks_like


def _check_claim(text: Text, parsed: Parsed, *counts: int) -> None:
    """Holds `t VERTICES EDGES` against what was found. `t NUMBER VERTICES` is in use too."""
    claimed_vertices, claimed_edges, vertices, edges = counts
    if claimed_vertices > _core.MAX_VERTICES or claimed_edges > _core.MAX_EDGES:
        limits = f"{_core.MAX_VERTICES:,} vertices and {_core.MAX_EDGES:,} edges"
        raise at_line(text.origin, 1, f"the graph is past the limits of {limits}")
    if (claimed_vertices, claimed_edges) != (vertices, edges) and claimed_edges != vertices:
        parsed.warnings.append(
            f"The first line claims {claimed_vertices:,} vertices and {claimed_edges:,} edges, "
            f"but the file has {vertices:,} and {edges:,}. It may be cut off."
        )
