//! A stage: the candidates of one size and one number of edges, generated and counted.
//!
//! A stage falls into *units*, one for each parent. Units need nothing of each other, so they can
//! run in any order, on any thread or machine, and a candidate lives only as long as its unit.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicIsize, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::candidate::Candidate;
use super::frequent_set::{FrequentSet, Parents, Places, Record};
use super::merge::merge;
use super::options::Options;
use crate::bitset;
use crate::graph::index::{EdgeType, Index};
use crate::matching::{BoundQuery, Domains};
use crate::measures::exact::Effort;
use crate::measures::shares::Shares;
use crate::measures::{Goal, Measure, Support, graphs, images};
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;
use crate::stop::{Stop, Stopped};

/// What all stages of a run share.
pub struct Setting {
    /// The graph, with the edge types that may be frequent.
    pub index: Index,
    /// The cache behind the fraction score.
    pub shares: Shares,
    /// What is asked for.
    pub options: Options,
}

/// Where a stage's candidates come from.
pub enum Origin {
    /// One unit for each edge type, with its number of edges.
    EdgeTypes(Vec<(EdgeType, usize)>),
    /// Links of two vertices grow by one of these single edges, which are sorted.
    Links(Vec<Pattern>),
    /// Larger patterns are merged from these.
    Merging(Arc<Parents>),
}

/// The threshold of a stage. In a search for the best `places` patterns, it rises as they come in.
#[derive(Debug)]
pub struct Threshold {
    value: AtomicU64,
    places: Option<usize>,
    best: Mutex<BinaryHeap<Reverse<u64>>>,
}

impl Threshold {
    /// A threshold at `least`, which rises only if there are `places` to compete for.
    pub fn new(least: f64, places: Option<usize>) -> Self {
        Self { value: least.to_bits().into(), places, best: Mutex::default() }
    }

    /// The rank that a pattern needs now.
    pub fn value(&self) -> f64 {
        f64::from_bits(self.value.load(Relaxed))
    }

    /// Takes note of a pattern's rank. Ranks are not negative, so their bits sort as they do.
    pub fn enter(&self, rank: f64) {
        let Some(places) = self.places else { return };
        let mut best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        best.push(Reverse(rank.to_bits()));
        if best.len() > places {
            best.pop();
        }
        if let Some(Reverse(last)) = best.peek().filter(|_| best.len() == places) {
            self.value.fetch_max(*last, Relaxed);
        }
    }
}

/// How many candidates a unit had, and how many of them needed a search.
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct CandidateCounts {
    /// Distinct candidates whose parts are all frequent.
    pub candidates: u64,
    /// Those that no bound ruled out.
    pub searched: u64,
    /// Those whose count fell just short. Checkpoints do not hold it.
    #[serde(skip)]
    pub near: u64,
}

impl std::ops::Add for CandidateCounts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            candidates: self.candidates + other.candidates,
            searched: self.searched + other.searched,
            near: self.near + other.near,
        }
    }
}

/// A count of this fraction of the threshold has fallen just short. It changes only a hint.
const NEAR: f64 = 0.75;

/// The rounds of search that tighten the domains of a pattern of cycles. It changes only speed.
const ROUNDS_FOR_CYCLES: u32 = 2;

/// The read-only description of a stage.
pub struct Stage {
    /// What the run's stages share.
    pub setting: Arc<Setting>,
    /// The number of vertices in each candidate.
    pub size: usize,
    /// The number of edges in each candidate.
    pub edges: usize,
    /// Where the candidates come from.
    pub source: Origin,
    /// The frequent patterns of this size with one edge fewer, unless the candidates are trees.
    pub thinner: Option<Arc<FrequentSet>>,
    /// The threshold.
    pub threshold: Threshold,
    /// How many more bytes of domains may be kept.
    pub domain_budget: AtomicIsize,
}

thread_local! {
    static DOMAINS: Cell<Option<Box<Domains>>> = const { Cell::new(None) };
    static CANONIZER: Cell<Option<Box<Canonizer>>> = const { Cell::new(None) };
}

/// Lends `work` this thread's buffers.
fn with_local<T: Default, R>(
    local: &'static std::thread::LocalKey<Cell<Option<Box<T>>>>,
    work: impl FnOnce(&mut T) -> R,
) -> R {
    let mut buffers = local.take().unwrap_or_default();
    let result = work(&mut buffers);
    local.set(Some(buffers));
    result
}

impl Stage {
    /// The number of units.
    pub fn units(&self) -> usize {
        match &self.source {
            Origin::EdgeTypes(types) => types.len(),
            Origin::Links(_) => self.thinner.as_ref().map_or(0, |set| set.records.len()),
            Origin::Merging(parents) => parents.count_below(self.edges),
        }
    }

    /// Does the work that all units share, so that they do not each start on it.
    pub fn prepare(&self, stop: &Stop) -> Result<(), Stopped> {
        match &self.source {
            Origin::Merging(parents) => parents.groups(stop).map(|_| ()),
            _ => Ok(()),
        }
    }

    /// Generates and counts the candidates of `unit`, and gives `keep` those that may be frequent.
    pub fn run(
        &self,
        unit: u32,
        stop: &Stop,
        keep: &(impl Fn(Pattern, Record) + Sync),
    ) -> Result<CandidateCounts, Stopped> {
        let candidates =
            with_local(&CANONIZER, |canonizer| self.generate(unit as usize, canonizer, stop))?;
        let count = |candidate: &Candidate| {
            stop.check()?;
            let keep = |record| keep(candidate.pattern.clone(), record);
            with_local(&DOMAINS, |domains| self.count(candidate, unit, domains, stop, keep))
        };
        candidates
            .par_iter()
            .with_max_len(1)
            .map(count)
            .try_reduce(CandidateCounts::default, |a, b| Ok(a + b))
    }

    fn generate(
        &self,
        unit: usize,
        canonizer: &mut Canonizer,
        stop: &Stop,
    ) -> Result<Vec<Candidate<'_>>, Stopped> {
        let mut candidates = Vec::new();
        let thinner = self.thinner.as_deref();
        match (&self.source, thinner) {
            (Origin::EdgeTypes(types), _) => {
                let (EdgeType { source, target, label }, edges) = types[unit];
                let directed = self.setting.index.graph().directed();
                let pattern = Pattern::new(&[source, target], &[(0, 1, label)], directed);
                // An edge supplies at most two images.
                if 2.0 * edges as f64 >= self.threshold.value() && self.allows(&pattern) {
                    candidates.push(Candidate::new(pattern));
                }
            }
            (Origin::Links(single_edges), Some(thinner)) => {
                candidates = Candidate::thicker_links(unit, thinner, single_edges, canonizer);
            }
            (Origin::Links(_), None) => {}
            (Origin::Merging(parents), _) => return self.merges(parents, unit, canonizer, stop),
        }
        self.deduplicate(&mut candidates, canonizer)?;
        Ok(candidates)
    }

    /// The candidates of the parent with this `number`.
    fn merges<'a>(
        &'a self,
        parents: &'a Parents,
        number: usize,
        canonizer: &mut Canonizer,
        stop: &Stop,
    ) -> Result<Vec<Candidate<'a>>, Stopped> {
        let ((parent, record), mut candidates) = (parents.get(number), Vec::new());
        if !self.is_in_reach(record.rank()) {
            return Ok(candidates);
        }
        // A symmetric parent makes many duplicates, whose thinner parts need not be looked up.
        // Nor need any under support by graph, which is antimonotone and cheaper than that.
        let looks_up = self.setting.options.measure != Measure::Graphs;
        let (thinner, mut is_symmetric) = (self.thinner.as_deref().filter(|_| looks_up), None);
        merge(parents.groups(stop)?, number, parent, self.edges, stop, &mut |merge| {
            let mut candidate = Candidate::new(merge.pattern.clone());
            let mut may_stand = |thinner| {
                *is_symmetric.get_or_insert_with(|| canonizer.is_symmetric(parent))
                    || candidate.add_thinner_parts(thinner, canonizer).is_some()
            };
            if self.allows(&merge.pattern) && thinner.is_none_or(&mut may_stand) {
                candidate.add_smaller_parts(merge, parents);
                candidates.push(candidate);
            }
        })?;
        self.deduplicate(&mut candidates, canonizer)?;
        if let Some(thinner) = thinner.filter(|_| is_symmetric == Some(true)) {
            candidates.retain_mut(|c| c.add_thinner_parts(thinner, canonizer).is_some());
        }
        Ok(candidates)
    }

    /// Whether the label of the last vertex is within the cap on repeats. Those of a parent are.
    fn allows(&self, pattern: &Pattern) -> bool {
        let repeats = pattern.labels.iter().filter(|&label| Some(label) == pattern.labels.last());
        repeats.count() <= self.setting.options.max_repeats
    }

    /// Whether a part of this rank leaves a candidate any hope of a place among the best.
    fn is_in_reach(&self, rank: f64) -> bool {
        self.threshold.places.is_none() || rank >= self.threshold.value()
    }

    fn deduplicate(
        &self,
        candidates: &mut Vec<Candidate>,
        canonizer: &mut Canonizer,
    ) -> Result<(), Stopped> {
        let other_way = self.setting.options.deduplicate.as_ref();
        if let Some(deduplicate) = other_way.filter(|_| candidates.len() > 1) {
            let patterns: Vec<_> = candidates.iter().map(|candidate| &candidate.pattern).collect();
            let mut kept = deduplicate(&patterns)?.into_iter();
            candidates.retain(|_| kept.next().unwrap_or(true));
        }
        candidates.iter_mut().for_each(|candidate| candidate.canonize(canonizer));
        if other_way.is_none() && candidates.len() > 1 {
            let mut seen = FxHashSet::with_capacity_and_hasher(candidates.len(), FxBuildHasher);
            let is_new: Vec<_> = candidates.iter().map(|c| seen.insert(&c.pattern)).collect();
            let mut is_new = is_new.into_iter();
            candidates.retain(|_| is_new.next().unwrap_or(true));
        }
        Ok(())
    }

    /// Measures one candidate. Under the exact measure, `keep` also gets those that a search
    /// rejects.
    fn count(
        &self,
        candidate: &Candidate,
        unit: u32,
        domains: &mut Domains,
        stop: &Stop,
        keep: impl Fn(Record),
    ) -> Result<CandidateCounts, Stopped> {
        let Setting { index, shares, options } = &*self.setting;
        let Options { measure, early_stop, effort: level, verdicts, packings, .. } = options;
        let effort = Effort { known: Some(packings), ..Effort::at(*level) };
        let (bounded, searched) = (
            CandidateCounts { candidates: 1, ..CandidateCounts::default() },
            CandidateCounts { candidates: 1, searched: 1, near: 0 },
        );
        let (need, parts_rank) = (self.threshold.value(), candidate.least(Record::rank));
        if !self.is_in_reach(parts_rank) || !self.fits(&candidate.pattern, need) {
            return Ok(bounded);
        }
        if *measure == Measure::Graphs {
            let is_searched = self.count_graphs(candidate, unit, domains, stop, keep)?;
            return Ok(if is_searched { searched } else { bounded });
        }
        let Some(query) = BoundQuery::new(index, &candidate.pattern, &candidate.orbits) else {
            return Ok(bounded);
        };
        let known = verdicts.0.get(&candidate.pattern).filter(|known| !known.is_due(need, *level));
        if known.is_some_and(|verdict| verdict.support.least < need) {
            return Ok(searched);
        }
        candidate.inherit(&query, domains);
        if (measure.ceiling(&query, domains) as f64) < need {
            return Ok(bounded);
        }
        let ceiling = match measure.is_antimonotone() {
            true => candidate.least(|part| part.support.most),
            false => f64::INFINITY,
        };
        // A pass of limited effort spends it on verdicts.
        let work = effort.work;
        let stops_early =
            *early_stop || (*measure == Measure::Exact && 0 < work && work < u64::MAX);
        let goal = Goal { need, enough: if stops_early { need } else { ceiling } };
        let mut support = match known {
            Some(verdict) => verdict.support,
            None => measure.support(&query, domains, shares, goal, effort, stop)?,
        };
        let is_short = support.most < need;
        if !is_short || (*measure == Measure::Exact && self.threshold.places.is_none()) {
            support.most = support.most.min(ceiling);
            let may_grow = support.least >= need || (!is_short && work == u64::MAX);
            let kept = if may_grow { self.domains_to_keep(&query, domains, stop)? } else { None };
            let legacy = kept.map(|own| candidate.legacy(Places::Domains(own)));
            let record = Record { support, parts_rank, unit, legacy };
            self.threshold.enter(record.rank());
            keep(record);
        }
        Ok(CandidateCounts {
            near: u64::from(is_short && support.least >= NEAR * need),
            ..searched
        })
    }

    /// The same under support by graph. It says whether the candidate took a search.
    fn count_graphs(
        &self,
        candidate: &Candidate,
        unit: u32,
        domains: &mut Domains,
        stop: &Stop,
        keep: impl Fn(Record),
    ) -> Result<bool, Stopped> {
        let (Setting { index, options, .. }, need) = (&*self.setting, self.threshold.value());
        let parts = candidate.parts_with_graphs();
        let shared = bitset::count(&graphs::shared_graphs(index.graph().num_graphs(), &parts));
        let bind = || BoundQuery::new(index, &candidate.pattern, &candidate.orbits);
        let Some(query) = (shared as f64 >= need).then(bind).flatten() else { return Ok(false) };
        // Larger patterns need all graphs of this one, whatever is reported.
        let (may_grow, enough) =
            (self.size < options.max_size, if options.early_stop { need } else { f64::INFINITY });
        let goal = Goal { need, enough: if may_grow { f64::INFINITY } else { enough } };
        let mut found = graphs::containing(&query, &parts, domains, goal, stop)?;
        let support = Support::counted(bitset::count(&found.graphs) as f64, enough);
        if support.least >= need {
            let bytes = size_of_val(&*found.witnesses) as isize;
            if !may_grow || self.domain_budget.fetch_sub(bytes, Relaxed) < bytes {
                found.witnesses.clear();
            }
            found.witnesses.shrink_to_fit();
            let legacy =
                (may_grow || options.keeps_graphs).then(|| candidate.legacy(Places::Graphs(found)));
            let record =
                Record { support, parts_rank: candidate.least(Record::rank), unit, legacy };
            self.threshold.enter(record.rank());
            keep(record);
        }
        Ok(true)
    }

    /// Whether the graph has vertices enough: a label used c times needs c for each disjoint
    /// occurrence, and c in any case.
    fn fits(&self, canonical: &Pattern, need: f64) -> bool {
        let copies = if self.setting.options.measure.is_disjoint() { need } else { 1.0 };
        let graph = self.setting.index.graph();
        let mut runs = canonical.labels.chunk_by(|a, b| a == b);
        runs.all(|run| run.len() as f64 * copies <= graph.with_label(run[0]).len() as f64)
    }

    /// The domains of a frequent pattern, if a larger one may want them and there is room.
    fn domains_to_keep(
        &self,
        query: &BoundQuery,
        domains: &mut Domains,
        stop: &Stop,
    ) -> Result<Option<Domains>, Stopped> {
        let bytes = domains.bytes() as isize;
        // The domains of a single edge are those of its type, which the index holds already.
        if self.edges == 1
            || self.size == self.setting.options.max_size
            || self.domain_budget.fetch_sub(bytes, Relaxed) < bytes
        {
            return Ok(None);
        }
        domains.tighten(query, stop)?;
        // Propagation cannot see that a cycle fails to close, and many larger patterns would.
        let skeleton = query.pattern.skeleton();
        let is_all_cycles = self.size > 2 && skeleton.without_trees(0) == skeleton.vertices();
        let counts_images =
            matches!(self.setting.options.measure, Measure::Mni | Measure::Fractional);
        let is_done =
            counts_images && !self.setting.options.early_stop && query.orbit_size(0) == self.size;
        if is_all_cycles && self.size + 2 <= self.setting.options.max_size && !is_done {
            images::drop_false_images(query, domains, 0, ROUNDS_FOR_CYCLES, stop)?;
        }
        Ok(Some(domains.clone()))
    }
}
