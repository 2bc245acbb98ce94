//! Lower bounds on the price of an occurrence, from a spanning tree of the pattern.
//!
//! The tree's vertices may share images, and the pattern's other edges are ignored, so one sweep
//! from the tips up finds the cheapest. Sound because every occurrence is such a tree.

use crate::matching::BoundQuery;
use crate::stop::{Stop, Stopped};

/// Prices are fixed-point numbers, so that their sums are exact.
pub const ONE: u32 = 1 << 16;
/// A price that no occurrence can pay.
pub const BARRED: u32 = 4 * ONE;

/// The number of what has none.
pub const NONE: u32 = u32::MAX;

/// A possible image of one step.
#[derive(Clone, Copy)]
pub struct Node {
    pub image: u32,
    pub vertex: u32,
    /// The least price of all that hangs below it.
    pub below: u32,
}

/// One step of the plan, as a vertex of the spanning tree.
#[derive(Default)]
pub struct TreeLevel {
    pub nodes: Vec<Node>,
    pub parent: usize,
    /// How many of its twins must take cheaper nodes of the same row.
    pub rank: usize,
    /// For each node, the nodes of the parent that it is joined to.
    up_starts: Vec<u32>,
    ups: Vec<u32>,
    /// For each node of the parent, a span of `downs`: its nodes with their bounds, cheapest first.
    pub spans: Vec<(u32, u32)>,
    pub downs: Vec<(u32, u32)>,
}

impl TreeLevel {
    pub fn new(nodes: Vec<Node>) -> Self {
        Self { nodes, ..Self::default() }
    }

    /// Lists the pairs of its nodes and `parents` that have all edges between two pattern vertices.
    pub fn join(&mut self, query: &BoundQuery, (near, far): (usize, usize), parents: &[Node]) {
        let mut places = vec![NONE; query.range(far).len()];
        parents.iter().zip(0..).for_each(|(node, at)| places[node.image as usize] = at);
        let arcs: Vec<_> = query.arcs_at(near).iter().filter(|arc| arc.far == far).collect();
        self.spans = vec![(0, 0); parents.len()];
        self.up_starts.push(0);
        for node in &self.nodes {
            for &image in arcs[0].adjacency.row(node.image) {
                let place = places[image as usize];
                if place != NONE
                    && arcs[1..].iter().all(|arc| arc.adjacency.locate(node.image).contains(image))
                {
                    self.ups.push(place);
                    self.spans[place as usize].1 += 1;
                }
            }
            self.up_starts.push(self.ups.len() as u32);
        }
        let mut total = 0;
        for span in &mut self.spans {
            (span.0, total) = (total, total + span.1);
        }
        self.downs = vec![(0, 0); self.ups.len()];
    }
}

/// Works out the bounds from the tips up, and sorts each row by them. It gives the work.
pub fn sort(
    levels: &mut [TreeLevel],
    prices: &[u32],
    limit: u32,
    stop: &Stop,
) -> Result<u64, Stopped> {
    levels.iter_mut().flat_map(|level| &mut level.nodes).for_each(|node| node.below = 0);
    let (mut order, mut work) = (Vec::new(), 0);
    for at in (1..levels.len()).rev() {
        stop.check()?;
        let (earlier, rest) = levels.split_at_mut(at);
        let TreeLevel { nodes, parent, rank, up_starts, ups, spans, downs } = &mut rest[0];
        let bounds = nodes.iter().map(|node| prices[node.vertex as usize] + node.below);
        let keys = bounds.zip(0..).filter(|&(bound, _)| bound < limit);
        order.clear();
        order.extend(keys.map(|(bound, node): (u32, u64)| u64::from(bound) << 32 | node));
        order.sort_unstable();
        spans.iter_mut().for_each(|span| span.1 = span.0);
        for &key in &order {
            let (bound, node) = ((key >> 32) as u32, key as u32 as usize);
            for &up in &ups[up_starts[node] as usize..up_starts[node + 1] as usize] {
                let end = &mut spans[up as usize].1;
                downs[*end as usize] = (bound, node as u32);
                *end += 1;
            }
        }
        for (node, &(start, end)) in earlier[*parent].nodes.iter_mut().zip(&*spans) {
            let row = &downs[start as usize..end as usize];
            node.below += row.get(*rank).map_or(BARRED, |cheapest| cheapest.0);
        }
        work += (4 * nodes.len() + ups.len() / 2) as u64;
    }
    Ok(work)
}
