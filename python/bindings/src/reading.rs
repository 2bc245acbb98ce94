//! The readers' native half.

use numpy::PyReadonlyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyException, PyIndexError};
use pyo3::prelude::*;

use crate::calls::on_all_cores;
use flexis::text::fields::{Fault, Field, Splitter};
use flexis::text::table::{Layout, Table};
use flexis::text::{column, fields, pairs, table};

pyo3::create_exception!(flexis._core, ScanError, PyException, "A line and what is wrong with it.");

fn scan_error(fault: Fault) -> PyErr {
    ScanError::new_err((fault.line, fault.cause))
}

/// Ids or labels as they were read. Encoding uses it up.
#[pyclass(module = "flexis._core")]
pub struct Column(column::Column);

#[pymethods]
impl Column {
    /// From fields of text. An empty one is missing.
    #[staticmethod]
    fn from_texts(texts: Vec<String>) -> Self {
        Self(texts.iter().map(|text| Field::plain(text.as_bytes())).collect())
    }

    /// From integers.
    #[staticmethod]
    fn from_integers(integers: PyReadonlyArray1<'_, i64>) -> Self {
        Self(integers.as_array().iter().map(|&number| Field::Integer(number)).collect())
    }

    /// The fields of `columns`, one after another.
    #[staticmethod]
    fn joined(columns: Vec<PyRef<'_, Column>>) -> Self {
        Self(columns.iter().flat_map(|column| column.0.fields()).collect())
    }

    /// The same field in each of `rows`.
    #[staticmethod]
    fn filled(text: &str, rows: usize) -> Self {
        Self(std::iter::repeat_n(Field::plain(text.as_bytes()), rows).collect())
    }

    /// Each field as `space:field`, with its row's space. What is missing stays so.
    fn within(&self, spaces: &Self) -> Self {
        Self(self.0.within(&spaces.0))
    }

    /// The number of filled rows, and the `size` smallest hashes of the distinct values.
    fn sketch(&self, py: Python<'_>, size: usize) -> PyResult<(usize, Vec<u64>)> {
        on_all_cores(py, || self.0.sketch(size))
    }

    fn __len__(&self) -> usize {
        self.0.0.iter().map(column::Chunk::rows).sum()
    }

    /// The fields, with `None` for those that are missing.
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let value = |field| match field {
            Field::Integer(number) => number.into_bound_py_any(py),
            Field::EMPTY => Ok(py.None().into_bound(py)),
            _ => field.text().into_bound_py_any(py),
        };
        self.0.fields().map(value).collect()
    }
}

/// The number of each row's value.
#[pyclass(frozen, module = "flexis._core")]
pub struct Codes(pub(crate) column::Codes);

#[pymethods]
impl Codes {
    #[new]
    fn new(codes: Vec<u32>) -> Self {
        Self(column::Codes(vec![codes]))
    }

    /// Each number from 0 up, as often as `counts` says.
    #[staticmethod]
    fn runs(counts: Vec<usize>) -> Self {
        let runs = (0..).zip(counts).flat_map(|(code, count)| std::iter::repeat_n(code, count));
        Self::new(runs.collect())
    }

    fn __len__(&self) -> usize {
        self.0.rows()
    }

    /// All numbers.
    fn numbers(&self) -> Vec<u32> {
        self.0.iter().collect()
    }

    /// The number in `row`.
    fn at(&self, row: usize) -> PyResult<u32> {
        self.0.run_from(row).first().copied().ok_or_else(|| PyIndexError::new_err(row))
    }

    /// The first row that has `code`.
    fn find(&self, code: u32) -> Option<usize> {
        self.0.iter().position(|other| other == code)
    }

    /// How many rows have `code`.
    fn count(&self, code: u32) -> usize {
        self.0.iter().filter(|&other| other == code).count()
    }
}

/// The value behind each number.
#[pyclass(frozen, sequence, module = "flexis._core")]
pub struct Names(column::Names);

#[pymethods]
impl Names {
    fn __len__(&self) -> usize {
        self.0.count()
    }

    fn __getitem__<'py>(&self, py: Python<'py>, number: usize) -> PyResult<Bound<'py, PyAny>> {
        let Some(at) = number.checked_sub(self.0.has_missing.into()) else {
            return Ok(py.None().into_bound(py));
        };
        match (self.0.integers.get(at), self.0.words.get(at)) {
            (Some(integer), _) => integer.into_bound_py_any(py),
            (_, Some(word)) => String::from_utf8_lossy(word).into_bound_py_any(py),
            _ => Err(PyIndexError::new_err(number)),
        }
    }
}

/// The line of each row.
#[pyclass(frozen, sequence, module = "flexis._core")]
pub struct Lines(table::Lines);

#[pymethods]
impl Lines {
    fn __len__(&self) -> usize {
        self.0.rows()
    }

    fn __getitem__(&self, row: usize) -> PyResult<usize> {
        (row < self.0.rows()).then(|| self.0.line(row)).ok_or_else(|| PyIndexError::new_err(row))
    }
}

type Columns = (Vec<Column>, Lines);
/// The first rows of a graph's vertices and edges, and its name.
type Start = (usize, usize, String);

fn to_python(table: Table) -> Columns {
    (table.columns.into_iter().map(Column).collect(), Lines(table.lines))
}

/// Numbers the values of `columns` together.
#[pyfunction]
pub fn encode(
    py: Python<'_>,
    mut columns: Vec<PyRefMut<'_, Column>>,
) -> PyResult<(Vec<Codes>, Names)> {
    let columns = columns.iter_mut().map(|column| std::mem::take(&mut column.0)).collect();
    let (codes, names) = on_all_cores(py, || column::encode(columns))?;
    Ok((codes.into_iter().map(Codes).collect(), Names(names)))
}

/// The engine's `encode_pairs`: the codes of each column, and the graph and id of each pair.
#[pyfunction]
pub fn encode_pairs(
    py: Python<'_>,
    columns: Vec<(Py<Codes>, Py<Codes>)>,
    graph_order: Vec<u32>,
    id_order: Vec<u32>,
) -> PyResult<(Vec<Codes>, Codes, Codes)> {
    let columns =
        Vec::from_iter(columns.iter().map(|(graphs, ids)| (&graphs.get().0, &ids.get().0)));
    let (codes, pairs) =
        on_all_cores(py, || pairs::encode_pairs(&columns, [&graph_order, &id_order]))?;
    Ok((codes.into_iter().map(Codes).collect(), Codes::new(pairs.graphs), Codes::new(pairs.ids)))
}

/// The `types` of the `ids`, where an empty cell has the type that its id has in another row.
#[pyfunction]
pub fn complete_types(ids: [PyRef<'_, Column>; 2], types: [PyRef<'_, Column>; 2]) -> Vec<Column> {
    let complete = column::complete_types(&[&ids[0].0, &ids[1].0], &[&types[0].0, &types[1].0]);
    complete.into_iter().map(Column).collect()
}

/// Whether all bytes are ASCII and none is zero, so that no decoding is needed.
#[pyfunction]
pub fn is_plain_ascii(py: Python<'_>, text: &[u8]) -> PyResult<bool> {
    on_all_cores(py, || fields::is_plain_ascii(text))
}

/// A part of a text: its first byte, its end and its first line.
type Span = (usize, usize, usize);

fn part(text: &[u8], (start, end, _): Span) -> &[u8] {
    text.get(start..end.min(text.len())).unwrap_or_default()
}

/// The `wanted` fields of the rows in `span`, each of which has from `least` to `most` fields.
#[pyfunction]
pub fn read_table(
    py: Python<'_>,
    text: &[u8],
    span: Span,
    delimiter: Option<char>,
    width: (usize, usize),
    wanted: Vec<usize>,
    marks_in_names: bool,
) -> PyResult<Columns> {
    let delimiter = delimiter.map(|delimiter| delimiter as u8);
    let layout = Layout { delimiter, least: width.0, most: width.1, wanted, marks_in_names };
    Ok(to_python(
        on_all_cores(py, || table::read_table(part(text, span), span.2, &layout))?
            .map_err(scan_error)?,
    ))
}

/// The vertex and edge tables of an `.lg` file, and where each of its graphs starts.
#[pyfunction]
pub fn read_lg(
    py: Python<'_>,
    text: &[u8],
    span: Span,
) -> PyResult<(Columns, Columns, Vec<Start>)> {
    let lg = on_all_cores(py, || table::read_lg(part(text, span), span.2))?.map_err(scan_error)?;
    Ok((to_python(lg.vertices), to_python(lg.edges), lg.graphs))
}

/// The first `limit` rows of `span` that are not blank: the line, first byte and fields of each.
///
/// Unless `strict`, a line that cannot be split is passed over.
#[pyfunction]
pub fn split_rows(
    text: &[u8],
    span: Span,
    delimiter: Option<char>,
    limit: usize,
    strict: bool,
) -> PyResult<Vec<(usize, usize, Vec<String>)>> {
    let mut splitter = Splitter::new(part(text, span), delimiter.map(|delimiter| delimiter as u8));
    splitter.breaks = span.2 - 1;
    let rows = splitter.rows(limit, strict).map_err(scan_error)?.into_iter();
    Ok(rows.map(|(line, start, fields)| (line, span.0 + start, fields)).collect())
}
