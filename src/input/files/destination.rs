//! Where a path really leads, whatever its spelling.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

/// Linux gives up on a path after this many links, too.
const MOST_LINKS: usize = 40;

pub(super) enum Destination {
    /// An ordinary file, which need not exist yet. The path has no link at its end, so renaming
    /// another file to it leaves the user's links as they are.
    File(PathBuf),
    /// A pipe, a device, or a descriptor such as `/dev/stdout`. It is written to, never replaced.
    Stream {
        /// The number of the descriptor, if it is one.
        descriptor: Option<u32>,
    },
}

impl Destination {
    /// Follows links one at a time, as the last may point to a file that is still to be made.
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_path_buf();
        for _ in 0..MOST_LINKS {
            if let Some(number) = descriptor_number(&path) {
                return Ok(Self::Stream { descriptor: Some(number) });
            }
            let Ok(target) = fs::read_link(&path) else {
                return Ok(Self::at_end_of_links(path));
            };
            path = folder_of(&path).join(target);
        }
        Err(io::Error::other("its links go round in a circle"))
    }

    fn at_end_of_links(path: PathBuf) -> Self {
        match fs::metadata(&path) {
            Ok(metadata) if !metadata.is_file() && !metadata.is_dir() => Self::Stream { descriptor: None },
            _ => Self::File(path),
        }
    }
}

/// Whether the path is a pipe, a device or a descriptor.
pub(crate) fn is_stream(path: &Path) -> bool {
    matches!(Destination::of(path), Ok(Destination::Stream { .. }))
}

/// 3 for `/dev/fd/3` or `/proc/self/fd/3`. The first spelling also serves on Windows, which has no such folder.
fn descriptor_number(path: &Path) -> Option<u32> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    if folder_of(path) == Path::new("/dev/fd") {
        return Some(number);
    }
    let folder = fs::canonicalize(folder_of(path)).ok()?;
    let descriptors = fs::canonicalize("/dev/fd").ok()?;
    (folder == descriptors).then_some(number)
}

/// Opens a stream so that what it already holds is kept.
pub(super) fn open_stream(path: &Path, descriptor: Option<u32>) -> io::Result<File> {
    // Opened again by name, these two would get a position of their own, and what is printed
    // later would land on top of what is written now.
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        match descriptor {
            Some(1) => return Ok(io::stdout().as_fd().try_clone_to_owned()?.into()),
            Some(2) => return Ok(io::stderr().as_fd().try_clone_to_owned()?.into()),
            _ => {}
        }
    }
    #[cfg(not(unix))]
    let _ = descriptor;
    File::options().append(true).open(path)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// What makes two paths the same ordinary file: through links, hard links, `./` or `..`.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Identity {
    Existing(Handle),
    Planned { folder: Handle, name: OsString },
}

impl Identity {
    /// `None` for a pipe or a device, which any number of outputs may share, and for a path that
    /// leads nowhere.
    pub fn of(path: &Path) -> Option<Self> {
        let path = match Destination::of(path).ok()? {
            // Asked by name, macOS would tell of the descriptor and not of its file.
            Destination::Stream { descriptor: Some(1) } => return Self::existing(Handle::stdout()),
            Destination::Stream { descriptor: Some(2) } => return Self::existing(Handle::stderr()),
            _ if path.is_file() => return Self::existing(Handle::from_path(path)),
            Destination::File(path) if !path.exists() => path,
            _ => return None,
        };
        let mut name = path.file_name()?.to_owned();
        if cfg!(any(windows, target_os = "macos")) {
            // Their usual file systems ignore case.
            name.make_ascii_lowercase();
        }
        Some(Self::Planned { folder: Handle::from_path(folder_of(&path)).ok()?, name })
    }

    fn existing(handle: io::Result<Handle>) -> Option<Self> {
        handle.ok().filter(|it| it.as_file().metadata().is_ok_and(|it| it.is_file())).map(Self::Existing)
    }
}
