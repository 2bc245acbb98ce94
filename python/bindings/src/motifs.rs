//! The steps of a search for motifs.

use std::sync::Arc;

use flexis::chance::candidates::SearchOptions;
use flexis::chance::trial::Counts;
use flexis::jobs::motifs::{self, Judged};
use pyo3::prelude::*;

use crate::calls::interruptible;
use crate::convert::{Code, from_code, to_code};
use crate::graph::Graph;

/// The place of a pattern, its count, the mean and sd of the shuffles, p, and each shuffle's count.
type Row = (usize, u32, f64, f64, f64, Vec<u32>);
/// The fields of the engine's `Generated` that say what was covered.
type Coverage = (Vec<(usize, usize)>, bool, usize, usize);

/// The methods are those of the engine's `Motifs`.
#[pyclass(module = "flexis._core")]
pub struct Motifs {
    job: motifs::Motifs,
    threads: Option<usize>,
}

#[pymethods]
impl Motifs {
    #[new]
    fn new(graph: &Graph, codes: Vec<(Code, bool)>, threads: Option<usize>) -> PyResult<Self> {
        let directed = graph.0.graph.directed();
        let patterns = codes.iter().map(|(code, total)| Ok((from_code(code, directed)?, *total)));
        let job = motifs::Motifs::new(Arc::clone(&graph.0), patterns.collect::<PyResult<_>>()?);
        Ok(Self { job, threads })
    }

    fn generate(
        &mut self,
        py: Python<'_>,
        options: (usize, usize, usize, usize, u64),
        watch: Py<PyAny>,
    ) -> PyResult<(Vec<(Code, bool)>, Coverage)> {
        let (top, max_size, support, randoms, seed) = options;
        let coverage = interruptible(py, self.threads, Some(&watch), |stop| {
            let found =
                self.job.generate(SearchOptions { top, max_size, support, randoms, seed }, stop)?;
            Ok((found.cycles.clone(), found.is_sampled, found.paths, found.too_costly))
        })?;
        let codes =
            self.job.patterns.iter().map(|(p, total)| (to_code(&p.in_reading_order()), *total));
        Ok((codes.collect(), coverage))
    }

    fn count(&mut self, py: Python<'_>, watch: Py<PyAny>) -> PyResult<()> {
        interruptible(py, self.threads, Some(&watch), |stop| self.job.count(stop))
    }

    fn shuffle(
        &mut self,
        py: Python<'_>,
        seed: u64,
        numbers: (usize, usize),
        is_search: bool,
        watch: Py<PyAny>,
    ) -> PyResult<()> {
        interruptible(py, self.threads, Some(&watch), |stop| {
            self.job.shuffle(seed, numbers.0..numbers.1, is_search, stop)
        })
    }

    /// Gives up the finished shuffles, for another process to absorb.
    fn take(&mut self) -> Vec<(usize, Vec<Counts>)> {
        std::mem::take(&mut self.job.shuffles)
    }

    fn absorb(&mut self, shuffles: Vec<(usize, Vec<Counts>)>) {
        self.job.absorb(shuffles);
    }

    /// How many shuffles are finished.
    #[getter]
    fn randoms(&self) -> usize {
        self.job.shuffles.len()
    }

    fn conclude(&self, py: Python<'_>, top: usize) -> PyResult<Vec<Row>> {
        let judged = interruptible(py, Some(1), None, |stop| self.job.conclude(top, stop))?;
        let row = |Judged { place, test, p, counts }| {
            (place, test.count as u32, test.mean, test.sd, p, counts)
        };
        Ok(judged.into_iter().map(row).collect())
    }
}
