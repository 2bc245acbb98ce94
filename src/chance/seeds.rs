//! Seeds: the cycles and paths whose types of links recur.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cycles::{Cycles, LONGEST};
use super::expectation::ConfigurationModel;
use crate::graph::links::{LinkType, Links};
use crate::pattern::{Edge, Pattern};
use crate::stop::{Stop, Stopped};

/// The most links in a path. It changes which motifs are found.
pub(super) const LONGEST_PATH: usize = 3;
/// The steps that a path is charged, for the time that its tally takes. It changes which motifs are
/// found.
const STEPS_PER_PATH: u64 = 32;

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

/// A cycle or a path that recurs.
pub(super) struct Seed {
    pub pattern: Pattern,
    /// Its total among the first `covered` vertices.
    pub total: f64,
    pub covered: u32,
    /// From how many vertices it was met.
    pub starts: f64,
    /// The total of its shape, where that was counted.
    pub of_shape: Option<f64>,
}

/// The labelled cycles and the shapes that `cycles` have from `least` starts or more. `blank` has
/// the shapes of `links`.
pub(super) fn of_cycles(
    [links, blank]: [&Links; 2],
    cycles: &Cycles,
    least: usize,
    stop: &Stop,
) -> Result<[Vec<Seed>; 2], Stopped> {
    let (mut labelled, mut shapes) = (Tally::default(), Tally::default());
    let chain = |links: &Links, cycle: &[u32]| {
        let ends = cycle.iter().zip(cycle[1..].iter().chain(cycle));
        least_spelling(links, &Chain::from_iter(ends.filter_map(|(&u, &v)| links.between(u, v))))
    };
    let has_labels = links.types.count() > blank.types.count();
    let mut shape_of = FxHashMap::<Chain, Chain>::default();
    for cycle in cycles.vertices.chunks(cycles.length) {
        stop.check()?;
        let shape = chain(blank, cycle);
        if has_labels {
            let own = chain(links, cycle);
            let seen = labelled.entry(own.clone()).or_default();
            seen.add(cycle[0]);
            if seen.starts as usize == least {
                shape_of.insert(own, shape.clone());
            }
        }
        shapes.entry(shape).or_default().add(cycle[0]);
    }
    let seed = |links: &Links, chain: &Chain, seen: Sightings, shape: &Chain| Seed {
        pattern: pattern(links, chain, chain.len()),
        total: seen.times.into(),
        covered: cycles.covered,
        starts: seen.starts.into(),
        of_shape: Some(shapes[shape].times.into()),
    };
    let labelled = shape_of.iter().map(|(own, shape)| seed(links, own, labelled[own], shape));
    let recurring = shapes.iter().filter(|own| own.1.starts as usize >= least);
    Ok([labelled.collect(), recurring.map(|(own, &seen)| seed(blank, own, seen, own)).collect()])
}

/// The paths of `length` links that have `least` starts or more. They are followed from the rarest
/// types first, as only there can a few stand out, as far as `budget` goes.
pub(super) fn of_paths(
    (links, model): (&Links, &ConfigurationModel),
    length: usize,
    least: usize,
    budget: u64,
    stop: &Stop,
) -> Result<Vec<Seed>, Stopped> {
    let mut kinds = Vec::from_iter(0..links.types.count() as u32);
    kinds.retain(|&kind| model.ends(kind).len() >= least);
    kinds.sort_by_key(|&kind| model.ends(kind).len());
    let (path, tally, mut seeds) = (Chain::new(), Tally::default(), Vec::new());
    let mut walker = Walker { links, length, budget, path, tally };
    for first in kinds {
        for same in model.ends(first).chunk_by(|a, b| a == b) {
            stop.check()?;
            for link in links.row(same[0]).iter().filter(|link| link.kind == first) {
                walker.path = Chain::from_slice(&[same[0], link.far]);
                walker.walk(&mut Chain::from_slice(&[first]));
            }
            if walker.budget == 0 {
                return Ok(seeds);
            }
        }
        for (chain, seen) in walker.tally.drain().filter(|own| own.1.starts as usize >= least) {
            // A path that reads the same from both ends was met twice.
            let back = chain.iter().rev().map(|&kind| links.types.reverse(kind));
            let ways = if back.eq(chain.iter().copied()) { 2.0 } else { 1.0 };
            let (total, starts) = (f64::from(seen.times) / ways, f64::from(seen.starts) / ways);
            let pattern = pattern(links, &chain, length + 1);
            seeds.push(Seed { pattern, total, covered: u32::MAX, starts, of_shape: None });
        }
    }
    Ok(seeds)
}

fn pattern(links: &Links, chain: &[u32], size: usize) -> Pattern {
    let mut pattern = Pattern::new(&vec![0; size], &[], links.types.directed);
    for (at, &kind) in chain.iter().enumerate() {
        join(&mut pattern, at, (at + 1) % size, links.types.get(kind));
    }
    pattern
}

/// Adds a link to `pattern`, and gives its ends their labels.
pub(super) fn join(pattern: &mut Pattern, near: usize, far: usize, link: &LinkType) {
    let directed = pattern.directed;
    (pattern.labels[near], pattern.labels[far]) = (link.near, link.far);
    pattern.edges.extend(link.edges(near, far).map(|(u, v, l)| Edge::new(u, v, l, directed)));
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

/// Follows the paths of `length` links.
struct Walker<'a> {
    links: &'a Links,
    length: usize,
    budget: u64,
    /// The vertices so far.
    path: Chain,
    tally: Tally,
}

impl Walker<'_> {
    fn walk(&mut self, chain: &mut Chain) {
        self.budget = self.budget.saturating_sub(STEPS_PER_PATH);
        if chain.len() == self.length {
            return self.tally.entry(Chain::from_slice(chain)).or_default().add(self.path[0]);
        }
        for link in self.links.row(self.path[chain.len()]) {
            if self.budget == 0 {
                break;
            }
            if !self.path.contains(&link.far) {
                self.path.push(link.far);
                chain.push(link.kind);
                self.walk(chain);
                (_, _) = (self.path.pop(), chain.pop());
            }
        }
    }
}
