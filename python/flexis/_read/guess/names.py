"""What the names of columns mean. All the vocabulary of the guessing is here."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple


def _pairs(text: str) -> list[tuple[str, str]]:
    return [(pair.partition("/")[0], pair.partition("/")[2]) for pair in text.split()]


#: Two parts that leave open which of them an edge starts from.
_UNORDERED = _pairs("parent/child buyer/seller lender/borrower")
#: The plain names of ends, the surest first.
_PLAIN = _pairs(
    "source/target from/to src/dst src/dest src/tgt src/trg source/destination head/tail "
    "subject/object origin/destination origin/dest orig/dest sender/receiver sender/recipient "
    "payer/payee citing/cited remitter/beneficiary caller/callee"
)
_PLAIN += _UNORDERED
#: Words that pair ends, but as often times, amounts or coordinates.
_VAGUE = _pairs("start/end debit/credit x/y")
_PAIRED = [*_PLAIN, *_VAGUE, *_pairs("pre/post 1/2 a/b u/v s/o")]
#: Words that only say that a column holds ids.
_ID = set("id ids key ref no nr num number code index idx node vertex uid uuid".split())
#: Words for what has an identity of its own, unlike the bank, port or city that goes with it.
_IDENTITY = _ID | set("account acct iban ip address addr name user entity protein gene".split())
#: Kinds of thing. Those that can be one and the same are joined by a slash.
_KINDS = {
    word: kind
    for kind in (
        "user/person/member/customer/client/patient/student/author/actor/employee/reviewer/player/"
        "supplier/vendor/reader/listener/visitor/account/developer "
        "item/product/part/sku/movie/film/book/song/track/game/video/paper/article/post/doc/"
        "document/recipe order/invoice/basket/playlist/session "
        "tag/keyword/word/term/genre/topic/skill/ingredient gene/protein drug/compound disease "
        "merchant/shop/store/business/company/org/restaurant/hotel "
        "course/class/event/group/club/team/department/school project/repo artist device card "
        "clinic/hospital/ward/doctor venue/place/location/city"
    ).split()
    for word in kind.split("/")
}
#: Names of labels. The first say what a thing is, and so come before its group or its role.
_TYPE = set("type types kind class label labels relation relationship predicate".split())
_LABEL = _TYPE | set("category rel interaction group role sign".split())
_MEASURES = {
    "a weight": "weight weights w amount amt cost price score count capacity distance length "
    "quantity qty units discount fee volume bytes duration "
    "rating strength probability confidence sum total balance frequency degree age",
    "a time": "time timestamp ts date datetime year month day created updated",
}
_NO_LABELS = _MEASURES | {
    "a name": "name title description id key url uri comment note email",
    "for drawing": "x y z r g b size color colour width shape pos lat lon latitude longitude",
}
_REASONS = {word: reason for reason, words in _NO_LABELS.items() for word in words.split()}
_SIDES = {word: side for pair in _PAIRED for side, word in enumerate(pair)}
_PLAIN_WORDS = {word for pair in _PLAIN for word in pair}
_GLUED = {word for word in (*_SIDES, *_IDENTITY, *_TYPE, "edge") if len(word) > 1}
_KNOWN = {*_GLUED, *_KINDS, *_LABEL, *_REASONS}


@lru_cache(2**12)
def words(name: str) -> tuple[str, ...]:
    """The words and numbers of a name. Known words may be glued, as in `srcip` and `TYPEA`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?<=ID)\(.*", "", name[:200]))
    found = re.findall(r"\d+|[^\W\d_]+", spaced.casefold())
    return tuple(part for word in found for part in _unglued(word) or [word])


def _unglued(word: str, most: int = 3) -> list[str]:
    if word in _GLUED or word in ("a", "b"):
        return [word]
    heads = (word[:cut] for cut in range(2, len(word)) if most > 1 and word[:cut] in _GLUED)
    splits = ([head, *_unglued(word[len(head) :], most - 1)] for head in heads)
    return next((split for split in splits if split[1:]), [])


class Pair(NamedTuple):
    """Two columns whose names differ only as two ends do. Pairs sort from the surest down."""

    #: Whether the names say more than which end, as `from_city` does and `from_id` does not.
    is_qualified: bool
    rank: int
    source: int
    target: int

    @property
    def is_plain(self) -> bool:
        """Whether the names can only mean the ends."""
        return not self.is_qualified and self.rank < len(_PLAIN)

    @property
    def is_ordered(self) -> bool:
        """Whether the names say which way the edge runs."""
        return self.rank < len(_PLAIN) - len(_UNORDERED)


def pairs(names: Sequence[str]) -> list[Pair]:
    """All pairs among the names, the surest first. A name that comes twice is a pair too."""
    places = {words(name): at for at, name in reversed(list(enumerate(names)))}
    found = []
    for own, at in places.items():
        # Names such as `_c0,_c1,_c2` only number their columns.
        is_series = "1" in own and any(_swapped(own, "1", n) in places for n in "03")
        for rank, (first, second) in enumerate(() if is_series else _PAIRED):
            if first in own and (other := places.get(_swapped(own, first, second))) is not None:
                found.append(Pair(not {*own} <= {*_IDENTITY, first}, rank, at, other))
        if own[1:] and own[-1].isdigit() and own[:-1] in places:
            found.append(Pair(not {*own[:-1]} <= _IDENTITY, len(_PAIRED), places[own[:-1]], at))
    return sorted(found)


def _swapped(own: tuple[str, ...], old: str, new: str) -> tuple[str, ...]:
    return tuple(new if word == old else word for word in own)


def neo4j_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns that a Neo4j header declares as the ends."""
    marks = [(re.findall(r"(?i):(START|END)_ID\b", name) or [""])[0].upper() for name in names]
    return (marks.index("START"), marks.index("END")) if {"START", "END"} <= {*marks} else None


def name_ends(fields: Sequence[str]) -> bool:
    """Whether a row must be the header of edges. `n1,n2` may be an edge, and so is no proof."""
    worded = (pair for pair in pairs(fields) if pair.rank < len(_PLAIN) + len(_VAGUE) - 1)
    return any(not p.is_qualified or names_identity(fields[p.source]) for p in worded)


def is_familiar(name: str) -> bool:
    """Whether the name has a word that the names of columns often have."""
    return any(len(word) > 1 and word in _KNOWN for word in words(name))


def is_unnamed(name: str) -> bool:
    """Whether the name stands in for a missing header."""
    return bool(re.fullmatch(r"column \d+", name))


def is_vague(name: str) -> bool:
    """Whether the name as often means a time, an amount or a coordinate as an end."""
    return any(words(name) == (word,) for pair in (*_VAGUE, "z") for word in pair)


def is_id(name: str) -> bool:
    """Whether the name ends in a word such as `id` or `key`."""
    return bool(_ID.intersection(words(name)[-1:]))


def names_identity(name: str) -> bool:
    """Whether the name is of something that could be a vertex in any table."""
    return bool(_IDENTITY.intersection(words(name)))


def space_in(name: str) -> str | None:
    """The id space that a Neo4j header names, as in `:START_ID(Person)`."""
    found = re.search(r"(?i)ID\((.+?)\)", name)
    return found[1] if found else None


def kind_in(name: str) -> str:
    """What a column of ids counts, by its name: `movie` for `movieId`."""
    return space_in(name) or "_".join(word for word in words(name) if word not in _ID)


def noun(name: str) -> str:
    """The last word that says what a column counts: `zone` for `pickup_zone_id`."""
    telling = (w for w in reversed(words(name)) if w.isalpha() and w not in _ID | _PLAIN_WORDS)
    return next(telling, "")


def are_two_kinds(first: str, second: str) -> bool:
    """Whether the names are of different kinds of thing, or of their ids."""
    kinds = {_KINDS.get(noun(n) if is_id(n) else kind_in(n)) for n in (first, second)}
    return len(kinds - {None}) == 2


def label_rank(name: str) -> int:
    """Lower for a name that says more surely that its column is the label; 4 if it does not."""
    if name.upper() in (":LABEL", ":TYPE"):
        return 0
    own = [word for word in words(name) if word not in ("node", "vertex", "edge")]
    is_label = bool(own) and all(word in _LABEL for word in own)
    if own and own[-1] in _TYPE:
        return 1 if is_label else 2
    return 3 if is_label else 4


def mentions_label(name: str) -> bool:
    """Whether any word of the name is one for labels, as in `x_type`."""
    return not _LABEL.isdisjoint(words(name))


def is_type_of(name: str, end: str, side: int) -> bool:
    """Whether the name is of the type of an end: `source_type` for `source_id`, or for `from`."""
    about = {*words(name)} - _TYPE - _ID
    if _TYPE.isdisjoint(words(name)) or not about:
        return False
    return about == {*words(end)} - _ID or [*map(_SIDES.get, about - _IDENTITY)] == [side]


def measure_in(name: str) -> str | None:
    """Whether the name is of a weight or a time, and which."""
    found = (why for why in _reasons(name) if why in _MEASURES)
    return None if is_id(name) else next(found, None)


def rules_out(name: str) -> str | None:
    """What the name says that its column is, if that is not a label."""
    own = words(name)
    if not own:
        return "unnamed"
    if own[1:] and own[0] in ("source", "target", "src", "dst", "from", "to"):
        return "about one end"
    return None if mentions_label(name) else next(iter(_reasons(name)), None)


def _reasons(name: str) -> list[str]:
    own = words(name)
    return [_REASONS[word] for word in own if word in _REASONS and (word[1:] or not own[1:])]


def find_id(names: Sequence[str]) -> int | None:
    """The column that the names mark as a vertex's id. A name serves only if it comes first."""
    marked = [at for at, name in enumerate(names) if re.search(r":ID(\(.*)?$", name)]
    spelt = [{*words(name)} for name in names]
    ids = [at for at, own in enumerate(spelt) if own and own <= {"id", "key", "node", "vertex"}]
    return next(iter(marked + ids), 0 if spelt[:1] in ([{"name"}], [{"node", "name"}]) else None)


def smiles_column(names: Sequence[str]) -> int | None:
    """The column of molecules, in a table that names no ends of edges."""
    wanted = ("smiles", "canonicalsmiles", "isomericsmiles")
    places = (at for at, name in enumerate(names) if re.sub(r"[\s_]", "", name.lower()) in wanted)
    found = next(places, None)
    return None if found is None or name_ends(names) else found
