//! Playing one case: netknit is the scheduler, the network and the edge map, and `judge` the observer.

use super::answers::Answers;
use super::case::{Case, InjectedFault, MessageId};
use super::exercise::Exercise;
use super::history::{Entry, Fate, Letter, Way};
use super::judge::Judge;
use super::liveness::{BlindSkips, Finding, Liveness, Situation};
use super::mistake::{Detail, Mistake, MistakeKind, Obstacle, Stopped};
use super::network::Network;
use super::queue::Due;
use super::stage::Stage;
use super::time::Time;
use super::wire::{Event, Held, Json, Reply, Sent, Wait};
use crate::limits::MAX_LAB_PENDING;
use crate::storage::Stream;
use crate::storage::small::bits;

/// The scheduler waits so long before a step that is not rushed. A step then takes about a tick, so a timer
/// of one step fires among the later ones.
const PAUSE: Time = Time::hundredths(90);

pub(super) struct Played {
    pub history: Vec<Entry>,
    pub ending: Result<(), Stopped>,
}

impl Played {
    pub fn mistake(&self) -> Option<&Mistake> {
        if let Err(Stopped::Mistake(mistake)) = &self.ending { Some(mistake) } else { None }
    }
}

/// What stays the same from case to case.
pub(super) struct Bench<'a> {
    pub stage: Stage,
    pub exercise: &'a Exercise,
    pub answers: Answers<'a>,
}

impl Bench<'_> {
    pub fn play(&mut self, case: &Case) -> Played {
        self.play_within(case, usize::MAX)
    }

    /// A run with more events is cut short.
    pub fn play_within(&mut self, case: &Case, most_events: usize) -> Played {
        // In a blind skip, near timers stand still while a distant one runs down. No real clock does that to a node.
        // So such a run may pass, but if it fails, the verdict comes from a second run in which no time is skipped blindly.
        match self.play_once(case, most_events, BlindSkips::Allowed) {
            (played, BlindSkips::Used) if played.mistake().is_some_and(Mistake::may_depend_on_timing) => {
                self.play_once(case, most_events, BlindSkips::Forbidden).0
            }
            (played, _) => played,
        }
    }

    fn play_once(
        &mut self,
        case: &Case,
        most_events: usize,
        blind_skips: BlindSkips,
    ) -> (Played, BlindSkips) {
        self.answers.forget_if_large();
        let nodes = self.exercise.start(case.n);
        let mut run = Run {
            case,
            answers: &mut self.answers,
            judge: Judge::new(self.stage, self.exercise, nodes.clone()),
            liveness: Liveness::new(blind_skips),
            nodes,
            network: Network::new(&case.faults),
            now: Time::ZERO,
            has_just_skipped: false,
            history: Vec::with_capacity(64),
            sent: Vec::new(),
        };
        let ending = run.play_to_the_end(most_events);
        (Played { history: run.history, ending }, run.liveness.blind_skips)
    }
}

struct Run<'a, 'b> {
    case: &'a Case,
    answers: &'a mut Answers<'b>,
    judge: Judge<'a>,
    liveness: Liveness,
    nodes: Vec<Held>,
    network: Network<'a>,
    now: Time,
    has_just_skipped: bool,
    history: Vec<Entry>,
    /// For each step that has been introduced, how many messages have stemmed from it.
    sent: Vec<u32>,
}

impl Run<'_, '_> {
    fn play_to_the_end(&mut self, most_events: usize) -> Result<(), Stopped> {
        while self.history.len() < most_events {
            self.schedule_steps();
            let Some((due, wait)) = self.network.queue.take_next() else {
                if self.network.release_any() {
                    continue;
                }
                return self.judge.check_end(&self.nodes);
            };
            self.pass_time(wait);
            match due {
                Due::NextStep => self.introduce(),
                Due::Letter(letter) => {
                    self.arrive(letter)?;
                    self.check_liveness()?;
                }
            }
        }
        Err(Stopped::CutShort(Obstacle::TooManyEvents))
    }

    fn pass_time(&mut self, time: Time) {
        self.now = self.now + time;
        self.liveness.note_time_passing(time);
    }

    fn record(&mut self, letter: Letter, fate: Fate) {
        let follows_a_skip = std::mem::take(&mut self.has_just_skipped);
        let printed = self.answers.printed.take();
        self.history.push(Entry { time: self.now, follows_a_skip, letter, fate, printed });
    }

    /// A rushed step is introduced as soon as the stage allows. Any other waits until no message is on its way.
    fn schedule_steps(&mut self) {
        while let Some(&(u, v)) = self.case.pairs.get(self.sent.len())
            && self.judge.may_introduce(u, v)
        {
            let step = self.sent.len() as u32 + 1;
            if step == 1 || self.case.faults.contains(&InjectedFault::Rush(step)) {
                self.introduce();
            } else {
                if self.network.queue.holds_only_timers() {
                    self.network.queue.add(Due::NextStep, PAUSE);
                }
                return;
            }
        }
    }

    fn introduce(&mut self) {
        let (u, v) = self.case.pairs[self.sent.len()];
        self.sent.push(1);
        let step = self.sent.len() as u32;
        let message =
            self.answers.texts.add(&format!(r#"{{"type": "introduce", "step": {step}, "partner": {v}}}"#));
        let (id, sent_at) = (MessageId { step, number: 0 }, self.history.len());
        let letter = Letter { id, from: None, to: u, message, way: Way::Prompt, sent_at };

        self.judge.introduce(u, v, sent_at);
        self.record(letter, Fate::Introduced);
        self.liveness.note_progress();
        self.network.send(letter, self.latency());
    }

    /// Outside lockstep, a message is quick. But quick messages would fill a node's wait for a timer with
    /// thousands of events, so they take their whole tick while no step is getting done.
    fn latency(&self) -> Time {
        match self.case.lockstep {
            Some(latency) => latency,
            None if self.liveness.is_waiting(self.judge.open_count()) => Time::TICK,
            None => Time::HUNDREDTH,
        }
    }

    fn arrive(&mut self, letter: Letter) -> Result<(), Stopped> {
        if letter.way == Way::Restart {
            self.network.restart(letter.to);
        }
        if !self.network.is_down(letter.to) {
            self.deliver(letter)?;
            self.crash_nodes_after(&letter);
            self.network.handled(&letter);
        } else if letter.is_between_nodes() {
            self.record(letter, Fate::Missed);
        } else {
            self.network.keep_until_restart(letter);
        }
        Ok(())
    }

    fn crash_nodes_after(&mut self, letter: &Letter) {
        for &fault in &self.case.faults {
            let InjectedFault::Crash { node, after, back } = fault else { continue };
            if after != letter.id || letter.way == Way::Copy || self.network.is_down(node) {
                continue;
            }
            let message = self.answers.texts.add(r#"{"type": "restart"}"#);
            let numbered = self.next_letter(letter, node, message, self.history.len());
            let restart = Letter { from: None, way: Way::Restart, ..numbered };
            self.record(restart, Fate::Crashed);
            self.nodes[node as usize].memory = Json::NULL;
            self.network.crash(restart, back);
        }
    }

    fn deliver(&mut self, letter: Letter) -> Result<(), Stopped> {
        let before = self.nodes[letter.to as usize];
        let event = Event { me: letter.to, held: before, from: letter.from, message: letter.message };
        let reply = self.answers.reply_to(event).ok_or(Stopped::CutShort(Obstacle::NoMoreReplies))?;
        self.record(letter, Fate::Handled { before, reply: reply.as_ref().ok().cloned() });
        Ok(self.carry_out(&letter, &*reply?)?)
    }

    fn carry_out(&mut self, cause: &Letter, reply: &Reply) -> Result<(), Mistake> {
        let (me, place) = (cause.to, self.history.len() - 1);
        let before = self.nodes[me as usize];
        for other in bits(before.edges ^ reply.held.edges) {
            self.check_is_a_node(other as u32)?;
            self.nodes[other].edges ^= 1 << me;
        }
        self.nodes[me as usize] = reply.held;
        self.judge.check_change(me, before, reply.held)?;

        for &sent in &reply.sent {
            match sent {
                Sent::Done { step } => {
                    if self.judge.take_done(me, step, &self.nodes, place)? {
                        self.liveness.note_progress();
                    }
                }
                Sent::Timer { after, message } => {
                    let timer = Letter { way: Way::Timer, ..self.next_letter(cause, me, message, place) };
                    let wait = self.draw(after, timer.id);
                    self.network.queue.add(Due::Letter(timer), wait);
                }
                Sent::Message { to, message } => {
                    self.check_is_a_node(to)?;
                    let letter = self.next_letter(cause, to, message, place);
                    if !self.network.send(letter, self.latency()) {
                        self.record(letter, Fate::Lost);
                    }
                }
            }
        }
        Ok(())
    }

    /// What the node that got `cause` sends. It stems from the same step, and takes that step's next number.
    fn next_letter(&mut self, cause: &Letter, to: u32, message: Json, sent_at: usize) -> Letter {
        let count = &mut self.sent[cause.id.step as usize - 1];
        let id = MessageId { step: cause.id.step, number: *count };
        *count += 1;
        Letter { id, from: Some(cause.to), to, message, way: Way::Prompt, sent_at }
    }

    /// Each timer's time follows from the seed and the timer's name, so a fault elsewhere does not change it.
    fn draw(&mut self, Wait { least, most }: Wait, timer: MessageId) -> Time {
        if least == most {
            return least;
        }
        self.liveness.note_random_draw();
        let name = u64::from(timer.step) << 32 | u64::from(timer.number);
        least.towards(most, Stream::new(self.case.seed, "lab timers").fraction(name))
    }

    fn check_is_a_node(&self, node: u32) -> Result<(), Mistake> {
        if node < self.case.n {
            return Ok(());
        }
        let text = format!(
            "the reply names node {node}, and this run has the nodes 0 to {}. Use `partner` or `from`",
            self.case.n - 1
        );
        Err(Mistake::new(MistakeKind::Program, text))
    }

    fn check_liveness(&mut self) -> Result<(), Mistake> {
        if self.network.queue.len() > MAX_LAB_PENDING {
            let text = format!(
                "the network is flooded: over {MAX_LAB_PENDING} messages and timers are on their way, which is \
                 the lab's limit. Look for an event that causes two more of its kind"
            );
            return Err(Mistake::new(MistakeKind::Restless, text).with(Detail::Flood));
        }
        let (open_steps, place) = (self.judge.open_count(), self.history.len());
        let mut situation = Situation { nodes: &self.nodes, network: &mut self.network, open_steps, place };
        let (text, detail) = match self.liveness.look(&mut situation) {
            Finding::GoesOn => return Ok(()),
            Finding::Skipped(time) => {
                self.pass_time(time);
                self.has_just_skipped = true;
                return Ok(());
            }
            Finding::Loop { from } => {
                let text = match self.judge.open_steps() {
                    Some(open) => format!("messages go round for ever, and {open} never done"),
                    None => {
                        "every step is done, but the network never falls quiet: it goes round for ever".into()
                    }
                };
                (text, Detail::Loop { from })
            }
            Finding::OutOfBudget { from, events } => {
                let what = match self.judge.open_steps() {
                    Some(open) => format!("{open} still not done"),
                    None => "every step is done, but the network is still not quiet".into(),
                };
                let text = format!("the lab's budget ran out: after {events} events with no fault, {what}");
                (text, Detail::OutOfBudget { from })
            }
        };
        Err(Mistake::new(MistakeKind::Restless, text).with(detail))
    }
}
