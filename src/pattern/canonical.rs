//! The canonical form of a pattern, with generators of its automorphism group.
//!
//! The method is individualisation and refinement (McKay, Piperno).
//! Colours are refined until they are stable; then each vertex of the first unsettled cell is
//! singled out in turn, and the least edge list among the outcomes wins. Two outcomes with the same
//! edge list give an automorphism, which prunes the branches that it makes alike, so the group is
//! never listed. Hashes only guide the refinement: outcomes are compared edge by edge.
//!
//! A large pattern with many cycles can have parts that refinement cannot tell apart, and all their
//! orders would be tried. There only the vertices whose singling out gives the least *trace* are
//! followed. That picks another outcome, so it is kept to patterns that no run can reach, as each
//! has over 2^16 frequent parts: checkpoints hold the forms of the others.
//!
//! The pattern may be disconnected. A [`Canonizer`] reuses its buffers, so it allocates nothing
//! once it is warm.

use smallvec::SmallVec;

use super::small::{Edge, MAX_SIZE, Pattern, VertexMap};
use crate::bitset::{bit, bits};

/// Where each vertex goes.
pub type Permutation = [u8; MAX_SIZE];

const IDENTITY: Permutation = {
    let mut identity = [0; MAX_SIZE];
    let mut vertex = 0;
    while vertex < MAX_SIZE {
        identity[vertex] = vertex as u8;
        vertex += 1;
    }
    identity
};

/// Patterns go by traces if they have more vertices than this, and more independent cycles than the
/// next. Both change canonical forms, which checkpoints hold.
const PLAIN_SIZE: usize = 20;
const PLAIN_CYCLES: usize = 16;

/// Vertices in cells. A vertex's colour is the place in `order` at which its cell starts.
#[derive(Clone, Copy)]
struct Partition {
    order: Permutation,
    colour: Permutation,
    cells: usize,
}

/// A full ordering of the vertices, and the choices that led to it.
struct Ordering {
    order: Permutation,
    choices: Permutation,
    edges: Vec<Edge>,
}

impl Default for Ordering {
    fn default() -> Self {
        Self { order: IDENTITY, choices: IDENTITY, edges: Vec::new() }
    }
}

/// Computes canonical forms, and describes the latest one.
pub struct Canonizer {
    form: Pattern,
    position: Permutation,
    generators: Vec<Permutation>,
    keys: [u64; MAX_SIZE],
    current: Ordering,
    first: Ordering,
    best: Ordering,
    has_outcome: bool,
}

impl Default for Canonizer {
    fn default() -> Self {
        Self {
            form: Pattern::default(),
            position: IDENTITY,
            generators: Vec::new(),
            keys: [0; MAX_SIZE],
            current: Ordering::default(),
            first: Ordering::default(),
            best: Ordering::default(),
            has_outcome: false,
        }
    }
}

impl Canonizer {
    /// The canonical form of `pattern`: equal for two patterns exactly when they are isomorphic.
    pub fn canonize(&mut self, pattern: &Pattern) -> &Pattern {
        let size = pattern.size();
        self.generators.clear();
        self.has_outcome = false;
        for (key, &label) in self.keys.iter_mut().zip(&pattern.labels) {
            *key = label.into();
        }
        let mut partition = Partition { order: IDENTITY, colour: [0; MAX_SIZE], cells: 1 };
        partition.split(size, &self.keys);
        self.explore(pattern, partition, 0);

        self.form.directed = pattern.directed;
        self.form.labels.resize(size, 0);
        let (labels, places) = (pattern.labels.as_slice(), self.form.labels.iter_mut().zip(0..));
        for ((label, place), &vertex) in places.zip(&self.best.order) {
            self.position[vertex as usize % MAX_SIZE] = place;
            *label = labels[vertex as usize];
        }
        self.form.edges.clear();
        self.form.edges.extend_from_slice(&self.best.edges);
        &self.form
    }

    /// Whether `pattern` has an automorphism that moves a vertex. It becomes the latest.
    pub fn is_symmetric(&mut self, pattern: &Pattern) -> bool {
        self.canonize(pattern);
        !self.generators.is_empty()
    }

    /// The place in the canonical form of each vertex of the input.
    pub fn position(&self) -> &[u8] {
        &self.position[..self.form.size()]
    }

    /// Automorphisms of the input that generate all of them.
    pub fn generators(&self) -> &[Permutation] {
        &self.generators
    }

    /// For each vertex of the input, the least vertex that an automorphism maps it to.
    pub fn orbits(&self) -> VertexMap {
        self.orbits_named(&IDENTITY)
    }

    /// The same as [`Self::orbits`], for the vertices of the canonical form.
    pub fn form_orbits(&self) -> VertexMap {
        self.orbits_named(&self.position)
    }

    fn orbits_named(&self, name: &Permutation) -> VertexMap {
        let size = self.form.size();
        let mut orbits = SmallVec::from_slice(&IDENTITY[..size]);
        if !self.generators.is_empty() {
            let mut seen = 0;
            for vertex in 0..size {
                if seen & bit(vertex) == 0 {
                    let orbit = closure(bit(vertex), self.generators.iter());
                    let least = bits(orbit).fold(u8::MAX, |least, v| least.min(name[v]));
                    bits(orbit).for_each(|member| orbits[name[member] as usize] = least);
                    seen |= orbit;
                }
            }
        }
        orbits
    }

    /// Searches below `partition` and returns the depth at which the search should go on.
    fn explore(&mut self, pattern: &Pattern, mut partition: Partition, depth: usize) -> usize {
        let size = pattern.size();
        let cell = loop {
            self.refine(pattern, &mut partition);
            let Some(cell) = partition.first_open_cell(size) else {
                return self.record(pattern, &partition, depth);
            };
            let members = &partition.order[cell.clone()];
            if !members.windows(2).all(|pair| are_twins(pattern, pair[0], pair[1])) {
                break cell;
            }
            // Every order of twins leads to the same outcomes, so one order is enough.
            if !self.has_outcome {
                self.generators.extend(members.windows(2).map(|pair| swap(pair[0], pair[1])));
            }
            cell.clone().for_each(|at| partition.colour[partition.order[at] as usize] = at as u8);
            partition.cells += cell.len() - 1;
        };
        let mut tried =
            if is_ringed(pattern) { self.outdone(pattern, &partition, &cell) } else { 0 };
        for at in cell.clone() {
            let vertex = partition.order[at];
            // An automorphism that keeps every colour maps a tried branch onto this one.
            let keeps_colours = |generator: &&Permutation| {
                (0..size).all(|v| partition.colour[v] == partition.colour[generator[v] as usize])
            };
            tried = closure(tried, self.generators.iter().filter(keeps_colours));
            if tried & bit(vertex.into()) != 0 {
                continue;
            }
            tried |= bit(vertex.into());
            self.current.choices[depth] = vertex;
            let resume = self.explore(pattern, partition.single_out(cell.clone(), at), depth + 1);
            if resume < depth {
                return resume;
            }
        }
        depth
    }

    /// The vertices of `cell` whose trace is not the least. Isomorphisms keep traces, so what is
    /// left of the search is still the same for all spellings of a pattern.
    #[cold]
    fn outdone(
        &mut self,
        pattern: &Pattern,
        partition: &Partition,
        cell: &std::ops::Range<usize>,
    ) -> u64 {
        let trace = |at: usize| {
            let mut next = partition.single_out(cell.clone(), at);
            self.refine(pattern, &mut next);
            let colour = |vertex: usize| u64::from(next.colour[vertex]);
            let edges = pattern.edges.iter().map(|edge| {
                let (from, to) = (colour(edge.source()), colour(edge.target()));
                let ends = if pattern.directed {
                    from << 8 | to
                } else {
                    from.min(to) << 8 | from.max(to)
                };
                mix(u64::from(edge.label()) << 16 | ends)
            });
            (edges.fold(0, u64::wrapping_add), partition.order[at])
        };
        let traces: Vec<_> = cell.clone().map(trace).collect();
        let least = traces.iter().map(|trace| trace.0).min();
        traces
            .iter()
            .filter(|trace| Some(trace.0) != least)
            .fold(0, |all, trace| all | bit(trace.1.into()))
    }

    fn refine(&mut self, pattern: &Pattern, partition: &mut Partition) {
        let size = pattern.size();
        while partition.cells < size {
            self.keys[..size].fill(0);
            for edge in &pattern.edges {
                let (source, target) = (edge.source(), edge.target());
                let seen = |other: usize, incoming: bool| {
                    let colour = u64::from(partition.colour[other]);
                    mix(u64::from(edge.label()) << 8 | colour << 1 | u64::from(incoming))
                };
                self.keys[source] = self.keys[source].wrapping_add(seen(target, false));
                self.keys[target] = self.keys[target].wrapping_add(seen(source, pattern.directed));
            }
            if !partition.split(size, &self.keys) {
                break;
            }
        }
    }

    /// Weighs a full ordering against the first and the best, as [`Self::explore`] returns.
    fn record(&mut self, pattern: &Pattern, partition: &Partition, depth: usize) -> usize {
        let place = |vertex: usize| partition.colour[vertex] as usize;
        let current = &mut self.current;
        current.order = partition.order;
        current.edges.clear();
        current.edges.extend(pattern.edges.iter().map(|e| e.renamed(place, pattern.directed)));
        current.edges.sort_unstable();
        if !self.has_outcome {
            self.has_outcome = true;
            std::mem::swap(&mut self.best.edges, &mut current.edges);
            (self.best.order, self.best.choices) = (current.order, current.choices);
            // An outcome that took no choice is the only one.
            if depth > 0 {
                self.first.copy_from(&self.best);
            }
            return depth;
        }
        if let Some(alike) = [&self.first, &self.best].iter().find(|o| o.edges == current.edges) {
            let mut automorphism = IDENTITY;
            (0..pattern.size()).for_each(|v| automorphism[v] = alike.order[place(v)]);
            self.generators.push(automorphism);
            // Below the point where the two paths part, this branch mirrors a finished one.
            return (0..depth).find(|&d| alike.choices[d] != current.choices[d]).unwrap_or(depth);
        }
        if current.edges < self.best.edges {
            self.best.copy_from(current);
        }
        depth
    }
}

impl Ordering {
    fn copy_from(&mut self, other: &Self) {
        self.order = other.order;
        self.choices = other.choices;
        self.edges.clone_from(&other.edges);
    }
}

impl Partition {
    /// Splits each cell by `keys` and says whether any cell fell apart.
    fn split(&mut self, size: usize, keys: &[u64; MAX_SIZE]) -> bool {
        let key = |vertex: u8| keys[vertex as usize % MAX_SIZE];
        let (before, mut start) = (self.cells, 0);
        while start + 1 < size {
            let mut end = start + 1;
            while end < size
                && usize::from(self.colour[self.order[end] as usize % MAX_SIZE]) == start
            {
                let (vertex, mut at) = (self.order[end], end);
                while at > start && key(self.order[at - 1]) > key(vertex) {
                    self.order[at] = self.order[at - 1];
                    at -= 1;
                }
                self.order[at] = vertex;
                end += 1;
            }
            for at in start + 1..end {
                let differs = key(self.order[at]) != key(self.order[at - 1]);
                start = std::hint::select_unpredictable(differs, at, start);
                self.cells += usize::from(differs);
                self.colour[self.order[at] as usize % MAX_SIZE] = start as u8;
            }
            start = end;
        }
        self.cells > before
    }

    fn first_open_cell(&self, size: usize) -> Option<std::ops::Range<usize>> {
        let colour_at = |at: usize| self.colour[self.order[at] as usize] as usize;
        let start = (1..size).find(|&at| colour_at(at) != at)? - 1;
        Some(start..(start..size).find(|&at| colour_at(at) != start).unwrap_or(size))
    }

    fn single_out(mut self, cell: std::ops::Range<usize>, at: usize) -> Self {
        self.order.swap(cell.start, at);
        for rest in cell.start + 1..cell.end {
            self.colour[self.order[rest] as usize] = cell.start as u8 + 1;
        }
        self.cells += 1;
        self
    }
}

fn is_ringed(pattern: &Pattern) -> bool {
    let size = pattern.size();
    let links =
        || pattern.skeleton().neighbours.iter().map(|n| n.count_ones() as usize).sum::<usize>() / 2;
    size > PLAIN_SIZE && links() >= size + PLAIN_CYCLES
}

/// Whether exchanging two vertices of one label, and nothing else, is an automorphism.
pub fn are_twins(pattern: &Pattern, a: u8, b: u8) -> bool {
    let exchange = swap(a, b);
    let image = |edge: &Edge| edge.renamed(|vertex| exchange[vertex].into(), pattern.directed);
    if pattern.edges.len() <= MAX_SIZE {
        return pattern.edges.iter().all(|e| image(e) == *e || pattern.edges.contains(&image(e)));
    }
    let moved: Vec<Edge> = pattern.edges.iter().copied().filter(|e| image(e) != *e).collect();
    moved.iter().all(|edge| moved.contains(&image(edge)))
}

fn swap(a: u8, b: u8) -> Permutation {
    let mut permutation = IDENTITY;
    permutation.swap(a.into(), b.into());
    permutation
}

/// All that `generators` can map the members of `set` to.
fn closure<'a>(mut set: u64, generators: impl Iterator<Item = &'a Permutation> + Clone) -> u64 {
    let mut fresh = set;
    while fresh != 0 {
        let image = |g: &Permutation| bits(fresh).fold(0, |all, v| all | bit(g[v].into()));
        fresh = generators.clone().fold(0, |all, generator| all | image(generator)) & !set;
        set |= fresh;
    }
    set
}

/// Scrambles a number, for sums that serve as hashes. Canonical forms depend on it.
#[inline]
pub fn mix(value: u64) -> u64 {
    let product = (value + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (product ^ product >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}
