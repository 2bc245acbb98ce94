//! Which engine runs when, and why. No other file chooses.
//!
//! [`Matcher::first`] gives the first occurrence at a root in plan order, which the greedy count
//! needs. Most roots are decided within a few nodes, so cheap searches come before thorough ones:
//!
//! 1. A **bounded search** that learns nothing: on **bitsets** where labels have few vertices and
//!    rows are long, as one AND then replaces a scan, and on **sorted rows** elsewhere.
//! 2. On bitsets, **refutation**. Nearly all roots that outlast a short search have no occurrence,
//!    and that is quicker to prove in a free order. Then the bounded search again, for longer.
//! 3. The **learning search** on rows, with **nogoods** and **two-hop look-ahead**. It starts at
//!    once for induced patterns and for [`Matcher::list`], which only it can serve.
//!
//! [`Matcher::any`] may give any occurrence at the root, as MNI allows. It does the same, but
//! spends a large budget on **branching with propagation**, which does not keep to the plan's
//! order.

use std::sync::OnceLock;

use multiversion::multiversion;

use super::bitsets::{Bitsets, Cuts};
use super::bound_query::BoundQuery;
use super::branching;
use super::domains::Domains;
use super::engines::Engine;
use super::learning::{self, Accept, Learning};
use super::matcher::{Buffers, Matcher};
use super::plan::{Plan, Purpose, Step};
use super::refutation::refutes;
use super::rows::{self, Rows};
use super::vf3_light::{Assignment, Outcome, search};
use crate::bitset::words_for;
use crate::graph::adjacency::WIDEST;
use crate::stop::Stopped;

// These constants change speed, and how much work a search reports, but not what it finds.

/// The nodes of the bounded search on rows.
const ROW_NODES: u64 = 48;
/// The nodes of the first bounded search on bitsets, for each step that is searched.
const BITSET_NODES_PER_STEP: u64 = 6;
/// The nodes of a refutation, and of the second bounded search on bitsets.
const HARD_ROOT_NODES: u64 = 256;
/// Bitsets are used if one has at most this many words for each member of a mean row.
const WORDS_PER_MEMBER: f32 = 3.0;
/// Branching is used from this budget on, for each pattern vertex.
const BRANCHING_NODES_PER_STEP: u64 = 2048;

type Searched = Result<Outcome, Stopped>;

/// How the occurrences of a query are sought from one root vertex.
pub struct Strategy<'a> {
    /// The matching order. It lacks the rules that only the learning search heeds.
    pub plan: Plan<'a>,
    with_rules: OnceLock<Plan<'a>>,
    purpose: Purpose,
    /// The nodes of the first bounded search.
    first_nodes: u64,
    /// Set if bitsets are used.
    bitsets: Option<Cuts<'a>>,
}

impl<'a> Strategy<'a> {
    /// The strategy for `query` that starts at the pattern vertex `root`.
    pub fn new(query: &BoundQuery<'a>, root: usize) -> Self {
        let mut own = Self::on_rows(query, root, Purpose::Witness);
        let sizes = query.representatives().map(|vertex| query.range(vertex).len());
        let (words, edges) = (words_for(sizes.max().unwrap_or(0)), &own.plan.edges);
        let members: f32 = edges.iter().map(|edge| edge.adjacency.fan_out()).sum();
        let pays = words <= WIDEST && (words * edges.len()) as f32 <= WORDS_PER_MEMBER * members;
        if pays && query.induced.is_none() && query.engines.is_on(Engine::Bitsets) {
            own.bitsets = Cuts::new(query, &own.plan, words.next_multiple_of(4));
        }
        if own.bitsets.is_some() {
            own.first_nodes = BITSET_NODES_PER_STEP * own.plan.searched as u64;
        }
        own
    }

    /// The words in each bitset, or 0 if sorted rows are searched.
    pub fn width(&self) -> usize {
        self.bitsets.as_ref().map_or(0, |cuts| cuts.width)
    }

    fn on_rows(query: &BoundQuery<'a>, root: usize, purpose: Purpose) -> Self {
        let plan = Plan::bare(query, root, purpose);
        let is_bounded = query.induced.is_none() && query.engines.is_on(Engine::Rows);
        let first_nodes = if is_bounded { ROW_NODES } else { 0 };
        Self { plan, with_rules: OnceLock::new(), purpose, first_nodes, bitsets: None }
    }
}

/// Calls a function that is generic over the words in a bitset, as [`Strategy::width`] gives them.
macro_rules! with_width {
    ($width:expr, $function:ident $arguments:tt) => {
        match $width {
            0 => $function::<0> $arguments,
            4 => $function::<4> $arguments,
            8 => $function::<8> $arguments,
            12 => $function::<12> $arguments,
            _ => $function::<{ $crate::graph::adjacency::WIDEST }> $arguments,
        }
    };
}
pub(crate) use with_width;

/// One bounded search, for callers that are not themselves compiled for a width.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn bounded<'a, const W: usize>(
    matcher: &mut Matcher<'a, '_>,
    how: &Strategy<'a>,
    root: u32,
    nodes: u64,
) -> Outcome {
    matcher.bounded::<W>(how, root, nodes)
}

impl<'a> Matcher<'a, '_> {
    /// Looks for the first occurrence in plan order that has the local vertex `root` as the first
    /// step's image, within about `budget` nodes. `root` must be unused and in its domain.
    #[inline(always)]
    pub fn first(&mut self, how: &Strategy<'a>, root: u32, budget: u64) -> Searched {
        let nodes = budget.min(how.first_nodes);
        let outcome = match how.width() {
            0 => self.bounded::<0>(how, root, nodes),
            width => with_width!(width, bounded(self, how, root, nodes)),
        };
        self.go_on(how, root, budget, outcome).inspect(|&outcome| self.release(&how.plan, outcome))
    }

    /// The same, and the vertices of what is found become used. `visit` sees each step's image.
    /// `W` is the strategy's width: this is compiled into the greedy loop, where each call counts.
    #[inline(always)]
    pub fn take_first<const W: usize>(
        &mut self,
        how: &Strategy<'a>,
        root: u32,
        budget: u64,
        visit: impl FnMut(&Step, u32),
    ) -> Searched {
        let outcome = self.bounded::<W>(how, root, budget.min(how.first_nodes));
        let outcome = self.go_on(how, root, budget, outcome)?;
        if outcome == Outcome::Found {
            self.use_occurrence::<W>(&how.plan, how.bitsets.as_ref(), visit);
        }
        Ok(outcome)
    }

    /// Looks for any occurrence at `root`, with no vertex used.
    #[inline(always)]
    pub fn any(&mut self, how: &Strategy<'a>, root: u32, budget: u64) -> Searched {
        let is_large = budget >= BRANCHING_NODES_PER_STEP * how.plan.steps.len() as u64;
        if is_large && self.query.engines.is_on(Engine::Branching) {
            return self.branch(&how.plan, root, budget);
        }
        self.first(how, root, budget)
    }

    /// Shows `accept` the images of each occurrence of `plan` at `root`, until it accepts one.
    pub fn list(
        &mut self,
        plan: &Plan<'a>,
        root: u32,
        budget: u64,
        mut accept: impl FnMut(&[u32]) -> bool,
    ) -> Searched {
        self.learn(plan, root, budget, Some(&mut accept)).inspect(|&end| self.release(plan, end))
    }

    /// Goes on from the `outcome` of the first bounded search, if that has left the root open.
    #[inline(always)]
    fn go_on(&mut self, how: &Strategy<'a>, root: u32, budget: u64, outcome: Outcome) -> Searched {
        let is_open = outcome == Outcome::Unknown && how.first_nodes < budget;
        if is_open {
            self.hard_root(how, root, budget)
        } else {
            self.stop.check().map(|()| outcome)
        }
    }

    #[inline(never)]
    fn hard_root(&mut self, how: &Strategy<'a>, root: u32, budget: u64) -> Searched {
        let (query, plan, nodes) = (self.query, &how.plan, budget.min(HARD_ROOT_NODES));
        if how.width() > 0 && query.engines.is_on(Engine::Refutation) {
            let (sets, start) = (&self.buffers.sets, (plan.root(), root));
            let (is_refuted, left) = with_width!(how.width(), refutes(query, sets, start, nodes));
            let outcome = if is_refuted { Outcome::Absent } else { Outcome::Unknown };
            if self.record(Engine::Refutation, nodes, (outcome, left)) == Outcome::Absent {
                self.refute(plan.root(), root);
                return Ok(outcome);
            }
        }
        if how.width() > 0 {
            let outcome = with_width!(how.width(), bounded(self, how, root, nodes));
            if outcome != Outcome::Unknown || nodes == budget {
                return Ok(outcome);
            }
        }
        let plan = how.with_rules.get_or_init(|| plan.clone().with_rules(query, how.purpose));
        self.learn(plan, root, budget, None)
    }

    #[inline(always)]
    fn bounded<const W: usize>(&mut self, how: &Strategy<'a>, root: u32, nodes: u64) -> Outcome {
        if W > 0 && self.width == 0 {
            self.start_bitsets(W);
        }
        let Buffers { holders, sets, set_frames: frames, refuted, .. } = &mut self.buffers;
        let (plan, images, known) = (&how.plan, &mut self.images, refuted.len());
        let (engine, found) = if let Some(Cuts { steps, cuts, .. }) =
            how.bitsets.as_ref().filter(|_| W > 0)
        {
            let sets = sets.as_chunks_mut().0;
            let mut source = Bitsets::<W> { steps, cuts, sets, frames, refuted, budget: nodes };
            let outcome = search(plan, &mut source, Assignment { holders, images }, root);
            (Engine::Bitsets, (outcome, source.budget))
        } else {
            let (lists, domains) = ((&mut *self.rows, &mut *self.frames), self.domains.words());
            (Engine::Rows, rows::run(plan, holders, images, lists, domains, refuted, (root, nodes)))
        };
        // Even on rows, as another root vertex of the same query may be searched on bitsets.
        if self.width > 0 {
            self.share_refuted(known);
        }
        self.record(engine, nodes, found)
    }

    #[inline(always)]
    fn record(&mut self, engine: Engine, nodes: u64, (outcome, left): (Outcome, u64)) -> Outcome {
        self.nodes += nodes - left;
        self.counts[engine as usize] += u64::from(outcome != Outcome::Unknown);
        outcome
    }

    #[inline(never)]
    fn learn(&mut self, plan: &Plan<'a>, root: u32, budget: u64, accept: Accept) -> Searched {
        let Self { query, buffers, images, rows, frames, counts, entries, stop, .. } = self;
        let Buffers { holders, refuted, nogoods, lookahead, .. } = buffers;
        let (known, state) = (refuted.len(), Assignment { holders, images });
        let rows = Rows { plan, rows, frames, domains: self.domains.words(), refuted, budget };
        // A list of roots may be older than a refutation.
        if !rows.is_open(&state, &plan.steps[0], root) {
            return Ok(Outcome::Absent);
        }
        let are_on = (query.engines.is_on(Engine::Nogoods), query.engines.is_on(Engine::Lookahead));
        let source =
            Learning { rows, nogoods, lookahead, are_on, counts, entries, tried: 0, accept, stop };
        let (outcome, left) = learning::run(source, state, root);
        self.nodes += budget - left;
        self.share_refuted(known);
        if outcome == Outcome::Found { Ok(outcome) } else { self.stop.check().map(|()| outcome) }
    }

    #[inline(never)]
    fn branch(&mut self, plan: &Plan<'a>, root: u32, budget: u64) -> Searched {
        // Fixing an image breaks the symmetries, so each vertex needs a domain of its own.
        let (orbits, stop) = ((0..plan.steps.len() as u8).collect(), self.stop);
        let query = BoundQuery { orbits: &orbits, ..self.query.clone() };
        let how = Strategy::on_rows(&query, plan.root(), Purpose::Steered);
        let mut finish = |domains: &mut Domains, nodes| {
            let mut matcher = Matcher::new(&query, domains, stop);
            let outcome = matcher.first(&how, root, nodes);
            for (step, image) in how.plan.steps.iter().zip(matcher.images) {
                let same = plan.steps.iter().find(|own| own.vertex == step.vertex);
                same.inspect(|own| self.images[own.depth] = image);
            }
            outcome
        };
        let start = (&how.plan, root, budget);
        let (outcome, left) = branching::run(&query, self.domains, start, &mut finish, stop)?;
        if outcome == Outcome::Absent {
            self.refute(plan.root(), root);
        }
        Ok(self.record(Engine::Branching, budget, (outcome, left)))
    }
}
