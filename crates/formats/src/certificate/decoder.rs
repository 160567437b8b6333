//! The primitives of the binary format, for reading.

use std::io::{ErrorKind, Read};

use certreach_model::Names;

use super::error::{CertificateError, Decoded, repeated_name};

/// The bytes that are read or written at a time.
pub(super) const BUFFER: usize = 1 << 16;

/// How much of its limit a table has used: 2^31 entries, and as many items in all its lists.
#[derive(Clone, Copy, Default)]
pub(super) struct Room(usize);

impl Room {
    #[inline(always)]
    pub(super) fn take(&mut self, count: usize) -> Result<(), String> {
        self.0 = self.0.saturating_add(count);
        if self.0 <= 1 << 31 {
            Ok(())
        } else {
            Err("a table has more than 2^31 entries".to_owned())
        }
    }
}

/// Reads primitives through a buffer.
///
/// A count is only the file's word: callers let their tables grow as the entries arrive, and every
/// entry takes at least a byte, so memory stays proportional to what has been read.
pub(super) struct Decoder<'a> {
    input: &'a mut dyn Read,
    /// `buffer[next..]` is yet to be decoded.
    buffer: Vec<u8>,
    next: usize,
    /// The place in the file of `buffer[0]`.
    offset: u64,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(input: &'a mut dyn Read) -> Self {
        Self { input, buffer: Vec::new(), next: 0, offset: 0 }
    }

    /// The error for a fault at the current place.
    #[cold]
    pub(super) fn malformed(&self, cause: impl std::fmt::Display) -> CertificateError {
        CertificateError::Malformed(format!("at byte {}: {cause}", self.place()))
    }

    /// A varint.
    #[inline(always)]
    pub(super) fn number(&mut self) -> Decoded<u64> {
        // Lengths of one to three bytes mix unpredictably, so this path does not branch on them.
        if let Some(bytes) = self.buffer.get(self.next..).and_then(<[u8]>::first_chunk) {
            let word = u32::from_le_bytes(*bytes);
            let ends = !word & 0x8080_8080;
            if ends != 0 {
                self.next += ends.trailing_zeros() as usize / 8 + 1;
                let word = word & (ends ^ (ends - 1));
                let low = (word & 0x7f) | (word >> 1 & 0x7f << 7);
                return Ok((low | (word >> 2 & 0x7f << 14) | (word >> 3 & 0x7f << 21)).into());
            }
        }
        self.long_number()
    }

    #[cold]
    fn long_number(&mut self) -> Decoded<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.take(1)?[0];
            if shift == 63 && byte > 1 {
                break;
            }
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(self.malformed("a number has more than 64 bits"))
    }

    /// A varint that fits 32 bits.
    #[inline(always)]
    pub(super) fn id(&mut self) -> Decoded<u32> {
        let value = self.number()?;
        self.narrow(value)
    }

    /// The length of a list.
    #[inline]
    pub(super) fn count(&mut self) -> Decoded<usize> {
        self.count_within(&mut Room::default())
    }

    #[inline(always)]
    pub(super) fn count_within(&mut self, room: &mut Room) -> Decoded<usize> {
        let count = usize::try_from(self.number()?).unwrap_or(usize::MAX);
        room.take(count).map(|()| count).map_err(|cause| self.malformed(cause))
    }

    /// A value written as its distance from `last`, which it replaces.
    #[inline(always)]
    pub(super) fn delta(&mut self, last: &mut u32) -> Decoded<u32> {
        *last = unzigzag(*last, self.id()?);
        Ok(*last)
    }

    /// 0 for `None`, and one more than the value otherwise.
    #[inline]
    pub(super) fn optional(&mut self) -> Decoded<Option<u32>> {
        self.number()?.checked_sub(1).map(|value| self.narrow(value)).transpose()
    }

    /// A count and that many deltas.
    #[inline(always)]
    pub(super) fn deltas(
        &mut self,
        last: &mut u32,
        room: &mut Room,
        mut each: impl FnMut(u32),
    ) -> Decoded<()> {
        for _ in 0..self.count_within(room)? {
            each(self.delta(last)?);
        }
        Ok(())
    }

    /// A count and that many entries, each of at least one byte.
    #[inline]
    pub(super) fn list<T>(
        &mut self,
        mut entry: impl FnMut(&mut Self) -> Decoded<T>,
    ) -> Decoded<Vec<T>> {
        let mut entries = Vec::new();
        for _ in 0..self.count()? {
            entries.push(entry(self)?);
        }
        Ok(entries)
    }

    /// The next `length` bytes. The buffer grows only as they arrive.
    #[inline]
    pub(super) fn take(&mut self, length: usize) -> Decoded<&[u8]> {
        if self.peek(length)?.len() < length {
            self.next = self.buffer.len();
            return Err(CertificateError::CutOff(format!("at byte {}", self.place())));
        }
        self.next += length;
        Ok(&self.buffer[self.next - length..self.next])
    }

    /// A length and that many bytes of UTF-8.
    pub(super) fn text(&mut self) -> Decoded<&str> {
        let length = self.count()?;
        self.utf8(length)
    }

    /// A table of distinct names.
    pub(super) fn names(&mut self) -> Decoded<Names> {
        let mut names = Names::default();
        let mut digits = itoa::Buffer::new();
        let mut previous = 0;
        for position in 0..self.count()? {
            let tag = self.number()?;
            let value = self.narrow(tag >> 1)?;
            let name = if tag & 1 == 0 {
                previous = unzigzag(previous, value);
                digits.format(previous)
            } else {
                self.utf8(value as usize)?
            };
            if names.intern(name) as usize != position {
                let cause = repeated_name(name);
                return Err(self.malformed(cause));
            }
        }
        Ok(names)
    }

    /// At least the next `length` bytes, or all that is left. Nothing is consumed.
    #[inline]
    pub(super) fn peek(&mut self, length: usize) -> Decoded<&[u8]> {
        while self.buffer.len() - self.next < length && self.refill()? {}
        Ok(&self.buffer[self.next..])
    }

    /// What is left of the input.
    pub(super) fn into_reader(mut self) -> impl Read + 'a {
        self.buffer.drain(..self.next);
        std::io::Cursor::new(self.buffer).chain(self.input)
    }

    fn utf8(&mut self, length: usize) -> Decoded<&str> {
        self.take(length)?;
        str::from_utf8(&self.buffer[self.next - length..self.next])
            .map_err(|_| self.malformed("a name is not UTF-8"))
    }

    /// A number that must fit 32 bits.
    #[inline(always)]
    pub(super) fn narrow(&self, value: u64) -> Decoded<u32> {
        u32::try_from(value).map_err(|_| self.malformed("an id has more than 32 bits"))
    }

    fn place(&self) -> u64 {
        self.offset + self.next as u64
    }

    /// Reads more, and says whether there was any.
    #[cold]
    fn refill(&mut self) -> Decoded<bool> {
        self.offset = self.place();
        self.buffer.drain(..self.next);
        self.next = 0;
        self.buffer.reserve(BUFFER);
        match self.input.take(BUFFER as u64).read_to_end(&mut self.buffer) {
            Ok(read) => Ok(read > 0),
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(false),
            Err(error) => Err(error.into()),
        }
    }
}

#[inline(always)]
fn unzigzag(base: u32, code: u32) -> u32 {
    base.wrapping_add((code >> 1) ^ (code & 1).wrapping_neg())
}
