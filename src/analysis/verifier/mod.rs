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

mod batch;
mod chain;
mod components;
mod coverage;
mod cycle;
mod explore;
mod impossible;
mod judge;
mod language;
mod report;
mod restrictions;
mod solve;
mod store;
mod symmetry;
mod transitions;
mod turns;

pub use impossible::why_impossible;
pub use report::{Counterexample, Coverage, FinalCounts, Finding, Missing, Network, Report};

use std::thread;

use crate::error::{Result, refuse};
use crate::input::machine::{check_threads, free_memory, threads_within};
use crate::input::protocol::Protocol;
use crate::limits::{MAX_CONFIGURATIONS, MAX_VERIFIED_NODES};
use crate::simulation::monitor::Monitor;
use crate::simulation::scenario::{Choices, Scenario};

/// An exhaustive search that has been checked and is ready.
#[derive(Clone, Debug)]
#[must_use]
pub struct Verifier {
    /// Its scheduler and its ending play no part, as every schedule is followed to its end.
    scenario: Scenario,
    crashes: u32,
    threads: Option<usize>,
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
        Self::with_choices(protocol, n, &Choices::default())
    }

    /// As [`new`](Self::new), with a starting graph or an interaction graph. The seed, by default 0, only
    /// draws a random graph.
    ///
    /// # Errors
    /// As for [`new`](Self::new), if a graph does not fit, or if a choice is set that only a single run has.
    pub fn with_choices(protocol: &Protocol, n: u64, choices: &Choices) -> Result<Self> {
        let Choices {
            seed,
            scheduler: None,
            until: None,
            max_steps: None,
            start_graph: _,
            interaction_graph: _,
            crashes,
        } = choices
        else {
            refuse!(
                "the verifier follows every schedule to its end, so it takes no scheduler and no limit. Leave those out"
            );
        };
        if !crashes.is_empty() {
            refuse!("the verifier tries crashes of any node at any step. Give it only their number");
        }
        if n > MAX_VERIFIED_NODES.into() {
            refuse!(
                "n = {n} is past the verifier's limit of {MAX_VERIFIED_NODES} nodes. Use a smaller n, or sample with a sweep"
            );
        }
        let choices = Choices { seed: seed.or(Some(0)), ..choices.clone() };
        Ok(Self::of(Scenario::new(protocol, n, &choices)?))
    }

    /// The scenario's own crashes play no part.
    pub(crate) fn of(scenario: Scenario) -> Self {
        Self {
            scenario,
            crashes: 0,
            threads: None,
            max_configurations: MAX_CONFIGURATIONS,
            most_bytes: u64::MAX,
            up_to_renaming: true,
            monitor: Monitor::new(),
        }
    }

    /// Lets an adversary crash up to this many nodes, at any moments, as long as one survives. The target
    /// is then judged on the survivors.
    pub fn crashes(self, crashes: u32) -> Self {
        Self { crashes, ..self }
    }

    /// How many threads search. By default one for each core. The answer is the same.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// What is allowed, but may not be what was meant, such as an interaction graph in several parts.
    pub fn warnings(&self) -> &[String] {
        &self.scenario.warnings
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
    /// If it is interrupted, or the number of threads is out of range.
    pub fn run(&self) -> Result<Report> {
        check_threads(self.threads)?;
        let threads = self.thread_count()?;
        let space = explore::Space::explore(self, threads)?;
        let list = || coverage::language(self);
        thread::scope(|scope| {
            // Judging takes one thread, so another can list the target's graphs meanwhile.
            let lister =
                (space.is_complete && threads > 1).then(|| thread::Builder::new().spawn_scoped(scope, list));
            judge::judge(self, &space, || match lister {
                Some(Ok(lister)) => lister.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                Some(Err(_)) | None => list(),
            })
        })
    }

    fn thread_count(&self) -> Result<usize> {
        threads_within(free_memory() / 2, self.threads)
    }

    fn protocol(&self) -> &Protocol {
        &self.scenario.protocol
    }
}
