//! Grows a seed towards its whole shape, by what nearly all of its occurrences have in common.
//!
//! A step is a leaf, or an *ear*: a path of up to three links between vertices of the pattern. It
//! is taken only if chance would seldom give it to these occurrences, so no stray leaf is added;
//! and only on vertices that no occurrence holds, so the occurrences stay as many as they were.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::chain::join;
use super::link_statistics::{Degrees, LinkStatistics, TypeId};
use crate::bitset::bit;
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;

/// A set of the occurrences that are looked at.
type Sample = u128;
/// A step leads to the whole shape if it is in this fraction of the occurrences that chance does
/// not account for. It changes which motifs are found.
const KEPT: f64 = 0.8;
/// It must also be in this fraction of all occurrences. It changes which motifs are found.
const LEAST_FRACTION: f64 = 0.3;
/// Where no step is that common, several shapes may contain the pattern, and up to this many ears
/// are followed. It changes which motifs are found.
const FORKS: usize = 4;
/// Each of those ears must be in this many occurrences. It changes which motifs are found.
const LEAST_IN_FORK: u32 = 4;
/// No fork is followed if an occurrence has more such ears than this, on average. It changes which
/// motifs are found.
const CLUTTER: f64 = 2.5;
/// No step leaves a vertex of a higher degree. It changes which motifs are found.
const HUB: usize = 256;
/// No ear of three links is sought among more neighbours. It changes which motifs are found.
const CROWD: usize = 96;
/// About how many vertices the rate of a leaf is taken from. It changes which motifs are found.
const MOST_PEERS: usize = 2000;
/// A step in at most this fraction of the occurrences is not looked at. It changes which motifs are
/// found.
const RAREST_STEP: f64 = 1.0 / 64.0;

/// Links in a row from a vertex of the pattern: to another, or else to a new leaf.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct GrowthStep {
    from: usize,
    to: Option<usize>,
    type_ids: SmallVec<[TypeId; 3]>,
}

/// A pattern that is one step larger.
pub(super) struct Grown {
    /// In canonical form.
    pub pattern: Pattern,
    /// Minus the logarithm of the step's weight among all steps: see [`super::significance`].
    pub penalty: f64,
    /// How many of the occurrences have the step.
    pub kept: f64,
}

pub(super) struct Grower<'a> {
    pub stats: &'a LinkStatistics<'a>,
    /// Those of all vertices.
    pub degrees: &'a Degrees,
    pub max_size: usize,
}

impl Grower<'_> {
    /// The most surprising steps, given disjoint occurrences end to end, of which chance does not
    /// account for the fraction `excess`.
    pub fn grow(&self, pattern: &Pattern, occurrences: &[u32], excess: f64) -> Vec<Grown> {
        let (size, held) = (pattern.size(), occurrences.iter().copied().collect());
        let stride = (occurrences.len() / size).div_ceil(Sample::BITS as usize).max(1);
        let sample: Vec<&[u32]> = occurrences.chunks(size).step_by(stride).collect();
        let mut steps = FxHashMap::<GrowthStep, Sample>::default();
        for (at, images) in sample.iter().enumerate() {
            self.each_step(pattern, images, &held, |step| {
                *steps.entry(step).or_default() |= 1 << at
            });
        }
        // Under the pattern's symmetries, one step goes by several names.
        let (all, mut canonizer) = (sample.len() as f64, Canonizer::default());
        let mut alike = BTreeMap::<Pattern, (Sample, Vec<GrowthStep>)>::new();
        for (step, having) in
            steps.into_iter().filter(|s| s.1.count_ones() as f64 > all * RAREST_STEP)
        {
            let form = canonizer.canonize(&self.with(pattern, &step)).clone();
            let entry = alike.entry(form).or_default();
            entry.0 |= having;
            entry.1.push(step);
        }
        let least = (KEPT * excess).max(LEAST_FRACTION);
        let ([mut whole, mut forks, mut leaves], mut ears) = (<[Vec<_>; 3]>::default(), 0.0);
        for (form, (having, mut steps)) in alike {
            let (fraction, is_ear) = (f64::from(having.count_ones()) / all, steps[0].to.is_some());
            if fraction < least && !(is_ear && having.count_ones() >= LEAST_IN_FORK) {
                continue;
            }
            steps.sort_unstable();
            let missed = steps.iter().map(|step| 1.0 - self.rate(pattern, step, &sample));
            let rate = (1.0 - missed.product::<f64>()).max(1e-9);
            let penalty = (8.0 * (size * size) as f64).ln()
                + steps[0].type_ids.iter().map(|&type_id| self.stats.penalty(type_id)).sum::<f64>();
            let surprise = all * divergence(fraction, rate) - penalty;
            let grown = Grown {
                pattern: form,
                penalty,
                kept: fraction * (occurrences.len() / size) as f64,
            };
            if surprise > 0.0 && fraction >= least + rate * (1.0 - least) {
                if is_ear { &mut whole } else { &mut leaves }.push((surprise, grown));
            } else if surprise > 0.0 && fraction > rate && is_ear {
                forks.push((surprise, grown));
                ears += fraction;
            }
        }
        // What looks like a leaf may be the first link of several ears.
        let (mut steps, most) = match (whole.is_empty(), ears > 0.0 && ears <= CLUTTER) {
            (false, _) => (whole, 1),
            (true, true) => (forks, FORKS),
            (true, false) => (leaves, 1),
        };
        steps.sort_by(|a, b| b.0.total_cmp(&a.0));
        steps.into_iter().take(most).map(|step| step.1).collect()
    }

    fn each_step(
        &self,
        pattern: &Pattern,
        images: &[u32],
        held: &FxHashSet<u32>,
        mut visit: impl FnMut(GrowthStep),
    ) {
        let (stats, links, skeleton) = (self.stats, self.stats.links, pattern.skeleton());
        let sorted = |vertex: u32| {
            let row = Some(links.row(vertex)).filter(|row| row.len() <= HUB).unwrap_or_default();
            row.iter().flat_map(|link| {
                stats.type_ids(link.kind).iter().map(|&type_id| (link.far, type_id))
            })
        };
        let mut around = Vec::new();
        for (from, &image) in images.iter().enumerate() {
            for to in (0..from).filter(|&to| skeleton.neighbours[from] & bit(to) == 0) {
                for &type_id in
                    links.between(image, images[to]).map_or(&[][..], |k| stats.type_ids(k))
                {
                    visit(GrowthStep { from, to: Some(to), type_ids: smallvec![type_id] });
                }
            }
            if images.len() < self.max_size {
                around.extend(
                    sorted(image).filter(|l| !held.contains(&l.0)).map(|l| (l.0, from, l.1)),
                );
            }
        }
        around.sort_unstable();
        let back_from = |vertex: u32| {
            let start = around.partition_point(|other| other.0 < vertex);
            let own = around[start..].iter().take_while(move |other| other.0 == vertex);
            own.map(|&(_, to, type_id)| (to, stats.reverse(type_id)))
        };
        for &(vertex, from, first) in &around {
            visit(GrowthStep { from, to: None, type_ids: smallvec![first] });
            for (to, last) in back_from(vertex).filter(|back| back.0 < from) {
                visit(GrowthStep { from, to: Some(to), type_ids: smallvec![first, last] });
            }
            if images.len() + 2 <= self.max_size && around.len() <= CROWD {
                for (next, second) in sorted(vertex) {
                    for (to, last) in back_from(next).filter(|back| back.0 <= from) {
                        visit(GrowthStep {
                            from,
                            to: Some(to),
                            type_ids: smallvec![first, second, last],
                        });
                    }
                }
            }
        }
    }

    fn with(&self, pattern: &Pattern, step: &GrowthStep) -> Pattern {
        let (mut grown, mut near) = (pattern.clone(), step.from);
        for (at, &type_id) in step.type_ids.iter().enumerate() {
            let far = step.to.filter(|_| at + 1 == step.type_ids.len()).unwrap_or_else(|| {
                grown.labels.push(0);
                grown.size() - 1
            });
            join(&mut grown, self.stats, near, far, type_id);
            near = far;
        }
        grown
    }

    /// The fraction of the occurrences that chance would give `step`.
    fn rate(&self, pattern: &Pattern, step: &GrowthStep, sample: &[&[u32]]) -> f64 {
        let (stats, first) = (self.stats, step.type_ids[0]);
        let Some(to) = step.to else { return self.leaf_rate(pattern, step, sample) };
        let last = step.type_ids[step.type_ids.len() - 1];
        let inner = step.type_ids.windows(2).map(|two| self.degrees.onward(stats, two[0], two[1]));
        let odds = inner.product::<f64>() / stats.ends(last);
        let chance = |images: &&[u32]| {
            let ends = stats.degree(images[step.from], first)
                * stats.degree(images[to], stats.reverse(last));
            1.0 - (-odds * ends as f64).exp()
        };
        sample.iter().map(chance).sum::<f64>() / sample.len() as f64
    }

    /// The same for a leaf: how often other vertices that could stand in that place have a link to
    /// spare for it. Those of about the same degree are compared.
    fn leaf_rate(&self, pattern: &Pattern, step: &GrowthStep, sample: &[&[u32]]) -> f64 {
        let (stats, images) = (self.stats, sample[0]);
        let joined = crate::bitset::bits(pattern.skeleton().neighbours[step.from]);
        let kinds = joined.filter_map(|to| stats.links.between(images[step.from], images[to]));
        let taken: Vec<TypeId> =
            kinds.filter_map(|kind| stats.type_ids(kind).last().copied()).collect();
        let times = |type_id: TypeId| taken.iter().filter(|&&other| other == type_id).count();
        let band = |vertex: u32| (stats.links.row(vertex).len() + 1).ilog2() as usize;
        let mut bands = [(0.0_f64, 0.0_f64); 33];
        let peers = stats.holders(taken.iter().copied().max().unwrap_or(step.type_ids[0]));
        for &vertex in peers.iter().step_by(peers.len().div_ceil(MOST_PEERS)) {
            if taken.iter().all(|&type_id| stats.degree(vertex, type_id) >= times(type_id)) {
                let has = stats.degree(vertex, step.type_ids[0]) > times(step.type_ids[0]);
                let (having, all) = &mut bands[band(vertex)];
                (*having, *all) = (*having + f64::from(has), *all + 1.0);
            }
        }
        let rates = sample.iter().map(|images| bands[band(images[step.from])]);
        rates.map(|(having, all)| having / all.max(1.0)).sum::<f64>() / sample.len() as f64
    }
}

/// The Kullback–Leibler divergence of a fraction from a rate: the surprise of each trial.
fn divergence(fraction: f64, rate: f64) -> f64 {
    let term = |a: f64, b: f64| if a > 0.0 { a * (a / b).ln() } else { 0.0 };
    term(fraction, rate) + term(1.0 - fraction, 1.0 - rate)
}
