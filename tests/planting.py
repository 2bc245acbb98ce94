"""Heavy-tailed random graphs with known shapes planted in them."""

import random
from itertools import accumulate, pairwise

import flexis


def shape(draw, size, edge_labels):
    """A ring, or a ring with a chord or a second path across it, with random directions."""
    ring = draw.randint(max(3, size - 1), size)
    links = [(v, (v + 1) % ring) for v in range(ring)]
    if ring < size:
        links += [(0, ring), (ring, ring // 2)]
    elif size > 3 and draw.random() < 0.5:
        links.append((0, size // 2))
    return [(*draw.choice([(a, b), (b, a)]), draw.randrange(edge_labels)) for a, b in links]


def plant(
    seed=1,
    vertices=100_000,
    degree=3.0,
    tail=2.3,
    labels=4,
    edge_labels=2,
    shapes=6,
    copies=40,
    path=0,
):
    """The edges, the labels, and each planted pattern with its copies.

    With `path`, a path of so many vertices is planted too. Its end edges have a rare label, which
    other edges bear as well, so that the degrees do not explain it.
    """
    draw, ids = random.Random(seed), range(vertices)
    label_of = draw.choices(range(labels), [1 / (1 + k) for k in range(labels)], k=vertices)
    ends = []
    for _ in "from", "to":
        weights = list(accumulate(min(draw.paretovariate(tail - 1), vertices**0.5) for _ in ids))
        ends.append(draw.choices(ids, cum_weights=weights, k=int(vertices * degree)))
    edges = {(a, b, draw.randrange(edge_labels)) for a, b in zip(*ends, strict=True) if a != b}
    free = [[v for v in ids if label_of[v] == label] for label in range(labels)]
    for pool in free:
        draw.shuffle(pool)
    planted = {}

    def add(kinds, links):
        places = [[free[kind].pop() for kind in kinds] for _ in range(copies)]
        edges.update((place[a], place[b], label) for place in places for a, b, label in links)
        planted.setdefault(flexis.Pattern(kinds, links), []).extend(places)

    for k in range(shapes):
        size = (3, 4, 4, 5, 5, 6)[k % 6]
        add(draw.choices(label_of, k=size), shape(draw, size, edge_labels))
    if path:
        edges |= {(*draw.sample(ids, 2), edge_labels) for _ in range(10 * copies)}
        kinds = [edge_labels, *draw.choices(range(edge_labels), k=path - 3), edge_labels]
        add(
            draw.choices(label_of, k=path),
            [(*e, x) for e, x in zip(pairwise(range(path)), kinds, strict=True)],
        )
    return edges, label_of, planted


def planted_graph(**options):
    edges, labels, planted = plant(**options)
    return flexis.Graph.from_edges(edges, labels), planted
