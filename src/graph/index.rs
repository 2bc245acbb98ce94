//! Adjacency by edge type, so that a step of the search reads one sorted slice.
//!
//! An edge type is (source label, edge label, target label). Only types with enough edges are
//! indexed, and each is unfolded when it is first used.
//!
//! Here and in the matcher, vertices are *local*: counted from the first vertex of their label.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub use super::adjacency::Adjacency;
use super::adjacency::LANE;
use super::rows::running_total;
use super::sparse::Graph;

/// The labels of an edge and its ends. An undirected type starts at its lower label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeType {
    /// The label of the source.
    pub source: u32,
    /// The label of the target.
    pub target: u32,
    /// The label of the edge.
    pub label: u32,
}

/// Forward, and backward unless the type is symmetric.
type BothWays = (Adjacency, Option<Adjacency>);

/// The indexed types of one source label.
#[derive(Debug, Default)]
struct Block {
    keys: Vec<(u32, u32)>,
    /// For each run of the label's vertices: where each type starts, and the pairs of all types.
    parts: Vec<(Vec<u32>, Pairs)>,
    unfolded: Vec<OnceLock<Box<BothWays>>>,
}

/// Some vertices, and the number of their edges.
type Run = (Range<u32>, usize);
type Pairs = Vec<(u32, u32)>;
/// A number for each target label and edge label.
type Slots = FxHashMap<(u32, u32), u32>;

impl Block {
    fn new(graph: &Graph, source: u32, keep: &impl Fn(EdgeType, usize) -> bool) -> Self {
        let vertices = graph.with_label(source);
        let runs = Self::runs(graph, vertices.clone());
        let count_run = |(run, edges): &Run| {
            let likely = (*edges).min(16 * graph.num_labels()).min(LANE);
            let mut counts = Slots::with_capacity_and_hasher(likely, Default::default());
            for to in run.clone().flat_map(|vertex| graph.row(vertex)) {
                *counts.entry((graph.label(to.vertex()), to.edge_label())).or_default() += 1;
            }
            counts
        };
        let counts: Vec<Slots> = runs.par_iter().map(count_run).collect();
        let total = |key| counts.iter().filter_map(|own| own.get(key)).sum::<u32>() as usize;
        let kept = |key @ &(target, label)| keep(EdgeType { source, target, label }, total(key));
        let mut keys: Vec<_> =
            counts.iter().flat_map(Slots::keys).filter(|key| kept(key)).copied().collect();
        if keys.is_empty() {
            return Self::default();
        }
        keys.sort_unstable();
        keys.dedup();
        let gather = |((run, _), counts): (Run, Slots)| {
            let counts: Vec<_> =
                keys.iter().map(|key| counts.get(key).copied().unwrap_or(0)).collect();
            let starts = running_total(&counts);
            let mut slots: Slots = keys.iter().copied().zip(starts.iter().copied()).collect();
            let mut pairs = vec![(0, 0); starts[keys.len()] as usize];
            for vertex in run {
                for to in graph.row(vertex) {
                    let target = graph.label(to.vertex());
                    if let Some(place) = slots.get_mut(&(target, to.edge_label())) {
                        let far = to.vertex() - graph.with_label(target).start;
                        pairs[*place as usize] = (vertex - vertices.start, far);
                        *place += 1;
                    }
                }
            }
            (starts, pairs)
        };
        let parts = runs.into_par_iter().zip(counts).map(gather).collect();
        Self { unfolded: keys.iter().map(|_| OnceLock::new()).collect(), keys, parts }
    }

    /// Cuts `vertices` into runs that each have about a thread's part of all edges, or less.
    fn runs(graph: &Graph, vertices: Range<u32>) -> Vec<Run> {
        let portion = (graph.num_edges() / (2 * rayon::current_num_threads())).max(LANE);
        let (mut runs, mut start, mut edges) = (Vec::new(), vertices.start, 0);
        for vertex in vertices.clone() {
            edges += graph.row(vertex).len();
            if edges >= portion || vertex + 1 == vertices.end {
                runs.push((start..vertex + 1, edges));
                (start, edges) = (vertex + 1, 0);
            }
        }
        runs
    }

    /// The pairs of the type in place `at`, in parts, by source.
    fn pairs(&self, at: usize) -> impl Iterator<Item = &[(u32, u32)]> + Clone {
        self.parts
            .iter()
            .map(move |(starts, pairs)| &pairs[starts[at] as usize..starts[at + 1] as usize])
    }

    fn edges(&self, at: usize) -> usize {
        self.pairs(at).map(<[_]>::len).sum()
    }
}

/// A graph with some of its edge types indexed. It is read-only, and shared among threads.
#[derive(Debug)]
pub struct Index {
    graph: Arc<Graph>,
    blocks: Vec<Block>,
}

impl Index {
    /// Indexes the types that `keep` accepts, given each type and its number of edges.
    pub fn new(graph: Arc<Graph>, keep: impl Fn(EdgeType, usize) -> bool + Sync) -> Self {
        let labels = (0..graph.num_labels() as u32).into_par_iter();
        let blocks = labels.with_max_len(1).map(|label| Block::new(&graph, label, &keep)).collect();
        Self { graph, blocks }
    }

    /// The graph itself.
    pub fn graph(&self) -> &Arc<Graph> {
        &self.graph
    }

    /// The indexed types, each with its number of edges.
    pub fn types(&self) -> impl Iterator<Item = (EdgeType, usize)> + '_ {
        self.blocks.iter().zip(0..).flat_map(|(block, source)| {
            block.keys.iter().enumerate().map(move |(at, &(target, label))| {
                (EdgeType { source, target, label }, block.edges(at))
            })
        })
    }

    /// The edges of a type from their sources and from their targets, if the type is indexed.
    pub fn both_ways(&self, kind: EdgeType) -> Option<[&Adjacency; 2]> {
        let EdgeType { source, target, label } = kind;
        let block = self.blocks.get(source as usize)?;
        let at = block.keys.binary_search(&(target, label)).ok()?;
        let (forward, backward) = &**block.unfolded[at].get_or_init(|| {
            let size = |label| self.graph.with_label(label).len();
            let (edges, forward) = (block.edges(at), block.pairs(at).flatten().copied());
            let backward = forward.clone().map(|(u, v)| (v, u));
            // The pairs are sorted by source alone, so only the backward rows come out sorted.
            Box::new(if !self.graph.directed() && source == target {
                (
                    Adjacency::new(
                        (size(source), size(source)),
                        2 * edges,
                        backward.chain(forward),
                    )
                    .reversed(size(source)),
                    None,
                )
            } else {
                let backward = Adjacency::new((size(target), size(source)), edges, backward);
                (backward.reversed(size(target)), Some(backward))
            })
        });
        Some([forward, backward.as_ref().unwrap_or(forward)])
    }
}
