//! The one error type of the library.

use std::path::{Path, PathBuf};

/// Why something was refused or could not be finished. Every message names the cause and what to do about it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value that is out of range, unknown or past a stated limit.
    #[error("{0}")]
    Invalid(String),
    /// A fault at a known spot in a file, rendered with the line and the spot underlined.
    #[error("{0}")]
    Syntax(String),
    /// A file could not be read or written.
    #[error("cannot {action} {}: {source}. {cure}", path.display())]
    #[non_exhaustive]
    Io {
        /// "read" or "write".
        action: &'static str,
        /// The file concerned.
        path: PathBuf,
        /// What the operating system said.
        source: std::io::Error,
        /// What to do about it.
        cure: &'static str,
    },
    /// A run broke down: a task panicked, or the network outgrew memory.
    #[error("{0}")]
    Failed(String),
    /// Work that has no partial result was stopped through its [`Monitor`](crate::Monitor).
    #[error("interrupted")]
    Interrupted,
}

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn reading(path: &Path, source: std::io::Error) -> Self {
        let cure = "Check that the path names a file that you may read";
        Self::Io { action: "read", path: path.into(), source, cure }
    }

    pub(crate) fn writing(path: &Path, source: std::io::Error) -> Self {
        let cure = "Choose a file in a folder that exists, has room and that you may write to";
        Self::Io { action: "write", path: path.into(), source, cure }
    }
}

/// Returns early with [`Error::Invalid`].
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::Error::Invalid(format!($($message)*))) };
}
pub(crate) use refuse;
