//! The core's fast paths against slow, obvious oracles, on seeded small inputs. There is a module
//! for each folder of `src/`.

mod graph;
mod matching;
mod measures;
mod mining;
mod oracle;
mod pattern;
mod text;
