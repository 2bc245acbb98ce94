//! Candidates from sorted rows, with all the pruning that pays only in a long search: symmetry
//! breaking, nogoods, two-hop look-ahead, and leaves that are matched as soon as they can be.
//!
//! It is also the only source that lists occurrences, or keeps to induced ones.

use multiversion::multiversion;

use super::engines::Engine;
use super::lookahead::Lookahead;
use super::nogoods::Nogoods;
use super::plan::Step;
use super::rows::Rows;
use super::vf3_light::{Assignment, FREE, Frame, Leaves, Outcome, Source, match_leaves, search};
use crate::bitset::{bit, bits};
use crate::stop::Stop;

/// How many search nodes pass between looks at the stop flag. It changes only speed.
const NODES_PER_LOOK: u64 = 1 << 8;

/// Says whether an occurrence ends the search.
pub type Accept<'f> = Option<&'f mut dyn FnMut(&[u32]) -> bool>;

pub struct Learning<'m, 'a, 'f> {
    pub rows: Rows<'m, 'a>,
    pub nogoods: &'m mut Nogoods,
    pub lookahead: &'m mut Lookahead,
    /// Whether those two are switched on, and the counters of all engines.
    pub are_on: (bool, bool),
    pub counts: &'m mut [u64],
    /// How many entries of rows have been looked at.
    pub entries: &'m mut u64,
    /// The steps that have had an image since they were last opened.
    pub tried: u64,
    pub accept: Accept<'f>,
    pub stop: &'m Stop,
}

/// Searches at `root`, and gives what is left of the budget. A stop gives [`Outcome::Unknown`].
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn run(mut source: Learning, state: Assignment, root: u32) -> (Outcome, u64) {
    source.lookahead.ready = 0;
    source.nogoods.clear();
    (search(source.rows.plan, &mut source, state, root), source.rows.budget)
}

impl<'a> Learning<'_, 'a, '_> {
    /// Drops the highest candidates, one for each twin to come, or all ways to run out are tried.
    ///
    /// Sound because the twins have the same edges to earlier steps, and must lie higher.
    #[inline(always)]
    fn leave_room_for_twins(&mut self, state: &Assignment, step: &Step, at: &mut Frame<Self>) {
        let mut wanted = step.twins;
        at.1 |= bit(0) | step.above.map_or(0, bit);
        while let Some((image, rest)) = at.0.split_last().filter(|_| wanted > 0) {
            at.0 = rest;
            if self.rows.next(state, step, &mut (std::slice::from_ref(image), 0)).is_some() {
                match state.holder(step, *image) {
                    FREE => wanted -= 1,
                    holder => at.1 |= bit(holder.into()),
                }
            }
        }
    }

    /// Takes note that the step after `depth` had no candidate at all.
    #[inline(always)]
    fn look_ahead(&mut self, state: &Assignment, depth: usize) {
        let plan = self.rows.plan;
        let Some(Some(closer)) = plan.closers.get(depth) else { return };
        let (anchor, last) = (closer.anchor.step, &plan.steps[depth + 1]);
        let row = closer.anchor.adjacency.row(state.images[anchor]);
        let lasts = row.iter().copied().filter(|&image| self.rows.is_open(state, last, image));
        self.lookahead.miss((depth, self.nogoods.assigned_at[anchor]), closer, row.len(), lasts);
    }
}

impl<'a> Source for Learning<'_, 'a, '_> {
    type Cursor = &'a [u32];

    #[inline(always)]
    fn spend(&mut self, depth: usize) -> bool {
        self.nogoods.assigned(depth);
        self.tried |= bit(depth);
        self.rows.spend(depth)
            && (!self.rows.budget.is_multiple_of(NODES_PER_LOOK) || self.stop.check().is_ok())
    }

    #[inline(always)]
    fn check(&mut self, state: &mut Assignment, step: &Step) -> u64 {
        let (plan, vertex) = (self.rows.plan, step.base + state.images[step.depth]);
        if let Some(other) = plan.induced_violation(state.images, step.depth, vertex) {
            return bit(other) | bit(step.depth);
        }
        let mut failing = self.rows.check(state, step);
        // The leaves of this step alone may already lack room.
        if failing == 0 && step.leaves != 0 && step.depth + 1 < plan.searched {
            failing = match_leaves(plan, self.rows.leaves(), state, step.leaves);
            state.release(plan, if failing == 0 { step.leaves } else { 0 });
        }
        failing
    }

    #[inline(always)]
    fn open(&mut self, state: &Assignment, step: &Step) -> Frame<Self> {
        let mut frame = self.rows.open(state, step);
        *self.entries += frame.0.len() as u64;
        self.tried &= !bit(step.depth);
        if self.lookahead.is_ready(step.depth)
            && let Some(closer) = self.rows.plan.closers[step.depth]
        {
            self.lookahead.renew(step.depth, self.nogoods.assigned_at[closer.anchor.step]);
        }
        if let Some(lower) = step.above {
            let skipped = frame.0.partition_point(|&image| image < state.images[lower]);
            // The root joins in so that nothing is learnt: a skipped image may be a true one.
            frame =
                (&frame.0[skipped..], frame.1 | if skipped > 0 { bit(lower) | bit(0) } else { 0 });
        }
        if step.twins > 2 {
            self.leave_room_for_twins(state, step, &mut frame);
        }
        frame
    }

    #[inline(always)]
    fn next(&mut self, state: &Assignment, step: &Step, at: &mut Frame<Self>) -> Option<u32> {
        loop {
            let image = self.rows.next(state, step, at)?;
            if self.lookahead.excludes(step.depth, image) {
                at.1 |=
                    self.rows.plan.closers[step.depth].map_or(0, |closer| bit(closer.anchor.step));
                self.counts[Engine::Lookahead as usize] += 1;
            } else if let Some(others) = self.nogoods.cause(step.depth, image) {
                at.1 |= others;
                *self.entries += 2;
                self.counts[Engine::Nogoods as usize] += 1;
            } else {
                return Some(image);
            }
        }
    }

    #[inline(always)]
    fn frame(&mut self, depth: usize) -> &mut Frame<Self> {
        self.rows.frame(depth)
    }

    #[inline(always)]
    fn learn(&mut self, step: &Step, image: u32, others: u64) {
        self.rows.learn(step, image, others);
        if others != 0 && others < bit(step.depth) >> 1 && self.are_on.0 {
            self.nogoods.add(step.depth, image, others);
        }
    }

    #[inline(always)]
    fn leaves(&self) -> impl Leaves {
        self.rows.leaves()
    }

    /// If the first step that this one is joined to has no neighbour left for it at all, the later
    /// ones that it is joined to are not to blame.
    #[inline(always)]
    fn exhausted(&mut self, state: &Assignment, depth: usize, failing: u64) -> u64 {
        let step = &self.rows.plan.steps[depth];
        if bits(step.joined).nth(1).is_none() {
            return failing;
        }
        if self.tried & bit(depth) == 0 && self.are_on.1 && !self.lookahead.is_ready(depth - 1) {
            self.look_ahead(state, depth - 1);
        }
        let edge = self.rows.plan.edges[step.first_edge];
        let mut narrower = bit(edge.step);
        // High degrees come last, and are the likeliest to be left.
        for &image in edge.adjacency.row(state.images[edge.step]).iter().rev() {
            *self.entries += 1;
            if self.rows.is_open(state, step, image) {
                narrower |= match (self.nogoods.cause(depth, image), state.holder(step, image)) {
                    (Some(others), _) => others,
                    (None, FREE) => return failing,
                    (None, holder) => bit(holder.into()),
                };
            }
        }
        narrower.min(failing)
    }

    #[inline(always)]
    fn accept(&mut self, images: &[u32]) -> bool {
        self.accept.as_mut().is_none_or(|accept| accept(images))
    }
}
