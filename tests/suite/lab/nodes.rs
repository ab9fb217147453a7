//! Right nodes of three designs, and wrong ones that each have one slip.

use std::collections::HashMap;

use serde_json::{Value, json};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slip {
    None,
    SwapsRoles,
    IgnoresTheEdge,
    NeverSwitchesOff,
    ForgetsOtherEdges,
    DoneBeforeTheAnswer,
    NoAnswerIfIdle,
    TimerNeverStops,
    NoDedup,
    KnowsOnlyTheLastStep,
    KnowsTheLastEightSteps,
    ComparesStepsAsText,
    TakesAnyAnswer,
    AnswersARepeatAfresh,
    NoTimer,
    RetriesOnce,
    GivesUpAfterTen,
    IgnoresARepeatedOffer,
    AlwaysLocksItselfFirst,
    GrantsWhileLocked,
    HasRoomForOneToWait,
    ReadsItsStateTooEarly,
}

/// A reply in the making.
pub struct Turn<'a> {
    event: &'a Value,
    rules: &'a HashMap<String, Value>,
    reply: Value,
    memory: Value,
    slip: Slip,
}

pub type Design = fn(&mut Turn<'_>);

pub fn node(design: Design, slip: Slip) -> impl FnMut(&Value) -> Value {
    let mut rules = HashMap::new();
    move |event| {
        if let Some(list) = event["rules"].as_array() {
            rules = list
                .iter()
                .map(|rule| (json!([rule[0], rule[1], rule[2]]).to_string(), rule.clone()))
                .collect();
            return json!({});
        }
        let reply = json!({"state": event["state"], "edges": event["edges"], "send": []});
        let mut turn = Turn { event, rules: &rules, reply, memory: event["memory"].clone(), slip };
        design(&mut turn);
        turn.reply["memory"] = turn.memory;
        turn.reply
    }
}

fn items(list: &Value) -> Vec<Value> {
    list.as_array().cloned().unwrap_or_default()
}

fn pushed(list: &Value, item: Value) -> Value {
    items(list).into_iter().chain([item]).collect()
}

impl Turn<'_> {
    fn send(&mut self, to: &Value, message: Value) {
        self.reply["send"] = pushed(&self.reply["send"], json!({"to": to, "message": message}));
    }

    fn set_timer(&mut self, message: Value) {
        self.reply["send"] =
            pushed(&self.reply["send"], json!({"to": self.event["me"], "after": 3, "message": message}));
    }

    fn done(&mut self, step: &Value) {
        self.send(&json!("observer"), json!({"type": "done", "step": step}));
    }

    /// Applies δ to u's state and v's, writes the edge to `other`, and gives the new states.
    fn meet(&mut self, a: &Value, b: &Value, other: &Value) -> [Value; 2] {
        let mut edges = items(&self.reply["edges"]);
        let edge = u8::from(edges.contains(other) && self.slip != Slip::IgnoresTheEdge);
        let unchanged = json!([a, b, edge, a, b, edge]);
        let rule = self.rules.get(&json!([a, b, edge]).to_string()).unwrap_or(&unchanged);
        edges.retain(|node| {
            (node != other || self.slip == Slip::NeverSwitchesOff) && self.slip != Slip::ForgetsOtherEdges
        });
        edges.extend((rule[5] == 1).then(|| other.clone()));
        self.reply["edges"] = edges.into();
        [rule[3].clone(), rule[4].clone()]
    }
}

/// Two messages, and v applies δ. Right for the first three stages, with a memory that does not grow.
pub fn offering(turn: &mut Turn<'_>) {
    use Slip::*;
    let (event, slip) = (turn.event, turn.slip);
    let (message, step) = (&event["message"], &event["message"]["step"]);
    // A timer that fires early is a repeat too, so a node that cannot bear those has none.
    let has_timer = ![
        NoDedup,
        KnowsOnlyTheLastStep,
        KnowsTheLastEightSteps,
        ComparesStepsAsText,
        TakesAnyAnswer,
        AnswersARepeatAfresh,
        NoTimer,
    ]
    .contains(&slip);
    let is_open = turn.memory["open"] == *step;
    match message["type"].as_str().unwrap() {
        "introduce" | "timer" if event["from"] == "scheduler" || is_open || slip == TimerNeverStops => {
            let tries = message["tries"].as_u64().unwrap_or(0);
            if tries == 0 {
                turn.memory["open"] = step.clone();
            }
            turn.send(&message["partner"], json!({"type": "offer", "step": step, "state": event["state"]}));
            if has_timer && !matches!((slip, tries), (RetriesOnce, 1) | (GivesUpAfterTen, 10)) {
                let tries = if slip == TimerNeverStops { 1 } else { tries + 1 };
                turn.set_timer(
                    json!({"type": "timer", "step": step, "partner": message["partner"], "tries": tries}),
                );
            }
        }
        "offer" => take_offer(turn),
        "answer" if is_open || (slip == TakesAnyAnswer && !turn.memory["open"].is_null()) => {
            turn.reply["state"] = message["state"].clone();
            let step = turn.memory["open"].take();
            turn.done(&step);
        }
        _ => {}
    }
}

fn take_offer(turn: &mut Turn<'_>) {
    use Slip::*;
    let (event, slip) = (turn.event, turn.slip);
    let (from, step, offered) = (&event["from"], &event["message"]["step"], &event["message"]["state"]);
    let (last, recent) = (turn.memory["last"].clone(), items(&turn.memory["recent"]));
    let is_new = match slip {
        NoDedup => true,
        KnowsOnlyTheLastStep => *step != last,
        KnowsTheLastEightSteps => !recent.contains(step),
        ComparesStepsAsText => {
            let (this_text, last_text) = (step.to_string(), last.to_string());
            this_text > last_text || step.as_u64() > last.as_u64()
        }
        _ => step.as_u64() > last.as_u64(),
    };
    if is_new {
        let [theirs, own] = match slip {
            SwapsRoles => {
                let [own, theirs] = turn.meet(&event["state"], offered, from);
                [theirs, own]
            }
            _ => turn.meet(offered, &event["state"], from),
        };
        if slip == NoAnswerIfIdle && own == event["state"] {
            return;
        }
        (turn.reply["state"], turn.memory["last"], turn.memory["answer"]) = (own, step.clone(), theirs);
        turn.memory["recent"] = [step].into_iter().chain(&recent).take(8).cloned().collect();
    }
    if is_new || (*step == last && slip != IgnoresARepeatedOffer) {
        let state = if slip == AnswersARepeatAfresh && !is_new { offered } else { &turn.memory["answer"] };
        turn.send(from, json!({"type": "answer", "step": step, "state": state}));
    }
    if slip == DoneBeforeTheAnswer {
        turn.done(step);
    }
}

/// u locks both nodes, the lower first, and applies δ itself. Right for `handshake` and `overlap`, with no timer.
pub fn locking(turn: &mut Turn<'_>) {
    let (me, message) = (&turn.event["me"], &turn.event["message"]);
    let mut job = message.clone();
    match message["type"].as_str().unwrap() {
        "introduce" => {
            let (u, v) = (me, &message["partner"]);
            let is_u_first = u.as_u64() < v.as_u64() || turn.slip == Slip::AlwaysLocksItselfFirst;
            job = json!({"type": "lock", "step": message["step"], "u": u, "v": v, "early": turn.event["state"]});
            return turn.send(if is_u_first { u } else { v }, job);
        }
        "lock" if turn.slip == Slip::HasRoomForOneToWait => turn.memory["waiting"] = json!([job]),
        "lock" => turn.memory["waiting"] = pushed(&turn.memory["waiting"], job),
        "locked" => {
            let own =
                if turn.slip == Slip::ReadsItsStateTooEarly { &job["early"] } else { &turn.event["state"] };
            let [own, theirs] = turn.meet(own, &job["state"], &job["v"]);
            (turn.reply["state"], turn.memory["is_locked"]) = (own, false.into());
            turn.send(&job["v"], json!({"type": "commit", "step": job["step"], "state": theirs}));
        }
        _ => {
            (turn.reply["state"], turn.memory["is_locked"]) = (job["state"].take(), false.into());
            turn.done(&job["step"]);
        }
    }

    let mut waiting = items(&turn.memory["waiting"]);
    if !waiting.is_empty() && (turn.memory["is_locked"] != true || turn.slip == Slip::GrantsWhileLocked) {
        let mut job = waiting.remove(0);
        (turn.memory["waiting"], turn.memory["is_locked"]) = (waiting.into(), true.into());
        if job["v"] == *me {
            job["state"] = turn.reply["state"].clone();
        }
        let other = if job["v"] == *me { job["u"].clone() } else { job["v"].clone() };
        let has_both = job["has_one"] == true;
        (job["has_one"], job["type"]) = (true.into(), if has_both { "locked" } else { "lock" }.into());
        let to = if has_both { job["u"].clone() } else { other };
        turn.send(&to, job);
    }
}

/// u fetches v's state and has it commit, and sends each request until it is answered. Right for the first three stages.
pub fn fetching(turn: &mut Turn<'_>) {
    let (event, message) = (turn.event, &turn.event["message"]);
    let (step, request) = (&message["step"], turn.memory["request"].clone());
    let awaits = |kind: &str| request["step"] == *step && request["type"] == kind;
    let ask = |turn: &mut Turn<'_>, request: Value| {
        turn.send(&request["v"], request.clone());
        turn.set_timer(json!({"type": "timer", "step": step, "of": request["type"]}));
        turn.memory["request"] = request;
    };
    match message["type"].as_str().unwrap() {
        "introduce" => ask(turn, json!({"type": "fetch", "step": step, "v": message["partner"]})),
        "timer" if awaits(message["of"].as_str().unwrap()) => ask(turn, request.clone()),
        "fetch" => turn.send(&event["from"], json!({"type": "state", "step": step, "state": event["state"]})),
        "state" if awaits("fetch") => {
            let [own, theirs] = turn.meet(&event["state"], &message["state"], &event["from"]);
            turn.reply["state"] = own;
            ask(turn, json!({"type": "commit", "step": step, "v": event["from"], "state": theirs}));
        }
        "commit" => {
            if !items(&turn.memory["committed"]).contains(step) {
                turn.reply["state"] = message["state"].clone();
                turn.memory["committed"] = pushed(&turn.memory["committed"], step.clone());
            }
            turn.send(&event["from"], json!({"type": "committed", "step": step}));
        }
        "committed" if awaits("commit") => {
            turn.memory["request"].take();
            turn.done(step);
        }
        _ => {}
    }
}
