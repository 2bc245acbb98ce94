//! Tests of the core, against slow oracles where it has a fast path.
//! Counting and motifs are held against brute force from Python.

mod drawing;
mod graph;
mod jobs;
mod matching;
mod measures;
mod mining;
mod oracle;
mod pattern;
mod text;
