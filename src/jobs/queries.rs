//! Questions to a graph about the patterns that users bring.

use std::sync::Arc;

use rayon::prelude::*;

use super::dataset::Dataset;
use crate::bitset::{self, bit, words_for};
use crate::chance::rarity::least_likely_first;
use crate::counting::Count;
use crate::counting::census::Census;
use crate::counting::graphlets;
use crate::counting::total::total;
use crate::graph::links::Links;
use crate::matching::wildcard::{Focus, has_wildcards};
use crate::measures::exact::{Bounds, Effort};
use crate::measures::query::Query;
use crate::measures::{Goal, Measure};
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;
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
    pub(super) data: &'a Dataset,
    /// Set if only induced occurrences count.
    induced: Option<Arc<Links>>,
    /// The images that some pattern vertices must have.
    at: Vec<(usize, Option<u32>)>,
    pub(super) stop: &'a Stop,
}

impl<'a> Queries<'a> {
    /// Questions about all of the graph.
    pub fn new(data: &'a Dataset, induced: bool, stop: &'a Stop) -> Result<Self, Stopped> {
        Ok(Self {
            data,
            induced: induced.then(|| data.links(stop)).transpose()?,
            at: Vec::new(),
            stop,
        })
    }

    /// Only about the occurrences that have these vertices, numbered as in the input, in these places.
    pub fn at(self, pins: &[(usize, u32)]) -> Self {
        let graph = &self.data.graph;
        let number =
            |id| (0..graph.num_vertices() as u32).find(|&vertex| graph.input_id(vertex) == id);
        Self { at: pins.iter().map(|&(place, id)| (place, number(id))).collect(), ..self }
    }

    /// The pins. Wildcards need a view of the graph, so for those it is cut down to what lies near.
    fn focus(&self, pattern: &Pattern) -> Result<Focus, Stopped> {
        let mut focus = Focus { pins: self.at.clone(), within: None };
        let Some(&(place, Some(image))) = self.at.first().filter(|_| has_wildcards(pattern)) else {
            return Ok(focus);
        };
        let (links, skeleton) = (self.data.links(self.stop)?, pattern.skeleton());
        let near = focus.within.insert(vec![0; words_for(links.num_vertices())]);
        let (mut reached, mut frontier) = (bit(place), vec![image]);
        bitset::insert(near, image);
        while reached != skeleton.vertices() {
            reached |= skeleton.around(reached);
            let onward = frontier.iter().flat_map(|&vertex| links.row(vertex));
            frontier =
                onward.map(|link| link.far).filter(|&far| bitset::insert(near, far)).collect();
        }
        Ok(focus)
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
        if let Some(links) =
            self.induced.as_ref().filter(|_| self.at.is_empty() && !has_wildcards(pattern))
            && graphlets::apply(links, pattern.size())
            && pattern.size() == 4
        {
            return self.total_by_census(pattern);
        }
        let mut sum = Count::default();
        self.each_case(pattern, &self.focus(pattern)?, |case| {
            sum += &total(&case, self.data.index(), self.stop)?;
            Ok(true)
        })?;
        Ok(sum)
    }

    /// The induced total of a pattern without wildcards, from the census of its size.
    pub fn total_by_census(&self, pattern: &Pattern) -> Result<Count, Stopped> {
        let mut census = Census::new(self.data.links(self.stop)?, pattern.size(), true);
        census.count(self.stop)?;
        Ok(census.count_of(Canonizer::default().canonize(pattern)))
    }

    pub(super) fn each_case(
        &self,
        pattern: &Pattern,
        focus: &Focus,
        visit: impl FnMut(Query) -> Result<bool, Stopped>,
    ) -> Result<(), Stopped> {
        Query::each_case(&self.data.graph, pattern, self.induced.clone(), focus, self.stop, visit)
    }

    /// For each pattern and limit, its occurrences end to end, with vertices numbered as in the
    /// input.
    pub fn find(
        &self,
        wanted: &[(Pattern, usize)],
        which: Occurrences,
    ) -> Result<Vec<Vec<u32>>, Stopped> {
        self.data.index(); // Or else each thread would start on it.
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
        self.data.index();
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
        Query::prepare_with(
            &self.data.graph,
            pattern,
            self.induced.clone(),
            &self.focus(pattern)?,
            self.stop,
        )
    }

    fn disjoint(&self, pattern: &Pattern, limit: usize) -> Result<Vec<u32>, Stopped> {
        let (query, index) = (self.prepare(pattern)?, self.data.index());
        match self.at.is_empty() {
            true => query.disjoint(index, limit, self.stop),
            false => query.around_pins(index, limit, self.stop),
        }
    }

    fn subgraphs(&self, pattern: &Pattern, limit: usize) -> Result<Vec<u32>, Stopped> {
        let mut found = Vec::new();
        self.each_case(pattern, &self.focus(pattern)?, |case| {
            let room = limit - found.len() / pattern.size();
            found.append(&mut case.subgraphs(self.data.index(), room, self.stop)?);
            Ok(found.len() / pattern.size() < limit)
        })?;
        Ok(found)
    }
}
