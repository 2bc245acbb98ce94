//! VF3-Light: a depth-first search for the occurrences that have a given image of the root.
//!
//! It follows a [`Plan`] and tries candidates in ascending order, so it meets the same occurrence
//! first however tight the domains are. Vertices that are *used* belong to no occurrence; marking
//! them as occurrences are found gives the paper's VF3-Light-M.
//!
//! Three things make it fast, and none changes what it finds:
//!
//! - **Backjumping.** A dead end yields a *failing set*: the steps whose images caused it. Other
//!   images for a step outside that set would fail in the same way, so they are skipped.
//! - **Learning.** A failing set of one step refutes that image for good: it leaves the domain.
//! - **Leaves by matching.** Leaves only compete for vertices, so a bipartite matching settles them
//!   all at once, and no order of them is ever tried.

use std::cell::RefCell;
use std::mem::take;

use multiversion::multiversion;

use super::domains::Domains;
use super::plan::{Plan, Step};
use super::subject::Subject;
use crate::bitset::{self, below, bit, bits};
use crate::pattern::MAX_SIZE;
use crate::stop::{Stop, Stopped};

/// Who holds a graph vertex: a step, or one of these.
const FREE: u8 = u8::MAX;
const USED: u8 = u8::MAX - 1;

/// How many vertices one vector comparison covers.
const LANES: usize = 8;
/// How many placings pass between looks at the stop flag.
const PATIENCE: u64 = 1 << 8;

/// What a matcher hands on to the next on its thread: a map of free vertices, and two empty lists.
type Buffers = (Vec<u8>, Vec<u32>, Vec<(usize, u32)>);

thread_local! {
    static SPARE: RefCell<Vec<Buffers>> = const { RefCell::new(Vec::new()) };
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The matcher holds an occurrence.
    Found,
    /// There is no occurrence, or no further one.
    Absent,
    /// The budget ran out, which proves nothing.
    Unknown,
}

/// The state of the searches for one pattern.
pub struct Matcher<'a> {
    /// The domains, which shrink as images are refuted.
    pub domains: &'a mut Domains,
    /// The pattern vertices and images refuted since the caller last cleared this.
    pub refuted: Vec<(usize, u32)>,
    /// The paper's bitmap of used vertices, a byte wide so that it also says which step holds one.
    holders: Vec<u8>,
    used: Vec<u32>,
    images: [u32; MAX_SIZE],
    failing: [u64; MAX_SIZE],
    /// What is left of the row behind each link. A step's first row is its shortest.
    rows: Vec<&'a [u32]>,
    placings: u64,
    /// The total length of the rows that steps have had as candidates.
    offered: u64,
    stop: &'a Stop,
}

impl Drop for Matcher<'_> {
    fn drop(&mut self) {
        self.used.drain(..).for_each(|vertex| self.holders[vertex as usize] = FREE);
        self.refuted.clear();
        if !std::thread::panicking() {
            let buffers = (take(&mut self.holders), take(&mut self.used), take(&mut self.refuted));
            SPARE.with_borrow_mut(|spare| spare.push(buffers));
        }
    }
}

impl<'a> Matcher<'a> {
    /// A matcher for `subject`, with no vertex used.
    pub fn new(subject: &Subject, domains: &'a mut Domains, stop: &'a Stop) -> Self {
        let (mut holders, used, refuted) = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        holders.resize(subject.index.graph().num_vertices(), FREE);
        Self {
            domains,
            refuted,
            holders,
            used,
            images: [0; MAX_SIZE],
            failing: [0; MAX_SIZE],
            rows: Vec::new(),
            placings: 0,
            offered: 0,
            stop,
        }
    }

    /// The local image of each step in the latest occurrence.
    pub fn images(&self) -> &[u32; MAX_SIZE] {
        &self.images
    }

    /// How many vertices all its searches have placed.
    pub fn placings(&self) -> u64 {
        self.placings
    }

    /// A measure of its time that is the same on every machine, in units of about a placing.
    pub fn work(&self) -> u64 {
        self.placings + self.offered / 8
    }

    /// Bars a graph vertex from all later occurrences.
    #[inline]
    pub fn mark_used(&mut self, vertex: u32) {
        self.holders[vertex as usize] = USED;
        self.used.push(vertex);
    }

    /// Looks for an occurrence with the local vertex `root` as the first step's image, placing at
    /// most about `budget` vertices. `root` must be unused and in its domain.
    #[inline]
    pub fn find(&mut self, plan: &Plan<'a>, root: u32, budget: u64) -> Result<Outcome, Stopped> {
        dispatch(self, plan, root, budget, |_| true)
    }

    /// Shows `accept` the images of each occurrence at `root`, until it accepts one.
    pub fn list(
        &mut self,
        plan: &Plan<'a>,
        root: u32,
        budget: u64,
        accept: impl FnMut(&[u32]) -> bool,
    ) -> Result<Outcome, Stopped> {
        dispatch(self, plan, root, budget, accept)
    }

    #[inline(always)]
    fn search(
        &mut self,
        plan: &Plan<'a>,
        root: u32,
        budget: u64,
        mut accept: impl FnMut(&[u32]) -> bool,
    ) -> Result<Outcome, Stopped> {
        let steps = plan.steps.as_slice();
        if self.rows.len() < plan.links.len() {
            self.rows.resize(plan.links.len(), &[]);
        }
        let last_placing = self.placings.saturating_add(budget);
        let mut depth = 0;
        self.place(steps, 0, root);
        let outcome = 'search: loop {
            // The steps up to `depth` are placed.
            self.placings += 1;
            if self.placings.is_multiple_of(PATIENCE) && self.stop.check().is_err() {
                break Err(Stopped);
            }
            if self.placings > last_placing {
                break Ok(Outcome::Unknown);
            }
            let image = steps[depth].base + self.images[depth];
            let mut failing = if let Some(other) = plan.intruder(&self.images, depth, image) {
                bit(other) | bit(depth)
            } else if depth + 1 == plan.searched {
                match self.settle_leaves(plan) {
                    Ok(()) if accept(&self.images[..steps.len()]) => break Ok(Outcome::Found),
                    Ok(()) => below(depth + 1),
                    Err(failing) => failing,
                }
            } else if let Err(failing) = self.has_room_for_leaves(plan, depth) {
                failing
            } else {
                self.open(plan, depth + 1);
                if self.advance(steps, depth + 1) {
                    depth += 1;
                    continue;
                }
                self.failing[depth + 1]
            };
            loop {
                self.lift(steps, depth);
                if failing == bit(depth) {
                    self.refute(steps[depth].vertex, self.images[depth]);
                }
                if depth == 0 {
                    return Ok(Outcome::Absent);
                }
                if failing & bit(depth) != 0 {
                    self.failing[depth] |= failing & !bit(depth);
                    if self.advance(steps, depth) {
                        continue 'search;
                    }
                    failing = self.failing[depth];
                }
                depth -= 1;
            }
        };
        (0..=depth).for_each(|step| self.lift(steps, step));
        outcome
    }

    /// Takes `image` out of the domain of `vertex`.
    #[inline(always)]
    pub fn refute(&mut self, vertex: usize, image: u32) {
        if bitset::remove(self.domains.of_mut(vertex), image) {
            self.refuted.push((vertex, image));
        }
    }

    #[inline(always)]
    fn place(&mut self, steps: &[Step], step: usize, image: u32) {
        self.images[step] = image;
        self.holders[(steps[step].base + image) as usize] = step as u8;
    }

    #[inline(always)]
    fn lift(&mut self, steps: &[Step], step: usize) {
        self.holders[(steps[step].base + self.images[step]) as usize] = FREE;
    }

    /// Lines up the candidates of the step at `depth`.
    #[inline(always)]
    fn open(&mut self, plan: &Plan<'a>, depth: usize) {
        let step = &plan.steps[depth];
        let rows = &mut self.rows[step.links.clone()];
        for (at, link) in plan.links[step.links.clone()].iter().enumerate() {
            rows[at] = link.adjacency.row(self.images[link.step]);
            if rows[at].len() < rows[0].len() {
                rows.swap(0, at);
            }
        }
        self.offered += rows[0].len() as u64;
        self.failing[depth] = step.joined;
        if let Some(lower) = step.above {
            let skipped = rows[0].partition_point(|&image| image < self.images[lower]);
            rows[0] = &rows[0][skipped..];
            if skipped > 0 {
                // The root joins in so that nothing is learnt: a skipped image may be a true one.
                self.failing[depth] |= bit(lower) | bit(0);
            }
        }
        if step.twins > 2 {
            self.leave_room_for_twins(step, depth);
        }
    }

    /// Drops the highest candidates, one for each twin to come, or all ways to run out are tried.
    ///
    /// Sound because the twins have the same edges to earlier steps, and must lie higher.
    #[cold]
    fn leave_room_for_twins(&mut self, step: &Step, depth: usize) {
        let [candidates, others @ ..] = &mut self.rows[step.links.clone()] else { return };
        let mut wanted = step.twins;
        self.failing[depth] |= bit(0) | step.above.map_or(0, bit);
        while let Some((image, rest)) = candidates.split_last().filter(|_| wanted > 0) {
            *candidates = rest;
            if bitset::contains(self.domains.of(step.vertex), *image)
                && others.iter().all(|row| row.binary_search(image).is_ok())
            {
                match self.holders[(step.base + image) as usize] {
                    FREE => wanted -= 1,
                    USED => {}
                    holder => self.failing[depth] |= bit(holder.into()),
                }
            }
        }
    }

    /// Places the next candidate of the step at `depth`, if there is one.
    #[inline(always)]
    fn advance(&mut self, steps: &[Step], depth: usize) -> bool {
        let step = &steps[depth];
        let domain = self.domains.of(step.vertex);
        let [candidates, others @ ..] = &mut self.rows[step.links.clone()] else { return false };
        while let Some((&image, rest)) = candidates.split_first() {
            *candidates = rest;
            let holder = self.holders[(step.base + image) as usize];
            if holder == USED || !bitset::contains(domain, image) {
                continue;
            }
            if !others.iter_mut().all(|row| skip_to(row, image)) {
                continue;
            }
            if holder == FREE {
                self.place(steps, depth, image);
                return true;
            }
            self.failing[depth] |= bit(holder.into());
        }
        false
    }

    /// The graph's neighbours that fit the leaf at step `leaf`, whoever holds them.
    #[inline(always)]
    pub fn leaf_candidates<'p>(
        &self,
        plan: &'p Plan<'a>,
        leaf: usize,
    ) -> impl Iterator<Item = u32> + Clone + use<'a, 'p> {
        let links = &plan.links[plan.steps[leaf].links.clone()];
        let stem = self.images[links[0].step];
        links[0].adjacency.row(stem).iter().copied().filter(move |image| {
            links[1..].iter().all(|link| link.adjacency.row(stem).binary_search(image).is_ok())
        })
    }

    /// Fails early if the leaves of the step at `depth` cannot be matched even among themselves.
    #[inline(always)]
    fn has_room_for_leaves(&mut self, plan: &Plan<'a>, depth: usize) -> Result<(), u64> {
        self.match_leaves(plan, plan.steps[depth].leaves)
    }

    #[inline(always)]
    fn settle_leaves(&mut self, plan: &Plan<'a>) -> Result<(), u64> {
        self.match_leaves(plan, below(plan.steps.len()) & !below(plan.searched))
    }

    /// Gives each of `leaves` an image of its own, or returns the failing set.
    ///
    /// Domains play no part, so that the images do not depend on them.
    #[inline(always)]
    fn match_leaves(&mut self, plan: &Plan<'a>, leaves: u64) -> Result<(), u64> {
        let (mut result, mut placed) = (Ok(()), 0);
        for leaf in bits(leaves) {
            let (mut tried, mut failing) = (0, 0);
            if !self.take_free(plan, leaf) && !self.displace(plan, leaf, &mut tried, &mut failing) {
                result = Err(failing);
                break;
            }
            placed |= bit(leaf);
        }
        bits(placed).for_each(|leaf| self.lift(&plan.steps, leaf));
        result
    }

    #[inline(always)]
    fn take_free(&mut self, plan: &Plan<'a>, leaf: usize) -> bool {
        let base = plan.steps[leaf].base;
        let mut candidates = self.leaf_candidates(plan, leaf);
        let free = candidates.find(|image| self.holders[(base + image) as usize] == FREE);
        free.map(|image| self.place(&plan.steps, leaf, image)).is_some()
    }

    /// Finds `leaf` an image by moving other leaves along an augmenting path.
    fn displace(
        &mut self,
        plan: &Plan<'a>,
        leaf: usize,
        tried: &mut u64,
        failing: &mut u64,
    ) -> bool {
        *tried |= bit(leaf);
        *failing |= plan.steps[leaf].joined;
        for image in self.leaf_candidates(plan, leaf) {
            let holder = self.holders[(plan.steps[leaf].base + image) as usize] as usize;
            if holder < plan.searched {
                *failing |= bit(holder);
            } else if holder < MAX_SIZE
                && *tried & bit(holder) == 0
                && (self.take_free(plan, holder) || self.displace(plan, holder, tried, failing))
            {
                self.place(&plan.steps, leaf, image);
                return true;
            }
        }
        false
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn dispatch<'a, F: FnMut(&[u32]) -> bool>(
    matcher: &mut Matcher<'a>,
    plan: &Plan<'a>,
    root: u32,
    budget: u64,
    accept: F,
) -> Result<Outcome, Stopped> {
    matcher.search(plan, root, budget, accept)
}

/// Drops what lies below `value` from a sorted row, and says whether `value` comes next.
#[inline(always)]
pub fn skip_to(row: &mut &[u32], value: u32) -> bool {
    let skipped = match row.first_chunk::<LANES>() {
        // Counting a whole block is one vector comparison, with no branch to mispredict.
        Some(block) if block[LANES - 1] >= value => block.iter().filter(|&&v| v < value).count(),
        _ => row.partition_point(|&other| other < value),
    };
    *row = &row[skipped..];
    row.first() == Some(&value)
}
