"""The reader of each format of text. It is imported when it is needed, as start-up counts."""

from __future__ import annotations

from collections.abc import Callable

from ..options import Options
from ..tables import Parsed
from ..text import Text


def reader(name: str) -> Callable[[Text, Options], Parsed]:
    """The reader of the format `name`."""
    match name:
        case "lg":
            from .lg import read_lg

            return read_lg
        case "edges" | "triples":
            from .delimited import read_edges

            return read_edges
        case "sif":
            from .sif import read_sif

            return read_sif
        case "graphml":
            from .markup import read_graphml

            return read_graphml
        case "gexf":
            from .markup import read_gexf

            return read_gexf
        case "gml":
            from .gml import read_gml

            return read_gml
        case "gdf":
            from .sections import read_gdf

            return read_gdf
        case "tgf":
            from .sections import read_tgf

            return read_tgf
        case "pajek":
            from .pajek import read_pajek

            return read_pajek
        case "mtx":
            from .matrix_market import read_matrix_market

            return read_matrix_market
        case "matrix":
            from .adjacency import read_matrix

            return read_matrix
        case "adjlist":
            from .adjacency import read_lists

            return read_lists
        case "metis":
            from .adjacency import read_metis

            return read_metis
        case "tu":
            from .tu import read_tu

            return read_tu
        case "ogb":
            from .ogb import read_ogb

            return read_ogb
        case "smiles":
            from .smiles import read_smiles

            return read_smiles
        case "json":
            from .node_link import read_json

            return read_json
        case "rdf":
            from .rdf import read_rdf

            return read_rdf
        case "dot":
            from .dot import read_dot

            return read_dot
    raise ValueError(name)
