//! The observer: effective interactions in step order → running time, verdict and digest.
//!
//! This is plain synchronous code, and both engines feed it. It claims only what it has proved.
//! Silence may be noticed a little late, which changes nothing. Every other ending is decided at a
//! *checkpoint*: a step fixed in advance, which no engine runs past until the observer has been there.

mod company;
mod digest;
pub(crate) mod log;
mod silence;
mod stability;

use std::fmt;
use std::sync::Arc;

use self::digest::Digest;
use self::silence::Silence;
use crate::model::{Configuration, Interaction, Step, Table};
use crate::monitor::Monitor;
use crate::protocol::Protocol;

/// What is known about a run when it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Proved: no pair has an effective rule.
    Silent,
    /// Proved: states may go on changing, but the output graph never will.
    OutputStable,
    /// A limit or an interrupt came first.
    Undecided,
}

/// Which proof ends a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Until {
    /// Output stability or silence, whichever is proved first.
    Stable,
    /// Silence only.
    Silent,
}

impl Verdict {
    pub(crate) const ALL: [Self; 3] = [Self::Silent, Self::OutputStable, Self::Undecided];

    /// "silent", "output-stable" or "undecided".
    pub fn name(self) -> &'static str {
        match self {
            Self::Silent => "silent",
            Self::OutputStable => "output-stable",
            Self::Undecided => "undecided",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// When to give up, and what to look for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    pub until: Until,
    pub max_steps: u64,
    /// Checked at checkpoints only.
    pub max_effective: u64,
    /// The limit is the only checkpoint, so that a script is played to its end.
    pub plays_out: bool,
    /// The most memory that the edges may take.
    pub edge_bytes: u64,
    /// What each active edge costs the engine, beyond the observer's own view.
    pub bytes_per_edge: u64,
}

/// Called with each effective interaction, in step order.
pub(crate) type Watcher<'a> = Box<dyn FnMut(&Interaction) + Send + 'a>;

/// What the observer found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Findings {
    pub verdict: Verdict,
    /// The step at which the verdict holds.
    pub steps: u64,
    pub running_time: u64,
    pub effective_steps: u64,
    pub digest: u64,
    pub interrupted: bool,
    pub out_of_memory: bool,
}

pub(crate) struct Observer<'a> {
    protocol: Protocol,
    table: Arc<Table>,
    terms: Terms,
    monitor: Monitor,
    watcher: Option<Watcher<'a>>,
    logs: bool,
    /// The configuration after step `now`.
    view: Configuration,
    now: Step,
    checkpoint: Step,
    previous_checkpoint: Step,
    running_time: Step,
    last_effective: Step,
    effective_steps: u64,
    digest: Digest,
    silence: Silence,
    /// The step of the last attempt at a proof of output stability, and the work of all attempts.
    proofs: (Step, u64),
    ending: Option<(Verdict, Step)>,
    out_of_memory: bool,
}

impl<'a> Observer<'a> {
    pub fn new(
        protocol: &Protocol,
        view: Configuration,
        terms: Terms,
        monitor: Monitor,
        watcher: Option<Watcher<'a>>,
    ) -> Self {
        let mut observer = Self {
            protocol: protocol.clone(),
            table: Arc::clone(protocol.table()),
            terms,
            monitor,
            watcher,
            logs: log::effective_steps(),
            digest: Digest::new(protocol.table()),
            silence: Silence::new(view.n()),
            view,
            now: Step(0),
            checkpoint: Step(0),
            previous_checkpoint: Step(0),
            running_time: Step(0),
            last_effective: Step(0),
            effective_steps: 0,
            proofs: (Step(0), 0),
            ending: None,
            out_of_memory: false,
        };
        observer.pass(Step(0), 0);
        observer
    }

    #[inline(always)]
    pub fn view(&self) -> &Configuration {
        &self.view
    }

    #[inline(always)]
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The last step that is known to have happened.
    #[inline(always)]
    pub fn now(&self) -> Step {
        self.now
    }

    /// The last step that an engine may take before it has to call [`pass`](Self::pass).
    pub fn horizon(&self) -> Step {
        self.checkpoint
    }

    #[inline(always)]
    pub fn is_over(&self) -> bool {
        self.ending.is_some()
    }

    /// Publishes progress, and tells whether the engine should take more steps.
    #[inline]
    pub fn carries_on(&self) -> bool {
        self.monitor.publish(self.now.0, self.effective_steps);
        !self.is_over() && !self.monitor.is_interrupted()
    }

    /// Takes the next step, effective or not.
    pub fn step(&mut self, interaction: &Interaction) {
        if self.is_over() {
            // A handshake that was in flight when silence was proved.
        } else if interaction.is_effective() {
            self.record(interaction);
        } else if self.logs {
            log::interaction(&self.protocol, interaction);
        }
        self.pass(interaction.encounter.step, 2);
    }

    /// Takes the next effective step, which must not lie past the horizon.
    #[inline(always)]
    pub fn record(&mut self, interaction: &Interaction) {
        let step = interaction.encounter.step;
        debug_assert!(interaction.is_effective() && self.last_effective < step && step <= self.checkpoint);
        self.view.apply(interaction);
        self.digest.add(interaction);
        self.silence.notice(interaction.encounter);
        self.effective_steps += 1;
        self.last_effective = step;
        if self.table.changes_output(interaction.before, interaction.after) {
            self.running_time = step;
        }
        if self.logs || self.watcher.is_some() || self.effective_steps.is_multiple_of(4096) {
            self.tell_others(interaction);
        }
    }

    #[inline(never)]
    fn tell_others(&mut self, interaction: &Interaction) {
        if self.logs {
            log::interaction(&self.protocol, interaction);
        }
        if let Some(watcher) = &mut self.watcher {
            watcher(interaction);
        }
        if self.view.spilled_bytes() + self.view.edge_count() * self.terms.bytes_per_edge
            > self.terms.edge_bytes
        {
            self.out_of_memory = true;
            self.ending = Some((Verdict::Undecided, self.last_effective));
        }
    }

    /// Learns that every effective step up to `through` has been recorded.
    ///
    /// `effort` is roughly the nanoseconds that the engine has spent, over 4. The search for
    /// silence is paid out of it, so that it stays a small share of any run.
    #[inline(always)]
    pub fn pass(&mut self, through: Step, effort: u64) {
        self.now = through;
        if self.silence.is_due(effort, through.0 - self.last_effective.0) {
            self.look_for_silence();
        }
        if through >= self.checkpoint {
            self.visit_checkpoints();
        }
    }

    #[inline(never)]
    fn look_for_silence(&mut self) {
        if !self.is_over() && self.silence.holds(&self.table, &self.view) {
            self.ending = Some((Verdict::Silent, self.last_effective));
        }
    }

    #[inline(never)]
    fn visit_checkpoints(&mut self) {
        while !self.is_over() && self.checkpoint <= self.now {
            let at = self.checkpoint;
            let is_last = at.0 >= self.terms.max_steps || self.effective_steps >= self.terms.max_effective;
            let tries_proof = self.is_worth_a_proof(is_last);
            if tries_proof || is_last {
                // Silence comes before any other ending, however late it would have been noticed.
                self.look_for_silence();
            }
            if !self.is_over() && tries_proof && self.proves_stability() {
                self.ending = Some((Verdict::OutputStable, at));
            }
            self.ending = self.ending.or(is_last.then_some((Verdict::Undecided, at)));
            // They thin out, so there are only O(log t) of them in t steps.
            let stride = (at.0 / 16).max(self.view.n().into()).max(32);
            let next = if self.terms.plays_out { u64::MAX } else { at.0 + stride };
            (self.previous_checkpoint, self.checkpoint) = (at, Step(next.min(self.terms.max_steps)));
        }
    }

    /// This depends on the steps alone, never on timing, so both modes try at the same checkpoints.
    fn is_worth_a_proof(&self, is_last: bool) -> bool {
        let (tried, spent) = self.proofs;
        let has_rested = self.running_time <= self.previous_checkpoint && self.last_effective > tried;
        let is_affordable =
            spent < 200_000 + 4 * self.size() + self.effective_steps || self.checkpoint.0 / 2 >= tried.0;
        self.terms.until == Until::Stable
            && self.table.has_quiet_rules
            && (is_last || (has_rested && is_affordable))
    }

    fn proves_stability(&mut self) -> bool {
        let budget = (1 << 20) + 64 * self.size() + self.effective_steps;
        let (proved, work) = stability::prove(&self.table, &self.view, budget);
        self.proofs = (self.checkpoint, self.proofs.1 + work);
        proved
    }

    fn size(&self) -> u64 {
        u64::from(self.view.n()) + self.view.edge_count()
    }

    /// Ends the run. With no verdict yet, it was interrupted.
    pub fn finish(self) -> (Findings, Configuration) {
        let (verdict, steps) = self.ending.unwrap_or((Verdict::Undecided, self.now));
        let findings = Findings {
            verdict,
            steps: steps.0,
            running_time: self.running_time.0,
            effective_steps: self.effective_steps,
            digest: self.digest.value(),
            interrupted: self.ending.is_none(),
            out_of_memory: self.out_of_memory,
        };
        (findings, self.view)
    }
}
