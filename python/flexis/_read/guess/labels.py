"""Which column holds the labels. A weight, a time or a display name does not."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from ... import _core
from ..._model.errors import FlexisError, option
from ..._model.plain import counted
from ..options import Choice, resolve
from ..tables import Labels, Parsed, Table, text_cells
from . import names
from .profiles import Profile

#: With fewer rows than this, labels may all differ and still be classes.
_FEW_ROWS = 20
#: This many vertices, each with a `label` of its own, show that it is a display name.
_FEW_NAMES = 5
#: Labels are "nearly all distinct" above this many for each row.
_DISTINCT = 0.8
#: Numbers with more values than this may be weights rather than classes, and get a warning.
SURE_CLASSES = 10
#: An unnamed column of integers on edges with more values than this is a quantity.
_MOST_INTEGER_CLASSES = 1000
_PREFIXED = r"([A-Za-z][\w .-]{0,60}?)::.+|([A-Za-z][A-Za-z_ -]{0,60}):[^:/][^:]*"


def choose(table: Table, choice: Choice, kind: str, parsed: Parsed) -> Labels | None:
    """The labels of `table`, whose rows are of `kind`. What was decided goes into `parsed`."""
    name = f"{kind}_label"
    if choice is False:
        return None
    if choice is True:
        raise FlexisError(f"{name} takes the name of a column, or False")
    if table.label is None and choice is not None:
        table.label = list(table.columns)[resolve(name, choice, list(table.columns), table.origin)]
    loaded, ignored = _possible(table, kind)
    classes = [labels for labels in loaded if _repeats(labels) and labels.classes > 1]
    chosen = next((labels for labels in loaded if labels.name == table.label), None)
    if chosen is None and (chosen := _best(loaded, classes, kind, parsed)):
        may_be_weight = kind == "edge" and names.is_unnamed(chosen.name) and chosen.are_integers
        is_unsure = chosen.classes > SURE_CLASSES and (may_be_weight or not _repeats(chosen))
        (parsed.warnings if is_unsure else parsed.notes).append(
            f"The {kind} label is {chosen.name!r} ({counted(chosen.classes, 'value')}); "
            f"{option(name, False)} ignores it."
        )
    for labels in loaded:
        if _are_names(labels) and (labels is chosen or _is_meant(labels.name)):
            _report_distinct(labels, chosen, classes, kind, parsed)
        elif labels is not chosen:
            ignored[labels.name] = "not chosen"
    if ignored:
        listed = ", ".join(f"{column!r} ({why})" for column, why in list(ignored.items())[:12])
        parsed.notes.append(f"Not the {kind} label, unless {option(name)} says so: {listed}.")
    if chosen is not None and chosen.classes > _core.MAX_LABELS:
        raise FlexisError(f"{table.origin} has more than {_core.MAX_LABELS:,} {kind} labels")
    return chosen


def _best(loaded: list[Labels], classes: list[Labels], kind: str, parsed: Parsed) -> Labels | None:
    """The column of classes with the surest name. Where no name tells, words come before counts."""

    def rank(labels: Labels) -> tuple[int, bool]:
        own = names.label_rank(labels.name)
        return min(own, 4 - _is_meant(labels.name)), own == 4 and labels.are_integers

    declared = [labels for labels in loaded if names.label_rank(labels.name) == 0]
    meant = [labels for labels in loaded if _is_meant(labels.name) and not _are_names(labels)]
    ranked = sorted(declared or classes or meant[:1], key=rank)
    if others := [x.name for x in ranked[1:] if rank(x)[0] == rank(ranked[0])[0]]:
        parsed.warnings.append(
            f"Several columns could be the {kind} label. {ranked[0].name!r} was taken; "
            f"for {', '.join(map(repr, others))}, set {option(f'{kind}_label')}."
        )
    return next(iter(ranked), None)


def _repeats(labels: Labels) -> bool:
    return labels.classes <= _DISTINCT * labels.filled


def _are_names(labels: Labels) -> bool:
    return not _repeats(labels) and labels.filled >= _FEW_ROWS


def _is_meant(name: str) -> bool:
    """Whether the column's name, or its place just after the ids, suggests labels."""
    return names.label_rank(name) < 4 or name in ("column 2", "column 3")


def _possible(table: Table, kind: str) -> tuple[list[Labels], dict[str, str]]:
    """The columns that may be labels, and why the others are not."""
    loaded, ignored = [], dict(table.ignored)
    for name, cells in table.columns.items():
        if name == table.label:
            loaded.append(Labels.of(name, cells))
        elif why := names.rules_out(name) or _objection(labels := Labels.of(name, cells), kind):
            ignored[name] = why
        else:
            loaded.append(labels)
    return loaded, ignored


def _objection(labels: Labels, kind: str) -> str | None:
    if not labels.filled:
        return "empty"
    is_all_distinct = _FEW_NAMES <= labels.classes == labels.filled < _FEW_ROWS
    if kind == "vertex" and labels.name.lower() == "label" and is_all_distinct:
        return "a name"
    is_quantity = not _is_meant(labels.name) or (
        names.is_unnamed(labels.name) and labels.classes > _MOST_INTEGER_CLASSES
    )
    if kind == "edge" and labels.are_integers and is_quantity:
        return "a quantity"
    return Profile(labels.name, labels.sample()).why_no_label()


def _report_distinct(
    labels: Labels, chosen: Labels | None, classes: list[Labels], kind: str, parsed: Parsed
) -> None:
    said = f"The {kind} column {labels.name!r} is nearly all distinct ({labels.classes:,} values)"
    others = ", ".join(repr(other.name) for other in classes)
    if labels is chosen:
        hint = f"These look like classes: {others}" if others else "No column looks like classes"
        parsed.warnings.append(f"{said}, so few patterns can repeat. {hint}.")
    elif chosen is None:
        parsed.warnings.append(
            f"{said}, so it is no label, and no column looks like classes. "
            f"{option(f'{kind}_label', labels.name)} uses it anyway."
        )
    else:
        parsed.notes.append(f"{said}, so it is no label. These look like classes: {others}.")


def prefix_labels(ids: Sequence[Any], parsed: Parsed) -> Labels | None:
    """The types of ids such as `Gene::101`, if all have one."""
    prefixes = []
    for at in range(len(ids)):
        found = re.fullmatch(_PREFIXED, ids[at]) if isinstance(ids[at], str) else None
        if not found:
            return None
        prefixes.append(found[1] or found[2])
    if not 1 < len(set(prefixes)) <= len(prefixes) * 0.6:
        return None
    parsed.notes.append(
        f"The vertex label is the prefix of the id; {option('vertex_label', False)} ignores it."
    )
    return Labels.of("prefix", text_cells(prefixes))
