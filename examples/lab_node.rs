//! A node for the lab, as a closure: `cargo run --example lab_node`.
//!
//! It only swaps the two states, which is all that this protocol asks. It is right until a message comes twice.

use netknit::Protocol;
use netknit::lab::{Lab, Stage};
use serde_json::{Value, json};

fn main() -> netknit::Result<()> {
    let mut node = |event: &Value| {
        let (message, step) = (&event["message"], &event["message"]["step"]);
        let own = |kind| json!({"type": kind, "step": step, "state": event["state"]});
        let done = json!({"to": "observer", "message": {"type": "done", "step": step}});
        match message["type"].as_str() {
            Some("introduce") => json!({"send": [{"to": message["partner"], "message": own("mine")}]}),
            Some("mine") => {
                json!({"state": message["state"], "send": [{"to": event["from"], "message": own("yours")}]})
            }
            Some("yours") => json!({"state": message["state"], "send": [done]}),
            // The first line holds the rules, which this node knows by heart.
            _ => json!({}),
        }
    };

    let token = Protocol::parse("token", "start empty\nleader token\n(token, empty) -> (empty, token)")?;
    let lab = Lab::new().protocol(&token);
    for stage in [Stage::Handshake, Stage::Repeats] {
        println!("{}\n", lab.check(stage, &mut node)?);
    }
    Ok(())
}
