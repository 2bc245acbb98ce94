//! From induced counts to non-induced totals, which are a linear transform of them.
//!
//! Each subgraph lies in one induced subgraph, and lacks some number d of its edges. Deleting one
//! more edge from all subgraphs that lack d gives each that lacks d + 1 exactly d + 1 times. So
//! counts are handed down edge by edge, and no subset of edges is ever listed.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::count::Count;
use super::quick_patterns::Counted;
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;
use crate::stop::{Stop, Stopped};

/// How many patterns lose their edges side by side. It changes only speed.
const BATCH: usize = 1 << 12;

/// The total of each pattern that lies inside, and spans, one of the `induced` ones.
pub(super) fn totals<'a>(
    induced: impl Iterator<Item = (&'a Pattern, &'a Count)>,
    stop: &Stop,
) -> Result<Counted, Stopped> {
    // By number of edges: for each pattern and each d, d times its subgraphs that lack d edges.
    let mut layers = BTreeMap::<usize, FxHashMap<Pattern, Vec<Count>>>::new();
    for (pattern, count) in induced {
        stop.check()?;
        layers.entry(pattern.edges.len()).or_default().insert(pattern.clone(), vec![count.clone()]);
    }
    let mut all = Counted::new();
    while let Some((edges, layer)) = layers.pop_last() {
        let layer: Vec<_> = layer.into_iter().collect();
        for batch in layer.chunks(BATCH) {
            let thin = |canonizer: &mut Canonizer, (pattern, _): &(Pattern, _)| {
                stop.check()?;
                let parts = (0..edges).map(|edge| pattern.without_edge(edge));
                let connected = parts.filter(|part| part.skeleton().is_connected());
                Ok(connected.map(|part| canonizer.canonize(&part).clone()).collect())
            };
            let parts: Vec<Vec<Pattern>> =
                batch.par_iter().map_init(Canonizer::default, thin).collect::<Result<_, _>>()?;
            for ((pattern, sums), parts) in batch.iter().zip(parts) {
                let by_lack: Vec<Count> =
                    sums.iter().enumerate().map(|(d, sum)| sum.clone() / d.max(1)).collect();
                for part in parts {
                    let sums = layers.entry(edges - 1).or_default().entry(part).or_default();
                    sums.resize(sums.len().max(by_lack.len() + 1), Count::default());
                    sums[1..].iter_mut().zip(&by_lack).for_each(|(sum, count)| *sum += count);
                }
                let mut total = Count::default();
                by_lack.iter().for_each(|count| total += count);
                all.push((pattern.clone(), total));
            }
            stop.meter.hold(all.len() + layers.values().map(FxHashMap::len).sum::<usize>());
        }
    }
    Ok(all)
}
