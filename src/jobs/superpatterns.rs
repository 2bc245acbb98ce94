//! Which patterns lie inside which: the basis of maximal and closed patterns.
//!
//! One connected pattern lies inside another exactly when deleting one edge or one vertex at a
//! time, staying connected, leads from the larger to it. So supports are handed down those steps,
//! and in a whole result no pair of patterns is ever compared. Where a result lacks too many of the
//! steps, its smaller patterns are sought in its larger ones by the matcher.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::containment::Host;
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;
use crate::results::table::Table;
use crate::stop::{Stop, Stopped};

/// How many absent parts may be walked through, for each pattern of the result. It changes only
/// speed.
const ABSENT_PARTS: usize = 64;
/// Up to this many pairs are compared, in place of walking through a gap in the result. It changes
/// only speed.
const FEW_PAIRS: usize = 10_000;
/// Stands for "no pattern", and lies below every support.
const NONE: f64 = -1.0;

#[derive(Clone, Copy)]
struct Supports {
    own: f64,
    above: f64,
}

type Layers = BTreeMap<usize, FxHashMap<Pattern, Supports>>;

fn entry(layers: &mut Layers, form: Pattern) -> &mut Supports {
    layers
        .entry(form.edges.len())
        .or_default()
        .entry(form)
        .or_insert(Supports { own: NONE, above: NONE })
}

/// The rows of `table` that lie inside no other whose class surely has as high a rank. `ranks`
/// has the least and the most for each class.
pub fn outermost(table: &Table, ranks: &[(f64, f64)], stop: &Stop) -> Result<Table, Stopped> {
    let rank = |row: usize| ranks[table.classes[row] as usize];
    let ranked = |row| (table.pattern(row), rank(row).0);
    let patterns: Vec<_> = (0..table.rows()).into_par_iter().map(ranked).collect();
    let above = best_superpattern_support(&patterns, stop)?;
    Ok(table.take((0..table.rows()).filter(|&row| above[row] < rank(row).1)))
}

/// For each pattern, the highest support among the others that contain it; -1 if none does.
pub fn best_superpattern_support(
    patterns: &[(Pattern, f64)],
    stop: &Stop,
) -> Result<Vec<f64>, Stopped> {
    let form = |canonizer: &mut Canonizer, (pattern, _): &(Pattern, f64)| {
        stop.check().map(|()| canonizer.canonize(pattern).clone())
    };
    let forms: Vec<Pattern> =
        patterns.par_iter().map_init(Canonizer::default, form).collect::<Result<_, _>>()?;
    let smallest = forms.iter().map(Pattern::size).min().unwrap_or(0);
    let mut layers = Layers::new();
    forms
        .iter()
        .zip(patterns)
        .for_each(|(form, given)| entry(&mut layers, form.clone()).own = given.1);
    let (mut done, mut room) = (FxHashMap::default(), ABSENT_PARTS * patterns.len());
    while let Some((edges, layer)) = layers.pop_last() {
        let layer: Vec<_> = layer.into_iter().collect();
        done.extend(layer.iter().filter(|(_, supports)| supports.own != NONE).cloned());
        let absent = layer.iter().filter(|(_, supports)| supports.own == NONE).count();
        let Some((&next, _)) = layers.last_key_value() else { break };
        let pairs = done.len() * layers.values().map(FxHashMap::len).sum::<usize>();
        if absent > room || (next + 1 < edges && pairs <= FEW_PAIRS) {
            layers.values_mut().for_each(|layer| layer.retain(|_, supports| supports.own != NONE));
            search(&done, &mut layers, stop)?;
            room = ABSENT_PARTS * patterns.len();
            continue;
        }
        room -= absent;
        for some in layer.chunks(1 << 12) {
            stop.check()?;
            let hand_down =
                |canonizer: &mut Canonizer, (pattern, supports): &(Pattern, Supports)| {
                    let best = supports.own.max(supports.above);
                    let parts = parts(pattern)
                        .take_while(|_| stop.check().is_ok())
                        .filter(|part| part.size() >= smallest);
                    parts.map(|part| (canonizer.canonize(&part).clone(), best)).collect::<Vec<_>>()
                };
            let handed: Vec<_> = some.par_iter().map_init(Canonizer::default, hand_down).collect();
            for (part, best) in handed.into_iter().flatten() {
                let supports = entry(&mut layers, part);
                supports.above = supports.above.max(best);
            }
        }
    }
    stop.check().map(|()| forms.iter().map(|form| done[form].above).collect())
}

/// What is left by deleting a leaf or an edge. A vertex with several edges loses them one by one.
fn parts(pattern: &Pattern) -> impl Iterator<Item = Pattern> {
    let skeleton = pattern.skeleton();
    let leaves = (0..pattern.size()).filter(move |&vertex| skeleton.degree(vertex) == 1);
    (leaves.map(|leaf| pattern.without_vertex(leaf)))
        .chain((0..pattern.edges.len()).map(|edge| pattern.without_edge(edge)))
        .filter(|part| part.skeleton().is_connected())
}

/// Seeks each of the `guests` in each of the `hosts` that could raise what is above it.
fn search(
    hosts: &FxHashMap<Pattern, Supports>,
    guests: &mut Layers,
    stop: &Stop,
) -> Result<(), Stopped> {
    for (host, &Supports { own, .. }) in hosts {
        let host = Host::new(host);
        for (guest, supports) in guests.values_mut().flatten() {
            stop.check()?;
            if supports.above < own && host.contains(guest, stop)? {
                supports.above = own;
            }
        }
    }
    Ok(())
}
