//! Which occurrences chance explains worst.

use crate::graph::links::Links;
use crate::pattern::Pattern;

/// Sorts `occurrences`, which lie end to end, so that the least likely come first.
///
/// Chance makes a link about as often as the product of its ends' degrees in its type.
pub fn least_likely_first(links: &Links, pattern: &Pattern, occurrences: &[u32]) -> Vec<u32> {
    let degree = |near: u32, far: u32| {
        let kind = links.between(near, far);
        links.row(near).iter().filter(|link| Some(link.kind) == kind).count() as f64
    };
    let skeleton = pattern.skeleton();
    let likelihood = |images: &[u32]| {
        let around =
            |at: usize| crate::bitset::bits(skeleton.neighbours[at]).map(move |to| (at, to));
        let ends = (0..images.len()).flat_map(around);
        // The logarithms are not negative, so their bits sort as they do.
        let odds: f64 = ends.map(|(at, to)| degree(images[at], images[to]).ln()).sum();
        (odds.to_bits(), images.iter().map(|&image| links.row(image).len()).sum::<usize>())
    };
    let mut sorted: Vec<&[u32]> = occurrences.chunks(pattern.size()).collect();
    sorted.sort_by_cached_key(|images| likelihood(images));
    sorted.concat()
}
