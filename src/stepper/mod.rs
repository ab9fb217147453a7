//! The actors, their network and the referee, moved on by one choice at a time.

use std::collections::VecDeque;
use std::time::Duration;

use crate::error::{Result, refuse};
use crate::handshake::{Cast, Event, Happening, Message, Safeguards, SchedulerActor};
use crate::limits::{MAX_PLAYGROUND_PACKETS, MAX_PLAYGROUND_STEPS, MAX_RECORDED_EVENTS};
use crate::model::{Change, Encounter, NodeId, Step};
use crate::network::{Faults, Halt, Network, Referee, Stall, Tick};
use crate::playground::choice::Choice;
use crate::run::Difference;
use crate::scenario::Scenario;
use crate::schedule::FixedSchedule;

/// The most handshakes that can be open, or waiting to be.
pub(crate) const MOST_OPEN: u64 = 8;
/// The most packets on their way that a person may add to by repeating one.
const MOST_IN_TRANSIT: usize = 200;
/// The chart shows only the present, so it needs only this many events.
const LATEST_EVENTS: usize = 1_000;

/// Which events to keep when there are too many.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum EventsKept {
    Latest,
    First,
}

pub(crate) struct Stepper {
    pub scenario: Scenario,
    pub cast: Cast,
    pub network: Network,
    pub referee: Referee,
    /// The seed's pairs.
    uniform: FixedSchedule,
    /// The pairs that the scheduler has been given. It may not have introduced the last few yet.
    pub planned: Vec<Encounter>,
    /// The effective steps and crashes, as the observer took them.
    pub effective: Vec<Change>,
    pub events: VecDeque<Event>,
    keep: EventsKept,
    /// How many events there have been that a person would notice.
    noticed: u64,
    /// How many handshakes the seed keeps open at once.
    pub overlap: u64,
    pub holds_acks: bool,
}

impl Stepper {
    pub fn new(scenario: Scenario, keep: EventsKept) -> Self {
        let mut cast = Cast::new(&scenario, MOST_OPEN, Safeguards::default());
        cast.scheduler.schedule = Some(FixedSchedule::Unfinished(Vec::new()));
        let mut network = Network::new(&scenario, Faults::default(), MOST_OPEN, Duration::from_micros(100));
        network.keep_events();
        let mut stepper = Self {
            cast,
            network,
            referee: Referee::new(&scenario, MOST_OPEN as usize),
            uniform: FixedSchedule::of_seed(&scenario),
            planned: Vec::new(),
            effective: Vec::new(),
            events: VecDeque::new(),
            keep,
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

    /// Carries out a choice. One that is refused changes nothing, unless the run stalls on the way to a crash.
    pub fn apply(&mut self, choice: Choice) -> Result<()> {
        if self.network.counts().sent > MAX_PLAYGROUND_PACKETS {
            refuse!(
                "the history is at the playground's limit of {MAX_PLAYGROUND_PACKETS} packets. Go back, and lose fewer"
            );
        }
        match choice {
            Choice::Step => self.take_step()?,
            Choice::Meet(u, v) => {
                self.check_not_halted()?;
                let step = self.open(Some((u, v)))?;
                self.run_through(step);
            }
            Choice::Open(pair) => drop(self.open(pair)?),
            Choice::Coin(coin) => self.cast.scheduler.coins.choose(Step(self.planned.len() as u64 + 1), coin),
            Choice::Crash(node) => {
                self.open_crash(node)?;
                self.run_through(Step(0));
            }
            Choice::OpenCrash(node) => self.open_crash(node)?,
            Choice::Next => self.take_event()?,
            Choice::Deliver(packet) => {
                if let Some(message) = self.network.deliver_by_hand(packet)? {
                    self.hand_over(message);
                }
            }
            Choice::Drop(packet) => self.network.lose_by_hand(packet)?,
            Choice::Repeat(_) | Choice::Timeout(_)
                if self.network.on_their_way().len() >= MOST_IN_TRANSIT =>
            {
                refuse!("{MOST_IN_TRANSIT} packets are on their way already. Deliver or drop some first");
            }
            Choice::Repeat(packet) => self.network.repeat_by_hand(packet)?,
            Choice::Timeout(packet) => self.network.time_out_by_hand(packet)?,
            setting => self.change_setting(setting)?,
        }
        if !self.holds_acks {
            self.network.deliver_acknowledgements();
        }
        self.collect_events();
        Ok(())
    }

    fn change_setting(&mut self, setting: Choice) -> Result<()> {
        let mut faults = self.network.faults();
        match setting {
            Choice::Loss(percent) => faults.loss = percent as f64 / 100.0,
            Choice::Duplicate(percent) => faults.duplicate = percent as f64 / 100.0,
            Choice::Off(safeguard) => faults.safeguards = faults.safeguards.without(safeguard),
            Choice::On(safeguard) => faults.safeguards = faults.safeguards.with(safeguard),
            Choice::Overlap(handshakes @ 1..=MOST_OPEN) => self.overlap = handshakes,
            Choice::HoldAcks(holds) => self.holds_acks = holds,
            _ => refuse!("the seed can keep from 1 to {MOST_OPEN} handshakes open at once"),
        }
        faults.check_range()?;
        self.network.set_faults(faults);
        self.cast.set_safeguards(faults.safeguards);
        self.introduce_ready_steps();
        Ok(())
    }

    /// Lets the seed finish the oldest step that is open, or a new one.
    fn take_step(&mut self) -> Result<()> {
        self.check_not_halted()?;
        if self.unfinished() == 0 {
            self.open(None)?;
        }
        while self.unfinished() < self.overlap && self.open(None).is_ok() {}
        self.run_through(self.cast.scheduler.through().next());
        Ok(())
    }

    /// Lets the seed and the clock go on until something happens that a person would notice.
    fn take_event(&mut self) -> Result<()> {
        self.check_not_halted()?;
        let before = self.noticed;
        let is_quiet = self.network.on_their_way().is_empty() && self.network.running_timers().is_empty();
        if is_quiet && self.unfinished() == 0 {
            return self.open(None).map(drop);
        }
        while self.unfinished() > 0 && self.unfinished() < self.overlap && self.open(None).is_ok() {}
        while self.noticed == before && self.tick() {}
        Ok(())
    }

    /// Gives the scheduler its next pair, which it introduces as soon as it may.
    fn open(&mut self, pair: Option<(NodeId, NodeId)>) -> Result<Step> {
        let step = Step(self.planned.len() as u64 + 1);
        if self.cast.observer.judge().is_over() {
            refuse!("the run is over. Go back, or start again");
        }
        let Encounter { u, v, .. } = self.uniform.encounter(step);
        let (u, v) = pair.unwrap_or((u, v));
        let n = self.scenario.n;
        if u == v || u.0 >= n || v.0 >= n {
            refuse!("{u} and {v} cannot meet. Name two different nodes from 0 to {}", n - 1);
        }
        if !self.scenario.may_meet(u, v) {
            refuse!("{u} and {v} are not joined in the interaction graph. Name a pair that is");
        }
        if step.0 > MAX_PLAYGROUND_STEPS {
            refuse!(
                "the history is at the playground's limit of {MAX_PLAYGROUND_STEPS} steps. `netknit run` goes on from the same seed"
            );
        }
        if self.unfinished() >= MOST_OPEN {
            refuse!("{MOST_OPEN} handshakes are open or waiting already. Deliver some messages first");
        }
        self.planned.push(Encounter { step, u, v });
        if let Some(FixedSchedule::Unfinished(pairs)) = &mut self.cast.scheduler.schedule {
            pairs.push((u, v));
        }
        self.introduce_ready_steps();
        Ok(step)
    }

    /// A crash comes between two steps, so the seed first finishes whatever is open.
    fn open_crash(&mut self, node: NodeId) -> Result<()> {
        self.check_not_halted()?;
        let view = self.cast.observer.view();
        if node.0 >= view.n() || view.has_crashed(node) {
            refuse!("there is no living node {node}. Name another");
        }
        if view.survivors() == 1 {
            refuse!("node {node} is the last one, and must survive");
        }
        if self.scenario.meetings.as_ref().is_some_and(|graph| graph.arcs().is_empty()) {
            refuse!("the interaction graph has no edge, so there is no step for a crash to come before");
        }

        self.run_through(Step(self.planned.len() as u64));
        while self.cast.observer.judge().is_crashing() && self.tick() {}
        self.check_not_halted()?;
        // If the run ended meanwhile, the pairs that were waiting are never introduced.
        self.planned.truncate(self.introduced().0 as usize);
        if let Some(FixedSchedule::Unfinished(pairs)) = &mut self.cast.scheduler.schedule {
            pairs.truncate(self.planned.len());
        }
        // The person is the scheduler, so this word need not travel.
        let word = self.cast.observer.crash_now(node);
        self.hand_over(Message::Seen(word));
        Ok(())
    }

    pub fn introduced(&self) -> Step {
        self.cast.scheduler.introduced()
    }

    /// The steps that the scheduler has been given and does not know to be over.
    pub fn unfinished(&self) -> u64 {
        if self.cast.scheduler.is_done() {
            0
        } else {
            self.planned.len() as u64 - self.cast.scheduler.through().0
        }
    }

    fn introduce_ready_steps(&mut self) {
        let mut introductions = Vec::new();
        self.cast.scheduler.introduce_ready_steps(&mut introductions);
        self.send(introductions);
    }

    /// Goes on until the scheduler knows this step to be over, and any crash that follows it.
    fn run_through(&mut self, step: Step) {
        let is_there = |it: &SchedulerActor| (it.through() >= step && !it.is_telling()) || it.is_done();
        while !is_there(&self.cast.scheduler) && self.tick() {}
    }

    /// Lets the network do its next thing. False if it can do nothing more.
    fn tick(&mut self) -> bool {
        match self.network.tick() {
            Tick::HandsOver(message) => self.hand_over(message),
            Tick::GoesOn => self.collect_events(),
            Tick::Rests => return false,
        }
        !self.network.is_flooded()
    }

    fn hand_over(&mut self, message: Message) {
        let reaction = self.cast.deliver(message);
        for report in reaction.taken.into_iter().filter(Change::is_effective) {
            self.referee.check_taken(&report);
            self.effective.push(report);
        }
        self.send(reaction.sent);
        if self.cast.scheduler.is_done() {
            self.referee.check_end();
        }
    }

    fn send(&mut self, messages: Vec<Message>) {
        for message in messages {
            self.network.send(message);
        }
        self.collect_events();
    }

    fn collect_events(&mut self) {
        for event in self.network.take_events() {
            self.referee.watch(&event);
            self.noticed +=
                u64::from(!event.packet.is_ack || self.holds_acks || event.what == Happening::Lost);
            if self.keep == EventsKept::Latest && self.events.len() == LATEST_EVENTS {
                self.events.pop_front();
            }
            if self.events.len() < MAX_RECORDED_EVENTS {
                self.events.push_back(event);
            }
        }
    }

    fn halt(&self) -> Option<Halt> {
        if self.cast.scheduler.in_flight() == 0
            && !self.cast.scheduler.is_telling()
            && !self.network.is_flooded()
        {
            None
        } else {
            self.network.halt()
        }
    }

    fn check_not_halted(&self) -> Result<()> {
        match self.halt() {
            None => Ok(()),
            Some(Halt::Stalled(_)) => refuse!("the run has stalled. Switch retries on, or go back"),
            Some(Halt::Flooded) => {
                refuse!("repeats have caused more repeats, and flooded the network. Go back")
            }
        }
    }

    pub fn stall(&self) -> Option<Stall> {
        match self.halt()? {
            Halt::Stalled(awaited) => Some(Stall::for_want_of(awaited, &self.scenario.protocol)),
            Halt::Flooded => None,
        }
    }

    /// Where the actors first left the model, if they have.
    pub fn divergence(&self) -> Option<Difference> {
        let protocol = &self.scenario.protocol;
        match (self.referee.first_misstep(), self.stall()) {
            (Some(misstep), _) => Some(Difference::of_misstep(&misstep, protocol)),
            (None, Some(stall)) => Some(Difference::of_stall(&stall, &self.referee, protocol)),
            (None, None) => None,
        }
    }
}
