//! Adjacency by edge type, so that a step of the search reads one sorted slice.
//!
//! An edge type is (source label, edge label, target label). Only types with enough edges are
//! indexed, and each is unfolded when it is first used. Rows are found by rank in a bitset, not by
//! dense offsets, so thousands of labels cost little.
//!
//! Here and in the matcher, vertices are *local*: counted from the first vertex of their label.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::rows::running_total;
use super::sparse::Graph;
use crate::bitset;

/// The edges of one type, seen from one end.
#[derive(Debug)]
pub struct Adjacency {
    sources: Vec<u64>,
    ranks: Vec<u32>,
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Adjacency {
    /// From `(source, target)` pairs. Each source's targets keep their order.
    fn new(vertices: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut next = vec![0; vertices];
        pairs.clone().for_each(|(source, _)| next[source as usize] += 1);
        let (mut sources, mut starts, mut total) =
            (vec![0; bitset::words_for(vertices)], vec![], 0);
        for (vertex, place) in next.iter_mut().enumerate().filter(|(_, count)| **count > 0) {
            bitset::insert(&mut sources, vertex as u32);
            starts.push(total);
            total += std::mem::replace(place, total);
        }
        starts.push(total);
        starts.shrink_to_fit();
        let mut targets = vec![0; total as usize];
        pairs.for_each(|(source, target)| {
            targets[next[source as usize] as usize] = target;
            next[source as usize] += 1;
        });
        let ranks = running_total(&sources.iter().map(|w| w.count_ones()).collect::<Vec<_>>());
        Self { sources, ranks, starts, targets }
    }

    /// The same edges from their other ends, of which there are `vertices`. Its rows are sorted.
    fn reversed(&self, vertices: usize) -> Self {
        let rows = bitset::members(&self.sources).zip(self.starts.windows(2));
        let row = |span: &[u32]| &self.targets[span[0] as usize..span[1] as usize];
        Self::new(
            vertices,
            rows.flat_map(|(source, span)| row(span).iter().map(move |&t| (t, source))),
        )
    }

    /// The vertices that have such an edge.
    pub fn sources(&self) -> &[u64] {
        &self.sources
    }

    /// How many vertices have such an edge.
    pub fn num_sources(&self) -> usize {
        self.starts.len() - 1
    }

    /// The mean length of a row.
    pub fn fan_out(&self) -> f32 {
        self.targets.len() as f32 / self.num_sources() as f32
    }

    /// The far ends, ascending, for a `source` that is one of [`Self::sources`].
    #[inline(always)]
    pub fn row(&self, source: u32) -> &[u32] {
        debug_assert!(bitset::contains(&self.sources, source));
        let word = source as usize / 64;
        let earlier = self.sources[word] & ((1 << (source % 64)) - 1);
        let rank = (self.ranks[word] + earlier.count_ones()) as usize;
        let ends = &self.starts[rank..rank + 2];
        &self.targets[ends[0] as usize..ends[1] as usize]
    }
}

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
    starts: Vec<u32>,
    pairs: Vec<(u32, u32)>,
    unfolded: Vec<OnceLock<Box<BothWays>>>,
}

impl Block {
    fn new(graph: &Graph, source: u32, keep: &impl Fn(EdgeType, usize) -> bool) -> Self {
        const SKIPPED: u32 = u32::MAX;
        let vertices = graph.with_label(source);
        let mut slots = FxHashMap::<(u32, u32), u32>::default();
        for to in vertices.clone().flat_map(|vertex| graph.row(vertex)) {
            *slots.entry((graph.label(to.vertex()), to.edge_label())).or_default() += 1;
        }
        let mut kept = Vec::new();
        for (&(target, label), slot) in &mut slots {
            let edges = std::mem::replace(slot, SKIPPED);
            if keep(EdgeType { source, target, label }, edges as usize) {
                kept.push(((target, label), edges));
            }
        }
        if kept.is_empty() {
            return Self::default();
        }
        kept.sort_unstable();
        let (keys, counts): (Vec<_>, Vec<_>) = kept.into_iter().unzip();
        let starts = running_total(&counts);
        slots.extend(keys.iter().copied().zip(starts.iter().copied()));
        let mut pairs = vec![(0, 0); starts[keys.len()] as usize];
        for vertex in vertices.clone() {
            for to in graph.row(vertex) {
                let target = graph.label(to.vertex());
                let slot = slots.get_mut(&(target, to.edge_label()));
                if let Some(place) = slot.filter(|place| **place != SKIPPED) {
                    let far = to.vertex() - graph.with_label(target).start;
                    pairs[*place as usize] = (vertex - vertices.start, far);
                    *place += 1;
                }
            }
        }
        Self { unfolded: keys.iter().map(|_| OnceLock::new()).collect(), keys, starts, pairs }
    }

    fn span(&self, at: usize) -> Range<usize> {
        self.starts[at] as usize..self.starts[at + 1] as usize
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
                (EdgeType { source, target, label }, block.span(at).len())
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
            let forward = block.pairs[block.span(at)].iter().copied();
            let backward = forward.clone().map(|(u, v)| (v, u));
            // The pairs are sorted by source alone, so only the backward rows come out sorted.
            Box::new(if !self.graph.directed() && source == target {
                (Adjacency::new(size(source), backward.chain(forward)).reversed(size(source)), None)
            } else {
                let backward = Adjacency::new(size(target), backward);
                (backward.reversed(size(source)), Some(backward))
            })
        });
        Some([forward, backward.as_ref().unwrap_or(forward)])
    }
}
