//! Files that are written whole or not at all.
//!
//! ```
//! use certreach::output::OutputFile;
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("pairs.txt");
//!
//! let mut file = OutputFile::create(&path, &[])?;
//! file.fill(|output| writeln!(output, "x\ty"))?;
//! assert!(!path.exists());
//! file.commit()?;
//! assert_eq!(std::fs::read_to_string(&path)?, "x\ty\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod draft;
mod escaping;
mod fields;
mod paths;
mod stream;
mod system;

use std::fs::{self, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use certreach_formats::certificate::CertificateFormat;

use draft::Draft;
#[doc(hidden)]
pub use escaping::write_escaped;
#[doc(hidden)]
pub use fields::{tab_separated, terminal_field};
use paths::{follow_links, is_part_of, same_file};
use stream::Stream;
#[doc(hidden)]
pub use stream::{hang_up_pipes, promise_pipe};

/// A destination that has been found writable, and is as yet untouched.
///
/// A file is replaced by [`commit`](Self::commit), and keeps its owner, its permissions and the
/// symbolic links to it. Without that call it stays as it was. A pipe or a device is written at
/// once, and a terminal gets its control characters spelt out.
#[derive(Debug)]
pub struct OutputFile {
    /// The path as the user gave it.
    path: PathBuf,
    sink: Sink,
}

#[derive(Debug)]
enum Sink {
    Nowhere,
    Stream(Stream),
    Draft(Draft),
}

/// Why an output cannot be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
#[non_exhaustive]
pub struct OutputError {
    /// The output.
    pub path: PathBuf,
    /// What stands in the way.
    pub cause: io::Error,
}

impl OutputFile {
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Prepares to write `path`, unless that would destroy one of `inputs` or a file in one of
    /// them. The path `-` is standard output. Call it before any long work.
    pub fn create(path: impl AsRef<Path>, inputs: &[&Path]) -> Result<Self, OutputError> {
        let path = path.as_ref();
        Ok(Self { path: path.to_owned(), sink: open(path, inputs).map_err(failed(path))? })
    }

    /// Stands in for `path`, which another process writes.
    #[doc(hidden)]
    pub fn nowhere(path: &Path) -> Self {
        stream::forget_pipe(path);
        Self { path: path.to_owned(), sink: Sink::Nowhere }
    }

    /// Whether the content goes to standard output, under whatever name.
    pub fn is_standard_output(&self) -> bool {
        matches!(self.sink, Sink::Stream(Stream::StandardOutput))
    }

    /// Writes the content, through a buffer. Any number of filled files can wait to be committed.
    pub fn fill(
        &mut self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), OutputError> {
        let buffered = |output: &mut dyn Write| {
            let mut output = BufWriter::with_capacity(1 << 16, output);
            content(&mut output).and_then(|()| output.flush())
        };
        let written = match &mut self.sink {
            Sink::Nowhere => buffered(&mut io::sink()),
            Sink::Stream(stream) => stream.write(buffered),
            Sink::Draft(draft) => draft.write(buffered),
        };
        written.map_err(failed(&self.path))
    }

    /// Puts the content in place.
    pub fn commit(self) -> Result<(), OutputError> {
        Self::commit_all([self])
    }

    /// Puts several files in place. None is touched until there is room for all.
    pub fn commit_all(files: impl IntoIterator<Item = Self>) -> Result<(), OutputError> {
        let drafts = files.into_iter().filter_map(|Self { path, sink }| match sink {
            Sink::Draft(draft) => Some((path, draft)),
            _ => None,
        });
        let mut drafts: Vec<_> = drafts.collect();
        for (path, draft) in &mut drafts {
            draft.prepare().map_err(failed(path))?;
        }
        let mut names = draft::names();
        drafts
            .iter_mut()
            .try_for_each(|(path, draft)| draft.commit(&mut names).map_err(failed(path)))
    }
}

/// Removes the drafts of a process that is about to end, after any commit that is under way.
/// Whatever touches an output afterwards waits for that end.
#[doc(hidden)]
pub fn remove_drafts() {
    let names = draft::names();
    names.iter().for_each(|name| drop(fs::remove_file(name)));
    std::mem::forget(names);
}

/// How a certificate is best stored at `path`: as JSON if the name ends in `.json` or it is a
/// terminal, and else in binary.
pub fn certificate_format(path: impl AsRef<Path>) -> CertificateFormat {
    let path = path.as_ref();
    match path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json")) || is_terminal(path) {
        true => CertificateFormat::Json,
        false => CertificateFormat::Binary,
    }
}

/// Whether `path` leads to a terminal.
#[doc(hidden)]
pub fn is_terminal(path: &Path) -> bool {
    use io::IsTerminal;
    if path == Path::new("-") || same_file(path, Path::new("/dev/stdout")) {
        return io::stdout().is_terminal();
    }
    system::is_device(path) && system::open_at_once(path).is_ok_and(|file| file.is_terminal())
}

fn failed(path: &Path) -> impl FnOnce(io::Error) -> OutputError {
    |cause| OutputError { path: path.to_owned(), cause }
}

fn open(path: &Path, inputs: &[&Path]) -> io::Result<Sink> {
    if path == Path::new("-") {
        return Ok(Sink::Stream(Stream::StandardOutput));
    }
    let existing = match fs::metadata(path) {
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    if path.to_string_lossy().ends_with(std::path::is_separator)
        || existing.as_ref().is_some_and(Metadata::is_dir)
    {
        return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder"));
    }
    let destination = follow_links(path)?;
    if existing.as_ref().is_some_and(Metadata::is_file)
        && let Some(input) = inputs.iter().find(|input| is_part_of(path, input))
    {
        return Err(io::Error::other(format!("it is also an input ({})", input.display())));
    }
    if let Some(stream) = Stream::standard(path) {
        return Ok(Sink::Stream(stream));
    }
    match destination {
        Some(destination) if existing.as_ref().is_none_or(Metadata::is_file) => {
            Draft::new(destination, existing).map(Sink::Draft)
        }
        _ => Stream::open(path).map(Sink::Stream),
    }
}
