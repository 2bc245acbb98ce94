//! Counts patterns in a graph's strata, and in their shuffles.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::blank::Blank;
use super::communities;
use super::indexed::Indexed;
use super::permutation::{permuted, permuted_within};
use super::shuffle::{Null, Shuffler, random};
use super::strata::{self, STRATA, Scope, WHOLE};
use super::weights::Weights;
use crate::counting::small_shapes::{self, Totals};
use crate::graph::Graph;
use crate::graph::links::{Links, Pair};
use crate::pattern::Pattern;
use crate::pattern::canonical::Canonizer;
use crate::stop::{Stop, Stopped};

/// The budget for the totals of the small shapes. It changes answers.
const TOTALS: Budget = Budget(15_000_000, 10);
/// The entries of a row that take as long as a search node. It changes which motifs are found.
const ENTRIES_PER_NODE: f64 = 20.0;
/// The links in all the shuffles of a stratum that are kept. It changes only speed and memory.
const KEPT_LINKS: usize = 2_000_000;
/// The count of a pattern that has spent its budget.
pub const TOO_COSTLY: u64 = u64::MAX;

/// A number of steps, and a further number for each link.
#[derive(Clone, Copy)]
pub struct Budget(pub u64, pub u64);

impl Budget {
    /// The steps for a graph with these links.
    pub fn steps(self, links: &Links) -> u64 {
        self.0 + self.1 * links.num_links() as u64
    }
}

/// What is counted of a pattern, and in which random graphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Statistic {
    /// The greedy disjoint count in a stratum, under the null model.
    Disjoint(usize),
    /// The same, with labels permuted within communities.
    Relabelled(usize),
    /// The induced total of a small shape among a number of vertices, from the lowest degree up.
    /// Under [`Null::Labels`], the total of a link or a triangle.
    Total(usize),
}

/// One count that is wanted in some shuffles.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Probe {
    /// What is counted.
    pub pattern: Pattern,
    /// How it is counted.
    pub statistic: Statistic,
    /// The numbers of the shuffles.
    pub numbers: Range<usize>,
    /// The budget of each count.
    pub work: u64,
}

/// A subgraph that is shuffled by itself.
pub struct Stratum {
    /// What it leaves out.
    pub scope: Scope,
    /// Its links, under the graph's numbers.
    pub links: Arc<Links>,
    /// Its indexes.
    pub real: Indexed,
    shuffler: Option<Shuffler>,
    /// Its first shuffles, which later rounds use again.
    kept: Vec<OnceLock<Arc<[Pair]>>>,
}

impl Stratum {
    fn shuffle(&self, seed: u64, number: usize, stop: &Stop) -> Result<Arc<[Pair]>, Stopped> {
        if let Some(pairs) = self.kept.get(number).and_then(OnceLock::get) {
            return Ok(Arc::clone(pairs));
        }
        let shuffler = self.shuffler.as_ref().expect("only a shuffle of links is asked for");
        let pairs = Arc::from(shuffler.shuffle(seed, number, stop)?);
        self.kept.get(number).inspect(|place| _ = place.set(Arc::clone(&pairs)));
        Ok(pairs)
    }
}

/// A graph, ready to be shuffled and counted in.
pub struct Trial {
    /// What chance is.
    pub null: Null,
    /// Which shuffles stand for it.
    pub seed: u64,
    /// The whole graph comes first. Under [`Null::Labels`] it is the only one.
    pub strata: Vec<Stratum>,
    /// The weights of the graph's patterns.
    pub weights: Weights,
    /// About how many search nodes of a sparse graph one of this graph's takes.
    slowness: f64,
    pub(super) blank: Blank,
    /// The place of each vertex in the order of rising degree.
    pub(super) ranks: Vec<u32>,
    /// The community of each input id.
    communities: OnceLock<Vec<u32>>,
    blank_links: OnceLock<Arc<Links>>,
}

impl Trial {
    /// Prepares `graph`, whose links these are.
    pub fn new(
        (graph, links): (&Arc<Graph>, &Arc<Links>),
        null: Null,
        seed: u64,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let blank = Blank::of(graph);
        let stratum = |(scope, links): (Scope, Arc<Links>)| {
            stop.check()?;
            let real = Indexed::of_links((graph, &links), &links.pairs(), blank, None);
            let shuffler = (null == Null::Degrees).then(|| Shuffler::new(&links, graph));
            let kept = vec![OnceLock::new(); KEPT_LINKS / links.num_links().max(1000)];
            Ok(Stratum { scope, real, shuffler, links, kept })
        };
        let strata = match null {
            Null::Degrees => strata::all(links, stop)?,
            Null::Labels => vec![(Scope::default(), Arc::clone(links))],
        };
        let strata = strata.into_par_iter().map(stratum).collect::<Result<_, _>>()?;
        let (weights, ranks) = (Weights::new(graph, links, blank, null), links.ranks());
        let shorter_row = |pair: &Pair| links.row(pair[0]).len().min(links.row(pair[1]).len());
        let scanned = links.pairs().iter().map(shorter_row).sum::<usize>() as f64;
        let slowness = 1.0 + scanned / (ENTRIES_PER_NODE * links.num_links().max(1) as f64);
        Ok(Self {
            null,
            seed,
            strata,
            weights,
            slowness,
            blank,
            ranks,
            communities: OnceLock::new(),
            blank_links: OnceLock::new(),
        })
    }

    /// The search nodes that `budget` allows. They take longer where rows are long.
    pub fn nodes(&self, budget: Budget) -> u64 {
        (budget.steps(&self.strata[WHOLE].links) as f64 / self.slowness) as u64
    }

    /// The penalty of one of the statistics by which a pattern can be significant.
    pub fn penalty_of_statistic(&self) -> f64 {
        if self.null == Null::Degrees { ((STRATA + 1) as f64).ln() } else { 2.0_f64.ln() }
    }

    /// Whether `pattern` has labels that must add to the surprise of its shape.
    pub fn doubts_labels(&self, pattern: &Pattern) -> bool {
        self.null == Null::Degrees && !self.blank.is_shape(pattern)
    }

    /// The totals of the small shapes in the real graph, as far as their budget goes.
    pub fn totals(&self, stop: &Stop) -> Result<Totals, Stopped> {
        let links = &self.strata[WHOLE].links;
        let ranked = links.renamed(&links.pairs(), &self.ranks, stop)?;
        let first = small_shapes::count(&ranked, self.ranks.len(), TOTALS.steps(links), stop)?;
        first.or_else(|covered| {
            small_shapes::count(&ranked, covered, u64::MAX, stop)?.or(Err(Stopped))
        })
    }

    /// The graph's links without their labels.
    pub(super) fn blank_links(&self) -> Arc<Links> {
        let blank = || Arc::new(self.strata[WHOLE].links.retyped(|link| self.blank.link(link)));
        Arc::clone(self.blank_links.get_or_init(blank))
    }

    /// The small shapes that have a total of `least` or more, in canonical form.
    pub fn shapes(&self, totals: &Totals, least: usize) -> Vec<Pattern> {
        let shapes = totals.shapes(least as u64, self.strata[WHOLE].links.types.directed);
        shapes.map(|own| Canonizer::default().canonize(&self.blank.shape(&own)).clone()).collect()
    }

    /// Finds the communities, unless they are known.
    pub fn communities(&self, stop: &Stop) -> Result<&[u32], Stopped> {
        if self.communities.get().is_none() {
            let Stratum { links, real, .. } = &self.strata[WHOLE];
            let mut by_input = vec![0; links.num_vertices()];
            for (vertex, community) in (0..).zip(communities::find(links, stop)?) {
                by_input[real.graph.input_id(vertex) as usize] = community;
            }
            _ = self.communities.set(by_input);
        }
        self.communities.get().map(Vec::as_slice).ok_or(Stopped)
    }

    /// A stratum with its labels permuted: as the null model does, or else within communities.
    fn relabelled(&self, stratum: usize, number: usize, stop: &Stop) -> Result<Graph, Stopped> {
        let (graph, random) = (&self.strata[stratum].real.graph, &mut random(self.seed, number));
        Ok(match self.null {
            Null::Labels => permuted(graph, random),
            Null::Degrees => permuted_within(graph, self.communities(stop)?, random),
        })
    }

    /// The count of each of `probes` in shuffle `number`; 0 where that is not wanted.
    pub fn counts(
        &self,
        probes: &[Probe],
        number: usize,
        stop: &Stop,
    ) -> Result<Vec<u64>, Stopped> {
        let mut places =
            Vec::from_iter((0..probes.len()).filter(|&at| probes[at].numbers.contains(&number)));
        places.sort_by_key(|&at| probes[at].statistic);
        let (mut counts, mut whole) = (vec![0; probes.len()], None);
        for same in places.chunk_by(|&a, &b| probes[a].statistic == probes[b].statistic) {
            let own = Vec::from_iter(same.iter().map(|&at| &probes[at]));
            let found = self.counts_alike(&own, number, &mut whole, stop)?;
            same.iter().zip(found).for_each(|(&at, count)| counts[at] = count);
        }
        Ok(counts)
    }

    /// The same for probes of one statistic. `whole` keeps the whole graph's shuffle for the totals.
    fn counts_alike(
        &self,
        probes: &[&Probe],
        number: usize,
        whole: &mut Option<Arc<[Pair]>>,
        stop: &Stop,
    ) -> Result<Vec<u64>, Stopped> {
        let shuffle = |at: usize| self.strata[at].shuffle(self.seed, number, stop);
        let patterns = Vec::from_iter(probes.iter().map(|probe| &probe.pattern));
        let indexed = match (probes[0].statistic, self.null) {
            (Statistic::Total(_), Null::Labels) => {
                let graph = Arc::new(self.relabelled(WHOLE, number, stop)?);
                let indexed = Indexed::new(graph, None, self.blank, Some(&patterns));
                return patterns.par_iter().map(|pattern| indexed.total(pattern, stop)).collect();
            }
            (Statistic::Total(vertices), Null::Degrees) => {
                let pairs = whole.take().map_or_else(|| shuffle(WHOLE), Ok)?;
                let ranked = self.strata[WHOLE].links.renamed(&pairs, &self.ranks, stop)?;
                let totals =
                    small_shapes::count(&ranked, vertices, u64::MAX, stop)?.or(Err(Stopped))?;
                return Ok(probes
                    .iter()
                    .map(|probe| totals.of(&probe.pattern).unwrap_or(0))
                    .collect());
            }
            (Statistic::Disjoint(at), Null::Degrees) => {
                let (Stratum { links, real, .. }, pairs) = (&self.strata[at], shuffle(at)?);
                let indexed =
                    Indexed::of_links((&real.graph, links), &pairs, self.blank, Some(&patterns));
                if at == WHOLE {
                    *whole = Some(pairs);
                }
                indexed
            }
            (Statistic::Disjoint(at) | Statistic::Relabelled(at), _) => Indexed::new(
                Arc::new(self.relabelled(at, number, stop)?),
                None,
                self.blank,
                Some(&patterns),
            ),
        };
        let count = |probe: &&Probe| {
            let mut work = probe.work;
            let found = indexed.disjoint(&probe.pattern, None, &mut work, stop)?;
            Ok(if work == 0 { TOO_COSTLY } else { (found.len() / probe.pattern.size()) as u64 })
        };
        probes.par_iter().map(count).collect()
    }
}
