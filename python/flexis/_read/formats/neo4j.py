"""Neo4j's APOC export as CSV: one table, with a row for each node and each relationship."""

from __future__ import annotations

from ..._model.errors import at_line
from ..guess.dialect import Dialect
from ..tables import Parsed, Rows


def is_apoc(header: list[str]) -> bool:
    """Whether the header has the columns of both nodes and relationships."""
    return {"_id", "_start", "_end"} <= {name.lower() for name in header}


def read_apoc(dialect: Dialect) -> Parsed:
    """A row with a `_start` or an `_end` is a relationship."""
    header = [name.lower() if name[:1] == "_" else name for name in dialect.header or []]
    body, nodes, edges = dialect.body, Rows(), Rows()
    for line, _, fields in body.rows(dialect.delimiter):
        if len(fields) > len(header):
            raise at_line(body.origin, line, f"expected {len(header)} fields, found {len(fields)}")
        row = {name: value for name, value in zip(header, fields, strict=False) if value}
        if "_start" in row or "_end" in row:
            edges.add((row.pop("_start", ""), row.pop("_end", "")), row, line)
        else:
            row["_labels"] = ":".join(sorted(row.get("_labels", "").lstrip(":").split(":")))
            nodes.add((row.pop("_id", ""),), row, line)
    return Parsed("Neo4j export", edges.table(body.origin, 2), nodes.table(body.origin, 1), True)
