//! Counting subgraphs without listing them: the total of one pattern, and the census of all.
//!
//! It may use `measures`, `matching`, `graph` and `pattern`.

pub mod census;
mod count;
mod esu;
mod non_induced;
mod quick_patterns;
pub mod small_shapes;
mod tail;
pub mod total;

pub use count::Count;
