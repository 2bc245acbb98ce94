//! The census: every connected pattern of one size with its count, and its counts in other graphs.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use indexmap::IndexMap;
use num_traits::ToPrimitive;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::count::Count;
use super::esu::Esu;
use super::graphlets::{self, Graphlets};
use super::non_induced;
use super::quick_patterns::{Counted, QuickPatterns};
use crate::graph::links::Links;
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

/// The most tasks that a hub is split into. It changes only speed.
const MOST_PARTS: usize = 256;
/// The links of a hub for each of its tasks. It changes only speed.
const LINKS_PER_PART: usize = 16;

type CountsByPattern = IndexMap<Pattern, Count, FxBuildHasher>;

/// A pattern's counts in the other graphs. The sums are exact, so their order does not matter.
#[derive(Clone, Debug, Default)]
struct Sums {
    counts: Count,
    squares: Count,
    /// How many were at least the real count.
    as_high: usize,
}

/// A census under way. After a stop, its counts are lower bounds.
pub struct Census {
    links: Arc<Links>,
    size: usize,
    induced: bool,
    counts: CountsByPattern,
    sums: Vec<Sums>,
    others: usize,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn add(counts: &mut CountsByPattern, drain: Counted) {
    drain.into_iter().for_each(|(pattern, count)| *counts.entry(pattern).or_default() += &count);
}

/// The induced counts, where formulas give them. Up to three vertices, enumeration is as quick.
fn by_formulas(ranked: &Links, size: usize, stop: &Stop) -> Result<Option<Counted>, Stopped> {
    let count = || Graphlets::new(ranked, size, stop)?.census(&ranked.types, stop);
    (size > 3 && graphlets::apply(ranked, size)).then(count).transpose()
}

/// Runs `work` once on each thread.
fn on_each_thread(work: impl Fn() -> Result<(), Stopped> + Sync) -> Result<(), Stopped> {
    rayon::broadcast(|_| work()).into_iter().collect()
}

impl Census {
    /// A census of the patterns of `size` vertices, with nothing counted yet.
    pub fn new(links: Arc<Links>, size: usize, induced: bool) -> Self {
        let (counts, sums) = Default::default();
        Self { links, size, induced, counts, sums, others: 0 }
    }

    /// Counts the graph's own subgraphs, on all threads.
    pub fn count(&mut self, stop: &Stop) -> Result<(), Stopped> {
        let ranked = self.links.renamed(&self.links.pairs(), &self.links.ranks(), stop)?;
        match by_formulas(&ranked, self.size, stop)? {
            Some(counts) => add(&mut self.counts, counts),
            None => self.enumerate(&ranked, stop)?,
        }
        // If this is stopped the induced counts stay, and they are lower bounds on the totals.
        if !self.induced {
            self.counts = non_induced::totals(self.counts.iter(), stop)?.into_iter().collect();
        }
        Ok(())
    }

    fn enumerate(&mut self, ranked: &Links, stop: &Stop) -> Result<(), Stopped> {
        let parts = |root: u32| match self.size {
            // A root's pairs are one pass over the graph at most.
            ..=3 => 1,
            _ => (ranked.row(root).len() / LINKS_PER_PART).clamp(1, MOST_PARTS),
        };
        let roots = (0..ranked.num_vertices() as u32).rev();
        let tasks: Vec<_> = roots.flat_map(|r| (0..parts(r)).map(move |part| (r, part))).collect();
        stop.meter.expect(tasks.len());
        let (next, counts) = (AtomicUsize::new(0), Mutex::new(&mut self.counts));
        on_each_thread(|| {
            let mut cache = QuickPatterns::new(Arc::clone(&ranked.types));
            let mut deliver = |drain| {
                let mut counts = lock(&counts);
                add(&mut counts, drain);
                stop.meter.hold(counts.len());
            };
            let mut esu = Esu::new(ranked, self.size, &mut cache, &mut deliver, stop);
            let mut own = std::iter::from_fn(|| tasks.get(next.fetch_add(1, Relaxed)));
            let outcome = own.try_for_each(|&(root, part)| {
                esu.count(root, part, parts(root)).map(|()| stop.meter.advance(1))
            });
            esu.finish();
            outcome
        })
    }

    /// Counts the patterns in `graphs` other graphs, one on each thread. `links_of` gives each
    /// by its number, with its vertices in the order of rising degree.
    pub fn compare(
        &mut self,
        graphs: usize,
        links_of: impl Fn(usize) -> Result<Links, Stopped> + Sync,
        stop: &Stop,
    ) -> Result<(), Stopped> {
        stop.meter.expect(graphs);
        stop.meter.hold(self.counts.len());
        self.sums.resize(self.counts.len(), Sums::default());
        let (next, shared) = (AtomicUsize::new(0), Mutex::new((&mut self.sums, &mut self.others)));
        on_each_thread(|| {
            let mut types = Arc::clone(&self.links.types);
            let mut cache = QuickPatterns::new(Arc::clone(&types));
            while let number = next.fetch_add(1, Relaxed)
                && number < graphs
            {
                let ranked = links_of(number)?;
                if !Arc::ptr_eq(&ranked.types, &types) {
                    types = Arc::clone(&ranked.types);
                    cache = QuickPatterns::new(Arc::clone(&types));
                }
                let mut counts = CountsByPattern::default();
                let mut deliver = |mut drain: Counted| {
                    drain.retain(|found| !self.induced || self.counts.contains_key(&found.0));
                    add(&mut counts, drain);
                };
                if let Some(counts) = by_formulas(&ranked, self.size, stop)? {
                    deliver(counts);
                } else {
                    let mut esu = Esu::new(&ranked, self.size, &mut cache, &mut deliver, stop);
                    (0..ranked.num_vertices() as u32).rev().try_for_each(|r| esu.count(r, 0, 1))?;
                    esu.finish();
                }
                if !self.induced {
                    counts = non_induced::totals(counts.iter(), stop)?.into_iter().collect();
                }
                let (sums, others) = &mut *lock(&shared);
                for (pattern, count) in &counts {
                    if let Some((at, _, real)) = self.counts.get_full(pattern) {
                        sums[at].counts += count;
                        sums[at].squares += &(count * count);
                        sums[at].as_high += usize::from(count >= real);
                    }
                }
                **others += 1;
                stop.meter.advance(1);
            }
            Ok(())
        })
    }

    /// The places of the patterns by falling count, then edges and canonical code.
    pub fn order(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.counts.len() as u32).collect();
        order.par_sort_unstable_by_key(|&at| {
            let (pattern, count) = self.get(at);
            (std::cmp::Reverse(count), pattern.edges.len(), pattern)
        });
        order
    }

    /// The pattern at a place, and its count.
    pub fn get(&self, at: u32) -> (&Pattern, &Count) {
        self.counts.get_index(at as usize).expect("a place comes from `order`")
    }

    /// The count of a pattern in canonical form.
    pub fn count_of(&self, form: &Pattern) -> Count {
        self.counts.get(form).cloned().unwrap_or_default()
    }

    /// How many other graphs have been counted.
    pub fn others(&self) -> usize {
        self.others
    }

    /// The mean and standard deviation of a pattern's count in the other graphs, and how many of
    /// them have it at least as often.
    pub fn spread(&self, at: u32) -> Option<(f64, f64, usize)> {
        let (sums, graphs) = (self.sums.get(at as usize).filter(|_| self.others > 0)?, self.others);
        let sum = sums.counts.big();
        let scatter = (sums.squares.big() * graphs - &sum * &sum).to_f64()?;
        let variance = scatter / graphs as f64 / (graphs - 1).max(1) as f64;
        Some((sum.to_f64()? / graphs as f64, variance.sqrt(), sums.as_high))
    }
}
