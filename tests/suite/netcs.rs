//! NETCS `.prop` files.

use netknit::{Definition, Protocol};

use crate::support::Folder;

const MATCHING: &str = "Debug_Level:1\r\nIterations:3\r\nPopulationSize:14\r\nInitial_Node_State:free\r\nInitial_Link_State:0\r
Scheduler:RandomScheduler\r\nTransition_function:\r\n#pair up    \r\n(free, free, 0, m' , w_1, 1)     \r\n(w_1, m', 1, w1, m'', 1)";

#[test]
fn a_file_runs_as_it_is_with_its_own_population_size() {
    let folder = Folder::new();
    folder.write("matching.prop", MATCHING);
    let result = folder.exits(0, "run matching.prop --json --until silent").json();
    assert_eq!((&result["n"], &result["states"]), (&14.into(), &serde_json::json!({"m''": 7, "w1": 7})));
    assert_eq!(folder.exits(0, "run matching.prop -n 6 --json").json()["edges"], 3);
}

#[test]
fn two_named_link_states_are_the_two_edge_states() {
    let protocol = Protocol::parse(
        "p",
        "Initial_Link_State:off\nInitial_Node_State:a\n(a, a, off, b, b, on)\n(b, b, on, c, c, off)",
    );
    assert_eq!(
        protocol.unwrap().rules().collect::<Vec<_>>(),
        ["(a, a, 0) → (b, b, 1)", "(b, b, 1) → (c, c, 0)"]
    );
}

#[test]
fn what_is_not_supported_is_named() {
    let changes = [
        ("RandomScheduler", "HistoryScheduler", "the scheduler `HistoryScheduler` is not supported"),
        ("m'', 1)", "m'', 2)", "more than two link states"),
        ("Iterations:3", "Fault_Rate:3", "found `Fault_Rate`"),
        ("Size:14", "Size:many", "not a whole number"),
        ("Iterations:3", "PopulationSize:3", "set twice"),
        ("w_1, 1)", "w_1)", "(a, b, link, new a, new b, new link)"),
        ("Initial_Node_State:free", "", "no starting state"),
    ];
    for (from, to, words) in changes {
        let message = Definition::parse("p.prop", &MATCHING.replacen(from, to, 1)).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
