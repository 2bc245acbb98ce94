//! Support by graph: in a collection, the number of graphs that contain the pattern.
//!
//! Only the graphs that contain all parts are looked at, which is sound because an occurrence
//! holds one of each part. Each pattern keeps one occurrence in each of its graphs, its *witness*.
//! Mostly a part's witness has room for the missing vertex, and then no search is needed.

use smallvec::SmallVec;

use super::goal::Goal;
use crate::bitset::{self, bits, words_for};
use crate::matching::{BoundQuery, Domains, Matcher, Outcome, PatternArc, Strategy};
use crate::pattern::{ABSENT, MAX_SIZE};
use crate::stop::{Stop, Stopped};

/// The graphs that contain a pattern.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Containing {
    /// Them, as a bitset.
    pub graphs: Vec<u64>,
    /// The witness in each, end to end, as the local image of each vertex. It may be left empty.
    pub witnesses: Vec<u32>,
}

/// A part's graphs, and its vertex for each vertex of the pattern.
pub type Part<'a> = (&'a Containing, &'a [u8]);

/// How the witnesses of a part that lacks one vertex grow into the pattern's.
struct Extension<'a> {
    part: Part<'a>,
    missing: usize,
    /// The edges towards the missing vertex.
    arcs: SmallVec<[&'a PatternArc<'a>; 2]>,
    /// How many of the part's graphs lie in earlier words.
    before: usize,
}

impl<'a> Extension<'a> {
    fn new(query: &'a BoundQuery<'a>, part: Part<'a>) -> Option<Self> {
        let missing = part.1.iter().position(|&vertex| vertex == ABSENT)?;
        let arcs = query.arcs.iter().filter(|arc| arc.far == missing).collect();
        (!part.0.witnesses.is_empty()).then_some(Self { part, missing, arcs, before: 0 })
    }

    /// Fills `images` from the witness in the graph at bit `offset` of `word`, if that can grow.
    fn grow(&self, labels: &[u32], (word, offset): (usize, usize), images: &mut [u32]) -> bool {
        let (Containing { graphs, witnesses }, names) = self.part;
        let rank = self.before + (graphs[word] & ((1 << offset) - 1)).count_ones() as usize;
        let witness = &witnesses[rank * (names.len() - 1)..][..names.len() - 1];
        let image = |vertex: usize| witness[names[vertex] as usize];
        if !self.arcs.iter().all(|arc| bitset::contains(arc.adjacency.sources(), image(arc.near))) {
            return false;
        }
        let row = |arc: &&'a PatternArc| arc.adjacency.row(image(arc.near));
        let rivals =
            (0..names.len()).filter(|&v| v != self.missing && labels[v] == labels[self.missing]);
        let fits = |new: &&u32| {
            self.arcs[1..].iter().all(|arc| row(arc).binary_search(new).is_ok())
                && rivals.clone().all(|vertex| image(vertex) != **new)
        };
        let Some(&new) = row(&self.arcs[0]).iter().find(fits) else { return false };
        for (vertex, place) in images.iter_mut().enumerate() {
            *place = if vertex == self.missing { new } else { image(vertex) };
        }
        true
    }
}

/// The graphs that contain `query`, with witnesses. It gives up once they fall short of the goal,
/// or are enough. `domains` is a buffer.
pub fn containing(
    query: &BoundQuery,
    parts: &[Part],
    domains: &mut Domains,
    goal: Goal,
    stop: &Stop,
) -> Result<Containing, Stopped> {
    let (graph, labels, (need, enough)) =
        (query.index.graph(), &query.pattern.labels, goal.whole());
    let possible = shared_graphs(graph.num_graphs(), parts);
    let (mut left, mut count) = (bitset::count(&possible), 0);
    let witnesses = Vec::with_capacity(left.min(enough) * labels.len());
    let mut found = Containing { graphs: vec![0; possible.len()], witnesses };
    let mut extensions: SmallVec<[_; 8]> =
        parts.iter().filter_map(|&part| Extension::new(query, part)).collect();
    let (mut domains, mut search, mut images) = (Some(domains), None, [0; MAX_SIZE]);
    let images = &mut images[..labels.len()];
    for (word, &graphs) in possible.iter().enumerate() {
        stop.check()?;
        for offset in bits(graphs) {
            if count + left < need || count >= enough {
                return Ok(found);
            }
            left -= 1;
            if !extensions.iter().any(|own| own.grow(labels, (word, offset), images)) {
                search = search.or_else(|| domains.take().map(|own| Search::new(query, own, stop)));
                let members = graph.members(64 * word + offset);
                if !search.as_mut().map_or(Ok(false), |own| own.find(query, members, images))? {
                    continue;
                }
            }
            count += 1;
            found.graphs[word] |= 1 << offset;
            found.witnesses.extend_from_slice(images);
        }
        extensions
            .iter_mut()
            .for_each(|own| own.before += own.part.0.graphs[word].count_ones() as usize);
    }
    Ok(found)
}

/// Those of a number of `graphs` that contain all `parts`.
pub fn shared_graphs(graphs: usize, parts: &[Part]) -> Vec<u64> {
    let mut shared = vec![u64::MAX; words_for(graphs)];
    shared.last_mut().into_iter().for_each(|last| *last >>= graphs.wrapping_neg() % 64);
    parts.iter().for_each(|part| bitset::intersect(&mut shared, &part.0.graphs));
    shared
}

/// The search within one graph, from the pattern vertex that has the fewest possible images.
struct Search<'a, 'd> {
    how: Strategy<'a>,
    matcher: Matcher<'a, 'd>,
}

impl<'a, 'd> Search<'a, 'd> {
    fn new(query: &'a BoundQuery<'a>, domains: &'d mut Domains, stop: &'a Stop) -> Self {
        domains.reset(query);
        let root = query.representatives().min_by_key(|&vertex| domains.size(vertex)).unwrap_or(0);
        Self { how: Strategy::new(query, root), matcher: Matcher::new(query, domains, stop) }
    }

    /// Fills `images` with an occurrence among `members`, if there is one.
    fn find(
        &mut self,
        query: &BoundQuery,
        members: &[u32],
        images: &mut [u32],
    ) -> Result<bool, Stopped> {
        let (root, Self { how, matcher }) = (self.how.plan.root(), self);
        let range = query.range(root);
        let from = members.partition_point(|&vertex| vertex < range.start);
        for vertex in members[from..].iter().take_while(|&&vertex| vertex < range.end) {
            let image = vertex - range.start;
            if bitset::contains(matcher.domains().of(root), image)
                && matcher.first(how, image, u64::MAX)? == Outcome::Found
            {
                how.plan
                    .steps
                    .iter()
                    .for_each(|step| images[step.vertex] = matcher.images()[step.depth]);
                return Ok(true);
            }
        }
        Ok(false)
    }
}
