//! `flexis._core`: the engine, for Python. It converts values and errors, and releases the
//! interpreter around long calls; all else is in the engine.

mod calls;
mod census;
mod convert;
mod graph;
mod known_packings;
mod mining;
mod motifs;
mod patterns;
mod queries;
mod reading;
mod results;
mod verdicts;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    #[pymodule_export]
    use crate::calls::{default_threads, engines, memory_in_use};
    #[pymodule_export]
    use crate::census::Census;
    #[pymodule_export]
    use crate::graph::Graph;
    #[pymodule_export]
    use crate::known_packings::KnownPackings;
    #[pymodule_export]
    use crate::mining::{Job, Miner, Report};
    #[pymodule_export]
    use crate::motifs::Motifs;
    #[pymodule_export]
    use crate::patterns::{best_superpattern_support, canonical, draw, orbits};
    #[pymodule_export]
    use crate::queries::{Packing, Queries};
    #[pymodule_export]
    use crate::reading::{
        Codes, Column, Lines, Names, ScanError, complete_types, encode, encode_pairs,
        is_plain_ascii, read_lg, read_table, split_rows,
    };
    #[pymodule_export]
    use crate::results::{Found, Saved, Table, Writer, load_columns, spell_rows};
    #[pymodule_export]
    use crate::verdicts::Verdicts;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const ANY: u32 = flexis::matching::wildcard::ANY;
    #[pymodule_export]
    const MAX_SIZE: usize = flexis::pattern::MAX_SIZE;
    #[pymodule_export]
    const MAX_VERTICES: usize = flexis::graph::MAX_VERTICES;
    #[pymodule_export]
    const MAX_EDGES: usize = flexis::graph::MAX_EDGES;
    #[pymodule_export]
    const MAX_LABELS: usize = flexis::graph::MAX_LABELS;
    #[pymodule_export]
    const MAX_LINE: usize = flexis::text::fields::MAX_LINE;
}
