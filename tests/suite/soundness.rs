//! The observer claims only what is true.

use std::collections::BinaryHeap;

use netknit::{Outcome, Scheduler, Until, Verdict};

use crate::support::reference::{Rules, World};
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
    assert!(stable > 1_000 && missed == 0, "{stable} proved, {missed} stable but not proved");
}

#[test]
fn an_edge_that_toggles_for_ever_is_given_up_on_early_unless_a_limit_is_named() {
    let protocol =
        parse("start a\nleader b\n(b, a, 0) -> (c, d, 1)\n(c, d, 1) -> (c, d, 0)\n(c, d, 0) -> (c, d, 1)");
    let outcome = run(sequential(&protocol, 6, 1));
    assert!(outcome.verdict() == Verdict::Undecided && outcome.never_settles() && outcome.steps() < 30_000);

    let watched = run(sequential(&protocol, 6, 1).max_steps(100_000));
    assert_eq!((watched.verdict(), watched.steps(), watched.reason()), (Verdict::Undecided, 100_000, None));
}

/// Whether a step does more than swap two states, or changes the output.
fn does_more_than_swap(rules: &Rules, from: &World, to: &World) -> bool {
    let sorted = |world: &World| world.states.iter().copied().collect::<BinaryHeap<_>>().into_sorted_vec();
    sorted(from) != sorted(to) || from.edges != to.edges || rules.output_of(from) != rules.output_of(to)
}

#[test]
fn counts_stable_runs_only_ever_swap_and_hopeless_ones_can_always_change_again() {
    let (mut swapping, mut hopeless) = (0, 0);
    for case in 0..700 {
        let (rules, n) = (Rules::random(case), 2 + case % 3);
        let protocol = rules.protocol();
        let what = format!("case {case}\n{}", rules.text());
        let end = |outcome: &Outcome| rules.run(n as usize, case, outcome.steps()).world;

        for limit in [case % 11, 300] {
            let outcome = run(sequential(&protocol, n, case).until(Until::CountsStable).max_steps(limit));
            let steps_only_swap =
                |from: &World| rules.successors(from).iter().all(|to| !does_more_than_swap(&rules, from, to));
            let only_swaps = rules.futures(&end(&outcome)).iter().all(steps_only_swap);
            assert_eq!(outcome.verdict().has_final_counts(), only_swaps, "{what}");
            swapping += u32::from(outcome.verdict() == Verdict::CountsStable);
        }

        let outcome = run(sequential(&protocol, n, case).until(Until::Stable));
        if outcome.never_settles() {
            assert!(rules.futures(&end(&outcome)).iter().all(|it| rules.output_can_change(it)), "{what}");
            hopeless += 1;
        }
    }
    assert!(swapping > 30 && hopeless > 10, "{swapping} counts-stable, {hopeless} hopeless");
}

#[test]
fn a_condition_is_judged_only_when_no_future_can_change_its_truth() {
    let mut judged_early = 0;
    for case in 0..1_500 {
        let (rules, n) = (Rules::random(case), 2 + case % 4);
        let protocol = parse(&format!("{}target count(s0) <= count(s1)", rules.text()));
        let holds = |world: &World| {
            let count = |state| world.states.iter().filter(|&&it| it == state).count();
            count(0) <= count(1)
        };
        let outcome = run(sequential(&protocol, n, case).max_steps(case % 40));
        if let Some(truth) = outcome.target_holds() {
            let world = rules.run(n as usize, case, outcome.steps()).world;
            assert!(
                rules.futures(&world).iter().all(|it| holds(it) == truth),
                "case {case}\n{}",
                rules.text()
            );
            judged_early += u32::from(outcome.verdict() == Verdict::OutputStable);
        }
    }
    assert!(judged_early > 50, "{judged_early}");
}

#[test]
fn no_stable_run_of_a_small_random_protocol_ends_undecided() {
    let mut cases = 0;
    for case in (0..1_200).filter(|&case| Rules::random(case).output.len() <= 4) {
        let (rules, n) = (Rules::random(case), 2 + case % 6);
        let outcome = run(sequential(&rules.protocol(), n, case).until(Until::Stable).max_steps(3_000));
        // A change in the last two thirds of the run shows cheaply that most others are not stable.
        if outcome.verdict() == Verdict::Undecided && outcome.running_time() < 1_000 {
            let world = rules.run(n as usize, case, outcome.steps()).world;
            assert!(rules.output_can_change(&world), "case {case}\n{}", rules.text());
        }
        cases += u32::from(outcome.verdict() == Verdict::OutputStable);
    }
    assert!(cases > 100, "{cases}");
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
