//! What a file's first bytes tell: gzip and zstd, which are undone, and wrappings that are not.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::bufread::GzDecoder;

use super::ahead::read_ahead;
use crate::limits::{COMPRESSION_RATIO, FREELY_DECOMPRESSED_BYTES, ZSTD_WINDOW_BYTES};

type Bytes = Box<dyn Read + Send>;

/// The plain bytes, and the name of the compression that they were under.
pub(super) type Opened = (Bytes, Option<&'static str>);

pub(super) fn open(raw: Bytes) -> io::Result<Opened> {
    let (head, whole) = peek(raw)?;
    let Some(name) = compression(&head) else { return Ok((whole, None)) };
    let consumed = Arc::new(AtomicU64::new(0));
    let input =
        BufReader::with_capacity(1 << 15, Counted { inner: whole, count: consumed.clone() });
    let inner: Bytes = if name == "gzip" {
        Box::new(GzipMembers(GzDecoder::new(Box::new(input))))
    } else {
        let mut frames = zstd::Decoder::with_buffer(input)?;
        frames.window_log_max(ZSTD_WINDOW_BYTES.ilog2())?;
        Box::new(frames)
    };
    let (head, whole) = peek(Box::new(Bounded { name, inner, consumed, produced: 0 }))?;
    match compression(&head) {
        Some(_) => Err(io::Error::other("it is compressed twice; decompress it first")),
        None => Ok((read_ahead(whole), Some(name))),
    }
}

fn compression(head: &[u8]) -> Option<&'static str> {
    match head {
        [0x1f, 0x8b, ..] => Some("gzip"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some("zstd"),
        _ => None,
    }
}

/// The first bytes, and all the bytes. Fails if they only wrap the data, or stand in for it.
fn peek(mut bytes: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let mut head = Vec::new();
    bytes.by_ref().take(512).read_to_end(&mut head)?;
    let opens =
        |magic: &[u8]| head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&head).starts_with(magic);
    let packed =
        |kind: &str| format!("it is {kind}; unpack it first, as only gzip and zstd are undone");
    let cause = if opens(b"version https://git-lfs.github.com/spec/") {
        "it is a Git LFS pointer, and not the data; fetch that with `git lfs pull`".to_owned()
    } else if let Some((_, kind)) = PACKINGS.iter().find(|(magic, _)| opens(magic)) {
        packed(kind)
    } else if opens(b"BZh") && head.get(4..7) == Some(b"1AY") {
        packed("compressed with bzip2")
    } else if opens(b"07070") && head.contains(&0) {
        packed("a cpio archive")
    } else if is_tar(&head) == Some(true) {
        packed("a tar archive")
    } else {
        return Ok((head.clone(), Box::new(Cursor::new(head).chain(bytes))));
    };
    Err(io::Error::other(cause))
}

const PACKINGS: [(&[u8], &str); 10] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet workbook"),
    (b"PK\x05\x06", "a zip archive"),
    (b"7z\xbc\xaf", "a 7z archive"),
    (b"Rar!\x1a", "a RAR archive"),
    (b"MSCF\0", "a cabinet archive"),
    (b"!<arch>\n", "an ar archive"),
    (b"\xfd7zXZ", "compressed with xz"),
    (b"\x04\x22\x4d\x18", "compressed with lz4"),
    (b"LZIP\x01", "compressed with lzip"),
    (b"\x1f\x9d", "compressed with compress"),
];

/// Every dialect of tar sums the bytes of its header, with blanks in the place of the sum.
fn is_tar(head: &[u8]) -> Option<bool> {
    let field = head.get(148..156).filter(|_| head.contains(&0))?;
    let stored = u32::from_str_radix(str::from_utf8(field).ok()?.trim_matches([' ', '\0']), 8);
    let sum = |bytes: &[u8]| bytes.iter().copied().map(u32::from).sum::<u32>();
    Some(stored == Ok(sum(head) - sum(field) + sum(&[b' '; 8])))
}

struct Counted<R> {
    inner: R,
    count: Arc<AtomicU64>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.count.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

/// Refuses data that grows out of all proportion.
struct Bounded {
    name: &'static str,
    inner: Bytes,
    consumed: Arc<AtomicU64>,
    produced: u64,
}

impl Read for Bounded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let name = self.name;
        let count = self.inner.read(buffer).map_err(|error| {
            // The zstd library tells its faults apart only by their words.
            let cause = error.to_string();
            let cause = if cause.contains("checksum") { "wrong checksum" } else { &cause };
            io::Error::other(if cause.contains("too much memory") {
                format!("its zstd window is over the limit of {ZSTD_WINDOW_BYTES} bytes; decompress it first")
            } else {
                format!("its {name} data is damaged or cut off ({cause})")
            })
        })?;
        self.produced += count as u64;
        let allowed = self.consumed.load(Ordering::Relaxed).saturating_mul(COMPRESSION_RATIO);
        if self.produced > allowed.max(FREELY_DECOMPRESSED_BYTES) {
            return Err(io::Error::other(format!(
                "its {name} data grows past the limit of {COMPRESSION_RATIO} times its size; \
                 if that is intended, decompress it first"
            )));
        }
        Ok(count)
    }
}

/// Every member of a gzip file in turn. Tapes and block devices pad a member with zero bytes.
struct GzipMembers(GzDecoder<Box<dyn BufRead + Send>>);

impl Read for GzipMembers {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.0.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let input = self.0.get_mut();
            while input.fill_buf()?.first() == Some(&0) {
                input.consume(1);
            }
            if input.fill_buf()?.is_empty() {
                return Ok(0);
            }
            self.0 = GzDecoder::new(std::mem::replace(input, Box::new(io::empty())));
        }
    }
}
