//! The observer: it puts the reports back in step order, shows them to the judge, and tells the scheduler how far it is.
//!
//! No node can tell that the network is finished, so someone has to see the whole configuration. The observer could
//! ask every node for its state. But the answers would come from different moments, and together they might describe a
//! configuration that never existed, such as one with half of a step in it. Getting a *consistent snapshot* of a running
//! system is a well-known problem, and here there is an easy way to avoid it.
//!
//! Each Report says what its step changed. The observer starts from a copy of the first configuration, and applies
//! the reports to that copy in step order. Its copy lags behind the nodes, but it is always a configuration that the
//! model's loop goes through. So the judge cannot tell whether it is following the loop or the actors, and gives
//! the same verdict for both.
//!
//! Handshakes finish in any order, so a report that comes early has to be kept until its turn. The place where it
//! waits is called a *reorder buffer*.

use std::collections::VecDeque;

use super::{Message, Permit, Seen, StateMachine};
use crate::model::{ConfigurationStore, Interaction, Judge};

#[derive(Clone)]
pub(crate) struct ObserverActor<C, J> {
    pub judge: J,
    /// The configuration after the last step that the judge has been shown.
    pub view: C,
    /// Place 0 is for the report of the next step in order, place 1 for the step after it, and so on. A place is
    /// empty until its report has come. The scheduler's window limits the length.
    pub reorder_buffer: VecDeque<Option<Interaction>>,
    /// Whether the scheduler has yet to be told of some progress.
    pub has_news: bool,
    /// The number of the last Seen that it sent.
    pub sequence_number: u64,
}

impl<C: ConfigurationStore, J: Judge<C>> ObserverActor<C, J> {
    /// An observer at step 0. It has a Seen to send at once, which starts the scheduler.
    pub fn new(start: C, judge: J) -> Self {
        Self { judge, view: start, reorder_buffer: VecDeque::new(), has_news: true, sequence_number: 0 }
    }

    /// Puts a report into its place in the reorder buffer. Each report comes once, so its step is not yet past.
    #[inline]
    fn keep(&mut self, report: Interaction) {
        let next_step = self.judge.now().next();
        let place = (report.encounter.step.0 - next_step.0) as usize;
        while self.reorder_buffer.len() <= place {
            self.reorder_buffer.push_back(None);
        }
        self.reorder_buffer[place] = Some(report);
    }

    /// Makes a report the next step of the execution.
    #[inline]
    pub fn accept(&mut self, report: Interaction) {
        // Some handshakes may still have been open when the judge ended the run. They are no part of it, and the
        // judge only counts them.
        if report.is_effective() && !self.judge.is_over() {
            self.view.overwrite(report.encounter, report.after);
        }
        let before = self.judge.now();
        self.judge.observe(&report, &self.view);
        self.has_news |= self.judge.now() > before;
    }

    /// How far the scheduler may go.
    ///
    /// A judge can end a run in two ways. If no pair has a rule left, then the steps that are still open change nothing,
    /// and it does no harm that they were introduced. Any other ending comes at the judge's horizon, and the permit
    /// keeps the nodes from running past it. Either way, timing cannot change the final configuration.
    pub fn permit(&self) -> Permit {
        if self.judge.is_over() { Permit::Stop } else { Permit::UpTo(self.judge.horizon()) }
    }
}

impl<C: ConfigurationStore, J: Judge<C>> StateMachine<Message> for ObserverActor<C, J> {
    #[inline]
    fn receive(&mut self, message: Message) {
        let Message::Report(report) = message else { return };
        self.keep(report);

        // This report may be the one that several later ones were waiting for.
        while let Some(&Some(next)) = self.reorder_buffer.front() {
            self.reorder_buffer.pop_front();
            self.accept(next);
        }
    }

    fn next_to_send(&mut self) -> Option<Message> {
        if !self.has_news {
            return None;
        }
        self.has_news = false;
        self.sequence_number += 1;
        let seen =
            Seen { through: self.judge.now(), sequence_number: self.sequence_number, permit: self.permit() };
        Some(Message::Seen(seen))
    }
}
