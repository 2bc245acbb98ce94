//! The packings that the passes, the rounds and the result of an exact run share.

use std::sync::Arc;

use flexis::measures::exact;
use pyo3::prelude::*;

#[pyclass(frozen, module = "flexis._core")]
pub struct KnownPackings(pub(crate) Arc<exact::KnownPackings>);

#[pymethods]
impl KnownPackings {
    #[new]
    fn new() -> Self {
        Self(Arc::default())
    }
}
