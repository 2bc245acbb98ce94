//! From the significant candidates to a short list in which none explains another.
//!
//! A part gives way to the wholes that hold nearly all of its excess. Of the rest, the strongest
//! come first, and one is dropped if most of its excess *leans* on those before it.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::candidates::Hypothesis;
use super::significance::{LEVEL, Significance, Test};
use super::trial::{STRATA, WHOLE};
use crate::containment::Host;
use crate::graph::Graph;
use crate::graph::links::Links;
use crate::pattern::{Edge, Pattern};
use crate::stop::{Stop, Stopped};

/// However significant, a motif needs this z in the whole graph. It changes which motifs are found.
const LEAST_Z: f64 = 2.0;
/// It must also be this many times as common as by chance, in its best stratum. It changes which
/// motifs are found.
const LEAST_LIFT: f64 = 1.25;
/// The same for a tree, of which mere mixing by degree makes many. It changes which motifs are
/// found.
const LEAST_TREE_LIFT: f64 = 2.0;
/// A part gives way to a whole that has this fraction of its excess. It changes which motifs are
/// found.
const NEARLY_ALL: f64 = 0.85;
/// A motif is explained if this fraction of its excess leans on others. It changes which motifs are
/// found.
const MOST: f64 = 2.0 / 3.0;
/// The z that a part needs outside its wholes. It changes which motifs are found.
const OWN_Z: f64 = 4.0;
/// About how many of a pattern's occurrences are looked at. It changes which motifs are found.
const SAMPLE: usize = 200;

struct Motif<'a> {
    place: usize,
    host: Host<'a>,
    /// A stop makes every answer a no, and [`select`] then fails.
    stop: &'a Stop,
    candidate: &'a Hypothesis,
    significance: &'a Significance,
    /// For each stratum, the number of the counted occurrence that holds each vertex.
    holders: [FxHashMap<u32, usize>; STRATA],
}

/// The places of the best `top` motifs among `candidates`, by falling z.
pub fn select(
    (graph, links): (&Graph, &Links),
    candidates: &[Hypothesis],
    significances: &[Significance],
    top: usize,
    stop: &Stop,
) -> Result<Vec<usize>, Stopped> {
    let all = candidates.par_iter().zip(significances).enumerate();
    let mut motifs: Vec<Motif> =
        all.filter_map(|(at, (c, v))| Motif::new(at, c, v, stop)).collect();
    motifs.sort_by(|a, b| {
        b.significance.tests[WHOLE].z().total_cmp(&a.significance.tests[WHOLE].z())
    });
    let mut kept: Vec<&Motif> = Vec::new();
    for motif in &motifs {
        stop.check()?;
        if kept.len() == top {
            break;
        }
        let wholes: Vec<&Motif> = motifs.iter().filter(|whole| whole.stands_over(motif)).collect();
        let is_own = |occurrence: &[u32]| !wholes.iter().any(|whole| whole.holds(occurrence));
        if !motifs.iter().any(|other| motif.gives_way_to(other) || motif.adds_strays_to(other))
            && (wholes.is_empty() || motif.stands_alone(is_own))
            && !motif.is_explained(is_own, &kept, graph, links)
        {
            kept.push(motif);
        }
    }
    stop.check().map(|()| kept.iter().map(|motif| motif.place).collect())
}

/// The number of independent cycles.
fn cycles(pattern: &Pattern) -> usize {
    let skeleton = pattern.skeleton();
    (0..pattern.size()).map(|vertex| skeleton.degree(vertex)).sum::<usize>() / 2 + 1
        - pattern.size()
}

impl<'a> Motif<'a> {
    /// `None` unless the candidate is significant, and by enough to matter.
    fn new(
        place: usize,
        candidate: &'a Hypothesis,
        significance: &'a Significance,
        stop: &'a Stop,
    ) -> Option<Self> {
        let (test, size) = (significance.tests[significance.stratum], candidate.pattern.size());
        let lift = if cycles(&candidate.pattern) == 0 { LEAST_TREE_LIFT } else { LEAST_LIFT };
        let matters = significance.tests[WHOLE].z() >= LEAST_Z && test.count >= lift * test.mean;
        let holders =
            |found: &Vec<u32>| found.iter().zip(0..).map(|(&v, at)| (v, at / size)).collect();
        (significance.p <= LEVEL && matters).then(|| Self {
            place,
            host: Host::new(&candidate.pattern),
            stop,
            candidate,
            significance,
            holders: candidate.occurrences.each_ref().map(holders),
        })
    }

    fn pattern(&self) -> &Pattern {
        &self.candidate.pattern
    }

    /// Its test in the stratum that speaks most against chance.
    fn test(&self) -> &Test {
        &self.significance.tests[self.significance.stratum]
    }

    fn lies_in(&self, other: &Self) -> bool {
        self.place != other.place && other.host.contains(self.pattern(), self.stop) == Ok(true)
    }

    /// Whether most of these vertices are in its counted occurrences.
    fn covers(&self, vertices: &[u32]) -> bool {
        let strata = [&self.holders[self.significance.stratum], &self.holders[WHOLE]];
        let is_held = |vertex: &&u32| strata.iter().any(|holders| holders.contains_key(vertex));
        2 * vertices.iter().filter(is_held).count() > vertices.len()
    }

    /// For each of these vertices that an occurrence of `stratum` holds: how many of them it holds.
    fn overlaps(&self, stratum: usize, vertices: &[u32]) -> Vec<usize> {
        let own: Vec<_> = vertices.iter().filter_map(|v| self.holders[stratum].get(v)).collect();
        own.iter().map(|one| own.iter().filter(|other| one == *other).count()).collect()
    }

    /// The most of these vertices that one counted occurrence holds.
    fn overlap(&self, vertices: &[u32]) -> usize {
        (0..STRATA).flat_map(|stratum| self.overlaps(stratum, vertices)).max().unwrap_or(0)
    }

    fn holds(&self, vertices: &[u32]) -> bool {
        self.overlap(vertices) == vertices.len()
    }

    /// About how many of its occurrences pass `test`.
    fn how_many(&self, test: impl Fn(&[u32]) -> bool) -> f64 {
        let all =
            self.candidate.occurrences[self.significance.stratum].chunks(self.pattern().size());
        let sample = all.clone().step_by(all.len().div_ceil(SAMPLE).max(1));
        let passed = sample.clone().filter(|&occurrence| test(occurrence)).count();
        passed as f64 / sample.len() as f64 * self.test().count
    }

    fn is_mostly(&self, test: impl Fn(&[u32]) -> bool) -> bool {
        self.how_many(test) >= MOST * self.test().excess()
    }

    /// Whether it is a shape of its own, of which `part` is a piece: it has a further cycle, and
    /// the part's occurrences lie inside its own. In a mesh of the part they would straddle them.
    fn stands_over(&self, part: &Self) -> bool {
        let is_clean = |occurrence: &[u32]| {
            let overlaps = part.overlaps(self.significance.stratum, occurrence);
            overlaps.iter().min() == Some(&part.pattern().size())
        };
        cycles(self.pattern()) > cycles(part.pattern())
            && part.lies_in(self)
            && self.is_mostly(is_clean)
    }

    /// Whether its `own` occurrences still have an excess to speak of.
    fn stands_alone(&self, own: impl Fn(&[u32]) -> bool) -> bool {
        let rest = Test { count: self.how_many(own), ..*self.test() };
        rest.z() >= OWN_Z && rest.excess() >= (1.0 - NEARLY_ALL) * self.test().excess()
    }

    /// Whether it is `part` with leaves that growth did not find surprising, and that chance adds
    /// to the part about as readily.
    fn adds_strays_to(&self, part: &Self) -> bool {
        let (own, other) = (self.significance.tests[WHOLE], part.significance.tests[WHOLE]);
        cycles(self.pattern()) == cycles(part.pattern())
            && self.pattern().size() > part.pattern().size()
            && !part.candidate.wholes.contains(self.pattern())
            && 2.0 * (own.mean + 1.0) / (other.mean + 1.0) >= own.count / other.count
            && part.lies_in(self)
    }

    /// Whether `whole` has nearly all of its excess. A leaf counts only if growth found it
    /// surprising.
    fn gives_way_to(&self, whole: &Self) -> bool {
        let is_grown = self.candidate.wholes.contains(whole.pattern());
        let keeps = |stratum: usize| {
            let (own, kept) =
                (self.significance.tests[stratum], whole.significance.tests[stratum].excess());
            let doubt = if is_grown { own.sd } else { 0.0 };
            own.z() >= LEAST_Z && kept >= NEARLY_ALL * (own.excess() - doubt)
        };
        let is_no_stray = is_grown
            || whole.pattern().size() == self.pattern().size()
            || cycles(whole.pattern()) > cycles(self.pattern());
        is_no_stray
            && (keeps(WHOLE) || keeps(self.significance.stratum))
            && self.lies_in(whole)
            && self.is_mostly(|occurrence| whole.covers(occurrence))
    }

    /// Whether most of the excess of its `own` occurrences leans on `others`. An occurrence leans
    /// on a motif if it holds one, or lies mostly within one.
    fn is_explained(
        &self,
        own: impl Fn(&[u32]) -> bool,
        others: &[&Self],
        graph: &Graph,
        links: &Links,
    ) -> bool {
        let rivals =
            others.iter().filter(|other| !self.stands_over(other) && !other.stands_over(self));
        let rivals: Vec<_> = rivals.map(|other| (other, self.lies_in(other))).collect();
        // One link can make a tree surprising. A triangle is one link more than any path.
        let within = match (cycles(self.pattern()), self.pattern().size()) {
            (0, _) => 2,
            (_, 3) => usize::MAX,
            (_, size) => size / 2 + 1,
        };
        let leans = |occurrence: &[u32]| {
            let induced = induced(graph, links, occurrence);
            let host = Host::new(&induced);
            rivals.iter().any(|&(other, is_whole)| {
                other.overlap(occurrence) >= within
                    || is_whole && other.covers(occurrence)
                    || host.contains(other.pattern(), self.stop) == Ok(true)
            })
        };
        let leaning = self.how_many(|occurrence| own(occurrence) && leans(occurrence));
        leaning >= MOST * (self.how_many(&own) - self.test().mean)
    }
}

/// All that the graph has on these vertices.
fn induced(graph: &Graph, links: &Links, vertices: &[u32]) -> Pattern {
    let labels: Vec<u32> = vertices.iter().map(|&vertex| graph.label(vertex)).collect();
    let mut pattern = Pattern::new(&labels, &[], graph.directed());
    for (near, far) in (0..vertices.len()).flat_map(|near| (0..near).map(move |far| (near, far))) {
        let link = links.between(vertices[near], vertices[far]).map(|kind| links.types.get(kind));
        let edges = link.into_iter().flat_map(|link| link.edges(near, far));
        pattern.edges.extend(edges.map(|(u, v, label)| Edge::new(u, v, label, graph.directed())));
    }
    pattern
}
