"""Symmetric patterns of up to 64 vertices, through each call whose work could explode on them."""

import _thread
import random
import threading
import time
import traceback
from functools import partial
from itertools import accumulate, pairwise, product

import flexis
import pytest

METRICS = ("independent", "exact", "mni", "fractional")


def grid(width, height):
    size = width * height
    across = [(v, v + 1) for v in range(size) if (v + 1) % width]
    return across + [(v, v + width) for v in range(size - width)]


def hub_with_rings(*rings):
    spans = pairwise(accumulate(rings, initial=1))
    around = [edge for start, end in spans for edge in pairwise([*range(start, end), start])]
    return around + [(0, v) for v in range(1, sum(rings) + 1)]


def bipartite(left, right):
    return list(product(range(left), range(left, left + right)))


FAMILIES = {
    "star of 12": bipartite(1, 11),
    "star of 64": bipartite(1, 63),
    "grid 4 by 4": grid(4, 4),
    "grid 8 by 8": grid(8, 8),
    "hub with 3 rings": hub_with_rings(3, 4, 5),
    "hub with 13 rings": hub_with_rings(3, 3, 3, 4, 4, 4, 5, 5, 5, 6, 6, 7, 8),
    "hub with 21 triangles": hub_with_rings(*[3] * 21),
    "bipartite 2 by 62": bipartite(2, 62),
    "bipartite 32 by 32": bipartite(32, 32),
}


def respelt(edges, seed):
    size = max(map(max, edges)) + 1
    name = random.Random(seed).sample(range(size), size)
    return flexis.Pattern([None] * size, [(name[u], name[v]) for u, v in edges], directed=False)


@pytest.fixture(params=FAMILIES)
def edges(request):
    return FAMILIES[request.param]


def test_spellings_are_equal_and_a_part_lies_inside(edges, write):
    spellings = [respelt(edges, seed) for seed in range(3)]
    assert len(set(spellings)) == len(flexis.deduplicate(spellings)) == 1
    text = "# undirected\n" + "".join(
        "t\n"
        + "".join(f"v {v}\n" for v in range(p.size))
        + "".join(f"e {u} {v}\n" for u, v, _ in p.edges)
        for p in (respelt([(0, 1), (1, 2)], 0), spellings[0])
    )
    result = flexis.load(write("two.lg", text))
    assert list(result.maximal()) == spellings[:1]
    assert [len(overlap.common) for overlap in result.compare(spellings)] == [0, 1]


def test_each_search_answers_or_keeps_to_its_limit(edges):
    graph, pattern = flexis.Graph.from_edges(edges, directed=False), respelt(edges, 1)
    for answer, right in (
        (lambda: flexis.count(graph, pattern, time_limit=0.2), 1),
        (lambda: flexis.count(graph, pattern, metric="total", time_limit=0.2), 1),
        (lambda: flexis.count(graph, pattern, metric="exact", time_limit=0.2), 1),
        (lambda: len(flexis.find(graph, pattern, disjoint=False, time_limit=0.2)), 1),
    ):
        try:
            found = answer()
        except TimeoutError:
            continue
        assert found == right
    for result in (
        flexis.mine(graph, 1, time_limit=0.2),
        flexis.census(graph, pattern.size, time_limit=0.2),
        flexis.motifs(graph, time_limit=0.2),
    ):
        assert result.complete or "time limit" in result.reason


def test_each_call_ends_or_answers_ctrl_c(edges):
    """The margin is wide: a call that ignored the interrupt would run for hours."""
    graph, pattern = flexis.Graph.from_edges(edges, directed=False), respelt(edges, 2)
    # It lacks one edge, so a search for the pattern fails only at the very end.
    short = flexis.Graph.from_edges([*edges[1:], (edges[0][0], 99), (99, 98)], directed=False)
    calls = [
        *(partial(flexis.count, short, pattern, metric=metric) for metric in (*METRICS, "total")),
        *(partial(flexis.find, short, pattern, disjoint=disjoint) for disjoint in (True, False)),
        partial(flexis.sweep, graph, 1),
    ]
    keeping = [
        *(partial(flexis.mine, graph, 1, metric=metric) for metric in METRICS),
        partial(flexis.census, graph, min(pattern.size, 12)),
        partial(flexis.motifs, graph),
    ]
    for call in calls + keeping:
        outcome = interrupted(call)
        if call in keeping and fell_in_the_search(outcome):
            result = outcome.result
            assert result.complete or "an interrupt" in result.reason
            if call is keeping[0]:
                for more in (result.maximal, result.closed, result.verify):
                    interrupted(more)
                interrupted(partial(result.compare, result))


def fell_in_the_search(outcome):
    frames = traceback.extract_tb(getattr(outcome, "__traceback__", None))
    return any(frame.name == "to_the_end" for frame in frames)


def interrupted(call):
    """What `call` gives, or its interrupt, if Ctrl-C comes after a tenth of a second."""
    is_over, started, outcome = threading.Event(), time.monotonic(), None

    def press():
        # Python drops an interrupt that falls into a finaliser, so a user would press again.
        for pause in (0.1, 4, 4):
            if not is_over.wait(pause):
                _thread.interrupt_main()

    user = threading.Thread(target=press)
    try:
        user.start()
        outcome = call()
        is_over.set()
        user.join()
        time.sleep(0.001)
    except KeyboardInterrupt as interrupt:
        outcome = interrupt if outcome is None else outcome
    finally:
        is_over.set()
    assert time.monotonic() - started < 10, call
    return outcome
