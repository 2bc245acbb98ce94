//! A bound query: a pattern whose edges are bound to the graph's adjacency.

use super::engines::{ENGINES, Engines};
use crate::graph::index::{Adjacency, EdgeType, Index};
use crate::graph::links::Links;
use crate::pattern::{Pattern, VertexMap};

/// A pattern edge seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub struct PatternArc<'a> {
    /// The pattern vertex at this end.
    pub near: usize,
    /// The pattern vertex at the other end.
    pub far: usize,
    /// From images of `near` to images of `far`.
    pub adjacency: &'a Adjacency,
}

/// The demand that the graph has no further edge between the vertices of an occurrence.
#[derive(Clone, Copy, Debug)]
pub struct Induced<'a> {
    /// All that joins any two vertices.
    pub links: &'a Links,
    /// How many edges of the pattern stand for one of the graph.
    pub arcs_per_edge: usize,
}

impl Induced<'_> {
    /// How many edges a pattern must have between two vertices with these images.
    #[inline]
    pub fn edges_between(&self, u: u32, v: u32) -> usize {
        let edges = |kind| self.links.types.get(kind).strands.len();
        self.links.between(u, v).map_or(0, edges) * self.arcs_per_edge
    }
}

/// A pattern, bound to the index in which it is sought.
#[derive(Clone)]
pub struct BoundQuery<'a> {
    /// The graph's adjacency.
    pub index: &'a Index,
    /// The pattern.
    pub pattern: &'a Pattern,
    /// The least vertex in the orbit of each vertex.
    pub orbits: &'a VertexMap,
    /// Each edge from both ends, by near end.
    pub arcs: Vec<PatternArc<'a>>,
    /// The same, with all edges between two vertices as one arc. Empty if that changes nothing.
    pub bundles: Vec<PatternArc<'a>>,
    /// Set if only induced occurrences count.
    pub induced: Option<Induced<'a>>,
    /// The switches and counters of its searches.
    pub engines: &'a Engines,
}

impl<'a> BoundQuery<'a> {
    /// `None` if the index lacks one of the pattern's edge types.
    pub fn new(index: &'a Index, pattern: &'a Pattern, orbits: &'a VertexMap) -> Option<Self> {
        let mut arcs = Vec::with_capacity(2 * pattern.edges.len());
        for edge in &pattern.edges {
            let (mut near, mut far) = (edge.source(), edge.target());
            if !pattern.directed && pattern.labels[near] > pattern.labels[far] {
                (near, far) = (far, near);
            }
            let (source, target) = (pattern.labels[near], pattern.labels[far]);
            let [forward, backward] =
                index.both_ways(EdgeType { source, target, label: edge.label() })?;
            arcs.push(PatternArc { near, far, adjacency: forward });
            arcs.push(PatternArc { near: far, far: near, adjacency: backward });
        }
        arcs.sort_by_key(|arc| arc.near);
        // Any two types make a candidate of two vertices, and most have next to nothing in common.
        let bundles = if pattern.size() > 2 { bundle(&arcs, pattern) } else { Vec::new() };
        Some(Self { index, pattern, orbits, arcs, bundles, induced: None, engines: &ENGINES })
    }

    /// One arc for each pair of neighbours, by near end, with the pairs that all their edges have.
    pub(super) fn bundled(&self) -> &[PatternArc<'a>] {
        if self.bundles.is_empty() { &self.arcs } else { &self.bundles }
    }

    /// The least vertex of each orbit.
    pub fn representatives(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.orbits.len()).filter(|&vertex| self.orbits[vertex] as usize == vertex)
    }

    /// The number of vertices in the orbit of `vertex`.
    pub fn orbit_size(&self, vertex: usize) -> usize {
        self.orbits.iter().filter(|&&orbit| orbit == self.orbits[vertex]).count()
    }

    /// The edges at `vertex`.
    pub fn arcs_at(&self, vertex: usize) -> &[PatternArc<'a>] {
        let rest = &self.arcs[self.arcs.partition_point(|arc| arc.near < vertex)..];
        &rest[..rest.partition_point(|arc| arc.near == vertex)]
    }

    /// The least pattern vertex that has the label of `vertex`.
    pub(super) fn first_with_label(&self, vertex: usize) -> usize {
        let labels = &self.pattern.labels;
        labels.iter().position(|&label| label == labels[vertex]).unwrap_or(vertex)
    }

    /// The graph's vertices that have the label of `vertex`.
    pub fn range(&self, vertex: usize) -> std::ops::Range<u32> {
        self.index.graph().with_label(self.pattern.labels[vertex])
    }
}

fn bundle<'a>(arcs: &[PatternArc<'a>], pattern: &Pattern) -> Vec<PatternArc<'a>> {
    let pairs: u32 = pattern.skeleton().neighbours.iter().map(|around| around.count_ones()).sum();
    if pairs as usize == arcs.len() {
        return Vec::new();
    }
    let mut bundles = arcs.to_vec();
    bundles.sort_unstable_by_key(|arc| (arc.near, arc.far, std::ptr::from_ref(arc.adjacency)));
    bundles.dedup_by(|arc, kept| {
        let is_parallel = (arc.near, arc.far) == (kept.near, kept.far);
        if is_parallel {
            kept.adjacency = kept.adjacency.common(arc.adjacency);
        }
        is_parallel
    });
    bundles
}
