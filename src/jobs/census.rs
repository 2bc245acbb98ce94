//! The census, joined with the shuffles that judge it.

use super::dataset::Dataset;
use crate::chance::shuffle::Shuffler;
use crate::counting::census::Census;
use crate::stop::{Stop, Stopped};

/// Counts the patterns of `census`, which is of `data`, in a number of its `shuffles`.
pub fn judge(
    census: &mut Census,
    data: &Dataset,
    shuffles: usize,
    seed: u64,
    stop: &Stop,
) -> Result<(), Stopped> {
    let shuffler = Shuffler::new(&*data.links(stop)?);
    census.compare(shuffles, |number| shuffler.shuffle(seed, number, stop), stop)
}
