use std::collections::BTreeSet;

use fastrand::Rng;
use flexis::bitset;
use flexis::containment::Host;
use flexis::matching::engines::Engine;
use flexis::matching::plan::Plan;
use flexis::matching::{BoundQuery, Domains, Matcher, Outcome, Strategy};
use flexis::measures::query::Query;
use flexis::pattern::Pattern;
use flexis::stop::Stop;

use crate::oracle::{
    Kind, for_each_case, has_edge, images_of, indexed, occurrences, shuffled, under_each_setting,
};

#[test]
fn any_occurrence_is_one_and_is_found_where_there_is_one() {
    under_each_setting(&[Engine::Rows, Engine::Bitsets, Engine::Branching], |engines| {
        for_each_case(150, 14, |query, domains, all| {
            let (query, stop) = (BoundQuery { engines, ..query.clone() }, Stop::default());
            for (root, budget) in
                query.representatives().flat_map(|v| [(v, 3), (v, 999), (v, u64::MAX)])
            {
                let (how, mut own) = (Strategy::new(&query, root), domains.clone());
                let mut matcher = Matcher::new(&query, &mut own, &stop);
                for image in bitset::members(domains.of(root)) {
                    let is_image =
                        images_of(all, root).contains(&(query.range(root).start + image));
                    let outcome = match bitset::contains(matcher.domains().of(root), image) {
                        true => matcher.any(&how, image, budget).unwrap(),
                        false => Outcome::Absent,
                    };
                    let mut found = vec![0; query.pattern.size()];
                    let steps = how.plan.steps.iter().zip(matcher.images());
                    steps.for_each(|(step, image)| found[step.vertex] = step.base + image);
                    assert!(match outcome {
                        Outcome::Found => all.contains(&found) && matcher.images()[0] == image,
                        Outcome::Absent => !is_image,
                        Outcome::Unknown => budget < u64::MAX,
                    });
                }
            }
        });
    });
}

#[test]
fn a_host_contains_just_the_patterns_that_occur_in_it() {
    let mut outcomes = [0; 2];
    for seed in 0..400 {
        let (random, kind) = (&mut Rng::with_seed(seed), Kind::of(seed));
        let (whole, part) =
            (kind.pattern(random, 7, 6, true), kind.pattern(random, 4, seed as usize % 2, true));
        let edges = whole.edges.iter().map(|e| [e.source() as u32, e.target() as u32, e.label()]);
        let index = indexed(&whole.labels, edges.collect(), whole.directed);
        let expected = !occurrences(index.graph(), &part).is_empty();
        assert_eq!(
            Host::new(&whole).contains(&part, &Stop::default()),
            Ok(expected),
            "seed {seed}"
        );
        outcomes[usize::from(expected)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}

#[test]
fn listing_gives_each_subgraph_once() {
    for_each_case(600, 11, |query, _, all| {
        let pattern = shuffled(query.pattern, &mut Rng::with_seed(1));
        let subgraph = |pattern: &Pattern, images: &[u32]| {
            let edges =
                pattern.edges.iter().map(|e| e.renamed(|v| images[v] as usize, pattern.directed));
            edges.collect::<BTreeSet<_>>()
        };
        let flat =
            Query::new(&pattern).subgraphs(query.index, usize::MAX, &Stop::default()).unwrap();
        let mut listed: Vec<_> =
            flat.chunks(pattern.size()).map(|o| subgraph(&pattern, o)).collect();
        listed.sort();
        let expected: BTreeSet<_> = all.iter().map(|o| subgraph(query.pattern, o)).collect();
        assert_eq!(listed, Vec::from_iter(expected));
    });
}

/// Extends `images` to the first occurrence in the plan's order, by trying every vertex.
fn first_occurrence(query: &BoundQuery, plan: &Plan, images: &mut Vec<u32>, used: &[u32]) -> bool {
    let Some(step) = plan.steps.get(images.len()) else { return true };
    let graph = query.index.graph();
    query.range(step.vertex).any(|image| {
        images.push(image);
        let of = |vertex| {
            plan.steps.iter().position(|s| s.vertex == vertex).and_then(|at| images.get(at))
        };
        let fits = !used.contains(&image)
            && !images[..images.len() - 1].contains(&image)
            && query.pattern.edges.iter().all(|e| {
                of(e.source()).zip(of(e.target())).is_none_or(|(&u, &v)| has_edge(graph, u, v, 0))
            });
        (fits && first_occurrence(query, plan, images, used)) || images.pop().is_none()
    })
}

/// Takes the first occurrence at each root in turn, and holds it against brute force.
fn take_each_root(query: &BoundQuery, domains: &mut Domains) {
    let (how, stop, mut used) = (Strategy::new(query, 0), Stop::default(), Vec::new());
    let roots: Vec<u32> = bitset::members(domains.of(0)).collect();
    let mut matcher = Matcher::new(query, domains, &stop);
    for root in roots {
        if used.contains(&root) {
            continue;
        }
        let mut expected = vec![root];
        let exists = first_occurrence(query, &how.plan, &mut expected, &used);
        let found = bitset::contains(matcher.domains().of(0), root)
            && matcher.first(&how, root, u64::MAX) == Ok(Outcome::Found);
        assert_eq!(found, exists);
        if found {
            assert_eq!(matcher.images()[..expected.len()], expected);
            expected.iter().for_each(|&vertex| matcher.mark_used(vertex));
            used.extend(expected);
        }
    }
}

/// Cycles among hubs make searches long, which is when all engines come in.
#[test]
fn a_long_search_still_meets_the_first_occurrence() {
    use Engine::{Bitsets, Lookahead, Nogoods, Refutation, Rows};
    under_each_setting(&[Rows, Bitsets, Refutation, Nogoods, Lookahead], |engines| {
        for seed in 0..50 {
            let (random, directed) = (&mut Rng::with_seed(seed), seed % 3 > 0);
            let skewed = |random: &mut Rng| (40.0 * random.f64().powi(2)) as u32;
            let edges =
                (0..random.usize(60..120)).map(|_| [skewed(random), skewed(random), 0]).collect();
            let (index, size) = (indexed(&[0; 40], edges, directed), random.usize(5..10));
            let mut cycle: Vec<_> = (0..size)
                .map(
                    |v| if random.bool() { (v, (v + 1) % size, 0) } else { ((v + 1) % size, v, 0) },
                )
                .collect();
            cycle.extend(random.bool().then_some((0, size / 2, 0)));
            println!("seed {seed}");
            let check = |query: &BoundQuery, domains: &mut Domains| {
                take_each_root(&BoundQuery { engines, ..query.clone() }, domains);
                Ok(())
            };
            Query::new(&Pattern::new(&vec![0; size], &cycle, directed)).ask(&index, check).unwrap();
        }
    });
}
