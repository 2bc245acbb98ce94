//! Chains: cycles and paths, as the types of their links in turn. They are the seeds of motifs.

use super::link_statistics::{Degrees, LinkStatistics, TypeId};
use crate::pattern::{Edge, Pattern};

/// The most links in a cycle. It changes which motifs are found.
pub(super) const LONGEST_CYCLE: usize = 8;
/// The most links in a path. It changes which motifs are found.
pub(super) const LONGEST_PATH: usize = 5;
/// A seed must be met from this many starts. It changes which motifs are found.
const LEAST_PLACES: u32 = 3;
/// A seed must be this many times as common as expected. It changes which motifs are found.
const LEAST_LIFT: f64 = 1.2;
/// The same for cycles of up to four links, which are few and quick to try. It is lower because the
/// expectation is too high among hubs, where it lets a pair be joined twice. It changes which
/// motifs are found.
const LEAST_SHORT_LIFT: f64 = 0.5;

/// The types of a chain, the first in the highest bits that are in use.
pub(super) type Packed = u128;

#[inline]
pub(super) fn extended(chain: Packed, type_id: TypeId) -> Packed {
    chain << TypeId::BITS | Packed::from(type_id)
}

/// How often a chain was met, and from how many starts, which a hub cannot inflate.
#[derive(Clone, Copy, Default)]
pub(super) struct Sightings {
    pub times: u32,
    pub places: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Chain {
    pub is_cycle: bool,
    pub links: usize,
    pub packed: Packed,
}

/// A chain that was met more often than chance suggests. That only makes it worth a trial.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seed {
    pub chain: Chain,
    /// The stratum in which it was met.
    pub stratum: usize,
    /// The share of its sightings that chance does not account for.
    pub excess: f64,
    /// Roughly the logarithm of the odds against chance.
    pub score: f64,
}

impl Chain {
    fn type_ids(self) -> impl DoubleEndedIterator<Item = TypeId> + Clone {
        (0..self.links as u32).rev().map(move |at| (self.packed >> (at * TypeId::BITS)) as TypeId)
    }

    /// The same chain from each start, in both directions.
    pub fn spellings(self, stats: &LinkStatistics) -> impl Iterator<Item = Packed> + Clone + use<> {
        let back =
            self.type_ids().rev().fold(0, |all, type_id| extended(all, stats.reverse(type_id)));
        let last = (self.links as u32 - 1) * TypeId::BITS;
        let turn =
            move |&all: &Packed| Some(all >> TypeId::BITS | Packed::from(all as TypeId) << last);
        let starts = if self.is_cycle { self.links } else { 1 };
        let turns = move |first| std::iter::successors(Some(first), turn).take(starts);
        turns(self.packed).chain(turns(back))
    }

    /// The chain in its least spelling.
    pub fn canonical(self, stats: &LinkStatistics) -> Self {
        Self { packed: self.spellings(stats).fold(self.packed, Packed::min), ..self }
    }

    /// How often chance spells the chain this way among the vertices of `degrees`.
    pub fn expected(self, stats: &LinkStatistics, degrees: &Degrees) -> f64 {
        let type_ids: Vec<TypeId> = self.type_ids().collect();
        let (first, last) = (type_ids[0], type_ids[self.links - 1]);
        let inner: f64 =
            type_ids.windows(2).map(|two| degrees.onward(stats, two[0], two[1])).product();
        match self.is_cycle {
            true => inner * degrees.onward(stats, last, first),
            false => {
                degrees.ends(first) * inner * degrees.ends(stats.reverse(last)) / stats.ends(last)
            }
        }
    }

    /// How many of its spellings are the same.
    pub fn symmetries(self, stats: &LinkStatistics) -> usize {
        self.spellings(stats).filter(|&spelling| spelling == self.packed).count()
    }

    /// The seed that `seen` makes of it, where `expected` gives the sightings by chance.
    pub fn seed(self, seen: Sightings, stratum: usize, expected: impl Fn() -> f64) -> Option<Seed> {
        let lift =
            (seen.places >= LEAST_PLACES).then(|| f64::from(seen.times) / expected().max(1e-9))?;
        let least = if self.is_cycle && self.links <= 4 { LEAST_SHORT_LIFT } else { LEAST_LIFT };
        let (is_seed, lift) = (lift >= least, lift.max(LEAST_LIFT));
        let score = f64::from(seen.places) * (lift.ln() - 1.0 + 1.0 / lift);
        is_seed.then_some(Seed { chain: self, stratum, excess: 1.0 - 1.0 / lift, score })
    }

    /// Minus the logarithm of its weight among all chains: see [`super::significance`].
    pub fn penalty(self, stats: &LinkStatistics) -> f64 {
        // Cycles have three quarters and paths one; length n has 1/((n − 1)(n − 2)) of that.
        let family = if self.is_cycle { 0.75 } else { 0.25 };
        let spellings = self.spellings(stats).count() / self.symmetries(stats);
        let share = family * spellings as f64 / ((self.links - 1) * (self.links - 2)) as f64;
        let dearest =
            |type_id: TypeId| stats.penalty(type_id).max(stats.penalty(stats.reverse(type_id)));
        stats.label_penalty() + self.type_ids().map(dearest).sum::<f64>() - share.ln()
    }

    pub fn pattern(self, stats: &LinkStatistics) -> Pattern {
        let size = self.links + usize::from(!self.is_cycle);
        let mut pattern = Pattern::new(&vec![0; size], &[], stats.links.types.directed);
        self.type_ids()
            .enumerate()
            .for_each(|(at, s)| join(&mut pattern, stats, at, (at + 1) % size, s));
        pattern
    }
}

/// Adds a link of `type_id` to `pattern`, and gives its ends their labels.
pub(super) fn join(
    pattern: &mut Pattern,
    stats: &LinkStatistics,
    near: usize,
    far: usize,
    type_id: TypeId,
) {
    let (link, directed) = (stats.link_type(type_id), pattern.directed);
    (pattern.labels[near], pattern.labels[far]) = (link.near, link.far);
    pattern.edges.extend(link.edges(near, far).map(|(u, v, l)| Edge::new(u, v, l, directed)));
}
