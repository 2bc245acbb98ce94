//! The data graph, in compressed sparse rows.
//!
//! [`Graph::build`] establishes what the rest relies on:
//!
//! - Vertices are numbered by (label, degree, rank of the user's id). A label is thus a range of
//!   vertices, the greedy count meets low degrees first, and the order of input rows is forgotten.
//! - Each edge is stored once, an undirected one at the end with the lower label. There are neither
//!   loops nor repeats.
//!
//! It takes 8 bytes an edge and 12 a vertex, however many labels there are.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::collection::{Collection, Members};
use super::rows::{self, Edges, GRAIN, InputEdge, Neighbour, SortedRows, running_total};

/// The most vertices in a graph.
pub const MAX_VERTICES: usize = 1_000_000_000;
/// The most edges in a graph, before loops and repeats are dropped.
pub const MAX_EDGES: usize = 2_000_000_000;
/// The most distinct labels on vertices, and on edges.
pub const MAX_LABELS: usize = 16_000_000;

/// A labelled graph, directed or not.
#[derive(Debug, Serialize, Deserialize)]
pub struct Graph {
    directed: bool,
    label_starts: Vec<u32>,
    labels: Vec<u32>,
    input_ids: Vec<u32>,
    /// Rows stay in the order of the input ids, which spares building a second sort.
    row_starts: Vec<u32>,
    neighbours: Vec<Neighbour>,
    /// Set for a collection. It is no part of the bytes, which checkpoints and pickles hold.
    #[serde(skip)]
    pub collection: Option<Arc<Collection>>,
    #[serde(skip)]
    members: OnceLock<Members>,
}

/// What [`Graph::build`] left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dropped {
    /// Edges from a vertex to itself.
    pub loops: usize,
    /// Edges that were given before.
    pub repeats: usize,
}

impl Graph {
    /// Builds the graph whose vertex `v` has `labels[v]`.
    pub fn build(labels: &[u32], edges: &impl Edges, directed: bool) -> (Self, Dropped) {
        let place = |vertex: u32| (labels[vertex as usize], vertex);
        let turn = |u, v| !directed && place(u) > place(v);
        let SortedRows { lengths, mut neighbours, loops } = rows::sort(labels.len(), edges, turn);
        let dropped = Dropped { loops, repeats: edges.count() - loops - neighbours.len() };
        let row_starts = running_total(&lengths);
        let degrees = add_arrivals(lengths, &neighbours);
        let by_degree = sort_by_small_key((0..labels.len() as u32).collect(), &degrees).0;
        let (input_ids, label_starts) = sort_by_small_key(by_degree, labels);
        let mut numbers = degrees;
        input_ids.iter().zip(0..).for_each(|(&id, number)| numbers[id as usize] = number);
        neighbours.par_iter_mut().with_min_len(GRAIN).for_each(|far| {
            *far = Neighbour::new(numbers[far.vertex() as usize], far.edge_label());
        });
        let mut labels = numbers;
        for (span, label) in label_starts.windows(2).zip(0..) {
            labels[span[0] as usize..span[1] as usize].fill(label);
        }
        let (collection, members) = (None, OnceLock::new());
        (
            Self {
                directed,
                label_starts,
                labels,
                input_ids,
                row_starts,
                neighbours,
                collection,
                members,
            },
            dropped,
        )
    }

    /// A graph of the same kind and input ids, with other labels or edges.
    pub fn rebuilt(&self, labels: &[u32], edges: &impl Edges) -> Self {
        Self { collection: self.collection.clone(), ..Self::build(labels, edges, self.directed).0 }
    }

    /// The same vertices under the same numbers, with other edges between those numbers.
    ///
    /// The caller vouches that there are no loops or repeats, and that an undirected edge starts
    /// at its lower label. Unless `labelled`, all vertices have label 0.
    pub fn with_edges(&self, edges: &[InputEdge], directed: bool, labelled: bool) -> Self {
        let vertices = self.num_vertices();
        let mut lengths = vec![0; vertices];
        edges.iter().for_each(|edge| lengths[self.input_id(edge[0]) as usize] += 1);
        let row_starts = running_total(&lengths);
        let (mut next, mut neighbours) =
            (row_starts.clone(), vec![Neighbour::default(); edges.len()]);
        for &[source, target, label] in edges {
            let place = &mut next[self.input_id(source) as usize];
            neighbours[*place as usize] = Neighbour::new(target, label);
            *place += 1;
        }
        let (label_starts, labels) = match labelled {
            true => (self.label_starts.clone(), self.labels.clone()),
            false => (vec![0, vertices as u32], vec![0; vertices]),
        };
        let (input_ids, collection, members) =
            (self.input_ids.clone(), self.collection.clone(), OnceLock::new());
        Self {
            directed,
            label_starts,
            labels,
            input_ids,
            row_starts,
            neighbours,
            collection,
            members,
        }
    }

    /// The label of each vertex, numbered as in the input.
    pub fn input_labels(&self) -> Vec<u32> {
        let mut labels = vec![0; self.num_vertices()];
        self.input_ids
            .iter()
            .zip(&self.labels)
            .for_each(|(&id, &label)| labels[id as usize] = label);
        labels
    }

    /// Whether edges have a direction.
    pub fn directed(&self) -> bool {
        self.directed
    }

    /// The number of vertices.
    pub fn num_vertices(&self) -> usize {
        self.labels.len()
    }

    /// The number of edges.
    pub fn num_edges(&self) -> usize {
        self.neighbours.len()
    }

    /// One more than the highest vertex label.
    pub fn num_labels(&self) -> usize {
        self.label_starts.len() - 1
    }

    /// The vertices that have `label`.
    pub fn with_label(&self, label: u32) -> Range<u32> {
        self.label_starts[label as usize]..self.label_starts[label as usize + 1]
    }

    /// The label of `vertex`.
    pub fn label(&self, vertex: u32) -> u32 {
        self.labels[vertex as usize]
    }

    /// The number that `vertex` had in the input.
    pub fn input_id(&self, vertex: u32) -> u32 {
        self.input_ids[vertex as usize]
    }

    /// The number of graphs, which is 1 unless it is a collection.
    pub fn num_graphs(&self) -> usize {
        self.collection.as_ref().map_or(1, |collection| collection.graphs)
    }

    /// The graph that `vertex` is in.
    pub fn graph_of(&self, vertex: u32) -> u32 {
        self.collection.as_ref().map_or(0, |own| own.of_input[self.input_id(vertex) as usize])
    }

    /// The vertices of one graph, ascending.
    pub fn members(&self, graph: usize) -> &[u32] {
        let graph_of = (0..self.num_vertices() as u32).map(|vertex| self.graph_of(vertex));
        self.members.get_or_init(|| Members::new(self.num_graphs(), graph_of)).of(graph)
    }

    /// The edges stored at `vertex`.
    pub fn row(&self, vertex: u32) -> &[Neighbour] {
        let vertex = self.input_id(vertex) as usize;
        &self.neighbours[self.row_starts[vertex] as usize..self.row_starts[vertex + 1] as usize]
    }

    /// Every edge, with its ends numbered as in the input.
    pub fn edges(&self) -> impl Iterator<Item = InputEdge> + '_ {
        (0..self.num_vertices() as u32).flat_map(move |source| {
            let row = self.row(source).iter();
            row.map(move |to| [self.input_id(source), self.input_id(to.vertex()), to.edge_label()])
        })
    }
}

/// Adds to each vertex's count how often `neighbours` name it.
fn add_arrivals(counts: Vec<u32>, neighbours: &[Neighbour]) -> Vec<u32> {
    // Each thread has a table of its own, so few take part.
    let portion = neighbours.len().div_ceil(rayon::current_num_threads().min(8)).max(GRAIN);
    let vertices = counts.len();
    let count_run = |neighbours: &[Neighbour]| {
        let mut arrivals = vec![0; vertices];
        neighbours.iter().for_each(|far| arrivals[far.vertex() as usize] += 1);
        arrivals
    };
    let tables: Vec<Vec<u32>> = neighbours.par_chunks(portion).map(count_run).collect();
    tables.iter().fold(counts, |mut counts, arrivals| {
        counts.iter_mut().zip(arrivals).for_each(|(count, more)| *count += more);
        counts
    })
}

/// A stable counting sort of `items` by `keys[item]`, and where each key starts.
fn sort_by_small_key(items: Vec<u32>, keys: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let mut counts = vec![0; keys.iter().max().map_or(0, |&most| most as usize + 1)];
    if counts.len() == 1 {
        return (items, vec![0, keys.len() as u32]);
    }
    keys.iter().for_each(|&key| counts[key as usize] += 1);
    let starts = running_total(&counts);
    let (mut next, mut sorted) = (starts.clone(), vec![0; items.len()]);
    for item in items {
        let place = &mut next[keys[item as usize] as usize];
        sorted[*place as usize] = item;
        *place += 1;
    }
    (sorted, starts)
}
