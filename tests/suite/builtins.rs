//! The built-ins reach their targets, and the paper's lemmas hold over many seeds.

use netknit::{Definition, NodeId, Outcome, Verdict};
use petgraph::graph::UnGraph;

use crate::support::{SCHEDULERS, assert_mean, builtin, run, sequential, skipping};

/// The final graph in another library's hands, so that the lemmas do not rest on netknit's own checks.
fn rebuilt(outcome: &Outcome) -> (UnGraph<(), ()>, Vec<usize>) {
    let mut graph = UnGraph::new_undirected();
    let nodes: Vec<_> = (0..outcome.n()).map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(outcome.graph().edges().map(|(u, v)| (u.0, v.0)));
    let degrees = nodes.iter().map(|&u| graph.neighbors(u).count()).collect();
    assert_eq!(petgraph::algo::connected_components(&graph), 1, "spanning");
    (graph, degrees)
}

#[test]
fn every_builtin_gets_a_proved_verdict_in_both_modes_and_meets_its_target() {
    for name in Definition::builtin_names() {
        let sizes = if name == "healing-star" { 2..5 } else { 4..12 };
        for (n, seed, scheduler) in sizes.flat_map(|n| SCHEDULERS.map(|scheduler| (n, n, scheduler))) {
            let comparison = sequential(&builtin(name, &[]), n, seed)
                .scheduler(scheduler)
                .build()
                .unwrap()
                .compare()
                .unwrap();
            assert_eq!(comparison.difference, None, "{name}");
            assert_ne!(comparison.actor.verdict(), Verdict::Undecided, "{name}, n = {n}");
            let may_miss =
                ["cross-edges-printed", "leaderless-cross-edges", "approximate-majority"].contains(&name);
            assert!(may_miss || comparison.actor.target_holds() == Some(true), "{name}, n = {n}");
        }
    }
}

#[test]
fn the_default_limit_leaves_the_slow_builtins_room() {
    for name in ["simple-global-line", "fast-global-line", "global-ring", "global-star"] {
        for (n, seed) in [20, 30, 100].into_iter().flat_map(|n| (0..20).map(move |seed| (n, seed))) {
            let outcome = skipping(&builtin(name, &[]), n, seed);
            assert_eq!(outcome.target_holds(), Some(true), "{name}, n = {n}");
            assert!(
                4 * outcome.steps() < 3_000_000 + 2 * n.pow(4)
                    && outcome.effective_steps() < 250_000 + 25 * n * n
            );
        }
    }
}

#[test]
fn k_regular_is_proved_output_stable_although_its_leader_walks_on() {
    for (k, n, seed) in [(2, 9), (3, 12), (3, 13), (4, 14), (7, 16), (20, 25)]
        .into_iter()
        .flat_map(|(k, n)| (0..12).map(move |s| (k, n, s)))
    {
        let outcome = run(sequential(&builtin("k-regular", &[("k", k)]), n, seed));
        assert_eq!(outcome.verdict(), Verdict::OutputStable, "k = {k}, n = {n}, seed {seed}");
        let (k, degrees) = (k as usize, rebuilt(&outcome).1);
        assert!(
            degrees.iter().all(|&degree| degree <= k)
                && degrees.iter().filter(|&&degree| degree < k).count() < k
        );
        assert!(outcome.steps() < 3 * outcome.running_time() + 40 * n * n, "the proof comes soon");
    }
}

#[test]
fn k_slot_builds_a_spanning_tree_with_at_most_k_children() {
    for (k, seed) in [2, 3, 5, 1000].into_iter().flat_map(|k| (0..60).map(move |seed| (k, seed))) {
        let n = 2 + seed * 3;
        let (graph, degrees) = rebuilt(&run(sequential(&builtin("k-slot", &[("k", k)]), n, seed)));
        assert_eq!(graph.edge_count() as u64, n - 1);
        assert!(degrees[0] as i64 <= k && degrees.iter().all(|&degree| degree as i64 - 1 <= k));
    }
}

#[test]
fn protocol_3_leaves_at_most_k_minus_2_short_nodes_and_those_a_clique() {
    let mut largest_clique = 0;
    for (name, k) in
        ["cross-edges", "cross-edges-strict"].into_iter().flat_map(|name| [3, 4, 7].map(|k| (name, k)))
    {
        let protocol = builtin(name, &[("k", k as i64)]);
        for seed in 0..150 {
            let outcome = run(sequential(&protocol, k as u64 + 1 + seed % 40, seed));
            let (graph, degrees) = rebuilt(&outcome);
            assert!(
                degrees.iter().all(|degree| (1..=k).contains(degree))
                    && degrees.iter().any(|&degree| degree < k)
            );
            let short: Vec<u32> = (0..outcome.n()).filter(|&u| degrees[u as usize] < k - 1).collect();
            assert!(short.len() <= k - 2);
            assert!(
                short
                    .iter()
                    .all(|&u| short.iter().all(|&v| u == v || graph.contains_edge(u.into(), v.into())))
            );
            largest_clique = largest_clique.max(short.len());
        }
    }
    assert!(largest_clique >= 2, "the clique is put to the test");
}

#[test]
fn the_printed_table_reports_its_miss_with_a_true_witness() {
    let outcome = run(sequential(&builtin("cross-edges-printed", &[]), 60, 5));
    let node = (0..60).find(|&u| outcome.graph().degree(NodeId(u)) == 4).unwrap();
    assert_eq!(outcome.witness().unwrap(), format!("node {node} has degree 4, above k = 3"));
    assert_eq!((outcome.verdict(), outcome.target_holds()), (Verdict::Silent, Some(false)));
}

/// The figures come from a separate simulator, some from few trials, so each has its own slack.
#[test]
fn times_and_degrees_match_the_figures_of_a_separate_simulator() {
    let figures = [
        ("2-slot", 2, 1000, 11.4, 0.01, Some((1, 0.382))),
        ("k-slot", 3, 1000, 8.7, 0.01, None),
        ("cross-edges", 3, 1000, 23.8, 0.01, Some((2, 0.20))),
        ("cross-edges", 4, 1204, 26.0, 0.04, Some((3, 0.20))),
        ("cross-edges", 8, 1204, 45.0, 0.04, Some((7, 0.11))),
        ("cross-edges", 14, 1204, 96.0, 0.04, Some((13, 0.05))),
        ("cross-edges", 35, 1204, 600.0, 0.04, Some((34, 0.008))),
        ("cross-edges-strict", 3, 1000, 507.0, 0.02, Some((2, 0.53))),
        ("cross-edges-printed", 3, 1000, 550.0, 0.09, Some((4, 0.27))),
    ];
    for (name, k, n, time, slack, share) in figures {
        let protocol = builtin(name, &[("k", k)]);
        let outcomes: Vec<Outcome> = (0..900 / k as u64).map(|seed| skipping(&protocol, n, seed)).collect();
        assert_mean(outcomes.iter().map(Outcome::parallel_time), time, slack, &protocol.to_string());
        if let Some((degree, share)) = share {
            let of = |it: &Outcome| {
                it.graph().degrees().filter(|it| it.0 == degree).map(|it| f64::from(it.1)).sum::<f64>()
                    / n as f64
            };
            let rounding = if share < 0.01 { 0.0005 } else { 0.005 };
            assert_mean(
                outcomes.iter().map(of),
                share,
                rounding / share,
                &format!("degree {degree} of {protocol}"),
            );
        }
    }
}
