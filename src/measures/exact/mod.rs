//! The paper's MIS: a maximum set of vertex-disjoint occurrences, bounded from both sides.
//!
//! Cheap bounds come first, and each step runs only if those before it leave the goal open. From
//! below: the greedy set. From above: the sizes of the domains, and a hitting set. From both
//! sides: the linear program. What stays open goes to a solver, one [`Component`] at a time.

mod bounds;
mod column_generation;
mod master;
pub mod packing;
pub mod pricing;
mod relax;
mod steps;
mod swaps;
mod tree_bound;

pub use bounds::Bounds;
pub use relax::Component;
pub use steps::bound;
pub use tree_bound::ONE;

/// The work that a level of effort allows: none at 0, and then four times as much at each.
pub fn work_at(effort: u8) -> u64 {
    match effort {
        0 => 0,
        1..=20 => 1 << (19 + 2 * effort),
        _ => u64::MAX,
    }
}
