//! The support measures. [`Measure::support`] is the one seam between them and the rest.

pub mod exact;
pub mod images;
pub mod independent;
pub mod shares;
mod tally;

use crate::domains::{Domains, Subject};
use crate::stop::{Stop, Stopped};
use shares::Shares;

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
}

/// How much the caller wants to know.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// A support below this is of no interest.
    pub need: f64,
    /// Counting may stop here.
    pub enough: f64,
}

impl Goal {
    /// The whole count, however low.
    pub const FULL: Self = Self { need: 0.0, enough: f64::INFINITY };

    /// `need` and `enough` for a measure that counts in whole numbers.
    fn whole(self) -> (usize, usize) {
        (self.need.ceil() as usize, self.enough.ceil() as usize)
    }
}

/// What is known of a support. The two bounds meet when it is known exactly.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Support {
    /// The support is at least this.
    pub least: f64,
    /// The support is at most this.
    pub most: f64,
}

impl Support {
    /// The outcome of a count that reached `count` and would have stopped at `enough`.
    fn counted(count: f64, enough: f64) -> Self {
        Self { least: count.min(enough), most: if count < enough { count } else { f64::INFINITY } }
    }
}

impl Measure {
    /// Whether occurrences that share a vertex count as one.
    pub fn is_disjoint(self) -> bool {
        matches!(self, Self::Independent | Self::Exact)
    }

    /// Whether no pattern has more support than a part of it. A greedy count can.
    pub fn is_antimonotone(self) -> bool {
        self != Self::Independent
    }

    /// A bound on the support from the sizes of the domains alone.
    ///
    /// Sound because each image counts at most once, and because disjoint occurrences take as many
    /// vertices from a domain as its orbit has members.
    pub fn ceiling(self, subject: &Subject, domains: &Domains) -> usize {
        let demand = |orbit: usize| if self.is_disjoint() { subject.orbit_size(orbit) } else { 1 };
        subject.representatives().map(|v| domains.size(v) / demand(v)).min().unwrap_or(0)
    }

    /// The support of `subject`, or `None` if it is short of the goal.
    ///
    /// `domains` hold all its true images, before and after.
    pub fn support(
        self,
        subject: &Subject,
        domains: &mut Domains,
        shares: &Shares,
        goal: Goal,
        stop: &Stop,
    ) -> Result<Option<Support>, Stopped> {
        let support = match self {
            Self::Independent => {
                let count = independent::count(subject, domains, goal, stop, |_| {})?;
                Support::counted(count as f64, goal.enough.ceil())
            }
            Self::Exact => exact::bound(subject, domains, goal, stop)?.support(goal),
            Self::Mni => images::mni(subject, domains, goal, stop)?,
            Self::Fractional => images::fractional(subject, domains, shares, goal, stop)?,
        };
        Ok((support.most >= goal.need).then_some(support))
    }
}
