//! Sorts edges into rows by their source, without loops or repeats.
//!
//! Writing each edge straight to its row would miss the cache every time. So edges first go to a
//! few hundred buckets of neighbouring sources, and each bucket is then sorted within the cache.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// An edge as it is given to the builder: source, target and label.
pub type InputEdge = [u32; 3];

/// An entry of a row: the target in the high half, the edge's label in the low half.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Neighbour(u64);

impl Neighbour {
    pub(crate) fn new(vertex: u32, edge_label: u32) -> Self {
        Self(u64::from(vertex) << 32 | u64::from(edge_label))
    }

    /// The vertex at the far end.
    pub fn vertex(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The label of the edge.
    pub fn edge_label(self) -> u32 {
        self.0 as u32
    }
}

/// The edges that fit the cache. Fewer are not worth a second thread. It changes only speed.
pub const GRAIN: usize = 1 << 14;
/// The most buckets that edges are scattered to. It changes only speed.
const MOST_BUCKETS: usize = 512;

/// Edges that can be read a part at a time.
pub trait Edges: Sync {
    /// How many there are.
    fn count(&self) -> usize;

    /// Shows `visit` those in `span`, in order.
    fn visit(&self, span: Range<usize>, visit: impl FnMut(InputEdge));
}

impl Edges for Vec<InputEdge> {
    fn count(&self) -> usize {
        self.len()
    }

    fn visit(&self, span: Range<usize>, visit: impl FnMut(InputEdge)) {
        self[span].iter().copied().for_each(visit);
    }
}

/// The sorted rows of all vertices, end to end.
pub struct SortedRows {
    /// The length of each vertex's row.
    pub lengths: Vec<u32>,
    /// The rows.
    pub neighbours: Vec<Neighbour>,
    /// How many edges were loops.
    pub loops: usize,
}

/// The rows of `edges`, each of which goes from its second end to its first if `turn` says so.
pub fn sort(
    vertices: usize,
    edges: &impl Edges,
    turn: impl Fn(u32, u32) -> bool + Sync,
) -> SortedRows {
    let count = edges.count();
    let width = vertices.div_ceil((count / GRAIN).clamp(1, MOST_BUCKETS)).next_power_of_two();
    let (shift, buckets) = (width.trailing_zeros(), vertices.div_ceil(width));
    let portion = count.div_ceil(rayon::current_num_threads()).max(GRAIN);
    let scatter = |part: usize| {
        let span = part * portion..count.min((part + 1) * portion);
        let usual = span.len() / buckets * 9 / 8;
        let mut own: Vec<Vec<InputEdge>> =
            (0..buckets).map(|_| Vec::with_capacity(usual)).collect();
        edges.visit(span, |[u, v, label]| {
            if u != v {
                let (u, v) = if turn(u, v) { (v, u) } else { (u, v) };
                own[(u >> shift) as usize].push([u, v, label]);
            }
        });
        own
    };
    let parts: Vec<_> = (0..count.div_ceil(portion)).into_par_iter().map(scatter).collect();
    let size_of = |bucket: usize| parts.iter().map(|own| own[bucket].len()).sum::<usize>();
    let sizes: Vec<usize> = (0..buckets).map(size_of).collect();

    let (mut lengths, mut entries) = (vec![0; vertices], vec![0; sizes.iter().sum()]);
    let mut rest = entries.as_mut_slice();
    let rooms: Vec<_> = sizes.iter().filter_map(|&size| rest.split_off_mut(..size)).collect();
    let kept: Vec<usize> = (rooms.into_par_iter().zip(lengths.par_chunks_mut(width)).enumerate())
        .map(|(bucket, (room, lengths))| {
            let edges = parts.iter().flat_map(|own| &own[bucket]);
            sort_bucket(edges, width - 1, lengths, room)
        })
        .collect();
    let loops = count - entries.len();
    rayon::join(|| drop(parts), || close_gaps(&mut entries, &sizes, &kept));
    SortedRows { lengths, neighbours: entries.into_iter().map(Neighbour).collect(), loops }
}

/// Keeps only the front of each bucket's room, which repeats have left partly empty.
fn close_gaps(entries: &mut Vec<u64>, sizes: &[usize], kept: &[usize]) {
    let (mut from, mut to) = (0, 0);
    for (size, kept) in sizes.iter().zip(kept) {
        if from != to {
            entries.copy_within(from..from + kept, to);
        }
        (from, to) = (from + size, to + kept);
    }
    entries.truncate(to);
    entries.shrink_to_fit();
}

/// Writes a bucket's rows to the front of `room`, and gives their total length.
fn sort_bucket<'a>(
    edges: impl Iterator<Item = &'a InputEdge> + Clone,
    mask: usize,
    lengths: &mut [u32],
    room: &mut [u64],
) -> usize {
    edges.clone().for_each(|edge| lengths[edge[0] as usize & mask] += 1);
    let mut next = running_total(lengths);
    edges.for_each(|&[source, target, label]| {
        let place = &mut next[source as usize & mask];
        room[*place as usize] = Neighbour::new(target, label).0;
        *place += 1;
    });
    let (mut start, mut kept) = (0, 0);
    for length in lengths {
        let (end, before) = (start + *length as usize, kept);
        room[start..end].sort_unstable();
        let mut last = u64::MAX;
        for at in start..end {
            let entry = room[at];
            room[kept] = entry;
            kept += usize::from(std::mem::replace(&mut last, entry) != entry);
        }
        (*length, start) = ((kept - before) as u32, end);
    }
    kept
}

/// Zero, then the sum of each prefix of `counts`.
pub fn running_total(counts: &[u32]) -> Vec<u32> {
    let mut total = 0;
    let sums = counts.iter().map(|count| {
        total += count;
        total
    });
    std::iter::once(0).chain(sums).collect()
}
