"""RDF, parsed by Oxigraph, which fetches nothing. `rdf:type` gives the vertex labels."""

from __future__ import annotations

import io
import re
import sys
from collections import Counter, deque
from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from xml.parsers import expat

from ..._model.errors import FlexisError, at_line, import_extra
from ..._model.plain import counted
from ..options import Options
from ..tables import Parsed, Table, text_cells
from ..text import Text, check_nesting
from .markup import ill_formed

_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
#: Types that say nothing, and that any other comes before.
_VAGUE = r".*#(NamedIndividual|Thing|Resource)"
#: What a relative name is resolved against. It is taken off again.
_BASE = "flexis://file/"


Edge = tuple[str, str, str]
Typing = tuple[str, str]


def read_rdf(text: Text, options: Options) -> Parsed:
    """Each statement between two resources is an edge. Literals are left out."""
    rdf = import_extra("pyoxigraph", "rdf", "reading RDF")
    data, kinds = _syntaxes(rdf.RdfFormat, text)
    faults = []
    for kind in kinds:
        try:
            edges, types, others = _gather(rdf, data, kind, options.vertex_label is not False)
            break
        except (SyntaxError, ValueError, OSError) as error:
            line = getattr(error, "lineno", None) or _line_of_fault(rdf, data, kind)
            syntax = kind.name.replace("TriG", "Turtle")
            faults.append((line, f"this is not valid {syntax}: {getattr(error, 'msg', error)}"))
    else:
        raise at_line(text.origin, *max(faults))
    if not edges:
        raise FlexisError(f"{text.origin} has no statement that joins two resources")
    relations = _short(relation for _, _, relation in edges)
    table = Table(text.origin, [text_cells(edge[at] for edge in edges) for at in (0, 1)])
    table.columns["predicate"] = text_cells(relations[relation] for _, _, relation in edges)
    table.label = "predicate"
    parsed = Parsed("RDF", table, _vertices(text, edges, types), True)
    if others:
        parsed.notes.append(f"Left out {counted(others, 'statement')} of a literal or a statement.")
    if len(set(types)) > len(dict(types)):
        parsed.notes.append("A resource with several types has the commonest as its label.")
    return parsed


def _syntaxes(formats: Any, text: Text) -> tuple[bytes, list[Any]]:
    """The bytes to parse, and the syntaxes that they may be in."""
    data = text.data.lstrip()
    if re.match(rb"<[?!]|<[\w:.-]+\s+[\w:.-]+\s*=", data):
        # The text is UTF-8 by now, whatever it says.
        data = re.sub(rb"\A(\s*)<\?xml.*?\?>", rb"\1", text.data)
        _check_xml(Text(text.origin, data))
        # Oxigraph knows entities in double quotes only.
        data = re.sub(rb"""(<!ENTITY\s+\S+\s+)'([^'"]*)'""", rb'\1"\2"', data)
        return data, [formats.RDF_XML]
    if re.match(rb'(\[\s*)?\{\s*"', data):
        check_nesting(text, rb"[\[{]", rb"[\]}]")
        return text.data, [formats.JSON_LD]
    if b"<<" in data:
        check_nesting(text, rb"<<", rb">>")
    # TriG has Turtle and N-Triples in it, but no quads.
    return text.data, [formats.TRIG, formats.N_QUADS]


def _check_xml(text: Text) -> None:
    """Oxigraph expands any entity, and takes a document that is cut short for a whole one."""
    if entity := re.search(
        rb"""<!ENTITY\s+\S+\s+(?!\s|"[^"&]{0,999}"|'[^'&]{0,999}')""", text.data
    ):
        cause = "only entities that are short, plain text are expanded"
        raise at_line(text.origin, text.part(entity.start()).line, cause)
    try:
        expat.ParserCreate("utf-8", " ").Parse(text.data, True)
    except expat.ExpatError as error:
        raise ill_formed(text, error) from None


def _gather(
    rdf: Any, data: bytes, kind: Any, with_types: bool
) -> tuple[list[Edge], list[Typing], int]:
    """The edges, the types, and the number of other statements."""
    # An anonymous node gets a random name from the parser, which is not among those in the text.
    written = {found.decode() for found in re.findall(rb"(?:_:|nodeID=.)([0-9a-f]{24,32})\b", data)}
    blanks: dict[str, str] = {}

    def name(term: Any) -> str:
        value: str = term.value
        if not isinstance(term, rdf.BlankNode):
            return sys.intern(value.removeprefix(_BASE))
        is_random = value not in written and re.fullmatch("[0-9a-f]{24,32}", value)
        return blanks.setdefault(value, f"_:{f'[{len(blanks)}]' if is_random else value}")

    edges, types, others = list[Edge](), list[Typing](), 0
    resources = (rdf.NamedNode, rdf.BlankNode)
    for quad in rdf.parse(data, kind, base_iri=_BASE, lenient=True):
        source, relation, target = quad.subject, quad.predicate, quad.object
        if not (isinstance(source, resources) and isinstance(target, resources)):
            others += 1
        elif with_types and relation.value == _TYPE:
            types.append((name(source), name(target)))
        else:
            edges.append((name(source), name(target), name(relation)))
    return edges, types, others


class _ByLine(io.BytesIO):
    """Gives a parser a line at a time, so that its place shows where it failed."""

    def read(self, size: int | None = -1) -> bytes:
        return self.readline(size)


def _line_of_fault(rdf: Any, data: bytes, kind: Any) -> int:
    stream = _ByLine(data)
    with suppress(SyntaxError, ValueError, OSError):
        deque(rdf.parse(stream, kind, base_iri=_BASE, lenient=True), maxlen=0)
    return data.count(b"\n", 0, max(stream.tell() - 1, 0)) + 1


def _short(names: Iterable[str]) -> dict[str, str]:
    """Each name without its namespace, unless another would then be the same."""
    local = {name: re.split(r"[#/:]", name)[-1] or name for name in set(names)}
    counts = Counter(local.values())
    return {name: short if counts[short] == 1 else name for name, short in local.items()}


def _vertices(text: Text, edges: list[Edge], types: list[Typing]) -> Table:
    counts = Counter(kind for _, kind in set(types))
    order = sorted(counts, key=lambda kind: (bool(re.fullmatch(_VAGUE, kind)), -counts[kind], kind))
    rank, short = {kind: at for at, kind in enumerate(order)}, _short(counts)
    labels = dict.fromkeys((end for edge in edges for end in edge[:2]), "")
    labels |= {vertex: short[kind] for vertex, kind in sorted(types, key=lambda t: -rank[t[1]])}
    return Table(
        text.origin, [text_cells(labels)], {"type": text_cells(labels.values())}, None, "type"
    )
