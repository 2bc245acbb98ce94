//! The enumeration of the census: it meets each connected set of vertices once, and most of them in
//! bulk.
//!
//! A set belongs to its *root*, its vertex of highest degree, and grows from there by Wernicke's
//! ESU rule: a vertex of the *extension set* is either chosen, or barred from all later sets of
//! that branch. So a hub is gone once it has been the root. Two things are never visited:
//!
//! - **The last two vertices.** Extension vertices of one class are interchangeable but for the
//!   links between them. So their pairs are a product of class sizes, less the links that one pass
//!   over the extension's rows finds. That pass also counts the pairs that reach beyond the
//!   extension.
//! - **Idle vertices**, which have no link left but to the chosen ones. They go by binomials.

use std::mem::{replace, take};

use smallvec::SmallVec;

use super::count::Count::{self, Small};
use super::quick_patterns::{Counted, NONE, QuickPatterns};
use crate::graph::links::{Link, Links};
use crate::stop::{Stop, Stopped};

/// A vertex is in one of these, or in the bin of its class.
const BEYOND: u32 = 0;
const BARRED: u32 = 1;
const FIRST_BIN: usize = 2;

/// A 1 in each byte of a register.
const LANES: [u128; 16] = {
    let (mut lanes, mut at) = ([1; 16], 1);
    while at < lanes.len() {
        (lanes[at], at) = (1 << (8 * at), at + 1);
    }
    lanes
};

/// The vertices of one class, on the present branch.
#[derive(Clone, Copy, Default)]
struct Bin {
    class: u32,
    /// The kinds of link that its vertices can have: the first, and how many.
    kinds: (u32, usize),
    /// Its idle vertices, which are not in the extension.
    idle: usize,
}

/// One thread's enumeration of one graph, whose vertices are numbered by rising degree.
pub(super) struct Esu<'a> {
    links: &'a Links,
    size: usize,
    cache: &'a mut QuickPatterns,
    deliver: &'a mut dyn FnMut(Counted),
    /// The lowest root so far, and how much of each row lies below it.
    root: u32,
    lengths: Vec<u32>,
    bin_of: Vec<u32>,
    bins: Vec<Bin>,
    /// The latest bin of each class.
    bin_by_class: Vec<u32>,
    extension: Vec<u32>,
    /// Vertices with the bins that they have left.
    undo: Vec<(u32, u32)>,
    scratch: Scratch,
    stop: &'a Stop,
}

/// The buffers for the last two vertices.
#[derive(Default)]
struct Scratch {
    ends: Vec<usize>,
    sorted: Vec<u32>,
    cells: Vec<u32>,
    linked: Vec<u64>,
}

impl<'a> Esu<'a> {
    pub fn new(
        links: &'a Links,
        size: usize,
        cache: &'a mut QuickPatterns,
        deliver: &'a mut dyn FnMut(Counted),
        stop: &'a Stop,
    ) -> Self {
        let root = links.num_vertices() as u32;
        let (bin_by_class, extension, undo, scratch) = Default::default();
        Self {
            links,
            size,
            cache,
            deliver,
            root,
            lengths: (0..root).map(|vertex| links.row(vertex).len() as u32).collect(),
            bin_of: vec![BEYOND; root as usize],
            bins: vec![Bin { class: NONE, ..Bin::default() }; FIRST_BIN],
            bin_by_class,
            extension,
            undo,
            scratch,
            stop,
        }
    }

    /// Counts one of `parts` parts of the sets of `root`. Roots must come in falling order.
    pub fn count(&mut self, root: u32, part: usize, parts: usize) -> Result<(), Stopped> {
        for gone in root..replace(&mut self.root, root) {
            self.links.row(gone).iter().for_each(|link| self.lengths[link.far as usize] -= 1);
        }
        self.choose(root, 0, NONE, 0, (part, parts))
    }

    /// Hands on what has been counted, even after a stop.
    pub fn finish(self) {
        (self.deliver)(self.cache.drain());
    }

    #[inline(always)]
    fn row(&self, vertex: u32) -> &'a [Link] {
        &self.links.row(vertex)[..self.lengths[vertex as usize] as usize]
    }

    /// Makes `vertex` the chosen one at `place`, and counts all sets that go on from the extension
    /// at `from`.
    fn choose(
        &mut self,
        vertex: u32,
        place: usize,
        prefix: u32,
        from: usize,
        (part, parts): (usize, usize),
    ) -> Result<(), Stopped> {
        self.stop.check()?;
        let before = (self.bins.len(), self.extension.len(), self.undo.len());
        let missing = self.size - place - 1;
        for link in self.row(vertex).iter().rev() {
            self.reclassify(link, place, missing == 1);
        }
        if missing == 2 {
            self.count_pairs(prefix, from)?;
        } else if self.can_reach(from, missing) {
            if part == 0 {
                self.count_idle(prefix, FIRST_BIN, missing, &Small(2))?;
            }
            for at in from..self.extension.len() {
                let next = self.extension[at];
                let bin = self.move_to(next, BARRED);
                if at % parts == part {
                    let prefix = self.cache.prefix(prefix, self.bins[bin as usize].class);
                    self.choose(next, place + 1, prefix, at + 1, (0, 1))?;
                }
            }
        }
        for (vertex, bin) in self.undo.drain(before.2..).rev() {
            self.bin_of[vertex as usize] = bin;
        }
        self.bins.truncate(before.0);
        self.extension.truncate(before.1);
        Ok(())
    }

    /// Whether as many vertices as are `missing` are idle, or can be reached from the extension at
    /// `from`. Without this, a size near that of a dense part would try all its subsets.
    fn can_reach(&self, from: usize, missing: usize) -> bool {
        let Some(short) = missing.checked_sub(self.extension.len() - from + 1) else { return true };
        let idle: usize = self.bins.iter().map(|bin| bin.idle).sum();
        let mut reached = SmallVec::<[u32; 16]>::from_slice(&self.extension[from..]);
        let (wanted, mut next) = ((reached.len() + short + 1).saturating_sub(idle), 0);
        while next < reached.len() && reached.len() < wanted {
            for link in self.row(reached[next]) {
                let is_new =
                    self.bin_of[link.far as usize] == BEYOND && !reached.contains(&link.far);
                reached.extend((is_new && reached.len() < wanted).then_some(link.far));
            }
            next += 1;
        }
        reached.len() >= wanted
    }

    #[inline(always)]
    fn move_to(&mut self, vertex: u32, bin: u32) -> u32 {
        let old = replace(&mut self.bin_of[vertex as usize], bin);
        self.undo.push((vertex, old));
        old
    }

    /// Moves the far end of a link of the vertex at `place` to the bin of its new class.
    #[inline(always)]
    fn reclassify(&mut self, link: &Link, place: usize, is_last: bool) {
        let old = self.bin_of[link.far as usize];
        if old == BARRED {
            return;
        }
        let class = self.cache.class(self.bins[old as usize].class, place, link.kind);
        if self.bin_by_class.len() <= class as usize {
            self.bin_by_class.resize(class as usize + 1, BEYOND);
        }
        let bin = &mut self.bin_by_class[class as usize];
        if self.bins.get(*bin as usize).is_none_or(|bin| bin.class != class) {
            let kinds = self.links.types.at_label(self.links.types.get(link.kind).far);
            *bin = self.bins.len() as u32;
            self.bins.push(Bin { class, kinds: (kinds.start, kinds.len()), idle: 0 });
        }
        let bin = *bin;
        // Rows end below the root, so its own link is not among those counted here.
        if old == BEYOND && (is_last || self.lengths[link.far as usize] == u32::from(place > 0)) {
            self.bins[bin as usize].idle += 1;
            return;
        }
        self.move_to(link.far, bin);
        self.extension.extend((old == BEYOND).then_some(link.far));
    }

    /// Counts the sets whose `missing` vertices are all idle ones, in the bins from `first` on.
    fn count_idle(
        &mut self,
        prefix: u32,
        first: usize,
        missing: usize,
        halves: &Count,
    ) -> Result<(), Stopped> {
        if missing == 0 {
            self.cache.add((prefix, NONE, NONE, NONE), halves);
            return self.make_room();
        }
        let mut left: usize = self.bins[first..].iter().map(|bin| bin.idle).sum();
        for at in first..self.bins.len() {
            let (Bin { class, idle, .. }, mut prefix) = (self.bins[at], prefix);
            left -= idle;
            for taken in 1..=idle.min(missing) {
                prefix = self.cache.prefix(prefix, class);
                if missing - taken <= left {
                    let halves = halves * &Count::binomial(idle, taken);
                    self.count_idle(prefix, at + 1, missing - taken, &halves)?;
                }
            }
        }
        Ok(())
    }

    fn make_room(&mut self) -> Result<(), Stopped> {
        if self.cache.is_full() {
            (self.deliver)(self.cache.drain());
        }
        self.stop.check()
    }

    /// Counts all ways to add two vertices, from the extension at `from`, idle, or one beyond.
    fn count_pairs(&mut self, prefix: u32, from: usize) -> Result<(), Stopped> {
        let Scratch { mut ends, mut sorted, mut cells, mut linked } = take(&mut self.scratch);
        let (bins, extension) = (self.bins.len(), &self.extension[from..]);
        ends.clear();
        ends.resize(bins + 2, 0);
        extension.iter().for_each(|&vertex| ends[self.bin_of[vertex as usize] as usize + 2] += 1);
        (1..ends.len()).for_each(|bin| ends[bin] += ends[bin - 1]);
        sorted.resize(extension.len().max(sorted.len()), 0);
        for &vertex in extension {
            let end = &mut ends[self.bin_of[vertex as usize] as usize + 1];
            (sorted[*end], *end) = (vertex, *end + 1);
        }
        linked.resize(bins.max(linked.len()), 0);
        for own in FIRST_BIN..bins {
            let (members, bin) = (&sorted[ends[own]..ends[own + 1]], self.bins[own]);
            if members.is_empty() && bin.idle == 0 {
                continue;
            }
            self.count_links(prefix, own, members, &mut cells, &mut linked);
            for (other, linked) in (own..bins).zip(&mut linked[own..]) {
                let size = |at: usize| (ends[at + 1] - ends[at] + self.bins[at].idle) as u64;
                let pairs = size(own) * (size(other) - u64::from(own == other));
                let apart = pairs - take(linked);
                if apart > 0 {
                    let key = (prefix, bin.class, self.bins[other].class, NONE);
                    self.cache.add(key, &Small(apart << u32::from(own != other)));
                }
            }
            self.make_room()?;
        }
        self.scratch = Scratch { ends, sorted, cells, linked };
        Ok(())
    }

    /// Counts the linked pairs that start at `members` of the bin `own`, and notes in `linked` how
    /// many end in each bin.
    fn count_links(
        &mut self,
        prefix: u32,
        own: usize,
        members: &[u32],
        cells: &mut Vec<u32>,
        linked: &mut [u64],
    ) {
        let Self { links, lengths, bin_of, bins, cache, .. } = self;
        let Bin { class, kinds: (first, kinds), .. } = bins[own];
        let mut add = |other: usize, kind: u32, count: u64| {
            // A link to an earlier bin was counted from there.
            if other == BEYOND as usize || other >= own {
                linked[other] += count;
                let key = (prefix, class, bins[other].class, kind);
                cache.add(key, &Small(count << u32::from(own != other)));
            }
        };
        let rows = members.iter().map(|&v| &links.row(v)[..lengths[v as usize] as usize]);
        let steps: usize = members.iter().map(|&vertex| lengths[vertex as usize] as usize).sum();
        let width = bins.len() * kinds;
        if width > 8 * steps {
            rows.flatten().for_each(|link| add(bin_of[link.far as usize] as usize, link.kind, 1));
        } else {
            cells.resize(width.max(cells.len()), 0);
            counts(rows, bin_of, (first, kinds), &mut cells[..width]);
            for (other, cells) in cells[..width].chunks_mut(kinds).enumerate() {
                for (kind, cell) in (first..).zip(cells).filter(|cell| *cell.1 > 0) {
                    add(other, kind, take(cell).into());
                }
            }
        }
        linked[BEYOND as usize] = 0;
    }
}

/// Adds each link of `rows` to the cell of its far end's bin and its kind. Most time goes here.
#[inline(never)]
fn counts<'a>(
    rows: impl Iterator<Item = &'a [Link]>,
    bin_of: &[u32],
    (first, kinds): (u32, usize),
    cells: &mut [u32],
) {
    let bin = |link: &Link| bin_of[link.far as usize] as usize;
    if kinds > 1 || cells.len() > LANES.len() {
        for row in rows {
            row.iter()
                .for_each(|link| cells[bin(link) * kinds + (link.kind - first) as usize] += 1);
        }
        return;
    }
    // Most links go to the same cell, and each increment in memory would wait for the last. So a
    // few cells are summed in the bytes of a register.
    let (mut sums, mut room) = (0_u128, usize::from(u8::MAX));
    let mut spill = |sums: u128| {
        cells.iter_mut().zip(sums.to_le_bytes()).for_each(|(cell, sum)| *cell += u32::from(sum));
    };
    for part in rows.flat_map(|row| row.chunks(u8::MAX.into())) {
        if part.len() > room {
            spill(take(&mut sums));
            room = u8::MAX.into();
        }
        room -= part.len();
        sums += part.iter().map(|link| LANES[bin(link) % LANES.len()]).sum::<u128>();
    }
    spill(sums);
}
