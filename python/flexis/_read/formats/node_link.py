"""JSON: lists of nodes and links, as NetworkX, D3, Cytoscape, graphology and Neo4j write them."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

from ..._model.errors import FlexisError, at_line
from ..._model.records import JSON_FORMAT
from ..memory.edges import cells_of
from ..memory.frames import edge_frame
from ..options import Options
from ..tables import HYPEREDGE, Parsed, Table, attribute_columns, settle_direction, values
from ..text import Text, check_nesting

Record = dict[str, Any]
#: The keys under which a record keeps its attributes.
_INNER = ("data", "attributes", "properties", "metadata")
_APOC = {
    "node": {"labels": ":LABEL"},
    "relationship": {"label": ":TYPE", "start": "source", "end": "target"},
}


def read_json(text: Text, options: Options) -> Parsed:
    """Reads one document, or one record a line."""
    top = _load(text)
    if isinstance(top, dict) and top.get("format") == JSON_FORMAT:
        raise FlexisError(f"{text.origin} is a saved result, not a graph: flexis.load opens it")
    stated = _direction(top)
    for key in ("graphs", "graph", "elements"):
        inner = top.get(key) if isinstance(top, dict) and "nodes" not in top else None
        if key == "graphs" and inner and isinstance(inner, list):
            if len(inner) > 1:
                raise FlexisError(f"{text.origin} has {len(inner):,} graphs; a file may hold one")
            inner = inner[0]
        if inner and isinstance(inner, dict | list):
            top, stated = inner, _direction(inner, stated)
    if isinstance(top, dict) and top.get("hyperedges"):
        raise FlexisError(f"{text.origin}: {HYPEREDGE}")
    nodes, edges = _lists(text, top)
    ways = [_direction(edge) for edge in edges]
    if not edges:
        raise FlexisError(f"{text.origin} is JSON, but has no list of edges or links")
    table = _table(edges)
    if has_ways := any(way is not None for way in ways):
        table = {key: table[key] for key in table if key not in ("directed", "undirected")}
    parsed = edge_frame(table, text.origin, "JSON", options)
    parsed.directed = parsed.directed if stated is None else stated
    if nodes:
        parsed.vertices = _vertices(text, nodes, parsed.edges, options)
        parsed.allows_strays = True
    if has_ways:
        settle_direction(parsed, [stated is not False if w is None else w for w in ways], options)
    return parsed


def _direction(entry: Any, otherwise: bool | None = None) -> bool | None:
    """Whether a graph or an edge says that it is directed."""
    if not isinstance(entry, dict):
        return otherwise
    if isinstance(entry.get("options"), dict):
        return {"directed": True, "undirected": False}.get(str(entry["options"].get("type")))
    if isinstance(stated := entry.get("directed"), bool):
        return stated
    return False if entry.get("undirected") is True else otherwise


def _load(text: Text) -> Any:
    check_nesting(text, rb"[\[{]", rb"[\]}]")
    # A hook in Python lets Ctrl-C through.
    decoder = json.JSONDecoder(object_hook=lambda record: record)
    source, documents, at = text.data.decode(), [], 0
    try:
        while (at := json.decoder.WHITESPACE.match(source, at).end()) < len(source):  # type: ignore[attr-defined]
            document, at = decoder.raw_decode(source, at)
            documents.append(document)
    except json.JSONDecodeError as error:
        raise at_line(
            text.origin,
            error.lineno,
            f"this is not valid JSON, at column {error.colno}: {error.msg}",
        ) from None
    except ValueError as error:
        raise FlexisError(f"{text.origin}: {error}") from None
    return documents[0] if len(documents) == 1 else documents


def _lists(text: Text, top: Any) -> tuple[list[Record], list[Record]]:
    """The records of the nodes and of the edges."""
    if not isinstance(top, dict):
        records = _records(text, top, "the file")
        is_mixed = any(map(_has_ends, records))
        nodes = [record for record in records if is_mixed and not _has_ends(record)]
        return nodes, [record for record in records if not is_mixed or _has_ends(record)]
    listed = top.get("nodes", top.get("vertices", []))
    if isinstance(listed, dict):
        listed = [
            {**(own if isinstance(own, dict) else {}), "id": key} for key, own in listed.items()
        ]
    nodes = _records(text, listed, "nodes")
    if isinstance(top.get("adjacency"), list):
        lists = zip(nodes, top["adjacency"], strict=False)
        return nodes, [
            {**link, "source": node.get("id"), "target": link.get("id")}
            for node, links in lists
            for link in _records(text, links, "adjacency")
        ]
    key = next((key for key in ("links", "edges", "relationships", "rels") if key in top), "edges")
    return nodes, _records(text, top.get(key, []), key)


def _has_ends(record: Record) -> bool:
    return ("source" in record and "target" in record) or ("start" in record and "end" in record)


def _records(text: Text, listed: Any, what: str) -> list[Record]:
    if not isinstance(listed, list):
        raise FlexisError(f"{text.origin}: {what} should be a list of objects")
    return list(map(_flat, listed))


def _flat(entry: Any) -> Record:
    if isinstance(entry, list):
        # A third value is a label or a weight, as in a table with no header.
        ends = dict(zip(("source", "target", "column 3"), entry, strict=False))
        has_attributes = isinstance(ends.get("column 3"), dict)
        return _flat({"data": ends.pop("column 3"), **ends} if has_attributes else ends)
    if not isinstance(entry, dict):
        return {"id": entry}
    own = {
        key: value
        for key, value in entry.items()
        if key not in ("position", "group") or "data" not in entry
    }
    if own.get("type") in ("node", "relationship"):
        # These are Neo4j's own keys, which no property may outdo.
        spelt = _APOC[own.pop("type")]
        own = {spelt.get(key, key): value for key, value in own.items()}
    for inner in [own.pop(key) for key in _INNER if isinstance(own.get(key), dict)]:
        own = inner | own
    for key in own.keys() & {"labels", "classes", ":LABEL"}:
        if isinstance(own[key], list):
            own[key] = ":".join(sorted(map(str, own[key])))
    return {key: _plain(value) for key, value in own.items() if key not in ("selected", "SUID")}


def _plain(value: Any) -> Any:
    """A value that can be an id. An end may be given as its whole node."""
    if isinstance(value, dict):
        return _plain(value.get("id"))
    return tuple(map(_plain, value)) if isinstance(value, list) else value


def _table(records: Iterable[Record]) -> dict[str, list[Any]]:
    columns = attribute_columns(list(records), list)
    return {name: cells for name, cells in columns.items() if isinstance(cells, list)}


def _vertices(text: Text, nodes: list[Record], edges: Table, options: Options) -> Table:
    table = _table(nodes)
    keys = list(table)
    at = options.column("vertex_id", keys, text.origin)
    key = keys[at] if at is not None else next((k for k in ("id", "key", "name") if k in table), "")
    ids = table.pop(key, None)
    # D3 gives an end as its node's place in the list.
    edges.ids = [column if isinstance(column, list) else column.values() for column in edges.ids]
    ends = {end for column in edges.ids if isinstance(column, list) for end in column}
    if (
        ids
        and not ends <= set(ids)
        and {*map(str, ends)} <= (spelt := {str(v): v for v in ids}).keys()
    ):
        edges.ids = [[spelt[str(end)] for end in values(column)] for column in edges.ids]
    elif not ends <= set(ids or ()) and ends <= set(range(len(nodes))):
        ids = ids if ids and len({*ids, None}) > len(ids) else list(range(len(nodes)))
        edges.ids = [
            [ids[end] for end in column] for column in edges.ids if isinstance(column, list)
        ]
    if ids is None:
        raise FlexisError(f"{text.origin}: the nodes have no id")
    return Table(text.origin, [cells_of(ids)], {**table})
