//! A pattern on trial: its counts in the graph and in the shuffles so far, and what they say.

use super::climbing::Candidate;
use super::growth::fraction_closed;
use super::shuffle::Null;
use super::significance::{LEVEL, Test};
use super::strata::WHOLE;
use super::trial::{Statistic, TOO_COSTLY, Trial};
use super::weights::{cycle_rank, is_link_or_triangle};
use crate::counting::small_shapes::Totals;
use crate::matching::wildcard::has_wildcards;
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

/// Labels add only if they are this many times as common as permuted ones. Communities are never
/// found exactly, so like labels always lie a little closer than that gives. It changes answers.
const LEAST_LABEL_LIFT: f64 = 2.0;

/// One statistic of a pattern.
#[derive(Clone, Debug)]
pub struct Series {
    /// What is counted.
    pub statistic: Statistic,
    /// The count in the real graph.
    pub observed: u64,
    /// The counts in the first shuffles.
    pub counts: Vec<u64>,
    /// The penalty of its test.
    penalty: f64,
}

impl Series {
    /// The test, once there are two shuffles.
    pub fn test(&self) -> Option<Test> {
        let is_total = matches!(self.statistic, Statistic::Total(_));
        (self.counts.len() > 1).then(|| Test::new(self.observed, &self.counts, is_total))
    }

    /// The logarithm of the corrected p.
    pub fn log_p(&self) -> f64 {
        self.test().map_or(0.0, |test| test.log_p()) + self.penalty
    }

    /// Whether the shuffles so far do not explain the count.
    pub fn is_significant(&self) -> bool {
        self.log_p() <= LEVEL.ln()
    }

    /// Whether it is not significant, but could be after `shuffles` in all.
    pub fn is_open(&self, shuffles: usize) -> bool {
        let could_be = |test: Test| test.at_best(shuffles).log_p() + self.penalty <= LEVEL.ln();
        !self.is_significant() && self.test().is_none_or(could_be)
    }

    fn is_tested(&self) -> bool {
        !matches!(self.statistic, Statistic::Relabelled(_))
    }
}

/// Where a pattern lies in the real graph.
#[derive(Clone, Debug, Default)]
pub struct Places {
    /// Disjoint occurrences of the kind that first made it significant, end to end.
    pub sample: Vec<u32>,
    /// Those, and its greedy set in the whole graph.
    pub all: Vec<u32>,
    /// For a shape of several cycles, the fraction of the sample that is no piece of a larger one.
    pub closed: Option<f64>,
    /// The work that its count in the whole graph took.
    pub work: u64,
}

/// A pattern, and its tests.
#[derive(Clone, Debug)]
pub struct Hypothesis {
    /// The pattern.
    pub pattern: Pattern,
    /// Its statistics.
    pub series: Vec<Series>,
    /// Set once it is significant.
    pub places: Option<Places>,
    /// The correction of its tests.
    pub penalty: f64,
    /// The stratum in which the search met it.
    origin: Option<usize>,
}

impl Hypothesis {
    /// A pattern with no statistic but its total, if it is a small shape. `among` is the number of
    /// patterns that were given, if they were. None is corrected more than a search would.
    pub fn new(
        trial: &Trial,
        pattern: Pattern,
        totals: Option<&Totals>,
        among: Option<usize>,
    ) -> Self {
        let given = among.map_or(f64::INFINITY, |patterns| (patterns as f64).ln());
        let penalty = trial.weights.penalty(&pattern).min(given) + trial.penalty_of_statistic();
        let totals = totals.filter(|_| trial.blank.is_shape(&pattern));
        let total = totals.and_then(|totals| Some((totals.vertices, totals.of(&pattern)?)));
        let mut own = Self { pattern, series: Vec::new(), places: None, penalty, origin: None };
        total.into_iter().for_each(|(vertices, total)| own.add(Statistic::Total(vertices), total));
        own
    }

    /// The same for a candidate, with the statistics of its stratum.
    pub fn of(trial: &Trial, candidate: Candidate, totals: Option<&Totals>) -> Self {
        let Candidate { lead, stratum, support } = candidate;
        let mut own = Self::new(trial, lead.pattern, totals, None);
        own.origin = Some(stratum);
        let count = lead.count as u64;
        own.add(Statistic::Disjoint(stratum), count);
        support.into_iter().for_each(|count| own.add(Statistic::Disjoint(WHOLE), count));
        if trial.doubts_labels(&own.pattern) {
            let (statistic, penalty) =
                (Statistic::Relabelled(stratum), trial.weights.of_labels(&own.pattern));
            own.series.push(Series { statistic, observed: count, counts: Vec::new(), penalty });
        }
        own
    }

    /// Under [`Null::Labels`], takes the total of a link or a triangle too, whose disjoint counts
    /// saturate. That of a path would hang on the labels of a few hubs.
    pub fn count_total(&mut self, trial: &Trial, stop: &Stop) -> Result<(), Stopped> {
        let is_small = is_link_or_triangle(&self.pattern);
        if trial.null == Null::Labels && is_small && !has_wildcards(&self.pattern) {
            let whole = &trial.strata[WHOLE];
            self.add(
                Statistic::Total(whole.links.num_vertices()),
                whole.real.total(&self.pattern, stop)?,
            );
        }
        Ok(())
    }

    fn add(&mut self, statistic: Statistic, observed: u64) {
        if self.find(statistic).is_none() {
            self.series.push(Series {
                statistic,
                observed,
                counts: Vec::new(),
                penalty: self.penalty,
            });
        }
    }

    /// The series of a statistic, if it is taken.
    pub fn find(&self, statistic: Statistic) -> Option<&Series> {
        self.series.iter().find(|series| series.statistic == statistic)
    }

    /// Counts the pattern in the strata that it has no count of, each within `budget`.
    pub fn count_everywhere(
        &mut self,
        trial: &Trial,
        budget: u64,
        stop: &Stop,
    ) -> Result<(), Stopped> {
        for (at, stratum) in trial.strata.iter().enumerate() {
            if self.find(Statistic::Disjoint(at)).is_none() {
                let mut work = budget;
                let found = stratum.real.disjoint(&self.pattern, None, &mut work, stop)?;
                let count = if work > 0 { found.len() / self.pattern.size() } else { 0 };
                self.add(Statistic::Disjoint(at), count as u64);
            }
        }
        Ok(())
    }

    /// Finds its places, with `budget` for each count. They stay unknown if that is too little.
    pub fn locate(&mut self, trial: &Trial, budget: u64, stop: &Stop) -> Result<(), Stopped> {
        let (whole, mut work) = (&trial.strata[WHOLE], budget);
        let mut all = whole.real.disjoint(&self.pattern, None, &mut work, stop)?;
        if work == 0 {
            return Ok(());
        }
        self.add(Statistic::Disjoint(WHOLE), (all.len() / self.pattern.size()) as u64);
        let is_total = self.total().is_some_and(Series::is_significant);
        let home = &trial.strata[self.origin.filter(|_| !is_total).unwrap_or(WHOLE)];
        let induced = (is_total && trial.null == Null::Degrees).then(|| trial.blank_links());
        let sample = match induced.is_none() && std::ptr::eq(home, whole) {
            true => all.clone(),
            false => home.real.disjoint(&self.pattern, induced, &mut { budget }, stop)?,
        };
        all.extend(&sample);
        let may_be_piece = trial.blank.is_shape(&self.pattern) && cycle_rank(&self.pattern) > 1;
        let closed = may_be_piece.then(|| fraction_closed(&home.links, &self.pattern, &sample));
        self.places = Some(Places { sample, all, closed, work: budget - work });
        Ok(())
    }

    fn total(&self) -> Option<&Series> {
        self.series.iter().find(|series| matches!(series.statistic, Statistic::Total(_)))
    }

    /// The series that speaks most against chance.
    pub fn evidence(&self) -> Option<&Series> {
        let tested =
            self.series.iter().filter(|series| series.is_tested() && series.counts.len() > 1);
        tested.min_by(|a, b| a.log_p().total_cmp(&b.log_p()))
    }

    /// Whether some statistic is significant.
    pub fn is_significant(&self) -> bool {
        self.evidence().is_some_and(Series::is_significant)
    }

    /// Whether a count in a shuffle has spent its budget.
    pub fn is_too_costly(&self) -> bool {
        self.series.iter().any(|series| series.counts.contains(&TOO_COSTLY))
    }

    /// Whether it has labels that are yet to be permuted.
    pub fn awaits_labels(&self) -> bool {
        self.series.iter().any(|series| !series.is_tested() && series.counts.is_empty())
    }

    /// Whether permuted labels do not explain it either; `None` if that is no question.
    pub fn labels_add(&self) -> Option<bool> {
        let permuted = self.series.iter().find(|series| !series.is_tested())?;
        let is_clear = |test: Test| test.observed >= LEAST_LABEL_LIFT * test.mean;
        Some(permuted.is_significant() && permuted.test().is_some_and(is_clear))
    }

    /// Its number of disjoint occurrences, and the number that chance gives: where it was found, in
    /// the whole graph or by its total, whichever has the best score.
    pub fn effect(&self) -> Effect {
        let sampled =
            self.places.as_ref().map(|own| (own.sample.len() / self.pattern.size()) as f64);
        let total = self.total().filter(|total| total.is_significant()).and_then(Series::test);
        let by_total = total.map(|test| {
            let count = sampled.unwrap_or(test.observed.sqrt());
            Effect { count, expected: count * test.mean / test.observed }
        });
        let strata = self.origin.into_iter().flat_map(|stratum| [stratum, WHOLE]);
        let tests = strata.filter_map(|stratum| self.find(Statistic::Disjoint(stratum))?.test());
        let effects = tests.map(|test| Effect { count: test.observed, expected: test.mean });
        effects.chain(by_total).max_by(|a, b| a.score().total_cmp(&b.score())).unwrap_or_default()
    }

    /// The same, without the occurrences that are pieces of something larger.
    pub fn closed_effect(&self) -> Effect {
        self.effect().part(self.places.as_ref().and_then(|places| places.closed).unwrap_or(1.0))
    }
}

/// A number of disjoint occurrences, beside chance's.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effect {
    /// In the real graph.
    pub count: f64,
    /// In the shuffles.
    pub expected: f64,
}

impl Effect {
    /// The occurrences that chance does not account for.
    pub fn excess(self) -> f64 {
        self.count - self.expected
    }

    /// By which motifs are ranked: `z`, were the counts Poisson. It varies less with the seed.
    pub fn score(self) -> f64 {
        self.excess() / (self.expected + 1.0).sqrt()
    }

    /// The effect of a `fraction` of the real occurrences.
    pub fn part(self, fraction: f64) -> Self {
        Self { count: fraction * self.count, ..self }
    }
}
