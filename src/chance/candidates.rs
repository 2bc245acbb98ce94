//! Candidate generation: picks the patterns that are worth a test. Nothing here decides that one is
//! a motif.
//!
//! Each stratum is searched with its labels and without. A seed grows by each step that makes it
//! more surprising. Where the graph has meshes, any larger pattern is just a piece of one, so the
//! whole graph is searched for small patterns only.

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::cycles::{self, Cycles, LONGEST};
use super::expectation::ConfigurationModel;
use super::growth::grow;
use super::seeds::{Seed, Seeder};
use super::shuffle::Null;
use super::significance::surprise;
use super::strata::{Scope, WHOLE};
use super::trial::{Budget, Trial};
use crate::counting::small_shapes::LARGEST;
use crate::graph::links::Links;
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

// These constants change which motifs are found.

/// The budget for the cycles of one length in one stratum, and for its paths.
const LISTING: Budget = Budget(3_000_000, 40);
/// The budget for counting and growing the seeds of one stratum, with labels or without.
const GROWING: Budget = Budget(3_000_000, 40);
/// The seeds of one stratum, for each motif that is wanted.
const SEEDS_PER_MOTIF: usize = 2;
/// The most steps by which one pattern grows.
const FORKS: usize = 3;
/// A pattern is tested if its surprise is this fraction of its penalty.
const LEAST_PROMISE: f64 = 0.7;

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
    pub count: u64,
    /// About how many times as common it is there as under the null model.
    pub lift: f64,
}

impl Candidate {
    fn surprise(&self) -> f64 {
        surprise(self.count as f64, self.lift)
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
    if trial.null == Null::Degrees && trial.blank.hides_labels() {
        trial.communities(stop)?;
    }
    stop.meter.expect(trial.strata.len());
    let strata = (0..trial.strata.len()).into_par_iter().with_max_len(1);
    let searched = strata.map(|at| search(trial, at, options, stop));
    let mut best = IndexMap::<Pattern, Candidate, FxBuildHasher>::default();
    let mut coverage = vec![None; options.max_size.min(LONGEST) - 2];
    for ((found, complete), stratum) in
        searched.collect::<Result<Vec<_>, _>>()?.into_iter().zip(&trial.strata)
    {
        for candidate in found {
            let kept = best.entry(candidate.pattern.clone()).or_insert(candidate.clone());
            if candidate.surprise() > kept.surprise() {
                *kept = candidate;
            }
        }
        complete
            .into_iter()
            .for_each(|length| _ = coverage[length - 3].get_or_insert(stratum.scope));
    }
    Ok((best.into_values().collect(), coverage))
}

/// The candidates of one stratum, and the lengths of which all cycles were listed.
fn search(
    trial: &Trial,
    stratum: usize,
    mut options: SearchOptions,
    stop: &Stop,
) -> Result<(Vec<Candidate>, Vec<usize>), Stopped> {
    if stratum == WHOLE && trial.strata.get(1).is_some_and(|next| next.scope.max_degree.is_none()) {
        options.max_size = options.max_size.min(LARGEST);
    }
    let links = &*trial.strata[stratum].links;
    let ranked = links.renamed(&links.pairs(), &trial.ranks, stop)?;
    let lengths = (3..options.max_size.min(LONGEST) + 1).into_par_iter();
    let list = |length| cycles::list(&ranked, length, LISTING.steps(links), stop);
    let cycles: Vec<Cycles> = lengths.map(list).collect::<Result<_, _>>()?;
    let search = Search { trial, stratum, options, cycles: &cycles, stop };
    let with_labels = || match trial.blank.hides_labels() {
        true => search.run(links, &ranked, Some(&trial.pilot(stratum, stop)?)),
        false => Ok(Vec::new()),
    };
    let shapes = || match trial.null {
        Null::Degrees => {
            let [links, ranked] =
                [links, &ranked].map(|own| own.retyped(|link| trial.blank.link(link)));
            search.run(&links, &ranked, None)
        }
        Null::Labels => Ok(Vec::new()),
    };
    let (with_labels, shapes) = rayon::join(with_labels, shapes);
    stop.meter.advance(1);
    let complete = cycles.iter().filter(|own| own.covered as usize == links.num_vertices());
    Ok(([with_labels?, shapes?].concat(), complete.map(|own| own.length).collect()))
}

struct Search<'a> {
    trial: &'a Trial,
    stratum: usize,
    options: SearchOptions,
    cycles: &'a [Cycles],
    stop: &'a Stop,
}

impl Search<'_> {
    /// The candidates among `links`. They are shapes unless there are `permuted` labels.
    fn run(
        &self,
        links: &Links,
        ranked: &Links,
        permuted: Option<&Links>,
    ) -> Result<Vec<Candidate>, Stopped> {
        let Self { trial, stratum, options, stop, .. } = *self;
        let mut model = ConfigurationModel::new(ranked, stop)?;
        let (mut work, mut seen, mut found) =
            (GROWING.steps(links), FxHashSet::default(), Vec::new());
        let mut open = self.seeds(ranked, &mut model, permuted)?;
        while let Some(Seed { pattern, lift, .. }) = open.pop().filter(|_| work > 0) {
            if !seen.insert(pattern.clone()) {
                continue;
            }
            let occurrences =
                trial.strata[stratum].real.disjoint(&pattern, None, &mut work, stop)?;
            let count = occurrences.len() / pattern.size();
            if work == 0 || count < options.support {
                continue;
            }
            let own = Candidate { pattern, stratum, count: count as u64, lift };
            let limits = (options.max_size, options.support);
            let mut larger = Vec::new();
            for grown in grow(links, &own.pattern, &occurrences, limits, &mut work) {
                stop.check()?;
                let by_chance: f64 = match trial.null {
                    Null::Degrees => model.total(&grown.pattern, u32::MAX),
                    Null::Labels => {
                        grown.labels.iter().map(|&label| trial.fraction(label)).product()
                    }
                };
                let lift = match trial.null {
                    Null::Degrees => grown.count / by_chance,
                    Null::Labels => lift * grown.fraction / by_chance,
                };
                let promise = surprise(grown.count, lift);
                if promise > own.surprise() {
                    let promise = promise - trial.weights.penalty(&grown.pattern);
                    larger.push(Seed { pattern: grown.pattern, lift, promise });
                }
            }
            let margin = own.surprise() - trial.weights.penalty(&own.pattern);
            larger.retain(|whole| whole.promise > margin);
            open.extend(best_last(larger, FORKS));
            if own.surprise() >= LEAST_PROMISE * trial.weights.penalty(&own.pattern) {
                found.push(own);
            }
        }
        Ok(found)
    }

    /// The most promising seeds, the best last.
    fn seeds<'a>(
        &'a self,
        links: &'a Links,
        model: &mut ConfigurationModel<'a>,
        permuted: Option<&'a Links>,
    ) -> Result<Vec<Seed>, Stopped> {
        let (SearchOptions { top, max_size, support }, stop) = (self.options, self.stop);
        let permutes = self.trial.null == Null::Labels;
        let mut seeder = Seeder { links, model, permuted, permutes, support, stop };
        let mut seeds = seeder.paths(max_size, LISTING.steps(links))?;
        for cycles in self.cycles {
            seeds.extend(seeder.cycles(cycles)?);
        }
        // A short cycle that is no surprise may still lead to a whole that is.
        seeds.retain(|seed| {
            seed.promise > 1.0 || permuted.is_none() && seed.pattern.size() <= LARGEST
        });
        Ok(best_last(seeds, top.max(20).saturating_mul(SEEDS_PER_MOTIF)))
    }
}

/// The `most` promising seeds, the best last.
fn best_last(mut seeds: Vec<Seed>, most: usize) -> Vec<Seed> {
    seeds.sort_by(|a, b| a.promise.total_cmp(&b.promise).then(b.pattern.cmp(&a.pattern)));
    seeds.split_off(seeds.len().saturating_sub(most))
}
