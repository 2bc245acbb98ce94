//! Splits text into records and fields, and reads plain integers on the way.
//!
//! Fields are trimmed. One that is wrapped in double quotes may hold delimiters, doubled quotes
//! and, unless the delimiter is white space, line breaks.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use rayon::prelude::*;

/// The longest record, in bytes.
pub const MAX_LINE: usize = 1 << 20;

/// Why a line cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// The line, counted from 1.
    pub line: usize,
    /// What is wrong with it.
    pub cause: String,
}

/// One field of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field<'a> {
    /// An integer that prints exactly as it was typed.
    Integer(i64),
    /// Anything else.
    Text(&'a [u8]),
    /// What stood between quotes, with inner quotes still doubled.
    Quoted(&'a [u8]),
}

impl<'a> Field<'a> {
    /// A field that is not there.
    pub const EMPTY: Self = Self::Text(b"");

    /// The field that `text` is, as it stands.
    pub fn plain(text: &'a [u8]) -> Self {
        if !matches!(text, [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]) {
            return Self::Text(text);
        }
        let number = std::str::from_utf8(text).ok().and_then(|text| text.parse().ok());
        number.map_or(Self::Text(text), Self::Integer)
    }

    /// The field's text.
    pub fn bytes(self) -> Cow<'a, [u8]> {
        match self {
            Self::Integer(number) => number.to_string().into_bytes().into(),
            Self::Text(text) => text.into(),
            Self::Quoted(text) => {
                String::from_utf8_lossy(text).replace("\"\"", "\"").into_bytes().into()
            }
        }
    }

    /// The field's text, as a string.
    pub fn text(self) -> String {
        String::from_utf8_lossy(&self.bytes()).into_owned()
    }
}

/// Whether all bytes are ASCII and none is zero, so that no decoding is needed.
pub fn is_plain_ascii(text: &[u8]) -> bool {
    let highest =
        |part: &[u8]| part.iter().fold(0, |most: u8, byte| most.max(byte.wrapping_sub(1)));
    text.par_chunks(MAX_LINE).all(|part| highest(part) < 127)
}

/// A reader of records.
pub struct Splitter<'a> {
    text: &'a [u8],
    /// `None` stands for any run of spaces and tabs.
    delimiter: Option<u8>,
    /// Where the next record starts.
    pub at: usize,
    /// How many line breaks lie before it.
    pub breaks: usize,
}

impl<'a> Splitter<'a> {
    /// Starts at the beginning of `text`.
    pub fn new(text: &'a [u8], delimiter: Option<u8>) -> Self {
        Self { text, delimiter, at: 0, breaks: 0 }
    }

    /// What has not been read.
    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at.min(self.text.len())..]
    }

    /// The line, first byte and fields of the next `limit` records that are not blank. Unless
    /// `strict`, a line that cannot be split is passed over.
    pub fn rows(
        &mut self,
        limit: usize,
        strict: bool,
    ) -> Result<Vec<(usize, usize, Vec<String>)>, Fault> {
        let (mut rows, mut fields) = (Vec::new(), Vec::new());
        while rows.len() < limit && !self.rest().is_empty() {
            let (line, start) = (self.breaks + 1, self.at);
            match self.record(&mut fields) {
                Err(fault) if strict => return Err(fault),
                Err(_) => self.skip_line(),
                Ok(()) if fields.is_empty() => {}
                Ok(()) => {
                    rows.push((line, start, fields.iter().map(|field| field.text()).collect()))
                }
            }
        }
        Ok(rows)
    }

    /// Passes over the present line.
    pub fn skip_line(&mut self) {
        self.at += memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len()) + 1;
        self.breaks += 1;
    }

    /// Reads a line that holds `opening` and then `width` plain integers, and gives how many. Any
    /// other line is left for [`Self::record`], which would read this one alike but more slowly.
    #[inline(always)]
    pub fn integers(
        &mut self,
        opening: &[u8],
        integers: &mut [i64; 4],
        width: &RangeInclusive<usize>,
    ) -> Option<usize> {
        let mut rest = self.rest().strip_prefix(opening)?;
        for (count, integer) in (1..).zip(integers) {
            (*integer, rest) = leading_integer(rest)?;
            match rest {
                [b'\n', tail @ ..] | [b'\r', b'\n', tail @ ..] => {
                    width.contains(&count).then_some(())?;
                    (self.at, self.breaks) = (self.text.len() - tail.len(), self.breaks + 1);
                    return Some(count);
                }
                [next, tail @ ..] if self.ends_field(*next) => rest = tail,
                _ => return None,
            }
        }
        None
    }

    /// Reads one record into `fields`, without its trailing empty fields.
    #[inline(always)]
    pub fn record(&mut self, fields: &mut Vec<Field<'a>>) -> Result<(), Fault> {
        let (start, line) = (self.at, self.breaks + 1);
        fields.clear();
        loop {
            self.field(fields)?;
            if self.at - start > MAX_LINE {
                return Err(Fault {
                    line,
                    cause: format!("the line is longer than {MAX_LINE} bytes"),
                });
            }
            self.at += 1;
            if self.byte(self.at - 1) == b'\n' {
                break;
            }
        }
        self.breaks += 1;
        while fields.last() == Some(&Field::EMPTY) {
            fields.pop();
        }
        Ok(())
    }

    /// The end of the text reads as a line break.
    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        self.text.get(at).copied().unwrap_or(b'\n')
    }

    /// Reads any field, and stops at what ends it.
    #[inline(always)]
    fn field(&mut self, fields: &mut Vec<Field<'a>>) -> Result<(), Fault> {
        let start = self.past_padding(self.at);
        if self.byte(start) == b'"'
            && let Some(field) = self.quoted(start)?
        {
            fields.push(field);
            return Ok(());
        }
        self.at = start;
        while !self.ends_field(self.byte(self.at)) {
            self.at += 1;
        }
        let text = self.text.get(start..self.at).unwrap_or_default().trim_ascii_end();
        fields.push(Field::plain(text));
        Ok(())
    }

    #[inline(always)]
    fn ends_field(&self, byte: u8) -> bool {
        byte == b'\n' || self.delimiter.map_or(byte == b' ' || byte == b'\t', |end| byte == end)
    }

    #[inline(always)]
    fn past_padding(&self, mut at: usize) -> usize {
        while matches!(self.byte(at), b' ' | b'\t' | b'\r') && Some(self.byte(at)) != self.delimiter
        {
            at += 1;
        }
        at
    }

    /// The field whose quote opens at `start`; `None` if more follows the closing quote, which
    /// makes the quotes part of the text.
    fn quoted(&mut self, start: usize) -> Result<Option<Field<'a>>, Fault> {
        let mut inside = &self.text[start + 1..self.text.len().min(start + MAX_LINE)];
        let (mut close, mut doubled) = (0, false);
        loop {
            let found = match self.delimiter {
                Some(_) => memchr::memchr(b'"', &inside[close..]),
                None => memchr::memchr2(b'"', b'\n', &inside[close..]),
            };
            match found.map(|offset| close + offset).filter(|&at| inside[at] == b'"') {
                Some(at) if inside.get(at + 1) == Some(&b'"') => (close, doubled) = (at + 2, true),
                Some(at) => break inside = &inside[..at],
                None => {
                    let cause = "a quote opens here and is never closed".into();
                    return Err(Fault { line: self.breaks + 1, cause });
                }
            }
        }
        let after = start + inside.len() + 2;
        let spaced = self.delimiter.is_none() && self.ends_field(self.byte(after));
        let end = if spaced { after } else { self.past_padding(after) };
        if !self.ends_field(self.byte(end)) {
            return Ok(None);
        }
        self.at = end;
        self.breaks += memchr::memchr_iter(b'\n', inside).count();
        Ok(Some(if doubled { Field::Quoted(inside) } else { Field::plain(inside) }))
    }
}

/// The plain integer that `text` starts with, and what follows it. It may decline near the end.
#[inline(always)]
fn leading_integer(text: &[u8]) -> Option<(i64, &[u8])> {
    let (mut number, mut length) = eight_digits(text)?;
    if length == 0 || (length > 1) & (text[0] == b'0') {
        return None;
    }
    let mut last = length;
    while last == 8 {
        let more;
        (more, last) = eight_digits(&text[length..])?;
        number = number.checked_mul(10_i64.pow(last as u32))?.checked_add(more)?;
        length += last;
    }
    Some((number, &text[length..]))
}

/// The value and the number of the digits at the front of the next eight bytes.
///
/// It works on all eight at once, so the length of a number costs no mispredicted branch.
#[inline(always)]
fn eight_digits(text: &[u8]) -> Option<(i64, usize)> {
    const ONES: u64 = u64::MAX / 255;
    let values = u64::from_le_bytes(*text.first_chunk()?) ^ (ONES * u64::from(b'0'));
    let others = (values.wrapping_add(ONES * 0x76) | values) & (ONES * 0x80);
    let length = others.trailing_zeros() / 8;
    let digits = values.unbounded_shl(64 - 8 * length);
    let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    Some(((fours.wrapping_mul(10_000).wrapping_add(fours >> 32) as u32).into(), length as usize))
}
