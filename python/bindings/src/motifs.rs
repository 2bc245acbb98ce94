//! The steps of a search for motifs.

use flexis::chance::candidates::SearchOptions;
use flexis::chance::hypothesis::Series;
use flexis::chance::strata::{Scope, WHOLE};
use flexis::chance::trial::{Probe, Statistic};
use flexis::jobs::motifs::{self, Counted, numbers_of};
use flexis::mining::wire;
use pyo3::prelude::*;

use crate::calls::{internal_error, interruptible};
use crate::convert::{Code, from_code, null_of, to_code};
use crate::graph::Graph;

/// The highest degree in a stratum, and whether it lacks meshes.
type Limits = (Option<usize>, bool);
/// The probes of a round as bytes, and the range of their shuffles.
type Round = (Vec<u8>, (usize, usize));

/// One statistic of a pattern, in the graph and in its shuffles.
#[derive(IntoPyObject)]
struct Figures {
    observed: u64,
    expected: f64,
    sd: f64,
    counts: Vec<u64>,
    stratum: Limits,
    /// For an induced total, the number of vertices that it is among.
    total_among: Option<usize>,
}

/// A pattern that has been held against the shuffles.
#[derive(IntoPyObject)]
struct Judged {
    place: usize,
    code: Code,
    support: Figures,
    evidence: Figures,
    p: f64,
}

/// The methods are those of the engine's `Motifs`.
#[pyclass(module = "flexis._core")]
pub struct Motifs {
    job: motifs::Motifs,
    directed: bool,
    threads: Option<usize>,
}

fn limits(scope: Scope) -> Limits {
    (scope.max_degree, scope.lacks_meshes)
}

impl Motifs {
    fn figures(&self, series: &Series) -> Option<Figures> {
        let (stratum, total_among) = match series.statistic {
            Statistic::Total(vertices) => (WHOLE, Some(vertices)),
            Statistic::Disjoint(at) | Statistic::Relabelled(at) => (at, None),
        };
        let (test, stratum) = (series.test()?, limits(self.job.trial.strata[stratum].scope));
        let (observed, counts) = (series.observed, series.counts.clone());
        Some(Figures {
            observed,
            expected: test.mean,
            sd: test.variance.sqrt(),
            counts,
            stratum,
            total_among,
        })
    }

    fn judged(&self, place: usize) -> Option<Judged> {
        let own = &self.job.hypotheses[place];
        Some(Judged {
            place,
            code: to_code(&own.pattern.in_reading_order()),
            support: self.figures(own.find(Statistic::Disjoint(WHOLE))?)?,
            evidence: self.figures(own.evidence()?)?,
            p: own.evidence()?.log_p().exp().clamp(f64::MIN_POSITIVE, 1.0),
        })
    }
}

#[pymethods]
impl Motifs {
    #[new]
    fn new(
        py: Python<'_>,
        graph: &Graph,
        chance: (String, u64, Option<usize>),
        threads: Option<usize>,
        watch: Py<PyAny>,
    ) -> PyResult<Self> {
        let chance = (null_of(&chance.0)?, chance.1, chance.2);
        let job = interruptible(py, threads, Some(&watch), |stop| {
            motifs::Motifs::new(&graph.0, chance, stop)
        })?;
        Ok(Self { job, directed: graph.0.graph.directed(), threads })
    }

    fn search(
        &mut self,
        py: Python<'_>,
        options: (usize, usize, usize),
        watch: Py<PyAny>,
    ) -> PyResult<Vec<Option<Limits>>> {
        let options = SearchOptions { top: options.0, max_size: options.1, support: options.2 };
        let coverage =
            interruptible(py, self.threads, Some(&watch), |stop| self.job.search(options, stop))?;
        Ok(coverage.into_iter().map(|scope| scope.map(limits)).collect())
    }

    fn give(
        &mut self,
        py: Python<'_>,
        codes: Vec<Code>,
        among: usize,
        watch: Py<PyAny>,
    ) -> PyResult<()> {
        let patterns =
            codes.iter().map(|code| from_code(code, self.directed)).collect::<PyResult<_>>()?;
        interruptible(py, self.threads, Some(&watch), |stop| self.job.give(patterns, among, stop))
    }

    fn next_round(&mut self, py: Python<'_>, watch: Py<PyAny>) -> PyResult<Option<Round>> {
        let probes =
            interruptible(py, self.threads, Some(&watch), |stop| self.job.next_round(stop))?;
        let (bytes, numbers) =
            (wire::encode(&probes).map_err(|_| internal_error())?, numbers_of(&probes));
        Ok((!probes.is_empty()).then_some((bytes, (numbers.start, numbers.end))))
    }

    fn count(
        &mut self,
        py: Python<'_>,
        probes: &[u8],
        numbers: (usize, usize),
        watch: Py<PyAny>,
    ) -> PyResult<()> {
        let probes: Vec<Probe> = wire::decode(probes).map_err(|_| internal_error())?;
        interruptible(py, self.threads, Some(&watch), |stop| {
            self.job.count(&probes, numbers.0..numbers.1, stop)
        })
    }

    /// Gives up the finished shuffles, for another process to absorb.
    fn take(&mut self) -> Vec<Counted> {
        std::mem::take(&mut self.job.finished)
    }

    /// Adds finished shuffles, and says how many the round has.
    fn absorb(&mut self, shuffles: Vec<Counted>) -> usize {
        self.job.finished.extend(shuffles);
        self.job.finished.len()
    }

    /// Each line, followed by what it explains; the number of candidates; and those too costly.
    fn conclude(&mut self, py: Python<'_>) -> PyResult<(Vec<Vec<Judged>>, usize, usize)> {
        interruptible(py, Some(1), None, |stop| {
            self.job.absorb();
            let lines = self.job.lines(stop)?.into_iter().filter_map(|line| {
                let explained = line.explains.iter().filter_map(|&at| self.judged(at));
                Some([self.judged(line.motif)?].into_iter().chain(explained).collect())
            });
            Ok((lines.collect(), self.job.tried, self.job.too_costly))
        })
    }
}
