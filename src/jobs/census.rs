//! The census, joined with the shuffles that judge it.

use super::dataset::Dataset;
use crate::chance::permutation::permuted;
use crate::chance::shuffle::{Null, Shuffler, random};
use crate::counting::census::Census;
use crate::graph::links::Links;
use crate::stop::{Stop, Stopped};

/// Counts the patterns of `census`, which is of `data`, in a number of its `shuffles`.
pub fn judge(
    census: &mut Census,
    data: &Dataset,
    shuffles: usize,
    (null, seed): (Null, u64),
    stop: &Stop,
) -> Result<(), Stopped> {
    if null == Null::Labels {
        let ranked = |number| {
            let links = Links::of(&permuted(&data.graph, &mut random(seed, number)), stop)?;
            links.renamed(&links.pairs(), &links.ranks(), stop)
        };
        return census.compare(shuffles, ranked, stop);
    }
    let links = data.links(stop)?;
    let (shuffler, ranks) = (Shuffler::new(&links, &data.graph), links.ranks());
    let ranked = |number| links.renamed(&shuffler.shuffle(seed, number, stop)?, &ranks, stop);
    census.compare(shuffles, ranked, stop)
}
