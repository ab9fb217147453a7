//! Starting graphs and interaction graphs, and what they do to a run.

use netknit::verifier::Verifier;
use netknit::{Choices, Topology};
use serde_json::json;

use crate::support::random::output_of;
use crate::support::{Folder, assert_mean, builtin, parse, run, sequential, skipping};

/// The edges that a graph gives on n nodes.
pub fn edges(graph: Topology, n: u64, seed: u64) -> Vec<(usize, usize)> {
    output_of(&run(sequential(&parse("start a\n(b, b) -> (a, a)"), n, seed).start_graph(graph))).1
}

fn shape(name: &str) -> Topology {
    Topology::load(name).unwrap()
}

#[test]
fn shapes_are_numbered_as_the_manual_says() {
    assert_eq!(edges(shape("line"), 4, 0), [(0, 1), (1, 2), (2, 3)]);
    assert_eq!(edges(shape("ring"), 4, 0), [(0, 1), (0, 3), (1, 2), (2, 3)]);
    assert_eq!(edges(shape("ring"), 2, 0), [(0, 1)]);
    assert_eq!(edges(shape("star"), 4, 0), [(0, 1), (0, 2), (0, 3)]);
    assert_eq!(edges(shape("grid"), 5, 0), [(0, 1), (0, 3), (1, 2), (1, 4), (3, 4)]);
    assert_eq!(["clique", "random(1)", "random(0)"].map(|name| edges(shape(name), 6, 0).len()), [15, 15, 0]);
    for pair in [(0, 1), (3, 7), (8, 9)] {
        let has_it = (0..1_500).map(|seed| f64::from(edges(shape("random(30%)"), 10, seed).contains(&pair)));
        assert_mean(has_it, 0.3, 0.0, "an edge of a random graph");
    }
}

#[test]
fn an_epidemic_takes_its_known_time_on_a_line_and_on_a_ring() {
    let epidemic = builtin("epidemic", &[]);
    for (name, expected) in [("line", 8.0 * 8.0), ("ring", 9.0 * 8.0 / 2.0)] {
        let mut choices = Choices::default();
        choices.interaction_graph = Some(shape(name));
        let report = Verifier::with_choices(&epidemic, 9, &choices).unwrap().run().unwrap();
        assert!((report.expected_running_time.unwrap() - expected).abs() < 1e-9, "{name}");
        assert_eq!(report.configurations, 9, "the ring's symmetries leave one configuration for each length");
    }
}

#[test]
fn a_complete_interaction_graph_changes_no_run() {
    let protocol = builtin("cross-edges", &[]);
    for name in ["clique", "random(1)"] {
        let setup =
            sequential(&protocol, 30, 2).scheduler(netknit::Scheduler::Skip).interaction_graph(shape(name));
        assert_eq!(run(setup).digest(), skipping(&protocol, 30, 2).digest());
    }
}

#[test]
fn one_run_goes_on_from_another_in_every_format() {
    let folder = Folder::new();
    let formats = ["json", "dot", "graphml"];
    let saves = formats.map(|format| format!("--graph half.{format}")).join(" ");
    let half = folder
        .exits(3, &format!("run cross-edges -n 30 --seed 1 --max-steps 90 --json {saves} --graph half.edges"))
        .json();
    for format in formats {
        let same = folder
            .exits(3, &format!("run cross-edges --start-graph half.{format} --max-steps 0 --json"))
            .json();
        assert_eq!(
            (&same["n"], &same["states"], &same["degrees"]),
            (&json!(30), &half["states"], &half["degrees"])
        );
        folder.exits(0, &format!("run cross-edges --start-graph half.{format}"));
        folder.refuses(&format!("run global-star --start-graph half.{format}"), "--start");
        folder.exits(0, &format!("run global-star --start-graph half.{format} --start 'c = 1, p'"));
        folder.refuses(
            &format!("run cross-edges --start-graph half.{format} --graph half.{format}"),
            "the start graph",
        );
    }
    let edges_only = folder.exits(3, "run 2-slot -n 30 --start-graph half.edges --max-steps 0 --json").json();
    assert_eq!(edges_only["degrees"], half["degrees"]);
}

#[test]
fn a_graph_that_does_not_suit_the_run_is_refused() {
    let folder = Folder::new();
    folder.write("bad.schedule", "0 2\n");
    for (flags, words) in [
        ("-n 5 --start-graph rign", "Did you mean `ring`"),
        ("-n 5 --start-graph 'random(2)'", "from 0 to 1"),
        ("-n 1e5 --start-graph clique --mode sequential", "past the limit"),
        ("-n 5 --start 'a = 2, zz'", "no state `zz`"),
        ("-n 5 --interaction-graph line --schedule bad.schedule", "not joined in the interaction graph"),
    ] {
        folder.refuses(&format!("run epidemic {flags}"), words);
    }
}

#[test]
fn a_disconnected_interaction_graph_gets_a_warning_and_a_true_verdict() {
    let folder = Folder::new();
    folder.write("two.edges", "0 1\n2 3\n");
    for command in ["run", "verify"] {
        let printed = folder.exits(1, &format!("{command} epidemic --interaction-graph two.edges"));
        assert!(printed.err.contains("not connected: its 2 parts"), "{printed:?}");
    }
    assert_eq!(
        folder.exits(1, "run epidemic -n 4 --interaction-graph 'random(0)' --json").json()["steps"],
        0
    );
}

#[test]
fn the_start_line_can_be_replaced_and_netcs_links_can_start_active() {
    let folder = Folder::new();
    let start =
        folder.exits(3, "run exact-majority -n 10 --start 'B = 30%, a = 1, A' --max-steps 0 --json").json();
    assert_eq!(start["states"], json!({"A": 6, "B": 3, "a": 1}));

    folder.write("cut.prop", "PopulationSize:6\nInitial_Node_State:a\nInitial_Link_State:on\nTransition_function:\n(a, a, on, b, b, off)\n");
    let printed = folder.exits(0, "run cut.prop --json");
    assert!(printed.json()["edges"] == 15 - 3 && printed.err.is_empty(), "{printed:?}");
}
