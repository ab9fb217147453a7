//! Writing a whole file, or nothing.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::destination::{Destination, open_stream};
use super::precious;
use super::scratch::{Scratch, remove_leftovers};
use crate::error::{Error, Result};

/// Finds out, before any work is done, whether [`write_atomically`] could write this path.
///
/// # Errors
/// If the folder is missing or closed to us, the path is a folder or a read-only file, or a sweep
/// is writing it.
pub fn check_writable(path: &Path) -> Result<()> {
    let failed = |source| Error::writing(path, source);
    if let Destination::File(target) = Destination::of(path).map_err(failed)? {
        remove_leftovers(&target);
        Scratch::beside(&target).map_err(failed)?;
        check_unclaimed(path)?;
    }
    Ok(())
}

/// Writes a scratch file and renames it to `path`, so an earlier file stays whole if anything fails.
///
/// A link is followed, and stays. A pipe, a device or a descriptor such as `/dev/stdout` is written
/// in place, after what it already holds.
///
/// # Errors
/// If `fill` or the file system fails, or a sweep is writing the file.
pub fn write_atomically(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let failed = |source| Error::writing(path, source);
    match Destination::of(path).map_err(failed)? {
        Destination::File(target) => {
            remove_leftovers(&target);
            let scratch = Scratch::beside(&target).map_err(failed)?;
            scratch.fill(fill).map_err(failed)?;
            check_unclaimed(path)?;
            scratch.take_over().map_err(failed)
        }
        Destination::Stream { descriptor } => {
            let mut out = BufWriter::new(open_stream(path, descriptor).map_err(failed)?);
            match fill(&mut out).and_then(|()| out.flush()) {
                // A reader that has had enough, such as `head`, is not an error.
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                written => written.map_err(failed),
            }
        }
    }
}

/// As [`write_atomically`], for a result that can be made again. It never replaces one that cannot.
pub(crate) fn write_output(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    precious::spare_protocol(path)?;
    precious::spare_sweep(path)?;
    write_atomically(path, fill)
}

/// Refuses a file on which a sweep holds a [`Claim`](super::Claim).
fn check_unclaimed(path: &Path) -> Result<()> {
    match File::open(path).map(|file| file.try_lock_shared()) {
        Ok(Err(TryLockError::WouldBlock)) => Err(claimed_by_another(path)),
        _ => Ok(()),
    }
}

pub(super) fn claimed_by_another(path: &Path) -> Error {
    Error::Invalid(format!(
        "another sweep is writing {}. Wait for it to end, or choose another file; each shard needs its own",
        path.display()
    ))
}

pub(crate) fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|source| Error::writing(path, source))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_earlier_file_and_no_scratch() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result.txt");
        write_atomically(&path, |out| out.write_all(b"first")).unwrap();
        let failure = write_atomically(&path, |out| {
            out.write_all(&[b'x'; 100_000])?;
            Err(io::Error::other("disk full"))
        });
        assert!(failure.unwrap_err().to_string().contains("disk full"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "first");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
