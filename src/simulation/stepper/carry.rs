//! What a stepper does for its caller: it passes messages between the actors, the network and the referee.

use super::{EventsKept, MOST_OPEN, Stepper};
use crate::actors::StateMachine;
use crate::error::{Result, refuse};
use crate::limits::MAX_RECORDED_EVENTS;
use crate::model::{Encounter, Judge, NodeId, Step};
use crate::simulation::layers::{AnyMessage, Happening, LayeredScheduler};
use crate::simulation::network::{Faults, Halt, Tick};
use crate::simulation::schedule::FixedSchedule;
use crate::storage::Change;

/// The chart shows only the present, so it needs only this many events.
const LATEST_EVENTS: usize = 1_000;

impl Stepper {
    /// Ends each of the caller's moves.
    pub(crate) fn settle(&mut self) {
        if !self.holds_acks {
            self.network.deliver_acknowledgements();
        }
        self.collect_events();
    }

    pub(crate) fn set_faults(&mut self, faults: Faults) {
        self.network.set_faults(faults);
        self.actors.set_safeguards(faults.safeguards);
        self.introduce_ready_steps();
        self.settle();
    }

    /// Lets the seed and the clock go on until something happens that a person would notice.
    pub(crate) fn next_event(&mut self) -> Result<()> {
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
    pub(crate) fn open(&mut self, pair: Option<(NodeId, NodeId)>) -> Result<Step> {
        let step = Step(self.planned.len() as u64 + 1);
        if self.actors.observer.judge().is_over() {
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
        if self.unfinished() >= MOST_OPEN {
            refuse!("{MOST_OPEN} handshakes are open or waiting already. Deliver some messages first");
        }
        self.planned.push(Encounter { step, u, v });
        if let Some(FixedSchedule::Unfinished(pairs)) = &mut self.actors.scheduler.pairs_mut().fixed {
            pairs.push((u, v));
        }
        self.introduce_ready_steps();
        Ok(step)
    }

    /// A crash comes between two steps, so the seed first finishes whatever is open.
    pub(crate) fn open_crash(&mut self, node: NodeId) -> Result<()> {
        self.check_not_halted()?;
        self.check_lives(node)?;
        if self.actors.observer.view().survivors() == 1 {
            refuse!("node {node} is the last one, and must survive");
        }
        if self.scenario.meetings.as_ref().is_some_and(|graph| graph.arcs().is_empty()) {
            refuse!("the interaction graph has no edge, so there is no step for a crash to come before");
        }

        self.run_through(Step(self.planned.len() as u64));
        while self.actors.observer.judge().is_crashing() && self.tick() {}
        self.check_not_halted()?;
        // If the run ended meanwhile, the pairs that were waiting are never introduced.
        self.planned.truncate(self.introduced().0 as usize);
        if let Some(FixedSchedule::Unfinished(pairs)) = &mut self.actors.scheduler.pairs_mut().fixed {
            pairs.truncate(self.planned.len());
        }
        // The person is the scheduler, so the observer's message about the crash need not travel.
        self.actors.observer.crash_now(node);
        if let Some(first_notice) = self.actors.observer.next_to_send() {
            self.hand_over(first_notice);
        }
        Ok(())
    }

    pub(super) fn check_lives(&self, node: NodeId) -> Result<()> {
        let view = self.actors.observer.view();
        if node.0 >= view.n() || view.has_crashed(node) {
            refuse!("there is no living node {node}. Name another");
        }
        Ok(())
    }

    pub(super) fn introduce_ready_steps(&mut self) {
        let introductions = self.actors.introductions();
        self.send(introductions);
    }

    /// Goes on until the scheduler knows this step to be over, and any crash that follows it.
    pub(super) fn run_through(&mut self, step: Step) {
        let is_there = |it: &LayeredScheduler| (it.through() >= step && !it.is_in_a_crash()) || it.is_done();
        while !is_there(&self.actors.scheduler) && self.tick() {}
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

    pub(super) fn hand_over(&mut self, message: AnyMessage) {
        let reaction = self.actors.deliver(message);
        for report in reaction.taken.into_iter().filter(Change::is_effective) {
            self.referee.check_taken(&report);
            self.effective.push(report);
        }
        self.send(reaction.sent);
        if self.actors.scheduler.is_done() {
            self.referee.check_end();
        }
    }

    fn send(&mut self, messages: Vec<AnyMessage>) {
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
            if self.events_kept == EventsKept::Latest && self.events.len() == LATEST_EVENTS {
                self.events.pop_front();
            }
            if self.events.len() < MAX_RECORDED_EVENTS {
                self.events.push_back(event);
            }
        }
    }

    pub(super) fn halt(&self) -> Option<Halt> {
        if self.actors.scheduler.in_flight() == 0
            && !self.actors.scheduler.is_in_a_crash()
            && !self.network.is_flooded()
        {
            None
        } else {
            self.network.halt()
        }
    }

    pub(super) fn check_not_halted(&self) -> Result<()> {
        match self.halt() {
            None => Ok(()),
            Some(Halt::Stalled(_)) if self.network.dead().is_some() => {
                refuse!("the run waits for a node that has died. Go back")
            }
            Some(Halt::Stalled(_)) => refuse!("the run has stalled. Switch retries on, or go back"),
            Some(Halt::Flooded) => {
                refuse!("repeats have caused more repeats, and flooded the network. Go back")
            }
        }
    }
}
