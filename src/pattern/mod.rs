//! Patterns apart from any graph: their shapes, canonical form, containment and pictures.
//!
//! It uses no other folder.

pub mod canonical;
pub mod containment;
pub mod drawing;
mod small;

pub use small::{ABSENT, Edge, MAX_SIZE, Pattern, Shape, VertexMap};
