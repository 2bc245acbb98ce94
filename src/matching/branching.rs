//! Branching with propagation for one hard root, after Sabin and Freuder's MAC.
//!
//! The matcher looks only at the neighbours of what it has placed, so it can wander far before it
//! learns that a long cycle cannot close. Here the root's image is fixed and the consequences are
//! propagated through all domains, which steers the matcher or refutes the root at once. If the
//! matcher still takes longer than the propagation did, the smallest domain is split, and so on.

use super::bound_query::{BoundQuery, PatternArc};
use super::domains::Domains;
use super::plan::Plan;
use super::vf3_light::Outcome;
use crate::bitset::{self, bit, bits};
use crate::stop::{Stop, Stopped};

// These constants change only speed.

/// A search node costs about as much as propagating along this many edges.
const EDGES_PER_NODE: u64 = 8;
/// The nodes that the matcher gets in any case, for each pattern vertex.
const LEAST_NODES_PER_STEP: u64 = 4;
/// A domain is propagated only to those that have at least one in this many of its size.
const LARGEST_RATIO: usize = 2;

/// Runs the matcher at the root, within some domains and a budget of nodes.
type Finish<'f> = &'f mut dyn FnMut(&mut Domains, u64) -> Result<Outcome, Stopped>;

/// Looks for an occurrence of `plan` at `image`, and gives what is left of the `budget`. In
/// `query`, each vertex must be an orbit of its own.
pub fn run(
    query: &BoundQuery,
    domains: &Domains,
    (plan, image, budget): (&Plan, u32, u64),
    finish: Finish,
    stop: &Stop,
) -> Result<(Outcome, u64), Stopped> {
    let mut own = Domains::default();
    own.reset(query);
    (0..plan.steps.len()).for_each(|vertex| own.restrict(vertex, domains.of(vertex)));
    let mut search = Branching { query, plan, budget, finish, reached: Vec::new(), stop };
    Ok((search.try_image(own, plan.root(), image)?, search.budget))
}

struct Branching<'a> {
    query: &'a BoundQuery<'a>,
    plan: &'a Plan<'a>,
    budget: u64,
    finish: Finish<'a>,
    reached: Vec<u64>,
    stop: &'a Stop,
}

impl Branching<'_> {
    /// Searches within `domains`, with `vertex` fixed to `image`.
    fn try_image(
        &mut self,
        mut domains: Domains,
        vertex: usize,
        image: u32,
    ) -> Result<Outcome, Stopped> {
        domains.of_mut(vertex).fill(0);
        bitset::insert(domains.of_mut(vertex), image);
        let mut edges = 0;
        let is_possible = self.propagate(&mut domains, vertex, &mut edges)?;
        let nodes = edges / EDGES_PER_NODE + LEAST_NODES_PER_STEP * self.plan.steps.len() as u64;
        self.budget = self.budget.saturating_sub(2 * nodes);
        if !is_possible {
            return Ok(Outcome::Absent);
        }
        let open = (0..self.plan.searched).map(|step| self.plan.steps[step].vertex);
        let split =
            open.filter(|&vertex| domains.size(vertex) > 1).min_by_key(|&v| domains.size(v));
        let outcome = (self.finish)(&mut domains, if split.is_some() { nodes } else { u64::MAX })?;
        let Some(split) = split.filter(|_| outcome == Outcome::Unknown) else { return Ok(outcome) };
        // High degrees come last, and are the likeliest to succeed.
        for image in bitset::members(domains.of(split)).collect::<Vec<_>>().into_iter().rev() {
            if self.budget == 0 {
                return Ok(Outcome::Unknown);
            }
            match self.try_image(domains.clone(), split, image)? {
                Outcome::Absent => {}
                outcome => return Ok(outcome),
            }
        }
        Ok(Outcome::Absent)
    }

    /// Draws the consequences of a change to one domain, and says whether none has run empty.
    ///
    /// Sound because neighbours have neighbouring images, and no two vertices have the same one.
    fn propagate(
        &mut self,
        domains: &mut Domains,
        changed: usize,
        edges: &mut u64,
    ) -> Result<bool, Stopped> {
        let labels = &self.query.pattern.labels;
        let mut sizes: Vec<usize> = (0..labels.len()).map(|vertex| domains.size(vertex)).collect();
        let mut pending = bit(changed);
        while let Some(near) = bits(pending).min_by_key(|&vertex| sizes[vertex]) {
            self.stop.check()?;
            pending &= !bit(near);
            let Some(first) = bitset::next_member(domains.of(near), 0) else { return Ok(false) };
            if sizes[near] == 1 {
                for other in (0..labels.len()).filter(|&v| v != near && labels[v] == labels[near]) {
                    if bitset::remove(domains.of_mut(other), first) {
                        sizes[other] -= 1;
                        pending |= bit(other);
                    }
                }
            }
            // What a large domain rules out is seldom worth the time that it takes to find.
            for arc in self.query.arcs_at(near) {
                if sizes[near] <= LARGEST_RATIO * sizes[arc.far] {
                    *edges += self.reach(domains, arc);
                    domains.restrict(arc.far, &self.reached);
                    let size = domains.size(arc.far);
                    pending |= u64::from(size < sizes[arc.far]) << arc.far;
                    sizes[arc.far] = size;
                }
            }
        }
        Ok(true)
    }

    /// Gathers all that the near end's domain reaches by `arc`, and counts the work.
    fn reach(&mut self, domains: &Domains, arc: &PatternArc) -> u64 {
        self.reached.clear();
        self.reached.resize(domains.of(arc.far).len(), 0);
        let mut edges = self.reached.len() / 4;
        for source in bitset::members(domains.of(arc.near)) {
            let row = arc.adjacency.row(source);
            row.iter().for_each(|&far| self.reached[far as usize / 64] |= 1 << (far % 64));
            edges += 4 + row.len();
        }
        edges as u64
    }
}
