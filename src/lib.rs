//! The core of flexis. Each folder is a layer, and uses only those on lower lines:
//!
//! - `bindings`
//! - [`mining`], [`counting`], [`chance`]
//! - [`measures`]
//! - [`matching`]
//! - [`graph`], [`pattern`], [`text`]
//! - [`bitset`], [`stop`]
//!
//! `tools/check_layers.py` holds the code to this list. The crate is private to the Python package;
//! its items are public for the tests and benchmarks alone.

pub mod bitset;
pub mod chance;
pub mod counting;
pub mod graph;
pub mod matching;
pub mod measures;
pub mod mining;
pub mod pattern;
pub mod stop;
pub mod text;

#[cfg(feature = "python")]
mod bindings;
