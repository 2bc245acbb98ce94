//! What a mining job is asked for.

use std::collections::HashSet;
use std::sync::Arc;

use super::verdicts::Verdicts;
use crate::graph::index::EdgeType;
use crate::measures::Measure;
use crate::measures::exact::KnownPackings;
use crate::pattern::{MAX_SIZE, Pattern};
use crate::stop::Stopped;

/// Given sibling candidates, says which to keep so that no two are isomorphic.
pub type Deduplicate = Box<dyn Fn(&[&Pattern]) -> Result<Vec<bool>, Stopped> + Send + Sync>;

/// A search for the best patterns, in place of all above a threshold.
///
/// Patterns are ordered by falling rank, then size, edges and canonical code. A pattern comes after
/// all its parts, so one that has lost its place takes all that contain it along.
#[derive(Clone, Copy, Debug)]
pub struct Top {
    /// How many patterns are wanted.
    pub places: usize,
    /// Smaller patterns take no place.
    pub min_size: usize,
    /// For a quick, inexact probe: how many of those smaller patterns a stage keeps.
    pub beam: Option<usize>,
}

/// The options of a run.
pub struct Options {
    /// How support is counted.
    pub measure: Measure,
    /// No stage has a lower threshold.
    pub least_support: f64,
    /// Set for a top-k search.
    pub top: Option<Top>,
    /// Whether counting stops at the threshold.
    pub early_stop: bool,
    /// The largest patterns wanted.
    pub max_size: usize,
    /// The most vertices of one label in a pattern.
    pub max_repeats: usize,
    /// The vertex labels that no pattern may have.
    pub banned_labels: HashSet<u32>,
    /// The same for edge labels.
    pub banned_edge_labels: HashSet<u32>,
    /// About the most bytes of domains, or of witnesses, that are kept.
    pub domain_budget: usize,
    /// Under [`Measure::Graphs`]: whether each pattern's graphs are kept to the end.
    pub keeps_graphs: bool,
    /// Stands in for the canonical form in removing duplicates.
    pub deduplicate: Option<Deduplicate>,
    /// Under the exact measure: the level of effort for a candidate.
    pub effort: u8,
    /// Under the exact measure: what earlier passes found.
    pub verdicts: Verdicts,
    /// Under the exact measure: the packings that all passes share.
    pub packings: Arc<KnownPackings>,
}

impl Options {
    /// All patterns that reach `least_support`, with full counts.
    pub fn new(measure: Measure, least_support: f64) -> Self {
        Self {
            measure,
            least_support,
            top: None,
            early_stop: false,
            max_size: MAX_SIZE,
            max_repeats: MAX_SIZE,
            banned_labels: HashSet::new(),
            banned_edge_labels: HashSet::new(),
            domain_budget: isize::MAX as usize,
            keeps_graphs: false,
            deduplicate: None,
            effort: u8::MAX,
            verdicts: Verdicts::default(),
            packings: Arc::default(),
        }
    }

    /// Whether an edge type, with its number of `edges`, can be in a frequent pattern.
    ///
    /// Sound because an edge gives a pattern vertex one image, or two if it is symmetric.
    pub(super) fn admits(&self, kind: EdgeType, edges: usize, directed: bool) -> bool {
        let images = if !directed && kind.source == kind.target { 2 * edges } else { edges };
        images as f64 >= self.least_support
            && !self.banned_labels.contains(&kind.source)
            && !self.banned_labels.contains(&kind.target)
            && !self.banned_edge_labels.contains(&kind.label)
    }
}
