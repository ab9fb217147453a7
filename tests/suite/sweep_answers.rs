//! What a sweep says of growth and of targets, and how its file grows.

use netknit::Definition;
use netknit::experiments::{Law, Sweep};

use crate::support::Folder;

#[test]
fn steep_growth_is_named_and_every_fit_has_an_exponent() {
    let fit = |name: &str, sizes: &str, trials| {
        let sweep = Sweep::builder(&Definition::builtin(name).unwrap(), sizes, trials).build().unwrap();
        sweep.run().unwrap().series().remove(0).fit
    };
    let line = fit("simple-global-line", "16..128:x2", 60);
    assert_eq!(line.law, Some(Law::Cubic), "{line}");

    for trials in [1, 40] {
        let exponent = fit("leader-election", "32..8192:x2", trials).exponent.unwrap();
        assert!((exponent.power - 1.0).abs() < exponent.margin + 0.02 && exponent.margin < 0.4, "{exponent}");
    }

    let exponential = fit("k-regular", "6..18:2", 10);
    assert!(!exponential.to_string().contains("no growth"), "{exponential}");
    assert!(exponential.exponent.unwrap().power > 3.0);
}

#[test]
fn the_share_that_meets_a_target_agrees_with_the_verifier() {
    let definition = Definition::builtin("approximate-majority").unwrap();
    let results = Sweep::builder(&definition, "5", 2_000).build().unwrap().run().unwrap();
    let share = results.series()[0].points[0].met.unwrap();
    assert!(share.low < 0.852_564 && 0.852_564 < share.high && share.high - share.low < 0.04, "{share}");
}

#[test]
fn misses_are_marked_and_do_not_change_the_exit_status() {
    let folder = Folder::new();
    let out =
        folder.exits(0, "sweep cross-edges-printed -n 20,40 --trials 5 --plot t.svg --plot-target s.svg").out;
    assert!(out.contains("10 of 10 trials missed the target") && out.contains("not saved"), "{out}");
    assert!(folder.read("t.svg").contains("target missed (10 of all 10 trials)"));
    assert!(folder.read("s.svg").contains("share of trials that met the target"));
    folder.refuses("sweep 2-slot -n 9 --trials 2 --target none --plot-target s.svg", "no target");
}

#[test]
fn more_trials_sizes_or_values_extend_a_file_and_keep_its_rows() {
    let folder = Folder::new();
    let larger = "sweep k-slot -n 10,20,30,40 -k 2,3,log --trials 5";
    folder.exits(0, &format!("{larger} --out whole.csv"));
    for (smaller, lines, kept) in [
        ("-n 10,20,30,40 -k 2,3,log --trials 2", 99, 24),
        ("-n 40,20 -k log,2 --trials 5", 99, 20),
        ("-n 10,20,30 -k 2,3 --trials 4", 6, 5),
    ] {
        folder.exits(0, &format!("sweep k-slot {smaller} --out s.csv --force"));
        folder.write("s.csv", folder.read("s.csv").split_inclusive('\n').take(lines).collect::<String>());
        let out = folder.exits(0, &format!("{larger} --out s.csv")).out;
        assert!(out.contains(&format!(", {kept} of them from before")), "{smaller}: {out}");
        assert_eq!(folder.read("s.csv"), folder.read("whole.csv"));
    }
}

#[test]
fn another_sweep_is_replaced_only_by_force() {
    let folder = Folder::new();
    folder.write("p.net", "start a\n(a, a, 0) -> (b, b, 1)");
    folder.exits(0, "sweep p.net -n 10 --trials 4 --out s.csv");
    let before = folder.read("s.csv");
    folder.refuses("sweep p.net -n 10 --trials 3 --out s.csv", "--force");
    folder.refuses("sweep p.net -n 10 --trials 9 --seed 1 --out s.csv", "--force");

    folder.write("p.net", "start a\n(a, a, 0) -> (a, b, 1)");
    folder.refuses("sweep p.net -n 10 --trials 9 --out s.csv", "--force");
    folder.refuses("sweep p.net -n 10 --trials 9 --out p.net --force", "p.net");
    assert_eq!(folder.read("s.csv"), before);
    folder.exits(0, "sweep p.net -n 10 --trials 9 --out s.csv --force");
    assert_eq!(folder.read("s.csv").lines().count(), 10);
}

#[test]
fn files_with_and_without_the_settling_time_resume_and_merge() {
    const SWEEP: &str = "sweep epidemic -n 10,20 --trials 3";
    let [without, with] =
        [include_str!("../data/sweep-v1-no-edges.csv"), include_str!("../data/sweep-v2-no-edges.csv")];
    let folder = Folder::new();
    let half = |text: &str| text.split_inclusive('\n').take(4).collect::<String>();

    folder.write("s.csv", half(without));
    assert!(folder.exits(0, &format!("{SWEEP} --out s.csv")).out.contains("3 of them from before"));
    assert_eq!(folder.read("s.csv"), with);

    folder.write("old.csv", without);
    folder.write("new.csv", half(with));
    folder.exits(0, "merge old.csv --out copy.csv");
    folder.exits(0, "merge old.csv new.csv --out both.csv");
    assert_eq!([folder.read("copy.csv"), folder.read("both.csv")], [without, with]);
}
