//! The observer, together with those who are told of each step that it accepts.

use super::listeners::traffic::CausalDepth;
use crate::actors::StateMachine;
use crate::simulation::engine::Supervisor;
use crate::simulation::layers::{AnyMessage, LayeredObserver};

pub(super) struct SupervisedObserver {
    pub observer: LayeredObserver,
    pub supervisor: Supervisor<'static>,
    pub depth: CausalDepth,
}

impl StateMachine<AnyMessage> for SupervisedObserver {
    #[inline]
    fn receive(&mut self, message: AnyMessage) {
        self.observer.receive(message);
    }

    fn next_to_send(&mut self) -> Option<AnyMessage> {
        if !self.supervisor.allows_more(self.observer.judge(), self.observer.view()) {
            self.observer.stop();
        }
        let seen = self.observer.next_to_send();
        for change in self.observer.collect_accepted() {
            self.depth.follow(&change);
            self.supervisor.announce(&change);
        }
        seen
    }
}
