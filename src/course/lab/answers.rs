//! Asking the program. It is a function, so each answer is remembered; and to see that it is one, some
//! events are asked twice.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde_json::Value;

use super::mistake::{Mistake, MistakeKind};
use super::program::{Breakdown, Program};
use super::reply;
use super::wire::{self, Event, Json, Reply, Texts, cut_to};
use crate::limits::{MAX_LAB_LINE_BYTES, MAX_LAB_SENDS};
use crate::model::uniform::mix;
use crate::storage::Table;

/// The first so many events are each asked twice. After that, an earlier one is asked again this often.
const ALL_TWICE: usize = 100;
const ONE_IN: usize = 32;
/// One in so many events is asked although its answer is known. Only the program can say that time is up.
const LONGEST_SILENCE: u64 = 4096;
/// Past this many bytes of messages and memories, the answers are forgotten before the next run.
const MOST_BYTES: usize = 64 << 20;

/// What the lab has spent, or may spend.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    /// Most of these have a remembered answer, and cost little.
    pub events: u64,
    /// The lines that the program has had to answer.
    pub questions: u64,
}

impl Effort {
    pub fn plus(self, more: Self) -> Self {
        Self { events: self.events + more.events, questions: self.questions + more.questions }
    }

    pub fn share(self, parts: u64) -> Self {
        Self { events: self.events / parts, questions: self.questions / parts }
    }

    pub fn has_reached(self, limit: Self) -> bool {
        self.events >= limit.events || self.questions >= limit.questions
    }
}

/// Of an event or a reply that a report quotes, so many letters are shown.
const LONGEST_QUOTE: usize = 300;
/// Of what one event prints, so many lines are shown.
const MOST_PRINTED: usize = 20;

type Answer = Result<Rc<Reply>, Breakdown>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Asking {
    WhatIsNew,
    /// Every event is asked, and held to any earlier answer.
    Everything,
    /// The program may be stuck or out of step, so it is asked nothing more.
    Nothing,
}

pub(super) struct Answers<'a> {
    program: &'a mut dyn Program,
    table: Arc<Table>,
    has_rules: bool,
    known: IndexMap<Event, Answer, FxBuildHasher>,
    pub texts: Texts,
    pub asking: Asking,
    pub spent: Effort,
    /// What the program printed for the last event. It is collected only in the run that is told.
    pub printed: Option<Json>,
}

impl<'a> Answers<'a> {
    pub fn new(program: &'a mut dyn Program, table: &Arc<Table>) -> Self {
        let (table, known) = (Arc::clone(table), IndexMap::default());
        Self {
            program,
            table,
            has_rules: false,
            known,
            texts: Texts::new(),
            asking: Asking::WhatIsNew,
            spent: Effort::default(),
            printed: None,
        }
    }

    /// Only between two runs, as a run refers to the texts.
    pub fn forget_if_large(&mut self) {
        if self.texts.bytes > MOST_BYTES {
            (self.known, self.texts) = (IndexMap::default(), Texts::new());
        }
    }

    /// From now on each event is asked again, of a program that has seen no other run.
    pub fn start_afresh(&mut self) {
        self.program.start_afresh();
        self.has_rules = false;
        self.asking = Asking::Everything;
    }

    pub fn send_rules(&mut self) -> Result<(), Breakdown> {
        if !self.has_rules {
            let line = self.exchange(&wire::rules_line(&self.table))?;
            reply::check_reply_to_rules(trimmed(&line)).map_err(Breakdown::new)?;
            self.has_rules = true;
        }
        Ok(())
    }

    /// `None` if that would take asking, and nothing is to be asked.
    pub fn reply_to(&mut self, event: Event) -> Option<Result<Rc<Reply>, Mistake>> {
        self.spent.events += 1;
        let answer = match (self.known.get(&event).cloned(), self.asking) {
            (None, Asking::Nothing) => return None,
            (None, _) => self.ask_anew(event),
            (Some(answer), Asking::Everything) => self.ask_again(event, &answer).map(|()| answer),
            (Some(answer @ Ok(_)), Asking::WhatIsNew)
                if self.spent.events.is_multiple_of(LONGEST_SILENCE) =>
            {
                self.ask_again(event, &answer).map(|()| answer)
            }
            (Some(answer), _) => Ok(answer),
        };
        Some(answer.and_then(|answer| answer.map_err(Mistake::of_breakdown)))
    }

    fn ask_anew(&mut self, event: Event) -> Result<Answer, Mistake> {
        let answer = self.ask(&event);
        self.known.insert(event, answer.clone());
        let count = self.known.len();
        if answer.is_err() || self.asking != Asking::WhatIsNew {
            return Ok(answer);
        }
        if count <= ALL_TWICE {
            self.ask_again(event, &answer)?;
        }
        if count.is_multiple_of(ONE_IN)
            && let Some((&earlier, first @ Ok(_))) =
                self.known.get_index((mix(count as u64) % count as u64) as usize)
        {
            self.ask_again(earlier, &first.clone())?;
        }
        Ok(answer)
    }

    fn ask_again(&mut self, event: Event, first: &Answer) -> Result<(), Mistake> {
        let second = self.ask(&event);
        match (first, &second) {
            (Ok(first), Ok(second)) if self.are_the_same(first, second) => Ok(()),
            (Err(_), Err(_)) => Ok(()),
            // A stray line or an endless loop is the more useful thing to hear of.
            (_, Err(breakdown)) if breakdown.is_slow || self.has_rules => {
                Err(Mistake::of_breakdown(breakdown.clone()))
            }
            _ => Err(self.not_a_function(&event, [first, &second])),
        }
    }

    /// The order of an object's fields means nothing in JSON, so it makes no difference here.
    fn are_the_same(&self, first: &Reply, second: &Reply) -> bool {
        let value =
            |reply| serde_json::from_str::<Value>(&wire::reply_line(reply, &self.table, &self.texts)).ok();
        first == second || value(first).is_some_and(|first| Some(first) == value(second))
    }

    fn not_a_function(&self, event: &Event, answers: [&Answer; 2]) -> Mistake {
        let replies = answers.map(|answer| match answer {
            Ok(reply) => wire::reply_line(reply, &self.table, &self.texts),
            Err(breakdown) => format!("none, as {}", breakdown.text.lines().next().unwrap_or_default()),
        });
        let [first, second] = around_the_difference(&replies);
        let event = cut_to(LONGEST_QUOTE, &wire::event_line(event, &self.table, &self.texts));
        let text = format!(
            "the same event got two different replies. Likely causes are the order of a set or a map, and a global \
             variable\n\
             The event:        {event}\n\
             The first reply:  {first}\n\
             The second reply: {second}"
        );
        Mistake::new(MistakeKind::NotAFunction, text)
    }

    fn ask(&mut self, event: &Event) -> Answer {
        self.send_rules()?;
        let line = self.exchange(&wire::event_line(event, &self.table, &self.texts))?;
        let reply = reply::read(trimmed(&line), event, &self.table, &mut self.texts).map_err(|text| {
            // After a stray line, each later reply would be taken for that of the next event.
            self.asking = Asking::Nothing;
            Breakdown::new(text)
        })?;
        if reply.sent.len() > MAX_LAB_SENDS {
            return Err(Breakdown::too_large(format!(
                "one reply sends {} messages, and the limit is {MAX_LAB_SENDS}. A handshake needs only a few",
                reply.sent.len()
            )));
        }
        Ok(Rc::new(reply))
    }

    fn exchange(&mut self, line: &str) -> Result<String, Breakdown> {
        self.spent.questions += 1;
        let reply = self.program.answer(line).and_then(within_the_limit);
        if self.asking == Asking::Everything {
            let printed = few_and_short(self.program.printed());
            self.printed = (!printed.is_empty()).then(|| self.texts.add(&printed.join("\n")));
        }
        if let Err(breakdown) = &reply {
            self.has_rules = false;
            if breakdown.is_slow {
                self.asking = Asking::Nothing;
            }
        }
        reply
    }
}

/// An endless loop may print millions of lines.
fn few_and_short(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > MOST_PRINTED {
        lines.splice(MOST_PRINTED.., ["…".into()]);
    }
    lines.iter().map(|line| cut_to(LONGEST_QUOTE, line)).collect()
}

/// Long lines would be cut off before they differ, so they lose their common start.
fn around_the_difference(lines: &[String; 2]) -> [String; 2] {
    const CONTEXT: usize = LONGEST_QUOTE / 2;
    let common = lines[0].chars().zip(lines[1].chars()).take_while(|(one, other)| one == other).count();
    lines.each_ref().map(|line| match common.checked_sub(CONTEXT) {
        Some(left_out @ 1..) => {
            cut_to(LONGEST_QUOTE, &format!("…{}", String::from_iter(line.chars().skip(left_out))))
        }
        _ => cut_to(LONGEST_QUOTE, line),
    })
}

fn within_the_limit(line: String) -> Result<String, Breakdown> {
    if line.len() as u64 <= MAX_LAB_LINE_BYTES {
        return Ok(line);
    }
    Err(Breakdown::too_large(format!(
        "the program printed a line of over {} KiB. Keep memory and messages small, and end each reply with a \
         line end",
        MAX_LAB_LINE_BYTES >> 10
    )))
}

/// Line ends and a byte order mark make no difference.
fn trimmed(line: &str) -> &str {
    line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
}
