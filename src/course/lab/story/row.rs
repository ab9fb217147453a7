//! One entry of a run's history, in words: who gets what, changes what and sends what.

use serde::Serialize;

use super::json;
use crate::course::lab::history::{Entry, Fate, Letter, Way};
use crate::course::lab::time::Time;
use crate::course::lab::wire::{Event, Held, Json, Sent, Texts, Wait, event_line, reply_line};
use crate::input::protocol::Protocol;
use crate::storage::small::bits;

/// Of the changes of one event, and of what it sends, so many are listed.
const MOST_LISTED: usize = 6;

/// A row of a story's table.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Row {
    /// A node handles a message or a timer.
    #[non_exhaustive]
    Event {
        /// The simulated time.
        tick: f64,
        /// The node's number.
        node: u32,
        /// Its state before the event.
        state: String,
        /// The message, and where it comes from.
        gets: String,
        /// The lines that it prints.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        prints: Vec<String>,
        /// Each part of its state, edges, memory and disk that changes.
        changes: Vec<String>,
        /// Its messages and timers. It is `None` if the program gave no reply that could be used.
        sends: Option<Vec<String>>,
    },
    /// Anything else, such as a crash, or that some events are left out.
    #[non_exhaustive]
    Note {
        /// One or two sentences.
        text: String,
    },
}

impl Row {
    pub(super) fn note(text: String) -> Self {
        Self::Note { text }
    }
}

/// Puts the entries of one history into words.
pub(crate) struct Narrator<'a> {
    pub protocol: &'a Protocol,
    pub texts: &'a Texts,
    pub history: &'a [Entry],
}

impl Narrator<'_> {
    pub(super) fn row(&self, place: usize) -> Row {
        let Entry { time, letter, fate, .. } = &self.history[place];
        let (node, message) = (letter.to, self.json(letter.message));
        Row::note(match fate {
            Fate::Introduced => format!("The scheduler sends node {node} {message}."),
            Fate::Lost => format!("The network loses {message} on its way to node {node}."),
            Fate::Missed => format!("Node {node} is down, and misses {message} from {}.", sender(letter)),
            Fate::Crashed => match &self.timers_before(place)[..] {
                [] => format!("Node {node} crashes, and loses its memory."),
                timers => format!(
                    "Node {node} crashes, and loses its memory and these timers: {}.",
                    timers.join(", ")
                ),
            },
            Fate::Handled { before, reply } => {
                return Row::Event {
                    tick: time.ticks(),
                    node,
                    state: self.protocol.state_name(before.state).into(),
                    gets: self.arrival(letter),
                    prints: self.prints(place),
                    changes: reply.as_ref().map_or(Vec::new(), |reply| self.changes(*before, reply.held)),
                    sends: reply.as_ref().map(|reply| self.sends(place, &reply.sent)),
                };
            }
        })
    }

    /// What happened, and what the node did about it. This is for a caption or a log.
    pub fn sentences(&self, place: usize) -> [String; 2] {
        match self.row(place) {
            Row::Note { text } => [text, String::new()],
            Row::Event { node, state, gets, changes, sends, .. } => {
                let time = self.history[place].time;
                let outcome = match sends {
                    None => "The program fails here.".into(),
                    Some(sends) if sends.is_empty() && changes.is_empty() => "It does nothing.".into(),
                    Some(sends) => {
                        let parts = [("It changes", changes), ("It sends", sends)];
                        let said = parts.iter().filter(|(_, items)| !items.is_empty());
                        Vec::from_iter(said.map(|(verb, items)| format!("{verb} {}.", items.join("; "))))
                            .join(" ")
                    }
                };
                [format!("At tick {time}, node {node}, in {state}, gets {gets}."), outcome]
            }
        }
    }

    /// The timers that this entry's node has set, and that have not yet fired.
    fn timers_before(&self, place: usize) -> Vec<String> {
        let mut timers = Vec::new();
        for entry in
            self.history[..place].iter().filter(|entry| entry.letter.to == self.history[place].letter.to)
        {
            if matches!(entry.fate, Fate::Crashed) {
                timers.clear();
            }
            let fired = timers.iter().position(|&timer| timer == entry.letter.message);
            if let Some(fired) = fired.filter(|_| entry.letter.way == Way::Timer) {
                timers.remove(fired);
            }
            for sent in entry.reply().iter().flat_map(|reply| &reply.sent) {
                if let Sent::Timer { message, .. } = *sent {
                    timers.push(message);
                }
            }
        }
        cut_short(timers.into_iter().map(|timer| self.json(timer)).collect())
    }

    pub fn prints(&self, place: usize) -> Vec<String> {
        let printed = self.history[place].printed.map_or("", |text| self.texts.get(text));
        printed.lines().map(String::from).collect()
    }

    /// The event as the program got it, and its reply with what was left out filled in. Each is JSON.
    pub fn exchange(&self, place: usize) -> Option<(String, Option<String>)> {
        let Entry { letter, fate: Fate::Handled { before, reply }, .. } = &self.history[place] else {
            return None;
        };
        let (table, texts) = (self.protocol.table(), self.texts);
        let event = Event { me: letter.to, held: *before, from: letter.from, message: letter.message };
        Some((event_line(&event, table, texts), reply.as_ref().map(|reply| reply_line(reply, table, texts))))
    }

    fn arrival(&self, letter: &Letter) -> String {
        let (message, from) = (self.json(letter.message), sender(letter));
        match letter.way {
            Way::Prompt | Way::Restart => format!("{message} from {from}"),
            Way::Delayed => format!("the delayed {message} from {from}"),
            Way::Copy => format!("a repeat of {message} from {from}"),
            Way::Timer => format!("its timer {message}"),
        }
    }

    fn changes(&self, before: Held, after: Held) -> Vec<String> {
        let mut changes = Vec::new();
        if after.state != before.state {
            let [from, to] = [before, after].map(|held| self.protocol.state_name(held.state));
            changes.push(format!("state: {from} → {to}"));
        }
        for other in bits(before.edges ^ after.edges) {
            let how = if after.edges >> other & 1 == 1 { "off → on" } else { "on → off" };
            changes.push(format!("edge to node {other}: {how}"));
        }
        for (name, old, new) in [("memory", before.memory, after.memory), ("disk", before.disk, after.disk)] {
            changes.extend(cut_short(json::changes(name, self.texts.get(old), self.texts.get(new))));
        }
        changes
    }

    fn sends(&self, place: usize, sent: &[Sent]) -> Vec<String> {
        // A loss is recorded straight after the event that sent the message.
        let later = self.history[place + 1..].iter();
        let mut losses = later.take_while(|entry| matches!(entry.fate, Fate::Lost)).peekable();
        let told = sent.iter().map(|&sent| match sent {
            Sent::Message { to, message } => {
                let is_lost =
                    losses.next_if(|lost| (lost.letter.to, lost.letter.message) == (to, message)).is_some();
                let arrives_late = |Entry { letter, .. }: &Entry| {
                    letter.way == Way::Delayed
                        && (letter.sent_at, letter.to, letter.message) == (place, to, message)
                };
                let fate = match is_lost {
                    true => ", which is LOST",
                    false if self.history[place..].iter().any(arrives_late) => ", which is DELAYED",
                    false => "",
                };
                format!("{} to node {to}{fate}", self.json(message))
            }
            Sent::Timer { after, message } => {
                format!("a timer {}, due in {}", self.json(message), ticks(after))
            }
            Sent::Done { step } => format!("done for step {step} to the observer"),
        });
        cut_short(told.collect())
    }

    pub fn label(&self, message: Json) -> String {
        json::label(self.texts.get(message))
    }

    pub fn json(&self, json: Json) -> String {
        json::readable(self.texts.get(json))
    }

    /// What the entry's node remembers afterwards, if the entry tells.
    pub fn memory_after(&self, place: usize) -> Option<String> {
        let entry = &self.history[place];
        let (memory, disk) = match entry.fate {
            Fate::Crashed => {
                let earlier = self.history[..place].iter().filter(|other| other.letter.to == entry.letter.to);
                (
                    Json::NULL,
                    earlier.filter_map(Entry::reply).next_back().map_or(Json::NULL, |it| it.held.disk),
                )
            }
            _ => entry.reply().map(|reply| (reply.held.memory, reply.held.disk))?,
        };
        let on_disk =
            if disk == Json::NULL { String::new() } else { format!(". Its disk holds {}", self.json(disk)) };
        Some(self.json(memory) + &on_disk)
    }
}

fn sender(letter: &Letter) -> String {
    letter.from.map_or("the scheduler".into(), |node| format!("node {node}"))
}

pub(super) fn ticks(Wait { least, most }: Wait) -> String {
    match least {
        _ if least != most => format!("{least} to {most} ticks"),
        _ if least == Time::TICK => "1 tick".into(),
        _ => format!("{least} ticks"),
    }
}

fn cut_short(mut items: Vec<String>) -> Vec<String> {
    if items.len() > MOST_LISTED + 1 {
        let more = items.split_off(MOST_LISTED).len();
        items.push(format!("and {more} more"));
    }
    items
}
