//! Seeds: the cycles and paths whose types of links recur more often than chance suggests.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cycles::{Cycles, LONGEST};
use super::expectation::ConfigurationModel;
use super::significance::surprise;
use crate::graph::links::{LinkType, Links};
use crate::pattern::canonical::Canonizer;
use crate::pattern::{Edge, Pattern};
use crate::stop::{Stop, Stopped};

/// The most links in a path. It changes which motifs are found.
const LONGEST_PATH: usize = 3;
/// The least surprise of a labelling, beside one permutation of the labels. It changes which motifs
/// are found.
const LEAST_SURPRISE: f64 = 2.0;
/// The steps that a path is charged, for the time that its tally takes. It changes which motifs are
/// found.
const STEPS_PER_PATH: u64 = 8;

/// The kinds of the links of a cycle or a path, in turn.
type Chain = SmallVec<[u32; LONGEST]>;
type Tally = FxHashMap<Chain, Sightings>;

/// How often a chain was met, and from how many starts, which a hub cannot inflate.
#[derive(Clone, Copy, Default)]
struct Sightings {
    times: u32,
    starts: u32,
    latest: Option<u32>,
}

impl Sightings {
    fn add(&mut self, start: u32) {
        self.times += 1;
        self.starts += u32::from(self.latest.replace(start) != Some(start));
    }
}

/// A pattern that is worth a closer look.
pub(super) struct Seed {
    /// In canonical form.
    pub pattern: Pattern,
    /// How many times as common it is as under the null model.
    pub lift: f64,
    /// Its surprise, by the lower of its lifts if its labels are permuted too.
    pub promise: f64,
}

/// Finds the seeds of one stratum, whose vertices are numbered by rising degree.
pub(super) struct Seeder<'a, 'b> {
    pub links: &'a Links,
    pub model: &'b mut ConfigurationModel<'a>,
    /// The same links with permuted labels, unless the seeds are shapes.
    pub permuted: Option<&'a Links>,
    /// Whether that permutation is the null model.
    pub permutes: bool,
    pub support: usize,
    pub stop: &'a Stop,
}

impl Seeder<'_, '_> {
    pub fn cycles(&mut self, cycles: &Cycles) -> Result<Vec<Seed>, Stopped> {
        let mut own = tally_cycles(self.links, cycles, self.stop)?;
        own.retain(|_, seen| seen.starts as usize >= self.support);
        let permuted = self.permuted.filter(|_| !own.is_empty());
        let others = permuted.map(|links| tally_cycles(links, cycles, self.stop)).transpose()?;
        let mut seeds = Vec::new();
        for (chain, seen) in own {
            self.stop.check()?;
            let other = permuted.zip(others.as_ref()).map(|(links, others)| {
                let same = self.translated(&chain).map(|chain| least_spelling(links, &chain));
                same.and_then(|chain| others.get(&chain)).map_or(0, |other| other.times)
            });
            seeds.extend(self.seed(&chain, chain.len(), seen, other, cycles.covered));
        }
        Ok(seeds)
    }

    /// The paths of each length that start with the rarest types, as far as `budget` goes. A shuffle
    /// of links keeps the number of those with under three.
    pub fn paths(&mut self, max_size: usize, budget: u64) -> Result<Vec<Seed>, Stopped> {
        let (Some(permuted), support) = (self.permuted, self.support) else { return Ok(Vec::new()) };
        let mut kinds = Vec::from_iter(0..self.links.types.count() as u32);
        kinds.retain(|&kind| self.model.ends(kind).len() >= self.support);
        kinds.sort_by_key(|&kind| self.model.ends(kind).len());
        let (others, mut seeds) = (ConfigurationModel::new(permuted, self.stop)?, Vec::new());
        for links in if self.permutes { 1 } else { 3 }..max_size.min(LONGEST_PATH + 1) {
            let mut walker = Walker { links, budget, path: Chain::new(), stop: self.stop };
            for &first in &kinds {
                let own = walker.tally(self.links, self.model.ends(first), first)?;
                let other = match self.translated(&[first]).as_deref() {
                    Some(&[same]) => walker.tally(permuted, others.ends(same), same)?,
                    _ => Tally::default(),
                };
                if walker.budget == 0 {
                    break;
                }
                for (chain, seen) in own.into_iter().filter(|s| s.1.starts as usize >= support)
                {
                    let same = self.translated(&chain).and_then(|chain| other.get(&chain));
                    // A path that reads the same from both ends was met twice.
                    let ways = 1 + u32::from(reversed(self.links, &chain) == chain);
                    let other = Some(same.map_or(0, |other| other.times) / ways);
                    let seen =
                        Sightings { times: seen.times / ways, starts: seen.starts / ways, ..seen };
                    seeds.extend(self.seed(&chain, links + 1, seen, other, u32::MAX));
                }
            }
        }
        Ok(seeds)
    }

    /// The seed that a chain makes, given how often the permuted labels have it.
    fn seed(
        &mut self,
        chain: &[u32],
        size: usize,
        seen: Sightings,
        permuted: Option<u32>,
        covered: u32,
    ) -> Option<Seed> {
        let (times, starts) = (f64::from(seen.times), f64::from(seen.starts));
        let label_lift = permuted.map_or(f64::INFINITY, |other| times / f64::from(other + 1));
        if surprise(starts, label_lift) < LEAST_SURPRISE {
            return None;
        }
        let mut pattern = Pattern::new(&vec![0; size], &[], self.links.types.directed);
        for (at, &kind) in chain.iter().enumerate() {
            join(&mut pattern, at, (at + 1) % size, self.links.types.get(kind));
        }
        let lift =
            if self.permutes { label_lift } else { times / self.model.total(&pattern, covered) };
        let pattern = Canonizer::default().canonize(&pattern).clone();
        Some(Seed { pattern, lift, promise: surprise(starts, lift.min(label_lift)) })
    }

    /// The same chain in the kinds of the permuted graph, if it has them.
    fn translated(&self, chain: &[u32]) -> Option<Chain> {
        chain.iter().map(|&kind| self.permuted?.types.find(self.links.types.get(kind))).collect()
    }
}

/// Adds a link to `pattern`, and gives its ends their labels.
pub(super) fn join(pattern: &mut Pattern, near: usize, far: usize, link: &LinkType) {
    let directed = pattern.directed;
    (pattern.labels[near], pattern.labels[far]) = (link.near, link.far);
    pattern.edges.extend(link.edges(near, far).map(|(u, v, l)| Edge::new(u, v, l, directed)));
}

fn reversed(links: &Links, chain: &[u32]) -> Chain {
    chain.iter().rev().map(|&kind| links.types.reverse(kind)).collect()
}

/// The least of the chains that spell one cycle, from each start and in both directions.
fn least_spelling(links: &Links, chain: &[u32]) -> Chain {
    let (length, mut twice) = (chain.len(), [[0; 2 * LONGEST]; 2]);
    for (at, &kind) in chain.iter().enumerate() {
        let (back, turned) = (length - 1 - at, links.types.reverse(kind));
        (twice[0][at], twice[0][at + length]) = (kind, kind);
        (twice[1][back], twice[1][back + length]) = (turned, turned);
    }
    let spellings = twice.iter().flat_map(|twice| twice.windows(length).take(length));
    Chain::from_slice(spellings.min().unwrap_or(chain))
}

fn tally_cycles(links: &Links, cycles: &Cycles, stop: &Stop) -> Result<Tally, Stopped> {
    let mut tally = Tally::default();
    for cycle in cycles.vertices.chunks(cycles.length) {
        stop.check()?;
        let ends = cycle.iter().zip(cycle[1..].iter().chain(cycle));
        let chain: Chain = ends.filter_map(|(&near, &far)| links.between(near, far)).collect();
        tally.entry(least_spelling(links, &chain)).or_default().add(cycle[0]);
    }
    Ok(tally)
}

/// Follows paths of a number of links.
struct Walker<'a> {
    links: usize,
    budget: u64,
    /// The vertices so far.
    path: Chain,
    stop: &'a Stop,
}

impl Walker<'_> {
    /// The paths that start with a link of the kind `first`, whose near `ends` these are.
    fn tally(&mut self, links: &Links, ends: &[u32], first: u32) -> Result<Tally, Stopped> {
        let mut tally = Tally::default();
        for same in ends.chunk_by(|a, b| a == b) {
            for link in links.row(same[0]).iter().filter(|link| link.kind == first) {
                self.path = Chain::from_slice(&[same[0], link.far]);
                self.walk(links, &mut Chain::from_slice(&[first]), &mut tally)?;
            }
        }
        Ok(tally)
    }

    fn walk(&mut self, links: &Links, chain: &mut Chain, tally: &mut Tally) -> Result<(), Stopped> {
        self.budget = self.budget.saturating_sub(STEPS_PER_PATH);
        if chain.len() == self.links {
            tally.entry(Chain::from_slice(chain)).or_default().add(self.path[0]);
            return Ok(());
        }
        for link in links.row(self.path[chain.len()]) {
            if self.budget == 0 {
                break;
            }
            if !self.path.contains(&link.far) {
                self.path.push(link.far);
                chain.push(link.kind);
                self.walk(links, chain, tally)?;
                (_, _) = (self.path.pop(), chain.pop());
            }
        }
        self.stop.check()
    }
}
