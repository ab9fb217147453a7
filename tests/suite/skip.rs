//! `skip` has the distribution of `uniform`, and a sequence that never changes.

use netknit::{Outcome, Protocol, Scheduler, Until, Verdict};

use crate::support::reference::Rules;
use crate::support::{Folder, SCHEDULERS, builtin, parse, run, sequential, skipping};

/// The two-sample Kolmogorov–Smirnov statistic, scaled. Chance alone passes 2.5 once in 100,000.
fn distance(mut a: Vec<u64>, mut b: Vec<u64>) -> f64 {
    a.sort_unstable();
    b.sort_unstable();
    let below = |sample: &[u64], x| sample.partition_point(|&it| it <= x) as f64 / sample.len() as f64;
    let widest = a.iter().chain(&b).map(|&x| (below(&a, x) - below(&b, x)).abs()).fold(0.0, f64::max);
    widest * (a.len() as f64 / 2.0).sqrt()
}

const MEASURES: [fn(&Outcome) -> u64; 4] = [
    Outcome::running_time,
    Outcome::effective_steps,
    |it| it.graph().edge_count(),
    |it| it.census().next().map_or(0, |it| it.1.into()),
];

#[track_caller]
fn assert_alike(protocol: &Protocol, n: u64, limit: u64, trials: u64) {
    let measure = |scheduler: &Scheduler, seed| {
        let outcome = run(sequential(protocol, n, seed)
            .scheduler(scheduler.clone())
            .until(Until::Silent)
            .max_steps(limit));
        MEASURES.map(|of| of(&outcome))
    };
    let samples =
        SCHEDULERS.map(|scheduler| (0..trials).map(|seed| measure(&scheduler, seed)).collect::<Vec<_>>());
    for i in 0..MEASURES.len() {
        let [a, b] = samples.each_ref().map(|sample| sample.iter().map(|values| values[i]).collect());
        let distance = distance(a, b);
        assert!(distance < 2.5, "measure {i}: {distance}\n{:#?}", protocol.rules().collect::<Vec<_>>());
    }
}

/// A hub that changes state at every step, with rules on its active edges.
const RESTLESS_HUB: &str = "start p\nleader a
    (a, p, 0) -> (b, q, 1)\n(b, p, 0) -> (a, p, 1)\n(a, q, 1) -> (b, r, 1)\n(b, p, 1) -> (a, q, 1)\n(b, r, 1) -> (a, s, 1)";

#[test]
fn the_two_sample_test_can_fail() {
    let times =
        |n| (0..1_500).map(|seed| skipping(&builtin("2-slot", &[]), n, seed).running_time()).collect();
    assert!(distance(times(20), times(22)) > 2.5);
}

#[test]
fn skip_agrees_with_uniform_on_the_builtins() {
    for name in netknit::Definition::builtin_names() {
        assert_alike(&builtin(name, &[]), 9, 1_500, 1_200);
    }
}

#[test]
fn skip_agrees_with_uniform_on_random_protocols() {
    for case in 0..50 {
        assert_alike(&Rules::random(case).protocol(), 3 + case % 6, 80, 700);
    }
}

#[test]
fn skip_agrees_with_uniform_on_hubs_dense_graphs_and_many_states() {
    assert_alike(&parse(RESTLESS_HUB), 40, 6_000, 600);
    assert_alike(&builtin("global-star", &[]), 30, 5_000, 400);
    assert_alike(
        &parse(
            "start a\n(a, a, 0) -> (a, a, 1)\n(a, a, 1) -> (a, b, 1)\n(b, b, 0) -> (a, a, 1)\n(b, a, 1) -> (a, a, 0)",
        ),
        24,
        1_500,
        400,
    );
    assert_alike(&parse("start c_0\n(c_i, c_i) -> (c_{i+1}, c_i) for i < 2000"), 12, 5_000, 200);
}

#[test]
fn a_hub_of_high_degree_costs_no_more_than_its_edges() {
    let star = skipping(&builtin("global-star", &[]), 20_000, 1);
    assert_eq!((star.verdict(), star.target_holds()), (Verdict::Silent, Some(true)));
    let restless =
        run(sequential(&parse(RESTLESS_HUB), 20_000, 1).scheduler(Scheduler::Skip).until(Until::Silent));
    assert_eq!((restless.verdict(), restless.graph().edge_count()), (Verdict::Silent, 19_999));
}

#[test]
fn the_order_of_rules_does_not_change_a_seed() {
    for case in 0..30 {
        let mut rules = Rules::random(case);
        let digest = |rules: &Rules| {
            run(sequential(&rules.protocol(), 9, 1).scheduler(Scheduler::Skip).max_steps(500)).digest()
        };
        let before = digest(&rules);
        rules.rules.reverse();
        assert_eq!(digest(&rules), before);
    }
}

/// A seed keeps its run in every release, on every platform.
#[test]
fn golden_runs() {
    let folder = Folder::new();
    folder.write("hub.net", RESTLESS_HUB);
    folder.write(
        "dense.net",
        "start a\n(a, a, 0) -> (a, a, 1)\n(a, a, 1) -> (a, b, 1)\n(b, b, 1) -> (a, a, 0)",
    );
    let lines: Vec<_> =
        include_str!("../data/golden-runs.txt").lines().filter_map(|line| line.split_once(" => ")).collect();
    assert!(lines.len() >= 20);
    for (arguments, expected) in lines {
        let result = folder.netknit(&format!("run {arguments} --mode sequential --json")).json();
        assert_eq!(
            format!("{} {}", result["running_time"], result["digest"].as_str().unwrap()),
            expected,
            "{arguments}"
        );
    }
}
