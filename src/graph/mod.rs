//! The data graph: its sparse rows, their index by edge type, and its links.
//!
//! It uses no other folder.

pub mod adjacency;
mod cliques;
mod collection;
pub mod index;
pub mod links;
pub mod rows;
mod sparse;

pub use collection::Collection;
pub use rows::{Edges, InputEdge, Neighbour};
pub use sparse::{Dropped, Graph, MAX_EDGES, MAX_LABELS, MAX_VERTICES};
