//! Where frequent patterns are kept: one frequent set for each size and number of edges.

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::core_group::{CoreGroups, KnownCores};
use crate::matching::Domains;
use crate::measures::Support;
use crate::measures::graphs::Containing;
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

/// What is known of a pattern that is frequent, or may be.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    /// Bounds on its support.
    pub support: Support,
    /// The lowest rank among its parts.
    pub parts_rank: f64,
    /// The unit of its stage that found it.
    pub unit: u32,
    /// What larger patterns inherit. No result depends on whether it is kept.
    #[serde(skip)]
    pub legacy: Option<Box<Legacy>>,
}

/// What making and counting a pattern has shown, and larger patterns can use.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Legacy {
    /// Where it may occur.
    pub places: Places,
    /// Its connected cores.
    pub cores: KnownCores,
}

/// Where a pattern may occur.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Places {
    /// The possible images of its vertices.
    Domains(Domains),
    /// In a collection, the graphs that contain it.
    Graphs(Containing),
}

impl Legacy {
    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        let places = match &self.places {
            Places::Domains(domains) => domains.bytes(),
            Places::Graphs(own) => {
                size_of::<Self>() + size_of_val(&*own.graphs) + size_of_val(&*own.witnesses)
            }
        };
        places + self.cores.bytes()
    }
}

impl Record {
    /// The highest threshold at which the pattern is known to be frequent, with all its parts.
    pub fn rank(&self) -> f64 {
        self.support.least.min(self.parts_rank)
    }

    /// The graphs that contain the pattern, if they are kept.
    pub fn containing(&self) -> Option<&Containing> {
        if let Places::Graphs(own) = &self.legacy.as_ref()?.places { Some(own) } else { None }
    }
}

/// Patterns in canonical form, each with its record.
pub type Records = IndexMap<Pattern, Record, FxBuildHasher>;

/// The frequent patterns of one finished stage, by falling rank and then canonical code.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct FrequentSet {
    /// The number of vertices in each pattern.
    pub size: usize,
    /// The number of edges in each pattern.
    pub edges: usize,
    /// The frequent patterns.
    pub records: Records,
    /// The candidates whose bounds lie on both sides of the threshold.
    pub undecided: Vec<(Pattern, Support)>,
}

impl FrequentSet {
    /// The memory that the legacies take.
    pub fn legacy_bytes(&self) -> usize {
        self.records.values().flat_map(|record| &record.legacy).map(|own| own.bytes()).sum()
    }
}

/// All frequent patterns of one size, numbered set by set, as parents of the next size.
#[derive(Debug, Default)]
pub struct Parents {
    frequent_sets: Vec<Arc<FrequentSet>>,
    groups: OnceLock<CoreGroups>,
}

impl Parents {
    /// From the frequent sets of one size, by rising number of edges.
    pub fn new(frequent_sets: Vec<Arc<FrequentSet>>) -> Self {
        Self { frequent_sets, groups: OnceLock::new() }
    }

    /// The size of the patterns, if there are any.
    pub fn size(&self) -> Option<usize> {
        self.frequent_sets.first().map(|set| set.size)
    }

    /// How many have fewer than `edges` edges. They come first.
    pub fn count_below(&self, edges: usize) -> usize {
        self.frequent_sets.iter().filter(|set| set.edges < edges).map(|s| s.records.len()).sum()
    }

    /// The pattern with this number.
    pub fn get(&self, mut number: usize) -> (&Pattern, &Record) {
        for set in &self.frequent_sets {
            match set.records.get_index(number) {
                Some(entry) => return entry,
                None => number -= set.records.len(),
            }
        }
        unreachable!("no parent has that number")
    }

    /// The core groups, which the first call builds.
    pub fn groups(&self, stop: &Stop) -> Result<&CoreGroups, Stopped> {
        if let Some(groups) = self.groups.get() {
            return Ok(groups);
        }
        let patterns: Vec<_> =
            self.frequent_sets.iter().flat_map(|set| set.records.keys()).collect();
        // A known core and a canonical form are never found equal, so either all are known or none.
        let records = self.frequent_sets.iter().flat_map(|set| set.records.values());
        let known: Option<Vec<_>> = records.map(|own| Some(&own.legacy.as_ref()?.cores)).collect();
        let groups = CoreGroups::new(&patterns, &known.unwrap_or_default(), stop)?;
        Ok(self.groups.get_or_init(|| groups))
    }
}
