//! The scheduler `batch`.

mod dice;
mod hump;
