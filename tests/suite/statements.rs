//! What a command says is true, and what it does not do it says.

use netknit::Definition;

use crate::support::{Folder, repository};

/// A folder with these files of `tests/data/answers`.
fn with(names: &[&str]) -> Folder {
    let folder = Folder::new();
    for name in names {
        folder.write(name, std::fs::read(repository().join("tests/data/answers").join(name)).unwrap());
    }
    folder
}

#[test]
fn a_target_that_no_rule_can_change_is_judged_although_the_counts_never_settle() {
    let folder = with(&["flip.net"]);
    for (code, flags, holds) in [
        (0, "--target 'edges = 0'", true),
        (1, "--target 'edges = 1'", false),
        (0, "--target spanning --max-steps 50", true),
        (1, "--target line --mode sequential --scheduler skip", false),
        (3, "--target 'edges = 0' --until silent --max-steps 50", true),
    ] {
        let result = folder.exits(code, &format!("run flip.net -n 2 --seed 1 --json {flags}")).json();
        assert_eq!(result["target"]["holds"], holds, "{flags}");
    }
}

#[test]
fn a_crash_comes_or_is_said_not_to_have_come() {
    let folder = with(&["flip.net"]);
    let line = "run flip.net -n 2 --seed 1 --crash 0@stable";
    assert_eq!(folder.exits(0, &format!("{line} --target 'edges = 0' --json")).json()["survivors"], 1);
    assert!(folder.exits(3, line).err.contains("the crash of 1 node never came"));
}

#[test]
fn the_verifier_says_what_it_has_not_checked() {
    let folder = with(&["no-target.net"]);
    let tally = folder.exits(0, "verify no-target.net -n 3..5").out;
    assert!(tally.lines().last().unwrap().contains("only stabilising was checked"), "{tally}");
    assert!(folder.exits(3, "verify no-target.net -n 3 --exact").out.contains("not known, as no target"));
    assert!(
        folder.exits(1, "verify no-target.net -n 2 --target ring").out.contains("has no graph on 2 nodes")
    );
    for command in ["verify", "run"] {
        let printed = folder.exits(0, &format!("{command} no-target.net -n 5 --target 'cliques(7)'"));
        assert!(printed.err.contains("any graph meets the target"), "{printed:?}");
    }
}

#[test]
fn a_sign_for_a_state_works_and_gets_a_warning() {
    let warnings =
        |text: &str| Definition::parse("p", text).unwrap().protocol(&[]).unwrap().warnings().concat();
    for sign in ["*", r"\cdot", "·", "-", "–", "_"] {
        let text = format!("start a\nleader l\n(l, a, 0) -> ({sign}, b, 1)");
        assert!(warnings(&text).contains("write its state again"), "{sign}");
    }
    assert_eq!(warnings("start a\n(a, a) -> (+, -)"), "");
    assert_eq!(warnings("start *\n(*, *) -> (*, b)"), "");
    let printed = with(&["star-state.net"]).exits(0, "run star-state.net -n 3 --json");
    assert_eq!(printed.json()["states"]["*"], 1);
}

#[test]
fn a_cure_keeps_what_was_meant() {
    let folder = with(&["chance-arrow.net", "edge-variable.net"]);
    folder.refuses("check chance-arrow.net", r"\text{ with probability } 1/3");
    folder.write("cured.net", "start a\n$(a, a, 0) \\to (b, b, 1) \\text{ with probability } 1/3$");
    assert!(folder.exits(0, "show cured.net --expanded").out.contains("with probability 0.333"));
    folder.refuses("check edge-variable.net", "For any edge write `*`");
    folder.refuses("run 2-slot -n 5 --loss 99.9%", "a loss of 0.999 is");
    folder.refuses("run 2-slot -n 1e5 --start-graph 'random(99.9%)'", "random(0.999) has");
}

#[test]
fn a_flag_that_does_nothing_gets_a_warning() {
    let folder = Folder::new();
    for line in [
        "run 2-slot -n 5 --mode sequential --jitter",
        "run 2-slot -n 5 --mode sequential --threads 2",
        "run 2-slot -n 5 --mode sequential --in-flight 256",
        "run 2-slot -n 5 --scheduler skip --in-flight 2",
        "compare 2-slot -n 5 --mode actor",
        "show k-slot -k 7",
        "show k-slot --expanded --target line",
    ] {
        assert!(folder.exits(0, line).err.contains(" nothing here"), "{line}");
    }
    for line in ["run 2-slot -n 5 --jitter --in-flight 2", "show k-slot -k 7 --expanded", "show k-slot"] {
        assert_eq!(folder.exits(0, line).err, "", "{line}");
    }
}

#[test]
fn latex_may_break_across_pages_and_has_only_what_pdflatex_can_set() {
    let text = "start ●\nleader q'_0'\n(q'_{x}', ●, 0) -> (q'_{x+1}', q^{*}', 1) for x < 2";
    let latex = Definition::parse("p", text).unwrap().latex(&[]).unwrap();
    assert!(latex.is_ascii() && latex.contains(r"\allowdisplaybreaks"), "{latex}");
    assert!(
        latex.contains(r"(q'_{x}{}', \text{[U+25CF]}, 0) &\to (q'_{x+1}{}', q^{\cdot}{}', 1)"),
        "{latex}"
    );
    assert!(latex.contains("$q'_0{}'$"), "{latex}");
}
