//! What the lab found.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::json;

use super::history::Entry;
use super::mistake::{MistakeKind, Obstacle};
use super::stage::Stage;
use super::story::StoryParts;
use super::wire::Texts;
use crate::input::protocol::Protocol;
use crate::storage::Configuration;

/// The result of one stage. It prints as `netknit lab` reports it, and serialises to an item of its `stages`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The stage.
    pub stage: Stage,
    /// Whether the stage was finished, and no mistake was found.
    pub passed: bool,
    /// The same, and if it has not passed, whether that is the node's fault.
    pub verdict: Verdict,
    /// The first mistake, in its shortest form.
    pub fault: Option<Fault>,
    /// What was tried until then.
    pub tried: Tried,
}

/// How a stage ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// No mistake was found.
    Passed,
    /// The node has a mistake.
    Failed,
    /// No mistake had been found when the time was up. The node may be right or wrong.
    OutOfTime,
}

/// A mistake, with the run that shows it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fault {
    /// What kind of thing went wrong.
    pub kind: MistakeKind,
    /// The same in words. Further lines may quote the program.
    pub summary: String,
    /// What led to it, line by line. It is empty if no run is to blame.
    pub story: Vec<String>,
    /// The same story in parts.
    #[serde(flatten)]
    pub parts: StoryParts,
    /// Likely causes, where the lab can guess at them. A story ends with these.
    pub hints: Vec<String>,
    /// The name of the protocol.
    pub protocol: String,
    /// The number of nodes, and the word with which [`Lab::replay`](super::Lab::replay) plays the run again.
    #[serde(flatten, serialize_with = "with_both_keys")]
    pub case: Option<Replayable>,
    #[serde(skip)]
    pub(crate) recording: Option<Recording>,
}

/// Names a run of a protocol.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Replayable {
    /// The number of nodes.
    pub n: u32,
    /// The pairs and the faults.
    pub case: String,
}

/// `n` and `case` are `null` if no run is to blame, so that a reader of the JSON always finds them.
fn with_both_keys<S: Serializer>(run: &Option<Replayable>, serializer: S) -> Result<S::Ok, S::Error> {
    let (n, case) = run.as_ref().map(|run| (run.n, &run.case)).unzip();
    json!({"n": n, "case": case}).serialize(serializer)
}

/// The run itself, for a page to draw.
#[derive(Clone)]
pub(crate) struct Recording {
    pub protocol: Protocol,
    pub start: Configuration,
    pub pairs: Vec<(u32, u32)>,
    pub history: Vec<Entry>,
    pub texts: Texts,
}

impl fmt::Debug for Recording {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} entries", self.history.len())
    }
}

/// What a stage tried, and what it measured on the way.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Tried {
    /// The names of the protocols.
    pub protocols: Vec<String>,
    /// All runs.
    pub runs: u64,
    /// Their events. Most were answered from memory.
    pub events: u64,
    /// The short runs in which each single fault was placed at every point.
    pub short_runs: u64,
    /// Those in which every two were.
    pub short_runs_with_two_faults: u64,
    /// The runs in which every message took the same time.
    pub lockstep_runs: u64,
    /// The seeded runs with many faults.
    pub random_runs: u64,
    /// The runs that the lab could not play to their end, as they were too long or too large. They say nothing.
    pub runs_cut_short: u64,
    /// The different sizes and reasons among those, such as "a run of 300 steps had too many events".
    pub why_cut_short: Vec<String>,
    /// In a case that was replayed: the faults that did not happen, because the run had no such message.
    pub faults_not_applied: Vec<String>,
    /// The steps of the longest run that was judged.
    pub longest_run: u64,
    /// The messages between nodes for each step, in a long run with no fault.
    pub messages_a_step: f64,
    /// The largest memory of a node in such a run, with its disk, in bytes of JSON.
    pub largest_memory: usize,
    /// Whether that was much larger than in the run's first quarter.
    pub memory_grows: bool,
}

impl Tried {
    pub(super) fn note_cut_short(&mut self, steps: usize, obstacle: Obstacle) {
        self.runs_cut_short += 1;
        let size = if steps == 1 { "1 step".into() } else { format!("{steps} steps") };
        let why = format!("a run of {size} {}", obstacle.describe());
        if !self.why_cut_short.contains(&why) {
            self.why_cut_short.push(why);
        }
    }

    pub(super) fn measure(&mut self, history: &[Entry], steps: usize, texts: &Texts) {
        let largest = |entries: &[Entry]| {
            entries
                .iter()
                .filter_map(Entry::reply)
                .map(|reply| reply.held.bytes_kept(texts))
                .max()
                .unwrap_or(0)
        };
        let (early, overall) = (largest(&history[..history.len() / 4]), largest(history));
        self.largest_memory = self.largest_memory.max(overall);
        // Longer step numbers add a few bytes to any memory. A list of steps adds some for each.
        self.memory_grows |= overall > early + steps / 2;
        let messages = history.iter().filter(|entry| entry.letter.is_between_nodes()).count();
        self.messages_a_step = self.messages_a_step.max(messages as f64 / steps as f64);
    }
}

impl Fault {
    /// The summary as a sentence, and without what it quotes.
    pub fn headline(&self) -> String {
        let mut letters = self.summary.lines().next().unwrap_or_default().chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(fault) = &self.fault else { return write!(f, "{}: passed.\n{}", self.stage, self.tried) };
        let verdict = if self.verdict == Verdict::OutOfTime { "OUT OF TIME" } else { "FAILED" };
        write!(f, "{}: {verdict}. {}", self.stage, fault.headline())?;
        for quoted in fault.summary.lines().skip(1) {
            write!(f, "\n  | {quoted}")?;
        }
        let Some(Replayable { n, .. }) = fault.case else {
            return fault.hints.iter().try_for_each(|hint| write!(f, "\n\n  {hint}"));
        };
        write!(f, "\n\n  The shortest story, with {} on {n} nodes:", fault.protocol)?;
        fault.story.iter().try_for_each(|line| write!(f, "\n{}", format!("  {line}").trim_end()))
    }
}

impl fmt::Display for Tried {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_REASONS: usize = 6;
        let Self {
            runs,
            short_runs,
            short_runs_with_two_faults,
            lockstep_runs,
            random_runs,
            messages_a_step,
            largest_memory,
            ..
        } = self;
        writeln!(
            f,
            "  Tried {runs} runs of {}. That is a test, and not a proof.",
            self.protocols.join(", ")
        )?;
        writeln!(
            f,
            "  The lab put one fault at every point of {short_runs} short runs, and two faults in {short_runs_with_two_faults} of them. \
             {random_runs} runs were random. Of all runs, {lockstep_runs} were in lockstep."
        )?;
        if self.runs_cut_short > 0 {
            writeln!(
                f,
                "  {} of the runs could not be judged. That is no fault of the node, but a mistake that shows only there was not found:",
                self.runs_cut_short
            )?;
            self.why_cut_short.iter().take(MOST_REASONS).try_for_each(|why| writeln!(f, "    {why}"))?;
        }
        let growth = if self.memory_grows { "grows with the run" } else { "does not grow with the run" };
        write!(
            f,
            "  {messages_a_step:.1} messages a step between nodes. The largest memory was {largest_memory} bytes, and {growth}."
        )
    }
}
