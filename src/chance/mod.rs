//! What chance gives: shuffled graphs, and the motifs that they do not explain.
//!
//! - `shuffle` and `permutation` make the graphs of the two null models.
//! - A graph has a few `strata`: subgraphs without its hubs and meshes. In each, the cycles and
//!   paths that recur are the `seeds`, and `growth` takes them to their whole shapes, guided by the
//!   configuration model (`expectation`). Those are the `candidates`, with labels and without
//!   (`blank`).
//! - A candidate is a `hypothesis`. It is counted in shuffles (`trial`) until its `significance` is
//!   plain, with a correction for the search (`weights`).
//! - `folding` puts each significant pattern under a stronger one that explains it, if there is one.
//!
//! All budgets count steps and not time, so no answer depends on the machine or the threads.
//!
//! It may use `counting`, `measures`, `matching`, `graph` and `pattern`.

mod blank;
pub mod candidates;
mod communities;
mod cycles;
mod expectation;
pub mod folding;
mod growth;
pub mod hypothesis;
pub mod permutation;
pub mod rarity;
mod seeds;
pub mod shuffle;
pub mod significance;
pub mod strata;
pub mod trial;
pub mod weights;
