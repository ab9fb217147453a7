//! Making a failing case smaller, until no step, fault or node can be taken out.

use super::case::{Case, InjectedFault, MessageId};
use super::mistake::MistakeKind;
use super::play::Bench;
use crate::monitor::Monitor;

/// A fault causes about this many more messages at most, or spares them, and so moves the numbers of later ones.
const FURTHEST_SHIFT: i32 = 6;

pub(super) fn shrink(bench: &mut Bench<'_>, mut case: Case, monitor: &Monitor) -> Case {
    let mut fails = |case: &Case| {
        let is_playable =
            !monitor.is_interrupted() && !case.pairs.is_empty() && bench.exercise.allows(case.n);
        is_playable && bench.play(case).mistake().is_some_and(|it| it.kind != MistakeKind::NotAFunction)
    };
    loop {
        let before = case.clone();
        for step in (1..=case.pairs.len() as u32).rev() {
            case = without_step(&case, step).find(&mut fails).unwrap_or(case);
        }
        for place in (0..case.faults.len()).rev() {
            case = without_fault(&case, place).find(&mut fails).unwrap_or(case);
        }
        for node in (0..case.n).rev() {
            case = without_node(&case, node).find(&mut fails).unwrap_or(case);
        }
        for plainer in [Case { lockstep: None, ..case.clone() }, Case { seed: 0, ..case.clone() }] {
            if plainer != case && fails(&plainer) {
                case = plainer;
                break;
            }
        }
        if case == before {
            return case;
        }
    }
}

/// A fault that waited for a moment of that step may wait for the same in the next, or in the one before.
fn without_step(case: &Case, step: u32) -> impl Iterator<Item = Case> + use<> {
    let mut shorter = case.clone();
    shorter.pairs.remove(step as usize - 1);
    shorter.faults.retain(|fault| fault.subject().step != step);
    [step + 1, step].into_iter().map(move |first_moved| {
        let moved = |id: MessageId| MessageId { step: id.step - u32::from(id.step >= first_moved), ..id };
        Case { faults: shorter.faults.iter().map(|fault| fault.renamed(moved)).collect(), ..shorter.clone() }
    })
}

fn without_fault(case: &Case, place: usize) -> impl Iterator<Item = Case> + use<> {
    let mut fewer = case.clone();
    let removed = fewer.faults.remove(place);
    let (subject, furthest) =
        (removed.subject(), if matches!(removed, InjectedFault::Rush(_)) { 0 } else { FURTHEST_SHIFT });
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

/// Another node takes its place in each of its steps.
fn without_node(case: &Case, node: u32) -> impl Iterator<Item = Case> + use<> {
    let case = case.clone();
    (0..case.n).filter(move |&other| other != node).filter_map(move |stand_in| {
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
