//! Rows as lines of text, of a spreadsheet and of JSON, on all threads.

use std::fmt::Write;
use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::table::Table;
use crate::bitset::bit;
use crate::pattern::Pattern;

/// The rows that a thread writes at a time. It changes only speed.
const BATCH: usize = 256;

/// How one format spells each label and each class.
pub struct Spelling {
    /// By the number of the vertex label.
    pub vertices: Vec<String>,
    /// By the number of the edge label.
    pub edges: Vec<String>,
    /// By the number of the class.
    pub classes: Vec<String>,
}

fn joined(rows: Range<usize>, write: impl Fn(usize, &mut String) + Sync) -> String {
    let batch = |rows: &[usize]| {
        let mut text = String::new();
        rows.iter().for_each(|&row| write(row, &mut text));
        text
    };
    Vec::from_iter(rows).par_chunks(BATCH).map(batch).collect::<Vec<_>>().concat()
}

/// Writes a number below 100, several times as fast as `write!` does.
fn push_number(text: &mut String, number: usize) {
    if number >= 10 {
        text.push(char::from(b'0' + (number / 10) as u8));
    }
    text.push(char::from(b'0' + (number % 10) as u8));
}

/// The cells of a row of numbers, each after `delimiter`.
pub fn numbers(row: impl Iterator<Item = i64>, delimiter: char) -> String {
    let mut text = String::new();
    for number in row {
        text.push(delimiter);
        match number {
            0..100 => push_number(&mut text, number as usize),
            _ => _ = write!(text, "{number}"),
        }
    }
    text
}

/// Writes `items` as a JSON list.
fn list<T>(text: &mut String, items: impl Iterator<Item = T>, write: impl Fn(T, &mut String)) {
    text.push('[');
    for (at, item) in items.enumerate() {
        if at > 0 {
            text.push_str(", ");
        }
        write(item, text);
    }
    text.push(']');
}

impl Spelling {
    /// The text form of a pattern, as `flexis._model.syntax.write` has it. A vertex label is spelt
    /// with its colon, and an edge label as its line.
    fn write_text(&self, pattern: &Pattern, text: &mut String) {
        let (mut named, mut at) = (0, usize::MAX);
        let vertex = |text: &mut String, named: &mut u64, at: usize| {
            text.push('(');
            text.push(char::from(b'a' + (at % 26) as u8));
            if at >= 26 {
                push_number(text, at / 26);
            }
            if *named & bit(at) == 0 {
                text.push_str(&self.vertices[pattern.labels[at] as usize]);
            }
            text.push(')');
            *named |= bit(at);
        };
        for edge in &pattern.edges {
            let (source, target) = (edge.source(), edge.target());
            if at != source && at != target {
                at = std::cmp::min_by_key(source, target, |&end| (named & bit(end) == 0, end));
                text.push_str(if named == 0 { "" } else { ", " });
                vertex(text, &mut named, at);
            }
            if pattern.directed && at != source {
                text.push('<');
            }
            text.push_str(&self.edges[edge.label() as usize]);
            if pattern.directed && at == source {
                text.push('>');
            }
            at = source + target - at;
            vertex(text, &mut named, at);
        }
    }

    /// The text form of each row.
    pub fn texts(&self, table: &Table, rows: Range<usize>) -> Vec<String> {
        let text = |buffer: &mut String, row| {
            buffer.clear();
            self.write_text(&table.shown(row), buffer);
            buffer.clone()
        };
        rows.into_par_iter().map_init(String::new, text).collect()
    }

    /// For each row a line of its number, padded to `width`, its class and its text form. With a
    /// `delimiter`, that is quoted where a spreadsheet needs it.
    pub fn lines(
        &self,
        table: &Table,
        rows: Range<usize>,
        width: usize,
        delimiter: Option<char>,
    ) -> String {
        joined(rows, |row, line| {
            _ = write!(line, "{row:width$}{}", self.classes[table.classes[row] as usize]);
            let start = line.len();
            self.write_text(&table.shown(row), line);
            let text = &line.as_bytes()[start..];
            if delimiter.is_some_and(|own| memchr::memchr2(own as u8, b'"', text).is_some()) {
                let text = line.split_off(start).replace('"', "\"\"");
                line.extend(["\"", &text, "\""]);
            }
            line.push('\n');
        })
    }

    /// The entries of a JSON result from row `first` on, one for each of the `found` occurrences.
    pub fn json(
        &self,
        table: &Table,
        first: usize,
        found: &[Vec<u32>],
        ids: &FxHashMap<u32, String>,
    ) -> String {
        joined(first..first + found.len(), |row, text| {
            let pattern = table.shown(row);
            text.push_str(if row > 0 { ",\n{\"labels\": " } else { "\n{\"labels\": " });
            list(text, pattern.labels.iter(), |&x, text| text.push_str(&self.vertices[x as usize]));
            text.push_str(", \"edges\": ");
            list(text, pattern.edges.iter(), |edge, text| {
                text.push('[');
                for end in [edge.source(), edge.target()] {
                    push_number(text, end);
                    text.push_str(", ");
                }
                text.push_str(&self.edges[edge.label() as usize]);
                text.push(']');
            });
            text.extend([", ", &self.classes[table.classes[row] as usize], ", \"occurrences\": "]);
            list(text, found[row - first].chunks(pattern.size()), |images, text| {
                list(text, images.iter(), |image, text| text.push_str(&ids[image]));
            });
            text.push('}');
        })
    }
}
