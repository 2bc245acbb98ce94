//! Attachments: how a marked vertex is joined to its core.

use smallvec::SmallVec;

use crate::bitset::bit;
use crate::pattern::{ABSENT, Edge};

/// One edge of a marked vertex: the vertex at its other end, its direction and its label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tie(u32);

impl Tie {
    const VERTEX_SHIFT: u32 = 26;
    const INCOMING: u32 = 1 << 25;

    /// The edge as `marked` sees it, if it is one of that vertex's edges.
    pub(super) fn of(edge: Edge, marked: usize, directed: bool) -> Option<Self> {
        let incoming = edge.target() == marked;
        let other = if incoming { edge.source() } else { edge.target() };
        let direction = if incoming && directed { Self::INCOMING } else { 0 };
        (incoming || edge.source() == marked).then(|| Self(direction | edge.label()).at(other))
    }

    /// The vertex at the other end.
    pub fn vertex(self) -> usize {
        (self.0 >> Self::VERTEX_SHIFT) as usize
    }

    /// The same edge to another vertex.
    pub(super) fn at(self, vertex: usize) -> Self {
        Self((vertex as u32) << Self::VERTEX_SHIFT | self.0 & ((1 << Self::VERTEX_SHIFT) - 1))
    }

    /// The edge that this tie makes for the vertex `marked`.
    pub fn edge(self, marked: usize, directed: bool) -> Edge {
        let label = self.0 & (Self::INCOMING - 1);
        if self.0 & Self::INCOMING == 0 {
            Edge::new(marked, self.vertex(), label, directed)
        } else {
            Edge::new(self.vertex(), marked, label, directed)
        }
    }
}

/// A marked vertex: its label, and how it is joined to the rest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Attachment {
    /// The label of the marked vertex.
    pub label: u32,
    /// Its edges, sorted.
    pub ties: SmallVec<[Tie; 4]>,
}

impl Attachment {
    /// The same attachment after the other vertices are renamed. Ties to [`ABSENT`] are dropped.
    pub fn renamed(&self, name: &[u8]) -> Self {
        let mut ties = SmallVec::<[Tie; 4]>::new();
        for tie in self.ties.iter().filter(|tie| name[tie.vertex()] != ABSENT) {
            ties.push(tie.at(name[tie.vertex()].into()));
        }
        if let [a, b] = ties.as_mut_slice() {
            (*a, *b) = ((*a).min(*b), (*a).max(*b));
        } else if ties.len() > 2 {
            ties.sort_unstable();
        }
        Self { label: self.label, ties }
    }

    /// The vertices that it is joined to, under other names.
    pub fn neighbours_named(&self, name: &[u8]) -> u64 {
        self.ties.iter().fold(0, |all, tie| all | bit(name[tie.vertex()].into()))
    }

    /// The vertices that it is joined to.
    pub fn neighbours(&self) -> u64 {
        self.ties.iter().fold(0, |all, tie| all | bit(tie.vertex()))
    }

    /// Its label and its first two ties, as one number that sorts as they do.
    pub(super) fn head(&self) -> u128 {
        let tie = |at: usize| self.ties.get(at).map_or(0, |tie| u128::from(tie.0));
        u128::from(self.label) << 64 | tie(0) << 32 | tie(1)
    }

    /// What attachments are sorted by.
    pub(super) fn key(&self) -> (usize, u32, &[Tie]) {
        (self.ties.len(), self.label, &self.ties)
    }
}
