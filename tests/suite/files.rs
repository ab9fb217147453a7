//! No command loses a user's file, and one output that fails costs no other.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::symlink;

use crate::support::Folder;

const PAIRS: &str = "start a\ntarget line\n(a, a, 0) -> (b, b, 1)";
const SWEEP: &str = "sweep 2-slot -n 5 --trials 3";

fn names(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<String> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn an_input_is_never_an_output_however_it_is_spelt() {
    let folder = Folder::new();
    folder.write("m.txt", PAIRS);
    folder.write("pairs", "0 1\n");
    fs::create_dir(folder.path("sub")).unwrap();
    symlink("m.txt", folder.path("soft.svg")).unwrap();
    fs::hard_link(folder.path("m.txt"), folder.path("hard.svg")).unwrap();

    for alias in ["m.txt", "./sub/../m.txt", "soft.svg", "hard.svg"] {
        for command in [
            "run m.txt -n 4 --html",
            "compare m.txt -n 4 --shiviz",
            "verify m.txt -n 4 --out",
            "census m.txt -n 4 --out",
            "sweep m.txt -n 4 --trials 1 --out",
        ] {
            folder.refuses(&format!("{command} {alias}"), "holds the protocol");
        }
    }
    folder.refuses("sweep m.txt -n 4 --trials 1 --out s.csv --plot hard.svg", "holds the protocol");
    folder.refuses("run m.txt -n 4 --schedule pairs --perfetto ./pairs", "holds the schedule");
    assert_eq!(folder.shell("netknit show m.txt >> m.txt").code, 2);
    assert_eq!(folder.shell("netknit run m.txt -n 4 --html /dev/fd/3 3>> m.txt").code, 2);
    assert_eq!((folder.read("m.txt"), folder.read("pairs")), (PAIRS.into(), "0 1\n".into()));
    assert_eq!(names(&folder), ["hard.svg", "m.txt", "pairs", "soft.svg", "sub"]);
}

#[test]
fn two_outputs_never_share_a_file_even_one_that_is_still_to_be_made() {
    let folder = Folder::new();
    symlink("s.svg", folder.path("dangling.svg")).unwrap();
    for plot in ["./s.svg", "dangling.svg"] {
        folder.refuses(&format!("{SWEEP} --out s.svg --plot {plot}"), "two outputs");
        folder.refuses(&format!("census 2-slot -n 5 --out s.svg --plot {plot}"), "two outputs");
        folder.refuses(&format!("run 2-slot -n 5 --html s.svg --graph {plot}"), "two outputs");
    }
    assert!(folder.shell("netknit run 2-slot -n 5 --html p.html > p.html").err.contains("two outputs"));
    assert!(!folder.path("s.svg").exists());
    folder.exits(0, "run 2-slot -n 5 --html /dev/null --shiviz /dev/null");
}

#[test]
fn a_sweep_or_a_protocol_is_not_replaced_by_a_command_that_does_not_read_it() {
    let folder = Folder::new();
    folder.write("m.net", PAIRS);
    folder.exits(0, &format!("{SWEEP} --out rows.svg"));
    let rows = folder.read("rows.svg");
    for command in ["census 2-slot -n 5 --out", "run 2-slot -n 5 --html", "verify 2-slot -n 4 --out"] {
        folder.refuses(&format!("{command} rows.svg"), "holds the rows of a sweep");
        folder.refuses(&format!("{command} m.net"), "holds a protocol");
    }
    std::os::unix::fs::symlink("m.net", folder.path("link.csv")).unwrap();
    for out in ["m.net", "link.csv"] {
        folder.refuses(&format!("{SWEEP} --force --out {out}"), "holds a protocol");
        folder.refuses(&format!("merge rows.svg --out {out}"), "holds a protocol");
    }
    let results = netknit::experiments::merge(&[folder.path("rows.svg")]).unwrap().results;
    assert!(results.save(folder.path("m.net")).is_err());
    folder.refuses("merge rows.svg --plot ./rows.svg", "holds the rows");
    folder.write("k-slot.csv", &rows);
    folder.refuses("reproduce --out .", "k-slot.csv is not from an earlier report");
    assert_eq!(
        [folder.read("rows.svg"), folder.read("k-slot.csv"), folder.read("m.net")],
        [&rows, &rows, PAIRS]
    );

    // A result that can be made again may be replaced, and a merge may tidy its own input.
    for _ in 0..2 {
        folder.exits(0, "census 2-slot -n 5 --out census.csv");
        folder.exits(0, "merge rows.svg --out rows.svg");
    }
    assert_eq!(folder.read("rows.svg"), rows);
}

#[test]
fn every_command_keeps_out_of_a_file_that_a_sweep_is_writing() {
    let folder = Folder::new();
    folder.exits(0, &format!("{SWEEP} --out m.csv"));
    let lock = fs::File::open(folder.path("m.csv")).unwrap();
    lock.lock().unwrap();
    for command in ["merge m.csv --out", "census 2-slot -n 5 --out", "run 2-slot -n 5 --html"] {
        folder.refuses(&format!("{command} ./m.csv"), "another sweep is writing");
    }
    folder.exits(0, "merge m.csv --out copy.csv");
}

#[test]
fn streams_are_written_in_place_and_links_are_followed() {
    let folder = Folder::new();
    let run = "netknit run 2-slot -n 4 --seed 1 --shiviz";
    for (redirection, start) in [
        ("/dev/stdout >>", "earlier\nprotocol"),
        ("/dev/stdout >", "protocol"),
        ("/dev/fd/3 3>>", "earlier\n(?<host>"),
    ] {
        folder.write("log.txt", "earlier\n");
        assert_eq!(folder.shell(&format!("{run} {redirection} log.txt")).code, 0);
        let log = folder.read("log.txt");
        assert!(log.starts_with(start) && log.contains("=== seed 1 ==="), "{redirection}: {log}");
    }
    assert!(
        folder.shell(&format!("mkfifo pipe; {run} pipe > /dev/null & cat pipe")).out.starts_with("(?<host>")
    );

    symlink("made.edges", folder.path("link.edges")).unwrap();
    folder.exits(0, "run 2-slot -n 4 --graph link.edges");
    assert!(folder.path("link.edges").is_symlink() && folder.read("made.edges").lines().count() == 3);
    symlink("loop.edges", folder.path("loop.edges")).unwrap();
    folder.refuses("run 2-slot -n 4 --graph loop.edges", "in a circle");
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_that_fails_costs_no_other() {
    let folder = Folder::new();
    folder.write("m.net", PAIRS);
    folder.exits(0, &format!("{SWEEP} --out s.csv"));
    let commands = [
        ("run 2-slot -n 5 --html /dev/full --perfetto kept.svg", 1),
        ("run 2-slot -n 5 --html /dev/full --shiviz /dev/full --graph kept.svg > /dev/full", 3),
        ("compare 2-slot -n 5 --html /dev/full > kept.svg", 1),
        ("census 2-slot -n 5 --out /dev/full --plot kept.svg", 1),
        ("merge s.csv --out /dev/full --plot kept.svg", 1),
        ("sweep 2-slot -n 5 --trials 3 --out s.csv --plot kept.svg > /dev/full", 1),
        ("verify m.net -n 4 --out kept.svg > /dev/full", 1),
    ];
    for (command, failures) in commands {
        let printed = folder.shell(&format!("rm -f kept.svg; netknit {command}"));
        assert_eq!(
            (printed.code, printed.err.matches("error: ").count()),
            (2, failures),
            "{command}: {printed:?}"
        );
        assert!(!folder.read("kept.svg").is_empty(), "{command}");
    }
}

#[test]
fn the_scratch_file_of_a_killed_run_is_removed_by_the_next() {
    let folder = Folder::new();
    folder.write("p.html", "earlier");
    // A cap on the size of files kills the process in mid-write.
    let killed = folder.shell("ulimit -c 0; ulimit -f 8; netknit run 2-slot -n 5 --html p.html");
    assert!(killed.code != 0 && names(&folder).len() == 2, "{killed:?}");
    assert_eq!(folder.read("p.html"), "earlier");
    folder.exits(0, "run 2-slot -n 5 --html p.html");
    assert_eq!(names(&folder), ["p.html"]);
}
