//! The lab: a student writes the node, and netknit finds its first mistake.
//!
//! A node is a [`Program`]: a function from one event to one reply, in the wire format of `docs/lab.md`.
//! The lab is the scheduler, the network, the edge map and the observer.
//!
//! ```
//! use netknit::lab::{Lab, MistakeKind, Stage};
//! use serde_json::{Value, json};
//!
//! // A node that never does anything.
//! let report = Lab::new().check(Stage::Handshake, &mut |_: &Value| json!({}))?;
//! assert_eq!(report.fault.map(|fault| fault.kind), Some(MistakeKind::Stall));
//! # Ok::<(), netknit::Error>(())
//! ```

// `search` picks each `case`, `play` runs it on the `network`, and `judge` watches. The program is asked
// through `answers`, in the format of `wire`. A failure goes through `shrink`, and `story` tells it.
mod answers;
mod case;
mod exercise;
mod hints;
mod history;
mod judge;
mod language;
mod liveness;
mod mistake;
mod network;
mod play;
mod program;
mod queue;
mod reply;
mod report;
mod search;
mod shrink;
mod stage;
mod story;
mod time;
mod watch;
mod wire;

pub use exercise::scramble;
pub(crate) use history::{Fate, Way};
pub(crate) use language::Language;
#[cfg(test)]
pub(crate) use language::WholeProgram;
pub use mistake::MistakeKind;
pub use program::{Breakdown, Program};
pub(crate) use report::Recording;
pub use report::{Fault, Replayable, Report, Tried, Verdict};
pub use stage::Stage;
pub(crate) use story::Narrator;
pub use story::{Row, StoryParts, Waiting};
pub(crate) use watch::watch;
pub(crate) use wire::Sent;

use self::answers::{Answers, Asking};
use self::case::Case;
use self::exercise::Exercise;
use self::history::Entry;
use self::mistake::{Detail, Mistake};
use self::play::{Bench, Played};
use self::search::{CaseSearch, Stop};
use self::story::Telling;
use crate::error::{Error, Result, refuse};
use crate::input::protocol::Protocol;
use crate::limits::MAX_LAB_NODES;
use crate::model::{NodeId, Step};
use crate::simulation::judge::log;
use crate::simulation::monitor::Monitor;

/// A node with the loop and a helper for δ, and no part of the answer.
pub const PYTHON_STARTER: &str = include_str!("starters/node.py");
/// The same in JavaScript, for Node.js.
pub const JAVASCRIPT_STARTER: &str = include_str!("starters/node.js");
/// The same in Java 17, as one source file.
pub const JAVA_STARTER: &str = include_str!("starters/Node.java");
/// The same in Go 1.18, as one source file.
pub const GO_STARTER: &str = include_str!("starters/node.go");

/// What a node is tried on. By default that is [`scramble`], `2-slot` and `global-star`, on 2 to 32 nodes.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Lab {
    protocol: Option<Protocol>,
    n: Option<u64>,
    seed: u64,
    monitor: Monitor,
}

impl Lab {
    /// The default lab, with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this protocol alone.
    pub fn protocol(self, protocol: &Protocol) -> Self {
        Self { protocol: Some(protocol.clone()), ..self }
    }

    /// Uses this many nodes in every run. A failure may be shrunk to fewer.
    pub fn n(self, n: u64) -> Self {
        Self { n: Some(n), ..self }
    }

    /// The seed of the random runs.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// A handle that can interrupt the lab, and counts the runs of a stage.
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self }
    }

    /// Looks for a mistake, and shrinks the first that it finds.
    ///
    /// # Errors
    /// If the protocol or n does not suit the lab, or it is interrupted. A fault of the program is no error.
    pub fn check(&self, stage: Stage, program: &mut dyn Program) -> Result<Report> {
        let mut tried = Tried::default();
        self.monitor.begin(0);
        for (place, exercise) in self.exercises()?.iter().enumerate() {
            tracing::info!(target: log::LAB, "{stage}: tries {}", exercise.protocol);
            tried.protocols.push(exercise.protocol.name().into());
            let mut bench =
                Bench { stage, exercise, answers: Answers::new(program, exercise.protocol.table()) };
            if let Err(breakdown) = bench.answers.send_rules() {
                return self.report(
                    stage,
                    Some(fault_of_no_run(exercise, Mistake::of_breakdown(breakdown))),
                    tried,
                );
            }
            let n = self.n.map(|n| n as u32);
            let mut search = CaseSearch {
                bench: &mut bench,
                tried: &mut tried,
                monitor: &self.monitor,
                n,
                seed: self.seed,
            };
            let searched = if place == 0 { search.run_in_depth() } else { search.run_briefly() };
            match searched {
                Ok(()) => {}
                Err(Stop::Interrupted) => return Err(Error::Interrupted),
                Err(Stop::Failed(case, mistake)) => {
                    return self.report(stage, Some(self.explain(&mut bench, *case, mistake)), tried);
                }
            }
        }
        self.report(stage, None, tried)
    }

    /// Plays the [case](Replayable) of a fault again, with the first protocol, and asks each of its events once.
    ///
    /// # Errors
    /// As for [`check`](Self::check), or if n is not set or the case is not one of this stage.
    pub fn replay(&self, stage: Stage, case: &str, program: &mut dyn Program) -> Result<Report> {
        let Some(n) = self.n else {
            refuse!("a case needs its number of nodes. Copy the whole command from the report")
        };
        let exercise = self.exercises()?.swap_remove(0);
        let case = Case::parse(case, n as u32, stage)?;
        let mut bench =
            Bench { stage, exercise: &exercise, answers: Answers::new(program, exercise.protocol.table()) };
        bench.answers.asking = Asking::Everything;
        let played = bench.play(&case);
        let was_sent = |id| played.history.iter().any(|entry| entry.letter.id == id);
        let not_applied = case.faults.iter().filter(|fault| !was_sent(fault.subject()));
        let tried = Tried {
            protocols: vec![exercise.protocol.name().into()],
            runs: 1,
            faults_not_applied: not_applied.map(ToString::to_string).collect(),
            ..Tried::default()
        };
        self.report(stage, fault_of_run(&bench, &case, &played), tried)
    }

    fn report(&self, stage: Stage, fault: Option<Fault>, tried: Tried) -> Result<Report> {
        self.monitor.check()?;
        let verdict = match &fault {
            None => Verdict::Passed,
            Some(fault) if fault.kind == MistakeKind::OutOfTime => Verdict::OutOfTime,
            Some(_) => Verdict::Failed,
        };
        Ok(Report { stage, passed: fault.is_none(), verdict, fault, tried })
    }

    fn exercises(&self) -> Result<Vec<Exercise>> {
        let protocols = match &self.protocol {
            Some(protocol) => vec![protocol.clone()],
            None => {
                vec![scramble(), Protocol::builtin("2-slot", &[])?, Protocol::builtin("global-star", &[])?]
            }
        };
        let exercises = protocols.into_iter().map(Exercise::new).collect::<Result<Vec<_>>>()?;
        for exercise in &exercises {
            match self.n {
                Some(n) if n > MAX_LAB_NODES.into() => {
                    refuse!("n = {n} is past the lab's limit of {MAX_LAB_NODES} nodes. Use fewer")
                }
                // A run says best why it cannot have this n.
                Some(n) => drop(crate::simulation::scenario::Scenario::new(
                    &exercise.protocol,
                    n,
                    &Default::default(),
                )?),
                None if exercise.fewest_nodes(2).is_some() => {}
                None => refuse!(
                    "{} allows no n up to the lab's limit of {MAX_LAB_NODES}. Use smaller parameters",
                    exercise.protocol
                ),
            }
        }
        Ok(exercises)
    }

    fn explain(&self, bench: &mut Bench<'_>, case: Case, mistake: Mistake) -> Fault {
        if !mistake.kind.has_a_story() {
            return fault_of_no_run(bench.exercise, mistake);
        }
        let case = shrink::shrink(bench, case, mistake.clone(), &self.monitor);

        // The student will play this case in a new process. If it passes there, then something that the program
        // kept from earlier runs is the true cause, and shows as a second reply to one of these events.
        bench.answers.start_afresh();
        let mut played = bench.play(&case);
        let again = played.mistake();
        if again.is_some_and(|again| again.kind == MistakeKind::OutOfTime) {
            // The mistake was found in time, so it is told from the answers that are remembered.
            played = bench.play(&case);
        } else if mistake.detail == Detail::ReplyTooLate
            && !again.is_some_and(|again| again.kind.has_a_story())
        {
            let text = "one reply did not come in time, but it did when the run was played again. The machine may \
                        be busy, so try once more";
            return fault_of_no_run(bench.exercise, Mistake::new(MistakeKind::OutOfTime, text.into()));
        }
        fault_of_run(bench, &case, &played).unwrap_or_else(|| fault_of_no_run(bench.exercise, mistake))
    }
}

fn fault_of_no_run(exercise: &Exercise, Mistake { kind, text, .. }: Mistake) -> Fault {
    let (protocol, hints) = (exercise.protocol.name().into(), hints::for_kind(kind));
    Fault {
        kind,
        summary: text,
        story: Vec::new(),
        parts: StoryParts::default(),
        hints,
        protocol,
        case: None,
        recording: None,
    }
}

fn fault_of_run(bench: &Bench<'_>, case: &Case, played: &Played) -> Option<Fault> {
    let (exercise, texts, history) = (bench.exercise, &bench.answers.texts, &played.history);
    let narrator = Narrator { protocol: &exercise.protocol, texts, history };
    for (place, Entry { letter, .. }) in history.iter().enumerate() {
        let _about = (log::about_step(Step(letter.id.step.into()), true), log::about_node(NodeId(letter.to)));
        tracing::debug!(target: log::LAB, "{}", narrator.sentences(place).join(" "));
    }

    let mistake = played.mistake()?;
    let mut fault = fault_of_no_run(exercise, mistake.clone());
    if !fault.kind.has_a_story() {
        return Some(fault);
    }
    fault.case = Some(Replayable { n: case.n, case: case.to_string() });
    fault.parts = narrator.story(exercise, case, mistake);
    fault.hints.extend(hints::about_edges(mistake, history));
    fault.hints.extend(hints::about_keys(mistake, history, texts));
    fault.story = story::lines(&fault.parts, fault.kind, &fault.protocol);
    fault.story.extend(fault.hints.iter().flat_map(|hint| [String::new(), hint.clone()]));

    // The picture shows a loop twice, so that it looks like one.
    let Telling { end, loop_start } = Telling::of(history, mistake.detail);
    let drawn = &history[..history.len().min(2 * end - loop_start.unwrap_or(end))];
    fault.recording = Some(recording_of(bench, case, drawn));
    Some(fault)
}

fn recording_of(Bench { exercise, answers, .. }: &Bench<'_>, case: &Case, history: &[Entry]) -> Recording {
    let introduced = history.iter().filter(|entry| matches!(entry.fate, Fate::Introduced)).count();
    Recording {
        protocol: exercise.protocol.clone(),
        start: exercise.configuration(&exercise.start(case.n)),
        pairs: case.pairs[..introduced].to_vec(),
        history: history.to_vec(),
        texts: answers.texts.clone(),
    }
}
