"""Tables in memory, from pandas, polars or Arrow, and Parquet files."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..._model.errors import FlexisError, import_extra
from ..columns import Columns
from ..guess import names
from ..guess.dialect import SAMPLE
from ..options import Options, distinct
from ..tables import Cells, Lines, Parsed, Table, values
from .edges import cells_of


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
    has_smiles = options.format == "smiles" or names.smiles_column(_names(frame)) is not None
    if has_smiles and options.source is options.target is None and options.format != "edges":
        from .molecules import molecule_table

        return molecule_table(_columns(frame, origin), options)
    levels = _index_levels(frame)
    own = _names(frame)[: None if hasattr(frame, "iloc") else -len(levels) or None]
    has_ends = any(not pair.is_qualified for pair in names.pairs(own))
    if has_ends or (len(levels) != 2 and not any(levels)):
        return _columns(frame, origin).edges(options, kind)
    named = levels if any(levels) else ["source", "target"]
    columns = _columns(_with_index_first(frame, named), origin)
    first_two = columns.profiles[:2]
    is_declared = len(levels) == 2 and not any(level.is_date for level in first_two)
    is_paired = any(pair.source < 2 or pair.target < 2 for pair in names.pairs(columns.names))
    return columns.edges(options, kind, (0, 1) if is_declared and not is_paired else None)


def vertex_frame(frame: Any, origin: str, options: Options, edges: Table) -> Table:
    """The table with a vertex for each row. An index may hold the ids."""
    levels, heads = _index_levels(frame), _names(frame)
    if levels and names.find_id(heads) is None:
        indexed = _with_index_first(frame, [name or "index" for name in levels])
        if any(levels) or len(heads) <= 1 or _fit(indexed, edges) > _fit(frame, edges):
            frame = indexed
    if not _names(frame):
        raise FlexisError(f"{origin} has no columns")
    return _columns(frame, origin).vertices(options)


def _index_levels(frame: Any) -> list[Any]:
    """The name, or None, of each level of a pandas index. Arrow keeps them as its last columns."""
    if hasattr(frame, "iloc"):
        return list(frame.index.names)
    saved = getattr(getattr(frame, "schema", None), "pandas_metadata", None) or {}
    stored = [name for name in saved.get("index_columns", ()) if isinstance(name, str)]
    if not stored or stored != frame.column_names[-len(stored) :]:
        return []
    return [None if name.startswith("__index_level_") else name for name in stored]


def _with_index_first(frame: Any, heads: list[Any]) -> Any:
    heads = [name or f"level_{at}" for at, name in enumerate(heads)]
    if hasattr(frame, "iloc"):
        return frame.reset_index(names=heads, allow_duplicates=True)
    others = frame.num_columns - len(heads)
    moved = frame.select([*range(others, frame.num_columns), *range(others)])
    return moved.rename_columns([*map(str, heads), *frame.column_names[:others]])


def _fit(frame: Any, edges: Table) -> float:
    """How well the first column's values agree with the edges' first ends."""
    ends = {str(end) for column in edges.ids for end in values(column)[:SAMPLE]}
    listed = set(map(str, values(_column(frame, 0))))
    return len(ends & listed) / max(1, len(ends | listed))


def _names(frame: Any) -> list[str]:
    if isinstance(frame, dict):
        return list(frame)
    given = frame.column_names if hasattr(frame, "column_names") else frame.columns
    spelt = [name if isinstance(name, str) else f"column {at + 1}" for at, name in enumerate(given)]
    return distinct(spelt)


def _columns(frame: Any, origin: str) -> Columns:
    if isinstance(frame, dict):
        head: Any = {name: cells[:SAMPLE] for name, cells in frame.items()}
    else:
        head = frame.iloc[:SAMPLE] if hasattr(frame, "iloc") else frame[:SAMPLE]

    def read(places: list[int]) -> tuple[Sequence[Cells], Lines]:
        return [_column(frame, at) for at in places], None

    heads = _names(frame)
    return Columns(origin, heads, (values(_column(head, at)) for at in range(len(heads))), read)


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
