//! Graphlet degrees without visiting subgraphs, for a graph whose links are all of one type.
//!
//! A *graphlet* is a connected pattern of up to five vertices, and a vertex's degree in one of its
//! orbits is the number of induced subgraphs that have the vertex there (Pržulj).
//!
//! What is counted is homomorphisms: maps that keep edges, but may take two vertices to one. Those
//! multiply at a cut vertex, and follow from a few sums over `triangles` and `wedges`, as in ESCAPE
//! (Pinar, Seshadhri, Vishal) and EVOKE (Pashanasangi, Seshadhri). `formulas` lists them. Each has
//! one graphlet as its image, so a triangular system turns them into degrees; `orbits` derives that.

mod formulas;
mod orbits;
mod triangles;
mod wedges;

use rayon::prelude::*;

use self::formulas::{Sums, Vertex};
use self::orbits::{BASIS, Recipe};
use super::count::Count;
use super::quick_patterns::Counted;
use crate::graph::links::{LinkTypes, Links};
use crate::pattern::canonical::Canonizer;
use crate::pattern::{Edge, Pattern};
use crate::stop::{Stop, Stopped};

/// The most vertices in a graphlet.
pub const LARGEST: usize = 5;
/// How many orbits the graphlets of up to each size have.
const ORBITS: [usize; LARGEST + 1] = [0, 0, 1, 4, 15, 73];

/// One number for each orbit, in Pržulj's order.
pub type Counts = [u128; ORBITS[LARGEST]];

/// Whether the graphlets of `size` vertices are all the patterns that these links can make.
pub fn apply(links: &Links, size: usize) -> bool {
    links.types.count() == 1 && size <= LARGEST
}

/// For each orbit of up to `size` vertices: its pattern with the one type of link, and a vertex.
pub fn orbits(types: &LinkTypes, size: usize) -> impl Iterator<Item = (Pattern, usize)> {
    BASIS.orbits[..ORBITS[size]].iter().map(|orbit| {
        let (link, directed) = (types.get(0), types.directed);
        let edges = orbit.graphlet.edges.iter().flat_map(|e| link.edges(e.source(), e.target()));
        let edges = edges.map(|(u, v, label)| Edge::new(u, v, label, directed)).collect();
        let labels = smallvec::smallvec![link.near; orbit.graphlet.size()];
        (Pattern { labels, edges, directed }, orbit.vertex)
    })
}

/// One graph, ready to give degrees.
pub struct Graphlets {
    size: usize,
    sums: Sums,
    /// For each vertex, the homomorphisms of the first `known` orbits.
    smaller: Vec<u128>,
    known: usize,
}

impl Graphlets {
    /// For graphlets of up to `size` vertices. The vertices of `links` are numbered by degree.
    pub fn new(links: &Links, size: usize, stop: &Stop) -> Result<Self, Stopped> {
        let mut own =
            Self { size, sums: Sums::new(links, size, stop)?, smaller: Vec::new(), known: 0 };
        for &width in &ORBITS[2..size] {
            let mut smaller = vec![0; width * own.sums.rows.vertices()];
            smaller.par_chunks_mut(width).enumerate().try_for_each(|(vertex, counts)| {
                own.homomorphisms(vertex, counts);
                stop.check()
            })?;
            (own.smaller, own.known) = (smaller, width);
        }
        Ok(own)
    }

    /// The degrees of one vertex. Those past the size are 0.
    pub fn degrees(&self, vertex: usize) -> Counts {
        let mut counts = [0; _];
        self.homomorphisms(vertex, &mut counts[..ORBITS[self.size]]);
        BASIS.solve(&mut counts[..ORBITS[self.size]]);
        counts
    }

    /// The induced total of each pattern of the size that occurs.
    pub fn census(&self, types: &LinkTypes, stop: &Stop) -> Result<Counted, Stopped> {
        let width = ORBITS[self.size];
        let add = |mut sums: Vec<u128>, more: &[u128]| {
            sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
            sums
        };
        let some = |first: usize| {
            let (mut sums, mut counts) = (vec![0; width], vec![0; width]);
            for vertex in first..self.sums.rows.vertices().min(first + 256) {
                self.homomorphisms(vertex, &mut counts);
                sums = add(sums, &counts);
            }
            stop.check().map(|()| sums)
        };
        let firsts = (0..self.sums.rows.vertices()).into_par_iter().step_by(256);
        let mut sums = firsts.map(some).try_reduce(|| vec![0; width], |a, b| Ok(add(a, &b)))?;
        BASIS.solve(&mut sums);
        let all = orbits(types, self.size).zip(&BASIS.orbits).zip(sums);
        let wanted =
            all.filter(|((own, _), sum)| own.0.size() == self.size && own.1 == 0 && *sum > 0);
        let total = |(((pattern, _), orbit), sum): (((Pattern, _), &orbits::Orbit), u128)| {
            let count = num_bigint::BigUint::from(sum / orbit.members as u128);
            (Canonizer::default().canonize(&pattern).clone(), Count::from(count))
        };
        Ok(wanted.map(total).collect())
    }

    /// Fills `counts`, which may go one size past those that are known.
    fn homomorphisms(&self, vertex: usize, counts: &mut [u128]) {
        let known = |vertex: usize| &self.smaller[vertex * self.known..][..self.known];
        counts[..self.known].copy_from_slice(known(vertex));
        let mut around = [0; ORBITS[LARGEST - 1]];
        for &far in self.sums.rows.row(vertex) {
            around.iter_mut().zip(known(far as usize)).for_each(|(sum, count)| *sum += count);
        }
        let own = Vertex::new(
            &self.sums,
            (&self.smaller, self.known),
            vertex,
            counts.len() == ORBITS[LARGEST],
        );
        for orbit in self.known..counts.len() {
            counts[orbit] = match BASIS.orbits[orbit].recipe {
                Recipe::Degree => self.sums.rows.row(vertex).len() as u128,
                Recipe::Neighbours(rest) => around[rest],
                Recipe::Product(first, second) => counts[first] * counts[second],
                Recipe::Formula(formula) => formula(&own),
            };
        }
    }
}
