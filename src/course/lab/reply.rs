//! Reading a reply from its line, or saying what is wrong with it.
//!
//! JSON libraries have habits. Some write `null` for a field that was never set, and some write every number
//! with a decimal point. Where such a habit can only mean one thing, the lab accepts it.

use indexmap::IndexMap;
use serde_json::Value;
use serde_json::value::RawValue;

use super::time::Time;
use super::wire::{EdgesField, Event, Reply, Sent, Texts, Wait, shown};
use crate::input::spelling::did_you_mean;
use crate::limits::MAX_LAB_NODES;
use crate::model::StateId;
use crate::storage::Table;

/// The error says what is wrong with a reply, and how to mend it.
type Parsed<T> = Result<T, String>;
type Fields<'a> = IndexMap<String, &'a RawValue>;

const NO_PRINTING: &str = "Standard output is for replies alone: print anything else to standard error";

pub(super) fn check_reply_to_rules(line: &str) -> Parsed<()> {
    // A program that writes every reply from one record lists its fields here too, with nothing in them.
    let is_empty = |value: &&RawValue| ["null", "[]"].contains(&value.get());
    if object(line)?.values().all(is_empty) {
        return Ok(());
    }
    Err(format!(
        "the reply to the rules must be {{}}, and the program printed {}. {NO_PRINTING}",
        shown(line)
    ))
}

pub(super) fn read(line: &str, event: &Event, table: &Table, texts: &mut Texts) -> Parsed<Reply> {
    let fields = object(line)?;
    if fields.contains_key("me") && fields.contains_key("message") {
        return Err(format!("the program printed the event itself. {NO_PRINTING}"));
    }
    check_fields(&fields, "a reply", &["state", "edges", "memory", "disk", "send"])?;

    let mut reply = Reply { held: event.held, edges_field: EdgesField::LeftOut, sent: Vec::new() };
    if let Some(json) = given(&fields, "state") {
        reply.held.state = state(json, table)?;
    }
    if let Some(json) = given(&fields, "edges") {
        reply.held.edges = edges(json, event.me)?;
        reply.edges_field = EdgesField::List;
    } else if fields.contains_key("edges") {
        reply.edges_field = EdgesField::Null;
    }
    // In these two, `null` is a value like any other.
    if let Some(json) = fields.get("memory") {
        reply.held.memory = texts.add(json.get());
    }
    if let Some(json) = fields.get("disk") {
        reply.held.disk = texts.add(json.get());
    }
    if let Some(json) = given(&fields, "send") {
        reply.sent = send(json, event.me, texts)?;
    }
    Ok(reply)
}

/// A field, unless it is left out or `null`.
fn given<'a>(fields: &Fields<'a>, name: &str) -> Option<&'a RawValue> {
    fields.get(name).copied().filter(|json| json.get() != "null")
}

fn object(line: &str) -> Parsed<Fields<'_>> {
    serde_json::from_str(line).map_err(|error| why_not_an_object(line, &error))
}

fn why_not_an_object(line: &str, error: &serde_json::Error) -> String {
    if line == "null" {
        return "the reply is null, or None. Return an object, or a dict, from every case, and {} if nothing is to change".into();
    }
    let location = format!(" at line {} column {}", error.line(), error.column());
    let reason = error.to_string().replace(&location, "");
    let printed = shown(line);
    if !line.starts_with('{') {
        return format!(
            "the program printed {printed}, which is not one line with a JSON object ({reason}). {NO_PRINTING}"
        );
    }
    if error.is_eof() {
        return format!(
            "the reply {printed} is not JSON: the line ends too soon ({reason}). Print each reply on one line"
        );
    }

    let rest = &line[line.floor_char_boundary(error.column().saturating_sub(1))..];
    let remedy = if rest.starts_with("Infinity") || rest.starts_with("NaN") {
        "JSON has no Infinity and no NaN, although Python writes them. Use null or a large number"
    } else {
        "Write it with a JSON library, as with json.dumps(reply)"
    };
    format!(
        "the reply {printed} is not JSON: {reason} at column {}, at {}. {remedy}",
        error.column(),
        shown(rest)
    )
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
        format!(
            "`state` is {}, which is no state of the protocol. Take it from the rules, or leave it out",
            shown(json.get())
        )
    })
}

/// Both `7` and `7.0`.
fn whole_number(number: f64) -> Option<u64> {
    (number >= 0.0 && number.fract() == 0.0).then_some(number as u64)
}

fn node(json: &RawValue) -> Option<u32> {
    let number = whole_number(json.get().parse().ok()?)?;
    (number < MAX_LAB_NODES.into()).then_some(number as u32)
}

fn edges(json: &RawValue, me: u32) -> Parsed<u64> {
    let list: Option<Vec<&RawValue>> = serde_json::from_str(json.get()).ok();
    let add = |edges: u64, item| Some(edges | 1 << node(item).filter(|&node| node != me)?);
    list.and_then(|list| list.into_iter().try_fold(0, add)).ok_or_else(|| {
        format!(
            "`edges` is {}. Make it the whole list of the other nodes to which this one has an edge. A Set becomes \
             {{}} in JSON",
            shown(json.get())
        )
    })
}

fn send(json: &RawValue, me: u32, texts: &mut Texts) -> Parsed<Vec<Sent>> {
    let list: Vec<Fields<'_>> = serde_json::from_str(json.get()).map_err(|_| {
        format!(r#"`send` is {}. Make it a list, as in [{{"to": 1, "message": …}}]"#, shown(json.get()))
    })?;
    list.iter().map(|fields| item_of_send(fields, me, texts)).collect()
}

fn item_of_send(fields: &Fields<'_>, me: u32, texts: &mut Texts) -> Parsed<Sent> {
    check_fields(fields, "an item of `send`", &["to", "message", "after"])?;
    let (Some(to), Some(message)) = (fields.get("to"), fields.get("message")) else {
        return Err("an item of `send` lacks `to` or `message`. Give it both".into());
    };
    if let Some(after) = given(fields, "after") {
        if node(to) != Some(me) {
            return Err(format!(
                "`to` is {}, so `after` must be left out, or be null. It makes a timer, and only a message to \
                 oneself can be one",
                shown(to.get())
            ));
        }
        return Ok(Sent::Timer { after: wait(after)?, message: texts.add(message.get()) });
    }
    if to.get() == r#""observer""# {
        return done(message);
    }
    match node(to) {
        Some(to) => Ok(Sent::Message { to, message: texts.add(message.get()) }),
        None => Err(format!(
            r#"`to` is {}, which is no node. Give a node's number, without quotes, or "observer""#,
            shown(to.get())
        )),
    }
}

fn wait(json: &RawValue) -> Parsed<Wait> {
    let ticks = |json: &RawValue| json.get().parse::<f64>().ok().filter(|&ticks| ticks >= 0.0);
    let (least, most) = match serde_json::from_str::<[&RawValue; 2]>(json.get()) {
        Ok([least, most]) => (ticks(least), ticks(most)),
        Err(_) => (ticks(json), ticks(json)),
    };
    match (least, most) {
        (Some(least), Some(most)) if least <= most => {
            Ok(Wait { least: Time::of_ticks(least), most: Time::of_ticks(most) })
        }
        _ => Err(format!(
            "`after` is {}. Make it a number of ticks, such as 3, or the least and the most, such as [1, 20]",
            shown(json.get())
        )),
    }
}

fn done(json: &RawValue) -> Parsed<Sent> {
    let message: Value = serde_json::from_str(json.get()).unwrap_or_default();
    match message["step"].as_f64().and_then(whole_number) {
        Some(step) if message["type"] == "done" => Ok(Sent::Done { step }),
        _ => Err(format!(
            r#"the observer is sent {}. It knows only {{"type": "done", "step": 7}}"#,
            shown(json.get())
        )),
    }
}
