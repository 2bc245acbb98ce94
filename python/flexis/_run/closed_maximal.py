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
    """Those inside no other, or if `closed`, inside no other with as much support.

    Where supports are ranges, a pattern is left out only if their bounds prove that it must be.
    """
    with watched(Limits(seconds)) as watch:
        if isinstance(patterns, Columns):
            _check((own for own, _ in patterns.counted()), closed)
            return patterns.of(patterns.native.outermost(_ranks(patterns.classes, closed), watch))
        _check(patterns, closed)
        numbers, codes = label_ranks(patterns), []
        for pattern, (rank, _) in zip(patterns, ranks := _ranks(patterns, closed), strict=True):
            codes.append((pattern.code(numbers, numbers), rank))
            if len(codes) % 1024 == 0:
                watch(len(codes), len(patterns), 0)
        directed = any(pattern.directed for pattern in patterns[:1])
        above = _core.best_superpattern_support(codes, directed, watch)
    return [p for p, best, (_, most) in zip(patterns, above, ranks, strict=True) if best < most]


def _check(patterns: Iterable[Shape | Figures], closed: bool) -> None:
    unbounded = (p.support is None or (p.is_lower_bound and not p.upper_bound) for p in patterns)
    if closed and any(unbounded):
        raise FlexisError(
            "closed patterns need whole counts, and these are lower bounds: "
            "mine without early_stop, and to the end"
        )


def _ranks(patterns: Sequence[Shape | Figures], closed: bool) -> list[tuple[int, int]]:
    """Ranks stand in for the bounds on supports, which may be past what a float holds exactly."""
    bounds = [(p.support or 0, p.upper_bound or p.support or 0) for p in patterns]
    ranks = {n: at * closed for at, n in enumerate(sorted({n for both in bounds for n in both}))}
    return [(ranks[least], ranks[most]) for least, most in bounds]
