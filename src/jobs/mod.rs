//! Whole jobs on a graph, which join the layers below: queries, the census, features and
//! motifs.
//! A mining job is [`crate::mining::miner::Miner`].
//!
//! It may use every other folder, and none uses it.

pub mod census;
pub mod columns;
mod dataset;
pub mod features;
pub mod motifs;
pub mod queries;
pub mod superpatterns;

pub use dataset::Dataset;
