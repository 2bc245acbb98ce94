//! What a count is asked for, and what it gives.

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
    pub(super) fn whole(self) -> (usize, usize) {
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
    /// What both these bounds and `other` say.
    pub fn narrowed(self, other: Self) -> Self {
        Self { least: self.least.max(other.least), most: self.most.min(other.most) }
    }

    /// The outcome of a count that reached `count` and would have stopped at `enough`.
    pub(crate) fn counted(count: f64, enough: f64) -> Self {
        Self { least: count.min(enough), most: if count < enough { count } else { f64::INFINITY } }
    }
}
