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

mod axis;
mod census;
mod fit;
mod merge;
mod plot;
mod reproduce;
mod results;
mod sheet;
mod statistics;
mod store;
mod summary;
mod sweep;

pub use axis::parse_list;
pub use census::Census;
pub use fit::{Fit, Law};
pub use merge::{Merged, merge};
pub use reproduce::{Claim, Ruling, reproduce};
pub use results::{Results, Row};
pub use statistics::Estimate;
pub use store::Shard;
pub use summary::{Point, Series};
pub use sweep::{Sweep, SweepBuilder};

use crate::error::{Error, Result};

/// A pool of `threads` threads (one a core by default), or fewer if runs of `bytes` each would not fit.
fn pool(threads: Option<usize>, bytes: u64) -> Result<rayon::ThreadPool> {
    crate::simulation::check_threads(threads)?;
    let wanted = crate::simulation::thread_count(threads);
    let fitting = (crate::limits::free_memory() / bytes.max(1) / 2).clamp(1, wanted as u64);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(fitting as usize).build();
    pool.map_err(|error| Error::Failed(format!("cannot start threads: {error}. Ask for fewer")))
}
