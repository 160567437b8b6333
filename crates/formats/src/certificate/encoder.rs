//! The primitives of the binary format, for writing.

use std::io::{self, Write};

use certreach_model::Names;

use super::decoder::BUFFER;

/// The longest varint: 64 bits, seven to a byte.
const LONGEST: usize = 10;

/// Writes primitives through a buffer. The first failure is kept for [`Encoder::finish`].
pub(super) struct Encoder<'a> {
    output: &'a mut dyn Write,
    buffer: Box<[u8; BUFFER]>,
    filled: usize,
    status: io::Result<()>,
}

impl<'a> Encoder<'a> {
    pub(super) fn new(output: &'a mut dyn Write) -> Self {
        Self { output, buffer: Box::new([0; BUFFER]), filled: 0, status: Ok(()) }
    }

    /// A varint: seven bits to a byte, lowest first, the top bit set on all but the last.
    #[inline]
    pub(super) fn number(&mut self, value: impl Into<u64>) {
        let mut value = value.into();
        if self.filled > BUFFER - LONGEST {
            self.drain();
        }
        let mut filled = self.filled;
        while value >= 0x80 {
            self.buffer[filled] = value.to_le_bytes()[0] | 0x80;
            filled += 1;
            value >>= 7;
        }
        self.buffer[filled] = value.to_le_bytes()[0];
        self.filled = filled + 1;
    }

    /// The length of a list.
    #[inline]
    pub(super) fn count(&mut self, count: usize) {
        self.number(count as u64);
    }

    /// The number that says which kind of value follows.
    pub(super) fn tag(&mut self, tag: u8) -> &mut Self {
        self.number(tag);
        self
    }

    /// `value` as its distance from `last`, which it replaces.
    #[inline]
    pub(super) fn delta(&mut self, last: &mut u32, value: u32) {
        self.number(zigzag(std::mem::replace(last, value), value));
    }

    /// 0 for `None`, and one more than the value otherwise.
    #[inline]
    pub(super) fn optional(&mut self, value: Option<u32>) {
        self.number(value.map_or(0, |value| u64::from(value) + 1));
    }

    /// A count and that many deltas.
    #[inline]
    pub(super) fn deltas(&mut self, last: &mut u32, values: impl ExactSizeIterator<Item = u32>) {
        self.count(values.len());
        values.for_each(|value| self.delta(last, value));
    }

    /// Bytes as they are. No count is written.
    pub(super) fn bytes(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(BUFFER) {
            if self.filled + chunk.len() > BUFFER {
                self.drain();
            }
            self.buffer[self.filled..][..chunk.len()].copy_from_slice(chunk);
            self.filled += chunk.len();
        }
    }

    /// A length and that many bytes of UTF-8.
    pub(super) fn text(&mut self, text: &str) {
        self.count(text.len());
        self.bytes(text.as_bytes());
    }

    /// A table of names. A numeral is written as its distance from the numeral before it.
    pub(super) fn names(&mut self, names: &Names) {
        self.count(names.len());
        let mut previous = 0;
        for name in names.iter() {
            if let Some(value) = numeral(name) {
                self.number(u64::from(zigzag(previous, value)) << 1);
                previous = value;
            } else {
                self.number((name.len() as u64) << 1 | 1);
                self.bytes(name.as_bytes());
            }
        }
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        self.drain();
        self.status?;
        self.output.flush()
    }

    #[cold]
    fn drain(&mut self) {
        if self.status.is_ok() {
            self.status = self.output.write_all(&self.buffer[..self.filled]);
        }
        self.filled = 0;
    }
}

/// The difference modulo 2^32, with 0, -1, 1, -2, … numbered 0, 1, 2, 3, ….
#[inline]
fn zigzag(base: u32, value: u32) -> u32 {
    let difference = value.wrapping_sub(base).cast_signed();
    ((difference << 1) ^ (difference >> 31)).cast_unsigned()
}

/// The value of a name that is the shortest decimal spelling of a 32-bit number.
#[inline]
fn numeral(name: &str) -> Option<u32> {
    match name.as_bytes() {
        [b'0'] | [b'1'..=b'9', ..] => name.parse().ok(),
        _ => None,
    }
}
