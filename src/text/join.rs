//! Joins numbered columns into the input of [`crate::graph::Graph::build`].

use rayon::prelude::*;

use super::column::Codes;
use crate::graph::InputEdge;

/// Where a vertex table and its edges disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    /// This row of the vertex table gives an earlier row's vertex another label.
    Relabelled(usize),
    /// This row of the edge table names a vertex that the vertex table lacks.
    Undeclared(usize),
}

/// The edges whose sources, targets and labels are these columns, of equal length.
pub fn edges(sources: &Codes, targets: &Codes, labels: Option<&Codes>) -> Vec<InputEdge> {
    let mut edges = vec![[0; 3]; sources.rows()];
    let columns = [Some(sources), Some(targets), labels];
    let share = edges.len().div_ceil(rayon::current_num_threads()).max(1 << 14);
    edges.par_chunks_mut(share).enumerate().for_each(|(part, edges)| {
        for (field, column) in columns.iter().enumerate() {
            let (mut skip, mut edges) = (part * share, edges.iter_mut());
            for run in column.iter().flat_map(|codes| &codes.0) {
                let codes = run.get(skip..).unwrap_or_default();
                skip = skip.saturating_sub(run.len());
                codes.iter().zip(&mut edges).for_each(|(&code, edge)| edge[field] = code);
            }
        }
    });
    edges
}

/// The label of each of `vertices` vertices, from a table that must list all that `edges` name.
pub fn labels(
    vertices: usize,
    ids: &Codes,
    labels: Option<&Codes>,
    edges: &[InputEdge],
) -> Result<Vec<u32>, Mismatch> {
    const UNDECLARED: u32 = u32::MAX;
    let mut all = vec![UNDECLARED; vertices];
    let labels = labels.into_iter().flat_map(Codes::iter).chain(std::iter::repeat(0));
    for (row, (id, label)) in ids.iter().zip(labels).enumerate() {
        if ![UNDECLARED, label].contains(&std::mem::replace(&mut all[id as usize], label)) {
            return Err(Mismatch::Relabelled(row));
        }
    }
    if !all.contains(&UNDECLARED) {
        return Ok(all);
    }
    let is_stray = |edge: &InputEdge| edge[..2].iter().any(|&end| all[end as usize] == UNDECLARED);
    Err(Mismatch::Undeclared(edges.iter().position(is_stray).unwrap_or(0)))
}
