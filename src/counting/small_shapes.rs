//! The induced totals of the *small shapes*: those of three and four vertices that have no leaf.
//! Labels are ignored, and directions are not.
//!
//! Only triangles and 4-cliques are listed. The 4-cycles are pairs of wedges with the same ends
//! (Chiba, Nishizeki), and the diamonds pairs of triangles on one link. Those that have a further
//! link are then taken away.

use std::sync::LazyLock;

use crate::graph::links::Links;
use crate::pattern::{Edge, Pattern};
use crate::stop::{Stop, Stopped};

/// The most vertices in a small shape.
pub const LARGEST: usize = 4;

/// The pairs of four vertices. Pair `at` has no vertex in common with pair `5 - at`.
const PAIRS: [(usize, usize); 6] = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];
/// A *code* has two bits for each pair: for an edge forwards, and for one backwards.
const CODES: usize = 1 << 12;

/// The least code that any renaming of the vertices gives each code.
static LEAST: LazyLock<Vec<u16>> = LazyLock::new(|| {
    let orders = (0..256).map(|order| [0, 2, 4, 6].map(|shift| order >> shift & 3));
    let orders = Vec::from_iter(orders.filter(|order| (0..4).all(|v| order.contains(&v))));
    let renamed = |code: usize, order: &[usize; 4]| -> usize {
        (0..6).map(|at| link(order[PAIRS[at].0], order[PAIRS[at].1], code >> (2 * at) & 3)).sum()
    };
    let least = |code| orders.iter().map(|order| renamed(code, order)).fold(code, usize::min);
    (0..CODES).map(|code| least(code) as u16).collect()
});

/// The code of one link, with these `ways` as `near` sees them.
#[inline]
fn link(near: usize, far: usize, ways: usize) -> usize {
    let (low, high) = (near.min(far), near.max(far));
    let ways = if near < far { ways } else { ways >> 1 | (ways & 1) << 1 };
    ways << (2 * (low * (5 - low) / 2 + high - 1))
}

/// The totals of all small shapes.
pub struct Totals {
    /// They are among this many vertices, from the first on.
    pub vertices: usize,
    by_code: Vec<u64>,
}

impl Totals {
    /// The total of the shape of `pattern`, if that is a small one.
    pub fn of(&self, pattern: &Pattern) -> Option<u64> {
        let (skeleton, ways) = (pattern.skeleton(), if pattern.directed { 1 } else { 3 });
        let is_small =
            pattern.size() <= LARGEST && (0..pattern.size()).all(|v| skeleton.degree(v) > 1);
        let codes = pattern.edges.iter().map(|edge| link(edge.source(), edge.target(), ways));
        is_small.then(|| self.by_code[usize::from(LEAST[codes.fold(0, |all, code| all | code)])])
    }

    /// The shapes with a total of `least` or more, with 0 for all labels.
    pub fn shapes(&self, least: u64, directed: bool) -> impl Iterator<Item = Pattern> {
        (0..CODES).filter(move |&code| self.by_code[code] >= least).map(move |code| {
            let both_ways = PAIRS.iter().flat_map(|&(u, v)| [(u, v), (v, u)]);
            let arcs = both_ways.filter(|&(u, v)| code & link(u, v, 1) != 0 && (directed || u < v));
            let edges: smallvec::SmallVec<_> =
                arcs.map(|(u, v)| Edge::new(u, v, 0, directed)).collect();
            // The least code of a triangle leaves out the last vertex, or else the third.
            let whole = Pattern { labels: smallvec::smallvec![0; LARGEST], edges, directed };
            let unused = (0..LARGEST).find(|&vertex| whole.skeleton().degree(vertex) == 0);
            unused.map_or_else(|| whole.clone(), |vertex| whole.without_vertex(vertex))
        })
    }
}

/// How many wedges there are of each class: the ways of the first link times 4, and of the second.
#[derive(Clone, Default)]
struct Wedges {
    classes: u16,
    counts: [u32; 16],
}

impl Wedges {
    #[inline]
    fn add(&mut self, class: u8) {
        self.classes |= 1 << (class % 16);
        self.counts[usize::from(class % 16)] += 1;
    }

    /// Adds each pair of wedges to the code that has them from vertex 0 to 1, by way of 2 and 3.
    fn pair_up(&self, chord: usize, counts: &mut [i128]) {
        let code = |middle, class: usize| link(0, middle, class >> 2) | link(middle, 1, class & 3);
        for first in crate::bitset::bits(self.classes.into()) {
            let own = u64::from(self.counts[first]);
            for second in crate::bitset::bits(self.classes.into()).take_while(|&c| c <= first) {
                let others = u64::from(self.counts[second]);
                let pairs = if second < first { own * others } else { own * (own - 1) / 2 };
                counts[link(0, 1, chord) | code(2, first) | code(3, second)] += i128::from(pairs);
            }
        }
    }
}

/// What is known of a vertex while another is the top one.
#[derive(Clone, Copy, Default)]
struct Mark {
    /// The ways of the link from the top vertex.
    from_top: u8,
    /// The class of the first wedge to it, and one more than the place of all once it has two.
    first: u8,
    slot: u32,
}

/// The totals among the first `vertices` of `ranked`, whose vertices are numbered by rising degree.
/// If that takes over `budget` steps, it gives the number of vertices for which those sufficed.
pub fn count(
    ranked: &Links,
    vertices: usize,
    budget: u64,
    stop: &Stop,
) -> Result<Result<Totals, usize>, Stopped> {
    let ways = Vec::from_iter((0..ranked.types.count() as u32).map(|kind| ranked.types.ways(kind)));
    let row = |vertex: usize, end: usize| {
        let links =
            ranked.row(vertex as u32).iter().map(|l| (l.far as usize, ways[l.kind as usize]));
        links.take_while(move |link| link.0 < end)
    };
    let (mut counts, mut steps) = (vec![0_i128; CODES], 0);
    let (mut marks, mut from_second) = (vec![Mark::default(); vertices], vec![0_u8; vertices]);
    let (mut ends, mut several) = (Vec::new(), Vec::<Wedges>::new());
    // For each neighbour of the top vertex, their common neighbours below it.
    let (mut spans, mut common) = (vec![(0, 0); vertices], Vec::<(usize, u8)>::new());
    for top in 0..vertices {
        row(top, vertices).for_each(|(far, ways)| marks[far].from_top = ways);
        for (second, to_second) in row(top, top) {
            stop.check()?;
            let (mut triangles, start) = (Wedges::default(), common.len());
            for (far, onward) in row(second, vertices) {
                let (mark, class) = (&mut marks[far], to_second << 2 | onward);
                if mark.from_top != 0 {
                    triangles.add(mark.from_top << 2 | link(1, 0, onward.into()) as u8);
                    common.extend((far < second).then_some((far, onward)));
                }
                if far < top && mark.first == 0 {
                    mark.first = class;
                    ends.push(far);
                } else if far < top {
                    if mark.slot == 0 {
                        several.push(Wedges::default());
                        mark.slot = several.len() as u32;
                        several[mark.slot as usize - 1].add(mark.first);
                    }
                    several[mark.slot as usize - 1].add(class);
                }
            }
            triangles.pair_up(to_second.into(), &mut counts);
            spans[second] = (start, common.len());
            steps += ranked.row(second as u32).len() as u64;
            common[start..].iter().for_each(|&(far, ways)| from_second[far] = ways);
            for &(third, to_third) in &common[start..] {
                let triangle = link(0, 1, to_second.into())
                    | link(0, 2, marks[third].from_top.into())
                    | link(1, 2, to_third.into());
                counts[triangle] += 1;
                let below = &common[spans[third].0..spans[third].1];
                steps += below.len() as u64;
                for &(fourth, to_fourth) in below.iter().filter(|link| from_second[link.0] != 0) {
                    let rest = link(0, 3, marks[fourth].from_top.into())
                        | link(1, 3, from_second[fourth].into())
                        | link(2, 3, to_fourth.into());
                    counts[triangle | rest] += 1;
                }
            }
            common[start..].iter().for_each(|&(far, _)| from_second[far] = 0);
            if steps > budget {
                return Ok(Err(top));
            }
        }
        several.drain(..).for_each(|wedges| wedges.pair_up(0, &mut counts));
        ends.drain(..).for_each(|far| marks[far] = Mark::default());
        row(top, vertices).for_each(|(far, _)| marks[far].from_top = 0);
        common.clear();
    }
    Ok(Ok(Totals { vertices, by_code: induced(counts) }))
}

/// Takes from the diamonds and the 4-cycles those that have more links, and sums by least code.
fn induced(mut counts: Vec<i128>) -> Vec<u64> {
    let without = |code: usize, at: usize| code & !(3 << (2 * at));
    let missing = |code: usize| (0..6).filter(move |&at| without(code, at) == code);
    for code in (0..CODES).filter(|&code| missing(code).count() == 0) {
        let cliques = counts[code];
        (0..6).for_each(|at| counts[without(code, at)] -= cliques);
        (0..3).for_each(|at| counts[without(without(code, at), 5 - at)] -= cliques);
    }
    for code in (0..CODES).filter(|&code| missing(code).count() == 1) {
        let diamonds = counts[code];
        missing(code).for_each(|at| counts[without(code, 5 - at)] -= diamonds);
    }
    let mut sums = vec![0; CODES];
    counts.iter().zip(&*LEAST).for_each(|(count, &least)| sums[usize::from(least)] += count);
    sums.into_iter().map(|sum| u64::try_from(sum).unwrap_or(u64::MAX - 1)).collect()
}
