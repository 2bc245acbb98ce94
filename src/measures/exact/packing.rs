//! All occurrences of a pattern in factored form, as a packing problem.
//!
//! A hub can have billions of occurrences, but they differ only in which of its neighbours they
//! take. So only the pattern's *2-core* is listed: here, what is left without its pendant trees and
//! spare twins. Each of those is a *pendant* part. A *pool* holds the images that a pendant can
//! take once its anchors are placed, and each such option may call on further pools. A tree has a
//! 2-core of one vertex, so its packing is no larger than its edges' adjacency.
//!
//! Choosing 2-cores and options so that each pool supplies what is asked of it, and no vertex is
//! taken twice, is exactly choosing disjoint occurrences.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::bitset::{self, bit, bits};
use crate::matching::Matcher;
use crate::matching::plan::{Plan, Purpose};
use crate::matching::{BoundQuery, Domains};
use crate::measures::independent;
use crate::pattern::canonical::{Canonizer, are_twins};
use crate::pattern::{MAX_SIZE, Skeleton};
use crate::stop::{Stop, Stopped};

/// The most 2-cores and options in a packing. No solver would finish a larger one. It changes
/// speed, and the bounds of an unfinished run.
pub const MAX_PIECES: usize = 4_000_000;

/// The most occurrences that are listed whole. It changes speed, and the bounds of an unfinished
/// run.
const MAX_WHOLE: usize = 20_000;

/// Interchangeable pattern vertices outside the 2-core.
#[derive(Debug)]
struct Pendant {
    members: u64,
    anchors: u64,
}

/// An assignment of the 2-core, or of one member of a pendant.
#[derive(Debug)]
pub(super) struct Piece {
    vertices: Range<u32>,
    pools: Range<u32>,
}

/// The options of a pendant, for one assignment of its anchors.
#[derive(Debug)]
pub(super) struct Pool {
    /// The pattern vertices to be placed.
    pub members: u64,
    /// Its part of [`Packing::options`].
    pub options: Range<usize>,
}

/// The packing problem of one pattern. Vertices are renumbered from zero.
#[derive(Debug, Default)]
pub struct Packing {
    pub(super) size: usize,
    /// The pattern vertex behind each vertex of a 2-core.
    pub(super) two_core_vertices: Vec<usize>,
    /// Cores, with those that share their first vertex side by side.
    pub(super) two_cores: Vec<Piece>,
    pub(super) options: Vec<Piece>,
    /// Pools, each after those that its options call on.
    pub(super) pools: Vec<Pool>,
    pub(super) graph_vertices: indexmap::IndexSet<u32, rustc_hash::FxBuildHasher>,
    vertex_lists: Vec<u32>,
    pool_lists: Vec<u32>,
}

/// A 0/1 program in compressed columns: take the most of the first `two_cores` columns, so that
/// each of the first `capacities` rows sums to at most 1 and each other row to 0.
#[derive(Debug, Default)]
pub struct Program {
    /// The number of columns that count.
    pub two_cores: usize,
    /// The number of rows that stand for vertices.
    pub capacities: usize,
    /// The number of rows in all.
    pub height: usize,
    /// Where each column starts, and where the last ends.
    pub starts: Vec<i32>,
    /// The row of each entry.
    pub rows: Vec<i32>,
    /// The value of each entry.
    pub values: Vec<f64>,
}

impl Packing {
    /// The packing of `query` within `images`, or `None` if it would pass `room` pieces.
    pub fn new(
        query: &BoundQuery,
        images: &Domains,
        room: usize,
        stop: &Stop,
    ) -> Result<Option<Self>, Stopped> {
        let (whole, room) =
            ((bitset::below(query.pattern.size()), Vec::new()), room.min(MAX_PIECES));
        // The pendants of an induced occurrence cannot be chosen apart from each other.
        if query.induced.is_some() {
            return Self::build(query, images, whole, room, stop);
        }
        // Where a label repeats, half an occurrence could take one vertex twice in factored form,
        // which weakens the bounds. So there the occurrences are listed whole, if they are few.
        if query.pattern.labels.windows(2).any(|pair| pair[0] == pair[1])
            && let Some(packing) = Self::build(query, images, whole, MAX_WHOLE, stop)?
        {
            return Ok(Some(packing));
        }
        Self::factored(query, images, room, stop)
    }

    /// The same, always in factored form.
    pub fn factored(
        query: &BoundQuery,
        images: &Domains,
        room: usize,
        stop: &Stop,
    ) -> Result<Option<Self>, Stopped> {
        Self::build(query, images, dissect(query), room, stop)
    }

    fn build(
        query: &BoundQuery,
        images: &Domains,
        (two_core, pendants): (u64, Vec<Pendant>),
        room: usize,
        stop: &Stop,
    ) -> Result<Option<Self>, Stopped> {
        let vertices: Vec<usize> = bits(two_core).collect();
        let outside = (0..query.pattern.size()).rev().filter(|&vertex| two_core & bit(vertex) == 0);
        let pattern = outside.fold(query.pattern.clone(), |rest, v| rest.without_vertex(v));
        // Only those symmetries of the 2-core that carry its pendants along make two assignments
        // alike.
        let mut coloured = pattern.clone();
        let skeleton = query.pattern.skeleton();
        for (label, &vertex) in coloured.labels.iter_mut().zip(&vertices) {
            let has_spares =
                pendants.iter().any(|pendant| pendant.anchors == skeleton.neighbours[vertex]);
            *label =
                if has_spares { (MAX_SIZE + vertex) as u32 } else { query.orbits[vertex].into() };
        }
        let mut canonizer = Canonizer::default();
        canonizer.canonize(&coloured);
        let orbits = canonizer.orbits();
        let Some(trunk) = BoundQuery::new(query.index, &pattern, &orbits) else { return Ok(None) };
        let trunk = BoundQuery { induced: query.induced, engines: query.engines, ..trunk };
        let mut domains = Domains::default();
        domains.reset(&trunk);
        vertices.iter().enumerate().for_each(|(at, &v)| domains.restrict(at, images.of(v)));

        let root = trunk.representatives().min_by_key(|&vertex| domains.size(vertex)).unwrap_or(0);
        let plan = Plan::new(&trunk, root, Purpose::Listing);
        let two_core_vertices = plan.steps.iter().map(|step| vertices[step.vertex]).collect();
        let packing = Self { size: query.pattern.size(), two_core_vertices, ..Self::default() };
        let known = FxHashMap::default();
        let mut builder = Builder {
            query,
            domains: images,
            pendants: &pendants,
            room,
            listed: Default::default(),
            packing,
            known,
            images: [0; MAX_SIZE],
        };
        let roots: Vec<u32> = bitset::members(domains.of(root)).collect();
        let mut matcher = Matcher::new(&trunk, &mut domains, stop);
        for root in roots {
            matcher
                .list(&plan, root, u64::MAX, |images| !builder.add_two_core(two_core, images))?;
            if builder.is_full() {
                return Ok(None);
            }
        }
        Ok(Some(builder.packing))
    }

    /// The number of 2-cores and options.
    pub(super) fn pieces(&self) -> usize {
        self.two_cores.len() + self.options.len()
    }

    /// The packing of only these 2-cores, with the pools that they call on.
    pub(super) fn only(&self, two_cores: &[&Piece]) -> Self {
        let two_core_vertices = self.two_core_vertices.clone();
        let (mut part, mut pools) =
            (Self { size: self.size, two_core_vertices, ..Self::default() }, FxHashMap::default());
        part.two_cores =
            two_cores.iter().map(|two_core| part.copy(self, two_core, &mut pools)).collect();
        part
    }

    /// A copy of a piece of `whole`. `numbers` has the pools that were copied before.
    fn copy(&mut self, whole: &Self, piece: &Piece, numbers: &mut FxHashMap<u32, u32>) -> Piece {
        for &number in whole.pools(piece) {
            if !numbers.contains_key(&number) {
                let Pool { members, ref options } = whole.pools[number as usize];
                let copies: Vec<_> = whole.options[options.clone()]
                    .iter()
                    .map(|o| self.copy(whole, o, numbers))
                    .collect();
                numbers.insert(number, self.add_pool(members, copies));
            }
        }
        let vertices = whole.vertices(piece).iter().map(|&v| whole.graph_vertices[v as usize]);
        self.add_piece(vertices, whole.pools(piece).iter().map(|pool| numbers[pool]))
    }

    fn add_piece(
        &mut self,
        in_graph: impl Iterator<Item = u32>,
        pools: impl Iterator<Item = u32>,
    ) -> Piece {
        let starts = (self.vertex_lists.len() as u32, self.pool_lists.len() as u32);
        self.vertex_lists.extend(in_graph.map(|v| self.graph_vertices.insert_full(v).0 as u32));
        self.pool_lists.extend(pools);
        Piece {
            vertices: starts.0..self.vertex_lists.len() as u32,
            pools: starts.1..self.pool_lists.len() as u32,
        }
    }

    fn add_pool(&mut self, members: u64, options: Vec<Piece>) -> u32 {
        let start = self.options.len();
        self.options.extend(options);
        self.pools.push(Pool { members, options: start..self.options.len() });
        self.pools.len() as u32 - 1
    }

    pub(super) fn vertices(&self, piece: &Piece) -> &[u32] {
        &self.vertex_lists[piece.vertices.start as usize..piece.vertices.end as usize]
    }

    pub(super) fn pools(&self, piece: &Piece) -> &[u32] {
        &self.pool_lists[piece.pools.start as usize..piece.pools.end as usize]
    }

    /// The problem for a solver. Its columns are the 2-cores, then the options.
    pub fn program(&self) -> Program {
        let capacities = self.graph_vertices.len();
        let height = capacities + self.pools.len();
        let mut program =
            Program { two_cores: self.two_cores.len(), capacities, height, ..Program::default() };
        let options = self.pools.iter().enumerate().flat_map(|(number, pool)| {
            self.options[pool.options.clone()].iter().map(move |option| (option, Some(number)))
        });
        for (piece, supplied) in
            self.two_cores.iter().map(|two_core| (two_core, None)).chain(options)
        {
            program.starts.push(program.rows.len() as i32);
            let taken = self.vertices(piece).iter().map(|&vertex| (vertex as usize, 1.0));
            let asked = self.pools(piece).iter().map(|&pool| {
                (capacities + pool as usize, self.pools[pool as usize].members.count_ones().into())
            });
            for (row, value) in taken.chain(asked).chain(supplied.map(|p| (capacities + p, -1.0))) {
                program.rows.push(row as i32);
                program.values.push(value);
            }
        }
        program.starts.push(program.rows.len() as i32);
        program
    }

    /// The occurrences that the `chosen` columns of [`Self::program`] make, if they are a solution.
    pub fn occurrences(&self, chosen: &[bool]) -> Option<Vec<Vec<u32>>> {
        let (two_cores, options) = chosen.split_at_checked(self.two_cores.len())?;
        let mut spare = options.to_vec();
        let mut free = vec![true; self.graph_vertices.len()];
        let mut assemble = |two_core: &Piece| {
            let mut occurrence = vec![0; self.size];
            let mut placed: Vec<_> =
                self.two_core_vertices.iter().copied().zip(self.vertices(two_core)).collect();
            let mut pools = self.pools(two_core).to_vec();
            while let Some(pool) = pools.pop().map(|pool| &self.pools[pool as usize]) {
                for member in bits(pool.members) {
                    let option = pool.options.clone().find(|&at| spare.get(at) == Some(&true))?;
                    spare[option] = false;
                    placed.push((member, &self.vertices(&self.options[option])[0]));
                    pools.extend(self.pools(&self.options[option]));
                }
            }
            for (member, &vertex) in placed {
                std::mem::take(&mut free[vertex as usize]).then_some(())?;
                occurrence[member] = self.graph_vertices[vertex as usize];
            }
            Some(occurrence)
        };
        self.two_cores
            .iter()
            .zip(two_cores)
            .filter(|(_, chosen)| **chosen)
            .map(|(b, _)| assemble(b))
            .collect()
    }
}

/// The 2-core of a pattern, and its pendants.
fn dissect(query: &BoundQuery) -> (u64, Vec<Pendant>) {
    let (pattern, skeleton) = (query.pattern, query.pattern.skeleton());
    let mut two_core = skeleton.without_trees(0);
    if two_core.count_ones() == 1 {
        two_core = bit(independent::root(query));
    }
    let twins_of = |vertex: usize, among: u64| {
        let is_twin = |&other: &usize| {
            pattern.labels[other] == pattern.labels[vertex]
                && skeleton.neighbours[other] == skeleton.neighbours[vertex]
                && are_twins(pattern, vertex as u8, other as u8)
        };
        bits(among).filter(is_twin).fold(0, |all, twin| all | bit(twin))
    };
    let mut pendants = hanging_trees(&skeleton, two_core, twins_of);
    let mut anchors = pendants.iter().fold(0, |all, pendant| all | pendant.anchors);
    for vertex in bits(two_core) {
        let spares = twins_of(vertex, two_core & !anchors) & !bit(vertex);
        // One twin stays, which keeps the 2-core connected. An anchor must stay too.
        if spares != 0 && (skeleton.neighbours[vertex] | bit(vertex)) & !two_core == 0 {
            pendants.push(Pendant { members: spares, anchors: skeleton.neighbours[vertex] });
            two_core &= !spares;
            anchors |= skeleton.neighbours[vertex];
        }
    }
    (two_core, pendants)
}

fn hanging_trees(
    skeleton: &Skeleton,
    two_core: u64,
    twins_of: impl Fn(usize, u64) -> u64,
) -> Vec<Pendant> {
    let (mut pendants, mut reached) = (Vec::new(), two_core);
    while let Some(vertex) = bits(skeleton.around(reached) & !reached).next() {
        let members = twins_of(vertex, skeleton.vertices() & !reached);
        pendants.push(Pendant { members, anchors: skeleton.neighbours[vertex] & reached });
        reached |= members;
    }
    pendants
}

struct Builder<'a> {
    query: &'a BoundQuery<'a>,
    domains: &'a Domains,
    pendants: &'a [Pendant],
    room: usize,
    packing: Packing,
    /// The vertex sets of whole occurrences. One occurrence on each is enough.
    listed: FxHashSet<SmallVec<[u32; 8]>>,
    /// The pool of each pendant and assignment of its anchors; `None` if it has too few options.
    known: FxHashMap<(usize, SmallVec<[u32; 2]>), Option<u32>>,
    images: [u32; MAX_SIZE],
}

impl Builder<'_> {
    fn is_full(&self) -> bool {
        self.room == 0
    }

    /// Adds an assignment of the 2-core, and says whether there is room for more.
    fn add_two_core(&mut self, two_core: u64, images: &[u32]) -> bool {
        let vertices: SmallVec<[usize; 8]> = SmallVec::from_slice(&self.packing.two_core_vertices);
        vertices.iter().zip(images).for_each(|(&vertex, &image)| self.images[vertex] = image);
        self.room = self.room.saturating_sub(1);
        if self.pendants.is_empty() {
            let in_graph = |&vertex: &usize| self.query.range(vertex).start + self.images[vertex];
            let mut set: SmallVec<[u32; 8]> = vertices.iter().map(in_graph).collect();
            set.sort_unstable();
            if !self.listed.insert(set) {
                return !self.is_full();
            }
        }
        if let Some(piece) = self.piece(two_core, &vertices) {
            self.packing.two_cores.push(piece);
        }
        !self.is_full()
    }

    /// The piece for the pattern vertices `set`, listed as `vertices`, at their present images.
    fn piece(&mut self, set: u64, vertices: &[usize]) -> Option<Piece> {
        let pendants =
            (0..self.pendants.len()).filter(|&pendant| self.pendants[pendant].anchors & set != 0);
        let pools: SmallVec<[u32; 4]> =
            pendants.map(|pendant| self.pool(pendant)).collect::<Option<_>>()?;
        let in_graph = vertices.iter().map(|&v| self.query.range(v).start + self.images[v]);
        Some(self.packing.add_piece(in_graph, pools.into_iter()))
    }

    fn pool(&mut self, pendant: usize) -> Option<u32> {
        let Pendant { members, anchors } = self.pendants[pendant];
        let key = (pendant, bits(anchors).map(|anchor| self.images[anchor]).collect());
        if let Some(&pool) = self.known.get(&key) {
            return pool;
        }
        let vertex = members.trailing_zeros() as usize;
        let arcs = self.query.arcs.iter().filter(|a| a.far == vertex && anchors & bit(a.near) != 0);
        let mut rows: Vec<&[u32]> =
            arcs.map(|arc| arc.adjacency.row(self.images[arc.near])).collect();
        rows.sort_by_key(|row| row.len());
        let mut options = Vec::new();
        for &image in rows[0] {
            if bitset::contains(self.domains.of(vertex), image)
                && rows[1..].iter().all(|row| row.binary_search(&image).is_ok())
                && !self.is_full()
            {
                (self.images[vertex], self.room) = (image, self.room - 1);
                options.extend(self.piece(bit(vertex), &[vertex]));
            }
        }
        let is_enough = options.len() >= members.count_ones() as usize;
        let pool = is_enough.then(|| self.packing.add_pool(members, options));
        self.known.insert(key, pool);
        pool
    }
}
