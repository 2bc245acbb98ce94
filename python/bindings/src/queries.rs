//! Questions to a graph about the patterns that users bring.

use std::sync::Arc;

use flexis::counting::graphlets;
use flexis::graph;
use flexis::jobs::queries;
use flexis::jobs::{Dataset, features};
use flexis::measures::Goal;
use flexis::measures::exact::{Bounds, Effort};
use flexis::measures::query::Query;
use flexis::pattern::Pattern;
use flexis::stop::Stopped;
use num_bigint::BigUint;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::calls::interruptible;
use crate::convert::{Code, from_code, measure_named, occurrences_named, to_code};
use crate::graph::Graph;
use crate::known_packings::KnownPackings;
use crate::results::{Found, Table};

/// A graph, and how it is asked. The methods are those of the engine's `Queries`.
#[pyclass(frozen, module = "flexis._core")]
pub struct Queries {
    data: Arc<Dataset>,
    induced: bool,
    threads: Option<usize>,
    watch: Option<Py<PyAny>>,
    at: Vec<(usize, u32)>,
}

impl Queries {
    fn pattern(&self, code: &Code) -> PyResult<Pattern> {
        from_code(code, self.data.graph.directed())
    }

    fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(queries::Queries) -> Result<T, Stopped> + Send,
    ) -> PyResult<T> {
        interruptible(py, self.threads, self.watch.as_ref(), |stop| {
            work(queries::Queries::new(&self.data, self.induced, stop)?.at(&self.at))
        })
    }
}

#[pymethods]
impl Queries {
    #[new]
    #[pyo3(signature = (graph, induced, threads, watch, at = Vec::new()))]
    fn new(
        graph: &Graph,
        induced: bool,
        threads: Option<usize>,
        watch: Option<Py<PyAny>>,
        at: Vec<(usize, u32)>,
    ) -> Self {
        Self { data: Arc::clone(&graph.0), induced, threads, watch, at }
    }

    fn support(&self, py: Python<'_>, code: Code, metric: &str) -> PyResult<f64> {
        let (pattern, measure) = (self.pattern(&code)?, measure_named(metric)?);
        self.run(py, |queries| queries.support(&pattern, measure))
    }

    fn total(&self, py: Python<'_>, code: Code) -> PyResult<BigUint> {
        let pattern = self.pattern(&code)?;
        Ok(self.run(py, |queries| queries.total(&pattern))?.big())
    }

    fn total_by_census(&self, py: Python<'_>, code: Code) -> PyResult<BigUint> {
        let pattern = self.pattern(&code)?;
        Ok(self.run(py, |queries| queries.total_by_census(&pattern))?.big())
    }

    /// The code and a place of each orbit up to `size`, if the graph has graphlet degrees.
    fn graphlets(&self, py: Python<'_>, size: usize) -> PyResult<Option<Vec<(Code, usize)>>> {
        let links =
            interruptible(py, self.threads, self.watch.as_ref(), |stop| self.data.links(stop))?;
        let orbits = || graphlets::orbits(&links.types, size).map(|(own, at)| (to_code(&own), at));
        Ok(graphlets::apply(&links, size).then(|| orbits().collect()))
    }

    fn graphlet_degrees<'py>(
        &self,
        py: Python<'py>,
        size: usize,
    ) -> PyResult<Option<Array<'py, i64>>> {
        let count = |stop: &_| features::graphlet_degrees(&self.data, size, stop);
        Ok(interruptible(py, self.threads, self.watch.as_ref(), count)?
            .map(|all| all.into_pyarray(py)))
    }

    /// The engine's `of_all_patterns` if the `columns` are `whole`, and else `of_patterns`.
    fn by_vertex<'py>(
        &self,
        py: Python<'py>,
        columns: Vec<(Code, usize)>,
        whole: bool,
    ) -> PyResult<Option<Array<'py, i64>>> {
        let columns = columns.iter().map(|(code, place)| Ok((self.pattern(code)?, *place)));
        let columns = columns.collect::<PyResult<Vec<_>>>()?;
        let table = match whole && columns.iter().all(|own| own.0.size() <= features::LARGEST) {
            true => interruptible(py, self.threads, self.watch.as_ref(), |stop| {
                features::of_all_patterns(&self.data, &columns, stop)
            }),
            false => self.run(py, |queries| features::of_patterns(&queries, &columns)),
        };
        Ok(table?.map(|all| all.into_pyarray(py)))
    }

    fn find(
        &self,
        py: Python<'_>,
        wanted: Vec<(Code, usize)>,
        which: &str,
    ) -> PyResult<Vec<Vec<u32>>> {
        let wanted = wanted.iter().map(|(code, limit)| Ok((self.pattern(code)?, *limit)));
        let (wanted, which) = (wanted.collect::<PyResult<Vec<_>>>()?, occurrences_named(which)?);
        self.run(py, |queries| queries.find(&wanted, which))
    }

    /// For each pattern, the bitset of its graphs, in little-endian words.
    fn graphs(&self, py: Python<'_>, codes: Vec<Code>) -> PyResult<Vec<u8>> {
        let patterns = codes.iter().map(|code| self.pattern(code)).collect::<PyResult<Vec<_>>>()?;
        let sets = self.run(py, |queries| queries.graphs(&patterns))?;
        Ok(sets.iter().flatten().flat_map(|word| word.to_le_bytes()).collect())
    }

    /// The occurrences of some rows of `table`, up to the limit of each one's class.
    fn find_rows(
        &self,
        py: Python<'_>,
        table: &Table,
        rows: (usize, usize),
        limits: Vec<usize>,
        which: &str,
    ) -> PyResult<Found> {
        let which = occurrences_named(which)?;
        let wanted = |row| (table.0.shown(row), limits[table.0.classes[row] as usize]);
        self.run(py, |queries| {
            let wanted: Vec<_> = (rows.0..rows.1).into_par_iter().map(wanted).collect();
            queries.find(&wanted, which).map(Found)
        })
    }

    fn pack(
        &self,
        py: Python<'_>,
        code: Code,
        need: f64,
        enough: f64,
        level: u8,
        known: Option<&KnownPackings>,
    ) -> PyResult<Packing> {
        let (pattern, goal) = (self.pattern(&code)?, Goal { need, enough });
        let effort = Effort { known: known.map(|known| &*known.0), ..Effort::at(level) };
        let (query, bounds) = self.run(py, |queries| queries.pack(&pattern, goal, effort))?;
        Ok(Packing { graph: Arc::clone(&self.data.graph), query, bounds })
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
        (p.two_cores, p.capacities, p.height, starts, rows, p.values.into_pyarray(py))
    }

    /// Takes a solver's choice of columns for a part, if it is valid and better, and its bound.
    fn offer(&mut self, part: usize, chosen: PyReadonlyArray1<'_, bool>, most: usize) {
        self.bounds.offer(part, &chosen.as_array().to_vec());
        self.bounds.cap_part(part, most);
    }
}
