//! Every file that a job reads and writes, checked before the job starts.

use std::path::{Path, PathBuf};

use super::destination::{Identity, is_stream};
use super::precious;
use super::write::check_writable;
use crate::error::{Result, refuse};

/// A list of the files that a job will use, to find out at once whether it would lose one.
///
/// Files are told apart by what they are, not by how they are spelt, so `a.csv`, `./a.csv` and a
/// link to it are one file. Each has a *role*, such as "the protocol", for the error message.
///
/// ```
/// use netknit::export::FileUsage;
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let folder = folder.path();
/// let mut files = FileUsage::new();
/// files.writes("the rows", folder.join("out.svg"));
/// files.writes("the plot", folder.join("./out.svg"));
/// assert!(files.check().is_err());
/// ```
#[derive(Clone, Debug, Default)]
pub struct FileUsage {
    uses: Vec<Use>,
}

#[derive(Clone, Debug)]
struct Use {
    role: String,
    path: PathBuf,
    access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Access {
    Reads,
    Replaces,
    Updates,
    /// Through a descriptor, which the shell may have pointed at an ordinary file.
    Appends,
}

impl FileUsage {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// A list that already holds standard output and standard error, which a shell may have sent to any file.
    pub fn with_standard_streams() -> Self {
        let mut files = Self::new();
        files.writes("standard output", "/dev/fd/1");
        files.writes("standard error", "/dev/fd/2");
        files
    }

    /// Adds an input.
    pub fn reads(&mut self, role: &str, path: impl AsRef<Path>) {
        self.add(role, path.as_ref(), Access::Reads);
    }

    /// Adds an output that replaces whatever is there.
    pub fn writes(&mut self, role: &str, path: impl AsRef<Path>) {
        self.add(role, path.as_ref(), Access::Replaces);
    }

    /// Adds an output that keeps what is there, as a sweep's file does. It may also be an input
    /// in the same role.
    pub fn updates(&mut self, role: &str, path: impl AsRef<Path>) {
        self.add(role, path.as_ref(), Access::Updates);
    }

    fn add(&mut self, role: &str, path: &Path, access: Access) {
        let access = if access != Access::Reads && is_stream(path) { Access::Appends } else { access };
        self.uses.push(Use { role: role.into(), path: path.into(), access });
    }

    /// Checks that every output can be written, and that nothing would be lost.
    ///
    /// # Errors
    /// If an output is also an input or another output, cannot be written, is in use by a sweep, or
    /// would replace a protocol or the rows of a sweep.
    pub fn check(&self) -> Result<()> {
        // An identity holds its file open, and a merge may read thousands. So only two are kept at a time.
        for (i, output) in self.uses.iter().enumerate().filter(|(_, it)| it.access != Access::Reads) {
            let Some(identity) = Identity::of(&output.path) else { continue };
            for (j, other) in self.uses.iter().enumerate() {
                if i != j && Identity::of(&other.path).as_ref() == Some(&identity) {
                    output.check_sharing_with(other)?;
                }
            }
        }
        for Use { path, access, .. } in &self.uses {
            if matches!(access, Access::Replaces | Access::Updates) {
                check_writable(path)?;
                precious::spare_protocol(path)?;
            }
            if *access == Access::Replaces {
                precious::spare_sweep(path)?;
            }
        }
        Ok(())
    }
}

impl Use {
    /// This output and `other` are one file.
    fn check_sharing_with(&self, other: &Self) -> Result<()> {
        // `/dev/stdout` would tell the user less than the file's own name.
        let named = if self.access == Access::Appends { other } else { self };
        let (path, role, other_role) = (named.path.display(), &self.role, &other.role);
        match (self.access, other.access) {
            (Access::Appends, Access::Appends) => Ok(()),
            (Access::Updates, Access::Reads) if role == other_role => Ok(()),
            (_, Access::Reads) => {
                refuse!(
                    "{path} holds {other_role}, which writing {role} there would destroy. Choose another file"
                )
            }
            _ => refuse!("{path} is named for two outputs, {role} and {other_role}. Give each its own file"),
        }
    }
}
