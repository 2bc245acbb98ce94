"""The options of `flexis.read`, and the columns that they choose."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from .._model.errors import FlexisError, option
from .._model.files import path_text

#: A column or attribute by name or by number from 1; False for none; None to choose.
Choice = str | int | bool | None


class Options(NamedTuple):
    """The options of `flexis.read`."""

    directed: bool | None = None
    vertex_label: Choice = None
    edge_label: Choice = None
    source: Choice = None
    target: Choice = None
    format: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    encoding: str | None = None
    source_type: Choice = None
    target_type: Choice = None
    id_spaces: bool | None = None
    vertex_id: Choice = None
    sheet: str | int | None = None
    graph_id: Choice = None
    #: A column, a file or the classes themselves.
    classes: Any = None
    vertex_bins: Any = None
    edge_bins: Any = None

    def column(self, name: str, columns: Sequence[str], origin: str) -> int | None:
        """The place of the column that the option `name` chooses, if it names one."""
        choice = getattr(self, name)
        return resolve(name, choice, columns, origin) if is_named(choice) else None

    def class_column(self, columns: Sequence[str]) -> int | None:
        """The place of the column of classes, unless `classes` is a file or the values."""
        if not isinstance(self.classes, str | int):
            return None
        at = lookup(self.classes, columns)
        if at is None and not os.path.exists(path_text(str(self.classes))):
            raise FlexisError(
                f"{option('classes', self.classes)} is neither a column nor a file: the columns "
                f"are {', '.join(map(repr, columns[:20]))}"
            )
        return at


def is_named(choice: Choice) -> bool:
    """Whether an option names a column."""
    return choice is not None and not isinstance(choice, bool)


def are_among(choices: Sequence[Choice], fields: Sequence[str]) -> bool:
    """Whether some of the options give a column by a word, and `fields` has all those words."""
    words = [c for c in choices if isinstance(c, str) and not re.fullmatch(r"(column )?\d+", c)]
    return bool(words) and all(lookup(word, fields) is not None for word in words)


def lookup(choice: Choice, names: Sequence[str]) -> int | None:
    """The place of the column with this name, in any case, or else with this number."""
    wanted = str(choice)
    for spellings in (names, [name.strip().casefold() for name in names]):
        if wanted in spellings:
            return spellings.index(wanted)
        wanted = wanted.strip().casefold()
    is_number = re.fullmatch("[1-9][0-9]{0,5}", wanted) and int(wanted) <= len(names)
    return int(wanted) - 1 if is_number else None


def resolve(name: str, choice: Choice, names: Sequence[str], origin: str) -> int:
    """The place of the column that the option `name` chooses."""
    place = lookup(choice, names)
    if place is None:
        there = f"it has {', '.join(map(repr, names[:20]))}" if names else "it has none"
        raise FlexisError(
            f"{origin} has no column or attribute for {option(name, choice)}: {there}"
        )
    return place


def distinct(names: Sequence[str]) -> list[str]:
    """The names, with the column's number after each that came before."""
    first = {name: at for at, name in reversed(list(enumerate(names)))}
    return [n if first[n] == at or not n else f"{n} {at + 1}" for at, n in enumerate(names)]
