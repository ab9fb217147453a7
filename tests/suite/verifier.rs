//! The verifier's verdicts, networks, chances and counterexamples.

use std::collections::BTreeSet;

use netknit::verifier::{Finding, Report, Verifier};
use netknit::{Protocol, Scheduler, Target, Until, Verdict};

use crate::support::reference::Rules;
use crate::support::{Folder, MODES, assert_mean, builtin, parse, run, sequential};

fn verify(protocol: &Protocol, n: u64) -> Report {
    Verifier::new(protocol, n).unwrap().run().unwrap()
}

/// The least bracket string of a tree over all roots: equal exactly for isomorphic trees.
fn tree_name(n: usize, edges: &[(usize, usize)]) -> String {
    fn brackets(u: usize, parent: usize, edges: &[(usize, usize)]) -> String {
        let neighbours = edges.iter().filter(|(a, b)| *a == u || *b == u).map(|(a, b)| a + b - u);
        let mut parts: Vec<String> =
            neighbours.filter(|&v| v != parent).map(|v| brackets(v, u, edges)).collect();
        parts.sort();
        format!("({})", parts.concat())
    }
    (0..n).map(|root| brackets(root, usize::MAX, edges)).min().unwrap()
}

/// Every rooted tree with at most two children a node, as edges on the nodes from `root` on.
fn binary_trees(root: usize, size: usize) -> Vec<Vec<(usize, usize)>> {
    let below = |first: usize, size: usize| match size {
        0 => vec![Vec::new()],
        _ => {
            binary_trees(first, size).into_iter().map(|edges| [edges, vec![(root, first)]].concat()).collect()
        }
    };
    let mut trees = Vec::new();
    for left in 0..=(size - 1) / 2 {
        for a in below(root + 1, left) {
            trees.extend(below(root + 1 + left, size - 1 - left).iter().map(|b| [a.as_slice(), b].concat()));
        }
    }
    trees
}

#[test]
fn two_slot_builds_every_tree_with_at_most_two_children() {
    // The counts are OEIS A000672.
    for (n, count) in (2..=10).zip([1, 1, 2, 2, 4, 6, 11, 18, 37]) {
        let report = verify(&builtin("2-slot", &[]), n as u64);
        let name = |it: &netknit::verifier::Network| {
            tree_name(n, &it.edges.iter().map(|(u, v)| (u.0 as usize, v.0 as usize)).collect::<Vec<_>>())
        };
        let built: BTreeSet<String> = report.networks.iter().map(name).collect();
        assert_eq!(built, binary_trees(0, n).iter().map(|edges| tree_name(n, edges)).collect());
        assert!(report.is_correct() && report.networks.len() == count);
        assert!((report.networks.iter().map(|it| it.probability.unwrap()).sum::<f64>() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn the_builtins_are_correct_at_small_n() {
    let sizes = [
        ("cross-edges", 9),
        ("cross-edges-strict", 8),
        ("k-slot", 8),
        ("global-ring", 8),
        ("global-star", 6),
        ("cycle-cover", 9),
        ("simple-global-line", 8),
        ("fast-global-line", 8),
        ("k-regular", 6),
    ];
    for (name, n) in sizes.into_iter().flat_map(|(name, most)| (4..=most).map(move |n| (name, n))) {
        assert!(verify(&builtin(name, &[]), n).is_correct(), "{name}, n = {n}");
    }
}

#[test]
fn the_printed_table_has_a_shortest_counterexample_that_plays_in_both_modes() {
    let protocol = builtin("cross-edges-printed", &[]);
    let report = verify(&protocol, 5);
    let counterexample = report.counterexample().unwrap();
    assert!(counterexample.problem.ends_with("has degree 4, above k = 3"), "{}", counterexample.problem);
    for mode in MODES {
        let outcome = run(sequential(&protocol, 5, 0)
            .mode(mode)
            .scheduler(Scheduler::Script(counterexample.schedule.clone())));
        assert_eq!(outcome.verdict(), Verdict::Silent);
        assert!(counterexample.problem.ends_with(outcome.witness().unwrap()));
    }
    // Each step adds one edge, so the shortest schedule is the wrong network with the fewest.
    let fewest =
        report.networks.iter().filter(|it| it.in_target == Some(false)).map(|it| it.edges.len()).min();
    assert_eq!(Some(counterexample.schedule.pairs().len()), fewest);
}

#[test]
fn the_ring_without_its_extra_rule_can_end_in_pairs() {
    let folder = Folder::new();
    let ring = builtin("global-ring", &[]);
    let rules = ring
        .rules()
        .filter(|rule| !rule.starts_with("(l_, l_, 0)"))
        .map(|rule| rule.replace(") → (", ", ") + "\n");
    folder.write(
        "ring.prop",
        format!(
            "PopulationSize:4\nInitial_Node_State:q0\nTransition_function:\n{}",
            rules.collect::<String>()
        ),
    );
    assert_eq!(folder.exits(0, "verify ring.prop --json").json()["correct"], true);
    let printed = folder.exits(1, "verify ring.prop --target ring -n 3..4");
    assert!(
        printed.err.contains("netknit run ring.prop --target ring -n 4 --schedule ring-n4.schedule"),
        "{}",
        printed.err
    );
    assert_eq!(folder.read("ring-n4.schedule"), "0 1\n2 3\n");
    folder.exits(1, "run ring.prop --target ring -n 4 --schedule ring-n4.schedule --html page.html");

    folder.write("ring-n4.schedule", "mine");
    folder.exits(1, "verify ring.prop --target ring");
    assert_eq!(folder.read("ring-n4.schedule"), "mine");
}

#[test]
fn an_output_that_moves_between_isomorphic_graphs_is_not_stable() {
    let report = verify(&parse("start f\nleader t\noutput t\ntarget single\n(t, f) -> (f, t)"), 4);
    assert_eq!(
        (report.configurations, report.expected_running_time, report.unstable_probability),
        (1, None, Some(1.0))
    );
    assert!(report.counterexample().unwrap().problem.contains("never stabilises"));
}

#[test]
fn a_tree_is_judged_from_its_leader_even_if_the_states_forget_it() {
    let fan = parse("start f\nleader a\n(a, f, 0) -> (b, z, 1)\n(b, f, 0) -> (z, z, 1)");
    assert!(!verify(&fan.clone().with_target(Some(Target::Tree { k: 1 })), 3).is_correct());
    assert!(verify(&fan.with_target(Some(Target::Tree { k: 2 })), 3).is_correct());
}

#[test]
fn the_running_time_is_the_last_change_and_not_the_last_chance_of_one() {
    // At step 1 a fair coin either makes the edge or gives it up for good.
    let report = verify(&parse("start b\nleader a\n(a, b, 0) -> (c, c, 1)\n(b, a, 0) -> (c, c, 0)"), 2);
    assert_eq!((report.expected_running_time, report.expected_silence_time), (Some(0.5), Some(1.0)));
}

#[test]
fn simulated_means_and_chances_agree_on_protocols_with_cycles() {
    for (name, n) in [
        ("global-ring", 6),
        ("simple-global-line", 7),
        ("global-star", 5),
        ("k-regular", 5),
        ("k-regular", 6),
    ] {
        let protocol = builtin(name, &[]);
        let report = verify(&protocol, n);
        let outcomes: Vec<_> = (0..3_000).map(|seed| run(sequential(&protocol, n, seed))).collect();
        assert_mean(
            outcomes.iter().map(|it| it.running_time() as f64),
            report.expected_running_time.unwrap(),
            0.0,
            name,
        );
        let edges = report.networks.iter().map(|it| it.probability.unwrap() * it.edges.len() as f64).sum();
        assert_mean(outcomes.iter().map(|it| it.graph().edge_count() as f64), edges, 0.0, name);
    }
}

#[test]
fn the_reduction_by_renaming_changes_no_answer() {
    let (mut correct, mut incorrect) = (0, 0);
    for case in 0..400 {
        let (rules, n) = (Rules::random(case), 2 + case % 4);
        let target =
            [None, Some(Target::Connected), None, Some(Target::Tree { k: 2 }), None][case as usize % 5];
        let verifier =
            Verifier::new(&rules.protocol().with_target(target), n).unwrap().max_configurations(2_500);
        let plain = verifier.clone().up_to_renaming(false).run().unwrap();
        if matches!(plain.finding, Finding::Undecided) {
            continue;
        }
        let (reduced, text) = (verifier.run().unwrap(), rules.text());
        let length = |report: &Report| report.counterexample().map(|it| it.schedule.pairs().len());
        assert_eq!(
            (length(&reduced), reduced.networks.len()),
            (length(&plain), plain.networks.len()),
            "{text}"
        );
        let near = |a: Option<f64>, b: Option<f64>| {
            a.is_some() == b.is_some()
                && (a.unwrap_or(0.0) - b.unwrap_or(0.0)).abs() <= 1e-9 * (1.0 + a.unwrap_or(0.0))
        };
        assert!(near(reduced.expected_running_time, plain.expected_running_time), "{text}");
        assert!(near(reduced.unstable_probability, plain.unstable_probability), "{text}");
        for network in &reduced.networks {
            let same = plain
                .networks
                .iter()
                .find(|it| (it.nodes, &it.edges) == (network.nodes, &network.edges))
                .unwrap();
            assert!(
                near(network.probability, same.probability) && network.in_target == same.in_target,
                "{text}"
            );
        }
        if let Some(mean) =
            reduced.expected_running_time.filter(|&mean| case % 3 == 0 && mean < 30.0 && mean > 1.0)
        {
            let time = |seed| {
                run(sequential(&reduced.protocol, n, seed).until(Until::Stable).max_steps(3_000))
                    .running_time() as f64
            };
            assert_mean((0..400).map(time), mean, 0.02, &text);
        }
        *(if reduced.is_correct() { &mut correct } else { &mut incorrect }) += 1;
    }
    assert!(correct > 80 && incorrect > 80, "{correct} correct, {incorrect} incorrect");
}

#[test]
fn the_number_of_threads_changes_no_answer_and_no_counterexample() {
    let folder = Folder::new();
    for (code, question) in [
        (0, "cross-edges -n 9"),
        (0, "cross-edges -n 5 --no-reduction"),
        (1, "cross-edges -n 9 --target ring"),
        (1, "2-slot -n 9 --crashes 1"),
        (3, "cross-edges -n 10 --max-configurations 3000"),
    ] {
        let with =
            |threads| folder.exits(code, &format!("verify {question} --json --threads {threads}")).json();
        let alone = with(1);
        assert_eq!(alone["counterexample"].is_null(), code != 1, "{question}");
        for threads in [2, 3, 8] {
            assert_eq!(with(threads), alone, "{question} on {threads} threads");
        }
    }
}

#[test]
fn a_partial_search_is_never_correct() {
    let folder = Folder::new();
    let partial = folder.exits(3, "verify cross-edges -n 5 --max-configurations 45 --json").json();
    assert!(
        partial["correct"] == false
            && partial["verdict"] == "undecided"
            && partial["expected_running_time"].is_null()
    );
    assert_eq!(
        folder.exits(0, "verify cross-edges -n 5 --max-configurations 46 --json").json()["correct"],
        true
    );
    folder.refuses("verify 2-slot -n 60..65", "limit of 64 nodes");
}

#[test]
fn a_schedule_is_played_to_its_end_and_a_bad_pair_is_reported_with_its_line() {
    let folder = Folder::new();
    folder.write("short", "\u{feff}# by hand\r\n0 1\r\n\r\n(2, 3)\r\n2\t1 # joins\r\n");
    let result = folder.exits(3, "run 2-slot -n 4 --schedule short --json --graph g.edges").json();
    assert!(result["steps"] == 3 && result["effective_steps"] == 2 && result["scheduler"] == "schedule");
    assert_eq!(folder.read("g.edges"), "0 1\n1 2\n");
    folder.exits(0, "compare 2-slot -n 4 --schedule short");
    for (text, words) in [
        ("0 1\n\n0 4", "line 3: there is no node 4"),
        ("2 2", "line 1: node 2 cannot"),
        ("0 1\n0 -1", "line 2: this is not"),
        ("1 2 3", "line 1"),
    ] {
        folder.write("bad", text);
        folder.refuses("run 2-slot -n 4 --schedule bad", words);
    }
}
