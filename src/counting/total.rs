//! The total of one pattern: its matching subgraphs, each once.
//!
//! Only the pattern's vertex *cover* is placed vertex by vertex. Its *tail*, as many vertices as
//! can be had with no edge between them, is counted by [`super::tail`]. The plan's symmetry
//! breaking leaves one assignment for each subgraph, up to the order of twins in the tail, which is
//! why those take sets.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::count::Count::{self, Small};
use super::tail::{Service, sets_apart, share_out};
use crate::bitset::{self, bit, bits};
use crate::graph::InputEdge;
use crate::graph::adjacency::skip_to;
use crate::graph::index::Index;
use crate::matching::plan::{Plan, Purpose};
use crate::matching::{BoundQuery, Domains};
use crate::measures::query::Query;
use crate::pattern::MAX_SIZE;
use crate::pattern::canonical::are_twins;
use crate::stop::{Stop, Stopped};

/// The most terms in the polynomial of the groups of one label. It changes only speed.
const MOST_TERMS: usize = 512;
/// The most tasks that a hub is split into. It changes only speed.
const MOST_PARTS: usize = 64;
/// The edges of a hub for each of its tasks. It changes only speed.
const EDGES_PER_PART: usize = 32;

/// The number of subgraphs that match `asked`.
pub fn total(asked: &Query, index: &Index, stop: &Stop) -> Result<Count, Stopped> {
    let mut sum = Count::default();
    totals_by_root(asked, index, stop)?.iter().for_each(|(_, count)| sum += count);
    Ok(sum)
}

/// The same in parts, each with the graph vertex that is the image of the first pin, if there is one.
pub fn totals_by_root(
    asked: &Query,
    index: &Index,
    stop: &Stop,
) -> Result<Vec<(u32, Count)>, Stopped> {
    asked.ask(index, |query, domains| {
        if !asked.is_local() {
            domains.propagate(query, stop)?;
        }
        let groups = tail_groups(query, asked.pins.iter().fold(0, |all, pin| all | bit(pin.0)));
        let tail = groups.iter().fold(0, |all, group| all | group);
        let cover = bits(query.pattern.skeleton().vertices() & !tail);
        let scarcest = || cover.min_by_key(|&vertex| domains.size(vertex));
        let root = asked.pins.first().map(|pin| pin.0).or_else(scarcest).unwrap_or(0);
        let plan = Plan::new(query, root, Purpose::Counting(tail));
        let first_step = |group: &u64| plan.steps.iter().position(|s| group & bit(s.vertex) != 0);
        let mut groups: Vec<(usize, usize)> =
            groups.iter().filter_map(|g| Some((first_step(g)?, g.count_ones() as usize))).collect();
        groups.sort_by_key(|&(step, _)| plan.steps[step].base);

        let parts = |root: u32| match plan.searched {
            1 => 1,
            _ => (plan.edges[0].adjacency.row(root).len() / EDGES_PER_PART).clamp(1, MOST_PARTS),
        };
        let split = |root| (0..parts(root)).map(move |part| (root, part));
        let tasks: Vec<(u32, usize)> = bitset::members(domains.of(root)).flat_map(split).collect();
        stop.meter.expect(tasks.len());
        let count = |tasks: &[(u32, usize)]| {
            let mut counter = Counter {
                query,
                domains,
                plan: &plan,
                groups: &groups,
                weights: asked.weights(),
                images: [0; MAX_SIZE],
                lists: vec![Vec::new(); plan.steps.len()],
                part: (0, 1),
                sum: Small(0),
                stop,
            };
            let mut sums = Vec::new();
            for &(root, part) in tasks {
                (counter.images[0], counter.part) = (root, (part, parts(root)));
                counter.descend(1, &Small(1))?;
                let sum = (plan.steps[0].base + root, std::mem::take(&mut counter.sum));
                sums.extend(Some(sum).filter(|sum| !sum.1.is_zero()));
            }
            stop.meter.advance(tasks.len());
            Ok(sums)
        };
        let chunks = tasks.par_chunks((tasks.len() >> 12).max(1)).with_max_len(1);
        let sums: Vec<Vec<_>> = chunks.map(count).collect::<Result<_, _>>()?;
        Ok(sums.into_iter().flatten().collect())
    })
}

/// The tail, in groups of twins. An induced pattern has one group, as its members must keep apart.
///
/// Of the vertices with three neighbours or more, it takes only twins, or one alone. The others hold
/// the cover together: without them, a mesh is as many paths.
fn tail_groups(query: &BoundQuery, pins: u64) -> Vec<u64> {
    let (pattern, skeleton) = (query.pattern, query.pattern.skeleton());
    let is_twin = |u: usize, v: usize| {
        query.orbits[u] == query.orbits[v]
            && skeleton.neighbours[u] == skeleton.neighbours[v]
            && are_twins(pattern, u as u8, v as u8)
    };
    let mut order: Vec<usize> = bits(skeleton.vertices()).collect();
    let twins = |u: usize| bits(skeleton.vertices()).filter(|&v| is_twin(u, v)).count();
    order.sort_by_cached_key(|&vertex| (Reverse(twins(vertex)), skeleton.degree(vertex)));
    let (mut groups, mut cover) = (Vec::<u64>::new(), skeleton.vertices());
    for vertex in order {
        let first = |group: &u64| group.trailing_zeros() as usize;
        let mut grown = groups.clone();
        match grown.iter_mut().find(|group| is_twin(first(group), vertex)) {
            Some(group) => *group |= bit(vertex),
            None => grown.push(bit(vertex)),
        }
        let rivals = grown.iter().filter(|g| pattern.labels[first(g)] == pattern.labels[vertex]);
        if (skeleton.neighbours[vertex] & !cover) | (pins & bit(vertex)) == 0
            && (skeleton.degree(vertex) < 3 || twins(vertex) > 1 || groups.is_empty())
            && skeleton.components(cover & !bit(vertex)).count() == 1
            && rivals.map(|group| group.count_ones() as usize + 1).product::<usize>() <= MOST_TERMS
            && (grown.len() == 1 || query.induced.is_none())
        {
            (groups, cover) = (grown, cover & !bit(vertex));
        }
    }
    groups
}

struct Counter<'a> {
    query: &'a BoundQuery<'a>,
    domains: &'a Domains,
    plan: &'a Plan<'a>,
    /// The first step and the size of each group, with those of one label side by side.
    groups: &'a [(usize, usize)],
    weights: Option<&'a FxHashMap<InputEdge, u32>>,
    images: [u32; MAX_SIZE],
    /// The candidates of each step.
    lists: Vec<Vec<u32>>,
    /// Of the second step's candidates, this task has those at this place modulo this number.
    part: (usize, usize),
    sum: Count,
    stop: &'a Stop,
}

impl<'a> Counter<'a> {
    /// Counts all ways to go on from the steps before `depth`, each `copies` times.
    fn descend(&mut self, depth: usize, copies: &Count) -> Result<(), Stopped> {
        self.stop.check()?;
        if depth == self.plan.searched {
            let mut ways = copies.clone();
            let (plan, groups) = (self.plan, self.groups);
            for rivals in groups.chunk_by(|a, b| plan.steps[a.0].base == plan.steps[b.0].base) {
                ways = &ways * &self.place_groups(rivals)?;
            }
            self.sum += &ways;
            return Ok(());
        }
        self.list(depth);
        let (first, stride) = if depth == 1 { self.part } else { (0, 1) };
        // Its twins need higher images among the same candidates.
        let end = self.lists[depth].len().saturating_sub(self.plan.steps[depth].twins);
        for at in (first..end).step_by(stride) {
            self.images[depth] = self.lists[depth][at];
            self.descend(depth + 1, &(copies * &self.copies(depth, self.images[depth])))?;
        }
        Ok(())
    }

    /// The rows that the image of step `at` must be in, from the lowest that symmetry allows.
    fn rows(&self, at: usize) -> SmallVec<[&'a [u32]; 4]> {
        let step = &self.plan.steps[at];
        let rows = self.plan.edges[step.edges.clone()].iter().map(|link| {
            let row = link.adjacency.row(self.images[link.step]);
            let skipped = |lower: usize| row.partition_point(|&image| image <= self.images[lower]);
            &row[step.above.map_or(0, skipped)..]
        });
        rows.collect()
    }

    /// The images of earlier steps that have the label of step `at`.
    fn held(&self, at: usize) -> SmallVec<[u32; 8]> {
        let steps = self.plan.steps[..at.min(self.plan.searched)].iter().zip(&self.images);
        steps.filter(|(step, _)| step.base == self.plan.steps[at].base).map(|s| *s.1).collect()
    }

    /// Lists the candidates of step `at`.
    fn list(&mut self, at: usize) {
        let (step, held, mut rows) = (&self.plan.steps[at], self.held(at), self.rows(at));
        rows.sort_unstable_by_key(|row| row.len());
        let [shortest, others @ ..] = &mut rows[..] else { return };
        let (domain, images) = (self.domains.of(step.vertex), &self.images);
        let fits = |&image: &u32| {
            others.iter_mut().all(|row| skip_to(row, image))
                && bitset::contains(domain, image)
                && !held.contains(&image)
                && self.plan.induced_violation(images, at, step.base + image).is_none()
        };
        self.lists[at].clear();
        self.lists[at].extend(shortest.iter().copied().filter(fits));
    }

    /// In how many ways wildcards can choose the edges from step `at` to those before it.
    fn copies(&self, at: usize, image: u32) -> Count {
        let Some(weights) = self.weights else { return Small(1) };
        let steps = &self.plan.steps;
        let placed = |vertex: usize| {
            let step = steps[..at.min(self.plan.searched)].iter().position(|s| s.vertex == vertex);
            let own = (vertex == steps[at].vertex).then_some(steps[at].base + image);
            own.or(step.map(|step| steps[step].base + self.images[step]))
        };
        let own = self.query.pattern.edges.iter();
        own.filter(|edge| [edge.source(), edge.target()].contains(&steps[at].vertex))
            .filter_map(|e| weights.get(&[placed(e.source())?, placed(e.target())?, e.label()]))
            .fold(Small(1), |all, &weight| &all * &Small(weight.into()))
    }

    /// The ways to place the groups of one label.
    fn place_groups(&mut self, groups: &[(usize, usize)]) -> Result<Count, Stopped> {
        let (first, size) = groups[0];
        if let Some(induced) = self.plan.induced {
            self.list(first);
            self.lists[first].iter_mut().for_each(|image| *image += self.plan.steps[first].base);
            let mut sets = sets_apart(induced.links, &self.lists[first], size, self.stop)?;
            return Ok(sets.swap_remove(size));
        }
        // The candidates of a leaf are one row, which is taken as it lies.
        let is_leaf = |step: usize| self.plan.steps[step].edges.len() == 1;
        let is_leaf: SmallVec<[bool; 4]> = groups.iter().map(|group| is_leaf(group.0)).collect();
        groups.iter().zip(&is_leaf).filter(|g| !g.1).for_each(|(group, _)| self.list(group.0));
        let list = |(&(step, _), &is_leaf): (&(usize, usize), &bool)| match is_leaf {
            true => self.rows(step)[0],
            false => &self.lists[step][..],
        };
        let lists: SmallVec<[&[u32]; 4]> = groups.iter().zip(&is_leaf).map(list).collect();
        let held = self.held(first);
        let free = |list: &[u32]| {
            list.len() - held.iter().filter(|image| list.binary_search(image).is_ok()).count()
        };
        if groups.len() == 1 && self.weights.is_none() {
            return Ok(Count::binomial(free(lists[0]), size));
        }
        let sizes: SmallVec<[usize; 4]> = groups.iter().map(|group| group.1).collect();
        if self.weights.is_some() {
            return Ok(share_out(&sizes, &self.weighted_regions(groups, &lists, &held)));
        }
        // What lies in the longest list alone is counted, not visited.
        let longest = (0..lists.len()).max_by_key(|&group| lists[group].len()).unwrap_or(0);
        let mut counts: SmallVec<[usize; 8]> = smallvec::smallvec![0; 1 << lists.len()];
        counts[1 << longest] = free(lists[longest]);
        let mut rest = lists.clone();
        let heads = |rest: &[&[u32]]| {
            (0..rest.len()).filter(|&g| g != longest).filter_map(|g| rest[g].first().copied()).min()
        };
        while let Some(image) = heads(&rest) {
            let mut served = 0;
            for (group, list) in rest.iter_mut().enumerate() {
                if skip_to(list, image) {
                    (served, *list) = (served | 1 << group, &list[1..]);
                }
            }
            if !held.contains(&image) {
                counts[served] += 1;
                counts[1 << longest] -= served >> longest & 1;
            }
        }
        let service =
            |served: usize| (0..lists.len()).map(|g| Small((served >> g & 1) as u64)).collect();
        let regions = counts.iter().enumerate().filter(|region| *region.1 > 0);
        let regions: SmallVec<[_; 4]> = regions.map(|(served, &n)| (service(served), n)).collect();
        Ok(share_out(&sizes, &regions))
    }

    fn weighted_regions(
        &self,
        groups: &[(usize, usize)],
        lists: &[&[u32]],
        held: &[u32],
    ) -> Vec<(Service, usize)> {
        let mut services = FxHashMap::<u32, Service>::default();
        for (group, (&(step, _), list)) in groups.iter().zip(lists).enumerate() {
            for &image in list.iter().filter(|image| !held.contains(image)) {
                let none = || smallvec::smallvec![Small(0); groups.len()];
                services.entry(image).or_insert_with(none)[group] = self.copies(step, image);
            }
        }
        let mut services: Vec<Service> = services.into_values().collect();
        services.sort_unstable();
        services.chunk_by(|a, b| a == b).map(|same| (same[0].clone(), same.len())).collect()
    }
}
