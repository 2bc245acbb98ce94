"""The text form of a pattern, such as `(a:Account)-[pays]->(b:Shop), (b)-[refunds]->(a)`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from types import EllipsisType

from .errors import FlexisError
from .labels import Edge, Label

_BARE = r"[\w.\-]+"
LABEL = rf'\s*(?P<label>"(?:[^"\\]|\\.)*"|{_BARE})?\s*'
LABEL_OR_ANY = LABEL.replace("<label>", r"<label>\*|")
_VERTEX = rf"\s*\(\s*(?P<name>\w*)\s*(?::{LABEL_OR_ANY})?\)\s*"
_ARROW = rf"(?P<back><)?-(?:\[\s*:?{LABEL_OR_ANY}\]-|-)?(?P<forth>>)?"
_INTEGER = r"0|-?[1-9][0-9]{0,4000}"


def vertex_name(position: int) -> str:
    """a to z, then a1 to z1, and so on."""
    round_, letter = divmod(position, 26)
    return chr(ord("a") + letter) + (str(round_) if round_ else "")


def write_label(label: int | str | EllipsisType) -> str:
    """A label, in quotes unless it reads back as itself without them."""
    if label is ...:
        return "*"
    if isinstance(label, int) or (re.fullmatch(_BARE, label) and not re.fullmatch(_INTEGER, label)):
        return str(label)
    import json

    return json.dumps(label, ensure_ascii=not label.isprintable())


def write_colon(label: Label) -> str:
    """What follows the name of a vertex with this label."""
    return "" if label is None else ":" + write_label(label)


def write_line(label: Label) -> str:
    """An edge with this label, without its arrowhead."""
    return "--" if label is None else f"-[{write_label(label)}]-"


def write(labels: Sequence[Label], edges: Sequence[Edge], directed: bool) -> str:
    """The text form, with the edges in their order. Vertex k is the k-th letter."""
    named: set[int] = set()

    def vertex(at: int) -> str:
        label = None if at in named else labels[at]
        named.add(at)
        return f"({vertex_name(at)}{write_colon(label)})"

    text, at = "", -1
    for u, v, label in edges:
        if at not in (u, v):
            at = min(u, v, key=lambda end: (end not in named, end))
            text += ", " * bool(text) + vertex(at)
        line = write_line(label)
        if directed:
            line = line + ">" if u == at else "<" + line
        at = v if u == at else u
        text += line + vertex(at)
    return text


def parse(text: str) -> tuple[dict[str, Label], list[Edge], bool]:
    """The label of each name as they appear, the edges and the direction that `text` describes."""
    if not isinstance(text, str):
        raise FlexisError(f"a pattern's text form is a string, not {text!r}")
    labels: dict[str, Label] = {}
    links: list[tuple[str, str, Label]] = []
    kinds: set[bool] = set()
    at, previous, arrow = 0, "", None
    while True:
        found = _expect(_VERTEX, text, at, "a vertex such as (a) or (a:Label)")
        name, label = found["name"] or f" {at}", read_label(found, text)
        if label is not None and (before := labels.get(name)) not in (None, label):
            has = "*" if before is ... else repr(before)
            raise _fault(text, at, f"vertex {name} already has the label {has}")
        labels[name] = labels.get(name) if label is None else label
        if arrow:
            edge_label = read_label(arrow, text)
            if arrow["forth"] or not arrow["back"]:
                links.append((previous, name, edge_label))
            if arrow["back"]:
                links.append((name, previous, edge_label))
            kinds.add(bool(arrow["forth"] or arrow["back"]))
        at, previous, arrow = found.end(), name, None
        if at == len(text):
            break
        if text[at] != ",":
            arrow = _expect(_ARROW, text, at, "a comma, or an edge such as -[label]-> or --")
        at = arrow.end() if arrow else at + 1
    if len(kinds) > 1:
        raise FlexisError(f"the pattern {text!r} mixes directed and undirected edges")
    place = {name: position for position, name in enumerate(labels)}
    edges = [(place[u], place[v], label) for u, v, label in links]
    return labels, edges, kinds != {False}


def _expect(expression: str, text: str, at: int, wanted: str) -> re.Match[str]:
    found = re.compile(expression, re.DOTALL).match(text, at)
    if not found and "*" in re.split(r"(?<=[)\]])", text[at:])[0]:
        cause = (
            "a bare * stands only for a whole label, as in (a:*) or -[*]->; "
            "a label that has a star needs quotes"
        )
        raise _fault(text, at, cause)
    if not found:
        raise _fault(text, at, f"expected {wanted}; a label with spaces or signs needs quotes")
    return found


def read_label(found: re.Match[str], text: str) -> Label:
    """The label that `LABEL` has matched in `text`."""
    label = found["label"]
    if label == "*":
        return ...
    if label is None or not label.startswith('"'):
        return int(label) if label and re.fullmatch(_INTEGER, label) else label
    import json

    try:
        return str(json.loads(label, strict=False))
    except ValueError:
        raise _fault(text, found.start("label"), "a backslash starts no known escape") from None


def _fault(text: str, at: int, cause: str) -> FlexisError:
    return FlexisError(f"cannot read the pattern {text!r} at character {at + 1}: {cause}")
