//! Candidate generation: picks the patterns that are worth a test. Nothing here decides that one is
//! a motif.
//!
//! Each stratum is searched with its labels and without. A seed grows by each step that makes it
//! more surprising. Where the graph has meshes, any larger pattern is just a piece of one, so the
//! whole graph is searched for small patterns only.

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::cycles::{self, LONGEST};
use super::expectation::ConfigurationModel;
use super::growth::{fraction_closed, grow};
use super::seeds::{self, LONGEST_PATH, Seed};
use super::shuffle::Null;
use super::significance::surprise;
use super::strata::{Scope, WHOLE};
use super::trial::{Budget, Trial};
use super::weights::{cycle_rank, log_labellings};
use crate::counting::small_shapes::LARGEST;
use crate::graph::links::Links;
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;
use crate::stop::{Stop, Stopped};

// These constants change which motifs are found.

/// The budget for the cycles of one length in one stratum, and for its paths.
const LISTING: Budget = Budget(4_000_000, 15);
/// The budget for counting and growing the seeds of one stratum, with labels or without.
const GROWING: Budget = Budget(3_000_000, 2);
/// The cycles of one stratum that are grown, unless more motifs are wanted. Paths get a quarter.
const SEEDS: usize = 40;
/// The most steps by which one pattern grows.
const FORKS: usize = 3;
/// A pattern is tested if its surprise is this fraction of its penalty.
const LEAST_PROMISE: f64 = 0.7;
/// A labelled seed is grown if the surprise of its labels is this fraction of their penalty.
const LEAST_LABEL_PROMISE: f64 = 0.5;

/// That surprise is beside this many times what the types of links suggest, as hubs bring clumps.
const LABEL_SLACK: f64 = 1.3;

/// What is asked for.
#[derive(Clone, Copy, Debug)]
pub struct SearchOptions {
    /// How many motifs.
    pub top: usize,
    /// The most vertices in one.
    pub max_size: usize,
    /// The fewest disjoint occurrences of one.
    pub support: usize,
}

/// A pattern that is worth a test.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// In canonical form.
    pub pattern: Pattern,
    /// The stratum in which it is most surprising.
    pub stratum: usize,
    /// Its disjoint count there.
    pub count: f64,
    /// Its disjoint count in the whole graph, if that is tested at once.
    pub support: Option<u64>,
    /// About how many times as common it is there as under the null model.
    pub lift: f64,
    /// How many times as often its shape has these labels as it should; infinite for a shape.
    pub label_lift: f64,
}

impl Candidate {
    fn surprise(&self) -> f64 {
        surprise(self.count, self.lift)
    }
}

/// For each length of cycle from 3, the first stratum in which all were listed.
pub type Coverage = Vec<Option<Scope>>;

/// The candidates of the graph of `trial`.
pub fn generate(
    trial: &Trial,
    options: SearchOptions,
    stop: &Stop,
) -> Result<(Vec<Candidate>, Coverage), Stopped> {
    stop.meter.expect(2 * trial.strata.len());
    let search = |stratum| Search::new(trial, stratum, options, stop);
    let searches: Vec<Search> =
        (0..trial.strata.len()).into_par_iter().map(search).collect::<Result<_, _>>()?;
    let lengths = (3..options.max_size.min(LONGEST) + 1).into_par_iter().with_max_len(1);
    let listed = lengths.map(|length| list(&searches, length)).collect::<Result<Vec<_>, _>>()?;
    let mut seeds = Vec::from_iter(searches.iter().map(|_| [Vec::new(), Vec::new()]));
    let mut coverage = Coverage::new();
    for (found, scope) in listed {
        for (stratum, [labelled, shapes]) in found {
            seeds[stratum][0].extend(labelled);
            seeds[stratum][1].extend(shapes);
        }
        coverage.push(scope);
    }
    let run =
        |(search, [labelled, shapes]): (&Search, [Vec<Seed>; 2])| search.run(labelled, shapes);
    let found = searches.par_iter().zip(seeds).with_max_len(1).map(run);
    let mut best = IndexMap::<Pattern, Candidate, FxBuildHasher>::default();
    for candidate in found.collect::<Result<Vec<_>, _>>()?.concat() {
        let kept = best.entry(candidate.pattern.clone()).or_insert(candidate.clone());
        if candidate.surprise() > kept.surprise() {
            *kept = candidate;
        }
    }
    Ok((best.into_values().collect(), coverage))
}

/// The labelled seeds and the shapes of one stratum.
type Listed = (usize, [Vec<Seed>; 2]);

/// The cycles of one length in each stratum, from the smallest up to the first that has too many,
/// and the largest in which all were listed. The short ones of the whole graph are always listed.
fn list(searches: &[Search], length: usize) -> Result<(Vec<Listed>, Option<Scope>), Stopped> {
    let (mut found, mut complete, mut is_spent) = (Vec::new(), None, false);
    for search in searches.iter().rev().filter(|search| length <= search.options.max_size) {
        let Search { trial, stratum, options, stop, ranked, blank } = search;
        if !is_spent || *stratum == WHOLE && length <= LARGEST {
            let cycles = cycles::list(
                ranked,
                length,
                (LISTING.steps(ranked) as f64 * crate::stop::knob("LIST", 1.0)) as u64,
                stop,
            )?;
            found.push((
                *stratum,
                seeds::of_cycles([ranked, blank], &cycles, options.support, stop)?,
            ));
            is_spent = (cycles.covered as usize) < ranked.num_vertices();
            complete = if is_spent { complete } else { Some(trial.strata[*stratum].scope) };
        }
    }
    Ok((found, complete))
}

/// The search of one stratum.
struct Search<'a> {
    trial: &'a Trial,
    stratum: usize,
    options: SearchOptions,
    stop: &'a Stop,
    /// Its links with their vertices numbered by rising degree, and the same without labels.
    ranked: Links,
    blank: Links,
}

impl<'a> Search<'a> {
    fn new(
        trial: &'a Trial,
        stratum: usize,
        mut options: SearchOptions,
        stop: &'a Stop,
    ) -> Result<Self, Stopped> {
        let has_meshes = trial.strata.get(1).is_some_and(|next| next.scope.max_degree.is_none());
        if stratum == WHOLE && has_meshes {
            options.max_size = options.max_size.min(crate::stop::knob("BIG", 4.0) as usize);
        }
        let links = &trial.strata[stratum].links;
        let ranked = links.renamed(&links.pairs(), &trial.ranks, stop)?;
        let blank = ranked.retyped(|link| trial.blank.link(link));
        stop.meter.advance(1);
        Ok(Self { trial, stratum, options, stop, ranked, blank })
    }

    /// The candidates that these seeds lead to, with labels and without.
    fn run(&self, labelled: Vec<Seed>, shapes: Vec<Seed>) -> Result<Vec<Candidate>, Stopped> {
        let Self { trial, options, stop, ref ranked, ref blank, .. } = *self;
        let mut of_shapes = ConfigurationModel::new(blank, stop)?;
        let (mut model, mut paths) = (ConfigurationModel::new(ranked, stop)?, Vec::new());
        // A shuffle of links keeps the number of paths of one link and of two.
        let shortest = if trial.null == Null::Labels { 1 } else { LONGEST_PATH };
        for length in (shortest..options.max_size.min(LONGEST_PATH + 1))
            .filter(|_| trial.blank.hides_labels())
        {
            let budget = LISTING.steps(ranked);
            paths.extend(seeds::of_paths((ranked, &model), length, options.support, budget, stop)?);
        }
        // For each shape, its occurrences that a labelling accounts for.
        let mut taken = FxHashMap::<Pattern, f64>::default();
        let mut promising = |seeds: Vec<Seed>| {
            let mut open = Vec::new();
            for seed in seeds {
                stop.check()?;
                let shape = trial.blank.shape(&seed.pattern);
                let all = seed.of_shape.unwrap_or_else(|| of_shapes.total(&shape, u32::MAX));
                let share =
                    trial.weights.log_share(&seed.pattern) + log_labellings(&shape, &seed.pattern);
                let (total, label_lift) = (seed.total, seed.total / (all * share.exp()));
                let slack = if trial.null == Null::Degrees {
                    crate::stop::knob("SL", LABEL_SLACK)
                } else {
                    1.0
                };
                if surprise(seed.starts, label_lift / slack)
                    > crate::stop::knob("LS", LEAST_LABEL_PROMISE) * (-share).max(1.0)
                {
                    let own = self.candidate(seed, &mut model, label_lift);
                    if own.surprise() > 1.0 {
                        let shape = Canonizer::default().canonize(&shape).clone();
                        *taken.entry(shape).or_default() +=
                            total * (1.0 - 1.0 / own.lift.min(label_lift));
                        open.push(own);
                    }
                }
            }
            Ok(open)
        };
        let (paths, cycles) = (promising(paths)?, promising(labelled)?);
        let labelled = [self.best_last(paths, 4), self.best_last(cycles, 1)].concat();
        let remainder = |mut seed: Seed| {
            let form = Canonizer::default().canonize(&seed.pattern).clone();
            seed.total -= taken.get(&form).unwrap_or(&0.0);
            self.candidate(seed, &mut of_shapes, f64::INFINITY)
        };
        let mut shapes = Vec::from_iter(
            shapes.into_iter().filter(|_| trial.null == Null::Degrees).map(remainder),
        );
        // Without labels, a short cycle that is no surprise is the only lead to a whole that is.
        let is_lead =
            |own: &Candidate| !trial.blank.hides_labels() && own.pattern.size() <= LARGEST;
        shapes.retain(|own| {
            own.surprise() > crate::stop::knob("SS", 0.3) * trial.weights.penalty(&own.pattern)
                || is_lead(own)
        });
        let links = &trial.strata[self.stratum].links;
        let blank = links.retyped(|link| trial.blank.link(link));
        let (labelled, shapes) = rayon::join(
            || self.grow(links, &mut model, labelled),
            || self.grow(&blank, &mut of_shapes, self.best_last(shapes, 1)),
        );
        stop.meter.advance(1);
        Ok([labelled?, shapes?].concat())
    }

    fn candidate(&self, seed: Seed, model: &mut ConfigurationModel, label_lift: f64) -> Candidate {
        let lift = match self.trial.null {
            Null::Degrees => seed.total / model.total(&seed.pattern, seed.covered),
            Null::Labels => label_lift,
        };
        let pattern = Canonizer::default().canonize(&seed.pattern).clone();
        Candidate {
            pattern,
            stratum: self.stratum,
            count: seed.starts,
            support: None,
            lift,
            label_lift,
        }
    }

    /// One in `part` of the seeds that are allowed, the most promising last.
    fn best_last(&self, mut seeds: Vec<Candidate>, part: usize) -> Vec<Candidate> {
        let promise = |own: &Candidate| surprise(own.count, own.lift.min(own.label_lift));
        seeds.sort_by(|a, b| promise(a).total_cmp(&promise(b)).then(b.pattern.cmp(&a.pattern)));
        seeds.dedup_by(|a, b| a.pattern == b.pattern);
        seeds.split_off(
            seeds.len().saturating_sub(
                (crate::stop::knob("SEEDS", SEEDS as f64) as usize)
                    .max(self.options.top.saturating_mul(2))
                    / part,
            ),
        )
    }

    /// Counts the `open` patterns and what they grow to among `links`, from the last on.
    fn grow(
        &self,
        links: &Links,
        model: &mut ConfigurationModel,
        mut open: Vec<Candidate>,
    ) -> Result<Vec<Candidate>, Stopped> {
        let Self { trial, stratum, options, stop, .. } = *self;
        let (mut work, mut seen, mut found) = (
            (trial.nodes(GROWING) as f64 * crate::stop::knob("GROW", 1.0)) as u64,
            FxHashSet::default(),
            Vec::new(),
        );
        let margin = |own: &Candidate| own.surprise() - trial.weights.penalty(&own.pattern);
        while let Some(mut own) = open.pop().filter(|_| work > 0) {
            if !seen.insert(own.pattern.clone()) {
                continue;
            }
            let occurrences =
                trial.strata[stratum].real.disjoint(&own.pattern, None, &mut work, stop)?;
            own.count = (occurrences.len() / own.pattern.size()) as f64;
            if work == 0 || own.count < options.support as f64 {
                continue;
            }
            let (limits, mut larger) = ((options.max_size, options.support), Vec::new());
            for grown in grow(links, &own.pattern, &occurrences, limits, &mut work) {
                stop.check()?;
                let (pattern, count, mut label_lift) = (grown.pattern, grown.count, own.label_lift);
                if label_lift.is_finite() {
                    label_lift *= grown.fraction
                        / (trial.weights.log_share(&pattern)
                            - trial.weights.log_share(&own.pattern))
                        .exp();
                }
                let lift = match trial.null {
                    Null::Degrees => count / model.total(&pattern, u32::MAX),
                    Null::Labels => label_lift,
                };
                let whole = Candidate { pattern, stratum, count, support: None, lift, label_lift };
                if whole.surprise() > own.surprise() {
                    larger.push((margin(&whole), whole));
                }
            }
            larger.sort_by(|a, b| a.0.total_cmp(&b.0));
            let best = larger.drain(
                larger.len().saturating_sub(crate::stop::knob("FORKS", FORKS as f64) as usize)..,
            );
            open.extend(best.filter(|whole| whole.0 > margin(&own)).map(|whole| whole.1));
            if crate::stop::knob("DBG", 0.0) > 1.0 {
                eprintln!(
                    "cand s{stratum} {:?} {:?} n={} lift={:.1} ll={:.2} work={work}",
                    own.pattern.labels,
                    Vec::from_iter(own.pattern.edges.iter().map(|e| (e.source(), e.target()))),
                    own.count,
                    own.lift,
                    own.label_lift
                );
            }
            let may_be_piece = own.label_lift.is_infinite() && cycle_rank(&own.pattern) > 1;
            let closed =
                if may_be_piece { fraction_closed(links, &own.pattern, &occurrences) } else { 1.0 };
            let promise = surprise(closed * own.count, closed * own.lift);
            if promise
                >= crate::stop::knob("LP", LEAST_PROMISE) * trial.weights.penalty(&own.pattern)
            {
                // A few shuffles prove little of a few occurrences, and the whole graph has more.
                if own.label_lift.is_finite() && own.lift > own.count {
                    let all =
                        trial.strata[WHOLE].real.disjoint(&own.pattern, None, &mut work, stop)?;
                    own.support = (work > 0).then_some((all.len() / own.pattern.size()) as u64);
                }
                found.push(own);
            }
        }
        Ok(found)
    }
}
