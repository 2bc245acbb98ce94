//! What chance gives: shuffled graphs, and the patterns that they do not explain.
//!
//! It may use `measures`, `matching`, `graph` and `pattern`.

pub mod shuffle;
