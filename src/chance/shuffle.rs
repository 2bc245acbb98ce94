//! Shuffling by edge switching (Maslov, Sneppen; Milo et al.): links of one type swap ends, so each
//! vertex keeps its number of links of each type. In a collection, each graph is shuffled by itself.
//!
//! A move that would make a loop or join a pair twice is refused, and still counts as a step. Every
//! move is as likely as its reverse, so the chain tends to the uniform distribution. Swaps alone
//! cannot turn a directed triangle round, so some moves rotate the ends of three links.
//!
//! A *sweep* offers each link one move. Were none refused, one sweep would be about a random
//! permutation; the more are refused, the more sweeps there are.

use std::ops::Range;

use fastrand::Rng;

use crate::graph::Graph;
use crate::graph::links::{Links, Pair};
use crate::stop::{Stop, Stopped};

/// How often each link should start a move that is made. It changes which shuffles a seed gives.
const MOVES: f64 = 2.0;
/// The most sweeps that are spent on that. It changes which shuffles a seed gives.
const MOST_SWEEPS: f64 = 24.0;
/// The fewest moves offered in all, as a small graph is the slowest to mix. It changes which
/// shuffles a seed gives.
const LEAST_OFFERS: usize = 4096;
/// One move in this many takes three links. It changes which shuffles a seed gives.
const ROTATIONS: u32 = 16;
/// How many moves are drawn at a time. It changes which shuffles a seed gives.
const AHEAD: usize = 32;
/// A table of up to this many words stays in the cache, and is not read ahead. It changes only
/// speed.
const CACHED_WORDS: usize = 1 << 15;
/// How many moves of each type are tried, to learn the fraction that is refused. It changes which
/// shuffles a seed gives.
const TRIALS: usize = 256;

/// A null model: what a random graph keeps of the real one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Null {
    /// Each vertex's label, and its number of links of each type.
    Degrees,
    /// All edges. The vertex labels are permuted.
    Labels,
}

/// The source of shuffle number `number` of those that `seed` stands for.
pub fn random(seed: u64, number: usize) -> Rng {
    Rng::with_seed(Rng::with_seed(seed).u64(..) ^ number as u64).fork()
}

/// Which pairs may be joined: two bits for each hash of a pair, which count the links that have it.
///
/// A joined pair is never missed, so no pair is joined twice. A few free pairs in a hundred look
/// joined too, which refuses a move and its reverse alike; and each shuffle has its own hash, so no
/// pair is at a disadvantage. In return the table is a quarter the size of an exact one, and is
/// never probed.
struct Joined {
    words: Vec<u64>,
    shift: u32,
    salt: u64,
}

impl Joined {
    /// A counter that has reached this stays there.
    const FULL: u64 = 3;

    fn new(pairs: &[Pair], salt: u64) -> Self {
        let slots = (16 * pairs.len()).next_power_of_two().max(1 << 16);
        let mut joined = Self { words: vec![0; slots / 32], shift: 64 - slots.ilog2(), salt };
        pairs.iter().for_each(|pair| joined.add(joined.slot(pair[0], pair[1]), 1));
        joined
    }

    #[inline(always)]
    fn slot(&self, u: u32, v: u32) -> usize {
        let key = (u64::from(u.min(v)) << 32 | u64::from(u.max(v))) ^ self.salt;
        let mixed = key.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((mixed ^ mixed >> 32).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> self.shift) as usize
    }

    #[inline(always)]
    fn count(&self, slot: usize) -> u64 {
        self.words[slot / 32] >> (slot % 32 * 2) & Self::FULL
    }

    #[inline(always)]
    fn add(&mut self, slot: usize, change: i64) {
        let change = if self.count(slot) == Self::FULL { 0 } else { change << (slot % 32 * 2) };
        self.words[slot / 32] = self.words[slot / 32].wrapping_add_signed(change);
    }

    /// Whether two links may swap their far ends, and that changes anything.
    #[inline(always)]
    fn allows(&self, [a, b, _]: Pair, [c, d, _]: Pair) -> bool {
        let (first, second) = (self.slot(a, d), self.slot(c, b));
        (a != d) & (c != b) & (self.count(first) | self.count(second) == 0)
    }

    #[inline(always)]
    fn swap(&mut self, pairs: &mut [Pair], first: usize, second: usize) {
        let ([a, b, _], [c, d, _]) = (pairs[first], pairs[second]);
        if self.allows(pairs[first], pairs[second]) {
            self.add(self.slot(a, b), -1);
            self.add(self.slot(c, d), -1);
            self.add(self.slot(a, d), 1);
            self.add(self.slot(c, b), 1);
            (pairs[first][1], pairs[second][1]) = (d, b);
        }
    }

    /// Offers each of `pairs` one move.
    fn sweep(
        &mut self,
        pairs: &mut [Pair],
        may_turn: bool,
        random: &mut Rng,
        stop: &Stop,
    ) -> Result<(), Stopped> {
        let (length, mut seconds) = (pairs.len() as u32, [0; AHEAD]);
        for start in (0..pairs.len()).step_by(AHEAD) {
            stop.check()?;
            let (firsts, turns) = (start..pairs.len().min(start + AHEAD), random.u64(..));
            for (first, second) in firsts.clone().zip(&mut seconds) {
                *second = random.u32(..length) as usize;
                if may_turn && turns >> (first - start) & 1 == 1 {
                    pairs[first].swap(0, 1);
                }
            }
            // The moves' counters are read beforehand, so that their cache misses overlap.
            if self.words.len() > CACHED_WORDS {
                let touch = |(first, &second): (usize, &usize)| {
                    let ([a, b, _], [c, d, _]) = (pairs[first], pairs[second]);
                    let word = |u, v| self.words[self.slot(u, v) / 32];
                    word(a, b) ^ word(c, d) ^ word(a, d) ^ word(c, b)
                };
                std::hint::black_box(firsts.clone().zip(&seconds).map(touch).fold(0, |a, b| a ^ b));
            }
            for (first, &second) in firsts.zip(&seconds) {
                match random.u32(..ROTATIONS) {
                    0 => self.rotate(pairs, [first, second, random.u32(..length) as usize]),
                    _ => self.swap(pairs, first, second),
                }
            }
        }
        Ok(())
    }

    /// Gives each of three links the far end of the next, unless that is refused.
    fn rotate(&mut self, pairs: &mut [Pair], [i, j, k]: [usize; 3]) {
        if i == j || j == k || k == i {
            return;
        }
        let ([a, b, _], [c, d, _], [e, f, _]) = (pairs[i], pairs[j], pairs[k]);
        let old = [self.slot(a, b), self.slot(c, d), self.slot(e, f)];
        let new = [self.slot(a, d), self.slot(c, f), self.slot(e, b)];
        old.iter().for_each(|&slot| self.add(slot, -1));
        let is_free = |at: usize| self.count(new[at]) == 0 && new[at] != new[(at + 1) % 3];
        let is_made = a != d && c != f && e != b && (0..3).all(is_free);
        if is_made {
            (pairs[i][1], pairs[j][1], pairs[k][1]) = (d, f, b);
        }
        (if is_made { new } else { old }).iter().for_each(|&slot| self.add(slot, 1));
    }
}

/// The links of one type in one graph.
struct Deck {
    span: Range<usize>,
    /// Whether the type looks the same from both ends, so that a link may be turned round.
    is_symmetric: bool,
    sweeps: usize,
}

/// Makes the shuffles of one graph.
pub struct Shuffler {
    pairs: Vec<Pair>,
    decks: Vec<Deck>,
}

impl Shuffler {
    /// Prepares the shuffles of `links`, which are between the vertices of `graph`.
    pub fn new(links: &Links, graph: &Graph) -> Self {
        let mut pairs = links.pairs();
        let deck_of = |pair: &Pair| (graph.graph_of(pair[0]), pair[2]);
        pairs.sort_by_key(deck_of);
        let (joined, mut random) = (Joined::new(&pairs, 0), Rng::with_seed(0));
        let (mut decks, mut start) = (Vec::new(), 0);
        for deck in pairs.chunk_by(|a, b| deck_of(a) == deck_of(b)) {
            let trials = TRIALS.min(4 * deck.len());
            let mut any = || deck[random.u32(..deck.len() as u32) as usize];
            let made = (0..trials).filter(|_| joined.allows(any(), any())).count();
            let sweeps = (MOVES * trials as f64 / made as f64).min(MOST_SWEEPS).round() as usize;
            decks.push(Deck {
                span: start..start + deck.len(),
                is_symmetric: links.types.reverse(deck[0][2]) == deck[0][2],
                sweeps: sweeps.max(LEAST_OFFERS / pairs.len()),
            });
            start += deck.len();
        }
        decks.retain(|deck| deck.span.len() > 1);
        Self { pairs, decks }
    }

    /// The links of shuffle number `number` of those that `seed` stands for.
    pub fn shuffle(&self, seed: u64, number: usize, stop: &Stop) -> Result<Vec<Pair>, Stopped> {
        let mut random = random(seed, number);
        let (mut pairs, mut joined) =
            (self.pairs.clone(), Joined::new(&self.pairs, random.u64(..)));
        // Types take turns, since one may stand in another's way.
        for sweep in 0..self.decks.iter().map(|deck| deck.sweeps).max().unwrap_or(0) {
            for deck in self.decks.iter().filter(|deck| sweep < deck.sweeps) {
                joined.sweep(
                    &mut pairs[deck.span.clone()],
                    deck.is_symmetric,
                    &mut random,
                    stop,
                )?;
            }
        }
        Ok(pairs)
    }
}
