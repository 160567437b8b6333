//! Where an input comes from.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use certreach_model::Budget;
use encoding_rs::Encoding;

use super::compression;
use crate::account::Account;
use crate::{Diagnostic, Skipped, excerpt};

/// An input: a file, a folder, standard input or bytes in memory.
///
/// Readers leave their warnings with the source; [`Source::take_warnings`] collects them.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    place: Place,
    encoding: Option<&'static Encoding>,
    account: Arc<Mutex<Account>>,
    budget: Budget,
}

/// Bytes that fail to be read once the budget is exhausted.
struct Budgeted(Box<dyn Read + Send>, Budget);

impl Read for Budgeted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.check().map_err(io::Error::other)?;
        self.0.read(buffer)
    }
}

#[derive(Clone, Debug)]
enum Place {
    Path(PathBuf),
    StandardInput,
    Memory(Arc<[u8]>),
}

impl Source {
    /// The file or folder at `path`. The path `-` is standard input.
    pub fn path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Self::new("<stdin>".to_owned(), Place::StandardInput);
        }
        Self::new(path.display().to_string(), Place::Path(path.to_owned()))
    }

    /// Text or bytes in memory, read as a file called `name` would be.
    pub fn memory(name: impl Into<String>, content: impl AsRef<[u8]>) -> Self {
        Self::new(name.into(), Place::Memory(content.as_ref().into()))
    }

    fn new(name: String, place: Place) -> Self {
        Self { name, place, encoding: None, account: Arc::default(), budget: Budget::default() }
    }

    /// A file of this folder. It shares the folder's encoding and account.
    pub(crate) fn member(&self, path: PathBuf) -> Self {
        Self { name: path.display().to_string(), place: Place::Path(path), ..self.clone() }
    }

    /// This source with a fresh account, unless it can be read only once.
    #[doc(hidden)]
    pub fn again(&self) -> Option<Self> {
        let lasts = match &self.place {
            Place::Path(path) => path.is_file() || path.is_dir(),
            Place::StandardInput => false,
            Place::Memory(_) => true,
        };
        lasts.then(|| Self { account: Arc::default(), ..self.clone() })
    }

    /// Sets the encoding, such as `windows-1251`. A byte-order mark overrides it.
    pub fn with_encoding(mut self, label: &str) -> Result<Self, Diagnostic> {
        let unknown = || {
            Diagnostic::error(format!("{} is not a known encoding", excerpt(label)))
                .with_help("use a name such as utf-8, utf-16le, windows-1252 or shift_jis")
        };
        let encoding = Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(unknown)?;
        self.encoding = Some(encoding);
        Ok(self)
    }

    /// Lets another thread stop the reading, which then ends in an error.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path, if this is a file or a folder.
    pub fn as_path(&self) -> Option<&Path> {
        match &self.place {
            Place::Path(path) => Some(path),
            _ => None,
        }
    }

    /// The name's extension in lower case, not counting `.gz` and `.zst`.
    pub fn extension(&self) -> Option<String> {
        self.stem_and_extension().1
    }

    pub(crate) fn stem_and_extension(&self) -> (&str, Option<String>) {
        fn split(name: &str) -> (&str, Option<String>) {
            name.rsplit_once('.')
                .map_or((name, None), |(stem, end)| (stem, Some(end.to_lowercase())))
        }
        let name = Path::new(&self.name).file_name().and_then(|name| name.to_str());
        match split(name.unwrap_or_default()) {
            (stem, Some(end)) if matches!(&*end, "gz" | "zst" | "zstd") => split(stem),
            parts => parts,
        }
    }

    /// The bytes, decompressed if they are gzip or zstd.
    pub fn open_bytes(&self) -> Result<Box<dyn Read + Send>, Diagnostic> {
        self.open_compressed().map(|(bytes, _)| bytes)
    }

    pub(super) fn open_compressed(&self) -> Result<compression::Opened, Diagnostic> {
        let raw: Box<dyn Read + Send> = match &self.place {
            Place::Path(path) => Box::new(File::open(path).map_err(|e| self.unreadable(&e))?),
            Place::StandardInput => Box::new(io::stdin()),
            Place::Memory(bytes) => Box::new(io::Cursor::new(Arc::clone(bytes))),
        };
        let raw = Box::new(Budgeted(raw, self.budget.clone()));
        compression::open(raw).map_err(|error| self.unreadable(&error))
    }

    /// An error in this source.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).in_file(&self.name)
    }

    /// Keeps a warning about this source.
    pub fn warn(&self, warning: Diagnostic) {
        self.account().warnings.push(warning.in_file(&self.name));
    }

    /// The warnings since the last call.
    pub fn take_warnings(&self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.account().warnings)
    }

    /// Notes that `count` parts, from `line` on, are left out. Line 0 stands for the whole file.
    pub(crate) fn skip(&self, reason: &'static str, line: u64, count: u64) {
        self.account().skip(&self.name, reason, line, count);
    }

    pub(crate) fn has_skipped(&self, reason: &str) -> bool {
        self.account().skipped.iter().any(|skipped| skipped.reason == reason)
    }

    pub(crate) fn take_skipped(&self) -> Vec<Skipped> {
        std::mem::take(&mut self.account().skipped)
    }

    fn account(&self) -> MutexGuard<'_, Account> {
        self.account.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn encoding(&self) -> Option<&'static Encoding> {
        self.encoding
    }

    pub(crate) fn unreadable(&self, error: &io::Error) -> Diagnostic {
        let cause = match error.kind() {
            io::ErrorKind::NotFound => "there is no such file".to_owned(),
            io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
            _ => error.to_string(),
        };
        self.error(format!("cannot read `{}`: {cause}", self.name))
    }
}
