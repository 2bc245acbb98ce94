//! Questions to a graph about the patterns that users bring.

use std::sync::Arc;

use num_bigint::BigUint;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use rayon::prelude::*;

use super::calls::interruptible;
use super::convert::{Code, from_code, measure_named};
use super::graph::Graph;
use crate::chance::rarity::least_likely_first;
use crate::counting::total::total;
use crate::graph;
use crate::graph::links::Links;
use crate::measures::Goal;
use crate::measures::exact::{Bounds, work_at};
use crate::measures::query::Query;
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

/// A graph, and how it is asked.
#[pyclass(frozen, module = "flexis._core")]
pub struct Asker {
    graph: Py<Graph>,
    induced: bool,
    threads: Option<usize>,
    watch: Option<Py<PyAny>>,
}

impl Asker {
    fn graph(&self) -> &Graph {
        self.graph.get()
    }

    fn pattern(&self, code: &Code) -> PyResult<Pattern> {
        from_code(code, self.graph().graph.directed())
    }

    fn links(&self, stop: &Stop) -> Result<Option<Arc<Links>>, Stopped> {
        self.induced.then(|| self.graph().links(stop)).transpose()
    }

    fn query(&self, pattern: &Pattern, stop: &Stop) -> Result<Query, Stopped> {
        Query::prepare(&self.graph().graph, pattern, self.links(stop)?, stop)
    }

    /// Runs `work` once the index is built, which its threads would else each start on.
    fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Stop) -> Result<T, Stopped> + Send,
    ) -> PyResult<T> {
        interruptible(py, self.threads, self.watch.as_ref(), |stop| {
            self.graph().index();
            self.links(stop)?;
            work(stop)
        })
    }

    /// What `find` gives for each pattern and limit, with vertices numbered as in the input.
    fn search(
        &self,
        py: Python<'_>,
        wanted: &[(Code, usize)],
        find: impl Fn(&Pattern, usize, &Stop) -> Result<Vec<u32>, Stopped> + Sync,
    ) -> PyResult<Vec<Vec<u32>>> {
        let patterns = wanted.iter().map(|(code, limit)| Ok((self.pattern(code)?, *limit)));
        let (patterns, graph) = (patterns.collect::<PyResult<Vec<_>>>()?, &self.graph().graph);
        let renumbered = |found: Vec<u32>| found.into_iter().map(|v| graph.input_id(v)).collect();
        self.run(py, |stop| {
            patterns.par_iter().map(|(p, limit)| find(p, *limit, stop).map(renumbered)).collect()
        })
    }

    fn subgraphs(&self, pattern: &Pattern, limit: usize, stop: &Stop) -> Result<Vec<u32>, Stopped> {
        let (graph, mut found) = (self.graph(), Vec::new());
        Query::each_case(&graph.graph, pattern, self.links(stop)?, stop, |query| {
            let room = limit - found.len() / pattern.size();
            found.append(&mut query.subgraphs(graph.index(), room, stop)?);
            Ok(found.len() / pattern.size() < limit)
        })?;
        Ok(found)
    }
}

#[pymethods]
impl Asker {
    #[new]
    fn new(
        graph: Py<Graph>,
        induced: bool,
        threads: Option<usize>,
        watch: Option<Py<PyAny>>,
    ) -> Self {
        Self { graph, induced, threads, watch }
    }

    /// The support of a pattern, under any measure but `exact`.
    fn support(&self, py: Python<'_>, code: Code, metric: &str) -> PyResult<f64> {
        let (pattern, measure) = (self.pattern(&code)?, measure_named(metric)?);
        self.run(py, |stop| {
            self.query(&pattern, stop)?.support(self.graph().index(), measure, stop)
        })
    }

    /// The number of matching subgraphs.
    fn total(&self, py: Python<'_>, code: Code) -> PyResult<BigUint> {
        let (pattern, graph) = (self.pattern(&code)?, self.graph());
        self.run(py, |stop| {
            let mut sum = BigUint::ZERO;
            Query::each_case(&graph.graph, &pattern, self.links(stop)?, stop, |query| {
                sum += total(&query, graph.index(), stop)?.big();
                Ok(true)
            })?;
            Ok(sum)
        })
    }

    /// For each pattern, at most so many occurrences, end to end.
    fn find(
        &self,
        py: Python<'_>,
        wanted: Vec<(Code, usize)>,
        disjoint: bool,
    ) -> PyResult<Vec<Vec<u32>>> {
        self.search(py, &wanted, |pattern, limit, stop| match disjoint {
            true => self.query(pattern, stop)?.disjoint(self.graph().index(), limit, stop),
            false => self.subgraphs(pattern, limit, stop),
        })
    }

    /// For each pattern, the `limit` least likely occurrences of its greedy set, end to end.
    fn rarest(&self, py: Python<'_>, wanted: Vec<(Code, usize)>) -> PyResult<Vec<Vec<u32>>> {
        self.search(py, &wanted, |pattern, limit, stop| {
            let all =
                self.query(pattern, stop)?.disjoint(self.graph().index(), usize::MAX, stop)?;
            let mut sorted = least_likely_first(&*self.graph().links(stop)?, pattern, &all);
            sorted.truncate(limit.saturating_mul(pattern.size()));
            Ok(sorted)
        })
    }

    /// Bounds a pattern's maximum set of disjoint occurrences, until it is known to be short of
    /// `need`, or has reached `enough`, or the `effort` is spent, or only a solver can tell more.
    fn pack(
        &self,
        py: Python<'_>,
        code: Code,
        need: f64,
        enough: f64,
        effort: u8,
    ) -> PyResult<Packing> {
        let pattern = self.pattern(&code)?;
        self.run(py, |stop| {
            let query = self.query(&pattern, stop)?;
            let bounds =
                query.pack(self.graph().index(), Goal { need, enough }, work_at(effort), stop)?;
            Ok(Packing { graph: Arc::clone(&self.graph().graph), query, bounds })
        })
    }
}

/// The best disjoint occurrences so far, a bound on them, and the problem that is left.
#[pyclass(module = "flexis._core")]
pub struct Packing {
    graph: Arc<graph::Graph>,
    query: Query,
    bounds: Bounds,
}

type Array<'py, T> = Bound<'py, PyArray1<T>>;
type Program<'py> = (usize, usize, usize, Array<'py, i32>, Array<'py, i32>, Array<'py, f64>);

#[pymethods]
impl Packing {
    #[getter]
    fn least(&self) -> usize {
        self.bounds.occurrences.len()
    }

    #[getter]
    fn most(&self) -> usize {
        self.bounds.most
    }

    /// The occurrences, end to end.
    fn occurrences(&self) -> Vec<u32> {
        let aligned =
            self.bounds.occurrences.iter().flat_map(|occurrence| self.query.align(occurrence));
        aligned.map(|vertex| self.graph.input_id(vertex)).collect()
    }

    /// For each open part: the occurrences held, the fewest that are of use, and the most.
    fn parts(&self) -> Vec<(usize, usize, usize)> {
        self.bounds.open.iter().map(|part| (part.held.len(), part.lowest, part.most)).collect()
    }

    /// The fields of a part's `Program`.
    fn program<'py>(&self, py: Python<'py>, part: usize) -> Program<'py> {
        let p = self.bounds.open[part].packing.program();
        let (starts, rows) = (p.starts.into_pyarray(py), p.rows.into_pyarray(py));
        (p.bodies, p.capacities, p.height, starts, rows, p.values.into_pyarray(py))
    }

    /// Takes a solver's choice of columns for a part, if it is valid and better, and its bound.
    fn offer(&mut self, part: usize, chosen: PyReadonlyArray1<'_, bool>, most: usize) {
        self.bounds.offer(part, &chosen.as_array().to_vec());
        self.bounds.cap_part(part, most);
    }
}
