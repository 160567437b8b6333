//! Output that a terminal shows and does not obey.

use std::borrow::Cow;
use std::io::{self, Write};

use certreach_formats::escape_controls;

/// Passes on what `content` writes, with each character that a terminal would obey or hide spelt
/// `\uXXXX`, which leaves the meaning of JSON as it is. Tabs and line feeds stay. A byte that is
/// not UTF-8 is spelt `\xXX`.
pub fn write_escaped(
    output: &mut dyn Write,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut escaping = Escaping { output, unfinished: Vec::new() };
    content(&mut escaping)?;
    escaping.unfinished.iter().try_for_each(|byte| write!(escaping.output, "\\x{byte:02x}"))
}

struct Escaping<'a> {
    output: &'a mut dyn Write,
    /// The start of a character whose end is yet to be written.
    unfinished: Vec<u8>,
}

impl Write for Escaping<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_plain = |byte: &u8| matches!(byte, b' '..=b'~' | b'\t' | b'\n');
        if self.unfinished.is_empty() && bytes.iter().all(is_plain) {
            return self.output.write(bytes);
        }
        let all = [&std::mem::take(&mut self.unfinished), bytes].concat();
        let (mut escaped, mut chunks) = (Vec::new(), all.utf8_chunks().peekable());
        while let Some(chunk) = chunks.next() {
            for c in chunk.valid().chars() {
                match escape_controls(c.encode_utf8(&mut [0; 4])) {
                    Cow::Borrowed(text) => escaped.extend(text.bytes()),
                    Cow::Owned(_) if matches!(c, '\t' | '\n') => write!(escaped, "{c}")?,
                    Cow::Owned(_) => (c.encode_utf16(&mut [0; 2]).iter())
                        .try_for_each(|unit| write!(escaped, "\\u{unit:04x}"))?,
                }
            }
            match chunks.peek() {
                Some(_) => {
                    chunk.invalid().iter().try_for_each(|it| write!(escaped, "\\x{it:02x}"))?
                }
                None => self.unfinished = chunk.invalid().to_owned(),
            }
        }
        self.output.write_all(&escaped).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spelling_does_not_depend_on_where_writes_end() {
        let bytes = ["é\t\x1b[2J\r\n\x7f\u{9b}\u{202e}😀".as_bytes(), b"\x9b!\xe2\x80"].concat();
        for length in 1..=bytes.len() {
            let mut escaped = Vec::new();
            let write =
                |to: &mut dyn Write| bytes.chunks(length).try_for_each(|it| to.write_all(it));
            write_escaped(&mut escaped, write).unwrap();
            let expected = "é\t\\u001b[2J\\u000d\n\\u007f\\u009b\\u202e😀\\x9b!\\xe2\\x80";
            assert_eq!(String::from_utf8(escaped).unwrap(), expected);
        }
    }
}
