//! The order in which the matcher places a pattern's vertices.
//!
//! A plan depends on the graph and the pattern alone, never on domains. Domains differ between
//! `mine` and `count`, and the greedy count must not.

use std::ops::Range;

use super::bound_query::{BoundQuery, Induced, PatternArc};
use super::domains::Domains;
use crate::bitset::{bit, bits, words_for};
use crate::graph::index::Adjacency;
use crate::pattern::canonical::{Canonizer, are_twins};
use crate::pattern::{MAX_SIZE, Skeleton};

/// An edge from an earlier step.
#[derive(Clone, Copy, Debug)]
pub struct BackEdge<'a> {
    /// The earlier step.
    pub step: usize,
    /// From that step's image to the candidates.
    pub adjacency: &'a Adjacency,
}

/// How a cycle closes after a step: the next step is joined to it, and to an earlier one.
#[derive(Clone, Copy, Debug)]
pub struct Closer<'a> {
    /// From that earlier step to the next.
    pub anchor: BackEdge<'a>,
    /// From the next step's image to this one's.
    pub back: &'a Adjacency,
    /// The length of a bitset of this step's images.
    pub words: usize,
}

/// One pattern vertex in the matching order.
#[derive(Clone, Debug)]
pub struct Step {
    /// The pattern vertex.
    pub vertex: usize,
    /// Its place among the steps.
    pub depth: usize,
    /// The first graph vertex with its label.
    pub base: u32,
    /// Where its domain starts among the words of all.
    pub(super) domain: usize,
    /// Its part of [`Plan::edges`].
    pub edges: Range<usize>,
    /// The one of those that comes from the earliest step.
    pub first_edge: usize,
    /// The earlier steps that it is joined to.
    pub joined: u64,
    /// An earlier step whose image must be lower, so that symmetric matches are tried once.
    pub above: Option<usize>,
    /// How many later steps are its twins, which need higher images among the same candidates.
    pub twins: usize,
    /// The steps of the leaves that hang on it.
    pub leaves: u64,
    /// Whether it is a leaf with the same single edge as the leaf before, and so the same
    /// candidates.
    pub is_repeat: bool,
}

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Any one occurrence that has a given image of the root.
    Witness,
    /// The same, within domains that already show the way back to the root. A cycle is then best
    /// followed in one direction.
    Steered,
    /// Each matching subgraph, once.
    Listing,
    /// The same, but each cycle is followed in one direction.
    Pricing,
    /// The same, but these vertices, no two of which are joined, are left for the caller to count.
    Counting(u64),
}

/// A pattern's vertices in matching order, the root first.
#[derive(Clone, Debug)]
pub struct Plan<'a> {
    /// One step a vertex.
    pub steps: Vec<Step>,
    /// How many steps are searched. The rest are leaves, which are settled by matching.
    pub searched: usize,
    /// The edges that each step must respect.
    pub edges: Vec<BackEdge<'a>>,
    /// For each searched step but the last, the cycle that closes after it. Trees have none.
    pub closers: Vec<Option<Closer<'a>>>,
    /// Set if only induced occurrences count. No step is then settled by matching.
    pub induced: Option<Induced<'a>>,
}

impl<'a> Plan<'a> {
    /// Orders the vertices of `query`, starting at `root`.
    pub fn new(query: &BoundQuery<'a>, root: usize, purpose: Purpose) -> Self {
        Self::bare(query, root, purpose).with_rules(query, purpose)
    }

    /// The same order, without the rules on symmetry and cycles that speed up a long search.
    pub fn bare(query: &BoundQuery<'a>, root: usize, purpose: Purpose) -> Self {
        let skeleton = query.pattern.skeleton();
        let is_leaf = |v: &usize| *v != root && skeleton.degree(*v) == 1 && query.induced.is_none();
        let leaves = match purpose {
            Purpose::Listing | Purpose::Pricing => 0,
            Purpose::Counting(tail) => tail,
            _ => bits(skeleton.vertices()).filter(is_leaf).fold(0, |all, leaf| all | bit(leaf)),
        };
        let searched = skeleton.vertices() & !leaves;
        let mut plan = Self {
            steps: Vec::with_capacity(query.pattern.size()),
            searched: searched.count_ones() as usize,
            edges: Vec::with_capacity(query.pattern.edges.len()),
            closers: Vec::new(),
            induced: query.induced,
        };
        // A count, or a check for further edges, goes by the single edges.
        let is_by_edge = query.induced.is_some() || matches!(purpose, Purpose::Counting(_));
        let arcs = if is_by_edge { &query.arcs } else { query.bundled() };
        let cyclic = skeleton.without_trees(bit(root));
        let (mut placed, mut step_of) = (0, [0; MAX_SIZE]);
        let mut next = Some(root);
        while let Some(vertex) = next {
            plan.push(query, arcs, vertex, placed, &mut step_of);
            placed |= bit(vertex);
            let frontier = skeleton.around(placed) & searched & !placed;
            let is_steered = matches!(purpose, Purpose::Steered | Purpose::Pricing);
            let onward = if is_steered { skeleton.neighbours[vertex] & cyclic } else { 0 };
            next = match frontier.is_power_of_two() {
                true => bits(frontier).next(),
                false => bits(frontier)
                    .min_by_key(|&v| urgency(query, &skeleton, v, placed, cyclic, onward)),
            };
        }
        for leaf in bits(leaves) {
            plan.push(query, arcs, leaf, placed, &mut step_of);
            let stem = skeleton.neighbours[leaf].trailing_zeros() as usize;
            plan.steps[step_of[stem]].leaves |= bit(step_of[leaf]);
            if let [.., before, step] = &mut plan.steps[plan.searched..]
                && let [a, b] = &plan.edges[before.edges.start..]
            {
                step.is_repeat = a.step == b.step && std::ptr::eq(a.adjacency, b.adjacency);
            }
        }
        plan
    }

    /// Adds those rules to a bare plan.
    pub fn with_rules(mut self, query: &BoundQuery<'a>, purpose: Purpose) -> Self {
        self.break_symmetry(query, purpose);
        if query.pattern.edges.len() >= self.steps.len() {
            self.closers = (1..self.searched).map(|next| self.closer(query, next)).collect();
        }
        self
    }

    /// The pattern vertex that is placed first.
    pub fn root(&self) -> usize {
        self.steps[0].vertex
    }

    /// Appends an occurrence, given by the local image of each step, as each vertex's graph vertex.
    pub fn append(&self, images: &[u32], all: &mut Vec<u32>) {
        let start = all.len();
        all.resize(start + self.steps.len(), 0);
        self.steps
            .iter()
            .for_each(|step| all[start + step.vertex] = step.base + images[step.depth]);
    }

    /// An earlier step that has further edges to `image`, as the graph vertex of step `at`.
    #[inline(always)]
    pub fn induced_violation(&self, images: &[u32], at: usize, image: u32) -> Option<usize> {
        self.find_violation(self.induced?, images, at, image)
    }

    #[inline(never)]
    fn find_violation(&self, induced: Induced, images: &[u32], at: usize, v: u32) -> Option<usize> {
        let edges = &self.edges[self.steps[at].edges.clone()];
        (0..at.min(self.searched)).find(|&other| {
            induced.edges_between(self.steps[other].base + images[other], v)
                != edges.iter().filter(|edge| edge.step == other).count()
        })
    }

    fn closer(&self, query: &BoundQuery<'a>, next: usize) -> Option<Closer<'a>> {
        let (step, last) = (&self.steps[next - 1], &self.steps[next]);
        let anchor = self.edges[last.first_edge];
        if anchor.step == next - 1 || step.joined & bit(anchor.step) != 0 {
            return None;
        }
        let back =
            query.bundled().iter().find(|arc| (arc.near, arc.far) == (last.vertex, step.vertex))?;
        let words = words_for(query.range(step.vertex).len());
        Some(Closer { anchor, back: back.adjacency, words })
    }

    fn push(
        &mut self,
        query: &BoundQuery<'a>,
        arcs: &[PatternArc<'a>],
        vertex: usize,
        placed: u64,
        step_of: &mut [usize],
    ) {
        let start = self.edges.len();
        let arcs = arcs.iter().filter(|arc| arc.far == vertex && placed & bit(arc.near) != 0);
        self.edges
            .extend(arcs.map(|arc| BackEdge { step: step_of[arc.near], adjacency: arc.adjacency }));
        step_of[vertex] = self.steps.len();
        self.steps.push(Step {
            vertex,
            depth: self.steps.len(),
            base: query.range(vertex).start,
            domain: Domains::start(query, vertex),
            edges: start..self.edges.len(),
            first_edge: (start..self.edges.len())
                .min_by_key(|&at| self.edges[at].step)
                .unwrap_or(0),
            joined: self.edges[start..].iter().fold(0, |all, edge| all | bit(edge.step)),
            above: None,
            twins: 0,
            leaves: 0,
            is_repeat: false,
        });
    }

    /// Symmetry breaking (Grochow, Kellis): makes each vertex the lowest in its orbit under the
    /// automorphisms that fix all before it.
    ///
    /// Sound because exactly one of the occurrences that differ by an automorphism obeys all these
    /// rules, and it is the one that comes first in the plan's order. A witness keeps its root.
    fn break_symmetry(&mut self, query: &BoundQuery, purpose: Purpose) {
        let mut orbits = query.orbits.clone();
        let mut canonizer = None;
        let moves_root =
            matches!(purpose, Purpose::Listing | Purpose::Pricing | Purpose::Counting(_));
        let end = if moves_root { self.steps.len() } else { self.searched };
        for at in 0..self.searched {
            let vertex = self.steps[at].vertex;
            let later = &mut self.steps[at + 1..end];
            let (mut moved, mut twins) = (false, 0);
            for step in later.iter_mut().filter(|step| orbits[step.vertex] == orbits[vertex]) {
                moved = true;
                step.above = (at > 0 || moves_root).then_some(at);
                twins += usize::from(are_twins(query.pattern, vertex as u8, step.vertex as u8));
            }
            // A root that is a leaf may have its whole orbit among the leaves.
            moved |= at == 0 && orbits.iter().filter(|&&orbit| orbit == orbits[vertex]).count() > 1;
            if moved && later.len() > 1 {
                let mut coloured = query.pattern.clone();
                coloured.labels = orbits.iter().map(|&orbit| orbit.into()).collect();
                coloured.labels[vertex] = MAX_SIZE as u32;
                let canonizer = canonizer.get_or_insert_with(Canonizer::default);
                canonizer.canonize(&coloured);
                orbits = canonizer.orbits();
            }
            self.steps[at].twins = twins;
        }
    }
}

/// Lower is sooner: what is most tied down, then what leads to a cycle, then what branches least.
fn urgency(
    query: &BoundQuery,
    skeleton: &Skeleton,
    vertex: usize,
    placed: u64,
    cyclic: u64,
    onward: u64,
) -> impl Ord {
    use std::cmp::Reverse;
    let neighbours = skeleton.neighbours[vertex];
    let closing = neighbours & !placed & skeleton.around(placed);
    let back = query.arcs.iter().filter(|arc| arc.far == vertex && placed & bit(arc.near) != 0);
    let fan_out = back.clone().map(|arc| arc.adjacency.fan_out().to_bits()).min();
    (
        Reverse(back.count()),
        Reverse(cyclic & bit(vertex) != 0),
        Reverse(closing.count_ones()),
        Reverse(onward & bit(vertex) != 0),
        Reverse(neighbours.count_ones()),
        fan_out,
    )
}
