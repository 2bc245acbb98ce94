//! A search for motifs, or a test of given patterns.
//!
//! It goes in *rounds* of shuffles, which alone can run elsewhere. All candidates get a few. One whose
//! verdict is open gets twice as many, and those that the answer shows get a third of
//! the default number, or all that the caller has asked for.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::dataset::Dataset;
use crate::chance::candidates::{Coverage, SearchOptions, generate};
use crate::chance::folding::{Line, fold, minor_wholes};
use crate::chance::hypothesis::{Hypothesis, Series};
use crate::chance::shuffle::Null;
use crate::chance::strata::WHOLE;
use crate::chance::trial::{Budget, Probe, Statistic, Trial};
use crate::counting::small_shapes::{LARGEST, Totals};
use crate::graph::Graph;
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

// These constants change answers.

/// By default, the shuffles have up to about this many edges in all.
const SHUFFLED_EDGES: usize = 1_000_000;
/// The fewest shuffles by default, and the most.
const SHUFFLES: (usize, usize) = (8, 200);
/// The shuffles that every candidate gets.
const FIRST_SHUFFLES: usize = 4;
/// The budget for counting one candidate once.
const COUNTING_ONE: Budget = Budget(3_000_000, 10);
/// The budget for counting all significant candidates once.
const COUNTING_ALL: Budget = Budget(6_000_000, 2);
/// That budget is checked after this many candidates, which are counted side by side.
const BATCH: usize = 2;

/// More shuffles show weaker motifs, and a small graph can afford them.
pub fn default_shuffles(graph: &Graph) -> usize {
    (SHUFFLED_EDGES / (graph.num_edges() + 1)).clamp(SHUFFLES.0, SHUFFLES.1)
}

/// The count of each probe of a round in one shuffle, with that shuffle's number.
pub type Counted = (usize, Vec<u64>);

/// Patterns that are tested in one graph.
pub struct Motifs {
    /// The graph and its shuffles.
    pub trial: Trial,
    /// The patterns, in the order in which they were given or found.
    pub hypotheses: Vec<Hypothesis>,
    /// How many candidates were left out because counting them takes too long.
    pub too_costly: usize,
    /// How many candidates there were.
    pub tried: usize,
    /// The shuffles of the present round that are finished.
    pub finished: Vec<Counted>,
    /// The most shuffles for a count, and those for the counts that are shown.
    randoms: usize,
    for_shown: usize,
    /// Set if the patterns come from a search.
    options: Option<SearchOptions>,
    /// For each probe of the present round: its hypothesis, its series, and its shuffles.
    asked: Vec<(usize, usize, Range<usize>)>,
    /// What is left of [`COUNTING_ALL`].
    work: u64,
}

impl Motifs {
    /// A trial with no patterns yet, against up to `randoms` shuffles.
    pub fn new(
        data: &Dataset,
        (null, seed, randoms): (Null, u64, Option<usize>),
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let links = data.links(stop)?;
        let trial = Trial::new((&data.graph, &links), null, seed, stop)?;
        let work = trial.nodes(COUNTING_ALL);
        let (hypotheses, too_costly, tried, finished, options, asked) = Default::default();
        let for_shown = randoms.unwrap_or(default_shuffles(&data.graph).div_ceil(3));
        let randoms = randoms.unwrap_or(default_shuffles(&data.graph));
        Ok(Self {
            trial,
            hypotheses,
            too_costly,
            tried,
            finished,
            randoms,
            for_shown,
            options,
            asked,
            work,
        })
    }

    fn totals(&self, stop: &Stop) -> Result<Option<Totals>, Stopped> {
        (self.trial.null == Null::Degrees).then(|| self.trial.totals(stop)).transpose()
    }

    /// Puts on trial the small shapes, and the candidates that a search finds.
    pub fn search(&mut self, options: SearchOptions, stop: &Stop) -> Result<Coverage, Stopped> {
        let trial = &self.trial;
        let (generated, totals) =
            rayon::join(|| generate(trial, options, stop), || self.totals(stop));
        let ((candidates, coverage), totals) = (generated?, totals?);
        let mut shapes =
            Vec::from_iter(totals.iter().flat_map(|own| trial.shapes(own, options.support)));
        shapes.retain(|shape| {
            shape.size() <= options.max_size
                && candidates.iter().all(|own| own.lead.pattern != *shape)
        });
        let found = candidates.into_iter().map(|own| Hypothesis::of(trial, own, totals.as_ref()));
        let shapes =
            shapes.into_iter().map(|own| Hypothesis::new(trial, own, totals.as_ref(), None));
        (self.hypotheses, self.options) = (found.chain(shapes).collect(), Some(options));
        self.tried = self.hypotheses.len();
        self.hypotheses.par_iter_mut().try_for_each(|own| own.count_total(trial, stop))?;
        Ok(coverage)
    }

    /// Puts `patterns` on trial, each as one of `among` that were given.
    pub fn give(
        &mut self,
        patterns: Vec<Pattern>,
        among: usize,
        stop: &Stop,
    ) -> Result<(), Stopped> {
        let is_small = |own: &Pattern| own.size() <= LARGEST && !self.trial.doubts_labels(own);
        let has_shapes = patterns.iter().any(is_small);
        let totals = if has_shapes { self.totals(stop)? } else { None };
        stop.meter.expect(patterns.len());
        let located = |pattern| {
            let mut own = Hypothesis::new(&self.trial, pattern, totals.as_ref(), Some(among));
            own.count_everywhere(&self.trial, u64::MAX, stop)?;
            own.count_total(&self.trial, stop)?;
            stop.meter.advance(1);
            Ok(own)
        };
        self.hypotheses = patterns.into_par_iter().map(located).collect::<Result<_, _>>()?;
        self.tried = self.hypotheses.len();
        Ok(())
    }

    /// Takes in the finished shuffles, and says what to count next. Nothing, if all is decided.
    pub fn next_round(&mut self, stop: &Stop) -> Result<Vec<Probe>, Stopped> {
        self.absorb();
        self.locate(stop)?;
        let mut is_shown = vec![false; self.hypotheses.len()];
        let mut is_explained = is_shown.clone();
        // No line is sure until all labellings have been held against permuted ones.
        let is_awaited = |own: &Hypothesis| own.is_significant() && own.awaits_labels();
        for line in
            if self.hypotheses.iter().any(is_awaited) { Vec::new() } else { self.lines(stop)? }
        {
            is_shown[line.motif] = true;
            line.explains.iter().for_each(|&at| is_explained[at] = true);
        }
        let work = if self.options.is_some() { self.counting_one() } else { u64::MAX };
        let shown = self.hypotheses.par_iter_mut().zip(&is_shown).filter(|own| *own.1);
        shown.try_for_each(|own| own.0.count_everywhere(&self.trial, work, stop))?;
        let mut probes = Vec::new();
        for (at, own) in self.hypotheses.iter().enumerate() {
            for (place, series) in own.series.iter().enumerate() {
                let wanted = self.shuffles_for(own, series, is_shown[at], is_explained[at]);
                let (statistic, numbers) =
                    (series.statistic, series.counts.len()..wanted.min(self.randoms));
                if !numbers.is_empty() {
                    self.asked.push((at, place, numbers.clone()));
                    probes.push(Probe { pattern: own.pattern.clone(), statistic, numbers, work });
                }
            }
        }
        Ok(probes)
    }

    /// How many shuffles a series should have, by what is known so far.
    fn shuffles_for(
        &self,
        own: &Hypothesis,
        series: &Series,
        is_shown: bool,
        is_explained: bool,
    ) -> usize {
        let (done, is_support) =
            (series.counts.len(), series.statistic == Statistic::Disjoint(WHOLE));
        let is_evidence = own.evidence().is_some_and(|best| best.statistic == series.statistic);
        let is_of_labels = matches!(series.statistic, Statistic::Relabelled(_));
        // Once the budget is spent, a new verdict could not be reported.
        let is_in_doubt =
            if own.is_significant() { is_of_labels } else { !is_of_labels && self.work > 0 };
        let is_ready =
            is_shown && own.series.iter().all(|own| own.observed == 0 || !own.counts.is_empty());
        match done {
            0 if series.observed == 0 && !is_support => 0,
            0 if is_of_labels => FIRST_SHUFFLES * usize::from(is_in_doubt),
            0 if own.places.is_none() || is_shown || is_explained && is_support => FIRST_SHUFFLES,
            0 => 0,
            _ if is_ready && is_evidence => self.for_shown.max(2 * FIRST_SHUFFLES),
            _ if is_ready && (is_support || is_of_labels) && done < self.for_shown => {
                self.for_shown
            }
            _ if is_in_doubt && series.is_open(self.randoms) => 2 * done,
            _ => done,
        }
    }

    fn counting_one(&self) -> u64 {
        self.trial.nodes(COUNTING_ONE)
    }

    /// Finds where the significant candidates lie, the most promising first, while the budget lasts.
    fn locate(&mut self, stop: &Stop) -> Result<(), Stopped> {
        let (budget, is_search) = (self.counting_one(), self.options.is_some());
        let is_new = |own: &Hypothesis| is_search && own.places.is_none() && own.is_significant();
        let places = Vec::from_iter(
            (0..self.hypotheses.len()).filter(|&at| self.hypotheses[at].is_significant()),
        );
        if !self.hypotheses.iter().any(is_new) {
            return Ok(());
        }
        let minor = minor_wholes(&self.trial, &self.hypotheses, &places, stop);
        let mut new =
            Vec::from_iter(self.hypotheses.iter_mut().enumerate().filter(|own| is_new(own.1)));
        new.sort_by(|a, b| b.1.effect().score().total_cmp(&a.1.effect().score()));
        new.sort_by_key(|own| minor.contains(&own.0));
        let mut new = Vec::from_iter(new.into_iter().map(|own| own.1));
        for batch in new.chunks_mut(BATCH) {
            if self.work > 0 {
                batch.par_iter_mut().try_for_each(|own| own.locate(&self.trial, budget, stop))?;
                let spent =
                    batch.iter().map(|own| own.places.as_ref().map_or(budget, |own| own.work));
                self.work = self.work.saturating_sub(spent.sum());
            }
        }
        self.leave_out(is_new);
        Ok(())
    }

    fn leave_out(&mut self, is_too_costly: impl Fn(&Hypothesis) -> bool) {
        self.too_costly += self.hypotheses.extract_if(.., |own| is_too_costly(own)).count();
    }

    /// Counts `probes` in the shuffles with these `numbers`. Those that are finished are kept, even
    /// after a stop.
    pub fn count(
        &mut self,
        probes: &[Probe],
        numbers: Range<usize>,
        stop: &Stop,
    ) -> Result<(), Stopped> {
        if probes.iter().any(|probe| matches!(probe.statistic, Statistic::Relabelled(_))) {
            self.trial.communities(stop)?;
        }
        let (next, finished) = (AtomicUsize::new(numbers.start), Mutex::new(&mut self.finished));
        stop.meter.expect(numbers.len());
        let work = |_: rayon::BroadcastContext| {
            while let number = next.fetch_add(1, Relaxed)
                && number < numbers.end
            {
                let counts = self.trial.counts(probes, number, stop)?;
                finished.lock().unwrap_or_else(PoisonError::into_inner).push((number, counts));
                stop.meter.advance(1);
            }
            Ok(())
        };
        rayon::broadcast(work).into_iter().collect()
    }

    /// Adds the finished shuffles to their series, and ends the round.
    pub fn absorb(&mut self) {
        self.finished.sort_by_key(|shuffle| shuffle.0);
        for (probe, (at, place, numbers)) in self.asked.drain(..).enumerate() {
            let own = self.finished.iter().filter(|shuffle| numbers.contains(&shuffle.0));
            self.hypotheses[at].series[place].counts.extend(own.map(|shuffle| shuffle.1[probe]));
        }
        self.finished.clear();
        self.leave_out(Hypothesis::is_too_costly);
    }

    /// The best motifs of a search by the shuffles so far, or else all patterns.
    pub fn lines(&self, stop: &Stop) -> Result<Vec<Line>, Stopped> {
        let places = 0..self.hypotheses.len();
        let Some(options) = self.options else {
            return Ok(places.map(|motif| Line { motif, explains: Vec::new() }).collect());
        };
        let is_motif = |&at: &usize| {
            let (own, support) = (&self.hypotheses[at], options.support as u64);
            let is_frequent = |series: &Series| series.observed >= support;
            own.is_significant() && own.find(Statistic::Disjoint(WHOLE)).is_some_and(is_frequent)
        };
        let mut lines =
            fold(&self.trial, &self.hypotheses, places.filter(is_motif).collect(), stop)?;
        lines.truncate(options.top);
        Ok(lines)
    }

    /// Runs all rounds here.
    pub fn run(&mut self, stop: &Stop) -> Result<(), Stopped> {
        while let probes = self.next_round(stop)?
            && !probes.is_empty()
        {
            self.count(&probes, numbers_of(&probes), stop)?;
        }
        Ok(())
    }
}

/// The shuffles that any of `probes` wants.
pub fn numbers_of(probes: &[Probe]) -> Range<usize> {
    let start = probes.iter().map(|probe| probe.numbers.start).min().unwrap_or(0);
    start..probes.iter().map(|probe| probe.numbers.end).max().unwrap_or(0)
}
