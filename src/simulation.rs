//! Setting up a run, checking it once, and running it in either mode.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::engine::{actor, sequential};
use crate::error::{Error, Result, refuse};
use crate::limits::{MAX_IN_FLIGHT, MAX_NODES, MAX_STEPS};
use crate::machine::{
    Bytes, cannot_start, check_threads, check_threads_start, free_memory, thread_bytes, threads_within,
};
use crate::model::{Configuration, Interaction};
use crate::monitor::Monitor;
use crate::observer::{Observer, Terms, Until, Watcher, log};
use crate::outcome::Outcome;
use crate::protocol::{Population, Protocol, Starts};
use crate::schedule::lanes::Lanes;
use crate::schedule::{Blind, Scheduler, Uniform};

const DEFAULT_IN_FLIGHT: usize = 256;
const IDLE_NAP: Duration = Duration::from_micros(100);
const NAP_BELOW: u32 = 5_000;
const MAX_JITTER: Duration = Duration::from_secs(1);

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

/// The choices for a run. [`build`](Self::build) checks them all.
#[derive(Clone, Debug)]
#[must_use]
pub struct SimulationBuilder {
    protocol: Protocol,
    n: u64,
    seed: Option<u64>,
    mode: Mode,
    scheduler: Scheduler,
    until: Option<Until>,
    max_steps: Option<u64>,
    threads: Option<usize>,
    in_flight: usize,
    jitter: Duration,
    monitor: Monitor,
}

impl SimulationBuilder {
    /// The seed. By default a fresh one below 2³² is picked; or 0 for a script, whose run needs none.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// The engine. By default [`Mode::Actor`].
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// How pairs are chosen. By default [`Scheduler::Uniform`].
    pub fn scheduler(self, scheduler: Scheduler) -> Self {
        Self { scheduler, ..self }
    }

    /// Which proof ends the run. By default [`Until::Stable`], unless the output can never change.
    pub fn until(self, until: Until) -> Self {
        Self { until: Some(until), ..self }
    }

    /// The step at which to give up. By default that is the protocol's own `limit`; without one, a run
    /// gives up at step 3·10⁶ + 2n⁴, or soon after 10⁶ + 100n² effective steps.
    pub fn max_steps(self, max_steps: u64) -> Self {
        Self { max_steps: Some(max_steps), ..self }
    }

    /// Worker threads for [`Simulation::run`] in actor mode. By default one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The most handshakes at once in actor mode. 1 is lockstep; the default is 256.
    pub fn in_flight(self, in_flight: usize) -> Self {
        Self { in_flight, ..self }
    }

    /// In actor mode, a seeded random delay of up to this long before each message.
    ///
    /// From 2 ms on it uses tokio's timer, which a caller's runtime must then have enabled.
    pub fn jitter(self, jitter: Duration) -> Self {
        Self { jitter, ..self }
    }

    /// A handle through which to watch and to interrupt the run.
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    /// Checks everything, so that the run itself cannot fail on input.
    ///
    /// # Errors
    /// If a value is out of range, the protocol does not allow this n, or memory would not suffice.
    pub fn build(self) -> Result<Simulation> {
        let Some(n) = u32::try_from(self.n).ok().filter(|_| self.n <= MAX_NODES) else {
            refuse!("n = {} is past the limit of {MAX_NODES} nodes. Use a smaller n", self.n);
        };
        let is_scripted = matches!(self.scheduler, Scheduler::Script(_));
        let seed = self.seed.unwrap_or_else(|| if is_scripted { 0 } else { rand::random::<u32>().into() });
        let uniform = Uniform::new(seed, n)?;
        let Population { starts, limit } = self.protocol.population(n)?;
        if let Scheduler::Script(script) = &self.scheduler {
            script.check(n)?;
        }
        check_threads(self.threads)?;
        if !(1..=MAX_IN_FLIGHT).contains(&self.in_flight) {
            refuse!("{} handshakes in flight is out of range. Use 1 to {MAX_IN_FLIGHT}", self.in_flight);
        }
        if self.max_steps.is_some_and(|steps| steps > MAX_STEPS) {
            refuse!("that many steps is past the limit of {MAX_STEPS}. Use a smaller limit");
        }
        if self.jitter > MAX_JITTER {
            refuse!("a jitter of {:?} is past the limit of {MAX_JITTER:?}. Use a shorter one", self.jitter);
        }
        let terms = self.terms(limit)?;
        Ok(Simulation { choices: self, seed, uniform, starts, terms, lanes: Lanes::chosen()? })
    }

    /// A generous estimate of the memory that the nodes and their first few edges take.
    fn node_bytes(&self) -> u64 {
        let skip = if self.scheduler == Scheduler::Skip { 28 } else { 0 };
        self.n * (skip + if self.mode == Mode::Actor { 640 } else { 36 })
    }

    fn workers(&self) -> Result<usize> {
        if self.mode == Mode::Sequential {
            return Ok(0);
        }
        threads_within(free_memory().saturating_sub(self.node_bytes()), self.threads)
    }

    fn terms(&self, own_limit: Option<u64>) -> Result<Terms> {
        let (needed, free) = (self.node_bytes(), free_memory());
        if needed > free {
            let cure =
                if self.mode == Mode::Actor { ", or sequential mode, which needs far less" } else { "" };
            refuse!(
                "n = {} needs about {} of memory in {} mode, and {} is free. Use a smaller n{cure}",
                self.n,
                Bytes(needed),
                self.mode,
                Bytes(free)
            );
        }
        let needed = needed + thread_bytes(self.workers()?).min(free - needed);
        let script = match &self.scheduler {
            Scheduler::Script(script) => Some(script.pairs().len() as u64),
            _ => None,
        };
        let chosen =
            [self.max_steps, script].into_iter().flatten().min().or(own_limit.map(|it| it.min(MAX_STEPS)));
        let default = |base: u64, factor: u64, power| {
            base.saturating_add(self.n.saturating_pow(power).saturating_mul(factor))
        };
        let until = if self.protocol.output_can_change() { Until::Stable } else { Until::Silent };
        Ok(Terms {
            until: self.until.unwrap_or(until),
            max_steps: chosen.unwrap_or(default(3_000_000, 2, 4).min(MAX_STEPS)),
            max_effective: chosen.map_or(default(1_000_000, 100, 2), |_| u64::MAX),
            plays_out: script.is_some(),
            // A list that doubles needs room for the old copy and the new one.
            edge_bytes: (free - needed) / 3 + 64 * self.n,
            bytes_per_edge: if self.mode == Mode::Actor { 32 } else { 0 },
        })
    }
}

/// A run that has been checked and is ready. It gives the same result each time that it is run.
#[derive(Clone, Debug)]
pub struct Simulation {
    choices: SimulationBuilder,
    seed: u64,
    uniform: Uniform,
    starts: Starts,
    terms: Terms,
    lanes: Lanes,
}

impl Simulation {
    /// Starts setting up a run of `protocol` on `n` nodes.
    pub fn builder(protocol: &Protocol, n: u64) -> SimulationBuilder {
        SimulationBuilder {
            protocol: protocol.clone(),
            n,
            seed: None,
            mode: Mode::default(),
            scheduler: Scheduler::default(),
            until: None,
            max_steps: None,
            threads: None,
            in_flight: DEFAULT_IN_FLIGHT,
            jitter: Duration::ZERO,
            monitor: Monitor::new(),
        }
    }

    /// The same choices, seed included, to vary some of them.
    pub fn to_builder(&self) -> SimulationBuilder {
        self.choices.clone().seed(self.seed)
    }

    /// The protocol.
    pub fn protocol(&self) -> &Protocol {
        &self.choices.protocol
    }

    /// The number of nodes.
    pub fn n(&self) -> u32 {
        self.choices.n as u32
    }

    /// The seed, whether given or picked.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The engine.
    pub fn mode(&self) -> Mode {
        self.choices.mode
    }

    /// How pairs are chosen.
    pub fn scheduler(&self) -> &Scheduler {
        &self.choices.scheduler
    }

    /// Runs to the end, and blocks until then. Actor mode starts a runtime of its own.
    ///
    /// # Errors
    /// If a task panics, or the network outgrows memory.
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
    /// sequential run takes a blocking thread, and is stopped through its [`Monitor`].
    ///
    /// # Errors
    /// As for [`run`](Self::run), or if there is no tokio runtime.
    pub async fn run_async(&self) -> Result<Outcome> {
        let Ok(runtime) = tokio::runtime::Handle::try_current() else {
            refuse!("`run_async` needs a tokio runtime. Call `run` instead");
        };
        if self.mode() == Mode::Actor {
            return self.run_actors(None, None).await;
        }
        let simulation = self.clone();
        let ended = runtime.spawn_blocking(move || simulation.run_sequentially(None)).await;
        ended.map_err(|error| Error::Failed(format!("the run broke down: {error}")))?
    }

    pub(crate) fn execute(
        &self,
        watcher: Option<Watcher<'static>>,
        recorder: Option<Arc<actor::Recorder>>,
    ) -> Result<Outcome> {
        if self.mode() == Mode::Sequential {
            return self.run_sequentially(watcher);
        }
        let workers = self.choices.workers()?;
        check_threads_start(workers)?;
        let on_own_runtime = || {
            let mut builder = tokio::runtime::Builder::new_multi_thread();
            if !self.choices.jitter.is_zero() {
                builder.enable_time();
            } else if self.n() < NAP_BELOW {
                // Few nodes allow few handshakes at once, and waking a worker costs more than such a
                // burst. So an idle worker naps before it asks to be woken.
                builder.on_thread_park(|| std::thread::sleep(IDLE_NAP));
            }
            let runtime = builder.worker_threads(workers).build().map_err(cannot_start)?;
            runtime.block_on(self.run_actors(watcher, recorder))
        };
        if tokio::runtime::Handle::try_current().is_err() {
            return on_own_runtime();
        }
        // tokio refuses to start a runtime on a thread that already belongs to one.
        std::thread::scope(|scope| {
            std::thread::Builder::new()
                .spawn_scoped(scope, on_own_runtime)
                .map_err(cannot_start)?
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    pub(crate) fn run_sequentially(&self, watcher: Option<Watcher<'_>>) -> Result<Outcome> {
        let started = Instant::now();
        let mut observer = self.observer(watcher);
        match self.blind_schedule() {
            Some(schedule) => sequential::run(&schedule, self.lanes, &mut observer),
            None => sequential::run_skipping(self.seed, &mut observer),
        }
        let (findings, configuration) = observer.finish();
        Outcome::new(self, findings, configuration, None, started)
    }

    async fn run_actors(
        &self,
        watcher: Option<Watcher<'static>>,
        recorder: Option<Arc<actor::Recorder>>,
    ) -> Result<Outcome> {
        let started = Instant::now();
        let (findings, configuration, traffic) =
            actor::run(self.actor_setup(recorder), self.observer(watcher)).await?;
        Outcome::new(self, findings, configuration, Some(traffic), started)
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.choices.monitor
    }

    pub(crate) fn node_bytes(&self) -> u64 {
        self.choices.node_bytes()
    }

    pub(crate) fn initial_configuration(&self) -> Configuration {
        Configuration::new(self.protocol().table(), &self.starts)
    }

    pub(crate) fn blind_schedule(&self) -> Option<Blind> {
        self.scheduler().blind(self.uniform)
    }

    pub(crate) fn observer<'a>(&self, watcher: Option<Watcher<'a>>) -> Observer<'a> {
        let (protocol, n, seed, scheduler) = (self.protocol(), self.n(), self.seed, self.scheduler().name());
        tracing::info!(target: log::OBSERVER, "start: {protocol}, n = {n}, seed {seed}, scheduler {scheduler}");
        Observer::new(protocol, self.initial_configuration(), self.terms, self.monitor().clone(), watcher)
    }

    pub(crate) fn actor_setup(&self, recorder: Option<Arc<actor::Recorder>>) -> actor::Setup {
        actor::Setup {
            protocol: self.protocol().clone(),
            states: self
                .starts
                .iter()
                .flat_map(|&(state, nodes)| std::iter::repeat_n(state, nodes as usize))
                .collect(),
            schedule: self.blind_schedule(),
            seed: self.seed,
            in_flight: self.choices.in_flight as u64,
            jitter: self.choices.jitter,
            recorder,
        }
    }
}
