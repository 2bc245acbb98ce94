//! Reads the patterns of a JSON result into columns, on all threads.
//!
//! Labels, ids and figures stay the text that they were, each distinct one once, for Python to parse
//! and check. A result with anything else in its patterns is declined, and Python reads it or says
//! what is wrong.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use serde::Deserialize;
use serde_json::value::RawValue;
use smallvec::SmallVec;

use super::table::{Class, Table};
use crate::pattern::{Edge, MAX_SIZE, Pattern};
use crate::stop::{Stop, Stopped};

/// The entries that are parsed at a time. It changes only speed and memory.
const BATCH: usize = 1 << 13;

type Values<'a> = SmallVec<[&'a RawValue; 6]>;
type Distinct<T> = IndexSet<T, FxBuildHasher>;
/// A support, whether it is a lower bound, and its upper bound.
pub type Figures<'a> = (&'a str, bool, Option<u64>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry<'a> {
    #[serde(borrow)]
    labels: Values<'a>,
    edges: Vec<(u8, u8, &'a RawValue)>,
    support: &'a RawValue,
    is_lower_bound: bool,
    upper_bound: Option<u64>,
    occurrences: Vec<Values<'a>>,
}

impl Entry<'_> {
    /// Whether it is a connected pattern without loops, whose occurrences have its size.
    fn is_sound(&self) -> bool {
        let size = self.labels.len();
        let edges = Vec::from_iter(self.edges.iter().map(|e| (e.0.into(), e.1.into(), 0)));
        (2..=MAX_SIZE).contains(&size)
            && edges.iter().all(|&(u, v, _)| u != v && usize::max(u, v) < size)
            && Pattern::new(&vec![0; size], &edges, true).skeleton().is_connected()
            && self.occurrences.iter().all(|images| images.len() == size)
    }
}

/// The occurrences of each row of a table, by the numbers of their ids.
#[derive(Debug, Default)]
pub struct Occurrences {
    ends: Vec<usize>,
    ids: Vec<u32>,
}

impl Occurrences {
    /// Those of a row, end to end.
    pub fn of(&self, row: usize) -> &[u32] {
        &self.ids[row.checked_sub(1).map_or(0, |at| self.ends[at])..self.ends[row]]
    }
}

/// A saved result.
#[derive(Default)]
pub struct Loaded<'a> {
    /// Each key but `patterns`, with its text.
    pub head: BTreeMap<String, &'a str>,
    /// The patterns. Vertices and edges share one numbering of labels.
    pub table: Table,
    /// Their occurrences.
    pub occurrences: Occurrences,
    /// The classes of the table.
    pub classes: Distinct<Class<Figures<'a>>>,
    /// The text of each label.
    pub labels: Distinct<&'a str>,
    /// The text of each id.
    pub ids: Distinct<&'a str>,
}

/// The result in `text`, unless it is declined.
pub fn load<'a>(text: &'a [u8], stop: &Stop) -> Result<Option<Loaded<'a>>, Stopped> {
    let Some((mut loaded, entries)) = split(text) else { return Ok(None) };
    for batch in entries.chunks(BATCH) {
        stop.check()?;
        let parse =
            |entry: &&'a RawValue| serde_json::from_str(entry.get()).ok().filter(Entry::is_sound);
        let parsed: Option<Vec<Entry>> = batch.par_iter().map(parse).collect();
        if !parsed.is_some_and(|parsed| parsed.iter().all(|entry| loaded.add(entry))) {
            return Ok(None);
        }
    }
    Ok(Some(loaded))
}

fn split(text: &[u8]) -> Option<(Loaded<'_>, Vec<&RawValue>)> {
    #[derive(Deserialize)]
    struct About {
        directed: bool,
    }
    let mut head: BTreeMap<String, &RawValue> = serde_json::from_slice(text).ok()?;
    let entries = serde_json::from_str(head.remove("patterns")?.get()).ok()?;
    let About { directed } = serde_json::from_str(head.get("graph")?.get()).ok()?;
    let head = head.into_iter().map(|(key, value)| (key, value.get())).collect();
    let mut loaded = Loaded { head, ..Loaded::default() };
    (loaded.table.directed, loaded.table.is_as_shown) = (directed, true);
    Some((loaded, entries))
}

impl<'a> Loaded<'a> {
    /// Adds a row, and says whether it is free of repeated edges.
    fn add(&mut self, entry: &Entry<'a>) -> bool {
        let mut number = |label: &'a RawValue| self.labels.insert_full(label.get()).0 as u32;
        let labels: SmallVec<[u32; 8]> = entry.labels.iter().map(|&label| number(label)).collect();
        let edge =
            |&(u, v, label): &(u8, u8, _)| Edge::new(u.into(), v.into(), number(label), true);
        let edges: SmallVec<[Edge; 8]> = entry.edges.iter().map(edge).collect();
        let figures = (entry.support.get(), entry.is_lower_bound, entry.upper_bound);
        let class = self.classes.insert_full((labels.len(), edges.len(), figures)).0;
        self.table.push(&labels, &edges, class as u32);
        let ids =
            entry.occurrences.iter().flatten().map(|id| self.ids.insert_full(id.get()).0 as u32);
        self.occurrences.ids.extend(ids);
        self.occurrences.ends.push(self.occurrences.ids.len());
        let mut edges = self.table.pattern(self.table.rows() - 1).edges;
        edges.sort_unstable();
        edges.windows(2).all(|two| two[0] != two[1])
    }
}
