//! The measures that add up the images of a pattern vertex: MNI and the fraction score.
//!
//! Both are the least total over the orbits, which [`Tally`] finds. Under MNI each image is worth 1.

use smallvec::SmallVec;

use super::goal::{Goal, Support};
use super::shares::{Shares, Table, WHOLE};
use super::tally::{Aim, Tally, Worth};
use crate::bitset;
use crate::matching::{Domains, Subject};
use crate::stop::{Stop, Stopped};

/// Fraction scores are rounded to nine decimals, which hides the error of fixed-point sums.
const DECIMALS: u128 = 1_000_000_000;

struct One;

impl Worth for One {
    fn of(&self, _: usize, _: u32) -> u128 {
        1
    }

    fn total(&self, _: usize, images: &[u64]) -> u128 {
        bitset::count(images) as u128
    }
}

/// For each pattern vertex, the shares towards the labels of its neighbours.
struct LeastShare(Vec<SmallVec<[Table; 2]>>);

impl Worth for LeastShare {
    fn of(&self, orbit: usize, image: u32) -> u128 {
        self.0[orbit].iter().fold(WHOLE, |least, table| least.min(table[image as usize])).into()
    }
}

/// The MNI support, or any support short of the goal if it falls short.
pub fn mni(
    subject: &Subject,
    domains: &mut Domains,
    goal: Goal,
    stop: &Stop,
) -> Result<Support, Stopped> {
    let (need, enough) = goal.whole();
    let aim = Aim { need: need as u128, enough: enough as u128, ..Aim::LEAST };
    let least = Tally::new(subject, domains, &One, aim, stop).run()?;
    Ok(Support::counted(least as f64, goal.enough.ceil()))
}

/// The fraction score, or any support short of the goal if it falls short.
pub fn fractional(
    subject: &Subject,
    domains: &mut Domains,
    shares: &Shares,
    goal: Goal,
    stop: &Stop,
) -> Result<Support, Stopped> {
    let labels = &subject.pattern.labels;
    let tables = (0..labels.len()).map(|vertex| {
        let mut towards: SmallVec<[u32; 8]> =
            subject.arms_at(vertex).iter().map(|arm| labels[arm.far]).collect();
        towards.sort_unstable();
        towards.dedup();
        towards.iter().map(|&label| shares.table(labels[vertex], label)).collect()
    });
    // Both limits are widened by more than the rounding, which alone decides.
    let fixed = |score: f64| (score * WHOLE as f64) as u128;
    let margin = 2.0 / DECIMALS as f64;
    let aim =
        Aim { need: fixed(goal.need - margin), enough: fixed(goal.enough + margin), ..Aim::LEAST };
    let least = Tally::new(subject, domains, &LeastShare(tables.collect()), aim, stop).run()?;
    let rounded = (least * DECIMALS + u128::from(WHOLE / 2)) / u128::from(WHOLE);
    Ok(Support::counted(rounded as f64 / DECIMALS as f64, goal.enough))
}

/// Drops from the domains the vertices that so many rounds of search show to be no images, and
/// says whether that has left only true ones, or else fewer than `need` somewhere.
pub fn drop_false_images(
    subject: &Subject,
    domains: &mut Domains,
    need: usize,
    rounds: u32,
    stop: &Stop,
) -> Result<bool, Stopped> {
    let aim = Aim { need: need as u128, thorough: true, rounds, ..Aim::LEAST };
    Tally::new(subject, domains, &One, aim, stop).finishes()
}
