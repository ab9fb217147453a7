//! Which states can be held at the same time within one group of nodes.
//!
//! The group is seen as a multiset: for each state a small number of nodes, or *many*, where many stays many
//! whatever leaves it. Who is next to whom is forgotten, so any two members may meet over either
//! edge. Every real future of the group is covered by some multiset found here. This is what shows that
//! one walking leader never meets a second.

use std::collections::BTreeMap;

use super::moves::Moves;
use crate::model::{Edge, StateId};

/// The number of nodes in each state that has any. The highest number, `many`, means that or more.
pub(super) type Multiset = BTreeMap<StateId, u8>;
/// Past this many multisets the search stops, and anything is taken to be possible.
const MOST_MULTISETS: usize = 512;

pub(super) fn add(multiset: &mut Multiset, state: StateId, nodes: u32, many: u8) {
    let count = multiset.entry(state).or_default();
    *count = (u32::from(*count) + nodes).min(many.into()) as u8;
}

fn covers(large: &Multiset, small: &Multiset) -> bool {
    small.iter().all(|(state, count)| large.get(state) >= Some(count))
}

/// The multiset after some members go from one state to another.
fn after(multiset: &Multiset, changes: &[(StateId, StateId)], many: u8) -> Multiset {
    let mut next = multiset.clone();
    for (from, _) in changes {
        if let Some(count) = next.get_mut(from).filter(|count| **count < many) {
            *count -= 1;
        }
    }
    next.retain(|_, count| *count > 0);
    for &(_, to) in changes {
        add(&mut next, to, 1, many);
    }
    next
}

/// The multisets that cover a group's future.
pub(super) enum PossibleMultisets {
    Known(Vec<Multiset>),
    /// The search was given up, so anything is taken to be possible.
    Unknown,
}

impl PossibleMultisets {
    /// Explores from `start`. Members may also meet outsiders, in the states given, over inactive edges.
    pub fn explore(
        moves: Moves<'_>,
        start: Multiset,
        many: u8,
        outsiders: &[StateId],
        budget: &mut i64,
    ) -> Self {
        let (mut multisets, mut pending) = (Vec::<Multiset>::new(), vec![start]);
        while let Some(multiset) = pending.pop() {
            *budget -= ((multisets.len() + 1) * multiset.len()) as i64;
            if multisets.iter().any(|known| covers(known, &multiset)) {
                continue;
            }
            let Some(next) = successors(moves, &multiset, many, outsiders, budget)
                .filter(|_| multisets.len() < MOST_MULTISETS)
            else {
                return Self::Unknown;
            };
            // Steps that lose nothing are all taken at once, which spares trying them in every order.
            let mut grown = multiset.clone();
            for (&state, &count) in next.iter().filter(|next| covers(next, &multiset)).flatten() {
                grown.entry(state).and_modify(|known| *known = count.max(*known)).or_insert(count);
            }
            if grown == multiset {
                multisets.push(multiset);
                pending.extend(next);
            } else {
                pending.push(grown);
            }
        }
        Self::Known(multisets)
    }

    /// Whether two different members may be in these states at once.
    pub fn together(&self, a: StateId, b: StateId) -> bool {
        let holds = |multiset: &Multiset| {
            multiset.get(&a).is_some_and(|&count| if a == b { count > 1 } else { multiset.contains_key(&b) })
        };
        match self {
            Self::Known(multisets) => multisets.iter().any(holds),
            Self::Unknown => true,
        }
    }

    /// Every state that a member may ever be in.
    pub fn states(&self) -> Option<Vec<StateId>> {
        let Self::Known(multisets) = self else { return None };
        let all: Multiset = multisets.iter().flatten().map(|(&state, &count)| (state, count)).collect();
        Some(all.into_keys().collect())
    }
}

/// The multisets one step on, leaving out steps that break the goal. `None` if the budget runs out.
fn successors(
    moves: Moves<'_>,
    multiset: &Multiset,
    many: u8,
    outsiders: &[StateId],
    budget: &mut i64,
) -> Option<Vec<Multiset>> {
    let mut next = Vec::new();
    for (&a, &count) in multiset {
        let before = next.len();
        for &b in multiset.keys().filter(|&&b| a < b || (a == b && count > 1)) {
            let results = Edge::BOTH.into_iter().flat_map(|edge| moves.of(a, b, edge)).flatten();
            next.extend(results.map(|(new_a, new_b)| after(multiset, &[(a, new_a), (b, new_b)], many)));
        }
        for &b in outsiders {
            next.extend(
                moves
                    .of(a, b, Edge::Inactive)
                    .flatten()
                    .map(|(new_a, _)| after(multiset, &[(a, new_a)], many)),
            );
        }
        *budget -= (multiset.len() * (1 + next.len() - before) + outsiders.len()) as i64;
        if *budget < 0 {
            return None;
        }
    }
    Some(next)
}
