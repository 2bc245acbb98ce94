//! Questions about patterns that need no graph.

use pyo3::prelude::*;
use rayon::prelude::*;

use crate::calls::interruptible;
use crate::convert::{Code, from_code, to_code};
use flexis::drawing::{self, Arrow, Point};
use flexis::jobs::superpatterns;
use flexis::pattern::canonical::Canonizer;

/// The canonical form of a pattern.
#[pyfunction]
pub fn canonical(code: Code, directed: bool) -> PyResult<Code> {
    Ok(to_code(Canonizer::default().canonize(&from_code(&code, directed)?)))
}

/// For each pattern, the highest support among the others that contain it; -1 if none does.
#[pyfunction]
pub fn best_superpattern_support(
    py: Python<'_>,
    patterns: Vec<(Code, f64)>,
    directed: bool,
    watch: Py<PyAny>,
) -> PyResult<Vec<f64>> {
    let convert = |(code, support): &(Code, f64)| Ok((from_code(code, directed)?, *support));
    let patterns = patterns.iter().map(convert).collect::<PyResult<Vec<_>>>()?;
    interruptible(py, None, Some(&watch), |stop| {
        superpatterns::best_superpattern_support(&patterns, stop)
    })
}

/// For each pattern's boxes and arrows: the extent, then all points of its drawing, end to end.
#[pyfunction]
pub fn draw(py: Python<'_>, patterns: Vec<(Vec<Point>, Vec<Arrow>)>) -> PyResult<Vec<Vec<i32>>> {
    interruptible(py, None, None, |stop| {
        let draw = |(boxes, arrows): &(Vec<Point>, Vec<Arrow>)| {
            stop.check()?;
            let drawn = drawing::draw(boxes, arrows);
            let points =
                [drawn.extent].into_iter().chain(drawn.vertices).chain(drawn.arrows.concat());
            Ok(points.flat_map(|(x, y)| [x.round() as i32, y.round() as i32]).collect())
        };
        patterns.par_iter().map(draw).collect()
    })
}

/// The least vertex of each orbit.
#[pyfunction]
pub fn orbits(code: Code, directed: bool) -> PyResult<Vec<usize>> {
    let mut canonizer = Canonizer::default();
    canonizer.canonize(&from_code(&code, directed)?);
    let least = canonizer.orbits();
    Ok((0..least.len()).filter(|&vertex| usize::from(least[vertex]) == vertex).collect())
}
