//! The state that all engines share: the used vertices, the domains and the latest occurrence.

use std::cell::RefCell;

use super::bitsets::Cuts;
use super::bound_query::BoundQuery;
use super::domains::Domains;
use super::engines::Engine;
use super::lookahead::Lookahead;
use super::nogoods::Nogoods;
use super::plan::{Plan, Step};
use super::vf3_light::{FREE, Outcome, USED};
use crate::bitset;
use crate::graph::adjacency::Row;
use crate::pattern::MAX_SIZE;
use crate::stop::Stop;

/// How many entries of rows cost as much as a search node. It changes which budgets run out.
const ENTRIES_PER_NODE: u64 = 8;

/// The allocations that a matcher hands on to the next on its thread.
#[derive(Default)]
pub(super) struct Buffers {
    pub holders: Vec<u8>,
    used: Vec<u32>,
    /// The pattern vertices and images that have left the domains.
    pub refuted: Vec<(usize, u32)>,
    /// The sets of [`super::bitsets`], once those are in use, and its frames.
    pub sets: Vec<u64>,
    pub set_frames: Vec<(u64, u64)>,
    pub nogoods: Nogoods,
    pub lookahead: Lookahead,
}

thread_local! {
    static SPARE: RefCell<Vec<Buffers>> = const { RefCell::new(Vec::new()) };
}

/// The searches for one pattern. [`super::strategy`] has those that it offers.
pub struct Matcher<'a, 'd> {
    pub(super) query: &'a BoundQuery<'a>,
    pub(super) domains: &'d mut Domains,
    pub(super) buffers: Buffers,
    /// The words in each of [`Buffers::sets`], or 0.
    pub(super) width: usize,
    pub(super) images: [u32; MAX_SIZE],
    pub(super) rows: Vec<Row<'a>>,
    pub(super) frames: Vec<(&'a [u32], u64)>,
    /// How many nodes all its searches have visited.
    pub nodes: u64,
    pub(super) entries: u64,
    pub(super) counts: [u64; Engine::ALL.len()],
    pub(super) stop: &'a Stop,
}

impl Drop for Matcher<'_, '_> {
    fn drop(&mut self) {
        self.query.engines.add(&self.counts);
        let mut buffers = std::mem::take(&mut self.buffers);
        buffers.used.drain(..).for_each(|vertex| buffers.holders[vertex as usize] = FREE);
        buffers.refuted.clear();
        if !std::thread::panicking() {
            SPARE.with_borrow_mut(|spare| spare.push(buffers));
        }
    }
}

impl<'a, 'd> Matcher<'a, 'd> {
    /// A matcher for `query`, with no vertex used. `domains` shrink as images are refuted.
    pub fn new(query: &'a BoundQuery<'a>, domains: &'d mut Domains, stop: &'a Stop) -> Self {
        let mut buffers = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        buffers.holders.resize(query.index.graph().num_vertices(), FREE);
        let (size, edges) = (query.pattern.size(), query.pattern.edges.len());
        let rows = vec![Row::default(); if edges < size { 0 } else { edges }];
        let (frames, images, counts) =
            (vec![Default::default(); size], [0; MAX_SIZE], [0; Engine::ALL.len()]);
        let (width, nodes, entries) = (0, 0, 0);
        Self { query, domains, buffers, width, images, rows, frames, nodes, entries, counts, stop }
    }

    /// The domains, as they stand.
    pub fn domains(&self) -> &Domains {
        self.domains
    }

    /// The local image of each step in the latest occurrence.
    pub fn images(&self) -> &[u32; MAX_SIZE] {
        &self.images
    }

    /// A measure of its time that is the same on every machine, in units of about a search node.
    pub fn work(&self) -> u64 {
        self.nodes + self.entries / ENTRIES_PER_NODE
    }

    /// Bars a graph vertex from all later occurrences.
    pub fn mark_used(&mut self, vertex: u32) {
        self.buffers.holders[vertex as usize] = USED;
        self.buffers.used.push(vertex);
        self.leave_sets(vertex);
    }

    /// The same for the latest occurrence of `plan`, which has these `cuts`. `visit` sees each
    /// image.
    #[inline(always)]
    pub(super) fn use_occurrence<const W: usize>(
        &mut self,
        plan: &Plan,
        cuts: Option<&Cuts>,
        mut visit: impl FnMut(&Step, u32),
    ) {
        let Buffers { holders, used, sets, .. } = &mut self.buffers;
        let (holders, sets) = (holders.as_mut_slice(), sets.as_mut_slice());
        used.extend(plan.steps.iter().zip(&self.images).map(|(step, &image)| {
            holders[(step.base + image) as usize] = USED;
            if let Some(cuts) = cuts.filter(|_| W > 0) {
                sets[cuts.steps[step.depth].unused * W + image as usize / 64] &=
                    !(1 << (image % 64));
            }
            visit(step, image);
            step.base + image
        }));
    }

    /// Frees the vertices that a search with this `outcome` has left held.
    #[inline(always)]
    pub(super) fn release(&mut self, plan: &Plan, outcome: Outcome) {
        let held = if outcome == Outcome::Found { &plan.steps[..] } else { &[] };
        for (step, image) in held.iter().zip(&self.images) {
            self.buffers.holders[(step.base + image) as usize] = FREE;
        }
    }

    /// Takes `image` out of the domain of `vertex`.
    pub fn refute(&mut self, vertex: usize, image: u32) {
        if bitset::contains(self.domains.of(vertex), image) {
            self.buffers.refuted.push((vertex, image));
            self.share_refuted(self.buffers.refuted.len() - 1);
        }
    }

    /// One of the pattern vertices and images that were refuted, and were not taken before.
    #[inline(always)]
    pub fn take_refuted(&mut self) -> Option<(usize, u32)> {
        self.buffers.refuted.pop()
    }

    /// The domains and their copies among the bitsets both lose the images refuted `from` here on.
    #[inline(always)]
    pub(super) fn share_refuted(&mut self, from: usize) {
        let (orbits, Buffers { refuted, sets, .. }) = (self.query.orbits, &mut self.buffers);
        for &(vertex, image) in &refuted[from..] {
            bitset::remove(self.domains.of_mut(vertex), image);
            if self.width > 0 {
                let set = orbits.len() + usize::from(orbits[vertex]);
                bitset::remove(&mut sets[set * self.width..], image);
            }
        }
    }

    /// Fills the sets of unused vertices and the domains, with `width` words each.
    pub(super) fn start_bitsets(&mut self, width: usize) {
        let (pattern, sets) = (self.query.pattern, &mut self.buffers.sets);
        sets.clear();
        sets.resize((3 * pattern.size() + pattern.edges.len()) * width, 0);
        for vertex in 0..pattern.size() {
            let domain = self.domains.of(vertex);
            sets[vertex * width..][..domain.len()].fill(u64::MAX);
            sets[(pattern.size() + vertex) * width..][..domain.len()].copy_from_slice(domain);
        }
        self.buffers.set_frames.resize(MAX_SIZE, (0, 0));
        self.width = width;
        (0..self.buffers.used.len()).for_each(|at| self.leave_sets(self.buffers.used[at]));
    }

    fn leave_sets(&mut self, used: u32) {
        let mut vertices = 0..self.query.pattern.size() * usize::from(self.width > 0);
        if let Some(vertex) = vertices.find(|&vertex| self.query.range(vertex).contains(&used)) {
            let image = used - self.query.range(vertex).start;
            bitset::remove(&mut self.buffers.sets[vertex * self.width..], image);
        }
    }
}
