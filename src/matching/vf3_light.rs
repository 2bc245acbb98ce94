//! VF3-Light (Carletti, Foggia, Greco, Saggese, Vento): a depth-first search for the occurrences
//! that have a given image of the root. It is written once, for any [`Source`] of candidates.
//!
//! It follows a [`Plan`] and tries candidates in ascending order, so it meets the same occurrence
//! first whatever the source, and however tight the domains. Vertices that are *used* belong to no
//! occurrence; marking them as occurrences are found gives the paper's VF3-Light-M.
//!
//! - **Backjumping** by failing sets (Han, Kim, Gu, Park, Han). A dead end yields the steps whose
//!   images caused it. Other images for a step outside that set would fail in the same way, so they
//!   are skipped. A failing set of one step refutes that image for good.
//! - **Leaves by bipartite matching.** Leaves only compete for vertices, so no order of them is
//!   tried. Domains play no part in that, so that the leaves' images do not depend on them.

use super::plan::{Plan, Step};
use crate::bitset::{below, bit, bits};
use crate::pattern::MAX_SIZE;

/// Who holds a graph vertex: a step, or one of these.
pub const FREE: u8 = u8::MAX;
pub const USED: u8 = u8::MAX - 1;

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The matcher has an occurrence.
    Found,
    /// There is no occurrence, or no further one.
    Absent,
    /// The budget ran out, which proves nothing.
    Unknown,
}

/// A partial occurrence. Steps index `images` modulo its length, which spares a bounds check.
pub struct Assignment<'m> {
    /// The paper's bitmap of used vertices, a byte wide so that it also says which step holds one.
    pub holders: &'m mut [u8],
    /// The local image of each step.
    pub images: &'m mut [u32; MAX_SIZE],
}

impl Assignment<'_> {
    #[inline(always)]
    pub fn holder(&self, step: &Step, image: u32) -> u8 {
        self.holders[step.base as usize + image as usize]
    }

    #[inline(always)]
    fn assign(&mut self, step: &Step, image: u32) {
        self.images[step.depth % MAX_SIZE] = image;
        self.holders[step.base as usize + image as usize] = step.depth as u8;
    }

    /// Frees the images of `steps`.
    #[inline(always)]
    pub fn release(&mut self, plan: &Plan, steps: u64) {
        for at in bits(steps) {
            self.holders[plan.steps[at].base as usize + self.images[at] as usize] = FREE;
        }
    }
}

/// Where the candidates of each step come from. A failing set of 0 means success.
pub trait Source {
    /// A place among a step's candidates.
    type Cursor: Copy + Default;

    /// Counts a search node at `depth`, and says whether the budget allows it.
    fn spend(&mut self, depth: usize) -> bool;
    /// Forward checking: the failing set if the new image of `step` leaves a later step nothing.
    fn check(&mut self, state: &mut Assignment, step: &Step) -> u64;
    /// The start of a step's candidates, and the steps on which they depend.
    fn open(&mut self, state: &Assignment, step: &Step) -> Frame<Self>;
    /// The next unused candidate. The steps that rule out earlier ones join the failing set.
    fn next(&mut self, state: &Assignment, step: &Step, at: &mut Frame<Self>) -> Option<u32>;
    /// Where a step's frame is kept while later steps are searched.
    fn frame(&mut self, depth: usize) -> &mut Frame<Self>;
    /// Takes note that `image` fails at `step`, given the images of the steps `others`.
    fn learn(&mut self, step: &Step, image: u32, others: u64);
    /// The candidates of the leaves, once their neighbours have passed [`Self::check`].
    fn leaves(&self) -> impl Leaves;

    /// The failing set of a step that has run out of candidates.
    #[inline(always)]
    fn exhausted(&mut self, _: &Assignment, _depth: usize, failing: u64) -> u64 {
        failing
    }

    /// Whether an occurrence ends the search.
    #[inline(always)]
    fn accept(&mut self, _images: &[u32]) -> bool {
        true
    }
}

/// A step's untried candidates, and the failing set of those that were tried.
pub type Frame<S> = (<S as Source>::Cursor, u64);

/// The candidates of leaves. It is a copy, so that the source itself can stay in registers.
pub trait Leaves: Copy {
    /// The least candidate of a leaf that is `from` or more, and is `wanted`.
    fn find(self, step: &Step, from: u32, wanted: impl Fn(u32) -> bool) -> Option<u32>;
}

/// Looks for the first occurrence at `root` that `source` accepts. Its vertices stay held.
#[inline(always)]
pub fn search<S: Source>(plan: &Plan, source: &mut S, mut state: Assignment, root: u32) -> Outcome {
    let steps = plan.steps.as_slice();
    let (mut depth, mut step, mut image) = (0, &steps[0], root);
    loop {
        state.assign(step, image);
        if !source.spend(depth) {
            state.release(plan, below(depth + 1));
            return Outcome::Unknown;
        }
        // Either the step at `depth` fails for a `cause`, or the next one gets a `frame`.
        let (mut cause, mut frame) = (source.check(&mut state, step), Frame::<S>::default());
        if cause == 0 && depth + 1 < plan.searched {
            depth += 1;
            step = &steps[depth];
            frame = source.open(&state, step);
        } else if cause == 0 {
            let leaves = below(steps.len()) & !below(plan.searched);
            cause = match_leaves(plan, source.leaves(), &mut state, leaves);
            if cause == 0 && source.accept(&state.images[..steps.len()]) {
                return Outcome::Found;
            } else if cause == 0 {
                state.release(plan, leaves);
                cause = below(depth + 1);
            }
        }
        loop {
            while cause != 0 {
                image = state.images[depth % MAX_SIZE];
                state.holders[step.base as usize + image as usize] = FREE;
                let is_to_blame = cause & bit(depth) != 0;
                if is_to_blame {
                    source.learn(step, image, cause ^ bit(depth));
                }
                if depth == 0 {
                    return Outcome::Absent;
                } else if is_to_blame {
                    frame = *source.frame(depth);
                    frame.1 |= std::mem::take(&mut cause) ^ bit(depth);
                } else {
                    depth -= 1;
                    step = &steps[depth];
                }
            }
            let Some(next) = source.next(&state, step, &mut frame) else {
                cause = source.exhausted(&state, depth, frame.1);
                depth -= 1;
                step = &steps[depth];
                continue;
            };
            match state.holder(step, next) {
                FREE => break (image, *source.frame(depth)) = (next, frame),
                holder => frame.1 |= bit(holder as usize % MAX_SIZE),
            }
        }
    }
}

/// Gives each of the steps `leaves` an image of its own, or else gives the failing set.
#[inline(always)]
pub fn match_leaves(plan: &Plan, source: impl Leaves, state: &mut Assignment, leaves: u64) -> u64 {
    for leaf in bits(leaves) {
        if !take_free(plan, source, state, leaf) {
            let mut copy = Assignment { holders: state.holders, images: state.images };
            let mut failing = 0;
            if !augment(plan, source, &mut copy, leaf, &mut 0, &mut failing) {
                state.release(plan, leaves & (bit(leaf) - 1));
                return failing;
            }
        }
    }
    0
}

#[inline(always)]
fn take_free(plan: &Plan, source: impl Leaves, state: &mut Assignment, leaf: usize) -> bool {
    let step = &plan.steps[leaf];
    let image = source.find(step, 0, |image| state.holder(step, image) == FREE);
    image.map(|image| state.assign(step, image)).is_some()
}

/// Finds `leaf` an image by moving other leaves along an augmenting path (Kuhn's algorithm).
fn augment(
    plan: &Plan,
    source: impl Leaves,
    state: &mut Assignment,
    leaf: usize,
    tried: &mut u64,
    failing: &mut u64,
) -> bool {
    let (step, mut from) = (&plan.steps[leaf], 0);
    *tried |= bit(leaf);
    *failing |= step.joined;
    while let Some(image) = source.find(step, from, |v| state.holder(step, v) < USED) {
        let holder = usize::from(state.holder(step, image));
        from = image + 1;
        if holder < plan.searched {
            *failing |= bit(holder);
        } else if *tried & bit(holder) == 0
            && (take_free(plan, source, state, holder)
                || augment(plan, source, state, holder, tried, failing))
        {
            state.assign(step, image);
            return true;
        }
    }
    false
}
