"""Tells which kind of saved result a file holds, and calls its reader."""

from __future__ import annotations

import re

from ..._model.errors import FlexisError
from ..._model.files import Path
from ..._model.graph import NamedGraph
from ..._model.records import Findings
from ..text import decoded, unpacked
from .result_json import load_json
from .result_lg import load_lg


def load_saved(path: Path, graph: NamedGraph | None, directed: bool | None) -> Findings:
    """The result in a JSON or `.lg` file."""
    text = decoded(*unpacked(path), None, [])
    if not (first := re.search(rb"\S", text.data)):
        raise FlexisError(f"{text.origin} is empty")
    if first[0] in b"{[":
        return load_json(text, graph)
    return load_lg(text, graph, directed)
