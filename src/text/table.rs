//! Reads whole tables and `.lg` files into columns, a part of the text on each thread.

use rayon::prelude::*;

use super::column::{Chunk, Column, MAX_CHUNK};
use super::fields::{Fault, Field, Splitter};

/// Less text than this is not worth a second thread. It changes only speed.
const GRAIN: usize = 1 << 16;

/// How the rows of a table look.
#[derive(Clone, Debug)]
pub struct Layout {
    /// What separates fields; `None` for any white space.
    pub delimiter: Option<u8>,
    /// The fewest fields in a row.
    pub least: usize,
    /// The most fields in a row.
    pub most: usize,
    /// The fields to keep.
    pub wanted: Vec<usize>,
    /// Whether a row may start with `#` or `%`, as a hashtag does. If so, such a line is a comment
    /// only where a space follows the mark or the line is too short to be a row.
    pub marks_in_names: bool,
}

/// The line of each row.
#[derive(Clone, Debug, Default)]
pub struct Lines {
    rows: usize,
    /// A row and its line, wherever that is not the line after the previous row's.
    jumps: Vec<(usize, usize)>,
    next_line: usize,
}

impl Lines {
    #[inline(always)]
    fn push(&mut self, line: usize) {
        if line != self.next_line {
            self.jumps.push((self.rows, line));
        }
        (self.rows, self.next_line) = (self.rows + 1, line + 1);
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The line on which `row` starts.
    pub fn line(&self, row: usize) -> usize {
        let earlier = &self.jumps[..self.jumps.partition_point(|jump| jump.0 <= row)];
        earlier.last().map_or(0, |(first, line)| line + row - first)
    }
}

/// Columns of equal length.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The columns that were asked for.
    pub columns: Vec<Column>,
    /// Where the rows stood.
    pub lines: Lines,
}

/// The vertices and edges of an `.lg` file.
#[derive(Debug, Default)]
pub struct LabelledGraph {
    /// Id and label.
    pub vertices: Table,
    /// Source, target and label.
    pub edges: Table,
    /// For each `t` line: the rows of vertices and of edges before it, and the X of `t # X`.
    pub graphs: Vec<(usize, usize, String)>,
}

/// What one thread has read of one table.
#[derive(Clone)]
struct PartOfTable {
    chunks: Vec<Chunk>,
    lines: Lines,
}

impl PartOfTable {
    fn new(columns: usize) -> Self {
        Self { chunks: vec![Chunk::default(); columns], lines: Lines::default() }
    }

    #[inline(always)]
    fn push(&mut self, line: usize, fields: &[Field], wanted: &[usize]) {
        for (chunk, &at) in self.chunks.iter_mut().zip(wanted) {
            chunk.push(fields.get(at).copied().unwrap_or(Field::EMPTY));
        }
        self.lines.push(line);
    }

    #[inline(always)]
    fn push_integers(&mut self, line: usize, integers: &[i64], wanted: &[usize]) {
        for (chunk, &at) in self.chunks.iter_mut().zip(wanted) {
            chunk.push(integers.get(at).map_or(Field::EMPTY, |&integer| Field::Integer(integer)));
        }
        self.lines.push(line);
    }
}

impl Table {
    fn append(&mut self, rows: PartOfTable, breaks: usize) {
        self.columns.resize(rows.chunks.len(), Column::default());
        self.columns.iter_mut().zip(rows.chunks).for_each(|(column, chunk)| column.0.push(chunk));
        let (lines, before) = (&mut self.lines.jumps, self.lines.rows);
        lines.extend(rows.lines.jumps.iter().map(|(row, line)| (before + row, breaks + line)));
        self.lines.rows += rows.lines.rows;
    }
}

/// Runs `read` on parts of `text`, which starts at `first_line`, and gives each part's outcome
/// with the number of line breaks before it.
fn in_parts<'a, T: Send>(
    text: &'a [u8],
    first_line: usize,
    delimiter: Option<u8>,
    read: impl Fn(&mut Splitter<'a>) -> Result<T, Fault> + Sync,
) -> Result<Vec<(T, usize)>, Fault> {
    let attempt = |length: usize| {
        let (mut parts, mut rest) = (Vec::new(), text);
        while !rest.is_empty() || parts.is_empty() {
            let cut = rest.get(length..).and_then(|tail| memchr::memchr(b'\n', tail));
            let (part, tail) = rest.split_at(cut.map_or(rest.len(), |cut| length + cut + 1));
            parts.push(part);
            rest = tail;
        }
        // Each splitter lives on its own thread's stack, where it shares no cache line.
        let read = |part: &&'a [u8]| {
            let mut splitter = Splitter::new(part, delimiter);
            (read(&mut splitter), splitter.breaks)
        };
        let outcomes: Vec<_> = parts.par_iter().map(read).collect();
        let mut breaks = first_line - 1;
        let placed = outcomes.into_iter().map(|(outcome, own_breaks)| {
            let before = breaks;
            breaks += own_breaks;
            outcome.map(|t| (t, before)).map_err(|f| Fault { line: before + f.line, ..f })
        });
        placed.collect::<Result<Vec<_>, _>>()
    };
    let portion = (text.len() / rayon::current_num_threads()).clamp(GRAIN, MAX_CHUNK);
    // A cut through a quoted field leaves its quote open, so a fault is checked without the cuts.
    attempt(portion).or_else(|fault| match memchr::memchr(b'"', text) {
        Some(_) => attempt(2 * MAX_CHUNK),
        None => Err(fault),
    })
}

/// Reads the rows of `text`, which starts at `first_line`. Blank lines and comments are skipped.
pub fn read_table(text: &[u8], first_line: usize, layout: &Layout) -> Result<Table, Fault> {
    let parts = in_parts(text, first_line, layout.delimiter, |splitter| {
        let (mut rows, mut fields) = (PartOfTable::new(layout.wanted.len()), Vec::new());
        let (width, mut integers) = (layout.least..=layout.most, [0; 4]);
        while let [first, rest @ ..] = splitter.rest() {
            let line = splitter.breaks + 1;
            if let Some(count) = splitter.integers(b"", &mut integers, &width) {
                rows.push_integers(line, &integers[..count], &layout.wanted);
                continue;
            }
            let marked = matches!(first, b'#' | b'%');
            if marked
                && (!layout.marks_in_names || rest.first().is_none_or(u8::is_ascii_whitespace))
            {
                splitter.skip_line();
                continue;
            }
            splitter.record(&mut fields)?;
            if width.contains(&fields.len()) {
                rows.push(line, &fields, &layout.wanted);
            } else if !(fields.is_empty() || marked && fields.len() < layout.least) {
                return Err(Fault { line, cause: miscount(&fields, layout) });
            }
        }
        Ok(rows)
    })?;
    let mut table = Table::default();
    parts.into_iter().for_each(|(rows, breaks)| table.append(rows, breaks));
    Ok(table)
}

fn miscount(fields: &[Field], layout: &Layout) -> String {
    let (found, shown) = (fields.len(), excerpt(fields));
    if found < layout.least {
        format!("expected at least {} fields, found {found}: {shown}", layout.least)
    } else {
        let hint =
            "a row is one edge, and a value with the delimiter in it is wholly in double quotes";
        format!("expected at most {} fields, found {found}: {shown}; {hint}", layout.most)
    }
}

fn excerpt(fields: &[Field]) -> String {
    let cut = |field: &Field| format!("{:?}", field.text().chars().take(30).collect::<String>());
    fields.iter().take(6).map(cut).collect::<Vec<_>>().join(" ")
}

/// Reads `t`, `v ID [LABEL [DEGREE]]` and `e FROM TO [LABEL]` lines.
pub fn read_lg(text: &[u8], first_line: usize) -> Result<LabelledGraph, Fault> {
    let parts = in_parts(text, first_line, None, |splitter| {
        let (mut vertices, mut edges) = (PartOfTable::new(2), PartOfTable::new(3));
        let (mut graph_starts, mut fields) = (Vec::new(), Vec::new());
        let mut integers = [0; 4];
        while let [first, ..] = splitter.rest() {
            let line = splitter.breaks + 1;
            if let Some(count) = splitter.integers(b"e ", &mut integers, &(2..=3)) {
                edges.push_integers(line, &integers[..count], &[0, 1, 2]);
                continue;
            }
            if let Some(count) = splitter.integers(b"v ", &mut integers, &(1..=3)) {
                vertices.push_integers(line, &integers[..count], &[0, 1]);
                continue;
            }
            if matches!(first, b'#' | b'%') && !splitter.rest().starts_with(b"# t ") {
                splitter.skip_line();
                continue;
            }
            splitter.record(&mut fields)?;
            match fields[..] {
                [Field::Text(b"e"), _, _] | [Field::Text(b"e"), _, _, _] => {
                    edges.push(line, &fields, &[1, 2, 3]);
                }
                [Field::Text(b"v"), _]
                | [Field::Text(b"v"), _, _]
                | [Field::Text(b"v"), _, _, Field::Integer(_)] => {
                    vertices.push(line, &fields, &[1, 2])
                }
                [Field::Text(b"t"), ..] | [Field::Text(b"#"), Field::Text(b"t"), ..] => {
                    let name = match fields[..] {
                        [_, Field::Text(b"#"), name, ..] => name.text(),
                        _ => String::new(),
                    };
                    graph_starts.push((vertices.lines.rows, edges.lines.rows, name));
                }
                [] | [Field::Text([b'#' | b'%', ..]), ..] => {}
                _ => return Err(Fault { line, cause: not_lg(&fields) }),
            }
        }
        Ok((vertices, edges, graph_starts))
    })?;
    let mut lg = LabelledGraph::default();
    for ((vertices, edges, graph_starts), breaks) in parts {
        let before = (lg.vertices.lines.rows, lg.edges.lines.rows);
        lg.graphs.extend(
            graph_starts.into_iter().map(|(v, e, name)| (before.0 + v, before.1 + e, name)),
        );
        lg.vertices.append(vertices, breaks);
        lg.edges.append(edges, breaks);
    }
    Ok(lg)
}

fn not_lg(fields: &[Field]) -> String {
    let expected = match fields[0] {
        Field::Text(b"v") => "`v ID LABEL`, with quotes round a label that has spaces",
        Field::Text(b"e") => "`e FROM TO LABEL`, with quotes round a label that has spaces",
        _ => "a line that starts with t, v or e",
    };
    format!("expected {expected}; found {}", excerpt(fields))
}
