//! Which cases are tried, from the smallest to the largest.
//!
//! Effort is counted in events, and never in time. So the same program and seed give the same report.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::case::{Case, InjectedFault, MessageId, Moment};
use super::history::{Entry, Way};
use super::judge::meet;
use super::mistake::Mistake;
use super::play::{Bench, Stopped};
use super::report::Tried;
use super::time::Time;
use crate::model::NodeId;
use crate::monitor::Monitor;

/// Every way that two steps can share nodes, and the ways of three that differ most.
const SHORT_RUNS: &[&[(u32, u32)]] = &[
    &[(0, 1)],
    &[(1, 0)],
    &[(0, 1), (0, 1)],
    &[(0, 1), (1, 0)],
    &[(1, 0), (0, 1)],
    &[(0, 1), (0, 2)],
    &[(0, 1), (1, 2)],
    &[(0, 1), (2, 0)],
    &[(0, 1), (2, 1)],
    &[(2, 1), (1, 0)],
    &[(1, 0), (2, 1)],
    &[(2, 0), (2, 1)],
    &[(0, 1), (2, 3)],
    &[(0, 1), (1, 2), (2, 0)],
    &[(2, 1), (1, 0), (0, 2)],
    &[(0, 1), (0, 1), (0, 1)],
    &[(0, 1), (0, 2), (0, 1)],
    &[(0, 1), (2, 1), (1, 0)],
    &[(1, 0), (2, 0), (3, 0)],
    &[(0, 1), (0, 2), (0, 3)],
];

const LOCKSTEP_LATENCIES: [Time; 4] =
    [Time::TICK, Time::hundredths(50), Time::hundredths(25), Time::HUNDREDTH];

/// The network loses up to so many messages in a row from one node to another.
const LONGEST_BLACKOUT: usize = 30;
/// The steps of the run in which memory is measured, and of the one in which repeats come very late.
const LONG_RUN: usize = 120;
const LATE_RUN: usize = 40;

/// How many events a protocol gets. Most of those of short runs are remembered answers, and cost little.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub two_faults: u64,
    pub random: u64,
}

/// Why the search ended early.
pub(super) enum Stop {
    Failed(Case, Mistake),
    Interrupted,
}

pub(super) struct Search<'a, 'b> {
    pub bench: &'a mut Bench<'b>,
    pub tried: &'a mut Tried,
    pub monitor: &'a Monitor,
    /// The number of nodes, if the user has fixed it.
    pub n: Option<u32>,
    pub seed: u64,
}

impl Search<'_, '_> {
    pub fn run(&mut self, effort: Effort) -> Result<(), Stop> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let short: Vec<Case> = SHORT_RUNS.iter().filter_map(|pairs| self.calm_case(pairs)).collect();
        for case in &short {
            self.try_case(case)?;
        }
        for case in &short {
            self.try_each_fault(case, 1, u64::MAX)?;
            self.tried.short_runs += 1;
        }
        for latency in LOCKSTEP_LATENCIES {
            for case in &short {
                self.try_case(&case.clone().in_lockstep(latency))?;
                self.try_case(&case.clone().rushed().in_lockstep(latency))?;
            }
        }
        if self.bench.stage.has_loss() {
            short.iter().take(2).try_for_each(|case| self.try_blackouts(case))?;
        }
        let limit = self.tried.events + effort.two_faults;
        for case in &short {
            self.try_each_fault(case, 2, limit)?;
            self.tried.short_runs_with_two_faults += u64::from(self.tried.events < limit);
        }
        let messages_a_step = self.try_long_runs(&mut rng)?;

        let limit = self.tried.events + effort.random;
        while self.tried.events < limit {
            let case = self.random_case(&mut rng, messages_a_step);
            self.try_case(&case)?;
            self.tried.random_runs += 1;
        }
        Ok(())
    }

    fn try_case(&mut self, case: &Case) -> Result<Vec<Entry>, Stop> {
        if self.monitor.is_interrupted() {
            return Err(Stop::Interrupted);
        }
        let played = self.bench.play(case);
        self.tried.runs += 1;
        self.tried.events += played.history.len() as u64;
        self.tried.lockstep_runs += u64::from(case.lockstep.is_some());
        match played.ending {
            Err(Stopped::Mistake(mistake)) => Err(Stop::Failed(case.clone(), mistake)),
            Ok(()) | Err(Stopped::CutShort) => Ok(played.history),
        }
    }

    /// So many nodes, unless the user or the protocol asks for another number.
    fn nodes(&self, wanted: u32) -> u32 {
        let allowed = || self.bench.exercise.fewest_nodes(wanted).or(self.bench.exercise.fewest_nodes(2));
        self.n.or_else(allowed).expect("the lab has checked that some n is allowed")
    }

    fn calm_case(&self, pairs: &[(u32, u32)]) -> Option<Case> {
        let needed = pairs.iter().map(|&(u, v)| u.max(v) + 1).max()?;
        Some(Case::calm(self.nodes(needed), pairs, self.seed)).filter(|case| case.n >= needed)
    }

    /// Adds so many faults to a case, in every way, until the count of events reaches `limit`.
    fn try_each_fault(&mut self, case: &Case, faults: usize, limit: u64) -> Result<(), Stop> {
        if self.tried.events >= limit {
            return Ok(());
        }
        let history = self.try_case(case)?;
        if faults > 0 {
            for fault in self.possible_faults(case, &history)? {
                self.try_each_fault(&case.with(fault), faults - 1, limit)?;
            }
        }
        Ok(())
    }

    /// Every fault that could be added. To try no two in both orders, it is to no earlier step than the last.
    fn possible_faults(&mut self, case: &Case, history: &[Entry]) -> Result<Vec<InjectedFault>, Stop> {
        let last = case.faults.last().map_or(MessageId { step: 1, number: 0 }, |fault| fault.subject());
        let mut faults: Vec<InjectedFault> =
            (last.step + 1..=case.pairs.len() as u32).map(InjectedFault::Rush).collect();
        for (place, entry) in history.iter().enumerate() {
            let letter = entry.letter;
            if !entry.is_handled() || letter.id < last || matches!(letter.way, Way::Copy | Way::Timer) {
                continue;
            }
            let crash = |back| InjectedFault::Crash { node: letter.to, after: letter.id, back };
            faults.extend([crash(Moment::After(letter.id)), crash(Moment::End)]);
            if letter.way == Way::Prompt {
                // What can happen before it arrives shows in a run in which it comes last.
                let delayed = self.try_case(&case.with(InjectedFault::Delay(letter.id, Moment::End)))?;
                let meanwhile = handled(&delayed[letter.sent_at + 1..]).take_while(|&id| id != letter.id);
                faults.extend(meanwhile.map(|id| InjectedFault::Delay(letter.id, Moment::After(id))));
            }
            if letter.is_between_nodes() {
                faults.push(InjectedFault::Lose(letter.id));
                faults.extend(
                    handled(&history[place..]).map(|id| InjectedFault::Repeat(letter.id, Moment::After(id))),
                );
            }
        }
        faults.retain(|fault| fault.is_allowed_in(self.bench.stage));
        Ok(faults)
    }

    /// Loses a message, and then again and again the next that goes the same way.
    fn try_blackouts(&mut self, calm: &Case) -> Result<(), Stop> {
        for first in self.try_case(calm)?.iter().map(|entry| entry.letter).filter(|it| it.is_between_nodes())
        {
            let (mut case, mut next) = (calm.clone(), Some(first.id));
            while let Some(lost) = next.filter(|_| case.faults.len() < LONGEST_BLACKOUT) {
                case.faults.push(InjectedFault::Lose(lost));
                let history = self.try_case(&case)?;
                let same_way = history
                    .iter()
                    .map(|entry| entry.letter)
                    .filter(|it| (it.from, it.to) == (first.from, first.to));
                next = same_way.map(|it| it.id).find(|&id| id > lost);
            }
        }
        Ok(())
    }

    /// Measures a calm run, and repeats early messages after many steps. Returns the most that stem from one step.
    fn try_long_runs(&mut self, rng: &mut Xoshiro256PlusPlus) -> Result<u32, Stop> {
        let n = self.nodes(3);
        let long = Case::calm(n, &self.random_pairs(rng, n, LONG_RUN), self.seed);
        let history = self.try_case(&long)?;
        self.tried.measure(&history, LONG_RUN, &self.bench.answers.texts);

        if InjectedFault::Repeat(MessageId { step: 1, number: 1 }, Moment::End)
            .is_allowed_in(self.bench.stage)
        {
            let late = Case::calm(n, &long.pairs[..LATE_RUN], self.seed);
            for id in handled(&history).filter(|id| id.step <= 3 && id.number > 0) {
                for at in [Moment::End, Moment::After(MessageId { step: LATE_RUN as u32, number: 0 })] {
                    self.try_case(&late.with(InjectedFault::Repeat(id, at)))?;
                }
            }
        }
        Ok(handled(&history).map(|id| id.number + 1).max().unwrap_or(1))
    }

    /// Most pairs are picked so that they change something.
    fn random_pairs(&self, rng: &mut Xoshiro256PlusPlus, n: u32, steps: usize) -> Vec<(u32, u32)> {
        const PICKS: usize = 4;
        let (exercise, mut pairs) = (self.bench.exercise, Vec::new());
        let mut model = exercise.start(n);
        for _ in 0..steps {
            for picks_left in (0..rng.random_range(1..=PICKS)).rev() {
                let (u, before) = (rng.random_range(0..n), model.clone());
                let v = (u + rng.random_range(1..n)) % n;
                meet(exercise, &mut model, NodeId(u), NodeId(v));
                if model != before || picks_left == 0 {
                    pairs.push((u, v));
                    break;
                }
            }
        }
        pairs
    }

    /// Twists are dealt blindly. One that names a message which is never sent does nothing.
    fn random_case(&self, rng: &mut Xoshiro256PlusPlus, messages_a_step: u32) -> Case {
        // Every order of the steps that overlap may have to be tried, so they are fewer.
        let most_steps = if self.bench.stage.has_overlap() { 7 } else { 16 };
        let (n, steps) = (self.nodes(rng.random_range(2..=5)), rng.random_range(3..=most_steps));
        let mut case = Case::calm(n, &self.random_pairs(rng, n, steps as usize), self.seed);
        let rushes = rng.random_range(0.0..1.0);
        case.faults.extend((2..=steps).filter(|_| rng.random_bool(rushes)).map(InjectedFault::Rush));

        let numbers = 2 * messages_a_step;
        for _ in 0..rng.random_range(1..=steps * numbers) {
            let id = MessageId { step: rng.random_range(1..=steps), number: rng.random_range(0..numbers) };
            let reach = if rng.random_bool(0.7) { 1 } else { steps };
            let step = rng.random_range(id.step..=steps.min(id.step + reach));
            let moment = Moment::After(MessageId { step, number: rng.random_range(0..messages_a_step + 1) });
            let fault = [
                InjectedFault::Delay(id, moment),
                InjectedFault::Repeat(id, moment),
                InjectedFault::Lose(id),
            ][rng.random_range(0..3u32) as usize];
            case.faults.extend(Some(fault).filter(|it| it.is_allowed_in(self.bench.stage)));
        }
        case
    }
}

/// The messages and timers that were handled, without copies.
fn handled(history: &[Entry]) -> impl Iterator<Item = MessageId> {
    history
        .iter()
        .filter(|entry| entry.is_handled() && entry.letter.way != Way::Copy)
        .map(|entry| entry.letter.id)
}
