//! The process itself: its signals, and what it does when memory runs out.

pub mod allocator;
pub mod signals;
