//! `flexis._core`: the one folder that knows Python, and that joins the layers below.
//!
//! It may use every other folder, and none uses it.

mod calls;
mod census;
mod convert;
mod graph;
mod join;
mod mining;
mod motifs;
mod patterns;
mod queries;
mod reading;
mod verdicts;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::calls::{default_threads, memory_in_use};
    #[pymodule_export]
    use super::census::Census;
    #[pymodule_export]
    use super::graph::Graph;
    #[pymodule_export]
    use super::mining::{Job, Miner, Report};
    #[pymodule_export]
    use super::motifs::Motifs;
    #[pymodule_export]
    use super::patterns::{best_above, canonical, draw};
    #[pymodule_export]
    use super::queries::{Asker, Packing};
    #[pymodule_export]
    use super::reading::{
        Codes, Column, Lines, Names, ScanError, complete_types, encode, is_plain_ascii, read_lg,
        read_table, split_rows,
    };
    #[pymodule_export]
    use super::verdicts::Verdicts;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const ANY: u32 = crate::matching::wildcard::ANY;
    #[pymodule_export]
    const MAX_SIZE: usize = crate::pattern::MAX_SIZE;
    #[pymodule_export]
    const MAX_VERTICES: usize = crate::graph::MAX_VERTICES;
    #[pymodule_export]
    const MAX_EDGES: usize = crate::graph::MAX_EDGES;
    #[pymodule_export]
    const MAX_LABELS: usize = crate::graph::MAX_LABELS;
    #[pymodule_export]
    const MAX_LINE: usize = crate::text::fields::MAX_LINE;
}
