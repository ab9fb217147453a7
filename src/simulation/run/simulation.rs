//! Running a checked scenario in either mode.

use std::sync::Arc;

use web_time::Instant;

use super::SimulationBuilder;
use super::execution::{Allotment, Mode};
use super::outcome::Outcome;
use crate::error::{Error, Result, refuse};
use crate::input::protocol::Protocol;
use crate::model::Interaction;
use crate::simulation::engine::{Supervisor, Watcher, actor, batch, sequential};
use crate::simulation::judge::log;
use crate::simulation::monitor::Monitor;
use crate::simulation::network::Faults;
use crate::simulation::scenario::{Scenario, Scheduler};
use crate::simulation::schedule::lanes::Lanes;
use crate::storage::Change;

/// A run that has been checked and is ready. It gives the same result each time that it is run.
#[derive(Clone, Debug)]
pub struct Simulation {
    /// As it was built, with the seed filled in.
    pub(super) builder: SimulationBuilder,
    pub(super) scenario: Scenario,
    pub(super) allotment: Allotment,
    pub(super) lanes: Lanes,
}

impl Simulation {
    /// The same choices, seed included, to vary some of them.
    pub fn to_builder(&self) -> SimulationBuilder {
        self.builder.clone()
    }

    /// The protocol.
    pub fn protocol(&self) -> &Protocol {
        &self.scenario.protocol
    }

    /// The number of nodes.
    pub fn n(&self) -> u32 {
        self.scenario.n
    }

    /// The seed, whether given or picked.
    pub fn seed(&self) -> u64 {
        self.scenario.seed
    }

    /// The engine.
    pub fn mode(&self) -> Mode {
        self.builder.execution.mode
    }

    /// How pairs are chosen.
    pub fn scheduler(&self) -> &Scheduler {
        &self.scenario.scheduler
    }

    /// What is allowed, but may not be what was meant, such as an interaction graph in several parts.
    pub fn warnings(&self) -> &[String] {
        &self.scenario.warnings
    }

    /// Runs to the end, and blocks until then. Actor mode starts a runtime of its own.
    ///
    /// # Errors
    /// If a task panics, threads cannot be started, or the network outgrows memory.
    pub fn run(&self) -> Result<Outcome> {
        self.execute(None, None)
    }

    /// As [`run`](Self::run), and calls `watcher` with each effective interaction in step order.
    ///
    /// # Errors
    /// As for [`run`](Self::run), or under [`Scheduler::Batch`], which has no single steps.
    pub fn run_with(&self, mut watcher: impl FnMut(&Interaction) + Send + 'static) -> Result<Outcome> {
        let of_meetings = move |change: &Change| {
            if let Change::Meeting(interaction) = change {
                watcher(interaction);
            }
        };
        self.execute(Some(Box::new(of_meetings)), None)
    }

    /// Runs on the caller's tokio runtime. In actor mode, dropping the future stops every task; a
    /// sequential run, or one without a safeguard, takes a blocking thread, and is stopped through
    /// its [`Monitor`].
    ///
    /// # Errors
    /// As for [`run`](Self::run), or if there is no tokio runtime.
    pub async fn run_async(&self) -> Result<Outcome> {
        let Ok(runtime) = tokio::runtime::Handle::try_current() else {
            refuse!("`run_async` needs a tokio runtime. Call `run` instead");
        };
        if self.mode() == Mode::Actor && self.has_all_safeguards() {
            return self.run_actors(None, None).await;
        }
        let simulation = self.clone();
        let ended = runtime.spawn_blocking(move || simulation.run()).await;
        ended.map_err(|error| Error::Failed(format!("the run broke down: {error}")))?
    }

    pub(crate) fn execute(
        &self,
        watcher: Option<Watcher<'static>>,
        recorder: Option<Arc<actor::Recorder>>,
    ) -> Result<Outcome> {
        match self.mode() {
            Mode::Sequential => self.run_sequentially(watcher),
            Mode::Actor if self.has_all_safeguards() => self.block_on(self.run_actors(watcher, recorder)),
            Mode::Actor => self.run_without_safeguards(&self.run_model()?, watcher, recorder),
        }
    }

    pub(super) fn block_on<T: Send>(&self, work: impl Future<Output = Result<T>> + Send) -> Result<T> {
        actor::runtime::block_on(self.allotment.threads, self.actor_settings(), work)
    }

    pub(crate) fn run_sequentially(&self, watcher: Option<Watcher<'_>>) -> Result<Outcome> {
        if watcher.is_some() {
            self.needs_nodes("watching the steps")?;
        }
        let started = self.log_start();
        if *self.scheduler() == Scheduler::Batch {
            let counted = batch::run(&self.scenario, self.monitor());
            return Ok(Outcome::of_counts(&self.scenario, counted, started));
        }
        let finished = sequential::run(&self.scenario, self.lanes, self.supervisor(watcher))?;
        Ok(Outcome::new(&self.scenario, finished, None, started))
    }

    /// Refuses something if this run keeps only counts.
    pub(crate) fn needs_nodes(&self, what: &str) -> Result<()> {
        if *self.scheduler() == Scheduler::Batch { Err(batch::needs_nodes(what)) } else { Ok(()) }
    }

    async fn run_actors(
        &self,
        watcher: Option<Watcher<'static>>,
        recorder: Option<Arc<actor::Recorder>>,
    ) -> Result<Outcome> {
        let started = self.log_start();
        let (states, supervisor) = (self.scenario.starting_states(), self.supervisor(watcher));
        let listeners = actor::Listeners { recorder, referee: None };
        let ended = actor::run(&self.scenario, states, self.actor_settings(), supervisor, listeners).await?;
        Ok(Outcome::new(&self.scenario, ended.finished, Some(ended.traffic), started))
    }

    /// The same run in sequential mode, with a monitor of its own.
    pub(super) fn in_sequential_mode(&self) -> Result<Self> {
        let mut builder = self.to_builder().mode(Mode::Sequential).monitor(&self.monitor().part());
        builder.execution.actors.faults = Faults::default();
        builder.build()
    }

    /// Whether its messages go over the simulated network: it has loss or repeats, or lacks a safeguard.
    pub fn has_faults(&self) -> bool {
        self.actor_settings().faults.any()
    }

    pub(super) fn has_all_safeguards(&self) -> bool {
        self.actor_settings().faults.safeguards.has_all()
    }

    pub(super) fn log_start(&self) -> Instant {
        let Scenario { protocol, n, seed, scheduler, .. } = &self.scenario;
        tracing::info!(target: log::OBSERVER, "start: {protocol}, n = {n}, seed {seed}, scheduler {}", scheduler.name());
        Instant::now()
    }

    pub(crate) fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.builder.monitor
    }

    /// The estimate of the memory that its nodes take.
    pub(crate) fn node_bytes(&self) -> u64 {
        self.allotment.node_bytes
    }

    pub(crate) fn actor_settings(&self) -> &actor::Settings {
        &self.builder.execution.actors
    }

    pub(crate) fn supervisor<'a>(&self, watcher: Option<Watcher<'a>>) -> Supervisor<'a> {
        Supervisor::new(self.protocol(), self.monitor(), self.allotment.guard, watcher)
    }
}
