//! The 73 orbits, how the homomorphisms of each are counted, and the system that solves for degrees.

use std::sync::LazyLock;

use super::formulas::{FORMULAS, Formula};
use crate::bitset::{below, bit, bits};
use crate::pattern::canonical::Canonizer;
use crate::pattern::{Pattern, Skeleton};

/// The graphlets by their links. Their vertices are so numbered that the orbits, each by its least
/// vertex, come in Pržulj's order.
const GRAPHLETS: [&str; 30] = [
    "01",
    "01 12",
    "01 12 20",
    "01 12 23",
    "01 12 13",
    "01 12 23 30",
    "02 21 13 32",
    "01 12 23 30 13",
    "01 12 23 30 02 13",
    "01 12 23 34",
    "02 23 31 34",
    "01 12 13 14",
    "02 21 13 34 23",
    "01 13 32 24 43",
    "02 21 13 32 24",
    "01 12 23 34 40",
    "03 32 21 14 43",
    "03 31 12 23 34 42",
    "01 12 20 13 34 41",
    "02 23 31 14 42 34",
    "01 12 23 30 14 43",
    "02 21 13 34 40 23",
    "01 12 23 30 14 43 13",
    "02 21 13 32 24 41 34",
    "01 12 20 23 34 42 13",
    "01 12 23 30 14 43 24",
    "02 21 13 30 23 34 41 24",
    "01 12 20 03 31 14 42 34",
    "01 12 20 03 31 14 42 23 34",
    "01 12 23 34 40 02 24 41 13 30",
];

/// How the homomorphisms that take an orbit's vertex to a given one are counted.
#[derive(Clone, Copy)]
pub enum Recipe {
    /// It is an end of the single link.
    Degree,
    /// It is a leaf: they are the sum of those of this orbit over the neighbours.
    Neighbours(usize),
    /// It is a cut vertex between two parts, in which it has these orbits.
    Product(usize, usize),
    Formula(Formula),
}

pub struct Orbit {
    pub graphlet: Pattern,
    /// Its least vertex, and how many it has.
    pub vertex: usize,
    pub members: usize,
    pub recipe: Recipe,
}

pub struct Basis {
    pub orbits: Vec<Orbit>,
    /// The equations in the order of their solving.
    equations: Vec<Equation>,
}

/// An orbit's homomorphisms are its degree times `own`, and those of `others` times their factors.
struct Equation {
    orbit: usize,
    own: u64,
    others: Vec<(usize, u64)>,
}

pub static BASIS: LazyLock<Basis> = LazyLock::new(Basis::new);

fn parse(links: &str) -> Pattern {
    let end = |link: &str, at: usize| usize::from(link.as_bytes()[at] - b'0');
    let edges = Vec::from_iter(links.split(' ').map(|link| (end(link, 0), end(link, 1), 0)));
    let size = edges.iter().map(|&(u, v, _)| u.max(v) + 1).max().unwrap_or(0);
    Pattern::new(&vec![0; size], &edges, false)
}

/// The canonical form of the part of `graphlet` on the vertices `kept`, with its `root` marked.
fn rooted(graphlet: &Pattern, kept: u64, root: usize) -> Pattern {
    let mut marked = graphlet.clone();
    marked.labels[root] = 1;
    let gone = (0..graphlet.size()).rev().filter(|&vertex| kept & bit(vertex) == 0);
    Canonizer::default().canonize(&gone.fold(marked, |rest, v| rest.without_vertex(v))).clone()
}

impl Basis {
    fn new() -> Self {
        let mut orbits = Vec::new();
        for graphlet in GRAPHLETS.map(parse) {
            let mut canonizer = Canonizer::default();
            canonizer.canonize(&graphlet);
            let least = canonizer.orbits();
            for vertex in (0..graphlet.size()).filter(|&v| usize::from(least[v]) == v) {
                let members = least.iter().filter(|&&own| usize::from(own) == vertex).count();
                orbits.push(Orbit {
                    graphlet: graphlet.clone(),
                    vertex,
                    members,
                    recipe: Recipe::Degree,
                });
            }
        }
        let forms = Vec::from_iter(orbits.iter().map(|own| rooted(&own.graphlet, !0, own.vertex)));
        let formulas = FORMULAS.map(|(links, formula)| (rooted(&parse(links), !0, 0), formula));
        for (orbit, form) in orbits.iter_mut().zip(&forms).skip(1) {
            let (skeleton, root) = (orbit.graphlet.skeleton(), orbit.vertex);
            let part = |kept: u64, root: usize| {
                let form = rooted(&orbit.graphlet, kept, root);
                forms.iter().position(|other| *other == form).expect("a part is a graphlet")
            };
            let rest = skeleton.vertices() & !bit(root);
            let piece = skeleton.components(rest).next().unwrap_or(rest);
            orbit.recipe = if piece != rest {
                Recipe::Product(part(piece | bit(root), root), part(!piece, root))
            } else if skeleton.degree(root) == 1 {
                Recipe::Neighbours(part(rest, skeleton.neighbours[root].ilog2() as usize))
            } else {
                Recipe::Formula(formulas.iter().find(|own| own.0 == *form).expect("each has one").1)
            };
        }
        // A pattern maps onto smaller graphlets, and onto those of its size that have more links.
        let mut order = Vec::from_iter(0..orbits.len());
        order.sort_by_key(|&at| (forms[at].size(), std::cmp::Reverse(forms[at].edges.len())));
        let shapes = Vec::from_iter(orbits.iter().map(|own| (own.graphlet.skeleton(), own.vertex)));
        let equation = |(place, &orbit): (usize, &usize)| {
            let onto = |image: usize| surjections(&shapes[orbit], &shapes[image]);
            let others = order[..place].iter().map(|&image| (image, onto(image)));
            Equation { orbit, own: onto(orbit), others: others.filter(|own| own.1 > 0).collect() }
        };
        Self { equations: order.iter().enumerate().map(equation).collect(), orbits }
    }

    /// Turns the homomorphisms of all orbits up to some size into their degrees.
    pub fn solve(&self, counts: &mut [u128]) {
        for Equation { orbit, own, others } in &self.equations[..counts.len()] {
            let rest: u128 = others.iter().map(|&(at, times)| counts[at] * u128::from(times)).sum();
            counts[*orbit] = (counts[*orbit] - rest) / u128::from(*own);
        }
    }
}

/// The homomorphisms of one rooted shape that reach all vertices of another.
fn surjections((from, root): &(Skeleton, usize), (to, image): &(Skeleton, usize)) -> u64 {
    fn extend(
        shapes: (&Skeleton, &Skeleton),
        images: &mut [usize; 8],
        placed: u64,
        reached: u64,
    ) -> u64 {
        let (from, to) = shapes;
        let left = from.vertices() & !placed;
        if (to.vertices() & !reached).count_ones() > left.count_ones() {
            return 0;
        }
        let Some(next) = bits(from.around(placed) & left).next() else { return 1 };
        let allowed = bits(from.neighbours[next] & placed)
            .fold(below(8), |all, v| all & to.neighbours[images[v]]);
        let mut ways = 0;
        for image in bits(allowed) {
            images[next] = image;
            ways += extend(shapes, images, placed | bit(next), reached | bit(image));
        }
        ways
    }
    extend((from, to), &mut [*image; 8], bit(*root), bit(*image))
}
