//! Bounds from both sides, the cheapest first.

use rustc_hash::FxHashSet;

use super::improve::LocalSearch;
use super::packing::Packing;
use super::relax::{Part, Relaxation};
use super::repack::repack;
use crate::bitset;
use crate::matching::plan::{Plan, Purpose, Step};
use crate::matching::vf3_light::{Matcher, Outcome};
use crate::matching::{Domains, Subject};
use crate::measures::goal::{Goal, Support};
use crate::measures::{images, independent};
use crate::stop::{Stop, Stopped};

/// Local search and the Lagrangian bound take turns, for this many passes over the packing each.
const TURNS: [usize; 7] = [8, 16, 32, 64, 128, 256, 512];

/// After a turn that gains nothing, the solver takes over if there are at most so many pieces for
/// each pass of that turn. A larger packing is worth more turns, as the solver would take long.
const STALLED_PIECES: usize = 400;
/// A packing is built only if the work allows so many passes over it.
const LEAST_PASSES: u64 = 16;

/// The work on a pattern that has no packing ends here, whatever is allowed.
const MOST_REPACKING: u64 = 1 << 31;

/// Disjoint occurrences, and a bound on how many there can be.
#[derive(Debug, Default)]
pub struct Bounds {
    /// Each occurrence, as the graph vertex of each pattern vertex.
    pub occurrences: Vec<Vec<u32>>,
    /// No set is larger than this.
    pub most: usize,
    /// The problems that are left, the smallest first; none if the goal is met or the work ran out.
    pub open: Vec<Part>,
    /// The sum of the bounds on all parts, open or not.
    by_parts: usize,
}

impl Bounds {
    pub(crate) fn support(&self, goal: Goal) -> Support {
        let (found, enough) = (self.occurrences.len(), goal.whole().1);
        let most = if found < enough { self.most as f64 } else { f64::INFINITY };
        Support { least: found.min(enough) as f64, most }
    }

    /// Takes a solver's `chosen` columns for an open part, if they are valid and better.
    pub fn offer(&mut self, part: usize, chosen: &[bool]) {
        let part = &mut self.open[part];
        if let Some(better) =
            part.packing.occurrences(chosen).filter(|new| new.len() > part.held.len())
        {
            let before: FxHashSet<_> = part.held.iter().collect();
            self.occurrences.retain(|occurrence| !before.contains(occurrence));
            self.occurrences.extend_from_slice(&better);
            part.held = better;
        }
    }

    /// Takes a solver's proof that an open part has at `most` so many occurrences.
    pub fn cap_part(&mut self, part: usize, most: usize) {
        let part = &mut self.open[part];
        let most = most.max(part.held.len()).min(part.most);
        self.by_parts -= std::mem::replace(&mut part.most, most) - most;
        self.most = self.most.min(self.by_parts);
    }

    fn meets(&self, goal: Goal) -> bool {
        let (need, enough) = goal.whole();
        self.most < need || self.occurrences.len() >= enough.min(self.most)
    }

    /// Takes a further upper bound and says whether the goal is now met.
    fn cap(&mut self, most: usize, goal: Goal) -> bool {
        self.most = self.most.min(most);
        self.meets(goal)
    }
}

/// Bounds the MIS of `subject` until `goal` is met, or the cheap means or the `work` run out.
///
/// More work takes the same steps, and then more. With none, it gives the greedy set.
pub fn bound(
    subject: &Subject,
    domains: &mut Domains,
    goal: Goal,
    work: u64,
    stop: &Stop,
) -> Result<Bounds, Stopped> {
    let mut bounds = Bounds { most: usize::MAX, ..Bounds::default() };
    if work > 0 {
        domains.propagate(subject, stop)?;
    }
    if bounds.cap(room(subject, domains), goal) {
        return Ok(bounds);
    }
    let keep = |occurrence: &[u32]| bounds.occurrences.push(occurrence.to_vec());
    let need = if work > 0 { 0.0 } else { goal.need };
    let greedy = independent::count(subject, domains, Goal { need, ..goal }, stop, keep)?;
    // Every occurrence meets a maximal set, and each of its vertices can meet but one of the MIS.
    if work == 0 || bounds.meets(goal) || bounds.cap(greedy * subject.pattern.size(), goal) {
        return Ok(bounds);
    }
    if bounds.cap(hitting_set(subject, domains, work, stop)?, goal) {
        return Ok(bounds);
    }
    // Each round allows a root eight times the work of the last.
    let rounds = (work.ilog2() / 3).saturating_sub(2);
    let are_true = images::drop_false_images(subject, domains, goal.whole().0, rounds, stop)?;
    if bounds.cap(room(subject, domains), goal) || !are_true {
        return Ok(bounds);
    }
    match Packing::new(subject, domains, (work / LEAST_PASSES) as usize, stop)? {
        Some(packing) => narrow(bounds, &packing, goal, work, stop),
        None => {
            let (enough, work) = (goal.whole().1.min(bounds.most), work.min(MOST_REPACKING) / 4);
            repack(subject, domains, &mut bounds.occurrences, enough, work, stop)?;
            Ok(bounds)
        }
    }
}

/// Lets local search and the Lagrangian bound take turns on `packing`.
fn narrow(
    mut bounds: Bounds,
    packing: &Packing,
    goal: Goal,
    work: u64,
    stop: &Stop,
) -> Result<Bounds, Stopped> {
    let mut relaxation = Relaxation::new(packing);
    let mut search = LocalSearch::new(packing, &bounds.occurrences);
    let mut spent = 0;
    for passes in TURNS {
        let before = (bounds.occurrences.len(), bounds.most);
        spent += 2 * passes * packing.pieces();
        if spent as u64 > work {
            return Ok(bounds);
        }
        for _ in 0..passes {
            stop.check()?;
            if bounds
                .cap(relaxation.step(bounds.occurrences.len().max(goal.whole().0 * 9 / 10)), goal)
            {
                return Ok(bounds);
            }
        }
        let guided = LocalSearch::cheapest_first(packing, &relaxation.by_cost());
        if guided.count() > search.count() {
            search = guided;
        }
        for _ in 0..passes {
            stop.check()?;
            if search.sweep() > bounds.occurrences.len() {
                bounds.occurrences = search.occurrences();
            }
            if bounds.meets(goal) {
                return Ok(bounds);
            }
        }
        let has_stalled = before == (bounds.occurrences.len(), bounds.most);
        if has_stalled && passes * STALLED_PIECES >= packing.pieces().max(64 * STALLED_PIECES) {
            break;
        }
    }
    (bounds.open, bounds.by_parts) = relaxation.open_parts(&bounds.occurrences, goal.whole().0);
    Ok(bounds)
}

/// How many disjoint occurrences the domains have vertices for, by orbit and by label.
fn room(subject: &Subject, domains: &Domains) -> usize {
    let labels = &subject.pattern.labels;
    let by_label = subject.representatives().map(|vertex| {
        let alike = (0..labels.len()).filter(|&other| labels[other] == labels[vertex]);
        let mut union = domains.of(vertex).to_vec();
        for other in alike.clone() {
            union.iter_mut().zip(domains.of(other)).for_each(|(word, more)| *word |= more);
        }
        bitset::count(&union) / alike.count()
    });
    by_label.fold(independent::room_by_orbit(subject, domains), usize::min)
}

/// The size of a set of vertices that meets every occurrence. Disjoint ones need one each.
///
/// It takes the busiest vertex of each occurrence not yet met, so a hub costs one search however
/// many occurrences pass through it.
fn hitting_set(
    subject: &Subject,
    domains: &Domains,
    work: u64,
    stop: &Stop,
) -> Result<usize, Stopped> {
    let plan = Plan::new(subject, independent::root(subject), Purpose::Witness);
    let mut domains = domains.clone();
    let mut matcher = Matcher::new(subject, &mut domains, stop);
    let (mut size, mut from) = (0, 0);
    while let Some(root) = bitset::next_member(matcher.domains.of(plan.root()), from) {
        from = root;
        match matcher.find(&plan, root, work.saturating_sub(matcher.placings()))? {
            Outcome::Found => {}
            Outcome::Unknown => return Ok(usize::MAX),
            Outcome::Absent => {
                from += 1;
                continue;
            }
        }
        let load = |&(step, &image): &(&Step, &u32)| {
            let arms = subject.arms_at(step.vertex).iter();
            arms.map(|arm| arm.adjacency.row(image).len()).min()
        };
        let busiest = plan.steps.iter().zip(matcher.images()).rev().max_by_key(load);
        let (base, image) = busiest.map_or((0, 0), |(step, &image)| (step.base, image));
        matcher.mark_used(base + image);
        if base == plan.steps[0].base {
            matcher.refute(plan.root(), image);
        }
        size += 1;
    }
    Ok(size)
}
