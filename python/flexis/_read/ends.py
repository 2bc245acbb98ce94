"""Which columns of a table hold an edge's two ends: by option, by name, or by their values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

from .._model.errors import FlexisError, option
from . import names
from .labels import is_number, measurement
from .sheets import Options

#: The first values of each column.
Samples = Sequence[Sequence[Any]]
_REMEDY = f"{option('source')} and {option('target')}"
#: Only the first so many likely columns are compared with each other.
_MOST_COMPARED = 12


def overlap(first: Iterable[Any], second: Iterable[Any]) -> float:
    """The share of two columns' distinct values that both have."""
    ours, theirs = set(map(str, first)), set(map(str, second))
    return len(ours & theirs) / max(1, len(ours | theirs))


def choose_ends(
    columns: Sequence[str], samples: Samples, options: Options, label: int | None, origin: str
) -> tuple[list[int], list[str]]:
    """The columns of the source and the target, and any doubts about them."""
    source = names.chosen_column("source", options.source, columns, origin)
    target = names.chosen_column("target", options.target, columns, origin)
    by_name = names.find_numbered_ends(columns)
    is_guess = by_name is None and source is None and target is None
    if source is target is None and _is_matrix(columns, samples):
        raise FlexisError(
            f"{origin} looks like an adjacency matrix: pass it as a numpy array, or save it as a "
            f"list of edges. If it is one already, set {_REMEDY}"
        )
    taken = (source, target, label)
    spare = [at for at, name in enumerate(columns) if name and at not in taken]
    likely = [at for at in spare if _may_be_end(columns[at], samples[at])][:_MOST_COMPARED]
    if is_guess and len(likely) > 2 and not names.is_unnamed(columns[0]):
        # Vertices turn up at both ends, as a row's own id does not.
        best = max(combinations(likely, 2), key=lambda pair: overlap(*(samples[at] for at in pair)))
        if overlap(*(samples[at] for at in best)) > 0.05 + 4 * overlap(
            *(samples[at] for at in likely[:2])
        ):
            likely = list(best)
    fallback = [at for at in spare if not names.means_label(columns[at])]
    ranked = dict.fromkeys([*(by_name or ()), *(likely if len(likely) > 1 else ()), *fallback])
    order = [at for at in ranked if at not in taken]
    source, target = (order.pop(0) if end is None and order else end for end in (source, target))
    if source is None or target is None or source == target:
        raise FlexisError(
            f"{origin}: an edge needs two columns of vertices, and there are "
            f"{list(columns)}; set {_REMEDY}"
        )
    ends = [source, target]
    return ends, _doubts(columns, samples, ends, len(likely) > 2) if is_guess else []


def describe(columns: Sequence[str], ends: Sequence[int]) -> str:
    """The note on the columns that were taken."""
    return f"Edges run from {columns[ends[0]]!r} to {columns[ends[1]]!r}; see {_REMEDY}."


def _may_be_end(name: str, sample: Sequence[Any]) -> bool:
    if names.mentions_label(name) or names.squeezed(name) in ("id", "key", "index"):
        return False
    # Bare numbers of ten digits are as likely to be ids as times.
    is_id = all(str(value).isdigit() for value in sample)
    return names.rules_out(name) not in ("a weight", "a time") and (
        is_id or not measurement(sample)
    )


def _is_matrix(columns: Sequence[str], samples: Samples) -> bool:
    is_labelled = len(columns) > 2 and list(map(str, samples[0])) == list(columns[1:])
    square = samples[1:] if is_labelled else samples
    return (is_labelled or len(square) > 3) and all(
        len(column) == len(square)
        and all(is_number(str(value)) for value in column)
        and (is_labelled or str(column[at]) in ("0", "0.0"))
        for at, column in enumerate(square)
    )


def _doubts(
    columns: Sequence[str], samples: Samples, ends: list[int], had_rivals: bool
) -> list[str]:
    first, second = (columns[at] for at in ends)
    shared = overlap(*(samples[at] for at in ends))
    if names.is_unnamed(first):
        return []
    if had_rivals and not shared:
        return [
            f"{first!r} and {second!r} were taken as the ends, but share no value; see {_REMEDY}."
        ]
    are_numbered = all(str(value).isdigit() for at in ends for value in samples[at])
    if (
        shared
        and are_numbered
        and all(names.squeezed(name).endswith("id") for name in (first, second))
    ):
        return [
            f"A number is the same vertex in {first!r} as in {second!r}. "
            "If they count different things, give the ids of one a prefix."
        ]
    return []
