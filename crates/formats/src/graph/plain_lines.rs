//! The quick way through an edge list, for lines that hold nothing to interpret.
//!
//! A plain line is three or four runs of visible ASCII with one separator between them. It means
//! here what it means to the table reader, which gets every other line.

use certreach_model::{Edge, Graph, Label, Vertex};

use super::GraphFile;
use crate::TextReader;
use crate::table::{Quotes, Separator, Table};

const REMEMBERED_TAILS: usize = 1 << 10;

pub(super) struct PlainLines {
    separators: [u8; 2],
    has_index: bool,
    /// The header's first field. A line that starts with it may be the header again.
    header: Option<String>,
    /// What follows a line's two vertices, padded with zero bytes, and the label that it means.
    tails: Box<[(u128, Label); REMEMBERED_TAILS]>,
}

/// A vertex's name, as a range of the text, and its value if it is a short numeral.
struct Name {
    start: usize,
    end: usize,
    value: Option<u32>,
}

impl PlainLines {
    /// `None` unless the columns are in the usual order.
    pub(super) fn new(table: &Table) -> Option<Self> {
        let separator = table.dialect.separator.byte();
        let second = if table.dialect.separator == Separator::Blanks { b'\t' } else { separator };
        // A plain field may start with a single quote.
        let width =
            table.layout.usual_width().filter(|_| table.dialect.quotes != Quotes::Either)?;
        Some(Self {
            separators: [separator, second],
            has_index: width == 4,
            header: table.opening.header.as_ref().map(|header| header.fields.get(0).to_owned()),
            tails: Box::new([(u128::MAX, Label(0)); REMEMBERED_TAILS]),
        })
    }

    /// Adds the plain lines that `reader` has at hand, up to any other.
    pub(super) fn read(&mut self, reader: &mut TextReader, file: &mut GraphFile) {
        let (text, mut start, mut lines) = (reader.buffered(), 0, 0);
        while let Some(next) = self.read_line(text, start, &mut file.graph) {
            start = next;
            lines += 1;
            file.place_new_label(reader.line() + lines);
        }
        reader.consume(start, lines);
    }

    #[inline]
    fn read_line(&mut self, text: &str, start: usize, graph: &mut Graph) -> Option<usize> {
        let source = self.name(text.as_bytes(), start)?;
        let target = self.name(text.as_bytes(), source.end + 1)?;
        if self.header.as_ref().is_some_and(|first| *first == text[start..source.end]) {
            return None;
        }
        let (label, end) = self.label(text, target.end + 1, graph)?;
        let (source, target) = (source.vertex(text, graph), target.vertex(text, graph));
        graph.push_edge(Edge { source, target, label });
        Some(end + 1)
    }

    #[inline]
    fn name(&self, bytes: &[u8], start: usize) -> Option<Name> {
        let (digits, value) = leading_numeral(*bytes.get(start..)?.first_chunk()?);
        if digits > 0 && self.separates(bytes[start + digits]) {
            let value = (digits == 1 || bytes[start] != b'0').then_some(value);
            return Some(Name { start, end: start + digits, value });
        }
        let end = field_end(bytes, start)?;
        self.separates(bytes[end]).then_some(Name { start, end, value: None })
    }

    /// The label that stands from `start` to the end of the line, and where that end is.
    #[inline]
    fn label(&mut self, text: &str, start: usize, graph: &mut Graph) -> Option<(Label, usize)> {
        const ONES: u128 = u128::MAX / 0xff;
        let chunk = u128::from_le_bytes(*text.as_bytes().get(start..)?.first_chunk()?);
        let differences = chunk ^ (ONES * u128::from(b'\n'));
        let line_ends = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
        if line_ends == 0 {
            return self.new_label(text, start, graph);
        }
        let length = line_ends.trailing_zeros() / 8;
        let tail = chunk & ((1 << (8 * length)) - 1);
        let slot = slot_of(tail);
        if self.tails[slot].0 != tail {
            self.tails[slot] = (tail, self.new_label(text, start, graph)?.0);
        }
        Some((self.tails[slot].1, start + length as usize))
    }

    fn new_label(&self, text: &str, start: usize, graph: &mut Graph) -> Option<(Label, usize)> {
        let bytes = text.as_bytes();
        let label_end = field_end(bytes, start)?;
        let (mut end, mut index) = (label_end, None);
        if self.has_index
            && self.separates(bytes[end])
            && let Some(index_end) = field_end(bytes, end + 1)
        {
            (index, end) = (Some(&text[end + 1..index_end]), index_end);
        }
        end += usize::from(self.separates(bytes[end]));
        (*bytes.get(end)? == b'\n').then(|| (graph.add_label(&text[start..label_end], index), end))
    }

    #[inline]
    fn separates(&self, byte: u8) -> bool {
        byte == self.separators[0] || byte == self.separators[1]
    }
}

impl Name {
    #[inline]
    fn vertex(&self, text: &str, graph: &mut Graph) -> Vertex {
        let known = self.value.and_then(|value| graph.numbered_vertex(value as usize));
        known.unwrap_or_else(|| graph.add_vertex(&text[self.start..self.end]))
    }
}

/// The position of the byte after the plain field at `start`, if there are both.
#[inline]
fn field_end(bytes: &[u8], start: usize) -> Option<usize> {
    let plain = |byte: &u8| byte.is_ascii_graphic() && !matches!(byte, b'"' | b',' | b';');
    let length = bytes.get(start..)?.iter().position(|byte| !plain(byte))?;
    (length > 0 && bytes[start] != b'#').then_some(start + length)
}

/// How many digits `chunk` starts with, up to seven, and their value.
#[inline]
fn leading_numeral(chunk: [u8; 8]) -> (usize, u32) {
    const ONES: u64 = u64::MAX / 0xff;
    let values = u64::from_le_bytes(chunk) ^ (ONES * u64::from(b'0'));
    // Adding 0x76 sets the top bit of a byte above 9. A carry disturbs only later bytes.
    let not_digits = (values.wrapping_add(ONES * 0x76) | values) & (ONES << 7);
    let digits = (not_digits | 1 << 63).trailing_zeros() / 8;
    let aligned = values << 8 << (56 - 8 * digits);
    // Neighbouring digits are joined, then neighbouring pairs, then the two halves.
    let twos = (aligned * 10 + (aligned >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
    let value = (fours & 0xffff) * 10_000 + (fours >> 32);
    (digits as usize, u32::try_from(value).unwrap_or(u32::MAX))
}

#[inline]
fn slot_of(tail: u128) -> usize {
    let mixed = tail.wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835);
    usize::try_from(mixed >> (u128::BITS - REMEMBERED_TAILS.ilog2())).unwrap_or(0)
}
