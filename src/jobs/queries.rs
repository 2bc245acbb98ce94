//! Questions to a graph about the patterns that users bring.

use std::sync::Arc;

use rayon::prelude::*;

use super::dataset::Dataset;
use crate::bitset::words_for;
use crate::chance::rarity::least_likely_first;
use crate::counting::Count;
use crate::counting::total::total;
use crate::graph::links::Links;
use crate::measures::exact::{Bounds, Effort};
use crate::measures::query::Query;
use crate::measures::{Goal, Measure};
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

/// Which occurrences of a pattern are wanted.
#[derive(Clone, Copy, Debug)]
pub enum Occurrences {
    /// One for each matching subgraph.
    All,
    /// The greedy disjoint set.
    Disjoint,
    /// The same, the least likely first.
    Rarest,
    /// One in each graph of a collection.
    PerGraph,
}

/// A graph that is ready for questions.
pub struct Queries<'a> {
    data: &'a Dataset,
    /// Set if only induced occurrences count.
    induced: Option<Arc<Links>>,
    stop: &'a Stop,
}

impl<'a> Queries<'a> {
    /// Builds the indexes, which the threads of a question would else each start on.
    pub fn new(data: &'a Dataset, induced: bool, stop: &'a Stop) -> Result<Self, Stopped> {
        data.index();
        Ok(Self { data, induced: induced.then(|| data.links(stop)).transpose()?, stop })
    }

    /// The support of a pattern. Under [`Measure::Exact`] it is a lower bound: see [`Self::pack`].
    pub fn support(&self, pattern: &Pattern, measure: Measure) -> Result<f64, Stopped> {
        self.prepare(pattern)?.support(self.data.index(), measure, self.stop)
    }

    /// Bounds on the maximum set of disjoint occurrences, and the query that they are of.
    pub fn pack(
        &self,
        pattern: &Pattern,
        goal: Goal,
        effort: Effort,
    ) -> Result<(Query, Bounds), Stopped> {
        let query = self.prepare(pattern)?;
        query.pack(self.data.index(), goal, effort, self.stop).map(|bounds| (query, bounds))
    }

    /// The number of matching subgraphs.
    pub fn total(&self, pattern: &Pattern) -> Result<Count, Stopped> {
        let mut sum = Count::default();
        Query::each_case(&self.data.graph, pattern, self.induced.clone(), self.stop, |case| {
            sum += &total(&case, self.data.index(), self.stop)?;
            Ok(true)
        })?;
        Ok(sum)
    }

    /// For each pattern and limit, its occurrences end to end, with vertices numbered as in the
    /// input.
    pub fn find(
        &self,
        wanted: &[(Pattern, usize)],
        which: Occurrences,
    ) -> Result<Vec<Vec<u32>>, Stopped> {
        let find = |(pattern, limit): &(Pattern, usize)| {
            let found = match which {
                Occurrences::All => self.subgraphs(pattern, *limit)?,
                Occurrences::Disjoint => self.disjoint(pattern, *limit)?,
                Occurrences::PerGraph => {
                    self.prepare(pattern)?.one_per_graph(self.data.index(), *limit, self.stop)?
                }
                Occurrences::Rarest => {
                    let (links, all) =
                        (self.data.links(self.stop)?, self.disjoint(pattern, usize::MAX)?);
                    least_likely_first(&links, pattern, &all)
                }
            };
            let kept = found.into_iter().take(limit.saturating_mul(pattern.size()));
            Ok(kept.map(|vertex| self.data.graph.input_id(vertex)).collect())
        };
        wanted.par_iter().map(find).collect()
    }

    /// For each pattern, the graphs that contain it, as a bitset.
    pub fn graphs(&self, patterns: &[Pattern]) -> Result<Vec<Vec<u64>>, Stopped> {
        self.stop.meter.expect(patterns.len());
        let graphs = |pattern| {
            let mut graphs = self.prepare(pattern)?.graphs(self.data.index(), self.stop)?;
            graphs.resize(words_for(self.data.graph.num_graphs()), 0);
            self.stop.meter.advance(1);
            Ok(graphs)
        };
        patterns.par_iter().map(graphs).collect()
    }

    fn prepare(&self, pattern: &Pattern) -> Result<Query, Stopped> {
        Query::prepare(&self.data.graph, pattern, self.induced.clone(), self.stop)
    }

    fn disjoint(&self, pattern: &Pattern, limit: usize) -> Result<Vec<u32>, Stopped> {
        self.prepare(pattern)?.disjoint(self.data.index(), limit, self.stop)
    }

    fn subgraphs(&self, pattern: &Pattern, limit: usize) -> Result<Vec<u32>, Stopped> {
        let mut found = Vec::new();
        Query::each_case(&self.data.graph, pattern, self.induced.clone(), self.stop, |case| {
            let room = limit - found.len() / pattern.size();
            found.append(&mut case.subgraphs(self.data.index(), room, self.stop)?);
            Ok(found.len() / pattern.size() < limit)
        })?;
        Ok(found)
    }
}
