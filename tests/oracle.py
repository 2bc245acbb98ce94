"""The definitions, by brute force, and the seeded graphs that they are tried on."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations

import flexis

METRICS = ("independent", "exact", "mni", "fractional")


def form(labels, edges, directed):
    """The least renaming of a pattern whose labels are integers."""

    def renamed(order):
        at = {vertex: place for place, vertex in enumerate(order)}
        moved = [(at[u], at[v], x) for u, v, x in edges]
        moved = [e if directed or e[0] < e[1] else (e[1], e[0], e[2]) for e in moved]
        return tuple(labels[v] for v in order), tuple(sorted(moved))

    return min(map(renamed, permutations({v for edge in edges for v in edge[:2]})))


def form_of(pattern):
    return form(pattern.labels, pattern.edges, pattern.directed)


def spans(vertices, edges):
    reached = {next(iter(vertices))}
    for _ in vertices:
        reached |= {w for u, v, _ in edges if {u, v} & reached for w in (u, v)}
    return len(vertices) > 1 and reached == set(vertices)


class Small:
    """A small graph: directed or not, simple or with several edges between a pair."""

    def __init__(self, seed):
        draw = random.Random(seed)
        self.directed, is_multi = bool(seed % 2), seed % 3 == 0
        size, kinds = draw.randint(7, 10), 1 + (seed % 4 > 1)
        self.labels = {v: draw.randrange(kinds) for v in range(size)}
        self.edges = set()
        for _ in range(draw.randint(size, size + 7)):
            u, v = draw.sample(range(size), 2)
            for _ in range(draw.randint(1, 2) if is_multi else 1):
                ends = draw.choice([(u, v), (v, u)]) if self.directed else sorted((u, v))
                self.edges.add((*ends, draw.randrange(1 + is_multi)))
        self.graph = flexis.Graph.from_edges(self.edges, self.labels, directed=self.directed)
        self.subgraphs = {}
        for vertices in (c for n in (2, 3, 4) for c in combinations(range(size), n)):
            inner = [e for e in self.edges if e[0] in vertices and e[1] in vertices]
            for count in range(len(vertices) - 1, len(inner) + 1):
                for edges in combinations(inner, count):
                    if spans(vertices, edges):
                        shape = form(self.labels, edges, self.directed)
                        self.subgraphs.setdefault(shape, []).append(vertices)

    def has(self, u, v, label):
        return (u, v, label) in self.edges or (not self.directed and (v, u, label) in self.edges)

    def pattern(self, shape):
        return flexis.Pattern(*shape, directed=self.directed)

    def occurrences(self, labels, edges):
        sets = set(self.subgraphs.get(form(labels, edges, self.directed), ()))
        return [
            images
            for vertices in sets
            for images in permutations(vertices)
            if tuple(self.labels[v] for v in images) == labels
            and all(self.has(images[u], images[v], x) for u, v, x in edges)
        ]

    def neighbours(self, vertex, label):
        around = {w for u, v, _ in self.edges if vertex in (u, v) for w in (u, v)} - {vertex}
        return [w for w in around if self.labels[w] == label]

    def share(self, vertex, label):
        around = self.neighbours(vertex, label)
        return min(
            1, sum(Fraction(1, len(self.neighbours(w, self.labels[vertex]))) for w in around)
        )

    @cache  # noqa: B019
    def support(self, shape, metric):
        """By definition. The greedy count has none but the one that `flexis.count` gives."""
        labels, edges = shape
        if metric == "independent":
            return flexis.count(self.graph, self.pattern(shape))
        if metric == "exact":
            return most_disjoint(frozenset(map(frozenset, self.subgraphs[shape])))
        images = [set(column) for column in zip(*self.occurrences(*shape), strict=True)]
        if metric == "mni":
            return min(map(len, images))
        towards = [
            {labels[u + v - at] for u, v, _ in edges if at in (u, v)} for at in range(len(labels))
        ]
        return min(
            sum(min(self.share(image, label) for label in wanted) for image in column)
            for column, wanted in zip(images, towards, strict=True)
        )

    @cache  # noqa: B019
    def parts(self, shape):
        labels, edges = shape
        everyone = set(range(len(labels)))
        cuts = [(everyone - {v}, [e for e in edges if v not in e[:2]]) for v in everyone]
        cuts += [(everyone, [e for e in edges if e != gone]) for gone in edges]
        return {form(labels, kept, self.directed) for left, kept in cuts if spans(left, kept)}

    @cache  # noqa: B019
    def inside(self, shape):
        return self.parts(shape).union(*map(self.inside, self.parts(shape)))

    def frequent(self, metric, threshold):
        """The support of each frequent pattern; `threshold` gives the one for each size."""

        def reaches(shape):
            return self.support(shape, metric) >= threshold(len(shape[0]))

        return {
            shape: self.support(shape, metric)
            for shape in self.subgraphs
            if reaches(shape) and all(map(reaches, self.inside(shape)))
        }


@cache
def most_disjoint(sets):
    if not sets:
        return 0
    vertex = min(map(min, sets))
    with_it = [
        1 + most_disjoint(frozenset(t for t in sets if not s & t)) for s in sets if vertex in s
    ]
    return max(*with_it, most_disjoint(frozenset(s for s in sets if vertex not in s)))


small = cache(Small)


def rows(result):
    """All that must not depend on how a result was computed."""
    return [(p.labels, p.edges, p.support, p.is_lower_bound) for p in result]


def random_edges(seed, vertices, edges, labels, edge_labels=1):
    """Edges with a few hubs, and the vertices' labels."""
    draw = random.Random(seed)
    ends = [(int(vertices * draw.random() ** 2), draw.randrange(vertices)) for _ in range(edges)]
    found = [(*draw.sample(pair, 2), draw.randrange(edge_labels)) for pair in ends]
    return found, {v: draw.randrange(labels) for v in range(vertices)}


def random_graph(*arguments, directed=True):
    return flexis.Graph.from_edges(*random_edges(*arguments), directed=directed)


def random_collection(seed):
    """Small graphs, among them some in several pieces, with no edge, and with no vertex."""
    draw, graphs = random.Random(seed), []
    for _ in range(draw.choice([9, 70])):
        size = draw.randint(0, 6)
        edges = random_edges(
            draw.random(), size, draw.randint(0, 8) * (size > 1), 1, 1 + seed % 3 // 2
        )[0]
        labels = {v: draw.randrange(1 + (seed % 4 > 1)) for v in range(size)}
        edges = [edge for edge in edges if edge[0] != edge[1]]
        graphs.append(flexis.Graph.from_edges(edges, labels, directed=bool(seed % 2)))
    return graphs


def lg_text(edges, labels):
    lines = [f"v {v} {x}" for v, x in labels.items()] + [f"e {u} {v} {x}" for u, v, x in edges]
    return "\n".join(lines) + "\n"


def contents(graph):
    """A graph's vertex labels and edges, in the user's own ids."""
    edges = set(graph.edges())
    if not graph.directed:
        edges = {(*sorted(edge[:2]), edge[2]) for edge in edges}
    return graph.labels(), edges
