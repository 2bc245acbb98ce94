//! Merging: from the frequent patterns of one size to the candidates of the next.
//!
//! Two members of a core group merge into the core with both marked vertices. A clique takes the
//! link between those two from a third pattern. A merge is kept only if every connected pattern
//! left by deleting one vertex is frequent, which the groups answer without a canonical form.
//!
//! Each candidate has one *parent*. Among the vertices whose deletion keeps it connected, take
//! those with the fewest neighbours; of the patterns that they leave, the parent comes last in the
//! list. A merge is kept only under its parent. So duplicates are always siblings, and candidates
//! can be streamed parent by parent, with no table of those already seen.
//!
//! Nothing is missed. Let `b` be the vertex whose deletion leaves the parent. A vertex `a` farthest
//! from `b` can be deleted too. If the two are not joined, the candidate is the merge of those two
//! patterns. If they are, `b` is joined to all, so any vertex can be deleted, so none has fewer
//! neighbours than `b`: the candidate is a clique.

use smallvec::SmallVec;

use super::core_group::{Attachment, CoreGraph, CoreGroups, Member, most_neighbours};
use crate::bitset::{bit, bits};
use crate::pattern::{ABSENT, Pattern, Shape, VertexMap};
use crate::stop::{Stop, Stopped};

/// A frequent pattern inside a merge.
#[derive(Clone, Debug)]
pub struct Part {
    /// Its number in the list of frequent patterns.
    pub pattern: u32,
    /// Its vertex for each vertex of the merge, or [`ABSENT`].
    pub vertices: VertexMap,
}

/// A parent with one more vertex, which comes last.
#[derive(Clone, Debug)]
pub struct Merge {
    /// The merged pattern, not in canonical form.
    pub pattern: Pattern,
    /// Every connected pattern that deleting a vertex leaves.
    pub parts: SmallVec<[Part; 3]>,
}

/// Gives `emit` every merge of `edges` edges whose parent is `parent`, number `number` of `groups`.
///
/// The same candidate may come more than once, where the parent or the candidate has symmetries.
pub fn merge(
    groups: &CoreGroups,
    number: usize,
    parent: &Pattern,
    edges: usize,
    stop: &Stop,
    emit: &mut impl FnMut(Merge),
) -> Result<(), Stopped> {
    let Some(ties) = edges.checked_sub(parent.edges.len()).filter(|&ties| ties > 0) else {
        return Ok(());
    };
    let shape = parent.shape();
    let all = shape.vertices();
    let pieces = bits(all).map(|vertex| shape.components(all & !bit(vertex)).collect()).collect();
    let merger = Merger { groups, number, parent, widest: most_neighbours(&shape), shape, pieces };
    for marked in bits(all) {
        for (member, attachment) in merger.attachments(marked, ties) {
            stop.check()?;
            merger.admit(&attachment, bit(marked) - 1, &[(marked, member)]).map(&mut *emit);
        }
    }
    if bits(all).all(|vertex| merger.shape.degree(vertex) == parent.size() - 1) {
        merger.close_cliques(ties, stop, emit)?;
    }
    Ok(())
}

struct Merger<'a> {
    groups: &'a CoreGroups,
    number: usize,
    parent: &'a Pattern,
    shape: Shape,
    widest: usize,
    /// The components of the parent without each vertex.
    pieces: SmallVec<[SmallVec<[u64; 2]>; 8]>,
}

impl<'a> Merger<'a> {
    /// The attachments of `ties` edges to the parent without `marked`, in the parent's terms.
    fn attachments(
        &self,
        marked: usize,
        ties: usize,
    ) -> impl Iterator<Item = (&'a Member, Attachment)> {
        let found = self.groups.marked(self.number, marked);
        found.into_iter().flat_map(move |(core_graph, group)| {
            let mut vertex_at = VertexMap::from_elem(ABSENT, core_graph.position.len());
            for (vertex, &place) in core_graph.position.iter().enumerate() {
                if place != ABSENT {
                    vertex_at[place as usize] = vertex as u8;
                }
            }
            group
                .with_ties(ties)
                .iter()
                .map(move |member| (member, member.attachment.renamed(&vertex_at)))
        })
    }

    /// Joins a new vertex to all of a clique: to all but vertex 0 as one pattern has it, and to
    /// vertex 0 as another has it that agrees with the first wherever they overlap.
    fn close_cliques(
        &self,
        ties: usize,
        stop: &Stop,
        emit: &mut impl FnMut(Merge),
    ) -> Result<(), Stopped> {
        let all = self.shape.vertices();
        // All vertices of a clique have the same degree, so no part may come after the parent.
        let spanning = |marked: usize| {
            let found = (1..ties).flat_map(move |ties| self.attachments(marked, ties));
            found.filter(move |(member, attachment)| {
                member.pattern as usize <= self.number
                    && attachment.neighbours() == all & !bit(marked)
            })
        };
        // Ties are sorted, so those to vertex 0 or 1 come before the ones that the two share.
        let link = |a: &Attachment| a.ties.partition_point(|tie| tie.vertex() < 2);
        let key = |a: &Attachment, edges: usize| {
            (a.label, edges, SmallVec::<[_; 4]>::from_slice(&a.ties[link(a)..]))
        };
        let mut closers: Vec<_> =
            spanning(1).map(|(member, a)| (key(&a, link(&a)), member, a)).collect();
        closers.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        for (first, open) in spanning(0) {
            stop.check()?;
            let missing = ties - open.ties.len();
            let wanted = key(&open, missing);
            let from = closers.partition_point(|closer| closer.0 < wanted);
            for (_, second, closer) in
                closers[from..].iter().take_while(|closer| closer.0 == wanted)
            {
                let mut closed = open.clone();
                closed.ties.insert_from_slice(0, &closer.ties[..missing]);
                self.admit(&closed, 0, &[(0, first), (1, second)]).map(&mut *emit);
            }
        }
        Ok(())
    }

    /// The parent with `attachment`, if that is a candidate, has this parent, and was not already
    /// reached by marking one of the vertices `earlier`. `known` holds the parts that the caller
    /// has at hand, each with the vertex that it lacks.
    fn admit(
        &self,
        attachment: &Attachment,
        earlier: u64,
        known: &[(usize, &Member)],
    ) -> Option<Merge> {
        let neighbours = attachment.neighbours();
        let degree = neighbours.count_ones() as usize;
        if degree > self.widest {
            return None;
        }
        let degree_of = |v: usize| self.shape.degree(v) + usize::from(neighbours & bit(v) != 0);
        let removable = bits(self.shape.vertices())
            .filter(|&vertex| self.pieces[vertex].iter().all(|piece| piece & neighbours != 0))
            .fold(0, |all, vertex| all | bit(vertex));
        if removable & earlier & !neighbours != 0 || bits(removable).any(|v| degree_of(v) < degree)
        {
            return None;
        }
        let is_later = |vertex: usize, member: &Member| {
            degree_of(vertex) == degree && member.pattern as usize > self.number
        };
        if known
            .iter()
            .any(|&(vertex, member)| removable & bit(vertex) != 0 && is_later(vertex, member))
        {
            return None;
        }
        let mut found = SmallVec::<[(&CoreGraph, &Member); 8]>::new();
        for vertex in bits(removable) {
            let (core_graph, group) = self.groups.marked(self.number, vertex)?;
            let member = match known.iter().find(|part| part.0 == vertex) {
                Some(&(_, member)) => member,
                None => group.find(&attachment.renamed(&core_graph.position))?,
            };
            if is_later(vertex, member) {
                return None;
            }
            found.push((core_graph, member));
        }
        Some(self.assemble(attachment, &found))
    }

    fn assemble(&self, attachment: &Attachment, found: &[(&CoreGraph, &Member)]) -> Merge {
        let (added, directed) = (self.parent.size(), self.parent.directed);
        let mut pattern = self.parent.clone();
        pattern.labels.push(attachment.label);
        pattern.edges.extend(attachment.ties.iter().map(|tie| tie.edge(added, directed)));
        let vertices = (0..added as u8).chain([ABSENT]).collect();
        let parent = Part { pattern: self.number as u32, vertices };
        let others = found.iter().map(|(core_graph, member)| {
            let places = core_graph.position.iter().copied().chain([added as u8 - 1]);
            let vertex_at = |place: u8| member.vertices.get(place as usize).map_or(ABSENT, |&v| v);
            Part { pattern: member.pattern, vertices: places.map(vertex_at).collect() }
        });
        Merge { pattern, parts: std::iter::once(parent).chain(others).collect() }
    }
}
