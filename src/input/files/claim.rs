//! Sole use of a file that is read, added to and at last rewritten, as a sweep's is.

use std::fs::{File, TryLockError};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use super::destination::{Destination, Identity};
use super::precious::spare_protocol;
use super::scratch::{Scratch, remove_leftovers};
use super::write::{check_writable, claimed_by_another};
use crate::error::{Error, Result, refuse};

/// An open file with an exclusive lock on it. Dropping it lets other processes in again.
///
/// All reading and writing goes through the one handle, as on Windows a lock bars every other.
pub(crate) struct Claim {
    /// As the user spelt it, for messages.
    path: PathBuf,
    /// At the end of its links.
    target: PathBuf,
    file: File,
}

impl Claim {
    /// Opens the file, or makes an empty one, and locks it.
    pub fn take(path: &Path) -> Result<Self> {
        let failed = |source| Error::writing(path, source);
        check_writable(path)?;
        spare_protocol(path)?;
        let Destination::File(target) = Destination::of(path).map_err(failed)? else {
            refuse!("a sweep cannot be resumed from {}. Name an ordinary file", path.display());
        };
        let before = Identity::of(&target);
        let file = File::options().read(true).append(true).create(true).open(&target).map_err(failed)?;

        // Any other error means a network file system with no locks, where we carry on without.
        let is_locked = matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        // `rewrite` has to let go just before it renames. A process that is at that point has a
        // scratch file still, or has put another file in the place of the one that we opened.
        let is_being_rewritten = !is_locked && remove_leftovers(&target);
        let was_replaced = matches!(before, Some(Identity::Existing(_))) && before != Identity::of(&target);
        if is_locked || is_being_rewritten || was_replaced {
            return Err(claimed_by_another(path));
        }
        Ok(Self { path: path.into(), target, file })
    }

    /// The file, to be read from its start.
    pub fn contents(&self) -> Result<&File> {
        let mut file = &self.file;
        file.rewind().map_err(|source| Error::reading(&self.path, source))?;
        Ok(file)
    }

    pub fn is_empty(&self) -> bool {
        self.file.metadata().is_ok_and(|metadata| metadata.len() == 0)
    }

    /// Adds bytes at the end, with one write.
    pub fn append(&self, bytes: &[u8]) -> Result<()> {
        (&self.file).write_all(bytes).map_err(|source| Error::writing(&self.path, source))
    }

    /// Replaces the whole file, and so ends the claim.
    ///
    /// The order is one that Linux, macOS and Windows all allow: fill the scratch file, close both
    /// files, and only then rename.
    pub fn rewrite(self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let Self { path, target, file } = self;
        let failed = |source| Error::writing(&path, source);
        let scratch = Scratch::beside(&target).map_err(failed)?;
        scratch.fill(fill).map_err(failed)?;
        drop(file);
        scratch.take_over().map_err(failed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nobody_else_gets_the_file_until_it_has_been_rewritten() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("rows.csv");
        let is_taken = || Claim::take(&path).is_err_and(|error| error.to_string().contains("another sweep"));

        let claim = Claim::take(&path).unwrap();
        assert!(is_taken());
        let fill = |out: &mut dyn Write| {
            assert!(is_taken());
            out.write_all(b"sorted")
        };
        claim.rewrite(fill).unwrap();
        assert_eq!(io::read_to_string(Claim::take(&path).unwrap().contents().unwrap()).unwrap(), "sorted");

        // As just before the rename: the lock is gone, and the scratch file is still there.
        let _scratch = Scratch::beside(&path).unwrap();
        assert!(is_taken());
    }
}
