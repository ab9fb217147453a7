//! One run to try: the pairs that meet, how long messages take, and the faults that are injected.
//!
//! With no fault, messages arrive in the order in which they were sent, and a step is introduced once
//! none is on its way. A case prints as one word, such as `0-1,1-2,lose-1.2,repeat-2.1-end`.
//! `docs/lab.md` explains each part.

use std::fmt;

use super::stage::Stage;
use super::time::Time;
use crate::error::{Result, refuse};
use crate::limits::MAX_LAB_STEPS;

/// This keeps a mistyped case from running for hours.
const LARGEST_NUMBER: u32 = 20_000;

/// Names a message by the step that it stems from, and its place among that step's messages and timers.
/// The scheduler's `introduce` is number 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct MessageId {
    pub step: u32,
    pub number: u32,
}

/// When a message that is held back arrives, or a node that has crashed comes back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Moment {
    /// Just after this one has been handled. If that never happens, it is as for `End`.
    After(MessageId),
    /// When all else is over, or the nodes seem to be waiting for it.
    End,
    /// After so many events in which no step is introduced or done, or sooner if all else is over. A message
    /// that is delayed like this holds up those behind it, so that sending it again does not help.
    Events(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum InjectedFault {
    /// This message is lost, and so are the next that go the same way, up to `count` in all.
    Lose {
        first: MessageId,
        count: u32,
    },
    Delay(MessageId, Moment),
    /// A copy arrives too.
    Repeat(MessageId, Moment),
    /// This step is introduced as soon as the scheduler may.
    Rush(u32),
    /// The node crashes just after a message has been handled, by whichever node.
    Crash {
        node: u32,
        after: MessageId,
        back: Moment,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Case {
    pub n: u32,
    pub pairs: Vec<(u32, u32)>,
    pub faults: Vec<InjectedFault>,
    /// If this is set, every message that is not delayed takes exactly so long.
    pub lockstep: Option<Time>,
    /// For the timers whose time is random.
    pub seed: u64,
}

impl Moment {
    fn renamed(self, rename: impl Fn(MessageId) -> MessageId) -> Self {
        if let Self::After(id) = self { Self::After(rename(id)) } else { self }
    }
}

impl InjectedFault {
    pub fn is_allowed_in(self, stage: Stage) -> bool {
        match self {
            Self::Lose { .. } => stage.has_loss(),
            Self::Repeat(..) => stage.has_repeats(),
            Self::Crash { .. } => stage.has_crashes(),
            Self::Delay(..) | Self::Rush(_) => true,
        }
    }

    /// The same fault, with each message that it names replaced.
    pub fn renamed(self, rename: impl Fn(MessageId) -> MessageId) -> Self {
        match self {
            Self::Lose { first, count } => Self::Lose { first: rename(first), count },
            Self::Delay(id, until) => Self::Delay(rename(id), until.renamed(rename)),
            Self::Repeat(id, at) => Self::Repeat(rename(id), at.renamed(rename)),
            Self::Rush(step) => Self::Rush(rename(MessageId { step, number: 0 }).step),
            Self::Crash { node, after, back } => {
                Self::Crash { node, after: rename(after), back: back.renamed(rename) }
            }
        }
    }

    /// The message that it happens to, or after.
    pub fn subject(self) -> MessageId {
        match self {
            Self::Lose { first: id, .. }
            | Self::Delay(id, _)
            | Self::Repeat(id, _)
            | Self::Crash { after: id, .. } => id,
            Self::Rush(step) => MessageId { step, number: 0 },
        }
    }
}

impl Case {
    pub fn calm(n: u32, pairs: &[(u32, u32)], seed: u64) -> Self {
        Self { n, pairs: pairs.into(), faults: Vec::new(), lockstep: None, seed }
    }

    pub fn with(&self, fault: InjectedFault) -> Self {
        let mut case = self.clone();
        case.faults.push(fault);
        case
    }

    /// The same, with every step introduced as soon as the scheduler may.
    pub fn rushed(mut self) -> Self {
        self.faults.extend((2..=self.pairs.len() as u32).map(InjectedFault::Rush));
        self
    }

    pub fn in_lockstep(self, latency: Time) -> Self {
        Self { lockstep: Some(latency), ..self }
    }

    pub fn parse(text: &str, n: u32, stage: Stage) -> Result<Self> {
        let mut case = Self::calm(n, &[], 0);
        for item in text.split(',') {
            let is_read = case.add(item).is_some() && case.pairs.len() <= MAX_LAB_STEPS;
            if !is_read || case.faults.last().is_some_and(|fault| !fault.is_allowed_in(stage)) {
                let item: String = item.chars().take(40).collect();
                refuse!(
                    "`{item}` can be no part of a case of the stage {stage} with n = {n}. Copy the whole command \
                     from the report again, or keep each count to {LARGEST_NUMBER}"
                );
            }
        }
        Ok(case)
    }

    fn add(&mut self, item: &str) -> Option<()> {
        use InjectedFault::{Crash, Delay, Lose, Repeat, Rush};

        let n = self.n;
        let node = |text: &str| text.parse().ok().filter(|&node| node < n);
        let (item, count) = match item.split_once('x') {
            Some((item, count)) => (item, number(count)?),
            None => (item, 1),
        };
        match item.split('-').collect::<Vec<_>>()[..] {
            ["lose", message] => self.faults.push(Lose { first: message_id(message)?, count }),
            ["delay", message, until] => self.faults.push(Delay(message_id(message)?, moment(until)?)),
            ["repeat", message, at] => self.faults.push(Repeat(message_id(message)?, moment(at)?)),
            ["rush", step] => self.faults.push(Rush(number(step)?)),
            ["rush", first, last] => self.faults.extend((number(first)?..=number(last)?).map(Rush)),
            ["crash", who, after, back] => {
                self.faults.push(Crash { node: node(who)?, after: message_id(after)?, back: moment(back)? })
            }
            ["lockstep", ticks] => {
                let ticks = ticks.parse().ok().filter(|ticks| (0.01..=1.0).contains(ticks))?;
                self.lockstep = Some(Time::of_ticks(ticks));
            }
            ["seed", seed] => self.seed = seed.parse().ok()?,
            [u, v] if node(u) != node(v) => self.pairs.extend(vec![(node(u)?, node(v)?); count as usize]),
            _ => return None,
        }
        Some(())
    }
}

/// A step or a count.
fn number(text: &str) -> Option<u32> {
    text.parse().ok().filter(|number| (1..=LARGEST_NUMBER).contains(number))
}

fn message_id(text: &str) -> Option<MessageId> {
    let (step, number) = text.split_once('.')?;
    Some(MessageId { step: step.parse().ok()?, number: number.parse().ok()? })
}

fn moment(text: &str) -> Option<Moment> {
    if text == "end" {
        return Some(Moment::End);
    }
    message_id(text).map(Moment::After).or_else(|| number(text).map(Moment::Events))
}

impl fmt::Display for MessageId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.step, self.number)
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::After(id) => write!(f, "{id}"),
            Self::End => write!(f, "end"),
            Self::Events(count) => write!(f, "{count}"),
        }
    }
}

impl fmt::Display for InjectedFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lose { first, count: 1 } => write!(f, "lose-{first}"),
            Self::Lose { first, count } => write!(f, "lose-{first}x{count}"),
            Self::Delay(message, until) => write!(f, "delay-{message}-{until}"),
            Self::Repeat(message, at) => write!(f, "repeat-{message}-{at}"),
            Self::Rush(step) => write!(f, "rush-{step}"),
            Self::Crash { node, after, back } => write!(f, "crash-{node}-{after}-{back}"),
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut items = Vec::new();
        for same in self.pairs.chunk_by(|one, next| one == next) {
            let pair = format!("{}-{}", same[0].0, same[0].1);
            match same.len() {
                count @ 3.. => items.push(format!("{pair}x{count}")),
                count => items.extend(vec![pair; count]),
            }
        }
        let are_rushes_in_a_row = |one: &InjectedFault, next: &InjectedFault| matches!(*one, InjectedFault::Rush(step) if *next == InjectedFault::Rush(step + 1));
        for row in self.faults.chunk_by(are_rushes_in_a_row) {
            match row {
                [first, _, .., last] => items.push(format!("{first}-{}", last.subject().step)),
                _ => items.extend(row.iter().map(InjectedFault::to_string)),
            }
        }
        items.extend(self.lockstep.map(|latency| format!("lockstep-{latency}")));
        items.extend((self.seed != 0).then(|| format!("seed-{}", self.seed)));
        f.write_str(&items.join(","))
    }
}
