//! From the frequent patterns of one size to those of the next: core groups, merging and stages.
//!
//! It may use `measures`, `matching`, `graph` and `pattern`.

pub mod attachment;
pub mod candidate;
pub mod core_group;
pub mod frequent_set;
pub mod job;
pub mod merge;
pub mod miner;
pub mod options;
pub mod stage;
pub mod verdicts;
pub mod wire;
