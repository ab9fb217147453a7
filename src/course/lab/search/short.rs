//! Runs of one to three steps, with a fault at every point. Most mistakes show in these.

use super::{CaseSearch, Stop, handled};
use crate::course::lab::answers::Effort;
use crate::course::lab::case::{Case, InjectedFault, MessageId, Moment};
use crate::course::lab::history::{Entry, Way};
use crate::course::lab::time::Time;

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

/// A livelock needs the nodes to keep in step, and whether they do depends on how messages and timers fit.
const LOCKSTEP_LATENCIES: [Time; 4] =
    [Time::TICK, Time::hundredths(50), Time::hundredths(25), Time::HUNDREDTH];

/// A short run can still have thousands of events, if a node keeps asking while it waits. Faults go into the first so many.
const MOST_POINTS: usize = 100;

const FIRST_MESSAGE: MessageId = MessageId { step: 1, number: 0 };

impl CaseSearch<'_, '_> {
    pub(super) fn short_runs(&self) -> Vec<Case> {
        SHORT_RUNS.iter().filter_map(|pairs| self.calm_case(pairs)).collect()
    }

    pub(super) fn try_without_faults(&mut self, short: &[Case]) -> Result<(), Stop> {
        for case in short {
            self.try_case(case)?;
        }
        for case in short {
            let rushed = case.clone().rushed();
            self.try_case(&rushed)?;
            for latency in LOCKSTEP_LATENCIES {
                self.try_case(&case.clone().in_lockstep(latency))?;
                self.try_case(&rushed.clone().in_lockstep(latency))?;
            }
        }
        Ok(())
    }

    pub(super) fn try_each_fault(&mut self, short: &[Case], effort: Effort) -> Result<(), Stop> {
        let limit = self.limit_after(effort);
        for case in short {
            self.add_faults(case, 1, FIRST_MESSAGE, limit)?;
            if self.bench.stage.has_overlap() && case.pairs.len() > 1 {
                self.add_faults(&case.clone().rushed(), 1, FIRST_MESSAGE, limit)?;
            }
            self.tried.short_runs += u64::from(!self.has_reached(limit));
        }
        Ok(())
    }

    pub(super) fn try_each_two_faults(&mut self, short: &[Case], effort: Effort) -> Result<(), Stop> {
        let limit = self.limit_after(effort);
        for case in short {
            self.add_faults(case, 2, FIRST_MESSAGE, limit)?;
            self.tried.short_runs_with_two_faults += u64::from(!self.has_reached(limit));
        }
        Ok(())
    }

    /// Adds so many faults to a case, in every way. So that no two are tried in both orders, none is to a
    /// message before `earliest`.
    fn add_faults(
        &mut self,
        case: &Case,
        count: usize,
        earliest: MessageId,
        limit: Effort,
    ) -> Result<(), Stop> {
        if self.has_reached(limit) {
            return Ok(());
        }
        let mut history = self.try_case(case)?;
        history.truncate(MOST_POINTS);
        if count > 0 {
            for fault in self.possible_faults(case, &history, earliest)? {
                self.add_faults(&case.with(fault), count - 1, fault.subject(), limit)?;
            }
        }
        Ok(())
    }

    fn possible_faults(
        &mut self,
        case: &Case,
        history: &[Entry],
        earliest: MessageId,
    ) -> Result<Vec<InjectedFault>, Stop> {
        let later_steps = earliest.step + 1..=case.pairs.len() as u32;
        let mut faults: Vec<InjectedFault> = later_steps.map(InjectedFault::Rush).collect();
        for (place, entry) in history.iter().enumerate() {
            let letter = entry.letter;
            if !entry.is_handled() || letter.id < earliest || letter.way == Way::Copy {
                continue;
            }
            if letter.way == Way::Prompt {
                // What can happen before it arrives shows in a run in which it comes last.
                let delayed = self.try_case(&case.with(InjectedFault::Delay(letter.id, Moment::End)))?;
                let after_it_is_sent = delayed.get(letter.sent_at + 1..).unwrap_or_default();
                let meanwhile = handled(after_it_is_sent).take_while(|&id| id != letter.id).take(MOST_POINTS);
                faults.extend(meanwhile.map(|id| InjectedFault::Delay(letter.id, Moment::After(id))));
            }
            if letter.is_between_nodes() {
                faults.push(InjectedFault::Lose { first: letter.id, count: 1 });
                let later = handled(&history[place..]);
                faults.extend(later.map(|id| InjectedFault::Repeat(letter.id, Moment::After(id))));
            }
            faults.extend(crashes_after(history, place));
        }
        faults.retain(|fault| fault.is_allowed_in(self.bench.stage) && !case.faults.contains(fault));
        Ok(faults)
    }
}

/// The node that has just handled this entry crashes. So may one that is about to have its first event.
/// Each comes back at once, or as late as it can.
fn crashes_after(history: &[Entry], place: usize) -> Vec<InjectedFault> {
    let (so_far, later) = history.split_at(place + 1);
    let letter = history[place].letter;
    let next = later.iter().find(|entry| entry.is_handled()).map(|entry| entry.letter.to);
    let is_new = |&node: &u32| !so_far.iter().any(|entry| entry.is_handled() && entry.letter.to == node);

    let mut crashes = Vec::new();
    for node in [letter.to].into_iter().chain(next.filter(is_new)) {
        for back in [Moment::After(letter.id), Moment::End] {
            crashes.push(InjectedFault::Crash { node, after: letter.id, back });
        }
    }
    crashes
}
