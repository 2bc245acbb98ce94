//! What is known of one pattern's maximum: occurrences, a bound, and the problems that are left.

use rustc_hash::FxHashSet;

use super::components::Component;
use crate::measures::goal::{Goal, Support};

/// Disjoint occurrences, and a bound on how many there can be.
#[derive(Debug, Default)]
pub struct Bounds {
    /// Each occurrence, as the graph vertex of each pattern vertex.
    pub occurrences: Vec<Vec<u32>>,
    /// No set is larger than this.
    pub most: usize,
    /// The problems that are left, the smallest first; none if the goal is met or the work ran out.
    pub open: Vec<Component>,
    /// The sum of the bounds on all parts, open or not.
    pub(super) by_parts: usize,
}

impl Bounds {
    pub(crate) fn support(&self, goal: Goal) -> Support {
        let (found, enough) = (self.occurrences.len(), goal.whole().1);
        let most = if found < enough { self.most as f64 } else { f64::INFINITY };
        Support { least: found.min(enough) as f64, most }
    }

    /// Takes a solver's `chosen` columns for an open part, if they are valid and better.
    pub fn offer(&mut self, part: usize, chosen: &[bool]) {
        let part = &mut self.open[part];
        if let Some(better) =
            part.packing.occurrences(chosen).filter(|new| new.len() > part.held.len())
        {
            let before: FxHashSet<_> = part.held.iter().collect();
            self.occurrences.retain(|occurrence| !before.contains(occurrence));
            self.occurrences.extend_from_slice(&better);
            part.held = better;
        }
    }

    /// Takes a solver's proof that an open part has no more than `most` occurrences.
    pub fn cap_part(&mut self, part: usize, most: usize) {
        let part = &mut self.open[part];
        let most = most.max(part.held.len()).min(part.most);
        self.by_parts -= std::mem::replace(&mut part.most, most) - most;
        self.most = self.most.min(self.by_parts);
    }

    pub(super) fn meets(&self, goal: Goal) -> bool {
        let (need, enough) = goal.whole();
        self.most < need || self.occurrences.len() >= enough.min(self.most)
    }

    /// Takes a further upper bound and says whether the goal is now met.
    pub(super) fn cap(&mut self, most: usize, goal: Goal) -> bool {
        self.most = self.most.min(most);
        self.meets(goal)
    }
}
