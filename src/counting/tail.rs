//! In how many ways the last vertices of a pattern can be placed, by arithmetic alone.
//!
//! Those vertices are not joined to each other, so they only compete for images. Twins form a
//! *group*, which takes a set of images from one list of candidates.

use smallvec::SmallVec;

use super::count::Count::{self, Small};
use crate::graph::links::Links;
use crate::stop::{Stop, Stopped};

/// For each group, in how many ways a candidate serves it: mostly 0 or 1.
pub(super) type Service = SmallVec<[Count; 4]>;

/// The ways to give each group `sizes[g]` images of its own. Each region is a number of candidates
/// that serve alike.
///
/// That is the coefficient of ∏ x_g^size in the product of (1 + Σ service_g x_g) over all
/// candidates. A polynomial is an array, indexed by the exponents in mixed radix.
pub(super) fn share_out(sizes: &[usize], regions: &[(Service, usize)]) -> Count {
    type Polynomial = SmallVec<[Count; 8]>;
    let terms: usize = sizes.iter().map(|size| size + 1).product();
    let times = |polynomial: &Polynomial, service: &Service| {
        let mut product: Polynomial = smallvec::smallvec![Small(0); terms];
        for (term, coefficient) in polynomial.iter().enumerate().filter(|t| !t.1.is_zero()) {
            let mut stride = 1;
            for (&size, ways) in sizes.iter().zip(service) {
                if !ways.is_zero() && term / stride % (size + 1) < size {
                    product[term + stride] += &(coefficient * ways);
                }
                stride *= size + 1;
            }
        }
        product
    };
    let mut all: Polynomial = smallvec::smallvec![Small(0); terms];
    all[0] = Small(1);
    for (service, candidates) in regions {
        let served =
            sizes.iter().zip(service).filter(|group| !group.1.is_zero()).map(|group| group.0);
        let mut power = all.clone();
        for taken in 1..=served.sum::<usize>().min(*candidates) {
            power = times(&power, service);
            let ways = Count::binomial(*candidates, taken);
            all.iter_mut().zip(&power).for_each(|(sum, term)| *sum += &(term * &ways));
        }
    }
    all.pop().unwrap_or_default()
}

/// For each size up to `most`: the subsets of the sorted `vertices` that no link joins.
///
/// Vertices without a link to another are counted by binomials, and only the rest are branched on.
pub(super) fn sets_apart(
    links: &Links,
    vertices: &[u32],
    most: usize,
    stop: &Stop,
) -> Result<Vec<Count>, Stopped> {
    stop.check()?;
    if most == 1 {
        return Ok(vec![Small(1), Small(vertices.len() as u64)]);
    }
    let ties = |&vertex: &u32| match links.row(vertex) {
        row if row.len() <= vertices.len() => {
            row.iter().filter(|link| vertices.binary_search(&link.far).is_ok()).count()
        }
        _ => vertices.iter().filter(|&&other| links.between(vertex, other).is_some()).count(),
    };
    if most == 2 {
        let (all, joined) = (vertices.len(), vertices.iter().map(ties).sum::<usize>());
        let pairs = (all * all.saturating_sub(1) - joined) / 2;
        return Ok([1, all, pairs].map(|count| Small(count as u64)).to_vec());
    }
    let tied: Vec<u32> = vertices.iter().copied().filter(|vertex| ties(vertex) > 0).collect();
    let mut among_tied = vec![Small(0); most + 1];
    among_tied[0] = Small(1);
    for (at, &first) in tied.iter().enumerate() {
        let later = tied[at + 1..].iter().copied();
        let apart: Vec<u32> =
            later.filter(|&other| links.between(first, other).is_none()).collect();
        let rest = sets_apart(links, &apart, most - 1, stop)?;
        among_tied[1..].iter_mut().zip(&rest).for_each(|(sum, sets)| *sum += sets);
    }
    let mut all = vec![Small(0); most + 1];
    for lone in 0..=most {
        let ways = Count::binomial(vertices.len() - tied.len(), lone);
        all[lone..].iter_mut().zip(&among_tied).for_each(|(sum, sets)| *sum += &(sets * &ways));
    }
    Ok(all)
}
