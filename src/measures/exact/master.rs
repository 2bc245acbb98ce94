//! The restricted master LP, over the occurrences that are known: a primal value for each, and a
//! dual value, its price, for each vertex.
//!
//! It is solved by the method of multipliers, one value at a time. A vertex's price rises while its
//! values add up to more than 1, and a value grows while its occurrence costs less than 1. Nothing
//! here need be accurate: prices prove a bound only once [`super::pricing`] has checked them.

use super::tree_bound::ONE;

/// How far a vertex's price moves for each occurrence too many or too few. It changes speed, and
/// the bounds of an unfinished run.
const PENALTY: f32 = 0.1;

#[derive(Clone)]
pub struct RestrictedMaster {
    size: usize,
    /// The occurrences, end to end.
    pub vertices: Vec<u32>,
    values: Vec<f32>,
    /// Each vertex's settled price, and that plus the pull of its load. Below 0 it has room to
    /// spare.
    settled: Vec<f32>,
    pulled: Vec<f32>,
}

impl RestrictedMaster {
    /// No occurrences yet, of `size` vertices each among a number of `vertices`.
    pub fn new(size: usize, vertices: usize) -> Self {
        let (settled, pulled) = (vec![0.0; vertices], vec![-PENALTY; vertices]);
        Self { size, vertices: Vec::new(), values: Vec::new(), settled, pulled }
    }

    /// Adds an occurrence with a given value.
    pub fn add(&mut self, occurrence: &[u32], value: f32) {
        self.vertices.extend_from_slice(occurrence);
        self.values.push(value);
        occurrence.iter().for_each(|&vertex| self.pulled[vertex as usize] += PENALTY * value);
    }

    /// Adds one with the value that its cost deserves.
    pub fn admit(&mut self, occurrence: &[u32]) {
        let gain = 1.0 - cost(&self.pulled, occurrence);
        self.add(occurrence, (gain * self.step_size()).clamp(0.0, 1.0));
    }

    fn step_size(&self) -> f32 {
        1.0 / (PENALTY * self.size as f32)
    }

    /// The sum of the values, and that of the prices. Both tend to the optimum.
    pub fn totals(&self) -> (f64, f64) {
        let sum = |all: &[f32]| all.iter().map(|&one| f64::from(one.max(0.0))).sum();
        (sum(&self.values), sum(&self.pulled))
    }

    /// The price of `vertex` in fixed point.
    pub fn price(&self, vertex: usize) -> u32 {
        ((self.pulled[vertex] * ONE as f32) as u32).min(ONE)
    }

    /// The prices of all vertices.
    pub fn prices(&self) -> Vec<u32> {
        (0..self.pulled.len()).map(|vertex| self.price(vertex)).collect()
    }

    /// Moves each value once, then settles the prices, and gives the work. A `bias` drives the
    /// values towards 0 and 1.
    pub fn sweep(&mut self, bias: f32) -> u64 {
        let step_size = self.step_size();
        for (occurrence, value) in self.vertices.chunks_exact(self.size).zip(&mut self.values) {
            let gain = 1.0 + bias * (*value - 0.5) - cost(&self.pulled, occurrence);
            shift(&mut self.pulled, occurrence, value, (*value + step_size * gain).clamp(0.0, 1.0));
        }
        for (pulled, settled) in self.pulled.iter_mut().zip(&mut self.settled) {
            let price = pulled.max(0.0);
            *pulled += price - std::mem::replace(settled, price);
        }
        (self.vertices.len() / 2 + self.pulled.len() / 16) as u64
    }

    /// A copy in which each value has changed at random.
    pub fn shaken(&self, seed: u64) -> Self {
        let (mut copy, mut random) = (self.clone(), fastrand::Rng::with_seed(seed));
        for (occurrence, value) in self.vertices.chunks_exact(self.size).zip(&mut copy.values) {
            shift(&mut copy.pulled, occurrence, value, (*value * 2.0 * random.f32()).min(1.0));
        }
        copy
    }

    /// Drops the occurrences that have no value and cost `costly` or more.
    pub fn purge(&mut self, costly: f32) {
        let (size, mut kept) = (self.size, 0);
        for at in 0..self.values.len() {
            let span = at * size..(at + 1) * size;
            if self.values[at] > 0.0 || cost(&self.pulled, &self.vertices[span.clone()]) < costly {
                self.vertices.copy_within(span, kept * size);
                self.values[kept] = self.values[at];
                kept += 1;
            }
        }
        self.values.truncate(kept);
        self.vertices.truncate(kept * size);
    }

    /// Disjoint occurrences, end to end, taken greedily by falling value.
    pub fn round(&self) -> Vec<u32> {
        let key = |(value, at): (&f32, u64)| u64::from(!value.abs().to_bits()) << 32 | at;
        let mut order: Vec<u64> = self.values.iter().zip(0..).map(key).collect();
        order.sort_unstable();
        let (mut is_taken, mut held) = (vec![false; self.pulled.len()], Vec::new());
        for key in order {
            let occurrence = &self.vertices[key as u32 as usize * self.size..][..self.size];
            if !occurrence.iter().any(|&vertex| is_taken[vertex as usize]) {
                held.extend_from_slice(occurrence);
                occurrence.iter().for_each(|&vertex| is_taken[vertex as usize] = true);
            }
        }
        held
    }
}

#[inline(always)]
fn cost(pulled: &[f32], occurrence: &[u32]) -> f32 {
    let price = |&vertex: &u32| pulled[vertex as usize];
    occurrence.iter().map(price).map(|price| if price > 0.0 { price } else { 0.0 }).sum()
}

/// Gives an occurrence a `new` value, which pulls on the prices of its vertices.
#[inline(always)]
fn shift(pulled: &mut [f32], occurrence: &[u32], value: &mut f32, new: f32) {
    let pull = PENALTY * (new - std::mem::replace(value, new));
    occurrence.iter().for_each(|&vertex| pulled[vertex as usize] += pull);
}
