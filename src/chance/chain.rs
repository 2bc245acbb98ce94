//! Chains: rings and paths, as the sorts of their links in turn. They are the seeds of motifs.

use super::stock::{Degrees, Sort, Stock};
use crate::pattern::{Edge, Pattern};

/// The most links in a ring, and in a path.
pub(super) const LONGEST_RING: usize = 8;
pub(super) const LONGEST_PATH: usize = 5;
/// A chain that is met in fewer places, or not so many times as often as expected, is no seed.
const LEAST_PLACES: u32 = 3;
const LEAST_LIFT: f64 = 1.2;
/// Among hubs the estimate is too high, since it lets a pair be joined twice. So short rings, which
/// are few and quick to try, get the benefit of the doubt.
const LEAST_SHORT_LIFT: f64 = 0.5;

/// The sorts of a chain, the first in the highest bits that are in use.
pub(super) type Packed = u128;

#[inline]
pub(super) fn extended(chain: Packed, sort: Sort) -> Packed {
    chain << Sort::BITS | Packed::from(sort)
}

/// How often a chain was met, and from how many starts, which a hub cannot inflate.
#[derive(Clone, Copy, Default)]
pub(super) struct Sightings {
    pub times: u32,
    pub places: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Chain {
    pub is_ring: bool,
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
    fn sorts(self) -> impl DoubleEndedIterator<Item = Sort> + Clone {
        (0..self.links as u32).rev().map(move |at| (self.packed >> (at * Sort::BITS)) as Sort)
    }

    /// The same chain from each start, in both directions.
    pub fn spellings(self, stock: &Stock) -> impl Iterator<Item = Packed> + Clone + use<> {
        let back = self.sorts().rev().fold(0, |all, sort| extended(all, stock.reverse(sort)));
        let last = (self.links as u32 - 1) * Sort::BITS;
        let turn = move |&all: &Packed| Some(all >> Sort::BITS | Packed::from(all as Sort) << last);
        let starts = if self.is_ring { self.links } else { 1 };
        let turns = move |first| std::iter::successors(Some(first), turn).take(starts);
        turns(self.packed).chain(turns(back))
    }

    /// The chain in its least spelling.
    pub fn canonical(self, stock: &Stock) -> Self {
        Self { packed: self.spellings(stock).fold(self.packed, Packed::min), ..self }
    }

    /// How often chance spells the chain this way among the vertices of `degrees`.
    pub fn expected(self, stock: &Stock, degrees: &Degrees) -> f64 {
        let sorts: Vec<Sort> = self.sorts().collect();
        let (first, last) = (sorts[0], sorts[self.links - 1]);
        let inner: f64 =
            sorts.windows(2).map(|two| degrees.onward(stock, two[0], two[1])).product();
        match self.is_ring {
            true => inner * degrees.onward(stock, last, first),
            false => {
                degrees.ends(first) * inner * degrees.ends(stock.reverse(last)) / stock.ends(last)
            }
        }
    }

    /// How many of its spellings are the same.
    pub fn symmetries(self, stock: &Stock) -> usize {
        self.spellings(stock).filter(|&spelling| spelling == self.packed).count()
    }

    /// The seed that `seen` makes of it, where `expected` gives the sightings by chance.
    pub fn seed(self, seen: Sightings, stratum: usize, expected: impl Fn() -> f64) -> Option<Seed> {
        let lift =
            (seen.places >= LEAST_PLACES).then(|| f64::from(seen.times) / expected().max(1e-9))?;
        let least = if self.is_ring && self.links <= 4 { LEAST_SHORT_LIFT } else { LEAST_LIFT };
        let (is_seed, lift) = (lift >= least, lift.max(LEAST_LIFT));
        let score = f64::from(seen.places) * (lift.ln() - 1.0 + 1.0 / lift);
        is_seed.then_some(Seed { chain: self, stratum, excess: 1.0 - 1.0 / lift, score })
    }

    /// Minus the logarithm of its share among all chains: see [`super::verdict`].
    pub fn cost(self, stock: &Stock) -> f64 {
        // Rings have three quarters and paths one; length n has 1/((n − 1)(n − 2)) of that.
        let family = if self.is_ring { 0.75 } else { 0.25 };
        let spellings = self.spellings(stock).count() / self.symmetries(stock);
        let share = family * spellings as f64 / ((self.links - 1) * (self.links - 2)) as f64;
        let dearest = |sort: Sort| stock.cost(sort).max(stock.cost(stock.reverse(sort)));
        stock.label_cost() + self.sorts().map(dearest).sum::<f64>() - share.ln()
    }

    pub fn pattern(self, stock: &Stock) -> Pattern {
        let size = self.links + usize::from(!self.is_ring);
        let mut pattern = Pattern::new(&vec![0; size], &[], stock.links.types.directed);
        self.sorts()
            .enumerate()
            .for_each(|(at, s)| join(&mut pattern, stock, at, (at + 1) % size, s));
        pattern
    }
}

/// Adds a link of `sort` to `pattern`, and gives its ends their labels.
pub(super) fn join(pattern: &mut Pattern, stock: &Stock, near: usize, far: usize, sort: Sort) {
    let (link, directed) = (stock.link_type(sort), pattern.directed);
    (pattern.labels[near], pattern.labels[far]) = (link.near, link.far);
    pattern.edges.extend(link.edges(near, far).map(|(u, v, l)| Edge::new(u, v, l, directed)));
}
