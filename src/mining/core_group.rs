//! Core groups: the frequent patterns of one size, grouped by what is left when a vertex is marked.
//!
//! A group is a core in canonical form with every way in which a marked vertex attaches to it. The
//! attachments are closed under the core's automorphism generators. So "is this core plus this
//! vertex frequent?" is one binary search, and the automorphism group is never listed. Cores may be
//! disconnected: a 4-cycle arises only from two paths whose middle vertex is marked.
//!
//! Most disconnected cores are left out. Only a candidate without leaves needs one, and its parent
//! has at most two leaves (see [`super::merge`]). So one is kept only if such a parent has a core
//! with the same outline.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use crate::bitset::{bit, bits};
use crate::pattern::canonical::{Canonizer, Permutation, mix};
use crate::pattern::{ABSENT, Edge, Pattern, Skeleton, VertexMap};
use crate::stop::{Stop, Stopped};

/// One edge of a marked vertex: the vertex at its other end, its direction and its label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tie(u32);

impl Tie {
    const VERTEX_SHIFT: u32 = 26;
    const INCOMING: u32 = 1 << 25;

    /// The edge as `marked` sees it, if it is one of that vertex's edges.
    fn of(edge: Edge, marked: usize, directed: bool) -> Option<Self> {
        let incoming = edge.target() == marked;
        let other = if incoming { edge.source() } else { edge.target() };
        let direction = if incoming && directed { Self::INCOMING } else { 0 };
        (incoming || edge.source() == marked).then(|| Self(direction | edge.label()).at(other))
    }

    /// The vertex at the other end.
    pub fn vertex(self) -> usize {
        (self.0 >> Self::VERTEX_SHIFT) as usize
    }

    fn at(self, vertex: usize) -> Self {
        Self((vertex as u32) << Self::VERTEX_SHIFT | self.0 & ((1 << Self::VERTEX_SHIFT) - 1))
    }

    /// The edge that this tie makes for the vertex `marked`.
    pub fn edge(self, marked: usize, directed: bool) -> Edge {
        let label = self.0 & (Self::INCOMING - 1);
        if self.0 & Self::INCOMING == 0 {
            Edge::new(marked, self.vertex(), label, directed)
        } else {
            Edge::new(self.vertex(), marked, label, directed)
        }
    }
}

/// A marked vertex: its label, and how it is joined to the rest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Attachment {
    /// The label of the marked vertex.
    pub label: u32,
    /// Its edges, sorted.
    pub ties: SmallVec<[Tie; 4]>,
}

impl Attachment {
    /// The same attachment after the other vertices are renamed. Ties to [`ABSENT`] are dropped.
    pub fn renamed(&self, name: &[u8]) -> Self {
        let mut ties = SmallVec::<[Tie; 4]>::new();
        for tie in self.ties.iter().filter(|tie| name[tie.vertex()] != ABSENT) {
            ties.push(tie.at(name[tie.vertex()].into()));
        }
        if let [a, b] = ties.as_mut_slice() {
            (*a, *b) = ((*a).min(*b), (*a).max(*b));
        } else if ties.len() > 2 {
            ties.sort_unstable();
        }
        Self { label: self.label, ties }
    }

    /// The vertices that it is joined to, under other names.
    pub fn neighbours_named(&self, name: &[u8]) -> u64 {
        self.ties.iter().fold(0, |all, tie| all | bit(name[tie.vertex()].into()))
    }

    /// The vertices that it is joined to.
    pub fn neighbours(&self) -> u64 {
        self.ties.iter().fold(0, |all, tie| all | bit(tie.vertex()))
    }

    /// Its label and its first two ties, as one number that sorts as they do.
    fn head(&self) -> u128 {
        let tie = |at: usize| self.ties.get(at).map_or(0, |tie| u128::from(tie.0));
        u128::from(self.label) << 64 | tie(0) << 32 | tie(1)
    }

    fn key(&self) -> (usize, u32, &[Tie]) {
        (self.ties.len(), self.label, &self.ties)
    }
}

/// A frequent pattern, written as a group's core and one attachment.
#[derive(Clone, Debug)]
pub struct Member {
    /// The marked vertex, in terms of the core's vertices.
    pub attachment: Attachment,
    /// Which frequent pattern this is.
    pub pattern: u32,
    /// That pattern's vertex for each vertex of the core, and last for the marked vertex.
    pub vertices: VertexMap,
}

/// The members that share a core, by number of ties and then label.
#[derive(Debug, Default)]
pub struct Group {
    members: Vec<Member>,
    /// How many members have up to 0, 1, 2... ties.
    ends: SmallVec<[u32; 6]>,
}

impl Group {
    /// The members whose marked vertex has this many edges.
    pub fn with_ties(&self, ties: usize) -> &[Member] {
        match self.ends.get(ties.wrapping_sub(1)..).unwrap_or_default() {
            &[start, end, ..] => &self.members[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The frequent pattern that the core makes with `attachment`, if it makes one.
    pub fn find(&self, attachment: &Attachment) -> Option<&Member> {
        let (alike, head) = (self.with_ties(attachment.ties.len()), attachment.head());
        let from = alike.partition_point(|member| member.attachment.head() < head);
        let rest = &alike[from..];
        if rest.get(1).is_none_or(|next| next.attachment.head() != head) {
            return rest.first().filter(|member| member.attachment == *attachment);
        }
        let at = rest.binary_search_by(|member| member.attachment.key().cmp(&attachment.key()));
        at.ok().map(|at| &rest[at])
    }
}

/// A pattern with one vertex marked.
#[derive(Debug)]
pub struct CoreGraph {
    group: u32,
    /// The core's vertex for each vertex of the pattern; [`ABSENT`] for the marked one.
    pub position: VertexMap,
}

impl CoreGraph {
    /// The pattern's vertex for each vertex of the core, and last for the marked vertex.
    pub fn vertices(&self) -> VertexMap {
        let mut vertices = VertexMap::from_elem(0, self.position.len());
        let places = vertices.as_mut_slice();
        for (vertex, &place) in self.position.iter().enumerate() {
            places[usize::from(place).min(places.len() - 1)] = vertex as u8;
        }
        vertices
    }

    /// `pattern`, which has this `number`, as a member of the group of `core`, if that is its core.
    fn member(&self, pattern: &Pattern, number: u32, core: &Pattern) -> Option<Member> {
        let (vertices, position) = (self.vertices(), self.position.as_slice());
        let (marked, mut ties) = (usize::from(vertices[core.size()]), SmallVec::<[Tie; 4]>::new());
        let edges = core.edges.as_slice();
        for &edge in &pattern.edges {
            if let Some(tie) = Tie::of(edge, marked, pattern.directed) {
                ties.push(tie.at(position[tie.vertex()].into()));
            } else {
                let edge = edge.renamed(|vertex| position[vertex].into(), pattern.directed);
                // A scan without branches is quicker than a binary search of so few.
                edges.iter().fold(false, |has, &other| has | (other == edge)).then_some(())?;
            }
        }
        ties.sort_unstable();
        let mut labels = core.labels.iter().zip(&vertices);
        let is_core = core.edges.len() + ties.len() == pattern.edges.len()
            && labels.all(|(&label, &vertex)| label == pattern.labels[vertex as usize]);
        let attachment = Attachment { label: pattern.labels[marked], ties };
        is_core.then_some(Member { attachment, pattern: number, vertices })
    }
}

/// The core groups of all frequent patterns of one size.
#[derive(Debug)]
pub struct CoreGroups {
    size: usize,
    groups: Vec<Group>,
    core_graphs: Vec<CoreGraph>,
    /// For each pattern, the vertices that leave a connected core.
    pub removable: Vec<u64>,
    /// The most edges between two vertices of any pattern.
    pub thickest: usize,
}

/// Groups, each with the slots of its core graphs.
type Grouped = SmallVec<[(Group, Vec<usize>); 1]>;

impl CoreGroups {
    /// Groups `patterns`, which are distinct, connected and of one size.
    pub fn new(patterns: &[&Pattern], stop: &Stop) -> Result<Self, Stopped> {
        let size = patterns.first().map_or(1, |pattern| pattern.size());
        let outlines = |pattern: &&Pattern| {
            let skeleton = pattern.skeleton();
            let removable = skeleton.removable();
            let cuts = if may_close(&skeleton) { skeleton.vertices() & !removable } else { 0 };
            let outlines = bits(cuts).map(|vertex| outline(pattern, &skeleton, vertex));
            let most = (most_neighbours(&skeleton, removable), thickest_link(pattern, &skeleton));
            (removable, most, outlines.collect::<SmallVec<[u64; 2]>>())
        };
        let surveyed: Vec<_> = patterns.par_iter().with_min_len(64).map(outlines).collect();
        let widest = surveyed.iter().map(|own| own.1.0).max().unwrap_or(0);
        let thickest = surveyed.iter().map(|own| own.1.1).max().unwrap_or(0);
        let wanted: FxHashSet<u64> = surveyed.iter().flat_map(|own| &own.2).copied().collect();
        let removable: Vec<u64> = surveyed.into_iter().map(|own| own.0).collect();
        let ungrouped = || CoreGraph { group: u32::MAX, position: VertexMap::new() };
        let mut core_graphs: Vec<_> =
            std::iter::repeat_with(ungrouped).take(patterns.len() * size).collect();
        // Only the hash of each core is kept, so that few cores are in memory at a time.
        let mut slots: Vec<(u64, usize)> = (0..core_graphs.len()).map(|slot| (0, slot)).collect();
        let rows = core_graphs.par_chunks_mut(size).zip(slots.par_chunks_mut(size));
        rows.enumerate().with_min_len(16).try_for_each_init(
            <(Canonizer, Pattern)>::default,
            |(canonizer, core), (number, (core_graphs, slots))| {
                let (pattern, skeleton) = (patterns[number], patterns[number].skeleton());
                let is_wanted = |&vertex: &usize| {
                    removable[number] & bit(vertex) != 0
                        || (!wanted.is_empty()
                            && wanted.contains(&outline(pattern, &skeleton, vertex)))
                };
                for vertex in (0..size).filter(is_wanted) {
                    pattern.write_without(vertex, core);
                    slots[vertex].0 = FxBuildHasher.hash_one(canonizer.canonize(core));
                    core_graphs[vertex].position = VertexMap::from_slice(canonizer.position());
                    core_graphs[vertex].position.insert(vertex, ABSENT);
                }
                stop.check()
            },
        )?;
        slots.retain(|&(_, slot)| !core_graphs[slot].position.is_empty());
        slots.par_sort_unstable();
        let mut all = Self { size, groups: Vec::new(), core_graphs, removable, thickest };
        let grouped: Vec<_> = (slots.par_chunk_by(|a, b| a.0 == b.0))
            .map_init(Canonizer::default, |canonizer, alike| {
                all.group(
                    patterns,
                    alike.iter().map(|slot| slot.1).collect(),
                    widest,
                    canonizer,
                    stop,
                )
            })
            .collect::<Result<_, _>>()?;
        for (group, slots) in grouped.into_iter().flatten() {
            slots.iter().for_each(|&slot| all.core_graphs[slot].group = all.groups.len() as u32);
            all.groups.push(group);
        }
        Ok(all)
    }

    /// The groups of the core graphs in `slots`, each with its own slots. There is seldom a second.
    fn group(
        &self,
        patterns: &[&Pattern],
        mut slots: Vec<usize>,
        widest: usize,
        canonizer: &mut Canonizer,
        stop: &Stop,
    ) -> Result<Grouped, Stopped> {
        let mut groups = SmallVec::new();
        while let Some(&first) = slots.first() {
            let core = patterns[first / self.size].without_vertex(first % self.size);
            let core = canonizer.canonize(&core).clone();
            let generators = canonizer.form_generators();
            let (mut members, mut others) = (Vec::with_capacity(slots.len()), Vec::new());
            slots.retain(|&slot| {
                let (number, core_graph) = (slot / self.size, &self.core_graphs[slot]);
                let member = core_graph.member(patterns[number], number as u32, &core);
                others.extend(member.is_none().then_some(slot));
                member.map(|member| members.push(member)).is_some()
            });
            members.retain(|member| member.attachment.neighbours().count_ones() as usize <= widest);
            let group = close(members, &generators, stop)?;
            groups.push((group, std::mem::replace(&mut slots, others)));
        }
        Ok(groups)
    }

    /// Pattern number `pattern` with `vertex` marked, and its group, unless merging needs neither.
    pub fn marked(&self, pattern: usize, vertex: usize) -> Option<(&CoreGraph, &Group)> {
        let core_graph = &self.core_graphs[pattern * self.size + vertex];
        Some((core_graph, self.groups.get(core_graph.group as usize)?))
    }
}

/// The most neighbours that merging ever gives to a vertex that it adds to this shape.
///
/// The added vertex has the fewest neighbours among those whose removal keeps the candidate
/// connected (see [`crate::mining::merge`]), and each of the others gains at most one.
fn most_neighbours(skeleton: &Skeleton, removable: u64) -> usize {
    bits(removable).map(|vertex| skeleton.degree(vertex)).min().unwrap_or(0) + 1
}

/// Whether a shape can be the parent of a candidate without leaves.
pub fn may_close(skeleton: &Skeleton) -> bool {
    skeleton.leaves().count_ones() <= 2
}

fn thickest_link(pattern: &Pattern, skeleton: &Skeleton) -> usize {
    if (0..pattern.size()).map(|v| skeleton.degree(v)).sum::<usize>() == 2 * pattern.edges.len() {
        return 1;
    }
    let ends = |edge: &Edge| bit(edge.source()) | bit(edge.target());
    let parallel = |edge| pattern.edges.iter().filter(|other| ends(other) == ends(edge)).count();
    pattern.edges.iter().map(parallel).max().unwrap_or(0)
}

/// A hash of the labels and degrees in each piece of the core without `vertex`. Isomorphic cores
/// have the same, and it takes a tenth of the time of a canonical form.
fn outline(pattern: &Pattern, skeleton: &Skeleton, vertex: usize) -> u64 {
    let (labels, neighbours) = (pattern.labels.as_slice(), skeleton.neighbours.as_slice());
    let term = |v: usize| {
        mix(u64::from(labels[v]) << 8 | u64::from((neighbours[v] & !bit(vertex)).count_ones()))
    };
    let pieces = skeleton.components(skeleton.vertices() & !bit(vertex));
    pieces
        .map(|piece| mix(bits(piece).map(term).fold(0, u64::wrapping_add) >> 1))
        .fold(0, u64::wrapping_add)
}

/// The group of `members` and of all that the core's automorphisms make of them.
fn close(
    mut members: Vec<Member>,
    generators: &[Permutation],
    stop: &Stop,
) -> Result<Group, Stopped> {
    stop.check()?;
    if !generators.is_empty() {
        let mut seen = FxHashSet::with_capacity_and_hasher(2 * members.len(), FxBuildHasher);
        members.retain(|member| seen.insert(member.attachment.clone()));
        let mut next = 0;
        while next < members.len() {
            stop.check()?;
            for generator in generators {
                let source = &members[next];
                let attachment = source.attachment.renamed(generator);
                if seen.insert(attachment.clone()) {
                    let mut vertices = source.vertices.clone();
                    for place in 0..vertices.len() - 1 {
                        vertices[generator[place] as usize] = source.vertices[place];
                    }
                    members.push(Member { attachment, pattern: source.pattern, vertices });
                }
            }
            next += 1;
        }
    }
    members.sort_unstable_by(|a, b| a.attachment.key().cmp(&b.attachment.key()));
    members.dedup_by(|a, b| a.attachment == b.attachment);
    members.shrink_to_fit();
    let most = members.last().map_or(0, |member| member.attachment.ties.len());
    let end = |ties| members.partition_point(|member| member.attachment.ties.len() <= ties) as u32;
    Ok(Group { ends: (0..=most).map(end).collect(), members })
}
