//! Questions about one pattern that the caller brings.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::exact::{self, Bounds, Effort};
use super::goal::Goal;
use super::measure::Measure;
use super::shares::Shares;
use super::{graphs, independent};
use crate::bitset;
use crate::graph::index::Index;
use crate::graph::links::Links;
use crate::graph::{Graph, InputEdge};
use crate::matching::plan::{Plan, Purpose};
use crate::matching::wildcard::{Focus, View, has_wildcards};
use crate::matching::{BoundQuery, Domains, Induced, Matcher, Outcome};
use crate::pattern::canonical::Canonizer;
use crate::pattern::{Pattern, VertexMap};
use crate::stop::{Stop, Stopped};

/// A pattern in the canonical form that mining would give it, so that the answers agree.
#[derive(Debug)]
pub struct Query {
    form: Pattern,
    orbits: VertexMap,
    position: VertexMap,
    /// What stands in for the graph, if the pattern has wildcards.
    view: Option<View>,
    /// The graph's links, if only induced occurrences count.
    induced: Option<Arc<Links>>,
    /// The pins of its [`Focus`], as vertices of the form.
    pub pins: Vec<(usize, Option<u32>)>,
}

impl Query {
    /// Prepares a connected pattern without wildcards.
    pub fn new(pattern: &Pattern) -> Self {
        let mut canonizer = Canonizer::default();
        let form = canonizer.canonize(pattern).clone();
        let (orbits, position) = (canonizer.form_orbits(), canonizer.position().into());
        Self { form, orbits, position, view: None, induced: None, pins: Vec::new() }
    }

    /// The same question, with only the symmetries that keep the pins of `focus` in place.
    pub fn focused(mut self, focus: &Focus) -> Self {
        if !focus.pins.is_empty() {
            self.pins =
                focus.pins.iter().map(|&(v, image)| (self.position[v].into(), image)).collect();
            let mut canonizer = Canonizer::default();
            canonizer.canonize(&Focus { pins: self.pins.clone(), within: None }.marked(&self.form));
            self.orbits = canonizer.orbits();
        }
        self
    }

    /// Whether a pin has an image, so that only a small part of the graph is searched.
    pub fn is_local(&self) -> bool {
        self.pins.iter().any(|pin| pin.1.is_some())
    }

    fn of_view(view: View) -> Self {
        let query = Self::new(&view.pattern);
        Self { view: Some(view), ..query }
    }

    /// Prepares any connected pattern, for questions about vertices: supports and disjoint sets.
    pub fn prepare(
        graph: &Graph,
        pattern: &Pattern,
        induced: Option<Arc<Links>>,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        Self::prepare_with(graph, pattern, induced, &Focus::default(), stop)
    }

    /// The same, with a `focus`.
    pub fn prepare_with(
        graph: &Graph,
        pattern: &Pattern,
        induced: Option<Arc<Links>>,
        focus: &Focus,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let query = match has_wildcards(pattern) {
            true => Self::of_view(View::new(graph, pattern, focus, stop)?),
            false => Self::new(pattern),
        };
        Ok(Self { induced, ..query }.focused(focus))
    }

    /// Shows `visit` queries that between them have each matching subgraph once, until it says no.
    pub fn each_case(
        graph: &Graph,
        pattern: &Pattern,
        induced: Option<Arc<Links>>,
        focus: &Focus,
        stop: &Stop,
        mut visit: impl FnMut(Self) -> Result<bool, Stopped>,
    ) -> Result<(), Stopped> {
        let mut visit = |query| visit(Self { induced: induced.clone(), ..query }.focused(focus));
        match has_wildcards(pattern) {
            true => View::each_case(graph, pattern, focus, stop, |view| visit(Self::of_view(view))),
            false => visit(Self::new(pattern)).map(drop),
        }
    }

    /// The edges for which a wildcard has a choice of parallel ones, with how many.
    pub fn weights(&self) -> Option<&FxHashMap<InputEdge, u32>> {
        let weights = &self.view.as_ref()?.weights;
        (!weights.is_empty() && self.induced.is_none()).then_some(weights)
    }

    /// How many subgraphs have this occurrence of the canonical form.
    fn copies(&self, occurrence: &[u32]) -> usize {
        let Some(weights) = self.weights() else { return 1 };
        let edges = self.form.edges.iter();
        let edges = edges.map(|e| [occurrence[e.source()], occurrence[e.target()], e.label()]);
        edges
            .filter_map(|edge| weights.get(&edge))
            .fold(1, |all, &n| all.saturating_mul(n as usize))
    }

    /// An occurrence of the canonical form, in the order of the caller's own pattern.
    pub fn align<'a>(&'a self, occurrence: &'a [u32]) -> impl Iterator<Item = u32> + 'a {
        self.position.iter().map(|&place| occurrence[place as usize])
    }

    /// Runs `work`, or gives the default if the graph lacks one of the pattern's edge types.
    pub fn ask<T: Default>(
        &self,
        index: &Index,
        work: impl FnOnce(&BoundQuery, &mut Domains) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let index = self.view.as_ref().map_or(index, |view| &view.index);
        let Some(mut query) = BoundQuery::new(index, &self.form, &self.orbits) else {
            return Ok(T::default());
        };
        query.induced = self.induced.as_deref().map(|links| {
            let arcs_per_edge = if links.types.directed == self.form.directed { 1 } else { 2 };
            Induced { links, arcs_per_edge }
        });
        let mut domains = Domains::default();
        domains.reset(&query);
        for (vertex, image) in
            self.pins.iter().filter_map(|&(vertex, image)| Some((vertex, image?)))
        {
            let (range, domain) = (query.range(vertex), domains.of_mut(vertex));
            if !range.contains(&image) || !bitset::contains(domain, image - range.start) {
                return Ok(T::default());
            }
            domain.fill(0);
            bitset::insert(domain, image - range.start);
        }
        work(&query, &mut domains)
    }

    /// The support. Under [`Measure::Exact`] it is a lower bound: see [`Self::pack`].
    pub fn support(&self, index: &Index, measure: Measure, stop: &Stop) -> Result<f64, Stopped> {
        self.ask(index, |query, domains| {
            domains.propagate(query, stop)?;
            let shares = Shares::new(Arc::clone(index.graph()));
            Ok(measure.support(query, domains, &shares, Goal::FULL, Effort::UTMOST, stop)?.least)
        })
    }

    /// Bounds on the maximum set of disjoint occurrences, which are of the canonical form.
    pub fn pack(
        &self,
        index: &Index,
        goal: Goal,
        effort: Effort,
        stop: &Stop,
    ) -> Result<Bounds, Stopped> {
        self.ask(index, |query, domains| exact::bound(query, domains, goal, effort, stop))
    }

    /// The first `limit` occurrences of the greedy set, end to end.
    pub fn disjoint(&self, index: &Index, limit: usize, stop: &Stop) -> Result<Vec<u32>, Stopped> {
        self.disjoint_within(index, limit, &mut { u64::MAX }, stop)
    }

    /// The same, as far as `work` lasts. What it takes is deducted.
    pub fn disjoint_within(
        &self,
        index: &Index,
        limit: usize,
        work: &mut u64,
        stop: &Stop,
    ) -> Result<Vec<u32>, Stopped> {
        self.ask(index, |query, domains| {
            let (mut found, goal) =
                (Vec::with_capacity(64), Goal { need: 0.0, enough: limit as f64 });
            independent::count(query, domains, goal, work, stop, Some(&mut found))?;
            let mut aligned = Vec::with_capacity(found.len());
            found.chunks(self.form.size()).for_each(|one| aligned.extend(self.align(one)));
            Ok(aligned)
        })
    }

    /// At most `limit` occurrences at the pins' images that share no other vertex, end to end.
    pub fn around_pins(
        &self,
        index: &Index,
        limit: usize,
        stop: &Stop,
    ) -> Result<Vec<u32>, Stopped> {
        let Some(&(root, Some(image))) = self.pins.first() else { return Ok(Vec::new()) };
        self.ask(index, |query, domains| {
            let (plan, size) = (Plan::new(query, root, Purpose::Listing), self.form.size());
            let (mut matcher, image) =
                (Matcher::new(query, domains, stop), image - query.range(root).start);
            let (mut found, mut one) = (Vec::new(), Vec::new());
            let limit = if self.pins.len() == size { limit.min(1) } else { limit };
            while found.len() / size < limit
                && matcher.list(&plan, image, u64::MAX, |_| true)? == Outcome::Found
            {
                one.clear();
                plan.append(matcher.images(), &mut one);
                found.extend(self.align(&one));
                let others =
                    (0..size).filter(|&vertex| self.pins.iter().all(|pin| pin.0 != vertex));
                others.for_each(|vertex| matcher.mark_used(one[vertex]));
            }
            Ok(found)
        })
    }

    /// One occurrence in each of the first `limit` graphs that contain it, end to end.
    pub fn one_per_graph(
        &self,
        index: &Index,
        limit: usize,
        stop: &Stop,
    ) -> Result<Vec<u32>, Stopped> {
        self.ask(index, |query, domains| {
            let goal = Goal { need: 0.0, enough: limit as f64 };
            let mut found = graphs::containing(query, &[], domains, goal, stop)?.witnesses;
            let places = (0..self.form.size()).cycle();
            found.iter_mut().zip(places).for_each(|(image, at)| *image += query.range(at).start);
            Ok(found.chunks(self.form.size()).flat_map(|one| self.align(one)).collect())
        })
    }

    /// The graphs that contain it, as a bitset that may be cut short.
    pub fn graphs(&self, index: &Index, stop: &Stop) -> Result<Vec<u64>, Stopped> {
        self.ask(index, |query, domains| {
            Ok(graphs::containing(query, &[], domains, Goal::FULL, stop)?.graphs)
        })
    }

    /// One occurrence for each of the first `limit` matching subgraphs, end to end.
    pub fn subgraphs(&self, index: &Index, limit: usize, stop: &Stop) -> Result<Vec<u32>, Stopped> {
        let (mut found, mut occurrence) = (Vec::new(), Vec::new());
        let mut keep = |plan: &Plan, images: &[u32]| {
            occurrence.clear();
            plan.append(images, &mut occurrence);
            let copies = self.copies(&occurrence).min(limit - found.len() / images.len());
            let copies = (0..copies).take_while(|_| stop.check().is_ok());
            copies.for_each(|_| found.extend(self.align(&occurrence)));
            found.len() / images.len() >= limit || stop.check().is_err()
        };
        self.ask(index, |query, domains| {
            if !self.is_local() {
                domains.propagate(query, stop)?;
            }
            let root = self.pins.first().map(|pin| pin.0);
            if limit == 0 { Ok(()) } else { list(query, root, domains, stop, &mut keep) }
        })?;
        stop.check().map(|()| found)
    }
}

/// Shows `accept` each subgraph once, until it accepts one.
fn list(
    query: &BoundQuery,
    root: Option<usize>,
    domains: &mut Domains,
    stop: &Stop,
    mut accept: impl FnMut(&Plan, &[u32]) -> bool,
) -> Result<(), Stopped> {
    let root =
        root.or_else(|| query.representatives().min_by_key(|&v| domains.size(v))).unwrap_or(0);
    let plan = Plan::new(query, root, Purpose::Listing);
    let roots: Vec<u32> = bitset::members(domains.of(root)).collect();
    let mut matcher = Matcher::new(query, domains, stop);
    for root in roots {
        if matcher.list(&plan, root, u64::MAX, |images| accept(&plan, images))? != Outcome::Absent {
            break;
        }
    }
    Ok(())
}
