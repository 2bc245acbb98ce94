"""What column names mean."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .._model.errors import FlexisError, option
from .sheets import Choice

#: Pairs of names for an edge's ends, without case, spaces or signs, and without `id` or `node`.
_ENDS = [
    pair.split("/")
    for pair in (
        "source/target from/to src/dst src/dest src/tgt src/trg source/destination head/tail "
        "subject/object start/end origin/destination origin/dest sender/receiver sender/recipient "
        "payer/payee citing/cited parent/child nameorig/namedest debit/credit "
        "remitter/beneficiary 1/2 a/b u/v"
    ).split()
]
_FILLER = (
    r"id|node|vertex|name(?!orig|dest)|account|acct|address|user|protein|gene|interactor|entity"
)
_ID = {"id", "node", "nodeid", "vertex", "vertexid", "name", "nodename", "key"}
_LABEL = {
    *"label labels type class category kind relation relationship rel predicate".split(),
    *"interaction group role sign nodetype nodelabel vertextype vertexlabel".split(),
    *"edgetype edgelabel relationtype relationshiptype interactiontype".split(),
}
_HEADINGS = {
    *"source target from to id name node vertex user item product movie tag author paper".split(),
    *"person customer account gene protein drug disease follower followee type label".split(),
}
_NOT_LABEL = {
    "a weight": "weight weights w amount amt cost price score count capacity distance length "
    "rating strength probability confidence sum total balance frequency degree age",
    "a time": "time timestamp ts date datetime year month day created updated",
    "a name": "name title description id key url uri comment note email",
    "for drawing": "x y z r g b size color colour width shape pos lat lon latitude longitude",
}
_REASONS = {word: reason for reason, words in _NOT_LABEL.items() for word in words.split()}


def squeezed(name: str) -> str:
    """A name without case, spaces or signs."""
    return re.sub(r"[\W_]", "", name.casefold())


def means_label(name: str) -> bool:
    """Whether the name says that its column holds classes."""
    return squeezed(name) in _LABEL


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def mentions_label(name: str) -> bool:
    """Whether any word of the name says so, as in `x_type`."""
    return means_label(name) or any(map(means_label, _words(name)))


def is_heading(name: str) -> bool:
    """Whether the name is one that columns often have, and vertices seldom."""
    return all(word in _HEADINGS for word in _words(name) or [""])


def is_unnamed(name: str) -> bool:
    """Whether the name stands in for a missing header."""
    return bool(re.fullmatch(r"column \d+", name))


def rules_out(name: str) -> str | None:
    """What the name says that its column is, if that is not a label."""
    words = _words(name)
    if not words:
        return "unnamed"
    if len(words) > 1 and words[0] in ("source", "target", "src", "dst", "from", "to"):
        return "about one end"
    if mentions_label(name):
        return None
    telling = [word for word in words if len(word) > 1 or len(words) == 1]
    return next((_REASONS[word] for word in telling if word in _REASONS), None)


def find_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns that the names mark as an edge's two ends."""
    whole = [squeezed(name) for name in names]
    stems = [re.sub(_FILLER, "", name) for name in whole]
    for first, second in _ENDS:
        if first in stems and second in stems:
            ends = stems.index(first), stems.index(second)
            # `a,b` and `1,2` may well be an edge, and so may `node1,node2`.
            if len(first) > 1:
                return ends
    return None


def find_numbered_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The same for names that are known to be a header, such as `node1,node2` or `u,v`."""
    stems = [re.sub(_FILLER, "", squeezed(name)) for name in names]
    # Plain x and y are coordinates, but x_id and y_id are ends.
    stems = [
        {"xid": "1", "yid": "2"}.get(squeezed(n), s) for n, s in zip(names, stems, strict=True)
    ]
    pairs = ((stems.index(a), stems.index(b)) for a, b in _ENDS if a in stems and b in stems)
    return next(pairs, None)


def find_id(names: Sequence[str]) -> int | None:
    """The column that the names mark as a vertex's id. A name serves only if it comes first."""
    whole = [squeezed(name) for name in names]
    ids = (at for at, name in enumerate(whole) if name in _ID and (at == 0 or "name" not in name))
    return min(ids, key=lambda at: "name" in whole[at], default=None)


def is_named(choice: Choice) -> bool:
    """Whether an option names a column."""
    return choice is not None and not isinstance(choice, bool)


def lookup(choice: Choice, names: Sequence[str]) -> int | None:
    """The place of the column with this name, in any case, or else with this number."""
    wanted = str(choice)
    for spellings in (names, [name.strip().casefold() for name in names]):
        if wanted in spellings:
            return spellings.index(wanted)
        wanted = wanted.strip().casefold()
    return (
        int(wanted) - 1
        if re.fullmatch("[1-9][0-9]{0,5}", wanted) and int(wanted) <= len(names)
        else None
    )


def resolve(name: str, choice: Choice, names: Sequence[str], origin: str) -> int:
    """The place of the column that the option `name` chooses."""
    place = lookup(choice, names)
    if place is None:
        there = f"it has {', '.join(map(repr, names[:20]))}" if names else "it has none"
        raise FlexisError(
            f"{origin} has no column or attribute for {option(name, choice)}: {there}"
        )
    return place


def chosen_column(name: str, choice: Choice, names: Sequence[str], origin: str) -> int | None:
    """The same, or None if the option names no column."""
    return resolve(name, choice, names, origin) if is_named(choice) else None


def distinct(names: Sequence[str]) -> list[str]:
    """The names, with the column's number after each that came before."""
    return [name if name not in names[:at] else f"{name} {at + 1}" for at, name in enumerate(names)]
