//! Warnings for what is usually a typo: a state that nothing produces, a rule that can never fire.

use super::syntax::File;
use crate::files::source::{Fault, Span};
use crate::model::{Edge, StateId, Table, Triple};
use crate::protocol::draft::Finished;
use crate::spelling::did_you_mean;

/// Past this many, further warnings would only bury the first.
const MOST: usize = 20;

/// A written state that has to be produced for its line to matter, and the states that it stands for.
pub(super) struct Mention {
    pub span: Span,
    /// The rule whose left side it is on; none for an `output` line.
    pub rule: Option<usize>,
    pub states: Vec<StateId>,
}

pub(super) fn warnings(
    file: &File,
    finished: &Finished,
    starting: &[StateId],
    mentions: &[Mention],
) -> Vec<Fault> {
    let Finished { table, rules, .. } = finished;
    let mut produced = vec![false; table.states().len()];
    let results = rules.iter().flat_map(|rule| {
        let changed = |state: &StateId| ![rule.left.a, rule.left.b].contains(state);
        [rule.right.a, rule.right.b].map(|state| Some(state).filter(changed))
    });
    results.flatten().chain(starting.iter().copied()).for_each(|state| produced[state.index()] = true);

    let (reached, activates) = reach(table, starting);
    let (mut expanded, mut met, mut fires) = [(); 3].map(|()| vec![false; file.rules.len()]).into();
    for rule in rules {
        let source = rule.source as usize;
        let meets = reached[rule.left.a.index()] && reached[rule.left.b.index()];
        expanded[source] = true;
        met[source] |= meets;
        fires[source] |= meets && (activates || rule.left.edge == Edge::Inactive);
    }

    let mut faults = Vec::new();
    let mut explained = fires;
    let orphans =
        mentions.iter().filter(|mention| !mention.states.iter().any(|state| produced[state.index()]));
    for (mention, &state) in orphans.filter_map(|it| Some((it, it.states.iter().min()?))).take(MOST) {
        let name = table.name(state);
        let known = table.states().filter(|state| produced[state.index()]).map(|state| table.name(state));
        let so = if mention.rule.is_some() { ", so this rule can never fire" } else { "" };
        let guard =
            if name.contains('_') { " If its subscript is an index, add a guard: `for x < k`." } else { "" };
        let cure =
            format!("no node starts in it and no rule leads to it.{}{guard}", did_you_mean(name, known));
        faults.push(Fault::new(
            mention.span.clone(),
            format!("nothing produces the state `{name}`{so}"),
            cure,
        ));
        mention.rule.into_iter().for_each(|rule| explained[rule] = true);
    }
    for (index, rule) in file.rules.iter().enumerate().filter(|&(index, _)| !explained[index]).take(MOST) {
        let cure = match (expanded[index], met[index]) {
            (false, _) => "its guard is never true: check the bounds",
            (true, false) => {
                "its left side cannot be reached from the starting states: check the rules before it"
            }
            (true, true) => "it needs an active edge, and no rule that can fire activates one",
        };
        faults.push(Fault::new(rule.span.clone(), "this rule can never fire", cure));
    }
    faults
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
        for &edge in &Edge::BOTH[..1 + usize::from(activates)] {
            for b in table.partners(a, edge).filter(|b| reached[b.index()]) {
                let before = Triple { a, b, edge };
                for after in [table.delta(before), table.delta(before.mirrored())] {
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
