//! The rules that a story uses, so that a student can check it by hand.

use std::collections::BTreeSet;

use super::row::Narrator;
use crate::lab::case::Case;
use crate::lab::exercise::Exercise;
use crate::lab::history::Fate;
use crate::lab::judge::{meet, rule_text};
use crate::model::{Edge, NodeId, StateId, Triple};

const MOST_RULES: usize = 10;

/// The rules of the steps at these places of the history, in the model. Then come any others that a node seems
/// to have applied, as it does when it acts on a repeat or takes the steps in another order.
pub(super) fn rules_used(
    narrator: &Narrator<'_>,
    exercise: &Exercise,
    case: &Case,
    places: &[usize],
) -> Vec<String> {
    let history = narrator.history;
    let steps: BTreeSet<u32> = places.iter().map(|&place| history[place].letter.id.step).collect();
    let mut model = exercise.start(case.n);
    let mut used: Vec<Triple> = Vec::new();
    for (step, &(u, v)) in (1..).zip(&case.pairs) {
        let before = meet(exercise, &mut model, NodeId(u), NodeId(v));
        if steps.contains(&step) && !used.contains(&before) {
            used.push(before);
        }
    }

    for &place in places {
        let candidates = rules_that_explain(narrator, exercise, case, place);
        if !candidates.iter().any(|rule| used.contains(rule)) {
            used.extend(candidates.first());
        }
    }
    let last_few = &used[used.len().saturating_sub(MOST_RULES)..];
    last_few.iter().map(|&before| rule_text(exercise, before)).collect()
}

/// The left sides that lead to this entry's change of state, with any state that the partner has had.
fn rules_that_explain(
    narrator: &Narrator<'_>,
    exercise: &Exercise,
    case: &Case,
    place: usize,
) -> Vec<Triple> {
    let entry = &narrator.history[place];
    let pair = case.pairs.get((narrator.step_of(entry) as usize).wrapping_sub(1));
    let (Fate::Handled { before, .. }, Some(reply), Some(&(u, v))) = (&entry.fate, entry.reply(), pair)
    else {
        return Vec::new();
    };
    let is_u = entry.letter.to == u;
    let partner = if is_u { v } else { u };
    let of_the_partner = narrator.history[..place].iter().filter(|other| other.letter.to == partner);
    let mut states: Vec<StateId> =
        of_the_partner.filter_map(|other| Some(other.reply()?.held.state)).rev().collect();
    states.push(exercise.start(case.n)[partner as usize].state);

    let mut rules = Vec::new();
    let edge_now = Edge::active_if(before.edges >> partner & 1 == 1);
    for edge in [edge_now, Edge::active_if(!edge_now.is_active())] {
        for &other in &states {
            let (a, b) = if is_u { (before.state, other) } else { (other, before.state) };
            let after = exercise.delta(Triple { a, b, edge });
            if reply.held.state != before.state && reply.held.state == if is_u { after.a } else { after.b } {
                rules.push(Triple { a, b, edge });
            }
        }
    }
    rules
}
