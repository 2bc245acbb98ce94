//! Builds a graph from numbered columns.

use std::ops::Range;
use std::sync::Arc;

use crate::graph::{Collection, Dropped, Edges, Graph, InputEdge};
use crate::text::column::Codes;

/// Where a vertex table and its edges disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    /// This row of the vertex table gives an earlier row's vertex another label.
    Relabelled(usize),
    /// This row of the edge table names a vertex that the vertex table lacks.
    Undeclared(usize),
}

/// Edges as columns of equal length.
pub struct EdgeColumns<'a> {
    /// The first end of each edge.
    pub sources: &'a Codes,
    /// The second end.
    pub targets: &'a Codes,
    /// The label, if edges have any.
    pub labels: Option<&'a Codes>,
}

impl Edges for EdgeColumns<'_> {
    fn count(&self) -> usize {
        self.sources.rows()
    }

    fn visit(&self, Range { mut start, end }: Range<usize>, mut visit: impl FnMut(InputEdge)) {
        while start < end {
            let (sources, targets) = (self.sources.run_from(start), self.targets.run_from(start));
            let labels = self.labels.map(|labels| labels.run_from(start));
            let length = (end - start).min(sources.len()).min(targets.len());
            let length = labels.map_or(length, |labels| length.min(labels.len()));
            assert!(length > 0, "the columns differ in length");
            for (at, (&u, &v)) in sources[..length].iter().zip(targets).enumerate() {
                visit([u, v, labels.map_or(0, |labels| labels[at])]);
            }
            start += length;
        }
    }
}

/// The graph of `edges`. A `table` of ids and labels, if there is one, must list all their ends.
pub fn build(
    vertices: usize,
    edges: &EdgeColumns,
    table: Option<(&Codes, Option<&Codes>)>,
    directed: bool,
) -> Result<(Graph, Dropped), Mismatch> {
    let labels = match table {
        Some((ids, given)) => labels(vertices, ids, given, edges)?,
        None => vec![0; vertices],
    };
    Ok(Graph::build(&labels, edges, directed))
}

/// Makes `graph` a collection of a number of `graphs`, unless an edge joins two of them.
pub fn split(graph: &mut Graph, graphs: usize, of_input: Vec<u32>) {
    if graph.edges().all(|[u, v, _]| of_input[u as usize] == of_input[v as usize]) {
        graph.collection = Some(Arc::new(Collection { graphs, of_input }));
    }
}

fn labels(
    vertices: usize,
    ids: &Codes,
    labels: Option<&Codes>,
    edges: &EdgeColumns,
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
    let is_stray =
        |(u, v): (u32, u32)| all[u as usize] == UNDECLARED || all[v as usize] == UNDECLARED;
    Err(Mismatch::Undeclared(
        edges.sources.iter().zip(edges.targets.iter()).position(is_stray).unwrap_or(0),
    ))
}
