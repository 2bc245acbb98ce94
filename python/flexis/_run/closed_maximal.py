"""The maximal and the closed patterns of a result."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .. import _core
from .._model.errors import FlexisError
from .._model.shapes import Shape, label_ranks
from .limits import Limits
from .query import watched


def closed_or_maximal(
    patterns: Sequence[Shape], closed: bool, seconds: float | None
) -> list[Shape]:
    """Those inside no other, or if `closed`, inside no other with as much support."""
    with watched(Limits(seconds)) as watch:

        def paced(some: Sequence[Shape]) -> Iterator[Shape]:
            for at, pattern in enumerate(some):
                if at % 1024 == 1023:
                    watch(at, len(some), 0)
                yield pattern

        listed = list(paced(patterns))
        if closed and any(pattern.is_lower_bound or pattern.support is None for pattern in listed):
            raise FlexisError("closed patterns need exact supports: mine without early_stop")
        numbers = label_ranks(paced(listed))
        # Ranks stand in for supports, which may be past what a float holds exactly.
        ranks = {n: at for at, n in enumerate(sorted({p.support or 0 for p in listed}))}
        codes = [(p.code(numbers, numbers), ranks[p.support or 0] * closed) for p in paced(listed)]
        above = _core.best_superpattern_support(
            codes, any(pattern.directed for pattern in listed[:1]), watch
        )
    return [p for p, best, (_, own) in zip(listed, above, codes, strict=True) if best < own]
