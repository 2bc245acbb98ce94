//! The core of flexis: frequent subgraph mining in one large labelled graph.
//!
//! Data flows one way: [`text`] → [`graph`] → [`index`] → for each [`stage`], [`merge`] and then a
//! [`measure`] → [`miner`]. `docs/architecture.md` gives the tour. The crate is private to the
//! Python package; its items are public for the tests and benchmarks alone.

pub mod bitset;
pub mod candidate;
pub mod canonical;
pub mod containment;
pub mod core_group;
pub mod domains;
pub mod drawing;
pub mod focus;
pub mod graph;
pub mod index;
pub mod job;
pub mod matcher;
pub mod measure;
pub mod merge;
pub mod miner;
pub mod pattern;
pub mod plan;
pub mod query;
pub mod rows;
pub mod shelf;
pub mod stage;
pub mod stop;
pub mod text;
pub mod wire;

#[cfg(feature = "python")]
mod python;
