//! Runs units of a stage in the background, so that the caller is free to watch the clock.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rayon::ThreadPool;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::frequent_set::Record;
use super::stage::{CandidateCounts, Stage};
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

/// Work done on a stage. A pattern may be here before its unit is.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Batch {
    /// The patterns that are frequent, or may be.
    pub found: Vec<(Pattern, Record)>,
    /// The units that were finished.
    pub units: Vec<u32>,
    /// What those units took.
    pub counts: CandidateCounts,
    /// [`CandidateCounts::near`], which does not travel with it.
    pub near: u64,
}

/// Where a job stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    /// Threads are at work.
    #[default]
    Running,
    /// Every unit is finished.
    Finished,
    /// The job was stopped first.
    Stopped,
    /// A thread panicked.
    Broken,
}

#[derive(Default)]
struct Shared {
    stop: Stop,
    output: Mutex<(Batch, Status)>,
    ended: Condvar,
}

impl Shared {
    fn output(&self) -> MutexGuard<'_, (Batch, Status)> {
        self.output.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Each thread takes the next unit in turn, so that units finish roughly in order.
    fn work(&self, stage: &Stage, units: &[u32]) -> Result<(), Stopped> {
        stage.prepare(&self.stop)?;
        let next = AtomicUsize::new(0);
        let keep = |pattern, record| self.output().0.found.push((pattern, record));
        (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).try_for_each(|_| {
            while let Some(&unit) = units.get(next.fetch_add(1, Relaxed)) {
                self.stop.check()?;
                let counts =
                    stage.run(unit, &self.stop, &keep).inspect_err(|_| self.stop.raise())?;
                let batch = &mut self.output().0;
                batch.units.push(unit);
                batch.counts = batch.counts + counts;
                batch.near += counts.near;
            }
            Ok(())
        })
    }
}

/// Units of a stage, under way. Dropping it stops them.
pub struct Job(Arc<Shared>);

impl Job {
    /// Starts `units` of `stage` on `pool`.
    pub fn start(pool: &ThreadPool, stage: Arc<Stage>, units: Vec<u32>) -> Self {
        let job = Self(Arc::default());
        let shared = Arc::clone(&job.0);
        pool.spawn(move || {
            let status = match catch_unwind(AssertUnwindSafe(|| shared.work(&stage, &units))) {
                Ok(Ok(())) => Status::Finished,
                Ok(Err(Stopped)) => Status::Stopped,
                Err(_) => Status::Broken,
            };
            drop(stage);
            shared.output().1 = status;
            shared.ended.notify_all();
        });
        job
    }

    /// Waits at most `timeout` for the end, and says whether it has come.
    pub fn wait(&self, timeout: Duration) -> bool {
        let running = |output: &mut (Batch, Status)| output.1 == Status::Running;
        let waited = self.0.ended.wait_timeout_while(self.0.output(), timeout, running);
        waited.unwrap_or_else(PoisonError::into_inner).0.1 != Status::Running
    }

    /// Waits likewise, and takes the work done since the last call.
    pub fn take(&self, timeout: Duration) -> (Batch, Status) {
        self.wait(timeout);
        let mut output = self.0.output();
        (std::mem::take(&mut output.0), output.1)
    }

    /// Asks the threads to stop, which they do within moments.
    pub fn stop(&self) {
        self.0.stop.raise();
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.stop();
    }
}
