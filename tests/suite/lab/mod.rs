//! The lab passes right nodes, and finds the slip in wrong ones. `tests/external/lab.py` tries real programs.

mod clock;
mod family;
mod marks;
mod nodes;
mod replies;
mod simulator;
mod stories;

use netknit::lab::Stage::{Handshake, Loss, Overlap, Repeats};
use netknit::lab::{Breakdown, Fault, Lab, MistakeKind, Program, Stage, Verdict, scramble};
use serde_json::{Value, json};

use self::nodes::{Design, Slip, fetching, locking, node, offering};
use crate::support::{builtin, parse};

/// Each with the stage that should catch it, and the fewest steps and faults that show it.
const WRONG: [(Design, Slip, Stage, [usize; 2]); 22] = [
    (offering, Slip::SwapsRoles, Handshake, [1, 0]),
    (offering, Slip::IgnoresTheEdge, Handshake, [2, 0]),
    (offering, Slip::NeverSwitchesOff, Handshake, [2, 0]),
    (offering, Slip::ForgetsOtherEdges, Handshake, [2, 0]),
    (offering, Slip::DoneBeforeTheAnswer, Handshake, [1, 0]),
    (offering, Slip::NoAnswerIfIdle, Handshake, [3, 0]),
    (offering, Slip::TimerNeverStops, Handshake, [1, 0]),
    (offering, Slip::NoDedup, Repeats, [1, 1]),
    (offering, Slip::KnowsOnlyTheLastStep, Repeats, [2, 1]),
    (offering, Slip::KnowsTheLastEightSteps, Repeats, [9, 1]),
    (offering, Slip::ComparesStepsAsText, Repeats, [10, 1]),
    (offering, Slip::TakesAnyAnswer, Repeats, [2, 1]),
    (offering, Slip::AnswersARepeatAfresh, Repeats, [1, 2]),
    (offering, Slip::NoTimer, Loss, [1, 1]),
    (offering, Slip::RetriesOnce, Loss, [1, 2]),
    (offering, Slip::GivesUpAfterTen, Loss, [1, 1]),
    (offering, Slip::IgnoresARepeatedOffer, Loss, [1, 1]),
    (offering, Slip::None, Overlap, [2, 1]),
    (locking, Slip::AlwaysLocksItselfFirst, Overlap, [2, 1]),
    (locking, Slip::GrantsWhileLocked, Overlap, [2, 1]),
    (locking, Slip::HasRoomForOneToWait, Overlap, [3, 2]),
    (locking, Slip::ReadsItsStateTooEarly, Overlap, [2, 1]),
];

fn fault(lab: &Lab, stage: Stage, design: Design, slip: Slip) -> Option<Fault> {
    lab.check(stage, &mut node(design, slip)).unwrap().fault
}

#[test]
fn right_nodes_with_no_reliable_link_pass_and_their_memory_is_measured() {
    for (design, stage, grows) in
        [(offering as Design, Loss, false), (fetching, Repeats, true), (locking, Overlap, false)]
    {
        let report = Lab::new().check(stage, &mut node(design, Slip::None)).unwrap();
        assert!(report.passed && report.tried.memory_grows == grows, "{report}");
        assert!(report.to_string().contains("not a proof") && report.tried.messages_a_step >= 2.0);
    }
}

#[test]
fn each_wrong_node_fails_in_its_stage_under_any_seed_with_a_short_case_that_plays_again() {
    for ((design, slip, stage, [steps, faults]), seed) in
        WRONG.into_iter().flat_map(|it| [0, 77].map(|seed| (it, seed)))
    {
        let found =
            fault(&Lab::new().seed(seed), stage, design, slip).unwrap_or_else(|| panic!("{slip:?} passes"));
        let case = found.case.as_ref().unwrap();
        let (pairs, injected): (Vec<&str>, Vec<&str>) =
            case.case.split(',').partition(|it| it.starts_with(char::is_numeric));
        assert!(
            pairs.len() <= steps + 1 && injected.len() <= faults && found.parts.rows.len() <= 30,
            "{slip:?}: {found:#?}"
        );

        let lab = Lab::new().protocol(&scramble()).n(case.n.into());
        let again = lab.replay(stage, &case.case, &mut node(design, slip)).unwrap().fault.unwrap();
        assert_eq!((again.summary, again.story), (found.summary, found.story));
    }
}

#[test]
#[ignore = "takes half a minute; .ci/run does it"]
fn no_wrong_node_fails_before_its_stage() {
    for (design, slip, stage, _) in WRONG.into_iter().filter(|&(_, slip, ..)| slip != Slip::None) {
        let earlier = match stage {
            Handshake => continue,
            Loss => Repeats,
            _ => Handshake,
        };
        // Two nodes keep this quick, and meet most often.
        let found = fault(&Lab::new().protocol(&scramble()).n(2), earlier, design, slip);
        assert!(found.is_none(), "{slip:?}: {found:#?}");
    }
}

/// These are the cases that 28eb4a3 printed, and the kinds of mistake that it gave.
#[test]
fn released_cases_keep_their_verdicts() {
    use MistakeKind::*;
    for (design, slip, stage, n, case, kind) in [
        (offering as Design, Slip::None, Overlap, 2, "0-1,0-1,delay-1.0-end", Restless),
        (offering, Slip::NoDedup, Repeats, 2, "0-1,repeat-1.1-1.1", WrongStep),
        (offering, Slip::NoDedup, Loss, 2, "0-1,lose-1.1", Stall),
        (offering, Slip::NoDedup, Overlap, 2, "0-1,0-1,delay-1.1-end", Stall),
        (offering, Slip::KnowsOnlyTheLastStep, Repeats, 2, "0-1,0-1,repeat-1.1-2.1", WrongStep),
        (
            offering,
            Slip::KnowsTheLastEightSteps,
            Repeats,
            2,
            "0-1,0-1,0-1,0-1,0-1,0-1,0-1,0-1,0-1,repeat-1.1-end",
            OutsideAStep,
        ),
        (
            offering,
            Slip::ComparesStepsAsText,
            Repeats,
            4,
            "1-3,0-3,1-0,1-2,2-0,1-3,3-1,3-1,2-0,3-0,repeat-9.1-10.2",
            OutsideAStep,
        ),
        (offering, Slip::TakesAnyAnswer, Repeats, 2, "0-1,0-1,repeat-1.1-2.0", WrongStep),
        (offering, Slip::AnswersARepeatAfresh, Repeats, 2, "0-1,repeat-1.1-1.1,delay-1.2-end", WrongStep),
        (offering, Slip::RetriesOnce, Loss, 2, "0-1,lose-1.1,lose-1.3", Stall),
        (
            offering,
            Slip::GivesUpAfterTen,
            Loss,
            2,
            "0-1,lose-1.1,lose-1.3,lose-1.5,lose-1.7,lose-1.9,lose-1.11,lose-1.13,lose-1.15,lose-1.17,lose-1.19,lose-1.21",
            Stall,
        ),
        (offering, Slip::IgnoresARepeatedOffer, Loss, 2, "0-1,lose-1.3", Restless),
        (locking, Slip::None, Repeats, 2, "0-1,repeat-1.2-1.2", OutsideAStep),
        (locking, Slip::None, Loss, 2, "0-1,lose-1.2", Stall),
        (locking, Slip::AlwaysLocksItselfFirst, Overlap, 2, "0-1,1-0,delay-1.2-end", Stall),
        (locking, Slip::GrantsWhileLocked, Overlap, 2, "0-1,0-1,delay-1.3-end", NoOrder),
        (locking, Slip::HasRoomForOneToWait, Overlap, 2, "0-1,0-1,0-1,delay-1.2-end", Stall),
    ] {
        let lab = Lab::new().protocol(&scramble()).n(n);
        let fault = lab.replay(stage, case, &mut node(design, slip)).unwrap().fault;
        assert_eq!(fault.map(|fault| fault.kind), Some(kind), "{case}");
        let right = family::Node {
            design: family::Design::ThreeWay,
            resend: family::Resend::Doubling,
            slip: family::Slip::None,
        };
        assert!(lab.replay(stage, case, &mut right.program()).unwrap().passed, "{case}");
    }
}

#[test]
fn a_global_variable_is_named_as_the_cause() {
    for first_wrong in [1, 500] {
        let (mut right, mut calls) = (node(offering, Slip::None), 0);
        let mut tiring = |event: &Value| {
            calls += 1;
            let mut reply = right(event);
            if calls > first_wrong && event["rules"].is_null() {
                reply["memory"]["calls"] = calls.into();
            }
            reply
        };
        let fault = Lab::new().check(Handshake, &mut tiring).unwrap().fault.unwrap();
        assert!(
            fault.kind == MistakeKind::NotAFunction && fault.summary.contains("global variable"),
            "{fault:?}"
        );
    }
}

/// It keeps the rules of every protocol that it has seen, until it is started afresh.
#[derive(Default)]
struct KeepsOldRules {
    rules: Vec<Value>,
    right: Option<Box<dyn Program>>,
}

impl Program for KeepsOldRules {
    fn answer(&mut self, line: &str) -> Result<String, Breakdown> {
        let right = self.right.get_or_insert_with(|| Box::new(node(offering, Slip::None)));
        let Some(rules) = serde_json::from_str::<Value>(line).unwrap()["rules"].as_array().cloned() else {
            return right.answer(line);
        };
        self.rules.extend(rules);
        right.answer(&json!({"rules": self.rules}).to_string())
    }

    fn start_afresh(&mut self) {
        self.rules.clear();
    }
}

#[test]
fn a_run_that_fails_only_after_other_runs_is_not_given_as_the_case() {
    let fault = Lab::new().check(Handshake, &mut KeepsOldRules::default()).unwrap().fault.unwrap();
    assert_eq!((fault.kind, json!(fault).get("case")), (MistakeKind::NotAFunction, Some(&Value::Null)));
    assert!(fault.summary.contains("The first reply") && fault.summary.contains("The second reply"));
    assert!(fault.hints.iter().any(|hint| hint.contains("forget the old rules")));
}

/// A node whose time is up after so many lines.
struct Slow<P>(P, usize);

impl<P: Program> Program for Slow<P> {
    fn answer(&mut self, line: &str) -> Result<String, Breakdown> {
        self.1 = self.1.checked_sub(1).ok_or(Breakdown::out_of_time("the time is up"))?;
        self.0.answer(line)
    }
}

#[test]
fn running_out_of_time_is_a_verdict_of_its_own_unless_a_mistake_was_found_first() {
    let check = |slip, lines| Lab::new().check(Loss, &mut Slow(node(offering, slip), lines)).unwrap();
    for lines in [0, 1, 50, 500] {
        let report = check(Slip::None, lines);
        assert_eq!((report.passed, report.verdict), (false, Verdict::OutOfTime));
    }
    // The rules, and three events that are each asked twice. None is left for shrinking.
    let report = check(Slip::SwapsRoles, 7);
    assert_eq!((report.verdict, report.fault.unwrap().case.unwrap().case), (Verdict::Failed, "0-1".into()));
}

#[test]
fn what_does_not_suit_the_lab_is_refused() {
    let refusal = |lab: Lab| lab.check(Handshake, &mut node(offering, Slip::None)).unwrap_err().to_string();
    assert!(
        refusal(Lab::new().protocol(&parse("start a\n(a, a) -> (b, b) with probability 1/2")))
            .contains("chances")
    );
    assert!(refusal(Lab::new().protocol(&builtin("k-regular", &[("k", 90)]))).contains("limit of"));
    assert!(
        refusal(Lab::new().n(1)).contains("too small") && refusal(Lab::new().n(33)).contains("limit of 32")
    );
    for case in
        ["0-0", "0-2", "0-1,lose-1.1", "0-1,delay-1", "", "0-1x1001", "0-1,lockstep-2", "0-1,crash-0-1.0-end"]
    {
        assert!(Lab::new().n(2).replay(Handshake, case, &mut node(offering, Slip::None)).is_err(), "{case}");
    }
}

/// A node that passes every stage.
pub fn right_node() -> impl netknit::lab::Program {
    use family::{Design, Node, Resend, Slip};
    Node { design: Design::ThreeWay, resend: Resend::Every(3.0), slip: Slip::None }.program()
}
