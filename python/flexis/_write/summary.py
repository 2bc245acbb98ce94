"""A result as a table for people."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from .._model.columns import Columns, Figures
from .._model.errors import option
from .._model.plain import HEAD, counted, estimate, figure, printable, table, widths_of
from .._model.records import Findings
from .._model.shapes import VERDICT, Contrast, Shape

#: How many patterns a result shows when it prints.
ROWS = 24
#: And how many of those that a motif explains.
EXPLAINED = 2
#: Nobody reads more patterns than this.
READABLE = 100


def support_text(pattern: Shape | Figures) -> str:
    """A pattern's support, or what is known of it."""
    if pattern.support is None:
        return "-"
    if pattern.upper_bound is not None:
        return f"{figure(pattern.support)}..{pattern.upper_bound:,}"
    return ">=" * pattern.is_lower_bound + figure(pattern.support)


def chance_cells(pattern: Shape | Figures) -> tuple[str, ...]:
    """A pattern's expected support, sd, z and p."""
    chance = pattern.chance
    if chance is None:
        return ("-",) * 4
    return *map(estimate, chance[:3]), p_text(chance.p)


def p_text(p: float) -> str:
    """A p, to two figures."""
    return f"{p:.2g}" if p >= 1e-99 else "<1e-99"


def _contrast_cells(own: Contrast) -> tuple[str, ...]:
    """The class that a pattern speaks for, its share of that and of the others, and its p."""
    shares = []
    for is_favoured in (True, False):
        some = [row for row in own.counts if (row[0] == own.favoured) == is_favoured]
        shares.append(f"{sum(row[1] for row in some) / max(1, sum(row[2] for row in some)):.1%}")
    return printable(own.favoured), *shares, p_text(own.p)


def evidence_text(pattern: Shape) -> str:
    """The figures behind a motif's p."""
    if not (pattern.chance and (own := pattern.chance.evidence)):
        return ""
    by_chance = f"{estimate(own.expected)} ± {estimate(own.sd)} by chance"
    return f"{own.kind}: {own.observed:,} here, {by_chance}"


def _notes(pattern: Shape, most: int | None) -> Iterator[str]:
    """The lines under a motif: its evidence, and the first `most` patterns that it explains."""
    if evidence := evidence_text(pattern):
        yield evidence
    folded = pattern.chance.explains if pattern.chance else ()
    yield from (f"explains {printable(shape)}" for shape in folded[:most])
    if hidden := len(folded) - len(folded[:most]):
        yield f"and {hidden:,} more"


def legend(pattern: Shape) -> str:
    """A pattern's support, and what chance gives."""
    against = ", expected {} ± {}, z {}, p {}".format(*chance_cells(pattern))
    return f"support {support_text(pattern)}{against if pattern.chance else ''}"


def headline(result: Findings) -> str:
    """How many patterns there are, and what was asked for."""
    sizes = ", ".join(f"{count:,} of {size} vertices" for size, count in result.sizes().items())
    shown = ("metric", "induced", "support", "top", "slider", "max_size", "null", "randoms", "seed")
    asked = ", ".join(
        f"{name} {result.settings[name]}" for name in shown if name in result.settings
    )
    is_search = result.kind == "motifs" and "top" in result.settings
    found = counted(len(result.patterns), "motif" if is_search else "pattern")
    return found + f": {sizes}" * bool(sizes) + f" ({asked})" * bool(asked)


def remarks(result: Findings) -> list[str]:
    """What the reader must not miss: that the result is partial, or why it is empty."""
    said = [f"Incomplete. {result.reason}"] if result.reason else []
    said += [f"Undecided, with support {support_text(p)}: {p}" for p in result.undecided[:5]]
    said += [f"... and {len(result.undecided) - 5:,} more undecided."] * (len(result.undecided) > 5)
    if not result.patterns and result.complete and result.settings:
        said.append(
            "No pattern is left in this selection." if result.is_selection else _why_empty(result)
        )
    if _is_only_shapes(result):
        said.append(
            "No labels add to the surprise of these shapes. To ask which labels lie together, "
            f"with all edges kept, use {option('null', 'labels')}."
        )
    if result.kind == "mine" and result.levels and len(result.patterns) > READABLE:
        said.append(
            "Many frequent patterns are in any graph with these degrees. "
            "`flexis motifs` (flexis.motifs) finds the few that are not there by chance."
        )
    return said


def _is_only_shapes(result: Findings) -> bool:
    """Whether a search of a graph with vertex labels has given motifs that all lack them."""
    is_search = result.kind == "motifs" and "top" in result.settings and not result.is_selection
    return is_search and {label for p in result.patterns for label in p.labels} == {...}


def summary(result: Findings, rows: int | None = ROWS, more: str = "") -> Iterator[str]:
    """The lines of the headline, at most about `rows` patterns, and how they were found."""
    yield headline(result)
    yield from remarks(result)
    if result.patterns:
        yield ""
        places = best_of_each_size(result, rows)
        yield from _table(result, places, rows and EXPLAINED)
        if hidden := len(result.patterns) - sum(map(len, places)):
            best = "the best of each size" if result.kind == "mine" else "the first"
            yield f"... and {hidden:,} more; these are {best}{more and ': ' + more}."
    if result.levels and not result.is_selection:
        yield ""
        header = ("size", "threshold", "candidates", "searched", "frequent", "seconds")
        funnel = (
            (x.size, figure(x.threshold), x.candidates, x.searched, x.frequent, f"{x.seconds:.3f}")
            for x in result.levels
        )
        yield from table(header, funnel)
    if result.coverage:
        yield ""
        yield from result.coverage


def _table(result: Findings, places: Sequence[range], explained: int | None) -> Iterator[str]:
    """The lines of the patterns in `places`. The core writes those of a long table."""
    patterns, verdict = result.patterns, VERDICT * result.is_judged

    def cells(own: Shape | Figures) -> tuple[str, ...]:
        more = _contrast_cells(own.contrast) if isinstance(own, Shape) and own.contrast else ()
        return str(own.size), support_text(own), *(verdict and chance_cells(own)), *more

    classes = ("class", "of it", "of others", "p") * (result.kind == "contrast")
    header = ("#", "size", "support", *verdict, *classes, "pattern")
    is_long = places == [range(len(patterns))] and len(patterns) > READABLE
    if isinstance(patterns, Columns) and is_long and result.kind != "motifs":
        head = patterns[:HEAD]
        rows = [(str(len(head) - 1), *cells(own), "") for own, _ in head.counted()]
        first, *widths, _ = widths_of([header, *rows])
        writer = patterns.writer(
            lambda own: "  ".join(["", *map(str.rjust, cells(own), widths), ""])
        )
        yield next(table(header, rows, text=1))
        yield from (writer.lines(some, first, None)[:-1] for some in patterns.steps())
        return
    shown = list(chain.from_iterable(places))
    rows = [(str(at), *cells(patterns[at]), str(patterns[at])) for at in shown]
    lines = table(header, rows, text=1)
    yield next(lines)
    for at, line in zip(shown, lines, strict=True):
        yield line
        if result.kind == "motifs":
            yield from (f"{'':6}{note}" for note in _notes(patterns[at], explained))


def best_of_each_size(result: Findings, rows: int | None) -> Sequence[range]:
    """The places of the first patterns of each size, about `rows` in all."""
    is_ranked = result.is_judged or result.kind == "contrast"
    if rows is None or len(result.patterns) <= rows or is_ranked:
        return [range(len(result.patterns))[:rows]]
    counts, start, places = list(result.sizes().values()), 0, []
    fits = bisect_right(range(1, rows + 1), rows, key=lambda n: sum(min(n, c) for c in counts))
    for count in counts:
        places.append(range(start, start + min(count, max(fits, 1))))
        start += count
    return places


def _why_empty(result: Findings) -> str:
    settings, graph, best = result.settings, result.graph, result.best_edge
    if result.kind == "census":
        return f"No {settings.get('size')} vertices are connected: try a lower {option('size')}."
    if result.kind == "contrast":
        return "No pattern tells the classes apart better than chance would."
    if result.kind == "motifs":
        why = "No motif was found: chance explains all that the search covered."
        if settings.get("null") == "labels" and graph and len(graph.vertex_labels) < 2:
            why += " The graph has no vertex labels to permute."
        elif settings.get("null") != "labels" and graph and len(graph.vertex_labels) > 1:
            why += f" To ask which labels lie together, use {option('null', 'labels')}."
        return why
    if not result.levels:
        return "No pattern is frequent."
    reached = [level.size for level in result.levels if level.frequent]
    if reached:
        why = (
            f"No pattern of {settings.get('min_size')} vertices is frequent; the largest have "
            f"{max(reached)}. Lower the support or {option('min_size')}."
        )
    else:
        why = f"No edge reaches the threshold of {figure(result.levels[0].threshold)}."
    if graph is None or best is None:
        return why
    if best.patterns:
        highest = f"{'' if best.complete else 'at least '}{figure(best.patterns[0].support or 0)}"
        return f"{why} The highest support that any edge has is {highest}: {best.patterns[0]}"
    if not best.complete:
        return why
    return (
        "The limits on labels leave no edge."
        if graph.native.num_edges
        else "The graph has no edges."
    )


def occurrence_lines(found: Iterable[Sequence[object]]) -> Iterator[str]:
    """Occurrences, one a line."""
    return ("\t".join(map(printable, occurrence)) for occurrence in found)
