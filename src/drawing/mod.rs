//! Where the boxes, arrows and labels of a pattern's picture go.
//!
//! The vertices are placed, and the picture is then stretched until every label has a place of its
//! own. The notebook and the report both paint this one geometry.

mod places;
mod points;

use self::places::place;
pub use self::points::Point;
use self::points::{between, length, minus};
use crate::pattern::Pattern;

/// An arrow from one vertex to another, with the extent of its label.
pub type Arrow = (usize, usize, Point);

/// The finished geometry.
#[derive(Debug, Default)]
pub struct Drawing {
    /// The extent of the picture.
    pub extent: Point,
    /// The centre of each vertex.
    pub vertices: Vec<Point>,
    /// For each arrow: the start, control point and end of its curve, and the centre of its label.
    pub arrows: Vec<[Point; 4]>,
}

/// The least room between two things. It changes the picture.
const GAP: f64 = 3.0;
/// The length of line that stays free of labels at each end, for the arrowhead. It changes the
/// picture.
const TIP: f64 = 11.0;
/// How many scales are tried until no labels overlap. It changes the picture.
const STRETCHES: i32 = 40;

/// Lays out a connected pattern whose vertices are boxes of these extents.
pub fn draw(boxes: &[Point], arrows: &[Arrow]) -> Drawing {
    let edges: Vec<_> = arrows.iter().map(|&(u, v, _)| (u, v, 0)).collect();
    let ends: Vec<_> = arrows.iter().map(|&(u, v, _)| (u, v)).collect();
    let places = place(&Pattern::new(&vec![0; boxes.len()], &edges, true).skeleton(), &ends);
    let turned: Vec<Point> = places.iter().map(|&(x, y)| (y, x)).collect();
    // Widening the picture narrows its angles, which the two bows of a two-way link need.
    let wide = if arrows.iter().any(|arrow| is_two_way(arrow, arrows)) { 1.0 } else { 1.7 };
    let ways = [(&places, 1.0), (&places, wide), (&turned, 1.0), (&turned, wide)];
    let fitted = ways.map(|(places, width)| {
        let attempt = |(step, may_cross): (i32, bool)| {
            let scale = 48.0 * 1.1_f64.powi(step);
            let centres = places.iter().map(|&(x, y)| (x * scale * width, y * scale)).collect();
            arrange(centres, boxes, arrows, may_cross)
        };
        // Only in a crowd does a label lie across another line.
        let tidy = (0..STRETCHES / 2).map(|step| (step, false));
        let mut attempts = tidy.chain((0..STRETCHES).map(|step| (step, true))).map(attempt);
        attempts.find(|(_, is_clear)| *is_clear).unwrap_or_else(|| attempt((STRETCHES / 3, true)))
    });
    let bulk = |(drawing, is_clear): &(Drawing, bool)| {
        (!is_clear, drawing.extent.0.max(1.5 * drawing.extent.1) as u64)
    };
    fitted.into_iter().min_by_key(bulk).unwrap_or_default().0
}

fn is_two_way(&(u, v, _): &Arrow, arrows: &[Arrow]) -> bool {
    arrows.iter().any(|other| (other.0, other.1) == (v, u))
}

fn on_curve([start, control, end]: [Point; 3], t: f64) -> Point {
    between(between(start, control, t), between(control, end, t), t)
}

fn overlap((a, a_extent): (Point, Point), (b, b_extent): (Point, Point)) -> bool {
    (a.0 - b.0).abs() < (a_extent.0 + b_extent.0) / 2.0 + GAP
        && (a.1 - b.1).abs() < (a_extent.1 + b_extent.1) / 2.0 + GAP
}

/// Where a line from the centre of a box towards `goal` leaves the box.
fn exit(centre: Point, extent: Point, goal: Point) -> Point {
    let (dx, dy) = minus(goal, centre);
    let t = ((extent.0 / 2.0 + 1.0) / dx.abs()).min((extent.1 / 2.0 + 1.0) / dy.abs());
    between(centre, goal, t.min(1.0))
}

/// The picture with vertices at `centres`, and whether nothing in it overlaps.
fn arrange(
    centres: Vec<Point>,
    boxes: &[Point],
    arrows: &[Arrow],
    may_cross: bool,
) -> (Drawing, bool) {
    let mut taken: Vec<(Point, Point)> =
        centres.iter().copied().zip(boxes.iter().copied()).collect();
    let mut is_clear = (0..taken.len()).all(|u| (0..u).all(|v| !overlap(taken[u], taken[v])));
    let curve = |arrow @ &(u, v, _): &Arrow| {
        let (along, middle) = (minus(centres[v], centres[u]), between(centres[u], centres[v], 0.5));
        let bend = if is_two_way(arrow, arrows) { 0.17 } else { 0.0 };
        let control = (middle.0 + along.1 * bend, middle.1 - along.0 * bend);
        [exit(centres[u], boxes[u], control), control, exit(centres[v], boxes[v], control)]
    };
    let curves: Vec<[Point; 3]> = arrows.iter().map(curve).collect();
    let dots = |curve: [Point; 3]| {
        (1..16).map(move |at| (on_curve(curve, f64::from(at) / 16.0), (0.0, 0.0)))
    };
    for (&curve, &(u, v, _)) in curves.iter().zip(arrows) {
        let mut others = (0..centres.len()).filter(|&w| w != u && w != v);
        is_clear &= length(minus(curve[2], curve[0])) > 2.5 * TIP
            && others.all(|w| dots(curve).all(|dot| !overlap(dot, taken[w])));
    }
    let mut placed = Vec::new();
    for (at, (&curve, &(_, _, extent))) in curves.iter().zip(arrows).enumerate() {
        let spots = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74].map(|t| (on_curve(curve, t), extent));
        let is_free = |&spot: &(Point, Point)| {
            let mut tips = curves
                .iter()
                .map(|c| c[2])
                .chain([curve[0]])
                .map(|tip| (tip, (2.0 * TIP, 2.0 * TIP)));
            !taken.iter().any(|&other| overlap(spot, other)) && !tips.any(|tip| overlap(spot, tip))
        };
        let crossings = |&spot: &(Point, Point)| {
            let others = curves.iter().enumerate().filter(|&(other, _)| other != at);
            others.filter(|&(_, &other)| dots(other).any(|dot| overlap(dot, spot))).count()
        };
        let free = (extent.0 > 0.0 && is_clear)
            .then(|| spots.into_iter().filter(is_free).min_by_key(crossings));
        let is_alone = |spot| may_cross || crossings(spot) == 0;
        is_clear &= free.as_ref().is_none_or(|spot| spot.as_ref().is_some_and(is_alone));
        let spot = free.flatten().unwrap_or(spots[0]);
        taken.extend((extent.0 > 0.0).then_some(spot));
        placed.push([curve[0], curve[1], curve[2], spot.0]);
    }
    taken.extend(curves.iter().map(|&curve| (on_curve(curve, 0.5), (0.0, 0.0))));
    let bound = |sign: f64| {
        let reach = |centre: f64, extent: f64| sign * centre + extent / 2.0 + GAP;
        let most = |all: Point, &(c, e): &(Point, Point)| {
            (all.0.max(reach(c.0, e.0)), all.1.max(reach(c.1, e.1)))
        };
        taken.iter().fold((f64::MIN, f64::MIN), most)
    };
    let (low, high) = (bound(-1.0), bound(1.0));
    let shift = |(x, y): Point| (x + low.0, y + low.1);
    let drawing = Drawing {
        extent: shift(high),
        vertices: centres.iter().copied().map(shift).collect(),
        arrows: placed.into_iter().map(|points| points.map(shift)).collect(),
    };
    (drawing, is_clear)
}
