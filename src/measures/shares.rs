//! The shares behind the fraction score.
//!
//! The share of `v` towards a label is min(1, Σ 1/d(w)) over its neighbours `w` with that label,
//! where d(w) counts the neighbours of `w` that have the label of `v`. Direction and edge labels
//! play no part. Shares are fixed-point numbers, so that their sum does not depend on its order.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::graph::Graph;

/// A share of 1. Each 1/d is rounded up, so a sum never falls short of its exact value.
pub const WHOLE: u64 = 1 << 52;

/// The share of each local vertex of one label towards another label.
pub type ShareTable = Arc<[u64]>;

/// The tables of one graph, each computed when it is first asked for.
#[derive(Debug)]
pub struct Shares {
    graph: Arc<Graph>,
    tables: Mutex<FxHashMap<(u32, u32), Pending>>,
}

/// A table that is computed outside the lock, by the first thread to want it.
type Pending = Arc<OnceLock<ShareTable>>;

impl Shares {
    /// The shares of `graph`, with no table computed yet.
    pub fn new(graph: Arc<Graph>) -> Self {
        Self { graph, tables: Mutex::default() }
    }

    /// The shares of the vertices labelled `label` towards the label `towards`.
    pub fn table(&self, label: u32, towards: u32) -> ShareTable {
        let mut tables = self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        let table = Arc::clone(tables.entry((label, towards)).or_default());
        drop(tables);
        Arc::clone(table.get_or_init(|| compute(&self.graph, label, towards)))
    }
}

fn compute(graph: &Graph, label: u32, towards: u32) -> ShareTable {
    let mut pairs: Vec<(u32, u32)> = stored_edges(graph, label, towards).collect();
    pairs.extend(stored_edges(graph, towards, label).map(|(w, v)| (v, w)));
    pairs.sort_unstable();
    pairs.dedup();
    let mut degrees = vec![0; graph.with_label(towards).len()];
    pairs.iter().for_each(|&(_, w)| degrees[w as usize] += 1);
    let mut shares = vec![0; graph.with_label(label).len()];
    for (v, w) in pairs {
        shares[v as usize] = WHOLE.min(shares[v as usize] + WHOLE.div_ceil(degrees[w as usize]));
    }
    shares.into()
}

/// The edges stored from one label to another, as local vertices.
fn stored_edges(graph: &Graph, from: u32, to: u32) -> impl Iterator<Item = (u32, u32)> {
    let targets = graph.with_label(to);
    let (start, end) = (targets.start, targets.end);
    graph.with_label(from).zip(0..).flat_map(move |(vertex, local)| {
        let row = graph.row(vertex).iter().map(|far| far.vertex());
        row.filter(move |far| (start..end).contains(far)).map(move |far| (local, far - start))
    })
}
