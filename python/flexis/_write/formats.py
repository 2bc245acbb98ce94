"""Picks the writer by a file's extension, and writes the file atomically."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from .._model.errors import FlexisError
from .._model.files import Path, atomic_text, check_destination, path_text
from .._model.records import Findings

if TYPE_CHECKING:
    from .._model.released import Point

FORMATS = ("txt", "json", "html", "csv", "tsv", "lg", "dot")
TABLES = ("csv", "tsv")
SWEEP_FORMATS = ("svg", "csv")


def destination_format(path: Path, formats: Collection[str]) -> str:
    """The format that `path` names, once it is sure that the file can be written."""
    name = path_text(path)
    extension = os.path.splitext(name)[1][1:].lower()
    if extension not in formats:
        raise FlexisError(f"cannot write {name}: its name must end in .{', .'.join(formats)}")
    check_destination(name)
    return extension


def render(result: Findings, kind: str, occurrences: bool = False) -> Iterable[str]:
    """The pieces of `result` in one of `FORMATS`."""
    if kind in TABLES:
        from .tables import occurrence_rows, pattern_lines, spreadsheet

        return (
            spreadsheet(occurrence_rows(result), kind)
            if occurrences
            else pattern_lines(result, kind)
        )
    if kind == "json":
        from .saved import dump

        return dump(result)
    if kind == "html":
        from .report import page

        return page(result)
    if kind == "txt":
        from .summary import summary

        return (line + "\n" for line in summary(result, rows=None))
    from .graphs import dot, lg

    return dot(result) if kind == "dot" else lg(result)


def save(result: Findings, path: Path, occurrences: bool) -> None:
    """`Result.save`."""
    kind = destination_format(path, TABLES if occurrences else FORMATS)
    pieces = render(result, kind, occurrences)
    with atomic_text(path) as file:
        # Excel reads UTF-8 only after a byte-order mark, which plain ASCII can do without.
        if kind in TABLES and not _is_ascii(result, occurrences):
            file.write("\ufeff")
        file.writelines(pieces)


def _is_ascii(result: Findings, occurrences: bool) -> bool:
    graph = result.graph
    if graph is None:
        return all(piece.isascii() for piece in render(result, "csv", occurrences))
    shown = (
        [graph.ids]
        if occurrences
        else [graph.vertex_labels, graph.edge_labels, graph.classes or ()]
    )
    return all(str(value).isascii() for names in shown for value in names)


def save_features(header: Sequence[str], ids: Sequence[object], values: Any, path: Path) -> None:
    """`Features.save`."""
    from .tables import feature_lines

    kind = destination_format(path, TABLES)
    with atomic_text(path) as file:
        file.write("\ufeff" * (not "".join(map(str, (*header, *ids))).isascii()))
        file.writelines(feature_lines(header, ids, values, kind))


def save_sweep(sweep: Sequence[Point], path: Path) -> None:
    """`Sweep.save`."""
    from .plot import plot
    from .tables import spreadsheet

    rows = [
        ("slider", "patterns", "seconds", "complete"),
        *(tuple(vars(p).values()) for p in sweep),
    ]
    is_plot = destination_format(path, SWEEP_FORMATS) == "svg"
    with atomic_text(path) as file:
        file.writelines([plot(sweep)] if is_plot else spreadsheet(rows, "csv"))
