//! How δ and a configuration are laid out in memory. This is tuning, and no part of the model.
//!
//! Only one thing here shows in a result: `skip` draws by position in the lists of `records`, so their
//! order is part of what a seed means.

pub(super) mod delta;
pub(crate) mod prefetch;
pub(super) mod reactions;
pub(super) mod records;
