"""The paper's similarity table: how two lists of patterns agree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .._model.errors import FlexisError
from .._model.isomorphism import Classes
from .._model.plain import table
from .pattern import Pattern, shape_of


@dataclass(frozen=True)
class Overlap:
    """How two results agree on the patterns of one size."""

    __module__ = "flexis._isomorphism"

    size: int
    common: list[Pattern]
    only_here: list[Pattern]
    only_there: list[Pattern]


class Comparison(list[Overlap]):
    """One overlap for each size. It prints as the paper's similarity table."""

    __module__ = "flexis._isomorphism"

    def __repr__(self) -> str:
        rows = ((o.size, len(o.common), len(o.only_here), len(o.only_there)) for o in self)
        return "\n".join(table(("size", "common", "only here", "only there"), rows))


def compare(here: Sequence[Pattern], there: Sequence[Pattern]) -> Comparison:
    """The common and the differing patterns of each size."""
    classes = Classes()
    ours, theirs = (
        {classes.number(shape_of(p)): p for p in patterns} for patterns in (here, there)
    )
    if len({pattern.directed for pattern in (*ours.values(), *theirs.values())}) > 1:
        raise FlexisError("directed patterns cannot be compared with undirected ones")
    sizes = sorted({pattern.size for pattern in (*ours.values(), *theirs.values())})
    overlaps = {size: Overlap(size, [], [], []) for size in sizes}
    for number, pattern in ours.items():
        overlap = overlaps[pattern.size]
        (overlap.common if number in theirs else overlap.only_here).append(pattern)
    for number, pattern in theirs.items():
        if number not in ours:
            overlaps[pattern.size].only_there.append(pattern)
    return Comparison(overlaps.values())
