"""Tables in memory, from pandas, polars or Arrow, and Parquet files."""

from __future__ import annotations

from typing import Any

from .._model.errors import FlexisError, import_extra
from . import names
from .delimited import take_direction_column, vertex_id_column
from .dialect import SAMPLE
from .edges import cells_of
from .roles import Table, overlap
from .sheets import Cells, Options, Parsed, Sheet, values


def parquet_table(name: str, data: bytes) -> Any:
    """The Arrow table in a Parquet file."""
    parquet = import_extra("pyarrow.parquet", "parquet", "reading Parquet")
    import pyarrow

    try:
        return parquet.ParquetFile(pyarrow.BufferReader(data)).read()
    except (OSError, ValueError, pyarrow.ArrowException) as error:
        raise FlexisError(f"{name} is not a whole Parquet file: {error}") from None


def edge_frame(frame: Any, origin: str, kind: str, options: Options) -> Parsed:
    """The graph with an edge for each row. `frame` may be a dictionary of lists."""
    if hasattr(frame, "iloc") and any(name is not None for name in frame.index.names):
        has_ends = names.find_numbered_ends(_names(frame)) is not None
        frame = frame if has_ends else frame.reset_index(allow_duplicates=True)
    elif hasattr(frame, "iloc") and frame.index.nlevels == 2 and not names.find_ends(_names(frame)):
        frame = frame.reset_index(names=["source", "target"], allow_duplicates=True)
    columns = _names(frame)
    if isinstance(frame, dict):
        head: Any = {name: cells[:SAMPLE] for name, cells in frame.items()}
    else:
        head = frame.iloc[:SAMPLE] if hasattr(frame, "iloc") else frame[:SAMPLE]
    samples = [
        [v for v in values(_column(head, at)) if v is not None] for at in range(len(columns))
    ]
    roles = Table(origin, columns, samples, options).roles()
    parsed = Parsed(kind, _sheet(frame, origin, columns, roles.ends + roles.types, roles.label))
    roles.apply(parsed, [parsed.edges.ids.pop(2) for _ in roles.types])
    take_direction_column(parsed, dict(zip(columns, samples, strict=True)), options)
    return parsed


def vertex_frame(frame: Any, origin: str, options: Options, edges: Sheet) -> Sheet:
    """The sheet with a vertex for each row. A pandas index may hold the ids."""
    index = getattr(frame, "index", None)
    if index is not None and names.find_id(_names(frame)) is None:
        is_plain = index.name is None and index.dtype.kind == "i"
        if not is_plain or len(frame.columns) <= 1 or _index_fits_better(frame, edges):
            frame = frame.reset_index(allow_duplicates=True)
    columns = _names(frame)
    if not columns:
        raise FlexisError(f"{origin} has no columns")
    label = names.chosen_column("vertex_label", options.vertex_label, columns, origin)
    ids = vertex_id_column(columns, options, origin)
    sheet = _sheet(frame, origin, columns, [ids], label)
    sheet.spaces = [names.kind_in(columns[ids])]
    return sheet


def _index_fits_better(frame: Any, edges: Sheet) -> bool:
    """Whether the edges' ends are in the index, more than in the first column."""
    ends = [end for column in edges.ids for end in values(column)[:SAMPLE]]
    return overlap(ends, frame.index) > overlap(ends, frame.iloc[:, 0])


def _names(frame: Any) -> list[str]:
    if isinstance(frame, dict):
        return list(frame)
    given = frame.column_names if hasattr(frame, "column_names") else frame.columns
    spelt = [name if isinstance(name, str) else f"column {at + 1}" for at, name in enumerate(given)]
    return names.distinct(spelt)


def _sheet(frame: Any, origin: str, columns: list[str], ids: list[int], label: int | None) -> Sheet:
    sheet = Sheet(origin, [_column(frame, at) for at in ids])
    for at, name in enumerate(columns):
        if at == label:
            sheet.columns[name], sheet.label = _column(frame, at), name
        elif at not in ids:
            sheet.columns[name] = names.rules_out(name) or _column(frame, at)
    return sheet


def _column(frame: Any, at: int) -> Cells:
    if isinstance(frame, dict):
        return cells_of(list(frame.values())[at])
    if hasattr(frame, "iloc"):
        column = frame.iloc[:, at]
        has_gaps, as_list = column.isna().any(), column.tolist
    elif hasattr(frame, "column_names"):
        column = frame.column(at)
        has_gaps, as_list = column.null_count, column.to_pylist
    else:
        column = frame.to_series(at)
        has_gaps, as_list = column.null_count(), column.to_list
    # Gaps would turn integers into floats, and so spoil large ids.
    kind = str(column.type if hasattr(column, "to_pylist") else column.dtype).lower()
    is_integer = (
        kind.startswith(("int", "uint"))
        and not kind.endswith("128")
        and not kind.startswith("interval")
    )
    if is_integer and not has_gaps:
        return cells_of(column.to_numpy())
    return cells_of(as_list())
