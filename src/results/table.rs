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
    /// The bytes of all rows, and where each ends. A row takes about a byte for each number.
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

/// A row's labels, and the source, target and label of each edge.
pub type Row = (SmallVec<[u32; 6]>, SmallVec<[(u8, u8, u32); 8]>);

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
            let edges =
                pattern.edges.iter().map(|e| (e.source() as u8, e.target() as u8, e.label()));
            table.push(&(SmallVec::from_slice(&pattern.labels), edges.collect()), class as u32);
        }
        (table, classes.into_iter().collect())
    }

    pub(super) fn push(&mut self, row: &Row, class: u32) {
        self.bytes = encode(row, std::mem::take(&mut self.bytes));
        self.ends.push(self.bytes.len());
        self.classes.push(class);
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.classes.len()
    }

    fn bytes(&self, row: usize) -> &[u8] {
        &self.bytes[row.checked_sub(1).map_or(0, |at| self.ends[at])..self.ends[row]]
    }

    /// A row's pattern. Unless it `keeps_ends`, an undirected edge starts at its lower end.
    fn stored(&self, row: usize, keeps_ends: bool) -> Pattern {
        let (labels, edges): Row = postcard::from_bytes(self.bytes(row)).unwrap_or_default();
        let edge = |&(u, v, x): &(u8, u8, u32)| Edge::new(u.into(), v.into(), x, keeps_ends);
        Pattern { labels, edges: edges.iter().map(edge).collect(), directed: self.directed }
    }

    /// The pattern of a row, with its vertices in any order.
    pub fn pattern(&self, row: usize) -> Pattern {
        self.stored(row, self.directed)
    }

    /// The pattern of a row as it is shown. An undirected edge may start at either end.
    pub fn shown(&self, row: usize) -> Pattern {
        let pattern = self.stored(row, true);
        if self.is_as_shown { pattern } else { pattern.in_reading_order() }
    }

    /// The table of these rows, with the same classes.
    pub fn take(&self, rows: impl Iterator<Item = usize>) -> Self {
        let Self { directed, is_as_shown, .. } = *self;
        let mut table = Self { directed, is_as_shown, ..Self::default() };
        for row in rows {
            table.bytes.extend_from_slice(self.bytes(row));
            table.ends.push(table.bytes.len());
            table.classes.push(self.classes[row]);
        }
        table
    }

    /// The rows, in the order that [`Self::find`] needs.
    pub fn order(&self) -> Vec<usize> {
        let mut order = Vec::from_iter(0..self.rows());
        order.sort_unstable_by_key(|&row| self.bytes(row));
        order
    }

    /// The row that is stored as `wanted`.
    pub fn find(&self, order: &[usize], wanted: &Row) -> Option<usize> {
        let bytes = encode(wanted, Vec::new());
        order.binary_search_by_key(&&*bytes, |&row| self.bytes(row)).ok().map(|at| order[at])
    }

    /// The number of rows in each of the first `classes`.
    pub fn class_counts(&self, classes: usize) -> Vec<usize> {
        let mut counts = vec![0; classes];
        self.classes.iter().for_each(|&class| counts[class as usize] += 1);
        counts
    }
}

fn encode(row: &Row, before: Vec<u8>) -> Vec<u8> {
    postcard::to_extend(row, before).expect("a vector takes any number of bytes")
}
