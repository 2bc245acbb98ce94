//! The steps by which a pattern can grow, and how many of its occurrences have each.
//!
//! A step is a leaf, or an *ear*: a path of up to three links between vertices of the pattern.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::seeds::join;
use crate::bitset::bit;
use crate::graph::links::Links;
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;

/// The steps that are spent on looking around one pattern's occurrences. It changes which motifs are
/// found.
const BUDGET: u64 = 200_000;
/// The steps that noting a leaf or an ear is charged. It changes which motifs are found.
const STEPS_PER_SIGHTING: u64 = 4;

/// Links in a row from a vertex of the pattern: to another, or else to a new leaf.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Step {
    from: usize,
    to: Option<usize>,
    kinds: SmallVec<[u32; 3]>,
}

/// A pattern that is one step larger.
pub(super) struct Grown {
    /// In canonical form.
    pub pattern: Pattern,
    /// About how many of the occurrences have the step.
    pub count: f64,
    /// Of the steps of its shape in its place, the fraction that have its types.
    pub fraction: f64,
}

/// What `pattern` grows to in `least` or more of its disjoint `occurrences`, which lie end to end.
/// A leaf must be in most of them. The steps that this takes are deducted from `work`.
pub(super) fn grow(
    links: &Links,
    pattern: &Pattern,
    occurrences: &[u32],
    (max_size, least): (usize, usize),
    work: &mut u64,
) -> Vec<Grown> {
    let (mut having, mut left, mut seen) = (FxHashMap::<Step, Vec<u32>>::default(), BUDGET, 0);
    for images in occurrences.chunks(pattern.size()) {
        each_step(links, pattern, images, max_size - pattern.size(), &mut left, |step| {
            having.entry(step).or_default().push(seen);
        });
        seen += 1;
        if left == 0 {
            break;
        }
    }
    *work = work.saturating_sub(BUDGET - left);
    let place = |step: &Step| {
        (
            step.from,
            step.to,
            SmallVec::<[u8; 3]>::from_iter(step.kinds.iter().map(|&kind| links.types.ways(kind))),
        )
    };
    let mut in_place = FxHashMap::<_, usize>::default();
    having.iter().for_each(|(step, own)| *in_place.entry(place(step)).or_default() += own.len());
    // Under the pattern's symmetries, one step goes by several names.
    let (mut alike, mut canonizer) = (BTreeMap::<_, Vec<_>>::new(), Canonizer::default());
    for (step, own) in having.into_iter().filter(|(_, own)| own.first() != own.last()) {
        let form = canonizer.canonize(&with(links, pattern, &step)).clone();
        alike.entry(form).or_default().push((step, own));
    }
    let (seen, all) = (seen as usize, occurrences.len() / pattern.size());
    let grown = |(form, names): (Pattern, Vec<(Step, Vec<u32>)>)| {
        let mut having: Vec<u32> = names.iter().flat_map(|name| &name.1).copied().collect();
        having.sort_unstable();
        having.dedup();
        let (step, own) = names.iter().min()?;
        let is_common = having.len() >= least && (step.to.is_some() || 2 * having.len() > seen);
        is_common.then(|| Grown {
            pattern: form,
            count: (having.len() * all) as f64 / seen as f64,
            fraction: own.len() as f64 / in_place[&place(step)] as f64,
        })
    };
    alike.into_iter().filter_map(grown).collect()
}

/// The fraction of these occurrences that have no ear of one or two links. The others are pieces of
/// something larger.
pub(super) fn fraction_closed(links: &Links, pattern: &Pattern, occurrences: &[u32]) -> f64 {
    let (mut left, mut seen, mut closed) = (BUDGET, 0.0_f64, 0.0);
    for images in occurrences.chunks(pattern.size()) {
        let mut has_ear = false;
        each_step(links, pattern, images, 1, &mut left, |step| has_ear |= step.to.is_some());
        if left == 0 {
            break;
        }
        (seen, closed) = (seen + 1.0, closed + f64::from(!has_ear));
    }
    closed / seen.max(1.0)
}

/// Shows `visit` the steps at one occurrence that add up to `room` vertices, until `left` is 0.
fn each_step(
    links: &Links,
    pattern: &Pattern,
    images: &[u32],
    room: usize,
    left: &mut u64,
    mut visit: impl FnMut(Step),
) {
    let mut spend = |steps: usize| {
        *left = left.saturating_sub(steps as u64);
        *left > 0
    };
    let (skeleton, sighting) = (pattern.skeleton(), STEPS_PER_SIGHTING as usize);
    let mut around = Vec::new();
    for (from, &image) in images.iter().enumerate() {
        for to in (0..from).filter(|&to| skeleton.neighbours[from] & bit(to) == 0) {
            if let Some(kind) = links.between(image, images[to]) {
                visit(Step { from, to: Some(to), kinds: smallvec![kind] });
            }
        }
        if room > 0 && spend(sighting * links.row(image).len()) {
            let outside = links.row(image).iter().filter(|link| !images.contains(&link.far));
            around.extend(outside.map(|link| (link.far, from, link.kind)));
        }
    }
    around.sort_unstable();
    let back_from = |vertex: u32| {
        let start = around.partition_point(|other| other.0 < vertex);
        let own = around[start..].iter().take_while(move |other| other.0 == vertex);
        own.map(|&(_, to, kind)| (to, links.types.reverse(kind)))
    };
    for &(vertex, from, first) in &around {
        visit(Step { from, to: None, kinds: smallvec![first] });
        for (to, last) in back_from(vertex).filter(|back| back.0 < from) {
            visit(Step { from, to: Some(to), kinds: smallvec![first, last] });
        }
        if room > 1 && spend(links.row(vertex).len()) {
            for link in links.row(vertex) {
                for (to, last) in back_from(link.far).filter(|back| back.0 <= from) {
                    spend(sighting);
                    visit(Step { from, to: Some(to), kinds: smallvec![first, link.kind, last] });
                }
            }
        }
    }
}

fn with(links: &Links, pattern: &Pattern, step: &Step) -> Pattern {
    let (mut grown, mut near) = (pattern.clone(), step.from);
    for (at, &kind) in step.kinds.iter().enumerate() {
        let far = step.to.filter(|_| at + 1 == step.kinds.len()).unwrap_or_else(|| {
            grown.labels.push(0);
            grown.size() - 1
        });
        join(&mut grown, near, far, links.types.get(kind));
        near = far;
    }
    grown
}
