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

/// Each is planar: it grows by vertices that are joined to the corners of one triangular face, and
/// then loses edges that are not needed to connect it.
#[test]
fn planar_patterns_of_up_to_six_vertices_rarely_have_a_crossing() {
    let is_crossed = |size: usize, edges: &[(usize, usize)]| {
        let arrows: Vec<_> = edges.iter().map(|&(u, v)| (u, v, (0.0, 0.0))).collect();
        let at = draw(&vec![(40.0, 22.0); size], &arrows).vertices;
        let side = |(u, v): (usize, usize), w: usize| {
            (at[v].0 - at[u].0) * (at[w].1 - at[u].1) - (at[v].1 - at[u].1) * (at[w].0 - at[u].0)
        };
        let parts = |line, (u, v)| side(line, u) * side(line, v) < 0.0;
        edges.iter().any(|&one| edges.iter().any(|&other| parts(one, other) && parts(other, one)))
    };
    assert!(!is_crossed(5, &[(0, 2), (0, 3), (0, 4), (2, 1), (3, 1), (4, 1)]));
    assert!(!is_crossed(4, &[(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]));
    let crossed = (0..300).filter(|&seed| {
        let random = &mut Rng::with_seed(seed);
        let (size, mut faces) = (random.usize(4..=6), vec![[0, 1, 2]; 2]);
        let mut edges = vec![(0, 1), (1, 2), (2, 0)];
        for new in 3..size {
            let [a, b, c] = faces.swap_remove(random.usize(..faces.len()));
            faces.extend([[a, b, new], [b, c, new], [c, a, new]]);
            edges.push((a, new));
            edges.extend([(b, new), (c, new)].into_iter().filter(|_| random.u8(..4) > 0));
        }
        is_crossed(size, &edges)
    });
    let crossed = crossed.count();
    assert!(crossed <= 30, "{crossed} of 300");
}
