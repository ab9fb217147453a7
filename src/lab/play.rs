//! Playing one case: netknit is the scheduler, the network and the edge map, and `judge` the observer.

use std::rc::Rc;

use super::answers::Answers;
use super::case::{Case, InjectedFault, MessageId};
use super::exercise::Exercise;
use super::judge::Judge;
use super::mistake::{Mistake, MistakeKind};
use super::network::{Letter, Network, Way};
use super::stage::Stage;
use super::wire::{Event, Held, Reply, Sent};
use crate::limits::{MAX_LAB_IDLE_EVENTS, MAX_LAB_PENDING};
use crate::model::small::bits;

/// Nodes that keep each other busy may be waiting for a delayed message or for a timer. So after this
/// many events with no progress, one of those comes now and then.
const PATIENCE: usize = 64;
const NOW_AND_THEN: usize = 16;
/// A long run may leave this many more events for each of its steps.
const IDLE_EVENTS_PER_STEP: usize = 20;

/// One thing that happened.
#[derive(Clone)]
pub(crate) enum Entry {
    /// The scheduler sends this `introduce`.
    Introduced(Letter),
    /// There is no reply if the program broke down.
    Handled {
        letter: Letter,
        before: Held,
        reply: Option<Rc<Reply>>,
    },
    Lost(Letter),
}

impl Entry {
    pub fn letter(&self) -> &Letter {
        let (Self::Introduced(letter) | Self::Handled { letter, .. } | Self::Lost(letter)) = self;
        letter
    }

    pub fn reply(&self) -> Option<&Reply> {
        if let Self::Handled { reply, .. } = self { reply.as_deref() } else { None }
    }
}

pub(super) struct Played {
    pub history: Vec<Entry>,
    /// The first, which ended the run.
    pub mistake: Option<Mistake>,
}

/// What stays the same from case to case.
pub(super) struct Bench<'a> {
    pub stage: Stage,
    pub exercise: &'a Exercise,
    pub answers: Answers<'a>,
}

impl Bench<'_> {
    pub fn play(&mut self, case: &Case) -> Played {
        self.answers.forget_if_large();
        let nodes = self.exercise.start(case.n);
        let mut run = Run {
            case,
            judge: Judge::new(self.stage, self.exercise, nodes.clone()),
            nodes,
            network: Network::new(&case.faults),
            history: Vec::new(),
            sent: Vec::new(),
            idle_events: 0,
            answers: &mut self.answers,
        };
        let mistake = run.play_to_the_end().err();
        Played { history: run.history, mistake }
    }
}

struct Run<'a, 'b> {
    case: &'a Case,
    answers: &'a mut Answers<'b>,
    judge: Judge<'a>,
    nodes: Vec<Held>,
    network: Network<'a>,
    history: Vec<Entry>,
    /// For each step that has been introduced, how many messages have stemmed from it.
    sent: Vec<u32>,
    /// The events that have sent something since a step was last introduced or done.
    idle_events: usize,
}

impl Run<'_, '_> {
    fn play_to_the_end(&mut self) -> Result<(), Mistake> {
        while let Some(letter) = self.next_letter() {
            let before = self.nodes[letter.to as usize];
            let event = Event { me: letter.to, held: before, from: letter.from, message: letter.message };
            let Some(reply) = self.answers.reply_to(event) else { return Ok(()) };
            self.history.push(Entry::Handled { letter, before, reply: reply.as_ref().ok().cloned() });
            self.carry_out(&letter, &*reply?)?;
            self.network.handled(&letter);
            self.check_limits()?;
        }
        self.judge.check_end(&self.nodes)
    }

    /// Introduces steps as they come due, and gives the letter that arrives next.
    fn next_letter(&mut self) -> Option<Letter> {
        if self.idle_events >= PATIENCE
            && self.history.len().is_multiple_of(NOW_AND_THEN)
            && let Some(letter) = self.network.next_delayed().or_else(|| self.network.next_timer())
        {
            return Some(letter);
        }
        loop {
            let step = self.sent.len() as u32 + 1;
            let pair = self.case.pairs.get(self.sent.len()).filter(|&&(u, v)| self.judge.may_introduce(u, v));
            let is_rushed = pair.is_some() && self.case.faults.contains(&InjectedFault::Rush(step));
            if !is_rushed && let Some(letter) = self.network.next_prompt() {
                return Some(letter);
            }
            match pair {
                Some(&(u, v)) => self.introduce(step, u, v),
                None => return self.network.next_timer().or_else(|| self.network.next_held()),
            }
        }
    }

    fn introduce(&mut self, step: u32, u: u32, v: u32) {
        let message =
            self.answers.texts.add(&format!(r#"{{"type": "introduce", "step": {step}, "partner": {v}}}"#));
        let id = MessageId { step, number: 0 };
        let letter = Letter { id, from: None, to: u, message, way: Way::Prompt, sent_at: self.history.len() };
        self.judge.introduce(u, v, self.history.len());
        self.history.push(Entry::Introduced(letter));
        self.sent.push(1);
        self.idle_events = 0;
        self.network.tick();
        self.network.send(letter);
    }

    fn carry_out(&mut self, cause: &Letter, reply: &Reply) -> Result<(), Mistake> {
        let (me, now) = (cause.to, self.history.len() - 1);
        let before = self.nodes[me as usize];
        for other in bits(before.edges ^ reply.held.edges) {
            self.check_is_a_node(other as u32)?;
            self.nodes[other].edges ^= 1 << me;
        }
        self.nodes[me as usize] = reply.held;
        self.judge.check_change(me, before, reply.held)?;

        self.idle_events += usize::from(!reply.sent.is_empty());
        for &sent in &reply.sent {
            match sent {
                Sent::Done { step } if self.judge.take_done(me, step, &self.nodes, now)? => {
                    self.idle_events = 0
                }
                Sent::Done { .. } => {}
                Sent::Timer { after, message } => {
                    let timer = Letter {
                        id: self.next_id(cause),
                        from: Some(me),
                        to: me,
                        message,
                        way: Way::Timer,
                        sent_at: now,
                    };
                    self.network.set_timer(timer, after);
                }
                Sent::Message { to, message } => {
                    self.check_is_a_node(to)?;
                    let letter = Letter {
                        id: self.next_id(cause),
                        from: Some(me),
                        to,
                        message,
                        way: Way::Prompt,
                        sent_at: now,
                    };
                    if !self.network.send(letter) {
                        self.history.push(Entry::Lost(letter));
                    }
                }
            }
        }
        Ok(())
    }

    fn next_id(&mut self, cause: &Letter) -> MessageId {
        let count = &mut self.sent[cause.id.step as usize - 1];
        *count += 1;
        MessageId { step: cause.id.step, number: *count - 1 }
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

    fn check_limits(&self) -> Result<(), Mistake> {
        if self.network.len() > MAX_LAB_PENDING {
            let text = format!(
                "the network is flooded: over {MAX_LAB_PENDING} messages are on their way. Each causes more than one more"
            );
            return Err(Mistake::new(MistakeKind::Restless, text));
        }
        if self.idle_events > MAX_LAB_IDLE_EVENTS + IDLE_EVENTS_PER_STEP * self.sent.len() {
            let text = match self.judge.open_steps() {
                Some(open) => format!("messages go round for ever, and {open}"),
                None => "every step is done, but the network never falls quiet".into(),
            };
            return Err(Mistake::new(MistakeKind::Restless, text));
        }
        Ok(())
    }
}
