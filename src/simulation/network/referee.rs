//! The referee: it runs the model beside the actors, and finds the first step at which they leave it.
//!
//! It only listens. Actors can leave the model in four places, and each has a check here: where v
//! applies δ, where u takes its Answer, where a node takes a notice, and where the observer takes a report.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use super::Stall;
use super::misstep::{Action, Cause, Misstep};
use super::{Legality, PastStep, legality, wrong_degree};
use crate::actors::{Addressed, Message};
use crate::model::{
    Coin, ConfigurationStore, Encounter, Interaction, NodeId, StateId, Step, TransitionFunction,
};
use crate::simulation::layers::{AnyMessage, Event};
use crate::simulation::scenario::Scenario;
use crate::storage::{Change, Configuration, Notice, NoticeResult, Table};

/// How many steps the referee remembers beyond those that can be open. Repeats may come that late.
const SPARE_STEPS: usize = 4096;
/// It looks for another order only in a run of up to so many steps.
const LONGEST_HISTORY: usize = 200_000;

/// How a run has left the model.
#[derive(Clone, Copy)]
pub(crate) enum Divergence {
    /// A step waits for ever, whatever else has gone wrong.
    Stall,
    /// Its steps are not those of the seed's run.
    OtherSteps,
}

impl Divergence {
    pub fn of(stall: Option<&Stall>) -> Self {
        if stall.is_some() { Self::Stall } else { Self::OtherSteps }
    }
}

#[derive(Clone)]
pub(crate) struct Referee {
    table: Arc<Table>,
    /// The model, after every step that has been introduced.
    model: Configuration,
    nodes: Vec<NodeRecord>,
    steps: BTreeMap<Step, StepRecord>,
    most_steps: usize,
    /// The model's effective steps that the observer has yet to take.
    untaken: VecDeque<Interaction>,
    /// What the model did with the last notice, until the node has taken it too.
    notice: Option<NoticeResult>,
    /// Every step so far, in order. `None` once they are too many, or a node has crashed.
    history: Option<Vec<PastStep>>,
    /// How many events there have been.
    events: u64,
    now: Duration,
    first_misstep: Option<Misstep>,
}

#[derive(Clone, Copy)]
struct NodeRecord {
    /// The state that the actor really holds.
    state: StateId,
    /// The last step that changed the actor, or its edges.
    changed_at: Step,
    /// The same in the model.
    model_changed_at: Step,
}

#[derive(Clone, Copy)]
struct StepRecord {
    model: Interaction,
    /// The steps whose results u and v should bring to this one.
    builds_on: [Step; 2],
    /// The step whose result u did bring.
    offer_built_on: Step,
    is_answered: bool,
    is_reported: bool,
}

impl Referee {
    pub fn new(scenario: &Scenario, most_in_flight: usize) -> Self {
        let record = |state| NodeRecord { state, changed_at: Step(0), model_changed_at: Step(0) };
        Self {
            table: Arc::clone(scenario.protocol.table()),
            model: scenario.start(),
            nodes: scenario.starting_states().into_iter().map(record).collect(),
            steps: BTreeMap::new(),
            most_steps: most_in_flight + SPARE_STEPS,
            untaken: VecDeque::new(),
            notice: None,
            history: Some(Vec::new()),
            events: 0,
            now: Duration::ZERO,
            first_misstep: None,
        }
    }

    /// Learns what an actor has done from the message that it sends.
    pub fn watch(&mut self, event: &Event) {
        self.now = event.time;
        self.events += 1;
        self.add_to_history(event.new_message());
        match event.new_message() {
            Some(AnyMessage::Handshake(Message::Introduce(encounter, coin))) => {
                self.take_model_step(encounter, coin)
            }
            Some(AnyMessage::Handshake(Message::Offer(encounter, ..))) => {
                if let Some(record) = self.steps.get_mut(&encounter.step) {
                    record.offer_built_on = self.nodes[encounter.u.index()].changed_at;
                }
            }
            Some(AnyMessage::Handshake(Message::Answer(answer))) => self.check_delta(answer),
            Some(AnyMessage::Handshake(Message::Report(report))) => self.check_answer_taken(report),
            Some(AnyMessage::Notice(notice)) => self.take_model_notice(notice),
            Some(AnyMessage::Noted(result)) => self.check_notice(result),
            _ => {}
        }
    }

    fn add_to_history(&mut self, message: Option<AnyMessage>) -> Option<()> {
        let (history, message) = (self.history.as_mut()?, message?);
        let place = history.binary_search_by_key(&message.step(), |past| past.encounter.step).ok();
        match message {
            AnyMessage::Handshake(Message::Introduce(encounter, coin)) if history.len() < LONGEST_HISTORY => {
                history.push(PastStep { encounter, coin, introduced: self.events, done: None, seen: None })
            }
            AnyMessage::Handshake(Message::Introduce(..)) | AnyMessage::Notice(_) => self.history = None,
            AnyMessage::Handshake(Message::Answer(answer)) => {
                history[place?].seen.get_or_insert((self.events, answer));
            }
            AnyMessage::Handshake(Message::Report(_)) => {
                history[place?].done.get_or_insert(self.events);
            }
            _ => {}
        }
        Some(())
    }

    fn take_model_step(&mut self, encounter: Encounter, coin: Coin) {
        let before = self.model.triple(encounter.u, encounter.v);
        let model = Interaction { encounter, before, after: self.table.delta(before, || coin) };
        self.model.apply(&model);
        // Later steps cannot hold the first misstep.
        if self.first_misstep.is_some() {
            return;
        }
        let pair = [encounter.u.index(), encounter.v.index()];
        let builds_on = pair.map(|node| self.nodes[node].model_changed_at);
        if model.is_effective() {
            self.untaken.push_back(model);
            for node in pair {
                self.nodes[node].model_changed_at = encounter.step;
            }
        }
        let record =
            StepRecord { model, builds_on, offer_built_on: Step(0), is_answered: false, is_reported: false };
        self.steps.insert(encounter.step, record);
        if self.steps.len() > self.most_steps {
            self.steps.pop_first();
        }
    }

    fn take_model_notice(&mut self, notice: Notice) {
        self.notice = Some(self.model.take_notice(&self.table, notice));
        self.nodes[notice.node.index()].model_changed_at = notice.step;
    }

    /// A node has taken a notice. A second time, that must change nothing.
    fn check_notice(&mut self, result: NoticeResult) {
        let Notice { step, node, .. } = result.notice;
        match self.notice.take_if(|model| model.notice == result.notice) {
            Some(model) if model != result => {
                self.note_change(Change::Crash(model), Action::Noted(result), Cause::Early)
            }
            None if result.before == result.after => return,
            None => {
                let model = Change::Crash(NoticeResult { after: result.before, ..result });
                self.note_change(model, Action::Noted(result), Cause::Repeat);
            }
            Some(_) => {}
        }
        self.write(node, result.after, step);
    }

    /// v has applied δ. It should do so once, to what the model has.
    fn check_delta(&mut self, answer: Interaction) {
        let Encounter { step, v, .. } = answer.encounter;
        if let Some(record) = self.steps.get_mut(&step) {
            let is_repeat = std::mem::replace(&mut record.is_answered, true);
            let record = *record;
            if is_repeat && answer.is_effective() {
                self.note(record.model, Action::MetAgain(answer), Cause::Repeat);
            } else if !is_repeat
                && answer != record.model
                && (answer.is_effective() || record.model.is_effective())
            {
                self.note(record.model, Action::Met(answer), self.why_different(answer, &record));
            }
        }
        if answer.is_effective() {
            self.write(v, answer.after.b, step);
        }
    }

    /// Which node brought the wrong past to a step, and from which other step.
    fn why_different(&self, answer: Interaction, record: &StepRecord) -> Cause {
        let Encounter { u, v, .. } = answer.encounter;
        let [u_should, v_should] = record.builds_on;
        let (u_did, v_did) = (record.offer_built_on, self.nodes[v.index()].changed_at);
        let u_differs = answer.before.a != record.model.before.a;
        let v_differs = answer.before.b != record.model.before.b;
        // If both states are right, it is the edge that is wrong.
        let blames_u = u_differs || (!v_differs && v_did == v_should);
        let (node, did, should) = if blames_u { (u, u_did, u_should) } else { (v, v_did, v_should) };
        if did < should { Cause::NotYet { node, step: should } } else { Cause::Already { node, step: did } }
    }

    /// u has taken the state in an Answer. That must not undo what another step has done to it.
    fn check_answer_taken(&mut self, report: Interaction) {
        let Encounter { step, u, .. } = report.encounter;
        let NodeRecord { state, changed_at, .. } = self.nodes[u.index()];
        let changes_state = state != report.after.a;
        let mut is_repeat = false;
        if let Some(record) = self.steps.get_mut(&step) {
            // The Answer to a repeated Offer may overtake the true one, which is then no repeat.
            is_repeat = record.is_reported;
            record.is_reported |= report == record.model;
            if changes_state && (is_repeat || state != report.before.a) {
                let (model, action) =
                    (record.model, Action::Overwrote { node: u, from: state, to: report.after.a });
                let cause = if changed_at == step {
                    Cause::Repeat
                } else {
                    Cause::Undid { node: u, step: changed_at }
                };
                self.note(model, action, cause);
            }
        }
        if changes_state || (report.is_effective() && !is_repeat) {
            self.write(u, report.after.a, step);
        }
    }

    /// The observer has made an effective report a step. It should be the model's next.
    pub fn check_taken(&mut self, change: &Change) {
        let Change::Meeting(report) = change else { return };
        let step = report.encounter.step;
        match self.untaken.iter().position(|untaken| untaken.encounter.step == step) {
            Some(place) => {
                if place > 0 {
                    self.note(self.untaken[0], Action::PassedOver, Cause::TakenFirst(step));
                }
                self.untaken.remove(place);
            }
            None => {
                if let Some(record) = self.steps.get(&step) {
                    self.note(record.model, Action::TakenAgain, Cause::Repeat);
                }
            }
        }
    }

    /// The actors have ended the run by themselves. The observer should have taken every step.
    pub fn check_end(&mut self) {
        if let Some(&untaken) = self.untaken.front() {
            self.note(untaken, Action::PassedOver, Cause::EndedFirst);
        }
    }

    fn write(&mut self, node: NodeId, state: StateId, step: Step) {
        let record = &mut self.nodes[node.index()];
        (record.state, record.changed_at) = (state, step);
    }

    fn note(&mut self, model: Interaction, action: Action, cause: Cause) {
        self.note_change(Change::Meeting(model), action, cause);
    }

    fn note_change(&mut self, model: Change, action: Action, cause: Cause) {
        if self.first_misstep.is_none_or(|known| model.place() < known.model.place()) {
            self.first_misstep = Some(Misstep { model, action, cause, time: self.now });
        }
    }

    pub fn first_misstep(&self) -> Option<Misstep> {
        self.first_misstep
    }

    /// Whether a step has been introduced, and not yet reported.
    pub fn has_open_steps(&self) -> bool {
        self.history.iter().flatten().any(|past| past.done.is_none())
    }

    /// The ruling on a run: whether it is the seed's run, and if not, whether it is still serialisable.
    ///
    /// `end` is what the actors hold, or `None` if some step may be half done. `budget` limits the search for an order.
    pub fn legality(
        &self,
        divergence: Option<Divergence>,
        scenario: &Scenario,
        end: Option<&Configuration>,
        budget: u64,
    ) -> Legality {
        match (divergence, end) {
            (None, _) => Legality::Seed,
            (Some(Divergence::Stall), _) => Legality::Illegal,
            (Some(Divergence::OtherSteps), None) => Legality::Unknown,
            (Some(Divergence::OtherSteps), Some(end)) => self.look_for_an_order(scenario, end, budget),
        }
    }

    fn look_for_an_order(&self, scenario: &Scenario, end: &Configuration, budget: u64) -> Legality {
        let has_crashes = end.survivors() < end.n();
        if !has_crashes && wrong_degree(scenario, |u| (end.state(u), end.neighbours(u).len())).is_some() {
            return Legality::Illegal;
        }
        let search = |history: &Vec<PastStep>| legality(&self.table, scenario.start(), history, end, budget);
        self.history.as_ref().map_or(Legality::Unknown, search)
    }

    /// The model, after every step that has been introduced.
    pub fn model(&self) -> &Configuration {
        &self.model
    }

    /// What the model does at a recent step.
    pub fn model_step(&self, step: Step) -> Option<Interaction> {
        self.steps.get(&step).map(|record| record.model)
    }
}
