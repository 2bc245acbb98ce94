//! The correction for having searched: Bonferroni's, with weights.
//!
//! Every pattern that a search could reach has a weight, which depends only on what shuffles keep.
//! The weights sum to at most 1, and favour small patterns with common labels. A p is divided by its
//! pattern's weight. A *penalty* is minus the logarithm of a weight.

use std::f64::consts::LN_2;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::blank::Blank;
use super::shuffle::Null;
use crate::bitset::bit;
use crate::graph::Graph;
use crate::graph::links::{LinkType, LinkTypes, Links, Strand};
use crate::pattern::canonical::Canonizer;
use crate::pattern::{Edge, Pattern};

/// How common each label and each set of parallel edges is in one graph.
pub struct Weights {
    blank: Blank,
    null: Null,
    labels: Vec<f64>,
    /// The fraction of the ends of links that see each kind, and that have each label and ways.
    types: Arc<LinkTypes>,
    ends: Vec<f64>,
    at_label: Vec<[f64; 4]>,
    /// With their labels, and with blank ones.
    strands: [FxHashMap<SmallVec<[Strand; 2]>, f64>; 2],
}

impl Weights {
    pub(super) fn new(graph: &Graph, links: &Links, blank: Blank, null: Null) -> Self {
        let mut ends = vec![0.0; links.types.count()];
        let rows = (0..links.num_vertices() as u32).flat_map(|vertex| links.row(vertex));
        rows.for_each(|link| ends[link.kind as usize] += 0.5 / links.num_links() as f64);
        let mut strands = <[FxHashMap<_, f64>; 2]>::default();
        let (types, mut at_label) = (Arc::clone(&links.types), vec![[0.0; 4]; graph.num_labels()]);
        for (kind, fraction) in (0..).zip(&ends) {
            let link = types.get(kind);
            at_label[link.near as usize][usize::from(types.ways(kind))] += fraction;
            *strands[0].entry(link.strands.clone()).or_default() += fraction;
            *strands[1].entry(blank.link(link).strands).or_default() += fraction;
        }
        let fraction = |label| graph.with_label(label).len() as f64 / graph.num_vertices() as f64;
        let labels = (0..graph.num_labels() as u32).map(fraction).collect();
        Self { blank, null, labels, types, ends, at_label, strands }
    }

    /// The penalty of `pattern` among all patterns. It is infinite if no search reaches it.
    pub fn penalty(&self, pattern: &Pattern) -> f64 {
        // Shapes have half the weight, and their labellings the other half.
        let halves = if self.blank.hides_labels() { LN_2 } else { 0.0 };
        let labels = if self.blank.is_shape(pattern) { 0.0 } else { self.of_labels(pattern) };
        halves + self.of_shape(&self.blank.shape(pattern)) + labels
    }

    /// The penalty of a labelling among those of its shape.
    pub fn of_labels(&self, pattern: &Pattern) -> f64 {
        // The shares from each root sum to 1, so their maxima to at most the number of roots.
        let roots = if self.null == Null::Degrees { pattern.size() as f64 } else { 1.0 };
        roots.ln() - self.log_share(pattern) - log_labellings(&self.blank.shape(pattern), pattern)
    }

    /// The logarithm of the chance that an occurrence of its shape has the labels of `pattern`, place
    /// by place, by what the null model keeps.
    pub(super) fn log_share(&self, pattern: &Pattern) -> f64 {
        match self.null {
            Null::Degrees => self.log_share_by_links(pattern),
            Null::Labels => self.log_share_by_labels(pattern),
        }
    }

    /// That chance if the labels are drawn one by one.
    fn log_share_by_labels(&self, pattern: &Pattern) -> f64 {
        let fraction = |&label: &u32| self.labels.get(label as usize).copied().unwrap_or(0.0);
        self.log_links(pattern, 0) - self.log_links(&self.blank.shape(pattern), 1)
            + pattern.labels.iter().map(|label| fraction(label).ln()).sum::<f64>()
    }

    /// The same if each label is drawn given a neighbour's, as the graph's links have them. Of the
    /// spanning trees along which that can be done, one from each root is tried, and the best taken.
    pub(super) fn log_share_by_links(&self, pattern: &Pattern) -> f64 {
        let mut arcs = Vec::new();
        for (near, far, link) in link_types(pattern) {
            let Some(kind) = self.types.find(&link) else { return f64::NEG_INFINITY };
            let of_edges =
                self.strands[0][&link.strands] / self.strands[1][&self.blank.link(&link).strands];
            for (near, far, kind) in [(near, far, kind), (far, near, self.types.reverse(kind))] {
                let at_label = self.at_label[pattern.labels[near] as usize];
                arcs.push((
                    near,
                    far,
                    self.ends[kind as usize] / at_label[usize::from(self.types.ways(kind))],
                    of_edges,
                ));
            }
        }
        let edges: f64 = arcs.iter().step_by(2).map(|arc| arc.3).product();
        let from_root = |root: usize| {
            let mut share =
                edges * self.at_label[pattern.labels[root] as usize].iter().sum::<f64>();
            let mut reached = bit(root);
            while let Some(arc) =
                arcs.iter().find(|arc| reached & (bit(arc.0) | bit(arc.1)) == bit(arc.0))
            {
                (share, reached) = (share * arc.2 / arc.3, reached | bit(arc.1));
            }
            share
        };
        (0..pattern.size()).map(from_root).fold(0.0, f64::max).ln()
    }

    fn of_shape(&self, shape: &Pattern) -> f64 {
        let links = link_types(shape).into_iter().map(|(u, v, _)| Edge::new(u, v, 0, false));
        let plain = Pattern { edges: links.collect(), directed: false, ..shape.clone() };
        let (size, leaves) = (shape.size(), leaves(shape));
        // Any skeleton is a cycle or a path, with further paths. Each has two ends and a length.
        let further = match cycle_rank(shape) {
            0 => leaves - 2,
            cycles => leaves + cycles - 1,
        };
        let (size, further) = (size as f64, further as f64);
        let of_skeleton = (size * (size - 1.0)).ln() + LN_2 + further * (LN_2 + 3.0 * size.ln());
        of_skeleton - self.log_links(shape, 1) - log_labellings(&plain, shape)
    }

    fn log_links(&self, pattern: &Pattern, table: usize) -> f64 {
        let fraction = |link: &LinkType| self.strands[table].get(&link.strands).unwrap_or(&0.0);
        link_types(pattern).iter().map(|link| fraction(&link.2).ln()).sum()
    }
}

/// The number of vertices with one neighbour.
pub(super) fn leaves(pattern: &Pattern) -> usize {
    let skeleton = pattern.skeleton();
    (0..pattern.size()).filter(|&vertex| skeleton.degree(vertex) == 1).count()
}

/// The number of independent cycles.
pub fn cycle_rank(pattern: &Pattern) -> usize {
    let skeleton = pattern.skeleton();
    let ends: usize = (0..pattern.size()).map(|vertex| skeleton.degree(vertex)).sum();
    ends / 2 + 1 - pattern.size()
}

/// Whether all vertices of `pattern` are joined, and there are at most three.
pub(super) fn is_link_or_triangle(pattern: &Pattern) -> bool {
    pattern.size() == 2 + cycle_rank(pattern) && pattern.size() <= 3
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

/// The logarithm of the number of ways in which `shape` can be given the labels of `pattern`.
pub(super) fn log_labellings(shape: &Pattern, pattern: &Pattern) -> f64 {
    log_automorphisms(shape) - log_automorphisms(pattern)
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
