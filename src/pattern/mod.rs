//! Patterns apart from any graph: their edges, skeletons and canonical form.
//!
//! It uses no other folder.

pub mod canonical;
mod small;

pub use small::{ABSENT, Edge, MAX_SIZE, Pattern, Skeleton, VertexMap};
