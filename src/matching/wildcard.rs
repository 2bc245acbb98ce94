//! Wildcards, reduced to ordinary matching.
//!
//! A [`View`] is the graph with one edge label for each test that a pattern's edges make, so the
//! matcher and all measures work on it unchanged.
//!
//! A subgraph can match in two ways that no automorphism of the pattern relates: an edge between
//! two shops matches `Shop -- *` twice. To count it once, [`View::each_case`] splits each wildcard
//! into the labels that its look-alikes have, and "any other". No subgraph then fits two cases, and
//! within a case any two matches of one subgraph differ by an automorphism.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bound_query::BoundQuery;
use super::domains::Domains;
use crate::bitset;
use crate::graph::index::Index;
use crate::graph::{Graph, InputEdge};
use crate::pattern::canonical::Canonizer;
use crate::pattern::{Edge, MAX_SIZE, Pattern};
use crate::stop::{Stop, Stopped};

/// The label that matches any.
pub const ANY: u32 = u32::MAX;
/// A wildcard that a case has narrowed to the labels that none of its look-alikes has.
const OTHER: u32 = ANY - 1;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum LabelTest {
    Is(u32),
    NoneOf(Vec<u32>),
}

impl LabelTest {
    fn new(label: u32, barred: &[u32]) -> Self {
        if label < OTHER { Self::Is(label) } else { Self::NoneOf(barred.to_vec()) }
    }

    fn passes(&self, label: u32) -> bool {
        match self {
            Self::Is(wanted) => label == *wanted,
            Self::NoneOf(barred) => !barred.contains(&label),
        }
    }
}

/// A pattern without wildcards, and a directed graph in which it has the same occurrences.
#[derive(Debug)]
pub struct View {
    /// The graph, under its own vertex numbers.
    pub index: Index,
    /// The pattern, with its vertices in their order.
    pub pattern: Pattern,
    /// The edges that stand for several parallel ones of the graph, with how many.
    pub weights: FxHashMap<InputEdge, u32>,
}

/// What a question is about, if not the whole graph and all places alike.
#[derive(Clone, Debug, Default)]
pub struct Focus {
    /// The pattern vertices that no symmetry may move, each perhaps with the one image it must have.
    pub pins: Vec<(usize, Option<u32>)>,
    /// The graph vertices that an occurrence could then have, as a bitset.
    pub within: Option<Vec<u64>>,
}

impl Focus {
    /// `pattern`, with a label of its own on each pin and its old one out of the way.
    pub fn marked(&self, pattern: &Pattern) -> Pattern {
        let mut marked = pattern.clone();
        for label in &mut marked.labels {
            *label = label.wrapping_add(2) * (MAX_SIZE as u32 + 1);
        }
        self.pins.iter().zip(1..).for_each(|(pin, mark)| marked.labels[pin.0] += mark);
        marked
    }
}

/// Whether a vertex or an edge of `pattern` has the label [`ANY`].
pub fn has_wildcards(pattern: &Pattern) -> bool {
    labels(pattern).any(|label| label == ANY)
}

/// The labels of the vertices and then of the edges. A *slot* is a place among them.
fn labels(pattern: &Pattern) -> impl Iterator<Item = u32> + '_ {
    pattern.labels.iter().copied().chain(pattern.edges.iter().map(|edge| edge.label()))
}

/// For each slot, the named labels of the slots whose ends have the same `classes`.
fn look_alikes(pattern: &Pattern, classes: &[u8]) -> Vec<Vec<u32>> {
    let ends = |edge: &Edge| {
        let edge = edge.renamed(|vertex| classes[vertex].into(), pattern.directed);
        (edge.source(), Some(edge.target()))
    };
    let vertices = classes.iter().map(|&class| (class.into(), None));
    let keys: Vec<_> = vertices.chain(pattern.edges.iter().map(ends)).collect();
    let named = |key| {
        let alike = keys.iter().zip(labels(pattern)).filter(|&(other, l)| other == key && l != ANY);
        Vec::from_iter(alike.map(|(_, label)| label).collect::<std::collections::BTreeSet<_>>())
    };
    keys.iter().map(named).collect()
}

impl View {
    /// The view for measures that look at vertices alone. A wildcard edge needs an edge that no
    /// parallel one of the pattern takes.
    pub fn new(
        graph: &Graph,
        pattern: &Pattern,
        focus: &Focus,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let apart: Vec<u8> = (0..pattern.size() as u8).collect();
        Self::build(graph, pattern, &look_alikes(pattern, &apart), focus, stop)
    }

    /// Shows `visit` views that between them have each matching subgraph once, until it says no.
    pub fn each_case(
        graph: &Graph,
        pattern: &Pattern,
        focus: &Focus,
        stop: &Stop,
        mut visit: impl FnMut(Self) -> Result<bool, Stopped>,
    ) -> Result<(), Stopped> {
        let mut bare =
            Pattern { labels: smallvec::smallvec![0; pattern.size()], ..pattern.clone() };
        let erased = |edge: &Edge| Edge::new(edge.source(), edge.target(), 0, pattern.directed);
        bare.edges =
            pattern.edges.iter().map(erased).collect::<IndexSet<_>>().into_iter().collect();
        let mut canonizer = Canonizer::default();
        canonizer.canonize(&focus.marked(&bare));
        let barred = look_alikes(pattern, &canonizer.orbits());
        let (mut open, mut seen) = (vec![pattern.clone()], FxHashSet::default());
        while let Some(case) = open.pop() {
            stop.check()?;
            let Some(slot) = labels(&case).position(|label| label == ANY) else {
                if visit(Self::build(graph, &case, &barred, focus, stop)?)? {
                    continue;
                }
                break;
            };
            if barred[slot..].iter().filter(|own| !own.is_empty()).count() > 1
                && !barred[slot].is_empty()
            {
                // The wildcards that are still open pass any label.
                let so_far =
                    labels(&case).zip(&barred).map(|(l, own)| if l == ANY { &[][..] } else { own });
                let so_far = Vec::from_iter(so_far.map(<[_]>::to_vec));
                if !Self::build(graph, &case, &so_far, focus, stop)?.may_occur(stop)? {
                    continue;
                }
            }
            let narrowed =
                barred[slot].iter().chain(&[OTHER]).filter_map(|&l| with(&case, slot, l));
            open.extend(
                narrowed
                    .filter(|case| seen.insert(canonizer.canonize(&focus.marked(case)).clone())),
            );
        }
        Ok(())
    }

    /// False if propagation shows that the pattern has no occurrence, nor then any case of it.
    fn may_occur(&self, stop: &Stop) -> Result<bool, Stopped> {
        let (apart, mut domains) = ((0..self.pattern.size() as u8).collect(), Domains::default());
        let Some(query) = BoundQuery::new(&self.index, &self.pattern, &apart) else {
            return Ok(false);
        };
        domains.reset(&query);
        domains.propagate(&query, stop).map(|()| domains.size(0) > 0)
    }

    fn build(
        graph: &Graph,
        pattern: &Pattern,
        barred: &[Vec<u32>],
        focus: &Focus,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let tests: Vec<LabelTest> =
            labels(pattern).zip(barred).map(|(l, b)| LabelTest::new(l, b)).collect();
        let ways = if graph.directed() { 1 } else { 2 };
        let (mut arcs, mut kinds) = (Vec::new(), IndexSet::new());
        for (edge, test) in pattern.edges.iter().zip(&tests[pattern.size()..]) {
            let (u, v) = (edge.source(), edge.target());
            for &(u, v) in &[(u, v), (v, u)][..ways] {
                arcs.push((u, v, kinds.insert_full([&tests[u], test, &tests[v]]).0 as u32));
            }
        }
        let (mut edges, mut weights, mut own) = (Vec::new(), FxHashMap::default(), Vec::new());
        let is_within = |v: u32| focus.within.as_ref().is_none_or(|set| bitset::contains(set, v));
        for near in (0..graph.num_vertices() as u32).filter(|&near| is_within(near)) {
            stop.check()?;
            own.clear();
            for to in graph.row(near).iter().filter(|to| is_within(to.vertex())) {
                for &(u, v) in &[(near, to.vertex()), (to.vertex(), near)][..ways] {
                    let labels = [graph.label(u), to.edge_label(), graph.label(v)];
                    let passes =
                        |tests: &[&LabelTest; 3]| (0..3).all(|at| tests[at].passes(labels[at]));
                    own.extend(kinds.iter().zip(0..).filter(|k| passes(k.0)).map(|k| [u, v, k.1]));
                }
            }
            // Parallel edges are all stored at the same end.
            own.sort_unstable();
            for same in own.chunk_by(|a, b| a == b) {
                edges.push(same[0]);
                // Of the two arcs of an undirected edge, one bears the weight.
                if same.len() > 1 && same[0][0] == near {
                    weights.insert(same[0], same.len() as u32);
                }
            }
        }
        let labelled = pattern.labels.iter().all(|&label| label < OTHER);
        let labels: Vec<u32> =
            pattern.labels.iter().map(|&l| if labelled { l } else { 0 }).collect();
        let index = Index::new(Arc::new(graph.with_edges(&edges, true, labelled)), |_, _| true);
        Ok(Self { index, pattern: Pattern::new(&labels, &arcs, true), weights })
    }
}

/// `pattern` with `label` in `slot`, unless that would repeat an edge.
fn with(pattern: &Pattern, slot: usize, label: u32) -> Option<Pattern> {
    let mut changed = pattern.clone();
    if let Some(at) = slot.checked_sub(pattern.size()) {
        let old = pattern.edges[at];
        changed.edges[at] = Edge::new(old.source(), old.target(), label, pattern.directed);
        return (!pattern.edges.contains(&changed.edges[at])).then_some(changed);
    }
    changed.labels[slot] = label;
    Some(changed)
}
