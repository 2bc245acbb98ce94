//! The correction for having searched: Bonferroni's, with weights.
//!
//! Every pattern that a search could reach has a weight, which depends only on what shuffles keep.
//! The weights sum to at most 1, and favour small patterns with common labels. A p is divided by its
//! pattern's weight. A *penalty* is minus the logarithm of a weight.

use std::f64::consts::LN_2;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::blank::Blank;
use crate::graph::Graph;
use crate::graph::links::{LinkType, Links, Strand};
use crate::pattern::canonical::Canonizer;
use crate::pattern::{Edge, Pattern};

/// How common each label and each set of parallel edges is in one graph.
pub struct Weights {
    blank: Blank,
    labels: Vec<f64>,
    /// With their labels, and with blank ones.
    strands: [FxHashMap<SmallVec<[Strand; 2]>, f64>; 2],
}

impl Weights {
    pub(super) fn new(graph: &Graph, links: &Links, blank: Blank) -> Self {
        let mut ends = vec![0.0; links.types.count()];
        let rows = (0..links.num_vertices() as u32).flat_map(|vertex| links.row(vertex));
        rows.for_each(|link| ends[link.kind as usize] += 0.5 / links.num_links() as f64);
        let mut strands = <[FxHashMap<_, f64>; 2]>::default();
        for (kind, fraction) in (0..).zip(ends) {
            let link = links.types.get(kind);
            *strands[0].entry(link.strands.clone()).or_default() += fraction;
            *strands[1].entry(blank.link(link).strands).or_default() += fraction;
        }
        let fraction = |label| graph.with_label(label).len() as f64 / graph.num_vertices() as f64;
        Self { blank, labels: (0..graph.num_labels() as u32).map(fraction).collect(), strands }
    }

    /// The penalty of `pattern` among all patterns. It is infinite if no search reaches it.
    pub fn penalty(&self, pattern: &Pattern) -> f64 {
        // Shapes have half the weight, and their labellings the other half.
        let halves = if self.blank.hides_labels() { LN_2 } else { 0.0 };
        let labels = if self.blank.is_shape(pattern) { 0.0 } else { self.of_labels(pattern) };
        halves + self.of_shape(&self.blank.shape(pattern)) + labels
    }

    /// The penalty of a labelling among those of its shape: by how often random labels give it.
    pub fn of_labels(&self, pattern: &Pattern) -> f64 {
        let shape = self.blank.shape(pattern);
        let fraction = |&label: &u32| self.labels.get(label as usize).copied().unwrap_or(0.0);
        self.log_links(&shape, 1)
            - self.log_links(pattern, 0)
            - pattern.labels.iter().map(|label| fraction(label).ln()).sum::<f64>()
            - (log_automorphisms(&shape) - log_automorphisms(pattern))
    }

    fn of_shape(&self, shape: &Pattern) -> f64 {
        let links = link_types(shape).into_iter().map(|(u, v, _)| Edge::new(u, v, 0, false));
        let plain = Pattern { edges: links.collect(), directed: false, ..shape.clone() };
        let (skeleton, size) = (shape.skeleton(), shape.size());
        let leaves = (0..size).filter(|&vertex| skeleton.degree(vertex) == 1).count();
        // Any skeleton is a cycle or a path, with further paths. Each has two ends and a length.
        let further = match cycle_rank(shape) {
            0 => leaves - 2,
            cycles => leaves + cycles - 1,
        };
        let (size, further) = (size as f64, further as f64);
        let of_skeleton = (size * (size - 1.0)).ln() + LN_2 + further * (LN_2 + 3.0 * size.ln());
        of_skeleton
            - self.log_links(shape, 1)
            - (log_automorphisms(&plain) - log_automorphisms(shape))
    }

    fn log_links(&self, pattern: &Pattern, table: usize) -> f64 {
        let fraction = |link: &LinkType| self.strands[table].get(&link.strands).unwrap_or(&0.0);
        link_types(pattern).iter().map(|link| fraction(&link.2).ln()).sum()
    }
}

/// The number of independent cycles.
pub fn cycle_rank(pattern: &Pattern) -> usize {
    let skeleton = pattern.skeleton();
    let ends: usize = (0..pattern.size()).map(|vertex| skeleton.degree(vertex)).sum();
    ends / 2 + 1 - pattern.size()
}

/// The ends and the type of each link of `pattern`.
pub(super) fn link_types(pattern: &Pattern) -> Vec<(usize, usize, LinkType)> {
    let strand = |edge: &Edge| {
        let (u, v) = (edge.source(), edge.target());
        (u.min(v), u.max(v), Strand { incoming: pattern.directed && u > v, label: edge.label() })
    };
    let mut strands: Vec<_> = pattern.edges.iter().map(strand).collect();
    strands.sort_unstable();
    let link = |same: &[(usize, usize, Strand)]| {
        let ((u, v, _), strands) = (same[0], same.iter().map(|edge| edge.2).collect());
        (u, v, LinkType { near: pattern.labels[u], far: pattern.labels[v], strands })
    };
    strands.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).map(link).collect()
}

/// The logarithm of the number of automorphisms, by the orbit-stabiliser theorem.
pub(super) fn log_automorphisms(pattern: &Pattern) -> f64 {
    let (mut pinned, mut canonizer, mut log_count) = (pattern.clone(), Canonizer::default(), 0.0);
    loop {
        canonizer.canonize(&pinned);
        let orbits = canonizer.orbits();
        let Some(moved) = (0..orbits.len()).find(|&v| usize::from(orbits[v]) != v) else {
            return log_count;
        };
        log_count += (orbits.iter().filter(|&&orbit| orbit == orbits[moved]).count() as f64).ln();
        pinned.labels[moved] = (crate::graph::MAX_LABELS + moved) as u32;
    }
}
