//! The pieces that Python's level loop drives. Patterns stay here until they are asked for.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rayon::ThreadPool;

use crate::calls::{internal_error, interruptible, new_pool};
use crate::convert::{Code, damaged, measure_named, to_code};
use crate::graph::Graph;
use crate::known_packings::KnownPackings;
use crate::results::Table;
use flexis::chance::contrast;
use flexis::measures::Support;
use flexis::mining::frequent_set::FrequentSet;
use flexis::mining::job::{self, Batch, Status};
use flexis::mining::miner::{self, Progress};
use flexis::mining::options::{Deduplicate, Options, Top};
use flexis::mining::stage::Stage;
use flexis::mining::wire::{self, WithLegacies};
use flexis::pattern::Pattern;
use flexis::results::table;
use flexis::stop::Stopped;

/// Fewer patterns than this are sorted or freed sooner than the threads wake. It changes only speed.
const FEW_PATTERNS: usize = 1000;

/// The fields of `flexis._model.settings.Search`.
#[derive(FromPyObject)]
struct Search {
    metric: String,
    early_stop: bool,
    min_size: usize,
    max_size: usize,
    max_repeats: usize,
    least_support: f64,
    top: Option<usize>,
    beam: Option<usize>,
    banned_labels: HashSet<u32>,
    banned_edge_labels: HashSet<u32>,
    domain_budget: usize,
    effort: u8,
    verdicts: PyBackedBytes,
    keeps_graphs: bool,
}

/// Asks a Python function which siblings to keep. If it fails, the job stops.
fn ask_python(function: Py<PyAny>) -> Deduplicate {
    Box::new(move |patterns: &[&Pattern]| {
        let codes: Vec<Code> = patterns.iter().map(|pattern| to_code(pattern)).collect();
        Python::attach(|py| function.call1(py, (codes,))?.extract(py)).map_err(|_: PyErr| Stopped)
    })
}

/// A run of the miner.
#[pyclass(module = "flexis._core")]
pub struct Miner {
    pub(crate) miner: miner::Miner,
    pool: ThreadPool,
}

impl Miner {
    fn stage(&self) -> PyResult<&Arc<Stage>> {
        self.miner.stage().ok_or_else(|| PyValueError::new_err("no stage is open"))
    }
}

#[pymethods]
impl Miner {
    #[new]
    fn new(
        py: Python<'_>,
        graph: &Graph,
        search: Search,
        threads: Option<usize>,
        deduplicate: Option<Py<PyAny>>,
        packings: &KnownPackings,
    ) -> PyResult<Self> {
        let options = Options {
            measure: measure_named(&search.metric)?,
            least_support: search.least_support,
            top: search.top.map(|places| Top {
                places,
                min_size: search.min_size,
                beam: search.beam,
            }),
            early_stop: search.early_stop,
            max_size: search.max_size,
            max_repeats: search.max_repeats,
            banned_labels: search.banned_labels,
            banned_edge_labels: search.banned_edge_labels,
            domain_budget: search.domain_budget,
            deduplicate: deduplicate.map(ask_python),
            effort: search.effort,
            keeps_graphs: search.keeps_graphs,
            packings: Arc::clone(&packings.0),
            verdicts: match &*search.verdicts {
                [] => Default::default(),
                bytes => wire::decode(bytes).map_err(damaged)?,
            },
        };
        let (pool, graph) = (new_pool(threads)?, Arc::clone(&graph.0.graph));
        Ok(Self { miner: py.detach(|| pool.install(|| miner::Miner::new(graph, options))), pool })
    }

    fn next_stage(&self) -> Option<(usize, usize)> {
        self.miner.next_stage()
    }

    fn open(&mut self, py: Python<'_>, size: usize, edges: usize, threshold: f64) {
        let Self { miner, pool } = self;
        if miner.frequent_sets().iter().all(|set| set.records.len() < FEW_PATTERNS) {
            miner.open(size, edges, threshold);
        } else {
            py.detach(|| pool.install(|| miner.open(size, edges, threshold)));
        }
    }

    #[getter]
    fn max_size(&self) -> usize {
        self.miner.setting.options.max_size
    }

    /// The number of units in the open stage.
    #[getter]
    fn units(&self) -> usize {
        self.miner.progress.finished.len()
    }

    /// The threshold of the open stage, as it stands.
    #[getter]
    fn threshold(&self) -> f64 {
        self.miner.threshold()
    }

    /// The open stage's finished units, and the patterns found.
    #[getter]
    fn progress(&self) -> (usize, usize) {
        let Progress { found, finished, .. } = &self.miner.progress;
        let units = finished.iter().filter(|&&finished| finished).count();
        (units, found.len())
    }

    /// The open stage's candidates, those searched, and those that fell just short.
    fn counts(&self) -> (u64, u64, u64) {
        let counts = self.miner.counts();
        (counts.candidates, counts.searched, counts.near)
    }

    /// Keeps the first `most` patterns, and gives the first size that has lost any.
    fn cut(&mut self, py: Python<'_>, most: usize, min_size: usize) -> Option<usize> {
        let Self { miner, pool } = self;
        py.detach(|| pool.install(|| miner.cut(most, min_size)))
    }

    /// The frequent patterns of the finished units that no pending unit precedes.
    fn count_leading(&self) -> usize {
        self.miner.count_leading()
    }

    fn pending(&self) -> Vec<u32> {
        self.miner.pending()
    }

    /// Starts `units` of the open stage, or all that are pending.
    fn start(&self, units: Option<Vec<u32>>) -> PyResult<Job> {
        let units = units.unwrap_or_else(|| self.miner.pending());
        Ok(Job(job::Job::start(&self.pool, Arc::clone(self.stage()?), units)))
    }

    /// Waits at most `seconds`, absorbs what `job` has done, and says whether more is to come.
    ///
    /// It is one call so that no interrupt can fall between taking a batch and absorbing it.
    fn collect(&mut self, py: Python<'_>, job: &Job, seconds: f64) -> PyResult<bool> {
        py.detach(|| {
            let (batch, running) = job.take(Duration::from_secs_f64(seconds))?;
            self.miner.absorb(batch);
            Ok(running)
        })
    }

    /// Absorbs the result of a job that ran elsewhere.
    fn absorb(&mut self, py: Python<'_>, result: &[u8]) -> PyResult<()> {
        py.detach(|| Batch::unpack(result).map(|batch| self.miner.absorb(batch))).map_err(damaged)
    }

    /// The number and code of each pattern whose bounds a solver should close.
    fn unsettled(&self) -> Vec<(usize, Code)> {
        let found = &self.miner.progress.found;
        let code = |at| Some((at, to_code(&found.get_index(at)?.0.in_reading_order())));
        self.miner.unsettled().into_iter().filter_map(code).collect()
    }

    fn settle(&mut self, number: usize, least: f64, most: f64) {
        self.miner.settle(number, Support { least, most });
    }

    /// Stores the open stage, or the first `most` of its patterns.
    fn close(&mut self, py: Python<'_>, most: Option<usize>) {
        let Self { miner, pool } = self;
        if miner.progress.found.len() < FEW_PATTERNS {
            return miner.close(most);
        }
        py.detach(|| pool.install(|| miner.close(most)));
    }

    /// The size, edges and number of patterns of each finished stage.
    fn frequent_sets(&self) -> Vec<(usize, usize, usize)> {
        self.miner.frequent_sets().iter().map(|s| (s.size, s.edges, s.records.len())).collect()
    }

    fn dump_frequent_set(&self, py: Python<'_>, number: usize, domains: bool) -> PyResult<Vec<u8>> {
        let set =
            self.miner.frequent_sets().get(number).ok_or_else(|| PyIndexError::new_err(number))?;
        py.detach(|| if domains { set.pack() } else { wire::encode(&**set) }).map_err(damaged)
    }

    fn load_frequent_set(&mut self, py: Python<'_>, data: &[u8], domains: bool) -> PyResult<()> {
        let set =
            py.detach(|| if domains { FrequentSet::unpack(data) } else { wire::decode(data) });
        self.miner.store(set.map_err(damaged)?);
        Ok(())
    }

    /// What has come in for the open stage; nothing between stages.
    fn dump_progress(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        if self.miner.stage().is_none() {
            return Ok(Vec::new());
        }
        py.detach(|| wire::encode(&self.miner.progress)).map_err(damaged)
    }

    /// Restores what had come in for the stage that is now open again.
    fn load_progress(&mut self, data: &[u8]) -> PyResult<()> {
        let progress: Progress = wire::decode(data).map_err(damaged)?;
        if progress.finished.len() != self.stage()?.units() {
            return Err(PyValueError::new_err("the progress belongs to another stage"));
        }
        self.miner.progress = progress;
        Ok(())
    }

    /// Ends the run, and gives the patterns of `min_size` vertices or more.
    fn finish(&mut self, py: Python<'_>, min_size: usize) -> Report {
        let Self { miner, pool } = self;
        let places = py.detach(|| pool.install(|| miner.finish(min_size)));
        Report { frequent_sets: miner.frequent_sets().to_vec(), places }
    }
}

/// Units under way.
#[pyclass(frozen, module = "flexis._core")]
pub struct Job(job::Job);

#[pymethods]
impl Job {
    /// Waits at most `seconds`, and says whether it has ended.
    fn wait(&self, py: Python<'_>, seconds: f64) -> bool {
        py.detach(|| self.0.wait(Duration::from_secs_f64(seconds)))
    }

    /// Waits for the end, and gives all the work as bytes.
    fn result(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        py.detach(|| self.take(Duration::MAX)?.0.pack().map_err(damaged))
    }

    fn stop(&self) {
        self.0.stop();
    }
}

impl Job {
    /// The work done since the last call, and whether more is to come.
    fn take(&self, timeout: Duration) -> PyResult<(Batch, bool)> {
        match self.0.take(timeout) {
            (_, Status::Broken) => Err(internal_error()),
            (batch, status) => Ok((batch, status == Status::Running)),
        }
    }
}

type Pick = (usize, usize, f64, Vec<usize>);

/// The patterns of a finished run, in order.
#[pyclass(frozen, module = "flexis._core")]
pub struct Report {
    frequent_sets: Vec<Arc<FrequentSet>>,
    places: Vec<(u32, u32)>,
}

#[pymethods]
impl Report {
    fn __len__(&self) -> usize {
        self.places.len()
    }

    /// The code of a pattern, the bounds on its support, and its rank.
    fn row(&self, number: usize) -> PyResult<(Code, f64, f64, f64)> {
        let entry = |&(set, at): &(u32, u32)| {
            self.frequent_sets[set as usize].records.get_index(at as usize)
        };
        let found = self.places.get(number).and_then(entry);
        let (pattern, record) = found.ok_or_else(|| PyIndexError::new_err(number))?;
        Ok((
            to_code(&pattern.in_reading_order()),
            record.support.least,
            record.support.most,
            record.rank(),
        ))
    }

    /// The patterns in columns, and for each class its size, edges and the bounds on its support.
    fn table(&self, py: Python<'_>, directed: bool) -> (Table, Vec<(usize, usize, f64, f64)>) {
        let records = |set: u32| &self.frequent_sets[set as usize].records;
        let rows = self.places.iter().filter_map(|&(set, at)| records(set).get_index(at as usize));
        let rows =
            rows.map(|(p, own)| (p, [own.support.least, own.support.most].map(f64::to_bits)));
        let (table, classes) = py.detach(|| table::Table::new(directed, rows));
        let class = |(n, m, [least, most]): (_, _, [u64; 2])| {
            (n, m, f64::from_bits(least), f64::from_bits(most))
        };
        (table.into(), classes.into_iter().map(class).collect())
    }

    /// The engine's `contrast::pick`: the number, class, p and counts of each pick.
    fn contrast(
        &self,
        py: Python<'_>,
        classes: Vec<Option<usize>>,
        top: usize,
        threads: Option<usize>,
    ) -> PyResult<Vec<Pick>> {
        let graphs = |&(set, at): &(u32, u32)| {
            Some(&*self.frequent_sets[set as usize].records[at as usize].containing()?.graphs)
        };
        let sets: Vec<&[u64]> =
            self.places.iter().map(graphs).collect::<Option<_>>().ok_or_else(internal_error)?;
        let picks =
            interruptible(py, threads, None, |stop| contrast::pick(&sets, &classes, top, stop))?;
        Ok(picks.into_iter().map(|own| (own.pattern, own.class, own.p, own.counts)).collect())
    }

    /// Each size that has patterns, and how many.
    fn sizes(&self) -> Vec<(usize, usize)> {
        let size = |place: &(u32, u32)| self.frequent_sets[place.0 as usize].size;
        self.places
            .chunk_by(|a, b| size(a) == size(b))
            .map(|run| (size(&run[0]), run.len()))
            .collect()
    }

    /// The code of each undecided pattern, and the bounds on its support.
    fn undecided(&self) -> Vec<(Code, f64, f64)> {
        let all = self.frequent_sets.iter().flat_map(|set| &set.undecided);
        all.map(|(pattern, support)| {
            (to_code(&pattern.in_reading_order()), support.least, support.most)
        })
        .collect()
    }
}
