"""Frequent subgraph mining in one large labelled graph, or in many small ones."""

from ._api import old_pickles
from ._api.census import census
from ._api.contrast import contrast
from ._api.features import Features, features
from ._api.graph import Graph
from ._api.mine import mine
from ._api.motifs import motifs
from ._api.pattern import Pattern, deduplicate
from ._api.query import count, find
from ._api.read import read
from ._api.result import Result, load
from ._api.sweep import sweep
from ._core import VERSION as __version__
from ._model.errors import FlexisError

old_pickles.register()
del old_pickles

__all__ = [
    "Features",
    "FlexisError",
    "Graph",
    "Pattern",
    "Result",
    "__version__",
    "census",
    "contrast",
    "count",
    "deduplicate",
    "features",
    "find",
    "load",
    "mine",
    "motifs",
    "read",
    "sweep",
]
