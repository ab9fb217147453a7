//! A family of nodes that are right for all six stages, and their mutants, which each have one slip.
//!
//! A node keeps everything on its disk. `link` makes its messages reliable, and `steps` holds the designs.

mod link;
mod steps;

use std::collections::HashMap;

use netknit::lab::{Breakdown, Program};
use serde::{Deserialize, Serialize};

use self::link::Link;
pub use self::link::Resend;
pub use self::steps::{BackOff, Design};
use self::steps::{Job, Request, Steps};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slip {
    None,
    GivesUpAfter(u32),
    RemembersOnly(usize),
    RemembersPartners(usize),
    CountsModulo128,
    HasRoomFor(usize),
    QueuesOffersUpTo(usize),
    GivesUpWhenRefused(u32),
    /// An answer to a request that had to wait is sent only once.
    SendsAQueuedAnswerOnce,
    AlwaysWaits,
    SkipsValidation,
    ReleasesTheCentralLockEarly,
    ProbesOnly(u32),
    /// It acknowledges a message that is further ahead than this, and drops it.
    HasAWindowOf(u32),
    /// Once it has so many copies, it sends a message without keeping one.
    KeepsCopiesOf(usize),
    ResendsAfterACrashOnly(usize),
    SurvivesCrashes(u32),
    ForgetsItsLockInACrash,
    ForgetsWhatItReceivedInACrash,
    ForgetsItsBackOffInACrash,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub design: Design,
    pub resend: Resend,
    pub slip: Slip,
}

type Rules = HashMap<(String, String, u8), (String, String, u8)>;

impl Node {
    pub fn program(self) -> impl Program {
        Running { node: self, rules: Rules::new(), names: Vec::new() }
    }
}

struct Running {
    node: Node,
    rules: Rules,
    /// The states that the rules name. A message holds a state's place in this list, and so is easy to copy.
    names: Vec<String>,
}

#[derive(Deserialize)]
struct RulesLine {
    rules: Vec<(String, String, u8, String, String, u8)>,
}

#[derive(Deserialize)]
struct Event {
    me: u32,
    state: String,
    edges: Vec<u32>,
    disk: Option<Kept>,
    from: Address,
    message: Message,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Address {
    Node(u32),
    Other(String),
}

#[derive(Default, Serialize, Deserialize)]
struct Kept {
    link: Link,
    steps: Steps,
    crashes: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum Message {
    Introduce {
        step: u32,
        partner: u32,
    },
    Restart,
    Done {
        step: u32,
    },
    Data {
        number: u32,
        request: Request,
    },
    Ack {
        number: u32,
    },
    /// A request that is not sent again.
    Once {
        request: Request,
    },
    Resend {
        to: u32,
        number: u32,
        tries: u32,
    },
    Retry {
        step: u32,
    },
}

#[derive(Serialize)]
#[serde(untagged)]
enum Wait {
    Exactly(f64),
    Between(f64, f64),
}

#[derive(Serialize)]
struct Sent {
    to: Address,
    message: Message,
    after: Option<Wait>,
}

/// One event, and the reply in the making.
#[derive(Serialize)]
struct Turn<'a> {
    #[serde(skip)]
    node: Node,
    #[serde(skip)]
    running: &'a Running,
    #[serde(skip)]
    me: u32,
    state: String,
    edges: Vec<u32>,
    #[serde(rename = "disk")]
    kept: Kept,
    send: Vec<Sent>,
}

impl Program for Running {
    fn answer(&mut self, line: &str) -> Result<String, Breakdown> {
        if line.starts_with(r#"{"rules""#) {
            let RulesLine { rules } = serde_json::from_str(line).unwrap();
            self.names = rules.iter().flat_map(|(a, b, _, c, d, _)| [a, b, c, d]).cloned().collect();
            self.names.sort();
            self.names.dedup();
            self.rules =
                rules.into_iter().map(|(a, b, edge, c, d, new)| ((a, b, edge), (c, d, new))).collect();
            return Ok("{}".into());
        }
        let Event { me, state, edges, disk, from, message } = serde_json::from_str(line).unwrap();
        let kept = disk.unwrap_or_default();
        let mut turn = Turn { node: self.node, running: self, me, state, edges, kept, send: Vec::new() };
        turn.handle(if let Address::Node(node) = from { node } else { me }, message);
        Ok(serde_json::to_string(&turn).unwrap())
    }
}

impl Turn<'_> {
    fn handle(&mut self, from: u32, message: Message) {
        match message {
            Message::Introduce { step, partner } => {
                self.begin(Job { step, u: self.me, v: partner, tries: 0 })
            }
            Message::Restart => self.recover(),
            Message::Data { number, request } => {
                if self.take_data(from, number) {
                    self.take_request(from, request);
                }
            }
            Message::Once { request } => self.take_request(from, request),
            Message::Ack { number } => self.take_acknowledgement(from, number),
            Message::Resend { to, number, tries } => self.transmit(to, number, tries),
            Message::Retry { step } => self.retry(step),
            Message::Done { .. } => unreachable!("only the observer gets that"),
        }
        self.work();
    }

    fn recover(&mut self) {
        if self.node.slip == Slip::ForgetsWhatItReceivedInACrash {
            self.forget_what_was_received();
        }
        match self.node.slip {
            Slip::ResendsAfterACrashOnly(most) => self.transmit_first(most),
            Slip::SurvivesCrashes(most) if self.kept.crashes == most => {}
            Slip::SurvivesCrashes(_) => {
                self.kept.crashes += 1;
                self.transmit_first(usize::MAX);
            }
            _ => self.transmit_first(usize::MAX),
        }
        self.recover_steps();
    }

    fn send(&mut self, to: u32, message: Message) {
        self.send.push(Sent { to: Address::Node(to), message, after: None });
    }

    fn set_timer(&mut self, wait: Wait, message: Message) {
        self.send.push(Sent { to: Address::Node(self.me), message, after: Some(wait) });
    }

    fn done(&mut self, step: u32) {
        self.send.push(Sent {
            to: Address::Other("observer".into()),
            message: Message::Done { step },
            after: None,
        });
    }

    fn own_state(&self) -> usize {
        self.running.names.binary_search(&self.state).unwrap()
    }

    fn take_state(&mut self, state: usize) {
        self.state = self.running.names[state].clone();
    }

    /// Applies δ to this node and the edge, and gives the other node's new state.
    fn apply(&mut self, job: Job, theirs: usize) -> usize {
        let (other, names) = (job.other_than(self.me), &self.running.names);
        let (own, theirs, edge) =
            (self.state.clone(), names[theirs].clone(), self.edges.contains(&other).into());
        let before = if job.u == self.me { (own, theirs, edge) } else { (theirs, own, edge) };
        let (a, b, edge) = self.running.rules.get(&before).cloned().unwrap_or(before);
        let (own, theirs) = if job.u == self.me { (a, b) } else { (b, a) };
        self.state = own;
        self.edges.retain(|&node| node != other);
        self.edges.extend((edge == 1).then_some(other));
        names.binary_search(&theirs).unwrap()
    }
}
