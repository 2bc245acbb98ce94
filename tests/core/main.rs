//! The core's fast paths against slow, obvious oracles, on seeded small inputs.

mod canonical;
mod drawing;
mod measures;
mod merging;
mod oracle;
mod text;
