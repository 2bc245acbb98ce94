//! Candidates from sorted rows: the shortest row among a step's edges, filtered by the others.

use multiversion::multiversion;

use super::plan::{Plan, Step};
use super::vf3_light::{Assignment, Frame, Leaves, Outcome, Source, USED, search};
use crate::bitset::{self, bit, bits};
use crate::graph::adjacency::Row;
use crate::pattern::MAX_SIZE;

/// For each step, its untried candidates and its failing set.
pub type Frames<'a> = [(&'a [u32], u64)];

pub struct Rows<'m, 'a> {
    pub plan: &'m Plan<'a>,
    /// By back edge: the further rows that the candidates of a step must be in.
    pub rows: &'m mut [Row<'a>],
    pub frames: &'m mut Frames<'a>,
    /// All domains, end to end, and the pattern vertices and images that have left them.
    pub domains: &'m mut [u64],
    pub refuted: &'m mut Vec<(usize, u32)>,
    /// The search nodes that are left.
    pub budget: u64,
}

/// Searches at `root`, and gives what is left of the `budget`. The parts of the state are
/// arguments of their own, which tells the compiler that they do not overlap.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub fn run<'a>(
    plan: &Plan<'a>,
    holders: &mut [u8],
    images: &mut [u32; MAX_SIZE],
    (rows, frames): (&mut [Row<'a>], &mut Frames<'a>),
    domains: &mut [u64],
    refuted: &mut Vec<(usize, u32)>,
    (root, budget): (u32, u64),
) -> (Outcome, u64) {
    let mut source = Rows { plan, rows, frames, domains, refuted, budget };
    (search(plan, &mut source, Assignment { holders, images }, root), source.budget)
}

/// Moves past the first candidate that is `wanted` and in the further rows of `step`, and gives it.
#[inline(always)]
fn take(step: &Step, rows: &[Row], left: &mut &[u32], wanted: impl Fn(u32) -> bool) -> Option<u32> {
    // Plain loops, since an adapter that is not inlined would lose the processor's features.
    if step.edges.start + 1 >= step.edges.end {
        loop {
            let image = *left.split_off_first()?;
            if wanted(image) {
                return Some(image);
            }
        }
    }
    let (second, others) = rows[step.edges.start + 1..step.edges.end].split_first()?;
    'candidates: loop {
        let image = *left.split_off_first()?;
        if second.may_contain(image) && wanted(image) && second.contains(image) {
            for row in others {
                if !row.contains(image) {
                    continue 'candidates;
                }
            }
            return Some(image);
        }
    }
}

impl<'a> Rows<'_, 'a> {
    /// The shortest row among the back edges of `step`. The others go to [`Self::rows`].
    #[inline(always)]
    fn shortest_row(&mut self, state: &Assignment, step: &Step) -> &'a [u32] {
        let edge = self.plan.edges[step.edges.start];
        let image = state.images[edge.step % MAX_SIZE];
        if step.edges.start + 1 == step.edges.end {
            return edge.adjacency.row(image);
        }
        let mut shortest = edge.adjacency.locate(image);
        for at in step.edges.start + 1..step.edges.end {
            let edge = self.plan.edges[at];
            let row = edge.adjacency.locate(state.images[edge.step % MAX_SIZE]);
            let is_shorter = row.members.len() < shortest.members.len();
            (shortest, self.rows[at]) = if is_shorter { (row, shortest) } else { (shortest, row) };
        }
        shortest.members
    }

    /// Whether `image` is unused, and in the domain of `step`.
    #[inline(always)]
    pub fn is_open(&self, state: &Assignment, step: &Step, image: u32) -> bool {
        self.domains[step.domain + image as usize / 64] >> (image % 64) & 1 != 0
            && state.holder(step, image) != USED
    }
}

impl<'a> Source for Rows<'_, 'a> {
    type Cursor = &'a [u32];

    #[inline(always)]
    fn spend(&mut self, _: usize) -> bool {
        self.budget.checked_sub(1).map(|left| self.budget = left).is_some()
    }

    /// Each leaf that hangs on the step needs an unused neighbour.
    #[inline(always)]
    fn check(&mut self, state: &mut Assignment, step: &Step) -> u64 {
        for at in bits(step.leaves) {
            let leaf = &self.plan.steps[at];
            if leaf.is_repeat {
                self.frames[at].0 = self.frames[at - 1].0;
                continue;
            }
            let mut row = self.shortest_row(state, leaf);
            loop {
                match *row {
                    [] => return bit(step.depth),
                    [image, ..] if state.holder(leaf, image) == USED => row = &row[1..],
                    _ => break,
                }
            }
            self.frames[at].0 = row;
        }
        0
    }

    #[inline(always)]
    fn open(&mut self, state: &Assignment, step: &Step) -> Frame<Self> {
        (self.shortest_row(state, step), step.joined)
    }

    #[inline(always)]
    fn next(&mut self, state: &Assignment, step: &Step, at: &mut Frame<Self>) -> Option<u32> {
        take(step, self.rows, &mut at.0, |image| self.is_open(state, step, image))
    }

    #[inline(always)]
    fn frame(&mut self, depth: usize) -> &mut Frame<Self> {
        &mut self.frames[depth]
    }

    #[inline(always)]
    fn learn(&mut self, step: &Step, image: u32, others: u64) {
        if others == 0 && bitset::remove(&mut self.domains[step.domain..], image) {
            self.refuted.push((step.vertex, image));
        }
    }

    #[inline(always)]
    fn leaves(&self) -> impl Leaves {
        (&*self.rows, &*self.frames)
    }
}

impl Leaves for (&[Row<'_>], &Frames<'_>) {
    #[inline(always)]
    fn find(self, step: &Step, from: u32, wanted: impl Fn(u32) -> bool) -> Option<u32> {
        let row = self.1[step.depth].0;
        let skipped = if from == 0 { 0 } else { row.partition_point(|&image| image < from) };
        take(step, self.0, &mut &row[skipped..], wanted)
    }
}
