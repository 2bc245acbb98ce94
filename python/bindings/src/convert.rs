//! Values and errors on their way to and from Python.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use flexis::chance::shuffle::Null;
use flexis::jobs::queries::Occurrences;
use flexis::measures::Measure;
use flexis::mining::wire;
use flexis::pattern::{MAX_SIZE, Pattern};

/// A pattern as Python passes it: label numbers, and `(from, to, label number)` edges.
pub type Code = (Vec<u32>, Vec<(usize, usize, u32)>);

pub fn to_code(pattern: &Pattern) -> Code {
    let edges = pattern.edges.iter().map(|edge| (edge.source(), edge.target(), edge.label()));
    (pattern.labels.to_vec(), edges.collect())
}

pub fn from_code((labels, edges): &Code, directed: bool) -> PyResult<Pattern> {
    let is_edge = |&(u, v, _): &(usize, usize, u32)| u != v && u.max(v) < labels.len();
    if !(2..=MAX_SIZE).contains(&labels.len()) || !edges.iter().all(is_edge) {
        return Err(PyValueError::new_err("not a pattern"));
    }
    Ok(Pattern::new(labels, edges, directed))
}

pub fn measure_named(metric: &str) -> PyResult<Measure> {
    match metric {
        "independent" => Ok(Measure::Independent),
        "exact" => Ok(Measure::Exact),
        "mni" => Ok(Measure::Mni),
        "fractional" => Ok(Measure::Fractional),
        "graphs" => Ok(Measure::Graphs),
        _ => Err(PyValueError::new_err("not a metric")),
    }
}

pub fn occurrences_named(which: &str) -> PyResult<Occurrences> {
    match which {
        "all" => Ok(Occurrences::All),
        "disjoint" => Ok(Occurrences::Disjoint),
        "rarest" => Ok(Occurrences::Rarest),
        "per graph" => Ok(Occurrences::PerGraph),
        _ => Err(PyValueError::new_err("not a kind of occurrences")),
    }
}

pub fn damaged(error: wire::Error) -> PyErr {
    PyValueError::new_err(format!("damaged data: {error}"))
}

/// The null model of this name.
pub fn null_of(name: &str) -> PyResult<Null> {
    match name {
        "degrees" => Ok(Null::Degrees),
        "labels" => Ok(Null::Labels),
        _ => Err(PyValueError::new_err(format!("unknown null model {name}"))),
    }
}
