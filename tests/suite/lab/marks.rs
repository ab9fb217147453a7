//! No wrong mark: the lab passes each right node of the family, fails each mutant, and a plain simulator agrees.

use netknit::lab::MistakeKind::{self, NoOrder, OutsideAStep, Restless, Stall};
use netknit::lab::Stage::{self, Handshake, Loss, Overlap, Repeats, Restart, Together};
use netknit::lab::{Fault, Lab, scramble};
use serde_json::{Value, json};

use super::family::Design::*;
use super::family::{BackOff, Design, Node, Resend, Slip};
use super::simulator;
use crate::support::parse;

const fn right(design: Design, resend: Resend) -> Node {
    Node { design, resend, slip: Slip::None }
}

const fn mutant(design: Design, slip: Slip) -> Node {
    Node { design, resend: Resend::Every(3.0), slip }
}

/// Each is right for every stage.
const RIGHT: [Node; 9] = [
    right(ThreeWay, Resend::Lopsided),
    right(TwoPhaseCommit(BackOff::Random), Resend::Doubling),
    right(WaitDie, Resend::Every(1000.0)),
    right(Optimistic, Resend::Random),
    right(CentralLock, Resend::Every(0.5)),
    right(ThreeWay, Resend::Every(3.0)),
    right(TwoPhaseCommit(BackOff::RandomAndDoubling), Resend::Every(1.0)),
    right(WaitDie, Resend::Doubling),
    right(DeadlockDetection, Resend::Every(5.0)),
];

/// Each with the stage that is meant to catch it, and how it fails there.
const MUTANTS: [(Node, Stage, MistakeKind); 18] = [
    (mutant(ThreeWay, Slip::GivesUpAfter(30)), Loss, Stall),
    (mutant(WaitDie, Slip::GivesUpAfter(200)), Loss, Stall),
    (mutant(WaitDie, Slip::RemembersOnly(25)), Repeats, OutsideAStep),
    (mutant(WaitDie, Slip::CountsModulo128), Handshake, Stall),
    (mutant(ThreeWay, Slip::HasRoomFor(6)), Overlap, Stall),
    (mutant(TwoPhaseCommit(BackOff::Random), Slip::GivesUpWhenRefused(30)), Overlap, Stall),
    (mutant(TwoPhaseCommit(BackOff::Fixed(2.0)), Slip::None), Overlap, Restless),
    (mutant(TwoPhaseCommit(BackOff::Fixed(500.0)), Slip::None), Overlap, Restless),
    (mutant(TwoPhaseCommit(BackOff::Doubling), Slip::None), Overlap, Restless),
    (mutant(WaitDie, Slip::AlwaysWaits), Overlap, Stall),
    (mutant(Optimistic, Slip::SkipsValidation), Overlap, NoOrder),
    (mutant(CentralLock, Slip::ReleasesTheCentralLockEarly), Overlap, NoOrder),
    (mutant(DeadlockDetection, Slip::ProbesOnly(4)), Overlap, Stall),
    (mutant(WaitDie, Slip::SendsAQueuedAnswerOnce), Together, Restless),
    (mutant(ThreeWay, Slip::ResendsAfterACrashOnly(0)), Restart, Stall),
    (mutant(TwoPhaseCommit(BackOff::Random), Slip::ForgetsItsLockInACrash), Restart, Stall),
    (mutant(WaitDie, Slip::ForgetsWhatItReceivedInACrash), Restart, NoOrder),
    (mutant(Optimistic, Slip::ForgetsItsBackOffInACrash), Restart, Stall),
];

/// These take longer to shrink, so only the full test tries them.
const MUTANTS_WITH_LARGE_LIMITS: [(Node, Stage, MistakeKind); 10] = [
    (mutant(ThreeWay, Slip::RemembersPartners(20)), Repeats, OutsideAStep),
    (mutant(ThreeWay, Slip::KeepsCopiesOf(5)), Together, Stall),
    (mutant(ThreeWay, Slip::KeepsCopiesOf(200)), Together, Stall),
    (mutant(DeadlockDetection, Slip::QueuesOffersUpTo(20)), Overlap, Stall),
    (mutant(WaitDie, Slip::RemembersOnly(300)), Repeats, OutsideAStep),
    (mutant(ThreeWay, Slip::HasAWindowOf(100)), Together, Stall),
    (mutant(ThreeWay, Slip::ResendsAfterACrashOnly(30)), Restart, Stall),
    (mutant(ThreeWay, Slip::SurvivesCrashes(100)), Restart, Stall),
    (mutant(WaitDie, Slip::HasRoomFor(200)), Overlap, Stall),
    (mutant(TwoPhaseCommit(BackOff::Random), Slip::GivesUpWhenRefused(200)), Overlap, Stall),
];

const SIMULATED_TRIALS: usize = 60;

fn fault(node: Node, stage: Stage, lab: &Lab) -> Option<Fault> {
    lab.check(stage, &mut node.program()).unwrap().fault
}

fn check_right(node: Node, stage: Stage, lab: &Lab) {
    let report = lab.check(stage, &mut node.program()).unwrap();
    assert!(report.passed, "{node:?}: {report}");
    assert!(simulator::is_right(stage, &mut node.program(), SIMULATED_TRIALS), "{node:?} in {stage}");
}

fn check_mutant((node, stage, kind): (Node, Stage, MistakeKind)) {
    let found = fault(node, stage, &Lab::new()).unwrap_or_else(|| panic!("{node:?} passes {stage}"));
    assert_eq!(found.kind, kind, "{node:?}: {}", found.summary);

    let case = found.case.unwrap();
    let lab = Lab::new().protocol(&scramble()).n(case.n.into());
    let again = lab.replay(stage, &case.case, &mut node.program()).unwrap().fault.unwrap();
    assert_eq!((again.summary, again.story), (found.summary, found.story));
}

#[test]
fn a_right_node_of_each_design_passes_a_stage() {
    for (node, stage) in RIGHT.into_iter().zip([Together, Restart, Loss, Overlap, Repeats]) {
        check_right(node, stage, &Lab::new().protocol(&scramble()));
    }
}

#[test]
fn mutants_fail_with_a_case_that_plays_again() {
    MUTANTS.into_iter().for_each(check_mutant);
}

/// A node for a protocol that changes nothing. It keeps up to `room` steps, and each timer that fires ends one.
/// While it has had more steps than it has ended, its timers go on, and count their turns.
fn restless_queue(room: usize) -> impl FnMut(&Value) -> Value {
    move |event| {
        let (mut open, mut queue): (u64, Vec<Value>) =
            serde_json::from_value(event["memory"].clone()).unwrap_or_default();
        let timer = |turn: u64| json!({"to": event["me"], "after": 0.1, "message": {"turn": turn}});
        let mut send = Vec::new();
        if event["message"]["type"] == "introduce" {
            open += 1;
            queue.extend((queue.len() < room).then(|| event["message"]["step"].clone()));
            send.push(timer(0));
        } else if let Some(step) = queue.pop() {
            open -= 1;
            send.push(json!({"to": "observer", "message": {"type": "done", "step": step}}));
        } else if open > 0 {
            send.extend(event["message"]["turn"].as_u64().map(|turn| timer(turn + 1)));
        }
        if event["rules"].is_array() { json!({}) } else { json!({"memory": [open, queue], "send": send}) }
    }
}

#[test]
fn a_short_queue_cannot_hide_behind_timers_that_make_its_crowd_too_long_to_judge() {
    let lab = Lab::new().protocol(&parse("start a\n(b, b) -> (a, a)")).n(2);
    let fault = lab.check(Overlap, &mut restless_queue(50)).unwrap().fault.unwrap();
    assert!(fault.summary.contains("step 51 of"), "{}", fault.summary);
    assert!(lab.check(Overlap, &mut restless_queue(300)).unwrap().passed);
}

/// u waits for v's echo, and looks at its watch every hundredth of a tick. After so many looks it gives the step up.
fn impatient(looks: u64) -> impl FnMut(&Value) -> Value {
    move |event| {
        let (message, open) = (&event["message"], &event["memory"]);
        let look = |count: u64| json!({"to": event["me"], "after": 0.01, "message": {"look": count}});
        if message["type"] == "introduce" {
            let call = json!({"to": message["partner"], "message": "call"});
            json!({"memory": message["step"], "send": [call, look(0)]})
        } else if message == "call" {
            json!({"send": [{"to": event["from"], "message": "echo"}]})
        } else if open.is_null() || event["rules"].is_array() {
            json!({})
        } else if let Some(count) = message["look"].as_u64() {
            if count < looks { json!({"send": [look(count + 1)]}) } else { json!({"memory": null}) }
        } else {
            json!({"memory": null, "send": [{"to": "observer", "message": {"type": "done", "step": open}}]})
        }
    }
}

#[test]
fn timers_that_use_up_a_long_delay_get_a_longer_one_and_are_reported_if_they_use_up_that_too() {
    let lab = Lab::new().protocol(&parse("start a\n(b, b) -> (a, a)")).n(2);
    assert_eq!(lab.check(Handshake, &mut impatient(10_000)).unwrap().fault.unwrap().kind, Stall);
    let tried = lab.check(Handshake, &mut impatient(u64::MAX)).unwrap().tried;
    assert!(tried.why_cut_short.iter().any(|why| why.contains("few retries were tested")), "{tried}");
}

#[test]
fn a_plain_right_node_has_every_run_judged() {
    let report = Lab::new().check(Handshake, &mut RIGHT[5].program()).unwrap();
    assert!(report.passed && report.tried.runs_cut_short == 0, "{report}");
}

#[test]
fn the_simulator_finds_each_mutant_wrong_too() {
    for (node, stage, _) in MUTANTS {
        assert!(!simulator::is_right(stage, &mut node.program(), SIMULATED_TRIALS), "{node:?}");
    }
}

#[test]
#[ignore = "takes two minutes; .ci/run does it"]
fn every_right_node_passes_every_stage() {
    for (node, seed) in RIGHT.into_iter().zip(1..) {
        Stage::every().for_each(|stage| check_right(node, stage, &Lab::new().seed(seed)));
    }
}

#[test]
#[ignore = "takes two minutes; .ci/run does it"]
fn every_mutant_passes_the_stages_before_its_own_and_fails_those_that_include_it() {
    MUTANTS_WITH_LARGE_LIMITS.into_iter().for_each(check_mutant);
    for (node, own, _) in MUTANTS {
        let before = match own {
            Handshake => None,
            // With delays and overlapping steps, such a node's own resends are already late repeats.
            Repeats => Some(Handshake),
            Loss => Some(Repeats),
            Overlap | Together => Some(Loss),
            _ => Some(Together),
        };
        before.into_iter().for_each(|stage| check_right(node, stage, &Lab::new()));
        assert!(fault(node, Restart, &Lab::new()).is_some(), "{node:?} passes restart");
    }
}
