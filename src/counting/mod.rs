//! Counting subgraphs without listing them: the total of one pattern, the census of all, and
//! either for each vertex.
//!
//! It may use `measures`, `matching`, `graph` and `pattern`.

pub mod census;
mod count;
mod esu;
pub mod graphlets;
mod non_induced;
mod quick_patterns;
pub mod small_shapes;
mod tail;
pub mod total;

pub use count::Count;
