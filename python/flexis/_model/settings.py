"""What a run is asked to find: checked once, and the slider's threshold."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from .. import _core
from .errors import FlexisError, check_extra, one_of, option, whole_number
from .graph import NamedGraph
from .labels import Label, ranks, to_label
from .record import Record

if TYPE_CHECKING:
    from fractions import Fraction

METRICS = ("independent", "exact", "mni", "fractional", "graphs")
#: What `count` takes.
COUNTS = (*METRICS, "total")
#: The metrics whose support is a number of disjoint occurrences.
DISJOINT = ("independent", "exact", "graphs")
#: Counts are cut to this before they reach the core. No graph comes near it.
HUGE = 2**53
#: Starting more threads than this would take longer than most runs.
MAX_THREADS = 4096
#: The exact measure's level of effort that has no limit.
UTMOST = 255
#: The lowest fraction score of a pattern that occurs at all.
LEAST_SCORE = 1e-9


def threshold(support: int, slider: Fraction | int, size: int) -> int:
    """The paper's τ(n), in exact arithmetic."""
    above, below = slider.as_integer_ratio()
    return max(1, support * ((size - 1) * above + below) // (size * below))


def check_threads(threads: object) -> int | None:
    """The number of threads, or None for one a core."""
    return None if threads is None else whole_number("threads", threads, 1, MAX_THREADS)


def check_seed(seed: object) -> int:
    """A seed that the core can take."""
    return whole_number("seed", seed, 0, 2**64 - 1)


def check_null(null: object) -> str:
    """The name of a null model."""
    return one_of("null", null, ("degrees", "labels"))


def check_metric(metric: object, choices: tuple[str, ...] = METRICS) -> str:
    """`metric`, if it is one of `choices` and all that it needs is installed."""
    if metric == "total" and "total" not in choices:
        raise FlexisError(
            'a pattern can have a higher "total" than its parts, so no search by support can use '
            "it. For the totals of all patterns of one size, use flexis.census (flexis census); "
            "for that of one, flexis.count (flexis count)"
        )
    name = one_of("metric", metric, choices)
    if name == "exact":
        check_extra("highspy", "exact", 'metric="exact"')
    return name


def check_slider(slider: Any) -> Fraction:
    """The slider as the decimal that was typed."""
    from fractions import Fraction

    try:
        if 0 <= float(slider) <= 1 and len(str(slider)) < 400 and not isinstance(slider, bool):
            # A slider too small for a float is 0 for every support, and costly to write out.
            return Fraction(str(slider)) if float(slider) else Fraction(0)
    except (TypeError, ValueError, OverflowError):
        pass
    raise FlexisError(f"slider must be a number from 0 to 1, not {slider!r}")


class Search(NamedTuple):
    """The settings as the core reads them."""

    metric: str
    early_stop: bool
    min_size: int
    max_size: int
    max_repeats: int
    least_support: float
    top: int | None
    beam: int | None
    banned_labels: set[int]
    banned_edge_labels: set[int]
    domain_budget: int
    #: Under `exact`: the level of effort for a candidate, and what earlier passes found.
    effort: int = UTMOST
    verdicts: bytes = b""
    #: Under `graphs`: whether the graphs of each pattern are kept to the end.
    keeps_graphs: bool = False


class Settings(Record):
    """All that decides which patterns a complete run reports."""

    metric: str = "independent"
    support: float | None = None
    top: int | None = None
    slider: Fraction | int | None = None
    min_size: int = 2
    max_size: int | None = None
    early_stop: bool = False
    include_labels: list[Label] | None = None
    exclude_labels: list[Label] | None = None
    include_edge_labels: list[Label] | None = None
    exclude_edge_labels: list[Label] | None = None
    max_label_repeats: int | None = None

    @staticmethod
    def checked(graph: NamedGraph, **given: Any) -> Settings:
        """The settings for the arguments of `mine`."""
        metric, support, top = check_metric(given["metric"]), given["support"], given["top"]
        if (support is None) == (top is None):
            raise FlexisError("give either a support or top, the number of patterns wanted")
        if given["slider"] is not None:
            if metric != "independent":
                raise FlexisError(f'the slider goes with metric "independent", not "{metric}"')
            if top is not None:
                raise FlexisError("the slider scales a support, so it does not go with top")
            given["slider"] = check_slider(given["slider"])
        elif metric == "independent" and top is None:
            given["slider"] = 1
        if metric == "graphs":
            graph.need_collection(option("metric", metric))
        if isinstance(support, numbers.Real) and 0 < support < 1:  # type: ignore[operator]
            given["support"] = _share_of_graphs(support, metric, graph)
        elif (
            metric == "fractional" and isinstance(support, numbers.Real) and 1 < support < HUGE  # type: ignore[operator]
        ):
            given["support"] = (
                float(support) if support % 1 else whole_number("support", support, 1)
            )
        elif support is not None:
            given["support"] = whole_number("support", support, 1)
        given["min_size"] = whole_number("min_size", given["min_size"], 2, _core.MAX_SIZE)
        for name, least, most in (
            ("top", 1, None),
            ("max_size", given["min_size"], _core.MAX_SIZE),
            ("max_label_repeats", 1, None),
        ):
            if given[name] is not None:
                given[name] = whole_number(name, given[name], least, most)
        for name in ("include_labels", "exclude_labels"):
            given[name] = _known_labels(name, given[name], graph, edges=False)
        for name in ("include_edge_labels", "exclude_edge_labels"):
            given[name] = _known_labels(name, given[name], graph, edges=True)
        # Ranking needs whole counts.
        given["early_stop"] = bool(given["early_stop"]) and top is None
        return Settings(**given)

    def threshold(self, size: int) -> float:
        """The support that a pattern of `size` vertices needs. With top, it only starts here."""
        if self.support is None:
            return LEAST_SCORE if self.metric == "fractional" else 1
        if self.slider is None:
            return self.support
        return threshold(int(self.support), self.slider, size)

    def as_dict(self) -> dict[str, Any]:
        """The settings in force, as JSON can hold them."""
        plain = vars(self) | {"slider": None if self.slider is None else float(self.slider)}
        return {name: value for name, value in plain.items() if value is not None}

    def search(self, graph: NamedGraph, domain_budget: int, beam: int | None = None) -> Search:
        """The settings for the core."""
        return Search(
            metric=self.metric,
            early_stop=self.early_stop,
            min_size=self.min_size,
            max_size=self.max_size or _core.MAX_SIZE,
            max_repeats=min(self.max_label_repeats or HUGE, HUGE),
            least_support=min(self.threshold(2), HUGE),
            top=self.top and min(self.top, HUGE),
            beam=beam and min(beam, HUGE),
            banned_labels=_banned(graph.vertex_labels, self.include_labels, self.exclude_labels),
            banned_edge_labels=_banned(
                graph.edge_labels, self.include_edge_labels, self.exclude_edge_labels
            ),
            domain_budget=domain_budget,
        )


def _share_of_graphs(share: Any, metric: str, graph: NamedGraph) -> int:
    """The fewest graphs that are this share of all, computed from the decimal that was typed."""
    if metric != "graphs":
        raise FlexisError(
            f"support must be a whole number of 1 or more, not {share!r}; "
            f"a share of a collection's graphs goes with {option('metric', 'graphs')}"
        )
    return max(1, math.ceil(check_slider(share) * len(graph.graph_ids)))


def as_in_graph(label: Label, known: Mapping[Label, int]) -> Label:
    """`label`, or its twin if the graph has that instead: 7 for "7", or "7" for 7."""
    if label in known or label is None or label is ...:
        return label
    return next((other for other in known if other is not None and str(other) == str(label)), label)


def _known_labels(name: str, given: Any, graph: NamedGraph, edges: bool) -> list[Label] | None:
    if given is None:
        return None
    known = graph.edge_label_numbers if edges else graph.vertex_label_numbers
    values = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    values = list(values)
    if any(value is ... or (value == "*" and value not in known) for value in values):
        raise FlexisError(
            f"{name} takes no wildcard: name the labels, or leave the option out to allow all"
        )
    labels = list(ranks(as_in_graph(to_label(value), known) for value in values))
    if strays := [label for label in labels if label not in known]:
        some = ", ".join(repr(label) for label, _ in zip(known, range(8), strict=False))
        kind = "edge" if edges else "vertex"
        raise FlexisError(f"{name}: no {kind} has the label {strays[0]!r}; the graph has {some}")
    return labels


def _banned(
    labels: Sequence[Label], include: list[Label] | None, exclude: list[Label] | None
) -> set[int]:
    if include is None and exclude is None:
        return set()
    allowed = set(labels if include is None else include) - set(exclude or ())
    return {number for number, label in enumerate(labels) if label not in allowed}
