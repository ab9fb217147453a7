//! The core's observer, with the layers stacked on it.

use super::message::SeenSoFar;
use super::skip::StepFinder;
use super::{AnyMessage, Safeguards, crashes};
use crate::actors::{Message, ObserverActor, Permit, Seen, StateMachine};
use crate::model::{Interaction, Judge, NodeId, Step};
use crate::simulation::judge::ProvingJudge;
use crate::simulation::scenario::Scenario;
use crate::storage::{Change, Configuration};

pub(super) type CoreObserver = ObserverActor<Configuration, RecordingJudge>;

/// The judge that the core's observer is given. It notes each step on its way to the real judge.
#[derive(Clone)]
pub(super) struct RecordingJudge {
    pub inner: ProvingJudge,
    /// The changes that have become part of the execution, and that nobody has collected yet.
    pub accepted: Vec<Change>,
    /// There is one under `skip`.
    finder: Option<StepFinder>,
    /// The run has to stop before it is over.
    is_stopping: bool,
}

impl Judge<Configuration> for RecordingJudge {
    #[inline]
    fn observe(&mut self, report: &Interaction, view: &Configuration) {
        if !self.inner.is_over() {
            self.accepted.push(Change::Meeting(*report));
        }
        if let Some(finder) = &mut self.finder
            && !finder.can_follow(report, self.inner.now())
        {
            self.is_stopping = true;
        }
        self.inner.observe(report, view);
    }

    #[inline]
    fn now(&self) -> Step {
        self.inner.now()
    }

    #[inline]
    fn is_over(&self) -> bool {
        self.inner.is_over()
    }

    fn horizon(&self) -> Step {
        self.inner.horizon()
    }
}

#[derive(Clone)]
pub(crate) struct LayeredObserver {
    scenario: Scenario,
    core: CoreObserver,
    crashes: crashes::ObserverPart,
    pub safeguards: Safeguards,
}

impl LayeredObserver {
    pub fn new(scenario: &Scenario, safeguards: Safeguards) -> Self {
        let start = scenario.start();
        let inner = ProvingJudge::new(scenario, &start);
        let finder = StepFinder::new(scenario, &inner, &start);
        let judge = RecordingJudge { inner, accepted: Vec::new(), finder, is_stopping: false };
        Self {
            scenario: scenario.clone(),
            core: ObserverActor::new(start, judge),
            crashes: crashes::ObserverPart::default(),
            safeguards,
        }
    }

    /// The message of a layer that takes the place of the core's Seen, if a layer has one.
    fn next_instruction(&mut self, so_far: SeenSoFar) -> Option<AnyMessage> {
        // Drawing a step may reach a crash, and the end of a crash lets the drawing go on.
        loop {
            if self.judge().is_crashing() {
                if let Some(notice) = self.crashes.next_notice(&mut self.core) {
                    return Some(AnyMessage::NextNotice(so_far, notice));
                }
                self.core.judge.finder = StepFinder::new(&self.scenario, self.judge(), self.view());
            } else if self.core.judge.is_over() || self.core.judge.is_stopping {
                return None;
            } else {
                let RecordingJudge { inner, finder, .. } = &mut self.core.judge;
                if let Some(encounter) = finder.as_mut()?.draw(inner, &self.core.view) {
                    return Some(AnyMessage::NextStep(so_far, encounter));
                }
            }
        }
    }

    /// Begins a crash that the scenario does not have. No handshake may be open.
    pub fn crash_now(&mut self, node: NodeId) {
        self.core.judge.inner.crash_now(node);
        self.core.has_news = true;
    }

    /// Makes its next Seen say stop. The open handshakes finish, which leaves a true beginning of the run.
    pub fn stop(&mut self) {
        self.core.judge.is_stopping = true;
    }

    /// The changes that have become part of the execution since this was last called, in order.
    pub fn collect_accepted(&mut self) -> impl Iterator<Item = Change> {
        self.core.judge.accepted.drain(..)
    }

    pub fn judge(&self) -> &ProvingJudge {
        &self.core.judge.inner
    }

    pub fn view(&self) -> &Configuration {
        &self.core.view
    }
}

impl StateMachine<AnyMessage> for LayeredObserver {
    #[inline]
    fn receive(&mut self, message: AnyMessage) {
        match message {
            AnyMessage::Handshake(Message::Report(report)) => {
                self.safeguards.pass_report(report, &mut self.core)
            }
            AnyMessage::Missed(encounter) => {
                self.safeguards.pass_report(crashes::idle_step(encounter, self.view()), &mut self.core);
            }
            AnyMessage::Noted(result) => self.crashes.receive_result(result, &mut self.core),
            _ => {}
        }
    }

    fn next_to_send(&mut self) -> Option<AnyMessage> {
        let Some(Message::Seen(seen)) = self.core.next_to_send() else { return None };
        let so_far = SeenSoFar { through: seen.through, sequence_number: seen.sequence_number };
        if let Some(instruction) = self.next_instruction(so_far) {
            return Some(instruction);
        }
        // The layers may have ended the run or moved the horizon, so the permit is worked out again.
        let permit = if self.core.judge.is_stopping { Permit::Stop } else { self.core.permit() };
        Some(AnyMessage::Handshake(Message::Seen(Seen { permit, ..seen })))
    }
}

/// For the test that tries every order of delivery. The digest stands for the steps taken, and so for the view.
#[cfg(test)]
impl std::hash::Hash for LayeredObserver {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        let judge = self.judge();
        (judge.now(), judge.is_over(), judge.findings().digest).hash(hasher);
        (&self.core.reorder_buffer, self.core.sequence_number, &self.crashes).hash(hasher);
    }
}
