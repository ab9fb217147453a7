//! Coverage of a language, conditions on counts, and the proofs that end a restless run.

use netknit::verifier::{Report, Verifier};
use netknit::{Protocol, Until, Verdict};
use serde_json::json;

use crate::support::{Folder, MODES, SCHEDULERS, builtin, parse, repository, run, sequential};

fn text(name: &str) -> String {
    std::fs::read_to_string(repository().join(format!("tests/data/answers/{name}.net"))).unwrap()
}

fn verify(protocol: &Protocol, n: u64) -> Report {
    Verifier::new(protocol, n).unwrap().run().unwrap()
}

#[test]
fn coverage_counts_the_graphs_that_are_built_up_to_isomorphism() {
    let counts = |name: &str| {
        [4, 5, 6].map(|n| verify(&builtin(name, &[]), n).coverage.map(|it| (it.built, it.of)).unwrap())
    };
    assert_eq!(counts("cross-edges"), [(2, 4), (4, 7), (10, 19)]);
    assert_eq!(counts("2-slot"), [(2, 2), (2, 2), (4, 4)]);
    assert_eq!(counts("global-ring"), [(1, 1); 3]);

    let folder = Folder::new();
    let answer = folder.exits(0, "verify cross-edges -n 4 --json").json();
    assert_eq!(answer["coverage"]["missing"]["edges"].as_array().unwrap().len(), 4);
    folder.exits(1, "verify cross-edges -n 4 --exact");
    folder.exits(0, "verify 2-slot -n 4..6 --exact");

    let vast = folder.exits(0, "verify 2-slot -n 10 --target connected --json").json();
    assert!(vast["coverage"].is_null() && vast["coverage_reason"].to_string().contains("too many"));
}

#[test]
fn a_condition_on_counts_can_fail_and_has_a_probability() {
    let agreed = "target count(Y) + count(y) = n or count(NO) + count(no) = n";
    let vote = parse(&format!("{}{agreed}", text("vote-no-tiebreak")));
    assert_eq!([5, 6, 7].map(|n| verify(&vote, n).is_correct()), [true, false, true]);

    let report = verify(&parse(&format!("{}target count(Y) = n", text("vote-approximate"))), 5);
    assert!((report.target_probability.unwrap() - 0.852_564_103).abs() < 1e-9);
    assert_eq!(report.final_counts[0].counts, [("Y".to_owned(), 5)]);
    let total: f64 = report.final_counts.iter().map(|it| it.probability.unwrap()).sum();
    assert!((total - 1.0).abs() < 1e-12);
}

#[test]
fn with_no_target_the_verifier_says_only_what_it_proved() {
    let folder = Folder::new();
    folder.write("vote.net", text("vote-no-tiebreak"));
    let out = folder.exits(0, "verify vote.net -n 6").out;
    assert!(out.contains("falls silent") && !out.contains("correct") && out.contains("× y"), "{out}");
}

#[test]
fn a_predicate_is_checked_for_every_small_input() {
    let folder = Folder::new();
    let out = folder.exits(0, "verify exact-majority -n 3..7 --param p=51,60,100 --json").out;
    assert_eq!(out.lines().filter(|line| line.contains(r#""correct":true"#)).count(), 15);
    folder.exits(1, "verify approximate-majority -n 5 --param p=60,100");
}

#[test]
fn conditions_see_the_graph_and_join_a_graph_target() {
    let folder = Folder::new();
    for (target, code) in [
        ("star and edges = n - 1 and max_degree = n - 1 and count(c) = 1", 0),
        ("components = 1 and min_degree = 1", 0),
        ("star and count(p) = n", 1),
        ("ring and count(c) = 1", 1),
    ] {
        folder.exits(code, &format!("run global-star -n 6 --seed 1 --target '{target}'"));
        folder.exits(code, &format!("verify global-star -n 5 --target '{target}'"));
    }
    folder.refuses("run global-star -n 6 --target 'count(q) = 1'", "`q`");
}

#[test]
fn partitions_may_leave_spare_nodes() {
    assert!((3..8).all(|n| verify(&parse(&text("cycles-with-output")), n).is_correct()));
    let pairs = parse("start a\ntarget cliques(2)\n(a, a, 0) -> (b, b, 1)");
    assert!((2..8).all(|n| verify(&pairs, n).is_correct()));
    assert!(!verify(&parse("start a\ntarget cliques(3)\n(a, a, 0) -> (b, b, 1)"), 6).is_correct());
}

#[test]
fn stable_runs_are_proved_at_the_same_step_in_both_modes() {
    for (name, n, verdict, why) in [
        ("stable-but-undecided", 5, Verdict::OutputStable, ""),
        ("flock", 100, Verdict::OutputStable, ""),
        ("average-swap", 101, Verdict::CountsStable, "swap"),
    ] {
        for (seed, scheduler) in (0..4).flat_map(|seed| SCHEDULERS.map(|it| (seed, it))) {
            let simulation = sequential(&parse(&text(name)), n, seed).scheduler(scheduler).build().unwrap();
            let comparison = simulation.compare().unwrap();
            let outcome = comparison.actor;
            assert_eq!(comparison.difference, None);
            assert!([verdict, Verdict::Silent].contains(&outcome.verdict()), "{name}, seed {seed}");
            assert!(outcome.steps() < 100_000 && outcome.reason().unwrap().contains(why), "{name}");
        }
    }
    let large = run(sequential(&parse(&text("flock")), 100_000, 1));
    assert!(large.verdict() == Verdict::OutputStable && large.steps() < 4_000_000);
}

#[test]
fn until_silent_still_means_silence() {
    for mode in MODES {
        let setup = sequential(&parse(&text("average-swap")), 101, 1).mode(mode).max_steps(20_000);
        assert_eq!(run(setup.until(Until::Silent)).verdict(), Verdict::Undecided);
    }
}

#[test]
fn a_protocol_with_no_edges_shows_its_settling_time_and_no_network() {
    let folder = Folder::new();
    let out = folder.exits(0, "run exact-majority -n 20 --seed 1").out;
    assert!(
        out.contains("settling time") && !out.contains("running time") && !out.contains("degree"),
        "{out}"
    );
    let answer = folder.exits(0, "run exact-majority -n 20 --seed 1 --json").json();
    assert_eq!((&answer["running_time"], &answer["settling_time"]), (&json!(0), &answer["steps"]));
}

#[test]
fn the_saved_cycle_shows_the_output_changing() {
    let folder = Folder::new();
    folder.write("churn.net", text("churn"));
    let answer = folder.exits(1, "verify churn.net -n 3 --json --counterexample loop.schedule").json();
    let cycle = answer["counterexample"]["cycle"].as_array().unwrap().len();

    let replay = folder.exits(3, "run churn.net -n 3 --schedule loop.schedule --json").json();
    assert!(cycle >= 2 && replay["running_time"].as_u64() >= Some(2 * cycle as u64), "{replay}");
}

#[test]
fn a_plain_start_is_one_state_for_every_n_with_no_edge_and_no_interaction_graph() {
    let folder = Folder::new();
    for (file, flags, words) in [
        ("start-clique", "", "it starts with active edges"),
        ("start-reads-n", "", "whatever n is"),
        ("slow-star", "--start-graph line", "it starts with active edges"),
        ("slow-star", "--interaction-graph line", "keeps some pairs apart"),
        ("slow-star", "--start c=2,p", "whatever n is"),
    ] {
        folder.write("star.net", text(file));
        let printed =
            folder.exits(1, &format!("verify star.net -n 4 --target star --plain-start {flags}")).out;
        assert!(printed.contains("disallowed") && printed.contains(words), "{file}: {printed}");
    }
    folder.exits(0, "verify star.net -n 2..4 --target star --plain-start --start c=n");
    folder.write("clique.net", text("start-clique"));
    assert!(
        folder
            .exits(0, "verify clique.net -n 4 --target star")
            .out
            .contains("6 active edges before the first step")
    );
}
