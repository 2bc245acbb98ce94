//! Sets of small integers, as slices of words.
//!
//! The bulk kernels are compiled twice and chosen at run time, so one wheel uses AVX2 where the
//! processor has it and still runs where it has not.

use multiversion::multiversion;

/// The number of words that hold `bits` bits.
pub fn words_for(bits: usize) -> usize {
    bits.div_ceil(64)
}

/// The one-word set that holds `member` alone.
#[inline(always)]
pub fn bit(member: usize) -> u64 {
    1 << member
}

/// The one-word set of all members below `end`, for `end` from 1 to 64.
#[inline(always)]
pub fn below(end: usize) -> u64 {
    u64::MAX >> (64 - end)
}

/// The members of a one-word set, ascending.
#[inline(always)]
pub fn bits(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(lowest)
    })
}

/// The members of `set`, ascending.
#[inline(always)]
pub fn members(set: &[u64]) -> impl Iterator<Item = u32> + Clone + '_ {
    set.iter().enumerate().flat_map(|(at, &word)| bits(word).map(move |b| (at * 64 + b) as u32))
}

/// Whether `member` is in `set`.
#[inline(always)]
pub fn contains(set: &[u64], member: u32) -> bool {
    set[member as usize / 64] >> (member % 64) & 1 != 0
}

/// Adds `member` and says whether it was new.
#[inline(always)]
pub fn insert(set: &mut [u64], member: u32) -> bool {
    let (word, mask) = (&mut set[member as usize / 64], 1 << (member % 64));
    let new = *word & mask == 0;
    *word |= mask;
    new
}

/// Takes `member` out and says whether it was there.
#[inline(always)]
pub fn remove(set: &mut [u64], member: u32) -> bool {
    let (word, mask) = (&mut set[member as usize / 64], 1 << (member % 64));
    let present = *word & mask != 0;
    *word &= !mask;
    present
}

/// The least member that is `from` or more.
#[inline(always)]
pub fn next_member(set: &[u64], from: u32) -> Option<u32> {
    let mut at = from as usize / 64;
    let mut word = set.get(at)? & (u64::MAX << (from % 64));
    while word == 0 {
        at += 1;
        word = *set.get(at)?;
    }
    Some(at as u32 * 64 + word.trailing_zeros())
}

/// The number of members.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn count(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

/// Keeps in `set` only what `other` holds too.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn intersect(set: &mut [u64], other: &[u64]) {
    for (word, other) in set.iter_mut().zip(other) {
        *word &= other;
    }
}

/// The number of members that all of `sets` have.
#[multiversion(targets("x86_64+avx2+popcnt"))]
pub fn count_common(sets: &[&[u64]]) -> usize {
    /// The words that are intersected at a time. It changes only speed.
    const RUN: usize = 32;
    let [first, others @ ..] = sets else { return 0 };
    let (mut total, mut buffer) = (0, [0; RUN]);
    for (at, run) in first.chunks(RUN).enumerate() {
        let common = &mut buffer[..run.len()];
        common.copy_from_slice(run);
        for other in others {
            common.iter_mut().zip(&other[at * RUN..]).for_each(|(word, other)| *word &= other);
        }
        total += common.iter().map(|word| word.count_ones() as usize).sum::<usize>();
    }
    total
}
