//! The rules that a story uses, so that a student can check it by hand.

use std::collections::BTreeSet;

use serde_json::Value;

use super::row::Narrator;
use crate::course::lab::case::Case;
use crate::course::lab::exercise::Exercise;
use crate::course::lab::history::{Fate, Way};
use crate::course::lab::judge::{meet, rule_text};
use crate::course::lab::wire::Held;
use crate::model::{Edge, NodeId, StateId, Triple};

const MOST_RULES: usize = 10;

/// The rules of the steps at these places of the history, in the order of the model. Then come any others that a node seems
/// to have applied, as it does when it acts on a repeat or takes the steps in another order.
pub(super) fn rules_used(
    narrator: &Narrator<'_>,
    exercise: &Exercise,
    case: &Case,
    places: &[usize],
) -> Vec<String> {
    let history = narrator.history;
    let steps: BTreeSet<u32> = places.iter().map(|&place| history[place].letter.id.step).collect();
    let start = exercise.start(case.n);
    let mut model = start.clone();
    let mut used: Vec<Triple> = Vec::new();
    for (step, &(u, v)) in (1..).zip(&case.pairs) {
        let before = meet(exercise, &mut model, NodeId(u), NodeId(v));
        if steps.contains(&step) && !used.contains(&before) {
            used.push(before);
        }
    }

    for &place in places {
        // A step that had to wait is often taken on a message of another, so each of the node's steps is tried.
        let named = narrator.step_of(&history[place]);
        let pairs = [named]
            .into_iter()
            .chain(steps.iter().copied())
            .filter_map(|step| case.pairs.get((step as usize).checked_sub(1)?));
        let candidates: Vec<Triple> =
            pairs.flat_map(|&pair| rules_that_explain(narrator, &start, exercise, pair, place)).collect();
        // A node that acts on a repeat mostly takes its partner's state from the message.
        let message = narrator.texts.get(history[place].letter.message);
        let is_named =
            |state: StateId| message.contains(&Value::from(narrator.protocol.state_name(state)).to_string());
        let (Fate::Handled { before, .. }, Some(reply)) = (&history[place].fate, history[place].reply())
        else {
            continue;
        };
        let is_a_repeat = history[place].letter.way == Way::Copy;
        if is_named(reply.held.state) && !is_a_repeat {
            // The node was told its new state, and applied no rule itself.
            continue;
        }
        let from_the_message =
            candidates.iter().find(|rule| is_named(if rule.a == before.state { rule.b } else { rule.a }));
        let is_explained = match from_the_message.filter(|_| is_a_repeat) {
            Some(rule) => used.contains(rule),
            None => candidates.iter().any(|rule| used.contains(rule)),
        };
        if !is_explained {
            used.extend(from_the_message.or(candidates.first()));
        }
    }
    let last_few = &used[used.len().saturating_sub(MOST_RULES)..];
    last_few.iter().map(|&before| rule_text(exercise, before)).collect()
}

/// The left sides that lead to this entry's change of state, with any state that the partner has had.
fn rules_that_explain(
    narrator: &Narrator<'_>,
    start: &[Held],
    exercise: &Exercise,
    (u, v): (u32, u32),
    place: usize,
) -> Vec<Triple> {
    let entry = &narrator.history[place];
    let (Fate::Handled { before, .. }, Some(reply)) = (&entry.fate, entry.reply()) else { return Vec::new() };
    if reply.held.state == before.state || ![u, v].contains(&entry.letter.to) {
        return Vec::new();
    }
    let is_u = entry.letter.to == u;
    let partner = if is_u { v } else { u };
    let of_the_partner = narrator.history[..place].iter().filter(|other| other.letter.to == partner);
    let mut states: Vec<StateId> =
        of_the_partner.filter_map(|other| Some(other.reply()?.held.state)).rev().collect();
    states.push(start[partner as usize].state);

    let mut rules = Vec::new();
    let edge_now = Edge::active_if(before.edges >> partner & 1 == 1);
    for edge in [edge_now, Edge::active_if(!edge_now.is_active())] {
        for &other in &states {
            let (a, b) = if is_u { (before.state, other) } else { (other, before.state) };
            let after = exercise.delta(Triple { a, b, edge });
            if reply.held.state == if is_u { after.a } else { after.b } {
                rules.push(Triple { a, b, edge });
            }
        }
    }
    rules
}
