//! Reads the patterns of a JSON result into columns, on all threads.
//!
//! It takes the layout that flexis writes: the patterns come last, one a line, each with its keys
//! in one order. Any other file is declined, and Python reads it or says what is wrong. Labels and
//! figures stay text, each distinct one once, for Python to parse and check. Occurrences are
//! checked here, and stay text until they are asked for.

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;
use serde_json::value::RawValue;
use smallvec::SmallVec;

use super::table::{Class, Row, Table};
use crate::pattern::{MAX_SIZE, Pattern};
use crate::stop::{Stop, Stopped};

/// The lines that are parsed at a time. It changes only speed and memory.
const BATCH: usize = 1 << 13;

type Distinct<T> = IndexSet<T, FxBuildHasher>;

/// One line.
struct Entry<'a> {
    labels: SmallVec<[&'a RawValue; 6]>,
    edges: SmallVec<[(u8, u8, &'a RawValue); 6]>,
    /// The keys and values between the edges and the occurrences.
    figures: &'a str,
    occurrences: &'a str,
}

/// The value that follows `key` at the start of `text`, and the rest.
fn value<'a, T: Deserialize<'a>>(text: &'a str, key: &str) -> Option<(T, &'a str)> {
    let text = text.strip_prefix(key)?;
    let mut values = serde_json::Deserializer::from_str(text).into_iter();
    Some((values.next()?.ok()?, &text[values.byte_offset()..]))
}

impl<'a> Entry<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (labels, rest) = value(line, "{\"labels\": ")?;
        let (edges, rest) = value(rest, ", \"edges\": ")?;
        let rest = rest.strip_prefix(", ")?.strip_suffix('}')?;
        let (figures, occurrences) = rest.split_once(", \"occurrences\": ")?;
        Some(Self { labels, edges, figures, occurrences }).filter(Self::is_sound)
    }

    /// Whether it is a connected pattern without loops, whose occurrences have its size.
    fn is_sound(&self) -> bool {
        let size = self.labels.len();
        let edges = Vec::from_iter(self.edges.iter().map(|e| (e.0.into(), e.1.into(), 0)));
        let Ok(found) = serde_json::from_str::<Vec<Vec<IgnoredAny>>>(self.occurrences) else {
            return false;
        };
        let brackets = memchr::memchr2_iter(b'[', b'{', self.occurrences.as_bytes()).count();
        (2..=MAX_SIZE).contains(&size)
            && edges.iter().all(|&(u, v, _)| u != v && usize::max(u, v) < size)
            && Pattern::new(&[0; MAX_SIZE][..size], &edges, true).skeleton().is_connected()
            && found.iter().all(|images| images.len() == size)
            && (brackets == found.len() + 1
                || serde_json::from_str(self.occurrences).is_ok_and(|all| has_no_object(&all)))
    }
}

fn has_no_object(value: &Value) -> bool {
    value.as_array().map_or(!value.is_object(), |items| items.iter().all(has_no_object))
}

/// The occurrences of each row of a table, as JSON.
#[derive(Debug, Default)]
pub struct Occurrences {
    ends: Vec<usize>,
    text: String,
}

impl Occurrences {
    /// Those of a row.
    pub fn of(&self, row: usize) -> &str {
        &self.text[row.checked_sub(1).map_or(0, |at| self.ends[at])..self.ends[row]]
    }
}

/// A saved result.
#[derive(Default)]
pub struct Loaded<'a> {
    /// The same result with no patterns, as JSON.
    pub head: String,
    /// The patterns. Vertices and edges share one numbering of labels.
    pub table: Table,
    /// Their occurrences.
    pub occurrences: Occurrences,
    /// The classes of the table.
    pub classes: Distinct<Class<&'a str>>,
    /// The text of each label.
    pub labels: Distinct<&'a str>,
}

/// The result in `text`, unless it is declined.
pub fn load<'a>(text: &'a [u8], stop: &Stop) -> Result<Option<Loaded<'a>>, Stopped> {
    let Some((mut loaded, body)) = split(text) else { return Ok(None) };
    let mut lines = body.split_inclusive('\n').peekable();
    while lines.peek().is_some() {
        stop.check()?;
        let batch = Vec::from_iter(lines.by_ref().take(BATCH));
        let parse = |line: &&'a str| Entry::parse(line.strip_suffix(",\n").unwrap_or(line));
        let parsed: Option<Vec<Entry>> = batch.par_iter().map(parse).collect();
        if !parsed.is_some_and(|parsed| parsed.iter().all(|entry| loaded.add(entry))) {
            return Ok(None);
        }
    }
    Ok(Some(loaded))
}

/// The head, and the lines of the patterns. No text of JSON holds a bare line break.
fn split(text: &[u8]) -> Option<(Loaded<'_>, &str)> {
    let (head, body) = str::from_utf8(text).ok()?.split_once("\n\"patterns\": [\n")?;
    let body = body.strip_suffix("\n]}\n").filter(|body| body.ends_with('}'))?;
    let head = format!("{head}\"patterns\": []}}");
    let directed = serde_json::from_str::<Value>(&head).ok()?["graph"]["directed"].as_bool()?;
    let mut loaded = Loaded { head, ..Loaded::default() };
    (loaded.table.directed, loaded.table.is_as_shown) = (directed, true);
    Some((loaded, body))
}

impl<'a> Loaded<'a> {
    /// Adds a row, and says whether it is free of repeated edges.
    fn add(&mut self, entry: &Entry<'a>) -> bool {
        let mut number = |label: &'a RawValue| self.labels.insert_full(label.get()).0 as u32;
        let labels = entry.labels.iter().map(|&label| number(label)).collect();
        let mut row: Row = (labels, entry.edges.iter().map(|e| (e.0, e.1, number(e.2))).collect());
        let class = self.classes.insert_full((row.0.len(), row.1.len(), entry.figures)).0;
        self.table.push(&row, class as u32);
        self.occurrences.text.push_str(entry.occurrences);
        self.occurrences.ends.push(self.occurrences.text.len());
        for (u, v, _) in row.1.iter_mut().filter(|_| !self.table.directed) {
            (*u, *v) = (u8::min(*u, *v), u8::max(*u, *v));
        }
        row.1.sort_unstable();
        row.1.windows(2).all(|two| two[0] != two[1])
    }
}
