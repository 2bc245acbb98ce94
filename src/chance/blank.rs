//! Shapes: patterns whose labels are all blank.

use crate::graph::Graph;
use crate::graph::links::{LinkType, Strand};
use crate::matching::wildcard::ANY;
use crate::pattern::{Edge, Pattern};

/// The labels of a graph's shapes: the wildcard, or the graph's only label.
#[derive(Clone, Copy, Debug)]
pub struct Blank {
    pub vertex: u32,
    pub edge: u32,
}

impl Blank {
    pub fn of(graph: &Graph) -> Self {
        fn only(mut labels: impl Iterator<Item = u32>) -> u32 {
            let first = labels.next().unwrap_or(0);
            if labels.all(|label| label == first) { first } else { ANY }
        }
        let vertices = 0..graph.num_vertices() as u32;
        let edges = vertices.clone().flat_map(|vertex| graph.row(vertex));
        Self {
            vertex: only(vertices.map(|vertex| graph.label(vertex))),
            edge: only(edges.map(|far| far.edge_label())),
        }
    }

    /// Whether the graph has labels that a shape leaves out.
    pub fn hides_labels(self) -> bool {
        self.vertex == ANY || self.edge == ANY
    }

    /// Whether `pattern` is its own shape.
    pub fn is_shape(self, pattern: &Pattern) -> bool {
        pattern.labels.iter().all(|&label| label == self.vertex)
            && pattern.edges.iter().all(|edge| edge.label() == self.edge)
    }

    /// The shape of `pattern`. Parallel edges become one.
    pub fn shape(self, pattern: &Pattern) -> Pattern {
        let mut shape = pattern.clone();
        shape.labels.fill(self.vertex);
        for edge in &mut shape.edges {
            *edge = Edge::new(edge.source(), edge.target(), self.edge, pattern.directed);
        }
        shape.edges.sort_unstable();
        shape.edges.dedup();
        shape
    }

    /// The same for a type of link.
    pub fn link(self, link: &LinkType) -> LinkType {
        let strands = link.strands.iter().map(|&strand| Strand { label: self.edge, ..strand });
        let mut blank =
            LinkType { near: self.vertex, far: self.vertex, strands: strands.collect() };
        blank.strands.dedup();
        blank
    }
}
