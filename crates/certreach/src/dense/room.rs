//! Whether there is room for a dense separator.

use std::path::Path;

use certreach_model::dense::MOST_VERTICES;

use super::size::Size;
use crate::Error;
use crate::memory::{MemoryLimit, spell};
use crate::output::OutputFile;

impl Size {
    /// Fails unless a separator of this size over so many `vertices` fits the memory and the disk.
    pub(crate) fn admit(
        self,
        vertices: usize,
        memory: Option<MemoryLimit>,
        destination: Option<&OutputFile>,
    ) -> Result<(), Error> {
        let free = || destination.and_then(|file| free_space(file.path()));
        let cause = if vertices > MOST_VERTICES {
            format!("a dense separator has at most {MOST_VERTICES} vertices")
        } else if let Some(most) =
            memory.or_else(MemoryLimit::available).filter(|most| self.memory > most.bytes())
        {
            format!("making it needs {} of memory, of which there is {most}", spell(self.memory))
        } else if let Some(free) = free().filter(|&free| self.file > free) {
            format!("the disk has {} free", spell(free))
        } else {
            return Ok(());
        };
        let size = spell(self.file);
        Err(Error::NoRoom(format!(
            "the dense separator for {vertices} vertices would take up to {size}, and {cause}"
        )))
    }
}

/// The room for a file at `path`, unless it is a stream or the system does not tell.
#[cfg(target_os = "linux")]
fn free_space(path: &Path) -> Option<u64> {
    if path == Path::new("-") || path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return None;
    }
    let path = path.canonicalize().or_else(|_| std::path::absolute(path)).ok()?;
    let disk = rustix::fs::statvfs(path.parent()?).ok().filter(|disk| disk.f_blocks > 0)?;
    Some(disk.f_bavail.saturating_mul(disk.f_frsize))
}

#[cfg(not(target_os = "linux"))]
fn free_space(_: &Path) -> Option<u64> {
    None
}
