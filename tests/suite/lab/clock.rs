//! The lab's model of time: when messages and timers arrive, and when it may say "for ever".

use netknit::lab::Stage::{Handshake, Restart};
use netknit::lab::{Fault, Lab, MistakeKind, Row, Stage};
use serde_json::{Value, json};

use crate::support::parse;

/// Plays a case of a protocol that never changes anything, so a node need only say `done`. It gets the
/// type of each message, and the whole event.
fn play(stage: Stage, case: &str, mut node: impl FnMut(&str, &Value) -> Value) -> Option<Fault> {
    let mut program =
        |event: &Value| event["message"]["type"].as_str().map_or(json!({}), |kind| node(kind, event));
    Lab::new()
        .protocol(&parse("start a\n(b, b) -> (a, a)"))
        .n(2)
        .replay(stage, case, &mut program)
        .unwrap()
        .fault
}

fn timer(after: impl Into<Value>, kind: &str) -> Value {
    json!({"to": 0, "after": after.into(), "message": {"type": kind}})
}

fn message(to: u32, kind: &str) -> Value {
    json!({"to": to, "message": {"type": kind}})
}

fn done() -> Value {
    json!({"to": "observer", "message": {"type": "done", "step": 1}})
}

/// Each event of a story as its tick and the type of its message.
fn timeline(fault: &Fault) -> Vec<(f64, &str)> {
    let events = fault.parts.rows.iter().filter_map(|row| match row {
        Row::Event { tick, gets, .. } => {
            Some((*tick, gets.split("type: ").nth(1)?.split([',', '}']).next()?))
        }
        _ => None,
    });
    events.collect()
}

#[test]
fn messages_take_time_and_come_before_a_timer_of_the_same_moment() {
    let fault = play(Handshake, "0-1,lockstep-1", |kind, _| match kind {
        "introduce" => json!({"send": [timer(2, "deadline"), timer(0.5, "early"), message(1, "ping")]}),
        "ping" => json!({"send": [message(0, "pong")]}),
        _ => json!({}),
    });
    assert_eq!(
        timeline(&fault.unwrap()),
        [(1.0, "introduce"), (1.5, "early"), (2.0, "ping"), (3.0, "pong"), (3.0, "deadline")]
    );
}

/// Two nodes keep each other busy until a timer of `wait` ticks fires.
fn busy_until(wait: f64, counts: bool) -> impl FnMut(&str, &Value) -> Value {
    move |kind, event| {
        let count = event["memory"].as_u64().unwrap_or(0) + u64::from(counts);
        match kind {
            "introduce" => json!({"send": [timer(wait, "over"), message(1, "ask")]}),
            "ask" => json!({"send": [message(0, "busy")]}),
            "busy" if event["memory"] != "over" => json!({"memory": count, "send": [message(1, "ask")]}),
            "over" => json!({"memory": "over", "send": [done()]}),
            _ => json!({}),
        }
    }
}

#[test]
fn a_timer_fires_however_busy_the_network_is_and_however_far_off_it_is() {
    for wait in [0.0, 3.0, 5_000.0, 1e12, 1e200] {
        for (case, counts) in
            [("0-1", false), ("0-1", true), ("0-1,lockstep-0.01", false), ("0-1,lockstep-1", true)]
        {
            let fault = play(Handshake, case, busy_until(wait, counts));
            assert!(fault.is_none(), "{wait} {case} {counts}: {fault:#?}");
        }
    }
}

#[test]
fn a_timer_gets_its_turn_behind_hundreds_that_are_no_longer_needed() {
    // Each question leaves a timer behind. The step ends when another timer has been set again five times.
    let fault = play(Handshake, "0-1", |kind, event| {
        let (asked, turns) =
            (event["memory"][0].as_u64().unwrap_or(0), event["memory"][1].as_u64().unwrap_or(0));
        match kind {
            "introduce" => json!({"send": [timer(5000, "needed"), message(1, "ask")]}),
            "ask" => json!({"send": [message(0, "busy")]}),
            "busy" if turns < 5 => {
                json!({"memory": [asked + 1, turns], "send": [message(1, "ask"), timer(5000, "stale")]})
            }
            "needed" => {
                json!({"memory": [asked, turns + 1], "send": [if turns < 4 { timer(5000, "needed") } else { done() }]})
            }
            _ => json!({}),
        }
    });
    assert!(fault.is_none(), "{fault:#?}");
}

/// Counts 1,000 ticks, and finishes its step at tick 2,000 if the count has reached `needed` by then.
fn counts_ticks(needed: u64) -> impl Fn(&str, &Value) -> Value {
    move |kind, event| match (kind, event["memory"].as_u64().unwrap_or(0)) {
        ("introduce", _) => json!({"send": [timer(1, "tick"), timer(2000, "deadline")]}),
        ("tick", count @ ..1000) => json!({"memory": count + 1, "send": [timer(1, "tick")]}),
        ("deadline", count) if count >= needed => json!({"send": [done()]}),
        _ => json!({}),
    }
}

#[test]
fn a_skip_that_fires_timers_out_of_order_neither_fails_a_right_node_nor_excuses_a_wrong_one() {
    let fault = play(Handshake, "0-1", counts_ticks(1000));
    assert!(fault.is_none(), "{fault:#?}");
    assert_eq!(play(Handshake, "0-1", counts_ticks(1001)).unwrap().kind, MistakeKind::Stall);

    let starts_again_if_early = |kind: &str, event: &Value| match kind {
        "deadline" if event["memory"] != 1000 => json!({"memory": 0, "send": [timer(2000, "deadline")]}),
        _ => counts_ticks(1000)(kind, event),
    };
    let fault = play(Handshake, "0-1", starts_again_if_early);
    assert!(fault.is_none(), "{fault:#?}");
}

#[test]
fn a_skip_arrives_at_the_very_tick_at_which_the_timer_is_due() {
    let fault = play(Handshake, "0-1,lockstep-0.07", |kind, event| match kind {
        "over" => json!({"state": "nowhere"}),
        _ => busy_until(123_456.0, false)(kind, event),
    });
    assert_eq!(timeline(&fault.unwrap()).last(), Some(&(123_456.07, "over")));
}

#[test]
fn for_ever_is_said_of_a_loop_in_which_every_timer_has_its_turn() {
    let fault = play(Handshake, "0-1", |kind, _| match kind {
        "introduce" => json!({"send": [timer(1, "quick"), timer(1_000_000, "slow")]}),
        "quick" => json!({"send": [timer(1, "quick")]}),
        _ => json!({"send": [timer(1_000_000, "slow")]}),
    });
    let fault = fault.unwrap();
    assert_eq!(fault.headline(), "Messages go round for ever, and step 1 of nodes 0 and 1 is never done.");
    assert!(timeline(&fault).iter().any(|&(_, kind)| kind == "slow"), "{fault:#?}");
}

#[test]
fn a_run_that_never_comes_back_is_said_to_have_used_up_the_budget() {
    let counting = |_: &str, event: &Value| json!({"memory": event["memory"].as_u64().unwrap_or(0) + 1, "send": [timer(1, "again")]});
    let drawing = |_: &str, _: &Value| json!({"send": [timer(json!([1, 2]), "again")]});
    for fault in [play(Handshake, "0-1", counting).unwrap(), play(Handshake, "0-1", drawing).unwrap()] {
        assert_eq!(fault.kind, MistakeKind::Restless);
        assert!(
            fault.summary.starts_with("the lab's budget ran out: after 11000 events"),
            "{}",
            fault.summary
        );
        assert!(!format!("{fault:?}").contains("for ever"));
    }
}

#[test]
fn a_random_time_is_in_its_range_and_follows_from_the_seed() {
    let drawn = |seed: u64| {
        let node = |kind: &str, _: &Value| match kind {
            "introduce" => json!({"send": [timer(json!([1, 20]), "wake")]}),
            _ => json!({}),
        };
        timeline(&play(Handshake, &format!("0-1,seed-{seed}"), node).unwrap())[1].0 - 0.01
    };
    let times: Vec<f64> = (0..40).map(drawn).collect();
    assert!(times.iter().all(|time| (0.999..20.001).contains(time)), "{times:?}");
    assert!(times.iter().any(|&time| time < 5.0) && times.iter().any(|&time| time > 16.0), "{times:?}");
    assert_eq!(drawn(7), times[7]);
}

#[test]
fn a_crash_takes_the_memory_the_timers_and_what_other_nodes_send_meanwhile() {
    let mut heard = Vec::new();
    let fault = play(Restart, "0-1x2,crash-0-1.0-end", |kind, event| {
        heard.push(json!([event["me"], kind, event["from"], event["memory"], event["disk"]]));
        match kind {
            "introduce" if event["message"]["step"] == 1 => {
                let send = [timer(50, "timer"), message(1, "ping"), message(0, "note")];
                json!({"edges": [1], "memory": "gone", "disk": "kept", "send": send})
            }
            "ping" => json!({"send": [message(0, "pong")]}),
            "restart" => {
                assert_eq!(event["edges"], json!([1]));
                json!({})
            }
            _ => json!({}),
        }
    });
    assert_eq!(fault.unwrap().kind, MistakeKind::Stall);
    let expected = json!([
        [0, "introduce", "scheduler", null, null],
        [1, "ping", 0, null, null],
        [0, "restart", "scheduler", null, "kept"],
        [0, "note", 0, null, "kept"],
        [0, "introduce", "scheduler", null, "kept"],
    ]);
    assert_eq!(Value::from(heard), expected);
}

#[test]
fn a_replay_names_the_faults_that_had_no_message_to_strike() {
    let mut program = |event: &Value| match event["message"]["type"].as_str() {
        Some("introduce") => json!({"send": [message(1, "hello"), done()]}),
        _ => json!({}),
    };
    let lab = Lab::new().protocol(&parse("start a\n(b, b) -> (a, a)")).n(2);
    let report = lab.replay(Stage::Loss, "0-1,lose-1.1,lose-1.99", &mut program).unwrap();
    assert!(report.passed);
    assert_eq!(report.tried.faults_not_applied, ["lose-1.99"]);
}
