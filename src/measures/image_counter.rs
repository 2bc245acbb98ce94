//! The evaluator of MNI and the fraction score. It proves and refutes images until the least
//! total over the orbits is known.
//!
//! One witness proves an image for every vertex at once, and one failed search refutes one. An
//! orbit is left alone as soon as its proven total reaches the least total still possible anywhere.
//!
//! A few roots can cost more than all the rest. They are put off under a growing budget, and are
//! never searched in full if the others settle the question. A slow orbit's roots are shared among
//! idle threads. Whether a vertex is an image is a fact, so none of this changes a total.

use smallvec::SmallVec;

use super::work_queue::{Fact, WorkQueue, twin_classes};
use crate::bitset::{self, bits};
use crate::matching::plan::Plan;
use crate::matching::{BoundQuery, Domains, Matcher, Outcome, Strategy};
use crate::stop::{Stop, Stopped};

// These constants change only speed, and what a count that is limited in rounds can prove.

/// The search nodes that a root is first allowed, for each pattern vertex.
const FIRST_BUDGET: u64 = 4;
/// The factor by which the budget grows from round to round.
const GROWTH: u64 = 8;
/// The search nodes after which other threads are asked to help.
const SOLO_NODES: u64 = 1 << 14;
/// The search nodes between two exchanges of facts among threads.
const EXCHANGE_NODES: u64 = 1 << 10;
/// How many roots a thread takes at a time in the first round.
const RUN: usize = 64;

/// What images are worth.
pub(super) trait Worth: Sync {
    /// The worth of one image of the vertex `orbit`.
    fn of(&self, orbit: usize, image: u32) -> u128;

    /// The worth of a set of them.
    fn total(&self, orbit: usize, images: &[u64]) -> u128 {
        bitset::members(images).map(|image| self.of(orbit, image)).sum()
    }
}

/// The totals of an orbit's images.
#[derive(Clone, Copy, Default)]
struct Totals {
    proven: u128,
    possible: u128,
}

/// When the count is over.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// It is over once a total is known to be below this.
    pub need: u128,
    /// No total matters beyond this.
    pub enough: u128,
    /// Whether an orbit that cannot have the least total is searched to its end all the same.
    pub thorough: bool,
    /// After this many rounds it is given up, and the total is only a bound.
    pub rounds: u32,
}

impl Aim {
    /// The least total, whatever it is and takes.
    pub const LEAST: Self = Self { need: 0, enough: u128::MAX, thorough: false, rounds: u32::MAX };
}

pub(super) struct ImageCounter<'a, 'd, W> {
    query: &'a BoundQuery<'a>,
    matcher: Matcher<'a, 'd>,
    worth: &'a W,
    proven: Domains,
    totals: SmallVec<[Totals; 8]>,
    /// The least of the possible totals, and of what is enough.
    least: u128,
    /// While threads work together: what this one has learnt and not yet posted.
    news: Option<Vec<Fact>>,
    aim: Aim,
    stop: &'a Stop,
}

impl<'a, 'd, W: Worth> ImageCounter<'a, 'd, W> {
    pub fn new(
        query: &'a BoundQuery<'a>,
        domains: &'d mut Domains,
        worth: &'a W,
        aim: Aim,
        stop: &'a Stop,
    ) -> Self {
        let mut totals = SmallVec::<[_; 8]>::from_elem(Totals::default(), query.orbits.len());
        let mut least = aim.enough;
        for orbit in query.representatives() {
            totals[orbit].possible = worth.total(orbit, domains.of(orbit));
            least = least.min(totals[orbit].possible);
        }
        let (proven, matcher) = (domains.emptied(), Matcher::new(query, domains, stop));
        Self { query, matcher, worth, proven, totals, least, news: None, aim, stop }
    }

    /// The least total, or any total below what is needed if that is.
    pub fn run(mut self) -> Result<u128, Stopped> {
        self.credit_cliques()?;
        let mut open: Vec<(usize, Option<Strategy>)> =
            self.query.representatives().map(|orbit| (orbit, None)).collect();
        for round in 0..self.aim.rounds {
            open.retain(|&(orbit, _)| self.is_open(orbit));
            open.sort_by_key(|&(orbit, _)| self.totals[orbit].possible);
            if open.is_empty() {
                break;
            }
            for (orbit, how) in &mut open {
                if self.is_open(*orbit) {
                    let new = || Strategy::new(self.query, *orbit);
                    self.sweep(how.get_or_insert_with(new), round)?;
                }
            }
        }
        Ok(self.least)
    }

    fn is_open(&self, orbit: usize) -> bool {
        let Totals { proven, possible } = self.totals[orbit];
        self.least >= self.aim.need
            && proven < if self.aim.thorough { possible } else { self.least }
    }

    fn is_undecided(&self, orbit: usize, image: u32) -> bool {
        bitset::contains(self.matcher.domains().of(orbit), image)
            && !bitset::contains(self.proven.of(orbit), image)
    }

    fn next_undecided(&self, orbit: usize, from: u32) -> Option<u32> {
        let (possible, proven) = (self.matcher.domains().of(orbit), self.proven.of(orbit));
        let mut mask = u64::MAX << (from % 64);
        (from as usize / 64..possible.len()).find_map(|at| {
            let word = possible[at] & !proven[at] & std::mem::replace(&mut mask, u64::MAX);
            bits(word).next().map(|offset| (at * 64 + offset) as u32)
        })
    }

    /// Gives each undecided root of the plan's orbit its budget for this round.
    fn sweep(&mut self, how: &Strategy<'a>, round: u32) -> Result<(), Stopped> {
        let (orbit, solo_until) = (how.plan.root(), self.matcher.nodes + SOLO_NODES);
        let mut from = 0;
        while round == 0 && self.matcher.nodes < solo_until && self.is_open(orbit) {
            let Some(image) = self.next_undecided(orbit, from) else { return Ok(()) };
            self.try_root(how, image, round)?;
            from = image + 1;
        }
        if !self.is_open(orbit) {
            return Ok(());
        }
        let first = self.next_undecided(orbit, from);
        let roots = std::iter::successors(first, |last| self.next_undecided(orbit, last + 1));
        // An induced occurrence depends on edges of other types too.
        let compare = round > 0 && self.query.induced.is_none();
        let queue = WorkQueue::new(twin_classes(self.query, orbit, roots, compare));
        self.take_turns(how, round, &queue, solo_until)?;
        if self.is_open(orbit) && queue.has_roots() {
            self.work_together(how, round, &queue)?;
        }
        Ok(())
    }

    /// Lets each idle thread take turns too, with a copy of the state.
    fn work_together(
        &mut self,
        how: &Strategy<'a>,
        round: u32,
        queue: &WorkQueue,
    ) -> Result<(), Stopped> {
        let Self { query, worth, least, aim, stop, .. } = *self;
        let start = (self.matcher.domains().clone(), self.proven.clone(), self.totals.clone());
        let help = || {
            let (mut domains, proven, totals) = start.clone();
            let (matcher, news) = (Matcher::new(query, &mut domains, stop), Some(Vec::new()));
            ImageCounter { query, matcher, worth, proven, totals, least, news, aim, stop }
                .take_turns(how, round, queue, u64::MAX)
        };
        self.news = Some(Vec::new());
        rayon::in_place_scope(|scope| {
            for _ in 1..rayon::current_num_threads() {
                // A helper fails only by the flag, which is checked below.
                scope.spawn(|_| _ = queue.has_roots().then(help));
            }
            self.take_turns(how, round, queue, u64::MAX)
        })?;
        self.exchange(queue, &mut 0);
        self.news = None;
        stop.check()
    }

    /// Tries roots from `queue` until none is left or needed, or its work has reached `limit`.
    fn take_turns(
        &mut self,
        how: &Strategy<'a>,
        round: u32,
        queue: &WorkQueue,
        limit: u64,
    ) -> Result<(), Stopped> {
        let (orbit, mut heard, mut due) = (how.plan.root(), 0, 0);
        while self.is_open(orbit) && self.matcher.nodes < limit {
            let Some(roots) = queue.take(if round == 0 { RUN } else { 1 }) else { break };
            for twins in roots.chunk_by(|a, b| a.0 == b.0) {
                if self.is_open(orbit) && self.is_undecided(orbit, twins[0].1) {
                    self.try_root(how, twins[0].1, round)?;
                }
                self.copy_fate(orbit, twins);
            }
            if self.matcher.nodes >= due {
                self.exchange(queue, &mut heard);
                due = self.matcher.nodes + EXCHANGE_NODES;
            }
        }
        self.exchange(queue, &mut heard);
        Ok(())
    }

    /// Posts what it has learnt, and learns what others have posted since it last `heard`.
    fn exchange(&mut self, queue: &WorkQueue, heard: &mut usize) {
        let Some(mut news) = self.news.take() else { return };
        queue.exchange(&mut news, heard);
        for Fact(orbit, image, is_image) in news.drain(..) {
            match is_image {
                true => _ = self.prove(orbit, image),
                false => self.matcher.refute(orbit, image),
            }
        }
        self.debit();
        self.news = Some(news);
    }

    /// What is known of the first of some twins holds for all.
    fn copy_fate(&mut self, orbit: usize, twins: &[(u32, u32)]) {
        let first = twins[0].1;
        if bitset::contains(self.proven.of(orbit), first) {
            twins[1..].iter().for_each(|&(_, twin)| _ = self.prove(orbit, twin));
        } else if !self.is_undecided(orbit, first) {
            twins[1..].iter().for_each(|&(_, twin)| self.matcher.refute(orbit, twin));
            self.debit();
        }
    }

    fn try_root(&mut self, how: &Strategy<'a>, image: u32, round: u32) -> Result<(), Stopped> {
        let size = how.plan.steps.len();
        let budget = GROWTH.saturating_pow(round).saturating_mul(FIRST_BUDGET * size as u64);
        if self.matcher.any(how, image, budget)? == Outcome::Found {
            self.credit(&how.plan);
        }
        self.debit();
        Ok(())
    }

    /// Records the images that the matcher's occurrence proves.
    fn credit(&mut self, plan: &Plan<'a>) {
        let mut leaves = 0;
        for (at, step) in plan.steps.iter().enumerate() {
            if self.prove(step.vertex, self.matcher.images()[at]) {
                leaves |= step.leaves;
            }
        }
        // A leaf may move to any neighbour of its parent that the occurrence does not hold.
        for leaf in bits(leaves).map(|at| &plan.steps[at]) {
            let orbit = usize::from(self.query.orbits[leaf.vertex]);
            let ([edge], true) = (&plan.edges[leaf.edges.clone()], self.is_open(orbit)) else {
                continue;
            };
            let (images, proven) = (self.matcher.images(), self.proven.of_mut(orbit));
            for &image in edge.adjacency.row(images[edge.step]) {
                let mut held = plan.steps.iter().zip(images);
                if !bitset::contains(proven, image)
                    && !held.any(|(step, &other)| other == image && step.base == leaf.base)
                {
                    bitset::insert(proven, image);
                    self.totals[orbit].proven += self.worth.of(orbit, image);
                    self.news.iter_mut().for_each(|news| news.push(Fact(orbit, image, true)));
                }
            }
        }
    }

    /// Proves images by cliques, if the pattern has one edge type.
    ///
    /// Sound because all but one vertex of the pattern fit into a clique in any way. The last then
    /// needs only as many ties to the clique as it has neighbours.
    fn credit_cliques(&mut self) -> Result<(), Stopped> {
        let query @ BoundQuery { arcs, pattern, induced, .. } = self.query;
        let edges = arcs[0].adjacency;
        if induced.is_some() || !arcs.iter().all(|arc| std::ptr::eq(arc.adjacency, edges)) {
            return Ok(());
        }
        // A run reaches a pattern with four cycles only in a graph that is dense somewhere.
        if pattern.edges.len() >= pattern.size() + 3 {
            edges.find_cliques(self.stop)?;
        }
        let Some(ties) = edges.ties(pattern.size() - 1) else { return Ok(()) };
        for orbit in query.representatives() {
            let degree = query.arcs_at(orbit).len() as u8;
            for (word, ties) in self.proven.of_mut(orbit).iter_mut().zip(ties.chunks(64)) {
                *word =
                    ties.iter().rev().fold(0, |word, &tie| word << 1 | u64::from(tie >= degree));
            }
            self.totals[orbit].proven = self.worth.total(orbit, self.proven.of(orbit));
        }
        Ok(())
    }

    /// Records the images that the matcher has refuted.
    fn debit(&mut self) {
        while let Some((vertex, image)) = self.matcher.take_refuted() {
            let orbit = self.query.orbits[vertex] as usize;
            self.totals[orbit].possible -= self.worth.of(orbit, image);
            self.least = self.least.min(self.totals[orbit].possible);
            self.news.iter_mut().for_each(|news| news.push(Fact(orbit, image, false)));
        }
    }

    fn prove(&mut self, vertex: usize, image: u32) -> bool {
        let new = bitset::insert(self.proven.of_mut(vertex), image);
        if new {
            let orbit = self.query.orbits[vertex] as usize;
            self.totals[orbit].proven += self.worth.of(orbit, image);
            self.news.iter_mut().for_each(|news| news.push(Fact(orbit, image, true)));
        }
        new
    }
}
