//! The scheduler: one task that draws pairs and introduces them.

use std::sync::Arc;

use tokio::sync::mpsc::UnboundedReceiver;

use super::message::{Letter, Message, Seen};
use super::{SharedObserver, World};
use crate::engine::next_effective;
use crate::model::{Encounter, Step};
use crate::observer::log;
use crate::schedule::{Blind, Skip};

pub(super) struct Scheduler {
    pub world: Arc<World>,
    pub inbox: UnboundedReceiver<Seen>,
    /// The observer's latest word.
    pub seen: Seen,
}

impl Scheduler {
    /// Introduces every step of a schedule, knowing no node's state. Returns the peak in flight.
    ///
    /// A step waits only for earlier steps that share a node with it. Handshakes on disjoint pairs
    /// touch different states and different edges, so their order cannot matter.
    pub async fn run(mut self, schedule: Blind, n: usize, in_flight: u64) -> u64 {
        // The latest step that each node was introduced for.
        let mut busy_until = vec![Step(0); n];
        let (mut step, mut peak) = (Step(0), 0);

        while self.may_go_past(step).await {
            let encounter = schedule.encounter(Step(step.0 + 1));
            let Encounter { u, v, .. } = encounter;

            let room = Step(encounter.step.0.saturating_sub(in_flight));
            self.wait_for(busy_until[u.index()].max(busy_until[v.index()]).max(room)).await;
            if self.seen.horizon <= step {
                break;
            }

            step = encounter.step;
            busy_until[u.index()] = step;
            busy_until[v.index()] = step;
            peak = peak.max(step.0 - self.seen.through.0);
            if log::every_step() {
                log::drawn(encounter);
            }
            self.introduce(encounter).await;
        }
        self.wait_for(step).await;
        peak
    }

    /// Introduces the effective steps only. Each is drawn from the observer's view, which has to be
    /// up to date, so there is one handshake at a time. The nodes still apply δ themselves.
    pub async fn run_skipping(mut self, mut skip: Skip, observer: SharedObserver) -> u64 {
        let mut peak = 0;
        loop {
            let Some(next) = next_effective(&mut skip, &mut observer.lock()) else { return peak };
            self.introduce(next.encounter).await;
            self.wait_for(next.encounter.step).await;
            peak = 1;
        }
    }

    async fn introduce(&self, encounter: Encounter) {
        self.world.post.send(Message::Letter(Letter::Introduce(encounter))).await;
    }

    /// At the horizon, lets every handshake land and hears whether the run goes on. That is why a
    /// run can end there with no later step in flight.
    async fn may_go_past(&mut self, step: Step) -> bool {
        if self.seen.horizon <= step {
            self.wait_for(step).await;
        }
        self.seen.horizon > step
    }

    /// Waits until the observer has seen every step up to this one.
    async fn wait_for(&mut self, step: Step) {
        while self.seen.through < step {
            self.seen = self.inbox.recv().await.expect("the post office keeps the channel open");
            self.world.post.received(Message::Seen(self.seen));
        }
    }
}
