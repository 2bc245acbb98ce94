//! Hill climbing: a pattern grows by the steps that make it more surprising.

use rustc_hash::FxHashSet;

use super::expectation::ConfigurationModel;
use super::growth::{Grown, fraction_closed, grow};
use super::screening::{LABEL_SLACK, Lead};
use super::shuffle::Null;
use super::significance::surprise;
use super::strata::WHOLE;
use super::trial::{Budget, Trial};
use super::weights::{Weights, cycle_rank};
use crate::graph::links::Links;
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

// These constants change which motifs are found.

/// The budget for counting and growing the seeds of one stratum, with labels or without.
const GROWING: Budget = Budget(3_000_000, 2);
/// The most steps by which one pattern grows. In amlsim, several wholes contain one cycle.
const FORKS: usize = 3;
/// A pattern grows by one step alone if this fraction of its occurrences have it.
const NEARLY_ALL: f64 = 0.8;
/// A pattern is tested if its surprise is this fraction of its penalty. Disjoint counts vary less
/// than the Poisson ones that the surprise assumes.
const LEAST_PROMISE: f64 = 0.6;

/// A pattern that is worth a test.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// The pattern, and its count in `stratum`.
    pub lead: Lead,
    /// Where it was met.
    pub stratum: usize,
    /// Its disjoint count in the whole graph, if that is tested at once.
    pub support: Option<u64>,
}

/// The climb in one stratum, among its labelled `links` or its blank ones.
pub(super) struct Climb<'a, 'm> {
    pub trial: &'a Trial,
    pub stratum: usize,
    pub links: &'a Links,
    pub model: ConfigurationModel<'m>,
    /// The most vertices in a pattern, and the fewest disjoint occurrences.
    pub limits: (usize, usize),
}

impl Climb<'_, '_> {
    /// The candidates among the `open` patterns and what they grow to, from the last on.
    pub fn run(mut self, mut open: Vec<Lead>, stop: &Stop) -> Result<Vec<Candidate>, Stopped> {
        let Self { trial, stratum, links, limits, .. } = self;
        let (mut work, mut seen) = (trial.nodes(GROWING), FxHashSet::default());
        let mut found = Vec::new();
        while let Some(mut lead) = open.pop().filter(|_| work > 0) {
            if !seen.insert(lead.pattern.clone()) {
                continue;
            }
            let (real, size) = (&trial.strata[stratum].real, lead.pattern.size());
            let occurrences = real.disjoint(&lead.pattern, None, &mut work, stop)?;
            lead.count = (occurrences.len() / size) as f64;
            if work == 0 || lead.count < limits.1 as f64 {
                continue;
            }
            let steps = grow(links, &lead.pattern, &occurrences, limits, &mut work);
            open.extend(self.best_steps(&lead, steps, stop)?);
            let closed = match lead.label_lift.is_none() && cycle_rank(&lead.pattern) > 1 {
                true => fraction_closed(links, &lead.pattern, &occurrences),
                false => 1.0,
            };
            let penalty = trial.weights.penalty(&lead.pattern);
            if surprise(closed * lead.count, closed * lead.lift) < LEAST_PROMISE * penalty {
                continue;
            }
            // A few shuffles prove little of a few occurrences, and the whole graph has more.
            let mut support = None;
            if lead.label_lift.is_some() && lead.lift > lead.count {
                let all =
                    trial.strata[WHOLE].real.disjoint(&lead.pattern, None, &mut work, stop)?;
                support = (work > 0).then_some((all.len() / size) as u64);
            }
            found.push(Candidate { lead, stratum, support });
        }
        Ok(found)
    }

    /// The few steps that gain most surprise, even after their penalty, the best last.
    fn best_steps(
        &mut self,
        part: &Lead,
        steps: Vec<Grown>,
        stop: &Stop,
    ) -> Result<Vec<Lead>, Stopped> {
        let weights = &self.trial.weights;
        let margin = |lead: &Lead| lead.surprise() - weights.penalty(&lead.pattern);
        let (least, mut wholes) = (margin(part), Vec::new());
        for step in steps {
            stop.check()?;
            let whole = self.whole(part, step).filter(|whole| whole.surprise() > part.surprise());
            wholes.extend(whole.map(|whole| (margin(&whole), whole)).filter(|own| own.0 > least));
        }
        wholes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_only = wholes.last().is_some_and(|best| best.1.count >= NEARLY_ALL * part.count);
        let first = wholes.len().saturating_sub(if is_only { 1 } else { FORKS });
        Ok(wholes.drain(first..).map(|own| own.1).collect())
    }

    fn whole(&mut self, part: &Lead, Grown { pattern, count, fraction }: Grown) -> Option<Lead> {
        let weights = &self.trial.weights;
        let gain = |log_share: fn(&Weights, &Pattern) -> f64| {
            fraction / (log_share(weights, &pattern) - log_share(weights, &part.pattern)).exp()
        };
        let label_lift = part.label_lift.map(|lift| lift * gain(Weights::log_share_by_links));
        let lift = match self.trial.null {
            Null::Degrees => count / self.model.total(&pattern, u32::MAX),
            Null::Labels if label_lift? > LABEL_SLACK * part.label_lift? => {
                part.lift * gain(Weights::log_share)
            }
            Null::Labels => return None,
        };
        Some(Lead { pattern, count, lift, label_lift })
    }
}
