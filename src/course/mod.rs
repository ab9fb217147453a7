//! What a lecturer teaches with: the lab, the pages that draw a run, and the playground with its levels.

pub mod lab;
pub(crate) mod page;
pub mod playground;
