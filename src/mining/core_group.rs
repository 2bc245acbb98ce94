//! Core groups: the frequent patterns of one size, grouped by what is left when a vertex is marked.
//!
//! A group is a core in canonical form with every way in which a marked vertex attaches to it. The
//! attachments are closed under the core's automorphism generators. So "is this core plus this
//! vertex frequent?" is one binary search, and the automorphism group is never listed. Cores may be
//! disconnected: a 4-cycle arises only from two paths whose middle vertex is marked.
//!
//! A connected core is a part of its pattern, so the merge that made the pattern has already found
//! it. Other cores, and those of patterns from a checkpoint, are told apart by canonical forms.
//!
//! Most disconnected cores are left out. Only a candidate without leaves needs one, and its parent
//! has at most two leaves (see [`super::merge`]). So one is kept only if such a parent has a core
//! with the same outline.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::attachment::{Attachment, Tie};
use crate::bitset::{bit, bits};
use crate::pattern::canonical::{Canonizer, Permutation, mix};
use crate::pattern::{ABSENT, Edge, Pattern, Skeleton, VertexMap};
use crate::stop::{Stop, Stopped};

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

/// The connected cores of one pattern, end to end. Each is its number among the frequent patterns
/// of its size, in four bytes, and then its [`CoreGraph::position`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct KnownCores(Box<[u8]>);

impl KnownCores {
    /// From the number and the positions of each.
    pub fn new<'a>(cores: impl Iterator<Item = (u32, &'a [u8])> + Clone) -> Self {
        let mut bytes = Vec::with_capacity(cores.clone().map(|core| 4 + core.1.len()).sum());
        for (number, position) in cores {
            bytes.extend_from_slice(&number.to_le_bytes());
            bytes.extend_from_slice(position);
        }
        Self(bytes.into())
    }

    /// The memory that they take.
    pub fn bytes(&self) -> usize {
        self.0.len()
    }

    /// The core that marking `vertex` leaves of a pattern of `size` vertices.
    fn get(&self, size: usize, vertex: usize) -> Option<(u32, &[u8])> {
        let mut cores = self.0.chunks(4 + size).filter_map(|core| core.split_first_chunk());
        let (number, position) = cores.find(|core| core.1[vertex] == ABSENT)?;
        Some((u32::from_le_bytes(*number), position))
    }
}

/// A pattern with one vertex marked.
#[derive(Debug, Default)]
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

    /// Writes the core of `pattern`, with its edges in any order.
    fn write_core(&self, pattern: &Pattern, core: &mut Pattern) {
        let (position, directed) = (self.position.as_slice(), pattern.directed);
        core.directed = directed;
        core.labels.resize(position.len() - 1, 0);
        for (&place, &label) in position.iter().zip(&pattern.labels).filter(|own| *own.0 != ABSENT)
        {
            core.labels[usize::from(place)] = label;
        }
        core.edges.clear();
        for edge in &pattern.edges {
            if position[edge.source()] != ABSENT && position[edge.target()] != ABSENT {
                core.edges.push(edge.renamed(|vertex| position[vertex].into(), directed));
            }
        }
    }

    /// `pattern`, which has this `number`, as a member of its core's group.
    fn member(&self, pattern: &Pattern, number: u32) -> Member {
        let (vertices, position) = (self.vertices(), self.position.as_slice());
        let (marked, mut ties) = (usize::from(vertices[position.len() - 1]), SmallVec::new());
        for tie in pattern.edges.iter().filter_map(|&e| Tie::of(e, marked, pattern.directed)) {
            ties.push(tie.at(position[tie.vertex()].into()));
        }
        ties.sort_unstable();
        let attachment = Attachment { label: pattern.labels[marked], ties };
        Member { attachment, pattern: number, vertices }
    }
}

/// The core groups of all frequent patterns of one size.
#[derive(Debug)]
pub struct CoreGroups {
    groups: Vec<Group>,
    /// By pattern, and then by marked vertex.
    core_graphs: Vec<CoreGraph>,
    /// For each pattern, the vertices that are marked, and the place of its first core graph.
    marks: Vec<(u64, usize)>,
    /// For each pattern, the vertices that leave a connected core.
    pub removable: Vec<u64>,
    /// Whether each pattern can be the parent of a candidate without leaves.
    pub may_close: Vec<bool>,
    /// The most edges between two vertices of any pattern.
    pub thickest: usize,
}

/// A core graph on its way to a group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    /// The number of a known core, or else [`HASHED`] and a hash of the core's canonical form. Only
    /// the hash is kept, so that few forms are in memory at a time.
    core: u64,
    pattern: u32,
    vertex: u8,
}

const HASHED: u64 = 1 << 63;

/// A thread's buffers for grouping.
type Buffers = (Canonizer, Pattern, Pattern);

impl CoreGroups {
    /// Groups `patterns`, which are distinct, connected and of one size. `known` has the cores of
    /// each, or is empty.
    pub fn new(patterns: &[&Pattern], known: &[&KnownCores], stop: &Stop) -> Result<Self, Stopped> {
        let (mut all, widest) = Self::surveyed(patterns, stop)?;
        let mut slots = Vec::new();
        for (&(marked, _), pattern) in all.marks.iter().zip(0..) {
            slots.extend(bits(marked).map(|v| Slot { core: 0, pattern, vertex: v as u8 }));
        }
        all.core_graphs.par_extend(slots.par_iter().with_min_len(1024).map(|_| Default::default()));
        let pairs = all.core_graphs.par_iter_mut().zip(&mut slots).with_min_len(64);
        pairs.try_for_each_init(Buffers::default, |(canonizer, core, _), (core_graph, slot)| {
            let (number, vertex) = (slot.pattern as usize, usize::from(slot.vertex));
            let size = patterns[0].size();
            if let Some((core, position)) = known.get(number).and_then(|own| own.get(size, vertex))
            {
                (slot.core, core_graph.position) = (core.into(), VertexMap::from_slice(position));
            } else {
                patterns[number].write_without(vertex, core);
                slot.core = HASHED | FxBuildHasher.hash_one(canonizer.canonize(core));
                core_graph.position = VertexMap::from_slice(canonizer.position());
                core_graph.position.insert(vertex, ABSENT);
            }
            stop.check()
        })?;
        slots.par_sort_unstable();
        let grouped: Vec<_> = (slots.par_chunk_by_mut(|a, b| a.core == b.core))
            .map_init(Buffers::default, |buffers, mut alike| {
                let mut groups = SmallVec::<[_; 1]>::new();
                while !alike.is_empty() {
                    let (group, count) = all.group(patterns, alike, widest, buffers, stop)?;
                    groups.push((group, count));
                    alike = &mut alike[count..];
                }
                Ok(groups)
            })
            .collect::<Result<_, _>>()?;
        let mut slots = slots.iter();
        for (group, count) in grouped.into_iter().flatten() {
            for slot in slots.by_ref().take(count) {
                let place = all.place(slot.pattern as usize, slot.vertex.into());
                all.core_graphs[place].group = all.groups.len() as u32;
            }
            all.groups.push(group);
        }
        Ok(all)
    }

    /// All but the core graphs and the groups, and the most neighbours that a new vertex can have.
    fn surveyed(patterns: &[&Pattern], stop: &Stop) -> Result<(Self, usize), Stopped> {
        let outlines = |pattern: &&Pattern| {
            let skeleton = pattern.skeleton();
            let removable = skeleton.removable();
            let may_close = skeleton.leaves().count_ones() <= 2;
            let cuts = if may_close { skeleton.vertices() & !removable } else { 0 };
            let outlines = bits(cuts).map(|vertex| outline(pattern, &skeleton, vertex));
            let most = (most_neighbours(&skeleton, removable), thickest_link(pattern, &skeleton));
            ((removable, may_close), most, outlines.collect::<SmallVec<[u64; 2]>>())
        };
        let surveyed: Vec<_> = patterns.par_iter().with_min_len(64).map(outlines).collect();
        let widest = surveyed.iter().map(|own| own.1.0).max().unwrap_or(0);
        let thickest = surveyed.iter().map(|own| own.1.1).max().unwrap_or(0);
        let wanted: FxHashSet<u64> = surveyed.iter().flat_map(|own| &own.2).copied().collect();
        let (removable, may_close): (Vec<_>, _) = surveyed.into_iter().map(|own| own.0).unzip();
        let mut marks: Vec<_> = removable.iter().map(|&marked| (marked, 0)).collect();
        if !wanted.is_empty() {
            let pairs = marks.par_iter_mut().zip(patterns).with_min_len(64);
            pairs.try_for_each(|((marked, _), pattern)| {
                let skeleton = pattern.skeleton();
                for vertex in bits(skeleton.vertices() & !*marked) {
                    let is_wanted = wanted.contains(&outline(pattern, &skeleton, vertex));
                    *marked |= u64::from(is_wanted) << vertex;
                }
                stop.check()
            })?;
        }
        let mut next = 0;
        for (marked, first) in &mut marks {
            (*first, next) = (next, next + marked.count_ones() as usize);
        }
        let (groups, core_graphs) = Default::default();
        Ok((Self { groups, core_graphs, marks, removable, may_close, thickest }, widest))
    }

    /// The group of the first of `slots`, and how many belong to it. It moves those to the front.
    /// All do, unless two hashes collide.
    fn group(
        &self,
        patterns: &[&Pattern],
        slots: &mut [Slot],
        widest: usize,
        (canonizer, core, other): &mut Buffers,
        stop: &Stop,
    ) -> Result<(Group, usize), Stopped> {
        let (mut members, mut count) = (Vec::with_capacity(slots.len()), 0);
        for at in 0..slots.len() {
            let Slot { core: name, pattern: number, vertex } = slots[at];
            let pattern = patterns[number as usize];
            let core_graph = &self.core_graphs[self.place(number as usize, vertex.into())];
            if at == 0 {
                core_graph.write_core(pattern, core);
            } else if name & HASHED != 0 {
                core_graph.write_core(pattern, other);
                if !is_same(core, other) {
                    continue;
                }
            }
            slots.swap(at, count);
            count += 1;
            members.push(core_graph.member(pattern, number));
        }
        members.retain(|member| member.attachment.neighbours().count_ones() as usize <= widest);
        canonizer.canonize(core);
        Ok((close(members, canonizer.generators(), stop)?, count))
    }

    /// Where the core graph of a marked vertex is.
    fn place(&self, pattern: usize, vertex: usize) -> usize {
        let (marked, first) = self.marks[pattern];
        first + (marked & (bit(vertex) - 1)).count_ones() as usize
    }

    /// Pattern number `pattern` with `vertex` marked, and its group, unless merging needs neither.
    pub fn marked(&self, pattern: usize, vertex: usize) -> Option<(&CoreGraph, &Group)> {
        (self.marks[pattern].0 & bit(vertex) != 0).then(|| {
            let core_graph = &self.core_graphs[self.place(pattern, vertex)];
            (core_graph, &self.groups[core_graph.group as usize])
        })
    }
}

/// Whether two patterns differ only in the order of their edges.
fn is_same(a: &Pattern, b: &Pattern) -> bool {
    // A scan without branches is quicker than a sort of so few.
    let is_in_a = |edge: &Edge| a.edges.iter().fold(false, |has, own| has | (own == edge));
    a.labels == b.labels && a.edges.len() == b.edges.len() && b.edges.iter().all(is_in_a)
}

/// The most neighbours that merging ever gives to a vertex that it adds to this shape.
///
/// The added vertex has the fewest neighbours among those whose removal keeps the candidate
/// connected (see [`crate::mining::merge`]), and each of the others gains at most one.
fn most_neighbours(skeleton: &Skeleton, removable: u64) -> usize {
    bits(removable).map(|vertex| skeleton.degree(vertex)).min().unwrap_or(0) + 1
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
