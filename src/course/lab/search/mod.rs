//! Which cases are tried. `short` is systematic, `large` and `crowds` look for a limit in the node, and `random` samples.
//!
//! Effort is counted in events, and never in time. So the same program and seed give the same report.

mod crowds;
mod large;
mod random;
mod short;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::answers::Effort;
use super::case::{Case, MessageId};
use super::history::{Entry, Way};
use super::mistake::{Mistake, Stopped};
use super::play::{Bench, Played};
use super::report::Tried;
use crate::simulation::monitor::Monitor;

/// Steps that keep asking until they get their turn can cost the square of their number, or hundreds of events for
/// each loss. Such a run is cut short here, which still leaves room to use up the budget of a run with no end.
const MOST_EVENTS_OF_A_LARGE_RUN: usize = 30_000;

/// Why the search ended early.
pub(super) enum Stop {
    Failed(Box<Case>, Mistake),
    Interrupted,
}

pub(super) struct CaseSearch<'a, 'b> {
    pub bench: &'a mut Bench<'b>,
    pub tried: &'a mut Tried,
    pub monitor: &'a Monitor,
    /// The number of nodes, if the user has fixed it.
    pub n: Option<u32>,
    pub seed: u64,
}

impl CaseSearch<'_, '_> {
    /// For the first protocol. Small cases come first, as they make the best stories.
    pub fn run_in_depth(&mut self) -> Result<(), Stop> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let short = self.short_runs();
        self.try_without_faults(&short)?;
        self.try_each_fault(&short, Effort { events: 3_000_000, questions: 40_000 })?;
        self.try_each_two_faults(&short, Effort { events: 1_000_000, questions: 8_000 })?;
        self.try_a_few_faults(&short, &mut rng, Effort { events: 500_000, questions: 8_000 })?;
        self.try_large_runs()?;
        self.try_many_faults(&mut rng, Effort { events: 50_000, questions: 15_000 })
    }

    /// A node knows nothing of the protocol but its rules, so a further one needs only a few runs.
    pub fn run_briefly(&mut self) -> Result<(), Stop> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let short = self.short_runs();
        self.try_without_faults(&short)?;
        self.try_each_fault(&short[..short.len().min(4)], Effort { events: 300_000, questions: 4_000 })?;
        self.try_many_faults(&mut rng, Effort { events: 5_000, questions: 2_000 })
    }

    fn try_case(&mut self, case: &Case) -> Result<Vec<Entry>, Stop> {
        let played = self.play(case, usize::MAX)?;
        self.judge(case, played)
    }

    /// The lab's limits of size suit a few steps and faults. In a large run a right node may pass them, as
    /// when it resends 300 waiting messages in one reply. That only cuts the run short.
    fn try_large_case(&mut self, case: &Case) -> Result<Vec<Entry>, Stop> {
        let mut played = self.play(case, MOST_EVENTS_OF_A_LARGE_RUN)?;
        if let Some(limit) = played.mistake().and_then(Mistake::limit_of_size) {
            played.ending = Err(Stopped::CutShort(limit));
        }
        self.judge(case, played)
    }

    fn play(&mut self, case: &Case, most_events: usize) -> Result<Played, Stop> {
        if self.monitor.is_interrupted() {
            return Err(Stop::Interrupted);
        }
        let played = self.bench.play_within(case, most_events);
        self.monitor.add(1);
        self.tried.runs += 1;
        self.tried.events += played.history.len() as u64;
        self.tried.lockstep_runs += u64::from(case.lockstep.is_some());
        Ok(played)
    }

    fn judge(&mut self, case: &Case, played: Played) -> Result<Vec<Entry>, Stop> {
        match played.ending {
            Ok(()) => self.tried.longest_run = self.tried.longest_run.max(case.pairs.len() as u64),
            Err(Stopped::CutShort(obstacle)) => self.tried.note_cut_short(case.pairs.len(), obstacle),
            Err(Stopped::Mistake(mistake)) => return Err(Stop::Failed(Box::new(case.clone()), mistake)),
        }
        Ok(played.history)
    }

    /// What will have been spent when this much more is.
    fn limit_after(&self, effort: Effort) -> Effort {
        self.bench.answers.spent.plus(effort)
    }

    fn has_reached(&self, limit: Effort) -> bool {
        self.bench.answers.spent.has_reached(limit)
    }

    /// So many nodes, unless the user or the protocol asks for another number.
    fn nodes(&self, wanted: u32) -> u32 {
        let allowed = || self.bench.exercise.fewest_nodes(wanted).or(self.bench.exercise.fewest_nodes(2));
        self.n.or_else(allowed).expect("the lab has checked that some n is allowed")
    }

    /// `None` if the pairs need more nodes than there may be.
    fn calm_case(&self, pairs: &[(u32, u32)]) -> Option<Case> {
        let needed = pairs.iter().map(|&(u, v)| u.max(v) + 1).max()?;
        Some(Case::calm(self.nodes(needed), pairs, self.seed)).filter(|case| case.n >= needed)
    }
}

/// The messages and timers that were handled, without copies.
fn handled(history: &[Entry]) -> impl Iterator<Item = MessageId> {
    let is_original = |entry: &&Entry| entry.is_handled() && entry.letter.way != Way::Copy;
    history.iter().filter(is_original).map(|entry| entry.letter.id)
}
