//! Candidate generation: picks the patterns that are worth a test. Nothing here decides that one is
//! a motif.
//!
//! All budgets count steps and not time, so the outcome depends on the graph and the seed alone.

use std::collections::{BTreeMap, VecDeque};

use rayon::prelude::*;

use super::chain::{Chain, LONGEST_PATH, Seed};
use super::cycles::{self, BLOCKS, Budget};
use super::growth::Grower;
use super::link_statistics::{Degrees, LinkStatistics};
use super::paths;
use super::trial::{Counts, STRATA, Trial, WHOLE, edge_types};
use crate::graph::Graph;
use crate::graph::index::Index;
use crate::measures::query::Query;
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;
use crate::stop::{Stop, Stopped};

/// The steps for the cycles of each length: the first budget in any case, and up to the second
/// until they cover `QUIET`. A budget is a fixed number of steps, and a number for each link. It
/// changes which motifs are found.
const CYCLES: [(usize, usize); 2] = [(2_000_000, 4), (30_000_000, 150)];
/// The budget for the paths of each length. It changes which motifs are found.
const PATHS: (usize, usize) = (3_000_000, 2);
/// The budget for counting one candidate once. It changes which motifs are found.
const COUNTING_ONE: (usize, usize) = (2_000_000, 12);
/// The budget for counting all candidates in all shuffles. It changes which motifs are found.
const COUNTING_ALL: (usize, usize) = (150_000_000, 200);
/// The work allowed for visiting all occurrences of a candidate. It changes which motifs are found.
const VISITING: u64 = 100_000;
/// With fewer shuffles than this, totals prove too little to be tested. It changes which motifs are
/// found.
const SHUFFLES_FOR_TOTALS: usize = 100;
/// The stratum that the search aims to cover in full.
const QUIET: usize = WHOLE - 1;
/// The most patterns that one seed grows to. It changes which motifs are found.
const MOST_OF_SEED: usize = 12;
/// The steps that go to seeds that look too weak. Trying one takes about a step a link. It changes
/// which motifs are found.
const LONG_SHOTS: usize = 2_000_000;
/// By default, the shuffles have about this many edges in all. It changes answers.
const SHUFFLED_EDGES: usize = 1_000_000;
/// The fewest shuffles of a larger graph, the fewest of another, and the most. It changes answers.
const SHUFFLES: [usize; 3] = [12, 16, 200];
/// A smaller lead over the pilot shuffle, in standard deviations, is seldom significant. It changes
/// which motifs are found.
const LEAST_LEAD: f64 = 2.0;
/// A total is tested only if it is more than this many times the pilot shuffle's. It changes which
/// motifs are found.
const LEAST_TOTAL_LIFT: f64 = 1.5;
/// Paths of one length get one seed for this many triangles. It changes which motifs are found.
const PATH_PACE: usize = 6;
/// The seeds for each motif that is wanted, and the fewest in all. It changes which motifs are
/// found.
const SEEDS: (usize, usize) = (6, 120);
/// The fraction of the grown occurrences that must still be disjoint. It changes which motifs are
/// found.
const STILL_DISJOINT: f64 = 0.6;
/// The fraction of a part's occurrences that a whole must have to stand for it. It changes which
/// motifs are found.
const NEARLY_ALL: f64 = 0.9;
/// The fraction of its penalty that a path's score must reach to look strong, and a cycle's. It
/// changes which motifs are found.
const PENALTY_FRACTIONS: [f64; 2] = [0.8, 0.6];

/// What is asked for.
#[derive(Clone, Copy, Debug)]
pub struct SearchOptions {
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
pub struct Hypothesis {
    /// In canonical form.
    pub pattern: Pattern,
    /// Minus the logarithm of its Bonferroni weight: see [`super::significance`].
    pub penalty: f64,
    /// Its greedy set in each stratum of the real graph, end to end.
    pub occurrences: [Vec<u32>; STRATA],
    /// Its total in the real graph, if that is tested too.
    pub total: Option<u32>,
    /// All that it grew to.
    pub wholes: Vec<Pattern>,
}

impl Hypothesis {
    /// Its counts in the real graph.
    pub fn counts(&self) -> Counts {
        let count = |found: &Vec<u32>| (found.len() / self.pattern.size()) as u32;
        std::array::from_fn(|at| self.occurrences.get(at).map(count).or(self.total).unwrap_or(0))
    }
}

/// The candidates, and what was covered in finding them.
#[derive(Debug, Default)]
pub struct Generated {
    /// The most promising first.
    pub candidates: Vec<Hypothesis>,
    /// For each length of cycle from 3: among how many vertices all were listed, up to which
    /// degree.
    pub cycles: Vec<(usize, usize)>,
    /// Whether cycles were sampled among the other vertices too.
    pub is_sampled: bool,
    /// The most vertices in the paths that were sampled.
    pub paths: usize,
    /// How many patterns were left out because counting them takes too long.
    pub too_costly: usize,
}

/// Searches the graph of `trial`, whose full index this is.
pub fn generate(
    trial: &Trial,
    index: &Index,
    options: SearchOptions,
    stop: &Stop,
) -> Result<Generated, Stopped> {
    let stats = LinkStatistics::new(&trial.links, options.support);
    let mut generated =
        Generated { paths: options.max_size.min(LONGEST_PATH + 1), ..Generated::default() };
    stop.meter.expect(BLOCKS + STRATA);
    let (seeds, degrees) = find_seeds(trial, &stats, options.max_size, &mut generated, stop)?;
    let seeds = choose(seeds, &stats, options.top);
    stop.meter.expect(2 * seeds.len());

    let for_growth = budget_of(trial, seeds.len());
    let grower = Grower { stats: &stats, degrees: &degrees, max_size: options.max_size };
    let family = |seed: &Seed| grow(trial, index, &grower, seed, for_growth, stop);
    let families: Vec<Vec<Hypothesis>> =
        seeds.par_iter().with_max_len(1).map(family).collect::<Result<_, _>>()?;
    let mut distinct =
        indexmap::IndexMap::<Pattern, Hypothesis, rustc_hash::FxBuildHasher>::default();
    for candidate in families.into_iter().flatten() {
        let first = distinct.entry(candidate.pattern.clone()).or_insert(candidate.clone());
        first.penalty = first.penalty.min(candidate.penalty);
        first.wholes.extend(candidate.wholes);
    }
    if distinct.is_empty() {
        return Ok(generated);
    }

    // A shuffle that the trial does not use shows what is hopeless, and what takes too long.
    let types = edge_types(distinct.keys());
    let pilot = trial.shuffle((options.seed, usize::MAX), |kind| types.contains(&kind), stop)?;
    let all: Vec<Hypothesis> = distinct.into_values().collect();
    let each = budget_of(trial, 2 * all.len());
    let pilot_run = |candidate| pilot_run(trial, [index, &pilot], candidate, options, each, stop);
    let runs: Vec<_> =
        all.into_par_iter().with_max_len(1).map(pilot_run).collect::<Result<_, _>>()?;
    // More shuffles than the default cost more time, and do not leave out more candidates.
    let mut work = (steps(COUNTING_ALL, trial) / default_shuffles(&trial.graph)) as u64;
    for run in runs {
        match run {
            PilotRun::Hopeless => {}
            PilotRun::Takes(spent, candidate) if spent <= work => {
                work -= spent;
                generated.candidates.push(*candidate);
            }
            _ => generated.too_costly += 1,
        }
    }
    Ok(generated)
}

/// More shuffles show weaker motifs, and a small graph can afford them.
pub fn default_shuffles(graph: &Graph) -> usize {
    let edges = graph.num_edges() + 1;
    (SHUFFLED_EDGES / edges).clamp(SHUFFLES[usize::from(edges < SHUFFLED_EDGES)], SHUFFLES[2])
}

enum PilotRun {
    Hopeless,
    TooCostly,
    /// The work that it takes in one shuffle.
    Takes(u64, Box<Hypothesis>),
}

/// Counts `candidate` in the real graph and in one shuffle.
fn pilot_run(
    trial: &Trial,
    [real, pilot]: [&Index; 2],
    mut candidate: Hypothesis,
    options: SearchOptions,
    budget_of: u64,
    stop: &Stop,
) -> Result<PilotRun, Stopped> {
    stop.meter.advance(1);
    let pattern = &candidate.pattern;
    let (mut own_work, mut work, mut lead) = (budget_of, budget_of, 0.0_f64);
    for stratum in 0..STRATA {
        let own = trial.occurrences(real, pattern, stratum, &mut own_work, stop)?;
        let count = |found: &Vec<u32>| (found.len() / pattern.size()) as f64;
        if stratum == WHOLE && own.as_ref().is_some_and(|own| count(own) < options.support as f64) {
            return Ok(PilotRun::Hopeless);
        }
        let Some((own, other)) =
            own.zip(trial.occurrences(pilot, pattern, stratum, &mut work, stop)?)
        else {
            return Ok(PilotRun::TooCostly);
        };
        lead = lead.max((count(&own) - count(&other)) / (count(&own) + count(&other)).sqrt());
        candidate.occurrences[stratum] = own;
    }
    if options.randoms >= SHUFFLES_FOR_TOTALS {
        let total = |index| Query::new(pattern).visit_all(index, VISITING, stop);
        let totals = total(real)?.zip(total(pilot)?);
        candidate.total = totals
            .filter(|(own, other)| f64::from(*own) > LEAST_TOTAL_LIFT * f64::from(*other))
            .map(|totals| totals.0);
    }
    Ok(match lead >= LEAST_LEAD || candidate.total.is_some() {
        true => PilotRun::Takes(budget_of - work, Box::new(candidate)),
        false => PilotRun::Hopeless,
    })
}

/// The work for one of a number of `counts`. Among many, each gets less, but enough to pass each
/// link.
fn budget_of(trial: &Trial, counts: usize) -> u64 {
    let share = (steps(COUNTING_ALL, trial) / counts.max(1)).max(2 * trial.links.num_links());
    share.min(steps(COUNTING_ONE, trial)) as u64
}

fn steps((fixed, each): (usize, usize), trial: &Trial) -> usize {
    fixed + each * trial.links.num_links()
}

/// All seeds, and the degrees of the whole graph.
fn find_seeds(
    trial: &Trial,
    stats: &LinkStatistics,
    max_size: usize,
    generated: &mut Generated,
    stop: &Stop,
) -> Result<(Vec<Seed>, Degrees), Stopped> {
    let (links, pairs) = (&*trial.links, trial.links.pairs());
    let (mut order, sizes) =
        (links.ranks(), std::array::from_fn::<_, STRATA, _>(|at| trial.size(at)));
    let ordered = links.renamed(&pairs, &order, stop)?;
    let [least, most] = CYCLES.map(|budget| steps(budget, trial));
    let (budget, mut degrees) = (Budget { least, most, wanted: sizes[QUIET] }, Vec::new());
    let keep = |_, so_far: &Degrees| degrees.push(so_far.clone());
    let cycles = cycles::list(stats, &ordered, max_size, budget, &sizes, keep, stop)?;
    let degree_at =
        |covered: usize| covered.checked_sub(1).map_or(0, |at| ordered.row(at as u32).len());
    generated.cycles =
        cycles.covered.iter().map(|&covered| (covered, degree_at(covered))).collect();
    let mut seeds = cycles.seeds;

    let quiet = (QUIET, sizes[QUIET] as u32, &degrees[QUIET]);
    seeds.extend(paths::list(stats, &ordered, quiet, max_size, steps(PATHS, trial), stop)?);

    // A dense graph has no quiet part to speak of, so the rest of it is sampled.
    generated.is_sampled = cycles.covered.iter().any(|&covered| covered < sizes[0]);
    if generated.is_sampled {
        stop.meter.expect(BLOCKS);
        fastrand::Rng::with_seed(1).shuffle(&mut order);
        let (sample, budget) =
            (links.renamed(&pairs, &order, stop)?, Budget { most: most / 2, ..budget });
        let sampled =
            cycles::list(stats, &sample, max_size, budget, &sizes[WHOLE..], |_, _| {}, stop)?;
        seeds.extend(sampled.seeds.into_iter().map(|seed| Seed { stratum: WHOLE, ..seed }));
    }
    Ok((seeds, degrees.swap_remove(WHOLE)))
}

/// The most promising seeds. Lengths take turns, so that the many long chains of one dense region
/// do not crowd out the rest.
fn choose(mut seeds: Vec<Seed>, stats: &LinkStatistics, top: usize) -> Vec<Seed> {
    seeds.par_sort_unstable_by(|a, b| {
        a.chain.cmp(&b.chain).then(b.score.total_cmp(&a.score)).then(a.stratum.cmp(&b.stratum))
    });
    seeds.dedup_by_key(|seed| seed.chain);
    let mut families = BTreeMap::<_, Vec<(f64, Seed)>>::new();
    for seed in seeds {
        let Chain { is_cycle, links, .. } = seed.chain;
        let margin =
            seed.score - seed.chain.penalty(stats) * PENALTY_FRACTIONS[usize::from(is_cycle)];
        families.entry((!is_cycle, links)).or_default().push((margin, seed));
    }
    let mut turns = Vec::new();
    for ((is_path, links), mut family) in families {
        family.sort_by(|a, b| b.0.total_cmp(&a.0));
        // Short cycles are the likeliest to be motifs of their own.
        let pace = if is_path { PATH_PACE } else { links - 2 };
        turns.extend(
            family.into_iter().zip(0..).map(|((margin, seed), at)| (margin < 0.0, at * pace, seed)),
        );
    }
    turns.sort_by_key(|&(is_weak, turn, _)| (is_weak, turn));
    let strong = turns.partition_point(|turn| !turn.0);
    let (most, long_shots) =
        (top.saturating_mul(SEEDS.0).max(SEEDS.1), LONG_SHOTS / (stats.links.num_links() + 1));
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
) -> Result<Vec<Hypothesis>, Stopped> {
    let pattern = Canonizer::default().canonize(&seed.chain.pattern(grower.stats)).clone();
    let mut find = |pattern: &Pattern| {
        let found = trial.occurrences(index, pattern, seed.stratum, &mut work, stop)?;
        Ok(found.map(|found| ((found.len() / pattern.size()) as f64, found)).unwrap_or_default())
    };
    // Half the weight goes to stopping, at each step.
    let penalty = seed.chain.penalty(grower.stats) + std::f64::consts::LN_2;
    let mut open = VecDeque::from([(find(&pattern)?, pattern, penalty, seed.excess)]);
    let mut family = Vec::new();
    while let Some(((count, found), pattern, penalty, excess)) = open.pop_front() {
        let (mut wholes, mut is_needed) = (Vec::new(), true);
        let may_grow = family.len() + open.len() < MOST_OF_SEED && count > 0.0;
        for grown in if may_grow { grower.grow(&pattern, &found, excess) } else { Vec::new() } {
            let own = find(&grown.pattern)?;
            // Occurrences that all take the same new vertex are no longer disjoint.
            if own.0 >= STILL_DISJOINT * grown.kept {
                // A part needs no trial if it is always within a whole that is sure to pass.
                is_needed &=
                    own.0 < NEARLY_ALL * count || seed.score < 2.0 * (penalty + grown.penalty);
                wholes.push(grown.pattern.clone());
                open.push_back((
                    own,
                    grown.pattern,
                    penalty + grown.penalty,
                    excess.max(NEARLY_ALL),
                ));
            }
        }
        let (occurrences, total) = Default::default();
        family.push((is_needed, Hypothesis { pattern, penalty, occurrences, total, wholes }));
    }
    stop.meter.advance(1);
    for at in (0..family.len()).rev() {
        let (earlier, [(_, later), ..]) = family.split_at_mut(at) else { continue };
        for (_, part) in earlier.iter_mut().filter(|part| part.1.wholes.contains(&later.pattern)) {
            part.wholes.extend(later.wholes.iter().cloned());
        }
    }
    Ok(family.into_iter().filter(|member| member.0).map(|member| member.1).collect())
}
