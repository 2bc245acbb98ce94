//! Column generation: the linear program of the packing, with occurrences priced in on demand.
//!
//! Each round asks every root for its cheapest occurrence at the present prices, and then moves the
//! values and prices of the occurrences that are known. A few rounds come within 1% of the optimum.
//!
//! If that is too low, the prices become a proof: once no occurrence costs less than 1, there are
//! no more disjoint ones than the prices add up to. If it is high enough, the values are rounded.

use super::bounds::Bounds;
use super::effort::Effort;
use super::master::RestrictedMaster;
use super::pricing::{Pricing, PricingLimits, PricingResult};
use super::swaps::Swaps;
use super::tree_bound::{BARRED, ONE};
use crate::matching::{BoundQuery, Domains};
use crate::measures::goal::Goal;
use crate::stop::{Stop, Stopped};

// These constants change speed, and the bounds of an unfinished run. Table F chose them.

/// The rounds that solve the program. Later ones only dive again, each from another start.
const ROUNDS: usize = 27;
/// The round of the first dive. Later ones are ever longer, and further apart.
const FIRST_DIVE: usize = 4;
/// The bias towards whole values at the end of a dive.
const DEEPEST: f32 = 0.5;
/// The limits of a pricing pass that need only find good occurrences, not the best.
const HEURISTIC: PricingLimits =
    PricingLimits { limit: ONE, tolerance: ONE / 50, budget: 10, work: u64::MAX };
/// The program counts as solved once the bound is within this factor of the primal value.
const SOLVED: f64 = 1.01;
/// Unused occurrences are dropped from this cost on: in a round, and in a dive.
const PURGE_COSTS: (f32, f32) = (1.1, 1.3);
/// The values are rounded once their sum is this near to the aim.
const NEAR_AIM: f64 = 0.3;
/// The sweeps in a round, beyond its number; in a stage of a dive; and of local search for each
/// stage.
const SWEEPS: (usize, usize, usize) = (6, 12, 10);
/// Prices are divided by this when a rounded solution is filled up.
const FILL_DISCOUNT: u32 = 8;

/// Narrows `bounds` until they meet `goal` or the `effort` is spent. If a gap is left that more
/// rounds would not close, it gives the price of each graph vertex that has one.
pub(super) fn narrow(
    query: &BoundQuery,
    domains: &Domains,
    bounds: &mut Bounds,
    goal: Goal,
    Effort { work, rounds, .. }: Effort,
    stop: &Stop,
) -> Result<Option<Vec<(u32, f64)>>, Stopped> {
    let pricing = Pricing::new(query, domains);
    let mut master = RestrictedMaster::new(pricing.size(), pricing.graph_vertices.len());
    for occurrence in &bounds.occurrences {
        master.add(&pricing.own(occurrence).collect::<Vec<_>>(), 1.0);
    }
    let mut solver = ColumnGeneration { pricing, bounds, goal, allowed: work, stop };
    solver.iterate(&mut master, rounds)?;
    if solver.bounds.meets(goal) {
        return Ok(None);
    }
    let prices = solver.certify(&mut master, usize::MAX)?;
    let prices = prices.into_iter().map(|price| f64::from(price) / f64::from(ONE));
    let is_solved =
        solver.pricing.work < work || solver.bounds.most as f64 <= SOLVED * master.totals().0;
    Ok(is_solved.then(|| solver.pricing.graph_vertices.into_iter().zip(prices).collect()))
}

struct ColumnGeneration<'a> {
    pricing: Pricing<'a>,
    bounds: &'a mut Bounds,
    goal: Goal,
    allowed: u64,
    stop: &'a Stop,
}

impl ColumnGeneration<'_> {
    fn is_over(&self) -> bool {
        self.bounds.meets(self.goal) || self.pricing.work >= self.allowed
    }

    /// The least count that would be news.
    fn aim(&self) -> usize {
        self.goal.whole().0.max(self.bounds.occurrences.len() + 1)
    }

    fn iterate(&mut self, master: &mut RestrictedMaster, rounds: usize) -> Result<(), Stopped> {
        let (mut before, mut next_dive) = (0.0, FIRST_DIVE);
        for count in 1..=rounds {
            let round = count.min(ROUNDS);
            self.generate(master, HEURISTIC.budget * (1 + round as u64 / 4))?;
            self.sweep(master, SWEEPS.0 + round, 0.0)?;
            master.purge(PURGE_COSTS.0);
            let (values, prices) = master.totals();
            if values > self.aim() as f64 - NEAR_AIM {
                let held = self.fill(master)?;
                self.offer(&held);
                if count > ROUNDS && !self.is_over() {
                    self.dive(master.shaken(count as u64), 4 + count % 16)?;
                } else if round >= next_dive && !self.is_over() {
                    self.dive(master.clone(), round + 2)?;
                    next_dive = round + round / 2 + 1;
                }
            }
            // A proof is tried once another round like this one would still fall short.
            let expected = values.max(prices).max(2.0 * values - before);
            if expected < self.aim() as f64 && !self.bounds.meets(self.goal) {
                self.certify(master, self.aim())?;
            }
            if self.is_over() {
                break;
            }
            before = values;
        }
        Ok(())
    }

    fn sweep(
        &mut self,
        master: &mut RestrictedMaster,
        times: usize,
        bias: f32,
    ) -> Result<(), Stopped> {
        for _ in 0..times {
            self.stop.check()?;
            self.pricing.work += master.sweep(bias);
        }
        Ok(())
    }

    /// Adds a cheap occurrence at each root. Its vertices grow dearer, so the next goes elsewhere.
    fn generate(&mut self, master: &mut RestrictedMaster, budget: u64) -> Result<(), Stopped> {
        let mut prices = master.prices();
        self.pricing.pass(
            &mut prices,
            PricingLimits { budget, ..HEURISTIC },
            self.stop,
            |result, prices| {
                if let Some(occurrence) = result.occurrence {
                    master.admit(occurrence);
                    occurrence.iter().for_each(|&v| prices[v as usize] = master.price(v as usize));
                }
                true
            },
        )
    }

    /// Raises each root's price until none of its occurrences costs less than 1, and takes the sum
    /// as a bound. It gives up once that is `useless` or more.
    fn certify(
        &mut self,
        master: &mut RestrictedMaster,
        useless: usize,
    ) -> Result<Vec<u32>, Stopped> {
        let mut prices = master.prices();
        let mut total: u64 = prices.iter().copied().map(u64::from).sum();
        let whole = |total: u64| (total / u64::from(ONE)) as usize;
        let limits =
            PricingLimits { limit: ONE, tolerance: 0, budget: u64::MAX, work: self.allowed };
        self.pricing.pass(&mut prices, limits, self.stop, |result, prices| {
            let PricingResult { root, occurrence, least } = result;
            prices[root] += ONE - least;
            total += u64::from(ONE - least);
            occurrence.inspect(|occurrence| master.add(occurrence, 0.0));
            whole(total) < useless
        })?;
        if whole(total) < useless {
            self.bounds.most = self.bounds.most.min(whole(total));
        }
        Ok(prices)
    }

    /// Rounds the values, and adds the occurrences that the graph then still has room for.
    fn fill(&mut self, master: &mut RestrictedMaster) -> Result<Vec<u32>, Stopped> {
        let (mut held, mut prices) = (master.round(), master.prices());
        prices.iter_mut().for_each(|price| *price /= FILL_DISCOUNT);
        held.iter().for_each(|&vertex| prices[vertex as usize] = BARRED);
        self.pricing.pass(
            &mut prices,
            PricingLimits { limit: BARRED, ..HEURISTIC },
            self.stop,
            |result, prices| {
                if let Some(occurrence) = result.occurrence {
                    held.extend_from_slice(occurrence);
                    master.add(occurrence, 0.0);
                    occurrence.iter().for_each(|&vertex| prices[vertex as usize] = BARRED);
                }
                true
            },
        )?;
        Ok(held)
    }

    /// Drives the values towards whole numbers in a number of `stages`, and ends with local search.
    fn dive(&mut self, mut master: RestrictedMaster, stages: usize) -> Result<(), Stopped> {
        let mut held = Vec::new();
        for stage in 1..=stages {
            if stage > 1 {
                master.purge(PURGE_COSTS.1);
                self.generate(&mut master, HEURISTIC.budget)?;
            }
            self.sweep(&mut master, SWEEPS.1, DEEPEST * stage as f32 / stages as f32)?;
            held = self.fill(&mut master)?;
            self.offer(&held);
            if self.is_over() {
                return Ok(());
            }
        }
        let (size, vertices) = (self.pricing.size(), self.pricing.graph_vertices.len());
        let mut swaps = Swaps::new(&held, &master.vertices, size, vertices);
        for _ in 0..SWEEPS.2 * stages {
            self.stop.check()?;
            self.pricing.work += swaps.sweep();
            if swaps.count >= self.goal.whole().1.min(self.bounds.most) {
                break;
            }
        }
        self.offer(&swaps.held());
        Ok(())
    }

    /// Keeps disjoint occurrences, given end to end, if they are the most so far.
    fn offer(&mut self, held: &[u32]) {
        let occurrences = held.chunks(self.pricing.size());
        if occurrences.len() > self.bounds.occurrences.len() {
            self.bounds.occurrences = occurrences.map(|o| self.pricing.in_graph(o)).collect();
        }
    }
}
