//! What chance gives: shuffled graphs, and the motifs that they do not explain.
//!
//! Rings and paths that recur are the seeds (`rings`, `paths`). Each grows to its whole shape
//! (`growth`) and becomes a candidate (`nomination`). Candidates are counted in the graph and in its
//! shuffles (`trial`), tested (`verdict`), and kept unless another explains them (`selection`).
//!
//! It may use `measures`, `matching`, `graph` and `pattern`.

mod chain;
mod growth;
pub mod nomination;
mod paths;
pub mod rarity;
mod rings;
pub mod selection;
pub mod shuffle;
mod stock;
pub mod trial;
pub mod verdict;
