//! Results in columns: their rows, their writers and their reader.

use std::sync::{Arc, OnceLock};

use flexis::jobs::superpatterns::outermost;
use flexis::results::{loading, table, writing};
use numpy::PyReadonlyArray2;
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

    fn outermost(
        &self,
        py: Python<'_>,
        ranks: Vec<(f64, f64)>,
        watch: Py<PyAny>,
    ) -> PyResult<Self> {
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

    fn texts(&self, py: Python<'_>, rows: (usize, usize)) -> PyResult<Vec<String>> {
        on_all_cores(py, || self.spelling.texts(&self.table, rows.0..rows.1))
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

/// Each row of `numbers` as text, with `delimiter` before each number.
#[pyfunction]
pub fn spell_rows(numbers: PyReadonlyArray2<'_, i64>, delimiter: char) -> Vec<String> {
    let numbers = numbers.as_array();
    numbers.rows().into_iter().map(|row| writing::numbers(row.iter().copied(), delimiter)).collect()
}

/// The occurrences that a file holds.
#[pyclass(frozen, module = "flexis._core")]
pub struct Saved {
    table: Arc<table::Table>,
    occurrences: loading::Occurrences,
    /// The rows, as `Table::order` gives them.
    order: OnceLock<Vec<usize>>,
}

#[pymethods]
impl Saved {
    /// The occurrences of a pattern as it is shown, as JSON.
    fn of(&self, labels: Vec<u32>, edges: Vec<(u8, u8, u32)>) -> Option<&str> {
        let order = self.order.get_or_init(|| self.table.order());
        self.table.find(order, &(labels.into(), edges.into())).map(|row| self.occurrences.of(row))
    }
}

/// The head, the patterns, their occurrences, and the texts of the classes and labels.
type Loaded = (String, Table, Saved, Vec<table::Class<String>>, Vec<String>);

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
        let classes = loaded.classes.into_iter().map(|(n, m, figures)| (n, m, figures.into()));
        let labels = loaded.labels.into_iter().map(String::from).collect();
        (loaded.head, table, saved, classes.collect(), labels)
    }))
}
