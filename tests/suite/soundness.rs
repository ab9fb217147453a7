//! The observer claims only what is true.

use netknit::{Scheduler, Until, Verdict};

use crate::support::reference::Rules;
use crate::support::{MODES, builtin, parse, run, sequential};

#[test]
fn no_exhaustive_search_finds_a_change_after_a_proved_verdict() {
    let (mut stable, mut missed) = (0, 0);
    for case in 0..4_000 {
        let (rules, n) = (Rules::random(case), 2 + case % 5);
        let protocol = rules.protocol();
        // A limit forces an attempt at the proof, so early limits try it on unsettled configurations.
        for limit in [case % 7, 5 + case % 23, 400] {
            let outcome = run(sequential(&protocol, n, case).until(Until::Stable).max_steps(limit));
            let world = rules.run(n as usize, case, outcome.steps()).world;
            let what = || format!("case {case}, limit {limit}\n{}", rules.text());
            assert_eq!(
                outcome.verdict() == Verdict::Silent,
                rules.successors(&world).is_empty(),
                "{}",
                what()
            );
            if outcome.verdict() == Verdict::OutputStable {
                assert!(!rules.output_can_change(&world), "{}", what());
                stable += 1;
            } else if outcome.verdict() == Verdict::Undecided && n <= 4 {
                missed += u32::from(!rules.output_can_change(&world));
            }
        }
    }
    assert!(stable > 1_000 && missed < stable / 10, "{stable} proved, {missed} stable but not proved");
}

#[test]
fn an_edge_that_toggles_for_ever_ends_undecided_at_the_default_limit() {
    let protocol =
        parse("start a\nleader b\n(b, a, 0) -> (c, d, 1)\n(c, d, 1) -> (c, d, 0)\n(c, d, 0) -> (c, d, 1)");
    let outcome = run(sequential(&protocol, 6, 1));
    assert_eq!((outcome.verdict(), outcome.steps()), (Verdict::Undecided, 3_000_000 + 2 * 6u64.pow(4)));
}

#[test]
fn silence_depends_on_the_edges_and_not_only_on_the_states() {
    for mode in MODES {
        let outcome =
            run(sequential(&parse("start a\ntarget clique\n(a, a, 0) -> (a, a, 1)"), 12, 1).mode(mode));
        assert_eq!(
            (outcome.verdict(), outcome.graph().edge_count(), outcome.target_holds()),
            (Verdict::Silent, 66, Some(true))
        );
    }
}

#[test]
fn edges_outside_the_output_may_go_on_changing() {
    let text =
        "start a\nleader b\noutput a\n(b, a, 0) -> (b, a, 1)\n(b, a, 1) -> (b, a, 0)\n(a, a, 0) -> (a, a, 1)";
    let outcome = run(sequential(&parse(text), 5, 1));
    assert_eq!((outcome.verdict(), outcome.graph().edge_count()), (Verdict::OutputStable, 6));
}

#[test]
fn each_component_may_have_a_walker_of_its_own() {
    // Two walkers that met would part their pair, but each pair has only one.
    let text = "start f\n(f, f, 0) -> (w, q, 1)\n(w, q, 1) -> (q, w, 1)\n(w, w, 1) -> (f, f, 0)";
    assert_eq!(
        run(sequential(&parse(text), 2_000, 1).scheduler(Scheduler::Skip)).verdict(),
        Verdict::OutputStable
    );
}

#[test]
fn until_silent_runs_past_stability_and_is_the_default_when_the_output_cannot_change() {
    let regular = sequential(&builtin("k-regular", &[]), 8, 1).max_steps(50_000);
    let (stable, on) = (run(regular.clone()), run(regular.until(Until::Silent)));
    assert_eq!(
        (stable.verdict(), on.verdict(), on.steps()),
        (Verdict::OutputStable, Verdict::Undecided, 50_000)
    );
    assert_eq!(stable.running_time(), on.running_time());

    let rumour = run(sequential(&parse("start b\nleader a\n(a, b) -> (a, a)"), 50, 1));
    assert_eq!((rumour.verdict(), rumour.running_time(), rumour.effective_steps()), (Verdict::Silent, 0, 49));
}
