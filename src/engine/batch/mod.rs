//! The scheduler `batch`.

mod bulk;
mod collisions;
mod dice;
mod hump;
mod population;
mod rows;
