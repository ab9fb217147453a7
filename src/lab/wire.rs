//! The wire format: events and the rules as lines of JSON, and a reply from one.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::limits::{MAX_LAB_NODES, MAX_LAB_SENDS};
use crate::model::small::bits;
use crate::model::{Edge, StateId, Table, Triple};
use crate::spelling::did_you_mean;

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
    pub sent: Vec<Sent>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sent {
    Message { to: u32, message: Json },
    Timer { after: f64, message: Json },
    Done { step: u64 },
}

/// What is wrong with a reply, and the cure.
type Parsed<T> = Result<T, String>;
type Fields<'a> = IndexMap<String, &'a RawValue>;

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
    let Event { me, held: Held { state, edges, memory }, from, message } = *event;
    let (state, edges) = (Value::from(table.name(state)), Vec::from_iter(bits(edges)));
    let from = from.map_or(Value::from("scheduler"), Value::from);
    let (memory, message) = (texts.get(memory), texts.get(message));
    in_ascii(format!(
        r#"{{"me": {me}, "state": {state}, "edges": {edges:?}, "memory": {memory}, "from": {from}, "message": {message}}}"#
    ))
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

pub(super) fn check_reply_to_rules(line: &str) -> Parsed<()> {
    if object(line)?.is_empty() {
        return Ok(());
    }
    Err(format!(
        "the reply to the rules must be {{}}, and the program printed {}. {NO_PRINTING}",
        shown(line)
    ))
}

const NO_PRINTING: &str = "Standard output is for replies alone: print anything else to standard error";

pub(super) fn reply(line: &str, event: &Event, table: &Table, texts: &mut Texts) -> Parsed<Reply> {
    let fields = object(line)?;
    if fields.contains_key("me") && fields.contains_key("message") {
        return Err(format!("the program printed the event itself. {NO_PRINTING}"));
    }
    check_fields(&fields, "a reply", &["state", "edges", "memory", "send"])?;
    let mut reply = Reply { held: event.held, sent: Vec::new() };
    if let Some(state) = fields.get("state") {
        reply.held.state = self::state(state, table)?;
    }
    if let Some(edges) = fields.get("edges") {
        reply.held.edges = self::edges(edges, event.me)?;
    }
    if let Some(memory) = fields.get("memory") {
        reply.held.memory = texts.add(memory.get());
    }
    if let Some(send) = fields.get("send") {
        let list: Vec<Fields<'_>> = serde_json::from_str(send.get()).map_err(|_| {
            format!(r#"`send` is {}. Make it a list, as in [{{"to": 1, "message": …}}]"#, shown(send.get()))
        })?;
        if list.len() > MAX_LAB_SENDS {
            return Err(format!(
                "one reply sends {} messages, and the limit is {MAX_LAB_SENDS}. A handshake needs only a few",
                list.len()
            ));
        }
        reply.sent = list.iter().map(|fields| sent(fields, event.me, texts)).collect::<Parsed<_>>()?;
    }
    Ok(reply)
}

fn object(line: &str) -> Parsed<Fields<'_>> {
    serde_json::from_str(line).map_err(|_| match line {
        "null" => {
            "the reply is null. Return an object from every case, and {} if nothing is to change".into()
        }
        _ => format!(
            "the program printed {}, which is not one line with a JSON object. {NO_PRINTING}",
            shown(line)
        ),
    })
}

fn check_fields(fields: &Fields<'_>, what: &str, known: &[&str]) -> Parsed<()> {
    let Some(unknown) = fields.keys().find(|field| !known.contains(&field.as_str())) else { return Ok(()) };
    let hint = did_you_mean(unknown, known.iter().copied());
    Err(format!("{what} has no field {}.{hint} Its fields are {}", shown(unknown), known.join(", ")))
}

fn state(json: &RawValue, table: &Table) -> Parsed<StateId> {
    let name: Option<String> = serde_json::from_str(json.get()).ok();
    let found = table.states().find(|&state| Some(table.name(state)) == name.as_deref());
    found.ok_or_else(|| {
        format!("`state` is {}, which is no state of the protocol. Take it from the rules", shown(json.get()))
    })
}

fn node(json: &RawValue) -> Option<u32> {
    json.get().parse().ok().filter(|&node| node < MAX_LAB_NODES)
}

fn edges(json: &RawValue, me: u32) -> Parsed<u64> {
    let list: Option<Vec<&RawValue>> = serde_json::from_str(json.get()).ok();
    let add = |edges: u64, item| Some(edges | 1 << node(item).filter(|&node| node != me)?);
    list.and_then(|list| list.into_iter().try_fold(0, add)).ok_or_else(|| {
        format!(
            "`edges` is {}. Make it the whole list of the other nodes to which this one has an edge",
            shown(json.get())
        )
    })
}

fn sent(fields: &Fields<'_>, me: u32, texts: &mut Texts) -> Parsed<Sent> {
    check_fields(fields, "an item of `send`", &["to", "message", "after"])?;
    let (Some(to), Some(message)) = (fields.get("to"), fields.get("message")) else {
        return Err("an item of `send` lacks `to` or `message`. Give it both".into());
    };
    if let Some(after) = fields.get("after") {
        return match after.get().parse::<f64>() {
            _ if node(to) != Some(me) => {
                Err("only a message to oneself can have `after`. Set `to` to `me`".into())
            }
            Ok(after) if after >= 0.0 => Ok(Sent::Timer { after, message: texts.add(message.get()) }),
            _ => Err(format!("`after` is {}. Make it a number of ticks, such as 3", shown(after.get()))),
        };
    }
    if to.get() == r#""observer""# {
        let word: Value = serde_json::from_str(message.get()).unwrap_or_default();
        let step = word["step"].as_u64().filter(|_| word["type"] == "done");
        return step.map(|step| Sent::Done { step }).ok_or_else(|| {
            format!(
                r#"the observer is sent {}. It knows only {{"type": "done", "step": 7}}"#,
                shown(message.get())
            )
        });
    }
    match node(to) {
        Some(to) => Ok(Sent::Message { to, message: texts.add(message.get()) }),
        None => Err(format!(
            r#"`to` is {}, which is no node. Give a node's number, or "observer""#,
            shown(to.get())
        )),
    }
}

/// A student's text, short and safe enough for a terminal.
pub(super) fn shown(text: &str) -> String {
    format!("`{}`", shortened(text))
}

pub(super) fn shortened(text: &str) -> String {
    const LONGEST: usize = 120;
    let letters = text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    letters.chain(text.chars().nth(LONGEST).map(|_| '…')).collect()
}
