//! The four supports of one pattern: independent, exact, MNI and the fraction score.
//!
//! It may use `matching`, `graph` and `pattern`.

pub mod exact;
mod goal;
pub mod graphs;
mod image_counter;
pub mod images;
pub mod independent;
mod measure;
pub mod query;
pub mod shares;
mod work_queue;

pub use goal::{Goal, Support};
pub use measure::Measure;
