//! Reading text as people save it, and writing files so that a failure never damages an earlier one.

mod claim;
mod destination;
mod precious;
mod read;
mod scratch;
mod text_stream;
mod usage;
mod write;

pub(crate) use claim::Claim;
pub(crate) use destination::is_stream;
pub(crate) use precious::{spare_all_but_pages, spare_protocol};
pub(crate) use read::{read_text, unify_lines};
pub(crate) use text_stream::TextStream;
pub use usage::FileUsage;
pub use write::{check_writable, write_atomically};
pub(crate) use write::{make_folder, write_output};
