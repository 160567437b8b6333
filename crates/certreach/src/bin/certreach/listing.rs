//! Printing pairs at the speed of a pipe.

use std::borrow::Cow;
use std::io::{self, IsTerminal, Write};

use certreach::output::{tab_separated, terminal_field, write_escaped};
use certreach_model::{Graph, Lists, Vertex};

const BUFFER: usize = 1 << 18;
const SLOT: usize = 16;

/// How a pair is spelt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// `U<TAB>V`, which the readers of pair lists take back.
    Lines,
    /// The same with control characters spelt out.
    Terminal,
    /// The entries of a JSON array: `["U","V"]`, separated by commas.
    Json,
}

impl Style {
    /// The style of text for standard output.
    pub fn text() -> Self {
        if io::stdout().is_terminal() { Self::Terminal } else { Self::Lines }
    }

    pub fn name(self, name: &str) -> Cow<'_, str> {
        match self {
            Self::Lines => tab_separated(name),
            Self::Terminal => terminal_field(name),
            Self::Json => {
                let (name, mut escaped) = (serde_json::Value::from(name).to_string(), Vec::new());
                write_escaped(&mut escaped, |output| output.write_all(name.as_bytes()))
                    .expect("a vector takes any bytes");
                String::from_utf8(escaped).expect("what is not UTF-8 is escaped").into()
            }
        }
    }
}

/// Writes pairs, each as a head that is spelt once for its source and a tail that is spelt once
/// for its target.
pub struct Listing<'a> {
    graph: &'a Graph,
    style: Style,
    output: &'a mut dyn Write,
    /// Copying a whole slot is one instruction. Its last byte is the length of the tail in it, or
    /// 0 for a tail that is too long, whose position in `long_tails` the slot then starts with.
    tails: Vec<[u8; SLOT]>,
    long_tails: Lists<u8>,
    buffer: Box<[u8; BUFFER]>,
    filled: usize,
    is_empty: bool,
}

impl<'a> Listing<'a> {
    pub fn new(graph: &'a Graph, style: Style, output: &'a mut dyn Write) -> Self {
        // A larger pipe wakes its reader less often. Standard output may be no pipe at all.
        #[cfg(target_os = "linux")]
        let _ = rustix::pipe::fcntl_setpipe_size(io::stdout(), 1 << 20);
        let end = if style == Style::Json { b']' } else { b'\n' };
        let mut long_tails = Lists::default();
        let tail = |name| {
            let (name, mut slot) = (style.name(name), [0; SLOT]);
            match u8::try_from(name.len() + 1) {
                Ok(length) if usize::from(length) < SLOT => {
                    slot[..name.len()].copy_from_slice(name.as_bytes());
                    (slot[name.len()], slot[SLOT - 1]) = (end, length);
                }
                _ => {
                    slot = (long_tails.len() as u128).to_le_bytes();
                    long_tails.push(name.bytes().chain([end]));
                }
            }
            slot
        };
        let tails = graph.vertices().iter().map(tail).collect();
        let buffer = Box::new([0; BUFFER]);
        Self { graph, style, output, tails, long_tails, buffer, filled: 0, is_empty: true }
    }

    pub fn row(&mut self, source: Vertex, mut targets: &[Vertex]) -> io::Result<()> {
        let name = self.style.name(self.graph.name(source));
        let head = match self.style {
            Style::Json => [",[", &name, ","].concat().into_bytes(),
            _ => [&name, "\t"].concat().into_bytes(),
        };
        while let Some((&target, rest)) = targets.split_first() {
            let first_of_array = std::mem::take(&mut self.is_empty) && self.style == Style::Json;
            self.pair(&head[usize::from(first_of_array)..], target)?;
            targets = &rest[self.short_pairs(&head, rest)..];
        }
        Ok(())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.output.write_all(&self.buffer[..std::mem::take(&mut self.filled)])
    }

    /// Buffers pairs for as long as both ends fit a slot and there is room. Returns how many.
    fn short_pairs(&mut self, head: &[u8], targets: &[Vertex]) -> usize {
        if head.len() > SLOT {
            return 0;
        }
        let mut padded = [0; SLOT];
        padded[..head.len()].copy_from_slice(head);
        let (buffer, tails) = (&mut *self.buffer, &*self.tails);
        let (mut filled, mut done) = (self.filled, 0);
        for target in targets {
            let tail = &tails[target.position()];
            let length = usize::from(tail[SLOT - 1]);
            if length == 0 || filled > BUFFER - 2 * SLOT {
                break;
            }
            let room = &mut buffer[filled..filled + 2 * SLOT];
            room[..SLOT].copy_from_slice(&padded);
            room[head.len()..head.len() + SLOT].copy_from_slice(tail);
            filled += head.len() + length;
            done += 1;
        }
        self.filled = filled;
        done
    }

    fn pair(&mut self, head: &[u8], target: Vertex) -> io::Result<()> {
        let slot = &self.tails[target.position()];
        let tail = match (*slot, usize::from(slot[SLOT - 1])) {
            ([a, b, c, d, ..], 0) => self.long_tails.get(u32::from_le_bytes([a, b, c, d]) as usize),
            (_, length) => &slot[..length],
        };
        for part in [head, tail] {
            if self.filled + part.len() + 2 * SLOT > BUFFER {
                self.output.write_all(&self.buffer[..std::mem::take(&mut self.filled)])?;
            }
            match self.buffer.get_mut(self.filled..self.filled + part.len()) {
                Some(room) => {
                    room.copy_from_slice(part);
                    self.filled += part.len();
                }
                None => self.output.write_all(part)?,
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_of_every_length_come_out_whole() {
        let mut graph = Graph::default();
        let lengths = (0..40).chain([BUFFER - SLOT, BUFFER + 1]);
        let vertices: Vec<_> =
            lengths.map(|length| graph.add_vertex(&"x".repeat(length))).collect();
        let many_short = vertices[..20].repeat(2000);
        let rows =
            [(0, &vertices), (41, &vertices[..2].into()), (15, &many_short), (16, &vertices)];
        let pairs: Vec<[&str; 2]> = (rows.iter())
            .flat_map(|&(source, targets)| targets.iter().map(move |&end| [Vertex(source), end]))
            .map(|pair| pair.map(|vertex| graph.name(vertex)))
            .collect();
        let list = |style| {
            let mut bytes = Vec::new();
            let mut listing = Listing::new(&graph, style, &mut bytes);
            rows.iter().for_each(|(source, row)| listing.row(Vertex(*source), row).unwrap());
            listing.flush().unwrap();
            String::from_utf8(bytes).unwrap()
        };
        let lines: String = pairs.iter().map(|pair| pair.join("\t") + "\n").collect();
        assert!(list(Style::Lines) == lines);
        assert!(format!("[{}]", list(Style::Json)) == serde_json::to_string(&pairs).unwrap());
    }

    #[test]
    fn a_name_cannot_break_its_line_or_drive_a_terminal() {
        assert_eq!(Style::Lines.name("a b"), "a b");
        assert_eq!(Style::Lines.name("a\tb"), "\"a\tb\"");
        assert_eq!(Style::Lines.name(r#""a"@en"#), r#""""a""@en""#);
        assert_eq!(Style::Lines.name(r#"5" nail"#), r#"5" nail"#);
        assert_eq!(Style::Json.name("é\x7f\u{9b}\u{202e}"), r#""é\u007f\u009b\u202e""#);
        assert_eq!(Style::Terminal.name("\x1b[2J"), r"\u{1b}[2J");
    }
}
