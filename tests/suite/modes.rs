//! The two modes agree with each other, and with the reference simulator.

use std::sync::mpsc;
use std::time::Duration;

use netknit::{Mode, Monitor, NodeId, Scheduler, Simulation, Until, Verdict};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::support::random::{output_of, rng};
use crate::support::reference::Rules;
use crate::support::{MODES, SCHEDULERS, builtin, parse, run, sequential};

/// A random protocol with random threads, in-flight limit, jitter and step limit.
fn random_setup(case: u64) -> (Rules, Simulation) {
    let (rules, mut rng) = (Rules::random(case), rng(case));
    let is_jittery = case.is_multiple_of(8);
    let builder = Simulation::builder(&rules.protocol(), *[2, 3, 5, 9, 24, 70].choose(&mut rng).unwrap())
        .seed(rng.random())
        .threads(rng.random_range(1..=4))
        .in_flight(*[1, 2, 7, 256].choose(&mut rng).unwrap())
        .jitter(Duration::from_micros(if is_jittery { 30 } else { 0 }))
        .max_steps(rng.random_range(0..if is_jittery { 200 } else { 4_000 }));
    (rules, builder.build().unwrap())
}

#[test]
fn both_modes_match_the_reference_simulator_on_random_protocols() {
    let mut verdicts = Vec::new();
    for case in 0..400 {
        let (rules, simulation) = random_setup(case);
        for mode in MODES {
            let (sender, steps) = mpsc::channel();
            let watcher = move |it: &netknit::Interaction| sender.send(it.encounter.step.0).unwrap();
            let outcome = simulation.to_builder().mode(mode).build().unwrap().run_with(watcher).unwrap();
            let plain = rules.run(outcome.n() as usize, outcome.seed(), outcome.steps());
            let what = format!("case {case}, {mode} mode\n{}", rules.text());
            assert_eq!(steps.try_iter().collect::<Vec<_>>(), plain.effective, "{what}");
            assert_eq!(outcome.running_time(), plain.running_time, "{what}");
            assert_eq!(output_of(&outcome), rules.output_of(&plain.world), "{what}");
            for (u, state) in (0..).zip(&plain.world.states) {
                assert_eq!(outcome.state(NodeId(u)), format!("s{state}"), "{what}");
            }
            if outcome.n() <= 24 {
                assert_eq!(
                    outcome.verdict() == Verdict::Silent,
                    rules.successors(&plain.world).is_empty(),
                    "{what}"
                );
            }
            verdicts.push(outcome.verdict());
        }
    }
    for verdict in [Verdict::Silent, Verdict::OutputStable, Verdict::Undecided] {
        assert!(verdicts.iter().filter(|&&it| it == verdict).count() > 40, "the cases cover {verdict}");
    }
}

#[test]
fn modes_agree_under_any_threads_limits_and_delays_with_either_scheduler() {
    for (case, scheduler) in (1_000..1_250).flat_map(|case| SCHEDULERS.map(|scheduler| (case, scheduler))) {
        let (rules, simulation) = random_setup(case);
        let comparison = simulation.to_builder().scheduler(scheduler).build().unwrap().compare().unwrap();
        assert_eq!(comparison.difference, None, "case {case}\n{}", rules.text());
    }
}

#[test]
fn the_sieve_keeps_to_the_reference_on_long_runs_of_random_protocols() {
    for case in 0..120 {
        let rules = Rules::random(case);
        let outcome = run(sequential(&rules.protocol(), 150, case).until(Until::Silent).max_steps(30_000));
        let mut world = rules.start(150);
        let meet = |&step: &u64| {
            let (u, v) = crate::support::reference::pair(case, 150, step);
            rules.meet(&mut world, u, v)
        };
        assert_eq!((1..=30_000).filter(meet).count() as u64, outcome.effective_steps(), "{}", rules.text());
        assert_eq!(output_of(&outcome), rules.output_of(&world), "{}", rules.text());
    }
}

#[test]
fn a_hundred_thousand_actors_build_the_tree_of_the_sequential_engine() {
    let comparison =
        Simulation::builder(&builtin("2-slot", &[]), 100_000).seed(1).build().unwrap().compare().unwrap();
    assert_eq!((comparison.difference, comparison.actor.target_holds()), (None, Some(true)));
}

#[test]
fn traffic_counts_messages_overlap_and_causal_depth() {
    let setup = Simulation::builder(&builtin("2-slot", &[]), 200).seed(5);
    let (lockstep, free) = (run(setup.clone().in_flight(1)), run(setup));
    let (one, many) = (lockstep.traffic().unwrap(), free.traffic().unwrap());
    assert_eq!((one.peak_in_flight, one.messages), (1, 5 * lockstep.steps()));
    assert!(many.peak_in_flight > 4);

    let mut depths = [0; 200];
    for step in 1..=free.steps() {
        let (u, v) = crate::support::reference::pair(5, 200, step);
        [depths[u], depths[v]] = [depths[u].max(depths[v]) + 1; 2];
    }
    assert_eq!([one.causal_depth, many.causal_depth], [depths.into_iter().max().unwrap(); 2]);
}

#[test]
fn an_interrupted_run_is_a_true_prefix() {
    let protocol = parse("start a\n(a, a, 0) -> (a, a, 1)\n(a, a, 1) -> (a, a, 0)");
    for (mode, scheduler) in MODES.into_iter().flat_map(|mode| SCHEDULERS.map(|scheduler| (mode, scheduler)))
    {
        let monitor = Monitor::new();
        let setup = sequential(&protocol, 300, 1).scheduler(scheduler);
        let simulation = setup.clone().mode(mode).monitor(&monitor).build().unwrap();
        let stopped = simulation
            .run_with(move |it| {
                if it.encounter.step.0 > 5_000 {
                    monitor.interrupt()
                }
            })
            .unwrap();
        assert!(stopped.was_interrupted() && stopped.verdict() == Verdict::Undecided);
        let prefix = run(setup.max_steps(stopped.steps()));
        assert_eq!((stopped.digest(), output_of(&stopped)), (prefix.digest(), output_of(&prefix)));
    }
}

#[tokio::test]
async fn the_library_works_inside_a_callers_runtime() {
    for mode in MODES {
        let simulation = sequential(&builtin("cross-edges", &[]), 10, 42).mode(mode).build().unwrap();
        assert_eq!(simulation.run().unwrap().running_time(), 90);
        let spawned = tokio::spawn(async move { simulation.run_async().await });
        assert_eq!(spawned.await.unwrap().unwrap().running_time(), 90);
    }
}

#[tokio::test]
async fn dropping_a_run_leaves_no_task_behind() {
    let simulation = Simulation::builder(&builtin("k-regular", &[]), 60).seed(1).build().unwrap();
    assert!(tokio::time::timeout(Duration::from_millis(30), simulation.run_async()).await.is_err());
    let alive = || tokio::runtime::Handle::current().metrics().num_alive_tasks();
    for _ in 0..1_000 {
        tokio::task::yield_now().await;
    }
    assert_eq!(alive(), 0);
}

#[test]
fn a_watcher_that_panics_gives_an_error_and_no_hang() {
    for scheduler in [Scheduler::Uniform, Scheduler::Skip] {
        let simulation = sequential(&builtin("2-slot", &[]), 30, 1)
            .mode(Mode::Actor)
            .scheduler(scheduler)
            .build()
            .unwrap();
        let error = simulation.run_with(|_| panic!("on purpose")).unwrap_err().to_string();
        assert!(error.contains("the observer") && error.contains("on purpose"), "{error}");
    }
}
