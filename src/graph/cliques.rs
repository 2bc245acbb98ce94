//! Cliques among the vertices of one label, found greedily, and the vertices joined to them.
//!
//! Where labels cluster together, most frequent patterns have one label, and a clique holds each of
//! those that is no larger in any way that one likes.

use multiversion::multiversion;

use super::adjacency::{Adjacency, Ties};
use crate::bitset;
use crate::stop::{Stop, Stopped};

/// The number of neighbours from which a vertex grows a clique. It changes only speed.
const TRIES: usize = 12;
/// The most neighbours of a vertex that are looked at. It changes only speed.
const WIDTH: usize = 128;
/// The largest clique that is looked for. It changes only speed.
const LARGEST: usize = 12;

impl Adjacency {
    /// For each vertex, to how many vertices it is known to be joined in a clique of `size` others.
    pub fn ties(&self, size: usize) -> Option<&[u8]> {
        self.cliques.get()?.get(size).map(Vec::as_slice)
    }

    /// Finds what [`Self::ties`] gives. The type must be its own reverse.
    pub fn find_cliques(&self, stop: &Stop) -> Result<(), Stopped> {
        if self.cliques.get().is_none() {
            _ = self.cliques.set(find(self, stop)?);
        }
        Ok(())
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn find(edges: &Adjacency, stop: &Stop) -> Result<Ties, Stopped> {
    let vertices = edges.sources().len() * 64;
    let (mut ties, mut largest, mut counts) = (Ties::new(), vec![0; vertices], vec![0; vertices]);
    let (mut clique, mut left) = (Vec::new(), Vec::new());
    // High degrees come last, and are the likeliest to be in a large clique.
    let last = |row: &'_ [u32]| row.len().saturating_sub(WIDTH);
    for vertex in bitset::members(edges.sources()) {
        stop.check()?;
        let row = edges.row(vertex);
        for end in (1..=row.len()).rev().take(TRIES) {
            if end < largest[vertex as usize] || largest[vertex as usize] == LARGEST {
                break;
            }
            clique.splice(.., [vertex]);
            left.splice(.., row[last(row)..end].iter().copied());
            while let Some(next) = left.pop().filter(|_| clique.len() < LARGEST) {
                clique.push(next);
                let neighbours = edges.locate(next);
                left.retain(|&other| neighbours.contains(other));
            }
            let size = clique.len();
            if size <= largest[vertex as usize] {
                continue;
            }
            ties.resize_with(ties.len().max(size + 1), || vec![0; vertices]);
            let around = clique.iter().map(|&member| edges.row(member));
            let around = around.flat_map(|row| &row[last(row)..]).map(|&other| other as usize);
            around.clone().for_each(|other| counts[other] += 1);
            for member in clique.iter().map(|&member| member as usize) {
                (counts[member], largest[member]) = (0, size.max(largest[member]));
                ties[size - 1][member] = size as u8 - 1;
            }
            let ties = ties[size].as_mut_slice();
            around.for_each(|other| {
                ties[other] = ties[other].max(std::mem::take(&mut counts[other]))
            });
        }
    }
    // A part of a clique is one too, and may keep the vertices that are joined.
    for size in (1..ties.len()).rev() {
        let (smaller, larger) = ties.split_at_mut(size);
        for (own, &more) in smaller[size - 1].iter_mut().zip(&larger[0]) {
            *own = more.min(size as u8 - 1).max(*own);
        }
    }
    Ok(ties)
}
