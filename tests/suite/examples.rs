//! Each program in `examples` prints what it is there to show.

use std::path::Path;
use std::process::Command;

use crate::support::{Printed, repository};

const EXPECTED: [(&str, &[&str]); 8] = [
    ("lab_node", &["handshake: passed", "repeats: FAILED", "a repeat of"]),
    ("first_run", &["on 200 actors: silent", "target: holds"]),
    ("compare_modes", &["seed 4: running time"]),
    ("closure", &["(head, free, 0) → (body, head, 1)", "silent, with 49 edges", "builds a line: true"]),
    ("subscriber", &["43 steps", "netknit::node: 129 events"]),
    (
        "lost_answer",
        &[
            r#"half a step: states ["L_0", "O_0"] with 1"#,
            r#"whole step: states ["L_1", "O_0"] with 1"#,
            "model: true",
        ],
    ),
    (
        "lost_update",
        &[
            "true: the leader is in L_2 with 2",
            "false: the leader is in L_1 with 3",
            "before it had the result",
        ],
    ),
    ("bare_tokio", &["by hand: 29 edges", "the same graph: true"]),
];

/// A plain `cargo test` builds the examples beside the command. With `--test suite`, build them first.
#[test]
fn every_example_shows_its_idea() {
    let built = Path::new(env!("CARGO_BIN_EXE_netknit")).with_file_name("examples");
    for (name, expected) in EXPECTED {
        let printed = Printed::of(Command::new(built.join(name)));
        assert!(
            printed.code == 0 && expected.iter().all(|words| printed.out.contains(words)),
            "{name}: {printed:?}"
        );
    }
    assert_eq!(std::fs::read_dir(repository().join("examples")).unwrap().count(), EXPECTED.len());
}
