//! Bounds from both sides, the cheapest first.

use super::improve::LocalSearch;
use super::packing::Packing;
use super::relax::Relaxation;
use crate::bitset;
use crate::matching::plan::{Plan, Purpose, Step};
use crate::matching::vf3_light::{Matcher, Outcome};
use crate::matching::{Domains, Subject};
use crate::measures::goal::{Goal, Support};
use crate::measures::{images, independent};
use crate::stop::{Stop, Stopped};

/// Local search and the Lagrangian bound take turns, for this many passes over the packing each.
const TURNS: [usize; 7] = [8, 16, 32, 64, 128, 256, 512];

/// Disjoint occurrences, and a bound on how many there can be.
#[derive(Debug, Default)]
pub struct Bounds {
    /// Each occurrence, as the graph vertex of each pattern vertex.
    pub occurrences: Vec<Vec<u32>>,
    /// No set is larger than this.
    pub most: usize,
    /// The problem that is left, unless the goal is met or the problem is too large to write down.
    pub open: Option<Packing>,
}

impl Bounds {
    pub(crate) fn support(&self, goal: Goal) -> Support {
        let (found, enough) = (self.occurrences.len(), goal.whole().1);
        let most = if found < enough { self.most as f64 } else { f64::INFINITY };
        Support { least: found.min(enough) as f64, most }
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

/// Bounds the MIS of `subject` until `goal` is met or the cheap means run out.
pub fn bound(
    subject: &Subject,
    domains: &mut Domains,
    goal: Goal,
    stop: &Stop,
) -> Result<Bounds, Stopped> {
    let mut bounds = Bounds { occurrences: Vec::new(), most: usize::MAX, open: None };
    domains.propagate(subject, stop)?;
    if bounds.cap(room(subject, domains), goal) {
        return Ok(bounds);
    }
    let keep = |occurrence: &[u32]| bounds.occurrences.push(occurrence.to_vec());
    let greedy = independent::count(subject, domains, Goal { need: 0.0, ..goal }, stop, keep)?;
    // Every occurrence meets a maximal set, and each of its vertices can meet but one of the MIS.
    if bounds.meets(goal) || bounds.cap(greedy * subject.pattern.size(), goal) {
        return Ok(bounds);
    }
    if bounds.cap(hitting_set(subject, domains, stop)?, goal) {
        return Ok(bounds);
    }
    images::keep_true_images(subject, domains, goal.whole().0, stop)?;
    if bounds.cap(room(subject, domains), goal) {
        return Ok(bounds);
    }
    let Some(packing) = Packing::new(subject, domains, stop)? else { return Ok(bounds) };
    let mut relaxation = Relaxation::new(&packing);
    let mut search = LocalSearch::new(&packing, &bounds.occurrences);
    for passes in TURNS {
        for _ in 0..passes {
            stop.check()?;
            if bounds.cap(relaxation.step(bounds.occurrences.len()), goal) {
                return Ok(bounds);
            }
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
    }
    Ok(Bounds { open: Some(packing), ..bounds })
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
fn hitting_set(subject: &Subject, domains: &Domains, stop: &Stop) -> Result<usize, Stopped> {
    let plan = Plan::new(subject, independent::root(subject), Purpose::Witness);
    let mut domains = domains.clone();
    let mut matcher = Matcher::new(subject, &mut domains, stop);
    let (mut size, mut from) = (0, 0);
    while let Some(root) = bitset::next_member(matcher.domains.of(plan.root()), from) {
        from = root;
        if matcher.find(&plan, root, u64::MAX)? != Outcome::Found {
            from += 1;
            continue;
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
