//! A file that is parsed whole, and in which a place is a byte offset.

use crate::limits::DOCUMENT_BYTES;
use crate::{Diagnostic, Source, TextReader};

pub(super) struct Document<'a> {
    pub(super) source: &'a Source,
    pub(super) text: String,
    /// The lines before `text`, which detection has passed over.
    lines_before: u64,
}

impl<'a> Document<'a> {
    pub(super) fn read(reader: TextReader<'a>) -> Result<Self, Diagnostic> {
        let (source, lines_before) = (reader.source(), reader.line());
        Ok(Self { source, text: reader.into_string(DOCUMENT_BYTES)?, lines_before })
    }

    pub(super) fn locate(&self, diagnostic: Diagnostic, offset: usize) -> Diagnostic {
        let found = diagnostic.in_file(self.source.name()).at_offset(&self.text, offset);
        let line = found.line().unwrap_or(1) + self.lines_before;
        found.at_line(line)
    }

    /// The line of each offset. One that is out of order gets the line of the one before it.
    pub(super) fn lines_of(&self, offsets: &[usize]) -> Vec<u64> {
        let mut ends = memchr::memchr_iter(b'\n', self.text.as_bytes()).peekable();
        let mut line = self.lines_before + 1;
        let line_of = |offset| {
            while ends.next_if(|end| end < offset).is_some() {
                line += 1;
            }
            line
        };
        offsets.iter().map(line_of).collect()
    }

    /// A parser's message may quote input of any length.
    pub(super) fn error(&self, message: &str, offset: usize) -> Diagnostic {
        self.locate(Diagnostic::error(String::from_iter(message.chars().take(300))), offset)
    }

    /// Accounts for what was left out. Edges without a label get a warning too, with `help`.
    pub(super) fn report(&self, tally: Tally, help: &str) {
        for (reason, offset, count) in tally.0 {
            let message = format!("edges without a label are left out: {count}, from this one on");
            let warning = self.locate(Diagnostic::warning(message).with_help(help), offset);
            self.source.skip(reason, warning.line().unwrap_or(0), count);
            if reason == UNLABELLED {
                self.source.warn(warning);
            }
        }
    }
}

pub(super) const UNLABELLED: &str = "edge without a label";

/// What is left out: each reason, with its first offset and its count.
#[derive(Default)]
pub(super) struct Tally(Vec<(&'static str, usize, u64)>);

impl Tally {
    pub(super) fn add(&mut self, reason: &'static str, offset: usize, count: usize) {
        match self.0.iter_mut().find(|known| known.0 == reason) {
            Some((_, first, total)) => {
                (*first, *total) = (offset.min(*first), *total + count as u64)
            }
            None => self.0.extend((count > 0).then_some((reason, offset, count as u64))),
        }
    }

    pub(super) fn first(&self, reason: &str) -> Option<usize> {
        self.0.iter().find(|known| known.0 == reason).map(|known| known.1)
    }
}
