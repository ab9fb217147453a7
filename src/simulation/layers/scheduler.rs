//! The core's scheduler, with the layers stacked on it.

use super::crashes::{self, Forwarding};
use super::skip::PairSource;
use super::{AnyMessage, Safeguards};
use crate::actors::{Message, SchedulerActor, StateMachine};
use crate::model::Step;
use crate::simulation::scenario::Scenario;
use crate::simulation::schedule::FixedSchedule;

pub(super) type CoreScheduler = SchedulerActor<PairSource>;

#[derive(Clone, Debug)]
pub(crate) struct LayeredScheduler {
    core: CoreScheduler,
    crashes: crashes::SchedulerPart,
    pub safeguards: Safeguards,
    /// The most handshakes that have been open at once.
    pub peak_in_flight: u64,
}

impl LayeredScheduler {
    pub fn new(scenario: &Scenario, most_in_flight: u64, safeguards: Safeguards) -> Self {
        let pairs =
            PairSource { fixed: FixedSchedule::of(scenario), named: None, coins: scenario.coins.clone() };
        Self {
            core: SchedulerActor::new(pairs, scenario.n, most_in_flight),
            crashes: crashes::SchedulerPart::default(),
            safeguards,
            peak_in_flight: 0,
        }
    }

    pub fn pairs(&self) -> &PairSource {
        &self.core.schedule
    }

    pub fn pairs_mut(&mut self) -> &mut PairSource {
        &mut self.core.schedule
    }

    /// How many handshakes it has opened and not yet heard the end of.
    #[inline]
    pub fn in_flight(&self) -> u64 {
        let steps = self.core.open_steps();
        // Under `skip`, the steps before the one that was introduced are idle, and have no handshake.
        if self.pairs().fixed.is_some() { steps } else { steps.min(1) }
    }

    pub fn introduced(&self) -> Step {
        self.core.introduced
    }

    /// The last step that it knows to be over.
    pub fn through(&self) -> Step {
        self.core.seen.through
    }

    /// Whether it has heard that a crash is under way, and not yet that it is complete.
    pub fn is_in_a_crash(&self) -> bool {
        self.crashes.forwarding != Forwarding::Nothing
    }
}

impl StateMachine<AnyMessage> for LayeredScheduler {
    fn receive(&mut self, message: AnyMessage) {
        let Some(seen) = message.seen() else { return };
        if seen.sequence_number > self.core.seen.sequence_number {
            self.crashes.forwarding = Forwarding::Nothing;
            match message {
                AnyMessage::NextStep(_, encounter) => self.core.schedule.named = Some(encounter),
                AnyMessage::NextNotice(_, notice) => self.crashes.forwarding = Forwarding::Due(notice),
                _ => {}
            }
        }
        self.core.receive(Message::Seen(seen));
    }

    #[inline]
    fn next_to_send(&mut self) -> Option<AnyMessage> {
        let message = match self.crashes.next_to_send(&mut self.core, self.safeguards) {
            Some(about_a_crash) => about_a_crash,
            None => AnyMessage::Handshake(self.safeguards.next_introduction(&mut self.core)?),
        };
        self.peak_in_flight = self.peak_in_flight.max(self.in_flight());
        Some(message)
    }

    fn is_done(&self) -> bool {
        self.core.is_done()
    }
}

/// For the test that tries every order of delivery: all that can differ between two moments of one run.
#[cfg(test)]
impl std::hash::Hash for LayeredScheduler {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        (self.core.introduced, &self.core.busy_until, self.core.seen, self.crashes.forwarding).hash(hasher);
    }
}
