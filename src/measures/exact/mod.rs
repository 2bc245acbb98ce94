//! The paper's MIS: a maximum set of vertex-disjoint occurrences, bounded from both sides.
//!
//! Cheap bounds come first, and each step runs only if those before it leave the goal open. From
//! below: the greedy set, then local search. From above: the sizes of the domains, a hitting set,
//! then the Lagrangian bound. What stays open goes to a solver as a [`packing::Packing`].

mod bounds;
mod improve;
pub mod packing;
mod relax;

pub use bounds::{Bounds, bound};
