"""Excel and OpenDocument workbooks, parsed by calamine. A sheet is then read as any table is."""

from __future__ import annotations

import csv
import io
import re
import zipfile
from typing import Any

from ..._model import memory
from ..._model.errors import FlexisError, import_extra, option
from ..guess import names
from ..options import Options, resolve
from ..tables import Parsed, Table
from ..text import Text, room_to_unpack
from .delimited import read_edges, read_vertices

_EDGES, _VERTICES = r"(?i)\s*(edge|link|relation)", r"(?i)\s*(node|vert)"
#: The bytes that the parser takes for each cell of a sheet's rectangle.
_CELL = 64


def read_workbook(name: str, data: bytes, options: Options) -> Parsed:
    """The sheet of edges, with a sheet that is named as one of nodes or vertices."""
    sheets = _sheets(name, data, options)
    listed = [title for title in sheets if re.match(_VERTICES, title)][:1] * (len(sheets) > 1)
    if options.sheet is not None:
        found = [list(sheets)[resolve("sheet", options.sheet, list(sheets), name)]]
    else:
        others = [title for title in sheets if title not in listed and sheets[title]]
        named = [title for title in others if re.match(_EDGES, title)]
        headed = [t for t in others if any(names.name_ends(row) for row in sheets[t][:12])]
        found = named or headed or others
    if len(found) != 1:
        ways = " or ".join(option("sheet", title) for title in found)
        raise FlexisError(
            f"{name}: several sheets could hold the edges; set {ways}"
            if found
            else f"{name} is empty"
        )
    parsed = read_edges(_text(name, found[0], sheets), options._replace(delimiter=","))
    parsed.format = f"workbook, sheet {found[0]!r}"
    if listed and listed != found and sheets[listed[0]]:
        parsed.vertices = read_vertices(_text(name, listed[0], sheets), options, parsed)
        parsed.allows_strays = True
    return parsed


def read_vertex_workbook(name: str, data: bytes, options: Options, parsed: Parsed) -> Table:
    """The sheet that is named as one of nodes or vertices, or else the first."""
    sheets = _sheets(name, data, options)
    title = min(sheets, key=lambda title: not re.match(_VERTICES, title))
    return read_vertices(_text(name, title, sheets), options, parsed)


def _sheets(name: str, data: bytes, options: Options) -> dict[str, list[list[str]]]:
    calamine = import_extra("python_calamine", "excel", "reading a workbook")
    try:
        _check_extent(name, data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = (s for s in book.sheets_metadata if s.visible == calamine.SheetVisibleEnum.Visible)
        titles = [sheet.name for sheet in shown] if options.sheet is None else book.sheet_names
        rows = {t: book.get_sheet_by_name(t).to_python(skip_empty_area=False) for t in titles}
    except (FlexisError, KeyboardInterrupt):
        raise
    except BaseException as error:  # The parser's errors share no base, and its panics have none.
        raise FlexisError(f"{name} is a damaged, cut-off or locked workbook: {error}") from None
    if not rows:
        raise FlexisError(f"{name} is empty")
    return {title: [list(map(_cell, row)) for row in some] for title, some in rows.items()}


def _check_extent(name: str, data: bytes) -> None:
    """The parser allocates each sheet's whole rectangle, which one stray cell can make vast."""
    if not data.startswith(b"PK"):
        return
    room = room_to_unpack()
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > room:
        raise FlexisError(f"{name} unpacks to more than {memory.show(room)}, too much to read")
    for member in (m for m in archive.namelist() if m.startswith("xl/worksheets/")):
        sheet = archive.read(member)
        letters = set(re.findall(rb'<(?:\w+:)?c r="([A-Z]+)', sheet))
        width = max((int(column, 36) for column in letters), default=0)
        height = max(map(int, re.findall(rb'<(?:\w+:)?row r="(\d{1,9})', sheet)), default=0)
        if width * height * _CELL > room:
            raise FlexisError(f"{name}: {member} has a cell far from the others, in row {height:,}")


def _cell(value: Any) -> str:
    is_whole = isinstance(value, float) and value.is_integer()
    return str(int(value)) if is_whole else re.sub(r"[\r\n\0]+", " ", str(value))


def _text(name: str, title: str, sheets: dict[str, list[list[str]]]) -> Text:
    """A sheet as CSV, with a line for each row and without its empty columns."""
    rows, out = sheets[title], io.StringIO()
    filled = [at for at, column in enumerate(zip(*rows, strict=True)) if any(column)]
    csv.writer(out, lineterminator="\n").writerows([row[at] for at in filled] for row in rows)
    return Text(f"{name}, sheet {title}" if len(sheets) > 1 else name, out.getvalue().encode())
