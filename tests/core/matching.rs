use std::collections::BTreeSet;

use fastrand::Rng;
use flexis::bitset;
use flexis::matching::focus;
use flexis::matching::vf3_light::Outcome;
use flexis::measures::query::Query;
use flexis::pattern::Pattern;
use flexis::stop::Stop;

use crate::oracle::{for_each_case, images_of, shuffled};

#[test]
fn a_focused_search_decides_each_root() {
    for_each_case(500, 14, |subject, domains, all| {
        for root in subject.representatives() {
            for image in bitset::members(domains.of(root)) {
                let (outcome, found) =
                    focus::search(subject, domains, (root, image), u64::MAX, &Stop::default())
                        .unwrap();
                let found: Vec<u32> = (0..subject.pattern.size())
                    .map(|v| subject.range(v).start + found[v])
                    .collect();
                let is_image = images_of(all, root).contains(&(subject.range(root).start + image));
                assert_eq!(outcome, if is_image { Outcome::Found } else { Outcome::Absent });
                assert!(
                    !is_image
                        || all.contains(&found) && found[root] == subject.range(root).start + image
                );
            }
        }
    });
}

#[test]
fn listing_gives_each_subgraph_once() {
    for_each_case(600, 11, |subject, _, all| {
        let pattern = shuffled(subject.pattern, &mut Rng::with_seed(1));
        let subgraph = |pattern: &Pattern, images: &[u32]| {
            let edges =
                pattern.edges.iter().map(|e| e.renamed(|v| images[v] as usize, pattern.directed));
            edges.collect::<BTreeSet<_>>()
        };
        let flat =
            Query::new(&pattern).subgraphs(subject.index, usize::MAX, &Stop::default()).unwrap();
        let mut listed: Vec<_> =
            flat.chunks(pattern.size()).map(|o| subgraph(&pattern, o)).collect();
        listed.sort();
        let expected: BTreeSet<_> = all.iter().map(|o| subgraph(subject.pattern, o)).collect();
        assert_eq!(listed, Vec::from_iter(expected));
    });
}
