//! The steps that [`super`] lists.

use super::bounds::Bounds;
use super::column_generation;
use super::components::split;
use super::effort::Effort;
use super::packing::Packing;
use crate::bitset;
use crate::matching::{BoundQuery, Domains};
use crate::measures::goal::Goal;
use crate::measures::{images, independent};
use crate::stop::{Stop, Stopped};

/// An effort allows its work for up to this many occurrences, and more in proportion. It changes
/// speed, and the bounds of an unfinished run.
const UNIT: u64 = 512;
/// The work that is charged for each piece of a packing problem. Likewise.
const WORK_PER_PIECE: u64 = 128;

/// Bounds the MIS of `query` until `goal` is met, or the steps or the `effort` run out.
pub fn bound(
    query: &BoundQuery,
    domains: &mut Domains,
    goal: Goal,
    effort: Effort,
    stop: &Stop,
) -> Result<Bounds, Stopped> {
    let (mut bounds, size) =
        (Bounds { most: usize::MAX, ..Bounds::default() }, query.pattern.size());
    if bounds.cap(room(query, domains), goal) {
        return Ok(bounds);
    }
    let promising = effort.least_share * goal.need;
    let extended = |mut found: Vec<u32>| {
        let goal = Goal { need: if effort.work > 0 { 0.0 } else { promising }, ..goal };
        independent::count(query, domains, goal, &mut { u64::MAX }, stop, Some(&mut found))?;
        Ok(found.chunks(size).map(<[_]>::to_vec).collect())
    };
    bounds.occurrences = extended(Vec::new())?;
    let greedy = bounds.occurrences.len();
    // Every occurrence meets a maximal set, and each of its vertices can meet but one of the MIS.
    if effort.work == 0 || bounds.meets(goal) || bounds.cap(greedy * size, goal) {
        return Ok(bounds);
    }
    let mut reused = greedy;
    if let Some(found) = effort.known.and_then(|known| known.best(query, greedy)) {
        (reused, bounds.occurrences) = (found.len() / size, extended(found)?);
    }
    if !bounds.meets(goal) && bounds.occurrences.len() as f64 >= promising {
        let scaled = effort.work.checked_mul((greedy as u64).max(UNIT));
        let effort = Effort { work: scaled.map_or(u64::MAX, |all| all / UNIT), ..effort };
        optimise(query, domains, &mut bounds, goal, effort, stop)?;
    }
    let is_news = bounds.occurrences.len() > reused && bounds.occurrences.len() >= goal.whole().0;
    effort.known.filter(|_| is_news).inspect(|known| known.add(query.pattern, &bounds.occurrences));
    Ok(bounds)
}

/// The steps from propagation on.
fn optimise(
    query: &BoundQuery,
    domains: &mut Domains,
    bounds: &mut Bounds,
    goal: Goal,
    effort: Effort,
    stop: &Stop,
) -> Result<(), Stopped> {
    domains.propagate(query, stop)?;
    if query.pattern.edges.len() >= query.pattern.size() && !bounds.cap(room(query, domains), goal)
    {
        images::drop_false_images(query, domains, goal.whole().0, 1, stop)?;
    }
    let edges: usize = query.arcs.iter().map(|arc| arc.adjacency.num_edges()).sum();
    if bounds.cap(room(query, domains), goal) || edges as u64 / 8 > effort.work {
        return Ok(());
    }
    if let Some(prices) = column_generation::narrow(query, domains, bounds, goal, effort, stop)?
        && effort.has_components
        && !bounds.meets(goal)
        && let Some(packing) =
            Packing::new(query, domains, (effort.work / WORK_PER_PIECE) as usize, stop)?
    {
        let (open, most) = split(&packing, &prices, &bounds.occurrences, goal.whole().0);
        if !bounds.cap(most, goal) {
            (bounds.open, bounds.by_parts) = (open, most);
        }
    }
    Ok(())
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
