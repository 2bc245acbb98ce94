//! Bounds from both sides, the cheapest first.

use super::bounds::Bounds;
use super::column_generation;
use super::packing::Packing;
use super::relax::Relaxation;
use crate::bitset;
use crate::matching::plan::Step;
use crate::matching::{BoundQuery, Domains, Matcher, Outcome, Strategy};
use crate::measures::goal::Goal;
use crate::measures::{images, independent};
use crate::stop::{Stop, Stopped};

/// A level of effort allows its work for up to this many occurrences, and more in proportion. It
/// changes speed, and the bounds of an unfinished run.
const UNIT: u64 = 512;
/// The subgradient steps that bound each component of a packing. It changes speed, and the bounds
/// of an unfinished run.
const STEPS: u64 = 32;

/// Bounds the MIS of `query` until `goal` is met, or the cheap means or the `work` run out.
///
/// More work takes the same steps, and then more. With none, it gives the greedy set.
pub fn bound(
    query: &BoundQuery,
    domains: &mut Domains,
    goal: Goal,
    work: u64,
    stop: &Stop,
) -> Result<Bounds, Stopped> {
    let mut bounds = Bounds { most: usize::MAX, ..Bounds::default() };
    if work > 0 {
        domains.propagate(query, stop)?;
    }
    if bounds.cap(room(query, domains), goal) {
        return Ok(bounds);
    }
    let (need, mut found) = (if work > 0 { 0.0 } else { goal.need }, Vec::new());
    let (all, kept) = (&mut { u64::MAX }, Some(&mut found));
    let greedy = independent::count(query, domains, Goal { need, ..goal }, all, stop, kept)?;
    bounds.occurrences = found.chunks(query.pattern.size()).map(<[_]>::to_vec).collect();
    // Every occurrence meets a maximal set, and each of its vertices can meet but one of the MIS.
    if work == 0 || bounds.meets(goal) || bounds.cap(greedy * query.pattern.size(), goal) {
        return Ok(bounds);
    }
    if bounds.cap(hitting_set(query, domains, work, stop)?, goal) {
        return Ok(bounds);
    }
    if query.pattern.edges.len() >= query.pattern.size() {
        images::drop_false_images(query, domains, goal.whole().0, 1, stop)?;
    }
    let work = work.checked_mul((greedy as u64).max(UNIT)).map_or(u64::MAX, |all| all / UNIT);
    let edges: usize = query.arcs.iter().map(|arc| arc.adjacency.num_edges()).sum();
    if bounds.cap(room(query, domains), goal) || edges as u64 / 8 > work {
        return Ok(bounds);
    }
    let prices = column_generation::narrow(query, domains, &mut bounds, goal, work, stop)?;
    let Some(prices) = prices.filter(|_| !bounds.meets(goal)) else { return Ok(bounds) };
    let Some(packing) = Packing::new(query, domains, (work / (16 * STEPS)) as usize, stop)? else {
        return Ok(bounds);
    };
    let mut relaxation = Relaxation::new(&packing, &prices);
    for _ in 0..STEPS {
        stop.check()?;
        if bounds.cap(relaxation.step(bounds.most), goal) {
            return Ok(bounds);
        }
    }
    (bounds.open, bounds.by_parts) = relaxation.open_parts(&bounds.occurrences, goal.whole().0);
    Ok(bounds)
}

/// How many disjoint occurrences the domains have vertices for, by orbit and by label.
fn room(query: &BoundQuery, domains: &Domains) -> usize {
    let labels = &query.pattern.labels;
    let by_label = query.representatives().map(|vertex| {
        let alike = (0..labels.len()).filter(|&other| labels[other] == labels[vertex]);
        let mut union = domains.of(vertex).to_vec();
        for other in alike.clone() {
            union.iter_mut().zip(domains.of(other)).for_each(|(word, more)| *word |= more);
        }
        bitset::count(&union) / alike.count()
    });
    by_label.fold(independent::room_by_orbit(query, domains), usize::min)
}

/// The size of a set of vertices that meets every occurrence. Disjoint ones need one each.
///
/// It takes the busiest vertex of each occurrence not yet met, so a hub costs one search however
/// many occurrences pass through it.
fn hitting_set(
    query: &BoundQuery,
    domains: &Domains,
    work: u64,
    stop: &Stop,
) -> Result<usize, Stopped> {
    let strategy = Strategy::new(query, independent::root(query));
    let (plan, mut domains) = (&strategy.plan, domains.clone());
    let mut matcher = Matcher::new(query, &mut domains, stop);
    let (mut size, mut from) = (0, 0);
    while let Some(root) = bitset::next_member(matcher.domains().of(plan.root()), from) {
        from = root;
        match matcher.first(&strategy, root, work.saturating_sub(matcher.nodes))? {
            Outcome::Found => {}
            Outcome::Unknown => return Ok(usize::MAX),
            Outcome::Absent => {
                from += 1;
                continue;
            }
        }
        let load = |&(step, &image): &(&Step, &u32)| {
            let arcs = query.arcs_at(step.vertex).iter();
            arcs.map(|arc| arc.adjacency.row(image).len()).min()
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
