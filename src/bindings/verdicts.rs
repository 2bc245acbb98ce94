//! The verdicts of an exact run, which Python's rounds fill in.

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use super::convert::{Code, damaged, to_code};
use super::mining::Miner;
use crate::measures::Support;
use crate::mining::verdicts::{self, Verdict};
use crate::mining::wire;

/// The bounds on each candidate that took a search, and the support that it needs.
#[pyclass(module = "flexis._core")]
pub struct Verdicts {
    known: verdicts::Verdicts,
    need: f64,
}

impl Verdicts {
    fn list(&self, wanted: impl Fn(&Verdict) -> bool) -> Vec<(usize, Code, u8)> {
        let some = self.known.0.iter().enumerate().filter(|(_, (_, verdict))| wanted(verdict));
        some.map(|(at, (p, verdict))| (at, to_code(&p.in_reading_order()), verdict.effort))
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

    /// Adds what a pass with so much `effort` has found.
    fn learn(&mut self, miner: &Miner, effort: u8) {
        miner.miner.bounds().for_each(|(p, support)| self.known.add(p, support, effort, self.need));
    }

    /// The number, code and effort so far of each candidate that is undecided.
    fn undecided(&self) -> Vec<(usize, Code, u8)> {
        self.list(|verdict| verdict.is_open(self.need))
    }

    /// The same for the frequent patterns whose optimum is unproven, after less than `effort`.
    fn unproven(&self, effort: u8) -> Vec<(usize, Code, u8)> {
        self.list(|v| {
            self.need <= v.support.least && v.support.least < v.support.most && v.effort < effort
        })
    }

    /// Takes further bounds on one candidate.
    fn settle(&mut self, number: usize, least: f64, most: f64, effort: u8) -> PyResult<()> {
        let known =
            self.known.0.get_index_mut(number).ok_or_else(|| PyIndexError::new_err(number))?.1;
        // A frequent pattern's upper bound must not depend on the rounds that it went through.
        let most = if known.is_open(self.need) && least >= self.need {
            f64::INFINITY
        } else {
            most.min(known.support.most)
        };
        *known =
            Verdict { support: Support { least: least.max(known.support.least), most }, effort };
        Ok(())
    }

    /// Gives `miner` the frequent and the undecided patterns, in place of its own.
    fn shelve(&self, miner: &mut Miner) {
        miner.miner.restock(self.known.shelves(self.need));
    }
}
