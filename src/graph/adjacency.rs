//! The edges of one type as sorted rows.
//!
//! Rows are found by rank in a bitset, not by dense offsets, so thousands of labels cost little.

use std::sync::OnceLock;

use super::rows::running_total;
use crate::bitset;

/// Fewer edges than this are not worth a thread of their own. It changes only speed.
pub(super) const LANE: usize = 1 << 17;
/// How many vertices one vector comparison covers. It changes only speed.
const BLOCK: usize = 8;

/// A row's filter is an exact bitmap if that takes at most this many bits for each member, counting
/// two extra members. Shorter rows get a Bloom filter. It changes only speed.
const WHOLE_BITS: usize = 256;

/// The most words in a row of a [`Matrix`]. It changes only speed.
pub const WIDEST: usize = 16;
/// The most words that a matrix may take for each edge, beyond its first 64 rows. It changes only
/// speed.
const WORDS_PER_EDGE: usize = 8;

/// For each size of clique and each vertex: to how many vertices of such a clique it is joined.
pub(super) type Ties = Vec<Vec<u8>>;

/// The edges of one type, seen from one end.
#[derive(Debug)]
pub struct Adjacency {
    sources: Vec<u64>,
    /// For each 32 vertices: which are sources, and how many sources come before them.
    ranks: Vec<(u32, u32)>,
    starts: Vec<u32>,
    targets: Vec<u32>,
    /// The number of vertices that a target could be.
    far_vertices: usize,
    filters: OnceLock<Filters>,
    matrix: OnceLock<Vec<u64>>,
    overlaps: OnceLock<Box<Overlap>>,
    /// See [`super::cliques`].
    pub(super) cliques: OnceLock<Ties>,
}

/// For each row, a bitmap of its members, or a Bloom filter with one hash.
///
/// The former go to the last rows, as high degrees come last. So no table says where each starts.
#[derive(Debug)]
struct Filters {
    /// One word for each member of the rows before `first_whole`, and then `width` for each row.
    words: Vec<u16>,
    first_whole: usize,
    hashed_words: usize,
    width: usize,
}

impl Filters {
    /// The row of this `rank`, whose members start at `start` among all, and where its filter
    /// starts.
    #[inline(always)]
    fn row<'a>(&'a self, rank: usize, start: usize, members: &'a [u32]) -> (usize, Row<'a>) {
        let (start, length, factor, scale) = match rank.checked_sub(self.first_whole) {
            Some(at) => (self.hashed_words + at * self.width, self.width, 1, 1 << 28),
            None => (start, members.len(), 0x9E37_79B9, members.len() as u32),
        };
        (start, Row { members, filter: &self.words[start..start + length], factor, scale })
    }
}

/// The pairs that an adjacency shares with the one at some address, in a list that only grows.
#[derive(Debug)]
struct Overlap {
    other: usize,
    common: OnceLock<Adjacency>,
    next: OnceLock<Box<Overlap>>,
}

impl Adjacency {
    /// From `edges` pairs of source and target. Each source's targets keep their order.
    ///
    /// Each thread reads all pairs and writes those of its own sources, as the writes are what
    /// costs.
    pub(super) fn new(
        (vertices, far_vertices): (usize, usize),
        edges: usize,
        pairs: impl Iterator<Item = (u32, u32)> + Clone + Sync,
    ) -> Self {
        let lanes = (edges / LANE).clamp(1, rayon::current_num_threads());
        let mut next = vec![0; vertices];
        pairs.clone().for_each(|(source, _)| next[source as usize] += 1);
        let filled =
            |counts: &[u32]| counts.iter().rev().fold(0, |word, &n| word << 1 | u64::from(n > 0));
        let sources: Vec<u64> = next.chunks(64).map(filled).collect();
        let (mut starts, mut total) = (Vec::with_capacity(bitset::count(&sources) + 1), 0);
        for place in &mut next {
            total += std::mem::replace(place, total);
        }
        bitset::members(&sources).for_each(|source| starts.push(next[source as usize]));
        starts.push(total);
        let mut targets = vec![0; total as usize];
        let scatter = |first: usize, offset: u32, next: &mut [u32], targets: &mut [u32]| {
            pairs.clone().for_each(|(source, target)| {
                if let Some(place) = next.get_mut((source as usize).wrapping_sub(first)) {
                    targets[(*place - offset) as usize] = target;
                    *place += 1;
                }
            });
        };
        // A pool's thread that waited here could take up a task that waits for this very type.
        std::thread::scope(|scope| {
            let (mut next, mut targets) = (next.as_mut_slice(), targets.as_mut_slice());
            let (mut first, mut offset) = (0, 0);
            for lane in 1..lanes {
                let count = next.partition_point(|&start| (start as usize) < edges * lane / lanes);
                let end = next.get(count).copied().unwrap_or(total);
                let (own_next, own_targets);
                (own_next, next) = next.split_at_mut(count);
                (own_targets, targets) = targets.split_at_mut((end - offset) as usize);
                scope.spawn(move || scatter(first, offset, own_next, own_targets));
                (first, offset) = (first + count, end);
            }
            scatter(first, offset, next, targets);
        });
        let halves = sources.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
        let counts: Vec<u32> = halves.clone().map(u32::count_ones).collect();
        let ranks = halves.zip(running_total(&counts)).collect();
        Self {
            sources,
            ranks,
            starts,
            targets,
            far_vertices,
            filters: OnceLock::new(),
            matrix: OnceLock::new(),
            overlaps: OnceLock::new(),
            cliques: OnceLock::new(),
        }
    }

    /// The same edges from their other ends, towards `far_vertices` vertices. Its rows are sorted.
    pub(super) fn reversed(&self, far_vertices: usize) -> Self {
        let rows = bitset::members(&self.sources).enumerate();
        Self::new(
            (self.far_vertices, far_vertices),
            self.num_edges(),
            rows.flat_map(|(rank, source)| self.members(rank).iter().map(move |&t| (t, source))),
        )
    }

    /// The pairs that are in `other` too, which must be of the same index and labels.
    pub fn common(&self, other: &Self) -> &Self {
        let (address, mut place) = (std::ptr::from_ref(other).addr(), &self.overlaps);
        let new =
            || Box::new(Overlap { other: address, common: OnceLock::new(), next: OnceLock::new() });
        while place.get_or_init(new).other != address {
            place = &place.get_or_init(new).next;
        }
        place.get_or_init(new).common.get_or_init(|| {
            let mut pairs = Vec::new();
            for source in
                bitset::members(&self.sources).filter(|&s| bitset::contains(&other.sources, s))
            {
                let mut theirs = other.row(source);
                let shared =
                    self.row(source).iter().filter(|&&target| skip_to(&mut theirs, target));
                pairs.extend(shared.map(|&target| (source, target)));
            }
            Self::new(
                (64 * self.sources.len(), self.far_vertices),
                pairs.len(),
                pairs.iter().copied(),
            )
        })
    }

    /// The vertices that have such an edge.
    pub fn sources(&self) -> &[u64] {
        &self.sources
    }

    /// How many vertices have such an edge.
    pub fn num_sources(&self) -> usize {
        self.starts.len() - 1
    }

    /// The total length of the rows.
    pub fn num_edges(&self) -> usize {
        self.targets.len()
    }

    /// The mean length of a row.
    pub fn fan_out(&self) -> f32 {
        self.num_edges() as f32 / self.num_sources() as f32
    }

    /// The far ends, ascending, for a `source` that is one of [`Self::sources`].
    #[inline(always)]
    pub fn row(&self, source: u32) -> &[u32] {
        self.members(self.rank(source))
    }

    /// The same row, to ask what it holds.
    #[inline(always)]
    pub fn locate(&self, source: u32) -> Row<'_> {
        let (rank, filters) =
            (self.rank(source), self.filters.get_or_init(|| self.build_filters()));
        filters.row(rank, self.starts[rank] as usize, self.members(rank)).1
    }

    /// The rows as bitsets, unless those would be long or take far more room than the rows do.
    pub fn matrix(&self) -> Option<Matrix<'_>> {
        let (width, rows) = (bitset::words_for(self.far_vertices), self.num_sources());
        let fill = || {
            let mut words = vec![0; rows * width + WIDEST];
            for (rank, row) in words.chunks_mut(width).take(rows).enumerate() {
                self.members(rank).iter().for_each(|&member| _ = bitset::insert(row, member));
            }
            words
        };
        (width <= WIDEST && rows.saturating_sub(64) * width <= WORDS_PER_EDGE * self.num_edges())
            .then(|| Matrix { ranks: &self.ranks, words: self.matrix.get_or_init(fill), width })
    }

    #[inline(always)]
    fn rank(&self, source: u32) -> usize {
        debug_assert!(bitset::contains(&self.sources, source));
        rank(&self.ranks, source)
    }

    #[inline(always)]
    fn members(&self, rank: usize) -> &[u32] {
        let end = self.starts[rank + 1];
        &self.targets[self.starts[rank] as usize..end as usize]
    }

    #[cold]
    fn build_filters(&self) -> Filters {
        let (rows, width) = (0..self.num_sources(), self.far_vertices.div_ceil(16));
        let is_short =
            |&rank: &usize| WHOLE_BITS * (self.members(rank).len() + 2) < self.far_vertices;
        let first_whole = rows.clone().filter(is_short).count();
        let hashed_words = self.starts[first_whole] as usize;
        let words = vec![0; hashed_words + (rows.end - first_whole) * width];
        let mut filters = Filters { words, first_whole, hashed_words, width };
        for rank in rows {
            for &member in self.members(rank) {
                let (start, row) =
                    filters.row(rank, self.starts[rank] as usize, self.members(rank));
                let (at, mark) = row.mark(member);
                filters.words[start + at] |= mark;
            }
        }
        filters
    }
}

/// How many sources come before `source`.
#[inline(always)]
fn rank(ranks: &[(u32, u32)], source: u32) -> usize {
    let (present, before) = ranks[source as usize / 32];
    (before + (present & ((1 << (source % 32)) - 1)).count_ones()) as usize
}

/// The rows of an [`Adjacency`] as bitsets, end to end.
#[derive(Clone, Copy, Debug)]
pub struct Matrix<'a> {
    ranks: &'a [(u32, u32)],
    words: &'a [u64],
    width: usize,
}

impl<'a> Matrix<'a> {
    /// `W` words from the start of the row of `source`. Those past its end mean nothing.
    #[inline(always)]
    pub fn row<const W: usize>(&self, source: u32) -> &'a [u64] {
        let start = rank(self.ranks, source) * self.width;
        &self.words[start..start + W]
    }
}

/// The far ends of one source's edges.
#[derive(Clone, Copy, Debug, Default)]
pub struct Row<'a> {
    /// Them, ascending.
    pub members: &'a [u32],
    filter: &'a [u16],
    /// These turn a vertex into its place in the filter. A factor of 1 leaves it as it is.
    factor: u32,
    scale: u32,
}

impl Row<'_> {
    /// True for each of them, and for one other vertex in sixteen at most.
    #[inline(always)]
    pub fn may_contain(&self, vertex: u32) -> bool {
        let (at, mark) = self.mark(vertex);
        self.filter[at] & mark != 0
    }

    /// Whether `vertex` is among them.
    #[inline(always)]
    pub fn contains(&self, vertex: u32) -> bool {
        self.may_contain(vertex)
            && (self.factor == 1 || self.members.binary_search(&vertex).is_ok())
    }

    #[inline(always)]
    fn mark(&self, vertex: u32) -> (usize, u16) {
        let place = (u64::from(vertex.wrapping_mul(self.factor)) * u64::from(self.scale)) >> 28;
        ((place >> 4) as usize, 1 << (place % 16))
    }
}

/// Drops what lies below `value` from a sorted row, and says whether `value` comes next.
#[inline(always)]
pub fn skip_to(row: &mut &[u32], value: u32) -> bool {
    let skipped = match row.first_chunk::<BLOCK>() {
        // Counting a whole block is one vector comparison, with no branch to mispredict.
        Some(block) if block[BLOCK - 1] >= value => block.iter().filter(|&&v| v < value).count(),
        _ => row.partition_point(|&other| other < value),
    };
    *row = &row[skipped..];
    row.first() == Some(&value)
}
