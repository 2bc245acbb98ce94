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

use super::bitsets::{self, Cuts};
use super::bound_query::BoundQuery;
use super::domains::Domains;
use super::engines::Engine;
use super::learning::{self, Accept, Learning};
use super::matcher::{Buffers, Matcher};
use super::plan::{Plan, Purpose, Step};
use super::rows::{self, Rows};
use super::vf3_light::{Assignment, Outcome};
use super::{branching, refutation};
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
        own
    }

    fn on_rows(query: &BoundQuery<'a>, root: usize, purpose: Purpose) -> Self {
        let plan = Plan::bare(query, root, purpose);
        Self { plan, with_rules: OnceLock::new(), purpose, bitsets: None }
    }
}

/// Calls a function that is generic over the words in a bitset.
macro_rules! with_width {
    ($width:expr, $($function:ident)::+ ($($argument:expr),*)) => {
        match $width {
            4 => $($function)::+::<4>($($argument),*),
            8 => $($function)::+::<8>($($argument),*),
            12 => $($function)::+::<12>($($argument),*),
            _ => $($function)::+::<WIDEST>($($argument),*),
        }
    };
}

impl<'a> Matcher<'a, '_> {
    /// Looks for the first occurrence in plan order that has the local vertex `root` as the first
    /// step's image, within about `budget` nodes. `root` must be unused and in its domain.
    #[inline(always)]
    pub fn first(&mut self, how: &Strategy<'a>, root: u32, budget: u64) -> Searched {
        self.first_and_hold(how, root, budget).inspect(|&outcome| self.release(&how.plan, outcome))
    }

    /// The same, and the vertices of what is found become used. `visit` sees each step's image.
    #[inline(always)]
    pub fn take_first(
        &mut self,
        how: &Strategy<'a>,
        root: u32,
        budget: u64,
        visit: impl FnMut(&Step, u32),
    ) -> Searched {
        let outcome = self.first_and_hold(how, root, budget)?;
        if outcome == Outcome::Found {
            self.use_occurrence(&how.plan, how.bitsets.as_ref(), visit);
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

    #[inline(always)]
    fn first_and_hold(&mut self, how: &Strategy<'a>, root: u32, budget: u64) -> Searched {
        self.stop.check()?;
        let (plan, start) = (&how.plan, self.nodes);
        let mut outcome = Outcome::Unknown;
        if let Some(cuts) = &how.bitsets {
            let nodes = budget.min(BITSET_NODES_PER_STEP * plan.searched as u64);
            outcome = self.on_bitsets(plan, cuts, root, nodes);
            if outcome == Outcome::Unknown && nodes < budget {
                outcome = self.hard_root(plan, cuts, root, budget);
            }
        } else if plan.induced.is_none() && self.query.engines.is_on(Engine::Rows) {
            outcome = self.on_rows(plan, root, budget.min(ROW_NODES));
        }
        if outcome != Outcome::Unknown || self.nodes - start >= budget {
            return Ok(outcome);
        }
        let plan = how.with_rules.get_or_init(|| plan.clone().with_rules(self.query, how.purpose));
        self.learn(plan, root, budget, None)
    }

    #[inline(never)]
    fn hard_root(&mut self, plan: &Plan, cuts: &Cuts, root: u32, budget: u64) -> Outcome {
        let (query, nodes) = (self.query, budget.min(HARD_ROOT_NODES));
        if query.engines.is_on(Engine::Refutation) {
            let (sets, start) = (&self.buffers.sets, (plan.root(), root));
            let (is_refuted, left) =
                with_width!(self.width, refutation::run(query, sets, start, nodes));
            self.nodes += nodes - left;
            if is_refuted {
                self.counts[Engine::Refutation as usize] += 1;
                self.refute(plan.root(), root);
                return Outcome::Absent;
            }
        }
        self.on_bitsets(plan, cuts, root, nodes)
    }

    #[inline(always)]
    fn on_bitsets(&mut self, plan: &Plan, cuts: &Cuts, root: u32, nodes: u64) -> Outcome {
        if self.width == 0 {
            self.start_bitsets(cuts.width);
        }
        let Buffers { holders, sets, set_frames, refuted, .. } = &mut self.buffers;
        let (images, known) = (&mut self.images, refuted.len());
        let found = with_width!(
            cuts.width,
            bitsets::run((plan, cuts), holders, images, sets, set_frames, refuted, (root, nodes))
        );
        self.share_refuted(known);
        self.record(Engine::Bitsets, nodes, found)
    }

    #[inline(always)]
    fn on_rows(&mut self, plan: &Plan<'a>, root: u32, nodes: u64) -> Outcome {
        let Buffers { holders, refuted, .. } = &mut self.buffers;
        let (images, lists) = (&mut self.images, (&mut *self.rows, &mut *self.frames));
        let (domains, known) = (self.domains.words(), refuted.len());
        let found = rows::run(plan, holders, images, lists, domains, refuted, (root, nodes));
        // Another root vertex of the same query may be searched on bitsets.
        if self.width > 0 {
            self.share_refuted(known);
        }
        self.record(Engine::Rows, nodes, found)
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
        if !rows.is_open(&state, &plan.steps[0])(root) {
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
