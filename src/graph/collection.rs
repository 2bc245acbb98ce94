//! A collection: many graphs as one, their disjoint union, that knows which graph each vertex is in.

use serde::{Deserialize, Serialize};

use super::rows::running_total;

/// Which graph each vertex is in. No edge joins two graphs.
#[derive(Debug, Serialize, Deserialize)]
pub struct Collection {
    /// The number of graphs, some of which may have no vertex.
    pub graphs: usize,
    /// The graph of each vertex, numbered as in the input.
    pub of_input: Vec<u32>,
}

/// The vertices of each graph, ascending.
#[derive(Debug)]
pub(super) struct Members {
    starts: Vec<u32>,
    vertices: Vec<u32>,
}

impl Members {
    /// From the graph of each vertex.
    pub fn new(graphs: usize, graph_of: impl Iterator<Item = u32> + Clone) -> Self {
        let mut sizes = vec![0; graphs];
        graph_of.clone().for_each(|graph| sizes[graph as usize] += 1);
        let starts = running_total(&sizes);
        let (mut next, mut vertices) = (starts.clone(), vec![0; starts[graphs] as usize]);
        for (graph, vertex) in graph_of.zip(0..) {
            vertices[next[graph as usize] as usize] = vertex;
            next[graph as usize] += 1;
        }
        Self { starts, vertices }
    }

    pub fn of(&self, graph: usize) -> &[u32] {
        &self.vertices[self.starts[graph] as usize..self.starts[graph + 1] as usize]
    }
}
