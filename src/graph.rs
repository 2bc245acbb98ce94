//! The data graph, in compressed sparse rows.
//!
//! [`Graph::build`] establishes what the rest relies on:
//!
//! - Vertices are numbered by (label, degree, rank of the user's id). A label is thus a range of
//!   vertices, the greedy count meets low degrees first, and the order of input rows is forgotten.
//! - Each edge is stored once, an undirected one at its lower end. Rows are sorted, and hold
//!   neither loops nor repeats.
//!
//! It takes 8 bytes an edge and 12 a vertex, however many labels there are.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The most vertices in a graph.
pub const MAX_VERTICES: usize = 1_000_000_000;
/// The most edges in a graph, before loops and repeats are dropped.
pub const MAX_EDGES: usize = 2_000_000_000;
/// The most distinct labels on vertices, and on edges.
pub const MAX_LABELS: usize = 16_000_000;

/// An edge as it is given to [`Graph::build`]: source, target and label.
pub type InputEdge = [u32; 3];

/// An entry of a row: the target in the high half, the edge's label in the low half.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Neighbour(u64);

impl Neighbour {
    /// The vertex at the far end.
    pub fn vertex(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The label of the edge.
    pub fn edge_label(self) -> u32 {
        self.0 as u32
    }
}

/// A labelled graph, directed or not.
#[derive(Debug, Serialize, Deserialize)]
pub struct Graph {
    directed: bool,
    label_starts: Vec<u32>,
    labels: Vec<u32>,
    input_ids: Vec<u32>,
    row_starts: Vec<u32>,
    neighbours: Vec<Neighbour>,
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
    pub fn build(labels: &[u32], mut edges: Vec<InputEdge>, directed: bool) -> (Self, Dropped) {
        let given = edges.len();
        edges.retain(|edge| edge[0] != edge[1]);
        let mut dropped = Dropped { loops: given - edges.len(), repeats: 0 };
        let graph = Self::arrange(labels, edges, directed);
        if !(0..labels.len() as u32).into_par_iter().any(|v| has_repeats(graph.row(v))) {
            return (graph, dropped);
        }
        // Repeats have swollen the degrees, and with them the numbering: start again without.
        let mut distinct: Vec<InputEdge> = graph.edges().collect();
        distinct.dedup();
        dropped.repeats = graph.num_edges() - distinct.len();
        drop(graph);
        (Self::arrange(labels, distinct, directed), dropped)
    }

    fn arrange(labels: &[u32], mut edges: Vec<InputEdge>, directed: bool) -> Self {
        let degrees = tally(labels.len(), &edges, |edge| [edge[0], edge[1]]);
        let by_degree = sort_by_small_key((0..labels.len() as u32).collect(), &degrees).0;
        let (input_ids, label_starts) = sort_by_small_key(by_degree, labels);
        let mut numbers = degrees;
        for (number, &id) in input_ids.iter().enumerate() {
            numbers[id as usize] = number as u32;
        }
        edges.par_iter_mut().with_min_len(GRAIN).for_each(|edge| {
            let (u, v) = (numbers[edge[0] as usize], numbers[edge[1] as usize]);
            (edge[0], edge[1]) = if directed { (u, v) } else { (u.min(v), u.max(v)) };
        });
        let row_starts = running_total(&tally(labels.len(), &edges, |edge| [edge[0]]));
        let mut neighbours = vec![0; edges.len()];
        let parts = rayon::current_num_threads().min(MAX_PASSES).min(edges.len() / GRAIN + 1);
        fill_rows(&edges, &row_starts, 0..labels.len(), &mut neighbours, parts);
        let neighbours = neighbours.into_iter().map(Neighbour).collect();
        let labels = input_ids.iter().map(|&id| labels[id as usize]).collect();
        Self { directed, label_starts, labels, input_ids, row_starts, neighbours }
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

    /// The edges stored at `vertex`, by target and label.
    pub fn row(&self, vertex: u32) -> &[Neighbour] {
        let vertex = vertex as usize;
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

/// Fewer edges than this are not worth a second thread.
const GRAIN: usize = 1 << 14;
/// Each thread that tallies or fills rows has a table or a pass of its own, so few take part.
const MAX_PASSES: usize = 8;

fn has_repeats(row: &[Neighbour]) -> bool {
    row.windows(2).any(|pair| pair[0] == pair[1])
}

/// How often `ends` names each vertex.
fn tally<const N: usize>(
    vertices: usize,
    edges: &[InputEdge],
    ends: impl Fn(&InputEdge) -> [u32; N] + Sync,
) -> Vec<u32> {
    let share = edges.len().div_ceil(rayon::current_num_threads().min(MAX_PASSES)).max(GRAIN);
    let count = |edges: &[InputEdge]| {
        let mut counts = vec![0; vertices];
        edges.iter().flat_map(&ends).for_each(|vertex| counts[vertex as usize] += 1);
        counts
    };
    let add = |mut total: Vec<u32>, counts: Vec<u32>| {
        total.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
        total
    };
    edges.par_chunks(share).map(count).reduce_with(add).unwrap_or_else(|| vec![0; vertices])
}

/// Zero, then the sum of each prefix of `counts`.
pub(crate) fn running_total(counts: &[u32]) -> Vec<u32> {
    let mut total = 0;
    let sums = counts.iter().map(|count| {
        total += count;
        total
    });
    std::iter::once(0).chain(sums).collect()
}

/// A stable counting sort of `items` by `keys[item]`, and where each key starts.
fn sort_by_small_key(items: Vec<u32>, keys: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let mut counts = vec![0; keys.iter().max().map_or(0, |&most| most as usize + 1)];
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

/// Writes and sorts `rows`, which take up exactly `out`, in `parts` parts of like size.
fn fill_rows(
    edges: &[InputEdge],
    starts: &[u32],
    rows: Range<usize>,
    out: &mut [u64],
    parts: usize,
) {
    let base = starts[rows.start];
    if parts > 1 {
        let wanted = base + (out.len() / parts * (parts / 2)) as u32;
        let middle = rows.start + starts[rows.clone()].partition_point(|&start| start < wanted);
        let (low, high) = out.split_at_mut((starts[middle] - base) as usize);
        rayon::join(
            || fill_rows(edges, starts, rows.start..middle, low, parts / 2),
            || fill_rows(edges, starts, middle..rows.end, high, parts - parts / 2),
        );
        return;
    }
    let mut next: Vec<u32> = starts[rows.clone()].iter().map(|start| start - base).collect();
    for &[source, target, label] in edges {
        if let Some(place) = next.get_mut((source as usize).wrapping_sub(rows.start)) {
            out[*place as usize] = u64::from(target) << 32 | u64::from(label);
            *place += 1;
        }
    }
    for row in starts[rows.start..=rows.end].windows(2) {
        out[(row[0] - base) as usize..(row[1] - base) as usize].sort_unstable();
    }
}
