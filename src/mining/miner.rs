//! The state of a run: the frequent sets that are finished, and the stage that is open.
//!
//! The caller drives it: open a stage, absorb batches until no unit is pending, close the stage.
//! Stages go by size and then by number of edges, so every part of a candidate is decided before
//! it.

use std::cmp::{Ordering, Reverse};
use std::sync::Arc;
use std::time::Duration;

use rayon::ThreadPool;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::frequent_set::{FrequentSet, Legacy, Parents, Places, Record, Records};
use super::job::{Batch, Job, Status};
use super::options::Options;
use super::stage::{CandidateCounts, Origin, Setting, Stage, Threshold};
use crate::graph::Graph;
use crate::graph::index::Index;
use crate::measures::shares::Shares;
use crate::measures::{Measure, Support};
use crate::pattern::Pattern;

/// What has come in for the open stage.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Progress {
    /// The patterns that are frequent, or may be.
    pub found: Records,
    /// Whether each unit is finished.
    pub finished: Vec<bool>,
    /// What the finished units took.
    pub counts: CandidateCounts,
}

/// A run.
pub struct Miner {
    /// What its stages share.
    pub setting: Arc<Setting>,
    frequent_sets: Vec<Arc<FrequentSet>>,
    /// The memory that the legacies of each take.
    legacy_bytes: Vec<usize>,
    parents: Arc<Parents>,
    stage: Option<Arc<Stage>>,
    /// Under the exact measure, the candidates that a search has shown to fall short.
    rejected: Vec<(Pattern, Support)>,
    /// What has come in for the open stage.
    pub progress: Progress,
}

impl Miner {
    /// A run on `graph`, with no stage done.
    pub fn new(graph: Arc<Graph>, options: Options) -> Self {
        let keep = |kind, edges| options.admits(kind, edges, graph.directed());
        let index = Index::new(Arc::clone(&graph), keep);
        Self {
            setting: Arc::new(Setting { index, shares: Shares::new(graph), options }),
            frequent_sets: Vec::new(),
            legacy_bytes: Vec::new(),
            parents: Arc::default(),
            stage: None,
            rejected: Vec::new(),
            progress: Progress::default(),
        }
    }

    /// Mines all stages at the least support. A caller with limits, checkpoints or a cluster runs
    /// this loop itself.
    pub fn run(&mut self, pool: &ThreadPool) -> Status {
        while let Some((size, edges)) = self.next_stage() {
            let stage = pool.install(|| self.open(size, edges, self.setting.options.least_support));
            let (batch, status) = Job::start(pool, stage, self.pending()).take(Duration::MAX);
            self.absorb(batch);
            if status != Status::Finished {
                return status;
            }
            pool.install(|| self.close(None));
        }
        Status::Finished
    }

    /// The size and edges of the stage after the finished ones, if it can have candidates.
    ///
    /// Trees come first in a size. A pattern with more edges has a part with one edge fewer, so a
    /// size ends at its first empty stage, and the run ends at a size without trees.
    pub fn next_stage(&self) -> Option<(usize, usize)> {
        let Some(last) = self.frequent_sets.last() else { return Some((2, 1)) };
        if !last.records.is_empty() {
            return Some((last.size, last.edges + 1));
        }
        let may_grow = last.size <= last.edges && last.size < self.setting.options.max_size;
        may_grow.then_some((last.size + 1, last.size))
    }

    /// The finished stages, in order.
    pub fn frequent_sets(&self) -> &[Arc<FrequentSet>] {
        &self.frequent_sets
    }

    /// The open stage.
    pub fn stage(&self) -> Option<&Arc<Stage>> {
        self.stage.as_ref()
    }

    /// Takes over a stage that was finished elsewhere, or earlier.
    pub fn store(&mut self, set: FrequentSet) {
        self.stage = None;
        self.legacy_bytes.truncate(self.frequent_sets.len());
        self.legacy_bytes.push(set.legacy_bytes());
        self.frequent_sets.push(Arc::new(set));
    }

    /// Opens the stage of patterns with `size` vertices and `edges` edges.
    pub fn open(&mut self, size: usize, edges: usize, least: f64) -> Arc<Stage> {
        self.stage = None;
        let source = self.source(size, edges);
        self.forget_legacies(size - 1);
        let held: usize = self.legacy_bytes.iter().sum();
        let stage = Stage {
            setting: Arc::clone(&self.setting),
            size,
            edges,
            source,
            thinner: self.frequent_set(size, edges - 1),
            threshold: self.first_threshold(size, least),
            domain_budget: (self.setting.options.domain_budget as isize - held as isize).into(),
        };
        self.progress = Progress { finished: vec![false; stage.units()], ..Progress::default() };
        Arc::clone(self.stage.insert(Arc::new(stage)))
    }

    /// Frees them on the threads of the pool, if the caller is in one.
    fn forget_legacies(&mut self, below_size: usize) {
        let keeps_graphs = self.setting.options.keeps_graphs;
        let forget = |record: &mut Record| match record.legacy.as_deref_mut() {
            Some(Legacy { places: Places::Graphs(own), cores }) if keeps_graphs => {
                (own.witnesses, *cores) = Default::default();
            }
            _ => record.legacy = None,
        };
        for (set, bytes) in self.frequent_sets.iter_mut().zip(&mut self.legacy_bytes) {
            if let Some(set) = Arc::get_mut(set).filter(|set| set.size < below_size && *bytes > 0) {
                match rayon::current_thread_index() {
                    Some(_) => set.records.par_values_mut().with_min_len(256).for_each(forget),
                    None => set.records.values_mut().for_each(forget),
                }
                *bytes = set.legacy_bytes();
            }
        }
    }

    fn frequent_set(&self, size: usize, edges: usize) -> Option<Arc<FrequentSet>> {
        self.frequent_sets.iter().find(|set| (set.size, set.edges) == (size, edges)).cloned()
    }

    fn source(&mut self, size: usize, edges: usize) -> Origin {
        if size > 2 {
            if self.parents.size() != Some(size - 1) {
                let frequent_sets = self.frequent_sets.iter().filter(|set| set.size == size - 1);
                self.parents = Arc::new(Parents::new(frequent_sets.cloned().collect()));
            }
            Origin::Merging(Arc::clone(&self.parents))
        } else if edges > 1 {
            let mut singles: Vec<_> =
                self.frequent_set(2, 1).unwrap_or_default().records.keys().cloned().collect();
            singles.sort_unstable();
            Origin::Links(singles)
        } else {
            let mut types: Vec<_> = self.setting.index.types().collect();
            types.sort_by_key(|&(_, edges)| Reverse(edges));
            Origin::EdgeTypes(types)
        }
    }

    fn places(&self, size: usize) -> Option<usize> {
        self.setting
            .options
            .top
            .and_then(|top| if size < top.min_size { top.beam } else { Some(top.places) })
    }

    fn first_threshold(&self, size: usize, least: f64) -> Threshold {
        let Some(top) = self.setting.options.top else { return Threshold::new(least, None) };
        let placed = self.frequent_sets.iter().filter(|set| set.size >= top.min_size);
        let mut ranks: Vec<f64> =
            placed.flat_map(|s| s.records.values().map(Record::rank)).collect();
        ranks.sort_by(|a, b| b.total_cmp(a));
        ranks.truncate(top.places);
        // A later stage loses every tie, so it must beat the last place.
        let to_beat = ranks.get(top.places - 1).map_or(0.0, |last| last.next_up());
        let threshold = Threshold::new(least.max(to_beat), self.places(size));
        ranks.into_iter().for_each(|rank| threshold.enter(rank));
        threshold
    }

    /// The units of the open stage that are not finished.
    pub fn pending(&self) -> Vec<u32> {
        (0..)
            .zip(&self.progress.finished)
            .filter(|(_, done)| !**done)
            .map(|(unit, _)| unit)
            .collect()
    }

    /// Adds work done on the open stage. A pattern that comes twice is kept once.
    pub fn absorb(&mut self, batch: Batch) {
        let progress = &mut self.progress;
        progress.found.extend(batch.found);
        batch.units.iter().for_each(|&unit| progress.finished[unit as usize] = true);
        progress.counts = progress.counts + CandidateCounts { near: batch.near, ..batch.counts };
    }

    /// What the open stage has taken, with the patterns that came in before their units were done.
    pub fn counts(&self) -> CandidateCounts {
        let Progress { found, finished, counts } = &self.progress;
        let early =
            found.values().filter(|r| finished.get(r.unit as usize) == Some(&false)).count() as u64;
        *counts + CandidateCounts { candidates: early, searched: early, near: 0 }
    }

    /// The bounds on each candidate that this run has kept.
    pub fn bounds(&self) -> impl Iterator<Item = (&Pattern, Support)> {
        let records =
            self.frequent_sets.iter().flat_map(|set| &set.records).chain(&self.progress.found);
        let others = self.frequent_sets.iter().flat_map(|set| &set.undecided).chain(&self.rejected);
        records
            .map(|(pattern, record)| (pattern, record.support))
            .chain(others.map(|(p, s)| (p, *s)))
    }

    /// Takes these frequent sets in place of all that it has.
    pub fn replace_frequent_sets(&mut self, frequent_sets: Vec<FrequentSet>) {
        (self.stage, self.progress) = (None, Progress::default());
        self.frequent_sets.clear();
        frequent_sets.into_iter().for_each(|set| self.store(set));
    }

    /// Keeps `most` patterns of `min_size` or more, as a run that stopped there would have. It
    /// gives the first size that has lost any.
    pub fn cut(&mut self, mut most: usize, min_size: usize) -> Option<usize> {
        let overflows = |set: &Arc<FrequentSet>| match most.checked_sub(set.records.len()) {
            _ if set.size < min_size => false,
            Some(left) => {
                most = left;
                false
            }
            None => true,
        };
        let at = self.frequent_sets.iter().position(overflows)?;
        let FrequentSet { size, edges, records, undecided } = &*self.frequent_sets[at];
        let mut kept = FrequentSet {
            size: *size,
            edges: *edges,
            records: records.clone(),
            undecided: undecided.clone(),
        };
        keep_earliest(&mut kept.records, most);
        self.frequent_sets.truncate(at);
        self.store(kept);
        Some(self.frequent_sets[at].size)
    }

    /// The threshold of the open stage, as it stands.
    pub fn threshold(&self) -> f64 {
        self.stage.as_ref().map_or(f64::INFINITY, |stage| stage.threshold.value())
    }

    /// The places in [`Progress::found`] of the patterns whose bounds a solver should close.
    pub fn unsettled(&self) -> Vec<usize> {
        if self.setting.options.measure != Measure::Exact {
            return Vec::new();
        }
        let need = self.threshold();
        let enough = if self.setting.options.early_stop { need } else { f64::INFINITY };
        let is_open = |Support { least, most }| most >= need && least < most.min(enough);
        let records = self.progress.found.values().enumerate();
        records.filter(|(_, record)| is_open(record.support)).map(|(at, _)| at).collect()
    }

    /// Narrows the bounds of the pattern at place `at` in [`Progress::found`].
    pub fn settle(&mut self, at: usize, bounds: Support) {
        if let Some((_, Record { support, .. })) = self.progress.found.get_index_mut(at) {
            *support = support.narrowed(bounds);
        }
    }

    /// How many frequent patterns come from the finished units that no pending one precedes.
    /// Which patterns those are does not depend on how the threads fared.
    pub fn count_leading(&self) -> usize {
        let leading =
            self.progress.finished.iter().take_while(|&&finished| finished).count() as u32;
        let (need, found) = (self.threshold(), self.progress.found.values());
        found.filter(|record| record.unit < leading && record.support.least >= need).count()
    }

    /// Stores what the open stage has found, finished or not.
    ///
    /// With `most`, it keeps only that many patterns, from the earliest units.
    pub fn close(&mut self, most: Option<usize>) {
        let Some(stage) = self.stage.take() else { return };
        let need = stage.threshold.value();
        let mut records = std::mem::take(&mut self.progress).found;
        let mut undecided = Vec::new();
        records.retain(|pattern, record| {
            if record.support.least < need {
                let list =
                    if record.support.most >= need { &mut undecided } else { &mut self.rejected };
                list.push((pattern.clone(), record.support));
            }
            record.support.least >= need
        });
        undecided.sort_by(|a, b| a.0.cmp(&b.0));
        if let Some(most) = most {
            keep_earliest(&mut records, most);
        }
        sort(&mut records, |p, a, q, b| b.rank().total_cmp(&a.rank()).then_with(|| p.cmp(q)));
        records.truncate(self.places(stage.size).unwrap_or(usize::MAX));
        self.store(FrequentSet { size: stage.size, edges: stage.edges, records, undecided });
    }

    /// Frees all but the patterns, and gives the frequent set and place of each one to report: by
    /// size, falling support, edges and code.
    pub fn finish(&mut self, min_size: usize) -> Vec<(u32, u32)> {
        (self.stage, self.parents) = (None, Arc::default());
        self.forget_legacies(usize::MAX);
        let wanted = self.frequent_sets.iter().zip(0..).filter(|(set, _)| set.size >= min_size);
        let places = |(set, s): (&Arc<FrequentSet>, u32)| {
            (0..set.records.len() as u32).map(move |at| (s, at))
        };
        let mut all: Vec<(u32, u32)> = wanted.flat_map(places).collect();
        let get = |&(set, at): &(u32, u32)| {
            self.frequent_sets[set as usize].records.get_index(at as usize)
        };
        if let Some(top) = self.setting.options.top {
            all.sort_by_key(|place| get(place).map(|(_, record)| Reverse(record.rank().to_bits())));
            all.truncate(top.places);
        }
        // Supports are not negative, so their bits sort as they do. A merge sort profits from each
        // set being nearly in order.
        all.par_sort_by_key(|place| {
            get(place).map(|(p, own)| (p.size(), Reverse(own.support.least.to_bits()), place.0, p))
        });
        all
    }
}

fn keep_earliest(records: &mut Records, most: usize) {
    sort(records, |p, a, q, b| (a.unit, p).cmp(&(b.unit, q)));
    records.truncate(most);
}

/// Sorts on the threads of the pool, if the caller is in one.
fn sort(
    records: &mut Records,
    order: impl Fn(&Pattern, &Record, &Pattern, &Record) -> Ordering + Sync,
) {
    match rayon::current_thread_index() {
        Some(_) => records.par_sort_unstable_by(order),
        None => records.sort_unstable_by(order),
    }
}
