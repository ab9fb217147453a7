//! What `RUST_LOG` shows.

use crate::support::{Folder, Printed};

fn log(filter: &str, flags: &str) -> Vec<String> {
    let folder = Folder::new();
    let mut command = folder.command(&format!("run cross-edges -n 10 --seed 42 {flags}"));
    command.env("RUST_LOG", filter);
    let Printed { code, err, .. } = Printed::of(command);
    assert!((code == 0 || flags.contains("--crash")) && !err.contains('\u{1b}'), "{err}");
    err.lines().map(String::from).collect()
}

#[test]
fn info_gives_the_start_and_the_verdict_and_nothing_is_logged_by_default() {
    let lines = log("info", "");
    assert!(
        lines.len() == 2 && lines[0].contains("start: cross-edges") && lines[1].contains("verdict: silent"),
        "{lines:?}"
    );
    assert!(log("", "").is_empty());
}

#[test]
fn debug_is_the_same_in_both_modes_with_a_line_for_each_effective_step() {
    assert_eq!(log("debug", "").len(), 13 + 2);
    for scheduler in ["--scheduler uniform", "--scheduler skip"] {
        assert_eq!(
            log("debug", &format!("{scheduler} --jitter --threads 3")),
            log("debug", &format!("{scheduler} --mode sequential"))
        );
    }
}

#[test]
fn trace_gives_every_step_and_every_message() {
    let count = |lines: &[String], words: &str| lines.iter().filter(|line| line.contains(words)).count();
    assert_eq!(count(&log("trace", "--mode sequential"), " meets "), 90);
    let lines = log("trace", "--in-flight 1");
    for words in [
        " meets ",
        " draws ",
        "scheduler → node",
        ": Offer",
        ": Answer",
        "→ observer: Report",
        "observer → scheduler",
    ] {
        assert_eq!(count(&lines, words), 90, "{words}");
    }
}

#[test]
fn one_part_or_one_node_can_be_followed() {
    let all = log("trace", "--in-flight 1");
    let only = |test: &dyn Fn(&&String) -> bool| all.iter().filter(test).cloned().collect::<Vec<_>>();
    for part in ["netknit::scheduler", "netknit::node", "netknit::observer"] {
        assert_eq!(log(&format!("{part}=trace"), "--in-flight 1"), only(&|line| line.contains(part)));
    }
    let about_7 =
        regex::Regex::new(r"node 7 →|→ node 7:|Introduce node 7$|: 7 meets|meets 7:|draws 7 and|and 7$")
            .unwrap();
    assert_eq!(log("[node{id=7}]=trace", "--in-flight 1"), only(&|line| about_7.is_match(line)));
    assert_eq!(log("[node{id=7}]=debug", "--mode sequential").len(), 3);
}

#[test]
fn jitter_changes_the_interleaving() {
    let offers = |flags| {
        log("netknit::node=trace", flags)
            .into_iter()
            .filter(|line| line.contains("Offer"))
            .collect::<Vec<_>>()
    };
    assert_ne!(offers("--threads 1 --jitter 300us")[..80], offers("--threads 1")[..80]);
}

#[test]
fn one_step_can_be_asked_for_in_both_modes() {
    for (flags, lines) in [("--in-flight 1", 7), ("--mode sequential", 2)] {
        let mut expected = log("trace", flags);
        expected.retain(|line| line.contains("step 12:"));
        assert_eq!((log("[step{id=12}]=trace", flags), expected.len()), (expected.clone(), lines));
    }
    let concurrent = log("[step{id=12}]=trace", "--jitter").join("\n");
    assert!(
        ["Introduce", "Offer", "Answer", "Report", " meets "].iter().all(|word| concurrent.contains(word))
    );
}

#[test]
fn a_filter_for_netknit_that_matches_nothing_gets_one_warning() {
    for (filter, flags, words) in [
        ("tarce", "", "Did you mean `trace`?"),
        ("netknit::nodes=trace", "", "netknit's parts are"),
        ("scheduler=trace", "", "netknit's parts are"),
        ("netkint", "", "netknit's parts are"),
        ("netknit::node=debug", "", "netknit's parts are"),
        ("netknit::node=trace", "--mode sequential", "::node (actors only)"),
        ("[node{id=70}]=trace", "", "nodes are 0 to 9"),
        ("[node{id=x}]=trace", "", "[node{id=0}]=trace"),
        ("[node{number=7}]=trace", "", "[node{id=0}]=trace"),
        ("[nodes{id=7}]=trace", "", "[node{id=0}]=trace"),
        ("[node{id=7}]=info", "", "[node{id=0}]=trace"),
        ("[step{id=0}]=trace", "", "steps 1 to 90"),
        ("[step{id=9999}]=trace", "", "steps 1 to 90"),
        ("[step{id=89}]=debug", "", "leave idle steps out"),
    ] {
        let lines = log(filter, flags);
        assert!(
            lines.len() == 1 && lines[0].starts_with("warning: ") && lines[0].contains(words),
            "{filter}: {lines:?}"
        );
    }
    for filter in ["other_crate=trace", "warn", "hyper", "tokio[task{id=3}]=trace", "netknit=off"] {
        assert_eq!(log(filter, ""), [""; 0], "{filter}");
    }
}

#[test]
fn the_states_of_a_line_stand_in_the_order_of_its_nodes() {
    let line = regex::Regex::new(r"(\d+) meets (\d+): \((\w+), (\w+), .\) → \((\w+), (\w+),").unwrap();
    let lines = log("debug", "").join("\n");
    assert!(lines.contains("mirrored"));
    let mut states = ["F"; 10];
    states[0] = "L_0";
    for (_, [u, v, a, b, new_a, new_b]) in line.captures_iter(&lines).map(|found| found.extract()) {
        let [u, v] = [u, v].map(|node| node.parse::<usize>().unwrap());
        assert_eq!((states[u], states[v]), (a, b));
        (states[u], states[v]) = (new_a, new_b);
    }
    assert!(!states.contains(&"F"));
}

#[test]
fn the_effective_steps_and_a_range_can_be_asked_for() {
    let step_of = |line: &String| {
        line.split("step ").nth(1).unwrap().split(':').next().unwrap().parse::<u64>().unwrap()
    };
    for flags in ["", "--loss 0.2", "--mode sequential", "--scheduler skip", "--crash 3@20"] {
        let effective: Vec<u64> = log("netknit::observer=debug", flags)
            .iter()
            .filter(|line| line.contains(" meets "))
            .map(step_of)
            .collect();
        let of_steps = |is_wanted: &dyn Fn(u64) -> bool| {
            let mut lines = log("trace", flags);
            lines.retain(|line| line.contains(": step ") && is_wanted(step_of(line)));
            lines
        };
        let meetings = |mut lines: Vec<String>| {
            lines.retain(|line| {
                ["draws", "Offer", "Answer", " meets "].iter().any(|word| line.contains(word))
            });
            lines
        };
        let expected = meetings(of_steps(&|step| effective.contains(&step)));
        assert!(expected.len() > 10);
        assert_eq!(meetings(log("[step{effective=true}]=trace", flags)), expected, "{flags}");
        assert_eq!(
            meetings(log("[step{id=3..=30}]=trace", flags)),
            meetings(of_steps(&|step| (3..=30).contains(&step))),
            "{flags}"
        );
    }
    let refused = Folder::new().traced("[step{id=1..1e6}]=trace", "run 2-slot -n 8");
    assert!(refused.code == 2 && refused.err.contains("up to 1000 numbers"), "{}", refused.err);
}
