//! Will this run ever end? That is a question of *liveness*, and a finite run seldom answers it.
//!
//! There is one case in which it does. A node is a function, so if the nodes, the messages and the timers are
//! all just as they were earlier, then what happened in between can happen again and again. The run is a
//! *lasso*: a path that ends in a loop. That proves "for ever" only if the loop is fair to the node:
//!
//! - No fault struck in it, since faults stop in the end.
//! - No random time was drawn in it, since another draw might break the loop.
//! - Nothing has waited through it. A timer that has not had its turn might end the loop, so the lab skips the
//!   rounds until that timer is due. A delayed message might too, so the lab delivers it.
//!
//! A run that counts its retries never comes back to where it was. It gets a budget of events.

use super::case::Moment;
use super::network::Network;
use super::queue::{EventQueue, Mark};
use super::time::Time;
use super::wire::Held;
use crate::limits::{LAB_EVENTS_PER_OPEN_STEP, MAX_LAB_IDLE_EVENTS};

/// When a long delay ends, thousands of resent messages may arrive at once. Each is allowed this many events,
/// for its own arrival and for the replies to it, before the lab begins to wonder why nothing is achieved.
const EVENTS_PER_HELD_MESSAGE: usize = 4;

/// What a look at the run has found.
pub(super) enum Finding {
    GoesOn,
    /// The run was only waiting, and so much time has been skipped.
    Skipped(Time),
    /// The history repeats for ever, from this place to its end.
    Loop {
        from: usize,
    },
    /// Nothing has been achieved in so many events, from this place in the history.
    OutOfBudget {
        from: usize,
        events: usize,
    },
}

/// The run at one moment.
pub(super) struct Situation<'a, 'b> {
    pub nodes: &'a [Held],
    pub network: &'a mut Network<'b>,
    pub open_steps: usize,
    /// The length of the history.
    pub place: usize,
}

/// A skip is *blind* if there is no loop to show what would have happened in the time that is skipped.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum BlindSkips {
    #[default]
    Forbidden,
    Allowed,
    /// They are allowed, and there has been one.
    Used,
}

#[derive(Default)]
pub(super) struct Liveness {
    /// The events since a step was last introduced or done.
    events_without_progress: usize,
    /// The same, or since the last fault if that was later; and where in the history those began.
    idle_events: usize,
    idle_from: usize,
    /// So many of the next events are put down to a delay that has just ended, and not to the nodes.
    backlog_events: usize,
    /// A timer of one tick may loop inside a timer of twenty, which loops too. So one detector starts afresh
    /// after each skip to find the next inner loop, and one is left alone to find the outer.
    inner: LoopDetector,
    outer: LoopDetector,
    /// What was in the queue at this mark has waited for long.
    long_ago: Mark,
    pub blind_skips: BlindSkips,
}

/// So many events without progress are usual. Past that, the nodes are probably waiting for something.
fn patience(open_steps: usize) -> usize {
    64 + 16 * open_steps
}

impl Liveness {
    pub fn new(blind_skips: BlindSkips) -> Self {
        Self { blind_skips, ..Self::default() }
    }

    /// A step has been introduced or done.
    pub fn note_progress(&mut self) {
        self.events_without_progress = 0;
        self.note_fault();
    }

    fn note_fault(&mut self) {
        self.idle_events = 0;
        self.forget_snapshots();
    }

    pub fn note_random_draw(&mut self) {
        self.forget_snapshots();
    }

    fn forget_snapshots(&mut self) {
        (self.inner, self.outer) = Default::default();
    }

    pub fn note_time_passing(&mut self, time: Time) {
        self.inner.elapsed = self.inner.elapsed + time;
        self.outer.elapsed = self.outer.elapsed + time;
    }

    pub fn is_waiting(&self, open_steps: usize) -> bool {
        self.events_without_progress >= patience(open_steps)
    }

    /// To be called after each event.
    pub fn look(&mut self, now: &mut Situation<'_, '_>) -> Finding {
        if std::mem::take(&mut now.network.has_misbehaved) {
            self.note_fault();
        }
        self.backlog_events += EVENTS_PER_HELD_MESSAGE * std::mem::take(&mut now.network.released_backlog);
        // Meanwhile another delay must not be put off, or its backlog would grow larger still.
        if self.backlog_events > 0 && !now.network.owes_a_message() {
            self.backlog_events -= 1;
            self.note_fault();
        }
        // A snapshot does not see such a message, so a round that adds one is no loop.
        if std::mem::take(&mut now.network.has_held_up_a_message) {
            self.forget_snapshots();
        }
        if self.idle_events == 0 {
            (self.idle_from, self.long_ago) = (now.place, now.network.queue.mark());
        }
        self.events_without_progress += 1;
        self.idle_events += 1;

        let (inner, outer) = (self.inner.look(now), self.outer.look(now));
        if let Some(round) = inner.or(outer) {
            self.inner = LoopDetector::default();
            return finding_for_a_loop(round, now.network);
        }
        if now.network.owes_a_message() {
            now.network.release_owed(|moment| match moment {
                Moment::Events(count) => self.idle_events >= count as usize,
                Moment::After(_) | Moment::End => self.idle_events >= patience(now.open_steps),
            });
            return Finding::GoesOn;
        }
        if self.idle_events > MAX_LAB_IDLE_EVENTS + LAB_EVENTS_PER_OPEN_STEP * now.open_steps {
            return Finding::OutOfBudget { from: self.idle_from, events: self.idle_events - 1 };
        }
        if self.idle_events.is_multiple_of(8 * patience(now.open_steps)) {
            return self.skip_blindly(&mut now.network.queue);
        }
        Finding::GoesOn
    }

    /// The budget must not run out while a distant timer waits, loop or no loop. So every such timer fires
    /// now. The one that matters may stand behind hundreds that a node has set and no longer needs.
    fn skip_blindly(&mut self, queue: &mut EventQueue) -> Finding {
        let long_ago = std::mem::replace(&mut self.long_ago, queue.mark());
        if self.blind_skips == BlindSkips::Forbidden || !queue.has_a_distant_item_from_before(long_ago) {
            return Finding::GoesOn;
        }
        self.blind_skips = BlindSkips::Used;
        self.forget_snapshots();
        Finding::Skipped(queue.make_due(long_ago))
    }
}

fn finding_for_a_loop(round: Round, network: &mut Network<'_>) -> Finding {
    if let Some(time_left) = network.queue.first_waiting_since(round.mark) {
        if time_left <= round.duration {
            return Finding::GoesOn;
        }
        // Whole rounds are skipped, so the run is just where it would have come to by itself.
        let last_part = (time_left - Time::HUNDREDTH) % round.duration + Time::HUNDREDTH;
        return Finding::Skipped(network.queue.bring_forward(round.mark, last_part));
    }
    if network.release_owed(|_| true) { Finding::GoesOn } else { Finding::Loop { from: round.place } }
}

/// Once round a loop, from a snapshot until now.
struct Round {
    place: usize,
    mark: Mark,
    duration: Time,
}

/// Brent's method: keep one snapshot, compare each situation with it, and take a new one whenever the number
/// of events has doubled.
#[derive(Default)]
struct LoopDetector {
    events: usize,
    snapshot: Option<Snapshot>,
    /// The time since the snapshot.
    elapsed: Time,
}

struct Snapshot {
    nodes: Vec<Held>,
    queue: EventQueue,
    place: usize,
}

impl LoopDetector {
    /// Most steps are over sooner, and so cost no snapshot.
    const FIRST_SNAPSHOT: usize = 8;

    fn look(&mut self, now: &Situation<'_, '_>) -> Option<Round> {
        let queue = &now.network.queue;
        let round = self
            .snapshot
            .as_ref()
            .filter(|then| then.nodes == now.nodes && queue.repeats(&then.queue))
            .map(|then| Round { place: then.place, mark: then.queue.mark(), duration: self.elapsed });

        self.events += 1;
        if self.events >= Self::FIRST_SNAPSHOT && self.events.is_power_of_two() {
            self.snapshot =
                Some(Snapshot { nodes: now.nodes.into(), queue: queue.clone(), place: now.place });
            self.elapsed = Time::ZERO;
        }
        round
    }
}
