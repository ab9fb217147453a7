//! Reading text as people save it, and writing files so that a failure never damages an earlier one.

mod read;
pub(crate) mod source;
mod write;

pub(crate) use read::{decode, read_bytes, read_text};
pub(crate) use write::make_folder;
pub use write::{check_writable, write_atomically};
