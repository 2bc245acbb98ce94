//! The measures that add up the images of a pattern vertex: MNI and the fraction score.
//!
//! Both are the least total over the orbits; under MNI each image is worth 1. One witness proves an
//! image for every vertex at once, and one failed search refutes one. An orbit is left alone as
//! soon as its proven total reaches the least total that is still possible anywhere.
//!
//! A few roots can cost more than all the rest. They are put off under a growing budget, and are
//! never searched in full if the others settle the question.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::shares::{Shares, Table, WHOLE};
use super::{Goal, Support, Workspace};
use crate::bitset::{self, bits};
use crate::domains::{Domains, Subject};
use crate::focus;
use crate::matcher::{Matcher, Outcome};
use crate::plan::{Plan, Purpose};
use crate::stop::{Stop, Stopped};

/// The placings that a root is first allowed, for each pattern vertex.
const FIRST_BUDGET: u64 = 32;
/// By how much the budget grows from round to round.
const GROWTH: u64 = 8;
/// A root that outlasts this many rounds of the matcher alone goes to [`focus`].
const PLAIN_ROUNDS: usize = 2;
/// Fraction scores are rounded to nine decimals, which hides the error of fixed-point sums.
const DECIMALS: u128 = 1_000_000_000;

/// What images are worth.
trait Worth {
    fn of(&self, orbit: usize, image: u32) -> u128;

    fn total(&self, orbit: usize, images: &[u64]) -> u128 {
        bitset::members(images).map(|image| self.of(orbit, image)).sum()
    }
}

struct One;

impl Worth for One {
    fn of(&self, _: usize, _: u32) -> u128 {
        1
    }

    fn total(&self, _: usize, images: &[u64]) -> u128 {
        bitset::count(images) as u128
    }
}

/// For each pattern vertex, the shares towards the labels of its neighbours.
struct LeastShare(Vec<SmallVec<[Table; 2]>>);

impl Worth for LeastShare {
    fn of(&self, orbit: usize, image: u32) -> u128 {
        self.0[orbit].iter().fold(WHOLE, |least, table| least.min(table[image as usize])).into()
    }
}

/// The MNI support, or any support short of the goal if it falls short.
pub fn mni(
    subject: &Subject,
    workspace: &mut Workspace,
    goal: Goal,
    stop: &Stop,
) -> Result<Support, Stopped> {
    let (need, enough) = goal.whole();
    let mut tally = Tally::new(subject, workspace, One, enough as u128, stop);
    let least = tally.run(need as u128, true)?;
    Ok(Support::counted(least as f64, goal.enough.ceil()))
}

/// The fraction score, or any support short of the goal if it falls short.
pub fn fractional(
    subject: &Subject,
    workspace: &mut Workspace,
    shares: &Shares,
    goal: Goal,
    stop: &Stop,
) -> Result<Support, Stopped> {
    let (graph, labels) = (subject.index.graph(), &subject.pattern.labels);
    let tables = (0..labels.len()).map(|vertex| {
        let mut towards: SmallVec<[u32; 8]> =
            subject.arms_at(vertex).iter().map(|arm| labels[arm.far]).collect();
        towards.sort_unstable();
        towards.dedup();
        towards.iter().map(|&label| shares.table(graph, labels[vertex], label)).collect()
    });
    // Both limits are widened by more than the rounding, which alone decides.
    let fixed = |score: f64| (score * WHOLE as f64) as u128;
    let margin = 2.0 / DECIMALS as f64;
    let (need, enough) = (fixed(goal.need - margin), fixed(goal.enough + margin));
    let mut tally = Tally::new(subject, workspace, LeastShare(tables.collect()), enough, stop);
    let least = tally.run(need, true)?;
    let rounded = (least * DECIMALS + u128::from(WHOLE / 2)) / u128::from(WHOLE);
    Ok(Support::counted(rounded as f64 / DECIMALS as f64, goal.enough))
}

/// Shrinks the domains to the true images, unless one of them proves to have fewer than `need`.
pub fn keep_true_images(
    subject: &Subject,
    workspace: &mut Workspace,
    need: usize,
    stop: &Stop,
) -> Result<(), Stopped> {
    Tally::new(subject, workspace, One, u128::MAX, stop).run(need as u128, false).map(|_| ())
}

/// The totals of an orbit's images.
#[derive(Clone, Copy, Default)]
struct Totals {
    proven: u128,
    possible: u128,
}

struct Tally<'a, W> {
    subject: &'a Subject<'a>,
    matcher: Matcher<'a>,
    worth: W,
    proven: Domains,
    totals: SmallVec<[Totals; 8]>,
    /// The least of the possible totals, and of what is enough.
    least: u128,
    stop: &'a Stop,
}

impl<'a, W: Worth> Tally<'a, W> {
    fn new(
        subject: &'a Subject<'a>,
        workspace: &'a mut Workspace,
        worth: W,
        enough: u128,
        stop: &'a Stop,
    ) -> Self {
        let Workspace { domains, holders } = workspace;
        let mut totals = SmallVec::<[_; 8]>::from_elem(Totals::default(), subject.orbits.len());
        let mut least = enough;
        for orbit in subject.representatives() {
            totals[orbit].possible = worth.total(orbit, domains.of(orbit));
            least = least.min(totals[orbit].possible);
        }
        let proven = domains.emptied();
        let matcher = Matcher::new(holders, subject.index.graph().num_vertices(), domains, stop);
        Self { subject, matcher, worth, proven, totals, least, stop }
    }

    /// Searches until the least total is known, or is known to be below `need`. With `lazy`, an
    /// orbit that cannot have the least total is not searched to its end.
    fn run(&mut self, need: u128, lazy: bool) -> Result<u128, Stopped> {
        let mut open: Vec<(usize, Option<Plan>)> =
            self.subject.representatives().map(|orbit| (orbit, None)).collect();
        let mut budget = FIRST_BUDGET * self.subject.pattern.size() as u64;
        for round in 0.. {
            let is_open =
                |tally: &Self, orbit| tally.least >= need && !tally.is_settled(orbit, lazy);
            open.retain(|&(orbit, _)| is_open(self, orbit));
            open.sort_by_key(|&(orbit, _)| self.totals[orbit].possible);
            if open.is_empty() {
                break;
            }
            for (orbit, plan) in &mut open {
                let mut from = 0;
                while is_open(self, *orbit) {
                    let Some(image) = self.next_unproven(*orbit, from) else { break };
                    from = if round < PLAIN_ROUNDS {
                        let plan = plan.get_or_insert_with(|| {
                            Plan::new(self.subject, *orbit, Purpose::Witness)
                        });
                        self.try_root(plan, image, budget)?
                    } else {
                        self.try_hard_roots(*orbit, image, budget)?
                    };
                    self.take_refuted();
                }
            }
            budget = budget.saturating_mul(GROWTH);
        }
        Ok(self.least)
    }

    fn is_settled(&self, orbit: usize, lazy: bool) -> bool {
        let totals = self.totals[orbit];
        totals.proven >= if lazy { self.least } else { totals.possible }
    }

    fn next_unproven(&self, orbit: usize, from: u32) -> Option<u32> {
        let (possible, proven) = (self.matcher.domains.of(orbit), self.proven.of(orbit));
        let mut mask = u64::MAX << (from % 64);
        (from as usize / 64..possible.len()).find_map(|at| {
            let word = possible[at] & !proven[at] & std::mem::replace(&mut mask, u64::MAX);
            bits(word).next().map(|offset| (at * 64 + offset) as u32)
        })
    }

    /// Searches at one root, and gives the image to go on from.
    fn try_root(&mut self, plan: &Plan<'a>, image: u32, budget: u64) -> Result<u32, Stopped> {
        if self.matcher.find(plan, image, budget)? == Outcome::Found {
            self.credit(plan);
        }
        Ok(image + 1)
    }

    /// The same for a few roots at once, on whichever threads are idle. Whether a vertex is an
    /// image is a fact, so the order in which such facts come in changes no support.
    fn try_hard_roots(&mut self, orbit: usize, first: u32, budget: u64) -> Result<u32, Stopped> {
        let unproven =
            std::iter::successors(Some(first), |last| self.next_unproven(orbit, last + 1));
        let roots: Vec<u32> = unproven.take(2 * rayon::current_num_threads()).collect();
        let (subject, domains, stop) = (self.subject, &*self.matcher.domains, self.stop);
        let search = |&root: &u32| focus::search(subject, domains, (orbit, root), budget, stop);
        let outcomes: Vec<_> =
            roots.par_iter().with_max_len(1).map(search).collect::<Result<_, _>>()?;
        for (&root, (outcome, images)) in roots.iter().zip(outcomes) {
            match outcome {
                Outcome::Found => {
                    (0..subject.pattern.size()).for_each(|v| _ = self.prove(v, images[v]))
                }
                Outcome::Absent => self.matcher.refute(orbit, root),
                Outcome::Unknown => {}
            }
        }
        Ok(roots[roots.len() - 1] + 1)
    }

    fn take_refuted(&mut self) {
        while let Some((vertex, image)) = self.matcher.refuted.pop() {
            let orbit = self.subject.orbits[vertex] as usize;
            self.totals[orbit].possible -= self.worth.of(orbit, image);
            self.least = self.least.min(self.totals[orbit].possible);
        }
    }

    /// Records the images that the matcher's occurrence proves.
    fn credit(&mut self, plan: &Plan<'a>) {
        let mut leaves = 0;
        for (at, step) in plan.steps.iter().enumerate() {
            if self.prove(step.vertex, self.matcher.images()[at]) {
                leaves |= step.leaves;
            }
        }
        // A leaf may move to any neighbour of its stem that the occurrence does not hold.
        for leaf in bits(leaves) {
            let (vertex, base) = (plan.steps[leaf].vertex, plan.steps[leaf].base);
            if self.totals[self.subject.orbits[vertex] as usize].proven >= self.least {
                continue;
            }
            for image in self.matcher.leaf_candidates(plan, leaf) {
                if bitset::contains(self.proven.of(vertex), image) {
                    continue;
                }
                let mut held = plan.steps.iter().zip(self.matcher.images());
                if !held.any(|(step, &other)| other == image && step.base == base) {
                    self.prove(vertex, image);
                }
            }
        }
    }

    fn prove(&mut self, vertex: usize, image: u32) -> bool {
        let new = bitset::insert(self.proven.of_mut(vertex), image);
        if new {
            let orbit = self.subject.orbits[vertex] as usize;
            self.totals[orbit].proven += self.worth.of(orbit, image);
        }
        new
    }
}
