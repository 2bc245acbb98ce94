"""Gives each column of a table its role. Options come first, then what the input declares."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..._model.errors import FlexisError, option
from ..._model.record import Record, fresh
from ..options import Options, resolve
from . import ends, names
from .profiles import Profile

_ENDS = ("source", "target")
_REMEDY = f"{option('source')} and {option('target')}"
_ARROWS = {"directed", "undirected"}
#: Two ends with a higher Jaccard index, and no loop, have the same things, whatever their names.
_SAME_IDS = 0.75


class Roles(Record):
    """The columns that make the edges. The other fields are those of `Table` and `Parsed`."""

    ends: ends.Two
    #: The column between a subject and an object.
    relation: Profile | None
    types: list[Profile | None]
    #: Gephi's column that says Directed or Undirected.
    direction: Profile | None
    notes: list[str]
    warnings: list[str] = fresh(factory=list)
    kinds: list[str] = fresh(factory=list)
    spaces: list[str] = fresh(factory=list)
    split_warning: str | None = None
    join_warning: str | None = None


def vertex_id(columns: Sequence[str], options: Options, origin: str) -> int:
    """The column of a vertex table that holds the ids: the one so named, or the first."""
    found = (options.column("vertex_id", columns, origin), names.find_id(columns))
    named = (at for at, name in enumerate(columns) if name)
    return next((at for at in (*found, *named) if at is not None), 0)


def edge_label(columns: Sequence[str], options: Options, origin: str) -> int | None:
    """The column that the options make the edge label."""
    label = options.column("edge_label", columns, origin)
    is_second = label is None and options.format == "triples"
    return resolve("edge_label", 2, columns, origin) if is_second else label


def of_edges(
    columns: list[Profile],
    options: Options,
    origin: str,
    declared: tuple[int, int] | None,
    load: Callable[[Sequence[Profile]], None],
) -> Roles:
    """The roles in a table of edges. `load` is told which columns will be compared."""
    heads = [column.name for column in columns]
    places = (
        options.column(name, heads, origin) for name in (*_ENDS, "source_type", "target_type")
    )
    source, target, *types = (None if at is None else columns[at] for at in places)
    arrows = (c for c in columns if c.sample and all(v.lower() in _ARROWS for v in c.sample))
    direction, label = next(arrows, None), edge_label(heads, options, origin)
    spare = [c for c in columns if c.name and c.at != label and c not in (direction, *types)]
    pool = [column for column in columns if column in spare or column in (source, target)]
    if len(pool) < 2 or (source and source is target):
        raise FlexisError(
            f"{origin}: an edge needs two columns of vertices, and there are {heads}; set {_REMEDY}"
        )
    if source and target:
        found = ends.Ends((source, target), "as asked")
    elif declared := names.neo4j_ends(heads) or declared:
        found = ends.Ends((columns[declared[0]], columns[declared[1]]), "as the input says")
    else:
        found = ends.choose(pool, load, options.format is None)
    if source or target:
        # An end that is not asked for keeps its guess, unless the other end has taken that.
        first, second = found.two[:: -1 if source is found.two[1] or target is found.two[0] else 1]
        found = ends.Ends((source or first, target or second), "as asked")
    first, second = found.two
    if not any(types) and options.source_type is not False:
        types = _type_columns(found.two, spare)
    note = f"Edges run from {first.name!r} to {second.name!r}, {found.why}; see {_REMEDY}."
    relation = columns[first.at + 1] if found.is_triple else None
    roles = Roles(found.two, relation, types, direction, [note])
    if found.rival:
        other = (option(end, column.name) for end, column in zip(_ENDS, found.rival, strict=True))
        roles.warnings.append(
            f"{first.name!r} and {second.name!r} were taken as the ends. If they are not, "
            f"name those that are, as with {' and '.join(other)}."
        )
    load([column for column in (*found.two, *types, direction) if column])
    _find_spaces(roles, options.id_spaces)
    return roles


def _type_columns(two: ends.Two, spare: list[Profile]) -> list[Profile | None]:
    others = [column for column in spare if column.sample and column not in two]
    is_turned = any(pair.source for pair in names.pairs([end.name for end in two]))
    found = [
        next((c for c in others if names.is_type_of(c.name, end.name, side ^ is_turned)), None)
        for side, end in enumerate(two)
    ]
    return found if len({*found} - {None}) == 2 else [None, None]


def _find_spaces(roles: Roles, asked: bool | None) -> None:
    """Ids are of one space, unless the input declares two, or both names and values say so."""
    source, target = roles.ends
    heads = [source.name, target.name]
    kinds, nouns = list(map(names.kind_in, heads)), list(map(names.noun, heads))
    is_declared = all(map(names.space_in, heads))
    if not is_declared and (not all(kinds) or kinds[0] == kinds[1] or names.is_unnamed(heads[0])):
        kinds = list(_ENDS)
    is_one = not is_declared and (nouns[0] == nouns[1] or names.pairs(heads))
    roles.kinds = [nouns[0]] * 2 if is_one else kinds
    if said := " and ".join(repr(column.name) for column in roles.types if column):
        roles.notes.append(f"The types of the ends are in {said}; see {option('source_type')}.")
        if not source.is_numeric:
            roles.split_warning = (
                f"Some ids have several types in {said}, and became a vertex for each. "
                f"If an id is one vertex, set {option('source_type', False)}."
            )
    if said or asked or is_declared:
        roles.spaces = kinds
        return
    are_two = names.are_two_kinds(*heads)
    are_numbers = all(map(str.isdigit, source.sample + target.sample))
    if asked is False or is_one or not (are_two or are_numbers):
        return
    overlap, both = source.overlap(target), f"{source.name!r} and {target.name!r}"
    # Things that are counted apart have the same number in some row, by chance.
    has_loop = any(u == v for u, v in zip(source.sample, target.sample, strict=False))
    if are_two and (not overlap or (are_numbers and (has_loop or overlap <= _SAME_IDS))):
        roles.spaces = kinds
        if not has_loop:
            roles.split_warning = (
                f"{both} were taken to count different things. "
                f"If a number is the same vertex in both, set {option('id_spaces', False)}."
            )
    elif overlap:
        roles.join_warning = (
            f"An id was taken as the same vertex in {both}. If they count different things, "
            f"set {option('id_spaces', True)}; {option('id_spaces', False)} says that they do not."
        )
