//! Which seeds of a stratum are worth growing.
//!
//! A labelled seed must be commoner than under the null model, and its shape must have those labels
//! more often than the types of the graph's links suggest. A shape is judged without the occurrences
//! that such labellings account for.

use rustc_hash::FxHashMap;

use super::expectation::ConfigurationModel;
use super::seeds::Seed;
use super::shuffle::Null;
use super::significance::surprise;
use super::trial::Trial;
use super::weights::{is_link_or_triangle, log_labellings};
use crate::counting::small_shapes::LARGEST;
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;

// These constants change which motifs are found.

/// Labels must be this many times as common as the links suggest, as hubs bring clumps.
pub(super) const LABEL_SLACK: f64 = 1.3;
/// The fraction of their penalty that the surprise of a seed's labels must reach.
const LEAST_LABEL_PROMISE: f64 = 0.5;
/// The same for a shape.
const LEAST_SHAPE_PROMISE: f64 = 0.3;

/// A pattern, with estimates of how common it is in one stratum.
#[derive(Clone, Debug)]
pub struct Lead {
    /// In canonical form.
    pub pattern: Pattern,
    /// Its disjoint count.
    pub count: f64,
    /// How many times as common it is as under the null model.
    pub lift: f64,
    /// How many times as often its shape has its labels as the links suggest. A shape has none.
    pub label_lift: Option<f64>,
}

impl Lead {
    fn of(seed: &Seed, lift: f64, label_lift: Option<f64>) -> Self {
        Self { pattern: canonical(&seed.pattern), count: seed.starts, lift, label_lift }
    }

    /// The log-likelihood ratio against chance.
    pub fn surprise(&self) -> f64 {
        surprise(self.count, self.lift)
    }
}

fn canonical(pattern: &Pattern) -> Pattern {
    Canonizer::default().canonize(pattern).clone()
}

/// The screen of one stratum, with the models of its labelled links and of its shapes.
pub(super) struct Screen<'a> {
    pub trial: &'a Trial,
    pub labelled: ConfigurationModel<'a>,
    pub shapes: ConfigurationModel<'a>,
    /// For each shape, its occurrences that labellings account for.
    pub taken: FxHashMap<Pattern, f64>,
}

impl Screen<'_> {
    pub fn labelled(&mut self, seed: &Seed) -> Option<Lead> {
        let (Trial { weights, null, .. }, Seed { pattern, total, .. }) = (self.trial, seed);
        let shape = self.trial.blank.shape(pattern);
        let all = seed.of_shape.unwrap_or_else(|| self.shapes.total(&shape, u32::MAX));
        let ways = log_labellings(&shape, pattern);
        let log_share = weights.log_share_by_links(pattern) + ways;
        let label_lift = total / (all * log_share.exp());
        let least = LEAST_LABEL_PROMISE * (-log_share).max(1.0);
        let lift = match null {
            Null::Degrees if surprise(seed.starts, label_lift / LABEL_SLACK) > least => {
                total / self.labelled.total(pattern, seed.covered)
            }
            Null::Labels if is_link_or_triangle(pattern) || label_lift > LABEL_SLACK => {
                total / (all * (weights.log_share(pattern) + ways).exp())
            }
            _ => return None,
        };
        let excess = total * (1.0 - 1.0 / lift.min(label_lift)).max(0.0);
        *self.taken.entry(canonical(&shape)).or_default() += excess;
        Some(Lead::of(seed, lift, Some(label_lift))).filter(|lead| lead.surprise() > 1.0)
    }

    /// Shapes come after all labelled seeds.
    pub fn shape(&mut self, seed: &Seed) -> Option<Lead> {
        let total = seed.total - self.taken.get(&canonical(&seed.pattern)).unwrap_or(&0.0);
        let lead = Lead::of(seed, total / self.shapes.total(&seed.pattern, seed.covered), None);
        // Without labels, a short cycle that is no surprise is the only way to a whole that is.
        let is_only_way = !self.trial.blank.hides_labels() && lead.pattern.size() <= LARGEST;
        let least = LEAST_SHAPE_PROMISE * self.trial.weights.penalty(&lead.pattern);
        (is_only_way || lead.surprise() > least).then_some(lead)
    }

    /// The `most` promising of `leads`, the best last.
    pub fn best_last(&self, mut leads: Vec<Lead>, most: usize) -> Vec<Lead> {
        let promise = |lead: &Lead| match (self.trial.null, lead.label_lift) {
            (Null::Degrees, Some(label_lift)) => surprise(lead.count, lead.lift.min(label_lift)),
            _ => lead.surprise(),
        };
        leads.sort_by(|a, b| promise(a).total_cmp(&promise(b)).then(b.pattern.cmp(&a.pattern)));
        leads.dedup_by(|a, b| a.pattern == b.pattern);
        leads.split_off(leads.len().saturating_sub(most))
    }
}
