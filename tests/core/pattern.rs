use std::collections::BTreeSet;

use fastrand::Rng;
use flexis::pattern::Pattern;
use flexis::pattern::canonical::Canonizer;

use crate::oracle::{Kind, arrangements, permuted, shuffled};

fn form(pattern: &Pattern) -> Pattern {
    Canonizer::default().canonize(pattern).clone()
}

fn widened(bytes: &[u8]) -> Vec<usize> {
    bytes.iter().map(|&byte| byte.into()).collect()
}

#[test]
fn the_form_is_a_renaming_that_no_renaming_changes() {
    let mut canonizer = Canonizer::default();
    for seed in 0..3000 {
        let random = &mut Rng::with_seed(seed);
        let (size, extra) = (random.usize(1..12), random.usize(..20));
        let pattern = Kind::of(seed).pattern(random, size, extra, seed % 3 == 0);
        let canonical = canonizer.canonize(&pattern).clone();
        assert_eq!(permuted(&pattern, &widened(canonizer.position())), canonical);
        assert_eq!(form(&shuffled(&pattern, random)), canonical, "seed {seed}");
    }
}

#[test]
fn generators_give_exactly_the_automorphisms() {
    let mut canonizer = Canonizer::default();
    for seed in 0..600 {
        let random = &mut Rng::with_seed(seed);
        let (size, extra) = (random.usize(2..7), random.usize(..14));
        let pattern = Kind::of(seed).pattern(random, size, extra, false);
        let all = arrangements(size, size).into_iter();
        let expected: BTreeSet<_> = all.filter(|to| permuted(&pattern, to) == pattern).collect();
        canonizer.canonize(&pattern);
        let (mut group, mut open) = (BTreeSet::new(), vec![(0..size).collect::<Vec<_>>()]);
        while let Some(member) = open.pop() {
            if group.insert(member.clone()) {
                let after = |g: &[u8; 64]| member.iter().map(|&v| g[v] as usize).collect();
                open.extend(canonizer.generators().iter().map(after));
            }
        }
        assert_eq!(group, expected, "seed {seed}");
        let least: Vec<usize> =
            (0..size).map(|v| expected.iter().map(|to| to[v]).min().unwrap()).collect();
        assert_eq!(widened(&canonizer.orbits()), least, "seed {seed}");
    }
}

fn unlabelled(size: usize, joined: impl Fn(usize, usize) -> bool) -> Pattern {
    let pairs = (0..size).flat_map(|v| (0..v).map(move |u| (u, v, 0)));
    let edges: Vec<_> = pairs.filter(|&(u, v, _)| joined(u, v)).collect();
    Pattern::new(&vec![0; size], &edges, false)
}

#[test]
fn huge_groups_and_regular_graphs_are_told_apart() {
    let shrikhande = |u: usize, v: usize| {
        let step = ((u / 4 + 4 - v / 4) % 4, (u + 4 - v % 4) % 4);
        [(0, 1), (0, 3), (1, 0), (3, 0), (1, 1), (3, 3)].contains(&step)
    };
    let patterns = [
        unlabelled(64, |u, _| u == 0),
        unlabelled(64, |u, v| u / 2 == v / 2),
        unlabelled(64, |u, v| (u ^ v).count_ones() == 1),
        unlabelled(63, |u, v| u == 0 && v % 2 == 1 || u % 2 == 1 && v == u + 1),
        unlabelled(16, |u, v| u / 4 == v / 4 || u % 4 == v % 4),
        unlabelled(16, shrikhande),
        unlabelled(12, |u, v| u / 3 == v / 3),
        unlabelled(12, |u, v| u / 6 == v / 6 && (v - u) % 4 == 1),
        unlabelled(12, |u, v| if u < 6 { u / 3 == v / 3 } else { (v - u) % 4 == 1 }),
    ];
    let random = &mut Rng::with_seed(1);
    for pattern in &patterns {
        (0..5).for_each(|_| assert_eq!(form(&shuffled(pattern, random)), form(pattern)));
    }
    assert_eq!(patterns.iter().map(form).collect::<BTreeSet<_>>().len(), patterns.len());
}
