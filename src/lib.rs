//! The engine of flexis. Each folder is a layer, and uses only those on lower lines:
//!
//! - [`jobs`]
//! - [`mining`], [`chance`]
//! - [`counting`], [`containment`]
//! - [`measures`]
//! - [`matching`], [`drawing`], [`results`]
//! - [`graph`], [`pattern`], [`text`]
//! - [`bitset`], [`stop`]
//!
//! `tools/check_layers.py` holds the code to this list. The crate is private to the Python package;
//! its items are public for the bindings, the tests and the benchmarks alone.

pub mod bitset;
pub mod chance;
pub mod containment;
pub mod counting;
pub mod drawing;
pub mod graph;
pub mod jobs;
pub mod matching;
pub mod measures;
pub mod mining;
pub mod pattern;
pub mod results;
pub mod stop;
pub mod text;
