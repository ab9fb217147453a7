//! Random protocols with a start, an interaction graph, chances and crashes, alone and together.

use std::sync::mpsc;

use netknit::verifier::Verifier;
use netknit::{
    Mode, NodeId, Outcome, Safeguard, Scheduler, Script, Simulation, SimulationBuilder, Until, Verdict,
};
use rand::RngExt;

use crate::support::random::{output_of, rng};
use crate::support::reference::World;
use crate::support::scene::{CRASHED, Scene};
use crate::support::{MODES, SCHEDULERS, assert_mean, run};

fn setup(scene: &Scene, seed: u64) -> SimulationBuilder {
    Simulation::builder(&scene.protocol(), scene.start.states.len() as u64)
        .choices(scene.choices())
        .seed(seed)
}

fn crashes(outcome: &Outcome) -> Vec<(u64, usize)> {
    outcome.crashes().map(|(step, node)| (step, node.0 as usize)).collect()
}

/// Runs it, and holds every effective step, the end and the verdict to the reference simulator.
fn check(scene: &Scene, builder: SimulationBuilder, pair: impl Fn(u64) -> Option<(usize, usize)>) -> Outcome {
    let (sender, steps) = mpsc::channel();
    let outcome =
        builder.build().unwrap().run_with(move |it| sender.send(it.encounter.step.0).unwrap()).unwrap();
    let plain = scene.run(outcome.seed(), outcome.steps(), &crashes(&outcome), &pair);
    let what = format!("seed {}, {} mode\n{}{scene:?}", outcome.seed(), outcome.mode(), scene.text());

    assert_eq!(steps.try_iter().collect::<Vec<_>>(), plain.effective, "{what}");
    assert_eq!(
        (outcome.running_time(), output_of(&outcome)),
        (plain.running_time, scene.output_of(&plain.world)),
        "{what}"
    );
    for (u, &state) in (0..).zip(&plain.world.states) {
        let name = if state == CRASHED { "(crashed)".into() } else { format!("s{state}") };
        assert_eq!(outcome.state(NodeId(u)), name, "{what}");
    }

    let are_all_done = outcome.crashes().len() == scene.crashes.len();
    assert_eq!(
        outcome.verdict() == Verdict::Silent,
        are_all_done && scene.successors(&plain.world).is_empty(),
        "{what}"
    );
    assert!(are_all_done || outcome.verdict() == Verdict::Undecided, "{what}");
    if outcome.n() <= 4 && outcome.verdict() != Verdict::Undecided {
        assert!(scene.is_stable(&plain.world), "{what}");
    }
    for (step, node) in crashes(&outcome) {
        let is_timed = scene.crashes.contains(&(Some(step), node));
        let before = || scene.run(outcome.seed(), step - 1, &crashes(&outcome), &pair).world;
        // A schedule may end with a timed crash, and then with one that has waited for it.
        let follows_one = scene.crashes.iter().any(|&(at, _)| at == Some(step));
        assert!(
            is_timed
                || (scene.crashes.contains(&(None, node))
                    && (outcome.n() > 4 || follows_one || scene.is_stable(&before()))),
            "{what}"
        );
    }
    outcome
}

#[test]
fn both_modes_match_the_reference_on_a_perfect_and_on_a_lossy_network() {
    let mut verdicts = Vec::new();
    for case in 0..800 {
        let scene = Scene::random(case, [2, 3, 4, 4, 7, 20][case as usize / 16 % 6]);
        let setup = setup(&scene, case).max_steps(case % 7 * 60).threads(1 + case as usize % 2);
        let pair = |step| Some(scene.pair(case, step));
        let sequential = check(&scene, setup.clone().mode(Mode::Sequential), pair);
        let network = setup.in_flight([1, 3, 256][case as usize % 3]);
        let actors =
            check(&scene, if case % 5 < 2 { network.loss(0.3).duplicate(0.2) } else { network }, pair);
        assert_eq!(
            (actors.digest(), actors.steps()),
            (sequential.digest(), sequential.steps()),
            "case {case}"
        );
        verdicts.push((sequential.verdict(), sequential.repair_time().is_some()));
    }
    for kind in [(Verdict::Silent, true), (Verdict::OutputStable, true), (Verdict::Undecided, false)] {
        assert!(verdicts.iter().filter(|&&it| it == kind).count() > 8, "the cases cover {kind:?}");
    }
}

#[test]
fn both_modes_match_the_reference_under_a_schedule() {
    for case in 0..320 {
        let scene = Scene::random(case, 3 + case as usize / 16 % 3);
        let mut rng = rng(case);
        let pairs: Vec<_> = (0..38).map(|_| scene.arcs[rng.random_range(0..scene.arcs.len())]).collect();
        let script = Script::new(pairs.iter().map(|&(u, v)| (NodeId(u as u32), NodeId(v as u32))));
        for mode in MODES {
            let builder = setup(&scene, case).scheduler(Scheduler::Script(script.clone())).mode(mode);
            check(&scene, builder, |step| pairs.get(step as usize - 1).copied());
        }
    }
}

#[test]
fn skip_takes_only_true_steps_and_is_the_same_in_both_modes() {
    for case in 0..480 {
        let scene = Scene::random(case, [3, 4, 9, 30][case as usize / 16 % 4]);
        let setup = setup(&scene, case).scheduler(Scheduler::Skip).max_steps(600);
        let network = if case % 3 == 0 { setup.clone().loss(0.3).duplicate(0.2) } else { setup.clone() };
        assert_eq!(network.build().unwrap().compare().unwrap().difference, None, "case {case}");

        let (sender, met) = mpsc::channel();
        let setup = setup.mode(Mode::Sequential);
        setup.clone().build().unwrap().run_with(move |it| sender.send(it.encounter).unwrap()).unwrap();
        let met: Vec<_> = met.try_iter().map(|it| (it.step.0, (it.u.0 as usize, it.v.0 as usize))).collect();
        assert!(met.iter().all(|(_, pair)| scene.arcs.contains(pair)), "case {case}");
        check(&scene, setup, |step| met.iter().find(|(at, _)| *at == step).map(|&(_, pair)| pair));
    }
}

#[test]
fn actors_without_a_safeguard_always_come_to_an_end_and_never_claim_another_result() {
    let mut diverged = 0;
    for case in (0..640).filter(|case| case & 8 != 0) {
        let scene = Scene::random(case, 5);
        let setup = setup(&scene, case).max_steps(150);
        let model = run(setup.clone().mode(Mode::Sequential));
        let broken = run(setup.loss(0.05).duplicate(0.1).without(Safeguard::ALL[case as usize / 16 % 4]));
        assert!(broken.divergence().is_some() || broken.digest() == model.digest(), "case {case}");
        diverged += u32::from(broken.divergence().is_some());
    }
    assert!(diverged > 50, "{diverged}");
}

/// Every fair execution stabilises exactly if a stable configuration can always still be reached.
fn always_stabilises(scene: &Scene, crashes: usize) -> bool {
    let all: Vec<World> = scene.futures(&scene.start, crashes).into_iter().collect();
    let place = |world: World| all.iter().position(|it| *it == world).unwrap();
    let next: Vec<Vec<usize>> =
        all.iter().map(|it| scene.successors(it).into_iter().map(place).collect()).collect();
    let with_all_that_lead_there = |mut marked: Vec<bool>| {
        while let Some(i) = (0..all.len()).find(|&i| !marked[i] && next[i].iter().any(|&j| marked[j])) {
            marked[i] = true;
        }
        marked
    };
    let outputs: Vec<_> = all.iter().map(|world| scene.output_of(world)).collect();
    let changes_now = (0..all.len()).map(|i| next[i].iter().any(|&j| outputs[j] != outputs[i])).collect();
    let stable = with_all_that_lead_there(changes_now).into_iter().map(|may_change| !may_change).collect();
    !with_all_that_lead_there(stable).contains(&false)
}

#[test]
fn the_verifier_agrees_with_a_plain_search_and_its_counterexamples_replay() {
    let mut wrong = 0;
    for case in 0..960 {
        let (scene, crashes) = (Scene::random(case, 3), usize::from(case & 8 != 0));
        let verifier =
            Verifier::with_choices(&scene.protocol(), 3, &scene.graphs()).unwrap().crashes(crashes as u32);
        let (report, whole) = (verifier.run().unwrap(), verifier.up_to_renaming(false).run().unwrap());
        let what = format!("case {case}\n{}", scene.text());
        assert_eq!(whole.configurations, scene.futures(&scene.start, crashes).len() as u64, "{what}");
        assert_eq!(
            [report.is_correct(), whole.is_correct()],
            [always_stabilises(&scene, crashes); 2],
            "{what}"
        );
        assert!(
            (report.unstable_probability.unwrap() - whole.unstable_probability.unwrap()).abs() < 1e-9,
            "{what}"
        );

        let Some(counterexample) = report.counterexample() else { continue };
        let cycle = counterexample.cycle.as_ref().unwrap();
        let script =
            Script::parse("saved", &format!("{}{cycle}{cycle}", counterexample.schedule), 3).unwrap();
        let replay = Simulation::builder(&scene.protocol(), 3)
            .choices(scene.graphs())
            .scheduler(Scheduler::Script(script));
        let outcome = run(replay.seed(case).until(Until::Silent));
        assert_eq!(outcome.effective_steps(), outcome.steps(), "{what}");
        assert!(outcome.running_time() > outcome.steps() - cycle.pairs().len() as u64, "{what}");
        wrong += 1;
    }
    assert!(wrong > 20, "{wrong}");
}

#[test]
fn both_schedulers_take_the_time_that_the_verifier_expects() {
    let mut compared = 0;
    for case in (0..64).filter(|case| case & 8 == 0) {
        let scene = Scene::random(case, 4);
        let report = Verifier::with_choices(&scene.protocol(), 4, &scene.graphs()).unwrap().run().unwrap();
        let Some(expected) = report.expected_silence_time.filter(|steps| (2.0..300.0).contains(steps)) else {
            continue;
        };
        for scheduler in SCHEDULERS {
            let setup = setup(&scene, 0).scheduler(scheduler).mode(Mode::Sequential).until(Until::Silent);
            let steps = (0..1_500).map(|seed| run(setup.clone().seed(seed)).steps() as f64);
            assert_mean(steps, expected, 0.0, &scene.text());
        }
        compared += 1;
    }
    assert!(compared > 5, "{compared}");
}
