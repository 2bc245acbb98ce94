//! The measures that add up a vertex's images: MNI (Bringmann, Nijssen) and the fraction score.
//!
//! Both are the least total over the orbits, found by [`ImageCounter`]. Under MNI an image is 1.

use smallvec::SmallVec;

use super::goal::{Goal, Support};
use super::image_counter::{Aim, ImageCounter, Worth};
use super::shares::{ShareTable, Shares, WHOLE};
use crate::bitset;
use crate::matching::{BoundQuery, Domains};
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
struct LeastShare(Vec<SmallVec<[ShareTable; 2]>>);

impl Worth for LeastShare {
    fn of(&self, orbit: usize, image: u32) -> u128 {
        self.0[orbit].iter().fold(WHOLE, |least, table| least.min(table[image as usize])).into()
    }
}

/// The MNI support, or any support short of the goal if it falls short.
pub fn mni(
    query: &BoundQuery,
    domains: &mut Domains,
    goal: Goal,
    stop: &Stop,
) -> Result<Support, Stopped> {
    let (need, enough) = goal.whole();
    let aim = Aim { need: need as u128, enough: enough as u128, ..Aim::LEAST };
    let least = ImageCounter::new(query, domains, &One, aim, stop).run()?;
    Ok(Support::counted(least as f64, goal.enough.ceil()))
}

/// The fraction score, or any support short of the goal if it falls short.
pub fn fractional(
    query: &BoundQuery,
    domains: &mut Domains,
    shares: &Shares,
    goal: Goal,
    stop: &Stop,
) -> Result<Support, Stopped> {
    let labels = &query.pattern.labels;
    let tables = (0..labels.len()).map(|vertex| {
        let mut towards: SmallVec<[u32; 8]> =
            query.arcs_at(vertex).iter().map(|arc| labels[arc.far]).collect();
        towards.sort_unstable();
        towards.dedup();
        towards.iter().map(|&label| shares.table(labels[vertex], label)).collect()
    });
    // Both limits are widened by more than the rounding, which alone decides.
    let fixed = |score: f64| (score * WHOLE as f64) as u128;
    let margin = 2.0 / DECIMALS as f64;
    let aim =
        Aim { need: fixed(goal.need - margin), enough: fixed(goal.enough + margin), ..Aim::LEAST };
    let least =
        ImageCounter::new(query, domains, &LeastShare(tables.collect()), aim, stop).run()?;
    let rounded = (least * DECIMALS + u128::from(WHOLE / 2)) / u128::from(WHOLE);
    Ok(Support::counted(rounded as f64 / DECIMALS as f64, goal.enough))
}

/// Drops from the domains the vertices that a number of `rounds` of search show to be no images.
/// It may stop once a domain has fewer than `need`.
pub fn drop_false_images(
    query: &BoundQuery,
    domains: &mut Domains,
    need: usize,
    rounds: u32,
    stop: &Stop,
) -> Result<(), Stopped> {
    let aim = Aim { need: need as u128, thorough: true, rounds, ..Aim::LEAST };
    ImageCounter::new(query, domains, &One, aim, stop).run().map(drop)
}
