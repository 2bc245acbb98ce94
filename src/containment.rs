//! Whether one pattern lies inside another, which the matcher answers with the larger as its graph.

use std::sync::{Arc, OnceLock};

use crate::graph::index::Index;
use crate::graph::{Graph, InputEdge};
use crate::measures::query::Query;
use crate::pattern::Pattern;
use crate::stop::{Stop, Stopped};

/// A pattern in which others are sought. Its labels are numbered from 0, to keep its index small.
pub struct Host<'a> {
    pattern: &'a Pattern,
    index: OnceLock<Index>,
}

impl<'a> Host<'a> {
    /// Nothing is built until a part passes the checks of size and labels.
    pub fn new(pattern: &'a Pattern) -> Self {
        Self { pattern, index: OnceLock::new() }
    }

    /// Whether the connected pattern `part` lies inside this one.
    pub fn contains(&self, part: &Pattern, stop: &Stop) -> Result<bool, Stopped> {
        let Pattern { labels, edges, directed } = self.pattern;
        let number = |label: &u32| labels.iter().position(|own| own == label).map(|at| at as u32);
        let may_fit = part.size() <= labels.len() && part.edges.len() <= edges.len();
        let Some(numbers) =
            part.labels.iter().map(number).collect::<Option<_>>().filter(|_| may_fit)
        else {
            return Ok(false);
        };
        let index = self.index.get().unwrap_or_else(|| {
            let edges: Vec<InputEdge> =
                edges.iter().map(|e| [e.source() as u32, e.target() as u32, e.label()]).collect();
            let graph =
                Graph::build(&Vec::from_iter(labels.iter().filter_map(number)), &edges, *directed)
                    .0;
            let index = Index::new(Arc::new(graph), |_, _| true);
            self.index.get_or_init(|| index)
        });
        Ok(!Query::new(&Pattern { labels: numbers, ..part.clone() })
            .disjoint(index, 1, stop)?
            .is_empty())
    }
}
