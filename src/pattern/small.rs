//! Small labelled graphs: patterns, and the cores that are left when one vertex is marked.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::bitset::{below, bit, bits};

/// The most vertices in a pattern. A set of them fits one word.
pub const MAX_SIZE: usize = 64;

/// One byte for each pattern vertex, such as its place in another pattern.
pub type VertexMap = SmallVec<[u8; 24]>;

/// The entry of a [`VertexMap`] for a vertex that has no place.
pub const ABSENT: u8 = u8::MAX;

/// A pattern edge, packed so that edges sort by source, target and label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Edge(u64);

impl Edge {
    /// The edge from `source` to `target`. An undirected one starts at its lower end.
    #[inline]
    pub fn new(source: usize, target: usize, label: u32, directed: bool) -> Self {
        let (source, target) =
            if directed || source < target { (source, target) } else { (target, source) };
        Self((source as u64) << 40 | (target as u64) << 32 | u64::from(label))
    }

    /// The vertex that the edge leaves.
    #[inline]
    pub fn source(self) -> usize {
        (self.0 >> 40) as usize % MAX_SIZE
    }

    /// The vertex that the edge enters.
    #[inline]
    pub fn target(self) -> usize {
        (self.0 >> 32) as usize % MAX_SIZE
    }

    /// The edge's label.
    #[inline]
    pub fn label(self) -> u32 {
        self.0 as u32
    }

    /// The same edge after its ends are renamed.
    #[inline]
    pub fn renamed(self, rename: impl Fn(usize) -> usize, directed: bool) -> Self {
        Self::new(rename(self.source()), rename(self.target()), self.label(), directed)
    }
}

/// A graph of at most [`MAX_SIZE`] vertices, without loops or repeated edges.
///
/// Equality is literal. Patterns in canonical form are equal exactly when they are isomorphic, so
/// such a pattern is its own canonical code.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Pattern {
    /// One label a vertex.
    pub labels: SmallVec<[u32; 6]>,
    /// The edges, sorted in a canonical form and in any order elsewhere.
    pub edges: SmallVec<[Edge; 6]>,
    /// Whether edges have a direction.
    pub directed: bool,
}

/// A derived clone would copy the elements one by one.
impl Clone for Pattern {
    fn clone(&self) -> Self {
        let (labels, edges) =
            (SmallVec::from_slice(&self.labels), SmallVec::from_slice(&self.edges));
        Self { labels, edges, directed: self.directed }
    }
}

impl Pattern {
    /// A pattern from its labels and `(source, target, label)` edges.
    pub fn new(labels: &[u32], edges: &[(usize, usize, u32)], directed: bool) -> Self {
        let edges = edges.iter().map(|&(u, v, label)| Edge::new(u, v, label, directed)).collect();
        Self { labels: SmallVec::from_slice(labels), edges, directed }
    }

    /// The number of vertices.
    #[inline]
    pub fn size(&self) -> usize {
        self.labels.len()
    }

    /// The core that is left when `vertex` is marked. Later vertices move down by one.
    pub fn without_vertex(&self, vertex: usize) -> Self {
        let mut core = Self::default();
        self.write_without(vertex, &mut core);
        core
    }

    /// The same, into the buffers of `core`.
    pub fn write_without(&self, vertex: usize, core: &mut Self) {
        core.directed = self.directed;
        core.labels.clear();
        core.labels.extend_from_slice(&self.labels[..vertex]);
        core.labels.extend_from_slice(&self.labels[vertex + 1..]);
        core.edges.clear();
        for edge in
            self.edges.iter().filter(|edge| edge.source() != vertex && edge.target() != vertex)
        {
            core.edges.push(edge.renamed(|v| v - usize::from(v > vertex), true));
        }
    }

    /// The pattern less the edge at `position`.
    pub fn without_edge(&self, position: usize) -> Self {
        let mut edges = SmallVec::from_slice(&self.edges);
        edges.remove(position);
        Self { labels: SmallVec::from_slice(&self.labels), edges, directed: self.directed }
    }

    /// The same connected pattern, with its vertices and edges in the order of a walk, for people.
    ///
    /// The walk starts at a loose end if there is one, and follows the arrows where it can.
    pub fn in_reading_order(&self) -> Self {
        let (mut left, directed) = (SmallVec::<[Edge; 16]>::from_slice(&self.edges), self.directed);
        let (mut walked, mut place) = (Self { directed, ..Self::default() }, [ABSENT; MAX_SIZE]);
        let mut degree = [0_u32; MAX_SIZE];
        for edge in &left {
            degree[edge.source()] += 1;
            degree[edge.target()] += 1;
        }
        walked.labels.reserve_exact(self.size());
        walked.edges.reserve_exact(left.len());
        while !left.is_empty() {
            let ends = left.iter().map(|edge| edge.source()).chain(left.iter().map(|e| e.target()));
            let starts = ends.filter(|&end| walked.size() == 0 || place[end] != ABSENT);
            let Some(mut at) = starts.min_by_key(|&end| (degree[end] > 1, degree[end] % 2 == 0))
            else {
                break;
            };
            loop {
                if place[at] == ABSENT {
                    place[at] = walked.size() as u8;
                    walked.labels.push(self.labels[at]);
                }
                let leaving = left.iter().position(|edge| edge.source() == at);
                let Some(next) = leaving.or_else(|| left.iter().position(|e| e.target() == at))
                else {
                    break;
                };
                let edge = left.remove(next);
                walked.edges.push(edge);
                degree[edge.source()] -= 1;
                degree[edge.target()] -= 1;
                at = edge.source() + edge.target() - at;
            }
        }
        walked.edges.iter_mut().for_each(|e| *e = e.renamed(|v| place[v].into(), directed));
        walked
    }

    /// Who is joined to whom, whatever the direction or label.
    pub fn skeleton(&self) -> Skeleton {
        let mut neighbours = SmallVec::from_elem(0, self.size());
        let rows = neighbours.as_mut_slice();
        for edge in &self.edges {
            rows[edge.source()] |= bit(edge.target());
            rows[edge.target()] |= bit(edge.source());
        }
        Skeleton { neighbours }
    }
}

/// A pattern as a simple undirected graph. Sets of vertices are words.
#[derive(Clone, Debug)]
pub struct Skeleton {
    /// The neighbours of each vertex.
    pub neighbours: SmallVec<[u64; 24]>,
}

impl Skeleton {
    /// All vertices.
    pub fn vertices(&self) -> u64 {
        below(self.neighbours.len())
    }

    /// The number of neighbours of `vertex`.
    pub fn degree(&self, vertex: usize) -> usize {
        self.neighbours[vertex].count_ones() as usize
    }

    /// The vertices joined to some member of `set`.
    #[inline]
    pub fn around(&self, set: u64) -> u64 {
        let neighbours = self.neighbours.as_slice();
        bits(set).fold(0, |all, vertex| all | neighbours[vertex])
    }

    /// The vertices with one neighbour.
    pub fn leaves(&self) -> u64 {
        self.neighbours.iter().rev().fold(0, |all, own| all << 1 | u64::from(own.is_power_of_two()))
    }

    /// The vertices of a connected shape without which it stays connected. They are its leaves,
    /// and some of those on cycles that no tree hangs on.
    pub fn removable(&self) -> u64 {
        let core = self.without_trees(0);
        let bare = core & !self.around(self.vertices() & !core);
        let keeps_whole =
            |&v: &usize| self.components(core & !bit(v)).next() == Some(core & !bit(v));
        bits(bare).filter(keeps_whole).fold(self.leaves(), |all, vertex| all | bit(vertex))
    }

    /// The connected components among the vertices `within`.
    pub fn components(&self, mut within: u64) -> impl Iterator<Item = u64> + '_ {
        std::iter::from_fn(move || {
            let mut frontier = bit(bits(within).next()?);
            let before = within;
            while frontier != 0 {
                within &= !frontier;
                frontier = self.around(frontier) & within;
            }
            Some(before & !within)
        })
    }

    /// Whether the whole shape is in one piece.
    pub fn is_connected(&self) -> bool {
        self.components(self.vertices()).next() == Some(self.vertices())
    }

    /// Whether the neighbours `u` and `v` are also joined by way of other vertices.
    pub fn has_detour(&self, u: usize, v: usize) -> bool {
        let mut frontier = self.neighbours[u] & !bit(v);
        let mut seen = frontier | bit(u);
        while frontier != 0 && frontier & self.neighbours[v] == 0 {
            frontier = self.around(frontier) & !seen;
            seen |= frontier;
        }
        frontier != 0
    }

    /// What is left after leaves outside `keep` are removed again and again.
    pub fn without_trees(&self, keep: u64) -> u64 {
        let (mut left, neighbours) = (self.vertices(), self.neighbours.as_slice());
        let mut pending = self.leaves() & !keep;
        while let Some(vertex) = bits(pending).next() {
            pending &= !bit(vertex);
            if (neighbours[vertex] & left).is_power_of_two() {
                left &= !bit(vertex);
                pending |= neighbours[vertex] & left & !keep;
            }
        }
        left
    }
}
