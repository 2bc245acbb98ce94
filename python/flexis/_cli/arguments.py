"""The commands' arguments."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import Any

from .._core import VERSION
from .._model.settings import COUNTS, METRICS
from .._read.graphs import FORMATS
from .._write.formats import FORMATS as OUTPUTS

_EXAMPLES = """\
examples:
  flexis demo                             see it work on a made-up graph
  flexis info edges.csv                   what was read, and which supports to try
  flexis motifs edges.csv -o report.html  the few patterns that are not there by chance
  flexis mine edges.csv                   a first answer, with no threshold to pick
  flexis mine edges.csv --vertices nodes.csv --support 50 -o report.html
  flexis census edges.csv --size 3        how often each shape occurs
  flexis contrast drugs.csv --classes y   what tells the classes of molecules apart
  flexis find edges.csv "(a)-[pays]->(b)-[pays]->(a)"

`flexis COMMAND --help` lists a command's options.
exit status: 0 complete, 2 bad input or usage, 3 partial result, 130 interrupted"""
_INDUCED = "allow no further edge between an occurrence's vertices"


def number(text: str) -> float:
    """An integer where the text is one."""
    return int(text) if text.lstrip("+-").isdigit() else float(text)


def pin(text: str) -> tuple[str, str]:
    """A place in a pattern, and an id."""
    name, vertex = text.split("=", 1)
    return name, vertex


def cuts(text: str) -> list[float]:
    """Numbers between commas."""
    return list(map(number, text.split(",")))


def parser(words: Sequence[str] | None = None) -> argparse.ArgumentParser:
    """The parser of all commands. To start sooner, only those among `words` get arguments."""
    top = argparse.ArgumentParser(
        prog="flexis",
        description="Find the patterns of one large labelled graph or of many small ones:\n"
        "those that stand out, those that are frequent, and those that tell classes apart.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"flexis {VERSION}")
    commands = top.add_subparsers(dest="command", title="commands", metavar="COMMAND")
    for name, (summary, add_arguments) in _COMMANDS.items():
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if words is None or name in words:
            add_arguments(sub)
    return top


def _mine(sub: argparse.ArgumentParser) -> None:
    _reading(sub)
    what = sub.add_argument_group("what to find")
    what.add_argument(
        "-s", "--support", type=number, metavar="N", help="how often a pattern must occur"
    )
    what.add_argument("--top", type=int, metavar="K", help="the K best-supported patterns instead")
    what.add_argument(
        "--slider",
        metavar="X",
        help="from 0, no false negatives, to 1, no false positives (default)",
    )
    _metric(what, METRICS)
    _search(what)
    what.add_argument("--early-stop", action="store_true", help="stop counting at the threshold")
    _output(sub)
    running = _running(sub)
    running.add_argument(
        "--checkpoint", metavar="FILE", help="save the run here as it goes, and resume it from here"
    )
    running.add_argument("--scheduler", metavar="ADDRESS", help="mine on this Dask cluster")
    running.add_argument(
        "--dedup",
        choices=("canonical", "rustworkx"),
        default="canonical",
        help="what removes duplicate candidates",
    )


def _motifs(sub: argparse.ArgumentParser) -> None:
    _reading(sub)
    what = sub.add_argument_group("what to find")
    what.add_argument("--top", type=int, metavar="K", help="the most motifs (default: 20)")
    what.add_argument(
        "--max-size", type=int, metavar="K", help="the most vertices in a motif (default: 6)"
    )
    what.add_argument(
        "-s",
        "--support",
        type=int,
        metavar="N",
        help="the fewest disjoint occurrences (default: 5)",
    )
    what.add_argument(
        "--patterns",
        nargs="+",
        action="extend",
        metavar="PATTERN",
        help="judge these in place of a search: patterns as text, or saved results",
    )
    _chance(what, "by default 8 to 200")
    _output(sub, fewer=False)
    _running(sub).add_argument(
        "--scheduler", metavar="ADDRESS", help="shuffle on this Dask cluster"
    )


def _contrast(sub: argparse.ArgumentParser) -> None:
    _reading(sub)
    what = sub.add_argument_group("what to find")
    what.add_argument("--top", type=int, metavar="K", help="the most patterns (default: 20)")
    what.add_argument(
        "--max-size", type=int, metavar="K", help="the most vertices in a pattern (default: 8)"
    )
    _output(sub, fewer=False)
    _running(sub, counts_patterns=False)


def _features(sub: argparse.ArgumentParser) -> None:
    _reading(sub)
    what = sub.add_argument_group("what to count")
    what.add_argument(
        "--patterns",
        nargs="+",
        action="extend",
        metavar="PATTERN",
        help="the columns: patterns as text, or saved results",
    )
    what.add_argument(
        "-k",
        "--size",
        type=int,
        metavar="K",
        help="in their place, all of up to K vertices, induced",
    )
    what.add_argument("--per", choices=("vertex", "graph"), help="what a row is (default: vertex)")
    what.add_argument("--induced", action=argparse.BooleanOptionalAction, help=_INDUCED)
    sub.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="write .csv or .tsv, in place of printing CSV",
    )
    _running(sub, counts_patterns=False)


def _question(sub: argparse.ArgumentParser) -> None:
    _reading(sub)
    sub.add_argument("pattern", metavar="PATTERN", help="such as '(a:Account)-[pays]->(b:*)'")
    sub.add_argument("--induced", action="store_true", help=_INDUCED)
    sub.add_argument(
        "--at",
        type=pin,
        action="append",
        metavar="NAME=ID",
        help="only with this vertex in that place; may be repeated",
    )
    sub.add_argument("--time-limit", type=float, metavar="SECONDS", help="then give up")


def _count(sub: argparse.ArgumentParser) -> None:
    _question(sub)
    _metric(sub, COUNTS)


def _find(sub: argparse.ArgumentParser) -> None:
    _question(sub)
    sub.add_argument(
        "--all", action="store_true", help="every matching subgraph, not a disjoint set"
    )
    sub.add_argument("--limit", type=int, metavar="N", help="stop after N occurrences")


def _census(sub: argparse.ArgumentParser) -> None:
    _reading(sub)
    what = sub.add_argument_group("what to count")
    what.add_argument(
        "-k", "--size", type=int, default=3, metavar="K", help="vertices in a pattern (default: 3)"
    )
    what.add_argument(
        "--induced", action=argparse.BooleanOptionalAction, help=f"{_INDUCED} (the default)"
    )
    _chance(what, "by default none")
    _output(sub, fewer=False)
    _running(sub)


def _sweep(sub: argparse.ArgumentParser) -> None:
    _reading(sub)
    what = sub.add_argument_group("what to find")
    what.add_argument(
        "-s",
        "--support",
        type=number,
        metavar="N",
        required=True,
        help="how often a pattern must occur",
    )
    what.add_argument(
        "--sliders", metavar="X,Y,...", help="the values to try; by default 1 to 0 in steps of 0.2"
    )
    _search(what)
    sub.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="write a .svg plot or a .csv table",
    )
    _running(sub)


def _demo(sub: argparse.ArgumentParser) -> None:

    sub.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="also write the result, such as report.html",
    )


def _reading(sub: argparse.ArgumentParser) -> None:
    sub.add_argument(
        "file",
        metavar="FILE",
        help="edge list, CSV, Excel, JSON, RDF, .lg, GraphML, Parquet and more",
    )
    group = sub.add_argument_group("reading")
    group.add_argument(
        "--vertices",
        metavar="FILE",
        action="append",
        help="a table of vertex ids and labels; may be repeated",
    )
    group.add_argument(
        "--edges",
        metavar="FILE",
        action="append",
        default=[],
        help="a further file of edges; may be repeated",
    )
    way = group.add_mutually_exclusive_group()
    way.add_argument(
        "--directed",
        action="store_true",
        default=None,
        help="edges have a direction (assumed if the file does not say)",
    )
    way.add_argument(
        "--undirected", dest="directed", action="store_false", default=None, help="edges have none"
    )
    for kind in ("vertex", "edge"):
        label = group.add_mutually_exclusive_group()
        label.add_argument(
            f"--{kind}-label",
            metavar="COLUMN",
            help=f"the name or number of the column of {kind} labels",
        )
        label.add_argument(
            f"--no-{kind}-label",
            dest=f"{kind}_label",
            action="store_false",
            default=None,
            help=f"ignore {kind} labels",
        )
        group.add_argument(
            f"--{kind}-bins",
            type=cuts,
            metavar="X,Y,...",
            help=f"turn numeric {kind} labels into ranges, cut at these",
        )
    group.add_argument("--source", metavar="COLUMN", help="the column of each edge's first vertex")
    group.add_argument("--target", metavar="COLUMN", help="the column of each edge's second vertex")
    for end in ("source", "target"):
        group.add_argument(
            f"--{end}-type", metavar="COLUMN", help=f"the column of the {end}'s label"
        )
    group.add_argument(
        "--no-source-type",
        dest="source_type",
        action="store_false",
        default=None,
        help="take no columns as the ends' labels",
    )
    group.add_argument(
        "--id-spaces",
        action=argparse.BooleanOptionalAction,
        help="whether an id is another vertex at each end, or under each type",
    )
    group.add_argument("--vertex-id", metavar="COLUMN", help="the vertex table's column of ids")
    group.add_argument("--sheet", metavar="NAME", help="the workbook's sheet of edges")
    group.add_argument(
        "--graph-id", metavar="COLUMN", help="the column that says which graph a row is in"
    )
    group.add_argument(
        "--classes", metavar="COLUMN|FILE", help="the class of each graph of a collection"
    )
    group.add_argument(
        "--format", choices=FORMATS, metavar="NAME", help=f"what the file is: {', '.join(FORMATS)}"
    )
    group.add_argument("--delimiter", metavar="CHAR", help="what separates fields")
    group.add_argument(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether the first row names the columns",
    )
    group.add_argument("--encoding", metavar="NAME", help="the text encoding, such as cp1251")


def _chance(group: Any, default: str) -> None:
    group.add_argument(
        "--null",
        choices=("degrees", "labels"),
        help="what chance is: links swap ends (the default), or vertex labels are permuted",
    )
    group.add_argument(
        "--randoms", type=int, metavar="N", help=f"how many shuffles stand for chance; {default}"
    )
    group.add_argument("--seed", type=int, metavar="N", help="which shuffles (default: 0)")


def _metric(group: Any, choices: tuple[str, ...]) -> None:
    group.add_argument(
        "--metric",
        # `mine` refuses "total" itself, and says what to use.
        choices=COUNTS,
        metavar="{" + ",".join(choices) + "}",
        default="independent",
        help="how support is counted (default: independent)",
    )


def _search(group: Any) -> None:
    group.add_argument("--min-size", type=int, metavar="K", help="the fewest vertices in a pattern")
    group.add_argument("--max-size", type=int, metavar="K", help="the most vertices in a pattern")
    for verb, says in (("include", "allow only"), ("exclude", "leave out")):
        for infix, kind in (("", "vertex"), ("edge-", "edge")):
            group.add_argument(
                f"--{verb}-{infix}labels",
                nargs="+",
                action="extend",
                metavar="LABEL",
                help=f"{says} these {kind} labels",
            )
    group.add_argument(
        "--max-label-repeats",
        type=int,
        metavar="K",
        help="the most vertices of one label in a pattern",
    )


def _output(sub: argparse.ArgumentParser, fewer: bool = True) -> None:
    group = sub.add_argument_group("output")
    group.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help=f"write the result as .{', .'.join(OUTPUTS)}; may be repeated",
    )
    group.add_argument(
        "--occurrences", metavar="FILE", help="write where each pattern occurs, as .csv or .tsv"
    )
    group.add_argument(
        "--print",
        choices=OUTPUTS,
        metavar="FORMAT",
        help="print all of the result in one of those formats",
    )
    if not fewer:
        sub.set_defaults(maximal=False, closed=False)
        return
    choice = group.add_mutually_exclusive_group()
    choice.add_argument("--maximal", action="store_true", help="keep only patterns inside no other")
    choice.add_argument(
        "--closed",
        action="store_true",
        help="keep only patterns inside no other with as much support",
    )


def _running(sub: argparse.ArgumentParser, counts_patterns: bool = True) -> Any:
    group = sub.add_argument_group("running")
    group.add_argument("--threads", type=int, metavar="N", help="by default, one for each core")
    group.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="then stop with a partial result"
    )
    group.add_argument(
        "--memory-limit",
        metavar="SIZE",
        help="the same for memory, such as 2GB; by default, what is available",
    )
    if counts_patterns:
        group.add_argument(
            "--max-patterns", type=int, metavar="N", help="the same for the number of patterns"
        )
    group.add_argument(
        "--progress", action=argparse.BooleanOptionalAction, help="by default, shown on a terminal"
    )
    return group


#: What each command does, and the function that adds its arguments.
_COMMANDS = {
    "mine": ("find the frequent patterns of a graph", _mine),
    "motifs": ("find the patterns that are not there by chance", _motifs),
    "contrast": ("find the patterns that tell the classes of a collection apart", _contrast),
    "info": ("show what was read and assumed, and which supports to try", _reading),
    "count": ("give the support of one pattern", _count),
    "find": ("list the occurrences of one pattern", _find),
    "census": ("count every pattern of one size", _census),
    "features": ("give a table of counts, for a model", _features),
    "sweep": ("mine at several slider values, and compare patterns and time", _sweep),
    "demo": ("find the schemes planted in a made-up payment network", _demo),
}
