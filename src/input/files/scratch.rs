//! A scratch file, which is filled beside the file that it is to replace and then renamed to it.
//!
//! Its name says which file it is for, and its writer keeps it locked. So one that is not locked
//! was left by a process that was killed, and can be removed.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::destination::folder_of;
use crate::storage::hash_text;

pub(super) struct Scratch {
    file: NamedTempFile,
    target: PathBuf,
}

impl Scratch {
    /// An empty one, with the permissions that `target` has or would get.
    pub fn beside(target: &Path) -> io::Result<Self> {
        let names_a_folder = target.file_name().is_none() || target.to_string_lossy().ends_with('/');
        if names_a_folder || target.is_dir() {
            return Err(io::Error::other("it is a folder"));
        }
        let permissions = match fs::metadata(target) {
            Ok(metadata) => Some(metadata.permissions()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        if permissions.as_ref().is_some_and(|permissions| permissions.readonly()) {
            return Err(io::Error::other("it is read-only"));
        }

        let create = |path: &Path| File::create_new(path);
        let file = tempfile::Builder::new().prefix(&prefix(target)).make_in(folder_of(target), create)?;
        // Some network file systems have no locks. Leftovers there are never removed.
        let _ = file.as_file().try_lock();
        if let Some(permissions) = permissions {
            file.as_file().set_permissions(permissions)?;
        }
        Ok(Self { file, target: target.into() })
    }

    /// Writes the contents, and waits until they are on the disk.
    pub fn fill(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let mut out = BufWriter::new(self.file.as_file());
        fill(&mut out)?;
        out.flush()?;
        self.file.as_file().sync_all()
    }

    /// Closes the file, and then renames it. The caller must have closed the target, as Windows
    /// does not rename over a file that is open.
    pub fn take_over(self) -> io::Result<()> {
        let closed = self.file.into_temp_path();
        closed.persist(self.target).map_err(|failure| failure.error)
    }
}

/// The target's name goes in as a hash, as it may already be as long as a name can be.
fn prefix(target: &Path) -> String {
    let name = target.file_name().unwrap_or_default().to_string_lossy();
    format!(".netknit-{:016x}-", hash_text(&name))
}

/// Removes the scratch files that killed processes left for `target`. Tells whether there is one
/// that is still being written.
pub(super) fn remove_leftovers(target: &Path) -> bool {
    let Ok(entries) = fs::read_dir(folder_of(target)) else {
        return false;
    };
    let prefix = prefix(target);
    let mut is_being_written = false;
    for entry in entries.flatten() {
        let is_scratch = entry.file_name().to_string_lossy().starts_with(&prefix);
        if !is_scratch || !entry.file_type().is_ok_and(|kind| kind.is_file()) {
            continue;
        }
        let Ok(file) = File::options().write(true).open(entry.path()) else {
            continue;
        };
        let locked = file.try_lock();
        drop(file);
        match locked {
            // One that cannot be removed only wastes room.
            Ok(()) => fs::remove_file(entry.path()).unwrap_or_default(),
            Err(TryLockError::WouldBlock) => is_being_written = true,
            Err(TryLockError::Error(_)) => {}
        }
    }
    is_being_written
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_dead_scratch_files_of_the_same_target_are_removed() {
        let folder = tempfile::tempdir().unwrap();
        let [target, other] = ["a.csv", "b.csv"].map(|name| folder.path().join(name));
        let leave_behind = |target: &Path| Scratch::beside(target).unwrap().file.keep().unwrap().1;
        let (dead, unrelated) = (leave_behind(&target), leave_behind(&other));
        let live = Scratch::beside(&target).unwrap();

        assert!(remove_leftovers(&target));
        assert!(!dead.exists() && unrelated.exists() && live.file.path().exists());
        drop(live);
        assert!(!remove_leftovers(&target));
    }
}
