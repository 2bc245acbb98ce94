//! Quick patterns, as in Arabesque: short keys for the subgraphs that the census meets, with
//! counts.
//!
//! A *class* is how a vertex is linked to each of the vertices chosen so far, and a *prefix* is the
//! classes of those vertices in turn. Both are numbered as they appear, so a subgraph is four small
//! numbers however many labels it has. Each such key is put in canonical form once.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::count::Count;
use crate::graph::links::LinkTypes;
use crate::pattern::canonical::Canonizer;
use crate::pattern::{Edge, Pattern};

/// No class, prefix or link.
pub(super) const NONE: u32 = u32::MAX;
/// Past this many keys, the counts are handed on and start afresh. It changes only speed and
/// memory.
const MOST_KEYS: usize = 1 << 17;

/// A prefix, the classes of two more vertices, and the kind of link from the first to the second.
pub(super) type Key = (u32, u32, u32, u32);

/// Patterns in canonical form, with counts to be added to those that came before.
pub(super) type Counted = Vec<(Pattern, Count)>;

pub(super) struct QuickPatterns {
    types: Arc<LinkTypes>,
    /// A class is an earlier one, with a link of some kind from the vertex at some place.
    classes: IndexSet<(u32, u32, u32), FxBuildHasher>,
    /// A prefix is an earlier one, with a vertex of some class.
    prefixes: IndexSet<(u32, u32), FxBuildHasher>,
    /// Twice the number of subgraphs, since a link within one class is met from both ends.
    counts: IndexMap<Key, Count, FxBuildHasher>,
    /// The place in `patterns` of each key that has been drained before.
    known: Vec<u32>,
    patterns: IndexSet<Pattern, FxBuildHasher>,
}

impl QuickPatterns {
    pub fn new(types: Arc<LinkTypes>) -> Self {
        let (classes, prefixes, counts, known, patterns) = Default::default();
        Self { types, classes, prefixes, counts, known, patterns }
    }

    #[inline]
    pub fn class(&mut self, earlier: u32, place: usize, kind: u32) -> u32 {
        self.classes.insert_full((earlier, place as u32, kind)).0 as u32
    }

    /// The first vertex has the prefix [`NONE`]. Its label shows in its links.
    #[inline]
    pub fn prefix(&mut self, earlier: u32, class: u32) -> u32 {
        self.prefixes.insert_full((earlier, class)).0 as u32
    }

    #[inline]
    pub fn add(&mut self, key: Key, halves: &Count) {
        *self.counts.entry(key).or_default() += halves;
    }

    pub fn is_full(&self) -> bool {
        self.counts.len() > MOST_KEYS
    }

    /// Takes all that was added since the last call.
    pub fn drain(&mut self) -> Counted {
        let mut canonizer = Canonizer::default();
        for &key in self.counts[self.known.len()..].keys() {
            let form = canonizer.canonize(&self.pattern(key)).clone();
            self.known.push(self.patterns.insert_full(form).0 as u32);
        }
        let mut sums = vec![Count::default(); self.patterns.len()];
        for (halves, &pattern) in self.counts.values_mut().zip(&self.known) {
            sums[pattern as usize] += &std::mem::take(halves);
        }
        let counts = self.patterns.iter().zip(sums.into_iter().map(|halves| halves / 2));
        let found =
            counts.filter(|p| !p.1.is_zero()).map(|(p, count)| (p.clone(), count)).collect();
        if self.is_full() {
            self.counts.clear();
            self.known.clear();
            self.patterns.clear();
        }
        found
    }

    fn pattern(&self, (mut prefix, first, second, kind): Key) -> Pattern {
        // The second vertex may have no link but that to the first.
        let mut classes = if first == NONE { Vec::new() } else { vec![second, first] };
        while let Some(&(earlier, class)) = self.prefixes.get_index(prefix as usize) {
            classes.push(class);
            prefix = earlier;
        }
        let (size, directed) = (classes.len() + 1, self.types.directed);
        let mut pattern =
            Pattern { labels: smallvec::smallvec![0; size], directed, ..Pattern::default() };
        let mut join = |near: usize, far: usize, kind: u32| {
            let link = self.types.get(kind);
            (pattern.labels[near], pattern.labels[far]) = (link.near, link.far);
            pattern
                .edges
                .extend(link.edges(near, far).map(|(u, v, l)| Edge::new(u, v, l, directed)));
        };
        for (vertex, mut class) in (1..).zip(classes.into_iter().rev()) {
            while let Some(&(earlier, place, kind)) = self.classes.get_index(class as usize) {
                join(place as usize, vertex, kind);
                class = earlier;
            }
        }
        if kind != NONE {
            join(size - 2, size - 1, kind);
        }
        pattern
    }
}
