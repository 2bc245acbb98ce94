//! The bulk of reading: from UTF-8 text to numbered columns.
//!
//! Python decides what a file is and what its columns mean; nothing here guesses. It uses no other
//! folder.

pub mod column;
pub mod fields;
pub mod pairs;
pub mod table;
