//! The census.

use num_bigint::BigUint;
use pyo3::prelude::*;

use crate::calls::{interruptible, new_pool};
use crate::convert::null_of;
use crate::graph::Graph;
use crate::results::Table;
use flexis::counting::{Count, census};
use flexis::jobs::census::judge;
use flexis::results::table;

/// The mean and standard deviation in the shuffles, and how many have the pattern as often.
type Spread = (f64, f64, usize);
/// The size, edges, total and spread of the patterns of a class.
type Class = (usize, usize, BigUint, Option<Spread>);

/// A census. It keeps what it has counted when a step is stopped.
#[pyclass(module = "flexis._core")]
pub struct Census {
    graph: Py<Graph>,
    threads: Option<usize>,
    census: Option<census::Census>,
}

#[pymethods]
impl Census {
    #[new]
    fn new(graph: Py<Graph>, threads: Option<usize>) -> Self {
        Self { graph, threads, census: None }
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

    /// The first `most` patterns in columns, the figures of each class, and how many there were.
    fn finish(&self, py: Python<'_>, most: usize) -> PyResult<(Table, Vec<Class>, usize)> {
        let Some(census) = &self.census else {
            return Ok((table::Table::default().into(), Vec::new(), 0));
        };
        let (pool, directed) = (new_pool(self.threads)?, self.graph.get().0.graph.directed());
        let order = py.detach(|| pool.install(|| census.order()));
        // A pattern that has been judged is a class of its own.
        let row =
            |&at: &u32| (census.get(at).0, (census.get(at).1, (census.others() > 0).then_some(at)));
        let (table, classes) =
            py.detach(|| table::Table::new(directed, order.iter().take(most).map(row)));
        let class = |(size, edges, (count, at)): table::Class<(&Count, Option<u32>)>| {
            (size, edges, count.big(), at.and_then(|at| census.spread(at)))
        };
        Ok((table.into(), classes.into_iter().map(class).collect(), order.len()))
    }

    /// How many shuffles have been counted.
    #[getter]
    fn randoms(&self) -> usize {
        self.census.as_ref().map_or(0, census::Census::others)
    }
}
