"""The maximal and the closed patterns of a result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .. import _core
from .._model.columns import Columns, Figures
from .._model.errors import FlexisError
from .._model.shapes import Shape, label_ranks
from .limits import Limits
from .query import watched


def closed_or_maximal(
    patterns: Sequence[Shape], closed: bool, seconds: float | None
) -> Sequence[Shape]:
    """Those inside no other, or if `closed`, inside no other with as much support."""
    with watched(Limits(seconds)) as watch:
        if isinstance(patterns, Columns):
            _check((own for own, _ in patterns.counted()), closed)
            return patterns.of(patterns.native.outermost(_ranks(patterns.classes, closed), watch))
        _check(patterns, closed)
        numbers, codes = label_ranks(patterns), []
        for pattern, rank in zip(patterns, _ranks(patterns, closed), strict=True):
            codes.append((pattern.code(numbers, numbers), rank))
            if len(codes) % 1024 == 0:
                watch(len(codes), len(patterns), 0)
        directed = any(pattern.directed for pattern in patterns[:1])
        above = _core.best_superpattern_support(codes, directed, watch)
    return [p for p, best, (_, own) in zip(patterns, above, codes, strict=True) if best < own]


def _check(patterns: Iterable[Shape | Figures], closed: bool) -> None:
    if closed and any(pattern.is_lower_bound or pattern.support is None for pattern in patterns):
        raise FlexisError("closed patterns need exact supports: mine without early_stop")


def _ranks(patterns: Sequence[Shape | Figures], closed: bool) -> list[int]:
    """Ranks stand in for supports, which may be past what a float holds exactly."""
    ranks = {n: at for at, n in enumerate(sorted({p.support or 0 for p in patterns}))}
    return [ranks[pattern.support or 0] * closed for pattern in patterns]
