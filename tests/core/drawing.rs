use fastrand::Rng;
use flexis::drawing::{Point, draw};

use crate::oracle::Kind;

#[test]
fn nothing_overlaps_in_patterns_of_up_to_eight_vertices() {
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let (size, extra) = (random.usize(2..=8), [0, 2, 6, 200][seed as usize / 2 % 4]);
        let pattern = Kind { edge_labels: 1, ..Kind::of(seed) }.pattern(random, size, extra, true);
        let mut extent = |lines: u32| {
            (f64::from(random.u32(12..200)), f64::from(14 * random.u32(1..=lines) + 8))
        };
        let boxes: Vec<Point> = (0..size).map(|_| extent(1)).collect();
        let arrows: Vec<_> =
            pattern.edges.iter().map(|e| (e.source(), e.target(), extent(3))).collect();
        let drawing = draw(&boxes, &arrows);
        let labels = drawing.arrows.iter().zip(&arrows).map(|(points, arrow)| (points[3], arrow.2));
        let all: Vec<(Point, Point)> =
            drawing.vertices.iter().copied().zip(boxes).chain(labels).collect();
        for (at, &((x, y), (w, h))) in all.iter().enumerate() {
            assert!(
                x >= w / 2.0
                    && y >= h / 2.0
                    && x + w / 2.0 <= drawing.extent.0
                    && y + h / 2.0 <= drawing.extent.1
            );
            let is_apart = |&((u, v), (s, t)): &(Point, Point)| {
                (x - u).abs() * 2.0 > w + s || (y - v).abs() * 2.0 > h + t
            };
            assert!(all[..at].iter().all(is_apart), "seed {seed}");
        }
    }
}
