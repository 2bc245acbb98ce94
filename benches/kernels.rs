//! Criterion benchmarks of the canonical form, merging and matching, on seeded inputs.

#![allow(missing_docs, reason = "criterion's macros make a public function without docs")]

use std::hint::black_box;
use std::sync::Arc;

use criterion::{Criterion, criterion_group, criterion_main};
use flexis::graph::Graph;
use flexis::graph::index::Index;
use flexis::measures::Measure;
use flexis::measures::query::Query;
use flexis::mining::core_group::CoreGroups;
use flexis::mining::merge::merge;
use flexis::pattern::Pattern;
use flexis::pattern::canonical::Canonizer;
use flexis::stop::Stop;

fn shape(size: usize, edges: impl Iterator<Item = (usize, usize)>) -> Pattern {
    Pattern::new(&vec![0; size], &edges.map(|(u, v)| (u, v, 0)).collect::<Vec<_>>(), false)
}

fn shapes(size: usize) -> [(&'static str, Pattern); 3] {
    [
        ("path", shape(size, (1..size).map(|v| (v - 1, v)))),
        ("star", shape(size, (1..size).map(|v| (0, v)))),
        ("cycle", shape(size, (0..size).map(|v| (v, (v + 1) % size)))),
    ]
}

fn canonical_form(criterion: &mut Criterion) {
    let mut canonizer = Canonizer::default();
    for size in [4, 20] {
        for (name, pattern) in shapes(size) {
            criterion.bench_function(&format!("canonical/{name}-{size}"), |bencher| {
                bencher.iter(|| canonizer.canonize(black_box(&pattern)).size());
            });
        }
    }
}

fn merging(criterion: &mut Criterion) {
    let edge = |code: u32| Pattern::new(&[code / 25, code / 5 % 5], &[(0, 1, code % 5)], true);
    let edges: Vec<Pattern> = (0..125).map(edge).collect();
    let (parents, stop) = (edges.iter().collect::<Vec<_>>(), Stop::default());
    criterion
        .bench_function("merge/core-groups", |b| b.iter(|| CoreGroups::new(&parents, &[], &stop)));
    let groups = CoreGroups::new(&parents, &[], &stop).expect("nothing stops it");
    for (name, count) in [("paths", 2), ("triangles", 3)] {
        criterion.bench_function(&format!("merge/{name}"), |bencher| {
            bencher.iter(|| {
                let mut all = parents.iter().enumerate();
                all.try_for_each(|(at, p)| {
                    merge(&groups, at, p, count, &stop, &mut |m| _ = black_box(m))
                })
            });
        });
    }
}

fn matching(criterion: &mut Criterion) {
    const VERTICES: u32 = 5000;
    let mut random = fastrand::Rng::with_seed(1);
    let mut skewed = || (random.f64().powi(2) * f64::from(VERTICES)) as u32;
    let edges: Vec<_> = (0..3 * VERTICES).map(|_| [skewed(), skewed(), 0]).collect();
    let graph = Graph::build(&[0; VERTICES as usize], &edges, false).0;
    let (index, stop) = (Index::new(Arc::new(graph), |_, _| true), Stop::default());
    for (name, pattern) in shapes(6) {
        let query = Query::new(&pattern);
        for (metric, measure) in [("independent", Measure::Independent), ("mni", Measure::Mni)] {
            criterion.bench_function(&format!("match/{metric}/{name}-6"), |bencher| {
                bencher.iter(|| query.support(&index, measure, &stop));
            });
        }
    }
}

criterion_group!(kernels, canonical_form, merging, matching);
criterion_main!(kernels);
