//! The patterns of a result, in columns.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::pattern::{Edge, Pattern};

/// Patterns end to end. Each has a *class*, which it shares with those of its size and number of
/// edges that have the same figures.
#[derive(Debug, Default)]
pub struct Table {
    /// Whether edges have a direction.
    pub directed: bool,
    /// Whether the patterns are stored as they are shown. If not, they are shown in reading order.
    pub is_as_shown: bool,
    /// The class of each row.
    pub classes: Vec<u32>,
    /// Where each row's labels and edges end.
    ends: Vec<(usize, usize)>,
    labels: Vec<u32>,
    edges: Vec<Edge>,
}

/// The size, the number of edges, and the figures of a class.
pub type Class<F> = (usize, usize, F);

impl Table {
    /// The table of `rows`, each a pattern and its figures, and the classes by number.
    pub fn new<'a, F: Hash + Eq>(
        directed: bool,
        rows: impl Iterator<Item = (&'a Pattern, F)>,
    ) -> (Self, Vec<Class<F>>) {
        let mut table = Self { directed, ..Self::default() };
        let mut classes = IndexSet::<_, FxBuildHasher>::default();
        for (pattern, figures) in rows {
            let class = classes.insert_full((pattern.size(), pattern.edges.len(), figures)).0;
            table.push(&pattern.labels, &pattern.edges, class as u32);
        }
        (table, classes.into_iter().collect())
    }

    pub(super) fn push(&mut self, labels: &[u32], edges: &[Edge], class: u32) {
        self.labels.extend_from_slice(labels);
        self.edges.extend_from_slice(edges);
        self.ends.push((self.labels.len(), self.edges.len()));
        self.classes.push(class);
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.classes.len()
    }

    /// The labels and the edges of a row, as they are stored.
    pub fn stored(&self, row: usize) -> (&[u32], &[Edge]) {
        let (start, end) = (row.checked_sub(1).map_or((0, 0), |at| self.ends[at]), self.ends[row]);
        (&self.labels[start.0..end.0], &self.edges[start.1..end.1])
    }

    /// The pattern of a row, with its vertices in any order.
    pub fn pattern(&self, row: usize) -> Pattern {
        let ((labels, edges), directed) = (self.stored(row), self.directed);
        let edges = edges.iter().map(|edge| edge.renamed(|vertex| vertex, directed)).collect();
        Pattern { labels: SmallVec::from_slice(labels), edges, directed }
    }

    /// The pattern of a row as it is shown. An undirected edge may start at either end.
    pub fn shown(&self, row: usize) -> Pattern {
        let (labels, edges) = self.stored(row);
        let (labels, edges) = (SmallVec::from_slice(labels), SmallVec::from_slice(edges));
        let pattern = Pattern { labels, edges, directed: self.directed };
        if self.is_as_shown { pattern } else { pattern.in_reading_order() }
    }

    /// The table of these rows, with the same classes.
    pub fn take(&self, rows: impl Iterator<Item = usize>) -> Self {
        let Self { directed, is_as_shown, .. } = *self;
        let mut table = Self { directed, is_as_shown, ..Self::default() };
        for row in rows {
            let (labels, edges) = self.stored(row);
            table.push(labels, edges, self.classes[row]);
        }
        table
    }

    /// The rows, in the order of their stored patterns.
    pub fn order(&self) -> Vec<usize> {
        let mut order = Vec::from_iter(0..self.rows());
        order.sort_unstable_by_key(|&row| self.stored(row));
        order
    }

    /// The number of rows in each of the first `classes`.
    pub fn class_counts(&self, classes: usize) -> Vec<usize> {
        let mut counts = vec![0; classes];
        self.classes.iter().for_each(|&class| counts[class as usize] += 1);
        counts
    }
}
