//! From the significant patterns to a short list, in which each holds those that it explains.
//!
//! Patterns take turns: those whose labels add, then shapes, and last the other labellings. Among
//! each the best score comes first, but a whole comes before a part of whose excess it holds much.
//!
//! A pattern is folded if it contains an earlier motif. It is folded too if most of its excess *leans*
//! on earlier motifs, and the rest is slight or not significant. An occurrence leans if it shares a link with
//! one of theirs. A triangle or a 4-cycle, as the textbook motifs are, must share all its links.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::hypothesis::Hypothesis;
use super::significance::{LEVEL, surprise};
use super::trial::Trial;
use super::weights::{cycle_rank, leaves};
use crate::containment::Host;
use crate::counting::small_shapes::LARGEST;
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

/// A whole comes before a part if it has this fraction of its excess: the second if it has a leaf or
/// adds only a parallel edge, as those come readily. It changes answers.
const MUCH: [f64; 2] = [0.4, 0.8];
/// The least fraction of its excess with which a pattern stands by itself. It changes answers.
const LEAST_REST: f64 = 0.1;

/// A motif and the patterns that it explains, by their places among the hypotheses.
#[derive(Clone, Debug)]
pub struct Line {
    /// The motif.
    pub motif: usize,
    /// What is folded under it.
    pub explains: Vec<usize>,
}

/// The lines, best first, that the hypotheses in these `places` make.
pub fn fold(
    trial: &Trial,
    all: &[Hypothesis],
    mut places: Vec<usize>,
    stop: &Stop,
) -> Result<Vec<Line>, Stopped> {
    let (effect, adds) = (|at: usize| all[at].closed_effect(), |at: usize| all[at].labels_add());
    places.sort_by_key(|&at| all[at].pattern.edges.len());
    let (mut parts, mut turns) = (vec![Vec::new(); all.len()], vec![0.0; all.len()]);
    for &at in &places {
        parts[at] = parts_of(trial, all, at, &places, stop);
        let is_held = |&&part: &&usize| {
            let (whole, own) = (&all[at].pattern, &all[part].pattern);
            let much = MUCH[usize::from(leaves(whole) > 0 || cycle_rank(whole) == cycle_rank(own))];
            adds(part) == adds(at) && effect(at).excess() >= much * effect(part).excess()
        };
        let held = parts[at].iter().filter(is_held);
        turns[at] = held.fold(effect(at).score(), |turn, &part| turn.max(turns[part]));
    }
    places.reverse();
    places.sort_by(|&a, &b| turns[b].total_cmp(&turns[a]));
    places.sort_by_key(|&at| adds(at).map_or(1, |adds| if adds { 0 } else { 2 }));
    let mut list = List { all, lines: Vec::new(), holders: FxHashMap::default() };
    places.into_iter().for_each(|at| list.add(at, &parts[at]));
    list.lines.sort_by(|a, b| effect(b.motif).score().total_cmp(&effect(a.motif).score()));
    list.lines.sort_by_key(|line| adds(line.motif) == Some(false));
    stop.check().map(|()| list.lines)
}

/// Those of `places` that hold too little of some part's excess to come before it.
pub fn minor_wholes(
    trial: &Trial,
    all: &[Hypothesis],
    places: &[usize],
    stop: &Stop,
) -> Vec<usize> {
    let is_minor = |&at: &usize| {
        let outweighs = |part: usize| {
            all[part].labels_add() == all[at].labels_add()
                && all[at].effect().excess() < MUCH[0] * all[part].effect().excess()
        };
        parts_of(trial, all, at, places, stop).into_iter().any(outweighs)
    };
    places.iter().copied().filter(is_minor).collect()
}

/// Those of `places` that the pattern in place `at` contains. A stop makes every answer a no.
fn parts_of(
    trial: &Trial,
    all: &[Hypothesis],
    at: usize,
    places: &[usize],
    stop: &Stop,
) -> Vec<usize> {
    let pattern = &all[at].pattern;
    let shape = trial.blank.shape(pattern);
    let hosts = [Host::new(pattern), Host::new(&shape)];
    let is_part = |part: &Pattern| {
        let host = &hosts[usize::from(trial.blank.is_shape(part))];
        host.contains(part, stop) == Ok(true)
    };
    places.iter().copied().filter(|&part| part != at && is_part(&all[part].pattern)).collect()
}

struct List<'a> {
    all: &'a [Hypothesis],
    lines: Vec<Line>,
    /// The lines whose occurrences have each link.
    holders: FxHashMap<(u32, u32), SmallVec<[usize; 2]>>,
}

impl List<'_> {
    fn add(&mut self, at: usize, parts: &[usize]) {
        let Hypothesis { pattern, places: Some(found), .. } = &self.all[at] else { return };
        let part = self.lines.iter().position(|line| parts.contains(&line.motif));
        if let Some(line) = part.or_else(|| self.leaned_on(&self.all[at], &found.sample)) {
            return self.lines[line].explains.push(at);
        }
        for link in found.all.chunks(pattern.size()).flat_map(|one| links(pattern, one)) {
            let own = self.holders.entry(link).or_default();
            own.extend((own.last() != Some(&self.lines.len())).then_some(self.lines.len()));
        }
        self.lines.push(Line { motif: at, explains: Vec::new() });
    }

    /// The line on which a pattern with this `sample` leans most, if it cannot stand by itself.
    fn leaned_on(&self, own: &Hypothesis, sample: &[u32]) -> Option<usize> {
        let (pattern, mut votes, mut leaning) = (&own.pattern, vec![0; self.lines.len()], 0.0);
        let needed = if is_short_cycle(pattern) { pattern.edges.len() } else { 1 };
        for occurrence in sample.chunks(pattern.size()) {
            let held = links(pattern, occurrence).filter_map(|link| self.holders.get(&link));
            let shared = held.inspect(|lines| lines.iter().for_each(|&line| votes[line] += 1));
            leaning +=
                f64::from(shared.count() >= needed) * pattern.size() as f64 / sample.len() as f64;
        }
        let (all, rest) = (own.effect(), own.effect().part(1.0 - leaning));
        let stands = all.count - rest.count <= all.excess() / 2.0
            || rest.excess() >= LEAST_REST * all.excess()
                && surprise(rest.count, rest.count / rest.expected.max(0.1))
                    >= own.penalty - LEVEL.ln();
        (0..votes.len())
            .rev()
            .max_by_key(|&line| votes[line])
            .filter(|&line| (!stands || own.labels_add() == Some(false)) && votes[line] > 0)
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
