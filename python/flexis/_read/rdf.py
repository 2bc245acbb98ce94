"""RDF, parsed by Oxigraph, which fetches nothing. `rdf:type` gives the vertex labels."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from .._model.errors import FlexisError, at_line, import_extra
from .._model.plain import counted
from .sheets import Options, Parsed, Sheet, text_cells
from .text import Text, check_nesting

_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
#: Types that say nothing, and that any other comes before.
_VAGUE = r".*#(NamedIndividual|Thing|Resource)"
#: What a relative name is resolved against. It is taken off again.
_BASE = "flexis://file/"


def read_rdf(text: Text, options: Options) -> Parsed:
    """Each statement between two resources is an edge. Literals are left out."""
    rdf = import_extra("pyoxigraph", "rdf", "reading RDF")
    blanks: dict[str, str] = {}

    def name(term: Any) -> str:
        if isinstance(term, rdf.BlankNode):
            # An anonymous node gets a random name from the parser.
            is_random = re.fullmatch("[0-9a-f]{24,32}", term.value)
            return blanks.setdefault(
                term.value, f"_:{f'[{len(blanks)}]' if is_random else term.value}"
            )
        return str(term.value).removeprefix(_BASE)

    edges, types, others = list[tuple[str, str, str]](), list[tuple[str, str]](), 0
    for quad in _statements(rdf, text):
        if not all(
            isinstance(end, rdf.NamedNode | rdf.BlankNode) for end in (quad.subject, quad.object)
        ):
            others += 1
        elif quad.predicate.value == _TYPE and options.vertex_label is not False:
            types.append((name(quad.subject), name(quad.object)))
        else:
            edges.append((name(quad.subject), name(quad.object), name(quad.predicate)))
    if not edges:
        raise FlexisError(f"{text.origin} has no statement that joins two resources")
    relations = _short(relation for _, _, relation in edges)
    sheet = Sheet(text.origin, [text_cells(edge[at] for edge in edges) for at in (0, 1)])
    sheet.columns["predicate"] = text_cells(relations[relation] for _, _, relation in edges)
    sheet.label = "predicate"
    parsed = Parsed("RDF", sheet, _vertices(text, edges, types), True)
    if others:
        parsed.notes.append(f"Left out {counted(others, 'statement')} of a literal or a statement.")
    if len(set(types)) > len(dict(types)):
        parsed.notes.append("A resource with several types has the commonest as its label.")
    return parsed


def _statements(rdf: Any, text: Text) -> Iterator[Any]:
    data, formats = text.data.lstrip(), rdf.RdfFormat
    if re.match(rb"<[?!]|<\w+(:\w+)?\s+xml", data):
        kind, data = formats.RDF_XML, re.sub(rb"\A\s*<\?xml.*?\?>", b"", text.data)
        if entity := re.search(
            rb"""<!ENTITY\s+\S+\s+(?!"[^"&]{0,999}"|'[^'&]{0,999}')""", text.data
        ):
            cause = "only entities that are short, plain text are expanded"
            raise at_line(text.origin, text.part(entity.start()).line, cause)
    elif re.match(rb'(\[\s*)?\{\s*"', data):
        check_nesting(text, rb"[\[{]", rb"[\]}]")
        kind, data = formats.JSON_LD, text.data
    else:
        if b"<<" in data:
            check_nesting(text, rb"<<", rb">>")
        is_quads = (
            re.search(rb"(?m)^(\s*(<[^<>\s]*>|_:\S+)){4}\s*\.", data[: 2**20])
            or ".nq" in text.origin
        )
        kind, data = formats.N_QUADS if is_quads else formats.TRIG, text.data
    try:
        yield from rdf.parse(data, kind, base_iri=_BASE, lenient=True)
    except (SyntaxError, ValueError, OSError) as error:
        syntax = kind.name.replace("TriG", "Turtle")
        cause = f"this is not valid {syntax}: {getattr(error, 'msg', error)}"
        line = getattr(error, "lineno", None)
        raise (
            at_line(text.origin, line, cause) if line else FlexisError(f"{text.origin}: {cause}")
        ) from None
    if kind == formats.RDF_XML and not re.search(rb"</[\w:.-]+>\s*(<!--.*-->\s*)*\Z", data[-4096:]):
        raise at_line(text.origin, text.data.count(b"\n") + 1, "the file ends inside an element")


def _short(names: Iterable[str]) -> dict[str, str]:
    """Each name without its namespace, unless another would then be the same."""
    local = {name: re.split(r"[#/:]", name)[-1] or name for name in set(names)}
    counts = Counter(local.values())
    return {name: short if counts[short] == 1 else name for name, short in local.items()}


def _vertices(text: Text, edges: list[tuple[str, str, str]], types: list[tuple[str, str]]) -> Sheet:
    counts = Counter(kind for _, kind in set(types))
    order = sorted(counts, key=lambda kind: (bool(re.fullmatch(_VAGUE, kind)), -counts[kind], kind))
    rank, short = {kind: at for at, kind in enumerate(order)}, _short(counts)
    labels = dict.fromkeys((end for edge in edges for end in edge[:2]), "")
    labels |= {vertex: short[kind] for vertex, kind in sorted(types, key=lambda t: -rank[t[1]])}
    return Sheet(
        text.origin, [text_cells(labels)], {"type": text_cells(labels.values())}, None, "type"
    )
