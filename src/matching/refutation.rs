//! Fail-first refutation (Haralick, Elliott): a quick proof that a root has no occurrence.
//!
//! Which occurrence comes first depends on the plan, but whether there is one does not. So this
//! search is free to place the vertex with the fewest candidates next, and to try hubs first.
//!
//! Sound because it tries every candidate, and drops only those that lack an edge to a placed
//! neighbour's image, or are an image already.

use multiversion::multiversion;
use smallvec::SmallVec;

use super::bitsets::and;
use super::bound_query::BoundQuery;
use crate::bitset::{self, below, bit, bits};
use crate::graph::adjacency::Matrix;

/// Whether no occurrence has `image` at `root`, as far as `budget` nodes show, and what is left of
/// those. `sets` are those of [`super::bitsets`].
pub fn refutes<const W: usize>(
    query: &BoundQuery,
    sets: &[u64],
    (root, image): (usize, u32),
    budget: u64,
) -> (bool, u64) {
    let size = query.pattern.size();
    let arcs = query.bundled().iter().map(|arc| Some((arc.near, arc.far, arc.adjacency.matrix()?)));
    let Some(arcs) = arcs.collect() else { return (false, budget) };
    let (given, mut sets) = (sets.as_chunks::<W>().0, Vec::with_capacity(size * (size + 1)));
    sets.extend((0..size).map(|vertex| {
        and(given[size + usize::from(query.orbits[vertex])], &given[query.first_with_label(vertex)])
    }));
    let mut search = Refutation { labels: &query.pattern.labels, arcs, sets, budget };
    (fails(&mut search, (root, image), below(size) & !bit(root), 0), search.budget)
}

struct Refutation<'a, const W: usize> {
    labels: &'a [u32],
    arcs: SmallVec<[(usize, usize, Matrix<'a>); 16]>,
    /// A stack, with the candidates of each pattern vertex after each assignment.
    sets: Vec<[u64; W]>,
    budget: u64,
}

/// Whether the vertices `left` surely cannot be placed once `vertex` is. `reached` are those that
/// had a placed neighbour before.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn fails<const W: usize>(
    search: &mut Refutation<W>,
    (vertex, image): (usize, u32),
    left: u64,
    mut reached: u64,
) -> bool {
    if left == 0 || search.budget == 0 {
        return false;
    }
    search.budget -= 1;
    let top = search.sets.len();
    search.sets.extend_from_within(top - search.labels.len()..);
    let sets = &mut search.sets[top..];
    for &(near, far, matrix) in &search.arcs {
        if near == vertex && left & bit(far) != 0 {
            sets[far] = and(sets[far], matrix.row::<W>(image));
            reached |= bit(far);
        }
    }
    for other in bits(left).filter(|&other| search.labels[other] == search.labels[vertex]) {
        bitset::remove(&mut sets[other], image);
    }
    let mut fewest = (u32::MAX, 0);
    for other in bits(left & reached) {
        fewest = fewest.min((sets[other].iter().map(|word| word.count_ones()).sum(), other));
    }
    let (next, candidates) = (fewest.1, sets[fewest.1]);
    for (at, &word) in candidates.iter().enumerate().rev() {
        for offset in bits(word.reverse_bits()) {
            if !fails(search, (next, (64 * at + 63 - offset) as u32), left & !bit(next), reached) {
                return false;
            }
        }
    }
    search.sets.truncate(top);
    true
}
