//! What chance gives: shuffled graphs, and the motifs that they do not explain.
//!
//! Cycles and paths that recur are the seeds (`cycles`, `paths`). Each grows to its whole shape
//! (`growth`) and becomes a candidate (`candidates`). Generated are counted in the graph and in its
//! shuffles (`trial`), tested (`significance`), and kept unless another explains them
//! (`selection`).
//!
//! It may use `measures`, `matching`, `graph` and `pattern`.

pub mod candidates;
mod chain;
mod cycles;
mod growth;
mod link_statistics;
mod paths;
pub mod rarity;
pub mod selection;
pub mod shuffle;
pub mod significance;
pub mod trial;
