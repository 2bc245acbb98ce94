//! Counting subgraphs without listing them: the total of one pattern, and the census of all.
//!
//! It may use `measures`, `matching`, `graph` and `pattern`.

pub mod census;
mod count;
mod kinship;
mod plain;
mod tail;
pub mod total;
mod walk;

pub use count::Count;
