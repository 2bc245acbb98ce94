//! The steps of a search for motifs. Only the shuffles can run elsewhere, so they are a step apart.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::dataset::Dataset;
use crate::chance::candidates::{Generated, SearchOptions, generate};
use crate::chance::selection::select;
use crate::chance::significance::{Significance, Test};
use crate::chance::trial::{Counts, Trial, WHOLE, edge_types};
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

/// A pattern that has been held against the shuffles.
pub struct Judged {
    /// Its place among [`Motifs::patterns`].
    pub place: usize,
    /// Its greedy count in the whole graph, beside those in the shuffles.
    pub test: Test,
    /// Corrected for the search.
    pub p: f64,
    /// Its greedy count in each shuffle.
    pub counts: Vec<u32>,
}

/// Patterns that are tested in one graph.
pub struct Motifs {
    data: Arc<Dataset>,
    trial: OnceLock<Trial>,
    /// Each with whether its total is taken.
    pub patterns: Vec<(Pattern, bool)>,
    /// Their counts in the real graph, once they are known.
    real: Vec<Counts>,
    /// Set if the patterns come from a search.
    generated: Option<Generated>,
    /// The counts of all patterns in each finished shuffle, by its number.
    pub shuffles: Vec<(usize, Vec<Counts>)>,
}

/// Only a search looks at the strata.
fn lowest(is_search: bool) -> usize {
    if is_search { 0 } else { WHOLE }
}

impl Motifs {
    /// A test of `patterns`, or of those that [`Self::generate`] will find.
    pub fn new(data: Arc<Dataset>, patterns: Vec<(Pattern, bool)>) -> Self {
        let (trial, real, generated, shuffles) = Default::default();
        Self { data, trial, patterns, real, generated, shuffles }
    }

    fn trial(&self, stop: &Stop) -> Result<&Trial, Stopped> {
        let links = self.data.links(stop)?;
        Ok(self.trial.get_or_init(|| Trial::new(Arc::clone(&self.data.graph), links)))
    }

    /// Searches for candidates, and makes them the patterns.
    pub fn generate(&mut self, options: SearchOptions, stop: &Stop) -> Result<&Generated, Stopped> {
        let (trial, index) = rayon::join(|| self.trial(stop), || self.data.index());
        let found = generate(trial?, index, options, stop)?;
        let candidates = found.candidates.iter();
        (self.patterns, self.real) =
            candidates.map(|c| ((c.pattern.clone(), c.total.is_some()), c.counts())).unzip();
        Ok(self.generated.insert(found))
    }

    /// Counts the patterns that were given in the real graph.
    pub fn count(&mut self, stop: &Stop) -> Result<(), Stopped> {
        self.real = self.trial(stop)?.counts(self.data.index(), &self.patterns, WHOLE, stop)?;
        Ok(())
    }

    /// Counts the patterns in the shuffles with these `numbers`. Those that are finished are kept,
    /// even after a stop.
    pub fn shuffle(
        &mut self,
        seed: u64,
        numbers: Range<usize>,
        is_search: bool,
        stop: &Stop,
    ) -> Result<(), Stopped> {
        let (next, finished) = (AtomicUsize::new(numbers.start), Mutex::new(Vec::new()));
        let (trial, types) = (self.trial(stop)?, edge_types(self.patterns.iter().map(|p| &p.0)));
        stop.meter.expect(numbers.len());
        let work = |_: rayon::BroadcastContext| {
            while let number = next.fetch_add(1, Relaxed)
                && number < numbers.end
            {
                let index = trial.shuffle((seed, number), |kind| types.contains(&kind), stop)?;
                let counts = trial.counts(&index, &self.patterns, lowest(is_search), stop)?;
                finished.lock().unwrap_or_else(PoisonError::into_inner).push((number, counts));
                stop.meter.advance(1);
            }
            Ok(())
        };
        let outcome = rayon::broadcast(work).into_iter().collect();
        self.absorb(finished.into_inner().unwrap_or_else(PoisonError::into_inner));
        outcome
    }

    /// Adds finished shuffles.
    pub fn absorb(&mut self, shuffles: Vec<(usize, Vec<Counts>)>) {
        self.shuffles.extend(shuffles);
        self.shuffles.sort_by_key(|shuffle| shuffle.0);
    }

    /// The best `top` motifs of a search, or else all patterns, each as one of `top` that were
    /// tried.
    pub fn conclude(&self, top: usize, stop: &Stop) -> Result<Vec<Judged>, Stopped> {
        let counts = |at: usize| self.shuffles.iter().map(move |shuffle| shuffle.1[at]);
        let judge = |(at, &real): (usize, &Counts)| {
            let searched = self.generated.as_ref().map(|found| found.candidates[at].penalty);
            let (counts, penalty) =
                (Vec::from_iter(counts(at)), searched.unwrap_or((top as f64).ln()));
            Significance::new(real, &counts, lowest(searched.is_some()), penalty)
        };
        let all: Vec<Significance> = self.real.iter().enumerate().map(judge).collect();
        let Trial { graph, links, .. } = self.trial(stop)?;
        let places = match &self.generated {
            Some(found) => select((graph, links), &found.candidates, &all, top, stop)?,
            None => (0..all.len()).collect(),
        };
        let judged = |place: usize| {
            let counts = counts(place).map(|counts| counts[WHOLE]).collect();
            Judged { place, test: all[place].tests[WHOLE], p: all[place].p, counts }
        };
        Ok(places.into_iter().map(judged).collect())
    }
}
