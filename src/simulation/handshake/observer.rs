//! The observer: it puts the reports back in step order, and tells the scheduler how far it is.
//!
//! In that order the reports are an execution of the model, which the same [`Observer`] judges as
//! in sequential mode.

use std::collections::VecDeque;

use super::{Message, Permit, Safeguard, Safeguards, Seen};
use crate::model::{ConfigurationStore, Encounter, Interaction, Judge, NodeId};
use crate::simulation::observer::{Effort, Observer};
use crate::simulation::scenario::{Scenario, Scheduler};
use crate::simulation::schedule::Skip;
use crate::storage::{Change, Configuration, Notice, NoticeResult};

#[derive(Clone)]
pub(crate) struct ObserverActor {
    scenario: Scenario,
    judge: Observer,
    /// The configuration as the reports so far give it.
    view: Configuration,
    /// Reports that came before their turn. The front is the place of the next step in order.
    early: VecDeque<Option<Interaction>>,
    /// Under `skip`, this finds the next effective step in the view.
    skip: Option<Skip>,
    /// Under `skip`, the step that it found, and so the report that is to come.
    foreseen: Option<Interaction>,
    /// The notice that it has permitted, and awaits the result of.
    awaited: Option<Notice>,
    /// How many words it has given.
    words: u64,
    /// The run has to stop before it is over.
    is_stopping: bool,
    pub safeguards: Safeguards,
}

impl ObserverActor {
    /// An observer, and its word on step 0.
    pub fn new(scenario: &Scenario, safeguards: Safeguards) -> (Self, Seen) {
        let view = scenario.start();
        let judge = Observer::new(scenario, &view);
        let mut observer = Self {
            scenario: scenario.clone(),
            judge,
            view,
            early: VecDeque::new(),
            skip: None,
            foreseen: None,
            awaited: None,
            words: 0,
            is_stopping: false,
            safeguards,
        };
        observer.begin_skipping();
        let first = observer.word();
        (observer, first)
    }

    /// Takes a message, and gives a word for the scheduler if that has moved the run on.
    ///
    /// The changes that now have their place in the execution are added to `taken`.
    #[inline]
    pub fn handle(&mut self, message: Message, taken: &mut Vec<Change>) -> Option<Seen> {
        match message {
            Message::Report(report) => self.handle_report(report, taken),
            Message::Missed(encounter) => self.handle_report(self.idle(encounter), taken),
            Message::Noted(result) => self.handle_noted(result, taken),
            Message::Letter(_) | Message::Seen(_) => None,
        }
    }

    #[inline]
    fn handle_report(&mut self, report: Interaction, taken: &mut Vec<Change>) -> Option<Seen> {
        let before = self.judge.now();
        if !self.safeguards.has(Safeguard::Ordering) {
            // Some may be held from before the safeguard was taken away.
            for next in std::mem::take(&mut self.early).into_iter().flatten().chain([report]) {
                self.take(next, taken);
            }
        } else if report.encounter.step > before {
            self.hold(report);
        } else {
            // Its step is past, so it has no turn to wait for. Only a repeat can be so late.
            self.take(report, taken);
        }
        while let Some(&Some(next)) = self.early.front() {
            self.early.pop_front();
            self.take(next, taken);
        }
        if self.judge.now() > before { Some(self.word()) } else { None }
    }

    /// Without dedup, a Noted may come again after its turn.
    fn handle_noted(&mut self, result: NoticeResult, taken: &mut Vec<Change>) -> Option<Seen> {
        self.awaited.take_if(|awaited| *awaited == result.notice)?;
        taken.push(Change::Crash(result));
        self.view.suffer(&result);
        self.judge.record_notice(&result);
        Some(self.word())
    }

    /// A step at which nothing happens.
    fn idle(&self, encounter: Encounter) -> Interaction {
        let before = self.view.triple(encounter.u, encounter.v);
        Interaction { encounter, before, after: before }
    }

    /// Keeps a report until its turn comes.
    fn hold(&mut self, report: Interaction) {
        let place = (report.encounter.step.0 - self.judge.now().next().0) as usize;
        while self.early.len() <= place {
            self.early.push_back(None);
        }
        self.early[place] = Some(report);
    }

    /// Makes a report the next step of the execution.
    fn take(&mut self, report: Interaction, taken: &mut Vec<Change>) {
        // Handshakes may still have been in flight when silence was proved. They changed nothing.
        if !self.judge.is_over() {
            taken.push(Change::Meeting(report));
            if report.is_effective() {
                self.view.overwrite(report.encounter, report.after);
                self.judge.record(&report, &self.view);
            }
        }
        // `skip` can only follow the steps that it drew itself.
        let is_news = report.is_effective() || report.encounter.step > self.judge.now();
        if self.skip.is_some() && is_news && self.foreseen.take() != Some(report) {
            self.stop();
        }
        self.judge.pass(report.encounter.step.max(self.judge.now()), Effort::STEP, &self.view);
    }

    #[inline]
    fn word(&mut self) -> Seen {
        let through = self.judge.now();
        self.words += 1;
        Seen { through, number: self.words, permit: self.permit() }
    }

    fn permit(&mut self) -> Permit {
        while self.judge.is_crashing() || !(self.judge.is_over() || self.is_stopping) {
            if self.judge.is_crashing() {
                self.awaited = self.judge.next_notice(&self.view);
                match self.awaited {
                    Some(notice) => return Permit::Tell(notice),
                    None => self.begin_skipping(),
                }
            } else if let Some(skip) = &mut self.skip {
                self.foreseen = self.judge.skip_ahead(skip, &self.view);
                if let Some(next) = self.foreseen {
                    return Permit::Only(next.encounter);
                }
            } else {
                return Permit::UpTo(self.judge.horizon());
            }
        }
        Permit::Stop
    }

    fn begin_skipping(&mut self) {
        let is_skipping = self.scenario.scheduler == Scheduler::Skip;
        self.skip = is_skipping.then(|| Skip::new(&self.scenario, &self.view, self.judge.now()));
    }

    /// Begins a crash that the scenario does not have. No handshake may be open.
    pub fn crash_now(&mut self, node: NodeId) -> Seen {
        self.judge.crash_now(node);
        self.word()
    }

    /// Makes its next word the order to stop. The open handshakes finish, which leaves a true
    /// beginning of the run.
    pub fn stop(&mut self) {
        self.is_stopping = true;
    }

    pub fn judge(&self) -> &Observer {
        &self.judge
    }

    pub fn view(&self) -> &Configuration {
        &self.view
    }
}

/// For the test that tries every order of delivery. The digest stands for the steps taken, and so for the view.
#[cfg(test)]
impl std::hash::Hash for ObserverActor {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        (
            self.judge.now(),
            self.judge.is_over(),
            self.judge.findings().digest,
            &self.early,
            self.words,
            self.awaited,
        )
            .hash(hasher);
    }
}
