//! Bytes that another thread decompresses while the earlier ones are parsed.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread;

type Bytes = Box<dyn Read + Send>;

const CHUNK_BYTES: usize = 256 << 10;

/// The same bytes, and the same error after them. A thread starts only after the first chunk, and
/// only if the caller runs on a pool of several.
pub(super) fn read_ahead(bytes: Bytes) -> Bytes {
    if rayon::current_thread_index().is_none() || rayon::current_num_threads() == 1 {
        return bytes;
    }
    Box::new(Ahead::Near(bytes.take(CHUNK_BYTES as u64)))
}

enum Ahead {
    Near(io::Take<Bytes>),
    /// The chunk at hand, and those to come. An empty one ends them.
    Far(Cursor<Vec<u8>>, Receiver<io::Result<Vec<u8>>>),
    Ended,
    Failed,
}

impl Read for Ahead {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let stopped = || io::Error::other("its decompression has stopped");
        match self {
            Self::Near(bytes) if bytes.limit() > 0 => return bytes.read(buffer),
            Self::Far(chunk, _) if chunk.position() < chunk.get_ref().len() as u64 => {
                return chunk.read(buffer);
            }
            Self::Ended => return Ok(0),
            _ => {}
        }
        *self = match std::mem::replace(self, Self::Failed) {
            Self::Near(bytes) => Self::Far(Cursor::default(), start(bytes.into_inner())?),
            Self::Far(_, chunks) => match chunks.recv().map_err(|_| stopped())?? {
                chunk if chunk.is_empty() => Self::Ended,
                chunk => Self::Far(Cursor::new(chunk), chunks),
            },
            _ => return Err(stopped()),
        };
        self.read(buffer)
    }
}

/// The thread ends with the bytes, or once nobody takes them.
fn start(mut bytes: Bytes) -> io::Result<Receiver<io::Result<Vec<u8>>>> {
    let (sender, chunks) = sync_channel(4);
    thread::Builder::new().name("decompress".to_owned()).spawn(move || {
        loop {
            let mut chunk = Vec::with_capacity(CHUNK_BYTES);
            let count = bytes.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut chunk);
            if !chunk.is_empty() && sender.send(Ok(chunk)).is_err() {
                return;
            } else if !matches!(count, Ok(CHUNK_BYTES)) {
                return drop(sender.send(count.map(|_| Vec::new())));
            }
        }
    })?;
    Ok(chunks)
}
