//! Sweeps, censuses, statistics, plots and the paper's experiments.
//!
//! ```
//! use netknit::Definition;
//! use netknit::experiments::{Law, Sweep};
//!
//! let sweep = Sweep::builder(&Definition::builtin("2-slot")?, "16..4096:x2", 40).build()?;
//! let series = sweep.run()?.series();
//! assert_eq!(series[0].fit.law, Some(Law::Log));
//! # Ok::<(), netknit::Error>(())
//! ```

mod census;
mod csv;
mod plot;
mod pool;
mod reproduce;
mod rows;
mod statistics;
mod sweep;

pub use census::Census;
pub use reproduce::{Claim, Ruling, reproduce};
pub use rows::{Merged, Results, Row, merge};
pub use statistics::{Estimate, Exponent, Fit, Law, Point, Series, Share};
pub use sweep::axis::parse_list;
pub use sweep::{Shard, Sweep, SweepBuilder};
