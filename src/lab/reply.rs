//! Reading a reply from its line, or saying what is wrong with it.

use indexmap::IndexMap;
use serde_json::Value;
use serde_json::value::RawValue;

use super::wire::{Event, Reply, Sent, Texts, shown};
use crate::limits::{MAX_LAB_NODES, MAX_LAB_SENDS};
use crate::model::{StateId, Table};
use crate::spelling::did_you_mean;

/// What is wrong with a reply, and the cure.
type Parsed<T> = Result<T, String>;
type Fields<'a> = IndexMap<String, &'a RawValue>;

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

pub(super) fn read(line: &str, event: &Event, table: &Table, texts: &mut Texts) -> Parsed<Reply> {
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
