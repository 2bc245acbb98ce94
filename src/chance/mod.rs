//! What chance gives: shuffled graphs, and the motifs that they do not explain.
//!
//! - `shuffle` and `permutation` make the graphs of the two null models.
//! - A graph has a few `strata`: subgraphs without its hubs and meshes. In each, the `cycles` and
//!   paths that recur are the `seeds`. Those that pass `screening` grow (`growth`, `climbing`), guided
//!   by the configuration model (`expectation`), to the `candidates`, with labels and without (`blank`).
//! - A candidate is a `hypothesis`. It is counted in shuffles (`trial`, `indexed`) until its
//!   `significance` is plain, with a correction for the search (`weights`). Its labels are held against
//!   those permuted within `communities`.
//! - `folding` puts each significant pattern under a stronger one that explains it, if there is one.
//!
//! `contrast` stands apart: it holds a collection's patterns against random classes.
//!
//! All budgets count steps and not time, so no answer depends on the machine or the threads.
//!
//! It may use `counting`, `containment`, `measures`, `matching`, `graph` and `pattern`.

mod blank;
pub mod candidates;
pub mod climbing;
mod communities;
pub mod contrast;
mod cycles;
mod expectation;
pub mod folding;
mod growth;
pub mod hypothesis;
pub mod indexed;
pub mod permutation;
pub mod rarity;
pub mod screening;
mod seeds;
pub mod shuffle;
pub mod significance;
pub mod strata;
pub mod trial;
pub mod weights;
