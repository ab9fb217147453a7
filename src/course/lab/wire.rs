//! The wire format: what events and replies hold, and events and the rules as lines of JSON.

use std::fmt::Write;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde_json::{Value, json};

use super::time::Time;
use crate::model::{Edge, StateId, Triple};
use crate::storage::Table;
use crate::storage::small::bits;

/// A message or a memory, by its place in [`Texts`]. The lab never looks inside one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Json(u32);

/// Each piece of JSON once, as the program wrote it.
#[derive(Clone)]
pub(crate) struct Texts {
    texts: IndexSet<Box<str>, FxBuildHasher>,
    pub bytes: usize,
}

impl Json {
    pub const NULL: Self = Self(0);
}

impl Texts {
    pub fn new() -> Self {
        Self { texts: IndexSet::from_iter(["null".into()]), bytes: 0 }
    }

    pub fn add(&mut self, text: &str) -> Json {
        Json(self.texts.get_index_of(text).unwrap_or_else(|| {
            self.bytes += text.len();
            self.texts.insert_full(text.into()).0
        }) as u32)
    }

    pub fn get(&self, json: Json) -> &str {
        &self.texts[json.0 as usize]
    }
}

/// All that a node has. `edges` has a bit for each neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Held {
    pub state: StateId,
    pub edges: u64,
    pub memory: Json,
    /// Like the memory, but a crash does not erase it.
    pub disk: Json,
}

impl Held {
    /// The size of the memory, and of the disk if that is used.
    pub fn bytes_kept(&self, texts: &Texts) -> usize {
        let disk = if self.disk == Json::NULL { "" } else { texts.get(self.disk) };
        texts.get(self.memory).len() + disk.len()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Event {
    pub me: u32,
    pub held: Held,
    /// `None` for the scheduler.
    pub from: Option<u32>,
    pub message: Json,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Reply {
    /// With whatever the program left out as it was.
    pub held: Held,
    pub edges_field: EdgesField,
    pub sent: Vec<Sent>,
}

/// How a reply wrote `edges`. Some JSON libraries turn an empty list into one of the last two, which
/// leave the edges as they were.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EdgesField {
    List,
    Null,
    LeftOut,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sent {
    Message { to: u32, message: Json },
    Timer { after: Wait, message: Json },
    Done { step: u64 },
}

/// How long a timer runs. The lab draws the time if the two differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wait {
    pub least: Time,
    pub most: Time,
}

/// Every ordered left side that changes something.
pub(super) fn rules_line(table: &Table) -> String {
    let mut rules = Vec::new();
    for (a, edge) in table.states().flat_map(|a| Edge::BOTH.map(|edge| (a, edge))) {
        for b in table.partners(a, edge) {
            rules.extend(table.changes(Triple { a, b, edge }).map(|after| {
                json!([
                    table.name(a),
                    table.name(b),
                    edge as u8,
                    table.name(after.a),
                    table.name(after.b),
                    after.edge as u8
                ])
            }));
        }
    }
    in_ascii(json!({"rules": rules}).to_string())
}

pub(super) fn event_line(event: &Event, table: &Table, texts: &Texts) -> String {
    let Event { me, held: Held { state, edges, memory, disk }, from, message } = *event;
    let (state, edges) = (Value::from(table.name(state)), Vec::from_iter(bits(edges)));
    let from = from.map_or(Value::from("scheduler"), Value::from);
    let [memory, disk, message] = [memory, disk, message].map(|json| texts.get(json));
    in_ascii(format!(
        r#"{{"me": {me}, "state": {state}, "edges": {edges:?}, "memory": {memory}, "disk": {disk}, "from": {from}, "message": {message}}}"#
    ))
}

/// A reply as the lab has understood it, with every field written out.
pub(super) fn reply_line(reply: &Reply, table: &Table, texts: &Texts) -> String {
    let item = |sent: &Sent| match *sent {
        Sent::Message { to, message } => format!(r#"{{"to": {to}, "message": {}}}"#, texts.get(message)),
        Sent::Timer { after: Wait { least, most }, message } => {
            let after = if least == most { least.to_string() } else { format!("[{least}, {most}]") };
            format!(r#"{{"after": {after}, "message": {}}}"#, texts.get(message))
        }
        Sent::Done { step } => {
            format!(r#"{{"to": "observer", "message": {{"type": "done", "step": {step}}}}}"#)
        }
    };
    let Held { state, edges, memory, disk } = reply.held;
    let (state, edges) = (Value::from(table.name(state)), Vec::from_iter(bits(edges)));
    let (memory, disk) = (texts.get(memory), texts.get(disk));
    let send = Vec::from_iter(reply.sent.iter().map(item)).join(", ");
    format!(
        r#"{{"state": {state}, "edges": {edges:?}, "memory": {memory}, "disk": {disk}, "send": [{send}]}}"#
    )
}

/// So that it makes no difference which encoding the program reads.
fn in_ascii(json: String) -> String {
    if json.is_ascii() {
        return json;
    }
    json.encode_utf16().fold(String::new(), |mut ascii, unit| {
        match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() => ascii.push(byte.into()),
            _ => write!(ascii, "\\u{unit:04x}").unwrap_or_default(),
        }
        ascii
    })
}

/// A student's text, short and safe enough for a terminal.
pub(super) fn shown(text: &str) -> String {
    format!("`{}`", shortened(text))
}

pub(super) fn shortened(text: &str) -> String {
    cut_to(120, text)
}

pub(super) fn cut_to(longest: usize, text: &str) -> String {
    let letters = text.chars().take(longest).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    letters.chain(text.chars().nth(longest).map(|_| '…')).collect()
}
