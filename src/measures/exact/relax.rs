//! The Lagrangian bound on a packing, which approaches that of its linear program.
//!
//! Give each vertex a price of 0 or more. An occurrence earns 1 less the prices of its vertices.
//! Disjoint occurrences pay for each vertex at most once, and have distinct first vertices, so
//! their number is at most the sum of all prices plus the best earning at each first vertex. That
//! holds for any prices; subgradient steps only look for good ones. Occurrences that no chain of
//! overlaps connects are bounded apart, and each such bound is rounded down.

use super::packing::{Packing, Piece};

/// How much of the last direction is kept, which damps the zigzag of plain subgradients. It changes
/// speed, and the bounds of an unfinished run.
const MOMENTUM: f64 = 0.7;
/// The step shrinks after this many steps without a better bound. It changes speed, and the bounds
/// of an unfinished run.
const STALL: usize = 6;
/// Far more than the rounding error of the sums, so that rounding down is safe.
const SLACK: f64 = 1e-4;

/// Occurrences that overlap no others, and of which a solver may yet find more.
#[derive(Debug)]
pub struct Component {
    /// Those that a solution of `lowest` or more can have.
    pub packing: Packing,
    /// The disjoint ones that are known.
    pub held: Vec<Vec<u32>>,
    /// Fewer than this are of no use.
    pub lowest: usize,
    /// There are no more than this.
    pub most: usize,
}

pub(super) struct Relaxation<'a> {
    packing: &'a Packing,
    prices: Vec<f64>,
    /// The prices that gave each component its best bound.
    best_prices: Vec<f64>,
    direction: Vec<f64>,
    /// For each pool, its options with their costs, the cheapest first as far as it needs them.
    ranked: Vec<(f64, usize)>,
    pool_costs: Vec<f64>,
    /// The component of each vertex, and the best bound on each component.
    components: Vec<usize>,
    bounds: Vec<f64>,
    best: f64,
    step_size: f64,
    stalled: usize,
}

impl<'a> Relaxation<'a> {
    /// Starts from the prices of some graph vertices.
    pub fn new(packing: &'a Packing, opening: &[(u32, f64)]) -> Self {
        let vertices = packing.graph_vertices.len();
        let mut prices = vec![0.0; vertices];
        for (vertex, price) in opening {
            packing.graph_vertices.get_index_of(vertex).inspect(|&at| prices[at] = *price);
        }
        let components = components(packing);
        Self {
            packing,
            bounds: vec![f64::INFINITY; components.iter().max().map_or(0, |last| last + 1)],
            components,
            prices,
            best_prices: vec![0.0; vertices],
            direction: vec![0.0; vertices],
            ranked: (0..packing.options.len()).map(|option| (0.0, option)).collect(),
            pool_costs: vec![0.0; packing.pools.len()],
            best: f64::INFINITY,
            step_size: 1.0,
            stalled: 0,
        }
    }

    /// Moves the prices once, aiming at `target`, and gives the best bound.
    pub fn step(&mut self, target: usize) -> usize {
        self.price_pools();
        let (mut bounds, demand) = self.best_occurrences();
        self.components.iter().zip(&self.prices).for_each(|(&at, price)| bounds[at] += price);
        for ((best, &price), &at) in
            self.best_prices.iter_mut().zip(&self.prices).zip(&self.components)
        {
            *best = if bounds[at] < self.bounds[at] { price } else { *best };
        }
        self.bounds.iter_mut().zip(&bounds).for_each(|(best, &bound)| *best = best.min(bound));
        let bound: f64 = bounds.iter().sum();
        self.stalled = if bound < self.best { 0 } else { self.stalled + 1 };
        self.best = self.best.min(bound);
        if self.stalled == STALL {
            (self.step_size, self.stalled) = (self.step_size * 0.7, 0);
        }
        let mut length = 0.0;
        for ((direction, &price), demand) in self.direction.iter_mut().zip(&self.prices).zip(demand)
        {
            *direction = MOMENTUM * *direction + demand - 1.0;
            if price == 0.0 {
                *direction = direction.max(0.0);
            }
            length += *direction * *direction;
        }
        if length > 0.0 {
            let stride = self.step_size * (bound - target as f64).max(0.5) / length;
            for (price, direction) in self.prices.iter_mut().zip(&self.direction) {
                *price = (*price + stride * direction).clamp(0.0, 1.0);
            }
        }
        self.bounds.iter().map(|bound| (bound + SLACK) as usize).sum()
    }

    /// The components in which more than `found` may be had, towards `need`, and the whole bound.
    ///
    /// A 2-core is left out if it earns less than the best at its first vertex by more than the
    /// bound has to spare. Sound because a solution falls short of the bound by at least that much.
    pub fn open_parts(mut self, found: &[Vec<u32>], need: usize) -> (Vec<Component>, usize) {
        let packing = self.packing;
        self.prices = std::mem::take(&mut self.best_prices);
        self.price_pools();
        let part = |bound: &f64| Component {
            packing: Packing::default(),
            held: Vec::new(),
            lowest: 0,
            most: (bound + SLACK) as usize,
        };
        let mut parts: Vec<Component> = self.bounds.iter().map(part).collect();
        for occurrence in found {
            let first = packing.graph_vertices.get_index_of(&occurrence[0]);
            first.inspect(|&first| parts[self.components[first]].held.push(occurrence.clone()));
        }
        let most: usize = parts.iter().map(|part| part.most).sum();
        for part in &mut parts {
            part.lowest = need.saturating_sub(most - part.most).max(part.held.len() + 1);
        }
        let mut kept = vec![Vec::new(); parts.len()];
        for rivals in
            packing.two_cores.chunk_by(|a, b| packing.vertices(a)[0] == packing.vertices(b)[0])
        {
            let at = self.components[packing.vertices(&rivals[0])[0] as usize];
            let best = rivals.iter().map(|two_core| self.cost(two_core)).fold(1.0, f64::min);
            let spare = self.bounds[at] + SLACK - parts[at].lowest as f64;
            kept[at].extend(rivals.iter().filter(|two_core| self.cost(two_core) - best <= spare));
        }
        parts
            .iter_mut()
            .zip(&kept)
            .for_each(|(part, two_cores)| part.packing = packing.only(two_cores));
        parts.retain(|part| part.lowest <= part.most);
        parts.sort_by_key(|part| part.packing.pieces());
        (parts, most)
    }

    fn cost(&self, piece: &Piece) -> f64 {
        let own = self.packing.vertices(piece).iter().map(|&vertex| self.prices[vertex as usize]);
        own.chain(self.packing.pools(piece).iter().map(|&pool| self.pool_costs[pool as usize]))
            .sum()
    }

    fn price_pools(&mut self) {
        for (number, pool) in self.packing.pools.iter().enumerate() {
            for at in pool.options.clone() {
                self.ranked[at].0 = self.cost(&self.packing.options[self.ranked[at].1]);
            }
            let ranked = &mut self.ranked[pool.options.clone()];
            let wanted = pool.members.count_ones() as usize;
            ranked.select_nth_unstable_by(wanted - 1, |a, b| a.0.total_cmp(&b.0));
            self.pool_costs[number] = ranked[..wanted].iter().map(|option| option.0).sum();
        }
    }

    /// Each component's total of the best earnings, and how often those occurrences take each
    /// vertex.
    fn best_occurrences(&self) -> (Vec<f64>, Vec<f64>) {
        let packing = self.packing;
        let mut demand = vec![0.0; self.prices.len()];
        let mut calls = vec![0.0; packing.pools.len()];
        let mut take = |piece: &Piece, times: f64, calls: &mut [f64]| {
            packing.vertices(piece).iter().for_each(|&vertex| demand[vertex as usize] += times);
            packing.pools(piece).iter().for_each(|&pool| calls[pool as usize] += times);
        };
        let mut earnings = vec![0.0; self.bounds.len()];
        for rivals in
            packing.two_cores.chunk_by(|a, b| packing.vertices(a)[0] == packing.vertices(b)[0])
        {
            let costs = rivals.iter().map(|two_core| (self.cost(two_core), two_core));
            if let Some((cost, two_core)) =
                costs.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|c| c.0 < 1.0)
            {
                earnings[self.components[packing.vertices(two_core)[0] as usize]] += 1.0 - cost;
                take(two_core, 1.0, &mut calls);
            }
        }
        for (number, pool) in packing.pools.iter().enumerate().rev() {
            let (times, wanted) = (calls[number], pool.members.count_ones() as usize);
            for &(_, option) in &self.ranked[pool.options.clone()][..wanted] {
                take(&packing.options[option], times, &mut calls);
            }
        }
        (earnings, demand)
    }
}

/// A number for each vertex, the same for all that one occurrence could take together.
fn components(packing: &Packing) -> Vec<usize> {
    fn leader(leaders: &mut [usize], mut vertex: usize) -> usize {
        while leaders[vertex] != vertex {
            leaders[vertex] = leaders[leaders[vertex]];
            vertex = leaders[vertex];
        }
        vertex
    }
    let mut leaders: Vec<usize> = (0..packing.graph_vertices.len()).collect();
    let mut unite = |a: u32, b: u32| {
        let (a, b) = (leader(&mut leaders, a as usize), leader(&mut leaders, b as usize));
        leaders[a] = b;
    };
    let first = |piece: &Piece| packing.vertices(piece)[0];
    let first_option = |pool: usize| first(&packing.options[packing.pools[pool].options.start]);
    for piece in packing.two_cores.iter().chain(&packing.options) {
        let called = packing.pools(piece).iter().map(|&pool| first_option(pool as usize));
        packing.vertices(piece).iter().copied().chain(called).for_each(|v| unite(v, first(piece)));
    }
    for (number, pool) in packing.pools.iter().enumerate() {
        packing.options[pool.options.clone()]
            .iter()
            .for_each(|o| unite(first(o), first_option(number)));
    }
    let mut numbers = indexmap::IndexSet::<_, rustc_hash::FxBuildHasher>::default();
    (0..leaders.len()).map(|vertex| numbers.insert_full(leader(&mut leaders, vertex)).0).collect()
}
