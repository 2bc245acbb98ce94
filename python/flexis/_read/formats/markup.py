"""GraphML and GEXF, streamed through expat so that faults have a line.

A document that declares entities is refused, so none is ever expanded or fetched.
"""

from __future__ import annotations

from xml.parsers import expat

from ... import _core
from ..._model.errors import FlexisError, at_line
from ..collection import own_ids
from ..options import Options
from ..tables import HYPEREDGE, Parsed, Rows, Split, settle_direction
from ..text import Text

Attributes = dict[str, str]


def ill_formed(text: Text, error: expat.ExpatError, lines_before: int = 0) -> FlexisError:
    """The error for what expat has refused."""
    cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
    return at_line(text.origin, lines_before + error.lineno, cause)


class _Document:
    """What both formats share: nodes and edges, with attributes that are declared beforehand."""

    name = ""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.rows = {"node": Rows(), "edge": Rows()}
        self.one_way: list[bool] = []
        self.directed: bool | None = None
        #: The ids of the graphs that have opened at the top level, and in which each row stands.
        self.graphs: list[str] = []
        self.graph_of: dict[str, list[int]] = {"node": [], "edge": []}
        #: For nodes and for edges: the name behind each attribute's id, and default values.
        self.names: dict[str, Attributes] = {"node": {}, "edge": {}}
        self.defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        self.declaring: list[tuple[str, str]] = []
        #: The nodes and edges that are open, as nodes may nest.
        self.open: list[tuple[str, Attributes]] = []
        self.characters: list[str] = []
        self.parser = expat.ParserCreate("utf-8")

    def read(self, options: Options) -> Parsed:
        parser = self.parser
        parser.buffer_text = True
        parser.StartElementHandler = lambda tag, given: self._start(tag.rpartition(":")[2], given)
        parser.EndElementHandler = lambda tag: self._end(tag.rpartition(":")[2])
        parser.CharacterDataHandler = self.characters.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        self.blank_lines = self.text.data.count(b"\n", 0, max(self.text.data.find(b"<"), 0))
        try:
            parser.Parse(self.text.data.lstrip(), True)
        except expat.ExpatError as error:
            raise ill_formed(self.text, error, self.blank_lines) from None
        origin = self.text.origin
        edges, nodes = self.rows["edge"].table(origin, 2), self.rows["node"].table(origin, 1)
        parsed = Parsed(self.name, edges, nodes, self.directed, allows_strays=True)
        parsed.split = self._split()
        if self.directed is not None or not all(self.one_way):
            settle_direction(parsed, self.one_way, options)
        return parsed

    def _split(self) -> Split | None:
        """Several graphs are a collection. If they reuse an id, each has its own vertices."""
        if len(self.graphs) < 2:
            return None
        nodes, graphs = self.rows["node"].ids, self.graph_of
        are_apart = len({*zip(graphs["node"], nodes, strict=True)}) > len({*nodes})
        edges, vertices = _core.Codes(graphs["edge"]), _core.Codes(graphs["node"])
        return Split(own_ids(self.graphs), edges, vertices, are_apart, range(len(self.graphs)))

    def _line(self) -> int:
        return self.parser.CurrentLineNumber + self.blank_lines

    def fault(self, cause: str) -> FlexisError:
        return at_line(self.text.origin, self._line(), cause)

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self.fault(f"the entity {name!r} is not expanded; write its text in its place")

    def _start(self, tag: str, given: Attributes) -> None:
        self.characters.clear()
        if tag not in self.rows:
            self.start(tag, given)
            return
        keys = ("id",) if tag == "node" else ("source", "target")
        for key in keys:
            if not given.get(key):
                raise self.fault(f"this {tag} has no {key}")
        attributes = self.defaults[tag] | self.own_attributes(given)
        self.rows[tag].add(tuple(given[key] for key in keys), attributes, self._line())
        self.graph_of[tag].append(max(len(self.graphs) - 1, 0))
        self.open.append((tag, attributes))
        if tag == "edge":
            stated = self.is_one_way(given)
            self.one_way.append(self.directed is not False if stated is None else stated)

    def _end(self, tag: str) -> None:
        if tag in self.rows:
            self.open.pop()
        elif tag == "default":
            for kind, name in self.declaring:
                self.defaults[kind][name] = self.content()
        else:
            self.end(tag)
        self.characters.clear()

    def content(self) -> str:
        return "".join(self.characters).strip()

    def declare(self, kinds: list[str], key: str, name: str) -> None:
        self.declaring = [(kind, name) for kind in kinds if kind in self.names]
        for kind, _ in self.declaring:
            self.names[kind][key] = name

    def assign(self, key: str, value: str) -> None:
        if self.open and value:
            kind, attributes = self.open[-1]
            attributes[self.names[kind].get(key, key)] = value

    def own_attributes(self, given: Attributes) -> Attributes:
        return {key: given[key] for key in ("label", "kind", "weight") if key in given}

    def start(self, tag: str, given: Attributes) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        """Takes the end of any other element."""

    def is_one_way(self, given: Attributes) -> bool | None:
        raise NotImplementedError


class _GraphML(_Document):
    name = "GraphML"
    key = ""
    #: How many elements are open from a `data` on. What that holds is no part of the graph.
    in_data = 0

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        #: The graphs and ports that are open, each with the number of nodes and edges around it.
        self.within: list[int] = []
        #: Whether edges are directed, in each graph that is open.
        self.arrows: list[bool | None] = [None]

    def start(self, tag: str, given: Attributes) -> None:
        if tag == "key":
            kind, key = given.get("for", "all"), given.get("id", "")
            self.declare(
                ["node", "edge"] if kind == "all" else [kind], key, given.get("attr.name", key)
            )
        elif tag == "graph":
            default = given.get("edgedefault")
            self.arrows.append(default.lower() != "undirected" if default else self.arrows[-1])
            self.graphs += [given.get("id", "")] * (not self.open)
            self.directed = self.directed if self.open else self.arrows[-1]
            self.within.append(len(self.open))
        elif tag == "port":
            self.within.append(len(self.open))
        elif tag == "data":
            self.key = given.get("key", "")
        elif tag == "hyperedge":
            raise self.fault(HYPEREDGE)

    def end(self, tag: str) -> None:
        if tag in ("graph", "port"):
            self.within.pop()
            del self.arrows[len(self.arrows) - (tag == "graph") :]
        elif self.within[-1:] == [len(self.open)]:
            pass  # This belongs to a graph or a port, not to the node around it.
        elif tag == "data":
            self.assign(self.key, self.content())
        elif tag in ("NodeLabel", "EdgeLabel") and self.open and self.content():
            self.open[-1][1].setdefault("label", self.content())

    def _start(self, tag: str, given: Attributes) -> None:
        if tag in ("LabelModel", "PreferredPlacementDescriptor"):
            self.end("NodeLabel")  # yEd puts these inside a label, after its text.
        if self.in_data:
            self.characters.clear()
        else:
            super()._start(tag, given)
        self.in_data += self.in_data > 0 or tag == "data"

    def _end(self, tag: str) -> None:
        self.in_data = max(self.in_data - 1, 0)
        super()._end("" if self.in_data and not tag.endswith("Label") else tag)

    def is_one_way(self, given: Attributes) -> bool | None:
        return (
            given["directed"].lower() in ("true", "1") if "directed" in given else self.arrows[-1]
        )


class _Gexf(_Document):
    name = "GEXF"
    kind = "node"

    def start(self, tag: str, given: Attributes) -> None:
        if tag == "graph":
            self.directed = given.get("defaultedgetype", "undirected").lower() == "directed"
        elif tag == "attributes":
            self.kind = given.get("class", "node")
        elif tag == "attribute":
            self.declare([self.kind], given.get("id", ""), given.get("title", given.get("id", "")))
        elif tag == "attvalue":
            self.assign(given.get("for", given.get("id", "")), given.get("value", ""))

    def is_one_way(self, given: Attributes) -> bool | None:
        return given["type"].lower() == "directed" if "type" in given else None


def read_graphml(text: Text, options: Options) -> Parsed:
    """Reads GraphML. Nested graphs are flattened."""
    return _GraphML(text).read(options)


def read_gexf(text: Text, options: Options) -> Parsed:
    """Reads GEXF. Times are ignored."""
    return _Gexf(text).read(options)
