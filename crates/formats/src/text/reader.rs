//! A source's text as a stream of lines.

use std::io::Read;

use memchr::{memchr, memchr_iter, memchr3, memrchr};

use super::Source;
use super::decoding::{Decoding, Fault};
use crate::Diagnostic;
use crate::limits::{DOCUMENT_BYTES, LINE_BYTES};
use crate::table::error_cell;

const CHUNK_BYTES: u64 = 64 << 10;

/// Decompressed and decoded text, with no byte-order mark and with `\n` for every line end.
pub struct TextReader<'a> {
    source: &'a Source,
    input: Box<dyn Read + Send>,
    compression: Option<&'static str>,
    decoding: Decoding,
    /// Bytes that are read but not decoded.
    raw: Vec<u8>,
    /// `text[start..]` is decoded but not handed out.
    text: String,
    start: usize,
    /// The number of line ends before `start`.
    line: u64,
    /// The leading comments that a table may take for rows, such as `#1 y a`.
    marked: Vec<(u64, String)>,
    after_carriage_return: bool,
    ended: bool,
}

impl Source {
    /// The text, to be read line by line in constant memory.
    #[doc(hidden)]
    pub fn open_text(&self) -> Result<TextReader<'_>, Diagnostic> {
        TextReader::open(self)
    }

    /// The whole text, with no byte-order mark and with `\n` for every line end.
    pub fn read_text(&self) -> Result<String, Diagnostic> {
        self.open_text()?.into_string(DOCUMENT_BYTES)
    }
}

impl<'a> TextReader<'a> {
    fn open(source: &'a Source) -> Result<Self, Diagnostic> {
        let (input, compression) = source.open_compressed()?;
        let mut reader = Self {
            source,
            input,
            compression,
            decoding: Decoding::Undecided,
            raw: Vec::new(),
            text: String::new(),
            start: 0,
            line: 0,
            marked: Vec::new(),
            after_carriage_return: false,
            ended: false,
        };
        reader.read_chunk()?;
        if matches!(reader.raw[..], [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) {
            return Err(source.error("the file is UTF-32").with_help("save it as UTF-8"));
        }
        let (decoding, mark) = Decoding::detect(&reader.raw, source.encoding());
        reader.decoding = decoding;
        reader.raw.drain(..mark);
        reader.decode_chunk()?;
        Ok(reader)
    }

    /// The next line without its end, and its number from 1.
    pub fn next_line(&mut self) -> Result<Option<(u64, &str)>, Diagnostic> {
        let Some(length) = self.peek_line()?.map(str::len) else { return Ok(None) };
        let start = self.start;
        self.consume(length + 1, 1);
        Ok(Some((self.line, &self.text[start..start + length])))
    }

    /// The next line without its end. It is not consumed.
    #[inline]
    pub(crate) fn peek_line(&mut self) -> Result<Option<&str>, Diagnostic> {
        let mut searched = 0;
        loop {
            let rest = &self.text.as_bytes()[self.start..];
            let end = memchr(b'\n', &rest[searched..]).map(|end| searched + end);
            searched = end.unwrap_or(rest.len());
            if searched > LINE_BYTES {
                let message = format!("the line is longer than the limit of {LINE_BYTES} bytes");
                return Err(self.source.error(message).at_line(self.line + 1));
            } else if rest.is_empty() && self.ended {
                return Ok(None);
            } else if end.is_some() || self.ended {
                return Ok(Some(&self.buffered()[..searched]));
            }
            self.fill()?;
        }
    }

    /// The next line with its end, or a part of it if it is long. It is empty only at the end.
    pub(crate) fn next_piece(&mut self) -> Result<&str, Diagnostic> {
        self.look_ahead()?;
        let (start, rest) = (self.start, self.buffered());
        let end = memchr(b'\n', rest.as_bytes());
        self.consume(end.map_or(rest.len(), |end| end + 1), end.is_some().into());
        Ok(&self.text[start..self.start])
    }

    /// The rest of the text, unless it has more than `limit` bytes.
    pub fn into_string(mut self, limit: usize) -> Result<String, Diagnostic> {
        while !self.ended && self.buffered().len() <= limit {
            self.fill()?;
        }
        if self.buffered().len() > limit {
            return Err(self.source.error(format!("the text is over the limit of {limit} bytes")));
        }
        self.text.drain(..self.start);
        Ok(std::mem::take(&mut self.text))
    }

    pub(crate) fn source(&self) -> &'a Source {
        self.source
    }

    pub(crate) fn compression(&self) -> Option<&'static str> {
        self.compression
    }

    pub(crate) fn encoding(&self) -> &'static str {
        self.decoding.name()
    }

    /// The number of the last line that was handed out.
    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// The text at hand. It may end within a line.
    pub(crate) fn buffered(&self) -> &str {
        &self.text[self.start..]
    }

    /// Passes over `bytes` of the text at hand, which hold `lines` line ends.
    pub(crate) fn consume(&mut self, bytes: usize, lines: u64) {
        self.start = (self.start + bytes).min(self.text.len());
        self.line += lines;
    }

    /// Passes over leading blank lines and `#` comments, however many there are.
    pub(crate) fn skip_comments(&mut self) -> Result<(), Diagnostic> {
        // Only a comment is read to its end: a format that has no lines may follow.
        loop {
            self.look_ahead()?;
            let line = self.buffered().split('\n').next().unwrap_or_default();
            if !is_blank_or_comment(line) {
                return Ok(());
            }
            // What starts with more blanks than are at hand may yet be data.
            if !self.peek_line()?.is_some_and(is_blank_or_comment) {
                return Ok(());
            }
            let source = self.source;
            match self.next_line()?.map(|(line, text)| (line, text.trim())).unwrap_or_default() {
                (line, "") => source.skip("blank line", line, 1),
                (line, text) => {
                    let text = text.to_owned();
                    self.marked.push((line, text));
                }
            }
        }
    }

    /// The comments passed over. The caller accounts for them.
    pub(crate) fn take_marked(&mut self) -> Vec<(u64, String)> {
        std::mem::take(&mut self.marked)
    }

    /// The next lines, enough to judge a format by. They are not consumed.
    pub(crate) fn sample(&mut self) -> Result<&str, Diagnostic> {
        self.look_ahead()?;
        let text = self.buffered();
        let end = memrchr(b'\n', text.as_bytes()).filter(|_| !self.ended);
        Ok(end.map_or(text, |end| &text[..=end]))
    }

    fn look_ahead(&mut self) -> Result<(), Diagnostic> {
        while !self.ended && (self.buffered().len() as u64) < CHUNK_BYTES / 2 {
            self.fill()?;
        }
        Ok(())
    }

    fn fill(&mut self) -> Result<(), Diagnostic> {
        self.text.drain(..self.start);
        self.start = 0;
        self.read_chunk()?;
        self.decode_chunk()
    }

    fn read_chunk(&mut self) -> Result<(), Diagnostic> {
        self.raw.reserve(1 << 17);
        let count = self.input.by_ref().take(CHUNK_BYTES).read_to_end(&mut self.raw);
        self.ended = (count.map_err(|error| self.source.unreadable(&error))? as u64) < CHUNK_BYTES;
        Ok(())
    }

    fn decode_chunk(&mut self) -> Result<(), Diagnostic> {
        let from = self.text.len();
        let undecided = matches!(self.decoding, Decoding::Undecided);
        let outcome = self.decoding.decode(&self.raw, self.ended, &mut self.text);
        self.normalise(from)?;
        let used = outcome.map_err(|fault| {
            let message = match fault {
                Fault::Malformed(encoding) => format!("the text is not valid {}", encoding.name()),
                Fault::Mixed => "this line is UTF-8, but an earlier one is not".to_owned(),
            };
            (self.source.error(message).at_line(self.line_at(self.text.len())))
                .with_help("save the file as UTF-8, or name its encoding with --encoding")
        })?;
        self.raw.drain(..used);
        if undecided && matches!(self.decoding, Decoding::Guessed) {
            let first = from + self.text[from..].find(|c: char| !c.is_ascii()).unwrap_or(0);
            self.source.warn(
                Diagnostic::warning("the text is not UTF-8, so it is read as Windows-1252")
                    .at_line(self.line_at(first))
                    .with_help("if it is in another code page, name that with --encoding"),
            );
        }
        // DOS programs end a file with Ctrl-Z.
        if self.ended && self.buffered().ends_with('\x1a') {
            self.text.pop();
        }
        Ok(())
    }

    /// Unifies the line ends of `text[from..]`, and drops the marks of concatenated files.
    fn normalise(&mut self, from: usize) -> Result<(), Diagnostic> {
        let special = memchr3(b'\r', 0, "\u{feff}".as_bytes()[0], &self.text.as_bytes()[from..]);
        if special.is_none() && !self.after_carriage_return {
            return Ok(());
        }
        for c in self.text.split_off(from).chars() {
            match c {
                '\0' => {
                    let error = self.source.error("the file is not text: it has a zero byte");
                    return Err(error.at_line(self.line_at(self.text.len())));
                }
                '\r' => self.text.push('\n'),
                '\n' if self.after_carriage_return => {}
                '\u{feff}' if self.text.is_empty() || self.text.ends_with('\n') => {}
                _ => self.text.push(c),
            }
            self.after_carriage_return = c == '\r';
        }
        Ok(())
    }

    fn line_at(&self, offset: usize) -> u64 {
        self.line + 1 + memchr_iter(b'\n', &self.text.as_bytes()[self.start..offset]).count() as u64
    }
}

impl Drop for TextReader<'_> {
    fn drop(&mut self) {
        self.marked.iter().for_each(|&(line, _)| self.source.skip("comment", line, 1));
    }
}

pub(crate) fn is_blank_or_comment(line: &str) -> bool {
    let line = line.trim_start();
    line.is_empty() || (line.starts_with('#') && error_cell(line).is_none())
}
