//! The scheduler: it draws the pairs in step order, and introduces each as soon as that is safe.
//!
//! It knows no node's state. Its one rule is that a step waits for the earlier steps that share a
//! node with it. Handshakes on disjoint pairs touch different states and different edges, so their
//! order cannot matter.

use rustc_hash::FxHashSet;

use super::{Letter, Message, Permit, Safeguard, Safeguards, Seen};
use crate::model::{Encounter, NodeId, Step};
use crate::simulation::scenario::Scenario;
use crate::simulation::schedule::FixedSchedule;
use crate::storage::Coins;

#[derive(Clone, Debug)]
pub(crate) struct SchedulerActor {
    /// `None` under `skip`, where the observer names each step.
    pub schedule: Option<FixedSchedule>,
    pub coins: Coins,
    /// The most handshakes that may be open at once.
    most_in_flight: u64,
    /// The last step that has been introduced.
    introduced: Step,
    /// For each node, the last step that it was introduced for.
    busy_until: Vec<Step>,
    crashed: FxHashSet<NodeId>,
    /// The observer's latest word.
    seen: Seen,
    /// It has sent the notice that this word permits.
    has_told: bool,
    pub safeguards: Safeguards,
}

impl SchedulerActor {
    /// `first` is the observer's word on step 0.
    pub fn new(scenario: &Scenario, most_in_flight: u64, safeguards: Safeguards, first: Seen) -> Self {
        Self {
            schedule: FixedSchedule::of(scenario),
            coins: scenario.coins.clone(),
            most_in_flight,
            introduced: Step(0),
            busy_until: vec![Step(0); scenario.n as usize],
            crashed: FxHashSet::default(),
            seen: first,
            has_told: false,
            safeguards,
        }
    }

    /// Takes the observer's word, and adds every introduction that it makes possible to `outbox`.
    pub fn handle(&mut self, seen: Seen, outbox: &mut Vec<Message>) {
        // A later word may have overtaken this one.
        if seen.number > self.seen.number {
            self.seen = seen;
            self.has_told = false;
        }
        self.introduce_ready_steps(outbox);
    }

    /// Introduces steps until it comes to one that has to wait. This also starts the run.
    pub fn introduce_ready_steps(&mut self, outbox: &mut Vec<Message>) {
        self.send_notice(outbox);
        while let Some(encounter) = self.next_encounter() {
            if self.must_wait(encounter) {
                break;
            }
            self.introduced = encounter.step;
            outbox.push(self.open(encounter));
        }
    }

    fn open(&mut self, encounter: Encounter) -> Message {
        if self.crashed.contains(&encounter.u) || self.crashed.contains(&encounter.v) {
            return Message::Missed(encounter);
        }
        self.busy_until[encounter.u.index()] = encounter.step;
        self.busy_until[encounter.v.index()] = encounter.step;
        Message::Letter(Letter::Introduce(encounter, self.coins.toss(encounter.step)))
    }

    fn send_notice(&mut self, outbox: &mut Vec<Message>) {
        if let Permit::Tell(notice) = self.seen.permit
            && !self.has_told
        {
            self.has_told = true;
            self.crashed.insert(notice.crashed);
            outbox.push(Message::Letter(Letter::Notice(notice)));
        }
    }

    /// The next step, if the observer permits one.
    fn next_encounter(&self) -> Option<Encounter> {
        match (self.seen.permit, &self.schedule) {
            (Permit::UpTo(horizon), Some(schedule)) if self.introduced < horizon => {
                let step = self.introduced.next();
                schedule.reaches(step).then(|| schedule.encounter(step))
            }
            (Permit::Only(encounter), _) if self.introduced < encounter.step => Some(encounter),
            _ => None,
        }
    }

    fn must_wait(&self, Encounter { u, v, .. }: Encounter) -> bool {
        let last_shared_step = self.busy_until[u.index()].max(self.busy_until[v.index()]);
        let a_node_is_busy = last_shared_step > self.seen.through;
        (a_node_is_busy && self.safeguards.has(Safeguard::Waiting)) || self.in_flight() >= self.most_in_flight
    }

    /// How many handshakes it has opened and not yet heard the end of.
    pub fn in_flight(&self) -> u64 {
        let steps = self.introduced.0.saturating_sub(self.seen.through.0);
        // Under `skip`, the steps before the one that was introduced are idle, and have no handshake.
        if self.schedule.is_some() { steps } else { steps.min(1) }
    }

    pub fn introduced(&self) -> Step {
        self.introduced
    }

    /// The last step that it knows to be over.
    pub fn through(&self) -> Step {
        self.seen.through
    }

    /// Whether it has heard that a crash is under way, and not yet that it is done.
    pub fn is_telling(&self) -> bool {
        matches!(self.seen.permit, Permit::Tell(_))
    }

    /// Whether the run is over, and every handshake with it.
    pub fn is_done(&self) -> bool {
        self.seen.permit == Permit::Stop && self.in_flight() == 0
    }
}

/// For the test that tries every order of delivery: all that can differ between two moments of one run.
#[cfg(test)]
impl std::hash::Hash for SchedulerActor {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        (self.introduced, &self.busy_until, self.seen, self.has_told).hash(hasher);
    }
}
