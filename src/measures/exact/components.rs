//! Splits a packing problem into components, and bounds each by the vertices' prices.
//!
//! Give each vertex a price of 0 or more. An occurrence earns 1 less the prices of its vertices.
//! Disjoint occurrences pay for each vertex at most once, and have distinct first vertices, so
//! their number is at most the sum of all prices plus the best earning at each first vertex. That
//! is the Lagrangian bound, and holds for any prices. Occurrences that no chain of overlaps
//! connects are bounded apart, and each such bound is rounded down.

use super::packing::{Packing, Piece};

/// Far more than the rounding error of the sums, so that rounding down is safe.
const SLACK: f64 = 1e-4;

/// Occurrences that overlap no others, and of which a solver may yet find more.
#[derive(Debug, Default)]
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

/// The price of each vertex of a packing, and the least cost of what each pool must supply.
struct Costs<'a> {
    packing: &'a Packing,
    prices: Vec<f64>,
    pools: Vec<f64>,
}

impl<'a> Costs<'a> {
    fn new(packing: &'a Packing, given: &[(u32, f64)]) -> Self {
        let mut prices = vec![0.0; packing.graph_vertices.len()];
        for (vertex, price) in given {
            packing.graph_vertices.get_index_of(vertex).inspect(|&at| prices[at] = *price);
        }
        let mut costs = Self { packing, prices, pools: Vec::new() };
        for pool in &packing.pools {
            let options = packing.options[pool.options.clone()].iter();
            let mut options: Vec<f64> = options.map(|option| costs.of(option)).collect();
            let wanted = pool.members.count_ones() as usize;
            options.select_nth_unstable_by(wanted - 1, f64::total_cmp);
            costs.pools.push(options[..wanted].iter().sum());
        }
        costs
    }

    fn of(&self, piece: &Piece) -> f64 {
        let own = self.packing.vertices(piece).iter().map(|&vertex| self.prices[vertex as usize]);
        own.chain(self.packing.pools(piece).iter().map(|&pool| self.pools[pool as usize])).sum()
    }
}

/// The components in which more than `found` may be had, towards `need`, and the whole bound.
///
/// A 2-core is left out if it earns less than the best at its first vertex by more than the bound
/// has to spare. Sound because a solution falls short of the bound by at least that much.
pub(super) fn split(
    packing: &Packing,
    prices: &[(u32, f64)],
    found: &[Vec<u32>],
    need: usize,
) -> (Vec<Component>, usize) {
    let (costs, numbers) = (Costs::new(packing, prices), components(packing));
    let first = |two_core: &Piece| packing.vertices(two_core)[0] as usize;
    // For each first vertex: its 2-cores, its component, and their least cost up to 1.
    let rivals = packing.two_cores.chunk_by(|a, b| first(a) == first(b)).map(|rivals| {
        (
            rivals,
            numbers[first(&rivals[0])],
            rivals.iter().map(|one| costs.of(one)).fold(1.0, f64::min),
        )
    });
    let rivals: Vec<_> = rivals.collect();
    let mut bounds = vec![SLACK; numbers.iter().max().map_or(0, |last| last + 1)];
    numbers.iter().zip(&costs.prices).for_each(|(&at, price)| bounds[at] += price);
    rivals.iter().for_each(|&(_, at, least)| bounds[at] += 1.0 - least);
    let part = |&bound: &f64| Component { most: bound as usize, ..Component::default() };
    let mut parts: Vec<Component> = bounds.iter().map(part).collect();
    for occurrence in found {
        let first = packing.graph_vertices.get_index_of(&occurrence[0]);
        first.inspect(|&first| parts[numbers[first]].held.push(occurrence.clone()));
    }
    let most: usize = parts.iter().map(|part| part.most).sum();
    for part in &mut parts {
        part.lowest = need.saturating_sub(most - part.most).max(part.held.len() + 1);
    }
    let mut kept = vec![Vec::new(); parts.len()];
    for (rivals, at, least) in rivals {
        let spare = bounds[at] - parts[at].lowest as f64;
        kept[at].extend(rivals.iter().filter(|two_core| costs.of(two_core) - least <= spare));
    }
    parts.iter_mut().zip(&kept).for_each(|(part, kept)| part.packing = packing.only(kept));
    parts.retain(|part| part.lowest <= part.most);
    parts.sort_by_key(|part| part.packing.pieces());
    (parts, most)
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
