//! Lists cycles, by meeting in the middle, for as long as a budget lasts.
//!
//! Each cycle is found from its vertex of highest degree, and the lowest of those come first. Their
//! cycles are the ones that chance explains worst, and the cheapest too.

use crate::graph::links::Links;
use crate::stop::{Stop, Stopped};

/// The most vertices in a cycle. It changes which motifs are found.
pub(super) const LONGEST: usize = 8;
/// The steps that a cycle is charged, for the time that its tally takes. It changes which motifs are
/// found.
const STEPS_PER_CYCLE: u64 = 40;

type Path = [u32; LONGEST / 2];

/// The cycles of one length among the first `covered` vertices.
pub(super) struct Cycles {
    pub length: usize,
    pub covered: u32,
    /// The cycles end to end. Each starts with its last vertex, and those rise.
    pub vertices: Vec<u32>,
}

struct Lister<'a> {
    links: &'a Links,
    found: Cycles,
    path: Path,
    /// The paths from the root that are half a cycle, each with the previous one that has its end.
    halves: Vec<(Path, Option<u32>)>,
    /// The latest half that ends at each vertex.
    latest: Vec<Option<u32>>,
    budget: u64,
    stop: &'a Stop,
}

/// Lists the cycles of `length` in `ranked`, whose vertices are numbered by rising degree.
pub(super) fn list(
    ranked: &Links,
    length: usize,
    budget: u64,
    stop: &Stop,
) -> Result<Cycles, Stopped> {
    let (found, path) = (Cycles { length, covered: 0, vertices: Vec::new() }, Path::default());
    let latest = vec![None; ranked.num_vertices()];
    let mut own = Lister { links: ranked, found, path, halves: Vec::new(), latest, budget, stop };
    let (short, long) = (length / 2, length.div_ceil(2));
    for root in 0..ranked.num_vertices() as u32 {
        let before = own.found.vertices.len();
        if short < long {
            own.walk(root, 0, short)?;
        }
        own.walk(root, 0, long)?;
        if own.budget == 0 {
            own.found.vertices.truncate(before);
            break;
        }
        own.halves.drain(..).for_each(|(half, _)| own.latest[half[short - 1] as usize] = None);
        own.found.covered += 1;
    }
    Ok(own.found)
}

impl Lister<'_> {
    /// Follows the paths of `links` links below the root. The shorter halves are kept, and each
    /// longer one is joined to those before it.
    fn walk(&mut self, vertex: u32, depth: usize, links: usize) -> Result<(), Stopped> {
        self.stop.check()?;
        for link in self.links.row(vertex) {
            if link.far >= self.found.covered || self.budget == 0 {
                break;
            }
            self.budget -= 1;
            if self.path[..depth].contains(&link.far) {
                continue;
            }
            self.path[depth] = link.far;
            if depth + 1 < links {
                self.walk(link.far, depth + 1, links)?;
                continue;
            }
            let previous = self.latest[link.far as usize];
            if links == self.found.length.div_ceil(2) {
                self.close(previous, links);
            }
            if links == self.found.length / 2 {
                self.latest[link.far as usize] = Some(self.halves.len() as u32);
                self.halves.push((self.path, previous));
            }
        }
        Ok(())
    }

    fn close(&mut self, mut place: Option<u32>, long: usize) {
        let (path, inner) = (&self.path[..long], self.found.length / 2 - 1);
        while let Some((half, previous)) = place.map(|at| &self.halves[at as usize]) {
            (place, self.budget) = (*previous, self.budget.saturating_sub(1));
            // Of a cycle's two directions, this is the one that leaves by the later vertex.
            if half[0] < path[0] && !half[..inner].iter().any(|vertex| path.contains(vertex)) {
                self.budget = self.budget.saturating_sub(STEPS_PER_CYCLE);
                self.found.vertices.push(self.found.covered);
                self.found.vertices.extend(path.iter().chain(half[..inner].iter().rev()));
            }
        }
    }
}
