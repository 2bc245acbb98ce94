"""The dictionary that NetworkX writes after each edge of an edge list."""

from __future__ import annotations

import ast
import re
from functools import lru_cache
from typing import Any

from ..._model.errors import at_line
from ..guess import names
from ..guess.dialect import Dialect
from ..options import Options, is_named
from ..tables import Table, attribute_columns

#: A longer dictionary is not parsed.
_LONGEST = 10_000


def attribute_sets(dialect: Dialect, edges: Table, options: Options) -> None:
    """Gives `edges` one column for each key. Weights and times alone are not worth parsing."""
    body = dialect.body
    keys = dict.fromkeys(
        re.findall(
            r"""[{,] ?['"](\w+)['"]:""", body.data[body.start :][: 2**20].decode(errors="ignore")
        )
    )
    reasons = {key: why for key in keys if (why := names.rules_out(key))}
    if len(reasons) == len(keys) and not is_named(options.edge_label):
        edges.ignored = reasons
        return
    lines, parse, records = body.data.split(b"\n"), lru_cache(2**12)(_parse), []
    for line in (edges.lines[row] for row in range(len(edges.lines or ())) if edges.lines):
        text = lines[line - 1]
        record = parse(text[text.find(b"{") :].strip()) if b"{" in text else {}
        if record is None:
            raise at_line(body.origin, line, "the attributes in braces are no plain dictionary")
        records.append(record)
    edges.columns = attribute_columns(records, list)


def _parse(text: bytes) -> dict[Any, Any] | None:
    # Numbers of numpy print as calls.
    plain = re.sub(r"\bnp\.\w+\(([^()]*)\)", r"\1", text[:_LONGEST].decode(errors="replace"))
    try:
        record = ast.literal_eval(re.sub(r": -?(nan|inf)\b", ": None", plain))
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        return None
    return record if isinstance(record, dict) else None
