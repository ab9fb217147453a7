//! The step at which a condition last came true, in runs and in sweeps.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use netknit::{Mode, Scheduler};

use crate::support::{Folder, assert_mean, parse, run, sequential};

const AVERAGING: &str = include_str!("../data/answers/time-zero.net");

#[test]
fn it_is_the_step_that_judging_after_every_step_finds() {
    type Condition = fn(&dyn Fn(&str) -> i64) -> bool;
    let conditions: [(&str, Condition); 4] = [
        ("count(A) = n", |count| count("A") == 60),
        ("2 * count(A) > 3 * count(B) + 30", |count| 2 * count("A") > 3 * count("B") + 30),
        ("count(U) < 3 and count(B) < n / 3", |count| count("U") < 3 && count("B") < 20),
        ("count(A) % 2 = 0", |count| count("A") % 2 == 0),
    ];
    for ((text, holds), seed) in conditions.into_iter().flat_map(|it| (0..20).map(move |seed| (it, seed))) {
        let protocol = parse(&format!(
            "start A = 33, B\ntarget {text}\n(A, B) -> (A, U)\n(B, A) -> (B, U)\n(A, U) -> (A, A)\n(B, U) -> (B, B)"
        ));
        let steps = Arc::new(Mutex::new(Vec::new()));
        let seen = Arc::clone(&steps);
        let builder = sequential(&protocol, 60, seed);
        let outcome =
            builder.clone().build().unwrap().run_with(move |it| seen.lock().unwrap().push(*it)).unwrap();

        let mut counts = BTreeMap::from([("A", 33), ("B", 27), ("U", 0)]);
        let mut true_since = holds(&|state| counts[state]).then_some(0);
        for step in steps.lock().unwrap().iter() {
            for (state, change) in
                [(step.before.a, -1), (step.before.b, -1), (step.after.a, 1), (step.after.b, 1)]
            {
                *counts.get_mut(protocol.state_name(state)).unwrap() += change;
            }
            true_since = holds(&|state| counts[state]).then(|| true_since.unwrap_or(step.encounter.step.0));
        }
        assert_eq!(outcome.convergence_time(), true_since, "{text}, seed {seed}");
        assert_eq!(run(builder.mode(Mode::Actor)).convergence_time(), true_since, "{text}, seed {seed}");
    }
}

#[test]
fn batch_gives_the_same_mean() {
    let protocol = parse(AVERAGING);
    let times = |scheduler: Scheduler| {
        let time = |seed| {
            run(sequential(&protocol, 1000, seed).scheduler(scheduler.clone())).convergence_time().unwrap()
        };
        (0..100).map(time).map(|steps| steps as f64 / 1000.0).collect::<Vec<_>>()
    };
    assert_mean(
        times(Scheduler::Batch),
        times(Scheduler::Uniform).iter().sum::<f64>() / 100.0,
        0.4,
        "averaging",
    );
}

#[test]
fn a_sweep_reports_it_and_never_takes_an_unknown_time_for_zero() {
    const SWEEP: &str = "sweep time-zero.net -n 20,1e3 --trials 10";
    let folder = Folder::new();
    folder.write("time-zero.net", AVERAGING);
    let printed = folder.exits(0, &format!("{SWEEP} --out new.csv --plot new.svg")).out;
    let mean: f64 = printed
        .lines()
        .find(|line| line.starts_with("1000"))
        .unwrap()
        .split_whitespace()
        .nth(2)
        .unwrap()
        .parse()
        .unwrap();
    assert!(printed.contains("parallel convergence time") && (6.0..10.0).contains(&mean), "{printed}");
    assert_eq!(folder.read("new.csv"), include_str!("../data/sweep-v3-convergence.csv"));

    // The release before this column wrote these rows.
    folder.write("old.csv", include_str!("../data/sweep-v2-convergence.csv"));
    let printed = folder.exits(0, &format!("{SWEEP} --out old.csv")).out;
    assert!(
        printed.contains("20 of them from before")
            && printed.contains("unknown")
            && !printed.contains("0.00 ±"),
        "{printed}"
    );
}
