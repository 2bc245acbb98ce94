//! The engine's fast paths against slow, obvious oracles, on seeded small inputs. Modules are named
//! after those of `src/`. Counting and motifs are held against brute force from Python.

mod drawing;
mod graph;
mod jobs;
mod matching;
mod measures;
mod mining;
mod oracle;
mod pattern;
mod text;
