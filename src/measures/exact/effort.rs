//! What one pattern may take. A run gives each open candidate one level after another.
//!
//! These figures change speed, and the bounds of an unfinished run. Table F chose them.

use super::reuse::KnownPackings;

/// The limits of one attempt.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    /// About the nodes that it may look at. With none, it gives the greedy set.
    pub work: u64,
    /// The most rounds of column generation.
    pub rounds: usize,
    /// It gives up if the greedy set is less than this share of what is needed.
    pub least_share: f64,
    /// Whether it splits what is left into components.
    pub has_components: bool,
    /// The packings that it may reuse and add to.
    pub known: Option<&'a KnownPackings>,
}

/// Nearly all candidates that prove frequent have this share by the greedy count.
const PROMISING: f64 = 0.8;

impl Effort<'_> {
    /// No limit, but on the rounds: a solver is quicker than more of those.
    pub const UTMOST: Self = Self::at(u8::MAX);

    /// The effort of a `level`. Most candidates are decided in two or three rounds, and the
    /// promising ones get a second attempt before the others get their first.
    pub const fn at(level: u8) -> Self {
        let (work, rounds, least_share) = match level {
            0 => (0, 0, PROMISING),
            1 => (1 << 21, 8, PROMISING),
            2 => (1 << 23, 27, PROMISING),
            3 => (1 << 21, 8, 0.0),
            4 => (1 << 23, 27, 0.0),
            5..=20 => (1 << (15 + 2 * level), 300, 0.0),
            _ => (u64::MAX, 27, 0.0),
        };
        Self { work, rounds, least_share, has_components: level > 3, known: None }
    }
}
