//! What the threads on one orbit share: the roots that are left, and the facts that are found.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use crate::bitset;
use crate::matching::BoundQuery;

/// An orbit, a vertex, and whether that is one of its images.
#[derive(Clone, Copy)]
pub struct Fact(pub usize, pub u32, pub bool);

pub struct WorkQueue {
    /// As [`twin_classes`] gives them.
    roots: Vec<(u32, u32)>,
    next: AtomicUsize,
    facts: Mutex<Vec<Fact>>,
}

impl WorkQueue {
    pub fn new(roots: Vec<(u32, u32)>) -> Self {
        Self { roots, next: AtomicUsize::new(0), facts: Mutex::default() }
    }

    pub fn has_roots(&self) -> bool {
        self.next.load(Relaxed) < self.roots.len()
    }

    /// The next `count` roots or so, with all their twins.
    pub fn take(&self, count: usize) -> Option<&[(u32, u32)]> {
        let end = |start: usize| {
            let rest = self.roots.get(start..)?;
            let (some, more) = rest.split_at(count.min(rest.len()));
            let last = some.last()?.0;
            Some(start + some.len() + more.iter().take_while(|root| root.0 == last).count())
        };
        let start = self.next.fetch_update(Relaxed, Relaxed, end).ok()?;
        Some(&self.roots[start..end(start)?])
    }

    /// Posts `news`, and puts in their place the facts of others from number `heard` on.
    pub fn exchange(&self, news: &mut Vec<Fact>, heard: &mut usize) {
        let mut facts = self.facts.lock().unwrap_or_else(PoisonError::into_inner);
        let before = facts.len();
        facts.append(news);
        news.extend_from_slice(&facts[*heard..before]);
        *heard = facts.len();
    }
}

/// Each of `roots` after the first of its twins, with twins side by side. Unless `compare`, each
/// stands alone.
///
/// Twins have the same neighbours by all of the pattern's edge types. Exchanging two turns
/// occurrences into occurrences, so both are images or neither is.
pub fn twin_classes(
    query: &BoundQuery,
    orbit: usize,
    roots: impl Iterator<Item = u32>,
    compare: bool,
) -> Vec<(u32, u32)> {
    if !compare {
        return roots.map(|root| (root, root)).collect();
    }
    let labels = &query.pattern.labels;
    let mut types: Vec<_> = query
        .arcs
        .iter()
        .filter(|arc| labels[arc.near] == labels[orbit])
        .map(|arc| arc.adjacency)
        .collect();
    types.sort_unstable_by_key(|&adjacency| std::ptr::from_ref(adjacency));
    types.dedup_by_key(|adjacency| std::ptr::from_ref(*adjacency));
    let rows = |root: u32| {
        types.iter().map(move |t| bitset::contains(t.sources(), root).then(|| t.row(root)))
    };
    let mut firsts = rustc_hash::FxHashMap::default();
    let first_twin = |root: u32| {
        let mut hasher = rustc_hash::FxBuildHasher.build_hasher();
        rows(root).for_each(|row| row.hash(&mut hasher));
        let first = *firsts.entry(hasher.finish()).or_insert(root);
        (if rows(first).eq(rows(root)) { first } else { root }, root)
    };
    let mut classes: Vec<_> = roots.map(first_twin).collect();
    classes.sort_unstable();
    classes
}
