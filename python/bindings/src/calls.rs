//! Long calls: they release the interpreter, and answer signals.
//!
//! Every pool belongs to one call or one run, because rayon's global pool would hang in a forked
//! child.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use flexis::matching::engines::{ENGINES, Engine};
use flexis::stop::{Stop, Stopped};

/// The time between two looks at signals and limits.
const TICK: Duration = Duration::from_millis(50);

/// A pool of `threads` threads, or of one for each core.
pub fn new_pool(threads: Option<usize>) -> PyResult<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
    pool.map_err(|error| PyOSError::new_err(format!("cannot start threads: {error}")))
}

/// How many threads a call has unless it is told.
#[pyfunction]
pub fn default_threads() -> PyResult<usize> {
    Ok(new_pool(None)?.current_num_threads())
}

/// Runs `work` in parallel, without the interpreter.
pub fn on_all_cores<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let pool = new_pool(None)?;
    Ok(py.detach(|| pool.install(work)))
}

/// Runs `work` in the background, and stops it if a signal handler or `watch` raises. That is
/// called every tick, with the reading of the meter.
pub fn interruptible<T: Send>(
    py: Python<'_>,
    threads: Option<usize>,
    watch: Option<&Py<PyAny>>,
    work: impl FnOnce(&Stop) -> Result<T, Stopped> + Send,
) -> PyResult<T> {
    let (pool, stop) = (new_pool(threads)?, Stop::default());
    let poll = |py: Python<'_>| {
        py.check_signals()?;
        watch.map_or(Ok(()), |watch| watch.call1(py, stop.meter.read()).map(drop))
    };
    py.detach(|| {
        let (sender, receiver) = channel();
        pool.in_place_scope(|scope| {
            scope.spawn(|_| drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&stop))))));
            loop {
                match receiver.recv_timeout(TICK) {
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

pub fn internal_error() -> PyErr {
    PyRuntimeError::new_err("flexis has met an internal error")
}

/// The resident and the virtual memory of this process, in bytes; zeros where they are unknown.
#[pyfunction]
pub fn memory_in_use() -> (usize, usize) {
    memory_stats::memory_stats().map_or((0, 0), |stats| (stats.physical_mem, stats.virtual_mem))
}

/// For tests and benchmarks: turns the matcher's engines `off` and all others on, in this process,
/// and says how often each has helped so far.
#[pyfunction]
pub fn engines(off: Vec<String>) -> BTreeMap<String, u64> {
    let switch = |engine| {
        let name = format!("{engine:?}").to_lowercase();
        ENGINES.switch(engine, !off.contains(&name));
        (name, ENGINES.count(engine))
    };
    Engine::ALL.map(switch).into()
}
