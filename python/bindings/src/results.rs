//! Results in columns: their rows, their writers and their reader.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use flexis::jobs::superpatterns::outermost;
use flexis::pattern::Edge;
use flexis::results::{loading, table, writing};
use pyo3::prelude::*;
use rustc_hash::FxHashMap;

use crate::calls::{interruptible, on_all_cores};
use crate::convert::{Code, to_code};

/// The methods are those of the engine's `Table`. Rows are in range.
#[pyclass(frozen, module = "flexis._core")]
pub struct Table(pub(crate) Arc<table::Table>);

impl From<table::Table> for Table {
    fn from(table: table::Table) -> Self {
        Self(Arc::new(table))
    }
}

#[pymethods]
impl Table {
    fn __len__(&self) -> usize {
        self.0.rows()
    }

    /// The code of a row as it is shown, and its class.
    fn row(&self, row: usize) -> (Code, u32) {
        (to_code(&self.0.shown(row)), self.0.classes[row])
    }

    fn classes(&self) -> Vec<u32> {
        self.0.classes.clone()
    }

    fn class_counts(&self, classes: usize) -> Vec<usize> {
        self.0.class_counts(classes)
    }

    fn take(&self, rows: Vec<usize>) -> Self {
        self.0.take(rows.into_iter()).into()
    }

    fn outermost(&self, py: Python<'_>, ranks: Vec<f64>, watch: Py<PyAny>) -> PyResult<Self> {
        interruptible(py, None, Some(&watch), |stop| outermost(&self.0, &ranks, stop))
            .map(Self::from)
    }
}

/// The occurrences of some rows, with vertices numbered as in the input.
#[pyclass(frozen, module = "flexis._core")]
pub struct Found(pub(crate) Vec<Vec<u32>>);

#[pymethods]
impl Found {
    /// The vertices that they have, each once.
    fn vertices(&self) -> Vec<u32> {
        self.0.iter().flatten().copied().collect::<rustc_hash::FxHashSet<_>>().into_iter().collect()
    }
}

/// The methods are those of the engine's `Spelling`, for one table.
#[pyclass(frozen, module = "flexis._core")]
pub struct Writer {
    table: Arc<table::Table>,
    spelling: writing::Spelling,
}

#[pymethods]
impl Writer {
    #[new]
    fn new(table: &Table, vertices: Vec<String>, edges: Vec<String>, classes: Vec<String>) -> Self {
        Self {
            table: Arc::clone(&table.0),
            spelling: writing::Spelling { vertices, edges, classes },
        }
    }

    fn texts(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        on_all_cores(py, || self.spelling.texts(&self.table))
    }

    fn lines(
        &self,
        py: Python<'_>,
        rows: (usize, usize),
        width: usize,
        delimiter: Option<char>,
    ) -> PyResult<String> {
        on_all_cores(py, || self.spelling.lines(&self.table, rows.0..rows.1, width, delimiter))
    }

    fn json(
        &self,
        py: Python<'_>,
        first: usize,
        found: &Found,
        ids: FxHashMap<u32, String>,
    ) -> PyResult<String> {
        on_all_cores(py, || self.spelling.json(&self.table, first, &found.0, &ids))
    }
}

/// The occurrences that a file holds.
#[pyclass(frozen, module = "flexis._core")]
pub struct Saved {
    table: Arc<table::Table>,
    occurrences: loading::Occurrences,
    /// The rows, in the order of their stored patterns.
    order: OnceLock<Vec<usize>>,
}

#[pymethods]
impl Saved {
    /// The numbers of the ids in the occurrences of a pattern as it is shown, end to end.
    fn of(&self, code: Code) -> Option<Vec<u32>> {
        let edges =
            Vec::from_iter(code.1.iter().map(|&(u, v, label)| Edge::new(u, v, label, true)));
        let order = self.order.get_or_init(|| self.table.order());
        let at = order.binary_search_by_key(&(&*code.0, &*edges), |&row| self.table.stored(row));
        at.ok().map(|at| self.occurrences.of(order[at]).to_vec())
    }
}

type Class = table::Class<(String, bool, Option<u64>)>;
/// The head, the patterns, their occurrences, and the texts of the classes, labels and ids.
type Loaded = (BTreeMap<String, String>, Table, Saved, Vec<Class>, Vec<String>, Vec<String>);

/// The engine's `loading::load`.
#[pyfunction]
pub fn load_columns(py: Python<'_>, text: &[u8]) -> PyResult<Option<Loaded>> {
    Ok(interruptible(py, None, None, |stop| loading::load(text, stop))?.map(|loaded| {
        let table = Table::from(loaded.table);
        let saved = Saved {
            table: Arc::clone(&table.0),
            occurrences: loaded.occurrences,
            order: OnceLock::new(),
        };
        let head = loaded.head.into_iter().map(|(key, text)| (key, text.into())).collect();
        let classes =
            loaded.classes.into_iter().map(|(n, m, own)| (n, m, (own.0.into(), own.1, own.2)));
        let [labels, ids] =
            [loaded.labels, loaded.ids].map(|all| all.into_iter().map(String::from).collect());
        (head, table, saved, classes.collect(), labels, ids)
    }))
}
