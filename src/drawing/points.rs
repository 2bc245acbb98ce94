//! Points and segments in the plane.

/// A place or an extent on the page, in pixels.
pub type Point = (f64, f64);

pub fn minus(a: Point, b: Point) -> Point {
    (a.0 - b.0, a.1 - b.1)
}

pub fn length(a: Point) -> f64 {
    (a.0 * a.0 + a.1 * a.1).sqrt().max(1e-9)
}

pub fn between(a: Point, b: Point, t: f64) -> Point {
    (a.0 + (b.0 - a.0) * t, a.1 + (b.1 - a.1) * t)
}

/// The distance from `point` to the segment from `a` to `b`.
pub fn distance(point: Point, a: Point, b: Point) -> f64 {
    let (along, off) = (minus(b, a), minus(point, a));
    let t = ((off.0 * along.0 + off.1 * along.1) / length(along).powi(2)).clamp(0.0, 1.0);
    length(minus(point, between(a, b, t)))
}

/// Whether two segments cross. Those that only share an end do not.
pub fn cross(one: [Point; 2], other: [Point; 2]) -> bool {
    let parts = |[a, b]: [Point; 2], ends: [Point; 2]| {
        let [c, d] = ends.map(|end| (b.0 - a.0) * (end.1 - a.1) - (b.1 - a.1) * (end.0 - a.0));
        c * d < 0.0
    };
    parts(one, other) && parts(other, one)
}
