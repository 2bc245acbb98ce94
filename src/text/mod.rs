//! The bulk of reading: from UTF-8 text to numbered columns, and from those to a graph's input.
//!
//! Python decides what a file is and what its columns mean. Nothing here guesses.

pub mod column;
pub mod fields;
pub mod join;
pub mod table;

/// Why a line cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// The line, counted from 1.
    pub line: usize,
    /// What is wrong with it.
    pub cause: String,
}
