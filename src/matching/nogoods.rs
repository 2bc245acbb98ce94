//! Nogood recording: dead ends are remembered, so that no other way leads into them again.
//!
//! If a failing set leaves out the steps just before its last, then the last one's image fails
//! whatever those steps take. So a cycle that cannot close costs each vertex once, and not once for
//! each path that leads to it.
//!
//! Sound because an entry holds only while the images that it rests on stand.

use crate::bitset::bit;
use crate::pattern::MAX_SIZE;

/// The entries in the table, where a new nogood replaces an old one. It changes only speed.
const SLOTS: usize = 1 << 13;
/// How far apart the steps' entries start, so that their low images do not collide. Likewise.
const STEP_OFFSET: usize = 1237;

#[derive(Clone, Copy, Default)]
struct Nogood {
    /// The step and its image.
    key: u64,
    /// The other steps of the failing set.
    others: u64,
    /// When the last of those got its image.
    since: u64,
}

/// The nogoods of one thread.
#[derive(Default)]
pub struct Nogoods {
    entries: Vec<Nogood>,
    /// When each step got its image, by a clock that never goes back.
    pub assigned_at: Vec<u64>,
    clock: u64,
    /// The steps that have entries from the present root.
    steps: u64,
}

impl Nogoods {
    /// Takes note that `step` has a new image.
    #[inline(always)]
    pub fn assigned(&mut self, step: usize) {
        self.clock += 1;
        self.assigned_at[step] = self.clock;
    }

    /// Forgets all entries.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.assigned_at.resize(MAX_SIZE, 0);
        self.steps = 0;
    }

    /// Records that `image` fails at `step`, given the images of the earlier steps `others`.
    #[inline(always)]
    pub fn add(&mut self, step: usize, image: u32, others: u64) {
        if self.entries.is_empty() {
            self.entries.resize(SLOTS, Nogood::default());
        }
        let (key, slot) = locate(step, image);
        self.entries[slot] =
            Nogood { key, others, since: self.assigned_at[others.ilog2() as usize] };
        self.steps |= bit(step);
    }

    /// The earlier steps because of which `image` is known to fail at `step`.
    #[inline(always)]
    pub fn cause(&self, step: usize, image: u32) -> Option<u64> {
        if self.steps & bit(step) == 0 {
            return None;
        }
        let (key, slot) = locate(step, image);
        let entry = self.entries[slot];
        let stands =
            entry.key == key && entry.since == self.assigned_at[entry.others.ilog2() as usize];
        stands.then_some(entry.others)
    }
}

/// A key, which is not 0 as the root has no entries, and its slot.
#[inline(always)]
fn locate(step: usize, image: u32) -> (u64, usize) {
    let key = (step as u64) << 32 | u64::from(image);
    (key, (image as usize + step * STEP_OFFSET) % SLOTS)
}
