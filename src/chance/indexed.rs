//! A graph with the indexes in which its patterns and its shapes are counted.

use std::sync::Arc;

use num_traits::ToPrimitive;
use rustc_hash::FxHashSet;

use super::blank::Blank;
use crate::counting::total::total;
use crate::graph::Graph;
use crate::graph::index::{EdgeType, Index};
use crate::graph::links::{Links, Pair};
use crate::matching::wildcard::has_wildcards;
use crate::measures::query::Query;
use crate::pattern::{Edge, Pattern};
use crate::stop::{Stop, Stopped};

/// A graph, indexed for the patterns and the shapes that are counted in it.
pub struct Indexed {
    pub(super) graph: Arc<Graph>,
    blank: Blank,
    labelled: Index,
    /// The graph as the matcher sees it through any shape: with one label, and with directions.
    shapes: Option<Index>,
}

impl Indexed {
    /// Indexes what `patterns` need of `graph`, or else everything. Shapes are counted in `arcs`.
    pub(super) fn new(
        graph: Arc<Graph>,
        arcs: Option<Graph>,
        blank: Blank,
        patterns: Option<&[&Pattern]>,
    ) -> Self {
        let types = patterns.map(edge_types);
        let is_wanted = |kind, _| types.as_ref().is_none_or(|types| types.contains(&kind));
        let (labelled, shapes) = rayon::join(
            || Index::new(Arc::clone(&graph), is_wanted),
            || arcs.map(|arcs| Index::new(Arc::new(arcs), |_, _| true)),
        );
        Self { graph, blank, labelled, shapes }
    }

    /// The same for the vertices of `graph`, with `pairs` as their links.
    pub(super) fn of_links(
        (graph, links): (&Graph, &Links),
        pairs: &[Pair],
        blank: Blank,
        patterns: Option<&[&Pattern]>,
    ) -> Self {
        let is_shape = |pattern: &Pattern| blank.hides_labels() && blank.is_shape(pattern);
        let has_shapes =
            patterns.map_or(blank.hides_labels(), |all| all.iter().any(|p| is_shape(p)));
        let arcs = has_shapes.then(|| without_labels(graph, links, pairs));
        let is_named = |all: &&[&Pattern]| all.iter().all(|p| is_shape(p) || !has_wildcards(p));
        let types = patterns.filter(is_named).map(edge_types);
        let is_wanted =
            |kind: u32| {
                let link = links.types.get(kind);
                let mut own = link
                    .edges(link.near, link.far)
                    .map(|(source, target, label)| EdgeType { source, target, label });
                types.as_ref().is_none_or(|types| own.any(|own| types.contains(&own)))
            };
        let wanted = Vec::from_iter((0..links.types.count() as u32).map(is_wanted));
        let pairs = Vec::from_iter(pairs.iter().filter(|pair| wanted[pair[2] as usize]).copied());
        let graph = graph.with_edges(&links.edges(&pairs), graph.directed(), true);
        Self::new(Arc::new(graph), arcs, blank, patterns)
    }

    /// The total of a pattern without wildcards.
    pub fn total(&self, pattern: &Pattern, stop: &Stop) -> Result<u64, Stopped> {
        Ok(total(&Query::new(pattern), &self.labelled, stop)?
            .big()
            .to_u64()
            .unwrap_or(u64::MAX - 1))
    }

    /// The greedy set of `pattern`, end to end, as far as `work` lasts. What it takes is deducted.
    /// With the graph's `induced` links, it is a set of induced occurrences.
    pub fn disjoint(
        &self,
        pattern: &Pattern,
        induced: Option<Arc<Links>>,
        work: &mut u64,
        stop: &Stop,
    ) -> Result<Vec<u32>, Stopped> {
        let (index, pattern) = match &self.shapes {
            Some(index) if self.blank.is_shape(pattern) => (index, &as_arcs(pattern)),
            _ => (&self.labelled, pattern),
        };
        Query::prepare(&self.graph, pattern, induced, stop)?.disjoint_within(
            index,
            usize::MAX,
            work,
            stop,
        )
    }
}

/// The view that any shape has of these links, so that shapes share it.
fn without_labels(graph: &Graph, links: &Links, pairs: &[Pair]) -> Graph {
    let ways = Vec::from_iter((0..links.types.count() as u32).map(|kind| links.types.ways(kind)));
    let mut arcs = Vec::with_capacity(pairs.len());
    for &[near, far, kind] in pairs {
        arcs.extend((ways[kind as usize] & 1 != 0).then_some([near, far, 0]));
        arcs.extend((ways[kind as usize] & 2 != 0).then_some([far, near, 0]));
    }
    graph.with_edges(&arcs, true, false)
}

/// A shape as a pattern of that view.
fn as_arcs(shape: &Pattern) -> Pattern {
    let arcs = shape.edges.iter().flat_map(|edge| {
        let (u, v) = (edge.source(), edge.target());
        [(u, v), (v, u)].into_iter().take(if shape.directed { 1 } else { 2 })
    });
    let edges = arcs.map(|(u, v)| Edge::new(u, v, 0, true)).collect();
    Pattern { labels: smallvec::smallvec![0; shape.size()], edges, directed: true }
}

/// The edge types that `patterns` name, from both ends.
fn edge_types(patterns: &[&Pattern]) -> FxHashSet<EdgeType> {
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
