//! Where the vertices of a pattern go.
//!
//! Stress majorization makes distances on the page follow those in the pattern. It knows nothing of
//! crossings, so simulated annealing then removes those, as in Davidson and Harel's layout.

use fastrand::Rng;

use super::points::{Point, between, cross, distance, length, minus};
use crate::bitset::{bit, bits};
use crate::pattern::Skeleton;

/// The two vertices of an arrow or a line.
type Ends = (usize, usize);

/// How many starting layouts are relaxed. It changes the picture.
const STARTS: usize = 6;
/// How many moves one annealing tries. It changes the picture.
const MOVES: u32 = 300;
/// The least distance from a vertex to a line that is not its own. It changes the picture.
const CLEARANCE: f64 = 0.25;

/// Places for the vertices, about 1 apart along edges, with the longest span level.
pub fn place(skeleton: &Skeleton, arrows: &[Ends]) -> Vec<Point> {
    let size = skeleton.neighbours.len();
    let circle = |at: usize| {
        let angle = std::f64::consts::TAU * at as f64 / size as f64;
        (angle.cos() * size as f64 / 6.0, angle.sin() * size as f64 / 6.0)
    };
    let hops: Vec<Vec<f64>> = (0..size).map(|vertex| hops_from(skeleton, vertex)).collect();
    let mut random = Rng::with_seed(1);
    let relaxed = (0..STARTS)
        .map(|_| relax((0..size).map(|_| (random.f64(), random.f64())).collect(), &hops));
    let lines: Vec<Ends> = (0..size)
        .flat_map(|u| bits(skeleton.around(bit(u))).filter(move |&v| v < u).map(move |v| (u, v)))
        .collect();
    let best = relaxed
        .filter(|(places, _)| is_uncrowded(places, &lines))
        .min_by(|a, b| a.1.total_cmp(&b.1));
    // On a circle, no edge passes through a vertex.
    let mut places = best.map_or_else(|| (0..size).map(circle).collect(), |(places, _)| places);
    // By Euler's formula, more lines than this cannot be drawn without a crossing.
    for _ in (0..STARTS).filter(|_| lines.len() + 6 <= 3 * size) {
        let before = crossings(&places, &lines);
        if before == 0 {
            break;
        }
        let other = untangle(places.clone(), &lines, &hops, &mut random);
        if crossings(&other, &lines) < before && is_uncrowded(&other, &lines) {
            places = other;
        }
    }
    let pairs = (0..size).flat_map(|u| (0..u).map(move |v| (u, v)));
    let spans = pairs.map(|(u, v)| minus(places[u], places[v]));
    let span = spans.max_by(|a, b| length(*a).total_cmp(&length(*b))).unwrap_or((1.0, 0.0));
    let (cos, sin) = (span.0 / length(span), span.1 / length(span));
    let level: Vec<Point> =
        places.iter().map(|&(x, y)| (x * cos + y * sin, y * cos - x * sin)).collect();
    // Arrows read best from left to right.
    let drift: f64 = arrows.iter().map(|&(u, v)| level[v].0 - level[u].0).sum();
    level.iter().map(|&(x, y)| (if drift < 0.0 { -x } else { x }, y)).collect()
}

fn hops_from(skeleton: &Skeleton, vertex: usize) -> Vec<f64> {
    let mut hops = vec![1.0; skeleton.neighbours.len()];
    let (mut reached, mut layer, mut distance) = (bit(vertex), bit(vertex), 0.0);
    while layer != 0 {
        // Far vertices are drawn in a little, which folds long paths.
        bits(layer).for_each(|other| hops[other] = f64::powf(distance, 0.85));
        layer = skeleton.around(layer) & !reached;
        (reached, distance) = (reached | layer, distance + 1.0);
    }
    hops
}

/// Moves each vertex to where the others would have it, and gives the stress that remains.
fn relax(mut places: Vec<Point>, hops: &[Vec<f64>]) -> (Vec<Point>, f64) {
    let mut stress = 0.0;
    for _ in 0..40 {
        stress = 0.0;
        for u in 0..places.len() {
            let (mut sum, mut weights) = ((0.0, 0.0), 0.0);
            for v in (0..places.len()).filter(|&v| v != u) {
                let (apart, weight) = (length(minus(places[u], places[v])), hops[u][v].powi(-2));
                let wanted = between(places[v], places[u], hops[u][v] / apart);
                sum = (sum.0 + weight * wanted.0, sum.1 + weight * wanted.1);
                weights += weight;
                stress += weight * (apart - hops[u][v]).powi(2);
            }
            places[u] = (sum.0 / weights, sum.1 / weights);
        }
    }
    (places, stress)
}

/// Whether every vertex keeps clear of the lines that are not its own.
fn is_uncrowded(places: &[Point], lines: &[Ends]) -> bool {
    lines.iter().all(|&(u, v)| {
        let mut others = (0..places.len()).filter(|&w| w != u && w != v);
        others.all(|w| distance(places[w], places[u], places[v]) > CLEARANCE)
    })
}

fn crossings_of((u, v): Ends, places: &[Point], lines: &[Ends]) -> usize {
    let crosses = |&&(w, x): &&Ends| cross([places[u], places[v]], [places[w], places[x]]);
    lines.iter().filter(crosses).count()
}

fn crossings(places: &[Point], lines: &[Ends]) -> usize {
    lines.iter().map(|&line| crossings_of(line, places, lines)).sum::<usize>() / 2
}

/// Moves one vertex at a time, by ever shorter steps, and ever more rarely for the worse.
fn untangle(
    mut places: Vec<Point>,
    lines: &[Ends],
    hops: &[Vec<f64>],
    random: &mut Rng,
) -> Vec<Point> {
    for step in 0..MOVES {
        let heat = (1.0 - f64::from(step) / f64::from(MOVES)).powi(2);
        let vertex = random.usize(..places.len());
        let (old, before) = (places[vertex], cost(vertex, &places, lines, hops));
        let mut near = |at: f64| at + (random.f64() - 0.5) * (0.2 + 4.0 * heat);
        places[vertex] = (near(old.0), near(old.1));
        if cost(vertex, &places, lines, hops) > before - 4.0 * heat * random.f64().ln() {
            places[vertex] = old;
        }
    }
    places
}

/// The stress, crossings and crowding in which a vertex has a part.
fn cost(vertex: usize, places: &[Point], lines: &[Ends], hops: &[Vec<f64>]) -> f64 {
    let others = || (0..places.len()).filter(|&w| w != vertex);
    let stress =
        |w: usize| (length(minus(places[vertex], places[w])) / hops[vertex][w] - 1.0).powi(2);
    let crowding = |w: usize, (u, v): Ends| {
        (2.0 - distance(places[w], places[u], places[v]) / CLEARANCE).max(0.0).powi(2)
    };
    let of_line = |&line: &Ends| {
        let (u, v) = line;
        match u == vertex || v == vertex {
            true => {
                let near: f64 =
                    others().filter(|&w| w != u && w != v).map(|w| crowding(w, line)).sum();
                near + 30.0 * crossings_of(line, places, lines) as f64
            }
            false => crowding(vertex, line),
        }
    };
    others().map(stress).sum::<f64>() + lines.iter().map(of_line).sum::<f64>()
}
