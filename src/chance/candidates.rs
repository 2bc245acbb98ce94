//! Candidate generation: picks the patterns that are worth a test. Nothing here decides that one is
//! a motif.
//!
//! Each stratum is searched with its labels and without. Where the graph has meshes, any larger
//! pattern is just a piece of one, so the whole graph is searched for small patterns only.

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::climbing::{Candidate, Climb};
use super::cycles::{self, LONGEST};
use super::expectation::ConfigurationModel;
use super::screening::Screen;
use super::seeds::{self, LONGEST_PATH, Seed};
use super::shuffle::Null;
use super::strata::{Scope, WHOLE};
use super::trial::{Budget, Trial};
use crate::counting::small_shapes::LARGEST;
use crate::graph::links::Links;
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

// These constants change which motifs are found.

/// The budget for the cycles of one length in one stratum, and for its paths.
const LISTING: Budget = Budget(4_000_000, 15);
/// The cycles of one stratum that are grown, unless more motifs are wanted.
const SEEDS: usize = 40;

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
        |(search, [labelled, shapes]): (&Search, [Vec<Seed>; 2])| search.run(&labelled, &shapes);
    let found = searches.par_iter().zip(seeds).with_max_len(1).map(run);
    let mut best = IndexMap::<Pattern, Candidate, FxBuildHasher>::default();
    for candidate in found.collect::<Result<Vec<_>, _>>()?.concat() {
        let kept = best.entry(candidate.lead.pattern.clone()).or_insert(candidate.clone());
        if candidate.lead.surprise() > kept.lead.surprise() {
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
            let cycles = cycles::list(ranked, length, LISTING.steps(ranked), stop)?;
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
            options.max_size = options.max_size.min(LARGEST);
        }
        let links = &trial.strata[stratum].links;
        let ranked = links.renamed(&links.pairs(), &trial.ranks, stop)?;
        let blank = ranked.retyped(|link| trial.blank.link(link));
        stop.meter.advance(1);
        Ok(Self { trial, stratum, options, stop, ranked, blank })
    }

    /// The candidates that these cycles and the stratum's paths lead to.
    fn run(&self, labelled: &[Seed], shapes: &[Seed]) -> Result<Vec<Candidate>, Stopped> {
        let Self { trial, stratum, options, stop, ref ranked, ref blank } = *self;
        let mut screen = Screen {
            trial,
            labelled: ConfigurationModel::new(ranked, stop)?,
            shapes: ConfigurationModel::new(blank, stop)?,
            taken: FxHashMap::default(),
        };
        let (most, mut open) = (SEEDS.max(options.top.saturating_mul(2)), Vec::new());
        // Under a shuffle of links few paths are motifs, and many are parts of the cycles' wholes.
        let most_paths = if trial.null == Null::Degrees { most / 4 } else { most };
        for (seeds, most) in [(&*self.paths(&screen.labelled)?, most_paths), (labelled, most)] {
            let seeds = seeds.iter().take_while(|_| stop.check().is_ok());
            let leads = seeds.filter_map(|seed| screen.labelled(seed)).collect();
            open.extend(screen.best_last(leads, most));
        }
        let shapes = shapes.iter().filter(|_| trial.null == Null::Degrees);
        let shapes = shapes.filter_map(|seed| screen.shape(seed)).collect();
        let shapes = screen.best_last(shapes, most);
        let (links, limits) = (&*trial.strata[stratum].links, (options.max_size, options.support));
        let blank = &links.retyped(|link| trial.blank.link(link));
        let (labelled, shapes) = rayon::join(
            || Climb { trial, stratum, links, model: screen.labelled, limits }.run(open, stop),
            || {
                Climb { trial, stratum, links: blank, model: screen.shapes, limits }
                    .run(shapes, stop)
            },
        );
        stop.meter.advance(1);
        stop.check().and(Ok([labelled?, shapes?].concat()))
    }

    /// The labelled paths that recur. A shuffle of links keeps the number of those of under three.
    fn paths(&self, model: &ConfigurationModel) -> Result<Vec<Seed>, Stopped> {
        let Self { trial, options, stop, ref ranked, .. } = *self;
        let shortest = if trial.null == Null::Labels { 1 } else { LONGEST_PATH };
        let lengths = shortest..options.max_size.min(LONGEST_PATH + 1);
        let mut paths = Vec::new();
        for length in lengths.filter(|_| trial.blank.hides_labels()) {
            let budget = if length == 1 { u64::MAX } else { LISTING.steps(ranked) };
            paths.extend(seeds::of_paths((ranked, model), length, options.support, budget, stop)?);
        }
        Ok(paths)
    }
}
