//! Lists cycles, by meeting in the middle, for as long as a budget of work lasts.
//!
//! Each cycle is found from its last vertex in some order. In the order of rising degree the cycles
//! that chance explains worst come first, and are the cheapest too; where the budget ends is then a
//! cap on degree. In a random order, what is listed is a sample of the whole graph.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::chain::{Chain, LONGEST_CYCLE, Packed, Seed, Sightings, extended};
use super::link_statistics::{Degrees, LinkStatistics};
use crate::graph::links::{Link, Links};
use crate::stop::{Stop, Stopped};

/// About the number of blocks of vertices. A budget ends only between two. It changes which motifs
/// are found.
pub(super) const BLOCKS: usize = 64;
/// The steps along a path that closing and counting one cycle is charged as. It changes which
/// motifs are found.
const CLOSING: usize = 12;
const HALF: usize = LONGEST_CYCLE / 2;

/// How far the cycles of each length are listed, in steps.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// This much is spent in any case.
    pub least: usize,
    /// And up to this much, while fewer than `wanted` vertices are covered.
    pub most: usize,
    pub wanted: usize,
}

/// The cycles of one length.
struct Listing {
    length: usize,
    seen: FxHashMap<Packed, Sightings>,
    spent: usize,
    covered: usize,
}

/// What was listed.
pub(super) struct Cycles {
    pub seeds: Vec<Seed>,
    /// For each length from 3, how many of the first vertices have had all their cycles listed.
    pub covered: Vec<usize>,
}

/// Lists the cycles of up to `longest` vertices of `ordered`. They are scored where each of the
/// `strata` ends, and `at_stratum` is shown the degrees up to there.
pub(super) fn list(
    stats: &LinkStatistics,
    ordered: &Links,
    longest: usize,
    budget: Budget,
    strata: &[usize],
    mut at_stratum: impl FnMut(usize, &Degrees),
    stop: &Stop,
) -> Result<Cycles, Stopped> {
    let new = |length| Listing { length, seen: FxHashMap::default(), spent: 0, covered: 0 };
    let mut listings: Vec<Listing> = (3..=longest.min(LONGEST_CYCLE)).map(new).collect();
    let (mut seeds, mut degrees, spare) = (Vec::new(), Degrees::new(stats), Mutex::default());
    let is_open = |listing: &Listing, at: usize| {
        let most = if at < budget.wanted { budget.most } else { budget.least };
        listing.covered == at && listing.spent < most
    };
    let mut start = 0;
    for (stratum, &last) in strata.iter().enumerate() {
        while start < last {
            let (mut end, mut ends) = (start, 0);
            while end < last && ends <= 2 * ordered.num_links() / BLOCKS {
                degrees.add(stats, ordered.row(end as u32).iter().map(|link| link.kind));
                (ends, end) = (ends + ordered.row(end as u32).len(), end + 1);
            }
            for listing in listings.iter_mut().filter(|listing| is_open(listing, start)) {
                let budget_of = budget.most / (end - start);
                let list = |roots: &[u32]| {
                    let lock = || spare.lock().unwrap_or_else(PoisonError::into_inner);
                    let buffers = Vec::pop(&mut lock()).unwrap_or_default();
                    let mut lister = Lister::new(stats, ordered, listing.length, buffers);
                    for &root in roots {
                        stop.check()?;
                        lister.list(root, budget_of);
                    }
                    lock().push(lister.buffers);
                    Ok((lister.found, lister.spent))
                };
                let roots: Vec<u32> = (start as u32..end as u32).collect();
                let parts = roots.par_chunks(roots.len().div_ceil(BLOCKS)).map(list);
                for (found, spent) in parts.collect::<Result<Vec<_>, _>>()? {
                    listing.spent += spent;
                    for (cycle, times) in found {
                        let seen = listing.seen.entry(cycle).or_default();
                        (seen.times, seen.places) =
                            (seen.times.saturating_add(times), seen.places + 1);
                    }
                }
                listing.covered = end;
                if end == last || !is_open(listing, end) {
                    seeds.extend(listing.seen.iter().filter_map(|(&packed, &seen)| {
                        let cycle = Chain { is_cycle: true, links: listing.length, packed };
                        let expected =
                            || cycle.expected(stats, &degrees) / cycle.symmetries(stats) as f64;
                        cycle.seed(seen, stratum, expected)
                    }));
                }
            }
            start = end;
            stop.meter.advance(1);
        }
        at_stratum(stratum, &degrees);
    }
    Ok(Cycles { seeds, covered: listings.iter().map(|listing| listing.covered).collect() })
}

/// A path from the root.
#[derive(Clone, Copy, Default)]
struct Half {
    links: [Link; HALF],
    /// One more than the place of the previous half with the same end.
    previous: u32,
}

#[derive(Default)]
struct HalfPaths {
    /// One more than the place of the latest half that ends at each vertex.
    latest: Vec<u32>,
    halves: Vec<Half>,
    cycles: Vec<Packed>,
}

struct Lister<'a> {
    stats: &'a LinkStatistics<'a>,
    links: &'a Links,
    length: usize,
    root: u32,
    path: [Link; HALF],
    buffers: HalfPaths,
    /// Each root's cycles, with how often it has each.
    found: Vec<(Packed, u32)>,
    spent: usize,
    limit: usize,
}

impl<'a> Lister<'a> {
    fn new(
        stats: &'a LinkStatistics,
        links: &'a Links,
        length: usize,
        mut buffers: HalfPaths,
    ) -> Self {
        buffers.latest.resize(links.num_vertices(), 0);
        let (path, found) = Default::default();
        Self { stats, links, length, root: 0, path, buffers, found, spent: 0, limit: 0 }
    }

    /// Lists the cycles that end with `root`, or as many as `budget_of` steps find.
    fn list(&mut self, root: u32, budget_of: usize) {
        if self.links.row(root).get(1).is_none_or(|second| second.far > root) {
            return;
        }
        let (short, long) = (self.length / 2, self.length.div_ceil(2));
        (self.root, self.limit) = (root, self.spent + budget_of);
        if short < long {
            self.walk(root, 0, short, false);
        }
        self.walk(root, 0, long, true);
        let HalfPaths { latest, halves, cycles } = &mut self.buffers;
        halves.drain(..).for_each(|half| latest[half.links[short - 1].far as usize] = 0);
        cycles.sort_unstable();
        self.found.extend(cycles.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u32)));
        cycles.clear();
    }

    /// Follows all paths of `length` links. Short ones are kept, and with `closes` each is joined
    /// to those that were kept before it.
    fn walk(&mut self, vertex: u32, depth: usize, length: usize, closes: bool) {
        for &link in self.links.row(vertex) {
            self.spent += 1;
            if link.far >= self.root || self.spent > self.limit {
                return;
            }
            if self.path[..depth].iter().any(|step| step.far == link.far) {
                continue;
            }
            self.path[depth] = link;
            if depth + 1 < length {
                self.walk(link.far, depth + 1, length, closes);
                continue;
            }
            let previous = self.buffers.latest[link.far as usize];
            if closes && previous > 0 {
                self.close(previous, length);
            }
            if length == self.length / 2 {
                self.buffers.halves.push(Half { links: self.path, previous });
                self.buffers.latest[link.far as usize] = self.buffers.halves.len() as u32;
            }
        }
    }

    fn close(&mut self, mut place: u32, long: usize) {
        let (stats, short, path) = (self.stats, self.length / 2, &self.path[..long]);
        while let Some(half) = place.checked_sub(1).map(|at| self.buffers.halves[at as usize]) {
            (place, self.spent) = (half.previous, self.spent + 1);
            let meets = |step: &Link| path.iter().any(|own| own.far == step.far);
            // Of a cycle's two directions, this is the one that leaves by the later vertex.
            if half.links[0].far >= path[0].far || half.links[..short - 1].iter().any(meets) {
                continue;
            }
            self.spent += CLOSING;
            let back = half.links[..short].iter().rev().map(|l| self.links.types.reverse(l.kind));
            let kinds = path.iter().map(|link| link.kind).chain(back);
            let spelt = kinds.map(|kind| stats.type_ids(kind)).try_fold(
                (0, 0),
                |(whole, thin), type_ids| {
                    Some((extended(whole, *type_ids.first()?), extended(thin, *type_ids.last()?)))
                },
            );
            let Some((whole, thin)) = spelt else { continue };
            for packed in [whole].into_iter().chain((thin != whole).then_some(thin)) {
                let cycle = Chain { is_cycle: true, links: self.length, packed };
                self.buffers.cycles.push(cycle.canonical(stats).packed);
            }
        }
    }
}
