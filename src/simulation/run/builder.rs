//! Setting up a run, and checking it once.

use std::time::Duration;

use super::Simulation;
use super::execution::{Execution, Mode};
use crate::error::Result;
use crate::input::protocol::Protocol;
use crate::simulation::engine::batch;
use crate::simulation::layers::Safeguard;
use crate::simulation::monitor::Monitor;
use crate::simulation::scenario::{Choices, Crash, Scenario, Scheduler, Topology, Until};
use crate::simulation::schedule::lanes::Lanes;

/// The choices for a run. [`build`](Self::build) checks them all.
#[derive(Clone, Debug)]
#[must_use]
pub struct SimulationBuilder {
    protocol: Protocol,
    n: u64,
    choices: Choices,
    /// `None` leaves it to the scheduler.
    mode: Option<Mode>,
    pub(super) execution: Execution,
    pub(super) monitor: Monitor,
}

impl Simulation {
    /// Starts setting up a run of `protocol` on `n` nodes.
    pub fn builder(protocol: &Protocol, n: u64) -> SimulationBuilder {
        SimulationBuilder {
            protocol: protocol.clone(),
            n,
            choices: Choices::default(),
            mode: None,
            execution: Execution::default(),
            monitor: Monitor::new(),
        }
    }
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

    /// Sets [`Choices::start_graph`].
    pub fn start_graph(mut self, graph: Topology) -> Self {
        self.choices.start_graph = Some(graph);
        self
    }

    /// Sets [`Choices::interaction_graph`].
    pub fn interaction_graph(mut self, graph: Topology) -> Self {
        self.choices.interaction_graph = Some(graph);
        self
    }

    /// Adds to [`Choices::crashes`].
    pub fn crash(mut self, crash: Crash) -> Self {
        self.choices.crashes.push(crash);
        self
    }

    /// The engine. By default [`Mode::Actor`], but sequential under [`Scheduler::Batch`].
    pub fn mode(mut self, mode: Mode) -> Self {
        self.mode = Some(mode);
        self
    }

    /// Worker threads for [`Simulation::run`] in actor mode. By default one, as a second seldom pays; with
    /// [`jitter`](Self::jitter) and no faults, one for each core.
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
    /// [`Outcome::divergence`](crate::Outcome::divergence) tells of.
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
    pub fn build(mut self) -> Result<Simulation> {
        let is_batch = self.choices.scheduler == Some(Scheduler::Batch);
        self.execution.mode = self.mode.unwrap_or(if is_batch { Mode::Sequential } else { Mode::Actor });
        if is_batch {
            batch::check_choices(&self.protocol, &self.choices)?;
        }
        if self.choices.interaction_graph.is_some() {
            self.execution.check_room_for_a_graph(self.n)?;
        }
        let scenario = Scenario::new(&self.protocol, self.n, &self.choices)?;
        self.execution.check(&scenario)?;
        let allotment = self.execution.allot(&scenario, &self.choices)?;
        Ok(Simulation { builder: self.seed(scenario.seed), scenario, allotment, lanes: Lanes::chosen()? })
    }
}
