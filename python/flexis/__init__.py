"""Frequent subgraph mining in one large labelled graph."""

from ._core import VERSION as __version__
from ._errors import FlexisError
from ._graph import Graph
from ._isomorphism import deduplicate
from ._mine import mine
from ._pattern import Pattern
from ._query import count, find
from ._read import read
from ._result import Result, load
from ._sweep import sweep

__all__ = [
    "FlexisError",
    "Graph",
    "Pattern",
    "Result",
    "__version__",
    "count",
    "deduplicate",
    "find",
    "load",
    "mine",
    "read",
    "sweep",
]
