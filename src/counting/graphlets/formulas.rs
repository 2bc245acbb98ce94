//! The homomorphisms of each pattern whose root is on a cycle and is no cut vertex.

use super::triangles::{Cliques, Rows, Sum, Triangles};
use super::wedges::{self, ArcSums, RootSums, Wedges};
use crate::graph::links::Links;
use crate::stop::{Stop, Stopped};

/// How many homomorphisms take a pattern's root to a vertex.
pub type Formula = fn(&Vertex) -> u128;

/// Each pattern, by its links, with vertex 0 as its root.
pub const FORMULAS: [(&str, Formula); 39] = [
    ("01 02 12", |x| x.sum(|h| h.triangles)),
    ("01 02 12 13", |x| x.sum(|h| h.triangles * h.degree)),
    ("01 12 23 30", |x| 2 * x.cycles() + x.sum(|h| h.degree + x.degree() - 1)),
    ("01 02 12 03 13", |x| x.sum(|h| h.triangles.pow(2))),
    ("01 02 12 13 23", |x| 2 * x.clique_sum(Sum::Opposite)),
    ("01 02 03 12 13 23", |x| 3 * x.clique_sum(Sum::Fours)),
    // A triangle with two further vertices.
    ("01 02 12 13 14", |x| x.sum(|h| h.triangles * h.degree.pow(2))),
    ("01 02 12 13 34", |x| x.sum(|h| h.triangles * h.smaller[PATH])),
    ("01 02 12 13 14 34", |x| x.sum(|h| h.triangles * h.smaller[TRIANGLE])),
    ("01 02 12 13 24", |x| x.weighted(|h| (h.degree, h.out.degrees))),
    // A cycle, a diamond or a clique of four, with a leaf.
    ("01 12 23 30 14", |x| x.weighted(|h| (h.degree, h.out.w))),
    ("01 12 23 30 24", |x| x.root().ww_degree),
    ("01 02 12 03 13 14", |x| x.sum(|h| h.triangles.pow(2) * h.degree)),
    ("01 02 12 03 13 24", |x| x.weighted(|h| (h.triangles, h.out.degrees))),
    ("01 02 12 13 23 14", |x| x.weighted(|h| (h.degree, h.out.triangles))),
    ("01 02 12 13 23 34", |x| x.opposite(|link, _| link.degrees)),
    ("01 02 03 12 13 23 14", |x| x.weighted(|h| (h.degree, h.out.k))),
    // The cycle of five, and the house.
    ("01 12 23 34 40", |x| x.root().linked_ww),
    ("01 02 12 13 34 42", |x| x.opposite(|link, _| link.w)),
    ("01 02 12 13 34 40", |x| x.weighted(|h| (h.triangles, h.out.w))),
    ("01 12 23 30 14 24", |x| x.root().w_triangles),
    // Two vertices with three common neighbours, apart and linked.
    ("01 02 03 41 42 43", |x| x.root().www),
    ("01 02 31 32 41 42", |x| x.weighted(|h| (1, h.back.ww))),
    ("01 02 03 04 12 13 14", |x| x.sum(|h| h.triangles.pow(3))),
    ("01 02 12 31 32 41 42", |x| x.opposite(|_, triangles| triangles.pow(2))),
    // Three triangles in a fan.
    ("01 02 03 04 12 23 34", |x| x.weighted(|h| (h.triangles, h.back.triangles))),
    ("10 12 13 14 20 03 34", |x| x.weighted(|h| (h.triangles, h.out.triangles))),
    ("10 12 13 14 02 23 34", |x| x.opposite(|link, _| link.triangles)),
    // A diamond whose tips have one more common neighbour, and the wheel.
    ("01 02 03 41 42 43 12", |x| x.root().dw),
    ("01 02 31 32 41 42 34", |x| x.weighted(|h| (1, h.back.d))),
    ("01 02 31 32 41 42 03", |x| x.weighted(|h| (1, h.back.kw))),
    ("01 12 23 30 40 41 42 43", |x| x.weighted(|h| (1, h.out.kk))),
    ("41 12 23 34 01 02 03 04", |x| x.weighted(|h| (1, h.back.kk))),
    // A clique of four, and a vertex that is linked to two, three or four of it.
    ("01 02 03 12 13 23 40 41", |x| x.weighted(|h| (h.triangles, h.out.k))),
    ("01 02 03 12 13 23 41 42", |x| x.root().k_triangles),
    ("12 13 14 23 24 34 01 02", |x| x.opposite(|link, _| link.k)),
    ("01 02 03 12 13 23 40 41 42", |x| x.root().kk),
    ("01 02 03 12 13 23 41 42 43", |x| 6 * x.clique_sum(Sum::Pairs)),
    ("01 02 03 04 12 13 14 23 24 34", |x| 8 * x.clique_sum(Sum::Fives)),
];

/// The orbits of a path's end and of a triangle.
const PATH: usize = 1;
const TRIANGLE: usize = 3;

/// What the formulas read of a graph.
pub struct Sums {
    pub rows: Rows,
    triangles: Triangles,
    cliques: Cliques,
    cycles: Vec<u64>,
    wedges: Option<Wedges>,
}

impl Sums {
    /// Those for patterns of up to `size` vertices.
    pub fn new(links: &Links, size: usize, stop: &Stop) -> Result<Self, Stopped> {
        let rows = Rows::new(links);
        let triangles = Triangles::new(&rows, stop)?;
        let wedges = (size > 4).then(|| Wedges::new(&rows, &triangles, stop)).transpose()?;
        let (mut cliques, mut cycles) = Default::default();
        if size > 3 {
            let common = wedges.as_ref().map(|wedges| |vertex, arc| wedges.common(vertex, arc).0);
            cliques = Cliques::new(&rows, &triangles, common, stop)?;
            cycles = wedges::cycles(&rows, stop)?;
        }
        Ok(Self { rows, triangles, cliques, cycles, wedges })
    }
}

/// A vertex, as the formulas see it.
pub struct Vertex<'a> {
    sums: &'a Sums,
    vertex: usize,
    neighbours: Vec<Neighbour<'a>>,
}

struct Neighbour<'a> {
    degree: u128,
    /// The triangles on the link to it.
    triangles: u128,
    /// The homomorphisms of smaller patterns at it.
    smaller: &'a [u128],
    /// For five vertices: the sums of the arc to it, and of the arc back.
    out: &'a ArcSums,
    back: &'a ArcSums,
}

static NO_SUMS: ArcSums =
    ArcSums { w: 0, ww: 0, d: 0, kk: 0, kw: 0, k: 0, degrees: 0, triangles: 0 };

impl<'a> Vertex<'a> {
    /// `smaller` has `width` counts for each vertex.
    pub fn new(
        sums: &'a Sums,
        (smaller, width): (&'a [u128], usize),
        vertex: usize,
        has_five: bool,
    ) -> Self {
        let (rows, wedges) = (&sums.rows, sums.wedges.as_ref().filter(|_| has_five));
        let of_arc = |near: usize, far: usize| {
            wedges.map_or(&NO_SUMS, |all| {
                &all.of(near).arcs[rows.arc(near, far as u32) - rows.arcs(near).start]
            })
        };
        let neighbour = |arc: usize| {
            let far = rows.far[arc] as usize;
            Neighbour {
                degree: rows.arcs(far).len() as u128,
                triangles: sums.triangles.0[arc].into(),
                smaller: &smaller[far * width..][..width],
                out: of_arc(vertex, far),
                back: of_arc(far, vertex),
            }
        };
        Self { sums, vertex, neighbours: rows.arcs(vertex).map(neighbour).collect() }
    }

    fn degree(&self) -> u128 {
        self.neighbours.len() as u128
    }

    fn cycles(&self) -> u128 {
        self.sums.cycles[self.vertex].into()
    }

    fn clique_sum(&self, sum: Sum) -> u128 {
        self.sums.cliques.get(self.vertex, sum)
    }

    fn wedges(&self) -> &Wedges {
        self.sums.wedges.as_ref().expect("patterns of five vertices have their sums")
    }

    fn root(&self) -> &RootSums {
        self.wedges().of(self.vertex)
    }

    fn sum(&self, term: impl Fn(&Neighbour) -> u128) -> u128 {
        self.neighbours.iter().map(term).sum()
    }

    /// The sum of a product for each neighbour.
    fn weighted(&self, factors: impl Fn(&Neighbour) -> (u128, u64)) -> u128 {
        self.neighbours.iter().map(factors).map(|(a, b)| a * u128::from(b)).sum()
    }

    /// The sum over the arcs between its neighbours, of a term of their sums and their triangles.
    fn opposite(&self, term: impl Fn(&ArcSums, u64) -> u64) -> u128 {
        let (Sums { rows, triangles, .. }, wedges, mut sum) = (self.sums, self.wedges(), 0);
        for arc in rows.arcs(self.vertex).filter(|&arc| triangles.0[arc] > 0) {
            let far = rows.far[arc] as usize;
            let (theirs, first) = (&wedges.of(far).arcs, rows.arcs(far).start);
            for onward in wedges.common(self.vertex, arc).1.iter().map(|&arc| arc as usize) {
                sum += u128::from(term(&theirs[onward - first], triangles.0[onward].into()));
            }
        }
        sum
    }
}
