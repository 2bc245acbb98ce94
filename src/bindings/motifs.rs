//! The steps of a search for motifs. Only the shuffles can run elsewhere, so they are a step apart.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use pyo3::prelude::*;

use super::calls::interruptible;
use super::convert::{Code, from_code, to_code};
use super::graph::Graph;
use crate::chance::nomination::{Nominees, Wishes, nominate};
use crate::chance::selection::select;
use crate::chance::trial::{Counts, Trial, WHOLE, edge_types};
use crate::chance::verdict::Verdict;
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

/// The place of a pattern, its count, the mean and sd of the shuffles, p, and each shuffle's count.
type Row = (usize, u32, f64, f64, f64, Vec<u32>);
/// The fields of [`Nominees`] that say what was covered.
type Coverage = (Vec<(usize, usize)>, bool, usize, usize);

/// Patterns on trial in one graph.
#[pyclass(module = "flexis._core")]
pub struct Motifs {
    graph: Py<Graph>,
    threads: Option<usize>,
    trial: OnceLock<Trial>,
    /// Each with whether its total is taken.
    patterns: Vec<(Pattern, bool)>,
    /// Their counts in the real graph, once they are known.
    real: Vec<Counts>,
    /// Set if the patterns come from a search.
    nominees: Option<Nominees>,
    /// The counts of all patterns in each finished shuffle, by its number.
    shuffles: Vec<(usize, Vec<Counts>)>,
}

impl Motifs {
    fn trial(&self, stop: &Stop) -> Result<&Trial, Stopped> {
        let (graph, links) = (self.graph.get(), self.graph.get().links(stop)?);
        Ok(self.trial.get_or_init(|| Trial::new(Arc::clone(&graph.graph), links)))
    }
}

/// Only a search looks at the strata.
fn lowest(is_search: bool) -> usize {
    if is_search { 0 } else { WHOLE }
}

#[pymethods]
impl Motifs {
    #[new]
    fn new(graph: Py<Graph>, codes: Vec<(Code, bool)>, threads: Option<usize>) -> PyResult<Self> {
        let patterns = codes
            .iter()
            .map(|(code, total)| Ok((from_code(code, graph.get().graph.directed())?, *total)));
        let patterns = patterns.collect::<PyResult<_>>()?;
        let (trial, real, nominees, shuffles) = Default::default();
        Ok(Self { graph, threads, trial, patterns, real, nominees, shuffles })
    }

    /// Searches for candidates, and makes them the patterns. `wishes` are the fields of [`Wishes`].
    fn nominate(
        &mut self,
        py: Python<'_>,
        wishes: (usize, usize, usize, usize, u64),
        watch: Py<PyAny>,
    ) -> PyResult<(Vec<(Code, bool)>, Coverage)> {
        let (top, max_size, support, randoms, seed) = wishes;
        let found = interruptible(py, self.threads, Some(&watch), |stop| {
            let (trial, index) = rayon::join(|| self.trial(stop), || self.graph.get().index());
            nominate(trial?, index, Wishes { top, max_size, support, randoms, seed }, stop)
        })?;
        (self.patterns, self.real) = found
            .candidates
            .iter()
            .map(|c| ((c.pattern.clone(), c.total.is_some()), c.counts()))
            .unzip();
        let coverage = (found.rings.clone(), found.is_sampled, found.paths, found.too_costly);
        self.nominees = Some(found);
        Ok((
            self.patterns
                .iter()
                .map(|(p, total)| (to_code(&p.in_reading_order()), *total))
                .collect(),
            coverage,
        ))
    }

    /// Counts the patterns that were given in the real graph.
    fn count(&mut self, py: Python<'_>, watch: Py<PyAny>) -> PyResult<()> {
        self.real = interruptible(py, self.threads, Some(&watch), |stop| {
            self.trial(stop)?.counts(self.graph.get().index(), &self.patterns, WHOLE, stop)
        })?;
        Ok(())
    }

    /// Counts the patterns in the shuffles from `first` to before `end`. Those that are finished
    /// are kept, even after a stop.
    fn shuffle(
        &mut self,
        py: Python<'_>,
        seed: u64,
        numbers: (usize, usize),
        is_search: bool,
        watch: Py<PyAny>,
    ) -> PyResult<()> {
        let (next, finished) = (AtomicUsize::new(numbers.0), Mutex::new(Vec::new()));
        let outcome = interruptible(py, self.threads, Some(&watch), |stop| {
            let (trial, types) =
                (self.trial(stop)?, edge_types(self.patterns.iter().map(|p| &p.0)));
            stop.meter.expect(numbers.1 - numbers.0);
            let work = |_: rayon::BroadcastContext| {
                while let number = next.fetch_add(1, Relaxed)
                    && number < numbers.1
                {
                    let index =
                        trial.shuffle((seed, number), |kind| types.contains(&kind), stop)?;
                    let counts = trial.counts(&index, &self.patterns, lowest(is_search), stop)?;
                    finished.lock().unwrap_or_else(PoisonError::into_inner).push((number, counts));
                    stop.meter.advance(1);
                }
                Ok(())
            };
            rayon::broadcast(work).into_iter().collect()
        });
        self.absorb(finished.into_inner().unwrap_or_else(PoisonError::into_inner));
        outcome
    }

    /// Gives up the finished shuffles, for another process to absorb.
    fn take(&mut self) -> Vec<(usize, Vec<Counts>)> {
        std::mem::take(&mut self.shuffles)
    }

    /// Adds finished shuffles.
    fn absorb(&mut self, shuffles: Vec<(usize, Vec<Counts>)>) {
        self.shuffles.extend(shuffles);
        self.shuffles.sort_by_key(|shuffle| shuffle.0);
    }

    /// How many shuffles are finished.
    #[getter]
    fn randoms(&self) -> usize {
        self.shuffles.len()
    }

    /// The best `top` motifs of a search, or else all patterns, each as one of `top` that were tried.
    fn conclude(&self, py: Python<'_>, top: usize) -> PyResult<Vec<Row>> {
        let counts = |at: usize| self.shuffles.iter().map(move |shuffle| shuffle.1[at]);
        let verdict = |(at, &real): (usize, &Counts)| {
            let cost = self.nominees.as_ref().map_or((top as f64).ln(), |n| n.candidates[at].cost);
            Verdict::new(
                real,
                &counts(at).collect::<Vec<_>>(),
                lowest(self.nominees.is_some()),
                cost,
            )
        };
        interruptible(py, Some(1), None, |stop| {
            let verdicts: Vec<Verdict> = self.real.iter().enumerate().map(verdict).collect();
            let trial = self.trial(stop)?;
            let places = match &self.nominees {
                Some(found) => {
                    select((&trial.graph, &trial.links), &found.candidates, &verdicts, top, stop)?
                }
                None => (0..verdicts.len()).collect(),
            };
            let row = |at: usize| {
                let (test, counts) = (verdicts[at].tests[WHOLE], counts(at).map(|all| all[WHOLE]));
                (at, self.real[at][WHOLE], test.mean, test.sd, verdicts[at].p, counts.collect())
            };
            Ok(places.into_iter().map(row).collect())
        })
    }
}
