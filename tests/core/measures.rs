use std::collections::BTreeSet;

use fastrand::Rng;
use flexis::bitset;
use flexis::graph::index::Index;
use flexis::matching::engines::{Engine, Engines};
use flexis::matching::{BoundQuery, Domains};
use flexis::measures::exact::packing::{Packing, Program};
use flexis::measures::exact::pricing::{Pricing, PricingLimits};
use flexis::measures::exact::{Effort, KnownPackings, ONE};
use flexis::measures::query::Query;
use flexis::measures::{Goal, Measure, images, independent};
use flexis::pattern::Pattern;
use flexis::pattern::canonical::Canonizer;
use flexis::stop::Stop;

use crate::oracle::{
    Kind, for_each_case, images_of, indexed, maximum_disjoint, occurrences, under_each_setting,
    vertex_set,
};

fn domain(query: &BoundQuery, domains: &Domains, vertex: usize) -> BTreeSet<u32> {
    bitset::members(domains.of(vertex)).map(|local| query.range(vertex).start + local).collect()
}

fn greedy(query: &BoundQuery, domains: &Domains) -> Vec<Vec<u32>> {
    let (mut found, all, stop) = (Vec::new(), &mut { u64::MAX }, &Stop::default());
    independent::count(query, domains, Goal::FULL, all, stop, Some(&mut found)).unwrap();
    found.chunks(query.pattern.size()).map(<[_]>::to_vec).collect()
}

/// The vertices that `found` take, after checking that they are disjoint occurrences.
fn taken(found: &[Vec<u32>], all: &[Vec<u32>]) -> u64 {
    found.iter().fold(0, |used, occurrence| {
        assert!(all.contains(occurrence) && used & vertex_set(occurrence) == 0);
        used | vertex_set(occurrence)
    })
}

#[test]
fn the_greedy_set_is_valid_disjoint_maximal_and_blind_to_domains() {
    under_each_setting(&[Engine::Rows, Engine::Bitsets], |engines| {
        for_each_case(300, 14, |query, domains, all| {
            let query = &BoundQuery { engines, ..query.clone() };
            let found = greedy(query, domains);
            let used = taken(&found, all);
            assert!(all.iter().all(|occurrence| vertex_set(occurrence) & used != 0));
            images::drop_false_images(query, domains, 0, u32::MAX, &Stop::default()).unwrap();
            assert_eq!(greedy(query, domains), found);
        });
    });
}

/// The sizes cover each width of bitset. Hubs and long cycles make roots that are hard.
#[test]
fn bitsets_and_rows_give_the_same_greedy_set() {
    let (mut total, all, rows) = (0, Engines::all_on(), Engines::all_on());
    rows.switch(Engine::Bitsets, false);
    for seed in 0..400 {
        let (random, kind) = (&mut Rng::with_seed(seed), Kind::of(seed));
        let vertices = random.u32(20..1000) * kind.labels;
        let labels: Vec<u32> = (0..vertices).map(|_| random.u32(..kind.labels)).collect();
        let count = random.u32(3..12) * vertices * kind.labels;
        let mut end = |power| (f64::from(vertices) * random.f64().powi(power)) as u32;
        let edges = (0..count).map(|at| [end(4), end(2), at % kind.edge_labels]).collect();
        let (index, size) = (indexed(&labels, edges, kind.directed), random.usize(2..8));
        let extra = random.usize(..5);
        let pattern = kind.pattern(random, size, extra, true);
        let compare = |query: &BoundQuery, domains: &mut Domains| {
            let by_rows = greedy(&BoundQuery { engines: &rows, ..query.clone() }, domains);
            let (query, stop) = (&BoundQuery { engines: &all, ..query.clone() }, Stop::default());
            assert_eq!(greedy(query, domains), by_rows, "seed {seed}");
            for need in [by_rows.len(), by_rows.len() + 1] {
                let goal = Goal { need: need as f64, enough: need as f64 };
                let count =
                    independent::count(query, domains, goal, &mut { u64::MAX }, &stop, None)?;
                assert_eq!(count >= need, by_rows.len() >= need, "seed {seed}");
            }
            Ok(by_rows.len())
        };
        total += Query::new(&pattern).ask(&index, compare).unwrap();
    }
    assert!(total > 10_000 && all.count(Engine::Bitsets) > 10_000, "{total}");
    assert!(all.count(Engine::Refutation) > 0 && rows.count(Engine::Bitsets) == 0);
}

#[test]
fn propagation_keeps_all_true_images_and_the_image_counter_only_those() {
    under_each_setting(&[Engine::Rows, Engine::Bitsets], |engines| {
        for_each_case(300, 14, |query, domains, all| {
            let (query, stop) = (&BoundQuery { engines, ..query.clone() }, &Stop::default());
            let vertices = 0..query.pattern.size();
            domains.tighten(query, stop).unwrap();
            domains.propagate(query, stop).unwrap();
            assert!(
                vertices.clone().all(|v| domain(query, domains, v).is_superset(&images_of(all, v)))
            );
            let mni = images::mni(query, domains, Goal::FULL, stop).unwrap();
            assert_eq!(
                Some(mni.least as usize),
                vertices.clone().map(|v| images_of(all, v).len()).min()
            );
            images::drop_false_images(query, domains, 0, u32::MAX, stop).unwrap();
            vertices.for_each(|v| assert_eq!(domain(query, domains, v), images_of(all, v)));
        });
    });
}

#[test]
fn the_exact_bounds_enclose_the_maximum() {
    for_each_case(500, 11, |query, _, all| {
        let bounds = Query::new(query.pattern)
            .pack(query.index, Goal::FULL, Effort::UTMOST, &Stop::default())
            .unwrap();
        taken(&bounds.occurrences, all);
        let maximum = maximum_disjoint(query.index.graph(), all);
        assert!(
            bounds.most >= maximum
                && (!bounds.open.is_empty() || bounds.occurrences.len() == maximum)
        );
    });
}

/// Solves each open part by brute force, at each level of work, and says how many there were.
fn solve_open_parts(index: &Index, pattern: &Pattern, all: &[Vec<u32>]) -> usize {
    let (maximum, mut opened) = (maximum_disjoint(index.graph(), all), 0);
    let levels = [0, 40, 400, 40_000, u64::MAX];
    for (work, need) in levels.into_iter().flat_map(|w| [(w, maximum), (w, maximum + 1)]) {
        let goal = Goal { need: need as f64, enough: f64::INFINITY };
        let effort = Effort { work, ..Effort::UTMOST };
        let mut bounds = Query::new(pattern).pack(index, goal, effort, &Stop::default()).unwrap();
        opened += bounds.open.len();
        for part in 0..bounds.open.len() {
            let program = bounds.open[part].packing.program();
            let (mut chosen, mut sums) =
                (vec![false; program.starts.len() - 1], vec![0.0; program.height]);
            let (count, chosen) = solve(&program, &mut chosen, &mut sums, 0);
            bounds.offer(part, &chosen);
            bounds.cap_part(part, count.max(bounds.open[part].lowest - 1));
        }
        taken(&bounds.occurrences, all);
        assert!(bounds.most >= maximum && (work < u64::MAX || bounds.most == maximum));
    }
    opened
}

#[test]
fn no_level_of_work_and_no_open_part_loses_the_maximum() {
    for_each_case(200, 11, |query, _, all| _ = solve_open_parts(query.index, query.pattern, all));
    // Triangles that hang on a hub leave a gap between the matching and its linear program.
    for triangles in 3..=4 {
        let ends = |v: u32| [[v, v / 3 * 3 + (v + 1) % 3, 0], [v / 3 * 3, 3 * triangles, 0]];
        let labels = vec![0; 3 * triangles as usize + 1];
        let index = indexed(&labels, (0..3 * triangles).flat_map(ends).collect(), false);
        let edge = Pattern::new(&[0, 0], &[(0, 1, 0)], false);
        assert!(solve_open_parts(&index, &edge, &occurrences(index.graph(), &edge)) > 0);
    }
}

#[test]
fn what_is_reused_of_another_pattern_is_a_packing_of_this_one() {
    let (stop, mut reused) = (Stop::default(), 0);
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let labels = Vec::from_iter((0..12).map(|_| random.u32(..8) / 7));
        let edges = (0..130).map(|_| [random.u32(..12), random.u32(..12), random.u32(..2)]);
        let (index, known) = (indexed(&labels, edges.collect(), true), KnownPackings::default());
        // Each is a path with some direction and label on each edge.
        for _ in 0..6 {
            let mut edge = |u, v| if random.bool() { (u, v, random.u32(..2)) } else { (v, u, 0) };
            let path = Pattern::new(&[0; 3], &[edge(0, 1), edge(1, 2)], true);
            let form = Canonizer::default().canonize(&path).clone();
            let (query, all) = (Query::new(&form), occurrences(index.graph(), &form));
            let fitting = query.ask(&index, |bound, _| Ok(known.best(bound, 0))).unwrap();
            let fitting =
                Vec::from_iter(fitting.iter().flat_map(|all| all.chunks(3)).map(Vec::from));
            taken(&fitting, &all);
            reused += fitting.len();
            let effort = Effort { known: Some(&known), ..Effort::at(random.u8(1..5)) };
            let bounds = query.pack(&index, Goal::FULL, effort, &stop).unwrap();
            taken(&bounds.occurrences, &all);
            assert!(fitting.len() <= bounds.occurrences.len(), "seed {seed}");
            assert!(bounds.most >= maximum_disjoint(index.graph(), &all), "seed {seed}");
        }
    }
    assert!(reused > 50, "{reused}");
}

#[test]
fn priced_results_are_occurrences_and_none_is_cheaper_than_they_say() {
    let mut random = Rng::with_seed(1);
    for_each_case(600, 13, |query, domains, all| {
        let mut pricing = Pricing::new(query, domains);
        let vertices = pricing.graph_vertices.clone();
        for (budget, tolerance) in [(u64::MAX, 0), (u64::MAX, ONE / 10), (1, 0)] {
            let mut prices: Vec<u32> = vertices.iter().map(|_| random.u32(..4) * ONE / 9).collect();
            let price = |v: &u32| prices[vertices.iter().position(|other| other == v).unwrap()];
            let cheapest = all.iter().map(|o| o.iter().map(price).sum()).fold(ONE, u32::min);
            let (limits, mut found) =
                (PricingLimits { limit: ONE, tolerance, budget, work: u64::MAX }, Vec::new());
            pricing
                .pass(&mut prices, limits, &Stop::default(), |result, prices| {
                    found.extend(result.occurrence.map(<[_]>::to_vec));
                    prices[result.root] += ONE - result.least;
                    true
                })
                .unwrap();
            assert!(found.iter().all(|own| all.contains(&pricing.in_graph(own))));
            let cost = |o: &Vec<u32>| pricing.own(o).map(|v| prices[v as usize]).sum::<u32>();
            assert!(all.iter().all(|occurrence| cost(occurrence) >= ONE));
            assert!(budget == 1 || tolerance > 0 || found.is_empty() == (cheapest == ONE));
        }
    });
}

#[test]
fn cliques_prove_only_true_images() {
    let mut proving = 0;
    for seed in 0..150 {
        let (random, kind) = (&mut Rng::with_seed(seed), Kind::of(4));
        let (edges, size) = (random.usize(40..90), 5);
        let (index, pattern) =
            (kind.graph(random, 11, edges), kind.pattern(random, size, 14, true));
        let all = occurrences(index.graph(), &pattern);
        let expected = (0..size).map(|vertex| images_of(&all, vertex).len()).min();
        assert_eq!(Some(mni(&index, &pattern) as usize), expected, "seed {seed}");
        let [edges, _] = index.both_ways(index.types().next().unwrap().0).unwrap();
        proving += usize::from(edges.ties(size - 1).is_some());
    }
    assert!(proving > 20, "{proving}");
}

/// The best solution of `program`: meet each open demand in every way, or else add a later 2-core.
fn solve(
    program: &Program,
    chosen: &mut Vec<bool>,
    sums: &mut [f64],
    from: usize,
) -> (usize, Vec<bool>) {
    let entries = |column: usize| {
        let span = program.starts[column] as usize..program.starts[column + 1] as usize;
        span.map(|at| (program.rows[at] as usize, program.values[at]))
    };
    let demand = (program.capacities..program.height).find(|&row| sums[row] > 0.0);
    let count = chosen[..program.two_cores].iter().filter(|&&chosen| chosen).count();
    let mut best = (if demand.is_none() { count } else { 0 }, chosen.clone());
    for column in
        if demand.is_none() { from..program.two_cores } else { program.two_cores..chosen.len() }
    {
        let is_free = entries(column).all(|(row, _)| row >= program.capacities || sums[row] == 0.0);
        if is_free && demand.is_none_or(|row| entries(column).any(|entry| entry == (row, -1.0))) {
            chosen[column] = true;
            entries(column).for_each(|(row, value)| sums[row] += value);
            let found =
                solve(program, chosen, sums, if demand.is_none() { column + 1 } else { from });
            best = if found.0 > best.0 { found } else { best };
            entries(column).for_each(|(row, value)| sums[row] -= value);
            chosen[column] = false;
        }
    }
    best
}

#[test]
fn the_factored_packing_has_the_same_optimum_as_all_occurrences() {
    for_each_case(500, 8, |query, domains, all| {
        let packing =
            Packing::factored(query, domains, usize::MAX, &Stop::default()).unwrap().unwrap();
        let program = packing.program();
        let (mut chosen, mut sums) =
            (vec![false; program.starts.len() - 1], vec![0.0; program.height]);
        let (count, chosen) = solve(&program, &mut chosen, &mut sums, 0);
        assert_eq!(count, maximum_disjoint(query.index.graph(), all));
        let found = packing.occurrences(&chosen).unwrap();
        taken(&found, all);
        assert_eq!(found.len(), count);
    });
}

fn cycle(size: usize) -> Pattern {
    let edges: Vec<_> = (0..size).map(|at| (at, (at + 1) % size, 0)).collect();
    Pattern::new(&vec![0; size], &edges, false)
}

fn mni(index: &Index, pattern: &Pattern) -> f64 {
    Query::new(pattern).support(index, Measure::Mni, &Stop::default()).unwrap()
}

#[test]
fn hard_and_twin_roots_are_counted_right() {
    // Triangles hang on the vertices of a clique. No long cycle passes through one, but the search
    // for such a cycle wanders through all of the clique.
    let clique = (0..12).flat_map(|v| (0..v).map(move |u| [u, v, 0]));
    let triangles =
        (0..12).flat_map(|v| [[v, 12 + 2 * v, 0], [v, 13 + 2 * v, 0], [12 + 2 * v, 13 + 2 * v, 0]]);
    let squares = (0..40).flat_map(|twin| [[36 + twin, 76, 0], [36 + twin, 77, 0], [76, 0, 0]]);
    let index = indexed(&[0; 78], clique.chain(triangles).chain(squares).collect(), false);
    let supports = [3, 4, 9].map(|size| mni(&index, &cycle(size)));
    assert_eq!(supports, [36.0, 54.0, 12.0]);
    // In a complete bipartite graph of 3 and 300, a 6-cycle takes all of the small side.
    let edges = (0..3).flat_map(|hub| (3..303).map(move |other| [hub, other, 0]));
    let index = indexed(&[0; 303], edges.collect(), false);
    assert_eq!([6, 7, 8].map(|size| mni(&index, &cycle(size))), [303.0, 0.0, 0.0]);
}

#[test]
fn a_raised_flag_is_an_error_not_a_verdict() {
    let index = Kind::of(0).graph(&mut Rng::with_seed(0), 60, 600);
    let stop = Stop::default();
    stop.raise();
    for measure in [Measure::Independent, Measure::Exact, Measure::Mni, Measure::Fractional] {
        assert!(Query::new(&cycle(5)).support(&index, measure, &stop).is_err());
    }
}
