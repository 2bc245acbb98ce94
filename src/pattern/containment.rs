//! Which patterns lie inside which: the basis of maximal and closed patterns.
//!
//! One connected pattern lies inside another exactly when deleting one edge or one vertex at a
//! time, staying connected, leads from the larger to it. So supports are handed down those steps,
//! and no pair of patterns is ever compared.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::canonical::Canonizer;
use super::small::Pattern;
use crate::stop::{Stop, Stopped};

#[derive(Clone, Copy, Default)]
struct Supports {
    own: Option<f64>,
    above: Option<f64>,
}

fn higher(a: Option<f64>, b: Option<f64>) -> Option<f64> {
    a.into_iter().chain(b).reduce(f64::max)
}

/// For each pattern, the highest support among the others that contain it.
pub fn best_above(patterns: &[(Pattern, f64)], stop: &Stop) -> Result<Vec<Option<f64>>, Stopped> {
    let mut canonizer = Canonizer::default();
    let forms: Vec<Pattern> = patterns.iter().map(|(p, _)| canonizer.canonize(p).clone()).collect();
    let smallest = forms.iter().map(Pattern::size).min().unwrap_or(0);
    let mut by_edges = BTreeMap::<usize, FxHashMap<Pattern, Supports>>::new();
    for (form, (_, support)) in forms.iter().zip(patterns) {
        by_edges.entry(form.edges.len()).or_default().entry(form.clone()).or_default().own =
            Some(*support);
    }
    let mut above = FxHashMap::default();
    while let Some((_, layer)) = by_edges.pop_last() {
        for (pattern, supports) in layer {
            stop.check()?;
            // A vertex with several edges can lose them one by one first.
            let shape = pattern.shape();
            let leaves = (0..pattern.size()).filter(|&vertex| shape.degree(vertex) == 1);
            let parts = (leaves.map(|leaf| pattern.without_vertex(leaf)))
                .chain((0..pattern.edges.len()).map(|edge| pattern.without_edge(edge)));
            for part in parts.filter(|part| part.size() >= smallest && part.shape().is_connected())
            {
                let layer = by_edges.entry(part.edges.len()).or_default();
                let entry = layer.entry(canonizer.canonize(&part).clone()).or_default();
                entry.above = higher(entry.above, higher(supports.own, supports.above));
            }
            above.extend(supports.own.and(supports.above).map(|support| (pattern, support)));
        }
    }
    Ok(forms.iter().map(|form| above.get(form).copied()).collect())
}

/// Whether `part`, which is connected, lies inside `whole`. It is for small patterns: after so
/// many steps it gives up, and says no.
pub fn contains(whole: &Pattern, part: &Pattern) -> bool {
    fn extend(whole: &Pattern, part: &Pattern, images: &mut Vec<usize>, steps: &mut usize) -> bool {
        let next = images.len();
        next == part.size()
            || (0..whole.size()).any(|image| {
                if *steps == 0
                    || whole.labels[image] != part.labels[next]
                    || images.contains(&image)
                {
                    return false;
                }
                *steps -= 1;
                images.push(image);
                let mut edges = part.edges.iter().filter(|e| e.source().max(e.target()) == next);
                let fits =
                    edges.all(|e| whole.edges.contains(&e.renamed(|v| images[v], whole.directed)));
                let found = fits && extend(whole, part, images, steps);
                images.pop();
                found
            })
    }
    part.size() <= whole.size()
        && part.edges.len() <= whole.edges.len()
        && extend(whole, &part.in_reading_order(), &mut Vec::new(), &mut 100_000)
}
