//! The packings that a run has found, to try on other patterns with the same skeleton.
//!
//! Edge types go together: a route has a return, a relation an inverse. So patterns that differ
//! only in the labels and directions of their edges often have the same vertices for occurrences.
//! Sound because each occurrence is checked against the new pattern's edges.

use std::sync::{PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::bitset::{self, bits};
use crate::matching::BoundQuery;
use crate::pattern::canonical::Canonizer;
use crate::pattern::{Pattern, VertexMap};

/// The most vertices that are kept, in all packings. It changes only speed and memory.
const MOST_VERTICES: usize = 1 << 24;

/// Packings by labelled skeleton, each end to end, and the number of their vertices.
#[derive(Debug, Default)]
pub struct KnownPackings(RwLock<(BySkeleton, usize)>);

type BySkeleton = FxHashMap<Pattern, Vec<Vec<u32>>>;

/// A pattern's skeleton in canonical form, and the place there of each of its vertices.
fn skeleton_form(pattern: &Pattern) -> (Pattern, VertexMap) {
    let (skeleton, mut canonizer) = (pattern.skeleton(), Canonizer::default());
    let pairs = |v| bits(skeleton.neighbours[v]).filter(move |&u| u < v).map(move |u| (u, v, 0));
    let edges: Vec<_> = (0..pattern.size()).flat_map(pairs).collect();
    let form = canonizer.canonize(&Pattern::new(&pattern.labels, &edges, false)).clone();
    (form, canonizer.position().into())
}

impl KnownPackings {
    /// Keeps disjoint `occurrences` of `pattern`.
    pub fn add(&self, pattern: &Pattern, occurrences: &[Vec<u32>]) {
        let (form, places) = skeleton_form(pattern);
        let mut packing = vec![0; occurrences.len() * places.len()];
        for (kept, occurrence) in packing.chunks_mut(places.len()).zip(occurrences) {
            places.iter().zip(occurrence).for_each(|(&at, &vertex)| kept[at as usize] = vertex);
        }
        let (all, vertices) = &mut *self.0.write().unwrap_or_else(PoisonError::into_inner);
        if *vertices < MOST_VERTICES {
            *vertices += packing.len();
            all.entry(form).or_default().push(packing);
        }
    }

    /// The most occurrences of `query` that one packing has, end to end, if they are over `least`.
    pub fn best(&self, query: &BoundQuery, mut least: usize) -> Option<Vec<u32>> {
        let (form, places) = skeleton_form(query.pattern);
        let fits = |kept: &&[u32]| {
            let image = |v: usize| kept[places[v] as usize] - query.range(v).start;
            query.arcs.iter().filter(|arc| arc.near < arc.far).all(|arc| {
                bitset::contains(arc.adjacency.sources(), image(arc.near))
                    && arc.adjacency.locate(image(arc.near)).contains(image(arc.far))
            })
        };
        let (known, mut best) = (self.0.read().unwrap_or_else(PoisonError::into_inner), None);
        for packing in known.0.get(&form)? {
            let all = packing.chunks(places.len());
            let spare = all.len().saturating_sub(least);
            let misfits = all.clone().filter(|kept| !fits(kept)).take(spare).count();
            if misfits < spare {
                (least, best) = (all.len() - misfits, Some(all));
            }
        }
        let occurrences = best?.filter(fits);
        Some(occurrences.flat_map(|kept| places.iter().map(|&at| kept[at as usize])).collect())
    }
}
