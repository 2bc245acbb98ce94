//! Picks the patterns that are worth a trial. Nothing here decides that one is a motif.
//!
//! All budgets count steps and not time, so the outcome depends on the graph and the seed alone.

use std::collections::{BTreeMap, VecDeque};

use rayon::prelude::*;

use super::chain::{Chain, LONGEST_PATH, Seed};
use super::growth::Grower;
use super::paths;
use super::rings::{self, BLOCKS, Budget};
use super::stock::{Degrees, Stock};
use super::trial::{Counts, STRATA, Trial, WHOLE, edge_types};
use crate::graph::Graph;
use crate::graph::index::Index;
use crate::measures::query::Query;
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;
use crate::stop::{Stop, Stopped};

/// Budgets of steps, each as so many in any case and so many for each link. Rings of each length
/// get the first, and up to the second until they cover `QUIET`.
const RINGS: [(usize, usize); 2] = [(2_000_000, 4), (30_000_000, 150)];
const PATHS: (usize, usize) = (3_000_000, 2);
/// For counting one candidate once, and all candidates in all shuffles.
const COUNTING_ONE: (usize, usize) = (2_000_000, 12);
const COUNTING_ALL: (usize, usize) = (150_000_000, 200);
/// For visiting all occurrences of a candidate. With fewer shuffles, totals prove too little.
const VISITING: u64 = 100_000;
const SHUFFLES_FOR_TOTALS: usize = 100;
/// The stratum that the search aims to cover in full.
const QUIET: usize = WHOLE - 1;
/// The most patterns that one seed grows to.
const MOST_OF_SEED: usize = 12;
/// Trying a seed costs about a step a link, and so many go to seeds that look too weak.
const LONG_SHOTS: usize = 2_000_000;

/// What is asked for.
#[derive(Clone, Copy, Debug)]
pub struct Wishes {
    /// How many motifs.
    pub top: usize,
    /// The most vertices in one.
    pub max_size: usize,
    /// The fewest disjoint occurrences of one.
    pub support: usize,
    /// How many shuffles there will be.
    pub randoms: usize,
    /// Which shuffles.
    pub seed: u64,
}

/// A pattern on trial.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// In canonical form.
    pub pattern: Pattern,
    /// Minus the logarithm of its share of the search: see [`super::verdict`].
    pub cost: f64,
    /// Its greedy set in each stratum of the real graph, end to end.
    pub occurrences: [Vec<u32>; STRATA],
    /// Its total in the real graph, if that is tested too.
    pub total: Option<u32>,
    /// All that it grew to.
    pub wholes: Vec<Pattern>,
}

impl Candidate {
    /// Its counts in the real graph.
    pub fn counts(&self) -> Counts {
        let count = |found: &Vec<u32>| (found.len() / self.pattern.size()) as u32;
        std::array::from_fn(|at| self.occurrences.get(at).map(count).or(self.total).unwrap_or(0))
    }
}

/// The candidates, and what was covered in finding them.
#[derive(Debug, Default)]
pub struct Nominees {
    /// The most promising first.
    pub candidates: Vec<Candidate>,
    /// For each length of ring from 3: among how many vertices all were listed, up to which degree.
    pub rings: Vec<(usize, usize)>,
    /// Whether rings were sampled among the other vertices too.
    pub is_sampled: bool,
    /// The most vertices in the paths that were sampled.
    pub paths: usize,
    /// How many patterns were left out because counting them takes too long.
    pub too_costly: usize,
}

/// Searches the graph of `trial`, whose full index this is.
pub fn nominate(
    trial: &Trial,
    index: &Index,
    wishes: Wishes,
    stop: &Stop,
) -> Result<Nominees, Stopped> {
    let stock = Stock::new(&trial.links, wishes.support);
    let mut nominees =
        Nominees { paths: wishes.max_size.min(LONGEST_PATH + 1), ..Nominees::default() };
    stop.meter.expect(BLOCKS + STRATA);
    let (seeds, degrees) = sow(trial, &stock, wishes.max_size, &mut nominees, stop)?;
    let seeds = choose(seeds, &stock, wishes.top);
    stop.meter.expect(2 * seeds.len());

    let for_growth = allowance(trial, seeds.len());
    let grower = Grower { stock: &stock, degrees: &degrees, max_size: wishes.max_size };
    let lineage = |seed: &Seed| grow(trial, index, &grower, seed, for_growth, stop);
    let lineages: Vec<Vec<Candidate>> =
        seeds.par_iter().with_max_len(1).map(lineage).collect::<Result<_, _>>()?;
    let mut distinct =
        indexmap::IndexMap::<Pattern, Candidate, rustc_hash::FxBuildHasher>::default();
    for candidate in lineages.into_iter().flatten() {
        let first = distinct.entry(candidate.pattern.clone()).or_insert(candidate.clone());
        first.cost = first.cost.min(candidate.cost);
        first.wholes.extend(candidate.wholes);
    }
    if distinct.is_empty() {
        return Ok(nominees);
    }

    // A shuffle that the trial does not use shows what is hopeless, and what takes too long.
    let types = edge_types(distinct.keys());
    let pilot = trial.shuffle((wishes.seed, usize::MAX), |kind| types.contains(&kind), stop)?;
    let all: Vec<Candidate> = distinct.into_values().collect();
    let each = allowance(trial, 2 * all.len());
    let rehearse = |candidate| rehearse(trial, [index, &pilot], candidate, wishes, each, stop);
    let rehearsed: Vec<_> =
        all.into_par_iter().with_max_len(1).map(rehearse).collect::<Result<_, _>>()?;
    // More shuffles than the default cost more time, and do not leave out more candidates.
    let mut work = (steps(COUNTING_ALL, trial) / default_shuffles(&trial.graph)) as u64;
    for rehearsal in rehearsed {
        match rehearsal {
            Rehearsal::Hopeless => {}
            Rehearsal::Takes(spent, candidate) if spent <= work => {
                work -= spent;
                nominees.candidates.push(*candidate);
            }
            _ => nominees.too_costly += 1,
        }
    }
    Ok(nominees)
}

/// More shuffles show weaker motifs, and a small graph can afford them.
pub fn default_shuffles(graph: &Graph) -> usize {
    let edges = graph.num_edges() + 1;
    (1_000_000 / edges).clamp(if edges < 1_000_000 { 16 } else { 12 }, 200)
}

enum Rehearsal {
    Hopeless,
    TooCostly,
    /// So much work in a shuffle.
    Takes(u64, Box<Candidate>),
}

/// Counts `candidate` in the real graph and in one shuffle.
fn rehearse(
    trial: &Trial,
    [real, pilot]: [&Index; 2],
    mut candidate: Candidate,
    wishes: Wishes,
    allowance: u64,
    stop: &Stop,
) -> Result<Rehearsal, Stopped> {
    stop.meter.advance(1);
    let pattern = &candidate.pattern;
    let (mut own_work, mut work, mut lead) = (allowance, allowance, 0.0_f64);
    for stratum in 0..STRATA {
        let own = trial.occurrences(real, pattern, stratum, &mut own_work, stop)?;
        let count = |found: &Vec<u32>| (found.len() / pattern.size()) as f64;
        if stratum == WHOLE && own.as_ref().is_some_and(|own| count(own) < wishes.support as f64) {
            return Ok(Rehearsal::Hopeless);
        }
        let Some((own, other)) =
            own.zip(trial.occurrences(pilot, pattern, stratum, &mut work, stop)?)
        else {
            return Ok(Rehearsal::TooCostly);
        };
        lead = lead.max((count(&own) - count(&other)) / (count(&own) + count(&other)).sqrt());
        candidate.occurrences[stratum] = own;
    }
    if wishes.randoms >= SHUFFLES_FOR_TOTALS {
        let total = |index| Query::new(pattern).visit_all(index, VISITING, stop);
        let totals = total(real)?.zip(total(pilot)?);
        candidate.total = totals.filter(|(own, other)| 2 * own > 3 * other).map(|totals| totals.0);
    }
    // A lead of less than 2 in one shuffle is seldom significant in all.
    Ok(match lead >= 2.0 || candidate.total.is_some() {
        true => Rehearsal::Takes(allowance - work, Box::new(candidate)),
        false => Rehearsal::Hopeless,
    })
}

/// The work for one of so many `counts`. Among many, each gets less, but enough to pass each link.
fn allowance(trial: &Trial, counts: usize) -> u64 {
    let share = (steps(COUNTING_ALL, trial) / counts.max(1)).max(2 * trial.links.num_links());
    share.min(steps(COUNTING_ONE, trial)) as u64
}

fn steps((fixed, each): (usize, usize), trial: &Trial) -> usize {
    fixed + each * trial.links.num_links()
}

/// All seeds, and the degrees of the whole graph.
fn sow(
    trial: &Trial,
    stock: &Stock,
    max_size: usize,
    nominees: &mut Nominees,
    stop: &Stop,
) -> Result<(Vec<Seed>, Degrees), Stopped> {
    let (links, pairs) = (&*trial.links, trial.links.pairs());
    let (mut order, sizes) =
        (links.ranks(), std::array::from_fn::<_, STRATA, _>(|at| trial.size(at)));
    let ordered = links.renamed(&pairs, &order, stop)?;
    let [least, most] = RINGS.map(|budget| steps(budget, trial));
    let (budget, mut degrees) = (Budget { least, most, wanted: sizes[QUIET] }, Vec::new());
    let keep = |_, so_far: &Degrees| degrees.push(so_far.clone());
    let rings = rings::list(stock, &ordered, max_size, budget, &sizes, keep, stop)?;
    let degree_at =
        |covered: usize| covered.checked_sub(1).map_or(0, |at| ordered.row(at as u32).len());
    nominees.rings = rings.covered.iter().map(|&covered| (covered, degree_at(covered))).collect();
    let mut seeds = rings.seeds;

    let quiet = (QUIET, sizes[QUIET] as u32, &degrees[QUIET]);
    seeds.extend(paths::list(stock, &ordered, quiet, max_size, steps(PATHS, trial), stop)?);

    // A dense graph has no quiet part to speak of, so the rest of it is sampled.
    nominees.is_sampled = rings.covered.iter().any(|&covered| covered < sizes[0]);
    if nominees.is_sampled {
        stop.meter.expect(BLOCKS);
        fastrand::Rng::with_seed(1).shuffle(&mut order);
        let (sample, budget) =
            (links.renamed(&pairs, &order, stop)?, Budget { most: most / 2, ..budget });
        let sampled =
            rings::list(stock, &sample, max_size, budget, &sizes[WHOLE..], |_, _| {}, stop)?;
        seeds.extend(sampled.seeds.into_iter().map(|seed| Seed { stratum: WHOLE, ..seed }));
    }
    Ok((seeds, degrees.swap_remove(WHOLE)))
}

/// The most promising seeds. Lengths take turns, so that the many long chains of one dense region
/// do not crowd out the rest.
fn choose(mut seeds: Vec<Seed>, stock: &Stock, top: usize) -> Vec<Seed> {
    seeds.par_sort_unstable_by(|a, b| {
        a.chain.cmp(&b.chain).then(b.score.total_cmp(&a.score)).then(a.stratum.cmp(&b.stratum))
    });
    seeds.dedup_by_key(|seed| seed.chain);
    let mut families = BTreeMap::<_, Vec<(f64, Seed)>>::new();
    for seed in seeds {
        let Chain { is_ring, links, .. } = seed.chain;
        let margin = seed.score - seed.chain.cost(stock) * if is_ring { 0.6 } else { 0.8 };
        families.entry((!is_ring, links)).or_default().push((margin, seed));
    }
    let mut turns = Vec::new();
    for ((is_path, links), mut family) in families {
        family.sort_by(|a, b| b.0.total_cmp(&a.0));
        // Short rings are the likeliest to be motifs of their own.
        let pace = if is_path { 6 } else { links - 2 };
        turns.extend(
            family.into_iter().zip(0..).map(|((margin, seed), at)| (margin < 0.0, at * pace, seed)),
        );
    }
    turns.sort_by_key(|&(is_weak, turn, _)| (is_weak, turn));
    let strong = turns.partition_point(|turn| !turn.0);
    let (most, long_shots) =
        (top.saturating_mul(6).max(120), LONG_SHOTS / (stock.links.num_links() + 1));
    turns.into_iter().take((strong + long_shots).min(most)).map(|turn| turn.2).collect()
}

/// The whole shapes that `seed` grows to, and those on the way that may be motifs of their own.
fn grow(
    trial: &Trial,
    index: &Index,
    grower: &Grower,
    seed: &Seed,
    mut work: u64,
    stop: &Stop,
) -> Result<Vec<Candidate>, Stopped> {
    let pattern = Canonizer::default().canonize(&seed.chain.pattern(grower.stock)).clone();
    let mut find = |pattern: &Pattern| {
        let found = trial.occurrences(index, pattern, seed.stratum, &mut work, stop)?;
        Ok(found.map(|found| ((found.len() / pattern.size()) as f64, found)).unwrap_or_default())
    };
    // Half the share goes to stopping, at each step.
    let cost = seed.chain.cost(grower.stock) + std::f64::consts::LN_2;
    let mut open = VecDeque::from([(find(&pattern)?, pattern, cost, seed.excess)]);
    let mut lineage = Vec::new();
    while let Some(((count, found), pattern, cost, excess)) = open.pop_front() {
        let (mut wholes, mut is_needed) = (Vec::new(), true);
        let may_grow = lineage.len() + open.len() < MOST_OF_SEED && count > 0.0;
        for grown in if may_grow { grower.grow(&pattern, &found, excess) } else { Vec::new() } {
            let own = find(&grown.pattern)?;
            // Occurrences that all take the same new vertex are no longer disjoint.
            if own.0 >= 0.6 * grown.kept {
                // A part needs no trial if it is always within a whole that is sure to pass.
                is_needed &= own.0 < 0.9 * count || seed.score < 2.0 * (cost + grown.cost);
                wholes.push(grown.pattern.clone());
                open.push_back((own, grown.pattern, cost + grown.cost, excess.max(0.9)));
            }
        }
        let (occurrences, total) = Default::default();
        lineage.push((is_needed, Candidate { pattern, cost, occurrences, total, wholes }));
    }
    stop.meter.advance(1);
    for at in (0..lineage.len()).rev() {
        let (earlier, [(_, later), ..]) = lineage.split_at_mut(at) else { continue };
        for (_, part) in earlier.iter_mut().filter(|part| part.1.wholes.contains(&later.pattern)) {
            part.wholes.extend(later.wholes.iter().cloned());
        }
    }
    Ok(lineage.into_iter().filter(|member| member.0).map(|member| member.1).collect())
}
