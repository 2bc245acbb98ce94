//! Local search for more disjoint occurrences, among those that are known.
//!
//! A move takes an occurrence that overlaps at most one of those held, and drops that one. The
//! count never falls, and the random walk among equal counts sooner or later frees room for one
//! more. The seed is fixed, so the outcome depends on the occurrences alone.

const FREE: u32 = u32::MAX;

pub struct Swaps {
    size: usize,
    /// The occurrences, end to end.
    known: Vec<u32>,
    /// The held occurrence that each vertex belongs to.
    holders: Vec<u32>,
    /// How many are held.
    pub count: usize,
    random: fastrand::Rng,
}

impl Swaps {
    /// Starts from `held`. Both lists are of occurrences of `size` among a number of `vertices`.
    pub fn new(held: &[u32], others: &[u32], size: usize, vertices: usize) -> Self {
        let mut holders = vec![FREE; vertices];
        held.iter().enumerate().for_each(|(at, &v)| holders[v as usize] = (at / size) as u32);
        let (known, random) = ([held, others].concat(), fastrand::Rng::with_seed(1));
        Self { size, known, holders, count: held.len() / size, random }
    }

    /// Tries as many moves as there are occurrences, and gives the work.
    pub fn sweep(&mut self) -> u64 {
        let Self { size, ref known, ref mut holders, .. } = *self;
        let (all, get) =
            ((known.len() / size) as u32, |at: u32| &known[at as usize * size..][..size]);
        for _ in 0..all {
            let at = self.random.u32(..all);
            let rivals = get(at).iter().map(|&vertex| holders[vertex as usize]);
            let (first, after_last) = rivals.fold((FREE, 0), |(first, after_last), rival| {
                (rival.min(first), rival.wrapping_add(1).max(after_last))
            });
            if first == FREE {
                self.count += 1;
            } else if first + 1 == after_last && first != at {
                get(first).iter().for_each(|&vertex| holders[vertex as usize] = FREE);
            } else {
                continue;
            }
            get(at).iter().for_each(|&vertex| holders[vertex as usize] = at);
        }
        known.len() as u64 / 2
    }

    /// The held occurrences, end to end.
    pub fn held(&self) -> Vec<u32> {
        let all = self.known.chunks(self.size).zip(0..);
        let held = all.filter(|&(occurrence, at)| self.holders[occurrence[0] as usize] == at);
        held.flat_map(|(occurrence, _)| occurrence).copied().collect()
    }
}
