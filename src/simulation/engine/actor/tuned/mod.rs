//! What makes a million actors small and quick. None of it can change a result.

pub(super) mod mailbox;
mod sync;
pub(super) mod warm;
