//! Batches against the verifier and against `uniform`. Left alone a small run would only jump, so these choose the way.

use super::collisions::Batch;
use super::*;
use crate::analysis::verifier::Verifier;
use crate::{Mode, Protocol, Scheduler, Simulation, SimulationBuilder, Until};

type Way = fn(&mut Population<'_>, Survey, u64);

/// It has a one-way rule, chances, edges and swaps. Its output, its counts and its swaps each end in their own time.
const MIXED: &str = "
    start a = n / 2, b
    output a c d
    (a, b) -> (a, c)
    (b, a) -> (b, a)
    (a, a, 0) -> (d, d, 1) with probability 0.1
    (a, a, 0) -> (a, c, 0) with probability 0.2
    (c, c) -> (c, d) with probability 0.7
    (c, d) -> (d, c)";

/// From the first step on, swaps, changes of the counts and changes of the output are all common.
const EVERY_IMPACT: &str = "
    start a = n / 3, b = n / 3, c
    output a b c d
    (a, b) -> (b, a)
    (a, c) -> (d, c)
    (b, c) -> (e, c)";

/// Each node counts its steps, so the counts show every collision.
const TALLY: &str = "start s_0\n(s_i, s_j) -> (s_{i+1}, s_{j+1}) for i, j < 3";

fn parse(text: &str) -> Protocol {
    Protocol::parse("test", text).unwrap()
}

fn builtin(name: &str) -> Protocol {
    Protocol::builtin(name, &[]).unwrap()
}

fn batches_of<const STEPS: u64>(population: &mut Population<'_>, _: Survey, most: u64) {
    collisions::take(population, most.min(STEPS));
}

fn runs(setup: &SimulationBuilder, way: Way, seeds: u64) -> impl Iterator<Item = Counted> + use<> {
    let mut scenario = setup.clone().scheduler(Scheduler::Batch).build().unwrap().scenario().clone();
    (0..seeds).map(move |seed| {
        scenario.seed = seed;
        run_by(&scenario, &Monitor::new(), way)
    })
}

/// By how many standard errors the mean running time is off the verifier's.
fn error_of_mean(protocol: &Protocol, n: u64, way: Way) -> f64 {
    const SEEDS: u64 = 10_000;
    let report = serde_json::json!(Verifier::new(protocol, n).unwrap().run().unwrap());
    let expected = report["expected_running_time"].as_f64().unwrap();
    let errors = runs(&Simulation::builder(protocol, n), way, SEEDS)
        .map(|it| it.findings.running_time as f64 - expected);
    let (sum, squares) = errors.fold((0.0, 0.0), |(sum, squares), it| (sum + it, squares + it * it));
    sum.abs() / f64::sqrt(squares).max(1.0)
}

#[test]
fn every_way_has_the_verifiers_mean_running_time() {
    let ways: [Way; 3] = [batches_of::<3>, batches_of::<25>, jump];
    for (protocol, n) in
        [(builtin("epidemic"), 2), (builtin("2-slot"), 7), (builtin("leader-election"), 5), (parse(MIXED), 6)]
    {
        for (place, way) in ways.into_iter().enumerate() {
            let error = error_of_mean(&protocol, n, way);
            assert!(error < 4.0, "{protocol}, way {place}: {error} standard errors");
        }
    }
}

/// For each run: its running time, settling time, effective steps, edges, and the count of each state.
type Sample = Vec<Vec<u64>>;

fn measures(protocol: &Protocol, Counted { findings, census, edges }: Counted) -> Vec<u64> {
    let count = |state| census.iter().find(|&&(it, _)| it == state).map_or(0, |&(_, nodes)| nodes.into());
    let times = [findings.running_time, findings.settling_time, findings.effective_steps, edges];
    times.into_iter().chain(protocol.states().map(count)).collect()
}

fn under_uniform(setup: &SimulationBuilder, seeds: u64) -> Sample {
    let one = |seed| {
        let simulation = setup.clone().mode(Mode::Sequential).seed(seed).build().unwrap();
        let lanes = crate::simulation::schedule::lanes::Lanes::chosen().unwrap();
        let ended = crate::simulation::engine::sequential::run(
            simulation.scenario(),
            lanes,
            simulation.supervisor(None),
        )
        .unwrap();
        let end = ended.configuration;
        let census = end.live_states().map(|state| (state, end.count(state))).collect();
        let edges = crate::Graph::of(simulation.protocol().table(), end).edge_count();
        measures(simulation.protocol(), Counted { findings: ended.findings, census, edges })
    };
    (0..seeds).map(one).collect()
}

/// The statistic of Kolmogorov and Smirnov, for the measure that differs most. By chance one measure has it above
/// [`DIFFERENT`] once in 8,000 times.
fn distance(expected: &Sample, setup: &SimulationBuilder, way: Way) -> f64 {
    let protocol = setup.clone().build().unwrap().protocol().clone();
    let found: Sample = runs(setup, way, expected.len() as u64).map(|it| measures(&protocol, it)).collect();
    let of_measure = |measure: usize| {
        let [left, right] = [expected, &found].map(|sample| {
            let mut values: Vec<u64> = sample.iter().map(|run| run[measure]).collect();
            values.sort_unstable();
            values
        });
        let gap_at = |value: &u64| {
            left.partition_point(|it| it <= value).abs_diff(right.partition_point(|it| it <= value))
        };
        left.iter().chain(&right).map(gap_at).max().unwrap()
    };
    (0..found[0].len()).map(of_measure).max().unwrap() as f64 / (2.0 * found.len() as f64).sqrt()
}

const DIFFERENT: f64 = 2.2;

#[test]
fn whole_runs_with_long_batches_are_distributed_as_under_uniform() {
    for protocol in [builtin("k-slot"), builtin("approximate-majority"), builtin("epidemic")] {
        let setup = Simulation::builder(&protocol, 2_000);
        let expected = under_uniform(&setup, 600);
        for way in [batch_or_jump as Way, batches_of::<150>] {
            let distance = distance(&expected, &setup, way);
            assert!(distance < DIFFERENT, "{protocol}: {distance}");
        }
    }
}

#[test]
fn a_run_that_is_cut_short_has_its_last_steps_where_uniform_has_them() {
    for (text, n, steps) in
        [(MIXED, 4, 6), (MIXED, 60, 45), (MIXED, 60, 900), (EVERY_IMPACT, 600, 10), (TALLY, 1_000, 100)]
    {
        let setup = Simulation::builder(&parse(text), n).until(Until::Silent).max_steps(steps);
        let expected = under_uniform(&setup, 5_000);
        for way in [batches_of::<9> as Way, batches_of::<1_000>, jump] {
            let distance = distance(&expected, &setup, way);
            assert!(distance < DIFFERENT, "n = {n}, {steps} steps: {distance}");
        }
    }
}

#[test]
fn a_slightly_wrong_batch_is_caught() {
    /// It overlooks that a node may come twice, which here happens in one step of ten.
    fn without_collisions(population: &mut Population<'_>, _: Survey, most: u64) {
        let mut batch = Batch::begin(population);
        batch.put_off(most.min(100));
        batch.end();
    }
    let setup = Simulation::builder(&builtin("k-slot"), 2_000).max_steps(8_000);
    let expected = under_uniform(&setup, 3_000);
    assert!(distance(&expected, &setup, batches_of::<100>) < DIFFERENT);
    assert!(distance(&expected, &setup, without_collisions) > DIFFERENT);

    /// It is right but for the last change of the output, which it puts at the end of its batch.
    fn dated_late(population: &mut Population<'_>, survey: Survey, most: u64) {
        let before = population.progress.running_time;
        batches_of::<3>(population, survey, most);
        if population.progress.running_time > before {
            population.progress.running_time = Step(population.now);
        }
    }
    assert!(error_of_mean(&builtin("2-slot"), 7, dated_late) > 4.0);
}
