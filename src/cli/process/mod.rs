//! The process itself: its signals, its children, and what it does when memory runs out.

pub mod allocator;
mod family;
#[cfg(unix)]
mod pipe;
pub mod signals;
pub mod student;
