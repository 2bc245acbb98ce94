//! The flag that cuts long work short, and the meter that says how far it has come.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// The work was cut short, so it says nothing about its question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// Raised by one thread and read by those at work.
#[derive(Debug, Default)]
pub struct Stop {
    is_raised: AtomicBool,
    /// Written by those at work, for the thread that may raise the flag.
    pub meter: Meter,
}

impl Stop {
    /// Asks all work that reads this flag to end.
    pub fn raise(&self) {
        self.is_raised.store(true, Relaxed);
    }

    /// Fails once the flag is raised.
    #[inline]
    pub fn check(&self) -> Result<(), Stopped> {
        if self.is_raised.load(Relaxed) { Err(Stopped) } else { Ok(()) }
    }
}

/// Progress. It has a cache line to itself, so that writing it does not slow the flag's readers.
#[derive(Debug, Default)]
#[repr(align(128))]
pub struct Meter {
    done: AtomicUsize,
    tasks: AtomicUsize,
    patterns: AtomicUsize,
}

impl Meter {
    /// Announces more tasks.
    pub fn expect(&self, tasks: usize) {
        self.tasks.fetch_add(tasks, Relaxed);
    }

    /// Takes note of finished tasks.
    pub fn advance(&self, tasks: usize) {
        self.done.fetch_add(tasks, Relaxed);
    }

    /// Takes note of how many patterns are in memory.
    pub fn hold(&self, patterns: usize) {
        self.patterns.store(patterns, Relaxed);
    }

    /// The finished tasks, all tasks, and the patterns.
    pub fn read(&self) -> (usize, usize, usize) {
        (self.done.load(Relaxed), self.tasks.load(Relaxed), self.patterns.load(Relaxed))
    }
}
