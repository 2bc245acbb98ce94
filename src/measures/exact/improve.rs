//! Local search for more disjoint occurrences.
//!
//! A move builds an occurrence that overlaps at most one of those held, and drops that one. The
//! count never falls, and the random walk among equal counts sooner or later frees room for one
//! more. The seed is fixed, so the outcome depends on the packing alone.

use super::packing::{Packing, Piece};
use crate::bitset::bits;

const FREE: u32 = u32::MAX;
/// As the victim, it lets a draft overlap nothing.
const NOBODY: u32 = u32::MAX - 1;

/// An order of the bodies, and of the options within each pool.
pub(super) struct Ranking {
    pub bodies: Vec<usize>,
    pub options: Vec<usize>,
}

pub(super) struct LocalSearch<'a> {
    packing: &'a Packing,
    /// The held occurrences, end to end, each as the vertex of each pattern vertex.
    held: Vec<u32>,
    /// The held occurrence that each vertex belongs to.
    holders: Vec<u32>,
    /// The occurrence being built, as pattern vertices and their images.
    draft: Vec<(usize, u32)>,
    /// The held occurrence that the draft overlaps.
    victim: u32,
    /// How many more pieces the draft may try, which bounds the backtracking.
    effort: usize,
    random: fastrand::Rng,
}

impl<'a> LocalSearch<'a> {
    /// Starts from disjoint `occurrences` that lie within the packing.
    pub fn new(packing: &'a Packing, occurrences: &[Vec<u32>]) -> Self {
        let number = |vertex: &u32| packing.graph_vertices.get_index_of(vertex).map(|at| at as u32);
        let renumbered = |found: &'_ Vec<u32>| found.iter().map(number).collect::<Option<Vec<_>>>();
        let held: Vec<u32> = occurrences.iter().filter_map(renumbered).flatten().collect();
        let mut holders = vec![FREE; packing.graph_vertices.len()];
        for (at, &vertex) in held.iter().enumerate() {
            holders[vertex as usize] = (at / packing.size) as u32;
        }
        let random = fastrand::Rng::with_seed(1);
        Self { packing, held, holders, draft: Vec::new(), victim: FREE, effort: 0, random }
    }

    /// Starts from what a greedy choice in the order of `ranking` gives.
    pub fn cheapest_first(packing: &'a Packing, ranking: &Ranking) -> Self {
        let mut search = Self::new(packing, &[]);
        for &body in &ranking.bodies {
            search.draft.clear();
            (search.victim, search.effort) = (NOBODY, 8 * packing.size);
            if search.add_cheapest(&packing.bodies[body], &packing.body_vertices, ranking) {
                search.victim = FREE;
                search.commit();
            }
        }
        search
    }

    /// The same as [`Self::add`], with the first options that fit.
    fn add_cheapest(&mut self, piece: &Piece, members: &[usize], ranking: &Ranking) -> bool {
        let (length, packing) = (self.draft.len(), self.packing);
        let done = members.iter().zip(packing.vertices(piece)).all(|(&m, &v)| self.claim(m, v))
            && packing.pools(piece).iter().map(|&pool| &packing.pools[pool as usize]).all(|pool| {
                let mut options = ranking.options[pool.options.clone()].iter();
                bits(pool.members).all(|member| {
                    options.any(|&at| self.add_cheapest(&packing.options[at], &[member], ranking))
                })
            });
        if !done {
            self.draft.truncate(length);
        }
        done
    }

    /// The number of occurrences held.
    pub fn count(&self) -> usize {
        self.held.len() / self.packing.size
    }

    /// The held occurrences, as the graph vertex of each pattern vertex.
    pub fn occurrences(&self) -> Vec<Vec<u32>> {
        let in_graph = |&vertex: &u32| self.packing.graph_vertices[vertex as usize];
        self.held
            .chunks(self.packing.size)
            .map(|held| held.iter().map(in_graph).collect())
            .collect()
    }

    /// Tries as many moves as there are bodies, and gives the number of occurrences held.
    pub fn sweep(&mut self) -> usize {
        let packing = self.packing;
        for _ in 0..packing.bodies.len() {
            let body = &packing.bodies[self.random.u32(..packing.bodies.len() as u32) as usize];
            self.draft.clear();
            (self.victim, self.effort) = (FREE, 8 * packing.size);
            if self.add(body, &packing.body_vertices) {
                self.commit();
            }
        }
        self.count()
    }

    /// Adds `piece` for `members` and all that it calls on, or leaves the draft as it was.
    fn add(&mut self, piece: &Piece, members: &[usize]) -> bool {
        let (length, victim, packing) = (self.draft.len(), self.victim, self.packing);
        let done = members.iter().zip(packing.vertices(piece)).all(|(&m, &v)| self.claim(m, v))
            && packing.pools(piece).iter().all(|&pool| self.fill(pool as usize));
        if !done {
            self.draft.truncate(length);
            self.victim = victim;
        }
        done
    }

    fn claim(&mut self, member: usize, vertex: u32) -> bool {
        let holder = self.holders[vertex as usize];
        if holder != FREE && self.victim != FREE && holder != self.victim
            || self.effort == 0
            || self.draft.iter().any(|&(_, taken)| taken == vertex)
        {
            return false;
        }
        self.effort -= 1;
        self.victim = self.victim.min(holder);
        self.draft.push((member, vertex));
        true
    }

    /// Places the members of a pool, on vertices that cost no further victim where it can.
    fn fill(&mut self, pool: usize) -> bool {
        let (packing, pool) = (self.packing, &self.packing.pools[pool]);
        let options = &packing.options[pool.options.clone()];
        bits(pool.members).all(|member| {
            let (late, early) = options.split_at(self.random.u32(..options.len() as u32) as usize);
            let mut place = |spare_only: bool| {
                early.iter().chain(late).any(|option| {
                    let holder = self.holders[packing.vertices(option)[0] as usize];
                    let is_spare = holder == FREE || holder == self.victim;
                    (is_spare || self.victim == FREE)
                        && is_spare == spare_only
                        && self.add(option, &[member])
                })
            };
            place(true) || place(false)
        })
    }

    fn commit(&mut self) {
        let size = self.packing.size;
        let slot = if self.victim == FREE { self.held.len() / size } else { self.victim as usize };
        if self.victim == FREE {
            self.held.resize(self.held.len() + size, 0);
        } else {
            self.held[slot * size..][..size].iter().for_each(|&v| self.holders[v as usize] = FREE);
        }
        for &(member, vertex) in &self.draft {
            self.held[slot * size + member] = vertex;
            self.holders[vertex as usize] = slot as u32;
        }
    }
}
