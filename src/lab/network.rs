//! The messages of one run that have yet to arrive, and which of them comes next.

use std::collections::VecDeque;

use super::case::{InjectedFault, MessageId, Moment};
use super::wire::Json;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Letter {
    pub id: MessageId,
    /// `None` for the scheduler.
    pub from: Option<u32>,
    pub to: u32,
    pub message: Json,
    pub way: Way,
    /// The place in the run's history of the entry that sent it.
    pub sent_at: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Prompt,
    Delayed,
    Copy,
    Timer,
}

impl Letter {
    /// Only such a message is ever lost or repeated.
    pub fn is_between_nodes(&self) -> bool {
        self.from.is_some_and(|from| from != self.to)
    }
}

pub(super) struct Network<'a> {
    faults: &'a [InjectedFault],
    queue: VecDeque<Letter>,
    /// Delayed messages and copies, each with the moment that it waits for.
    held: Vec<(Letter, Moment)>,
    /// Each with the tick at which it is due, in that order.
    timers: VecDeque<(Letter, f64)>,
    now: f64,
    /// The messages that have been handled, of those that a fault waits for.
    past: Vec<MessageId>,
}

impl<'a> Network<'a> {
    pub fn new(faults: &'a [InjectedFault]) -> Self {
        Self {
            faults,
            queue: VecDeque::new(),
            held: Vec::new(),
            timers: VecDeque::new(),
            now: 0.0,
            past: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.queue.len() + self.held.len() + self.timers.len()
    }

    /// Returns false if the letter is lost.
    pub fn send(&mut self, letter: Letter) -> bool {
        let (mut is_lost, mut delay) = (false, None);
        let copies = self.held.len();
        for &fault in self.faults.iter().filter(|fault| fault.subject() == letter.id) {
            match fault {
                InjectedFault::Lose(_) => is_lost = letter.is_between_nodes(),
                InjectedFault::Delay(_, until) if until.is_none_or(|id| !self.past.contains(&id)) => {
                    delay = Some(until)
                }
                InjectedFault::Repeat(_, at) if letter.is_between_nodes() => {
                    self.held.push((Letter { way: Way::Copy, ..letter }, at))
                }
                _ => {}
            }
        }
        match delay {
            _ if is_lost => self.held.truncate(copies),
            Some(until) => self.held.insert(copies, (Letter { way: Way::Delayed, ..letter }, until)),
            None => self.queue.push_back(letter),
        }
        !is_lost
    }

    pub fn set_timer(&mut self, letter: Letter, after: f64) {
        let due = self.now + after;
        self.timers.insert(self.timers.partition_point(|&(_, other)| other <= due), (letter, due));
    }

    /// A step takes a tick, so that a timer of one step can come in a later one.
    pub fn tick(&mut self) {
        self.now += 1.0;
    }

    /// Lets go of whatever was waiting for this letter to be handled. That comes next.
    pub fn handled(&mut self, letter: &Letter) {
        let awaits_it = |fault: &InjectedFault| matches!(fault, InjectedFault::Delay(_, until) if *until == Some(letter.id));
        if self.faults.iter().any(awaits_it) {
            self.past.push(letter.id);
        }
        let released = self.held.extract_if(.., |(_, moment)| *moment == Some(letter.id));
        for (place, (letter, _)) in released.enumerate() {
            self.queue.insert(place, letter);
        }
    }

    /// The oldest message that is on its way, or else a timer that is due.
    pub fn next_prompt(&mut self) -> Option<Letter> {
        self.queue.pop_front().or_else(|| Some(self.timers.pop_front_if(|(_, due)| *due <= self.now)?.0))
    }

    /// Lets time pass until the next timer.
    pub fn next_timer(&mut self) -> Option<Letter> {
        let (letter, due) = self.timers.pop_front()?;
        self.now = self.now.max(due);
        Some(letter)
    }

    /// A delayed message, whatever it was waiting for.
    pub fn next_delayed(&mut self) -> Option<Letter> {
        let place = self.held.iter().position(|(letter, _)| letter.way == Way::Delayed)?;
        Some(self.held.remove(place).0)
    }

    /// What is left when all else is over.
    pub fn next_held(&mut self) -> Option<Letter> {
        self.next_delayed().or_else(|| (!self.held.is_empty()).then(|| self.held.remove(0).0))
    }
}
