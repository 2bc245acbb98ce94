//! Whole jobs, from edges to patterns, with the engine alone.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;
use flexis::chance::candidates::SearchOptions;
use flexis::chance::shuffle::Null;
use flexis::counting::census::Census;
use flexis::counting::small_shapes;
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
    let (data, stop) = (with_triangles(), &Stop::default());
    let mut motifs = Motifs::new(&data, (Null::Degrees, 1, Some(20)), stop).unwrap();
    motifs.search(SearchOptions { top: 5, max_size: 5, support: 5 }, stop).unwrap();
    motifs.run(stop).unwrap();
    let shapes =
        motifs.lines(stop).unwrap().into_iter().map(|line| &motifs.hypotheses[line.motif].pattern);
    assert_eq!(Vec::from_iter(shapes.map(|p| (p.size(), p.edges.len()))), [(3, 3)]);
}

#[test]
fn a_census_counts_them_and_finds_few_in_the_shuffles() {
    let (data, stop) = (with_triangles(), &Stop::default());
    let mut census = Census::new(data.links(stop).unwrap(), 3, true);
    census.count(stop).unwrap();
    judge(&mut census, &data, 10, (Null::Degrees, 1), stop).unwrap();
    let at = census.order().into_iter().find(|&at| census.get(at).0.edges.len() == 3).unwrap();
    let (triangle, count) = census.get(at);
    assert_eq!(count.big(), (occurrences(&data.graph, triangle).len() / 6).into());
    assert!(census.spread(at).is_some_and(|(mean, _, as_high)| mean < 5.0 && as_high == 0));
}

#[test]
fn the_small_shapes_have_the_totals_of_the_census() {
    let stop = &Stop::default();
    for seed in 0..40 {
        let (random, directed) = (&mut Rng::with_seed(seed), seed % 2 == 0);
        let edges = (0..random.usize(20..200)).map(|_| [random.u32(..16), random.u32(..16), 0]);
        let data = Dataset::new(Graph::build(&[0; 16], &Vec::from_iter(edges), directed).0);
        let links = data.links(stop).unwrap();
        let ranked = links.renamed(&links.pairs(), &links.ranks(), stop).unwrap();
        let totals = small_shapes::count(&ranked, 16, u64::MAX, stop).unwrap().unwrap();
        let mut leafless = 0;
        for size in 3..=4 {
            let mut census = Census::new(Arc::clone(&links), size, true);
            census.count(stop).unwrap();
            for (pattern, count) in census.order().into_iter().map(|at| census.get(at)) {
                let total = totals.of(pattern);
                assert!(total.is_none_or(|total| count.big() == total.into()), "seed {seed}");
                leafless += usize::from(total.is_some());
            }
        }
        assert!(totals.shapes(1, directed).all(|shape| totals.of(&shape) > Some(0)));
        assert!(leafless == totals.shapes(1, directed).count() && leafless > 0, "seed {seed}");
    }
}
