//! Grows a seed towards its whole shape, by what nearly all of its occurrences have in common.
//!
//! A step is a leaf, or an *ear*: a path of up to three links between vertices of the pattern. It is
//! taken only if chance would seldom give it to these occurrences, so no stray leaf is added; and
//! only on vertices that no occurrence holds, so the occurrences stay as many as they were.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::chain::join;
use super::stock::{Degrees, Sort, Stock};
use crate::bitset::bit;
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;

/// A set of the occurrences that are looked at.
type Sample = u128;
/// A step that is in this share of the occurrences that chance does not account for, and in the
/// second share of all, leads to the whole shape.
const KEPT: f64 = 0.8;
const LEAST_SHARE: f64 = 0.3;
/// Failing that, several shapes may have the pattern in common. So many ears are then followed,
/// each of which is in so many occurrences, unless an occurrence has more ears than this on average.
const FORKS: usize = 4;
const LEAST_IN_FORK: u32 = 4;
const CLUTTER: f64 = 2.5;
/// No step leaves a vertex of a higher degree, and no long ear is sought among more neighbours.
const HUB: usize = 256;
const CROWD: usize = 96;
/// The rate of a leaf is taken from about so many vertices.
const MOST_PEERS: usize = 2000;

/// Links in a row from a vertex of the pattern: to another, or else to a new leaf.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Step {
    from: usize,
    to: Option<usize>,
    sorts: SmallVec<[Sort; 3]>,
}

/// A pattern that is one step larger.
pub(super) struct Grown {
    /// In canonical form.
    pub pattern: Pattern,
    /// Minus the logarithm of the step's share among all steps: see [`super::verdict`].
    pub cost: f64,
    /// How many of the occurrences have the step.
    pub kept: f64,
}

pub(super) struct Grower<'a> {
    pub stock: &'a Stock<'a>,
    /// Those of all vertices.
    pub degrees: &'a Degrees,
    pub max_size: usize,
}

impl Grower<'_> {
    /// The most surprising steps, given disjoint occurrences end to end, of which chance does not
    /// account for the share `excess`.
    pub fn grow(&self, pattern: &Pattern, occurrences: &[u32], excess: f64) -> Vec<Grown> {
        let (size, held) = (pattern.size(), occurrences.iter().copied().collect());
        let stride = (occurrences.len() / size).div_ceil(Sample::BITS as usize).max(1);
        let sample: Vec<&[u32]> = occurrences.chunks(size).step_by(stride).collect();
        let mut steps = FxHashMap::<Step, Sample>::default();
        for (at, images) in sample.iter().enumerate() {
            self.each_step(pattern, images, &held, |step| {
                *steps.entry(step).or_default() |= 1 << at
            });
        }
        // Under the pattern's symmetries, one step goes by several names.
        let (all, mut canonizer) = (sample.len() as f64, Canonizer::default());
        let mut alike = BTreeMap::<Pattern, (Sample, Vec<Step>)>::new();
        for (step, having) in steps.into_iter().filter(|s| s.1.count_ones() as f64 > all / 64.0) {
            let form = canonizer.canonize(&self.with(pattern, &step)).clone();
            let entry = alike.entry(form).or_default();
            entry.0 |= having;
            entry.1.push(step);
        }
        let least = (KEPT * excess).max(LEAST_SHARE);
        let ([mut whole, mut forks, mut leaves], mut ears) = (<[Vec<_>; 3]>::default(), 0.0);
        for (form, (having, mut steps)) in alike {
            let (share, is_ear) = (f64::from(having.count_ones()) / all, steps[0].to.is_some());
            if share < least && !(is_ear && having.count_ones() >= LEAST_IN_FORK) {
                continue;
            }
            steps.sort_unstable();
            let missed = steps.iter().map(|step| 1.0 - self.rate(pattern, step, &sample));
            let rate = (1.0 - missed.product::<f64>()).max(1e-9);
            let cost = (8.0 * (size * size) as f64).ln()
                + steps[0].sorts.iter().map(|&sort| self.stock.cost(sort)).sum::<f64>();
            let surprise = all * divergence(share, rate) - cost;
            let grown =
                Grown { pattern: form, cost, kept: share * (occurrences.len() / size) as f64 };
            if surprise > 0.0 && share >= least + rate * (1.0 - least) {
                if is_ear { &mut whole } else { &mut leaves }.push((surprise, grown));
            } else if surprise > 0.0 && share > rate && is_ear {
                forks.push((surprise, grown));
                ears += share;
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
        mut visit: impl FnMut(Step),
    ) {
        let (stock, links, shape) = (self.stock, self.stock.links, pattern.shape());
        let sorted = |vertex: u32| {
            let row = Some(links.row(vertex)).filter(|row| row.len() <= HUB).unwrap_or_default();
            row.iter().flat_map(|link| stock.sorts(link.kind).iter().map(|&sort| (link.far, sort)))
        };
        let mut around = Vec::new();
        for (from, &image) in images.iter().enumerate() {
            for to in (0..from).filter(|&to| shape.neighbours[from] & bit(to) == 0) {
                for &sort in links.between(image, images[to]).map_or(&[][..], |k| stock.sorts(k)) {
                    visit(Step { from, to: Some(to), sorts: smallvec![sort] });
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
            own.map(|&(_, to, sort)| (to, stock.reverse(sort)))
        };
        for &(vertex, from, first) in &around {
            visit(Step { from, to: None, sorts: smallvec![first] });
            for (to, last) in back_from(vertex).filter(|back| back.0 < from) {
                visit(Step { from, to: Some(to), sorts: smallvec![first, last] });
            }
            if images.len() + 2 <= self.max_size && around.len() <= CROWD {
                for (next, second) in sorted(vertex) {
                    for (to, last) in back_from(next).filter(|back| back.0 <= from) {
                        visit(Step { from, to: Some(to), sorts: smallvec![first, second, last] });
                    }
                }
            }
        }
    }

    fn with(&self, pattern: &Pattern, step: &Step) -> Pattern {
        let (mut grown, mut near) = (pattern.clone(), step.from);
        for (at, &sort) in step.sorts.iter().enumerate() {
            let far = step.to.filter(|_| at + 1 == step.sorts.len()).unwrap_or_else(|| {
                grown.labels.push(0);
                grown.size() - 1
            });
            join(&mut grown, self.stock, near, far, sort);
            near = far;
        }
        grown
    }

    /// The share of the occurrences that chance would give `step`.
    fn rate(&self, pattern: &Pattern, step: &Step, sample: &[&[u32]]) -> f64 {
        let (stock, first) = (self.stock, step.sorts[0]);
        let Some(to) = step.to else { return self.leaf_rate(pattern, step, sample) };
        let last = step.sorts[step.sorts.len() - 1];
        let inner = step.sorts.windows(2).map(|two| self.degrees.onward(stock, two[0], two[1]));
        let odds = inner.product::<f64>() / stock.ends(last);
        let chance = |images: &&[u32]| {
            let ends = stock.degree(images[step.from], first)
                * stock.degree(images[to], stock.reverse(last));
            1.0 - (-odds * ends as f64).exp()
        };
        sample.iter().map(chance).sum::<f64>() / sample.len() as f64
    }

    /// The same for a leaf: how often other vertices that could stand in that place have a link to
    /// spare for it. Those of about the same degree are compared.
    fn leaf_rate(&self, pattern: &Pattern, step: &Step, sample: &[&[u32]]) -> f64 {
        let (stock, images) = (self.stock, sample[0]);
        let joined = crate::bitset::bits(pattern.shape().neighbours[step.from]);
        let kinds = joined.filter_map(|to| stock.links.between(images[step.from], images[to]));
        let taken: Vec<Sort> = kinds.filter_map(|kind| stock.sorts(kind).last().copied()).collect();
        let times = |sort: Sort| taken.iter().filter(|&&other| other == sort).count();
        let band = |vertex: u32| (stock.links.row(vertex).len() + 1).ilog2() as usize;
        let mut bands = [(0.0_f64, 0.0_f64); 33];
        let peers = stock.holders(taken.iter().copied().max().unwrap_or(step.sorts[0]));
        for &vertex in peers.iter().step_by(peers.len().div_ceil(MOST_PEERS)) {
            if taken.iter().all(|&sort| stock.degree(vertex, sort) >= times(sort)) {
                let has = stock.degree(vertex, step.sorts[0]) > times(step.sorts[0]);
                let (having, all) = &mut bands[band(vertex)];
                (*having, *all) = (*having + f64::from(has), *all + 1.0);
            }
        }
        let rates = sample.iter().map(|images| bands[band(images[step.from])]);
        rates.map(|(having, all)| having / all.max(1.0)).sum::<f64>() / sample.len() as f64
    }
}

/// The Kullback–Leibler divergence of a share from a rate: the surprise of each trial.
fn divergence(share: f64, rate: f64) -> f64 {
    let term = |a: f64, b: f64| if a > 0.0 { a * (a / b).ln() } else { 0.0 };
    term(share, rate) + term(1.0 - share, 1.0 - rate)
}
