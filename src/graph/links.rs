//! The graph as links. A *link* is all the edges between two vertices, and its *type* is the two
//! vertex labels with those edges' labels and directions.
//!
//! Each link is in the rows of both its ends, so this is the view for questions about all that
//! joins two vertices: induced matches, the census and shuffling.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::rows::{InputEdge, running_total};
use super::sparse::Graph;
use crate::stop::{Stop, Stopped};

/// One edge of a link, seen from the near end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Strand {
    /// Whether it points to the near end. An undirected edge never does.
    pub incoming: bool,
    /// Its label.
    pub label: u32,
}

/// The type of a link, seen from one end.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LinkType {
    /// The label at this end.
    pub near: u32,
    /// The label at the other end.
    pub far: u32,
    /// The edges, sorted.
    pub strands: SmallVec<[Strand; 2]>,
}

impl LinkType {
    /// The same type from the other end.
    pub fn reversed(&self, directed: bool) -> Self {
        let turn = |strand: &Strand| Strand { incoming: directed && !strand.incoming, ..*strand };
        let mut strands: SmallVec<[Strand; 2]> = self.strands.iter().map(turn).collect();
        strands.sort_unstable();
        Self { near: self.far, far: self.near, strands }
    }

    /// The source, target and label of each edge, between these ends.
    pub fn edges<T: Copy>(&self, near: T, far: T) -> impl Iterator<Item = (T, T, u32)> {
        self.strands.iter().map(move |strand| match strand.incoming {
            true => (far, near, strand.label),
            false => (near, far, strand.label),
        })
    }
}

/// The link types of a graph and of all its shuffles, sorted. A *kind* is a place among them.
#[derive(Debug)]
pub struct LinkTypes {
    /// Whether edges have a direction.
    pub directed: bool,
    types: Vec<LinkType>,
    reverses: Vec<u32>,
}

impl LinkTypes {
    /// How many there are.
    pub fn count(&self) -> usize {
        self.types.len()
    }

    /// The type of a kind.
    #[inline]
    pub fn get(&self, kind: u32) -> &LinkType {
        &self.types[kind as usize]
    }

    /// The kind of a type, if the graph has it.
    pub fn find(&self, wanted: &LinkType) -> Option<u32> {
        self.types.binary_search(wanted).ok().map(|kind| kind as u32)
    }

    /// The kind that the other end sees.
    #[inline]
    pub fn reverse(&self, kind: u32) -> u32 {
        self.reverses[kind as usize]
    }

    /// The directions of a kind's edges: 1 for outgoing, 2 for incoming, 3 for both or for none.
    pub fn ways(&self, kind: u32) -> u8 {
        let strands = self.get(kind).strands.iter();
        strands
            .fold(if self.directed { 0 } else { 3 }, |ways, own| ways | 1 << u8::from(own.incoming))
    }

    /// The kinds whose near end has `label`.
    pub fn at_label(&self, label: u32) -> Range<u32> {
        let end = |label| self.types.partition_point(|kind| kind.near < label) as u32;
        end(label)..end(label + 1)
    }
}

/// An entry of a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    /// The vertex at the other end.
    pub far: u32,
    /// The link's type, seen from the row's vertex.
    pub kind: u32,
}

/// A link on its own: both ends, and the kind that the first sees.
pub type Pair = [u32; 3];

/// The links of each vertex, sorted by far end.
#[derive(Debug)]
pub struct Links {
    /// What the kinds stand for.
    pub types: Arc<LinkTypes>,
    starts: Vec<u32>,
    entries: Vec<Link>,
}

impl Links {
    /// The links of `graph`, under its own numbers.
    pub fn of(graph: &Graph, stop: &Stop) -> Result<Self, Stopped> {
        let (vertices, directed) = (0..graph.num_vertices() as u32, graph.directed());
        let edges = vertices.clone().flat_map(|u| graph.row(u).iter().map(move |to| (u, to)));
        let halves = edges.flat_map(|(u, to)| {
            let (v, label) = (to.vertex(), to.edge_label());
            [
                (u, (v, Strand { incoming: false, label })),
                (v, (u, Strand { incoming: directed, label })),
            ]
        });
        let (spans, mut halves) = into_rows(vertices.len(), halves, stop)?;
        let mut seen = IndexSet::<LinkType, FxBuildHasher>::default();
        let (mut starts, mut entries) = (vec![0], Vec::with_capacity(halves.len()));
        for (vertex, span) in vertices.zip(spans.windows(2)) {
            stop.check()?;
            let row = &mut halves[span[0] as usize..span[1] as usize];
            row.sort_unstable();
            for link in row.chunk_by(|a, b| a.0 == b.0) {
                let (far, strands) = (link[0].0, link.iter().map(|half| half.1).collect());
                let own = LinkType { near: graph.label(vertex), far: graph.label(far), strands };
                entries.push(Link { far, kind: seen.insert_full(own).0 as u32 });
            }
            starts.push(entries.len() as u32);
        }
        Ok(Self::with_types(starts, entries, &Vec::from_iter(seen), directed))
    }

    /// The same links, each with the type that `change` makes of its own.
    pub fn retyped(&self, change: impl Fn(&LinkType) -> LinkType) -> Self {
        let changed = Vec::from_iter(self.types.types.iter().map(change));
        Self::with_types(self.starts.clone(), self.entries.clone(), &changed, self.types.directed)
    }

    /// Links whose kinds are so far places in `seen`.
    fn with_types(
        starts: Vec<u32>,
        mut entries: Vec<Link>,
        seen: &[LinkType],
        directed: bool,
    ) -> Self {
        let mut types = seen.to_vec();
        types.sort_unstable();
        types.dedup();
        let place = |own: &LinkType| types.partition_point(|other| other < own) as u32;
        let kinds: Vec<u32> = seen.iter().map(place).collect();
        entries.iter_mut().for_each(|link| link.kind = kinds[link.kind as usize]);
        let reverses = types.iter().map(|own| place(&own.reversed(directed))).collect();
        Self { types: Arc::new(LinkTypes { directed, types, reverses }), starts, entries }
    }

    /// Links of the same types between `pairs`, with each vertex renamed to its entry of `names`.
    pub fn renamed(&self, pairs: &[Pair], names: &[u32], stop: &Stop) -> Result<Self, Stopped> {
        let halves = pairs.iter().flat_map(|&[u, v, kind]| {
            let (u, v) = (names[u as usize], names[v as usize]);
            [(u, Link { far: v, kind }), (v, Link { far: u, kind: self.types.reverse(kind) })]
        });
        let (starts, unsorted) = into_rows(names.len(), halves, stop)?;
        // Each link is there from both ends, so turning all round, row by row, sorts the rows.
        let (mut next, mut entries) = (starts.clone(), vec![Link::default(); unsorted.len()]);
        for (far, span) in (0..).zip(starts.windows(2)) {
            stop.check()?;
            for link in &unsorted[span[0] as usize..span[1] as usize] {
                let place = &mut next[link.far as usize];
                entries[*place as usize] = Link { far, kind: self.types.reverse(link.kind) };
                *place += 1;
            }
        }
        Ok(Self { types: Arc::clone(&self.types), starts, entries })
    }

    /// The place of each vertex in the order of rising degree.
    pub fn ranks(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.num_vertices() as u32).collect();
        order.sort_by_key(|&vertex| self.row(vertex).len());
        let mut ranks = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&vertex, rank)| ranks[vertex as usize] = rank);
        ranks
    }

    /// The number of vertices.
    pub fn num_vertices(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of links.
    pub fn num_links(&self) -> usize {
        self.entries.len() / 2
    }

    /// The links of `vertex`.
    #[inline]
    pub fn row(&self, vertex: u32) -> &[Link] {
        let span = &self.starts[vertex as usize..][..2];
        &self.entries[span[0] as usize..span[1] as usize]
    }

    /// The kind of the link between two vertices, as `near` sees it.
    #[inline]
    pub fn between(&self, near: u32, far: u32) -> Option<u32> {
        let find =
            |row: &[Link], far| Some(row[row.binary_search_by_key(&far, |l| l.far).ok()?].kind);
        match (self.row(near), self.row(far)) {
            (own, other) if own.len() <= other.len() => find(own, far),
            (_, other) => find(other, near).map(|kind| self.types.reverse(kind)),
        }
    }

    /// Each link once, from the end that sees the lower kind.
    pub fn pairs(&self) -> Vec<Pair> {
        let mut pairs = Vec::with_capacity(self.num_links());
        for near in 0..self.num_vertices() as u32 {
            let is_first =
                |link: &&Link| (link.kind, near) < (self.types.reverse(link.kind), link.far);
            pairs.extend(self.row(near).iter().filter(is_first).map(|l| [near, l.far, l.kind]));
        }
        pairs
    }

    /// The edges of `pairs`. An undirected one starts at its lower label, as kinds are sorted.
    pub fn edges(&self, pairs: &[Pair]) -> Vec<InputEdge> {
        let mut edges = Vec::with_capacity(pairs.len());
        for &[near, far, kind] in pairs {
            edges.extend(self.types.get(kind).edges(near, far).map(InputEdge::from));
        }
        edges
    }
}

/// Where each row starts, and the values in the order of their rows.
pub fn into_rows<T: Copy + Default>(
    rows: usize,
    items: impl Iterator<Item = (u32, T)> + Clone,
    stop: &Stop,
) -> Result<(Vec<u32>, Vec<T>), Stopped> {
    let mut lengths = vec![0; rows];
    items.clone().for_each(|(row, _)| lengths[row as usize] += 1);
    let starts = running_total(&lengths);
    let (mut next, mut values) = (starts.clone(), vec![T::default(); starts[rows] as usize]);
    { items }.try_for_each(|(row, value)| {
        values[next[row as usize] as usize] = value;
        next[row as usize] += 1;
        stop.check()
    })?;
    Ok((starts, values))
}
