//! Finding the occurrences of one pattern. All matching goes through [`Matcher`], and `strategy`
//! says which engine runs when.
//!
//! It may use `graph` and `pattern`.

mod bitsets;
mod bound_query;
mod branching;
mod domains;
pub mod engines;
mod learning;
mod lookahead;
mod matcher;
mod nogoods;
pub mod plan;
mod refutation;
mod rows;
mod strategy;
mod vf3_light;
pub mod wildcard;

pub use bound_query::{BoundQuery, Induced, PatternArc};
pub use domains::Domains;
pub use matcher::Matcher;
pub use strategy::Strategy;
pub(crate) use strategy::with_width;
pub use vf3_light::Outcome;
