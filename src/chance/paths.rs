//! Lists paths of three links or more; a shuffle keeps the number of all shorter ones.
//!
//! There are far too many to list all. Each is followed from its rarer end, the rarest types first,
//! since only there can a few paths stand out. A path of over three links must be rare at both
//! ends; the others are left to grow from shorter ones.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::chain::{Chain, LONGEST_PATH, Packed, Seed, Sightings, extended};
use super::link_statistics::{Degrees, LinkStatistics, TypeId};
use crate::graph::links::Links;
use crate::stop::{Stop, Stopped};

/// A link type is rare if it has at most this fraction of the links. It changes which motifs are
/// found.
const RARE: f64 = 1.0 / 32.0;

/// The paths of up to `size` vertices among the first `vertices` of `ordered`, which are those of
/// `stratum` and of `degrees`. Each length gets about `budget` steps.
pub(super) fn list(
    stats: &LinkStatistics,
    ordered: &Links,
    (stratum, vertices, degrees): (usize, u32, &Degrees),
    size: usize,
    budget: usize,
    stop: &Stop,
) -> Result<Vec<Seed>, Stopped> {
    let is_rare = |type_id: TypeId| stats.ends(type_id) <= RARE * ordered.num_links() as f64;
    let (mut starts, mut has_rare) =
        (vec![Vec::new(); stats.count()], vec![false; vertices as usize]);
    let (mut ends, mut onward, mut rare_ends) = (1, 1, 0);
    for near in 0..vertices {
        stop.check()?;
        let row = ordered.row(near);
        let row = &row[..row.partition_point(|link| link.far < vertices)];
        (ends, onward) = (ends + row.len(), onward + row.len().pow(2));
        for (link, &type_id) in
            row.iter().filter_map(|l| Some((l, stats.type_ids(l.kind).first()?)))
        {
            starts[type_id as usize].push([near, link.far]);
            has_rare[near as usize] |= is_rare(type_id);
        }
        rare_ends += row.len() * usize::from(has_rare[near as usize]);
    }
    let mut tasks = Vec::new();
    for links in 3..size.min(LONGEST_PATH + 1) {
        let branching = onward as f64 / ends as f64;
        let last = if links == 3 { 1.0 } else { rare_ends as f64 / ends as f64 };
        let each = (branching.powi(links as i32 - 2) * (1.0 + branching * last)).ceil() as usize;
        let mut left = budget / each;
        for first in
            (0..stats.count() as TypeId).rev().filter(|&type_id| links == 3 || is_rare(type_id))
        {
            let starts = &starts[first as usize];
            let stride = starts.len().div_ceil(left.max(1)).max(1);
            tasks.extend((left > 0).then_some((links, first, stride, 8 * each)));
            left = left.saturating_sub(starts.len());
        }
    }
    let follow = |&(links, first, stride, most): &(usize, TypeId, usize, usize)| {
        let ((seen, path), starts) = (Default::default(), &starts[first as usize]);
        let has_end = (links > 3).then_some(&has_rare[..]);
        let mut walker = Walker {
            stats,
            ordered,
            vertices,
            first,
            links,
            has_end,
            left: 0,
            start: 0,
            path,
            seen,
        };
        for ends in starts.iter().step_by(stride) {
            stop.check()?;
            (walker.start, walker.left) = (walker.start + 1, most);
            walker.path[..2].copy_from_slice(ends);
            walker.walk(1, first.into());
        }
        let sampled = f64::from(walker.start) / starts.len() as f64;
        let seeds = walker.seen.into_iter().filter_map(|(packed, (seen, _))| {
            let path = Chain { is_cycle: false, links, packed };
            let expected = || sampled * path.expected(stats, degrees);
            path.seed(seen, stratum, expected)
                .map(|seed| Seed { chain: path.canonical(stats), ..seed })
        });
        Ok(seeds.collect::<Vec<_>>())
    };
    Ok(tasks.par_iter().with_max_len(1).map(follow).collect::<Result<Vec<_>, _>>()?.concat())
}

struct Walker<'a> {
    stats: &'a LinkStatistics<'a>,
    ordered: &'a Links,
    vertices: u32,
    first: TypeId,
    links: usize,
    /// The vertices from which a last link may leave, if not all.
    has_end: Option<&'a [bool]>,
    left: usize,
    /// The number of the present start, from 1.
    start: u32,
    path: [u32; LONGEST_PATH + 1],
    /// Each path, with the latest start that had it.
    seen: FxHashMap<Packed, (Sightings, u32)>,
}

impl Walker<'_> {
    fn walk(&mut self, depth: usize, packed: Packed) {
        for link in self.ordered.row(self.path[depth]) {
            if link.far >= self.vertices || self.left == 0 {
                return;
            }
            self.left -= 1;
            let Some(&type_id) = self.stats.type_ids(link.kind).first() else { continue };
            if self.path[..depth].contains(&link.far) {
                continue;
            }
            self.path[depth + 1] = link.far;
            if depth + 2 == self.links && self.has_end.is_some_and(|has| !has[link.far as usize]) {
                continue;
            }
            if depth + 1 < self.links {
                self.walk(depth + 1, extended(packed, type_id));
            } else if self.stats.reverse(type_id) <= self.first {
                let (seen, latest) = self.seen.entry(extended(packed, type_id)).or_default();
                seen.times += 1;
                seen.places += u32::from(std::mem::replace(latest, self.start) != self.start);
            }
        }
    }
}
