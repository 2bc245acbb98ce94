//! Candidates: patterns whose connected parts, less one vertex or one edge, are all frequent.

use smallvec::SmallVec;

use super::merge::Merge;
use super::shelf::{Parents, Record, Shelf};
use crate::matching::{Domains, Subject};
use crate::pattern::canonical::Canonizer;
use crate::pattern::{ABSENT, Edge, Pattern, VertexMap};

/// A pattern on its way to being counted.
#[derive(Debug)]
pub struct Candidate<'a> {
    /// The pattern, in canonical form once [`Self::canonize`] has run.
    pub pattern: Pattern,
    /// Each frequent part, with its vertex for each vertex of the pattern.
    parts: SmallVec<[(&'a Record, VertexMap); 3]>,
}

impl<'a> Candidate<'a> {
    /// A single edge, which has no parts.
    pub fn edge(pattern: Pattern) -> Self {
        Self { pattern, parts: SmallVec::new() }
    }

    /// The candidate that `merge` makes, if all that it leaves less an edge is on `thinner`.
    pub fn merged(
        merge: Merge,
        parents: &'a Parents,
        thinner: Option<&'a Shelf>,
        canonizer: &mut Canonizer,
    ) -> Option<Self> {
        let mut candidate = Self::edge(merge.pattern);
        if let Some(thinner) = thinner {
            candidate.add_thinner_parts(thinner, canonizer)?;
        }
        let parts = merge.parts.into_iter();
        candidate
            .parts
            .extend(parts.map(|part| (parents.get(part.pattern as usize).1, part.vertices)));
        Some(candidate)
    }

    /// The links of two vertices that have one edge more than link number `number` of `thinner`.
    ///
    /// `single_edges` are sorted. Each link is kept only under the last of its parts, so that it arises under one number alone.
    pub fn thicker_links(
        number: usize,
        thinner: &'a Shelf,
        single_edges: &[Pattern],
        canonizer: &mut Canonizer,
    ) -> Vec<Self> {
        let Some((link, _)) = thinner.records.get_index(number) else { return Vec::new() };
        let mut candidates = Vec::new();
        let from = single_edges.partition_point(|single| single.labels < link.labels);
        for single in single_edges[from..].iter().take_while(|single| single.labels == link.labels)
        {
            let edge = single.edges[0];
            let reversed = Edge::new(edge.target(), edge.source(), edge.label(), link.directed);
            let can_turn = link.labels[0] == link.labels[1] && reversed != edge;
            for edge in std::iter::once(edge).chain(can_turn.then_some(reversed)) {
                let mut candidate = Self::edge(link.clone());
                candidate.pattern.edges.push(edge);
                if !link.edges.contains(&edge)
                    && candidate.add_thinner_parts(thinner, canonizer) == Some(number)
                {
                    candidates.push(candidate);
                }
            }
        }
        candidates
    }

    /// Looks up what deleting each edge leaves, and gives the last place on the shelf among them.
    fn add_thinner_parts(
        &mut self,
        thinner: &'a Shelf,
        canonizer: &mut Canonizer,
    ) -> Option<usize> {
        let mut last = 0;
        for position in 0..self.pattern.edges.len() {
            let part = self.pattern.without_edge(position);
            if part.shape().is_connected() {
                let (place, _, record) = thinner.records.get_full(canonizer.canonize(&part))?;
                self.parts.push((record, VertexMap::from_slice(canonizer.position())));
                last = last.max(place);
            }
        }
        Some(last)
    }

    /// Puts the pattern in canonical form, and gives the orbits of that form.
    pub fn canonize(&mut self, canonizer: &mut Canonizer) -> VertexMap {
        let form = canonizer.canonize(&self.pattern);
        self.pattern.clone_from(form);
        for (_, vertices) in &mut self.parts {
            let before = VertexMap::from_slice(vertices);
            canonizer.position().iter().zip(before).for_each(|(&at, v)| vertices[at as usize] = v);
        }
        canonizer.form_orbits()
    }

    /// The least of `value` over the parts.
    pub fn least(&self, value: impl Fn(&Record) -> f64) -> f64 {
        self.parts.iter().map(|(record, _)| value(record)).fold(f64::INFINITY, f64::min)
    }

    /// Sets `domains` to what the pattern's edge types and its parts' domains allow.
    ///
    /// Sound because an occurrence holds an occurrence of each part.
    pub fn inherit(&self, subject: &Subject, domains: &mut Domains) {
        domains.reset(subject);
        for (record, vertices) in &self.parts {
            let Some(inherited) = &record.domains else { continue };
            for (vertex, &theirs) in vertices.iter().enumerate().filter(|(_, v)| **v != ABSENT) {
                domains.restrict(vertex, inherited.of(theirs.into()));
            }
        }
    }
}
