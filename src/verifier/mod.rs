//! Proving a protocol right, or showing how it fails, for every fair execution at one small n.
//!
//! A fair execution ends up in a bottom strongly connected component of the graph of reachable
//! configurations, and then takes each of its transitions for ever. So a protocol is correct exactly
//! when, in each such component, no transition changes the output and every configuration meets the target.
//!
//! ```
//! use netknit::Protocol;
//! use netknit::verifier::Verifier;
//!
//! let report = Verifier::new(&Protocol::builtin("2-slot", &[])?, 5)?.run()?;
//! assert!(report.is_correct());
//! assert!((report.expected_running_time.unwrap() - 85.0 / 9.0).abs() < 1e-9);
//! # Ok::<(), netknit::Error>(())
//! ```

mod chain;
mod coverage;
mod cycle;
mod explore;
mod impossible;
mod judge;
mod language;
mod report;
mod solve;

pub use impossible::why_impossible;
pub use report::{Counterexample, Coverage, FinalCounts, Finding, Missing, Network, Report};

use crate::error::{Result, refuse};
use crate::limits::{MAX_CONFIGURATIONS, MAX_VERIFIED_NODES};
use crate::monitor::Monitor;
use crate::protocol::Protocol;
use crate::scenario::{Choices, Scenario};

/// An exhaustive search that has been checked and is ready.
#[derive(Clone, Debug)]
#[must_use]
pub struct Verifier {
    /// Its scheduler and its ending play no part, as every schedule is followed to its end.
    scenario: Scenario,
    max_configurations: u64,
    /// A bound on memory that comes before the usual one.
    most_bytes: u64,
    up_to_renaming: bool,
    monitor: Monitor,
}

impl Verifier {
    /// A search of `protocol` on `n` nodes.
    ///
    /// # Errors
    /// If n is past [`MAX_VERIFIED_NODES`], or the protocol does not allow it.
    pub fn new(protocol: &Protocol, n: u64) -> Result<Self> {
        if n > MAX_VERIFIED_NODES.into() {
            refuse!(
                "n = {n} is past the verifier's limit of {MAX_VERIFIED_NODES} nodes. Use a smaller n, or sample with a sweep"
            );
        }
        Ok(Self {
            scenario: Scenario::new(protocol, n, &Choices::default())?,
            max_configurations: MAX_CONFIGURATIONS,
            most_bytes: u64::MAX,
            up_to_renaming: true,
            monitor: Monitor::new(),
        })
    }

    /// The search ends undecided past this many configurations, or sooner if memory runs short.
    /// By default [`MAX_CONFIGURATIONS`].
    pub fn max_configurations(self, max_configurations: u64) -> Self {
        Self { max_configurations, ..self }
    }

    pub(crate) fn most_bytes(self, most_bytes: u64) -> Self {
        Self { most_bytes, ..self }
    }

    /// Whether configurations that differ only by a renaming of nodes count as one, as by default.
    /// The answer is the same either way; without it the search is far larger.
    pub fn up_to_renaming(self, up_to_renaming: bool) -> Self {
        Self { up_to_renaming, ..self }
    }

    /// A handle that counts configurations, and can interrupt the search.
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    /// Explores every reachable configuration, and judges the protocol.
    ///
    /// # Errors
    /// If it is interrupted.
    pub fn run(&self) -> Result<Report> {
        let space = explore::Space::explore(self)?;
        judge::judge(self, &space)
    }

    fn protocol(&self) -> &Protocol {
        &self.scenario.protocol
    }
}
