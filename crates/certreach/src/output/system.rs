//! What differs between operating systems.

#[cfg(target_os = "linux")]
pub use linux::*;
#[cfg(not(target_os = "linux"))]
pub use not_linux::*;
#[cfg(not(unix))]
pub use not_unix::*;
#[cfg(unix)]
pub use unix::*;

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, fchown};

    use rustix::fs::{Access, Mode, OFlags};

    use super::{File, Metadata, Path, io};

    pub fn is_pipe(path: &Path) -> bool {
        path.metadata().is_ok_and(|metadata| metadata.file_type().is_fifo())
    }

    pub fn is_device(path: &Path) -> bool {
        path.metadata().is_ok_and(|metadata| metadata.file_type().is_char_device())
    }

    pub fn require_writable(path: &Path) -> io::Result<()> {
        Ok(rustix::fs::access(path, Access::WRITE_OK)?)
    }

    /// Opens for writing, and fails where that would wait. The writes do wait.
    pub fn open_at_once(path: &Path) -> io::Result<File> {
        let flags = OFlags::WRONLY | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
        let file = rustix::fs::open(path, flags, Mode::empty())?;
        rustix::fs::fcntl_setfl(&file, OFlags::empty())?;
        Ok(file.into())
    }

    pub fn create_new(path: &Path, mode: u32) -> io::Result<File> {
        File::options().read(true).write(true).create_new(true).mode(mode).open(path)
    }

    /// Whether `file` has the owner and the group of `model`, or could be given them.
    pub fn give_owner(file: &File, model: &Metadata) -> bool {
        file.metadata().is_ok_and(|own| (own.uid(), own.gid()) == (model.uid(), model.gid()))
            || fchown(file, Some(model.uid()), Some(model.gid())).is_ok()
    }
}

#[cfg(not(unix))]
mod not_unix {
    use super::{File, Metadata, Path, io};

    pub fn is_pipe(_: &Path) -> bool {
        false
    }

    pub fn is_device(_: &Path) -> bool {
        false
    }

    pub fn require_writable(path: &Path) -> io::Result<()> {
        open_at_once(path).map(drop)
    }

    pub fn open_at_once(path: &Path) -> io::Result<File> {
        File::options().write(true).open(path)
    }

    pub fn create_new(path: &Path, _: u32) -> io::Result<File> {
        File::create_new(path)
    }

    pub fn give_owner(_: &File, _: &Metadata) -> bool {
        true
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, FallocateFlags, Mode, OFlags, XattrFlags};
    use rustix::io::Errno;
    use rustix::process::{Resource, getrlimit};

    use super::{File, Path, io};

    /// The most that Linux allows the names of a file's attributes, or the value of one.
    const ATTRIBUTE_BYTES: usize = 1 << 16;

    pub fn create_unnamed(folder: &Path, mode: u32) -> io::Result<File> {
        // `link` needs this folder, which a bare container may lack.
        std::fs::metadata("/proc/self/fd")?;
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        Ok(rustix::fs::open(folder, flags, Mode::from_raw_mode(mode))?.into())
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    /// A new file gets the lowest number that is free, so its number tells how many are taken.
    pub fn descriptors_are_scarce(newest: &File) -> bool {
        let most = getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
        u64::from(newest.as_raw_fd().unsigned_abs()) > most / 2
    }

    /// Copies the extended attributes that it may. The access control list is one of them.
    pub fn copy_attributes(from: &Path, to: &File) {
        let (mut names, mut value) = (vec![0; ATTRIBUTE_BYTES], vec![0; ATTRIBUTE_BYTES]);
        let length = rustix::fs::listxattr(from, &mut names[..]).unwrap_or(0);
        for name in names[..length].split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
            if let Ok(length) = rustix::fs::getxattr(from, name, &mut value[..]) {
                let _ = rustix::fs::fsetxattr(to, name, &value[..length], XattrFlags::empty());
            }
        }
    }

    /// Fails if the file system says that it has no room for so long a file.
    pub fn reserve(file: &File, length: u64) -> io::Result<()> {
        match rustix::fs::fallocate(file, FallocateFlags::KEEP_SIZE, 0, length) {
            Err(full @ (Errno::NOSPC | Errno::DQUOT | Errno::FBIG)) => Err(full.into()),
            _ => Ok(()),
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod not_linux {
    use super::{File, Path, io};

    pub fn create_unnamed(_: &Path, _: u32) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// A draft has a name here, and so no need of its descriptor.
    pub fn descriptors_are_scarce(_: &File) -> bool {
        true
    }

    pub fn copy_attributes(_: &Path, _: &File) {}

    pub fn reserve(_: &File, _: u64) -> io::Result<()> {
        Ok(())
    }
}
