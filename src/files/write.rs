//! Writing a whole file, or nothing.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// Where the bytes really go: through a link, so that the link itself stays.
fn resolve(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

/// A pipe or a device, which is written to and never replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// A scratch file beside `path`, with the permissions that `path` has or would get.
fn stage(path: &Path) -> io::Result<NamedTempFile> {
    if path.is_dir() || path.file_name().is_none() || path.to_string_lossy().ends_with('/') {
        return Err(io::Error::other("it is a folder"));
    }
    let earlier = match fs::metadata(path) {
        Ok(metadata) if metadata.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        Ok(metadata) => Some(metadata.permissions()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |scratch: &Path| fs::File::create_new(scratch);
    let file = tempfile::Builder::new().prefix(".netknit-").make_in(folder, create)?;
    if let Some(permissions) = earlier {
        file.as_file().set_permissions(permissions)?;
    }
    Ok(file)
}

/// Finds out, before any work is done, whether [`write_atomically`] could write this path.
///
/// # Errors
/// If the folder is missing or closed to us, or the path is a folder or a read-only file.
pub fn check_writable(path: &Path) -> Result<()> {
    if is_stream(path) {
        return Ok(());
    }
    stage(&resolve(path)).map(drop).map_err(|source| Error::writing(path, source))
}

/// Writes a scratch file and renames it to `path`, so an earlier file stays whole if anything fails.
///
/// # Errors
/// If `fill` or the file system fails.
pub fn write_atomically(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let write_to = |file: &fs::File| {
        let mut out = BufWriter::new(file);
        fill(&mut out)?;
        out.flush()
    };
    let attempt = || {
        if is_stream(path) {
            return write_to(&fs::File::create(path)?);
        }
        let target = resolve(path);
        let scratch = stage(&target)?;
        write_to(scratch.as_file())?;
        scratch.as_file().sync_all()?;
        scratch.persist(target).map(drop).map_err(|failure| failure.error)
    };
    attempt().map_err(|source| Error::writing(path, source))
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
