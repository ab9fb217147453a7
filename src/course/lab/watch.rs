//! A run that is there to be watched: a student's node builds a real network, with no fault to disturb it.

use super::answers::{Answers, Asking};
use super::case::Case;
use super::exercise::Exercise;
use super::judge::meet;
use super::play::Bench;
use super::{Fault, Program, Recording, Stage, fault_of_run, recording_of};
use crate::error::{Result, refuse};
use crate::input::protocol::Protocol;
use crate::model::Step;
use crate::simulation::schedule::FixedSchedule;

/// So many of the seed's steps are looked at, and so many of those that change something are played.
const MOST_STEPS: u64 = 10_000;
const MOST_PLAYED: usize = 100;

/// The run, and the node's first mistake if it makes one. The run then ends there.
pub(crate) fn watch(
    protocol: Protocol,
    n: u32,
    program: &mut dyn Program,
) -> Result<(Recording, Option<Fault>)> {
    let exercise = Exercise::new(protocol)?;
    let Some(scenario) = exercise.scenario(n) else {
        refuse!("the lab cannot run {} on {n} nodes. Choose another n", exercise.protocol)
    };
    let (schedule, mut model) = (FixedSchedule::of_seed(scenario), exercise.start(n));
    let encounters = (0..MOST_STEPS).filter_map(|step| schedule.next_after(Step(step)));
    let effective = encounters.filter(|it| {
        let before = meet(&exercise, &mut model, it.u, it.v);
        exercise.delta(before) != before
    });
    let pairs: Vec<_> = effective.map(|it| (it.u.0, it.v.0)).take(MOST_PLAYED).collect();

    let mut answers = Answers::new(program, exercise.protocol.table());
    answers.asking = Asking::Everything;
    let (mut bench, case) =
        (Bench { stage: Stage::Handshake, exercise: &exercise, answers }, Case::calm(n, &pairs, 0));
    let played = bench.play(&case);
    let fault = fault_of_run(&bench, &case, &played);
    let told = fault.as_ref().and_then(|fault| fault.recording.clone());
    Ok((told.unwrap_or_else(|| recording_of(&bench, &case, &played.history)), fault))
}
