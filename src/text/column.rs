//! Columns of ids or labels, and their numbering.
//!
//! Values are numbered by rank, so the numbers do not depend on the order of the rows. They stay
//! integers only if all of them are; `007` beside `7` makes both text. Memory follows the number
//! of values, not their magnitude.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::fields::Field;

/// A cell below this is the integer itself. From here on it is a place among the wide integers.
const WIDE: u32 = 1 << 31;
/// From here on a cell is a place among the words.
const WORD: u32 = WIDE | 1 << 30;
const MISSING: u32 = u32::MAX;

/// The most cells in one [`Chunk`].
pub const MAX_CHUNK: usize = 1 << 29;

/// How many cells a thread takes at a time. It changes only speed.
const GRAIN: usize = 1 << 16;

type Word = SmallVec<[u8; 16]>;

/// A run of cells that one thread has read.
#[derive(Clone, Debug, Default)]
pub struct Chunk {
    cells: Vec<u32>,
    wide: Vec<i64>,
    words: IndexSet<Word, FxBuildHasher>,
    has_missing: bool,
}

impl Chunk {
    /// Adds a cell. An empty field is a missing value.
    #[inline(always)]
    pub fn push(&mut self, field: Field) {
        match field {
            Field::Integer(number) if (0..WIDE.into()).contains(&number) => {
                self.cells.push(number as u32);
            }
            _ => self.push_other(field),
        }
    }

    /// The number of cells.
    pub fn rows(&self) -> usize {
        self.cells.len()
    }

    fn push_other(&mut self, field: Field) {
        self.cells.push(match field {
            Field::Integer(number) => {
                self.wide.push(number);
                WIDE + self.wide.len() as u32 - 1
            }
            Field::EMPTY => {
                self.has_missing = true;
                MISSING
            }
            _ => {
                let word = field.bytes();
                let known = self.words.get_index_of(&*word);
                WORD + known.unwrap_or_else(|| self.words.insert_full(Word::from(&*word)).0) as u32
            }
        });
    }

    fn field(&self, cell: u32) -> Field<'_> {
        match cell {
            MISSING => Field::EMPTY,
            WORD.. => Field::Text(&self.words[(cell - WORD) as usize]),
            WIDE.. => Field::Integer(self.wide[(cell - WIDE) as usize]),
            _ => Field::Integer(cell.into()),
        }
    }
}

/// A column, as it was read.
#[derive(Clone, Debug, Default)]
pub struct Column(pub Vec<Chunk>);

impl<'a> FromIterator<Field<'a>> for Column {
    fn from_iter<I: IntoIterator<Item = Field<'a>>>(fields: I) -> Self {
        let mut fields = fields.into_iter().peekable();
        let mut chunks = Vec::new();
        while fields.peek().is_some() {
            let mut chunk = Chunk::default();
            fields.by_ref().take(MAX_CHUNK).for_each(|field| chunk.push(field));
            chunks.push(chunk);
        }
        Self(chunks)
    }
}

impl Column {
    /// The fields, row by row.
    pub fn fields(&self) -> impl Iterator<Item = Field<'_>> {
        self.0.iter().flat_map(|chunk| chunk.cells.iter().map(|&cell| chunk.field(cell)))
    }

    /// Each field as `space:field`, with its row's space. What is missing stays so.
    pub fn within(&self, spaces: &Self) -> Self {
        let (mut text, mut ends) = (String::new(), vec![0]);
        for (field, space) in self.fields().zip(spaces.fields()) {
            if !matches!(field, Field::EMPTY) {
                text.extend([space.text().as_str(), ":", &field.text()]);
            }
            ends.push(text.len());
        }
        ends.windows(2).map(|span| Field::plain(&text.as_bytes()[span[0]..span[1]])).collect()
    }

    /// The number of filled rows, and the `size` smallest hashes of the distinct values, in order.
    ///
    /// This bottom-k sketch is an even sample of the values, whatever the order and the number of
    /// the rows. Two columns sample the same values, so their sketches show what they share.
    pub fn sketch(&self, size: usize) -> (usize, Vec<u64>) {
        let of_chunk = |chunk: &Chunk| {
            // A column of few values is not hashed again for each row.
            let mut recent = [MISSING; 1 << 12];
            let is_new = |&&cell: &&u32| {
                cell < WIDE
                    && std::mem::replace(&mut recent[cell as usize % (1 << 12)], cell) != cell
            };
            let integers = chunk.cells.iter().filter(is_new).map(|&cell| cell.into());
            let integers = integers.chain(chunk.wide.iter().map(|&number| number as u64));
            let words = chunk.words.iter().map(|word| FxBuildHasher.hash_one(word));
            smallest(integers.chain(words).map(scramble), size)
        };
        let hashes: Vec<u64> = self.0.par_iter().flat_map_iter(of_chunk).collect();
        let filled = |chunk: &Chunk| match chunk.has_missing {
            true => chunk.cells.iter().filter(|&&cell| cell != MISSING).count(),
            false => chunk.cells.len(),
        };
        (self.0.iter().map(filled).sum(), smallest(hashes.into_iter(), size))
    }
}

/// The finaliser of SplitMix64, which spreads consecutive numbers evenly.
fn scramble(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let value = (value ^ value >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ value >> 31
}

/// The `size` smallest of the distinct `hashes`, in order.
fn smallest(hashes: impl Iterator<Item = u64>, size: usize) -> Vec<u64> {
    let (mut kept, mut limit) = (FxHashSet::default(), u64::MAX);
    let cut = |kept: &mut FxHashSet<u64>| {
        let mut sorted: Vec<u64> = kept.drain().collect();
        sorted.sort_unstable();
        sorted.truncate(size);
        sorted
    };
    hashes.for_each(|hash| {
        if hash <= limit && kept.insert(hash) && kept.len() > 2 * size {
            let sorted = cut(&mut kept);
            limit = sorted.last().copied().unwrap_or(0);
            kept.extend(sorted);
        }
    });
    cut(&mut kept)
}

/// The `types` of the `ids`, where an empty cell has the first type that its id has in any row.
pub fn complete_types(ids: &[&Column], types: &[&Column]) -> Vec<Column> {
    let rows = |at: usize| ids[at].fields().zip(types[at].fields());
    let mut known = FxHashMap::default();
    for (id, own) in (0..ids.len()).flat_map(rows).filter(|&(_, own)| own != Field::EMPTY) {
        known.entry(id.bytes()).or_insert(own);
    }
    let complete = |at| {
        let of_row = |(id, own): (Field, _)| match own {
            Field::EMPTY => known.get(&*id.bytes()).copied().unwrap_or(own),
            _ => own,
        };
        rows(at).map(of_row).collect()
    };
    (0..ids.len()).map(complete).collect()
}

/// The distinct values of some columns, sorted. A missing value comes before all.
#[derive(Debug, Default)]
pub struct Names {
    /// Whether number 0 stands for a missing value.
    pub has_missing: bool,
    /// The values, if all are integers.
    pub integers: Vec<i64>,
    /// The values otherwise.
    pub words: Vec<Word>,
}

impl Names {
    /// How many numbers are in use.
    pub fn count(&self) -> usize {
        usize::from(self.has_missing) + self.integers.len() + self.words.len()
    }
}

/// The distinct integers of `chunks`, sorted, each with the cell that now stands for it.
///
/// Dense integers stand for themselves. Others are replaced by their rank, so that a table as long
/// as the highest cell is affordable either way.
fn gather_integers(chunks: &mut [&mut Chunk]) -> Vec<(i64, u32)> {
    let cells: usize = chunks.iter().map(|chunk| chunk.cells.len()).sum();
    let runs = chunks.par_iter().flat_map(|chunk| chunk.cells.par_chunks(GRAIN));
    let highest = |run: &[u32]| run.iter().map(|&c| if c < WIDE { c } else { 0 }).fold(0, u32::max);
    let end = runs.map(highest).max().unwrap_or(0) as usize + 1;
    if end > 2 * cells + 1024 || chunks.iter().any(|chunk| !chunk.wide.is_empty()) {
        return rank_integers(chunks).into_iter().zip(0..).collect();
    }
    let seen: Vec<AtomicBool> = std::iter::repeat_with(AtomicBool::default).take(end).collect();
    chunks.par_iter().flat_map(|chunk| chunk.cells.par_chunks(GRAIN)).for_each(|cells| {
        // Reading first keeps the threads from fighting over the cache lines of common values.
        let marks = cells.iter().filter_map(|&cell| seen.get(cell as usize));
        marks.filter(|mark| !mark.load(Relaxed)).for_each(|mark| mark.store(true, Relaxed));
    });
    let seen = (0..).zip(seen.into_iter().map(AtomicBool::into_inner));
    seen.filter_map(|(cell, seen): (u32, _)| seen.then_some((cell.into(), cell))).collect()
}

/// Replaces each integer by its rank, and gives the distinct ones in order.
fn rank_integers(chunks: &mut [&mut Chunk]) -> Vec<i64> {
    let number_locally = |(number, chunk): (usize, &mut &mut Chunk)| {
        let (wide, mut slots) = (std::mem::take(&mut chunk.wide), FxHashMap::default());
        for cell in chunk.cells.iter_mut().filter(|cell| **cell < WORD) {
            let value = cell.checked_sub(WIDE).map_or((*cell).into(), |at| wide[at as usize]);
            let next = slots.len() as u32;
            *cell = *slots.entry(value).or_insert(next);
        }
        slots.into_iter().map(|(value, slot)| (value, number as u32, slot)).collect::<Vec<_>>()
    };
    let local: Vec<Vec<(i64, u32, u32)>> =
        chunks.par_iter_mut().enumerate().map(number_locally).collect();
    let mut ranks: Vec<Vec<u32>> = local.iter().map(|values| vec![0; values.len()]).collect();
    let (mut all, mut distinct) = (local.concat(), Vec::new());
    all.par_sort_unstable_by_key(|entry| entry.0);
    for same in all.chunk_by(|a, b| a.0 == b.0) {
        same.iter().for_each(|&(_, chunk, slot)| {
            ranks[chunk as usize][slot as usize] = distinct.len() as u32
        });
        distinct.push(same[0].0);
    }
    chunks.par_iter_mut().zip(ranks).for_each(|(chunk, ranks)| {
        chunk
            .cells
            .iter_mut()
            .filter(|cell| **cell < WORD)
            .for_each(|cell| *cell = ranks[*cell as usize]);
    });
    distinct
}

/// The number of each row's value, in runs.
#[derive(Clone, Debug, Default)]
pub struct Codes(pub Vec<Vec<u32>>);

impl Codes {
    /// The numbers, row by row.
    pub fn iter(&self) -> impl Iterator<Item = u32> + '_ {
        self.0.iter().flatten().copied()
    }

    /// The numbers from `row` to the end of its run.
    pub fn run_from(&self, mut row: usize) -> &[u32] {
        for run in &self.0 {
            match run.get(row..) {
                Some(rest) if !rest.is_empty() => return rest,
                _ => row -= run.len(),
            }
        }
        &[]
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }
}

/// Numbers the values of `columns` together.
pub fn encode(mut columns: Vec<Column>) -> (Vec<Codes>, Names) {
    let mut chunks: Vec<&mut Chunk> = columns.iter_mut().flat_map(|column| &mut column.0).collect();
    let has_missing = chunks.iter().any(|chunk| chunk.has_missing);
    let first = u32::from(has_missing);
    let integers = gather_integers(&mut chunks);
    let mut numbers = vec![0; integers.last().map_or(0, |&(_, cell)| cell as usize + 1)];
    let mut names = Names { has_missing, ..Names::default() };
    let mut word_numbers: Vec<Vec<u32>> = chunks.iter().map(|c| vec![0; c.words.len()]).collect();
    if word_numbers.iter().all(Vec::is_empty) {
        integers
            .iter()
            .zip(first..)
            .for_each(|(&(_, cell), number)| numbers[cell as usize] = number);
        names.integers = integers.into_iter().map(|(value, _)| value).collect();
    } else {
        // Each word with its chunk and place there; an integer has no chunk, but a cell.
        let spelt = |&(value, cell)| (Word::from(&*Field::Integer(value).bytes()), None, cell);
        let mut all: Vec<(Word, Option<u32>, u32)> = integers.iter().map(spelt).collect();
        for (chunk, number) in chunks.iter_mut().zip(0..) {
            let words = std::mem::take(&mut chunk.words).into_iter();
            all.extend(words.zip(0..).map(|(word, at)| (word, Some(number), at)));
        }
        all.par_sort_unstable_by(|a, b| a.0.as_slice().cmp(&b.0));
        for (word, chunk, at) in all {
            if names.words.last() != Some(&word) {
                names.words.push(word);
            }
            let number = first + names.words.len() as u32 - 1;
            match chunk {
                Some(chunk) => word_numbers[chunk as usize][at as usize] = number,
                None => numbers[at as usize] = number,
            }
        }
    }
    chunks.par_iter_mut().zip(word_numbers).for_each(|(chunk, words)| {
        chunk.cells.par_iter_mut().with_min_len(GRAIN).for_each(|cell| {
            *cell = match *cell {
                ..WORD => numbers[*cell as usize],
                WORD..MISSING => words[(*cell - WORD) as usize],
                MISSING => 0,
            };
        });
    });
    let codes = |column: Column| Codes(column.0.into_iter().map(|chunk| chunk.cells).collect());
    (columns.into_iter().map(codes).collect(), names)
}
