//! Which states can be held at the same time within one group of nodes.
//!
//! The group is seen as a bag: for each state a small number of nodes, or *many*, where many stays many
//! whatever leaves it. Who is next to whom is forgotten, so any two members may meet over either
//! edge. Every real future of the group is covered by some bag found here. This is what shows that
//! one walking leader never meets a second.

use std::collections::BTreeMap;

use super::moves::Moves;
use crate::model::{Edge, StateId};

/// The number of nodes in each state that has any. The highest number, `many`, means that or more.
pub(super) type Bag = BTreeMap<StateId, u8>;
/// Past this many bags the search stops, and anything is taken to be possible.
const MOST_BAGS: usize = 512;

pub(super) fn add(bag: &mut Bag, state: StateId, nodes: u32, many: u8) {
    let count = bag.entry(state).or_default();
    *count = (u32::from(*count) + nodes).min(many.into()) as u8;
}

fn covers(large: &Bag, small: &Bag) -> bool {
    small.iter().all(|(state, count)| large.get(state) >= Some(count))
}

/// The bag after some members go from one state to another.
fn after(bag: &Bag, changes: &[(StateId, StateId)], many: u8) -> Bag {
    let mut next = bag.clone();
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

/// The bags that cover a group's future.
pub(super) enum PossibleBags {
    Known(Vec<Bag>),
    /// The search was given up, so anything is taken to be possible.
    Unknown,
}

impl PossibleBags {
    /// Explores from `start`. Members may also meet outsiders, in the states given, over inactive edges.
    pub fn explore(moves: Moves<'_>, start: Bag, many: u8, outsiders: &[StateId], budget: &mut i64) -> Self {
        let (mut bags, mut pending) = (Vec::<Bag>::new(), vec![start]);
        while let Some(bag) = pending.pop() {
            *budget -= ((bags.len() + 1) * bag.len()) as i64;
            if bags.iter().any(|known| covers(known, &bag)) {
                continue;
            }
            let Some(next) =
                successors(moves, &bag, many, outsiders, budget).filter(|_| bags.len() < MOST_BAGS)
            else {
                return Self::Unknown;
            };
            // Steps that lose nothing are all taken at once, which spares trying them in every order.
            let mut grown = bag.clone();
            for (&state, &count) in next.iter().filter(|next| covers(next, &bag)).flatten() {
                grown.entry(state).and_modify(|known| *known = count.max(*known)).or_insert(count);
            }
            if grown == bag {
                bags.push(bag);
                pending.extend(next);
            } else {
                pending.push(grown);
            }
        }
        Self::Known(bags)
    }

    /// Whether two different members may be in these states at once.
    pub fn together(&self, a: StateId, b: StateId) -> bool {
        let holds = |bag: &Bag| {
            bag.get(&a).is_some_and(|&count| if a == b { count > 1 } else { bag.contains_key(&b) })
        };
        match self {
            Self::Known(bags) => bags.iter().any(holds),
            Self::Unknown => true,
        }
    }

    /// Every state that a member may ever be in.
    pub fn states(&self) -> Option<Vec<StateId>> {
        let Self::Known(bags) = self else { return None };
        let all: Bag = bags.iter().flatten().map(|(&state, &count)| (state, count)).collect();
        Some(all.into_keys().collect())
    }
}

/// The bags one step on, leaving out steps that break the goal. `None` if the budget runs out.
fn successors(
    moves: Moves<'_>,
    bag: &Bag,
    many: u8,
    outsiders: &[StateId],
    budget: &mut i64,
) -> Option<Vec<Bag>> {
    let mut next = Vec::new();
    for (&a, &count) in bag {
        let before = next.len();
        for &b in bag.keys().filter(|&&b| a < b || (a == b && count > 1)) {
            let results = Edge::BOTH.into_iter().flat_map(|edge| moves.of(a, b, edge)).flatten();
            next.extend(results.map(|(new_a, new_b)| after(bag, &[(a, new_a), (b, new_b)], many)));
        }
        for &b in outsiders {
            next.extend(
                moves.of(a, b, Edge::Inactive).flatten().map(|(new_a, _)| after(bag, &[(a, new_a)], many)),
            );
        }
        *budget -= (bag.len() * (1 + next.len() - before) + outsiders.len()) as i64;
        if *budget < 0 {
            return None;
        }
    }
    Some(next)
}
