"""Tables of patterns and of occurrences, for spreadsheets and data frames."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .._model.errors import import_extra
from .._model.records import Findings
from .._model.shapes import VERDICT, Chance

Row = Sequence[object]
_MOTIF_COLUMNS = ("evidence", "evidence_observed", "evidence_expected", "evidence_sd", "explains")


def pattern_rows(result: Findings) -> Iterator[Row]:
    """A header, then one row for each pattern."""
    verdict = VERDICT * result.is_judged
    more = _MOTIF_COLUMNS * (result.kind == "motifs")
    yield "pattern", "size", "edges", "support", "is_lower_bound", *verdict, "text", *more
    for at, p in enumerate(result.patterns):
        chance = (p.chance or [None] * 4)[: len(verdict)]
        row = (at, p.size, len(p.edges), p.support, p.is_lower_bound, *chance, str(p))
        yield (*row, *_motif_cells(p.chance)) if more else row


def _motif_cells(chance: Chance | None) -> Row:
    if chance is None or chance.evidence is None:
        return (None,) * len(_MOTIF_COLUMNS)
    return *chance.evidence, "; ".join(map(str, chance.explains))


def occurrence_rows(result: Findings) -> Iterator[Row]:
    """A header, then one row for each vertex of each disjoint occurrence."""
    yield "pattern", "occurrence", "position", "vertex"
    for at, (_, found) in enumerate(result.with_occurrences(None)):
        for number, occurrence in enumerate(found):
            yield from (
                (at, number, position, vertex) for position, vertex in enumerate(occurrence)
            )


def spreadsheet(rows: Iterable[Row], kind: str) -> Iterator[str]:
    """The lines of a csv or tsv file. Text that would run as a formula gets an apostrophe first."""
    line = io.StringIO()
    writer = csv.writer(line, delimiter="\t" if kind == "tsv" else ",")
    for row in rows:
        writer.writerow(map(_inert, row))
        yield line.getvalue().removesuffix("\r\n") + "\n"
        line.seek(0)
        line.truncate()


def _inert(cell: object) -> object:
    if cell is None or isinstance(cell, int | float):
        return cell
    text = str(cell).replace("\0", "\\x00")
    return "'" + text if re.match(r"[\t\r\n]|\s*[=+\-@]", text) else text


def to_frame(result: Findings, occurrences: bool) -> Any:
    """`Result.to_frame`."""
    pandas = import_extra("pandas", "pandas", "to_frame")
    header, *rows = occurrence_rows(result) if occurrences else pattern_rows(result)
    return pandas.DataFrame(rows, columns=header)
