//! `flexis._core`: the one module that knows about Python.
//!
//! Long calls release the interpreter. Every pool belongs to one call or one run, because rayon's
//! global pool would hang in a forked child.

mod graph;
mod mining;
mod reading;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::canonical::Canonizer;
use crate::drawing::{self, Arrow, Point};
use crate::measure::Measure;
use crate::pattern::{MAX_SIZE, Pattern};
use crate::stop::{Stop, Stopped};

/// A pattern as Python passes it: label numbers, and `(from, to, label number)` edges.
type Code = (Vec<u32>, Vec<(usize, usize, u32)>);

fn to_code(pattern: &Pattern) -> Code {
    let edges = pattern.edges.iter().map(|edge| (edge.source(), edge.target(), edge.label()));
    (pattern.labels.to_vec(), edges.collect())
}

fn from_code((labels, edges): &Code, directed: bool) -> PyResult<Pattern> {
    let is_edge = |&(u, v, _): &(usize, usize, u32)| u != v && u.max(v) < labels.len();
    if !(2..=MAX_SIZE).contains(&labels.len()) || !edges.iter().all(is_edge) {
        return Err(PyValueError::new_err("not a pattern"));
    }
    Ok(Pattern::new(labels, edges, directed))
}

fn measure_named(metric: &str) -> PyResult<Measure> {
    match metric {
        "independent" => Ok(Measure::Independent),
        "exact" => Ok(Measure::Exact),
        "mni" => Ok(Measure::Mni),
        "fractional" => Ok(Measure::Fractional),
        _ => Err(PyValueError::new_err("not a metric")),
    }
}

/// A pool of `threads` threads, or of one for each core.
fn new_pool(threads: Option<usize>) -> PyResult<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
    pool.map_err(|error| PyOSError::new_err(format!("cannot start threads: {error}")))
}

/// Runs `work` in parallel, without the interpreter.
fn on_all_cores<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let pool = new_pool(None)?;
    Ok(py.detach(|| pool.install(work)))
}

/// Runs `work` in the background, and stops it if a signal handler or `watch` raises.
fn interruptible<T: Send>(
    py: Python<'_>,
    threads: Option<usize>,
    watch: Option<&Py<PyAny>>,
    work: impl FnOnce(&Stop) -> Result<T, Stopped> + Send,
) -> PyResult<T> {
    let (pool, stop) = (new_pool(threads)?, Stop::default());
    let poll = |py: Python<'_>| {
        py.check_signals()?;
        watch.map_or(Ok(()), |watch| watch.call0(py).map(drop))
    };
    py.detach(|| {
        let (sender, receiver) = channel();
        pool.in_place_scope(|scope| {
            scope.spawn(|_| drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&stop))))));
            loop {
                match receiver.recv_timeout(Duration::from_millis(50)) {
                    Ok(Ok(Ok(outcome))) => return Ok(outcome),
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(poll).inspect_err(|_| stop.raise())?
                    }
                    _ => return Err(internal_error()),
                }
            }
        })
    })
}

fn internal_error() -> PyErr {
    PyRuntimeError::new_err("flexis has met an internal error")
}

/// The canonical form of a pattern.
#[pyfunction]
fn canonical(code: Code, directed: bool) -> PyResult<Code> {
    Ok(to_code(Canonizer::default().canonize(&from_code(&code, directed)?)))
}

/// For each pattern, the highest support among the others that contain it; -1 if none does.
#[pyfunction]
fn best_above(py: Python<'_>, patterns: Vec<(Code, f64)>, directed: bool) -> PyResult<Vec<f64>> {
    let convert = |(code, support): &(Code, f64)| Ok((from_code(code, directed)?, *support));
    let patterns = patterns.iter().map(convert).collect::<PyResult<Vec<_>>>()?;
    let best =
        interruptible(py, Some(1), None, |stop| crate::containment::best_above(&patterns, stop))?;
    Ok(best.into_iter().map(|support| support.unwrap_or(-1.0)).collect())
}

/// For each pattern's boxes and arrows: the extent, then all points of its drawing, end to end.
#[pyfunction]
fn draw(py: Python<'_>, patterns: Vec<(Vec<Point>, Vec<Arrow>)>) -> PyResult<Vec<Vec<i32>>> {
    interruptible(py, None, None, |stop| {
        let draw = |(boxes, arrows): &(Vec<Point>, Vec<Arrow>)| {
            stop.check()?;
            let drawn = drawing::draw(boxes, arrows);
            let points =
                [drawn.extent].into_iter().chain(drawn.vertices).chain(drawn.arrows.concat());
            Ok(points.flat_map(|(x, y)| [x.round() as i32, y.round() as i32]).collect())
        };
        patterns.par_iter().map(draw).collect()
    })
}

/// The resident and the virtual memory of this process, in bytes; zeros where they are unknown.
#[pyfunction]
fn memory_in_use() -> (usize, usize) {
    memory_stats::memory_stats().map_or((0, 0), |stats| (stats.physical_mem, stats.virtual_mem))
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::graph::{Graph, Packing};
    #[pymodule_export]
    use super::mining::{Job, Miner, Report};
    #[pymodule_export]
    use super::reading::{
        Codes, Column, Lines, Names, ScanError, encode, is_plain_ascii, read_lg, read_table,
        split_rows,
    };
    #[pymodule_export]
    use super::{best_above, canonical, draw, memory_in_use};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MAX_SIZE: usize = crate::pattern::MAX_SIZE;
    #[pymodule_export]
    const MAX_VERTICES: usize = crate::graph::MAX_VERTICES;
    #[pymodule_export]
    const MAX_EDGES: usize = crate::graph::MAX_EDGES;
    #[pymodule_export]
    const MAX_LABELS: usize = crate::graph::MAX_LABELS;
    #[pymodule_export]
    const MAX_LINE: usize = crate::text::fields::MAX_LINE;
}
