//! Warnings for what is usually a typo: a state that nothing produces, a rule that can never fire.

pub(super) mod readings;

use super::expand::Mention;
use super::syntax::File;
use crate::input::diagnostic::Fault;
use crate::input::protocol::draft::Finished;
use crate::input::spelling::did_you_mean;
use crate::model::{Edge, StateId, Triple};
use crate::storage::{Rule, Table};

/// Past this many, further warnings would only bury the first.
pub(super) const MOST: usize = 20;

pub(super) fn warnings(
    file: &File,
    finished: &Finished,
    starting: &[StateId],
    mentions: &[Mention],
) -> Vec<Fault> {
    let Finished { table, rules, .. } = finished;
    let produced = produced(table, rules, starting);
    let fates = fates(file, finished, starting);
    let mut faults = Vec::new();

    // A rule with a state that nothing produces gets that warning, and no second one.
    let mut is_explained = vec![false; file.rules.len()];
    let is_orphan = |mention: &&Mention| !mention.states.iter().any(|state| produced[state.index()]);
    for mention in mentions.iter().filter(is_orphan) {
        let Some(&state) = mention.states.iter().min() else { continue };
        if faults.len() == MOST {
            break;
        }
        faults.push(never_produced(table, &produced, mention, state));
        if let Some(rule) = mention.rule {
            is_explained[rule] = true;
        }
    }

    let unexplained = (0..file.rules.len()).filter(|&rule| !is_explained[rule]);
    let idle = unexplained.filter_map(|rule| Some((&file.rules[rule], fates[rule].remedy()?)));
    for (rule, remedy) in idle.take(MOST) {
        faults.push(Fault::new(rule.span.clone(), "this rule can never fire", remedy));
    }
    faults
}

/// An index that falls below 0 into a state that no rule takes further is usually off by one.
pub(super) fn dead_ends(Finished { rules, .. }: &Finished, fallen: &[(StateId, Fault)]) -> Vec<Fault> {
    let is_taken = |state: StateId| rules.iter().any(|rule| rule.left.a == state || rule.left.b == state);
    fallen.iter().take(MOST).filter(|&&(state, _)| !is_taken(state)).map(|(_, fault)| fault.clone()).collect()
}

/// For each state, whether a node starts in it or a rule makes it out of other states.
fn produced(table: &Table, rules: &[Rule], starting: &[StateId]) -> Vec<bool> {
    let mut produced = vec![false; table.states().len()];
    for state in starting.iter().copied().chain(table.notifications().map(|(_, to)| to)) {
        produced[state.index()] = true;
    }
    for Rule { left, right, .. } in rules {
        for state in [right.a, right.b] {
            produced[state.index()] |= state != left.a && state != left.b;
        }
    }
    produced
}

fn never_produced(table: &Table, produced: &[bool], mention: &Mention, state: StateId) -> Fault {
    let name = table.name(state);
    let known = table.states().filter(|state| produced[state.index()]).map(|state| table.name(state));
    let so = if mention.rule.is_some() { ", so this rule can never fire" } else { "" };
    let has_letter_index =
        name.rsplit_once('_').is_some_and(|(_, index)| index.starts_with(char::is_alphabetic));
    let guard =
        if has_letter_index { " If its subscript is an index, add a guard that bounds it." } else { "" };
    let remedy = format!("no node starts in it and no rule leads to it.{}{guard}", did_you_mean(name, known));
    Fault::new(mention.span.clone(), format!("nothing produces the state `{name}`{so}"), remedy)
}

/// How near a written rule comes to firing. It has the best fate of the rules that it expands to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    GuardNeverHolds,
    StatesNeverArise,
    EdgeNeverActive,
    Fires,
}

impl Fate {
    fn remedy(self) -> Option<&'static str> {
        match self {
            Self::GuardNeverHolds => Some("its guard is never true: check the bounds"),
            Self::StatesNeverArise => {
                Some("its left side cannot be reached from the starting states: check the rules before it")
            }
            Self::EdgeNeverActive => Some("it needs an active edge, and no rule that can fire activates one"),
            Self::Fires => None,
        }
    }
}

fn fates(file: &File, Finished { table, rules, .. }: &Finished, starting: &[StateId]) -> Vec<Fate> {
    let (reached, activates) = reach(table, starting);
    let mut fates = vec![Fate::GuardNeverHolds; file.rules.len()];
    for Rule { left, source, .. } in rules {
        let fate = if !reached[left.a.index()] || !reached[left.b.index()] {
            Fate::StatesNeverArise
        } else if left.edge.is_active() && !activates {
            Fate::EdgeNeverActive
        } else {
            Fate::Fires
        };
        let best = &mut fates[*source as usize];
        *best = fate.max(*best);
    }
    fates
}

/// The states that can arise if there are enough nodes, and whether an edge can become active.
fn reach(table: &Table, starting: &[StateId]) -> (Vec<bool>, bool) {
    let mut reached = vec![false; table.states().len()];
    let (mut activates, mut pending) = (false, starting.to_vec());
    let mut expanded = reached.clone();
    while let Some(a) = pending.pop() {
        reached[a.index()] = true;
        if std::mem::replace(&mut expanded[a.index()], true) {
            continue;
        }
        let mut activated = false;
        pending.extend(Some(table.notified(a)).filter(|state| !reached[state.index()]));
        for edge in Edge::BOTH.into_iter().filter(|edge| activates || !edge.is_active()) {
            for b in table.partners(a, edge).filter(|b| reached[b.index()]) {
                let before = Triple { a, b, edge };
                for after in table.changes(before).chain(table.changes(before.mirrored())) {
                    activated |= after.edge.is_active();
                    pending.extend([after.a, after.b].into_iter().filter(|state| !reached[state.index()]));
                }
            }
        }
        if activated && !activates {
            activates = true;
            expanded.fill(false);
            pending.extend(table.states().filter(|state| reached[state.index()]));
        }
    }
    (reached, activates)
}
