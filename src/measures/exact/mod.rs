//! The paper's MIS: a maximum set of vertex-disjoint occurrences, bounded from both sides.
//!
//! [`bound`] takes these steps, each only if those before it leave the goal open:
//!
//! 1. The **sizes of the domains**, from above.
//! 2. The **greedy set**, from below; n times its size, from above.
//! 3. The **packings of other patterns** with the same skeleton, from below (`reuse`).
//! 4. The sizes of the domains again, after **propagation** and a search for false images.
//! 5. The **linear program**, by column generation (`column_generation`, `master`, `pricing`,
//!    `tree_bound`). Its prices bound from above; rounding, dives and `swaps` from below.
//! 6. The **components** of the whole packing problem, each rounded down (`packing`,
//!    `components`). Those that stay open go to a solver, which is the caller's.

mod bounds;
mod column_generation;
mod components;
mod effort;
mod master;
pub mod packing;
pub mod pricing;
mod reuse;
mod steps;
mod swaps;
mod tree_bound;

pub use bounds::Bounds;
pub use components::Component;
pub use effort::Effort;
pub use reuse::KnownPackings;
pub use steps::bound;
pub use tree_bound::ONE;
