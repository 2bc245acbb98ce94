//! Questions about one pattern that the caller brings.

use super::exact::{self, Bounds};
use super::goal::Goal;
use super::independent;
use super::measure::Measure;
use super::shares::Shares;
use crate::bitset;
use crate::graph::index::Index;
use crate::matching::plan::{Plan, Purpose};
use crate::matching::vf3_light::{Matcher, Outcome};
use crate::matching::{Domains, Subject};
use crate::pattern::canonical::Canonizer;
use crate::pattern::{Pattern, VertexMap};
use crate::stop::{Stop, Stopped};

/// A pattern in the canonical form that mining would give it, so that the answers agree.
#[derive(Clone, Debug)]
pub struct Query {
    form: Pattern,
    orbits: VertexMap,
    position: VertexMap,
}

impl Query {
    /// Prepares a connected pattern.
    pub fn new(pattern: &Pattern) -> Self {
        let mut canonizer = Canonizer::default();
        let form = canonizer.canonize(pattern).clone();
        Self { form, orbits: canonizer.form_orbits(), position: canonizer.position().into() }
    }

    /// An occurrence of the canonical form, in the order of the caller's own pattern.
    pub fn align<'a>(&'a self, occurrence: &'a [u32]) -> impl Iterator<Item = u32> + 'a {
        self.position.iter().map(|&place| occurrence[place as usize])
    }

    /// Runs `work`, or gives the default if the graph lacks one of the pattern's edge types.
    fn ask<T: Default>(
        &self,
        index: &Index,
        work: impl FnOnce(&Subject, &mut Domains) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let Some(subject) = Subject::new(index, &self.form, &self.orbits) else {
            return Ok(T::default());
        };
        let mut domains = Domains::default();
        domains.reset(&subject);
        work(&subject, &mut domains)
    }

    /// The support. Under [`Measure::Exact`] it is a lower bound: see [`Self::pack`].
    pub fn support(&self, index: &Index, measure: Measure, stop: &Stop) -> Result<f64, Stopped> {
        self.ask(index, |subject, domains| {
            domains.propagate(subject, stop)?;
            let support =
                measure.support(subject, domains, &Shares::default(), Goal::FULL, stop)?;
            Ok(support.map_or(0.0, |support| support.least))
        })
    }

    /// Bounds on the maximum set of disjoint occurrences, which are of the canonical form.
    pub fn pack(&self, index: &Index, goal: Goal, stop: &Stop) -> Result<Bounds, Stopped> {
        self.ask(index, |subject, domains| exact::bound(subject, domains, goal, stop))
    }

    /// The first `limit` occurrences of the greedy set, end to end.
    pub fn disjoint(&self, index: &Index, limit: usize, stop: &Stop) -> Result<Vec<u32>, Stopped> {
        self.ask(index, |subject, domains| {
            let (mut found, goal) = (Vec::new(), Goal { need: 0.0, enough: limit as f64 });
            independent::count(subject, domains, goal, stop, |o| found.extend(self.align(o)))?;
            Ok(found)
        })
    }

    /// One occurrence for each of the first `limit` matching subgraphs, end to end.
    pub fn subgraphs(&self, index: &Index, limit: usize, stop: &Stop) -> Result<Vec<u32>, Stopped> {
        self.ask(index, |subject, domains| {
            domains.propagate(subject, stop)?;
            let root = subject.representatives().min_by_key(|&v| domains.size(v)).unwrap_or(0);
            let plan = Plan::new(subject, root, Purpose::Listing);
            let roots: Vec<u32> = bitset::members(domains.of(root)).collect();
            let mut matcher = Matcher::new(subject, domains, stop);
            let (mut found, mut occurrence) = (Vec::new(), vec![0; self.form.size()]);
            for root in roots.into_iter().take_while(|_| limit > 0) {
                let outcome = matcher.list(&plan, root, |images| {
                    for (step, image) in plan.steps.iter().zip(images) {
                        occurrence[step.vertex] = step.base + image;
                    }
                    found.extend(self.align(&occurrence));
                    found.len() / occurrence.len() >= limit
                })?;
                if outcome == Outcome::Found {
                    break;
                }
            }
            Ok(found)
        })
    }
}
