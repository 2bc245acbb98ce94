"""The class of each graph of a collection."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, repeat
from typing import Any

from .._model.errors import FlexisError, option
from .._model.files import path_text
from .._model.labels import Label, to_label
from .._model.plain import counted
from .collection import typed
from .damage import MISSING
from .guess.profiles import is_number
from .options import Options
from .tables import Split
from .text import decoded, unpacked


def classes_of(split: Split | None, options: Options, origin: str) -> Sequence[Label] | None:
    """Those that `options` give, or else the input's own. A row without a graph loses its class."""
    given = options.classes
    if split is None:
        if given is not None:
            raise FlexisError(
                f"{option('classes')} are of the graphs in a collection, and {origin} is one "
                f"graph: name the column of graphs with {option('graph_id')}"
            )
        return None
    if isinstance(given, Mapping):
        if not any(graph in given for graph in split.ids):
            raise FlexisError(f"the classes name no graph; the first has the id {split.ids[0]!r}")
        return [to_label(given.get(graph)) for graph in split.ids]
    classes = split.classes if given is None or split.are_asked else _listed(given, options)
    rows = len(split.kept or split.ids)
    if classes is not None and len(classes) != rows:
        has = counted(rows, "graph" if rows == len(split.ids) else "row")
        source = f" in {path_text(given)}" if isinstance(given, str | os.PathLike) else ""
        raise FlexisError(
            f"{origin} has {has}, but there are {counted(len(classes), 'class', 'classes')}{source}"
        )
    return classes and _without_marks(list(compress(classes, split.kept or repeat(True))))


def _without_marks(classes: list[Label]) -> list[Label]:
    """Among numbers, `NA` and its like stand for no class."""
    texts = {own for own in set(classes) if isinstance(own, str)}
    marks = {own for own in texts if re.fullmatch(f"{MISSING}|na", own)}
    if not marks or not all(map(is_number, texts - marks)):
        return classes
    return typed(["" if own is None or own in marks else str(own) for own in classes])


def _listed(given: Any, options: Options) -> list[Label]:
    if isinstance(given, str) and not os.path.exists(path_text(given)):
        raise FlexisError(f"{option('classes', given)} is neither a column nor a file")
    if isinstance(given, str | os.PathLike):
        return read_classes(given, options)
    if not isinstance(given, Iterable) or isinstance(given, bytes):
        raise FlexisError(f"classes must be a column, a file or a sequence, not {given!r}")
    return list(map(to_label, given))


def read_classes(path: Any, options: Options) -> list[Label]:
    """One class a line. An empty line stands for a graph without one."""
    text = decoded(*unpacked(path), options.encoding, []).data.decode(errors="replace")
    return typed([line.strip() for line in text.rstrip().split("\n")] if text.strip() else [])


def adopt_classes(split: Split, path: str | None, options: Options, warnings: list[str]) -> None:
    """Takes the classes that a dataset keeps in a file beside its edges, if they fit."""
    if path and options.classes is None:
        classes = read_classes(path, options)
        if len(classes) != len(split.ids):
            warnings.append(
                f"{path} was left out: it has {len(classes):,} lines for {len(split.ids):,} graphs."
            )
        elif not any("," in str(one) for one in classes):
            split.classes = classes
