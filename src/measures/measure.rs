//! The choice of a measure. [`Measure::support`] is the one seam between the five and mining.

use super::goal::{Goal, Support};
use super::shares::Shares;
use super::{exact, graphs, images, independent};
use crate::bitset;
use crate::matching::{BoundQuery, Domains};
use crate::stop::{Stop, Stopped};

/// A way to count a pattern's support.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// A maximal set of disjoint occurrences, built greedily: the paper's mIS.
    Independent,
    /// A maximum set of disjoint occurrences: the paper's MIS.
    Exact,
    /// The fewest distinct images of any pattern vertex.
    Mni,
    /// The fraction score.
    Fractional,
    /// In a collection, the number of graphs that contain the pattern.
    Graphs,
}

impl Measure {
    /// Whether occurrences that share a vertex count as one.
    pub fn is_disjoint(self) -> bool {
        matches!(self, Self::Independent | Self::Exact | Self::Graphs)
    }

    /// Whether no pattern has more support than a part of it. A greedy count can.
    pub fn is_antimonotone(self) -> bool {
        self != Self::Independent
    }

    /// A bound on the support from the sizes of the domains alone.
    ///
    /// Sound because each image counts at most once.
    pub fn ceiling(self, query: &BoundQuery, domains: &Domains) -> usize {
        if self.is_disjoint() {
            return independent::room_by_orbit(query, domains);
        }
        query.representatives().map(|vertex| domains.size(vertex)).min().unwrap_or(0)
    }

    /// The support of `query`, or any support short of the goal if it falls short.
    ///
    /// `domains` hold all its true images, before and after. `effort` limits the exact measure.
    pub fn support(
        self,
        query: &BoundQuery,
        domains: &mut Domains,
        shares: &Shares,
        goal: Goal,
        effort: exact::Effort,
        stop: &Stop,
    ) -> Result<Support, Stopped> {
        Ok(match self {
            Self::Independent => {
                let count =
                    independent::count(query, domains, goal, &mut { u64::MAX }, stop, None)?;
                Support::counted(count as f64, goal.enough.ceil())
            }
            Self::Exact => exact::bound(query, domains, goal, effort, stop)?.support(goal),
            Self::Graphs => {
                let found = graphs::containing(query, &[], domains, goal, stop)?;
                Support::counted(bitset::count(&found.graphs) as f64, goal.enough.ceil())
            }
            Self::Mni => images::mni(query, domains, goal, stop)?,
            Self::Fractional => images::fractional(query, domains, shares, goal, stop)?,
        })
    }
}
