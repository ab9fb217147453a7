//! Everything that comes from outside: protocol text, graph files, numbers, and what the machine has.
//!
//! Start here to fix a file that is misread, or an error message that points to the wrong place.

pub(crate) mod count;
pub(crate) mod diagnostic;
pub(crate) mod files;
pub(crate) mod graph_file;
pub(crate) mod machine;
pub(crate) mod protocol;
pub(crate) mod remedy;
pub(crate) mod spelling;
pub(crate) mod target;
