//! What is known of the candidates under the exact measure, from one pass of the loop to the next.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::shelf::{Record, Shelf};
use crate::measures::Support;
use crate::pattern::Pattern;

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
                known.support.least = known.support.least.max(support.least);
                known.support.most = known.support.most.min(support.most);
                known.effort = known.effort.max(effort);
            }
        }
    }

    /// The candidates that reach `need`, or may, on shelves in the order of the stages.
    pub fn shelves(&self, need: f64) -> Vec<Shelf> {
        let mut shelves = BTreeMap::new();
        for (pattern, &Verdict { support, .. }) in &self.0 {
            let (size, edges) = (pattern.size(), pattern.edges.len());
            let shelf = shelves.entry((size, edges)).or_insert_with(|| Shelf {
                size,
                edges,
                ..Shelf::default()
            });
            if support.least >= need {
                let record = Record { support, parts_rank: f64::INFINITY, unit: 0, domains: None };
                shelf.records.insert(pattern.clone(), record);
            } else if support.most >= need {
                shelf.undecided.push((pattern.clone(), support));
            }
        }
        shelves.values_mut().for_each(|shelf| shelf.undecided.sort_by(|a, b| a.0.cmp(&b.0)));
        shelves.into_values().collect()
    }
}
