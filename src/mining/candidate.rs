//! Candidates: patterns whose connected parts, less one vertex or one edge, are all frequent.

use smallvec::SmallVec;

use super::core_group::KnownCores;
use super::frequent_set::{FrequentSet, Legacy, Parents, Places, Record};
use super::merge::Merge;
use crate::bitset::bit;
use crate::matching::{BoundQuery, Domains};
use crate::measures::graphs::Part;
use crate::pattern::canonical::Canonizer;
use crate::pattern::{ABSENT, Edge, Pattern, VertexMap};

/// A pattern on its way to being counted.
#[derive(Debug)]
pub struct Candidate<'a> {
    /// The pattern, in canonical form once [`Self::canonize`] has run.
    pub pattern: Pattern,
    /// The orbits of that form.
    pub orbits: VertexMap,
    parts: SmallVec<[FrequentPart<'a>; 4]>,
}

#[derive(Debug)]
struct FrequentPart<'a> {
    record: &'a Record,
    /// Its number among the parents, if it lacks a vertex.
    parent: Option<u32>,
    /// Its vertex for each vertex of the candidate.
    vertices: VertexMap,
}

impl<'a> Candidate<'a> {
    /// A candidate with no parts yet.
    pub fn new(pattern: Pattern) -> Self {
        Self { pattern, orbits: VertexMap::new(), parts: SmallVec::new() }
    }

    /// Adds the parts of `merge`, whose pattern this is: those that lack a vertex.
    pub fn add_smaller_parts(&mut self, merge: &Merge, parents: &'a Parents) {
        self.parts.reserve(merge.parts.len());
        for part in &merge.parts {
            let record = parents.get(part.pattern as usize).1;
            let vertices = VertexMap::from_slice(&part.vertices);
            self.parts.push(FrequentPart { record, parent: Some(part.pattern), vertices });
        }
    }

    /// The links of two vertices that have one edge more than link number `number` of `thinner`.
    ///
    /// `single_edges` are sorted. Each link is kept only under the last of its parts, so that it
    /// arises under one number alone.
    pub fn thicker_links(
        number: usize,
        thinner: &'a FrequentSet,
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
                let mut candidate = Self::new(link.clone());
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

    /// Looks up what deleting each edge leaves, and gives the last place in `thinner` among them.
    pub fn add_thinner_parts(
        &mut self,
        thinner: &'a FrequentSet,
        canonizer: &mut Canonizer,
    ) -> Option<usize> {
        let (mut last, skeleton, edges) =
            (0, self.pattern.skeleton(), self.pattern.edges.as_slice());
        let ends = |edge: &Edge| bit(edge.source()) | bit(edge.target());
        for (position, edge) in edges.iter().enumerate() {
            if skeleton.has_detour(edge.source(), edge.target())
                || edges.iter().filter(|other| ends(other) == ends(edge)).count() > 1
            {
                let part = canonizer.canonize(&self.pattern.without_edge(position));
                let (place, _, record) = thinner.records.get_full(part)?;
                let vertices = VertexMap::from_slice(canonizer.position());
                self.parts.push(FrequentPart { record, parent: None, vertices });
                last = last.max(place);
            }
        }
        Some(last)
    }

    /// Puts the pattern in canonical form.
    pub fn canonize(&mut self, canonizer: &mut Canonizer) {
        let form = canonizer.canonize(&self.pattern);
        self.pattern.labels.copy_from_slice(&form.labels);
        self.pattern.edges.copy_from_slice(&form.edges);
        for FrequentPart { vertices, .. } in &mut self.parts {
            let before = VertexMap::from_slice(vertices);
            let places = vertices.as_mut_slice();
            canonizer.position().iter().zip(&before).for_each(|(&at, &v)| places[at as usize] = v);
        }
        self.orbits = canonizer.form_orbits();
    }

    /// The least of `value` over the parts.
    pub fn least(&self, value: impl Fn(&Record) -> f64) -> f64 {
        self.parts.iter().map(|part| value(part.record)).fold(f64::INFINITY, f64::min)
    }

    /// The parts whose graphs are known.
    pub fn parts_with_graphs(&self) -> SmallVec<[Part<'_>; 8]> {
        let parts = self.parts.iter();
        parts.filter_map(|part| Some((part.record.containing()?, &*part.vertices))).collect()
    }

    /// What it hands on to larger patterns.
    pub fn legacy(&self, places: Places) -> Box<Legacy> {
        let cores = self.parts.iter().filter_map(|part| Some((part.parent?, &*part.vertices)));
        Box::new(Legacy { places, cores: KnownCores::new(cores) })
    }

    /// Sets `domains` to what the pattern's edge types and its parts' domains allow.
    ///
    /// Sound because an occurrence holds an occurrence of each part.
    pub fn inherit(&self, query: &BoundQuery, domains: &mut Domains) {
        domains.reset(query);
        for FrequentPart { record, vertices, .. } in &self.parts {
            let places = record.legacy.as_ref().map(|legacy| &legacy.places);
            let Some(Places::Domains(inherited)) = places else { continue };
            for (vertex, &theirs) in vertices.iter().enumerate().filter(|(_, v)| **v != ABSENT) {
                domains.restrict(vertex, inherited.of(theirs.into()));
            }
        }
    }
}
