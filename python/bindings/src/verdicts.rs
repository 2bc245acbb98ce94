//! The verdicts of an exact run, which Python's rounds fill in.

use std::cmp::Reverse;

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::calls::interruptible;
use crate::convert::{Code, damaged, to_code};
use crate::graph::Graph;
use crate::known_packings::KnownPackings;
use crate::mining::Miner;
use flexis::measures::Support;
use flexis::mining::verdicts::{self, Verdict};
use flexis::mining::wire;

/// The bounds on each candidate that took a search, and the support that it needs.
#[pyclass(module = "flexis._core")]
pub struct Verdicts {
    known: verdicts::Verdicts,
    need: f64,
}

impl Verdicts {
    /// The highest lower bounds come first, as those are the likeliest to prove frequent.
    fn list(&self, wanted: impl Fn(&Verdict) -> bool) -> Vec<(usize, Code, u8)> {
        let all = self.known.0.iter().enumerate();
        let mut some: Vec<_> = all.filter(|(_, (_, verdict))| wanted(verdict)).collect();
        some.sort_by_key(|(_, (p, verdict))| (Reverse(verdict.support.least as u64), p.size()));
        some.into_iter()
            .map(|(at, (p, verdict))| (at, to_code(&p.in_reading_order()), verdict.effort))
            .collect()
    }
}

#[pymethods]
impl Verdicts {
    #[new]
    fn new(need: f64, data: &[u8]) -> PyResult<Self> {
        let known = if data.is_empty() { Ok(Default::default()) } else { wire::decode(data) };
        Ok(Self { known: known.map_err(damaged)?, need })
    }

    fn to_bytes(&self) -> PyResult<Vec<u8>> {
        wire::encode(&self.known).map_err(damaged)
    }

    /// Adds what a pass with this `effort` has found.
    fn learn(&mut self, miner: &Miner, effort: u8) {
        miner.miner.bounds().for_each(|(p, support)| self.known.add(p, support, effort, self.need));
    }

    /// How many undecided candidates a `level` of effort would try, and the least of their sizes.
    fn due(&self, level: u8) -> (usize, usize) {
        let due = self.known.0.iter().filter(|(_, verdict)| verdict.is_due(self.need, level));
        (due.clone().count(), due.map(|(pattern, _)| pattern.size()).min().unwrap_or(0))
    }

    fn attempt(
        &mut self,
        py: Python<'_>,
        data: (Py<Graph>, Py<KnownPackings>),
        tasks: (u8, usize),
        threads: Option<usize>,
        watch: Py<PyAny>,
    ) -> PyResult<bool> {
        interruptible(py, threads, Some(&watch), |stop| {
            self.known.attempt((data.0.get().0.index(), &data.1.get().0), self.need, tasks, stop)
        })
    }

    fn prove_optima(
        &mut self,
        py: Python<'_>,
        graph: &Graph,
        level: u8,
        threads: Option<usize>,
        watch: Py<PyAny>,
    ) -> PyResult<()> {
        interruptible(py, threads, Some(&watch), |stop| {
            self.known.prove_optima(graph.0.index(), self.need, level, stop)
        })
    }

    /// The number, code and effort so far of each candidate that is undecided.
    fn undecided(&self) -> Vec<(usize, Code, u8)> {
        self.list(|verdict| verdict.is_open(self.need))
    }

    /// The same for the frequent patterns whose optimum is unproven, after less than `effort`.
    fn unproven(&self, effort: u8) -> Vec<(usize, Code, u8)> {
        self.list(|verdict| verdict.is_unproven(self.need, effort))
    }

    /// Takes further bounds on one candidate.
    fn settle(&mut self, number: usize, least: f64, most: f64, effort: u8) -> PyResult<()> {
        let settled = self.known.settle(number, Support { least, most }, effort, self.need);
        settled.ok_or_else(|| PyIndexError::new_err(number))
    }

    /// Gives `miner` the frequent and the undecided patterns, in place of its own.
    fn store(&self, miner: &mut Miner) {
        miner.miner.replace_frequent_sets(self.known.frequent_sets(self.need));
    }
}
