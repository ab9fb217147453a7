//! The values in `data/expected.json`, which come from a separate implementation of the contracts.

use netknit::verifier::Verifier;
use netknit::{Protocol, Step, Uniform};
use serde_json::{Value, json};

use crate::support::{MODES, SCHEDULERS, assert_mean, builtin, harmonic, reference, run, sequential};

fn section(name: &str) -> Vec<Value> {
    let all: Value = serde_json::from_str(include_str!("../data/expected.json")).unwrap();
    all[name].as_array().filter(|cases| !cases.is_empty()).unwrap().clone()
}

fn protocol(case: &Value) -> Protocol {
    builtin(case["protocol"].as_str().unwrap(), &[("k", case["k"].as_i64().unwrap())])
}

#[test]
fn the_uniform_schedule_draws_the_expected_pairs() {
    for case in section("pairs") {
        let [seed, n, first] = ["seed", "n", "first_step"].map(|key| case[key].as_u64().unwrap());
        for (step, expected) in (first..).zip(case["pairs"].as_array().unwrap()) {
            let drawn = Uniform::new(seed, n as u32).unwrap().encounter(Step(step));
            assert_eq!(&json!([drawn.u, drawn.v]), expected);
            assert_eq!(&json!(reference::pair(seed, n, step)), expected);
        }
    }
}

#[test]
fn both_modes_give_the_expected_runs() {
    for (case, mode) in section("runs").iter().flat_map(|case| MODES.map(|mode| (case, mode))) {
        let outcome =
            run(sequential(&protocol(case), case["n"].as_u64().unwrap(), case["seed"].as_u64().unwrap())
                .mode(mode));
        for key in ["running_time", "effective_steps", "states", "edges"] {
            assert_eq!(json!(outcome)[key], case[key], "{key} of {case} in {mode} mode");
        }
        if let Some(edges) = case.get("edge_list") {
            assert_eq!(&json!(outcome.graph().edges().collect::<Vec<_>>()), edges);
        }
    }
}

/// Protocol, n and the exact mean running time.
fn exact_means() -> Vec<(Protocol, u64, f64)> {
    let listed = section("exact_mean_running_time").into_iter().map(|case| {
        let steps = case["steps"].as_str().unwrap();
        let (above, below) = steps.split_once('/').unwrap_or((steps, "1"));
        (
            protocol(&case),
            case["n"].as_u64().unwrap(),
            above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap(),
        )
    });
    let classic = [2, 7, 30].into_iter().flat_map(|n| {
        let others = (n - 1) as f64;
        [
            (builtin("epidemic", &[]), n, others * harmonic(n - 1)),
            (builtin("leader-election", &[]), n, others * others),
        ]
    });
    listed.chain(classic).collect()
}

#[test]
fn both_schedulers_meet_the_exact_means() {
    for (protocol, n, mean) in exact_means() {
        for scheduler in SCHEDULERS {
            let time =
                |seed| run(sequential(&protocol, n, seed).scheduler(scheduler.clone())).running_time() as f64;
            assert_mean(
                (0..6_000).map(time),
                mean,
                0.0,
                &format!("{protocol}, n = {n}, {}", scheduler.name()),
            );
        }
    }
}

#[test]
fn the_verifier_gives_the_exact_means() {
    for (protocol, n, mean) in exact_means() {
        let exact = Verifier::new(&protocol, n).unwrap().run().unwrap().expected_running_time.unwrap();
        assert!((exact - mean).abs() < 1e-9, "{protocol}, n = {n}: {exact}, expected {mean}");
    }
}
