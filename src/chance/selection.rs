//! From the significant candidates to a short list in which none explains another.
//!
//! A part gives way to the wholes that hold nearly all of its excess. Of the rest, the strongest
//! come first, and one is dropped if most of its excess *leans* on those before it.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::nomination::Candidate;
use super::trial::{STRATA, WHOLE};
use super::verdict::{LEVEL, Test, Verdict};
use crate::graph::Graph;
use crate::graph::links::Links;
use crate::pattern::containment::contains;
use crate::pattern::{Edge, Pattern};
use crate::stop::{Stop, Stopped};

/// However significant, a motif has this z in the whole graph, and is so many times as common as
/// by chance where it is significant. A tree needs more, as mere mixing by degree makes many.
const LEAST_Z: f64 = 2.0;
const LEAST_LIFT: f64 = 1.25;
const LEAST_TREE_LIFT: f64 = 2.0;
/// Shares of a pattern's excess.
const NEARLY_ALL: f64 = 0.85;
const MOST: f64 = 2.0 / 3.0;
/// The z that a part needs outside its wholes.
const OWN_Z: f64 = 4.0;
/// About so many of a pattern's occurrences are looked at.
const SAMPLE: usize = 200;

struct Motif<'a> {
    place: usize,
    candidate: &'a Candidate,
    verdict: &'a Verdict,
    /// For each stratum, the number of the counted occurrence that holds each vertex.
    holders: [FxHashMap<u32, usize>; STRATA],
}

/// The places of the best `top` motifs among `candidates`, by falling z.
pub fn select(
    (graph, links): (&Graph, &Links),
    candidates: &[Candidate],
    verdicts: &[Verdict],
    top: usize,
    stop: &Stop,
) -> Result<Vec<usize>, Stopped> {
    let all = candidates.par_iter().zip(verdicts).enumerate();
    let mut motifs: Vec<Motif> = all.filter_map(|(at, (c, v))| Motif::new(at, c, v)).collect();
    motifs.sort_by(|a, b| b.verdict.tests[WHOLE].z().total_cmp(&a.verdict.tests[WHOLE].z()));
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
    Ok(kept.iter().map(|motif| motif.place).collect())
}

/// The number of independent rings.
fn rings(pattern: &Pattern) -> usize {
    let shape = pattern.shape();
    (0..pattern.size()).map(|vertex| shape.degree(vertex)).sum::<usize>() / 2 + 1 - pattern.size()
}

impl<'a> Motif<'a> {
    /// `None` unless the candidate is significant, and by enough to matter.
    fn new(place: usize, candidate: &'a Candidate, verdict: &'a Verdict) -> Option<Self> {
        let (test, size) = (verdict.tests[verdict.stratum], candidate.pattern.size());
        let lift = if rings(&candidate.pattern) == 0 { LEAST_TREE_LIFT } else { LEAST_LIFT };
        let matters = verdict.tests[WHOLE].z() >= LEAST_Z && test.count >= lift * test.mean;
        let holders =
            |found: &Vec<u32>| found.iter().zip(0..).map(|(&v, at)| (v, at / size)).collect();
        (verdict.p <= LEVEL && matters).then(|| Self {
            place,
            candidate,
            verdict,
            holders: candidate.occurrences.each_ref().map(holders),
        })
    }

    fn pattern(&self) -> &Pattern {
        &self.candidate.pattern
    }

    /// Its test in the stratum that speaks most against chance.
    fn test(&self) -> &Test {
        &self.verdict.tests[self.verdict.stratum]
    }

    fn lies_in(&self, other: &Self) -> bool {
        self.place != other.place && contains(other.pattern(), self.pattern())
    }

    /// Whether most of these vertices are in its counted occurrences.
    fn covers(&self, vertices: &[u32]) -> bool {
        let strata = [&self.holders[self.verdict.stratum], &self.holders[WHOLE]];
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
        let all = self.candidate.occurrences[self.verdict.stratum].chunks(self.pattern().size());
        let sample = all.clone().step_by(all.len().div_ceil(SAMPLE).max(1));
        let passed = sample.clone().filter(|&occurrence| test(occurrence)).count();
        passed as f64 / sample.len() as f64 * self.test().count
    }

    fn is_mostly(&self, test: impl Fn(&[u32]) -> bool) -> bool {
        self.how_many(test) >= MOST * self.test().excess()
    }

    /// Whether it is a shape of its own, of which `part` is a piece: it has a further ring, and the
    /// part's occurrences lie inside its own. In a mesh of the part they would straddle them.
    fn stands_over(&self, part: &Self) -> bool {
        let is_clean = |occurrence: &[u32]| {
            let overlaps = part.overlaps(self.verdict.stratum, occurrence);
            overlaps.iter().min() == Some(&part.pattern().size())
        };
        rings(self.pattern()) > rings(part.pattern())
            && part.lies_in(self)
            && self.is_mostly(is_clean)
    }

    /// Whether its `own` occurrences still have an excess to speak of.
    fn stands_alone(&self, own: impl Fn(&[u32]) -> bool) -> bool {
        let rest = Test { count: self.how_many(own), ..*self.test() };
        rest.z() >= OWN_Z && rest.excess() >= (1.0 - NEARLY_ALL) * self.test().excess()
    }

    /// Whether it is `part` with leaves that growth did not find surprising, and that chance adds to
    /// the part about as readily.
    fn adds_strays_to(&self, part: &Self) -> bool {
        let (own, other) = (self.verdict.tests[WHOLE], part.verdict.tests[WHOLE]);
        rings(self.pattern()) == rings(part.pattern())
            && self.pattern().size() > part.pattern().size()
            && !part.candidate.wholes.contains(self.pattern())
            && 2.0 * (own.mean + 1.0) / (other.mean + 1.0) >= own.count / other.count
            && part.lies_in(self)
    }

    /// Whether `whole` has nearly all of its excess. A leaf counts only if growth found it surprising.
    fn gives_way_to(&self, whole: &Self) -> bool {
        let is_grown = self.candidate.wholes.contains(whole.pattern());
        let keeps = |stratum: usize| {
            let (own, kept) = (self.verdict.tests[stratum], whole.verdict.tests[stratum].excess());
            let doubt = if is_grown { own.sd } else { 0.0 };
            own.z() >= LEAST_Z && kept >= NEARLY_ALL * (own.excess() - doubt)
        };
        let is_no_stray = is_grown
            || whole.pattern().size() == self.pattern().size()
            || rings(whole.pattern()) > rings(self.pattern());
        is_no_stray
            && (keeps(WHOLE) || keeps(self.verdict.stratum))
            && self.lies_in(whole)
            && self.is_mostly(|occurrence| whole.covers(occurrence))
    }

    /// Whether most of the excess of its `own` occurrences leans on `others`. An occurrence leans on
    /// a motif if it holds one, or lies mostly within one.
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
        let within = match (rings(self.pattern()), self.pattern().size()) {
            (0, _) => 2,
            (_, 3) => usize::MAX,
            (_, size) => size / 2 + 1,
        };
        let leans = |occurrence: &[u32]| {
            let induced = induced(graph, links, occurrence);
            rivals.iter().any(|&(other, is_whole)| {
                other.overlap(occurrence) >= within
                    || is_whole && other.covers(occurrence)
                    || contains(&induced, other.pattern())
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
