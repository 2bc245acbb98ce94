"""The commands. Results go to standard output, and all else to standard error."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from typing import Any

from .._api import query
from .._api.census import census as take_census
from .._api.contrast import contrast as find_contrast
from .._api.features import features as count_features
from .._api.graph import Graph
from .._api.mine import mine as mine_graph
from .._api.motifs import motifs as find_motifs
from .._api.pattern import Pattern
from .._api.read import read
from .._api.result import Result, load
from .._api.sweep import Sweep
from .._api.sweep import sweep as sweep_graph
from .._model import syntax
from .._model.errors import FlexisError
from .._model.plain import printable
from .._model.settings import check_metric
from .._model.syntax import vertex_name
from .._run.progress import waiting
from .._run.top import best_edges
from .._write import formats as outputs
from .._write.summary import occurrence_lines
from .output import INTERRUPTED, PARTIAL, check_outputs, deliver, say

#: The search that stands in when neither a support nor --top is given.
FIRST_LOOK = {"top": 20, "min_size": 3, "max_size": 4, "time_limit": 20}


def mine(given: Namespace) -> int:
    """`flexis mine`."""
    if given.closed and given.early_stop:
        raise FlexisError("--closed needs exact supports, so it does not go with --early-stop")
    check_metric(given.metric)
    check_outputs(given, outputs.FORMATS)
    graph = _read(given)
    options = _options(given, mine_graph)
    with _cluster(given, options):
        if given.support is None and given.top is None:
            return deliver(lambda: _first_look(graph, options), given)
        return deliver(lambda: mine_graph(graph, given.support, **options), given)


def motifs(given: Namespace) -> int:
    """`flexis motifs`."""
    check_outputs(given, outputs.FORMATS)
    graph, options = _read(given), _options(given, find_motifs)
    if given.patterns:
        options["patterns"] = _patterns(given, graph)
    with _cluster(given, options):
        return deliver(lambda: find_motifs(graph, **options), given)


def contrast(given: Namespace) -> int:
    """`flexis contrast`."""
    check_outputs(given, outputs.FORMATS)
    graph, options = _read(given), _options(given, find_contrast)
    return deliver(lambda: find_contrast(graph, **options), given)


def features(given: Namespace) -> int:
    """`flexis features`."""
    from .._write.tables import feature_lines

    check_outputs(given, outputs.TABLES)
    graph = _read(given)
    patterns = given.patterns and _patterns(given, graph)
    table = count_features(graph, patterns, **_options(given, count_features))
    for path in given.output:
        table.save(path)
        say(f"Wrote {printable(path)}")
    if not given.output:
        sys.stdout.writelines(feature_lines(table._header(), table.rows, table.values, "csv"))
    return 0


def _patterns(given: Namespace, graph: Graph) -> list[Pattern | str]:
    """Those of `--patterns`, each of which is a text form or a saved result."""
    return [
        pattern
        for text in given.patterns
        for pattern in ([text] if text.lstrip()[:1] == "(" else load(text, directed=graph.directed))
    ]


@contextmanager
def _cluster(given: Namespace, options: dict[str, Any]) -> Iterator[None]:
    """Adds the client of `--scheduler` to `options`, for as long as it is needed."""
    with ExitStack() as stack:
        if given.scheduler:
            from .._run.cluster import connect

            options["client"] = stack.enter_context(connect(given.scheduler, given.time_limit))
        yield


def census(given: Namespace) -> int:
    """`flexis census`."""
    check_outputs(given, outputs.FORMATS)
    graph, options = _read(given), _options(given, take_census)
    return deliver(lambda: take_census(graph, given.size, **options), given)


def _first_look(graph: Graph, options: dict[str, Any]) -> Result:
    if "slider" in options:
        raise FlexisError("--slider scales a support, so it needs --support")
    chosen: dict[str, Any] = FIRST_LOOK | options
    if "min_size" not in options:
        chosen["min_size"] = min(chosen["min_size"], max(chosen["max_size"], 2))
    if "max_size" not in options:
        chosen["max_size"] = max(chosen["max_size"], chosen["min_size"])
    while True:
        flags = " ".join(f"--{name.replace('_', '-')} {chosen[name]:g}" for name in FIRST_LOOK)
        say(f"No --support or --top was given, so flexis chose: {flags}\n")
        result = mine_graph(graph, **chosen)
        if len(result) or chosen["min_size"] == 2 or options.keys() & {"min_size", "checkpoint"}:
            return result
        chosen |= {"min_size": 2, "max_size": 2}


def info(given: Namespace) -> int:
    """`flexis info`."""
    graph = _open(given)
    print(graph, flush=True)
    if graph.num_graphs > 1:
        print(
            "To count the graphs that hold a pattern, try `flexis mine --metric graphs -s 0.2`.\n"
            "With --classes, `flexis contrast` finds the few patterns that tell those apart."
        )
        return 0
    edges = best_edges(graph._named, "independent", 100)
    if edges.patterns:
        best, last = (int(edges.patterns[at].support or 0) for at in (0, -1))
        # Among many kinds of edge, patterns of three vertices need a support below the hundredth.
        high, low = (
            max(1, best // 2),
            max(1, min(best // 5, last) if len(edges.patterns) == 100 else best // 10),
        )
        span = f"from {high:,} down to {low:,}" if high > low else low
        print(
            f"Supports worth trying: {span}. "
            f"The best edge has {'' if edges.complete else 'at least '}{best:,}.\n"
            "Patterns multiply as the support falls, so start high, and with --max-size 4.\n"
            "`flexis motifs` needs no support, and finds the few that are not there by chance."
        )
    return 0


def count(given: Namespace) -> int:
    """`flexis count`."""
    graph = _graph_for_pattern(given)
    print(query.count(graph, given.pattern, **_options(given, query.count)))
    if given.metric == "independent":
        say("That many occurrences are disjoint. --metric total counts all matching subgraphs.")
    return 0


def find(given: Namespace) -> int:
    """`flexis find`."""
    graph = _graph_for_pattern(given)
    found = query.find(graph, given.pattern, disjoint=not given.all, **_options(given, query.find))
    say(f"Found {len(found):,}. The columns are the vertices, in the order first named.")
    sys.stdout.writelines(line + "\n" for line in occurrence_lines(found))
    return 0


def sweep(given: Namespace) -> int:
    """`flexis sweep`."""
    check_outputs(given, outputs.SWEEP_FORMATS)
    options = _options(given, mine_graph)
    if given.sliders is not None:
        options["sliders"] = given.sliders.split(",")
    graph = _read(given)
    try:
        points = sweep_graph(graph, given.support, **options)
        status = 0 if all(point.complete for point in points) else PARTIAL
    except KeyboardInterrupt as interrupt:
        points, status = Sweep(getattr(interrupt, "result", ())), INTERRUPTED
    print(points)
    for path in given.output:
        points.save(path)
    return status


def demo(given: Namespace) -> int:
    """`flexis demo`."""
    from .demo import SCHEMES, payment_network

    for path in given.output:
        outputs.destination_format(path, outputs.FORMATS)
    graph = payment_network()
    print(
        f"A made-up payment network, with {len(SCHEMES)} schemes planted in it.\n\n{graph}\n",
        flush=True,
    )
    result = find_motifs(graph)
    print(f"{result}\n\nWhere to look first:")
    names = {Pattern.parse(text): name for name, (text, _) in SCHEMES.items()}
    for at, pattern in enumerate(result):
        print(f"\n#{at}, {names.get(pattern, 'not planted')}: {pattern}")
        for occurrence in pattern.occurrences(limit=2):
            print("   ", "  ".join(f"{vertex_name(at)}={v}" for at, v in enumerate(occurrence)))
    for path in given.output:
        result.save(path)
    print("\nOn your own graph:\n  flexis motifs EDGES.csv --vertices VERTICES.csv -o report.html")
    return 0


def _options(given: Namespace, function: Callable[..., Any]) -> dict[str, Any]:
    """The arguments that were given and that `function` takes as keywords."""
    keywords = function.__kwdefaults__ or {}
    return {
        name: value for name, value in vars(given).items() if name in keywords and value is not None
    }


def _open(given: Namespace) -> Graph:
    with (
        waiting(f"reading {given.file}")
        if getattr(given, "progress", None) is not False
        else nullcontext()
    ):
        return read([given.file, *given.edges], **_options(given, read))


def _read(given: Namespace) -> Graph:
    graph = _open(given)
    say(f"{graph}\n")
    return graph


def _graph_for_pattern(given: Namespace) -> Graph:
    """The graph, with a warning for each label of the pattern that it lacks."""
    syntax.parse(given.pattern)  # A slip in the pattern shows before a large file is read.
    given.at = given.at and dict(given.at)
    graph = _read(given)
    shape = query.as_shape(graph, given.pattern)
    for kind, used, known in (
        ("vertex", shape.labels, graph._named.vertex_label_numbers),
        ("edge", [label for _, _, label in shape.edges], graph._named.edge_label_numbers),
    ):
        for label in dict.fromkeys(x for x in used if x not in known and x not in (None, ...)):
            say(f"flexis: warning: no {kind} of the graph has the label {label!r}")
    return graph
