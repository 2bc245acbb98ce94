//! Counts patterns in the graph and in its shuffles, among all vertices and among the quiet ones.
//!
//! A *stratum* is the vertices up to some degree, which is the same set in every shuffle. Hubs make
//! nearly all of the cycles that chance makes, so twenty cycles that are lost in the count of the
//! whole graph stand out among the rest. In a small graph the hubs leave room for few disjoint
//! occurrences, so there the total is taken too.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::shuffle::Shuffler;
use crate::graph::Graph;
use crate::graph::index::{EdgeType, Index};
use crate::graph::links::Links;
use crate::measures::independent::Within;
use crate::measures::query::Query;
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

/// The least fraction of the linked vertices in each stratum. It changes answers.
const QUANTILES: [f64; 3] = [0.8, 0.95, 1.0];
/// The number of strata.
pub const STRATA: usize = QUANTILES.len();
/// The stratum that is the whole graph.
pub const WHOLE: usize = STRATA - 1;

/// The place of a pattern's total among its counts.
pub const TOTAL: usize = STRATA;

/// The greedy disjoint count of a pattern in each stratum, and its total. One that was not taken is
/// 0.
pub type Counts = [u32; STRATA + 1];

/// A graph, ready to be shuffled and counted in.
pub struct Trial {
    /// The real graph.
    pub graph: Arc<Graph>,
    /// Its links.
    pub links: Arc<Links>,
    /// The highest degree in each stratum.
    pub caps: [usize; STRATA],
    /// The vertices outside each stratum.
    barred: [Vec<u32>; STRATA],
    shuffler: Shuffler,
}

impl Trial {
    /// Prepares `graph`, whose links these are.
    pub fn new(graph: Arc<Graph>, links: Arc<Links>) -> Self {
        let (vertices, degree) = (0..graph.num_vertices() as u32, |v| links.row(v).len());
        let mut degrees: Vec<usize> = vertices.clone().map(degree).filter(|&d| d > 0).collect();
        degrees.sort_unstable();
        let place =
            |quantile: f64| ((quantile * degrees.len() as f64).ceil() as usize).wrapping_sub(1);
        let caps = QUANTILES.map(|quantile| degrees.get(place(quantile)).copied().unwrap_or(0));
        let barred = caps.map(|cap| vertices.clone().filter(|&v| degree(v) > cap).collect());
        Self { shuffler: Shuffler::new(&links), graph, links, caps, barred }
    }

    /// The number of vertices in a stratum.
    pub fn size(&self, stratum: usize) -> usize {
        self.graph.num_vertices() - self.barred[stratum].len()
    }

    /// Shuffle number `number` of `seed`, with the edge types that `wanted` accepts indexed.
    pub fn shuffle(
        &self,
        (seed, number): (u64, usize),
        wanted: impl Fn(EdgeType) -> bool + Sync,
        stop: &Stop,
    ) -> Result<Index, Stopped> {
        let edges = self.links.edges(&self.shuffler.shuffle(seed, number, stop)?);
        let graph = self.graph.with_edges(&edges, self.graph.directed(), true);
        Ok(Index::new(Arc::new(graph), |kind, _| wanted(kind)))
    }

    /// The greedy set of `pattern` in a stratum of `index`, end to end. It is `None` if that takes
    /// more than `work`, from which what it did take is deducted.
    pub fn occurrences(
        &self,
        index: &Index,
        pattern: &Pattern,
        stratum: usize,
        work: &mut u64,
        stop: &Stop,
    ) -> Result<Option<Vec<u32>>, Stopped> {
        let mut within = Within { barred: &self.barred[stratum], work: *work };
        let found = Query::new(pattern).disjoint_within(index, usize::MAX, &mut within, stop)?;
        *work = within.work;
        Ok((within.work > 0).then_some(found))
    }

    /// The counts of `patterns` in the graph of `index`, in the strata from `lowest` on. Each
    /// pattern comes with whether its total is wanted.
    pub fn counts(
        &self,
        index: &Index,
        patterns: &[(Pattern, bool)],
        lowest: usize,
        stop: &Stop,
    ) -> Result<Vec<Counts>, Stopped> {
        let count = |(pattern, has_total): &(Pattern, bool)| {
            let mut counts = Counts::default();
            for (stratum, count) in counts[..STRATA].iter_mut().enumerate().skip(lowest) {
                let found = self.occurrences(index, pattern, stratum, &mut { u64::MAX }, stop)?;
                *count = (found.unwrap_or_default().len() / pattern.size()) as u32;
            }
            if *has_total {
                counts[TOTAL] = Query::new(pattern).visit_all(index, u64::MAX, stop)?.unwrap_or(0);
            }
            Ok(counts)
        };
        patterns.par_iter().map(count).collect()
    }
}

/// The edge types that `patterns` name, from both ends.
pub fn edge_types<'a>(patterns: impl Iterator<Item = &'a Pattern>) -> FxHashSet<EdgeType> {
    let mut types = FxHashSet::default();
    for pattern in patterns {
        for edge in &pattern.edges {
            let (source, target) = (pattern.labels[edge.source()], pattern.labels[edge.target()]);
            types.insert(EdgeType { source, target, label: edge.label() });
            if !pattern.directed {
                types.insert(EdgeType { source: target, target: source, label: edge.label() });
            }
        }
    }
    types
}
