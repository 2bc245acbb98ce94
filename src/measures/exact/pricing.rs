//! The cheapest occurrence at each root, when each graph vertex has a price.
//!
//! It is a branch and bound, in which [`super::tree_bound`] bounds what is still to be placed.
//! Where the rest turns out dearer than the tree says, the *excess* is remembered with the steps
//! that caused it, as the matcher records nogoods. It holds while those steps stand.

use multiversion::multiversion;
use smallvec::SmallVec;

use super::tree_bound::{BARRED, NONE, Node, TreeLevel, sort};
use crate::bitset::{self, bit};
use crate::matching::plan::{Plan, Purpose};
use crate::matching::{BoundQuery, Domains};
use crate::pattern::MAX_SIZE;
use crate::stop::{Stop, Stopped};

/// What the search at one root has found.
pub struct PricingResult<'a> {
    /// The root's vertex.
    pub root: usize,
    /// The vertex of each step in the cheapest occurrence found, if it is under the limit.
    pub occurrence: Option<&'a [u32]>,
    /// No occurrence at this root is cheaper. It is at most the limit.
    pub least: u32,
}

/// How hard a pass looks.
#[derive(Clone, Copy)]
pub struct PricingLimits {
    /// Dearer occurrences are of no interest.
    pub limit: u32,
    /// Nor are those that beat the best by no more than this.
    pub tolerance: u32,
    /// The work that a root may take for each neighbour, and that of all roots. Beyond either, the
    /// tree's bound stands.
    pub budget: u64,
    /// See `budget`.
    pub work: u64,
}

/// The images of a pattern's vertices, laid out for pricing.
pub struct Pricing<'a> {
    plan: Plan<'a>,
    /// The graph vertex behind each vertex here.
    pub graph_vertices: Vec<u32>,
    /// The work so far, in nodes looked at.
    pub work: u64,
    levels: Vec<TreeLevel>,
    /// The inverse of `graph_vertices`.
    numbers: Vec<u32>,
}

impl<'a> Pricing<'a> {
    /// Lays out the images that `domains` allow.
    pub fn new(query: &BoundQuery<'a>, domains: &Domains) -> Self {
        let skeleton = query.pattern.skeleton();
        let merit = |&v: &usize| (skeleton.degree(v), std::cmp::Reverse(domains.size(v)));
        let root = query.representatives().max_by_key(merit).unwrap_or(0);
        let plan = Plan::new(query, root, Purpose::Pricing);
        let mut numbers = vec![NONE; query.index.graph().num_vertices()];
        let (mut graph_vertices, mut levels) = (Vec::new(), Vec::<TreeLevel>::new());
        for step in &plan.steps {
            let node = |image: u32| {
                let number = &mut numbers[(step.base + image) as usize];
                if *number == NONE {
                    *number = graph_vertices.len() as u32;
                    graph_vertices.push(step.base + image);
                }
                Node { image, vertex: *number, below: 0 }
            };
            let nodes = bitset::members(domains.of(step.vertex)).map(node).collect();
            levels.push(TreeLevel::new(nodes));
        }
        let link = |at: usize| plan.edges[plan.steps[at].first_edge];
        let is_tip = |at: usize| (at + 1..plan.steps.len()).all(|later| link(later).step != at);
        let mut work = 0;
        for at in 1..plan.steps.len() {
            let (step, parent) = (&plan.steps[at], link(at).step);
            // Symmetric tips of one parent have the same row, and symmetry puts them in its order.
            let twin = step.above.filter(|&other| {
                other > 0 && is_tip(at) && is_tip(other) && link(other).step == parent
            });
            (levels[at].parent, levels[at].rank) = (parent, twin.map_or(0, |t| levels[t].rank + 1));
            let (earlier, rest) = levels.split_at_mut(at);
            rest[0].join(query, (step.vertex, plan.steps[parent].vertex), &earlier[parent].nodes);
            work += rest[0].downs.len() as u64;
        }
        Self { plan, graph_vertices, work, levels, numbers }
    }

    /// The number of vertices in the pattern.
    pub fn size(&self) -> usize {
        self.levels.len()
    }

    /// The vertex here of each step, for an occurrence within the domains.
    pub fn own<'s>(&'s self, occurrence: &'s [u32]) -> impl Iterator<Item = u32> + 's {
        self.plan.steps.iter().map(|step| self.numbers[occurrence[step.vertex] as usize])
    }

    /// The inverse of [`Self::own`].
    pub fn in_graph(&self, vertices: &[u32]) -> Vec<u32> {
        let mut occurrence = vec![0; vertices.len()];
        for (step, &vertex) in self.plan.steps.iter().zip(vertices) {
            occurrence[step.vertex] = self.graph_vertices[vertex as usize];
        }
        occurrence
    }

    /// Shows `visit` a result for each root, which between them have every occurrence. It may raise
    /// prices but never lower them, and says whether to go on.
    pub fn pass(
        &mut self,
        prices: &mut [u32],
        limits: PricingLimits,
        stop: &Stop,
        mut visit: impl FnMut(PricingResult, &mut [u32]) -> bool,
    ) -> Result<(), Stopped> {
        self.work += sort(&mut self.levels, prices, limits.limit, stop)?;
        let mut search = Search {
            plan: &self.plan,
            levels: &self.levels,
            opening: prices.to_vec(),
            tolerance: limits.tolerance,
            nodes: [0; MAX_SIZE],
            images: [0; MAX_SIZE],
            vertices: [0; MAX_SIZE],
            found: [0; MAX_SIZE],
            best: 0,
            placed_at: [0; MAX_SIZE],
            clock: 0,
            memos: self
                .levels
                .iter()
                .map(|level| vec![Memo::default(); level.nodes.len()])
                .collect(),
            work: 0,
            last_work: 0,
            stop,
        };
        for (at, node) in self.levels[0].nodes.iter().enumerate() {
            let bound = prices[node.vertex as usize] + node.below;
            if bound >= limits.limit {
                continue;
            }
            stop.check()?;
            search.best = limits.limit;
            let (start, end) = self.levels[1].spans[at];
            let budget = limits.budget.saturating_mul(u64::from(4 + end - start));
            search.last_work = search.work.saturating_add(budget).min(limits.work);
            search.place(0, at as u32, *node);
            let least = limits.limit.min(bound + deepen(&mut search, prices, 1, bound).0);
            let found = &search.found[..self.levels.len()];
            let occurrence = (search.best < limits.limit).then_some(found);
            if !visit(PricingResult { root: node.vertex as usize, occurrence, least }, prices) {
                break;
            }
        }
        self.work += search.work;
        stop.check()
    }
}

/// An excess, the other steps that caused it, and when the last of those was placed.
#[derive(Clone, Copy, Default)]
struct Memo {
    excess: u32,
    causes: u64,
    since: u64,
}

struct Search<'s, 'a> {
    plan: &'s Plan<'a>,
    levels: &'s [TreeLevel],
    /// The prices at the start of the pass. They order the images that symmetry compares.
    opening: Vec<u32>,
    tolerance: u32,
    nodes: [u32; MAX_SIZE],
    images: [u32; MAX_SIZE],
    vertices: [u32; MAX_SIZE],
    found: [u32; MAX_SIZE],
    best: u32,
    /// When each step was placed, and what is remembered of each node.
    placed_at: [u64; MAX_SIZE],
    clock: u64,
    memos: Vec<Vec<Memo>>,
    work: u64,
    last_work: u64,
    stop: &'s Stop,
}

impl Search<'_, '_> {
    #[inline(always)]
    fn place(&mut self, depth: usize, at: u32, node: Node) {
        (self.nodes[depth], self.images[depth], self.vertices[depth]) =
            (at, node.image, node.vertex);
        self.clock += 1;
        self.placed_at[depth] = self.clock;
    }

    #[inline(always)]
    fn since(&self, causes: u64) -> u64 {
        self.placed_at[(causes | 1).ilog2() as usize] * u64::from(causes != 0)
    }

    /// The earlier step that keeps `node`, which has all its edges, from the step at `depth`.
    #[inline(always)]
    fn obstacle(&self, depth: usize, node: Node) -> Option<u64> {
        let step = &self.plan.steps[depth];
        let order = |vertex: u32, image: u32| (self.opening[vertex as usize], image);
        let is_higher = |&lower: &usize| {
            order(self.vertices[lower], self.images[lower]) > order(node.vertex, node.image)
        };
        (self.vertices[..depth].iter().position(|&vertex| vertex == node.vertex))
            .or(step.above.filter(is_higher))
            .or_else(|| self.plan.induced_violation(&self.images, depth, step.base + node.image))
            .map(bit)
    }
}

/// Tries the nodes of the step at `depth`, given the tree's `bound` with the earlier steps placed.
/// It gives the least excess over that bound, and the steps that cause it.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn deepen(search: &mut Search, prices: &[u32], depth: usize, bound: u32) -> (u32, u64) {
    let Some(level) = search.levels.get(depth) else {
        search.best = bound;
        search.found[..depth].copy_from_slice(&search.vertices[..depth]);
        return (0, 0);
    };
    let (start, end) = level.spans[search.nodes[level.parent] as usize];
    let row = &level.downs[start as usize + level.rank..end as usize];
    let (rest, mut least) = (bound - row[0].0, BARRED);
    let mut causes = search.plan.steps[depth].joined;
    // The excess that later steps have whatever this one takes.
    let mut shared = 0;
    let mut other_rows = SmallVec::<[_; 4]>::new();
    for edge in &search.plan.edges[search.plan.steps[depth].edges.clone()] {
        if edge.step != level.parent {
            other_rows.push(edge.adjacency.locate(search.images[edge.step]));
        }
    }
    for &(opening, at) in row {
        search.work += 1;
        let floor = rest + opening + shared;
        if floor + search.tolerance >= search.best || search.work > search.last_work {
            least = least.min(floor);
            break;
        }
        let node = level.nodes[at as usize];
        if !other_rows.iter().all(|row| row.contains(node.image)) {
            continue;
        }
        let own = rest + prices[node.vertex as usize] + node.below;
        if own + shared >= search.best {
            least = least.min(own + shared);
            continue;
        }
        let memo = search.memos[depth][at as usize];
        if own + memo.excess + search.tolerance >= search.best
            && memo.since == search.since(memo.causes)
        {
            (least, causes) = (least.min(own + memo.excess), causes | memo.causes);
            continue;
        }
        if let Some(obstacle) = search.obstacle(depth, node) {
            causes |= obstacle;
            continue;
        }
        search.place(depth, at, node);
        search.work += 4;
        if search.stop.check().is_err() {
            search.last_work = 0;
        }
        let (excess, later) = deepen(search, prices, depth + 1, own);
        let others = later & !bit(depth);
        if later == others {
            shared = shared.max(excess);
            if bound + excess + search.tolerance >= search.best && excess > 0 {
                return (excess, later);
            }
        }
        search.memos[depth][at as usize] =
            Memo { excess, causes: others, since: search.since(others) };
        (least, causes) = (least.min(own + excess), causes | others);
    }
    (least - bound, causes)
}
