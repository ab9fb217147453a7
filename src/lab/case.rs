//! One run to try: the pairs that meet, and what the network does that is out of the ordinary.
//!
//! With no fault, messages arrive in the order in which they were sent, and a step is introduced once
//! none is on its way. A case prints as one word, such as `0-1,1-2,lose-1.2,repeat-2.1-end`.

use std::fmt;

use super::stage::Stage;
use crate::error::{Result, refuse};
use crate::limits::MAX_LAB_STEPS;

/// Names a message by the step that it stems from, and its place among that step's messages. The
/// scheduler's `introduce` is number 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct MessageId {
    pub step: u32,
    pub number: u32,
}

/// Just after this message has been handled; or if it is `None` or never comes, when all else is over.
pub(super) type Moment = Option<MessageId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum InjectedFault {
    Lose(MessageId),
    Delay(MessageId, Moment),
    /// A copy arrives too.
    Repeat(MessageId, Moment),
    /// This step is introduced as soon as the scheduler may.
    Rush(u32),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Case {
    pub n: u32,
    pub pairs: Vec<(u32, u32)>,
    pub faults: Vec<InjectedFault>,
}

impl InjectedFault {
    pub fn is_allowed_in(self, stage: Stage) -> bool {
        match self {
            Self::Lose(_) => stage == Stage::Loss,
            Self::Repeat(..) => matches!(stage, Stage::Repeats | Stage::Loss),
            Self::Delay(..) | Self::Rush(_) => true,
        }
    }

    /// The same fault, with each message that it names replaced.
    pub fn renamed(self, rename: impl Fn(MessageId) -> MessageId) -> Self {
        match self {
            Self::Lose(id) => Self::Lose(rename(id)),
            Self::Delay(id, until) => Self::Delay(rename(id), until.map(rename)),
            Self::Repeat(id, at) => Self::Repeat(rename(id), at.map(rename)),
            Self::Rush(step) => Self::Rush(rename(MessageId { step, number: 0 }).step),
        }
    }

    /// The message that it happens to.
    pub fn subject(self) -> MessageId {
        match self {
            Self::Lose(id) | Self::Delay(id, _) | Self::Repeat(id, _) => id,
            Self::Rush(step) => MessageId { step, number: 0 },
        }
    }
}

impl Case {
    pub fn calm(n: u32, pairs: &[(u32, u32)]) -> Self {
        Self { n, pairs: pairs.into(), faults: Vec::new() }
    }

    pub fn with(&self, fault: InjectedFault) -> Self {
        let mut case = self.clone();
        case.faults.push(fault);
        case
    }

    pub fn parse(text: &str, n: u32, stage: Stage) -> Result<Self> {
        let mut case = Self::calm(n, &[]);
        for item in text.split(',') {
            if case.add(item, stage).is_none() || case.pairs.len() > MAX_LAB_STEPS {
                let item: String = item.chars().take(40).collect();
                refuse!(
                    "`{item}` can be no part of a case of the stage {stage} with n = {n}. Copy the whole command \
                     from the report again"
                );
            }
        }
        Ok(case)
    }

    fn add(&mut self, item: &str, stage: Stage) -> Option<()> {
        let id = |text: &str| {
            let (step, number) = text.split_once('.')?;
            Some(MessageId { step: step.parse().ok()?, number: number.parse().ok()? })
        };
        let moment = |text: &str| if text == "end" { Some(None) } else { id(text).map(Some) };
        let node = |text: &str| text.parse().ok().filter(|&node| node < self.n);
        let fault = match item.split('-').collect::<Vec<_>>()[..] {
            ["lose", message] => InjectedFault::Lose(id(message)?),
            ["delay", message, until] => InjectedFault::Delay(id(message)?, moment(until)?),
            ["repeat", message, at] => InjectedFault::Repeat(id(message)?, moment(at)?),
            ["rush", step] => InjectedFault::Rush(step.parse().ok()?),
            [u, v] => {
                let (u, v) = (node(u)?, node(v)?);
                return (u != v).then(|| self.pairs.push((u, v)));
            }
            _ => return None,
        };
        fault.is_allowed_in(stage).then(|| self.faults.push(fault))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let id = |id: MessageId| format!("{}.{}", id.step, id.number);
        let moment = |moment: Moment| moment.map_or("end".into(), id);
        let pairs = self.pairs.iter().map(|(u, v)| format!("{u}-{v}"));
        let faults = self.faults.iter().map(|&fault| match fault {
            InjectedFault::Lose(message) => format!("lose-{}", id(message)),
            InjectedFault::Delay(message, until) => format!("delay-{}-{}", id(message), moment(until)),
            InjectedFault::Repeat(message, at) => format!("repeat-{}-{}", id(message), moment(at)),
            InjectedFault::Rush(step) => format!("rush-{step}"),
        });
        f.write_str(&pairs.chain(faults).collect::<Vec<_>>().join(","))
    }
}
