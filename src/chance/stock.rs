//! What every shuffle keeps: each vertex's number of links of each type. All that the search
//! expects of chance is worked out from this.
//!
//! Only types with links enough for a motif are *stocked*. A link of several edges also counts as
//! its commonest single edge, since an occurrence need not take them all.

use std::cmp::Reverse;
use std::sync::OnceLock;

use smallvec::SmallVec;

use crate::graph::links::{LinkType, Links};

/// The number of a stocked type, seen from one end.
pub(super) type Sort = u16;

/// The most sorts in all, and at one label. The commonest are taken.
const MOST_SORTS: usize = Sort::MAX as usize - 2;
const MOST_AT_LABEL: usize = 2048;

struct Entry {
    kind: u32,
    reverse: Sort,
    /// Its place among the sorts whose near end has the same label.
    slot: usize,
    links: usize,
}

pub(super) struct Stock<'a> {
    pub links: &'a Links,
    entries: Vec<Entry>,
    /// The sorts that each kind counts as: its own first, and its single edge last.
    sorts: Vec<SmallVec<[Sort; 2]>>,
    /// The number of sorts at each label, and of labels that have any.
    at_label: Vec<usize>,
    labels: usize,
    holders: OnceLock<Vec<Vec<u32>>>,
}

impl<'a> Stock<'a> {
    /// Stocks the types that have `least` links or more.
    pub fn new(links: &'a Links, least: usize) -> Self {
        let types = &*links.types;
        let kinds = 0..types.count() as u32;
        let mut own = vec![0; types.count()];
        for vertex in 0..links.num_vertices() as u32 {
            links.row(vertex).iter().for_each(|link| own[link.kind as usize] += 1);
        }
        let single = |kind: u32| {
            let whole = types.get(kind);
            let strands = whole.strands.iter().map(|&strand| smallvec::smallvec![strand]);
            let singles = strands.filter_map(|strands| types.find(&LinkType { strands, ..*whole }));
            // One end chooses for both. A link that looks the same from both cannot lose that.
            let fits = |&one: &u32| types.reverse(kind) != kind || types.reverse(one) == one;
            let rank = |&one: &u32| {
                (
                    own[one as usize],
                    one.min(types.reverse(one)),
                    (one < types.reverse(one)) == (kind < types.reverse(kind)),
                )
            };
            singles.filter(fits).max_by_key(rank).filter(|&one| one != kind)
        };
        let singles: Vec<Option<u32>> = kinds.clone().map(single).collect();
        let mut counts = own.clone();
        for (one, count) in singles.iter().zip(&own) {
            one.iter().for_each(|&one| counts[one as usize] += count);
        }
        let mut common: Vec<u32> = kinds.clone().filter(|&k| k <= types.reverse(k)).collect();
        common.sort_by_key(|&kind| Reverse(counts[kind as usize]));
        let labels = kinds.clone().next_back().map_or(0, |last| types.get(last).near as usize + 1);
        let (mut entries, mut at_label) = (Vec::new(), vec![0; labels]);
        let mut sort_of = vec![None; types.count()];
        for kind in common {
            let (back, LinkType { near, far, .. }) = (types.reverse(kind), types.get(kind));
            let ends = if back == kind { &[kind][..] } else { &[kind, back] };
            let is_full = at_label[*near as usize].max(at_label[*far as usize]) >= MOST_AT_LABEL;
            if counts[kind as usize] * ends.len() / 2 < least
                || is_full
                || entries.len() >= MOST_SORTS
            {
                continue;
            }
            let last = entries.len() + ends.len() - 1;
            for (&kind, reverse) in ends.iter().zip((0..=last as Sort).rev()) {
                let slots = &mut at_label[types.get(kind).near as usize];
                sort_of[kind as usize] = Some(entries.len() as Sort);
                entries.push(Entry { kind, reverse, slot: *slots, links: counts[kind as usize] });
                *slots += 1;
            }
        }
        let sorts = |(kind, one): (u32, Option<u32>)| {
            [kind].into_iter().chain(one).filter_map(|kind| sort_of[kind as usize]).collect()
        };
        let labels = at_label.iter().filter(|&&sorts| sorts > 0).count();
        Self {
            links,
            entries,
            sorts: kinds.zip(singles).map(sorts).collect(),
            at_label,
            labels,
            holders: OnceLock::new(),
        }
    }

    /// The number of sorts. The commonest come first.
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn sorts(&self, kind: u32) -> &[Sort] {
        &self.sorts[kind as usize]
    }

    pub fn link_type(&self, sort: Sort) -> &LinkType {
        self.links.types.get(self.entries[sort as usize].kind)
    }

    #[inline]
    pub fn reverse(&self, sort: Sort) -> Sort {
        self.entries[sort as usize].reverse
    }

    /// How many link ends see this sort.
    pub fn ends(&self, sort: Sort) -> f64 {
        self.entries[sort as usize].links as f64
    }

    /// The vertices that have a link of `sort`.
    pub fn holders(&self, sort: Sort) -> &[u32] {
        let list = || {
            let mut holders = vec![Vec::new(); self.count()];
            for vertex in 0..self.links.num_vertices() as u32 {
                for &sort in self.links.row(vertex).iter().flat_map(|link| self.sorts(link.kind)) {
                    let own = &mut holders[sort as usize];
                    own.extend((own.last() != Some(&vertex)).then_some(vertex));
                }
            }
            holders
        };
        &self.holders.get_or_init(list)[sort as usize]
    }

    /// How many links of `sort` a vertex has.
    pub fn degree(&self, vertex: u32, sort: Sort) -> usize {
        self.links.row(vertex).iter().filter(|link| self.sorts(link.kind).contains(&sort)).count()
    }

    /// The logarithm of the number of sorts that could stand in the place of `sort`.
    pub fn cost(&self, sort: Sort) -> f64 {
        (self.at_label[self.link_type(sort).near as usize] as f64).ln()
    }

    /// The same for the label of a first vertex.
    pub fn label_cost(&self) -> f64 {
        (self.labels as f64).ln()
    }
}

/// Sums over a set of vertices, which give the number of chains that chance makes among them.
///
/// Chance joins two vertices by a type about as often as the product of their degrees in that
/// type, over its number of links. Along a chain that factors into one sum for each vertex.
#[derive(Clone)]
pub(super) struct Degrees {
    /// For each sort: its ends; and for each other, the ways to pick one of each at one vertex.
    singles: Vec<f64>,
    pairs: Vec<Vec<f64>>,
    own: Vec<(Sort, f64)>,
}

impl Degrees {
    pub fn new(stock: &Stock) -> Self {
        let row = |sort| vec![0.0; stock.at_label[stock.link_type(sort as Sort).near as usize]];
        let (singles, pairs) = (vec![0.0; stock.count()], (0..stock.count()).map(row).collect());
        Self { singles, pairs, own: Vec::new() }
    }

    /// Adds a vertex, given the kinds of its links.
    pub fn add(&mut self, stock: &Stock, kinds: impl Iterator<Item = u32>) {
        self.own.clear();
        for &sort in kinds.flat_map(|kind| stock.sorts(kind)) {
            match self.own.iter_mut().find(|own| own.0 == sort) {
                Some(own) => own.1 += 1.0,
                None => self.own.push((sort, 1.0)),
            }
        }
        for &(sort, degree) in &self.own {
            self.singles[sort as usize] += degree;
            let row = &mut self.pairs[sort as usize];
            for &(other, more) in &self.own {
                row[stock.entries[other as usize].slot] +=
                    degree * (more - f64::from(other == sort));
            }
        }
    }

    /// The ends of `sort` in the set.
    pub fn ends(&self, sort: Sort) -> f64 {
        self.singles[sort as usize]
    }

    /// How often a link of sort `first` ends in the set, and goes on by one of sort `next`.
    pub fn onward(&self, stock: &Stock, first: Sort, next: Sort) -> f64 {
        self.pairs[stock.reverse(first) as usize][stock.entries[next as usize].slot]
            / stock.ends(first)
    }
}
