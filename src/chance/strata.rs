//! Strata: the subgraphs in which patterns are counted. Each is shuffled by itself.
//!
//! Hubs make nearly all of the cycles that chance makes, and meshes of triangles nearly all of those
//! in a clustered graph. So twenty cycles that are lost in the whole graph stand out without them.

use std::sync::Arc;

use rayon::prelude::*;

use crate::graph::links::{Links, Pair};
use crate::stop::{Stop, Stopped};

/// The least fraction of the linked vertices in each stratum but the first, from the lowest degree
/// up. It changes answers.
const QUANTILES: [f64; 3] = [1.0, 0.95, 0.8];
/// Triangles that share links are a mesh if they have more links than this, which are those of a
/// clique of six vertices. It changes answers.
const MOST_LINKS: u32 = 15;
/// A stratum is skipped if it has this fraction of the links of the one before. It changes answers.
const MOST_KEPT: f64 = 0.9;
/// The most strata.
pub const STRATA: usize = QUANTILES.len() + 1;
/// The stratum that is the whole graph.
pub const WHOLE: usize = 0;

/// What a stratum leaves out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scope {
    /// The vertices with more links than this, if there are any.
    pub max_degree: Option<usize>,
    /// Whether it has lost the links of a mesh.
    pub lacks_meshes: bool,
}

/// The whole graph, and then each stratum that differs enough from the one before it.
pub(super) fn all(links: &Arc<Links>, stop: &Stop) -> Result<Vec<(Scope, Arc<Links>)>, Stopped> {
    let (vertices, degree) = (0..links.num_vertices() as u32, |vertex| links.row(vertex).len());
    let mut degrees: Vec<usize> = vertices.clone().map(degree).filter(|&d| d > 0).collect();
    degrees.sort_unstable();
    let (names, ranks, pairs) = (Vec::from_iter(vertices), links.ranks(), links.pairs());
    let stratum = |quantile: &f64| {
        let place = ((quantile * degrees.len() as f64).ceil() as usize).wrapping_sub(1);
        let cap = degrees.get(place).copied().unwrap_or(0);
        let is_quiet = |pair: &&Pair| degree(pair[0]).max(degree(pair[1])) <= cap;
        let quiet: Vec<Pair> = pairs.iter().filter(is_quiet).copied().collect();
        let kept = without_meshes(&quiet, &ranks, stop)?;
        let max_degree = (quiet.len() < pairs.len()).then_some(cap);
        let scope = Scope { max_degree, lacks_meshes: kept.len() < quiet.len() };
        Ok((scope, Arc::new(links.renamed(&kept, &names, stop)?)))
    };
    let mut strata: Vec<_> = QUANTILES.par_iter().map(stratum).collect::<Result<_, _>>()?;
    strata.insert(WHOLE, (Scope::default(), Arc::clone(links)));
    strata.dedup_by(|a, b| a.1.num_links() as f64 >= MOST_KEPT * b.1.num_links() as f64);
    Ok(strata)
}

/// The links that are in no mesh. Triangles are listed from their vertex of lowest rank.
fn without_meshes(pairs: &[Pair], ranks: &[u32], stop: &Stop) -> Result<Vec<Pair>, Stopped> {
    let ranked = |(&[u, v, _], link): (&Pair, u32)| {
        let (u, v) = (ranks[u as usize], ranks[v as usize]);
        (u.min(v), (u.max(v) as usize, link))
    };
    let upwards = pairs.iter().zip(0..).map(ranked);
    let (starts, arcs) = crate::graph::links::into_rows(ranks.len(), upwards, stop)?;
    let row = |vertex: usize| &arcs[starts[vertex] as usize..starts[vertex + 1] as usize];
    let (mut parents, mut link_to) =
        (Vec::from_iter(0..pairs.len() as u32), vec![None; ranks.len()]);
    for lowest in 0..ranks.len() {
        stop.check()?;
        row(lowest).iter().for_each(|&(far, link)| link_to[far] = Some(link));
        for &(middle, first) in row(lowest) {
            let first = root(&mut parents, first);
            for &(highest, second) in row(middle) {
                for link in link_to[highest].map(|third| [second, third]).into_iter().flatten() {
                    let other = root(&mut parents, link);
                    parents[other as usize] = first;
                }
            }
        }
        row(lowest).iter().for_each(|&(far, _)| link_to[far] = None);
    }
    let roots = Vec::from_iter((0..pairs.len() as u32).map(|link| root(&mut parents, link)));
    let mut sizes = vec![0; pairs.len()];
    roots.iter().for_each(|&root| sizes[root as usize] += 1);
    let kept = pairs.iter().zip(roots).filter(|link| sizes[link.1 as usize] <= MOST_LINKS);
    Ok(kept.map(|link| *link.0).collect())
}

/// The root of a link in a union-find forest, with path halving.
fn root(parents: &mut [u32], mut link: u32) -> u32 {
    while parents[link as usize] != link {
        parents[link as usize] = parents[parents[link as usize] as usize];
        link = parents[link as usize];
    }
    link
}
