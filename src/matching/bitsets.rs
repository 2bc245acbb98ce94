//! Candidates from bitsets, for labels of so few vertices that a row is a few vectors.
//!
//! Each new image cuts down the candidates of all later steps that it is joined to, so a cycle
//! fails as soon as it cannot close. Sound because that drops only what lacks an edge to an image.
//!
//! The sets are numbered. For a pattern of n vertices there are n for the unused vertices, by the
//! first pattern vertex with the label; n for the domains, by orbit; n for the untried candidates,
//! by step; and then one for each cut.

use std::ops::Range;

use super::bound_query::BoundQuery;
use super::plan::{Plan, Step};
use super::vf3_light::{Assignment, Frame, Leaves, Source};
use crate::bitset::{self, below, bits};
use crate::graph::adjacency::Matrix;
use crate::pattern::MAX_SIZE;

/// Cuts down the set `from` to the `unused` neighbours of an image, and writes that `to` a set.
pub struct Cut<'a> {
    matrix: Matrix<'a>,
    from: usize,
    unused: usize,
    to: usize,
    /// The failing set if no candidate is left.
    cause: u64,
}

/// The sets of one step, and the cuts that follow its image.
pub struct StepSets {
    pub unused: usize,
    domain: usize,
    candidates: usize,
    cuts: Range<usize>,
}

/// A plan's work on bitsets.
pub struct Cuts<'a> {
    /// The words in each set.
    pub width: usize,
    pub steps: Vec<StepSets>,
    pub cuts: Vec<Cut<'a>>,
}

impl<'a> Cuts<'a> {
    /// `None` if an edge type is too sparse for a matrix.
    pub fn new(query: &BoundQuery, plan: &Plan<'a>, width: usize) -> Option<Self> {
        let size = plan.steps.len();
        let sets_of = |(at, step): (usize, &Step)| {
            let unused = query.first_with_label(step.vertex);
            let domain = size + usize::from(query.orbits[step.vertex]);
            let candidates = if at < plan.searched { domain } else { unused };
            StepSets { unused, domain, candidates, cuts: 0..0 }
        };
        let mut steps: Vec<StepSets> = plan.steps.iter().enumerate().map(sets_of).collect();
        let mut cuts = Vec::with_capacity(plan.edges.len());
        for at in 0..plan.searched {
            let start = cuts.len();
            for (step, sets) in plan.steps.iter().zip(&mut steps).skip(at + 1) {
                for edge in plan.edges[step.edges.clone()].iter().filter(|edge| edge.step == at) {
                    let (matrix, to) = (edge.adjacency.matrix()?, 3 * size + cuts.len());
                    let from = std::mem::replace(&mut sets.candidates, to);
                    let cause = step.joined & below(at + 1);
                    cuts.push(Cut { matrix, from, unused: sets.unused, to, cause });
                }
            }
            steps[at].cuts = start..cuts.len();
        }
        Some(Self { width, steps, cuts })
    }
}

/// The source, whose `sets` have `W` words each.
pub struct Bitsets<'m, const W: usize> {
    pub steps: &'m [StepSets],
    pub cuts: &'m [Cut<'m>],
    pub sets: &'m mut [[u64; W]],
    /// A cursor says which words of a step's untried candidates are not empty.
    pub frames: &'m mut [(u64, u64)],
    pub refuted: &'m mut Vec<(usize, u32)>,
    pub budget: u64,
}

impl<const W: usize> Source for Bitsets<'_, W> {
    type Cursor = u64;

    #[inline(always)]
    fn spend(&mut self, _: usize) -> bool {
        self.budget.checked_sub(1).map(|left| self.budget = left).is_some()
    }

    #[inline(always)]
    fn check(&mut self, state: &mut Assignment, step: &Step) -> u64 {
        for cut in &self.cuts[self.steps[step.depth].cuts.clone()] {
            let row = cut.matrix.row::<W>(state.images[step.depth % MAX_SIZE]);
            let left = and(and(self.sets[cut.from], &self.sets[cut.unused]), row);
            if left.iter().fold(0, |all, word| all | word) == 0 {
                return cut.cause;
            }
            self.sets[cut.to] = left;
        }
        0
    }

    #[inline(always)]
    fn open(&mut self, _: &Assignment, step: &Step) -> Frame<Self> {
        let candidates = self.sets[self.steps[step.depth].candidates];
        self.sets[2 * self.steps.len() + step.depth] = candidates;
        (filled(&candidates), step.joined)
    }

    #[inline(always)]
    fn next(&mut self, _: &Assignment, step: &Step, frame: &mut Frame<Self>) -> Option<u32> {
        let at = bits(frame.0).next()?;
        let word = &mut self.sets[2 * self.steps.len() + step.depth][at];
        let offset = word.trailing_zeros();
        *word &= word.wrapping_sub(1);
        frame.0 &= !(u64::from(*word == 0) << at);
        Some(64 * at as u32 + offset)
    }

    #[inline(always)]
    fn frame(&mut self, depth: usize) -> &mut Frame<Self> {
        &mut self.frames[depth]
    }

    #[inline(always)]
    fn learn(&mut self, step: &Step, image: u32, others: u64) {
        if others == 0 && bitset::remove(&mut self.sets[self.steps[step.depth].domain], image) {
            self.refuted.push((step.vertex, image));
        }
    }

    #[inline(always)]
    fn leaves(&self) -> impl Leaves {
        (self.steps, &*self.sets)
    }
}

impl<const W: usize> Leaves for (&[StepSets], &[[u64; W]]) {
    #[inline(always)]
    fn find(self, step: &Step, from: u32, wanted: impl Fn(u32) -> bool) -> Option<u32> {
        let set = &self.1[self.0[step.depth].candidates];
        for at in bits(filled(set)) {
            for image in bits(set[at]).map(|offset| (64 * at + offset) as u32) {
                if image >= from && wanted(image) {
                    return Some(image);
                }
            }
        }
        None
    }
}

/// The members of `set` that `other` has too.
#[inline(always)]
pub fn and<const W: usize>(mut set: [u64; W], other: &[u64]) -> [u64; W] {
    for at in 0..W {
        set[at] &= other[at];
    }
    set
}

/// Which words of `set` are not empty.
#[inline(always)]
fn filled<const W: usize>(set: &[u64; W]) -> u64 {
    set.iter().rev().fold(0, |all, &word| 2 * all + u64::from(word != 0))
}
