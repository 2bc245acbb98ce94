//! Whole jobs, from edges to patterns, with the engine alone.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;
use flexis::chance::candidates::SearchOptions;
use flexis::counting::census::Census;
use flexis::graph::Graph;
use flexis::jobs::Dataset;
use flexis::jobs::census::judge;
use flexis::jobs::motifs::Motifs;
use flexis::measures::Measure;
use flexis::mining::job::Status;
use flexis::mining::miner::Miner;
use flexis::mining::options::Options;
use flexis::pattern::Pattern;
use flexis::stop::Stop;

use crate::oracle::{images_of, least_form, occurrences};

/// Every connected undirected pattern of up to four vertices, with two vertex labels.
fn all_patterns() -> impl Iterator<Item = Pattern> {
    let of_size = |size: usize| {
        let pairs: Vec<_> = (0..size).flat_map(|v| (0..v).map(move |u| (u, v, 0))).collect();
        (0..1_usize << (size + pairs.len())).map(move |set| {
            let labels: Vec<u32> = (0..size).map(|at| (set >> at & 1) as u32).collect();
            let edges = (0..pairs.len()).filter(|at| set >> (size + at) & 1 == 1);
            Pattern::new(&labels, &Vec::from_iter(edges.map(|at| pairs[at])), false)
        })
    };
    (2..=4).flat_map(of_size).filter(|pattern| pattern.skeleton().is_connected())
}

#[test]
fn mining_gives_the_patterns_and_supports_of_brute_force() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    for seed in 0..4 {
        let random = &mut Rng::with_seed(seed);
        let labels: Vec<u32> = (0..14).map(|_| random.u32(..2)).collect();
        let edges: Vec<_> = (0..35).map(|_| [random.u32(..14), random.u32(..14), 0]).collect();
        let graph = Arc::new(Graph::build(&labels, &edges, false).0);
        let mni = |pattern: Pattern| {
            let all = occurrences(&graph, &pattern);
            let support = (0..pattern.size()).map(|vertex| images_of(&all, vertex).len()).min()?;
            (support >= 3).then(|| (least_form(&pattern), support as f64))
        };
        let expected: BTreeMap<_, _> = all_patterns().filter_map(mni).collect();
        let options = Options { max_size: 4, ..Options::new(Measure::Mni, 3.0) };
        let mut miner = Miner::new(Arc::clone(&graph), options);
        assert_eq!(miner.run(&pool), Status::Finished);
        let records = miner.frequent_sets().iter().flat_map(|set| &set.records);
        let found: BTreeMap<_, _> =
            records.map(|(p, record)| (least_form(p), record.support.least)).collect();
        assert!(found == expected && found.len() > 10, "seed {seed}");
    }
}

/// A sparse random graph, with thirty triangles beside it.
fn with_triangles() -> Arc<Dataset> {
    let random = &mut Rng::with_seed(0);
    let mut edges: Vec<_> =
        (0..400).map(|_| [random.u32(90..500), random.u32(90..500), 0]).collect();
    edges.extend((0..90).map(|v| [v, v / 3 * 3 + (v + 1) % 3, 0]));
    Arc::new(Dataset::new(Graph::build(&[0; 500], &edges, false).0))
}

#[test]
fn a_motif_search_finds_planted_triangles() {
    let (mut motifs, stop) = (Motifs::new(with_triangles(), Vec::new()), &Stop::default());
    motifs
        .generate(SearchOptions { top: 5, max_size: 5, support: 5, randoms: 20, seed: 1 }, stop)
        .unwrap();
    motifs.shuffle(1, 0..20, true, stop).unwrap();
    let found = motifs.conclude(5, stop).unwrap();
    let shapes = found.iter().map(|judged| &motifs.patterns[judged.place].0);
    assert_eq!(Vec::from_iter(shapes.map(|p| (p.size(), p.edges.len()))), [(3, 3)]);
}

#[test]
fn a_census_counts_them_and_finds_few_in_the_shuffles() {
    let (data, stop) = (with_triangles(), &Stop::default());
    let mut census = Census::new(data.links(stop).unwrap(), 3, true);
    census.count(stop).unwrap();
    judge(&mut census, &data, 10, 1, stop).unwrap();
    let at = census.order().into_iter().find(|&at| census.get(at).0.edges.len() == 3).unwrap();
    let (triangle, count) = census.get(at);
    assert_eq!(count.big(), (occurrences(&data.graph, triangle).len() / 6).into());
    assert!(census.spread(at).is_some_and(|(mean, _, as_high)| mean < 5.0 && as_high == 0));
}
