//! A result in columns, and its rows as text and as JSON.
//!
//! Python spells each label, id and figure once. The work that grows with the rows is here.
//!
//! It may use `pattern`.

pub mod loading;
pub mod table;
pub mod writing;
