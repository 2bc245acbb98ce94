//! From the significant patterns to a short list, in which each holds those that it explains.
//!
//! An occurrence *leans* on a motif if it shares a link with one of that motif's occurrences. A
//! pattern is folded if most of its excess leans on the motifs before it. The strongest come first:
//! those whose labels add, then shapes, and last the pieces of meshes and the other labellings.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::hypothesis::Hypothesis;
use super::trial::Trial;
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;

/// A pattern is folded if this fraction of its excess leans on others. It changes answers.
const MOST: f64 = 2.0 / 3.0;

/// A motif and the patterns that it explains, by their places among the hypotheses.
#[derive(Clone, Debug)]
pub struct Line {
    /// The motif.
    pub motif: usize,
    /// What is folded under it.
    pub explains: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Labelled,
    Shape,
    Last,
}

fn turn(hypothesis: &Hypothesis) -> Turn {
    let is_piece = hypothesis.places.as_ref().is_some_and(|places| places.is_piece);
    match hypothesis.labels_add() {
        Some(true) => Turn::Labelled,
        None if !is_piece => Turn::Shape,
        _ => Turn::Last,
    }
}

/// The lines, best first, that the hypotheses in these `places` make.
pub fn fold(trial: &Trial, all: &[Hypothesis], mut places: Vec<usize>) -> Vec<Line> {
    places.sort_by(|&a, &b| all[b].strength().total_cmp(&all[a].strength()));
    let by_strength = places.clone();
    places.sort_by_key(|&at| turn(&all[at]));
    let (mut lines, mut line_of) = (Vec::<Line>::new(), FxHashMap::<&Pattern, usize>::default());
    let mut holders = FxHashMap::<(u32, u32), SmallVec<[usize; 2]>>::default();
    for at in places {
        let Hypothesis { pattern, places: Some(found), .. } = &all[at] else { continue };
        let (mut votes, mut leaning) = (vec![0; lines.len()], 0.0);
        for occurrence in found.sample.chunks(pattern.size()) {
            let held = links(pattern, occurrence).filter_map(|link| holders.get(&link));
            let shared = held.flatten().inspect(|&&line| votes[line] += 1).count();
            leaning += f64::from(shared > 0);
        }
        let excess =
            (found.sample.len() / pattern.size()) as f64 * (1.0 - 1.0 / all[at].effect().1);
        let nearest = (0..lines.len()).rev().max_by_key(|&line| votes[line]);
        let shape = Canonizer::default().canonize(&trial.blank.shape(pattern)).clone();
        let of_shape = line_of.get(&shape).copied().filter(|_| turn(&all[at]) == Turn::Last);
        let line = of_shape.or(nearest.filter(|_| leaning > MOST * excess));
        line_of.insert(pattern, line.unwrap_or(lines.len()));
        if let Some(line) = line {
            lines[line].explains.push(at);
            continue;
        }
        for link in found.all.chunks(pattern.size()).flat_map(|one| links(pattern, one)) {
            let own = holders.entry(link).or_default();
            own.extend((own.last() != Some(&lines.len())).then_some(lines.len()));
        }
        lines.push(Line { motif: at, explains: Vec::new() });
    }
    let rank = |at: usize| by_strength.iter().position(|&other| other == at);
    lines.sort_by_cached_key(|line| (turn(&all[line.motif]) == Turn::Last, rank(line.motif)));
    lines
}

/// The ends of each edge of an occurrence, the lower first.
fn links<'a>(pattern: &'a Pattern, images: &'a [u32]) -> impl Iterator<Item = (u32, u32)> + 'a {
    let ends = pattern.edges.iter().map(|edge| (images[edge.source()], images[edge.target()]));
    ends.map(|(u, v)| (u.min(v), u.max(v)))
}
