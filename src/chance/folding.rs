//! From the significant patterns to a short list, in which each holds those that it explains.
//!
//! Patterns take turns, the strongest first: those whose labels add, then shapes, and last the other
//! labellings. A pattern is folded if it contains an earlier motif. It is folded too if most of its
//! excess *leans* on earlier motifs, and the rest is not significant. An occurrence leans if it shares
//! a link with one of theirs.
//!
//! Triangles and 4-cycles are the textbook motifs, each direction of them by itself. One of those
//! leans only if all its links are shared, with larger or labelled motifs.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::hypothesis::Hypothesis;
use super::significance::{LEVEL, surprise};
use super::trial::Trial;
use crate::containment::Host;
use crate::counting::small_shapes::LARGEST;
use crate::pattern::Pattern;
use crate::stop::Stop;

/// A motif and the patterns that it explains, by their places among the hypotheses.
#[derive(Clone, Debug)]
pub struct Line {
    /// The motif.
    pub motif: usize,
    /// What is folded under it.
    pub explains: Vec<usize>,
}

/// The lines, best first, that the hypotheses in these `places` make.
pub fn fold(trial: &Trial, all: &[Hypothesis], mut places: Vec<usize>) -> Vec<Line> {
    let is_last = |at: usize| all[at].labels_add() == Some(false);
    let by_strength = |&a: &usize, &b: &usize| {
        is_last(a).cmp(&is_last(b)).then(all[b].strength().total_cmp(&all[a].strength()))
    };
    places.sort_by(by_strength);
    places.sort_by_key(|&at| all[at].labels_add() != Some(true));
    let mut list = List { trial, all, lines: Vec::new(), holders: FxHashMap::default() };
    places.into_iter().for_each(|at| list.add(at));
    list.lines.sort_by(|a, b| by_strength(&a.motif, &b.motif));
    list.lines
}

struct List<'a> {
    trial: &'a Trial,
    all: &'a [Hypothesis],
    lines: Vec<Line>,
    /// The lines whose occurrences have each link.
    holders: FxHashMap<(u32, u32), SmallVec<[usize; 2]>>,
}

impl List<'_> {
    fn add(&mut self, at: usize) {
        let Hypothesis { pattern, places: Some(found), .. } = &self.all[at] else { return };
        if let Some(line) =
            self.contained(pattern).or_else(|| self.leaned_on(&self.all[at], &found.sample))
        {
            return self.lines[line].explains.push(at);
        }
        for link in found.all.chunks(pattern.size()).flat_map(|one| links(pattern, one)) {
            let own = self.holders.entry(link).or_default();
            own.extend((own.last() != Some(&self.lines.len())).then_some(self.lines.len()));
        }
        self.lines.push(Line { motif: at, explains: Vec::new() });
    }

    fn motif(&self, line: usize) -> &Pattern {
        &self.all[self.lines[line].motif].pattern
    }

    /// Whether both are shapes of short cycles.
    fn are_peers(&self, one: &Pattern, other: &Pattern) -> bool {
        [one, other].iter().all(|own| is_short_cycle(own) && self.trial.blank.is_shape(own))
    }

    /// The first line whose motif `pattern` contains.
    fn contained(&self, pattern: &Pattern) -> Option<usize> {
        let (blank, stop) = (self.trial.blank, &Stop::default());
        let shape = blank.shape(pattern);
        let hosts = [Host::new(pattern), Host::new(&shape)];
        (0..self.lines.len()).find(|&line| {
            let (part, host) =
                (self.motif(line), &hosts[usize::from(blank.is_shape(self.motif(line)))]);
            !self.are_peers(pattern, part) && host.contains(part, stop) == Ok(true)
        })
    }

    /// The line on which a pattern with this `sample` leans most, if it cannot stand by itself.
    fn leaned_on(&self, own: &Hypothesis, sample: &[u32]) -> Option<usize> {
        let (pattern, mut votes, mut leaning) = (&own.pattern, vec![0; self.lines.len()], 0.0);
        let may_hold =
            Vec::from_iter((0..votes.len()).map(|line| !self.are_peers(pattern, self.motif(line))));
        let needed = if is_short_cycle(pattern) { pattern.edges.len() } else { 1 };
        for occurrence in sample.chunks(pattern.size()) {
            let held = links(pattern, occurrence).filter_map(|link| self.holders.get(&link));
            let shared = held.filter(|lines| {
                lines
                    .iter()
                    .filter(|&&line| may_hold[line])
                    .inspect(|&&line| votes[line] += 1)
                    .count()
                    > 0
            });
            leaning +=
                f64::from(shared.count() >= needed) * pattern.size() as f64 / sample.len() as f64;
        }
        let ((count, lift), rest) = (own.effect(), 1.0 - leaning);
        let stands = 2.0 * leaning <= 1.0 - 1.0 / lift
            || surprise(rest * count, rest * lift) >= own.penalty - LEVEL.ln();
        (0..votes.len())
            .rev()
            .max_by_key(|&line| votes[line])
            .filter(|&line| !stands && votes[line] > 0)
    }
}

fn is_short_cycle(pattern: &Pattern) -> bool {
    let skeleton = pattern.skeleton();
    pattern.size() <= LARGEST && (0..pattern.size()).all(|v| skeleton.degree(v) == 2)
}

/// The ends of each edge of an occurrence, the lower first.
fn links<'a>(pattern: &'a Pattern, images: &'a [u32]) -> impl Iterator<Item = (u32, u32)> + 'a {
    let ends = pattern.edges.iter().map(|edge| (images[edge.source()], images[edge.target()]));
    ends.map(|(u, v)| (u.min(v), u.max(v)))
}
