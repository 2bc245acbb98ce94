//! Brute force, and the random inputs that it is tried on.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use flexis::graph::index::Index;
use flexis::graph::{Graph, InputEdge};
use flexis::matching::engines::{Engine, Engines};
use flexis::matching::{BoundQuery, Domains};
use flexis::pattern::Pattern;
use flexis::pattern::canonical::Canonizer;

/// Each way to pick `length` of `0..count` in order.
pub fn arrangements(count: usize, length: usize) -> Vec<Vec<usize>> {
    (0..length).fold(vec![vec![]], |shorter, _| {
        let extend = |start: Vec<usize>| {
            let unused: Vec<usize> = (0..count).filter(|next| !start.contains(next)).collect();
            unused.into_iter().map(move |next| [start.clone(), vec![next]].concat())
        };
        shorter.into_iter().flat_map(extend).collect()
    })
}

/// `pattern` with vertex v moved to `to[v]`, and its edges sorted.
pub fn permuted(pattern: &Pattern, to: &[usize]) -> Pattern {
    let mut moved = pattern.clone();
    to.iter().zip(&pattern.labels).for_each(|(&place, &label)| moved.labels[place] = label);
    moved.edges.iter_mut().for_each(|edge| *edge = edge.renamed(|v| to[v], pattern.directed));
    moved.edges.sort();
    moved
}

/// The least of all renamings: a canonical form by definition.
pub fn least_form(pattern: &Pattern) -> Pattern {
    let all = arrangements(pattern.size(), pattern.size());
    all.iter().map(|to| permuted(pattern, to)).min().unwrap()
}

pub fn shuffled(pattern: &Pattern, random: &mut Rng) -> Pattern {
    let mut to: Vec<usize> = (0..pattern.size()).collect();
    random.shuffle(&mut to);
    let mut moved = permuted(pattern, &to);
    random.shuffle(&mut moved.edges);
    moved
}

/// The kind of graph that a seed stands for.
#[derive(Clone, Copy)]
pub struct Kind {
    pub directed: bool,
    pub labels: u32,
    pub edge_labels: u32,
}

impl Kind {
    pub fn of(seed: u64) -> Self {
        let (labels, edge_labels) =
            (1 + (seed / 2 % 2) as u32, 1 + u32::from(seed.is_multiple_of(5)));
        Self { directed: seed % 2 == 1, labels, edge_labels }
    }

    /// A pattern of `size` vertices: a tree if `connected`, and then `extra` tries at more edges.
    pub fn pattern(self, random: &mut Rng, size: usize, extra: usize, connected: bool) -> Pattern {
        let labels: Vec<u32> = (0..size).map(|_| random.u32(..self.labels)).collect();
        let mut ends: Vec<_> =
            (1..size).filter(|_| connected).map(|v| (random.usize(..v), v)).collect();
        ends.extend((0..extra).map(|_| (random.usize(..size), random.usize(..size))));
        let edges: Vec<_> = (ends.into_iter().filter(|(u, v)| u != v))
            .map(|(u, v)| if random.bool() { (u, v) } else { (v, u) })
            .collect();
        let edges: Vec<_> =
            edges.into_iter().map(|(u, v)| (u, v, random.u32(..self.edge_labels))).collect();
        let mut pattern = Pattern::new(&labels, &edges, self.directed);
        pattern.edges = BTreeSet::from_iter(pattern.edges).into_iter().collect();
        pattern
    }

    /// A graph with hubs, loops and repeats.
    pub fn graph(self, random: &mut Rng, vertices: u32, edges: usize) -> Index {
        let labels: Vec<u32> = (0..vertices).map(|_| random.u32(..self.labels)).collect();
        let mut edge = || {
            let hub = random.u32(..vertices).min(random.u32(..vertices));
            let (other, label) = (random.u32(..vertices), random.u32(..self.edge_labels));
            if random.bool() { [hub, other, label] } else { [other, hub, label] }
        };
        indexed(&labels, (0..edges).map(|_| edge()).collect(), self.directed)
    }
}

pub fn indexed(labels: &[u32], edges: Vec<InputEdge>, directed: bool) -> Index {
    Index::new(Arc::new(Graph::build(labels, &edges, directed).0), |_, _| true)
}

pub fn has_edge(graph: &Graph, u: u32, v: u32, label: u32) -> bool {
    let stored = |u, v| graph.row(u).iter().any(|to| (to.vertex(), to.edge_label()) == (v, label));
    stored(u, v) || !graph.directed() && stored(v, u)
}

/// Every occurrence, by trying every vertex in every place.
pub fn occurrences(graph: &Graph, pattern: &Pattern) -> Vec<Vec<u32>> {
    let fits = |images: &Vec<u32>| {
        let last = images.len() - 1;
        let mut edges = pattern.edges.iter().filter(|e| e.source().max(e.target()) == last);
        graph.label(images[last]) == pattern.labels[last]
            && !images[..last].contains(&images[last])
            && edges.all(|e| has_edge(graph, images[e.source()], images[e.target()], e.label()))
    };
    (0..pattern.size()).fold(vec![vec![]], |partial, _| {
        let extend = |start: Vec<u32>| {
            (0..graph.num_vertices() as u32).map(move |v| [&start[..], &[v]].concat())
        };
        partial.into_iter().flat_map(extend).filter(fits).collect()
    })
}

pub fn vertex_set(occurrence: &[u32]) -> u64 {
    occurrence.iter().fold(0, |set, vertex| set | 1 << vertex)
}

/// The most pairwise disjoint occurrences, in a graph of few vertices.
pub fn maximum_disjoint(graph: &Graph, occurrences: &[Vec<u32>]) -> usize {
    let sets: BTreeSet<usize> = occurrences.iter().map(|o| vertex_set(o) as usize).collect();
    let mut best = vec![0; 1 << graph.num_vertices()];
    for within in 0..best.len() {
        let fitting = sets.iter().filter(|&&set| set & !within == 0);
        best[within] = fitting.map(|set| 1 + best[within & !set]).max().unwrap_or(0);
    }
    best[best.len() - 1]
}

/// Runs `test` with all engines on, and then with each switched off in turn. It must make each of
/// the `expected` engines help while that is on, and none may help while it is off.
pub fn under_each_setting(expected: &[Engine], mut test: impl FnMut(&Engines)) {
    let mut helped = [0; Engine::ALL.len()];
    for off in [None].into_iter().chain(Engine::ALL.map(Some)) {
        let engines = Engines::all_on();
        off.inspect(|&engine| engines.switch(engine, false));
        println!("off: {off:?}");
        test(&engines);
        assert_eq!(off.map_or(0, |engine| engines.count(engine)), 0, "{off:?} ran while off");
        Engine::ALL.iter().for_each(|&engine| helped[engine as usize] += engines.count(engine));
    }
    expected
        .iter()
        .for_each(|&engine| assert!(helped[engine as usize] > 0, "{engine:?} never ran"));
}

/// Runs `check` on seeded graphs and patterns, with all occurrences. Many of them must have some.
pub fn for_each_case(
    seeds: u64,
    vertices: u32,
    mut check: impl FnMut(&BoundQuery, &mut Domains, &[Vec<u32>]),
) {
    let mut occupied = 0;
    for seed in 0..seeds {
        let (random, kind) = (&mut Rng::with_seed(seed), Kind::of(seed));
        let edges = random.usize(vertices as usize..3 * vertices as usize)
            * (1 + usize::from(kind.directed));
        let index = kind.graph(random, vertices, edges);
        let (size, extra) = (random.usize(2..7), random.usize(..4));
        let mut canonizer = Canonizer::default();
        let pattern = canonizer.canonize(&kind.pattern(random, size, extra, true)).clone();
        let (orbits, all) = (canonizer.form_orbits(), occurrences(index.graph(), &pattern));
        let Some(query) = BoundQuery::new(&index, &pattern, &orbits) else {
            assert!(all.is_empty());
            continue;
        };
        let mut domains = Domains::default();
        domains.reset(&query);
        println!("seed {seed}");
        check(&query, &mut domains, &all);
        occupied += u64::from(!all.is_empty());
    }
    assert!(occupied > seeds / 2);
}

pub fn images_of(all: &[Vec<u32>], vertex: usize) -> BTreeSet<u32> {
    all.iter().map(|occurrence| occurrence[vertex]).collect()
}
