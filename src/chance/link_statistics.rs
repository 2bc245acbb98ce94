//! What every shuffle keeps: each vertex's number of links of each type. All that the search
//! expects of chance is worked out from this.
//!
//! Only types with links enough for a motif are kept. A link of several edges also counts as
//! its commonest single edge, since an occurrence need not take them all.

use std::cmp::Reverse;
use std::sync::OnceLock;

use smallvec::SmallVec;

use crate::graph::links::{LinkType, Links};

/// The number of a kept type, seen from one end.
pub(super) type TypeId = u16;

/// The most types that are kept, the commonest first. It changes which motifs are found.
const MOST_TYPES: usize = TypeId::MAX as usize - 2;
/// The same for the types at one vertex label. It changes which motifs are found.
const MOST_AT_LABEL: usize = 2048;

struct KeptType {
    kind: u32,
    reverse: TypeId,
    /// Its place among the types whose near end has the same label.
    slot: usize,
    links: usize,
}

pub(super) struct LinkStatistics<'a> {
    pub links: &'a Links,
    entries: Vec<KeptType>,
    /// The types that each kind counts as: its own first, and its single edge last.
    type_ids: Vec<SmallVec<[TypeId; 2]>>,
    /// The number of types at each label, and of labels that have any.
    at_label: Vec<usize>,
    labels: usize,
    holders: OnceLock<Vec<Vec<u32>>>,
}

impl<'a> LinkStatistics<'a> {
    /// Keeps the types that have `least` links or more.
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
        let mut id_of = vec![None; types.count()];
        for kind in common {
            let (back, LinkType { near, far, .. }) = (types.reverse(kind), types.get(kind));
            let ends = if back == kind { &[kind][..] } else { &[kind, back] };
            let is_full = at_label[*near as usize].max(at_label[*far as usize]) >= MOST_AT_LABEL;
            if counts[kind as usize] * ends.len() / 2 < least
                || is_full
                || entries.len() >= MOST_TYPES
            {
                continue;
            }
            let last = entries.len() + ends.len() - 1;
            for (&kind, reverse) in ends.iter().zip((0..=last as TypeId).rev()) {
                let slots = &mut at_label[types.get(kind).near as usize];
                id_of[kind as usize] = Some(entries.len() as TypeId);
                entries.push(KeptType {
                    kind,
                    reverse,
                    slot: *slots,
                    links: counts[kind as usize],
                });
                *slots += 1;
            }
        }
        let type_ids = |(kind, one): (u32, Option<u32>)| {
            [kind].into_iter().chain(one).filter_map(|kind| id_of[kind as usize]).collect()
        };
        let labels = at_label.iter().filter(|&&type_ids| type_ids > 0).count();
        Self {
            links,
            entries,
            type_ids: kinds.zip(singles).map(type_ids).collect(),
            at_label,
            labels,
            holders: OnceLock::new(),
        }
    }

    /// The number of types. The commonest come first.
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn type_ids(&self, kind: u32) -> &[TypeId] {
        &self.type_ids[kind as usize]
    }

    pub fn link_type(&self, type_id: TypeId) -> &LinkType {
        self.links.types.get(self.entries[type_id as usize].kind)
    }

    #[inline]
    pub fn reverse(&self, type_id: TypeId) -> TypeId {
        self.entries[type_id as usize].reverse
    }

    /// How many link ends see this type.
    pub fn ends(&self, type_id: TypeId) -> f64 {
        self.entries[type_id as usize].links as f64
    }

    /// The vertices that have a link of `type_id`.
    pub fn holders(&self, type_id: TypeId) -> &[u32] {
        let list = || {
            let mut holders = vec![Vec::new(); self.count()];
            for vertex in 0..self.links.num_vertices() as u32 {
                for &type_id in
                    self.links.row(vertex).iter().flat_map(|link| self.type_ids(link.kind))
                {
                    let own = &mut holders[type_id as usize];
                    own.extend((own.last() != Some(&vertex)).then_some(vertex));
                }
            }
            holders
        };
        &self.holders.get_or_init(list)[type_id as usize]
    }

    /// How many links of `type_id` a vertex has.
    pub fn degree(&self, vertex: u32, type_id: TypeId) -> usize {
        self.links
            .row(vertex)
            .iter()
            .filter(|link| self.type_ids(link.kind).contains(&type_id))
            .count()
    }

    /// The logarithm of the number of types that could stand in the place of `type_id`.
    pub fn penalty(&self, type_id: TypeId) -> f64 {
        (self.at_label[self.link_type(type_id).near as usize] as f64).ln()
    }

    /// The same for the label of a first vertex.
    pub fn label_penalty(&self) -> f64 {
        (self.labels as f64).ln()
    }
}

/// Sums over a set of vertices, which give the number of chains that chance makes among them.
///
/// In the configuration model, chance joins two vertices by a type about as often as the product of
/// their degrees in that type, over its number of links. Along a chain that factors into one sum
/// for each vertex.
#[derive(Clone)]
pub(super) struct Degrees {
    /// For each type: its ends; and for each other, the ways to pick one of each at one vertex.
    singles: Vec<f64>,
    pairs: Vec<Vec<f64>>,
    own: Vec<(TypeId, f64)>,
}

impl Degrees {
    pub fn new(stats: &LinkStatistics) -> Self {
        let row =
            |type_id| vec![0.0; stats.at_label[stats.link_type(type_id as TypeId).near as usize]];
        let (singles, pairs) = (vec![0.0; stats.count()], (0..stats.count()).map(row).collect());
        Self { singles, pairs, own: Vec::new() }
    }

    /// Adds a vertex, given the kinds of its links.
    pub fn add(&mut self, stats: &LinkStatistics, kinds: impl Iterator<Item = u32>) {
        self.own.clear();
        for &type_id in kinds.flat_map(|kind| stats.type_ids(kind)) {
            match self.own.iter_mut().find(|own| own.0 == type_id) {
                Some(own) => own.1 += 1.0,
                None => self.own.push((type_id, 1.0)),
            }
        }
        for &(type_id, degree) in &self.own {
            self.singles[type_id as usize] += degree;
            let row = &mut self.pairs[type_id as usize];
            for &(other, more) in &self.own {
                row[stats.entries[other as usize].slot] +=
                    degree * (more - f64::from(other == type_id));
            }
        }
    }

    /// The ends of `type_id` in the set.
    pub fn ends(&self, type_id: TypeId) -> f64 {
        self.singles[type_id as usize]
    }

    /// How often a link of type `first` ends in the set, and goes on by one of type `next`.
    pub fn onward(&self, stats: &LinkStatistics, first: TypeId, next: TypeId) -> f64 {
        self.pairs[stats.reverse(first) as usize][stats.entries[next as usize].slot]
            / stats.ends(first)
    }
}
