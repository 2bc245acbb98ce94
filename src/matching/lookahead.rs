//! Two-hop look-ahead, which closes a cycle from both ends.
//!
//! The last vertex of a cycle is joined to the step before it and to a much earlier one, the
//! *anchor*. Once the step before it has failed often enough to pay for it, all that lies two edges
//! from the anchor's image is gathered in a bitset, and that step takes nothing else.
//!
//! Sound because the set has every neighbour of every vertex that the last one could take.

use super::plan::Closer;
use crate::bitset::{self, bit};

/// A failed search node costs about as much as gathering this many edges. It changes only speed.
const EDGES_PER_MISS: usize = 32;
/// The fewest failures before the cost of gathering is worked out. It changes only speed.
const LEAST_MISSES: usize = 4;
/// Clearing this many words costs as much as gathering an edge. It changes only speed.
const WORDS_PER_EDGE: usize = 4;

#[derive(Default)]
struct Cycle {
    /// When the anchor got its image.
    since: u64,
    misses: usize,
    /// The misses at which gathering is next weighed.
    due: usize,
    near: Vec<u64>,
}

/// The cycles of one search, by the step before the last.
#[derive(Default)]
pub struct Lookahead {
    cycles: Vec<Cycle>,
    /// The steps that have a set. A new root starts with none.
    pub ready: u64,
}

impl Lookahead {
    /// Whether `step` has a set.
    #[inline(always)]
    pub fn is_ready(&self, step: usize) -> bool {
        self.ready & bit(step) != 0
    }

    /// Drops the set of `step` unless its anchor got its image at `since`.
    #[inline(always)]
    pub fn renew(&mut self, step: usize, since: u64) {
        let stands = self.cycles[step].since == since;
        self.ready &= !(u64::from(!stands) << step);
    }

    /// Whether the cycle cannot close with `image` at `step`.
    #[inline(always)]
    pub fn excludes(&self, step: usize, image: u32) -> bool {
        self.is_ready(step) && !bitset::contains(&self.cycles[step].near, image)
    }

    /// Takes note of a failure at `step`. `lasts` are the images that the last vertex could take,
    /// and `length` bounds their number.
    #[inline(always)]
    pub fn miss(
        &mut self,
        (step, since): (usize, u64),
        closer: &Closer,
        length: usize,
        lasts: impl Iterator<Item = u32> + Clone,
    ) {
        if self.cycles.len() <= step {
            self.cycles.resize_with(step + 1, Cycle::default);
        }
        let cycle = &mut self.cycles[step];
        if cycle.since != since {
            (cycle.since, cycle.misses, cycle.due) = (since, 0, LEAST_MISSES + length / 2);
        }
        cycle.misses += 1;
        if cycle.misses < cycle.due {
            return;
        }
        let rows = lasts.map(|last| closer.back.row(last));
        cycle.due = (closer.words / WORDS_PER_EDGE + rows.clone().map(<[_]>::len).sum::<usize>())
            / EDGES_PER_MISS;
        if cycle.misses < cycle.due {
            return;
        }
        cycle.near.clear();
        cycle.near.resize(closer.words, 0);
        for row in rows {
            row.iter().for_each(|&image| cycle.near[image as usize / 64] |= 1 << (image % 64));
        }
        self.ready |= bit(step);
    }
}
