//! The content of a file, until it is complete.
//!
//! A draft lies beside its destination, which one rename then replaces. On Linux it has no name
//! until then, so that not even a kill leaves anything behind. Where a rename cannot work or would
//! change the owner, the complete draft is copied over the destination instead.

use std::collections::BTreeSet;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::paths::folder_of;
use super::system;

/// The names that drafts have. Whoever holds them is not interrupted by the end of the process.
pub fn names() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    static NAMES: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Until it is committed, it has a descriptor, a name, or both.
#[derive(Debug)]
pub struct Draft {
    file: Option<File>,
    name: Option<PathBuf>,
    folder: PathBuf,
    /// The path with its symbolic links followed, so that they survive.
    destination: PathBuf,
    in_place: bool,
}

impl Draft {
    /// A draft for `destination`, where there is the `existing` file or none.
    pub fn new(destination: PathBuf, existing: Option<Metadata>) -> io::Result<Self> {
        let folder = folder_of(&destination);
        let Some(existing) = existing else { return Self::inside(folder, &destination, false) };
        system::require_writable(&destination)?;
        let mut draft = match Self::inside(folder, &destination, true) {
            Ok(draft) => draft,
            Err(error) if is_refusal(&error) => {
                let draft = Self::inside(&std::env::temp_dir(), &destination, true);
                let mut draft = draft.map_err(|_| error)?;
                draft.in_place = true;
                return Ok(draft);
            }
            Err(error) => return Err(error),
        };
        let file = draft.file()?;
        let has_owner = system::give_owner(file, &existing);
        if has_owner {
            system::copy_attributes(&destination, file);
            // Some file systems have no permissions to keep.
            let _ = file.set_permissions(existing.permissions());
        }
        draft.in_place = !has_owner;
        Ok(draft)
    }

    fn inside(folder: &Path, destination: &Path, is_private: bool) -> io::Result<Self> {
        let mode = if is_private { 0o600 } else { 0o666 };
        let (file, name) = match system::create_unnamed(folder, mode) {
            Ok(file) => (file, None),
            Err(_) => under_fresh_name(folder, |name| system::create_new(name, mode))
                .map(|(file, name)| (file, Some(name)))?,
        };
        let (folder, destination) = (folder.to_owned(), destination.to_owned());
        Ok(Self { file: Some(file), name, folder, destination, in_place: false })
    }

    pub fn write(
        &mut self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let file = self.file()?;
        content(file)?;
        if system::descriptors_are_scarce(file) { self.close() } else { Ok(()) }
    }

    /// Does all of a commit that a full disk can prevent.
    pub fn prepare(&mut self) -> io::Result<()> {
        if !self.in_place {
            return self.close();
        }
        self.open_destination().map(drop)
    }

    /// Follows [`Self::prepare`].
    pub fn commit(&mut self, names: &mut BTreeSet<PathBuf>) -> io::Result<()> {
        if let Some(name) = self.name.as_ref().filter(|_| !self.in_place) {
            match fs::rename(name, &self.destination) {
                Ok(()) => {
                    names.remove(name);
                    self.name = None;
                    return Ok(());
                }
                // The destination is a mount point.
                Err(error) if is_refusal(&error) && self.destination.is_file() => {}
                Err(error) => return Err(error),
            }
        }
        let (mut destination, draft) = (self.open_destination()?, self.file()?);
        draft.rewind()?;
        let length = io::copy(draft, &mut destination)?;
        destination.set_len(length)
    }

    /// The destination as it is, with room for the draft.
    fn open_destination(&mut self) -> io::Result<File> {
        let length = match &self.name {
            Some(name) => name.metadata()?.len(),
            None => self.file()?.metadata()?.len(),
        };
        let destination = File::options().write(true).open(&self.destination)?;
        system::reserve(&destination, length)?;
        Ok(destination)
    }

    fn file(&mut self) -> io::Result<&mut File> {
        let file = match (self.file.take(), &self.name) {
            (Some(file), _) => file,
            (None, Some(name)) => File::options().read(true).append(true).open(name)?,
            (None, None) => return Err(ErrorKind::NotFound.into()),
        };
        Ok(self.file.insert(file))
    }

    /// Trades the descriptor for a name.
    fn close(&mut self) -> io::Result<()> {
        let Some(file) = self.file.take() else { return Ok(()) };
        if self.name.is_some() {
            // A network file system may report a full disk only now.
            return file.sync_all();
        }
        self.name = Some(under_fresh_name(&self.folder, |name| system::link(&file, name))?.1);
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(name) = &self.name {
            let _ = fs::remove_file(name);
            names().remove(name);
        }
    }
}

/// Whether a folder's entries may not be changed, though its files may be.
fn is_refusal(error: &io::Error) -> bool {
    use ErrorKind::{CrossesDevices, PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    matches!(error.kind(), CrossesDevices | PermissionDenied | ReadOnlyFilesystem | ResourceBusy)
}

fn under_fresh_name<T>(
    folder: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, PathBuf)> {
    let mut names = names();
    let mut fresh = tempfile::Builder::new();
    let made = fresh.prefix(".certreach-").suffix(".partial").make_in(folder, create)?.keep()?;
    names.insert(made.1.clone());
    Ok(made)
}
