//! A switch and a counter for each engine, for tests and benchmarks. No engine changes an answer.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use Engine::{Bitsets, Branching, Lookahead, Nogoods, Refutation, Rows};

/// A way to speed up the search. `strategy` says when each runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The bounded search on sorted rows, which learns nothing.
    Rows,
    /// The bounded search on bitsets.
    Bitsets,
    /// Fail-first refutation of a root.
    Refutation,
    /// Nogood recording.
    Nogoods,
    /// Two-hop look-ahead.
    Lookahead,
    /// Branching with propagation.
    Branching,
}

impl Engine {
    /// Every engine.
    pub const ALL: [Self; 6] = [Rows, Bitsets, Refutation, Nogoods, Lookahead, Branching];
}

/// For each engine: whether it is off, and how often it has decided a root or pruned a candidate.
#[derive(Debug)]
pub struct Engines([(AtomicBool, AtomicU64); Engine::ALL.len()]);

/// The engines of every query that is not given its own.
pub static ENGINES: Engines = Engines::all_on();

impl Engines {
    /// All on, and none counted.
    pub const fn all_on() -> Self {
        Self([const { (AtomicBool::new(false), AtomicU64::new(0)) }; Engine::ALL.len()])
    }

    /// Turns an engine on or off.
    pub fn switch(&self, engine: Engine, is_on: bool) {
        self.0[engine as usize].0.store(!is_on, Relaxed);
    }

    /// How often an engine has helped, in the matchers that have ended.
    pub fn count(&self, engine: Engine) -> u64 {
        self.0[engine as usize].1.load(Relaxed)
    }

    #[inline(always)]
    pub(super) fn is_on(&self, engine: Engine) -> bool {
        !self.0[engine as usize].0.load(Relaxed)
    }

    pub(super) fn add(&self, counts: &[u64]) {
        for ((_, total), &count) in self.0.iter().zip(counts).filter(|(_, count)| **count > 0) {
            total.fetch_add(count, Relaxed);
        }
    }
}
