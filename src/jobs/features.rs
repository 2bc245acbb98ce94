//! Counts for each vertex: how many matching subgraphs have it in each orbit of each pattern.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::dataset::Dataset;
use super::queries::Queries;
use crate::counting::Count;
use crate::counting::graphlets::{self, Graphlets};
use crate::counting::total::totals_by_root;
use crate::graph::Graph;
use crate::graph::index::Index;
use crate::graph::links::{LinkType, LinkTypes, Strand};
use crate::matching::wildcard::Focus;
use crate::measures::query::Query;
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;
use crate::stop::{Stop, Stopped};

/// A pattern, and a vertex of it that stands for its orbit.
pub type Column = (Pattern, usize);
/// The counts end to end, with vertices numbered as in the input; `None` if one does not fit.
pub type Table = Result<Option<Vec<i64>>, Stopped>;

/// The graphlet degrees up to `size`, row by row, for a graph to which [`graphlets::apply`].
pub fn graphlet_degrees(data: &Dataset, size: usize, stop: &Stop) -> Table {
    let links = data.links(stop)?;
    let (ranks, width) = (links.ranks(), graphlets::orbits(&links.types, size).count());
    let sums = Graphlets::new(&links.renamed(&links.pairs(), &ranks, stop)?, size, stop)?;
    let (mut by_input, fits) = (vec![0; ranks.len()], AtomicBool::new(true));
    ranks.iter().zip(0..).for_each(|(&rank, v)| by_input[data.graph.input_id(v) as usize] = rank);
    let mut table = vec![0; width * ranks.len()];
    table.par_chunks_mut(width).zip(by_input).try_for_each(|(row, rank)| {
        for (cell, degree) in row.iter_mut().zip(sums.degrees(rank as usize)) {
            *cell = degree.try_into().inspect_err(|_| fits.store(false, Relaxed)).unwrap_or(0);
        }
        stop.check()
    })?;
    Ok(fits.into_inner().then_some(table))
}

/// Fills a table, column by column, from the counts by root that `count` hands on.
fn by_columns(
    graph: &Graph,
    columns: &[Column],
    count: impl Fn(&Pattern, &Focus, &mut dyn FnMut(Vec<(u32, Count)>)) -> Result<(), Stopped> + Sync,
) -> Table {
    let (mut table, fits) =
        (vec![0_i64; columns.len() * graph.num_vertices()], AtomicBool::new(true));
    let cells = table.par_chunks_mut(graph.num_vertices().max(1)).zip(columns);
    cells.with_max_len(1).try_for_each(|(cells, (pattern, place))| {
        count(pattern, &Focus { pins: vec![(*place, None)], within: None }, &mut |sums| {
            for (vertex, sum) in sums {
                let cell = &mut cells[graph.input_id(vertex) as usize];
                match if let Count::Small(sum) = sum {
                    cell.checked_add_unsigned(sum)
                } else {
                    None
                } {
                    Some(sum) => *cell = sum,
                    None => fits.store(false, Relaxed),
                }
            }
        })
    })?;
    Ok(fits.into_inner().then_some(table))
}

/// The counts of any `columns`, column by column.
pub fn of_patterns(queries: &Queries, columns: &[Column]) -> Table {
    let index = queries.data.index();
    by_columns(&queries.data.graph, columns, |pattern, focus, add| {
        queries.each_case(pattern, focus, |case| {
            totals_by_root(&case, index, queries.stop).map(&mut *add).map(|()| true)
        })
    })
}

/// The induced counts, column by column, where `columns` are all that occur up to some size.
///
/// Each is first counted by its links alone, whatever joins its other pairs, which lets leaves and
/// twins go by arithmetic. Then what the patterns with more links have added is taken away.
pub fn of_all_patterns(data: &Dataset, columns: &[Column], stop: &Stop) -> Table {
    let (links, graph) = (data.links(stop)?, &data.graph);
    let arcs =
        Vec::from_iter(links.pairs().into_iter().flat_map(|pair| link_arcs(&links.types, pair)));
    let index = Index::new(Arc::new(graph.with_edges(&arcs, graph.directed(), true)), |_, _| true);
    let pairs = Vec::from_iter(columns.iter().map(|column| link_pairs(&links.types, &column.0)));
    let of_links = |at: usize, kept: u32| {
        let pairs = pairs[at].iter().zip(0..).filter(|(_, link)| kept >> link & 1 == 1);
        let arcs = pairs.flat_map(|(&pair, _)| link_arcs(&links.types, pair));
        let edges = Vec::from_iter(arcs.map(|[u, v, kind]| (u as usize, v as usize, kind)));
        (Pattern::new(&columns[at].0.labels, &edges, graph.directed()), columns[at].1)
    };
    let whole = Vec::from_iter((0..columns.len()).map(|at| of_links(at, u32::MAX)));
    let count = |pattern: &Pattern, focus: &Focus, add: &mut dyn FnMut(_)| {
        totals_by_root(&Query::new(pattern).focused(focus), &index, stop).map(add)
    };
    let Some(mut table) = by_columns(graph, &whole, count)? else { return Ok(None) };
    let mut canonizer = Canonizer::default();
    let mut form = |(pattern, place): &Column| {
        let focus = Focus { pins: vec![(*place, None)], within: None };
        canonizer.canonize(&focus.marked(pattern)).clone()
    };
    let places: FxHashMap<Pattern, usize> = whole.iter().map(&mut form).zip(0..).collect();
    let (mut order, height) = (Vec::from_iter(0..columns.len()), graph.num_vertices());
    order.sort_by_key(|&at| Reverse(pairs[at].len()));
    for dense in order {
        let mut inside = BTreeMap::<usize, i64>::new();
        for kept in 0..(1 << pairs[dense].len()) - 1 {
            stop.check()?;
            places
                .get(&form(&of_links(dense, kept)))
                .inspect(|&&at| *inside.entry(at).or_default() += 1);
        }
        for (sparse, times) in inside {
            (0..height)
                .for_each(|v| table[sparse * height + v] -= times * table[dense * height + v]);
        }
    }
    Ok(Some(table))
}

/// The most vertices for [`of_all_patterns`], which tries each subset of a pattern's links.
pub const LARGEST: usize = 6;

/// The links of a pattern that occurs induced, each from the end that sees the lower kind.
fn link_pairs(types: &LinkTypes, pattern: &Pattern) -> Vec<[u32; 3]> {
    let mut links = BTreeMap::<(usize, usize), Vec<Strand>>::new();
    for edge in &pattern.edges {
        let (u, v) = (edge.source(), edge.target());
        let strand = Strand { incoming: pattern.directed && u > v, label: edge.label() };
        links.entry((u.min(v), u.max(v))).or_default().push(strand);
    }
    let pair = |((u, v), mut strands): ((usize, usize), Vec<Strand>)| {
        strands.sort_unstable();
        let link =
            LinkType { near: pattern.labels[u], far: pattern.labels[v], strands: strands.into() };
        let (kind, u, v) = (types.find(&link)?, u as u32, v as u32);
        Some(if kind <= types.reverse(kind) { [u, v, kind] } else { [v, u, types.reverse(kind)] })
    };
    links.into_iter().filter_map(pair).collect()
}

/// A link as one edge that is labelled by its kind; as two if it is directed and symmetric.
fn link_arcs(types: &LinkTypes, [u, v, kind]: [u32; 3]) -> impl Iterator<Item = [u32; 3]> {
    let is_mutual = types.directed && types.reverse(kind) == kind;
    std::iter::once([u, v, kind]).chain(is_mutual.then_some([v, u, kind]))
}
