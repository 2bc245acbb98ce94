//! The flag that cuts long work short.

use std::sync::atomic::{AtomicBool, Ordering};

/// The work was cut short, so it says nothing about its question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// Raised by one thread and read by those at work.
#[derive(Debug, Default)]
pub struct Stop(AtomicBool);

impl Stop {
    /// Asks all work that reads this flag to end.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Fails once the flag is raised.
    #[inline]
    pub fn check(&self) -> Result<(), Stopped> {
        if self.0.load(Ordering::Relaxed) { Err(Stopped) } else { Ok(()) }
    }
}
