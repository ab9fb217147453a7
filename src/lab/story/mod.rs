//! A failing run in words that can be read aloud.

use std::collections::BTreeSet;

use serde_json::Value;

use super::case::Case;
use super::history::{Entry, Fate, Letter, Way};
use super::mistake::{Detail, Mistake, MistakeKind};
use super::wire::{Held, Json, Reply, Sent, Texts, shortened};
use crate::model::small::bits;
use crate::protocol::Protocol;

/// A story of up to so many entries is told in full. A longer one leaves out the steps that go well,
/// and if that is not enough, its middle.
const MOST_IN_FULL: usize = 16;
const MOST_LINES: usize = 24;

pub(crate) struct Teller<'a> {
    pub protocol: &'a Protocol,
    pub texts: &'a Texts,
    pub history: &'a [Entry],
}

impl Teller<'_> {
    pub(super) fn story(&self, case: &Case, mistake: &Mistake) -> Vec<String> {
        let kind = mistake.kind;
        let (end, lap) = self.end_and_lap(mistake.detail);
        let is_of_note = |step: u32| {
            let last_step = self.history[..end].last().map(|entry| entry.letter.id.step);
            end <= MOST_IN_FULL
                || kind == MistakeKind::NoOrder
                || Some(step) == last_step
                || case.faults.iter().any(|fault| fault.subject().step == step)
        };
        let places: Vec<usize> = (0..end).filter(|&place| !self.is_told_with_the_next(place)).collect();
        let step_at = |place: usize| self.history[place].letter.id.step;
        let mut lines = Vec::new();
        for stretch in places.chunk_by(|&a, &b| is_of_note(step_at(a)) == is_of_note(step_at(b))) {
            if is_of_note(step_at(stretch[0])) {
                lines.extend(stretch.iter().map(|&place| self.line(place)));
            } else {
                lines.push(left_out(stretch.iter().map(|&place| step_at(place)).collect()));
            }
        }
        if lines.len() > MOST_LINES {
            let middle = MOST_LINES / 2..lines.len() - MOST_LINES / 2;
            lines.splice(middle.clone(), [format!("… {} more lines …", middle.len())]);
        }
        match (kind, lap) {
            (MistakeKind::Stall, _) => lines.extend((0..case.n).filter_map(|node| self.last_heard(node))),
            (MistakeKind::Restless, Some(1)) => lines.push("The last line repeats for ever.".into()),
            (MistakeKind::Restless, Some(lap)) => {
                lines.push(format!("The last {lap} lines repeat for ever."))
            }
            (MistakeKind::Restless, None) => lines.push("And so it goes on.".into()),
            _ => {}
        }
        lines
    }

    /// How much of the history is worth telling. For a loop that is up to the end of its first lap.
    pub(super) fn end_and_lap(&self, detail: Detail) -> (usize, Option<usize>) {
        let length = self.history.len();
        match detail {
            Detail::None | Detail::ReplyTooLarge | Detail::ReplyTooLate | Detail::EdgeLeftOn { .. } => {
                (length, None)
            }
            Detail::Flood => (length.min(MOST_IN_FULL), None),
            Detail::OutOfBudget { from } => (length.min(from + MOST_IN_FULL), None),
            Detail::Loop { from } => {
                // The loop may have gone round for a while before it was noticed.
                let lap = length - from;
                let repeats = |&place: &usize| self.history[place].is_like(&self.history[place + lap]);
                let start = (0..from).rev().take_while(repeats).last().unwrap_or(from);
                (start + lap, Some(lap))
            }
        }
    }

    /// An `introduce` that arrives at once needs no line for its sending.
    fn is_told_with_the_next(&self, place: usize) -> bool {
        let arrives = |next: &Entry| next.is_handled() && next.letter.sent_at == place;
        matches!(self.history[place].fate, Fate::Introduced)
            && self.history.get(place + 1).is_some_and(arrives)
    }

    fn line(&self, place: usize) -> String {
        let Entry { time, follows_a_skip, .. } = &self.history[place];
        let skip = if *follows_a_skip { format!("So it goes on until tick {time}. ") } else { String::new() };
        skip + self.sentences(place).join(" ").trim_end()
    }

    /// What happened, and what the node did about it.
    pub fn sentences(&self, place: usize) -> [String; 2] {
        let letter = &self.history[place].letter;
        match &self.history[place].fate {
            Fate::Introduced => [
                format!("The scheduler sends node {} {}.", letter.to, self.json(letter.message)),
                String::new(),
            ],
            Fate::Lost => [
                format!("The network loses {} on its way to node {}.", self.json(letter.message), letter.to),
                String::new(),
            ],
            Fate::Missed => [
                format!("Node {} is down, and misses {}.", letter.to, self.json(letter.message)),
                String::new(),
            ],
            Fate::Crashed => {
                [format!("Node {} crashes.", letter.to), "It loses its memory and its timers.".into()]
            }
            Fate::Handled { before, reply } => {
                let state = self.protocol.state_name(before.state);
                let deeds = reply
                    .as_ref()
                    .map_or("The program fails here.".into(), |reply| self.deeds(*before, reply));
                [format!("Node {}, in {state}, {}.", letter.to, self.arrival(letter)), deeds]
            }
        }
    }

    fn arrival(&self, letter: &Letter) -> String {
        let message = self.json(letter.message);
        let from = letter.from.map_or("the scheduler".into(), |node| format!("node {node}"));
        match letter.way {
            Way::Prompt | Way::Restart => format!("gets {message} from {from}"),
            Way::Delayed => format!("only now gets {message} from {from}"),
            Way::Copy => format!("gets a repeat of {message} from {from}"),
            Way::Timer => format!("hears its timer {message}"),
        }
    }

    fn deeds(&self, before: Held, reply: &Reply) -> String {
        let (after, mut deeds) = (reply.held, Vec::new());
        if after.state != before.state {
            deeds.push(format!("goes to {}", self.protocol.state_name(after.state)));
        }
        for other in bits(before.edges ^ after.edges) {
            let how = if after.edges >> other & 1 == 1 { "on" } else { "off" };
            deeds.push(format!("switches its edge to node {other} {how}"));
        }
        if after.memory != before.memory {
            deeds.push(format!("remembers {}", self.json(after.memory)));
        }
        deeds.extend(reply.sent.iter().take(5).map(|&sent| match sent {
            Sent::Message { to, message } => format!("sends node {to} {}", self.json(message)),
            Sent::Timer { .. } => "sets a timer".into(),
            Sent::Done { step } => format!("says that step {step} is done"),
        }));
        deeds.extend((reply.sent.len() > 5).then(|| format!("sends {} more", reply.sent.len() - 5)));
        match deeds.split_last() {
            None => "It does nothing.".into(),
            Some((only, [])) => format!("It {only}."),
            Some((last, others)) => format!("It {} and {last}.", others.join(", ")),
        }
    }

    fn last_heard(&self, node: u32) -> Option<String> {
        let mut heard = self.history.iter().filter(|entry| entry.is_handled()).map(|entry| entry.letter);
        let last = heard.rfind(|letter| letter.to == node).map(|letter| self.json(letter.message));
        Some(last.map_or(format!("Node {node} never heard anything."), |last| {
            format!("The last that node {node} heard was {last}.")
        }))
    }

    /// A few words for an arrow: the values of an object, without their names.
    pub fn label(&self, json: Json) -> String {
        match serde_json::from_str(self.texts.get(json)) {
            Ok(Value::Object(fields)) => {
                let values: Vec<String> = fields.values().map(plainly).collect();
                shortened(&values.join(" ")).chars().take(28).collect()
            }
            _ => self.json(json),
        }
    }

    /// Without the quotes and spaces that only a parser needs.
    pub fn json(&self, json: Json) -> String {
        let text = self.texts.get(json);
        shortened(&serde_json::from_str(text).map_or_else(|_| text.into(), |value| plainly(&value)))
    }
}

fn plainly(value: &Value) -> String {
    let is_word = |text: &str| {
        text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    match value {
        Value::String(text) if is_word(text) => text.clone(),
        Value::Array(items) => format!("[{}]", items.iter().map(plainly).collect::<Vec<_>>().join(", ")),
        Value::Object(fields) => {
            let fields = fields.iter().map(|(name, value)| format!("{name}: {}", plainly(value)));
            format!("{{{}}}", fields.collect::<Vec<_>>().join(", "))
        }
        _ => value.to_string(),
    }
}

fn left_out(steps: BTreeSet<u32>) -> String {
    match (steps.first(), steps.last()) {
        (Some(first), Some(last)) if first < last => {
            format!("Steps {first} to {last} take their usual course.")
        }
        (first, _) => format!("Step {} takes its usual course.", first.unwrap_or(&0)),
    }
}
