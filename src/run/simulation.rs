//! Setting up a run, checking it once, and running it in either mode.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::execution::{Allotment, Execution, Mode};
use super::outcome::Outcome;
use crate::engine::{Supervisor, Watcher, actor, sequential};
use crate::error::{Error, Result, refuse};
use crate::handshake::Safeguard;
use crate::model::Interaction;
use crate::monitor::Monitor;
use crate::network::Faults;
use crate::observer::log;
use crate::protocol::Protocol;
use crate::scenario::{Choices, Scenario, Scheduler, Until};
use crate::schedule::lanes::Lanes;

/// The choices for a run. [`build`](Self::build) checks them all.
#[derive(Clone, Debug)]
#[must_use]
pub struct SimulationBuilder {
    protocol: Protocol,
    n: u64,
    choices: Choices,
    execution: Execution,
    monitor: Monitor,
}

impl SimulationBuilder {
    /// Sets all that decides the result at once, in place of what was set before.
    pub fn choices(mut self, choices: Choices) -> Self {
        self.choices = choices;
        self
    }

    /// Sets [`Choices::seed`].
    pub fn seed(mut self, seed: u64) -> Self {
        self.choices.seed = Some(seed);
        self
    }

    /// Sets [`Choices::scheduler`].
    pub fn scheduler(mut self, scheduler: Scheduler) -> Self {
        self.choices.scheduler = Some(scheduler);
        self
    }

    /// Sets [`Choices::until`].
    pub fn until(mut self, until: Until) -> Self {
        self.choices.until = Some(until);
        self
    }

    /// Sets [`Choices::max_steps`].
    pub fn max_steps(mut self, max_steps: u64) -> Self {
        self.choices.max_steps = Some(max_steps);
        self
    }

    /// The engine. By default [`Mode::Actor`].
    pub fn mode(mut self, mode: Mode) -> Self {
        self.execution.mode = mode;
        self
    }

    /// Worker threads for [`Simulation::run`] in actor mode. By default one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.execution.threads = Some(threads);
        self
    }

    /// The most handshakes at once in actor mode. 1 is lockstep; the default is 256.
    pub fn in_flight(mut self, in_flight: usize) -> Self {
        self.execution.actors.in_flight = in_flight;
        self
    }

    /// In actor mode, delays each message by a seeded random time of up to this long.
    ///
    /// From 2 ms on it uses tokio's timer, which a caller's runtime must then have enabled. On a
    /// faulty network the clock is simulated, and this only says what its delays stand for.
    pub fn jitter(mut self, jitter: Duration) -> Self {
        self.execution.actors.jitter = jitter;
        self
    }

    /// In actor mode, loses each message with this chance, from 0 to 0.9. The result stays the same.
    ///
    /// This, [`duplicate`](Self::duplicate) and [`without`](Self::without) put the actors on a
    /// simulated network, where the fate of every message is a function of the seed.
    ///
    /// ```
    /// use netknit::{Protocol, Simulation};
    ///
    /// let setup = Simulation::builder(&Protocol::builtin("2-slot", &[])?, 20).seed(1);
    /// let lossy = setup.clone().loss(0.3).duplicate(0.2).build()?.run()?;
    /// assert!(lossy.traffic().is_some_and(|traffic| traffic.lost > 0));
    /// assert_eq!(lossy.digest(), setup.build()?.run()?.digest());
    /// # Ok::<(), netknit::Error>(())
    /// ```
    pub fn loss(mut self, chance: f64) -> Self {
        self.execution.actors.faults.loss = chance;
        self
    }

    /// In actor mode, delivers each message twice with this chance. The result stays the same.
    pub fn duplicate(mut self, chance: f64) -> Self {
        self.execution.actors.faults.duplicate = chance;
        self
    }

    /// In actor mode, takes a safeguard away. The actors may then leave the model, which
    /// [`Outcome::divergence`] tells of.
    ///
    /// ```
    /// use netknit::{Protocol, Safeguard, Simulation};
    ///
    /// let setup = Simulation::builder(&Protocol::builtin("2-slot", &[])?, 20).seed(1);
    /// let outcome = setup.loss(0.3).without(Safeguard::Retries).build()?.run()?;
    /// assert!(outcome.stall().is_some() && outcome.divergence().is_some());
    /// # Ok::<(), netknit::Error>(())
    /// ```
    pub fn without(mut self, safeguard: Safeguard) -> Self {
        let faults = &mut self.execution.actors.faults;
        faults.safeguards = faults.safeguards.without(safeguard);
        self
    }

    /// A handle through which to watch and to interrupt the run.
    pub fn monitor(mut self, monitor: &Monitor) -> Self {
        self.monitor = monitor.clone();
        self
    }

    /// Checks everything, so that the run itself cannot fail on input.
    ///
    /// # Errors
    /// If a value is out of range, the protocol does not allow this n, or memory would not suffice.
    pub fn build(self) -> Result<Simulation> {
        let scenario = Scenario::new(&self.protocol, self.n, &self.choices)?;
        self.execution.check(&scenario)?;
        let allotment = self.execution.allot(&scenario)?;
        Ok(Simulation { builder: self.seed(scenario.seed), scenario, allotment, lanes: Lanes::chosen()? })
    }
}

/// A run that has been checked and is ready. It gives the same result each time that it is run.
#[derive(Clone, Debug)]
pub struct Simulation {
    /// As it was built, with the seed filled in.
    builder: SimulationBuilder,
    scenario: Scenario,
    allotment: Allotment,
    lanes: Lanes,
}

impl Simulation {
    /// Starts setting up a run of `protocol` on `n` nodes.
    pub fn builder(protocol: &Protocol, n: u64) -> SimulationBuilder {
        SimulationBuilder {
            protocol: protocol.clone(),
            n,
            choices: Choices::default(),
            execution: Execution::default(),
            monitor: Monitor::new(),
        }
    }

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
    /// As for [`run`](Self::run).
    pub fn run_with(&self, watcher: impl FnMut(&Interaction) + Send + 'static) -> Result<Outcome> {
        self.execute(Some(Box::new(watcher)), None)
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
        actor::runtime::block_on(self.allotment.threads, self.n(), self.actor_settings(), work)
    }

    pub(crate) fn run_sequentially(&self, watcher: Option<Watcher<'_>>) -> Result<Outcome> {
        let started = self.log_start();
        let finished = sequential::run(&self.scenario, self.lanes, self.supervisor(watcher))?;
        Ok(Outcome::new(&self.scenario, finished, None, started))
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
