//! The command's contracts: JSON, exit status, refusals, pipes and interrupts.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::Folder;

#[test]
fn json_is_equal_in_both_modes_outside_execution() {
    let folder = Folder::new();
    let [mut actor, mut sequential] = ["actor", "sequential"].map(|mode| {
        folder.exits(0, &format!("run cross-edges -n 1_0 --seed 4.2e1 --json --mode {mode}")).json()
    });
    assert!(
        actor["execution"].take()["mode"] == "actor" && sequential["execution"].take()["seconds"].is_f64()
    );
    assert_eq!(actor, sequential);
    let contract = serde_json::json!({
        "protocol": "cross-edges", "params": {"k": 3, "l": 2}, "n": 10, "seed": 42, "scheduler": "uniform", "verdict": "silent",
        "running_time": 90, "parallel_time": 9.0, "effective_steps": 13, "states": {"L_2": 1, "O_2": 3, "O_3": 6}, "edges": 13,
        "target": {"name": "(2, 3)-regular", "holds": true, "witness": null}, "digest": "19bf0ca1819d7486",
    });
    contract.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&actor[key], value, "{key}"));
}

#[test]
fn a_picked_seed_is_printed_and_gives_the_run_again() {
    let folder = Folder::new();
    let first = folder.exits(0, "run 2-slot -n 50 --json").json();
    assert!(first["seed"].as_u64().unwrap() < 1 << 32);
    assert_eq!(
        folder.exits(0, &format!("run 2-slot -n 50 --json --seed {}", first["seed"])).json()["digest"],
        first["digest"]
    );
}

#[test]
fn the_exit_status_gives_the_answer() {
    let folder = Folder::new();
    assert!(
        folder.exits(1, "run cross-edges-printed -n 60 --seed 5").out.contains("has degree 4, above k = 3")
    );
    assert!(folder.exits(3, "run 2-slot -n 60 --max-steps 10").out.contains("undecided at step 10"));
    assert!(
        folder
            .exits(0, "compare cross-edges-printed -n 20 --seeds 3..6 --jitter 5us")
            .out
            .contains("for 3 seeds")
    );
    assert!(folder.exits(0, "show k-slot -k 2 --expanded").out.ends_with("(O_1, F, 0) → (O_2, O_0, 1)\n"));
    assert!(folder.exits(0, "completions bash").out.contains("--in-flight"));
}

#[test]
fn bad_input_is_refused_before_anything_runs() {
    let folder = Folder::new();
    folder.write("binary.net", [0, 0, 0, 1, 2, 0, 0, 0]);
    // This run would not end for days.
    let long = "run k-regular -n 64";
    let refusals = [
        ("run 2-slot -n 1", "Use n = 2 or more"),
        ("run 2-slot", "-n 100"),
        ("run 2-slot -n -5", "negative"),
        ("run 2-slot -n 2.5", "not a whole number"),
        ("run 2-slot -n 1e12", "past the limit"),
        ("run 2-slot -n 1e9", "GB of memory"),
        ("run k-slot -n 10 -k 1", "requires k >= 2, but k = 1"),
        ("run k-slot -n 10 -k 1e18", "past the limit"),
        ("run cross-edges -n 3", "but l = 2, k = 3, n = 3"),
        ("run cross-edges -n 10 -l 3", "requires 1 <= l < k < n"),
        ("run epidemic -n 10 -k 3", "has no parameter `k`"),
        ("run k-slot -n 10 -k 3 --param k=4", "given twice"),
        ("run cross-edge -n 10", "Did you mean `cross-edges`?"),
        ("run missing.net -n 10", "cannot read missing.net"),
        ("check binary.net", "not plain text"),
        ("check /dev/zero", "larger than the limit"),
        ("run 2-slot -n 10 --threads 0", "Use 1 to"),
        ("run 2-slot -n 10 --in-flight 0", "Use 1 to"),
        ("run 2-slot -n 10 --jitter 9s", "past the limit"),
        ("run 2-slot -n 10 --max-steps 1e19", "past the limit"),
        ("run 2-slot -n 10 --target circle", "The targets are"),
        ("compare 2-slot -n 10 --seeds 5..5", "empty"),
        (&format!("{long} --graph no/such/folder.edges"), "cannot write no/such/folder.edges"),
        (&format!("{long} --graph g.png"), ".graphml"),
        (&format!("{long} --html ."), "it is a folder"),
        (&format!("{long} --html a --shiviz a"), "two outputs"),
        (&format!("{long} --mode sequential --perfetto t.json"), "Use actor mode"),
        ("run k-regular -n 3000 --html page.html", "at most 2000 nodes"),
        ("census 2-slot -n 10 --plot p.png", "ends in .svg"),
        ("reproduce --out binary.net", "cannot write"),
    ];
    refusals.iter().for_each(|(line, words)| folder.refuses(line, words));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1, "nothing was written");
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let folder = Folder::new();
    for line in [
        "list",
        "show cross-edges -k 200 --expanded",
        "run 2-slot -n 100 --json",
        "completions zsh",
        "verify 2-slot -n 4",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status = folder
            .command(line)
            .env("RUST_LOG", "trace")
            .stderr(writer.try_clone().unwrap())
            .stdout(writer)
            .status();
        assert_eq!(status.unwrap().code(), Some(0), "{line}");
    }
}

#[test]
fn a_long_run_of_actors_says_so_early() {
    let folder = Folder::new();
    let mut command = folder.command("run cross-edges-strict -n 1e5 --seed 1 --in-flight 1");
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(first.starts_with("note: the actors need") && first.contains("`--mode sequential`"), "{first}");
}

#[cfg(unix)]
#[test]
fn work_that_only_prints_stops_when_its_reader_has_gone() {
    let folder = Folder::new();
    for command in [
        "compare 2-slot -n 5 --seeds 0..1e9",
        "compare 2-slot -n 5 --seeds 0..1e9 --json",
        "verify 2-slot -n 3..64",
    ] {
        let printed = folder.shell(&format!("netknit {command} | true"));
        assert!(printed.err.contains("as nobody reads the output"), "{command}: {printed:?}");
    }
}

#[test]
fn counts_that_a_double_would_round_are_also_given_as_text() {
    let folder = Folder::new();
    let seed = (1u64 << 53) + 1;
    let result = folder.exits(0, &format!("run 2-slot -n 5 --seed {seed} --json --graph g.json")).json();
    for field in ["seed", "steps", "running_time"] {
        assert_eq!(result[format!("{field}_text")], result[field].to_string());
    }
    assert_eq!(result["seed"], seed);
    assert!(folder.read("g.json").contains(r#""seed_text":"9007199254740993""#));
}
