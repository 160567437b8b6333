//! Turtle, of which N-Triples is a part.

use memchr::{memchr2, memchr3};
use oxttl::{NQuadsParser, TurtleParser};

use super::iris;
use super::triples::Triples;
use crate::graph::GraphFile;
use crate::limits::DOCUMENT_BYTES;
use crate::{Diagnostic, TextReader};

/// A relative prefix needs a base. A file without prefixes is spared the cost of one.
fn parser(sample: &str) -> TurtleParser {
    let parser = TurtleParser::new().lenient();
    if !sample.to_ascii_lowercase().contains("prefix") {
        return parser;
    }
    parser.with_base_iri(iris::UNPLACED.as_str()).expect("it is an absolute IRI")
}

/// Whether `sample` declares a prefix or opens with sound triples or a quad, however it is spaced.
pub(crate) fn recognises(sample: &str) -> bool {
    let mut triples = parser(sample).for_slice(sample);
    let mut first = triples.by_ref().take(8).peekable();
    let sound = first.peek().is_some() && first.all(|triple| triple.is_ok());
    sound || triples.prefixes().next().is_some() || is_quad(sample.lines().next().unwrap_or(""))
}

fn is_quad(line: &str) -> bool {
    let quad = NQuadsParser::new().lenient().for_slice(line).next();
    line.contains('.')
        && quad.is_some_and(|it| it.is_ok_and(|it| !it.graph_name.is_default_graph()))
}

pub(crate) fn read(mut reader: TextReader, file: &mut GraphFile) -> Result<(), Diagnostic> {
    let (source, skipped) = (reader.source(), reader.line());
    let mut parser = parser(reader.sample()?).low_level();
    let mut triples = Triples::new(&mut file.graph);
    let (mut place, mut left_out) =
        (Place::Outside, [("comment", 0, 0), ("repeated triple", 0, 0)]);
    let mut leave_out = |kind: usize, line| {
        let (_, first, count) = &mut left_out[kind];
        (*first, *count) = (if *count == 0 { line } else { *first }, *count + 1);
    };
    // The parser scans an unfinished token anew each time, so it is called ever more seldom while
    // it yields nothing.
    let (mut last_triple_at, mut next_call_at) = (0, 0);
    let mut ended = false;
    while !ended {
        let line = reader.line() + 1;
        let piece = reader.next_piece()?;
        if place == Place::Outside && piece.trim_ascii_start().starts_with('#') {
            leave_out(0, line);
        }
        place = place.after(piece.as_bytes()).ok_or_else(|| {
            (source.error("a quote is not closed on its line").at_line(line))
                .with_help("close it, or put text of several lines between `\"\"\"` and `\"\"\"`")
        })?;
        parser.extend_from_slice(piece.as_bytes());
        triples.read_bytes += piece.len();
        ended = piece.is_empty();
        if ended {
            parser.end();
        } else if triples.read_bytes < next_call_at {
            continue;
        }
        while let Some(triple) = parser.parse_next() {
            let triple = triple.map_err(|fault| {
                let start = fault.location().start;
                let offset = usize::try_from(start.offset).unwrap_or(0);
                let within = offset.checked_sub(triples.read_bytes - piece.len());
                let found = within.and_then(|at| piece.get(at..)).unwrap_or_default();
                let error = other_syntax(piece, found).unwrap_or_else(|| {
                    Diagnostic::error(String::from_iter(fault.message().chars().take(300)))
                });
                let column = usize::try_from(start.column + 1).unwrap_or(0);
                error.in_file(source.name()).at_line(skipped + start.line + 1).at_column(column)
            })?;
            if !triples.add(triple).map_err(|message| source.error(message).at_line(line))? {
                leave_out(1, line);
            }
            last_triple_at = triples.read_bytes;
        }
        let waiting = triples.read_bytes - last_triple_at;
        if waiting > DOCUMENT_BYTES {
            let message = format!("no triple ends within the limit of {DOCUMENT_BYTES} bytes");
            return Err(source.error(message).at_line(line));
        }
        next_call_at = triples.read_bytes + waiting.saturating_sub(1 << 16) / 2;
    }
    for (reason, line, count) in left_out.into_iter().filter(|it| it.2 > 0) {
        source.skip(reason, line, count);
    }
    file.predicates = triples.finish();
    Ok(())
}

/// The error for a `line` that has named graphs, and at which the parser stops before `found`.
fn other_syntax(line: &str, found: &str) -> Option<Diagnostic> {
    let word = found.split([' ', '\t', '\n', '<']).next().unwrap_or_default();
    let opens_graph =
        word.starts_with('{') && !word.starts_with("{|") || word.eq_ignore_ascii_case("graph");
    let name = is_quad(line).then_some("N-Quads").or(opens_graph.then_some("TriG or N3"))?;
    let error = Diagnostic::error(format!("this is {name}, whose named graphs are not read"));
    Some(error.with_help("write the graphs that you mean as N-Triples or Turtle"))
}

/// What a byte stands in. The parser, which must let odd IRIs pass, then lets a short string run
/// over a line end too, and two stray quotes would swallow the triples between them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Outside,
    /// An IRI or a comment, which this byte ends.
    Until(u8),
    /// After a backslash in a name, a short string or a long one: in 0, 1 or 3 of these quotes.
    Escape(u8, u8),
    /// After one or two of these quotes.
    Opening(u8, u8),
    Short(u8),
    /// With how many of the closing quotes have come.
    Long(u8, u8),
}

impl Place {
    /// The place after `piece`, or `None` if it ends a line within a short string.
    fn after(mut self, mut piece: &[u8]) -> Option<Self> {
        if self == Self::Outside && piece.ends_with(b"\n") && memchr2(b'"', b'\'', piece).is_none()
        {
            return Some(self);
        }
        loop {
            let next = match self {
                Self::Until(end) => memchr2(end, b'\n', piece),
                Self::Short(quote) => memchr3(quote, b'\\', b'\n', piece),
                _ => Some(0),
            };
            let Some((&byte, rest)) = next.and_then(|at| piece[at..].split_first()) else {
                return Some(self);
            };
            piece = rest;
            self = match (self, byte) {
                (Self::Until(_) | Self::Escape(_, 0), _) => Self::Outside,
                (Self::Escape(quote, 1), _) => Self::Short(quote),
                (Self::Escape(quote, _), _) => Self::Long(quote, 0),
                (Self::Opening(quote, 1), _) if byte == quote => Self::Opening(quote, 2),
                (Self::Opening(quote, _), _) if byte == quote => Self::Long(quote, 0),
                (Self::Opening(_, 1) | Self::Short(_), b'\n') => return None,
                (Self::Opening(quote, 1) | Self::Short(quote), b'\\') => Self::Escape(quote, 1),
                (Self::Short(quote) | Self::Long(quote, 2), _) if byte == quote => Self::Outside,
                (Self::Opening(quote, 1) | Self::Short(quote), _) => Self::Short(quote),
                (Self::Long(quote, _), b'\\') => Self::Escape(quote, 3),
                (Self::Long(quote, run), _) => {
                    Self::Long(quote, if byte == quote { run + 1 } else { 0 })
                }
                (_, b'"' | b'\'') => Self::Opening(byte, 1),
                (_, b'<') => Self::Until(b'>'),
                (_, b'#') => Self::Until(b'\n'),
                (_, b'\\') => Self::Escape(0, 0),
                _ => Self::Outside,
            };
        }
    }
}
