//! What a story says.

use netknit::lab::Stage::{Handshake, Loss, Overlap, Repeats};
use netknit::lab::{Lab, MistakeKind};
use serde_json::json;

use super::fault;
use super::nodes::{Slip, locking, offering};

#[test]
fn a_story_is_laid_out_in_short_lines_and_its_parts_are_in_the_json() {
    let stall = fault(&Lab::new(), Loss, offering, Slip::NoTimer).unwrap();
    assert_eq!(
        stall.headline(),
        "Nothing is on its way and no timer is set, so step 1 of nodes 0 and 1 is never done."
    );
    assert_eq!(
        stall.story,
        [
            " 1. Node 0, in A, at tick 0.01",
            "      gets     {type: introduce, step: 1, partner: 1} from the scheduler",
            "      changes  memory = {open: 1}",
            "      sends    {type: offer, step: 1, state: A} to node 1, which is LOST",
            "",
            "Who waits for whom, as far as the messages show:",
            "  Step 1: the last message, {type: offer, step: 1, state: A} from node 0, never reached node 1.",
            "",
            "The rules of scramble for the steps in this story, as (u, v, edge):",
            "  (A, B, 0) → (D, A, 0)",
        ]
    );
    let row = json!({
        "kind": "event",
        "tick": 0.01,
        "node": 0,
        "state": "A",
        "gets": "{type: introduce, step: 1, partner: 1} from the scheduler",
        "changes": ["memory = {open: 1}"],
        "sends": ["{type: offer, step: 1, state: A} to node 1, which is LOST"],
    });
    let parts = json!(stall);
    assert_eq!((&parts["rows"], &parts["rules"]), (&json!([row]), &json!(["(A, B, 0) → (D, A, 0)"])));
}

#[test]
fn a_deadlock_says_who_waits_for_whom() {
    let deadlock = fault(&Lab::new(), Overlap, locking, Slip::AlwaysLocksItselfFirst).unwrap();
    let waits: Vec<_> = deadlock.parts.waits.iter().map(|it| (it.step, it.node, it.waits_for)).collect();
    assert_eq!(waits, [(1, 0, Some(1)), (2, 1, Some(0))]);
    assert!(
        deadlock.story.contains(&"  These nodes wait in a circle: 0 → 1 → 0. That is a deadlock.".into())
    );
}

#[test]
fn a_loop_is_shown_once() {
    let restless = fault(&Lab::new(), Handshake, offering, Slip::TimerNeverStops).unwrap();
    assert_eq!(restless.kind, MistakeKind::Restless);
    let notes: Vec<_> = restless.story.iter().filter(|line| line.contains("loop")).collect();
    assert_eq!(notes, ["    A loop begins here.", "    The 3 events of the loop repeat for ever."]);
    assert!(restless.parts.rows.len() <= 8, "{restless:#?}");
}

#[test]
fn a_rule_that_a_node_applies_by_mistake_is_given_too() {
    let twice = fault(&Lab::new(), Repeats, offering, Slip::NoDedup).unwrap();
    assert_eq!(twice.parts.rules, ["(A, B, 0) → (D, A, 0)", "(A, A, 0) → (K, F, 1)"]);
}

#[test]
fn a_long_story_leaves_out_the_steps_that_go_well() {
    let late = fault(&Lab::new(), Repeats, offering, Slip::KnowsTheLastEightSteps).unwrap();
    assert!(
        late.parts.rows.len() <= 10 && late.story.iter().any(|line| line.ends_with("are left out.")),
        "{late:#?}"
    );
}
