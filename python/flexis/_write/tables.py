"""Tables of patterns and of occurrences, for spreadsheets and data frames."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from .. import _core
from .._model.columns import Columns, Figures
from .._model.errors import import_extra
from .._model.records import Findings
from .._model.shapes import VERDICT, Chance

Row = Sequence[object]
#: The numbers that are written between two looks at signals.
_CELLS = 2**20
_MOTIF_COLUMNS = ("evidence", "evidence_observed", "evidence_expected", "evidence_sd", "explains")


def pattern_rows(result: Findings) -> Iterator[Row]:
    """A header, then one row for each pattern."""
    verdict, more = VERDICT * result.is_judged, _MOTIF_COLUMNS * (result.kind == "motifs")
    first = result.patterns[0].contrast if result.patterns else None
    classes = ("p", "class", *(f"in class {own[0]}" for own in first.counts)) if first else ()
    yield "pattern", "size", "edges", "support", "is_lower_bound", *verdict, "text", *more, *classes
    for at, p in enumerate(result.patterns):
        row = (at, *_cells(Figures(p.size, len(p.edges), *p[3:7]), len(verdict)), str(p))
        if own := p.contrast:
            row = (*row, own.p, own.favoured, *(count for _, count, _ in own.counts))
        yield (*row, *_motif_cells(p.chance)) if more else row


def pattern_lines(result: Findings, kind: str) -> Iterator[str]:
    """The same as the text of a csv or tsv file. The core writes columns, many rows at once."""
    patterns, rows = result.patterns, pattern_rows(result)
    if not isinstance(patterns, Columns) or result.kind == "motifs":
        yield from spreadsheet(rows, kind)
        return
    yield from spreadsheet([next(rows)], kind)
    delimiter, verdict = "\t" if kind == "tsv" else ",", len(VERDICT) * result.is_judged

    def spell(own: Figures) -> str:
        return delimiter.join("" if x is None else str(x) for x in ("", *_cells(own, verdict), ""))

    writer = patterns.writer(spell)
    yield from (writer.lines(some, 0, delimiter) for some in patterns.steps())


def _cells(own: Figures, verdict: int) -> Row:
    return *own[:4], *(own.chance or [None] * verdict)[:verdict]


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


def feature_lines(header: Row, ids: Sequence[object], values: Any, kind: str) -> Iterator[str]:
    """The text of a table of features. The core spells the numbers."""
    yield from spreadsheet([header], kind)
    step = max(1, _CELLS // len(header))
    for start in range(0, len(ids), step):
        own = ids[start : start + step]
        are_numbers = set(map(type, own)) == {int}
        names = map("{}\n".format, own) if are_numbers else spreadsheet(zip(own), kind)
        some = values[start : start + step].astype("int64", copy=False)
        rests = _core.spell_rows(some, "\t" if kind == "tsv" else ",")
        yield "".join(f"{name[:-1]}{rest}\n" for name, rest in zip(names, rests, strict=True))


def _inert(cell: object) -> object:
    if cell is None or isinstance(cell, int | float):
        return cell
    text = str(cell).replace("\0", "\\x00")
    return "'" + text if re.match(r"[\t\r\n]|\s*[=+\-@]", text) else text


def to_frame(result: Findings, occurrences: bool) -> Any:
    """`Result.to_frame`."""
    pandas = import_extra("pandas", "pandas", "to_frame")
    if isinstance(patterns := result.patterns, Columns) and patterns and not occurrences:
        names = next(pattern_rows(result))[1:-1]
        used = [own for own, _ in patterns.counted()]
        places = {id(own): at for at, own in enumerate(used)}
        place_of = pandas.Series([places.get(id(own), 0) for own in patterns.classes])
        figures = pandas.DataFrame([_cells(own, len(names) - 4) for own in used], columns=names)
        frame = figures.take(place_of.take(patterns.native.classes())).reset_index(drop=True)
        frame.insert(0, "pattern", range(len(patterns)))
        texts = map(patterns.writer(lambda _: "").texts, patterns.steps())
        return frame.assign(text=list(chain.from_iterable(texts)))
    header, *rows = occurrence_rows(result) if occurrences else pattern_rows(result)
    return pandas.DataFrame(rows, columns=header)
