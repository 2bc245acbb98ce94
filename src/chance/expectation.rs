//! The total of a pattern in the configuration model, which is close to that in a shuffle.
//!
//! Chance joins two vertices by a type of link about as often as the product of their degrees in
//! that type, over its number of links. For a pattern that factors into one sum for each vertex.
//! Among hubs it gives too much, as it lets a pair be joined twice. It guides the search, and is
//! never a test.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::weights::{link_types, log_automorphisms};
use crate::graph::links::{LinkType, Links, into_rows};
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

/// The kinds of the links at one vertex of a pattern, sorted.
type Star = SmallVec<[u32; 4]>;

pub(super) struct ConfigurationModel<'a> {
    links: &'a Links,
    /// For each kind, where its near ends start; and those ends, sorted.
    starts: Vec<u32>,
    ends: Vec<u32>,
    sums: FxHashMap<(Star, u32), f64>,
}

impl<'a> ConfigurationModel<'a> {
    pub fn new(links: &'a Links, stop: &Stop) -> Result<Self, Stopped> {
        let vertices = 0..links.num_vertices() as u32;
        // An occurrence need not take all edges of a link, so a link counts as each of them too.
        let parts = |kind: u32| {
            let whole = links.types.get(kind);
            let single =
                |&strand| links.types.find(&LinkType { strands: smallvec![strand], ..*whole });
            let singles = whole.strands.iter().filter_map(single).filter(|&one| one != kind);
            SmallVec::<[u32; 4]>::from_iter(singles.chain([kind]))
        };
        let parts = &Vec::from_iter((0..links.types.count() as u32).map(parts));
        let ends = vertices.flat_map(|near| {
            links
                .row(near)
                .iter()
                .flat_map(|link| &parts[link.kind as usize])
                .map(move |&kind| (kind, near))
        });
        let (starts, ends) = into_rows(links.types.count(), ends, stop)?;
        Ok(Self { links, starts, ends, sums: FxHashMap::default() })
    }

    /// The near end of each link of a kind.
    pub fn ends(&self, kind: u32) -> &[u32] {
        &self.ends[self.starts[kind as usize] as usize..self.starts[kind as usize + 1] as usize]
    }

    /// The expected total of `pattern` among the first `vertices`.
    pub fn total(&mut self, pattern: &Pattern, vertices: u32) -> f64 {
        let (types, mut stars) = (&self.links.types, vec![Star::new(); pattern.size()]);
        let mut log_total = -log_automorphisms(pattern);
        for (near, far, link) in link_types(pattern) {
            let Some(kind) = types.find(&link) else { return 0.0 };
            stars[near].push(kind);
            stars[far].push(types.reverse(kind));
            log_total -= (self.ends(kind).len().max(1) as f64).ln();
        }
        stars.into_iter().fold(log_total, |all, star| all + self.ways(star, vertices).ln()).exp()
    }

    /// The ways to pick links of these kinds at one of the first `vertices`.
    fn ways(&mut self, mut star: Star, vertices: u32) -> f64 {
        star.sort_unstable();
        let key = (star, vertices);
        if let Some(&ways) = self.sums.get(&key) {
            return ways;
        }
        let mut lists: Vec<(&[u32], usize)> =
            key.0.chunk_by(|a, b| a == b).map(|same| (self.ends(same[0]), same.len())).collect();
        lists.sort_by_key(|list| list.0.len());
        let holders = lists[0].0.chunk_by(|a, b| a == b).map(|same| same[0]);
        let mut at_vertex = |vertex: u32| -> f64 {
            let picks = lists.iter_mut().map(|(ends, times)| {
                *ends = &ends[ends.partition_point(|&end| end < vertex)..];
                let degree = ends.iter().take_while(|&&end| end == vertex).count();
                (0..*times).map(|taken| degree.saturating_sub(taken) as f64).product::<f64>()
            });
            picks.product()
        };
        let ways = holders.take_while(|&vertex| vertex < vertices).map(&mut at_vertex).sum();
        self.sums.insert(key, ways);
        ways
    }
}
