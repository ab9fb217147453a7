//! Making a failing case smaller, until no step, fault or node can be taken out.
//!
//! Each smaller case is played, and kept if it still fails. Long lists lose whole stretches first, as in
//! delta debugging.

use super::answers::Effort;
use super::case::{Case, InjectedFault, MessageId, Moment};
use super::mistake::{Mistake, MistakeKind};
use super::play::Bench;
use crate::simulation::monitor::Monitor;

/// A case of hundreds of steps could take minutes to shrink to the last step. It is left a little longer.
const EFFORT: Effort = Effort { events: 3_000_000, questions: 60_000 };
/// A fault causes about this many more messages at most, or spares them, and so moves the numbers of later ones.
const FURTHEST_SHIFT: i32 = 6;

struct Shrinker<'a, 'b> {
    bench: &'a mut Bench<'b>,
    monitor: &'a Monitor,
    limit: Effort,
    /// The smallest so far that fails, and how.
    case: Case,
    mistake: Mistake,
}

pub(super) fn shrink(bench: &mut Bench<'_>, case: Case, mistake: Mistake, monitor: &Monitor) -> Case {
    let limit = bench.answers.spent.plus(EFFORT);
    let mut shrinker = Shrinker { bench, monitor, limit, case, mistake };
    loop {
        let before = shrinker.case.clone();
        shrinker.remove_faults();
        shrinker.lower_counts();
        shrinker.make_timing_plain();
        shrinker.remove_steps();
        shrinker.remove_nodes();
        if shrinker.case == before {
            return before;
        }
    }
}

impl Shrinker<'_, '_> {
    /// Returns whether it does.
    fn keep_if_it_fails(&mut self, case: Case) -> bool {
        let must_stop = self.monitor.is_interrupted() || self.bench.answers.spent.has_reached(self.limit);
        if must_stop || case.pairs.is_empty() || !self.bench.exercise.allows(case.n) {
            return false;
        }
        let played = self.bench.play(&case);
        if played.mistake().is_some_and(|mistake| mistake.kind == MistakeKind::OutOfTime) {
            self.limit = Effort::default();
        }
        let Some(mistake) = played.mistake().filter(|mistake| self.is_as_good(mistake)) else { return false };
        (self.case, self.mistake) = (case, mistake.clone());
        true
    }

    /// A plain mistake must not be traded for a run that only meets a limit of the lab.
    fn is_as_good(&self, other: &Mistake) -> bool {
        other.kind.has_a_story()
            && (self.mistake.limit_of_size().is_some() || other.limit_of_size().is_none())
            && (self.mistake.is_about_the_budget() || !other.is_about_the_budget())
    }

    fn keep_first_that_fails(&mut self, mut cases: impl Iterator<Item = Case>) {
        cases.any(|case| self.keep_if_it_fails(case));
    }

    fn remove_faults(&mut self) {
        for length in stretch_lengths(self.case.faults.len()) {
            for start in (0..self.case.faults.len()).step_by(length).rev() {
                let mut fewer = self.case.clone();
                let count = fewer.faults.len();
                fewer.faults.drain(start.min(count)..(start + length).min(count));
                self.keep_if_it_fails(fewer);
            }
        }
        for place in (0..self.case.faults.len()).rev() {
            if place < self.case.faults.len() {
                self.keep_first_that_fails(without_fault(&self.case, place));
            }
        }
    }

    fn remove_steps(&mut self) {
        for length in stretch_lengths(self.case.pairs.len()) {
            for place in (0..self.case.pairs.len() as u32).step_by(length).rev() {
                let mut shorter = self.case.clone();
                for _ in 0..length {
                    shorter = without_step(&shorter, place + 1).next().unwrap_or(shorter);
                }
                self.keep_if_it_fails(shorter);
            }
        }
        for step in (1..=self.case.pairs.len() as u32).rev() {
            self.keep_first_that_fails(without_step(&self.case, step));
        }
    }

    fn remove_nodes(&mut self) {
        for node in (0..self.case.n).rev() {
            self.keep_first_that_fails(without_node(&self.case, node));
        }
    }

    /// Finds the shortest blackout and the shortest delay that will do, by bisection.
    fn lower_counts(&mut self) {
        for place in 0..self.case.faults.len() {
            let mut too_few: u32 = 0;
            loop {
                let mut lower = self.case.clone();
                let Some(count) = lower.faults.get_mut(place).and_then(count_in) else { break };
                let middle = too_few.midpoint(*count);
                if middle == too_few {
                    break;
                }
                *count = middle;
                if !self.keep_if_it_fails(lower) {
                    too_few = middle;
                }
            }
        }
    }

    fn make_timing_plain(&mut self) {
        if self.case.lockstep.is_some() {
            self.keep_if_it_fails(Case { lockstep: None, ..self.case.clone() });
        }
        if self.case.seed != 0 {
            self.keep_if_it_fails(Case { seed: 0, ..self.case.clone() });
        }
    }
}

/// A half of the list, then a quarter, and so on down to two items.
fn stretch_lengths(items: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(items / 2), |length| Some(length / 2)).take_while(|&length| length >= 2)
}

fn count_in(fault: &mut InjectedFault) -> Option<&mut u32> {
    match fault {
        InjectedFault::Lose { count, .. } | InjectedFault::Delay(_, Moment::Events(count)) => Some(count),
        _ => None,
    }
}

/// A fault that waited for a moment of that step may wait for the same in the next, or in the one before.
fn without_step(case: &Case, step: u32) -> impl Iterator<Item = Case> + use<> {
    let mut shorter = case.clone();
    let is_there = step as usize <= case.pairs.len();
    if is_there {
        shorter.pairs.remove(step as usize - 1);
        shorter.faults.retain(|fault| fault.subject().step != step);
    }
    [step + 1, step].into_iter().filter(move |_| is_there).map(move |first_moved| {
        let moved = |id: MessageId| MessageId { step: id.step - u32::from(id.step >= first_moved), ..id };
        Case { faults: shorter.faults.iter().map(|fault| fault.renamed(moved)).collect(), ..shorter.clone() }
    })
}

fn without_fault(case: &Case, place: usize) -> impl Iterator<Item = Case> + use<> {
    let mut fewer = case.clone();
    let removed = fewer.faults.remove(place);
    let subject = removed.subject();
    let furthest = if matches!(removed, InjectedFault::Rush(_)) { 0 } else { FURTHEST_SHIFT };
    (0..=furthest).chain(-furthest..0).map(move |shift| {
        let is_later = |id: MessageId| id.step == subject.step && id.number > subject.number;
        let moved = |id| {
            if is_later(id) {
                MessageId { number: id.number.saturating_add_signed(-shift), ..id }
            } else {
                id
            }
        };
        Case { faults: fewer.faults.iter().map(|fault| fault.renamed(moved)).collect(), ..fewer.clone() }
    })
}

/// Another node takes its place in each of its steps. In a large run, only the first few are tried.
fn without_node(case: &Case, node: u32) -> impl Iterator<Item = Case> + use<> {
    const MOST_STAND_INS: usize = 4;
    let case = case.clone();
    let stand_ins = (0..case.n).filter(move |&other| other != node).take(MOST_STAND_INS);
    stand_ins.filter_map(move |stand_in| {
        let renamed = |u: u32| {
            let u = if u == node { stand_in } else { u };
            u - u32::from(u > node)
        };
        let pairs: Vec<(u32, u32)> = case.pairs.iter().map(|&(u, v)| (renamed(u), renamed(v))).collect();
        let mut faults = case.faults.clone();
        for fault in &mut faults {
            if let InjectedFault::Crash { node, .. } = fault {
                *node = renamed(*node);
            }
        }
        pairs.iter().all(|(u, v)| u != v).then_some(Case { n: case.n - 1, pairs, faults, ..case })
    })
}
