//! Stepping a run by hand. This file is what a caller does, and `carry` what follows from it.

mod carry;
mod death;
mod envelope;

pub use envelope::{Envelope, PacketId};

use std::collections::VecDeque;
use std::time::Duration;

use crate::actors::StateMachine;
use crate::error::{Result, refuse};
use crate::model::{Encounter, Judge, NodeId, Step};
use crate::simulation::judge::Verdict;
use crate::simulation::layers::{AllActors, Event, Safeguard, Safeguards};
use crate::simulation::network::{Divergence, Faults, Halt, Legality, Network, Referee, Stall};
use crate::simulation::run::{Difference, Simulation};
use crate::simulation::scenario::{IfUnreachable, Scenario, Scheduler};
use crate::simulation::schedule::FixedSchedule;
use crate::storage::Change;

/// The most handshakes that can be open, or waiting to be.
pub(crate) const MOST_OPEN: u64 = 8;
/// The most packets on their way that a caller may add to.
const MOST_IN_TRANSIT: usize = 200;

/// Which events to keep when there are too many.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum EventsKept {
    Latest,
    First,
}

/// The real actors, with you as their scheduler and their network. The playground is a page around one.
///
/// Nothing happens by itself. You [`introduce`](Self::introduce) a pair, and choose the fate of each of the
/// [`messages`](Self::messages) that follow. Acknowledgements arrive at once. A referee runs the model
/// beside the actors, and [`divergence`](Self::divergence) says where they have left it.
///
/// A call that is refused changes nothing. A clone goes its own way, so you can try two orders from one moment.
///
/// ```
/// use netknit::{MessageKind, NodeId, Protocol, Simulation, Stepper};
///
/// let simulation = Simulation::builder(&Protocol::builtin("2-slot", &[])?, 3).build()?;
/// let mut run = Stepper::new(&simulation)?;
/// run.introduce(NodeId(0), NodeId(1))?;
/// for kind in [MessageKind::Introduce, MessageKind::Offer] {
///     let message = run.messages().remove(0);
///     assert_eq!(message.kind, kind);
///     run.deliver(message.id)?;
/// }
/// // Half a step: the edge is there, and node 0 has not heard.
/// assert_eq!((run.states(), run.edges().len()), (vec!["L_0", "O_0", "F"], 1));
/// # Ok::<(), netknit::Error>(())
/// ```
#[derive(Clone)]
pub struct Stepper {
    pub(crate) scenario: Scenario,
    pub(crate) actors: AllActors,
    pub(crate) network: Network,
    pub(crate) referee: Referee,
    /// The seed's pairs.
    uniform: FixedSchedule,
    /// The pairs that the scheduler has been given. It may not have introduced the last few yet.
    pub(crate) planned: Vec<Encounter>,
    /// The effective steps and crashes, as the observer took them.
    pub(crate) effective: Vec<Change>,
    pub(crate) events: VecDeque<Event>,
    events_kept: EventsKept,
    /// How many had been kept when a node was killed.
    pub(crate) events_before_death: usize,
    /// How many events there have been that a person would notice.
    noticed: u64,
    /// How many handshakes the seed keeps open at once.
    pub(crate) overlap: u64,
    /// Acknowledgements wait to be delivered, like other packets.
    pub(crate) holds_acks: bool,
}

/// Starting, and being the scheduler.
impl Stepper {
    /// The actors of a run, at step 0. Its seed and its faults decide whatever you leave to them.
    ///
    /// # Errors
    /// If its scheduler is not `uniform`.
    pub fn new(simulation: &Simulation) -> Result<Self> {
        if *simulation.scheduler() != Scheduler::Uniform {
            refuse!("you are the scheduler of a run that is stepped by hand. Leave its own as `uniform`");
        }
        let mut stepper = Self::of(simulation.scenario().clone(), EventsKept::Latest);
        stepper.set_faults(simulation.actor_settings().faults);
        Ok(stepper)
    }

    pub(crate) fn of(mut scenario: Scenario, events_kept: EventsKept) -> Self {
        // Whoever steps a clock or an oscillator wants to go on watching it.
        scenario.ending.if_unreachable = IfUnreachable::RunToTheLimit;
        let mut actors = AllActors::new(&scenario, MOST_OPEN, Safeguards::default());
        actors.scheduler.pairs_mut().fixed = Some(FixedSchedule::Unfinished(Vec::new()));
        let mut network = Network::new(&scenario, Faults::default(), MOST_OPEN, Duration::from_micros(100));
        network.keep_events();
        let mut stepper = Self {
            actors,
            network,
            referee: Referee::new(&scenario, MOST_OPEN as usize),
            uniform: FixedSchedule::of_seed(&scenario),
            planned: Vec::new(),
            effective: Vec::new(),
            events: VecDeque::new(),
            events_kept,
            events_before_death: 0,
            noticed: 0,
            overlap: 1,
            holds_acks: false,
            scenario,
        };
        // A crash may be due before the first step.
        stepper.introduce_ready_steps();
        stepper.run_through(Step(0));
        stepper
    }

    /// Gives the scheduler its next pair. It sends the Introduce as soon as both nodes are free.
    ///
    /// # Errors
    /// If the two cannot meet, the run is over, or eight handshakes are open or waiting.
    pub fn introduce(&mut self, u: NodeId, v: NodeId) -> Result<()> {
        self.open(Some((u, v)))?;
        self.settle();
        Ok(())
    }

    /// Takes one whole step with this pair. The seed carries its messages, and those of any earlier step.
    ///
    /// # Errors
    /// As for [`introduce`](Self::introduce), or if the run has stalled.
    pub fn meet(&mut self, u: NodeId, v: NodeId) -> Result<()> {
        self.check_not_halted()?;
        let step = self.open(Some((u, v)))?;
        self.run_through(step);
        self.settle();
        Ok(())
    }

    /// Lets the seed finish the oldest step that is open, or else take a new one.
    ///
    /// # Errors
    /// If the run is over, or has stalled.
    pub fn step(&mut self) -> Result<()> {
        self.check_not_halted()?;
        if self.unfinished() == 0 {
            self.open(None)?;
        }
        while self.unfinished() < self.overlap && self.open(None).is_ok() {}
        self.run_through(self.actors.scheduler.through().next());
        self.settle();
        Ok(())
    }

    /// Crashes a node. A crash comes between two steps, so the seed first finishes those that are open.
    ///
    /// # Errors
    /// If there is no such living node, it is the last one, or the run has stalled.
    pub fn crash(&mut self, node: NodeId) -> Result<()> {
        self.open_crash(node)?;
        self.run_through(Step(0));
        self.settle();
        Ok(())
    }

    /// Takes a safeguard away, or puts it back, from this moment on.
    pub fn set_safeguard(&mut self, safeguard: Safeguard, is_on: bool) {
        let faults = self.network.faults();
        let safeguards =
            if is_on { faults.safeguards.with(safeguard) } else { faults.safeguards.without(safeguard) };
        self.set_faults(Faults { safeguards, ..faults });
    }
}

/// Being the network.
impl Stepper {
    /// The messages on their way, the oldest first.
    pub fn messages(&self) -> Vec<Envelope> {
        self.envelopes(self.network.on_their_way())
    }

    /// The messages that a link would send again if their time were up, as it has no acknowledgement.
    pub fn timers(&self) -> Vec<Envelope> {
        self.envelopes(self.network.running_timers())
    }

    /// Hands a message to its recipient's link, and so to the actor, unless the link knows it for a repeat.
    ///
    /// # Errors
    /// If it is not on its way.
    pub fn deliver(&mut self, id: PacketId) -> Result<()> {
        if let Some(message) = self.network.deliver_by_hand(id.0)? {
            self.hand_over(message);
        }
        self.settle();
        Ok(())
    }

    /// Drops a message.
    ///
    /// # Errors
    /// If it is not on its way.
    pub fn lose(&mut self, id: PacketId) -> Result<()> {
        self.network.lose_by_hand(id.0)?;
        self.settle();
        Ok(())
    }

    /// Puts a copy of a message on its way too.
    ///
    /// # Errors
    /// If it is not on its way, or 200 packets are.
    pub fn repeat(&mut self, id: PacketId) -> Result<()> {
        self.check_room_in_transit()?;
        self.network.repeat_by_hand(id.0)?;
        self.settle();
        Ok(())
    }

    /// Fires one of the [`timers`](Self::timers), so that the link sends that message again.
    ///
    /// # Errors
    /// If there is no such timer, or 200 packets are on their way.
    pub fn time_out(&mut self, id: PacketId) -> Result<()> {
        self.check_room_in_transit()?;
        self.network.time_out_by_hand(id.0)?;
        self.settle();
        Ok(())
    }

    fn check_room_in_transit(&self) -> Result<()> {
        if self.network.on_their_way().len() >= MOST_IN_TRANSIT {
            refuse!("{MOST_IN_TRANSIT} packets are on their way already. Deliver or drop some first");
        }
        Ok(())
    }
}

/// Looking on.
impl Stepper {
    /// The state that each node holds at this instant.
    pub fn states(&self) -> Vec<&str> {
        self.actors.states.iter().map(|&state| self.scenario.protocol.state_name(state)).collect()
    }

    /// The edges that are active at this instant, in order, each with its lower end first.
    pub fn edges(&self) -> Vec<(NodeId, NodeId)> {
        self.actors.edges.iter().copied().collect()
    }

    /// `None` until the run is over. Of actors that have left the model, nothing is proved.
    pub fn verdict(&self) -> Option<Verdict> {
        let judge = self.actors.observer.judge();
        let verdict = if self.divergence().is_some() { Verdict::Undecided } else { judge.findings().verdict };
        judge.is_over().then_some(verdict)
    }

    /// Where the actors first left the model, or stalled. `None` while they agree with it.
    pub fn divergence(&self) -> Option<Difference> {
        let protocol = &self.scenario.protocol;
        match (self.referee.first_misstep(), self.stall()) {
            (Some(misstep), _) => Some(Difference::of_misstep(&misstep, protocol)),
            (None, Some(stall)) => self
                .wait_for_the_dead()
                .or_else(|| Some(Difference::of_stall(&stall, &self.referee, protocol))),
            (None, None) => None,
        }
    }

    /// Whether this is the seed's run so far, another legal one, or one that no order of its steps explains.
    /// The last two can be told only while no handshake is open.
    pub fn legality(&self) -> Legality {
        /// The search for another order is over in the time of a click.
        const BUDGET: u64 = 1_000_000;
        let divergence = self.divergence().map(|_| Divergence::of(self.stall().as_ref()));
        let end = (!self.referee.has_open_steps()).then(|| self.actors.configuration());
        self.referee.legality(divergence, &self.scenario, end.as_ref(), BUDGET)
    }

    pub(crate) fn stall(&self) -> Option<Stall> {
        match self.halt()? {
            Halt::Stalled(awaited) => Some(Stall::for_want_of(awaited, &self.scenario.protocol)),
            Halt::Flooded => None,
        }
    }

    pub(crate) fn introduced(&self) -> Step {
        self.actors.scheduler.introduced()
    }

    /// The steps that the scheduler has been given and does not know to be over.
    pub(crate) fn unfinished(&self) -> u64 {
        if self.actors.scheduler.is_done() {
            0
        } else {
            self.planned.len() as u64 - self.actors.scheduler.through().0
        }
    }
}
