//! The graph, and the questions about one pattern.

use std::sync::{Arc, OnceLock};

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use rayon::prelude::*;

use super::calls::{interruptible, on_all_cores};
use super::convert::{Code, damaged, from_code, measure_named};
use super::join::{self, EdgeColumns, Mismatch};
use super::reading::{Codes, ScanError};
use crate::graph;
use crate::graph::index::Index;
use crate::measures::Goal;
use crate::measures::exact::packing;
use crate::measures::query::Query;
use crate::mining::wire;

/// A graph whose ids and labels are numbers.
#[pyclass(frozen, module = "flexis._core")]
pub struct Graph {
    pub(super) graph: Arc<graph::Graph>,
    /// All edge types, for the patterns that users bring. A run has an index of its own.
    index: OnceLock<Index>,
}

impl Graph {
    fn new(graph: graph::Graph) -> Self {
        Self { graph: Arc::new(graph), index: OnceLock::new() }
    }

    fn index(&self, py: Python<'_>) -> PyResult<&Index> {
        if let Some(index) = self.index.get() {
            return Ok(index);
        }
        let index = on_all_cores(py, || Index::new(Arc::clone(&self.graph), |_, _| true))?;
        Ok(self.index.get_or_init(|| index))
    }

    fn query(&self, code: &Code) -> PyResult<Query> {
        Ok(Query::new(&from_code(code, self.graph.directed())?))
    }
}

#[pymethods]
impl Graph {
    /// The graph, and how many loops and repeats were dropped.
    ///
    /// A `ScanError` gives the row, not the line, and says `relabelled` or `undeclared`.
    #[staticmethod]
    fn build(
        py: Python<'_>,
        directed: bool,
        vertices: usize,
        edges: (Py<Codes>, Py<Codes>, Option<Py<Codes>>),
        table: Option<(Py<Codes>, Option<Py<Codes>>)>,
    ) -> PyResult<(Self, usize, usize)> {
        fn codes(column: &Py<Codes>) -> &crate::text::column::Codes {
            &column.get().0
        }
        let built = on_all_cores(py, || {
            let edges = EdgeColumns {
                sources: codes(&edges.0),
                targets: codes(&edges.1),
                labels: edges.2.as_ref().map(codes),
            };
            let labels = match &table {
                Some((ids, labels)) => {
                    join::labels(vertices, codes(ids), labels.as_ref().map(codes), &edges)?
                }
                None => vec![0; vertices],
            };
            Ok(graph::Graph::build(&labels, &edges, directed))
        })?;
        match built {
            Ok((graph, dropped)) => Ok((Self::new(graph), dropped.loops, dropped.repeats)),
            Err(Mismatch::Relabelled(row)) => Err(ScanError::new_err((row, "relabelled"))),
            Err(Mismatch::Undeclared(row)) => Err(ScanError::new_err((row, "undeclared"))),
        }
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8]) -> PyResult<Self> {
        py.detach(|| wire::decode(data)).map(Self::new).map_err(damaged)
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        py.detach(|| wire::encode(&*self.graph)).map_err(damaged)
    }

    #[getter]
    fn directed(&self) -> bool {
        self.graph.directed()
    }

    #[getter]
    fn num_vertices(&self) -> usize {
        self.graph.num_vertices()
    }

    #[getter]
    fn num_edges(&self) -> usize {
        self.graph.num_edges()
    }

    /// How many vertices have each label, and how many edges.
    fn label_counts(&self) -> (Vec<usize>, Vec<usize>) {
        let mut edges = Vec::new();
        let rows = (0..self.graph.num_vertices() as u32).flat_map(|vertex| self.graph.row(vertex));
        for label in rows.map(|far| far.edge_label()) {
            edges.resize(edges.len().max(label as usize + 1), 0);
            edges[label as usize] += 1;
        }
        let labels = 0..self.graph.num_labels() as u32;
        (labels.map(|label| self.graph.with_label(label).len()).collect(), edges)
    }

    /// The label of each vertex, and the edges end to end, with vertices numbered as in the input.
    fn arrays<'py>(
        &self,
        py: Python<'py>,
    ) -> (Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<u32>>) {
        let mut labels = vec![0; self.graph.num_vertices()];
        for vertex in 0..labels.len() as u32 {
            labels[self.graph.input_id(vertex) as usize] = self.graph.label(vertex);
        }
        (labels.into_pyarray(py), self.graph.edges().flatten().collect::<Vec<_>>().into_pyarray(py))
    }

    /// The support of a pattern, under any metric but `exact`.
    fn support(&self, py: Python<'_>, code: Code, metric: &str) -> PyResult<f64> {
        let (index, query, measure) = (self.index(py)?, self.query(&code)?, measure_named(metric)?);
        interruptible(py, Some(1), None, |stop| query.support(index, measure, stop))
    }

    /// For each pattern, at most so many occurrences, end to end.
    fn find(
        &self,
        py: Python<'_>,
        wanted: Vec<(Code, usize)>,
        disjoint: bool,
        watch: Option<Py<PyAny>>,
    ) -> PyResult<Vec<Vec<u32>>> {
        let index = self.index(py)?;
        let queries = wanted.iter().map(|(code, limit)| Ok((self.query(code)?, *limit)));
        let queries = queries.collect::<PyResult<Vec<_>>>()?;
        let search = if disjoint { Query::disjoint } else { Query::subgraphs };
        interruptible(py, (queries.len() == 1).then_some(1), watch.as_ref(), |stop| {
            let find = |(query, limit): &(Query, usize)| {
                let found = search(query, index, *limit, stop)?;
                Ok(found.into_iter().map(|vertex| self.graph.input_id(vertex)).collect())
            };
            queries.par_iter().map(find).collect()
        })
    }

    /// Bounds a pattern's maximum set of disjoint occurrences, until it is known to be short of
    /// `need`, or has reached `enough`, or only a solver can tell more.
    fn pack(
        &self,
        py: Python<'_>,
        code: Code,
        need: f64,
        enough: f64,
        watch: Option<Py<PyAny>>,
    ) -> PyResult<Packing> {
        let (index, query) = (self.index(py)?, self.query(&code)?);
        let pack = |stop: &_| query.pack(index, Goal { need, enough }, stop);
        let bounds = interruptible(py, Some(1), watch.as_ref(), pack)?;
        let (graph, found) = (Arc::clone(&self.graph), bounds.occurrences);
        Ok(Packing { graph, query, found, most: bounds.most, open: bounds.open })
    }
}

/// The best disjoint occurrences so far, a bound on them, and the problem that is left.
#[pyclass(module = "flexis._core")]
pub struct Packing {
    graph: Arc<graph::Graph>,
    query: Query,
    found: Vec<Vec<u32>>,
    #[pyo3(get, set)]
    most: usize,
    open: Option<packing::Packing>,
}

type Array<'py, T> = Bound<'py, PyArray1<T>>;
type Program<'py> = (usize, usize, usize, Array<'py, i32>, Array<'py, i32>, Array<'py, f64>);

#[pymethods]
impl Packing {
    #[getter]
    fn least(&self) -> usize {
        self.found.len()
    }

    /// The occurrences, end to end.
    fn occurrences(&self) -> Vec<u32> {
        let aligned = self.found.iter().flat_map(|occurrence| self.query.align(occurrence));
        aligned.map(|vertex| self.graph.input_id(vertex)).collect()
    }

    /// The fields of [`packing::Program`], unless nothing is left or it was too large.
    fn program<'py>(&self, py: Python<'py>) -> Option<Program<'py>> {
        let p = self.open.as_ref()?.program();
        let (starts, rows) = (p.starts.into_pyarray(py), p.rows.into_pyarray(py));
        Some((p.bodies, p.capacities, p.height, starts, rows, p.values.into_pyarray(py)))
    }

    /// Takes a solver's choice of columns, if it is valid and better.
    fn offer(&mut self, chosen: PyReadonlyArray1<'_, bool>) -> PyResult<()> {
        let chosen = chosen.as_array().to_vec();
        let offered = self.open.as_ref().and_then(|packing| packing.occurrences(&chosen));
        if let Some(better) = offered.filter(|offered| offered.len() > self.found.len()) {
            self.found = better;
        }
        Ok(())
    }
}
