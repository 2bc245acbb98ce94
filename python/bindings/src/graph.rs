//! The graph: how it is built, stored, listed and shuffled.

use std::sync::Arc;

use crate::convert::null_of;
use flexis::jobs::Dataset;
use flexis::jobs::columns::{self, EdgeColumns, Mismatch};
use flexis::jobs::motifs::default_shuffles;
use flexis::mining::wire;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::calls::{interruptible, on_all_cores};
use crate::convert::damaged;
use crate::reading::{Codes, ScanError};

/// A graph whose ids and labels are numbers.
#[pyclass(frozen, module = "flexis._core")]
pub struct Graph(pub(crate) Arc<Dataset>);

impl Graph {
    fn new(graph: flexis::graph::Graph) -> Self {
        Self(Arc::new(Dataset::new(graph)))
    }
}

#[pymethods]
impl Graph {
    /// The graph, and how many loops and repeats were dropped. A collection has a number of
    /// `graphs`, and the graph of each vertex.
    ///
    /// A `ScanError` gives the row, not the line, and says `relabelled` or `undeclared`.
    #[staticmethod]
    fn build(
        py: Python<'_>,
        directed: bool,
        vertices: usize,
        edges: (Py<Codes>, Py<Codes>, Option<Py<Codes>>),
        table: Option<(Py<Codes>, Option<Py<Codes>>)>,
        graphs: Option<(usize, Py<Codes>)>,
    ) -> PyResult<(Self, usize, usize)> {
        fn codes(column: &Py<Codes>) -> &flexis::text::column::Codes {
            &column.get().0
        }
        let built = on_all_cores(py, || {
            let edges = EdgeColumns {
                sources: codes(&edges.0),
                targets: codes(&edges.1),
                labels: edges.2.as_ref().map(codes),
            };
            let table =
                table.as_ref().map(|(ids, labels)| (codes(ids), labels.as_ref().map(codes)));
            let mut built = columns::build(vertices, &edges, table, directed);
            if let (Ok((graph, _)), Some((count, of_input))) = (&mut built, &graphs) {
                columns::split(graph, *count, codes(of_input).iter().collect());
            }
            built
        })?;
        match built {
            Ok((graph, dropped)) => Ok((Self::new(graph), dropped.loops, dropped.repeats)),
            Err(Mismatch::Relabelled(row)) => Err(ScanError::new_err((row, "relabelled"))),
            Err(Mismatch::Undeclared(row)) => Err(ScanError::new_err((row, "undeclared"))),
        }
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8]) -> PyResult<Self> {
        py.detach(|| wire::unpack_graph(data)).map(Self::new).map_err(damaged)
    }

    /// Unless `with_graphs`, a collection has the bytes of its disjoint union.
    fn to_bytes(&self, py: Python<'_>, with_graphs: bool) -> PyResult<Vec<u8>> {
        let graph = &*self.0.graph;
        py.detach(|| if with_graphs { wire::pack_graph(graph) } else { wire::encode(graph) })
            .map_err(damaged)
    }

    /// In a collection, the graph of each vertex, numbered as in the input.
    fn graph_numbers(&self) -> Option<Vec<u32>> {
        self.0.graph.collection.as_ref().map(|collection| collection.of_input.clone())
    }

    #[getter]
    fn is_collection(&self) -> bool {
        self.0.graph.collection.is_some()
    }

    #[getter]
    fn directed(&self) -> bool {
        self.0.graph.directed()
    }

    #[getter]
    fn num_vertices(&self) -> usize {
        self.0.graph.num_vertices()
    }

    #[getter]
    fn num_edges(&self) -> usize {
        self.0.graph.num_edges()
    }

    #[getter]
    fn default_shuffles(&self) -> usize {
        default_shuffles(&self.0.graph)
    }

    /// How many vertices have each label, and how many edges.
    fn label_counts(&self) -> (Vec<usize>, Vec<usize>) {
        self.0.label_counts()
    }

    /// The label of each vertex, numbered as in the input.
    fn labels(&self) -> Vec<u32> {
        self.0.graph.input_labels()
    }

    /// The edges end to end, with vertices numbered as in the input.
    fn edges<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<u32>>> {
        // The numpy crate would panic at a Ctrl-C during its own import.
        py.import("numpy")?;
        Ok(self.0.graph.edges().flatten().collect::<Vec<_>>().into_pyarray(py))
    }

    /// A random graph with the same vertices.
    fn shuffled(&self, py: Python<'_>, null: &str, seed: u64) -> PyResult<Self> {
        let null = null_of(null)?;
        interruptible(py, None, None, |stop| self.0.shuffled(null, seed, stop)).map(Self::new)
    }
}
