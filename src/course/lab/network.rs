//! The network of one run. It carries messages, and does to them what the case's faults say.

use super::case::{InjectedFault, MessageId, Moment};
use super::history::{Letter, Way};
use super::queue::{Due, EventQueue};
use super::time::Time;

pub(super) struct Network<'a> {
    faults: &'a [InjectedFault],
    pub queue: EventQueue,
    /// Delayed messages, copies and restarts, each with the moment that it waits for.
    held: Vec<(Letter, Moment)>,
    /// The messages that have been handled, of those that a delay waits for.
    past: Vec<MessageId>,
    blackouts: Vec<Blackout>,
    /// The nodes that are down, each with the messages that wait until it is back.
    down: Vec<(u32, Vec<Letter>)>,
    /// Whether a fault has struck, or a held message has been let go, since this was last cleared.
    pub has_misbehaved: bool,
    /// Whether a message has had to wait behind a delayed one, since this was last cleared.
    pub has_held_up_a_message: bool,
    /// How many such messages have been let go, since this was last cleared.
    pub released_backlog: usize,
}

/// So many more messages from one node to another will be lost.
struct Blackout {
    from: Option<u32>,
    to: u32,
    losses_left: u32,
}

impl<'a> Network<'a> {
    pub fn new(faults: &'a [InjectedFault]) -> Self {
        Self {
            faults,
            queue: EventQueue::default(),
            held: Vec::new(),
            past: Vec::new(),
            blackouts: Vec::new(),
            down: Vec::new(),
            has_misbehaved: false,
            has_held_up_a_message: false,
            released_backlog: 0,
        }
    }

    /// Returns false if the letter is lost.
    pub fn send(&mut self, letter: Letter, latency: Time) -> bool {
        let (mut delay, mut copies) = (None, Vec::new());
        for &fault in self.faults.iter().filter(|fault| fault.subject() == letter.id) {
            match fault {
                InjectedFault::Lose { count, .. } if letter.is_between_nodes() => {
                    self.blackouts.push(Blackout { from: letter.from, to: letter.to, losses_left: count })
                }
                InjectedFault::Delay(_, until) if !self.is_past(until) => delay = Some(until),
                InjectedFault::Repeat(_, at) if letter.is_between_nodes() => copies.push(at),
                _ => {}
            }
        }
        let is_lost = self.loses(&letter);
        self.has_misbehaved |= is_lost || delay.is_some();
        if is_lost {
            return false;
        }
        if let Some(&(_, until)) = self.held.iter().find(|held| holds_up(held, &letter)) {
            delay = Some(until);
            self.has_held_up_a_message = true;
        }
        match delay {
            Some(until) => self.held.push((Letter { way: Way::Delayed, ..letter }, until)),
            None => self.queue.add(Due::Letter(letter), latency),
        }
        self.held.extend(copies.into_iter().map(|at| (Letter { way: Way::Copy, ..letter }, at)));
        true
    }

    fn loses(&mut self, letter: &Letter) -> bool {
        let mut is_lost = false;
        for blackout in self.blackouts.iter_mut().filter(|it| (it.from, it.to) == (letter.from, letter.to)) {
            blackout.losses_left -= 1;
            is_lost = true;
        }
        self.blackouts.retain(|blackout| blackout.losses_left > 0);
        is_lost
    }

    fn is_past(&self, moment: Moment) -> bool {
        matches!(moment, Moment::After(id) if self.past.contains(&id))
    }

    pub fn is_down(&self, node: u32) -> bool {
        self.down.iter().any(|&(other, _)| other == node)
    }

    /// The node loses its timers, and is down until it gets this letter.
    pub fn crash(&mut self, restart: Letter, back: Moment) {
        self.queue.cancel_timers(restart.to);
        self.down.push((restart.to, Vec::new()));
        self.held.push((restart, back));
        self.has_misbehaved = true;
    }

    /// For a letter that cannot be lost, and whose node is down.
    pub fn keep_until_restart(&mut self, letter: Letter) {
        if let Some((_, waiting)) = self.down.iter_mut().find(|(node, _)| *node == letter.to) {
            waiting.push(Letter { way: Way::Delayed, ..letter });
        }
    }

    /// What has waited for the node comes next.
    pub fn restart(&mut self, node: u32) {
        for (_, waiting) in self.down.extract_if(.., |(other, _)| *other == node) {
            waiting.into_iter().rev().for_each(|letter| self.queue.add_first(letter));
        }
    }

    /// Lets go of whatever was waiting for this letter to be handled. That comes next.
    pub fn handled(&mut self, letter: &Letter) {
        let now = Moment::After(letter.id);
        if self.faults.iter().any(|fault| matches!(fault, InjectedFault::Delay(_, until) if *until == now)) {
            self.past.push(letter.id);
        }
        for place in (0..self.held.len()).rev() {
            if self.held[place].1 == now {
                self.release(place);
            }
        }
    }

    /// Whether a message is held that must arrive in the end. A copy need not.
    pub fn owes_a_message(&self) -> bool {
        self.held.iter().any(|(letter, _)| letter.way != Way::Copy)
    }

    /// Lets go of the first message that is owed, of those whose moment passes the test. Returns whether there was one.
    pub fn release_owed(&mut self, is_overdue: impl Fn(Moment) -> bool) -> bool {
        let place =
            self.held.iter().position(|&(letter, moment)| letter.way != Way::Copy && is_overdue(moment));
        place.inspect(|&place| self.release(place)).is_some()
    }

    /// For when all else is over: a message that is owed, or else a copy. Returns whether there was one.
    pub fn release_any(&mut self) -> bool {
        if self.held.is_empty() {
            return false;
        }
        if !self.release_owed(|_| true) {
            self.release(0);
        }
        true
    }

    fn release(&mut self, place: usize) {
        let first = self.held.remove(place);
        let behind: Vec<_> =
            self.held.extract_if(place.., |held| holds_up(held, &first.0) && held.1 == first.1).collect();
        self.released_backlog += behind.len();
        for (letter, _) in behind.into_iter().rev().chain([first]) {
            self.queue.add_first(letter);
        }
        self.has_misbehaved = true;
    }
}

fn holds_up((held, until): &(Letter, Moment), other: &Letter) -> bool {
    matches!(until, Moment::Events(_))
        && held.way == Way::Delayed
        && (held.from, held.to) == (other.from, other.to)
}
