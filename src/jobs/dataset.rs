//! A graph with its indexes, which are built when they are first needed.

use std::sync::{Arc, OnceLock};

use crate::chance::permutation::permuted;
use crate::chance::shuffle::{Null, Shuffler, random};
use crate::graph::Graph;
use crate::graph::index::Index;
use crate::graph::links::Links;
use crate::stop::{Stop, Stopped};

/// What the jobs on one graph share.
#[derive(Debug)]
pub struct Dataset {
    /// The graph.
    pub graph: Arc<Graph>,
    /// Both are built outside their locks, so that a stop or a fork leaves none held.
    index: OnceLock<Index>,
    links: OnceLock<Arc<Links>>,
}

impl Dataset {
    /// A dataset with nothing indexed yet.
    pub fn new(graph: Graph) -> Self {
        Self { graph: Arc::new(graph), index: OnceLock::new(), links: OnceLock::new() }
    }

    /// All edge types, for the patterns that users bring. A mining job has an index of its own.
    pub fn index(&self) -> &Index {
        self.index.get().unwrap_or_else(|| {
            let index = Index::new(Arc::clone(&self.graph), |_, _| true);
            self.index.get_or_init(|| index)
        })
    }

    /// The graph as links.
    pub fn links(&self, stop: &Stop) -> Result<Arc<Links>, Stopped> {
        if self.links.get().is_none() {
            _ = self.links.set(Arc::new(Links::of(&self.graph, stop)?));
        }
        self.links.get().cloned().ok_or(Stopped)
    }

    /// How many vertices have each label, and how many edges.
    pub fn label_counts(&self) -> (Vec<usize>, Vec<usize>) {
        let (graph, mut edges) = (&self.graph, Vec::new());
        let rows = (0..graph.num_vertices() as u32).flat_map(|vertex| graph.row(vertex));
        for label in rows.map(|far| far.edge_label()) {
            edges.resize(edges.len().max(label as usize + 1), 0);
            edges[label as usize] += 1;
        }
        ((0..graph.num_labels() as u32).map(|label| graph.with_label(label).len()).collect(), edges)
    }

    /// A random graph with the same vertices.
    pub fn shuffled(&self, null: Null, seed: u64, stop: &Stop) -> Result<Graph, Stopped> {
        if null == Null::Labels {
            return Ok(permuted(&self.graph, &mut random(seed, 0)));
        }
        let (links, graph) = (self.links(stop)?, &self.graph);
        let mut edges = links.edges(&Shuffler::new(&links, graph).shuffle(seed, 0, stop)?);
        for [u, v, _] in &mut edges {
            (*u, *v) = (graph.input_id(*u), graph.input_id(*v));
        }
        Ok(graph.rebuilt(&graph.input_labels(), &edges))
    }
}
