//! What the lab accepts as a reply, and what it says of the rest.

use netknit::lab::Stage::Handshake;
use netknit::lab::{Breakdown, Fault, Lab, Program, scramble};
use serde_json::{Value, json};

use super::nodes::{Slip, node, offering};

/// A right node, whose replies are then rewritten as another JSON library would write them.
fn fault_with_habit(habit: impl Fn(&Value, &mut Value)) -> Option<Fault> {
    let mut right = node(offering, Slip::None);
    let mut program = |event: &Value| {
        let mut reply = right(event);
        habit(event, &mut reply);
        reply
    };
    Lab::new().n(3).replay(Handshake, "0-1x4,1-2,0-1,2-0,0-1", &mut program).unwrap().fault
}

fn sent(reply: &mut Value) -> impl Iterator<Item = &mut Value> {
    reply.get_mut("send").and_then(Value::as_array_mut).into_iter().flatten()
}

#[test]
fn null_means_left_out() {
    let fault = fault_with_habit(|event, reply| {
        for field in ["state", "edges"] {
            if reply[field] == event[field] {
                reply[field] = Value::Null;
            }
        }
        sent(reply).for_each(|item| item["after"] = item["after"].take());
        if reply["send"] == json!([]) {
            reply["send"] = Value::Null;
        }
    });
    assert!(fault.is_none(), "{fault:#?}");
}

#[test]
fn an_empty_list_of_edges_that_is_not_written_gets_a_hint() {
    let as_null = fault_with_habit(|_, reply| {
        if reply["edges"] == json!([]) {
            reply["edges"] = Value::Null;
        }
    });
    let left_out =
        fault_with_habit(|_, reply| reply.as_object_mut().unwrap().retain(|_, value| *value != json!([])));
    for (fault, words) in [(as_null, "`edges` was null"), (left_out, "`edges` was left out")] {
        let last_line = fault.unwrap().story.pop().unwrap();
        assert!(last_line.contains(words) && last_line.contains("write []"), "{last_line}");
    }
}

#[test]
fn the_order_of_an_objects_fields_makes_no_second_reply() {
    let (mut right, mut is_turned) = (node(offering, Slip::None), false);
    let mut program = |event: &Value| {
        let mut reply = right(event);
        is_turned = !is_turned;
        if let Some(Value::Object(memory)) = reply.get_mut("memory").filter(|_| is_turned) {
            *memory = std::mem::take(memory).into_iter().rev().collect();
        }
        reply
    };
    let report = Lab::new().protocol(&scramble()).n(2).check(Handshake, &mut program).unwrap();
    assert!(report.passed, "{report}");
}

#[test]
fn a_whole_number_may_have_a_decimal_point() {
    let with_a_point = |value: &mut Value| *value = value.as_f64().map_or(value.clone(), Value::from);
    let fault = fault_with_habit(|_, reply| {
        for item in sent(reply) {
            if item["to"] == "observer" {
                with_a_point(&mut item["message"]["step"]);
            }
            with_a_point(&mut item["to"]);
        }
        reply.get_mut("edges").and_then(Value::as_array_mut).into_iter().flatten().for_each(with_a_point);
    });
    assert!(fault.is_none(), "{fault:#?}");
}

/// Prints the same line for every event.
struct Printing(String);

impl Program for Printing {
    fn answer(&mut self, line: &str) -> Result<String, Breakdown> {
        Ok(if line.starts_with(r#"{"rules""#) { "{}".into() } else { self.0.clone() })
    }
}

fn summary_for(line: &str) -> String {
    Lab::new().check(Handshake, &mut Printing(line.into())).unwrap().fault.unwrap().summary
}

#[test]
fn a_line_that_is_not_json_gets_the_parsers_reason() {
    for (line, words) in [
        (
            r#"{"memory": {"least": Infinity}}"#,
            "expected value at column 22, at `Infinity}}`. JSON has no Infinity",
        ),
        (r#"{"memory": ["é", -Infinity]}"#, "JSON has no Infinity"),
        ("{'send': []}", "key must be a string at column 2"),
        ("{", "Print each reply on one line"),
        ("here", "Standard output is for replies alone"),
    ] {
        let summary = summary_for(line);
        assert!(summary.contains(words), "{line}: {summary}");
    }
}

#[test]
fn a_reply_that_is_not_in_the_wire_format_gets_a_plain_message() {
    let to_me = json!({"to": 0, "message": 1});
    for (reply, words) in [
        (json!(null), "Return an object"),
        (json!({"sned": []}), "no field `sned`. Did you mean `send`?"),
        (json!({"state": "Z"}), r#"`"Z"`, which is no state"#),
        (json!({"edges": [0]}), "the other nodes"),
        (json!({"edges": [9]}), "names node 9"),
        (json!({"send": to_me}), "Make it a list"),
        (json!({"send": [{"to": "1", "message": 1}]}), "which is no node"),
        (json!({"send": [{"to": 7, "message": 1}]}), "names node 7"),
        (json!({"send": [{"to": 1, "mesage": 1}]}), "Did you mean `message`?"),
        (json!({"send": [{"to": 1, "after": 0, "message": 1}]}), "`after` must be left out"),
        (json!({"send": [{"to": 0, "after": [9, 2], "message": 1}]}), "the least and the most"),
        (json!({"send": [{"to": "observer", "message": "done"}]}), "It knows only"),
        (json!({"send": [{"to": "observer", "message": {"type": "done", "step": 0}}]}), "no such step"),
        (json!({"send": vec![&to_me; 101]}), "the limit is 100"),
        (json!({"send": vec![&to_me; 50]}), "flooded"),
    ] {
        let summary = summary_for(&reply.to_string());
        assert!(summary.contains(words), "{reply}: {summary}");
    }
}
