//! Outputs that cannot be replaced: pipes, devices and open descriptors.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::paths::same_file;
use super::{system, write_escaped};

#[derive(Debug)]
pub enum Stream {
    StandardOutput,
    StandardError,
    /// A named pipe is not open while it has no reader. To wait for one could keep that from
    /// sending the input.
    Other(PathBuf, Option<File>),
}

impl Stream {
    /// Opened anew, a log would have two positions, and each writer would overwrite the other.
    pub fn standard(path: &Path) -> Option<Self> {
        let is = |other: &str| same_file(path, Path::new(other));
        match (is("/dev/null"), is("/dev/stdout"), is("/dev/stderr")) {
            (false, true, _) => Some(Self::StandardOutput),
            (false, _, true) => Some(Self::StandardError),
            _ => None,
        }
        .inspect(|_| forget_pipe(path))
    }

    pub fn open(path: &Path) -> io::Result<Self> {
        let file = if system::is_pipe(path) {
            system::require_writable(path)?;
            promise_pipe(path);
            // Once it is open, its reader sees the end however this process ends.
            meet_reader(path)
        } else {
            Some(File::options().append(true).open(path)?)
        };
        Ok(Self::Other(path.to_owned(), file))
    }

    pub fn write(
        &mut self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        fn to(
            output: &mut (impl Write + IsTerminal),
            content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        ) -> io::Result<()> {
            if output.is_terminal() { write_escaped(output, content) } else { content(output) }
        }
        match self {
            Self::StandardOutput => to(&mut io::stdout().lock(), content),
            Self::StandardError => to(&mut io::stderr(), content),
            Self::Other(path, file) => {
                let open = || File::options().append(true).open(&path);
                let mut file = file.take().map_or_else(open, Ok)?;
                forget_pipe(path);
                to(&mut file, content)
            }
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        if let Self::Other(path, _) = self
            && promised().contains(path)
        {
            meet_reader(path);
        }
    }
}

/// Notes that `path` is to be written. If it is a named pipe, its reader waits until it is opened.
pub fn promise_pipe(path: &Path) {
    if system::is_pipe(path) {
        forget_pipe(path);
        promised().push(path.to_owned());
    }
}

/// Gives the end of the file to the readers of the named pipes that were promised and not opened.
/// A reader that has not yet arrived is waited for with so much `patience`.
pub fn hang_up_pipes(patience: Duration) {
    let (started, mut pipes) = (Instant::now(), promised().clone());
    loop {
        pipes.retain(|path| system::is_pipe(path) && meet_reader(path).is_none());
        if pipes.is_empty() || started.elapsed() >= patience {
            return;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub fn forget_pipe(path: &Path) {
    promised().retain(|other| !same_file(path, other));
}

/// Opens a named pipe, if it has a reader.
fn meet_reader(path: &Path) -> Option<File> {
    system::open_at_once(path).ok().inspect(|_| forget_pipe(path))
}

fn promised() -> MutexGuard<'static, Vec<PathBuf>> {
    static PROMISED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    PROMISED.lock().unwrap_or_else(PoisonError::into_inner)
}
