"""Which two columns of a table are the ends of its edges, where nothing declares that.

Plain names settle it. Otherwise position does, and values can only move the choice away from two
columns that share none, or only numbers. Whenever another reading is in sight, it is named too.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

from . import names
from .profiles import Profile

Two = tuple[Profile, Profile]
#: Only this many columns are compared with each other, since each must be loaded for it.
_MOST_COMPARED = 12
#: A smaller Jaccard index is an accident, such as one relation that is spelt like an entity.
_SHARED = 0.01
#: Counts share values by accident. To pass for ends they need this many times the distinct values
#: of a column that they would replace.
_FINER_COUNTS = 4
_FIRST = "as the first that are no row ids, times, amounts or labels"


class Ends(NamedTuple):
    """A choice of ends, its reason, and the other reading if one is in sight."""

    two: Two
    why: str
    rival: Sequence[Profile] = ()
    #: Whether the ends are a subject and an object, with their relation between them.
    is_triple: bool = False


def choose(
    columns: list[Profile], load: Callable[[Sequence[Profile]], None], may_be_triples: bool
) -> Ends:
    """The ends among two or more `columns`. `load` is told which will be compared."""
    undated = [column for column in columns if not column.is_date]
    pairs = names.pairs([column.name for column in undated])
    named = [(undated[pair.source], undated[pair.target]) for pair in pairs]
    likely = _likely(columns)[:_MOST_COMPARED]
    if pairs and pairs[0].is_plain:
        source, target = two = named[0]
        # In `drug,target,source`, the source is where the row comes from.
        is_turned = source.at > target.at and not (pairs[0].is_ordered and target is likely[0])
        others = [column for column in likely if column not in two][:2]
        are_apart = others[1:] and (others[1].at < source.at or source.is_bare_number)
        is_rivalled = are_apart and not others[0].is_bare_number and _meet(*others)
        return Ends(two, "by their names", others if is_rivalled else likely[:2] * is_turned)
    load(likely)
    ends = _by_position(likely, {*named, *(two[::-1] for two in named)}, may_be_triples)
    two = ends.two[::-1] if ends.two[::-1] in named else ends.two
    passed = [c for c in columns if c.at < ends.two[1].at and c not in likely]
    doubted = [column for column in passed if _may_be_end(column, columns)]
    return ends._replace(two=two, rival=ends.rival or (doubted and [*doubted, *two][:2]))


def _likely(columns: list[Profile]) -> list[Profile]:
    """The columns that are not evidently something else, or else those that are least so."""

    def objection(column: Profile) -> int:
        if column.is_date or not column.sample:
            return 3
        if column.is_numeric and names.measure_in(column.name):
            return 2
        # Ids may look like amounts, as arXiv's do, or like times. Then they recur at the other end.
        is_measure = column.looks_like and not _meets_neighbour(column, columns)
        is_label = names.mentions_label(column.name) and not names.is_id(column.name)
        return int(is_label or bool(is_measure))

    objections = list(map(objection, columns))
    most = sorted(objections)[1]
    likely = [column for column, own in zip(columns, objections, strict=True) if own <= most]
    if sum(not column.is_bare_number for column in likely) > 1:
        return [c for c in likely if not (c.is_numeric and names.is_vague(c.name))]
    return likely


def _may_be_end(passed: Profile, columns: list[Profile]) -> bool:
    """Whether a column was passed over for its looks alone, or for a name that its values belie."""
    is_said = names.mentions_label(passed.name) or names.measure_in(passed.name)
    return (
        bool(passed.sample)
        and not passed.is_date
        and (not is_said or _meets_neighbour(passed, columns))
    )


def _meet(first: Profile, second: Profile) -> bool:
    """Whether two columns have a value in common in their first rows, which needs no loading."""
    return not {*first.sample}.isdisjoint(second.sample)


def _meets_neighbour(column: Profile, columns: list[Profile]) -> bool:
    at = columns.index(column)
    return any(
        _meet(column, other) for other in columns[max(at - 1, 0) : at + 2] if other != column
    )


def _by_position(likely: list[Profile], named: set[Two], may_be_triples: bool) -> Ends:
    """The first two of the `likely` columns, past a row's own id, unless others are better."""
    first, second, *rest = likely
    own = (first, second)
    if not rest:
        return Ends(own, _FIRST)
    is_numbering = first.counts_rows or names.is_id(first.name)
    if _is_row_id(first, likely[1:], named):
        ends = _by_position(likely[1:], named, may_be_triples)
        is_sure = is_numbering and (ends.two in named or not _share(own))
        return ends._replace(rival=ends.rival or (() if is_sure else own))
    around = (first, rest[0])
    later = [two for two in combinations(likely, 2) if two not in (own, around)]
    later += [around] * may_be_triples
    if better := [two for two in later if _replaces(two, own, two in named)]:
        best = max(better, key=lambda two: (two in named and _distinct(two), _overlap(two)))
        is_sure = better == [around] and (_share(best) or first.is_numeric)
        return Ends(best, "as their values fit best", () if is_sure else own, best == around)
    rivals = [two for two in later if _rivals(two, own, two in named)]
    is_plain_list = names.is_unnamed(first.name) and first.is_numeric and second.is_numeric
    if may_be_triples and not is_plain_list and not _go_together(own, named):
        rivals.append(around)
    if is_numbering and first.is_unique and not second.is_unique:
        rivals.append((second, rest[0]))
    return Ends(own, _FIRST, next(iter(rivals), ()))


def _overlap(two: Two) -> float:
    return two[0].overlap(two[1])


def _share(two: Two) -> bool:
    return _overlap(two) > _SHARED


def _distinct(two: Two) -> float:
    """The number of values in either column."""
    return (two[0].distinct + two[1].distinct) / (1 + _overlap(two))


def _go_together(two: Two, named: set[Two]) -> bool:
    return two in named or names.are_two_kinds(two[0].name, two[1].name) or _share(two)


def _is_row_id(first: Profile, others: list[Profile], named: set[Two]) -> bool:
    """Whether a column identifies the rows. So do a tree's children, but those recur as parents."""
    if not first.is_unique:
        return False
    ends = [two for two in combinations(others, 2) if _go_together(two, named)]
    is_said = not names.is_unnamed(first.name) and (first.counts_rows or names.is_id(first.name))
    if any(_share((first, other)) for other in others[:2]):
        # `id,parent_id` name one thing, and so are a tree.
        is_tree = names.noun(first.name) == names.noun(others[0].name) and named.isdisjoint(ends)
        is_numbering = first.counts_rows or not names.kind_in(first.name)
        return bool(ends) and is_said and is_numbering and not is_tree
    is_alone = not names.are_two_kinds(first.name, others[0].name)
    return (is_said and is_alone) or any(not two[1].is_bare_number for two in ends)


def _replaces(later: Two, own: Two, is_named: bool) -> bool:
    """Whether a later pair is better than the first two columns."""
    first, second = own
    if names.are_two_kinds(first.name, second.name) or (_share(own) and not first.is_numeric):
        return False
    are_counts = any(column.is_bare_number for column in later)
    if is_named and not are_counts and (not _share(own) or names.names_identity(later[0].name)):
        return True
    if later[0] is first and first.is_numeric == later[1].is_numeric and not _share(own):
        # Subject, relation and object: relations are few, or are words among numbers.
        is_few = later[1].at == second.at + 1 and second.distinct < later[1].distinct
        return not second.is_numeric if first.is_numeric else _share(later) or is_few
    is_headless = names.is_unnamed(first.name) and first not in later
    if are_counts and (is_headless or names.is_id(second.name)):
        return False
    if _share(own) or (are_counts and second not in later):
        is_finer = _is_finer(later, own, _FINER_COUNTS if are_counts else 1)
    else:
        is_next = second in later and not are_counts
        is_finer = is_next or _distinct(later) > min(first.distinct, second.distinct)
    return is_finer and _overlap(later) > max(_SHARED, 2 * _overlap(own))


def _rivals(later: Two, own: Two, is_named: bool) -> bool:
    """Whether a later pair that is not better is still worth a warning."""
    are_counts = any(column.is_bare_number for column in later)
    is_finer = _is_finer(later, own, _FINER_COUNTS if names.is_unnamed(own[0].name) else 1)
    is_shared = _overlap(later) > max(_SHARED, _overlap(own) / 2)
    return (is_named and not are_counts) or (is_finer and is_shared)


def _is_finer(later: Two, own: Two, factor: int) -> bool:
    """Whether a pair has more values than each column that it would replace, by `factor`."""
    return all(factor * column.distinct < _distinct(later) for column in own if column not in later)
