//! How a scenario is run: the engine, its settings, and what that takes of the machine.

use std::fmt;
use std::time::Duration;

use crate::error::{Error, Result, refuse};
use crate::input::machine::{Bytes, check_threads, free_memory, thread_bytes, threads_within};
use crate::limits::{MAX_IN_FLIGHT, MAX_NODES};
use crate::simulation::engine::{MemoryGuard, actor, batch};
use crate::simulation::network::Faults;
use crate::simulation::scenario::{Choices, Scenario, Scheduler};

const DEFAULT_IN_FLIGHT: usize = 256;
const MAX_JITTER: Duration = Duration::from_secs(1);

// Generous estimates of what a node and its first few edges take.
const ACTOR_NODE_BYTES: u64 = 640;
/// A node's link, and the referee's record of it.
const LINK_NODE_BYTES: u64 = 1_300;
const SEQUENTIAL_NODE_BYTES: u64 = 36;
const EDGELESS_NODE_BYTES: u64 = 4;
const SKIP_NODE_BYTES: u64 = 28;
/// What an interaction graph adds, while it is laid out.
const GRAPH_NODE_BYTES: u64 = 12;
/// The part of a node's estimate that is for its edges.
const EDGE_BYTES_PER_NODE: u64 = 64;
/// An entry of the shared edge map.
const EDGE_MAP_BYTES: u64 = 32;

/// Which engine runs the schedule. The result is the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// A tokio task for each node, and a handshake for each step.
    #[default]
    Actor,
    /// One fast loop, with no tokio.
    Sequential,
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Actor => "actor",
            Self::Sequential => "sequential",
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Execution {
    pub mode: Mode,
    pub threads: Option<usize>,
    pub actors: actor::Settings,
}

/// What a run gets of the machine.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allotment {
    /// The estimate for all its nodes.
    pub node_bytes: u64,
    /// tokio's worker threads.
    pub threads: usize,
    pub guard: MemoryGuard,
}

impl Default for Execution {
    fn default() -> Self {
        let actors = actor::Settings {
            in_flight: DEFAULT_IN_FLIGHT,
            jitter: Duration::ZERO,
            faults: Faults::default(),
        };
        Self { mode: Mode::default(), threads: None, actors }
    }
}

impl Execution {
    pub fn check(&self, scenario: &Scenario) -> Result<()> {
        check_threads(self.threads)?;
        let actor::Settings { in_flight, jitter, faults } = self.actors;
        if !(1..=MAX_IN_FLIGHT).contains(&in_flight) {
            refuse!("{in_flight} handshakes in flight is out of range. Use 1 to {MAX_IN_FLIGHT}");
        }
        if jitter > MAX_JITTER {
            refuse!("a jitter of {jitter:?} is past the limit of {MAX_JITTER:?}. Use a shorter one");
        }
        faults.check_range()?;
        if scenario.scheduler == Scheduler::Batch {
            if self.mode == Mode::Actor {
                return Err(batch::needs_nodes("actor mode"));
            }
            if faults.any() || !jitter.is_zero() || in_flight != DEFAULT_IN_FLIGHT {
                return Err(batch::needs_nodes("a setting for the messages"));
            }
            batch::check_rules(scenario)?;
        }
        if faults.any() && self.mode == Mode::Sequential {
            refuse!(
                "nothing would change, because sequential mode sends no messages: it has none to lose or repeat, \
                 and no safeguards. Use actor mode"
            );
        }
        faults.check_matter(&scenario.scheduler, in_flight)
    }

    /// Laying out an interaction graph takes memory for every node, so a run that cannot fit is refused before that.
    pub fn check_room_for_a_graph(&self, n: u64) -> Result<()> {
        let least = if self.mode == Mode::Actor { ACTOR_NODE_BYTES } else { SEQUENTIAL_NODE_BYTES };
        let needed = n.saturating_mul(least + GRAPH_NODE_BYTES);
        if n <= MAX_NODES && needed > free_memory() {
            return Err(self.too_large(n, needed, ""));
        }
        Ok(())
    }

    fn too_large(&self, n: u64, needed: u64, more_advice: &str) -> Error {
        let other_mode =
            if self.mode == Mode::Actor { ", or sequential mode, which needs far less" } else { "" };
        Error::Invalid(format!(
            "n = {n} needs about {} of memory in {} mode, and {} is free. Use a smaller n{other_mode}{more_advice}",
            Bytes(needed),
            self.mode,
            Bytes(free_memory())
        ))
    }

    /// Measures a run against the free memory, and refuses one that would not fit.
    pub fn allot(&self, scenario: &Scenario, choices: &Choices) -> Result<Allotment> {
        let (n, mode) = (u64::from(scenario.n), self.mode);
        let node_bytes = n * self.bytes_per_node(scenario);
        let Some(room) = free_memory().checked_sub(node_bytes) else {
            let has_batch = batch::check_choices(&scenario.protocol, choices).is_ok()
                && batch::check_rules(scenario).is_ok();
            let advice = ". If counts are enough, the scheduler `batch` needs next to none";
            return Err(self.too_large(n, node_bytes, if has_batch { advice } else { "" }));
        };
        let (threads, bytes_per_edge) = match mode {
            Mode::Actor => (threads_within(room, self.threads.or(self.usual_threads()))?, EDGE_MAP_BYTES),
            Mode::Sequential => (1, 0),
        };
        // A list that doubles needs room for the old copy and the new one: three times its size.
        let for_edges = room.saturating_sub(thread_bytes(threads)) / 3;
        let guard = MemoryGuard { allowance: for_edges + EDGE_BYTES_PER_NODE * n, bytes_per_edge };
        Ok(Allotment { node_bytes, threads, guard })
    }

    /// One, as moving a task to another core costs more than its work. Jitter is there to shuffle the
    /// messages, so it gets a thread for each core.
    fn usual_threads(&self) -> Option<usize> {
        (self.actors.jitter.is_zero() || self.actors.faults.any()).then_some(1)
    }

    fn bytes_per_node(&self, scenario: &Scenario) -> u64 {
        let engine = match self.mode {
            Mode::Actor if self.actors.faults.any() => ACTOR_NODE_BYTES + LINK_NODE_BYTES,
            Mode::Actor => ACTOR_NODE_BYTES,
            Mode::Sequential if scenario.needs_only_states() => EDGELESS_NODE_BYTES,
            Mode::Sequential => SEQUENTIAL_NODE_BYTES,
        };
        match scenario.scheduler {
            Scheduler::Batch => 0,
            Scheduler::Skip => engine + SKIP_NODE_BYTES,
            Scheduler::Uniform | Scheduler::Script(_) => engine,
        }
    }
}
