//! The lab passes right nodes, and finds the slip in wrong ones. `tests/external/lab.py` tries real programs.

mod nodes;
mod replies;

use netknit::lab::Stage::{Handshake, Loss, Overlap, Repeats};
use netknit::lab::{Fault, Lab, MistakeKind, Stage, scramble};
use serde_json::Value;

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
    (offering, Slip::GivesUpAfterTen, Loss, [1, 11]),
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
fn right_nodes_of_three_designs_pass() {
    let first_three = [Handshake, Repeats, Loss];
    for (design, stages, grows) in [
        (offering as Design, &first_three[..], false),
        (fetching, &first_three, true),
        (locking, &[Handshake, Overlap], false),
    ] {
        for (&stage, seed) in stages.iter().zip(0..) {
            let report = Lab::new().seed(seed).check(stage, &mut node(design, Slip::None)).unwrap();
            assert!(report.passed && report.tried.memory_grows == grows, "{report}");
            assert!(report.to_string().contains("not a proof") && report.tried.messages_a_step >= 2.0);
        }
    }
}

#[test]
fn each_wrong_node_fails_in_its_stage_under_any_seed_with_a_short_case_that_plays_again() {
    for ((design, slip, stage, [steps, faults]), seed) in
        WRONG.into_iter().flat_map(|it| [0, 1, 77].map(|seed| (it, seed)))
    {
        let found =
            fault(&Lab::new().seed(seed), stage, design, slip).unwrap_or_else(|| panic!("{slip:?} passes"));
        let case = found.case.as_ref().unwrap();
        let (pairs, injected): (Vec<&str>, Vec<&str>) =
            case.case.split(',').partition(|it| it.starts_with(char::is_numeric));
        assert!(
            pairs.len() <= steps + 1 && injected.len() <= faults && found.story.len() <= 28,
            "{slip:?}: {found:#?}"
        );

        let lab = Lab::new().protocol(&scramble()).n(case.n.into());
        let again = lab.replay(stage, &case.case, &mut node(design, slip)).unwrap().fault.unwrap();
        assert_eq!((again.summary, again.story), (found.summary, found.story));
    }
}

#[test]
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

#[test]
fn a_stall_names_what_each_node_last_heard_and_a_loop_is_shown_once() {
    let stall = fault(&Lab::new(), Loss, offering, Slip::NoTimer).unwrap();
    assert_eq!(
        stall.headline(),
        "Nothing is on its way and no timer is set, so step 1 of nodes 0 and 1 is never done."
    );
    assert_eq!(
        stall.story,
        [
            "Node 0, in A, gets {type: introduce, step: 1, partner: 1} from the scheduler. \
             It remembers {open: 1} and sends node 1 {type: offer, step: 1, state: A}.",
            "The network loses {type: offer, step: 1, state: A} on its way to node 1.",
            "The last that node 0 heard was {type: introduce, step: 1, partner: 1}.",
            "Node 1 never heard anything.",
        ]
    );
    let restless = fault(&Lab::new(), Handshake, offering, Slip::TimerNeverStops).unwrap();
    assert_eq!(restless.kind, MistakeKind::Restless);
    assert!(
        restless.story.len() <= 7 && restless.story.last().unwrap() == "The last 3 lines repeat for ever.",
        "{restless:#?}"
    );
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
    for case in ["0-0", "0-2", "0-1,lose-1.1", "0-1,delay-1", ""] {
        assert!(Lab::new().n(2).replay(Handshake, case, &mut node(offering, Slip::None)).is_err(), "{case}");
    }
}
