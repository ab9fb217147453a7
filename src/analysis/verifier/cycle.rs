//! A schedule that goes round for ever inside a bottom component, by way of a chosen step.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::explore::Space;
use crate::model::NodeId;
use crate::simulation::scenario::{Script, Turn};
use crate::storage::small::Small;

/// A lap is repeated under other names for at most this many steps in all.
const LONGEST: usize = 100_000;

/// One transition that a lap must take.
#[derive(Clone, Copy)]
pub(super) struct Through {
    pub from: usize,
    pub to: usize,
    pub changes_output: bool,
}

/// The pairs that lead from `start`, which is a renaming of the configuration `first`, back to it.
pub(super) fn cycle(space: &Space, first: usize, start: &Small, through: Through) -> Script {
    let there = route(space, first, through.from).into_iter().map(|to| (to, None));
    let back = route(space, through.to, first).into_iter().map(|to| (to, None));
    let (mut lap, mut end) =
        space.walk(start.clone(), there.chain([(through.to, Some(through.changes_output))]).chain(back));

    // The lap may end in a renaming of its start. Then the same lap under those names goes on from
    // there, and in the end every node is back in its place.
    let mut renaming = vec![0; start.len()];
    for (old, new) in space.turns.symmetry.order(start).into_iter().zip(space.turns.symmetry.order(&end)) {
        renaming[old] = new as u32;
    }
    let mut pairs = lap.clone();
    while end != *start && pairs.len() < LONGEST {
        for turn in &mut lap {
            if let Turn::Meet(u, v, _) = turn {
                (*u, *v) = (NodeId(renaming[u.index()]), NodeId(renaming[v.index()]));
            }
            end = space.turns.take(&end, *turn);
        }
        pairs.extend(&lap);
    }
    Script::of_turns(pairs)
}

/// The configurations after `from` on a shortest way to `to`, in one bottom component.
fn route(space: &Space, from: usize, to: usize) -> Vec<usize> {
    let mut came_from = FxHashMap::from_iter([(from, from)]);
    let mut pending = VecDeque::from([from]);
    while let Some(here) = pending.pop_front().filter(|_| !came_from.contains_key(&to)) {
        for next in space.transitions(here).map(|transition| transition.to) {
            came_from.entry(next).or_insert_with(|| {
                pending.push_back(next);
                here
            });
        }
    }
    let mut route: Vec<usize> = std::iter::successors(Some(to), |here| Some(came_from[here]))
        .take_while(|&here| here != from)
        .collect();
    route.reverse();
    route
}
