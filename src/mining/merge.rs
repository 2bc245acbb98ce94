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
//!
//! A candidate that has a leaf adds one. Any other adds a vertex that is joined to each leaf of its
//! parent. Those can be deleted too and then have two neighbours, so there are at most two.

use smallvec::{SmallVec, smallvec};

use super::attachment::Attachment;
use super::core_group::{CoreGraph, CoreGroups, Member};
use crate::bitset::{bit, bits};
use crate::pattern::{ABSENT, Pattern, Skeleton, VertexMap};
use crate::stop::{Stop, Stopped};

/// How many sets of neighbours keep their site, in a table by remainder. It changes only speed.
const CACHED_SITES: usize = 13;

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
    pub parts: SmallVec<[Part; 8]>,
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
    emit: &mut impl FnMut(&Merge),
) -> Result<(), Stopped> {
    let Some(ties) = edges.checked_sub(parent.edges.len()).filter(|&ties| ties > 0) else {
        return Ok(());
    };
    if ties > groups.thickest && !groups.may_close[number] {
        return Ok(());
    }
    let (size, mut merger, mut passed) = (parent.size(), None, 0);
    let new = || Merger::new(groups, number, parent);
    for marked in 0..size {
        // Each of those passed must be a neighbour, or else marking it has made the same merge.
        if passed > ties {
            break;
        }
        passed += usize::from(groups.removable[number] & bit(marked) != 0);
        let Some((core_graph, group)) = groups.marked(number, marked) else { continue };
        let members = group.with_ties(ties);
        if members.is_empty() {
            continue;
        }
        let (merger, names) = (merger.get_or_insert_with(new), core_graph.vertices());
        let mut sites = [(0, None); CACHED_SITES];
        for member in members {
            stop.check()?;
            let neighbours = member.attachment.neighbours_named(&names);
            // Many members have the same neighbours.
            let (known, site) = &mut sites[(neighbours % CACHED_SITES as u64) as usize];
            if *known != neighbours {
                (*known, *site) = (neighbours, merger.site(neighbours, bit(marked) - 1));
            }
            if let Some(site) = site.filter(|site| merger.precedes(site, marked, member)) {
                let attachment = member.attachment.renamed(&names);
                merger.admit(&attachment, site, &[(marked, member)]).map(&mut *emit);
            }
        }
    }
    let is_clique = |shape: Skeleton| (0..size).all(|vertex| shape.degree(vertex) == size - 1);
    if 2 * parent.edges.len() >= size * (size - 1) && is_clique(parent.skeleton()) {
        merger.unwrap_or_else(new).close_cliques(ties, stop, emit)?;
    }
    Ok(())
}

struct Merger<'a> {
    groups: &'a CoreGroups,
    number: usize,
    parent: &'a Pattern,
    skeleton: Skeleton,
    /// The latest merge.
    merge: Merge,
}

/// The place of a new vertex that has certain neighbours.
#[derive(Clone, Copy)]
struct Site {
    /// The parent's vertices whose deletion then keeps the rest connected.
    removable: u64,
    /// Those of them that have as few neighbours as the new one.
    rivals: u64,
}

impl<'a> Merger<'a> {
    fn new(groups: &'a CoreGroups, number: usize, parent: &'a Pattern) -> Self {
        let vertices = (0..parent.size() as u8).chain([ABSENT]).collect();
        let parts = smallvec![Part { pattern: number as u32, vertices }];
        let mut pattern = Pattern {
            labels: SmallVec::from_elem(0, parent.size() + 1),
            edges: SmallVec::with_capacity(parent.edges.len() + 1),
            directed: parent.directed,
        };
        pattern.labels[..parent.size()].copy_from_slice(&parent.labels);
        pattern.edges.extend_from_slice(&parent.edges);
        Self {
            groups,
            number,
            parent,
            skeleton: parent.skeleton(),
            merge: Merge { pattern, parts },
        }
    }

    /// The attachments of `ties` edges to the parent without `marked`, in the parent's terms.
    fn attachments(
        (groups, number): (&'a CoreGroups, usize),
        marked: usize,
        ties: usize,
    ) -> impl Iterator<Item = (&'a Member, Attachment)> {
        let found = groups.marked(number, marked);
        found.into_iter().flat_map(move |(core_graph, group)| {
            let names = core_graph.vertices();
            group
                .with_ties(ties)
                .iter()
                .map(move |member| (member, member.attachment.renamed(&names)))
        })
    }

    /// Joins a new vertex to all of a clique: to all but vertex 0 as one pattern has it, and to
    /// vertex 0 as another has it that agrees with the first wherever they overlap.
    fn close_cliques(
        &mut self,
        ties: usize,
        stop: &Stop,
        emit: &mut impl FnMut(&Merge),
    ) -> Result<(), Stopped> {
        let (all, groups, number) = (self.skeleton.vertices(), self.groups, self.number);
        let site = Site { removable: all, rivals: all };
        // All vertices of a clique have the same degree, so no part may come after the parent.
        let spanning = |marked: usize| {
            let found =
                (1..ties).flat_map(move |ties| Self::attachments((groups, number), marked, ties));
            found.filter(move |(member, attachment)| {
                member.pattern as usize <= number && attachment.neighbours() == all & !bit(marked)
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
                self.admit(&closed, site, &[(0, first), (1, second)]).map(&mut *emit);
            }
        }
        Ok(())
    }

    /// The site of a vertex with these `neighbours`, if it is one of those with the fewest, and was
    /// not already reached by marking one of the vertices `earlier`.
    fn site(&self, neighbours: u64, earlier: u64) -> Option<Site> {
        let (all, mut removable) = (self.skeleton.vertices(), self.groups.removable[self.number]);
        if neighbours.is_power_of_two() {
            removable &= !neighbours;
        } else if self.skeleton.leaves() & !neighbours != 0 {
            return None;
        } else {
            let is_joined = |&v: &usize| {
                self.skeleton.components(all & !bit(v)).all(|piece| piece & neighbours != 0)
            };
            removable =
                bits(all & !removable).filter(is_joined).fold(removable, |all, v| all | bit(v));
        }
        if removable & earlier & !neighbours != 0 {
            return None;
        }
        let (degree, mut rivals) = (neighbours.count_ones() as usize, 0);
        for vertex in bits(removable) {
            let own = self.skeleton.degree(vertex) + usize::from(neighbours & bit(vertex) != 0);
            if own < degree {
                return None;
            }
            rivals |= u64::from(own == degree) << vertex;
        }
        Some(Site { removable, rivals })
    }

    /// Whether `member`, which is left without `vertex`, has no better claim to be the parent.
    fn precedes(&self, site: &Site, vertex: usize, member: &Member) -> bool {
        site.rivals & bit(vertex) == 0 || member.pattern as usize <= self.number
    }

    /// The parent with `attachment`, if that is a candidate and has this parent. `known` holds the
    /// parts that the caller has at hand and has checked, each with the vertex that it lacks.
    fn admit(
        &mut self,
        attachment: &Attachment,
        site: Site,
        known: &[(usize, &Member)],
    ) -> Option<&Merge> {
        let mut found = SmallVec::<[(&CoreGraph, &Member); 8]>::new();
        for vertex in bits(site.rivals).chain(bits(site.removable & !site.rivals)) {
            let (core_graph, group) = self.groups.marked(self.number, vertex)?;
            let member = match known.iter().find(|part| part.0 == vertex) {
                Some(&(_, member)) => member,
                None => group.find(&attachment.renamed(&core_graph.position))?,
            };
            self.precedes(&site, vertex, member).then(|| found.push((core_graph, member)))?;
        }
        Some(self.assemble(attachment, &found))
    }

    fn assemble(&mut self, attachment: &Attachment, found: &[(&CoreGraph, &Member)]) -> &Merge {
        let (added, Merge { pattern, parts }) = (self.parent.size(), &mut self.merge);
        pattern.labels[added] = attachment.label;
        pattern.edges.truncate(self.parent.edges.len());
        for tie in &attachment.ties {
            pattern.edges.push(tie.edge(added, pattern.directed));
        }
        parts.truncate(1);
        for (core_graph, member) in found {
            let mut vertices = VertexMap::from_elem(member.vertices[added - 1], added + 1);
            let theirs = member.vertices.as_slice();
            for (vertex, &place) in vertices.iter_mut().zip(&core_graph.position) {
                *vertex = theirs.get(place as usize).map_or(ABSENT, |&v| v);
            }
            parts.push(Part { pattern: member.pattern, vertices });
        }
        &self.merge
    }
}
