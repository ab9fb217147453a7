//! The layer that takes a safeguard away. The core always has all four, and this file goes round the one that is missing.

use std::fmt;

use super::links::Link;
use super::observer::CoreObserver;
use super::scheduler::CoreScheduler;
use super::{AnyMessage, Packet};
use crate::actors::link::Reception;
use crate::actors::{Message, StateMachine};
use crate::model::{Interaction, Judge};

/// One thing that keeps the actors faithful to the model.
///
/// [`SimulationBuilder::without`](crate::SimulationBuilder::without) takes one away, to show what it is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Safeguard {
    /// The link sends a message again until it is acknowledged.
    Retries,
    /// The link drops a message that it has already handed over.
    Dedup,
    /// The scheduler holds a step back until both of its nodes are free.
    Waiting,
    /// The observer puts the reports back in step order.
    Ordering,
}

impl Safeguard {
    /// All four.
    pub const ALL: [Self; 4] = [Self::Retries, Self::Dedup, Self::Waiting, Self::Ordering];

    /// "retries", "dedup", "waiting" or "ordering".
    pub fn name(self) -> &'static str {
        match self {
            Self::Retries => "retries",
            Self::Dedup => "dedup",
            Self::Waiting => "waiting",
            Self::Ordering => "ordering",
        }
    }

    /// What happens without it, such as "a lost message stalls the run".
    pub fn consequence(self) -> &'static str {
        match self {
            Self::Retries => "a lost message stalls the run",
            Self::Dedup => "a repeated message is acted on twice",
            Self::Waiting => "the scheduler introduces a node that is still in a handshake",
            Self::Ordering => "the observer takes reports as they arrive",
        }
    }
}

impl fmt::Display for Safeguard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Which safeguards are in place. By default all are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Safeguards {
    is_removed: [bool; Safeguard::ALL.len()],
}

impl Safeguards {
    pub fn without(mut self, safeguard: Safeguard) -> Self {
        self.is_removed[safeguard as usize] = true;
        self
    }

    pub fn with(mut self, safeguard: Safeguard) -> Self {
        self.is_removed[safeguard as usize] = false;
        self
    }

    pub fn has(self, safeguard: Safeguard) -> bool {
        !self.is_removed[safeguard as usize]
    }

    pub fn has_all(self) -> bool {
        self == Self::default()
    }

    pub fn removed(self) -> Vec<Safeguard> {
        Safeguard::ALL.into_iter().filter(|&safeguard| !self.has(safeguard)).collect()
    }
}

/// What each part of the core does when its safeguard is missing.
impl Safeguards {
    /// Without retries, a link never sends a packet again.
    pub fn must_resend(self, packet: &Packet, link: &Link) -> bool {
        self.has(Safeguard::Retries) && link.must_resend(packet)
    }

    /// Without dedup, a link hands over a repeat as if it were new.
    pub fn receive(self, packet: Packet, link: &mut Link, window: u64) -> Reception<AnyMessage> {
        match link.receive(packet, window) {
            Reception::Repeat(ack) if !self.has(Safeguard::Dedup) => Reception::New(ack),
            reception => reception,
        }
    }

    /// Without waiting, the scheduler introduces a step although one of its nodes is busy.
    #[inline]
    pub(super) fn next_introduction(self, scheduler: &mut CoreScheduler) -> Option<Message> {
        if self.has(Safeguard::Waiting) {
            return scheduler.next_to_send();
        }
        let encounter = scheduler.next_in_window()?;
        Some(scheduler.introduce(encounter))
    }

    /// Without ordering, a report goes past the reorder buffer.
    #[inline]
    pub(super) fn pass_report(self, report: Interaction, observer: &mut CoreObserver) {
        if !self.has(Safeguard::Ordering) {
            // The buffer may hold reports from before the safeguard was taken away.
            for kept in std::mem::take(&mut observer.reorder_buffer).into_iter().flatten() {
                observer.accept(kept);
            }
            observer.accept(report);
        } else if report.encounter.step <= observer.judge.now() {
            // Its step is past, so it has no turn to wait for. Only a missing safeguard can make a report so late.
            observer.accept(report);
        } else {
            observer.receive(Message::Report(report));
        }
    }
}
