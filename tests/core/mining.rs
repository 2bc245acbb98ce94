use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use flexis::mining::core_group::{CoreGroups, KnownCores};
use flexis::mining::merge::{Merge, merge};
use flexis::pattern::canonical::Canonizer;
use flexis::pattern::{ABSENT, Edge, Pattern};
use flexis::stop::Stop;

use crate::oracle::{Kind, least_form};

/// The distinct merges of each parent, in canonical form, one parent after another.
fn candidates(parents: &[Pattern], most_edges: usize) -> Vec<Pattern> {
    with_cores(parents, &[], most_edges).into_iter().map(|own| own.0).collect()
}

/// The same, each with its cores. `known` has those of the parents, or is empty.
fn with_cores(
    parents: &[Pattern],
    known: &[&KnownCores],
    most_edges: usize,
) -> Vec<(Pattern, KnownCores)> {
    let stop = Stop::default();
    let groups = CoreGroups::new(&parents.iter().collect::<Vec<_>>(), known, &stop).unwrap();
    let (mut all, mut canonizer) = (Vec::new(), Canonizer::default());
    for (number, parent) in parents.iter().enumerate() {
        let mut siblings = BTreeMap::new();
        for edges in 1..=most_edges {
            let mut emit = |merge: &Merge| {
                assert_eq!(merge.pattern.edges.len(), edges);
                check_parts(merge, parents);
                let (form, mut parts) =
                    (canonizer.canonize(&merge.pattern).clone(), merge.parts.clone());
                for (part, before) in parts.iter_mut().zip(&merge.parts) {
                    for (&at, &vertex) in canonizer.position().iter().zip(&before.vertices) {
                        part.vertices[at as usize] = vertex;
                    }
                }
                siblings
                    .insert(form, KnownCores::new(parts.iter().map(|p| (p.pattern, &*p.vertices))));
            };
            merge(&groups, number, parent, edges, &stop, &mut emit).unwrap();
        }
        all.extend(siblings);
    }
    all
}

/// Domains are inherited along these maps, so each must be an isomorphism.
fn check_parts(merge: &Merge, parents: &[Pattern]) {
    for part in &merge.parts {
        let (parent, to) = (&parents[part.pattern as usize], &part.vertices);
        let kept = merge
            .pattern
            .edges
            .iter()
            .filter(|e| to[e.source()] != ABSENT && to[e.target()] != ABSENT);
        let edges: BTreeSet<Edge> =
            kept.map(|e| e.renamed(|v| to[v].into(), parent.directed)).collect();
        assert_eq!(edges, parent.edges.iter().copied().collect());
        for (&place, &label) in
            to.iter().zip(&merge.pattern.labels).filter(|(at, _)| **at != ABSENT)
        {
            assert_eq!(parent.labels[place as usize], label);
        }
    }
}

#[test]
fn the_125_one_way_edges_merge_into_27225_candidates() {
    let edge = |code: u32| Pattern::new(&[code / 25, code / 5 % 5], &[(0, 1, code % 5)], true);
    let merged = candidates(&(0..125).map(edge).collect::<Vec<_>>(), 6);
    assert_eq!(merged.iter().collect::<BTreeSet<_>>().len(), 27_225);
    let with = |edges| merged.iter().filter(|pattern| pattern.edges.len() == edges).count();
    assert_eq!((with(2), with(3), merged.len()), (6_375, 20_850, 27_225));
}

#[test]
fn the_four_cycle_arises_from_paths_alone() {
    let path = Pattern::new(&[0; 3], &[(0, 1, 0), (1, 2, 0)], false);
    let cycle = Pattern::new(&[0; 4], &[(0, 1, 0), (1, 2, 0), (2, 3, 0), (3, 0, 0)], false);
    assert!(candidates(&[path], 6).contains(Canonizer::default().canonize(&cycle)));
}

/// Every way to add a vertex to `parent` whose connected parts are all among `known`.
fn extensions(parent: &Pattern, kind: Kind, known: &BTreeSet<Pattern>) -> Vec<Pattern> {
    let new = parent.size();
    let both_ways = |v| (0..kind.edge_labels).flat_map(move |l| [(v, new, l), (new, v, l)]);
    let ties = (0..new).flat_map(both_ways).map(|(u, v, l)| Edge::new(u, v, l, kind.directed));
    let ties: Vec<Edge> = ties.collect::<BTreeSet<_>>().into_iter().collect();
    let extended =
        (0..kind.labels).flat_map(|label| (1..1 << ties.len()).map(move |set| (label, set)));
    let extended = extended.map(|(label, set)| {
        let mut pattern = parent.clone();
        pattern.labels.push(label);
        pattern.edges.extend((0..ties.len()).filter(|at| set >> at & 1 == 1).map(|at| ties[at]));
        pattern
    });
    let is_candidate = |pattern: &Pattern| {
        let parts = (0..pattern.size()).map(|vertex| pattern.without_vertex(vertex));
        parts
            .filter(|part| part.skeleton().is_connected())
            .all(|part| known.contains(&least_form(&part)))
    };
    extended.filter(is_candidate).map(|pattern| least_form(&pattern)).collect()
}

#[test]
fn merging_misses_no_candidate_and_repeats_none() {
    let mut total = 0;
    for seed in 0..90 {
        let (random, kind) = (&mut Rng::with_seed(seed), Kind::of(seed));
        let ties = (1 + usize::from(kind.directed)) * kind.edge_labels as usize;
        let size = random.usize(2..=if ties == 4 { 2 } else { 5 - ties });
        let some = (0..30).map(|extra| least_form(&kind.pattern(random, size, extra % 9, true)));
        let known: BTreeSet<Pattern> = some.collect();
        let mut parents: Vec<Pattern> = known.iter().cloned().collect();
        random.shuffle(&mut parents);
        let expected: BTreeSet<_> =
            parents.iter().flat_map(|p| extensions(p, kind, &known)).collect();
        let mut merged: Vec<_> = candidates(&parents, 14).iter().map(least_form).collect();
        merged.sort();
        assert_eq!(merged, Vec::from_iter(expected), "seed {seed}");
        total += merged.len();
    }
    assert!(total > 10_000, "{total}");
}

#[test]
fn known_cores_give_the_candidates_that_canonical_forms_give() {
    let mut total = 0;
    for seed in 0..40 {
        let (random, kind) = (&mut Rng::with_seed(seed), Kind::of(seed));
        let mut canonizer = Canonizer::default();
        let edges = (0..4).map(|_| canonizer.canonize(&kind.pattern(random, 2, 0, true)).clone());
        let mut level = with_cores(&Vec::from_iter(edges.collect::<BTreeSet<_>>()), &[], 3);
        for size in 4..=6 {
            random.shuffle(&mut level);
            level.truncate(150);
            let (parents, cores): (Vec<_>, Vec<_>) = level.into_iter().unzip();
            level = with_cores(&parents, &Vec::from_iter(&cores), size + 3);
            let merged = Vec::from_iter(level.iter().map(|own| own.0.clone()));
            assert_eq!(merged, candidates(&parents, size + 3), "seed {seed}");
            total += merged.len();
        }
    }
    assert!(total > 10_000, "{total}");
}
