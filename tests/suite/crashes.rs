//! Crashes, notifications and repair.

use netknit::verifier::Verifier;
use netknit::{Crash, NodeId, Scheduler, Script, Verdict};
use serde_json::json;

use crate::support::{Folder, MODES, SCHEDULERS, builtin, run, sequential};

#[test]
fn the_healing_protocols_survive_two_crashes_and_the_plain_ones_not_one() {
    let is_correct = |name, n, crashes| {
        Verifier::new(&builtin(name, &[]), n).unwrap().crashes(crashes).run().unwrap().is_correct()
    };
    for (healing, plain) in [("healing-star", "global-star"), ("healing-cycle-cover", "cycle-cover")] {
        assert!((2..=5).all(|n| is_correct(healing, n, 2)), "{healing}");
        assert!(is_correct(plain, 4, 0) && !is_correct(plain, 4, 1), "{plain}");
    }
}

#[test]
fn a_counterexample_replays_with_its_crash_in_both_modes() {
    let folder = Folder::new();
    for name in ["global-star", "cycle-cover"] {
        let answer =
            folder.exits(1, &format!("verify {name} -n 4 --crashes 1 --json --out s.schedule")).json();
        for mode in MODES {
            let replay = folder
                .exits(1, &format!("run {name} -n 4 --schedule s.schedule --mode {mode} --json"))
                .json();
            assert_eq!(
                (&replay["crashes"], &replay["survivors"]),
                (&answer["counterexample"]["crashes"], &json!(3))
            );
        }
    }
}

#[test]
fn schedules_of_both_versions_open_and_print_as_they_were() {
    for text in [include_str!("../data/schedule-v1.schedule"), include_str!("../data/schedule-v2.schedule")] {
        assert_eq!(Script::parse("stored", text, 4).unwrap().to_string(), text);
    }
}

#[test]
fn no_verdict_comes_while_a_crash_is_due_and_the_pairs_do_not_move() {
    let setup = sequential(&builtin("2-slot", &[]), 12, 1);
    let whole = run(setup.clone());
    for scheduler in SCHEDULERS {
        let late = run(setup.clone().scheduler(scheduler).crash(Crash::of(NodeId(0)).before(1 << 50)));
        assert_eq!((late.verdict(), late.steps(), late.running_time()), (Verdict::Silent, 1 << 50, 1 << 50));
        assert_eq!(
            (late.repair_time(), late.target_holds(), late.effective_steps()),
            (Some(0), Some(false), 11)
        );
    }
    let cut = run(setup.crash(Crash::of(NodeId(0)).before(5_000)).max_steps(4_999));
    assert_eq!((cut.verdict(), cut.digest()), (Verdict::Undecided, whole.digest()));
}

#[test]
fn a_crash_once_the_network_stands_is_a_crash_at_the_step_that_is_reported() {
    let setup = sequential(&builtin("healing-cycle-cover", &[]), 30, 4);
    let outcome = run(setup.clone().crash(Crash::of_percent(29.0)));
    let crashes: Vec<_> = outcome.crashes().collect();
    assert!(
        crashes.len() == 8
            && crashes.iter().all(|&(step, _)| step == crashes[0].0 && step > run(setup.clone()).steps())
    );
    assert_eq!(outcome.repair_time(), Some(outcome.running_time() + 1 - crashes[0].0));
    assert_eq!(
        (outcome.target_holds(), outcome.census().map(|(_, nodes)| nodes).sum::<u32>()),
        (Some(true), 22)
    );

    let again = crashes.iter().fold(setup, |setup, &(step, node)| setup.crash(Crash::of(node).before(step)));
    assert_eq!(run(again).digest(), outcome.digest());
}

#[test]
fn n_in_a_condition_counts_the_survivors() {
    let setup = sequential(&builtin("exact-majority", &[("p", 80)]), 20, 1).scheduler(Scheduler::Skip);
    assert_eq!(run(setup.crash(Crash::of(NodeId(19)).before(3))).target_holds(), Some(true));
}

#[tokio::test]
async fn a_crashed_node_s_task_ends_while_the_run_goes_on() {
    let setup = netknit::Simulation::builder(&builtin("k-regular", &[]), 60).seed(1);
    let simulation = setup.crash(Crash::of_percent(50.0).before(3)).build().unwrap();
    let alive = || tokio::runtime::Handle::current().metrics().num_alive_tasks();
    let running = tokio::spawn(async move { simulation.run_async().await });
    for _ in 0..2_000 {
        tokio::task::yield_now().await;
    }
    // Beside the nodes there are the scheduler, the observer and the run itself.
    assert_eq!(alive(), 30 + 3);
    running.abort();
}

#[test]
fn sweeps_and_censuses_take_crashes() {
    let folder = Folder::new();
    let sweep =
        "sweep healing-cycle-cover -n 8,16 --trials 3 --crash 0@stable --crash 25%@stable --out s.csv";
    assert!(folder.exits(0, sweep).out.contains("parallel repair time"));
    let text = folder.read("s.csv");
    let [titles, row] = [0, 4].map(|line| text.lines().nth(line).unwrap().split(',').collect::<Vec<_>>());
    let cell = |title| row[titles.iter().position(|it| *it == title).unwrap()];
    let replay = format!(
        "run healing-cycle-cover -n 16 --scheduler skip --seed {} --crash 25%@stable,0@stable --json",
        cell("seed")
    );
    assert_eq!(folder.exits(0, &replay).json()["repair_time"].to_string(), cell("repair_time"));
    folder.refuses(&sweep.replace("25%", "30%"), "different sweep");
    folder.exits(0, "merge s.csv --out copy.csv");
    assert_eq!(folder.read("copy.csv"), text);

    folder.exits(0, "census healing-cycle-cover -n 10 --seed 1 --start q2 --start-graph ring --crash 30%@stable --out c.csv");
    let text = folder.read("c.csv");
    let last_step = text.lines().last().unwrap().split(',').next().unwrap();
    let rows = text.lines().map(|line| line.split(',').collect::<Vec<_>>()).filter(|row| row[0] == last_step);
    assert_eq!(rows.map(|row| row[4].parse::<u32>().unwrap()).sum::<u32>(), 2 * 7);
    assert!(text.contains("\n0,0,degree,2,10,"));
}

#[test]
fn crashes_that_cannot_be_are_refused() {
    let folder = Folder::new();
    folder.write("short.schedule", "0 1\n");
    for (flags, words) in [
        ("--crash 5@1", "names no node"),
        ("--crash -1@1", "not a crash"),
        ("--crash 0@0", "count from 1"),
        ("--crash 0@1e19", "count from 1"),
        ("--crash 0", "NODE@STEP"),
        ("--crash 1@2 --crash 1@stable", "twice"),
        ("--crash 100%@stable", "below 100%"),
        ("--crash 80%@3 --crash 0@9", "at least one survive"),
        ("--crash 0@3 --schedule short.schedule", "the schedule ends"),
    ] {
        folder.refuses(&format!("run 2-slot -n 5 {flags}"), words);
    }
}
