//! The scheduler `batch` from outside. The tests of its distribution are beside it, in `src/simulation/engine/batch`.

use netknit::experiments::{Census, Estimate};
use netknit::{Monitor, Outcome, Protocol, Scheduler, Simulation, SimulationBuilder, Verdict};
use serde_json::json;

use crate::support::reference::{Rules, World};
use crate::support::{Folder, assert_mean, builtin, harmonic, parse, repository, run, sequential};

fn batch(protocol: &Protocol, n: u64, seed: u64) -> SimulationBuilder {
    Simulation::builder(protocol, n).seed(seed).scheduler(Scheduler::Batch)
}

#[test]
fn the_classic_means_hold_where_batches_are_long() {
    let n = 50_000;
    for (name, mean) in [("epidemic", harmonic(n - 1)), ("leader-election", (n - 1) as f64)] {
        let protocol = builtin(name, &[]);
        let times = (0..150).map(|seed| run(batch(&protocol, n, seed)).running_time() as f64);
        assert_mean(times, (n - 1) as f64 * mean, 0.0, name);
    }
}

/// The configurations that the reference simulator can reach, and that have this outcome's counts and sizes.
fn worlds_like(rules: &Rules, outcome: &Outcome) -> Vec<World> {
    let is_alike = |world: &World| {
        let count = |name: &str| world.states.iter().filter(|state| format!("s{state}") == name).count();
        let (nodes, edges) = rules.output_of(world);
        outcome.census().all(|(name, nodes)| count(name) == nodes as usize)
            && (nodes.len(), edges.len()) == (outcome.output_nodes() as usize, outcome.edge_count() as usize)
    };
    rules.futures(&rules.start(outcome.n() as usize)).into_iter().filter(is_alike).collect()
}

#[test]
fn random_protocols_are_refused_or_end_as_the_model_can_with_a_true_verdict() {
    let (mut with_edges, mut stable, mut refused) = (0, 0, 0);
    for seed in 0..1_500 {
        let rules = Rules::random(seed);
        let Ok(simulation) = batch(&rules.protocol(), 4, seed).max_steps(300).build() else {
            refused += 1;
            continue;
        };
        let outcome = simulation.run().unwrap();
        let worlds = worlds_like(&rules, &outcome);
        let is_true = |world: &World| match outcome.verdict() {
            Verdict::Silent => rules.successors(world).is_empty(),
            Verdict::Undecided => true,
            _ => !rules.output_can_change(world),
        };
        assert!(!worlds.is_empty() && worlds.iter().all(is_true), "{}", rules.text());
        with_edges += u32::from(outcome.edge_count() > 0);
        stable += u32::from(![Verdict::Silent, Verdict::Undecided].contains(&outcome.verdict()));
    }
    assert!(with_edges > 50 && stable > 20 && refused > 50, "{with_edges}, {stable}, {refused}");
}

const TREE: &str = "start F\nleader T\n(T, F, 0) -> (T, T, 1)\n";

#[test]
fn the_rules_decide_whether_it_applies() {
    let pairs = "start a\n(a, a, 0) -> (b, b, 1) with probability 1/3";
    let with_a_rumour = format!("{TREE}(T, T) -> (T, U)\n(U, F, *) -> (U, U, 1)");
    let never_used = format!("{TREE}(F, F, 1) -> (T, T, 0)\n(X, T, 0) -> (X, X, 1)");
    for (text, edges) in [(TREE, 999), (pairs, 500), (&with_a_rumour, 999), (&never_used, 999)] {
        let outcome = run(batch(&parse(text), 1_000, 1));
        assert_eq!((outcome.edge_count(), outcome.components()), (edges, 1_000 - edges as u32), "{text}");
    }
    for (more, rule) in [
        ("(T, T, 0) -> (T, T, 1)", "(T, T, 0) → (T, T, 1)"),
        ("(T, T, 1) -> (T, U, 1)", "(T, T, 1) → (T, U, 1)"),
        ("(T, T, 0) -> (T, U, 0)", "(T, T, 0) → (T, U, 0)"),
        ("(T, T, *) -> (T, T, 0)", "(T, T, 1) → (T, T, 0)"),
        // A node keeps its edges when it becomes free again.
        ("(T, T) -> (T, F)", "(T, F, 0) → (T, T, 1)"),
        ("(T, T) -> (T, U)\noutput F T", "(T, T) → (T, U)"),
    ] {
        let error = batch(&parse(&format!("{TREE}{more}")), 10, 1).build().unwrap_err().to_string();
        assert!(error.contains(&format!("the rule {rule}: ")) && error.contains("`skip`"), "{more}: {error}");
    }
}

#[test]
fn whatever_needs_nodes_is_refused_with_the_reason() {
    let folder = Folder::new();
    for (line, what) in [
        ("run --mode actor", "actor mode"),
        ("run --loss 0.1", "a setting for the messages"),
        ("run --without dedup", "a setting for the messages"),
        ("run --jitter", "a setting for the messages"),
        ("run --in-flight 1", "a setting for the messages"),
        ("run --graph g.edges", "writing g.edges"),
        ("run --html run.html", "writing run.html"),
        ("run --perfetto trace.json", "writing trace.json"),
        ("run --start-graph ring", "a start with edges"),
        ("run --interaction-graph grid", "an interaction graph"),
        ("run --crash 10%@stable", "a crash"),
        ("compare", "comparing the modes"),
        ("sweep --trials 2 --mode actor", "actor mode"),
        ("sweep --trials 2 --plot-target t.svg", "--plot-target"),
    ] {
        let (command, flags) = line.split_once(' ').unwrap_or((line, ""));
        folder
            .refuses(&format!("{command} 2-slot -n 1e9 --scheduler batch {flags}"), &format!("{what} needs"));
    }
    assert!(batch(&builtin("2-slot", &[]), 9, 1).build().unwrap().run_with(|_| {}).is_err());
    assert!(folder.traced("debug", "run 2-slot -n 9 --scheduler batch").err.contains("no steps to trace"));
}

#[test]
fn a_target_is_judged_as_far_as_counts_go() {
    let folder = Folder::new();
    for (target, code, holds) in [
        ("tree", 0, json!(null)),
        ("max_degree <= 3", 0, json!(null)),
        ("tree and count(F) = 0", 0, json!(null)),
        ("tree and count(F) = 1", 1, json!(false)),
        ("count(F) = 0 and edges = n - 1 and components = 1", 0, json!(true)),
        ("connected", 0, json!(true)),
        ("single", 1, json!(false)),
    ] {
        let line = format!("run 2-slot -n 1e4 --scheduler batch --target '{target}'");
        let result = folder.exits(code, &format!("{line} --json")).json();
        assert_eq!(result["target"]["holds"], holds, "{target}");
        assert!(result["digest"].is_null() && result["degrees"].is_null() && result["edges"] == 9_999);
        assert_eq!(folder.exits(code, &line).out.contains("not checked"), holds.is_null());
    }
    let cut_short =
        folder.exits(3, "run epidemic -n 1e6 --scheduler batch --max-steps 1234567 --json").json();
    assert!(cut_short["steps"] == 1_234_567 && cut_short["target"]["holds"] == false);
}

#[test]
fn runs_that_never_fall_silent_end_with_a_proof() {
    for (text, verdict, is_hopeless) in [
        (format!("{TREE}(T, T) -> (T, U)\n(U, U) -> (T, T)"), Verdict::OutputStable, false),
        ("start a = 10, b\n(a, a) -> (a, b)\n(a, b) -> (b, a)".into(), Verdict::CountsStable, false),
        (
            "start b\nleader a\noutput a b\n(a, b) -> (c, b)\n(c, b) -> (a, b)".into(),
            Verdict::Undecided,
            true,
        ),
    ] {
        let outcome = run(batch(&parse(&text), 20_000, 1));
        assert_eq!((outcome.verdict(), outcome.never_settles()), (verdict, is_hopeless), "{text}");
    }
}

#[test]
fn an_interrupted_run_keeps_all_its_nodes() {
    let (monitor, clock) = (Monitor::new(), parse("start a\n(a, a) -> (a, b)\n(b, b) -> (a, a)"));
    let setup = batch(&clock, 1_000_000_000, 1).monitor(&monitor);
    let running = std::thread::spawn(move || run(setup));
    while monitor.done() == 0 {
        std::thread::yield_now();
    }
    monitor.interrupt();
    let outcome = running.join().unwrap();
    assert!(outcome.was_interrupted() && outcome.steps() > 0 && outcome.survivors() == 1_000_000_000);
}

#[test]
fn a_census_has_the_distribution_that_it_has_under_uniform() {
    const TRIALS: u64 = 400;
    let protocol = builtin("approximate-majority", &[]);
    // With the limit, no run is over. Without it, the runs end at different steps, and so are sampled differently.
    for (n, limit) in [(3_000, Some(12_000)), (60, None)] {
        let by_counts = Census::take(
            &limit.into_iter().fold(batch(&protocol, n, 1), SimulationBuilder::max_steps).build().unwrap(),
            TRIALS,
        )
        .unwrap();
        let steps = by_counts.steps();
        assert!((150..=302).contains(&steps.len()) && steps.is_sorted_by(|a, b| a < b), "{steps:?}");
        assert!(limit.is_none_or(|limit| steps.iter().copied().eq((0..=limit).step_by(60))));

        for sample in [0, 7, 40, 120, steps.len() - 1] {
            let by_nodes: Vec<Outcome> = (0..TRIALS)
                .map(|seed| run(sequential(&protocol, n, seed).max_steps(steps[sample])))
                .collect();
            for state in protocol.states() {
                let count = |outcome: &Outcome| {
                    outcome.census().find(|it| it.0 == protocol.state_name(state)).map_or(0, |it| it.1)
                };
                let expected = Estimate::of(by_nodes.iter().map(|it| count(it).into())).unwrap();
                let found = by_counts.in_state(state)[sample];
                let error = found.standard_error().hypot(expected.standard_error());
                assert!(
                    (found.mean - expected.mean).abs() <= 4.0 * error,
                    "n = {n}, sample {sample}: {found} and {expected}"
                );
            }
        }
    }
}

#[test]
fn a_census_of_one_run_is_one_run() {
    let protocol = builtin("epidemic", &[]);
    let census = Census::take(&batch(&protocol, 300, 5).build().unwrap(), 1).unwrap();
    let counts =
        protocol.states().map(|state| census.in_state(state).iter().map(|it| it.mean).collect::<Vec<_>>());
    let infected = counts.min_by(|a, b| a[0].total_cmp(&b[0])).unwrap();
    assert!(
        infected.is_sorted() && (infected[0], infected[infected.len() - 1]) == (1.0, 300.0),
        "{infected:?}"
    );
    assert!(census.with_degree(0).is_empty());
}

/// A seed keeps its run in every release, on every platform. The stored sweeps also open, and resume.
#[test]
fn golden_sweeps() {
    let folder = Folder::new();
    folder.write(
        "coins.net",
        "start a\n(a, a, 0) -> (b, c, 1) with probability 0.3\n(a, b) -> (b, b)\n(b, a) -> (c, c)",
    );
    for (name, flags) in
        [("k-slot", "k-slot -k 2,log"), ("majority", "approximate-majority"), ("coins", "coins.net")]
    {
        let line = format!("sweep {flags} -n 10,1e3,1e6 --trials 2 --scheduler batch --out {name}.csv");
        let stored =
            std::fs::read_to_string(repository().join(format!("tests/data/batch/{name}.csv"))).unwrap();
        let printed = folder.exits(0, &line).out;
        assert_eq!(folder.read(&format!("{name}.csv")), stored);
        assert_eq!(printed.contains("not checked"), name != "majority");
        folder.exits(0, &line);
        folder.exits(0, &format!("merge {name}.csv --out merged-{name}.csv"));
    }
}
