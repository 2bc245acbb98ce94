//! The census.

use num_bigint::BigUint;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::calls::{interruptible, new_pool};
use crate::convert::{Code, null_of, to_code};
use crate::graph::Graph;
use flexis::counting::census;
use flexis::jobs::census::judge;

/// The mean and standard deviation in the shuffles, and how many have the pattern as often.
type Spread = (f64, f64, usize);

/// A census. It keeps what it has counted when a step is stopped.
#[pyclass(module = "flexis._core")]
pub struct Census {
    graph: Py<Graph>,
    threads: Option<usize>,
    census: Option<census::Census>,
    order: Vec<u32>,
}

#[pymethods]
impl Census {
    #[new]
    fn new(graph: Py<Graph>, threads: Option<usize>) -> Self {
        Self { graph, threads, census: None, order: Vec::new() }
    }

    fn count(
        &mut self,
        py: Python<'_>,
        size: usize,
        induced: bool,
        watch: Py<PyAny>,
    ) -> PyResult<()> {
        interruptible(py, self.threads, Some(&watch), |stop| {
            let links = self.graph.get().0.links(stop)?;
            self.census.insert(census::Census::new(links, size, induced)).count(stop)
        })
    }

    /// Counts the same patterns in `randoms` shuffles.
    fn judge(
        &mut self,
        py: Python<'_>,
        randoms: usize,
        chance: (String, u64),
        watch: Py<PyAny>,
    ) -> PyResult<()> {
        let chance = (null_of(&chance.0)?, chance.1);
        interruptible(py, self.threads, Some(&watch), |stop| {
            let Some(census) = &mut self.census else { return Ok(()) };
            judge(census, &self.graph.get().0, randoms, chance, stop)
        })
    }

    /// Sorts the patterns, keeps the first `most`, and says how many there were.
    fn finish(&mut self, py: Python<'_>, most: usize) -> PyResult<usize> {
        let (pool, census) = (new_pool(self.threads)?, self.census.as_ref());
        self.order = py.detach(|| pool.install(|| census.map(|c| c.order()).unwrap_or_default()));
        let all = self.order.len();
        self.order.truncate(most);
        Ok(all)
    }

    /// How many shuffles have been counted.
    #[getter]
    fn randoms(&self) -> usize {
        self.census.as_ref().map_or(0, census::Census::others)
    }

    fn __len__(&self) -> usize {
        self.order.len()
    }

    fn row(&self, number: usize) -> PyResult<(Code, BigUint, Option<Spread>)> {
        let found = self.census.as_ref().zip(self.order.get(number));
        let (census, &at) = found.ok_or_else(|| PyIndexError::new_err(number))?;
        let (pattern, count) = census.get(at);
        Ok((to_code(&pattern.in_reading_order()), count.big(), census.spread(at)))
    }
}
