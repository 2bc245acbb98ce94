//! The paper's mIS, by VF3-Light-M: a maximal set of vertex-disjoint occurrences.
//!
//! Each image of the root, lowest degree first, takes the first occurrence that avoids the used
//! vertices. The set is maximal because a root that had no occurrence gains none as more are used.

use multiversion::multiversion;
use smallvec::SmallVec;

use super::goal::Goal;
use crate::bitset;
use crate::graph::adjacency::WIDEST;
use crate::matching::plan::Step;
use crate::matching::{BoundQuery, Domains, Matcher, Outcome, Strategy, with_width};
use crate::pattern::MAX_SIZE;
use crate::stop::{Stop, Stopped};

/// The size of the greedy set, or any number short of the goal if the set falls short of it.
///
/// `kept` gets the occurrences end to end, as the graph vertex of each pattern vertex, and the set
/// starts with those that it holds. What the count takes is deducted from `work`, and at 0 it has
/// given up.
pub fn count(
    query: &BoundQuery,
    domains: &Domains,
    goal: Goal,
    work: &mut u64,
    stop: &Stop,
    kept: Option<&mut Vec<u32>>,
) -> Result<usize, Stopped> {
    // What is learnt here rests on the used vertices, so it must not reach the caller's domains.
    let (how, mut domains) = (Strategy::new(query, root(query)), domains.clone());
    let mut matcher = Matcher::new(query, &mut domains, stop);
    let roots = query.range(how.plan.root());
    for &vertex in kept.iter().flat_map(|kept| kept.iter()) {
        matcher.mark_used(vertex);
        if roots.contains(&vertex) {
            matcher.refute(how.plan.root(), vertex - roots.start);
        }
    }
    with_width!(how.width(), take_roots(query, &mut matcher, &how, goal, work, kept))
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn take_roots<'a, const W: usize>(
    query: &BoundQuery,
    matcher: &mut Matcher<'a, '_>,
    how: &Strategy<'a>,
    goal: Goal,
    work: &mut u64,
    mut kept: Option<&mut Vec<u32>>,
) -> Result<usize, Stopped> {
    let ((need, enough), root) = (goal.whole(), how.plan.root());
    let (roots, mates) = (query.range(root), query.orbit_size(root));
    let untried = &mut *SmallVec::<[_; WIDEST]>::from_slice(matcher.domains().of(root));
    let mut found = kept.as_ref().map_or(0, |kept| kept.len() / query.pattern.size());
    let (mut from, mut left) = (0, bitset::count(untried));
    // Sound because each further occurrence takes an untried root for each vertex of that orbit.
    while found < enough && need.saturating_sub(found).saturating_mul(mates) <= left {
        let budget = work.saturating_sub(matcher.work());
        let Some(image) = bitset::next_member(untried, from).filter(|_| budget > 0) else { break };
        from = image + 1;
        let take = |step: &Step, image| {
            left -= usize::from(step.base == roots.start && bitset::remove(untried, image));
        };
        if matcher.take_first::<W>(how, image, budget, take)? == Outcome::Found {
            found += 1;
            kept.iter_mut().for_each(|kept| how.plan.append(matcher.images(), kept));
        }
        while let Some((vertex, image)) = matcher.take_refuted() {
            let is_root = usize::from(query.orbits[vertex]) == root;
            left -= usize::from(is_root && bitset::remove(untried, image));
        }
    }
    *work = work.saturating_sub(matcher.work());
    Ok(found)
}

/// The vertex whose orbit has the fewest images for each member, judged by edge types alone.
///
/// Starting from the scarcest vertex brings the count nearest to the maximum. Inherited domains
/// would judge better, but the count must not depend on them.
pub(super) fn root(query: &BoundQuery) -> usize {
    let supply = |vertex: usize| {
        let images = match query.arcs_at(vertex) {
            [only] => only.adjacency.num_sources(),
            arcs => {
                let sets: SmallVec<[_; 8]> = arcs.iter().map(|a| a.adjacency.sources()).collect();
                bitset::count_common(&sets)
            }
        };
        images * MAX_SIZE / query.orbit_size(vertex)
    };
    query.representatives().min_by_key(|&vertex| supply(vertex)).unwrap_or(0)
}

/// A bound on any set of disjoint occurrences: each takes as many vertices from a domain as its
/// orbit has members.
pub(super) fn room_by_orbit(query: &BoundQuery, domains: &Domains) -> usize {
    query.representatives().map(|v| domains.size(v) / query.orbit_size(v)).min().unwrap_or(0)
}
