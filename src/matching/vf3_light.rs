//! VF3-Light: a depth-first search for the occurrences that have a given image of the root.
//!
//! It follows a [`Plan`] and tries candidates in ascending order, so it meets the same occurrence
//! first however tight the domains are. Vertices that are *used* belong to no occurrence; marking
//! them as occurrences are found gives the paper's VF3-Light-M.
//!
//! These things make it fast, and none changes what it finds:
//!
//! - **Backjumping.** A dead end yields a *failing set*: the steps whose images caused it. Other
//!   images for a step outside that set would fail in the same way, so they are skipped.
//! - **Learning.** A failing set of one step refutes that image for good: it leaves the domain.
//!   A larger one is remembered as a dead end while its other steps stay as they are.
//! - **Leaves by matching.** Leaves only compete for vertices, so a bipartite matching settles them
//!   all at once, and no order of them is ever tried.

use std::cell::RefCell;
use std::mem::take;

use multiversion::multiversion;

use super::closing::Closings;
use super::dead_ends::DeadEnds;
use super::domains::Domains;
use super::plan::{Closer, Plan, Step};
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

/// A search that ends within so many placings is quicker without a table of dead ends.
const CAREFREE: u64 = 16;

/// What a matcher hands on to the next on its thread: a map of free vertices, two empty lists,
/// and what it knew of dead ends and rings.
type Buffers = (Vec<u8>, Vec<u32>, Vec<(usize, u32)>, DeadEnds, Closings);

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
    dead_ends: DeadEnds,
    closings: Closings,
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
            let buffers = (
                take(&mut self.holders),
                take(&mut self.used),
                take(&mut self.refuted),
                take(&mut self.dead_ends),
                take(&mut self.closings),
            );
            SPARE.with_borrow_mut(|spare| spare.push(buffers));
        }
    }
}

impl<'a> Matcher<'a> {
    /// A matcher for `subject`, with no vertex used.
    pub fn new(subject: &Subject, domains: &'a mut Domains, stop: &'a Stop) -> Self {
        let (mut holders, used, refuted, dead_ends, closings) =
            SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        holders.resize(subject.index.graph().num_vertices(), FREE);
        Self {
            domains,
            refuted,
            holders,
            used,
            images: [0; MAX_SIZE],
            failing: [0; MAX_SIZE],
            rows: Vec::new(),
            dead_ends,
            closings,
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
        let (mut depth, careful_from) = (0, self.placings + CAREFREE);
        self.closings.clear();
        self.place(steps, 0, root);
        let outcome = 'search: loop {
            // The steps up to `depth` are placed.
            self.placings += 1;
            self.dead_ends.placed(depth);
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
                if self.placings > careful_from {
                    self.close_from_both_ends(plan, depth);
                }
                self.blame(plan, depth + 1)
            };
            loop {
                self.lift(steps, depth);
                let others = failing ^ bit(depth);
                if others == 0 {
                    self.refute(steps[depth].vertex, self.images[depth]);
                } else if others < bit(depth) >> 1 && self.placings > careful_from {
                    self.dead_ends.add(depth, self.images[depth], others);
                }
                if depth == 0 {
                    return Ok(Outcome::Absent);
                }
                if failing & bit(depth) != 0 {
                    self.failing[depth] |= failing & !bit(depth);
                    if self.advance(steps, depth) {
                        continue 'search;
                    }
                    failing = self.blame(plan, depth);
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
        if self.closings.is_ready(depth)
            && let Some(Closer { anchor, .. }) = plan.closers[depth]
            && self.closings.renew(depth, self.dead_ends.since(anchor.step))
        {
            self.failing[depth] |= bit(anchor.step);
        }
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
            if holder == USED
                || !bitset::contains(domain, image)
                || self.closings.excludes(depth, image)
            {
                continue;
            }
            if !others.iter_mut().all(|row| skip_to(row, image)) {
                continue;
            }
            if let Some(others) = self.dead_ends.cause(depth, image) {
                self.failing[depth] |= others;
                self.offered += 2;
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

    /// Takes note that the step after `depth` had no candidate.
    #[inline(always)]
    fn close_from_both_ends(&mut self, plan: &Plan<'a>, depth: usize) {
        let Some(Some(closer)) = plan.closers.get(depth).filter(|_| !self.closings.is_ready(depth))
        else {
            return;
        };
        let (anchor, last) = (closer.anchor.step, &plan.steps[depth + 1]);
        let (row, domain) =
            (closer.anchor.adjacency.row(self.images[anchor]), self.domains.of(last.vertex));
        let lasts = row.iter().copied().filter(|&image| {
            self.holders[(last.base + image) as usize] != USED && bitset::contains(domain, image)
        });
        if self.closings.miss((depth, self.dead_ends.since(anchor)), closer, row.len(), lasts) {
            self.failing[depth] |= bit(anchor);
        }
    }

    /// The failing set of a step that has run out of candidates.
    ///
    /// If the first step that it is joined to has no neighbour left for it at all, the later ones
    /// that it is joined to are not to blame.
    #[inline(always)]
    fn blame(&mut self, plan: &Plan<'a>, depth: usize) -> u64 {
        let (step, failing) = (&plan.steps[depth], self.failing[depth]);
        if step.joined.is_power_of_two() {
            return failing;
        }
        let link = plan.links[step.first_link];
        let (domain, mut narrower) = (self.domains.of(step.vertex), bit(link.step));
        // High degrees come last, and are the likeliest to be left.
        for &image in link.adjacency.row(self.images[link.step]).iter().rev() {
            self.offered += 1;
            let holder = self.holders[(step.base + image) as usize];
            if holder != USED && bitset::contains(domain, image) {
                narrower |= match self.dead_ends.cause(depth, image) {
                    Some(others) => others,
                    None if holder == FREE => return failing,
                    None => bit(holder.into()),
                };
            }
        }
        narrower.min(failing)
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
        self.open_leaves(plan, depth);
        self.match_leaves(plan, plan.steps[depth].leaves)
    }

    #[inline(always)]
    fn settle_leaves(&mut self, plan: &Plan<'a>) -> Result<(), u64> {
        self.open_leaves(plan, plan.searched - 1);
        self.match_leaves(plan, below(plan.steps.len()) & !below(plan.searched))
    }

    /// Lines up the candidates of the leaves that hang on the step at `depth`.
    #[inline(always)]
    fn open_leaves(&mut self, plan: &Plan<'a>, depth: usize) {
        for leaf in bits(plan.steps[depth].leaves) {
            let (links, base) = (plan.steps[leaf].links.clone(), plan.steps[leaf].base);
            for at in links.clone() {
                self.rows[at] = plan.links[at].adjacency.row(self.images[depth]);
            }
            let row = &mut self.rows[links.start];
            while let [image, rest @ ..] = row
                && self.holders[(base + image) as usize] == USED
            {
                *row = rest;
            }
        }
    }

    /// Whether a candidate of a leaf has the leaf's further edges to its stem too.
    #[inline(always)]
    fn fits_leaf(&self, leaf: &Step, image: u32) -> bool {
        (leaf.links.start + 1..leaf.links.end).all(|at| self.rows[at].binary_search(&image).is_ok())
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
        let step = &plan.steps[leaf];
        for &image in self.rows[step.links.start] {
            if self.holders[(step.base + image) as usize] == FREE && self.fits_leaf(step, image) {
                self.place(&plan.steps, leaf, image);
                return true;
            }
        }
        false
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
        for &image in self.rows[plan.steps[leaf].links.start] {
            let holder = self.holders[(plan.steps[leaf].base + image) as usize] as usize;
            if holder >= MAX_SIZE || !self.fits_leaf(&plan.steps[leaf], image) {
                continue;
            }
            if holder < plan.searched {
                *failing |= bit(holder);
            } else if *tried & bit(holder) == 0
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
