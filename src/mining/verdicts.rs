//! What is known of the candidates under the exact measure, from one pass of the loop to the next.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::frequent_set::{FrequentSet, Record};
use crate::graph::index::Index;
use crate::measures::exact::{Effort, KnownPackings};
use crate::measures::query::Query;
use crate::measures::{Goal, Support};
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

/// The bounds on one candidate.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Verdict {
    /// The bounds.
    pub support: Support,
    /// The highest level of effort that has gone into them.
    pub effort: u8,
}

impl Verdict {
    /// Whether the bounds lie on both sides of `need`.
    pub fn is_open(&self, need: f64) -> bool {
        self.support.least < need && need <= self.support.most
    }

    /// Whether it is open, and a higher `level` of effort than it has had would try it.
    pub fn is_due(&self, need: f64, level: u8) -> bool {
        let is_promising = self.support.least >= Effort::at(level).least_share * need;
        self.is_open(need) && self.effort < level && is_promising
    }

    fn settle(&mut self, bounds: Support, effort: u8, need: f64) {
        let mut support = self.support.narrowed(bounds);
        // A frequent pattern's upper bound must not depend on the rounds that it went through.
        if self.is_open(need) && bounds.least >= need {
            support.most = f64::INFINITY;
        }
        *self = Self { support, effort };
    }

    /// Whether the candidate is frequent, but less than `effort` has left its optimum unproven.
    pub fn is_unproven(&self, need: f64, effort: u8) -> bool {
        need <= self.support.least && self.support.least < self.support.most && self.effort < effort
    }
}

/// Candidates that took a search, in canonical form. All their parts are frequent.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Verdicts(pub IndexMap<Pattern, Verdict, FxBuildHasher>);

impl Verdicts {
    /// Adds bounds that `effort` has given. Those on a frequent pattern are left to its polish.
    pub fn add(&mut self, pattern: &Pattern, support: Support, effort: u8, need: f64) {
        match self.0.get_mut(pattern) {
            None => _ = self.0.insert(pattern.clone(), Verdict { support, effort }),
            Some(known) if !known.is_open(need) => {}
            Some(known) if support.least >= need => *known = Verdict { support, effort },
            Some(known) => {
                known.support = known.support.narrowed(support);
                known.effort = known.effort.max(effort);
            }
        }
    }

    /// Takes a solver's `bounds` on the candidate at place `at`, after this `effort`.
    pub fn settle(&mut self, at: usize, bounds: Support, effort: u8, need: f64) -> Option<()> {
        self.0.get_index_mut(at).map(|(_, known)| known.settle(bounds, effort, need))
    }

    /// Gives a `level` of effort to the `most` likeliest of the candidates that are due for it, on
    /// all threads, and says whether any has proved frequent.
    pub fn attempt(
        &mut self,
        (index, known): (&Index, &KnownPackings),
        need: f64,
        (level, most): (u8, usize),
        stop: &Stop,
    ) -> Result<bool, Stopped> {
        let mut due: Vec<_> =
            self.0.iter_mut().filter(|(_, own)| own.is_due(need, level)).collect();
        due.sort_by_key(|(_, own)| Reverse(own.support.least as u64));
        let (goal, effort) =
            (Goal { need, enough: need }, Effort { known: Some(known), ..Effort::at(level) });
        let attempt = |(pattern, verdict): (&Pattern, &mut Verdict)| {
            let bounds = Query::new(pattern).pack(index, goal, effort, stop)?.support(goal);
            verdict.settle(bounds, level, need);
            stop.meter.advance(1);
            stop.check().map(|()| bounds.least >= need)
        };
        due.into_iter().take(most).par_bridge().map(attempt).try_reduce(|| false, |a, b| Ok(a | b))
    }

    /// Proves the optima that take a low `level` of effort, on all threads. An optimum is a fact,
    /// so it does not matter which of them a stop leaves out.
    pub fn prove_optima(
        &mut self,
        index: &Index,
        need: f64,
        level: u8,
        stop: &Stop,
    ) -> Result<(), Stopped> {
        let open: Vec<_> =
            self.0.iter_mut().filter(|(_, own)| own.is_unproven(need, u8::MAX)).collect();
        stop.meter.expect(open.len());
        open.into_par_iter().with_max_len(1).try_for_each(|(pattern, verdict)| {
            let bounds = Query::new(pattern).pack(index, Goal::FULL, Effort::at(level), stop)?;
            if bounds.occurrences.len() == bounds.most {
                verdict.support = Support { least: bounds.most as f64, most: bounds.most as f64 };
            }
            stop.meter.advance(1);
            stop.check()
        })
    }

    /// The candidates that reach `need`, or may, as frequent sets in the order of the stages.
    pub fn frequent_sets(&self, need: f64) -> Vec<FrequentSet> {
        let mut frequent_sets = BTreeMap::new();
        for (pattern, &Verdict { support, .. }) in &self.0 {
            let (size, edges) = (pattern.size(), pattern.edges.len());
            let set = frequent_sets.entry((size, edges)).or_insert_with(|| FrequentSet {
                size,
                edges,
                ..FrequentSet::default()
            });
            if support.least >= need {
                let record = Record { support, parts_rank: f64::INFINITY, unit: 0, legacy: None };
                set.records.insert(pattern.clone(), record);
            } else if support.most >= need {
                set.undecided.push((pattern.clone(), support));
            }
        }
        frequent_sets.values_mut().for_each(|set| set.undecided.sort_by(|a, b| a.0.cmp(&b.0)));
        frequent_sets.into_values().collect()
    }
}
