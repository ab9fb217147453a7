//! The scheduler: it draws the pairs in step order, and introduces each as soon as that is safe.
//!
//! The simplest safe scheduler has one handshake open at a time, as in `examples/bare_tokio.rs`. But then n − 2
//! nodes are always idle, and there is little point in having actors.
//!
//! Two handshakes that share no node read and write different states and different edges. So it makes no difference
//! which comes first, and they may overlap. Two that share a node *conflict*, and must happen in step order. This
//! gives the scheduler's one rule: **a step waits until the earlier steps that share a node with it are over.**
//!
//! In effect a step locks its two nodes. It takes both locks at once, and steps take their locks in step order. So a
//! step only ever waits for earlier steps, waiting cannot go round in a circle, and there is no *deadlock*.
//!
//! The scheduler needs no node's state for this. It only has to know which steps are over, and the observer tells it.

use super::{Message, Permit, Seen, StateMachine};
use crate::model::{Encounter, Schedule, Step};

/// The steps from the one after `seen.through` up to `introduced` are open:
///
/// ```text
///  1  2  3  4 │ 5  6  7 │ 8  9 …
///     over    │  open   │ not yet introduced
///        through     introduced
/// ```
///
/// The two marks move to the right, and are never more than `window` apart. This is called a *sliding window*.
#[derive(Clone, Debug)]
pub(crate) struct SchedulerActor<S> {
    pub schedule: S,
    /// The most steps that may be open at once. It puts a bound on every queue in the system.
    window: u64,
    /// The last step that has been introduced.
    pub introduced: Step,
    /// For each node, the last step that it was introduced for. The node is free once that step is over.
    pub busy_until: Vec<Step>,
    /// The newest message from the observer.
    pub seen: Seen,
}

impl<S: Schedule> SchedulerActor<S> {
    /// A scheduler for `n` nodes. It introduces nothing until it has had its first Seen.
    pub fn new(schedule: S, n: u32, window: u64) -> Self {
        Self {
            schedule,
            window,
            introduced: Step(0),
            busy_until: vec![Step(0); n as usize],
            seen: Seen { through: Step(0), sequence_number: 0, permit: Permit::UpTo(Step(0)) },
        }
    }

    /// The next step of the schedule, if the observer permits it and the window has room for it.
    #[inline]
    pub fn next_in_window(&self) -> Option<Encounter> {
        let Permit::UpTo(last_permitted) = self.seen.permit else { return None };
        if self.introduced >= last_permitted || self.open_steps() >= self.window {
            return None;
        }
        self.schedule.next_after(self.introduced)
    }

    /// Whether one of the two nodes is still in the handshake of an earlier step.
    #[inline]
    pub fn must_wait(&self, Encounter { u, v, .. }: Encounter) -> bool {
        let last_conflicting_step = self.busy_until[u.index()].max(self.busy_until[v.index()]);
        last_conflicting_step > self.seen.through
    }

    /// Opens a step: marks its two nodes as busy, and gives the message that begins their handshake.
    #[inline]
    pub fn introduce(&mut self, encounter: Encounter) -> Message {
        self.introduced = encounter.step;
        self.busy_until[encounter.u.index()] = encounter.step;
        self.busy_until[encounter.v.index()] = encounter.step;
        Message::Introduce(encounter, self.schedule.coin(encounter.step))
    }

    /// How many steps it has introduced and does not yet know to be over.
    #[inline]
    pub fn open_steps(&self) -> u64 {
        self.introduced.0.saturating_sub(self.seen.through.0)
    }
}

impl<S: Schedule> StateMachine<Message> for SchedulerActor<S> {
    fn receive(&mut self, message: Message) {
        // An old Seen that arrives late must not move the window back.
        if let Message::Seen(seen) = message
            && seen.sequence_number > self.seen.sequence_number
        {
            self.seen = seen;
        }
    }

    /// If the next step has to wait, the steps after it wait too, even those whose nodes are free. This saves the
    /// scheduler from keeping a list of the steps that it has passed over. The price is that only about √n steps are
    /// open at once, although n / 2 would fit: that is how soon two random pairs share a node, as in the *birthday problem*.
    #[inline]
    fn next_to_send(&mut self) -> Option<Message> {
        let encounter = self.next_in_window()?;
        if self.must_wait(encounter) {
            return None;
        }
        Some(self.introduce(encounter))
    }

    fn is_done(&self) -> bool {
        self.seen.permit == Permit::Stop && self.open_steps() == 0
    }
}
